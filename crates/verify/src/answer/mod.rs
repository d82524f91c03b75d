//! Checks the claims of the answer: each rule's loss, and the verdict that follows from them.
//!
//! `scorer` proves the loss of a rule, `rows` adds up the rows of a mix or a log, and `checks`
//! proves the gains under other capacities, in each period and packed into blocks.

mod checks;
mod rows;
mod scorer;

use super::checker::{Checker, bottleneck};
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{LogRows, Loss, Method, Num, Objective, RuleId, Settings, WholeLog, Workload};
use gasdim_results::{Answer, BaseRule, BestSplit, Exact, Overrun, ResultBody, Thin};
use gasdim_results::{TodaysRules, Verdict};
use scorer::{RuleScorer, is_above_threshold};

/// A table with fewer operations than this, or than it has resources, is too small to show that one
/// gas number is enough.
const MIN_OPERATIONS: usize = 3;

/// What the scenario says beside its table.
pub struct AnswerInput<'a> {
    rows_are_transactions: bool,
    /// The log of which the table holds a sample or a digest.
    longer_log: Option<&'a WholeLog>,
}

impl<'a> AnswerInput<'a> {
    pub fn of(settings: &Settings, longer_log: Option<&'a WholeLog>) -> Self {
        Self { rows_are_transactions: settings.rows == LogRows::Transactions, longer_log }
    }

    /// The log, if the answer is about all of it and the table is only its digest.
    fn digested_log(&self, claim: &Answer) -> Option<&'a WholeLog> {
        self.longer_log.filter(|_| claim.sample_of.is_none())
    }
}

impl Checker<'_> {
    /// Checks an answer that is the result, or that stands in its field `answer`.
    pub fn answer_within(&self, body: &ResultBody, claim: &Answer, input: &AnswerInput) -> Checked {
        match body {
            ResultBody::Answer(_) => self.answer(claim, input),
            _ => within("answer", self.answer(claim, input)),
        }
    }

    /// Proves every figure of an answer, and that its verdict follows from them. For a long log's
    /// digest, the gains in `checks` are taken as given, because they need every row.
    pub fn answer(&self, claim: &Answer, input: &AnswerInput) -> Checked {
        let scorer = RuleScorer::new(self, claim)?;
        self.verdict_by(&scorer, claim, input)?;
        let written = claim.today.as_ref().and_then(|today| today.written.as_deref());
        within("today", self.written(RuleId::Today, written, Some(&claim.workload)))?;
        self.rules(&claim.rules)?;
        agrees("rules", claim.rules.iter().all(|rule| rule.workload == claim.workload))?;
        let has_every_row = input.digested_log(claim).is_none();
        within("checks", checks::checks(claim, &scorer, has_every_row))
    }

    /// Proves all of an answer but its proposals and its checks.
    pub fn verdict(&self, claim: &Answer, input: &AnswerInput) -> Checked {
        self.verdict_by(&RuleScorer::new(self, claim)?, claim, input)
    }

    fn verdict_by(&self, scorer: &RuleScorer, claim: &Answer, input: &AnswerInput) -> Checked {
        self.alpha(&claim.alpha, Workload::Worst, &claim.certificates.alpha)?;
        self.size_of_log(claim, input, scorer)?;
        self.best_splits(claim, scorer)?;
        within("today", scorer.todays_rules(claim.today.as_ref()))?;
        base(claim)?;
        agrees("why_too_thin", claim.why_too_thin == self.thinness(claim, input))?;
        verdict(claim, scorer.workload)?;
        agrees(
            "enforced_bottleneck",
            claim.enforced_bottleneck == self.enforced_bottleneck(scorer.workload),
        )
    }

    /// Proves how many transactions and blocks the answer covers, and whether its rows are entire
    /// blocks.
    fn size_of_log(&self, claim: &Answer, input: &AnswerInput, scorer: &RuleScorer) -> Checked {
        let digested = input.digested_log(claim);
        let is_labelled = claim.sample_of.as_ref() == input.longer_log;
        agrees("sample_of", is_labelled || (digested.is_some() && self.table.log.is_none()))?;
        agrees("certificates", digested.is_some() || !claim.certificates.sums_are_coarse)?;
        let size = match digested {
            Some(log) => Some((log.transactions, log.blocks)),
            None => scorer.blocks.as_ref().map(|blocks| (self.gas.len(), blocks.len())),
        };
        agrees("transactions", claim.transactions == size.map(|(transactions, _)| transactions))?;
        agrees("blocks", claim.blocks == size.map(|(_, blocks)| blocks))?;
        let has_a_row_a_block = size.is_some_and(|(rows, blocks)| rows == blocks && rows > 1);
        let are_transactions =
            input.rows_are_transactions || self.table.says_rows_are_transactions();
        let rows_are_blocks = has_a_row_a_block && !are_transactions;
        agrees("rows_are_blocks", claim.rows_are_blocks == rows_are_blocks)?;
        agrees(
            "blocks_over_capacity",
            digested.is_some() || claim.blocks_over_capacity == scorer.blocks_over_capacity(),
        )
    }

    /// Proves the loss and the lower bound of the split for each k. The list counts up from 1, and
    /// its last entry may jump to one dimension for each resource.
    fn best_splits(&self, claim: &Answer, scorer: &RuleScorer) -> Checked {
        let by_k = &claim.by_k;
        let resources = self.resources.len();
        let ends_without_loss = by_k.last().is_some_and(|last| last.loss.0.is_one());
        within("by_k", require(ends_without_loss, "it must end with a split that loses nothing"))?;
        let today = dimensions_today(claim);
        let has_todays = today >= resources || by_k.iter().any(|split| split.k == today);
        within("by_k", require(has_todays, "it lacks today's number of dimensions"))?;

        // Where rows are whole blocks, splits are bounded on a row for each resource's total.
        let totals = match scorer.workload {
            Workload::Mix(mix) if claim.rows_are_blocks => Some(self.table.resource_totals(mix)),
            _ => None,
        };
        let on_totals = totals.as_ref().map(Checker::new);
        each("by_k", by_k, by_k.len(), |index, split| {
            let is_last = index + 1 == by_k.len();
            let jumps_to_all_apart =
                is_last && index > 0 && split.k == resources && resources > index;
            agrees("k", split.k == index + 1 || jumps_to_all_apart)?;
            let loss = scorer.split_loss(split)?;
            // Coarse sums hide some of what single transactions would pay.
            let may_be_higher = claim.certificates.sums_are_coarse && split.k > 1;
            agrees("loss", split.loss.0 == loss || (may_be_higher && split.loss.0 > loss))?;
            match &on_totals {
                Some(on_totals) => on_totals.split_bound(split, Workload::Mix(0)),
                None => self.split_bound(split, scorer.workload),
            }
        })
    }

    /// Proves that no split into as many groups loses less than `lower_bound`.
    fn split_bound(&self, claim: &BestSplit, workload: Workload) -> Checked {
        let objective = Objective { loss: Loss::Exact, workload };
        let bound = self.bound(&claim.bound_certificate, claim.k, Method::Partition, objective);
        agrees("lower_bound", claim.lower_bound.0 == within("bound_certificate", bound)?)?;
        agrees("proven_optimal", claim.proven_optimal == (claim.loss == claim.lower_bound))
    }

    /// Why the table is too thin for a verdict, if it is.
    fn thinness(&self, claim: &Answer, input: &AnswerInput) -> Option<Thin> {
        let resources = self.resources.iter().filter(|&&j| self.is_used(j)).count();
        let operations = self.gas.iter().filter(|gas| !gas.is_zero()).count();
        // One row of a digest may stand for many, so it cannot show that there are too few.
        let may_have_more =
            input.digested_log(claim).is_some() && claim.why_too_thin != Some(Thin::FewOperations);
        let has_few = operations < resources.max(MIN_OPERATIONS) && !may_have_more;
        if resources < 2 {
            Some(Thin::OneResource)
        } else if has_few && !is_above_threshold(&claim.alpha.0) {
            Some(Thin::FewOperations)
        } else if self.table.mixes.iter().any(|mix| &mix.unmatched + &mix.unmatched > Num::ONE) {
            Some(Thin::UnmatchedTraffic)
        } else {
            None
        }
    }

    /// The mix's bottleneck, if that resource already has a limit today.
    fn enforced_bottleneck(&self, workload: Workload) -> Option<String> {
        let Workload::Mix(mix) = workload else { return None };
        let enforced = self.table.enforced.as_ref()?;
        let j = bottleneck(&self.mix(mix).loads)?;
        enforced.contains(&j).then(|| self.table.resources[j].clone())
    }
}

fn dimensions_today(claim: &Answer) -> usize {
    claim.today.as_ref().map_or(1, |today| today.dimensions.max(1))
}

/// The split that stands for today's number of dimensions.
fn todays_split(claim: &Answer) -> Checked<&BestSplit> {
    let today = dimensions_today(claim);
    claim.by_k.iter().rfind(|split| split.k <= today).ok_or(refuted("by_k is empty"))
}

/// Proves that the base is the better of today's rules made safe, and the best split with as many
/// dimensions. Every loss that it rests on must have passed its check.
fn base(claim: &Answer) -> Checked {
    let split_loss = &todays_split(claim)?.loss.0;
    let todays_loss = claim.today.as_ref().and_then(|today| today.loss.as_ref());
    let made_safe = match &claim.today {
        Some(TodaysRules { overrun: Some(Overrun::Factor(overrun)), loss: Some(loss), .. }) => {
            Some(&loss.0 * &overrun.0)
        }
        Some(TodaysRules { overrun: None, loss: Some(loss), .. }) => Some(loss.0.clone()),
        _ => None,
    };
    let (rule, base) = match made_safe {
        Some(made_safe) if made_safe < *split_loss => (BaseRule::Today, made_safe),
        _ => (BaseRule::Split, split_loss.clone()),
    };
    agrees("base_loss", claim.base_loss.0 == base)?;
    agrees("base_rule", claim.base_rule == rule)?;
    let repricing =
        todays_loss.filter(|_| !claim.rows_are_blocks).map(|loss| Exact(&loss.0 / &base));
    agrees("repricing_gain", claim.repricing_gain == repricing)
}

/// Proves that the verdict, its k and its gain follow from the losses. A claim that more dimensions
/// gain uses the lowest base that is not ruled out, so that no better repricing can undo it.
fn verdict(claim: &Answer, workload: Workload) -> Checked {
    let one_number = &claim.by_k[0].loss.0;
    let base = &claim.base_loss.0;
    let least_base = base.min(&todays_split(claim)?.lower_bound.0);
    let gaining = claim.by_k.iter().find(|split| is_above_threshold(&(least_base / &split.loss.0)));

    // The first case that applies decides.
    let (verdict, gain) = if claim.why_too_thin.is_some() {
        (Verdict::TooThin, None)
    } else if !is_above_threshold(one_number) {
        (Verdict::OneIsEnough, Some(one_number.clone()))
    } else if !is_above_threshold(base) {
        (Verdict::HasEnough, Some(base.clone()))
    } else if workload == Workload::Worst {
        (Verdict::TrafficDecides, Some(base.clone()))
    } else if let Some(split) = gaining {
        (Verdict::NeedsMore, Some(least_base / &split.loss.0))
    } else {
        (Verdict::Undecided, Some(base.clone()))
    };
    agrees("verdict", claim.verdict == verdict)?;
    let gaining = gaining.filter(|_| verdict == Verdict::NeedsMore);
    agrees("k", claim.k == gaining.map(|split| split.k))?;
    agrees("gain", claim.gain == gain.map(Exact))?;
    let may_be_higher = gaining.is_some_and(|split| least_base != base || !split.proven_optimal);
    agrees("gain_is_at_least", claim.gain_is_at_least == may_be_higher)
}

/// Whether the lower bounds of a checked answer rule out a gain with fewer dimensions than its `k`.
/// A bound holds for every smaller number too, so the one just below `k` decides.
pub fn shows_least_k(claim: &Answer) -> bool {
    let Some(k) = claim.k.filter(|&k| k > dimensions_today(claim) + 1) else { return true };
    let just_below = claim.by_k.iter().find(|split| split.k + 1 == k);
    just_below
        .is_some_and(|split| !is_above_threshold(&(&claim.base_loss.0 / &split.lower_bound.0)))
}
