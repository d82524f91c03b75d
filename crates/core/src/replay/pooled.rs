//! Exact passes over a log for the answer and the digest.
//!
//! Most of them take the log as one pooled mix, and pay no heed to where its blocks end.

use super::meter::Meter;
use super::shares::{ShareInt, Shares, with_shares};
use dashu_int::UBig;
use gasdim_model::{Log, Num};
use gasdim_results::CapacityChange;
use std::collections::HashMap;
use std::ops::Range;

/// A pass calls this again and again, so that a watcher can tell slow from stuck.
pub type Heartbeat<'a> = &'a dyn Fn();

/// For each of `changes`, the sum over `rows` of each row's largest share among `group`. A change
/// of `None` stands for the capacities as they are.
pub fn largest_share_totals(
    log: &Log,
    group: &[usize],
    rows: Range<usize>,
    changes: &[Option<CapacityChange>],
    heartbeat: Heartbeat,
) -> Vec<Num> {
    let mut scalings = Vec::new();
    for change in changes.iter().flatten() {
        if let Some(scaling) = Scaling::within(group, change) {
            scalings.push(scaling);
        }
    }
    let headroom = scalings.iter().map(|scaling| scaling.numerator.max(scaling.denominator)).max();
    let headroom = headroom.unwrap_or(1);
    let (unchanged, changed) = with_shares!(log, headroom, 1, &mut |_| heartbeat(), |shares| {
        totals_under_scalings(shares, group, rows, &scalings)
    });

    // Only a change to a member of the group has a scaling. Any other leaves the total as it is.
    let mut changed = changed.into_iter();
    let mut totals = Vec::new();
    for change in changes {
        let is_scaled = change.as_ref().is_some_and(|change| group.contains(&change.resource));
        let total = if is_scaled { changed.next().unwrap_or_default() } else { unchanged.clone() };
        totals.push(total);
    }
    totals
}

/// Multiplies the capacity of one member of a group by a fraction.
struct Scaling {
    /// The resource's position in the group.
    member: usize,
    numerator: u128,
    denominator: u128,
}

impl Scaling {
    /// Returns `None` if the change is to a resource outside `group`.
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
fn totals_under_scalings<N: ShareInt>(
    shares: &Shares<N>,
    group: &[usize],
    rows: Range<usize>,
    scalings: &[Scaling],
) -> (Num, Vec<Num>) {
    let mut unchanged = N::default();
    // Each of these is multiplied by its scaling's numerator, so that it stays an integer.
    let mut changed = vec![N::default(); scalings.len()];
    let mut row_shares = vec![N::default(); group.len()];
    for row in rows {
        let mut largest = N::default();
        let mut second = N::default();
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
    let in_blocks = |total: N, units: u128| Num::from(total.into()) / (&full * units);
    let mut changed_totals = Vec::new();
    for (total, scaling) in changed.into_iter().zip(scalings) {
        changed_totals.push(in_blocks(total, scaling.numerator));
    }
    (in_blocks(unchanged, 1), changed_totals)
}

/// The number of blocks that a greedy builder needs, where each dimension charges `factor` times
/// the largest share among its columns.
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

/// The number of real blocks that held more of some resource than its capacity.
pub fn blocks_over_capacity(log: &Log) -> usize {
    let resources = &log.shares[..log.resources.len()];
    let mut capacities_in_units: Vec<u128> = Vec::new();
    for column in resources {
        let capacity = (Num::ONE / &column.unit).floor();
        capacities_in_units.push(capacity.try_into().unwrap_or(u128::MAX));
    }
    let mut blocks_over = 0;
    for rows in log.blocks.each() {
        let mut columns = resources.iter().zip(&capacities_in_units);
        if columns.any(|(column, &capacity)| column.units_in(rows.clone()) > capacity) {
            blocks_over += 1;
        }
    }
    blocks_over
}

/// Transactions whose shares come in the same order, added up.
pub struct OrderSum {
    pub first_row: usize,
    pub transactions: usize,
    /// A total for each of the columns that were asked for, in that column's units.
    pub totals: Vec<u128>,
}

/// Adds up `columns` over the transactions whose `depth` largest shares are of the same resources,
/// in the same order. Returns `None` if that gives more than `max_sums` sums.
pub fn sums_by_order(
    log: &Log,
    columns: &[&[u64]],
    depth: usize,
    max_sums: usize,
    heartbeat: Heartbeat,
) -> Option<Vec<OrderSum>> {
    let mut position_of_order = HashMap::new();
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

/// An order is a list of resources packed into a `u128`. Each takes this many bits, and they are
/// numbered from 1, because 0 ends the list.
const BITS_PER_RESOURCE: usize = 6;
/// The longest order that can be told apart from every other.
pub const MAX_DEPTH: usize = 128 / BITS_PER_RESOURCE;

/// For each row, the resources that it uses most, largest share first. The earlier one wins a tie.
fn orders<N: ShareInt>(shares: &Shares<N>, depth: usize) -> Vec<u128> {
    let log = shares.log;
    let mut row_shares = vec![N::default(); log.resources.len()];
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
            if rank < depth && *share != N::default() {
                order |= (resource as u128 + 1) << (BITS_PER_RESOURCE * rank);
            }
        }
        orders.push(order);
        shares.advance(1);
    }
    orders
}
