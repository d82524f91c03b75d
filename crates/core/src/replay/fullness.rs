//! How full the real blocks were: over time, by percentile, and in tenths of a block.

use super::meter::position_of_highest;
use super::shares::{ShareInt, Shares, ratio};
use dashu_int::UBig;
use gasdim_results::{Exact, Fullness, Period};
use std::ops::Range;

const PERCENTILES: [usize; 5] = [10, 50, 90, 99, 100];
/// A log is cut into at most this many periods. More would show finer detail, in a larger result.
const MAX_PERIODS: usize = 48;

pub(super) fn measure<N: ShareInt>(shares: &Shares<N>) -> Fullness {
    let blocks = &shares.log.blocks;
    let block_count = blocks.names.len();
    let period_length = block_count.div_ceil(MAX_PERIODS);
    let mut highest_loads = Vec::new();
    let mut periods = Vec::new();
    for first in (0..block_count).step_by(period_length) {
        let end = block_count.min(first + period_length);
        periods.push(measure_period(shares, first..end, &mut highest_loads));
    }

    let mut of_resources = Vec::new();
    for j in 0..shares.log.resources.len() {
        let loads = blocks.each().map(|rows| shares.total(rows, j)).collect();
        of_resources.push(percentiles(loads, &shares.full));
    }
    let tenths = count_by_tenth(&highest_loads, &shares.full);
    Fullness {
        percentiles: PERCENTILES.into(),
        of_fullest: percentiles(highest_loads, &shares.full),
        of_resources,
        tenths,
        periods,
    }
}

/// Measures a run of blocks, and appends the highest load of each to `highest_loads`.
fn measure_period<N: ShareInt>(
    shares: &Shares<N>,
    period: Range<usize>,
    highest_loads: &mut Vec<N>,
) -> Period {
    let blocks = &shares.log.blocks;
    let resources = shares.log.resources.len();
    let mut load_sums = vec![N::default(); resources];
    let mut times_fullest = vec![0; resources];
    for block in period.clone() {
        let rows = blocks.rows(block);
        let mut loads: Vec<N> = (0..resources).map(|j| shares.total(rows.clone(), j)).collect();
        for (sum, load) in load_sums.iter_mut().zip(&loads) {
            *sum += load;
        }
        let bottleneck = position_of_highest(&loads);
        // A block that uses nothing has no bottleneck.
        if loads[bottleneck] > N::default() {
            times_fullest[bottleneck] += 1;
        }
        highest_loads.push(loads.swap_remove(bottleneck));
        shares.advance(rows.len());
    }

    let full: UBig = shares.full.clone().into();
    let all_full = full * period.len();
    Period {
        first_block: blocks.names[period.start].to_string(),
        blocks: period.len(),
        loads: load_sums.into_iter().map(|sum| ratio(&sum.into(), &all_full)).collect(),
        fullest: times_fullest,
    }
}

/// Counts the loads of up to one tenth, up to two tenths and so on, and then those over the limit.
fn count_by_tenth<N: ShareInt>(loads: &[N], full: &N) -> Vec<usize> {
    // Both sides of the comparison are multiplied by ten, so that they stay integers.
    let edges: Vec<N> = (1..=10).map(|tenth| full.times(tenth)).collect();
    let mut counts = vec![0; edges.len() + 1];
    for load in loads {
        let scaled_load = load.times(10);
        counts[edges.partition_point(|edge| *edge < scaled_load)] += 1;
    }
    counts
}

/// Each percentile by nearest rank: the least load that so many percent of the blocks do not exceed.
fn percentiles<N: ShareInt>(mut loads: Vec<N>, full: &N) -> Vec<Exact> {
    let full: UBig = full.clone().into();
    let mut percentiles = Vec::new();
    for percent in PERCENTILES {
        let rank = (percent * loads.len()).div_ceil(100) - 1;
        let (_, load, _) = loads.select_nth_unstable(rank);
        percentiles.push(ratio(&load.clone().into(), &full));
    }
    percentiles
}
