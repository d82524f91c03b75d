//! Exact passes over a log that pay no heed to where its blocks end, for the answer.

use super::meter::Meter;
use super::shares::{Shares, Whole, with_shares};
use dashu_int::UBig;
use gasdim_model::{Log, Num};
use gasdim_results::CapacityChange;
use std::ops::Range;

/// Called again and again during a pass, so that a watcher can tell slow from stuck.
pub type Heartbeat<'a> = &'a dyn Fn();

/// The sum over `rows` of each one's largest share among `group`, under each change.
pub fn largest_share_totals(
    log: &Log,
    group: &[usize],
    rows: Range<usize>,
    changes: &[Option<CapacityChange>],
    heartbeat: Heartbeat,
) -> Vec<Num> {
    let mut scalings = Vec::new();
    for change in changes.iter().flatten() {
        scalings.extend(Scaling::within(group, change));
    }
    let headroom = scalings.iter().map(|scaling| scaling.numerator.max(scaling.denominator)).max();
    let (unchanged, changed) =
        with_shares!(log, headroom.unwrap_or(1), 1, &mut |_| heartbeat(), |shares| totals(
            shares, group, rows, &scalings
        ));

    let mut changed = changed.into_iter();
    let total = |change: &Option<CapacityChange>| match change {
        Some(change) if group.contains(&change.resource) => changed.next().unwrap_or_default(),
        _ => unchanged.clone(),
    };
    changes.iter().map(total).collect()
}

/// The capacity of a group's `member`, times a fraction.
struct Scaling {
    member: usize,
    numerator: u128,
    denominator: u128,
}

impl Scaling {
    fn within(group: &[usize], change: &CapacityChange) -> Option<Self> {
        let short = "the checks scale a capacity by a short fraction";
        Some(Self {
            member: group.iter().position(|&resource| resource == change.resource)?,
            numerator: change.factor.0.numerator().try_into().expect(short),
            denominator: change.factor.0.denominator().try_into().expect(short),
        })
    }
}

/// The total with no change, and the total under each scaling, in one pass.
///
/// A scaling moves one member's share. The largest of the other shares is the row's largest, or its
/// second largest where the member holds the largest, so those two serve every scaling.
fn totals<W: Whole>(
    shares: &Shares<W>,
    group: &[usize],
    rows: Range<usize>,
    scalings: &[Scaling],
) -> (Num, Vec<Num>) {
    let mut unchanged = W::default();
    // Each in units of one over its scaling's numerator.
    let mut changed = vec![W::default(); scalings.len()];
    let mut row_shares = vec![W::default(); group.len()];
    for row in rows {
        let mut largest = W::default();
        let mut second = W::default();
        for (share, &resource) in row_shares.iter_mut().zip(group) {
            *share = shares.get(row, resource);
            second = second.max(share.clone().min(largest.clone()));
            largest = largest.max(share.clone());
        }
        unchanged += &largest;
        shares.advance(1);
        for (total, scaling) in changed.iter_mut().zip(scalings) {
            let share = &row_shares[scaling.member];
            let largest_other = if *share == largest { &second } else { &largest };
            *total += &share.times(scaling.denominator).max(largest_other.times(scaling.numerator));
        }
    }
    let full: UBig = shares.full.clone().into();
    let in_blocks = |total: W, units: u128| Num::from(total.into()) / (&full * units);
    let changed = changed.into_iter().zip(scalings);
    (
        in_blocks(unchanged, 1),
        changed.map(|(total, scaling)| in_blocks(total, scaling.numerator)).collect(),
    )
}

/// The blocks that a greedy builder needs, where each dimension charges the largest share among
/// its columns, times `factor`.
pub fn blocks_needed(
    log: &Log,
    dimensions: Vec<Vec<usize>>,
    factor: &Num,
    lookahead: usize,
    heartbeat: Heartbeat,
) -> usize {
    let mut scaled = log.clone();
    for column in &mut scaled.shares {
        column.unit *= factor;
    }
    let meter = Meter::split(dimensions);
    with_shares!(&scaled, 1, 1, &mut |_| heartbeat(), |shares| meter.repack(shares, lookahead))
}

/// The real blocks that held more of some resource than its capacity.
pub fn blocks_over_capacity(log: &Log) -> usize {
    let resources = &log.shares[..log.resources.len()];
    let in_units = resources.iter().map(|column| (Num::ONE / &column.unit).floor());
    let capacities: Vec<u128> =
        in_units.map(|units| units.try_into().unwrap_or(u128::MAX)).collect();
    let is_over = |rows: &Range<usize>| {
        let mut columns = resources.iter().zip(&capacities);
        columns.any(|(column, &capacity)| column.units_in(rows.clone()) > capacity)
    };
    log.blocks.each().filter(is_over).count()
}

/// Transactions whose shares come in the same order, added up.
pub struct OrderSum {
    pub first_row: usize,
    pub transactions: usize,
    /// In the units of each of the columns that were asked for.
    pub totals: Vec<u128>,
}

/// Adds up `columns` over the transactions whose `depth` largest shares are of the same resources,
/// in the same order. `None` if that gives over `max_sums` sums.
pub fn sums_by_order(
    log: &Log,
    columns: &[&[u64]],
    depth: usize,
    max_sums: usize,
    heartbeat: Heartbeat,
) -> Option<Vec<OrderSum>> {
    let mut position_of_order = std::collections::HashMap::new();
    let mut sums: Vec<OrderSum> = Vec::new();
    let orders = with_shares!(log, 1, 1, &mut |_| heartbeat(), |shares| orders(shares, depth));
    for (row, order) in orders.into_iter().enumerate() {
        let position = *position_of_order.entry(order).or_insert(sums.len());
        if position == max_sums {
            return None;
        }
        if position == sums.len() {
            sums.push(OrderSum { first_row: row, transactions: 0, totals: vec![0; columns.len()] });
        }
        let sum = &mut sums[position];
        sum.transactions += 1;
        for (total, column) in sum.totals.iter_mut().zip(columns) {
            *total += u128::from(column[row]);
        }
    }
    Some(sums)
}

/// An order is a list of resources, each numbered from 1 in this many bits.
const BITS_PER_RESOURCE: usize = 6;
/// The longest order that can be told apart from every other.
pub const MAX_DEPTH: usize = 128 / BITS_PER_RESOURCE;

/// For each row, the resources that it uses most, largest share first. The earlier one wins a tie.
fn orders<W: Whole>(shares: &Shares<W>, depth: usize) -> Vec<u128> {
    let log = shares.log;
    let mut row_shares = vec![W::default(); log.resources.len()];
    let mut orders = Vec::with_capacity(log.blocks.transactions());
    for row in 0..log.blocks.transactions() {
        for (resource, share) in row_shares.iter_mut().enumerate() {
            *share = shares.get(row, resource);
        }
        let mut order = 0;
        for (resource, share) in row_shares.iter().enumerate() {
            let earlier = row_shares[..resource].iter().filter(|other| *other >= share).count();
            let later = row_shares[resource + 1..].iter().filter(|other| *other > share).count();
            let rank = earlier + later;
            if rank < depth && *share != W::default() {
                order |= (resource as u128 + 1) << (BITS_PER_RESOURCE * rank);
            }
        }
        orders.push(order);
        shares.advance(1);
    }
    orders
}
