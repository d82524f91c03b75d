//! The checker's view of a table, in integers, and the sums that every check is made of.

use super::fractions::Fractions;
use super::prices::CheckedPrices;
use super::usage::{Usage, binding_resource};
use super::weighted::WeightedRows;
use gasdim_model::{Num, Table};
use gasdim_results::{BoundCertificate, Exact};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// Positions and positive counts, in rising order of position.
pub(crate) type Counts = Vec<(usize, Num)>;

pub(crate) fn nums(figures: &[Exact]) -> Vec<Num> {
    figures.iter().map(|figure| figure.0.clone()).collect()
}

pub(crate) fn sum(numbers: impl IntoIterator<Item = Num>) -> Num {
    let Fractions { numerators, denominator } = Fractions::of(numbers);
    Num::from_parts(numerators.into_iter().sum(), denominator)
}

pub(crate) fn none_negative(figures: &[Exact]) -> bool {
    figures.iter().all(|figure| figure.0 >= Num::ZERO)
}

/// What a block costs, when operation `i` costs `cost(i)`.
pub(crate) fn cost_of(block: &Counts, cost: impl Fn(usize) -> Num) -> Num {
    let counts = Fractions::of(block.iter().map(|(_, count)| count.clone()));
    counts.dot(&Fractions::of(block.iter().map(|(i, _)| cost(*i))))
}

/// Work that the checkers of one table share, so that it is done only once.
#[derive(Clone, Default)]
pub struct Memory {
    rows: OnceLock<PreparedRows>,
    mixes: Arc<OnceLock<Vec<LoadedMix>>>,
    /// The last long proof that passed for each number of dimensions.
    pub(super) passed: Arc<Mutex<Vec<PassedProof>>>,
}

/// What the checker works out once about each operation.
#[derive(Clone)]
struct PreparedRows {
    usage: Arc<[Usage]>,
    gas: Arc<[Num]>,
    binding: Arc<[usize]>,
}

/// A proof of a lower bound for `k` dimensions, which has passed its check.
pub(crate) struct PassedProof {
    pub k: usize,
    pub certificate: BoundCertificate,
}

/// A mix as a block, with the load that it puts on each resource.
pub(crate) struct LoadedMix {
    pub counts: Counts,
    pub loads: Vec<Num>,
    pub weighted: WeightedRows,
}

/// An operation's share of one resource over its gas, as a whole number of small parts.
#[derive(Clone, Copy)]
pub(crate) struct RoundedPayoff {
    pub down: u64,
    pub up: u64,
}

/// Checks claims about one table, under its capacities or under changed ones.
pub struct Checker<'a> {
    pub(super) memory: Memory,
    pub(super) table: &'a Table,
    pub(super) usage: Arc<[Usage]>,
    pub(super) capacity: Vec<Num>,
    capacity_row: Usage,
    /// The positions of all resources.
    pub(super) resources: Vec<usize>,
    /// Each operation's largest share of a capacity, g.
    pub(super) gas: Arc<[Num]>,
    /// The first resource of which it takes that share.
    pub(super) binding: Arc<[usize]>,
    positions: OnceCell<HashMap<&'a str, usize>>,
}

impl<'a> Checker<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self::remembering(table, &Memory::default())
    }

    /// A checker that reuses earlier work. The `memory` must not have served another table.
    pub fn remembering(table: &'a Table, memory: &Memory) -> Self {
        Self::of(table, table.capacity.clone(), memory)
    }

    pub(super) fn with_capacity(table: &'a Table, capacity: Vec<Num>) -> Self {
        Self::of(table, capacity, &Memory::default())
    }

    fn of(table: &'a Table, capacity: Vec<Num>, memory: &Memory) -> Self {
        let capacity_row = Usage::of(Fractions::of(capacity.clone()));
        let resources: Vec<usize> = (0..capacity.len()).collect();
        let rows = memory.rows.get_or_init(|| prepare_rows(table, &capacity_row, &resources));
        let PreparedRows { usage, gas, binding } = rows.clone();
        Self {
            memory: memory.clone(),
            table,
            usage,
            capacity,
            capacity_row,
            resources,
            gas,
            binding,
            positions: OnceCell::new(),
        }
    }

    pub(super) fn share(&self, i: usize, j: usize) -> Num {
        share_of(&self.usage[i], &self.capacity_row, j)
    }

    /// Whether `i` is an operation of the table, and uses some resource.
    pub(super) fn has_gas(&self, i: usize) -> bool {
        self.gas.get(i).is_some_and(|gas| !gas.is_zero())
    }

    /// Whether some operation uses resource `j`.
    pub(super) fn is_used(&self, j: usize) -> bool {
        self.usage.iter().any(|row| !row.numerator(j).is_zero())
    }

    /// Each of the operation's shares over its gas, in parts of which `grain` make 1.
    pub(super) fn rounded_payoffs(&self, i: usize, grain: u64) -> Vec<RoundedPayoff> {
        let payoffs = self.resources.iter().map(|&j| {
            let parts = self.share(i, j) / &self.gas[i] * Num::from(grain);
            RoundedPayoff {
                down: parts.floor().try_into().unwrap_or(0),
                up: parts.ceil().try_into().unwrap_or(grain),
            }
        });
        payoffs.collect()
    }

    /// What a dimension that meters `group` charges operation `i`.
    pub(super) fn group_cost(&self, i: usize, group: &[usize]) -> Num {
        if group.is_empty() {
            return Num::ZERO;
        }
        self.share(i, binding_resource(&self.usage[i], &self.capacity_row, group))
    }

    pub(super) fn group_costs(&self, group: &[usize]) -> Vec<Num> {
        (0..self.gas.len()).map(|i| self.group_cost(i, group)).collect()
    }

    /// How full the block makes each resource, where 1 is full.
    pub(super) fn loads(&self, block: &Counts) -> Vec<Num> {
        self.loads_of(&WeightedRows::new(block, &self.usage))
    }

    fn loads_of(&self, rows: &WeightedRows) -> Vec<Num> {
        let used = rows.usage(&self.usage, self.resources.len());
        used.into_iter().zip(&self.capacity).map(|(used, capacity)| used / capacity).collect()
    }

    /// Turns weights on entire capacities into prices for one unit of each resource.
    pub(super) fn per_unit(&self, weights: &[Exact]) -> CheckedPrices {
        CheckedPrices::new(Fractions::of(
            weights.iter().zip(&self.capacity).map(|(weight, capacity)| &weight.0 / capacity),
        ))
    }

    pub(super) fn mix(&self, m: usize) -> &LoadedMix {
        let loaded = |counts: Counts| {
            let weighted = WeightedRows::new(&counts, &self.usage);
            let loads = self.loads_of(&weighted);
            LoadedMix { counts, loads, weighted }
        };
        let mixes = self.memory.mixes.get_or_init(|| {
            self.table.mixes.iter().map(|mix| loaded(mix.counts.iter().collect())).collect()
        });
        &mixes[m]
    }

    /// What mix `m` pays in a dimension that meters `group`, which must not be empty.
    pub(super) fn group_total(&self, m: usize, group: &[usize]) -> Num {
        let mix = self.mix(m);
        match group {
            &[j] => mix.loads[j].clone(),
            _ => mix.weighted.largest_shares(&self.usage, group, &self.capacity),
        }
    }

    /// The position of the operation with this name.
    pub(super) fn operation(&self, name: &str) -> Option<usize> {
        let names = self.table.operations.iter().map(String::as_str);
        self.positions.get_or_init(|| names.zip(0..).collect()).get(name).copied()
    }
}

fn prepare_rows(table: &Table, capacity: &Usage, resources: &[usize]) -> PreparedRows {
    let usage: Arc<[Usage]> =
        (0..table.operations.len()).map(|i| Usage::of_operation(table, i)).collect();
    let binding: Arc<[usize]> =
        usage.iter().map(|row| binding_resource(row, capacity, resources)).collect();
    let gas =
        usage.iter().zip(binding.iter()).map(|(row, &j)| share_of(row, capacity, j)).collect();
    PreparedRows { usage, gas, binding }
}

fn share_of(usage: &Usage, capacity: &Usage, j: usize) -> Num {
    Num::from_parts_signed(
        usage.numerator(j) * &capacity.denominator,
        capacity.numerator(j) * &usage.denominator,
    )
}

/// The first resource with the highest load.
pub(crate) fn bottleneck(loads: &[Num]) -> Option<usize> {
    let highest = loads.iter().max()?;
    loads.iter().position(|load| load == highest)
}
