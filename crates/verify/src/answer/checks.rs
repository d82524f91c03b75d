//! The answer's gains under other capacities, in each period, and packed into blocks.

use super::rows::Rows;
use super::scorer::{Scorer, is_above_threshold};
use crate::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Num, Workload};
use gasdim_results::{Answer, BaseRule, CapacityChange, CapacityCheck, Charge, Checks, Exact};
use gasdim_results::{GainCurve, MIN_PACKED_BLOCKS, PACKING_LOOKAHEAD, PERIODS, Verdict};

/// A rule's dimensions, and what their costs are multiplied by.
struct Rule {
    charges: Vec<Charge>,
    /// `None` stands for today's overrun under the capacities in question.
    factor: Option<Num>,
}

/// The rule before a change, and the rule after it.
type Pair = [Rule; 2];

/// Without every row of the log, only `hold` can be checked, against the gains as they are claimed.
pub fn checks(answer: &Answer, scorer: &Scorer, has_every_row: bool) -> Checked {
    if answer.verdict == Verdict::TooThin {
        return require(answer.checks.is_none(), "there is no verdict to check");
    }
    let none = Checks::default();
    let claim = answer.checks.as_ref().unwrap_or(&none);
    hold(answer, claim, scorer.workload)?;
    if !has_every_row {
        return Ok(());
    }
    let periods = periods(scorer);
    let names = periods.iter().map(|(name, _)| *name);
    agrees("period_names", claim.period_names.iter().map(String::as_str).eq(names))?;
    // Only a table may be too large for checks of its capacities, and it then has none at all.
    let has_capacities = !claim.capacities.is_empty() || scorer.blocks.is_some();
    let check_gains = |pair: &Pair, capacities: &[CapacityCheck], by_period: &[Exact]| {
        let count = if has_capacities { scorer.checker.all.len() } else { 0 };
        each("capacities", capacities, count, |j, check| at_capacity(scorer, pair, j, check))?;
        let factors = factor(scorer, &pair[0], None)? / factor(scorer, &pair[1], None)?;
        each("periods", by_period, periods.len(), |at, gain| {
            let [before, after] =
                pair.each_ref().map(|rule| scorer.loss_on(&periods[at].1, &rule.charges, None));
            require(gain.0 == before / after * &factors, "the rows give another value")
        })
    };

    let pair = verdict_pair(answer, scorer)?;
    check_gains(&pair, &claim.capacities, &claim.periods)?;
    agrees("packed", claim.packed == packed(scorer, &pair)?)?;
    let repricing = repricing_pair(answer, scorer)?.filter(|_| answer.checks.is_some());
    agrees("repricing", claim.repricing.is_some() == repricing.is_some())?;
    match claim.repricing.as_ref().zip(repricing) {
        Some((claim, pair)) => {
            within("repricing", check_gains(&pair, &claim.capacities, &claim.periods))
        }
        None => Ok(()),
    }
}

fn hold(answer: &Answer, claim: &Checks, workload: Workload) -> Checked {
    let at_capacities = claim.capacities.iter().flat_map(|check| [&check.half, &check.double]);
    let mut gains = at_capacities.chain(&claim.periods).chain(&claim.packed);
    let should_be_above = answer.verdict == Verdict::NeedsMore;
    let holds = gains.all(|gain| is_above_threshold(&gain.0) == should_be_above);
    let has_a_side = workload != Workload::Worst && answer.verdict != Verdict::Undecided;
    agrees("hold", claim.hold == (has_a_side && answer.checks.is_some()).then_some(holds))
}

pub fn gain_curve(answer: &Answer, claim: &GainCurve, scorer: &Scorer) -> Checked {
    let resource =
        scorer.checker.table.resource(&claim.resource).ok_or(refuted("it is unknown"))?;
    let pair = verdict_pair(answer, scorer)?;
    let repricing = repricing_pair(answer, scorer)?;
    each("points", &claim.points, claim.points.len(), |_, point| {
        let change = CapacityChange { resource, factor: point.factor.clone() };
        let change = (!point.factor.0.is_one()).then_some(&change);
        agrees("gain", point.gain == gain(scorer, &pair, change)?)?;
        let repricing_gain =
            repricing.as_ref().map(|pair| gain(scorer, pair, change)).transpose()?;
        agrees("repricing_gain", point.repricing_gain == repricing_gain)
    })?;
    let is_above_at = |factor: &Num| {
        let point = claim.points.iter().find(|point| point.factor.0 == *factor);
        point.map(|point| is_above_threshold(&point.gain.0))
    };
    let flipped = is_above_at(&Num::ONE).map(|is_above| !is_above);
    agrees("flips", claim.flips.iter().all(|factor| is_above_at(&factor.0) == flipped))
}

fn at_capacity(scorer: &Scorer, pair: &Pair, resource: usize, claim: &CapacityCheck) -> Checked {
    agrees("resource", claim.resource == scorer.checker.table.resources[resource])?;
    let two = Num::from(2u8);
    for (field, claimed, factor) in
        [("half", &claim.half, Num::ONE / &two), ("double", &claim.double, two.clone())]
    {
        let change = CapacityChange { resource, factor: Exact(factor) };
        agrees(field, *claimed == within(field, gain(scorer, pair, Some(&change)))?)?;
    }
    Ok(())
}

fn gain(
    scorer: &Scorer,
    [before, after]: &Pair,
    change: Option<&CapacityChange>,
) -> Checked<Exact> {
    let loss = |rule: &Rule| -> Checked<Num> {
        Ok(scorer.loss(&rule.charges, change)? * factor(scorer, rule, change)?)
    };
    Ok(Exact(loss(before)? / loss(after)?))
}

fn factor(scorer: &Scorer, rule: &Rule, change: Option<&CapacityChange>) -> Checked<Num> {
    match &rule.factor {
        Some(factor) => Ok(factor.clone()),
        None => Ok(scorer.overrun(change)?.certificate.factor.0.clone()),
    }
}

fn packed(scorer: &Scorer, [before, after]: &Pair) -> Checked<Option<Exact>> {
    let needed = |rule: &Rule| -> Checked<Option<usize>> {
        Ok(scorer.blocks_needed(&rule.charges, &factor(scorer, rule, None)?, PACKING_LOOKAHEAD))
    };
    let Some(after) = needed(after)?.filter(|&blocks| blocks >= MIN_PACKED_BLOCKS) else {
        return Ok(None);
    };
    Ok(needed(before)?.map(|before| Exact(Num::from(before) / Num::from(after))))
}

/// A log's tenths, or a table's several mixes, with their names. Those that use nothing are left out.
fn periods<'c, 'a>(scorer: &Scorer<'c, 'a>) -> Vec<(&'a str, Rows<'c, 'a>)> {
    let checker = scorer.checker;
    let mixes = &checker.table.mixes;
    let mut periods = Vec::new();
    match &scorer.blocks {
        Some(blocks) if blocks.len() >= PERIODS => {
            let numbered: Vec<_> = blocks.iter().enumerate().collect();
            let period_of = |block: usize| PERIODS * block / blocks.len();
            for period in numbered.chunk_by(|a, b| period_of(a.0) == period_of(b.0)) {
                let rows: Vec<usize> =
                    period.iter().flat_map(|(_, block)| &block.1).copied().collect();
                let (_, (first_block, _)) = period[0];
                periods.push((*first_block, Rows::each_once(checker, &rows)));
            }
        }
        None if mixes.len() > 1 => {
            for mix in mixes {
                periods.push((&*mix.name, Rows::new(checker, mix.counts.iter().collect())));
            }
        }
        _ => {}
    }
    periods.retain(|(_, rows)| !rows.highest_load(&checker.capacity).is_zero());
    periods
}

fn split_rule(answer: &Answer, scorer: &Scorer, k: usize) -> Checked<Rule> {
    let charges = match answer.by_k.iter().find(|split| split.k == k) {
        Some(split) if k < scorer.checker.all.len() => scorer.groups(split)?,
        _ => scorer.all_apart(),
    };
    Ok(Rule { charges, factor: Some(Num::ONE) })
}

fn base_rule(answer: &Answer, scorer: &Scorer) -> Checked<Rule> {
    let today = scorer.today.clone().unwrap_or_default();
    match answer.base_rule {
        BaseRule::Split => split_rule(answer, scorer, today.len().max(1)),
        BaseRule::Today => Ok(Rule { charges: today, factor: None }),
    }
}

fn verdict_pair(answer: &Answer, scorer: &Scorer) -> Checked<Pair> {
    let before = match answer.verdict {
        Verdict::OneIsEnough => split_rule(answer, scorer, 1)?,
        _ => base_rule(answer, scorer)?,
    };
    Ok([before, split_rule(answer, scorer, answer.k.unwrap_or(scorer.checker.all.len()))?])
}

fn repricing_pair(answer: &Answer, scorer: &Scorer) -> Checked<Option<Pair>> {
    let Some(today) = answer.today.as_ref().filter(|_| answer.repricing_gain.is_some()) else {
        return Ok(None);
    };
    // Gas without a limit keeps the one that is just safe under the given capacities.
    let factor = match today.overrun {
        Some(_) => Num::ONE,
        None => scorer.overrun(None)?.certificate.factor.0.clone(),
    };
    let before = Rule { charges: scorer.today.clone().unwrap_or_default(), factor: Some(factor) };
    Ok(Some([before, base_rule(answer, scorer)?]))
}
