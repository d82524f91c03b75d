//! A validated table of a chain's operations and resources, and the workloads that it defines.

use super::common_denominator;
use super::{Amount, Block, Matrix, Num, Opened, Proposal, ShareRange, TableFormulas};
use dashu_int::{IBig, UBig};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A chain's operations and resources. Names are unique within each list, capacities are positive,
/// and some operation uses some congesting resource.
#[derive(Clone, Debug)]
pub struct Table {
    pub title: String,
    pub notes: String,
    pub operations: Vec<String>,
    /// The congesting resources, which are the columns of `usage`.
    pub resources: Vec<String>,
    /// How much of each resource one block can bear.
    pub capacity: Vec<Num>,
    /// How much of each resource one operation takes. It has a row for each operation.
    pub usage: Matrix,
    pub non_congesting: Vec<NonCongesting>,
    /// The table's traffic. Each mix uses some congesting resource.
    pub mixes: Vec<Mix>,
    pub range: Option<ShareRange>,
    /// Today's prices, with a column for each dimension.
    pub current_gas: Vec<GasColumn>,
    /// The resources that have a limit of their own today, if the table says.
    pub enforced: Option<Vec<usize>>,
    /// What each operation pays today. It limits nothing.
    pub current_fee: Option<Vec<Amount>>,
    /// Present when each operation is a transaction of a real block.
    pub log: Option<LogLabels>,
    /// Rules to judge beside today's.
    pub proposals: Vec<Proposal>,
    /// No figure depends on these. The columns that they give are among the others.
    pub formulas: TableFormulas,
}

/// Each transaction's block, and its type.
#[derive(Clone, Debug)]
pub struct LogLabels {
    pub blocks: Vec<String>,
    pub types: Option<Vec<String>>,
}

/// A resource that is paid for but never limits a block.
#[derive(Clone, Debug)]
pub struct NonCongesting {
    pub name: String,
    pub usage: Vec<Amount>,
}

/// Observed traffic: how often each operation occurs, as counts or shares on any scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Mix {
    pub name: String,
    pub counts: Block,
    /// The share of the traffic table's counts that matched no operation, and so are not in
    /// `counts`.
    pub unmatched: Num,
}

/// One dimension of a gas schedule.
#[derive(Clone, Debug)]
pub struct GasColumn {
    pub name: String,
    pub prices: Vec<Amount>,
    /// The most gas that a block may hold, if the table says.
    pub limit: Option<Num>,
    /// Present if a formula gives the prices.
    pub opened: Option<Arc<Opened>>,
}

/// The blocks on which a loss is judged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Workload {
    /// All blocks.
    Worst,
    /// The multiples of the mix at this position.
    Mix(usize),
    /// Any sum of multiples of the table's mixes.
    Blend,
    /// The blocks whose shares of each operation are within the table's range.
    Range,
}

impl Table {
    pub fn says_rows_are_transactions(&self) -> bool {
        self.notes.lines().any(|line| line == super::ROWS_ARE_TRANSACTIONS)
    }

    /// The share of a block's capacity for resource `j` that one operation `i` takes.
    pub fn share(&self, i: usize, j: usize) -> Num {
        self.usage.row(i)[j].exact() / &self.capacity[j]
    }

    /// How full each resource is under `block`; 1 is full.
    pub fn loads(&self, block: &Block) -> Vec<Num> {
        let totals = self.usage.totals(block);
        totals.into_iter().zip(&self.capacity).map(|(used, capacity)| used / capacity).collect()
    }

    /// Turns a price for each entire capacity into a price for one unit of each resource. It
    /// returns the numerators, and their common denominator.
    pub fn unit_prices(&self, prices: &[Num]) -> (Vec<IBig>, UBig) {
        let per_unit: Vec<Num> =
            prices.iter().zip(&self.capacity).map(|(price, capacity)| price / capacity).collect();
        common_denominator(per_unit.iter())
    }

    /// Whether the table says what limits a block today.
    pub fn has_rules(&self) -> bool {
        self.enforced.is_some() || self.current_gas.iter().any(|gas| gas.limit.is_some())
    }

    /// The dimensions of every proposal, one after another.
    pub fn proposed_dimensions(&self) -> impl Iterator<Item = &GasColumn> {
        self.proposals.iter().flat_map(|proposal| &proposal.dimensions)
    }

    /// Whether every resource has a limit of its own today.
    pub fn enforces_all(&self) -> bool {
        self.enforced.as_ref().is_some_and(|enforced| enforced.len() == self.resources.len())
    }

    /// Whether any operation in `mix` uses a congesting resource.
    pub fn uses_a_resource(&self, mix: &Block) -> bool {
        mix.counts.iter().any(|(i, _)| !self.usage.is_zero_row(*i))
    }

    /// The table's traffic as one workload, if it has any.
    pub fn traffic(&self) -> Option<Workload> {
        self.kinds_of_traffic().first().copied()
    }

    /// A workload for all its mixes, if it has any, and then its range, if it has one.
    pub fn kinds_of_traffic(&self) -> Vec<Workload> {
        let mut kinds = Vec::new();
        match self.mixes.len() {
            0 => {}
            1 => kinds.push(Workload::Mix(0)),
            _ => kinds.push(Workload::Blend),
        }
        if self.range.is_some() {
            kinds.push(Workload::Range);
        }
        kinds
    }

    /// Whether this is a log, and the workload has each of its transactions once.
    pub fn is_pooled_log(&self, workload: Workload) -> bool {
        let Workload::Mix(mix) = workload else { return false };
        let Block { counts, denominator } = &self.mixes[mix].counts;
        self.log.is_some()
            && counts.len() == self.operations.len()
            && denominator.is_one()
            && counts.iter().all(|(_, count)| count.is_one())
    }

    /// A table with one operation for each resource, which uses as much of it as the whole mix does.
    /// A group's largest shares then add up to the sum of the group's loads.
    pub fn resource_totals(&self, mix: usize) -> Self {
        let totals = self.usage.totals(&self.mixes[mix].counts);
        let size = totals.len();
        let cell =
            |i: usize, j: usize| if i == j { totals[j].clone().into() } else { Amount::ZERO };
        let each_once = Block::new((0..size).map(|i| (i, Num::ONE)).collect());
        Self {
            title: String::new(),
            notes: String::new(),
            operations: self.resources.clone(),
            resources: self.resources.clone(),
            capacity: self.capacity.clone(),
            usage: Matrix::from_fn(size, size, cell),
            non_congesting: Vec::new(),
            mixes: vec![Mix { name: "totals".into(), counts: each_once, unmatched: Num::ZERO }],
            range: None,
            current_gas: Vec::new(),
            enforced: None,
            current_fee: None,
            log: None,
            proposals: Vec::new(),
            formulas: TableFormulas::default(),
        }
    }

    /// The position of the congesting resource with this name.
    pub fn resource(&self, name: &str) -> Option<usize> {
        self.resources.iter().position(|resource| resource == name)
    }

    /// Every workload that this table has the columns for.
    pub fn workloads(&self) -> Vec<Workload> {
        let mut all = vec![Workload::Worst];
        if self.mixes.len() > 1 {
            all.push(Workload::Blend);
        }
        if self.range.is_some() {
            all.push(Workload::Range);
        }
        all.extend((0..self.mixes.len()).map(Workload::Mix));
        all
    }

    /// How links and the command line spell a workload.
    pub fn workload_key(&self, workload: Workload) -> String {
        match workload {
            Workload::Worst => Workload::WORST_KEY.into(),
            Workload::Blend => "blend".into(),
            Workload::Range => "range".into(),
            Workload::Mix(m) => format!("mix:{}", self.mixes[m].name),
        }
    }

    /// The workload that `key` spells, if the table has it.
    pub fn workload(&self, key: &str) -> Option<Workload> {
        // Every blend of a single mix is a multiple of that mix.
        if key == "blend" && self.mixes.len() == 1 {
            return Some(Workload::Mix(0));
        }
        self.workloads().into_iter().find(|&workload| self.workload_key(workload) == key)
    }
}

impl Workload {
    /// How links, results and the command line spell the worst case.
    pub const WORST_KEY: &str = "worst";
}
