//! The table in whole numbers, and the sums that every check is made of.

use crate::model::{Num, Table};
use crate::results::{Boxes, Exact};
use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// Positions and positive counts, in rising order of position.
pub type Counts = Vec<(usize, Num)>;

/// Fractions over one denominator, so that sums of them need no reducing along the way.
pub struct Fractions {
    pub above: Vec<IBig>,
    pub below: UBig,
}

impl Fractions {
    pub fn of(numbers: impl IntoIterator<Item = Num>) -> Self {
        let numbers: Vec<Num> = numbers.into_iter().collect();
        let mut below = UBig::ONE;
        for own in numbers.iter().map(Num::denominator).filter(|own| !own.is_one()) {
            if !(&below % own).is_zero() {
                below *= own / (&below).gcd(own);
            }
        }
        let scaled = |number: Num| match number.into_parts() {
            (above, own) if own == below => above,
            (above, own) => above * (&below / own),
        };
        Self { above: numbers.into_iter().map(scaled).collect(), below }
    }

    /// The sum of the products of the numerators.
    fn products(&self, other: &Self) -> IBig {
        self.above.iter().zip(&other.above).filter(|(a, _)| !a.is_zero()).map(|(a, b)| a * b).sum()
    }

    pub fn dot(&self, other: &Self) -> Num {
        Num::from_parts(self.products(other), &self.below * &other.below)
    }

    /// Compares the dot product with `number`.
    pub fn compare_dot(&self, other: &Self, number: &Num) -> std::cmp::Ordering {
        (self.products(other) * number.denominator())
            .cmp(&(number.numerator() * &self.below * &other.below))
    }
}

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

/// The last boxes that passed for each number of dimensions, on one table. They take seconds to check.
#[derive(Clone, Default)]
pub struct Passed(pub(super) Arc<Mutex<Vec<Proof>>>);
type Proof = (usize, Arc<Boxes>);

pub struct Checker<'a> {
    pub passed: Passed,
    pub(super) table: &'a Table,
    pub(super) usage: Vec<Fractions>,
    pub(super) capacity: Vec<Num>,
    whole_capacity: Fractions,
    /// The positions of all resources.
    pub(super) all: Vec<usize>,
    /// Each operation's largest share of a capacity, g.
    pub(super) gas: Vec<Num>,
    /// The first resource of which it takes that share.
    pub(super) binding: Vec<usize>,
    positions: OnceCell<HashMap<&'a str, usize>>,
    mixes: OnceCell<Vec<(Counts, Vec<Num>)>>,
}

impl<'a> Checker<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self::with_capacity(table, table.capacity.clone())
    }

    pub(super) fn with_capacity(table: &'a Table, capacity: Vec<Num>) -> Self {
        let row = |i| Fractions::of(table.usage.row(i).iter().map(|amount| amount.exact()));
        let mut this = Self {
            passed: Passed::default(),
            table,
            usage: (0..table.operations.len()).map(row).collect(),
            whole_capacity: Fractions::of(capacity.clone()),
            all: (0..capacity.len()).collect(),
            capacity,
            gas: Vec::new(),
            binding: Vec::new(),
            positions: OnceCell::new(),
            mixes: OnceCell::new(),
        };
        this.binding = (0..this.usage.len()).map(|i| this.fullest(i, &this.all)).collect();
        this.gas = this.binding.iter().enumerate().map(|(i, &j)| this.share(i, j)).collect();
        this
    }

    pub(super) fn share(&self, i: usize, j: usize) -> Num {
        let (row, room) = (&self.usage[i], &self.whole_capacity);
        Num::from_parts_signed(&row.above[j] * &room.below, &room.above[j] * &row.below)
    }

    /// The first resource in `group`, which is not empty, of which `i` takes the largest share.
    fn fullest(&self, i: usize, group: &[usize]) -> usize {
        let (used, room) = (&self.usage[i].above, &self.whole_capacity.above);
        let larger = |best: usize, &j: &usize| {
            if &used[j] * &room[best] > &used[best] * &room[j] { j } else { best }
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
    pub(super) fn per_unit(&self, weights: &[Exact]) -> Fractions {
        Fractions::of(weights.iter().zip(&self.capacity).map(|(weight, room)| &weight.0 / room))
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
