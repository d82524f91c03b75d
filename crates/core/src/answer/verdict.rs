//! From the best splits and today's rules to the verdict.

use super::judge::Judge;
use super::rule::{Rule, todays_charges};
use crate::solver::Failure;
use gasdim_model::{Num, Table, Workload};
use gasdim_results::{Analysis, Answer, BaseRule, BestSplit, BoundCertificate, Exact, Overrun};
use gasdim_results::{Thin, TodaysRules, Verdict, matters};

/// What the search has found for one number of dimensions.
#[derive(Clone, PartialEq)]
pub struct FoundSplit {
    pub k: usize,
    pub groups: Vec<Vec<usize>>,
    pub lower_bound: Exact,
    pub bound_certificate: BoundCertificate,
}

/// The answer without its checks. `splits` start with one dimension and go up one at a time, at least as far as today's number
/// where that is below the number of resources.
pub fn verdict(
    judge: &mut Judge,
    analysis: &Analysis,
    splits: &[FoundSplit],
) -> Result<Answer, Failure> {
    let table = judge.table;
    let log = judge.log;
    let rows_are_blocks = log.is_some_and(|log| log.rows_are_blocks);
    let by_k = scored_splits(judge, splits)?;
    let today = todays_rules(judge)?;
    let mut answer = Answer {
        verdict: Verdict::TooThin,
        why_too_thin: thinness(table, analysis, log.map(|log| log.active_rows)),
        workload: table.workload_key(judge.workload),
        alpha: analysis.alpha.clone(),
        today,
        by_k,
        base_loss: Exact::default(),
        base_rule: BaseRule::Split,
        repricing_gain: None,
        k: None,
        gain: None,
        gain_is_at_least: false,
        checks: None,
        rules: Vec::new(),
        enforced_bottleneck: enforced_bottleneck(table, analysis, judge.workload),
        transactions: log.map(|pooled| pooled.log.blocks.transactions()),
        blocks: log.map(|pooled| pooled.log.blocks.names.len()),
        blocks_over_capacity: log.map(|log| log.blocks_over_capacity()),
        rows_are_blocks,
        sample_of: None,
        certificates: judge.certificates(),
    };
    set_base(&mut answer);
    if answer.why_too_thin.is_none() {
        set_verdict(&mut answer, judge.workload);
    }
    answer.certificates.alpha = analysis.certificate.clone();
    Ok(answer)
}

/// Why the input is too thin for a verdict, if it is. `active_rows` is the number of a log's rows
/// that use a resource, since the table may hold fewer.
pub fn thinness(table: &Table, analysis: &Analysis, active_rows: Option<usize>) -> Option<Thin> {
    let rows = 0..table.operations.len();
    let is_used = |&j: &usize| rows.clone().any(|i| !table.usage.row(i)[j].is_zero());
    let resources = (0..table.resources.len()).filter(is_used).count();
    if resources < 2 {
        return Some(Thin::OneResource);
    }
    let operations =
        active_rows.unwrap_or_else(|| rows.filter(|&i| !table.usage.is_zero_row(i)).count());
    if operations < resources.max(3) && !matters(&analysis.alpha.0) {
        return Some(Thin::FewOperations);
    }
    if table.mixes.iter().any(|mix| &mix.unmatched * Num::from(2u8) > Num::ONE) {
        return Some(Thin::UnmatchedTraffic);
    }
    None
}

/// Scores each split, and ends the list with one that loses nothing.
fn scored_splits(judge: &mut Judge, splits: &[FoundSplit]) -> Result<Vec<BestSplit>, Failure> {
    let resources = judge.table.resources.len();
    let mut by_k: Vec<BestSplit> = Vec::new();
    for candidate in splits {
        let mut split = scored_split(judge, candidate)?;
        // The search may have gone by coarse sums of a long log, and so have picked a worse one.
        if let Some(fewer) = by_k.last().filter(|fewer| fewer.loss < split.loss) {
            split.groups = fewer.groups.clone();
            split.loss = fewer.loss.clone();
            split.proven_optimal = split.loss == split.lower_bound;
        }
        by_k.push(split);
    }
    if by_k.last().is_some_and(|last| !last.loss.0.is_one()) {
        let all_apart = FoundSplit {
            k: resources,
            groups: (0..resources).map(|resource| vec![resource]).collect(),
            lower_bound: Exact(Num::ONE),
            bound_certificate: BoundCertificate::AtLeastOne,
        };
        by_k.retain(|split| split.k < resources);
        by_k.push(scored_split(judge, &all_apart)?);
    }
    Ok(by_k)
}

fn scored_split(judge: &mut Judge, candidate: &FoundSplit) -> Result<BestSplit, Failure> {
    let loss = Exact(judge.loss(&Rule::Split(candidate.groups.clone()))?);
    let names =
        |group: &Vec<usize>| group.iter().map(|&j| judge.table.resources[j].clone()).collect();
    Ok(BestSplit {
        k: candidate.k,
        groups: candidate.groups.iter().map(names).collect(),
        proven_optimal: loss == candidate.lower_bound,
        loss,
        lower_bound: candidate.lower_bound.clone(),
        bound_certificate: candidate.bound_certificate.clone(),
    })
}

fn todays_rules(judge: &mut Judge) -> Result<Option<TodaysRules>, Failure> {
    let table = judge.table;
    let Some(charges) = todays_charges(table) else { return Ok(None) };
    let has_enforced_limit = table.enforced.as_ref().is_some_and(|enforced| !enforced.is_empty());
    let lacks_gas_limit = table.current_gas.iter().any(|gas| gas.limit.is_none());
    let has_limits = has_enforced_limit || !lacks_gas_limit;
    let loss = judge.loss(&Rule::Today)?;

    let mut today = TodaysRules::default();
    today.dimensions = charges.len();
    match judge.overrun(None) {
        Ok(proof) if has_limits => {
            today.overrun = Some(Overrun::Factor(proof.certificate.factor));
            today.resource = Some(proof.resource);
            today.loss = Some(Exact(loss));
        }
        Ok(proof) => today.loss = Some(Exact(loss * proof.certificate.factor.0)),
        Err(Failure::Unbounded(free_operation)) => {
            let usage = table.usage.row(free_operation);
            let first_used = usage.iter().position(|amount| !amount.is_zero());
            today.overrun = Some(Overrun::Unbounded);
            today.resource = first_used.map(|j| table.resources[j].clone());
            today.loss = has_limits.then_some(Exact(loss));
        }
        Err(fault) => return Err(fault),
    }
    Ok(Some(today))
}

/// Today's loss times its overrun. `None` if no scale makes today's rules safe.
fn todays_loss_made_safe(answer: &Answer) -> Option<Exact> {
    let today = answer.today.as_ref()?;
    let loss = today.loss.as_ref()?;
    match &today.overrun {
        None => Some(loss.clone()),
        Some(Overrun::Factor(overrun)) => Some(Exact(&loss.0 * &overrun.0)),
        Some(Overrun::Unbounded) => None,
    }
}

fn set_base(answer: &mut Answer) {
    answer.base_loss = answer.split(answer.dimensions_today()).loss.clone();
    if let Some(made_safe) = todays_loss_made_safe(answer)
        && made_safe < answer.base_loss
    {
        answer.base_loss = made_safe;
        answer.base_rule = BaseRule::Today;
    }
    // Repricing gains by charging a transaction for its largest share, which totals do not show.
    if !answer.rows_are_blocks {
        let todays_loss = answer.today.as_ref().and_then(|today| today.loss.as_ref());
        answer.repricing_gain = todays_loss.map(|loss| Exact(&loss.0 / &answer.base_loss.0));
    }
}

fn set_verdict(answer: &mut Answer, workload: Workload) {
    let one_number = answer.by_k[0].loss.clone();
    if !matters(&one_number.0) {
        answer.verdict = Verdict::OneIsEnough;
        answer.gain = Some(one_number);
        return;
    }
    answer.gain = Some(answer.base_loss.clone());
    if !matters(&answer.base_loss.0) {
        answer.verdict = Verdict::HasEnough;
        return;
    }
    if workload == Workload::Worst {
        answer.verdict = Verdict::TrafficDecides;
        return;
    }
    // A better split with today's number of dimensions may be unfound, so only its bound counts.
    let split_bound = &answer.split(answer.dimensions_today()).lower_bound;
    let least_base = split_bound.min(&answer.base_loss).0.clone();
    let first_that_matters =
        answer.by_k.iter().find(|split| matters(&(&least_base / &split.loss.0)));
    let Some(split) = first_that_matters else {
        answer.verdict = Verdict::Undecided;
        return;
    };
    answer.verdict = Verdict::NeedsMore;
    answer.k = Some(split.k);
    answer.gain = Some(Exact(&least_base / &split.loss.0));
    answer.gain_is_at_least = least_base != answer.base_loss.0 || !split.proven_optimal;
}

fn enforced_bottleneck(table: &Table, analysis: &Analysis, workload: Workload) -> Option<String> {
    let Workload::Mix(mix) = workload else { return None };
    let bottleneck = &analysis.mixes[mix].bottleneck;
    let is_enforced = table.enforced.as_ref()?.contains(&table.resource(bottleneck)?);
    is_enforced.then(|| bottleneck.clone())
}
