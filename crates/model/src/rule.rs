//! Rules as lists of limits, and what a transaction that joins several rows pays under them.

use super::{Amount, GasColumn, Num, Table};

/// One of a table's rules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RuleId {
    /// The `current gas` columns by themselves.
    Gas,
    /// All that limits a block today. Failing any limit, it is the gas without one.
    Today,
    Proposal(usize),
}

/// What one of a rule's limits counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metered {
    /// The column at this position in [`Table::gas_columns`].
    Gas(usize),
    /// This resource, whose limit is its capacity.
    Resource(usize),
}

/// What is known of the formula behind a dimension.
#[derive(Clone, Debug, Default)]
pub struct Opened {
    /// The branches of which the price is the largest, in order. It is empty if there is only one.
    pub parts: Vec<BranchPart>,
    /// A part of the formula that joined rows may not pay as they would apart.
    pub closed: Option<String>,
    /// A non-congesting resource, if that is all that the formula counts.
    pub non_congesting: Option<String>,
}

/// What a branch charges each row, or else what it gives back.
#[derive(Clone, Debug)]
pub struct BranchPart {
    pub branch: usize,
    pub is_refund: bool,
    /// The step of the formulas that gives it.
    pub step: usize,
    pub amounts: Vec<Amount>,
}

/// A sum over the rows of one transaction, which a limit bounds.
pub struct Branch<'a> {
    /// The position of that limit in its rule.
    pub limit: usize,
    table: &'a Table,
    metered: Metered,
    parts: &'a [BranchPart],
}

impl BranchPart {
    pub fn new(branch: usize, is_refund: bool, step: usize) -> Self {
        Self { branch, is_refund, step, amounts: Vec::new() }
    }
}

impl GasColumn {
    pub fn parts(&self) -> &[BranchPart] {
        self.opened.as_ref().map_or(&[], |opened| &opened.parts)
    }
}

impl<'a> Branch<'a> {
    pub fn charge(&self, i: usize) -> &'a Amount {
        match self.parts.first() {
            Some(charges) => &charges.amounts[i],
            None => self.table.price(self.metered, i),
        }
    }

    pub fn refund(&self, i: usize) -> Option<&'a Amount> {
        self.parts.get(1).map(|refunds| &refunds.amounts[i])
    }

    /// It is empty if the branch is the price itself.
    pub fn parts(&self) -> &'a [BranchPart] {
        self.parts
    }
}

impl Table {
    /// Today's gas, and then the dimensions of every proposal.
    pub fn gas_columns(&self) -> impl Iterator<Item = &GasColumn> {
        self.current_gas.iter().chain(self.proposed_dimensions())
    }

    /// `None` for a resource.
    pub fn gas_column(&self, metered: Metered) -> Option<&GasColumn> {
        match metered {
            Metered::Gas(column) => self.gas_columns().nth(column),
            Metered::Resource(_) => None,
        }
    }

    /// What each of the rule's limits counts, in the order written.
    pub fn metered_by(&self, rule: RuleId) -> Vec<Metered> {
        let all_gas = (0..self.current_gas.len()).map(Metered::Gas);
        match rule {
            RuleId::Gas => all_gas.collect(),
            RuleId::Today if self.formulas.has_todays_rule() => self.formulas.todays_rule.clone(),
            RuleId::Today => {
                let has_limit =
                    |gas: &Metered| self.gas_column(*gas).is_some_and(|gas| gas.limit.is_some());
                let enforced = self.enforced.iter().flatten().map(|&j| Metered::Resource(j));
                let limited: Vec<Metered> =
                    all_gas.clone().filter(has_limit).chain(enforced).collect();
                if limited.is_empty() { all_gas.collect() } else { limited }
            }
            RuleId::Proposal(index) => {
                let earlier =
                    self.proposals[..index].iter().map(|proposal| proposal.dimensions.len());
                let first = self.current_gas.len() + earlier.sum::<usize>();
                (first..).take(self.proposals[index].dimensions.len()).map(Metered::Gas).collect()
            }
        }
    }

    /// What is known of each formula in the rule.
    pub fn opened(&self, rule: RuleId) -> impl Iterator<Item = &Opened> {
        self.metered_by(rule)
            .into_iter()
            .filter_map(|metered| self.gas_column(metered)?.opened.as_deref())
    }

    /// Whether the rule is searched for joined rows, and gets its highest safe limits. Today's rules
    /// are so where they are formulas, and where there are proposals to compare them with.
    pub fn is_searched(&self, rule: RuleId) -> bool {
        let is_compared = self.formulas.has_todays_rule() || !self.proposals.is_empty();
        let is_compared = rule == RuleId::Today && is_compared && !self.metered_by(rule).is_empty();
        is_compared || self.opened(rule).next().is_some()
    }

    /// The first part of the rule's formulas that the search cannot see into.
    pub fn closed_part(&self, rule: RuleId) -> Option<&str> {
        self.opened(rule).find_map(|opened| opened.closed.as_deref())
    }

    /// The rule's own limits. Gas without a limit is judged at a limit of 1.
    pub fn limits_of(&self, rule: RuleId) -> Vec<Num> {
        let limit = |metered| match metered {
            Metered::Resource(j) => self.capacity[j].clone(),
            gas => self.gas_column(gas).and_then(|gas| gas.limit.clone()).unwrap_or(Num::ONE),
        };
        self.metered_by(rule).into_iter().map(limit).collect()
    }

    /// What operation `i` pays as a transaction by itself.
    pub fn price(&self, metered: Metered, i: usize) -> &Amount {
        match metered {
            Metered::Resource(j) => &self.usage.row(i)[j],
            gas => &self.gas_column(gas).expect("it is no resource").prices[i],
        }
    }

    /// The branches of all the rule's limits, in order.
    pub fn branches(&self, rule: RuleId) -> Vec<Branch<'_>> {
        let mut branches = Vec::new();
        for (limit, metered) in self.metered_by(rule).into_iter().enumerate() {
            let branch = |parts| Branch { limit, table: self, metered, parts };
            match self.gas_column(metered).map_or(&[][..], GasColumn::parts) {
                [] => branches.push(branch(&[])),
                parts => branches.extend(parts.chunk_by(|a, b| a.branch == b.branch).map(branch)),
            }
        }
        branches
    }
}
