//! A study as a link's scenario or a JSON result, and the check of such a result.

use super::answering::resource_totals;
use super::{Part, Study, read};
use gasdim_model::{Scenario, Settings};
use gasdim_results::{
    self as results, Answer, Design, Findings, NotChecked, ResultBody, ResultFile, StudyError,
};
use gasdim_table::table_csv;
use gasdim_verify::{self as verify, AnswerInput, Checker, Refuted};
use std::sync::Arc;

impl Study {
    /// The scenario with the design on view, for a link or a file.
    pub fn to_share(&self) -> Scenario {
        // A design that only the answer has chosen is found again from the answer.
        let found = self.best_found().filter(|_| self.k() == self.stored_k());
        let design = self.scenario.design.clone().or_else(|| Some(found?.plan.clone()));
        Scenario { design, ..self.scenario.clone() }.without_finished_drafts()
    }

    /// The same, with its tables as one clean CSV: equal for every form of the same input.
    pub fn as_understood(&self) -> Scenario {
        // One table has no place for the counts that found no operation.
        if self.table().mixes.iter().any(|mix| !mix.unmatched.is_zero()) {
            return self.to_share();
        }
        let settings = Settings { within: String::new(), ..self.settings().clone() };
        let table = table_csv(self.table(), &[]).into();
        Scenario {
            table,
            traffic: Default::default(),
            matches: Vec::new(),
            settings,
            ..self.to_share()
        }
    }

    /// What a result's certificates refer to: the input as it was given, or a long log's digest.
    pub fn as_checked(&self) -> Scenario {
        if self.is_digest() { self.as_understood() } else { self.to_share() }
    }

    /// `None` until the search for splits has reported.
    pub fn answer_json(&self) -> Result<Option<String>, StudyError> {
        let found = self.findings(&[Part::Answer])?;
        // A table in its clean form has lost its blocks, which the checks need.
        let scenario =
            if self.table().log.is_some() { self.to_share() } else { self.as_understood() };
        let scenario = Scenario { design: None, ..scenario };
        Ok(found.parts.answer.as_ref().map(|answer| results::answer_json(&found, answer, scenario)))
    }

    /// Spells out what the designs answer, so that a checker need not know the defaults.
    fn with_question(&self, mut scenario: Scenario) -> Scenario {
        let settings = &mut scenario.settings;
        (settings.k, settings.method) = (Some(self.asked_k() as u32), self.method());
        settings.workload = self.table().workload_key(self.objective().workload);
        scenario
    }

    /// Everything about one gas number, with whatever else the settings ask for.
    pub fn analysis_parts(&self) -> Vec<Part> {
        let settings = self.settings();
        let mut parts = vec![
            Part::Answer,
            Part::Equilibria,
            Part::Audit,
            Part::Today,
            Part::Baseline,
            Part::DesignTables,
            Part::ByK,
        ];
        if !settings.gas_limit.is_empty() || !settings.anchor.is_empty() {
            parts.push(Part::GasTable);
        }
        if !settings.what_if.is_empty() {
            parts.push(Part::WhatIf);
        }
        parts
    }

    pub fn analysis_json(&self, scenario: Scenario) -> Result<String, StudyError> {
        let wanted = self.analysis_parts();
        let found = self.complete(&wanted)?;
        let has_designs = found.parts.design.is_some() || found.parts.own_split.is_some();
        Ok(results::analysis_json(
            &found,
            if has_designs { self.with_question(scenario) } else { scenario },
        ))
    }

    /// The design that [`Study::find_design`] found, or the user's own with that one beside it.
    pub fn asked_design(&self, with_own: bool) -> Result<(Arc<Findings>, Arc<Design>), StudyError> {
        let found = self.complete(&[Part::DesignTables])?;
        let design =
            found.parts.own_split.clone().filter(|_| with_own).or(found.parts.design.clone());
        Ok((found, design.ok_or(StudyError::Fault("design".into()))?))
    }

    pub fn design_json(&self, with_own: bool) -> Result<String, StudyError> {
        let (found, design) = self.asked_design(with_own)?;
        let best = found.parts.design.clone().filter(|_| with_own);
        Ok(results::design_json(&found, &design, best, self.with_question(self.as_understood())))
    }

    /// Findings with no part left out for a bad setting.
    pub fn complete(&self, wanted: &[Part]) -> Result<Arc<Findings>, StudyError> {
        let found = self.findings(wanted)?;
        found.choices.scale.clone()?;
        found.baseline.clone().transpose()?;
        Ok(found)
    }
}

pub enum CheckOutcome {
    Holds(NotChecked),
    Refuted(Refuted),
}

/// Fails when its table cannot be read. Its scenario must be of the current format.
pub fn verify_file(ResultFile { body, scenario }: &ResultFile) -> Result<CheckOutcome, StudyError> {
    let (report, table) = read(scenario);
    let table = table.ok_or_else(|| StudyError::Table(report.errors()))?;
    let baseline = scenario.baseline.as_ref().and_then(|baseline| read(baseline).1);
    let answer = match body {
        ResultBody::Answer(answer) => Some(&**answer),
        ResultBody::Analysis(_, parts) => parts.answer.as_deref(),
        ResultBody::Design(..) => None,
    };
    let checker = Checker::new(&table);
    let mut checked = verify::result(body, &checker, baseline.as_ref(), &scenario.settings);
    if let Some(answer) = answer {
        let totals = resource_totals(answer, &table);
        let input =
            AnswerInput::of(&scenario.settings, scenario.sample_of.as_ref(), totals.as_ref());
        checked = checked.and_then(|()| checker.answer_within(body, answer, &input));
    }
    if let Err(refuted) = checked {
        return Ok(CheckOutcome::Refuted(refuted));
    }
    let designs: Vec<&Design> = match body {
        ResultBody::Answer(_) => Vec::new(),
        ResultBody::Design(design, best) => {
            [&**design].into_iter().chain(best.as_deref()).collect()
        }
        ResultBody::Analysis(_, parts) => {
            let by_k = parts.by_k.iter().map(|best| &best.split);
            parts
                .design
                .iter()
                .chain(&parts.own_split)
                .chain(by_k)
                .map(|design| &**design)
                .collect()
        }
    };
    let is_of_digest = |answer: &&Answer| scenario.sample_of.is_some() && !answer.is_of_sample();
    let digest_answer = answer.filter(is_of_digest);
    Ok(CheckOutcome::Holds(NotChecked {
        bounds: designs.iter().filter(|design| design.unchecked_bound.is_some()).count(),
        rest_of_log: scenario.sample_of.clone().map(|log| (table.operations.len(), log)),
        checks_of_answer: digest_answer.is_some(),
        losses_of_splits: digest_answer.is_some_and(|answer| answer.certificates.sums_are_coarse),
    }))
}
