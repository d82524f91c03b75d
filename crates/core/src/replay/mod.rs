//! Replays the real blocks of a log under each way of metering. See docs/replay.md.
//!
//! Every share is an integer over one common denominator, so each sum and comparison is exact.
//!
//! | file | job |
//! | --- | --- |
//! | `shares` | Turns a log's columns into those integers. |
//! | `meter` | Reads one meter on every block, and packs the transactions again under it. |
//! | `splits` | Finds the best split: `guess` proposes one, and `exhaust` tries all the others. |
//! | `fullness` | Measures how full the real blocks were. |
//! | `pooled` | Makes the passes over a log that the answer and the digest need. |

pub mod exhaust;
mod fullness;
mod guess;
mod meter;
pub mod pooled;
pub mod shares;
mod splits;

use dashu_int::UBig;
use gasdim_model::{Log, Types};
use gasdim_results::{Exact, Fullness, MeterKind, MeterResult, Replay, SplitBill, TypeShare};
use meter::{Meter, Readings};
use shares::{ShareInt, Shares, ratio, with_shares};
use std::collections::BTreeMap;

/// About how many times a replay goes through the rows, apart from the search for splits. This and
/// the next constant only set the pace of the reports of progress.
const FIXED_PASSES: usize = 12;
/// About how many more passes each best split takes.
const PASSES_PER_SPLIT: usize = 4;

/// What a replay is asked to work out.
pub struct ReplayQuestion {
    /// The numbers of dimensions to find the best split for, in rising order.
    pub ks: Vec<usize>,
    /// The user's split, as the positions of each group's resources.
    pub user_split: Option<Vec<Vec<usize>>>,
    /// Each proposal's name, and the positions of its dimensions among the log's shares.
    pub proposals: Vec<(String, Vec<usize>)>,
    /// How many transactions a builder may pass over before it closes a block.
    pub lookahead: usize,
    /// Whether each row holds the totals of a block. Meters that need single transactions are
    /// then left out.
    pub rows_are_blocks: bool,
}

/// Measures every block of `log` under each meter. `progress` gets the share of the work that is done.
pub fn replay(log: &Log, question: &ReplayQuestion, progress: &mut dyn FnMut(f64)) -> Replay {
    let passes = FIXED_PASSES + PASSES_PER_SPLIT * question.ks.len();
    with_shares!(log, 1, passes, progress, |shares| replay_shares(shares, question))
}

fn replay_shares<N: ShareInt>(shares: &Shares<N>, question: &ReplayQuestion) -> Replay {
    let log = shares.log;
    let meters = compare_meters(shares, question);
    let fullness = fullness::measure(shares);
    Replay {
        transactions: log.blocks.transactions(),
        blocks: log.blocks.names.len(),
        sample_of: None,
        rows_are_blocks: question.rows_are_blocks,
        scattered_block: log.blocks.scattered.clone(),
        lookahead: question.lookahead,
        resources: log.resources.clone(),
        fullest: blocks_by_bottleneck(log, &fullness),
        meters,
        fullness,
        types: log.types.as_ref().map(|types| type_shares(log, types)).unwrap_or_default(),
        design_bills: Vec::new(),
    }
}

/// The bill under each of these splits, which give the positions of each group's resources.
pub fn bills(log: &Log, splits: &[Vec<Vec<usize>>]) -> Vec<SplitBill> {
    with_shares!(log, 1, splits.len(), &mut |_| {}, |shares| bills_of_shares(shares, splits))
}

fn bills_of_shares<N: ShareInt>(shares: &Shares<N>, splits: &[Vec<Vec<usize>>]) -> Vec<SplitBill> {
    let mut bills = Vec::new();
    for groups in splits {
        let meter = Meter::split(groups.clone());
        let bill = bill(&meter.read(shares));
        bills.push(SplitBill { groups: group_names(shares.log, &meter), bill });
    }
    bills
}

/// Each type's share of the readings. It is empty if they are all zero.
fn bill(readings: &Readings) -> Vec<Exact> {
    if readings.total.is_zero() {
        return Vec::new();
    }
    readings.bill.iter().map(|part| ratio(part, &readings.total)).collect()
}

/// The result of each meter that applies, in the order in which reports list them.
fn compare_meters<N: ShareInt>(shares: &Shares<N>, question: &ReplayQuestion) -> Vec<MeterResult> {
    let log = shares.log;
    let resources: Vec<usize> = (0..log.resources.len()).collect();
    let all_apart = Meter::apart(&resources);
    let comparison = MeterComparison { shares, question, ideal: all_apart.read(shares) };

    let mut results = vec![comparison.result(MeterKind::Sum, &Meter::sum(&resources))];
    if !question.rows_are_blocks {
        results.push(comparison.result(MeterKind::Max, &Meter::split(vec![resources])));
        for (meter, search) in splits::best(shares, &question.ks, &comparison.ideal.total) {
            let result = comparison.result(MeterKind::Split, &meter);
            results.push(MeterResult { search: Some(search), ..result });
        }
        if let Some(groups) = &question.user_split {
            results.push(comparison.result(MeterKind::Own, &Meter::split(groups.clone())));
        }
    }
    if !log.today.is_empty() {
        results.push(comparison.result(MeterKind::Today, &Meter::apart(&log.today)));
    }
    for (name, columns) in &question.proposals {
        let result = comparison.result(MeterKind::Proposal, &Meter::apart(columns));
        results.push(MeterResult { rule: Some(name.clone()), ..result });
    }
    results.push(comparison.result(MeterKind::All, &all_apart));
    results
}

/// Judges meters against the one that loses nothing.
struct MeterComparison<'a, 'log, N> {
    shares: &'a Shares<'log, N>,
    question: &'a ReplayQuestion,
    /// The readings with a dimension for each resource.
    ideal: Readings,
}

impl<N: ShareInt> MeterComparison<'_, '_, N> {
    fn result(&self, kind: MeterKind, meter: &Meter) -> MeterResult {
        let log = self.shares.log;
        let readings =
            if kind == MeterKind::All { self.ideal.clone() } else { meter.read(self.shares) };
        let is_split = matches!(kind, MeterKind::Split | MeterKind::Own);
        let refused = readings.refused.iter().map(|&block| log.blocks.names[block].to_string());
        let can_repack = !self.question.rows_are_blocks;
        MeterResult {
            name: kind,
            rule: None,
            groups: is_split.then(|| group_names(log, meter)),
            search: None,
            loss: ratio(&readings.total, &self.ideal.total),
            loss_on_average_mix: ratio(&readings.on_average_mix, &self.ideal.on_average_mix),
            over_limit: readings.over_limit,
            refused: refused.collect(),
            repacked_blocks: can_repack.then(|| meter.repack(self.shares, self.question.lookahead)),
            bill: bill(&readings),
        }
    }
}

fn group_names(log: &Log, meter: &Meter) -> Vec<Vec<String>> {
    let names = |group: &Vec<usize>| group.iter().map(|&j| log.resources[j].clone()).collect();
    meter.dimensions.iter().map(names).collect()
}

/// For each resource, the number of blocks in which it has the highest load.
fn blocks_by_bottleneck(log: &Log, fullness: &Fullness) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for (j, name) in log.resources.iter().enumerate() {
        let blocks = fullness.periods.iter().map(|period| period.fullest[j]).sum();
        counts.insert(name.clone(), blocks);
    }
    counts
}

/// The number of transactions of each type, and the type's share of all fees.
fn type_shares(log: &Log, types: &Types) -> Vec<TypeShare> {
    #[derive(Clone, Default)]
    struct TypeTotal {
        transactions: usize,
        fees: u128,
    }

    let mut totals = vec![TypeTotal::default(); types.names.len()];
    for (row, &kind) in types.of_row.iter().enumerate() {
        let total = &mut totals[usize::from(kind)];
        total.transactions += 1;
        if let Some(fee) = &log.fee {
            total.fees += u128::from(fee.values[row]);
        }
    }
    let all_fees = UBig::from(totals.iter().map(|total| total.fees).sum::<u128>());

    let mut shares = Vec::new();
    for (name, total) in types.names.iter().zip(totals) {
        shares.push(TypeShare {
            name: name.clone(),
            transactions: total.transactions,
            fee_share: (!all_fees.is_zero()).then(|| ratio(&total.fees.into(), &all_fees)),
        });
    }
    shares
}
