//! Replays real blocks under each way of metering. See docs/replay.md.
//!
//! Every share is a whole number over one denominator, so each sum and comparison is exact.

pub mod exhaust;
mod fullness;
mod guess;
mod meter;
pub mod pooled;
pub mod shares;
mod splits;

use dashu_int::UBig;
use gasdim_model::{Log, Num, Types};
use gasdim_results::{Exact, MeterKind, MeterResult, Replay, TypeShare};
use meter::Meter;
use shares::{Shares, Whole, with_shares};

pub struct Question {
    /// The numbers of dimensions to find the best split for, in rising order.
    pub ks: Vec<usize>,
    pub own: Option<Vec<Vec<usize>>>,
    pub lookahead: usize,
    pub rows_are_blocks: bool,
}

/// `progress` gets the share of the work that is done.
pub fn replay(log: &Log, question: &Question, progress: &mut dyn FnMut(f64)) -> Replay {
    let passes = 12 + 4 * question.ks.len();
    with_shares!(log, 1, passes, progress, |shares| run(shares, question))
}

fn run<W: Whole>(shares: &Shares<W>, question: &Question) -> Replay {
    let (log, needs_rows) = (shares.log, !question.rows_are_blocks);
    let every: Vec<usize> = (0..log.resources.len()).collect();
    let all = Meter::apart(&every).read(shares);
    let result = |name, meter: &Meter| {
        let own = if name == MeterKind::All { all.clone() } else { meter.read(shares) };
        let names = |group: &Vec<usize>| group.iter().map(|&j| log.resources[j].clone()).collect();
        let is_split = matches!(name, MeterKind::Split | MeterKind::Own);
        MeterResult {
            name,
            groups: is_split.then(|| meter.dimensions.iter().map(names).collect()),
            search: None,
            loss: ratio(&own.total, &all.total),
            loss_on_average_mix: ratio(&own.on_average_mix, &all.on_average_mix),
            over_limit: own.over_limit,
            refused: own.refused.iter().map(|&block| log.blocks.names[block].to_string()).collect(),
            repacked_blocks: needs_rows.then(|| meter.repack(shares, question.lookahead)),
            bill: own
                .bill
                .iter()
                .filter(|_| !own.total.is_zero())
                .map(|part| ratio(part, &own.total))
                .collect(),
        }
    };
    let mut meters = vec![result(MeterKind::Sum, &Meter::sum(&every))];
    if needs_rows {
        meters.push(result(MeterKind::Max, &Meter::split(vec![every.clone()])));
        for (meter, search) in splits::best(shares, &question.ks, &all.total) {
            meters.push(MeterResult { search: Some(search), ..result(MeterKind::Split, &meter) });
        }
        meters.extend(question.own.clone().map(|own| result(MeterKind::Own, &Meter::split(own))));
    }
    meters.extend(
        (!log.today.is_empty()).then(|| result(MeterKind::Today, &Meter::apart(&log.today))),
    );
    meters.push(result(MeterKind::All, &Meter::apart(&every)));

    let fullness = fullness::measure(shares);
    let fullest = |j: usize| fullness.periods.iter().map(|period| period.fullest[j]).sum();
    Replay {
        transactions: log.blocks.transactions(),
        blocks: log.blocks.names.len(),
        sample_of: None,
        rows_are_blocks: question.rows_are_blocks,
        scattered_block: log.blocks.scattered.clone(),
        lookahead: question.lookahead,
        resources: log.resources.clone(),
        fullest: every.iter().map(|&j| (log.resources[j].clone(), fullest(j))).collect(),
        meters,
        fullness,
        types: log.types.as_ref().map(|types| type_shares(log, types)).unwrap_or_default(),
    }
}

fn ratio(above: &UBig, below: &UBig) -> Exact {
    Exact(Num::from_parts(above.clone().into(), below.clone()))
}

fn type_shares(log: &Log, types: &Types) -> Vec<TypeShare> {
    let mut totals = vec![(0, 0u128); types.names.len()];
    for (row, &kind) in types.of_row.iter().enumerate() {
        let (count, fees) = &mut totals[usize::from(kind)];
        *count += 1;
        *fees += log.fee.as_ref().map_or(0, |fee| u128::from(fee.values[row]));
    }
    let all: u128 = totals.iter().map(|(_, fees)| fees).sum();
    let share = |(name, (transactions, fees)): (&String, (usize, u128))| TypeShare {
        name: name.clone(),
        transactions,
        fee_share: (all > 0).then(|| ratio(&fees.into(), &all.into())),
    };
    types.names.iter().zip(totals).map(share).collect()
}
