//! Checks the answer's gains under other capacities, in each period, and packed into blocks.

use super::rows::RowSums;
use super::scorer::{RuleScorer, is_above_threshold};
use crate::{Checked, agrees, each, require, within};
use gasdim_model::{Num, Workload};
use gasdim_results::{Answer, BaseRule, CapacityChange, CapacityCheck, Charge, Checks, Exact};
use gasdim_results::{CHECKS, Check, MIN_PACKED_BLOCKS, PACKING_LOOKAHEAD, PERIODS, Verdict};

/// A rule's dimensions, and what their costs are multiplied by.
struct ScaledRule {
    charges: Vec<Charge>,
    /// `None` stands for today's overrun under the capacities in question.
    factor: Option<Num>,
}

/// A gain is the loss of the rule before a change, over the loss of the rule after it.
struct RuleChange {
    before: ScaledRule,
    after: ScaledRule,
}

/// A part of the traffic, on which the gains are worked out again.
struct NamedPeriod<'c, 'a> {
    name: &'a str,
    rows: RowSums<'c, 'a>,
}

/// Proves the gains of the verdict and of repricing under each of the answer's checks. Without
/// every row of the log, only `hold` can be checked, against the gains as they are claimed.
pub(super) fn checks(answer: &Answer, scorer: &RuleScorer, has_every_row: bool) -> Checked {
    if answer.verdict == Verdict::TooThin {
        return require(answer.checks.is_none(), "there is no verdict to check");
    }
    let no_checks = Checks::default();
    let claim = answer.checks.as_ref().unwrap_or(&no_checks);
    hold(answer, claim, scorer.workload)?;
    if !has_every_row {
        return Ok(());
    }
    let periods = periods(scorer);
    // Only a table may be too large for checks of its capacities, and it then has none at all.
    let has_capacities = !claim.capacities.is_empty() || scorer.blocks.is_some();
    let resources = if has_capacities { scorer.checker.resources.len() } else { 0 };

    let pair = verdict_pair(answer, scorer)?;
    for check in CHECKS {
        match check {
            Check::Periods => {
                let names = periods.iter().map(|period| period.name);
                agrees("period_names", claim.period_names.iter().map(String::as_str).eq(names))?;
                period_gains(scorer, &pair, &claim.periods, &periods)?;
            }
            Check::Capacities => capacity_gains(scorer, &pair, &claim.capacities, resources)?,
            Check::Packing => agrees("packed", claim.packed == packed(scorer, &pair)?)?,
            // These have no certificates, and whoever asks is told so.
            Check::Assumptions | Check::Demand => {}
        }
    }

    let repricing = repricing_pair(answer, scorer)?.filter(|_| answer.checks.is_some());
    agrees("repricing", claim.repricing.is_some() == repricing.is_some())?;
    if let Some((claim, pair)) = claim.repricing.as_ref().zip(repricing) {
        within("repricing", capacity_gains(scorer, &pair, &claim.capacities, resources))?;
        within("repricing", period_gains(scorer, &pair, &claim.periods, &periods))?;
    }
    Ok(())
}

/// Proves the gain in each period, by sums over its rows.
fn period_gains(
    scorer: &RuleScorer,
    RuleChange { before, after }: &RuleChange,
    claims: &[Exact],
    periods: &[NamedPeriod],
) -> Checked {
    let factors = factor(scorer, before, None)? / factor(scorer, after, None)?;
    each("periods", claims, periods.len(), |index, gain| {
        let rows = &periods[index].rows;
        let loss_before = scorer.loss_on(rows, &before.charges, None);
        let loss_after = scorer.loss_on(rows, &after.charges, None);
        require(gain.0 == loss_before / loss_after * &factors, "the rows give another value")
    })
}

/// Proves that `hold` says whether every gain falls on the verdict's side of the threshold.
fn hold(answer: &Answer, claim: &Checks, workload: Workload) -> Checked {
    let should_be_above = answer.verdict == Verdict::NeedsMore;
    let holds = claim.gains().iter().all(|gain| is_above_threshold(&gain.0) == should_be_above);
    let has_a_side = workload != Workload::Worst && answer.verdict != Verdict::Undecided;
    agrees("hold", claim.hold == (has_a_side && answer.checks.is_some()).then_some(holds))
}

/// Proves the gain with each resource's capacity halved, and with it doubled.
fn capacity_gains(
    scorer: &RuleScorer,
    pair: &RuleChange,
    claims: &[CapacityCheck],
    resources: usize,
) -> Checked {
    each("capacities", claims, resources, |resource, claim| {
        agrees("resource", claim.resource == scorer.checker.table.resources[resource])?;
        let halved = CapacityChange { resource, factor: Exact(Num::ONE / Num::from(2u8)) };
        agrees("half", claim.half == within("half", gain(scorer, pair, Some(&halved)))?)?;
        let doubled = CapacityChange { resource, factor: Exact(Num::from(2u8)) };
        agrees("double", claim.double == within("double", gain(scorer, pair, Some(&doubled)))?)
    })
}

fn gain(
    scorer: &RuleScorer,
    RuleChange { before, after }: &RuleChange,
    change: Option<&CapacityChange>,
) -> Checked<Exact> {
    let loss_before = scorer.loss(&before.charges, change)? * factor(scorer, before, change)?;
    let loss_after = scorer.loss(&after.charges, change)? * factor(scorer, after, change)?;
    Ok(Exact(loss_before / loss_after))
}

fn factor(scorer: &RuleScorer, rule: &ScaledRule, change: Option<&CapacityChange>) -> Checked<Num> {
    match &rule.factor {
        Some(factor) => Ok(factor.clone()),
        None => Ok(scorer.overrun(change)?.certificate.factor.0.clone()),
    }
}

/// The gain in the number of blocks that the log needs, if there are enough blocks to tell.
fn packed(scorer: &RuleScorer, pair: &RuleChange) -> Checked<Option<Exact>> {
    let after = blocks_needed(scorer, &pair.after)?;
    let Some(after) = after.filter(|&blocks| blocks >= MIN_PACKED_BLOCKS) else {
        return Ok(None);
    };
    let before = blocks_needed(scorer, &pair.before)?;
    Ok(before.map(|before| Exact(Num::from(before) / Num::from(after))))
}

fn blocks_needed(scorer: &RuleScorer, rule: &ScaledRule) -> Checked<Option<usize>> {
    Ok(scorer.blocks_needed(&rule.charges, &factor(scorer, rule, None)?, PACKING_LOOKAHEAD))
}

/// A log's tenths, or a table's several mixes. Those that use nothing are left out.
fn periods<'c, 'a>(scorer: &RuleScorer<'c, 'a>) -> Vec<NamedPeriod<'c, 'a>> {
    let checker = scorer.checker;
    let mixes = &checker.table.mixes;
    let mut periods = Vec::new();
    match &scorer.blocks {
        Some(blocks) if blocks.len() >= PERIODS => {
            // Block b belongs to period `PERIODS * b / blocks.len()`, rounded down.
            let start_of = |period: usize| (period * blocks.len()).div_ceil(PERIODS);
            for period in 0..PERIODS {
                let blocks = &blocks[start_of(period)..start_of(period + 1)];
                let rows: Vec<usize> =
                    blocks.iter().flat_map(|block| &block.rows).copied().collect();
                let rows = RowSums::each_once(checker, &rows);
                periods.push(NamedPeriod { name: blocks[0].name, rows });
            }
        }
        None if mixes.len() > 1 => {
            for mix in mixes {
                let rows = RowSums::new(checker, mix.counts.iter().collect());
                periods.push(NamedPeriod { name: &mix.name, rows });
            }
        }
        _ => {}
    }
    periods.retain(|period| !period.rows.highest_load(&checker.capacity).is_zero());
    periods
}

/// The answer's best split into `k` groups, or every resource apart if it lists none.
fn split_rule(answer: &Answer, scorer: &RuleScorer, k: usize) -> Checked<ScaledRule> {
    let charges = match answer.by_k.iter().find(|split| split.k == k) {
        Some(split) if k < scorer.checker.resources.len() => scorer.groups(split)?,
        _ => scorer.all_apart(),
    };
    Ok(ScaledRule { charges, factor: Some(Num::ONE) })
}

/// The best rule that repricing can reach.
fn base_rule(answer: &Answer, scorer: &RuleScorer) -> Checked<ScaledRule> {
    let today = scorer.today.clone().unwrap_or_default();
    match answer.base_rule {
        BaseRule::Split => split_rule(answer, scorer, today.len().max(1)),
        BaseRule::Today => Ok(ScaledRule { charges: today, factor: None }),
    }
}

/// The change whose gain the verdict reports.
fn verdict_pair(answer: &Answer, scorer: &RuleScorer) -> Checked<RuleChange> {
    let before = match answer.verdict {
        Verdict::OneIsEnough => split_rule(answer, scorer, 1)?,
        _ => base_rule(answer, scorer)?,
    };
    let after = split_rule(answer, scorer, answer.k.unwrap_or(scorer.checker.resources.len()))?;
    Ok(RuleChange { before, after })
}

/// The change from today's rules to the base, if the answer gives a gain for repricing.
fn repricing_pair(answer: &Answer, scorer: &RuleScorer) -> Checked<Option<RuleChange>> {
    let Some(today) = answer.today.as_ref().filter(|_| answer.repricing_gain.is_some()) else {
        return Ok(None);
    };
    // Gas without a limit keeps the one that is just safe under the given capacities.
    let factor = match today.overrun {
        Some(_) => Num::ONE,
        None => scorer.overrun(None)?.certificate.factor.0.clone(),
    };
    let before =
        ScaledRule { charges: scorer.today.clone().unwrap_or_default(), factor: Some(factor) };
    Ok(Some(RuleChange { before, after: base_rule(answer, scorer)? }))
}
