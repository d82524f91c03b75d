//! How full the real blocks were.

use super::meter::highest;
use super::shares::{Shares, Whole};
use dashu_int::UBig;
use gasdim_model::Num;
use gasdim_results::{Exact, Fullness, Period};

const PERCENTILES: [usize; 5] = [10, 50, 90, 99, 100];
const PERIODS: usize = 48;

pub fn measure<W: Whole>(shares: &Shares<W>) -> Fullness {
    let (blocks, resources) = (&shares.log.blocks, shares.log.resources.len());
    let share = |load: &W, among: usize| {
        let (above, below): (UBig, UBig) = (load.clone().into(), shares.full.clone().into());
        Exact(Num::from_parts(above.into(), below * among))
    };
    let (count, mut most, mut periods) = (blocks.names.len(), Vec::new(), Vec::new());
    let length = count.div_ceil(PERIODS);
    for first in (0..count).step_by(length) {
        let (mut sums, mut fullest) = (vec![W::default(); resources], vec![0; resources]);
        let own = first..count.min(first + length);
        for rows in own.clone().map(|block| blocks.rows(block)) {
            let mut loads: Vec<W> = (0..resources).map(|j| shares.total(rows.clone(), j)).collect();
            sums.iter_mut().zip(&loads).for_each(|(sum, load)| *sum += load);
            let j = highest(&loads);
            fullest[j] += usize::from(loads[j] > W::default());
            most.push(loads.swap_remove(j));
            shares.advance(rows.len());
        }
        let loads = sums.iter().map(|sum| share(sum, own.len())).collect();
        periods.push(Period {
            first_block: blocks.names[first].to_string(),
            blocks: own.len(),
            loads,
            fullest,
        });
    }

    let mut tenths = vec![0; 11];
    let edges: Vec<W> = (1..=10).map(|tenth| shares.full.times(tenth)).collect();
    most.iter().for_each(|load| tenths[edges.partition_point(|edge| *edge < load.times(10))] += 1);
    // By nearest rank: the least load that so many percent of the blocks do not exceed.
    let ranked = |mut loads: Vec<W>| {
        let rank = |percent: usize| (percent * count).div_ceil(100) - 1;
        PERCENTILES.map(|percent| share(loads.select_nth_unstable(rank(percent)).1, 1)).into()
    };
    let of_resource = |j| ranked(blocks.each().map(|rows| shares.total(rows, j)).collect());
    let of_resources = (0..resources).map(of_resource).collect();
    Fullness {
        percentiles: PERCENTILES.into(),
        of_fullest: ranked(most),
        of_resources,
        tenths,
        periods,
    }
}
