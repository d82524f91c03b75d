//! Checks a stored result against the table that it carries, for `gasdim verify`.

use super::read;
use gasdim_model::{RuleId, Scenario, Table};
use gasdim_results::{Answer, Design, NotChecked, ResultBody, ResultFile, StudyError, Verdict};
use gasdim_verify::{self as verify, AnswerInput, Checker, Refuted};

/// What the checker makes of a stored result.
pub enum CheckOutcome {
    /// Every claim that can be checked holds. The others are listed.
    Holds(NotChecked),
    Refuted(Refuted),
}

/// Checks a result, whose scenario must be of the current format. It fails if the table cannot be
/// read.
pub fn verify_file(ResultFile { body, scenario }: &ResultFile) -> Result<CheckOutcome, StudyError> {
    let table = read(scenario, None).1?;
    Ok(match check_claims(body, scenario, &table) {
        Ok(()) => CheckOutcome::Holds(not_checked(body, scenario, &table)),
        Err(refuted) => CheckOutcome::Refuted(refuted),
    })
}

fn check_claims(body: &ResultBody, scenario: &Scenario, table: &Table) -> Result<(), Refuted> {
    let baseline = scenario.baseline.as_ref().and_then(|baseline| read(baseline, None).1.ok());
    let checker = Checker::new(table);
    verify::result(body, &checker, baseline.as_ref(), &scenario.settings)?;
    let Some(answer) = answer_in(body) else { return Ok(()) };
    let input = AnswerInput::of(&scenario.settings, scenario.sample_of.as_ref());
    checker.answer_within(body, answer, &input)
}

/// The claims that have no certificate, or that need rows which the result does not carry.
fn not_checked(body: &ResultBody, scenario: &Scenario, table: &Table) -> NotChecked {
    let digest_answer =
        answer_in(body).filter(|answer| scenario.sample_of.is_some() && !answer.is_of_sample());
    let checks = answer_in(body).and_then(|answer| answer.checks.as_ref());
    NotChecked {
        bounds: designs_in(body).iter().filter(|design| design.unchecked_bound.is_some()).count(),
        rest_of_log: scenario.sample_of.clone().map(|log| (table.operations.len(), log)),
        checks_of_answer: digest_answer.is_some(),
        losses_of_splits: digest_answer.is_some_and(|answer| answer.certificates.sums_are_coarse),
        missing: missing_fields(body, scenario, table),
        assumptions: checks.is_some_and(|checks| checks.assumptions.is_some()),
        estimates: checks.is_some_and(|checks| !checks.demand.is_empty()),
        least_k: answer_in(body).is_some_and(|answer| !verify::shows_least_k(answer)),
    }
}

/// The fields that gasdim would have written for this table, had it been small enough.
fn missing_fields(body: &ResultBody, scenario: &Scenario, table: &Table) -> Vec<&'static str> {
    let mut fields = Vec::new();
    if let ResultBody::Analysis(_, parts) = body {
        fields.extend([
            ("equilibria", scenario.sample_of.is_none() && parts.equilibria.is_none()),
            ("current_gas", !table.current_gas.is_empty() && parts.current_gas.is_none()),
            ("today", table.has_rules() && parts.today.is_none()),
            ("rules", !table.proposals.is_empty() && parts.rules.is_empty()),
            ("cheapest_fill", table.current_fee.is_some() && parts.cheapest_fill.is_none()),
            ("baseline", scenario.baseline.is_some() && parts.baseline.is_none()),
        ]);
    }
    if let Some(answer) = answer_in(body).filter(|answer| answer.verdict != Verdict::TooThin) {
        let lacks_capacities =
            answer.checks.as_ref().is_none_or(|checks| checks.capacities.is_empty());
        let is_pooled = table.workload(&answer.workload).is_some_and(|on| table.is_pooled_log(on));
        fields.extend([
            ("checks.capacities", lacks_capacities),
            ("blocks, checks.periods, checks.packed", is_pooled && answer.blocks.is_none()),
        ]);
    }
    fields.push(("combined, highest_limits", lacks_joined_rows(body, table)));
    fields.into_iter().filter_map(|(name, is_missing)| is_missing.then_some(name)).collect()
}

fn lacks_joined_rows(body: &ResultBody, table: &Table) -> bool {
    let mut todays = Vec::new();
    let mut rules = Vec::new();
    if let ResultBody::Analysis(_, parts) = body {
        todays.extend(parts.today.as_ref().map(|today| &today.written));
        rules.extend(&parts.rules);
    }
    if let Some(answer) = answer_in(body) {
        todays.extend(answer.today.as_ref().map(|today| &today.written));
        rules.extend(&answer.rules);
    }
    let lacks_todays = table.is_searched(RuleId::Today) && todays.contains(&&None);
    lacks_todays || rules.iter().any(|rule| rule.audit.written.is_none())
}

fn answer_in(body: &ResultBody) -> Option<&Answer> {
    match body {
        ResultBody::Answer(answer) => Some(answer),
        ResultBody::Analysis(_, parts) => parts.answer.as_deref(),
        ResultBody::Design(..) => None,
    }
}

fn designs_in(body: &ResultBody) -> Vec<&Design> {
    match body {
        ResultBody::Answer(_) => Vec::new(),
        ResultBody::Design(design, best) => {
            [&**design].into_iter().chain(best.as_deref()).collect()
        }
        ResultBody::Analysis(_, parts) => {
            let by_k = parts.by_k.iter().map(|best| &best.split);
            let designs = parts.design.iter().chain(&parts.own_split).chain(by_k);
            designs.map(|design| &**design).collect()
        }
    }
}
