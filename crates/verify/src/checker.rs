//! The table in whole numbers, and the sums that every check is made of.

use super::fractions::{Fractions, Prices, small};
use dashu_int::IBig;
use gasdim_model::{Num, Table};
use gasdim_results::{BoundCertificate, Exact};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// Positions and positive counts, in rising order of position.
pub type Counts = Vec<(usize, Num)>;

pub fn nums(figures: &[Exact]) -> Vec<Num> {
    figures.iter().map(|figure| figure.0.clone()).collect()
}

pub fn sum(numbers: impl IntoIterator<Item = Num>) -> Num {
    let Fractions { above, below } = Fractions::of(numbers);
    Num::from_parts(above.into_iter().sum(), below)
}

pub fn none_negative(figures: &[Exact]) -> bool {
    figures.iter().all(|figure| figure.0 >= Num::ZERO)
}

/// What a block costs, when operation `i` costs `cost(i)`.
pub fn cost_of(block: &Counts, cost: impl Fn(usize) -> Num) -> Num {
    let counts = Fractions::of(block.iter().map(|(_, count)| count.clone()));
    counts.dot(&Fractions::of(block.iter().map(|(i, _)| cost(*i))))
}

/// What the checks of one table share.
#[derive(Clone, Default)]
pub struct Memory {
    rows: OnceLock<Rows>,
    /// The last long proof that passed for each number of dimensions.
    pub(super) passed: Arc<Mutex<Vec<Proof>>>,
}
type Rows = (Arc<[Fractions]>, Arc<[Num]>, Arc<[usize]>);
type Proof = (usize, BoundCertificate);

pub struct Checker<'a> {
    pub(super) memory: Memory,
    pub(super) table: &'a Table,
    pub(super) usage: Arc<[Fractions]>,
    pub(super) capacity: Vec<Num>,
    whole_capacity: Fractions,
    /// The positions of all resources.
    pub(super) all: Vec<usize>,
    /// Each operation's largest share of a capacity, g.
    pub(super) gas: Arc<[Num]>,
    /// The first resource of which it takes that share.
    pub(super) binding: Arc<[usize]>,
    positions: OnceCell<HashMap<&'a str, usize>>,
    mixes: OnceCell<Vec<(Counts, Vec<Num>)>>,
}

impl<'a> Checker<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self::remembering(table, &Memory::default())
    }

    /// `memory` has served no other table.
    pub fn remembering(table: &'a Table, memory: &Memory) -> Self {
        Self::of(table, table.capacity.clone(), memory)
    }

    pub(super) fn with_capacity(table: &'a Table, capacity: Vec<Num>) -> Self {
        Self::of(table, capacity, &Memory::default())
    }

    fn of(table: &'a Table, capacity: Vec<Num>, memory: &Memory) -> Self {
        let mut this = Self {
            memory: memory.clone(),
            table,
            whole_capacity: Fractions::of(capacity.clone()),
            all: (0..capacity.len()).collect(),
            capacity,
            usage: Arc::default(),
            gas: Arc::default(),
            binding: Arc::default(),
            positions: OnceCell::new(),
            mixes: OnceCell::new(),
        };
        let rows = memory.rows.get_or_init(|| {
            let row = |i| Fractions::of(table.usage.row(i).iter().map(|amount| amount.exact()));
            this.usage = (0..table.operations.len()).map(row).collect();
            let binding: Arc<[usize]> =
                (0..this.usage.len()).map(|i| this.fullest(i, &this.all)).collect();
            let gas = binding.iter().enumerate().map(|(i, &j)| this.share(i, j)).collect();
            (this.usage.clone(), gas, binding)
        });
        (this.usage, this.gas, this.binding) = rows.clone();
        this
    }

    pub(super) fn share(&self, i: usize, j: usize) -> Num {
        let (row, room) = (&self.usage[i], &self.whole_capacity);
        Num::from_parts_signed(&row.above[j] * &room.below, &room.above[j] * &row.below)
    }

    /// Each of the operation's shares over its gas, in parts of which `grain` make 1: rounded down,
    /// and rounded up.
    pub(super) fn rounded_payoffs(&self, i: usize, grain: u64) -> Vec<(u64, u64)> {
        let rounded = |&j: &usize| {
            let parts = self.share(i, j) / &self.gas[i] * Num::from(grain);
            (parts.floor().try_into().unwrap_or(0), parts.ceil().try_into().unwrap_or(grain))
        };
        self.all.iter().map(rounded).collect()
    }

    /// The first resource in `group`, which is not empty, of which `i` takes the largest share.
    fn fullest(&self, i: usize, group: &[usize]) -> usize {
        self.fullest_under(&self.whole_capacity, i, group)
    }

    /// The same under other capacities.
    pub(super) fn fullest_under(&self, capacity: &Fractions, i: usize, group: &[usize]) -> usize {
        let (used, room) = (&self.usage[i].above, &capacity.above);
        let larger = |best: usize, &j: &usize| {
            let is_larger = match [&used[j], &room[best], &used[best], &room[j]].map(small) {
                [Some(a), Some(b), Some(c), Some(d)] => {
                    u128::from(a) * u128::from(b) > u128::from(c) * u128::from(d)
                }
                _ => &used[j] * &room[best] > &used[best] * &room[j],
            };
            if is_larger { j } else { best }
        };
        group[1..].iter().fold(group[0], larger)
    }

    /// What a dimension that meters `group` charges operation `i`.
    pub(super) fn group_cost(&self, i: usize, group: &[usize]) -> Num {
        if group.is_empty() { Num::ZERO } else { self.share(i, self.fullest(i, group)) }
    }

    pub(super) fn group_costs(&self, group: &[usize]) -> Vec<Num> {
        (0..self.gas.len()).map(|i| self.group_cost(i, group)).collect()
    }

    /// How full the block makes each resource; 1 is full.
    pub(super) fn loads(&self, block: &Counts) -> Vec<Num> {
        let counts = Fractions::of(block.iter().map(|(i, count)| count / &self.usage[*i].below));
        let load = |&j: &usize| {
            let rows = block.iter().map(|(i, _)| &self.usage[*i].above[j]);
            let used: IBig = rows.zip(&counts.above).map(|(used, count)| used * count).sum();
            Num::from_parts(used, counts.below.clone()) / &self.capacity[j]
        };
        self.all.iter().map(load).collect()
    }

    /// Weights on whole capacities as weights on one unit of each.
    pub(super) fn per_unit(&self, weights: &[Exact]) -> Prices {
        Prices::new(Fractions::of(
            weights.iter().zip(&self.capacity).map(|(weight, room)| &weight.0 / room),
        ))
    }

    /// A mix's counts, and its loads.
    pub(super) fn mix(&self, m: usize) -> &(Counts, Vec<Num>) {
        let with_loads = |counts: Counts| {
            let loads = self.loads(&counts);
            (counts, loads)
        };
        let all = self.table.mixes.iter().map(|mix| with_loads(mix.counts.iter().collect()));
        &self.mixes.get_or_init(|| all.collect())[m]
    }

    pub(super) fn operation(&self, name: &str) -> Option<usize> {
        let all = || self.table.operations.iter().map(String::as_str).zip(0..).collect();
        self.positions.get_or_init(all).get(name).copied()
    }
}
