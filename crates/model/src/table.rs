use super::{Amount, Block, Matrix, Num, ShareRange, common_denominator};
use dashu_int::{IBig, UBig};
use serde::{Deserialize, Serialize};

/// A chain's operations and resources. Names are unique within each list, capacities are positive,
/// and some operation uses some congesting resource.
#[derive(Clone, Debug)]
pub struct Table {
    pub title: String,
    pub notes: String,
    pub operations: Vec<String>,
    /// The congesting resources: the columns of `usage`.
    pub resources: Vec<String>,
    pub capacity: Vec<Num>,
    pub usage: Matrix,
    pub non_congesting: Vec<NonCongesting>,
    /// Each of them uses some congesting resource.
    pub mixes: Vec<Mix>,
    pub range: Option<ShareRange>,
    pub current_gas: Vec<GasColumn>,
    /// The resources that have a limit of their own today, if the table says.
    pub enforced: Option<Vec<usize>>,
    /// What each operation pays today. It limits nothing.
    pub current_fee: Option<Vec<Amount>>,
    /// Present when each operation is a transaction of a real block.
    pub log: Option<LogLabels>,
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

/// Observed traffic: counts or shares, on any scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Mix {
    pub name: String,
    pub counts: Block,
    /// The share of the traffic table's counts that found no operation, and so are not in `counts`.
    pub unmatched: Num,
}

/// One dimension of a gas schedule.
#[derive(Clone, Debug)]
pub struct GasColumn {
    pub name: String,
    pub prices: Vec<Amount>,
    pub limit: Option<Num>,
}

/// The blocks on which a loss is judged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Workload {
    Worst,
    Mix(usize),
    Blend,
    Range,
}

impl Table {
    /// The share of a block's capacity for resource `j` that one operation `i` takes.
    pub fn share(&self, i: usize, j: usize) -> Num {
        self.usage.row(i)[j].exact() / &self.capacity[j]
    }

    /// How full each resource is under `block`; 1 is full.
    pub fn loads(&self, block: &Block) -> Vec<Num> {
        self.usage
            .totals(block)
            .into_iter()
            .zip(&self.capacity)
            .map(|(used, room)| used / room)
            .collect()
    }

    /// Prices for whole capacities as prices for one unit of each, over one denominator.
    pub fn unit_prices(&self, prices: &[Num]) -> (Vec<IBig>, UBig) {
        let per_unit: Vec<Num> =
            prices.iter().zip(&self.capacity).map(|(price, room)| price / room).collect();
        common_denominator(per_unit.iter())
    }

    /// Whether the table says what limits a block today.
    pub fn has_rules(&self) -> bool {
        self.enforced.is_some() || self.current_gas.iter().any(|meter| meter.limit.is_some())
    }

    /// Whether every resource has a limit of its own today.
    pub fn enforces_all(&self) -> bool {
        self.enforced.as_ref().is_some_and(|own| own.len() == self.resources.len())
    }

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
        }
    }

    pub fn resource(&self, name: &str) -> Option<usize> {
        self.resources.iter().position(|resource| resource == name)
    }

    /// Every workload that this table has the columns for.
    pub fn workloads(&self) -> Vec<Workload> {
        let mut all = vec![Workload::Worst];
        all.extend((self.mixes.len() > 1).then_some(Workload::Blend));
        all.extend(self.range.is_some().then_some(Workload::Range));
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

    pub fn workload(&self, key: &str) -> Option<Workload> {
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
