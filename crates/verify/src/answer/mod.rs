//! The claims of the answer: each rule's loss, and the verdict that follows from them.

mod checks;
mod rows;
mod scorer;

use super::checker::Checker;
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{LogRows, Loss, Method, Num, Objective, Settings, Table, WholeLog, Workload};
use gasdim_results::{Answer, BaseRule, BestSplit, Exact, GainCurve, Overrun, ResultBody, Thin};
use gasdim_results::{TodaysRules, Verdict};
use scorer::{Scorer, is_above_threshold};

/// What the scenario says beside its table.
pub struct AnswerInput<'a> {
    rows_are_transactions: bool,
    /// The log of which the table holds a sample or a digest.
    longer_log: Option<&'a WholeLog>,
    /// Where rows are whole blocks, a table with a row for each resource's total.
    resource_totals: Option<&'a Table>,
}

impl<'a> AnswerInput<'a> {
    pub fn of(
        settings: &Settings,
        longer_log: Option<&'a WholeLog>,
        resource_totals: Option<&'a Table>,
    ) -> Self {
        Self {
            rows_are_transactions: settings.rows == LogRows::Transactions,
            longer_log,
            resource_totals,
        }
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

    /// Of a long log's digest, the checks are taken as given: they need every row.
    pub fn answer(&self, claim: &Answer, input: &AnswerInput) -> Checked {
        let scorer = Scorer::new(self, claim, &claim.certificates)?;
        self.alpha(&claim.alpha, Workload::Worst, &claim.certificates.alpha)?;
        self.size_of_log(claim, input, &scorer)?;
        self.best_splits(claim, input, &scorer)?;
        within("today", scorer.todays_rules(claim.today.as_ref()))?;
        base(claim)?;
        agrees("why_too_thin", claim.why_too_thin == self.thinness(claim, input))?;
        verdict(claim, scorer.workload)?;
        agrees(
            "enforced_bottleneck",
            claim.enforced_bottleneck == self.enforced_bottleneck(scorer.workload),
        )?;
        let has_every_row = input.digested_log(claim).is_none();
        within("checks", checks::checks(claim, &scorer, has_every_row))
    }

    /// `answer` has passed its own check.
    pub fn gain_curve(&self, answer: &Answer, claim: &GainCurve, input: &AnswerInput) -> Checked {
        if input.digested_log(answer).is_some() {
            return Ok(());
        }
        checks::gain_curve(answer, claim, &Scorer::new(self, answer, &claim.certificates)?)
    }

    fn size_of_log(&self, claim: &Answer, input: &AnswerInput, scorer: &Scorer) -> Checked {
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
        let rows_are_blocks = has_a_row_a_block && !input.rows_are_transactions;
        agrees("rows_are_blocks", claim.rows_are_blocks == rows_are_blocks)?;
        agrees(
            "blocks_over_capacity",
            digested.is_some() || claim.blocks_over_capacity == scorer.blocks_over_capacity(),
        )
    }

    fn best_splits(&self, claim: &Answer, input: &AnswerInput, scorer: &Scorer) -> Checked {
        let by_k = &claim.by_k;
        let resources = self.all.len();
        let is_whole = by_k.last().is_some_and(|last| last.loss.0.is_one());
        within("by_k", require(is_whole, "it must end with a split that loses nothing"))?;
        let today = claim.today.as_ref().map_or(1, |today| today.dimensions.max(1));
        let has_todays = today >= resources || by_k.iter().any(|split| split.k == today);
        within("by_k", require(has_todays, "it lacks today's number of dimensions"))?;

        let on_totals = input.resource_totals.map(Checker::new);
        each("by_k", by_k, by_k.len(), |at, split| {
            let is_last = at + 1 == by_k.len();
            agrees(
                "k",
                split.k == at + 1 || (is_last && at > 0 && split.k == resources && resources > at),
            )?;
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

    fn split_bound(&self, claim: &BestSplit, workload: Workload) -> Checked {
        let objective = Objective { loss: Loss::Exact, workload };
        let bound = self.bound(&claim.bound_certificate, claim.k, Method::Partition, objective);
        agrees("lower_bound", claim.lower_bound.0 == within("bound_certificate", bound)?)?;
        agrees("proven_optimal", claim.proven_optimal == (claim.loss == claim.lower_bound))
    }

    fn thinness(&self, claim: &Answer, input: &AnswerInput) -> Option<Thin> {
        let is_used = |j: &&usize| self.usage.iter().any(|row| !row.above[**j].is_zero());
        let resources = self.all.iter().filter(is_used).count();
        let operations = self.gas.iter().filter(|gas| !gas.is_zero()).count();
        // One row of a digest may stand for many, so it cannot show that there are too few.
        let may_have_more =
            input.digested_log(claim).is_some() && claim.why_too_thin != Some(Thin::FewOperations);
        let has_few = operations < resources.max(3) && !may_have_more;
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

    fn enforced_bottleneck(&self, workload: Workload) -> Option<String> {
        let Workload::Mix(mix) = workload else { return None };
        let enforced = self.table.enforced.as_ref()?;
        let (_, loads) = self.mix(mix);
        let fullest = loads.iter().position(|load| Some(load) == loads.iter().max())?;
        enforced.contains(&fullest).then(|| self.table.resources[fullest].clone())
    }
}

/// The split that stands for today's number of dimensions.
fn todays_split(claim: &Answer) -> Checked<&BestSplit> {
    let today = claim.today.as_ref().map_or(1, |today| today.dimensions.max(1));
    claim.by_k.iter().rfind(|split| split.k <= today).ok_or(refuted("by_k is empty"))
}

/// Every loss that it rests on has been checked.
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

fn verdict(claim: &Answer, workload: Workload) -> Checked {
    let one_number = &claim.by_k[0].loss.0;
    let base = &claim.base_loss.0;
    let least_base = base.min(&todays_split(claim)?.lower_bound.0);
    let gaining = claim.by_k.iter().find(|split| is_above_threshold(&(least_base / &split.loss.0)));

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
