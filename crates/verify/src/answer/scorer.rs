//! Proves the loss of any rule on the answer's workload: by a sum on one mix, and otherwise by a
//! certificate.

use super::rows::{self, LabelledBlock, RowSums};
use crate::checker::Checker;
use crate::fractions::Fractions;
use crate::{Checked, agrees, refuted, require, within};
use gasdim_model::{Num, Workload};
use gasdim_results::{Answer, AnswerCertificates, BestSplit, CapacityChange, Charge, Overrun};
use gasdim_results::{OverrunProof, TodaysRules};

/// Whether a gain is large enough to count for the verdict: above 21/20, or 5%.
pub(super) fn is_above_threshold(gain: &Num) -> bool {
    gain * Num::from(20u8) > Num::from(21u8)
}

/// Works out losses and overruns of rules, each of which is a list of charges, one for each
/// dimension.
pub(super) struct RuleScorer<'c, 'a> {
    pub checker: &'c Checker<'a>,
    pub workload: Workload,
    /// Present when the workload is the pooled mix of the log that the table holds.
    pub blocks: Option<Vec<LabelledBlock<'a>>>,
    /// Today's dimensions; `None` if the table does not say.
    pub today: Option<Vec<Charge>>,
    mix: Option<RowSums<'c, 'a>>,
    /// A row that is an entire block pays for all its shares in a group, and not just the largest.
    adds_shares: bool,
    certificates: &'c AnswerCertificates,
}

/// The figures that the table and the certificates give for today's rules.
struct ProvenRules<'c> {
    overrun: Option<Overrun>,
    resource: Option<&'c String>,
    loss: Option<Num>,
}

impl<'c, 'a> RuleScorer<'c, 'a> {
    /// Checks that the answer is judged on the table's traffic, if it has any.
    pub(super) fn new(checker: &'c Checker<'a>, claim: &'c Answer) -> Checked<Self> {
        let table = checker.table;
        let has_traffic = table.workloads().len() > 1;
        let workload =
            table.workload(&claim.workload).filter(|&on| has_traffic == (on != Workload::Worst));
        let workload =
            within("workload", workload.ok_or(refuted("it is not the table's traffic")))?;
        let mix = match workload {
            Workload::Mix(mix) => {
                Some(RowSums::new(checker, table.mixes[mix].counts.iter().collect()))
            }
            _ => None,
        };
        // A log that cannot be replayed is judged as a table, and its answer then counts no blocks.
        let labels =
            table.log.as_ref().filter(|_| table.is_pooled_log(workload) && claim.blocks.is_some());
        Ok(Self {
            checker,
            workload,
            blocks: labels.map(|labels| rows::blocks(&labels.blocks)),
            today: todays_charges(checker),
            mix,
            adds_shares: claim.rows_are_blocks,
            certificates: &claim.certificates,
        })
    }

    /// Proves that the groups are a split, with each resource in just one, and returns their
    /// charges.
    pub(super) fn groups(&self, split: &BestSplit) -> Checked<Vec<Charge>> {
        let table = self.checker.table;
        let mut groups = Vec::new();
        let mut times_named = vec![0; table.resources.len()];
        for names in &split.groups {
            let group: Option<Vec<usize>> = names.iter().map(|name| table.resource(name)).collect();
            let group = group.filter(|group| !group.is_empty());
            let group =
                within("groups", group.ok_or(refuted("one is empty or names no resource")))?;
            for &resource in &group {
                times_named[resource] += 1;
            }
            groups.push(Charge::Group(group));
        }
        let is_split = groups.len() <= split.k && times_named.iter().all(|&times| times == 1);
        within("groups", require(is_split, "they are no split into at most k groups"))?;
        Ok(groups)
    }

    pub(super) fn split_loss(&self, split: &BestSplit) -> Checked<Num> {
        self.loss(&self.groups(split)?, None)
    }

    /// Proves the loss of a rule, under the table's capacities or with one of them changed.
    pub(super) fn loss(&self, charges: &[Charge], change: Option<&CapacityChange>) -> Checked<Num> {
        // A block that fills a resource fills its dimension, and no block that fits does more.
        if self.is_all_apart(charges) {
            return Ok(Num::ONE);
        }
        if let Some(mix) = &self.mix {
            return Ok(self.loss_on(mix, charges, change));
        }
        let changed = self.changed(change);
        let checker = changed.as_ref().unwrap_or(self.checker);
        let mut loss = Num::ZERO;
        for charge in charges {
            let mut proofs = self.certificates.losses.iter();
            let proof =
                proofs.find(|proof| proof.charge == *charge && proof.change.as_ref() == change);
            let proof = proof.ok_or(refuted("a loss that it rests on has no certificate"))?;
            let costs = costs(checker, charge);
            let optimum = checker.optimal_block(
                &costs,
                self.workload,
                &checker.resources,
                &proof.certificate,
            )?;
            loss = loss.max(optimum.value);
        }
        Ok(loss)
    }

    /// The loss of a rule on these rows, of which at least one must use a resource.
    pub(super) fn loss_on(
        &self,
        rows: &RowSums,
        charges: &[Charge],
        change: Option<&CapacityChange>,
    ) -> Num {
        let capacity = self.capacity(change);
        let total = |charge: &Charge| match charge {
            Charge::Group(group) if self.adds_shares || group.len() == 1 => {
                rows.all_shares(group, &capacity)
            }
            Charge::Group(group) => rows.largest_shares(group, &capacity),
            Charge::Gas(column) => rows.gas(*column) / self.checker.gas_limit(*column),
        };
        charges.iter().map(total).max().unwrap_or_default() / rows.highest_load(&capacity)
    }

    /// Proves the overrun of today's rules, and returns its proof.
    pub(super) fn overrun(&self, change: Option<&CapacityChange>) -> Checked<&'c OverrunProof> {
        let proof = self.certificates.overruns.iter().find(|proof| proof.change.as_ref() == change);
        let proof = proof.ok_or(refuted("an overrun that it rests on has no certificate"))?;
        let changed = self.changed(change);
        let checker = changed.as_ref().unwrap_or(self.checker);
        let measure: Vec<Vec<Num>> =
            self.today.iter().flatten().map(|charge| costs(checker, charge)).collect();
        checker.overrun(&measure, &proof.certificate, &Some(proof.resource.clone()))?;
        Ok(proof)
    }

    /// Proves the number of dimensions, the overrun and the loss of today's rules.
    pub(super) fn todays_rules(&self, claim: Option<&TodaysRules>) -> Checked {
        require(
            claim.is_some() == self.today.is_some(),
            "it must be there just when the table gives rules",
        )?;
        let Some((claim, charges)) = claim.zip(self.today.as_ref()) else { return Ok(()) };
        agrees("dimensions", claim.dimensions == charges.len())?;
        let proven = self.proven_rules(charges)?;
        agrees("overrun", claim.overrun == proven.overrun)?;
        agrees("resource", claim.resource.as_ref() == proven.resource)?;
        agrees("loss", claim.loss.as_ref().map(|loss| &loss.0) == proven.loss.as_ref())
    }

    fn proven_rules(&self, charges: &[Charge]) -> Checked<ProvenRules<'c>> {
        let checker = self.checker;
        let has_limits = charges.iter().all(|charge| match charge {
            Charge::Gas(column) => checker.table.current_gas[*column].limit.is_some(),
            Charge::Group(_) => true,
        });
        let loss = within("loss", self.loss(charges, None))?;

        let measure: Vec<Vec<Num>> = charges.iter().map(|charge| costs(checker, charge)).collect();
        if let Some(name) = checker.free_operation(&measure)
            && let Some(i) = checker.operation(&name)
        {
            let first_used =
                checker.usage[i].exact().numerators.iter().position(|used| !used.is_zero());
            return Ok(ProvenRules {
                overrun: Some(Overrun::Unbounded),
                resource: first_used.map(|j| &checker.table.resources[j]),
                loss: has_limits.then_some(loss),
            });
        }
        if has_limits {
            let proof = within("overrun", self.overrun(None))?;
            return Ok(ProvenRules {
                overrun: Some(Overrun::Factor(proof.certificate.factor.clone())),
                resource: Some(&proof.resource),
                loss: Some(loss),
            });
        }
        // Gas without a limit is judged at the limit that makes it just safe.
        let proof = within("loss", self.overrun(None))?;
        let loss = loss * &proof.certificate.factor.0;
        Ok(ProvenRules { overrun: None, resource: None, loss: Some(loss) })
    }

    /// How many of the log's real blocks do not fit.
    pub(super) fn blocks_over_capacity(&self) -> Option<usize> {
        let capacity = &self.checker.capacity;
        let blocks = self.blocks.as_ref()?.iter();
        let sums = blocks.map(|block| RowSums::each_once(self.checker, &block.rows));
        Some(sums.filter(|rows| rows.highest_load(capacity) > Num::ONE).count())
    }

    /// How many blocks the log needs under a rule whose costs are multiplied by `factor`. It is
    /// `None` unless the rows are the transactions of a log.
    pub(super) fn blocks_needed(
        &self,
        charges: &[Charge],
        factor: &Num,
        lookahead: usize,
    ) -> Option<usize> {
        let blocks = self.blocks.as_ref().filter(|_| !self.adds_shares)?;
        let waiting = blocks.iter().flat_map(|block| &block.rows).copied().collect();
        let scaled = |charge| Fractions::of(costs(self.checker, charge)).times(factor);
        let measure: Vec<Fractions> = charges.iter().map(scaled).collect();
        Some(rows::blocks_needed(waiting, &measure, lookahead))
    }

    /// The rule that gives every resource a dimension to itself.
    pub(super) fn all_apart(&self) -> Vec<Charge> {
        self.checker.resources.iter().map(|&j| Charge::Group(vec![j])).collect()
    }

    fn is_all_apart(&self, charges: &[Charge]) -> bool {
        charges.len() == self.checker.resources.len()
            && self.all_apart().iter().all(|apart| charges.contains(apart))
    }

    fn capacity(&self, change: Option<&CapacityChange>) -> Vec<Num> {
        let mut capacity = self.checker.capacity.clone();
        if let Some(change) = change {
            capacity[change.resource] *= &change.factor.0;
        }
        capacity
    }

    /// A checker for the changed capacities, if there is a change.
    fn changed(&self, change: Option<&CapacityChange>) -> Option<Checker<'a>> {
        change.map(|_| Checker::with_capacity(self.checker.table, self.capacity(change)))
    }
}

/// The gas columns that have a limit and the enforced resources, or else gas that has none.
fn todays_charges(checker: &Checker) -> Option<Vec<Charge>> {
    let gas = &checker.table.current_gas;
    let enforced = checker.table.enforced.as_ref();
    let limited = (0..gas.len()).filter(|&column| gas[column].limit.is_some()).map(Charge::Gas);
    let apart = enforced.into_iter().flatten().map(|&j| Charge::Group(vec![j]));
    let charges: Vec<Charge> = limited.chain(apart).collect();
    if charges.is_empty() && !gas.is_empty() {
        return Some(vec![Charge::Gas(0)]);
    }
    (!charges.is_empty() || enforced.is_some()).then_some(charges)
}

fn costs(checker: &Checker, charge: &Charge) -> Vec<Num> {
    match charge {
        Charge::Group(group) => checker.group_costs(group),
        Charge::Gas(column) => checker.priced(*column, &checker.gas_limit(*column)),
    }
}
