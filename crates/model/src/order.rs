//! Sorting through one copy of the standard library's code.
//!
//! Each use of a generic sort adds kilobytes to the site's download. Ties keep their order, so results
//! are the same on every platform.

use std::cmp::Ordering;

/// The numbers below `count`, in rising order under `compare`.
#[inline(never)]
pub fn ranked(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    order
}

/// A stable sort, which goes through [`ranked`].
pub fn sort_by<T>(items: &mut Vec<T>, compare: impl Fn(&T, &T) -> Ordering) {
    let order = ranked(items.len(), &|a, b| compare(&items[a], &items[b]));
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|position| unsorted[position].take()));
}

/// The `count` entries with the least keys, least first. It is quick when few of many are wanted.
#[inline(never)]
pub fn least(entries: &mut dyn Iterator<Item = (f64, usize)>, count: usize) -> Vec<(f64, usize)> {
    let mut kept: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
    for entry in entries {
        let (key, _) = entry;
        if kept.len() < count || kept.last().is_some_and(|&(last_key, _)| key < last_key) {
            let position = kept.partition_point(|&(other_key, _)| other_key <= key);
            kept.insert(position, entry);
            kept.truncate(count);
        }
    }
    kept
}
