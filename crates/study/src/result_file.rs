//! Writes a study as a link's scenario or as a JSON result.

use super::{Part, Study};
use gasdim_model::{LogRows, Scenario, Settings, View};
use gasdim_results::{self as results, Design, Findings, StudyError};
use gasdim_table::table_csv;
use std::sync::Arc;

impl Study {
    /// The scenario with the design on view, for a link or a file.
    pub fn to_share(&self) -> Scenario {
        let mut scenario = self.scenario.clone();
        // A design that only the answer has chosen is left out, and found again from the answer.
        if scenario.design.is_none()
            && self.k() == self.stored_k()
            && let Ok(plan) = self.best_plan(self.k())
        {
            scenario.design = plan;
        }
        scenario.without_finished_drafts()
    }

    /// The scenario to share, with its tables as one clean CSV. It is equal for every form of the
    /// same input.
    pub fn as_understood(&self) -> Scenario {
        // One table has no place for the counts that found no operation.
        if self.table().mixes.iter().any(|mix| !mix.unmatched.is_zero()) {
            return self.to_share();
        }
        let mut settings = Settings { within: String::new(), ..self.settings().clone() };
        // The clean table has no notes.
        if self.table().says_rows_are_transactions() {
            settings.rows = LogRows::Transactions;
        }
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
        if self.extent().is_digest() { self.as_understood() } else { self.to_share() }
    }

    /// The answer as a JSON result, or `None` until the search for splits has reported.
    pub fn answer_json(&self) -> Result<Option<String>, StudyError> {
        let findings = self.findings(&[Part::Answer, Part::Assumptions])?;
        // A table in its clean form has lost its blocks, which the checks need.
        let scenario =
            if self.table().log.is_some() { self.to_share() } else { self.as_understood() };
        let scenario = Scenario { design: None, ..scenario };
        Ok(findings
            .parts
            .answer
            .as_ref()
            .map(|answer| results::answer_json(&findings, answer, scenario)))
    }

    /// Spells out what the designs answer, so that a checker need not know the defaults.
    fn with_question(&self, mut scenario: Scenario) -> Scenario {
        let settings = &mut scenario.settings;
        settings.k = Some(self.asked_k() as u32);
        settings.method = self.method();
        settings.workload = self.table().workload_key(self.objective().workload);
        scenario
    }

    /// Everything about one gas number, with whatever else the settings ask for.
    pub fn analysis_parts(&self) -> Vec<Part> {
        let settings = self.settings();
        let mut parts = vec![
            Part::Answer,
            Part::Assumptions,
            Part::Equilibria,
            Part::Audit,
            Part::Today,
            Part::Rules,
            Part::Baseline,
            Part::DesignTables,
            Part::ByK,
        ];
        if !settings.gas_limit.is_empty() || !settings.anchor.is_empty() {
            parts.push(Part::GasTable);
        }
        if self.table().resource(&settings.what_if).is_some() {
            parts.push(Part::WhatIf);
        }
        parts
    }

    pub fn analysis_json(&self, scenario: Scenario) -> Result<String, StudyError> {
        let wanted = self.analysis_parts();
        let findings = self.complete(&wanted)?;
        let has_designs = findings.parts.design.is_some() || findings.parts.own_split.is_some();
        let mut scenario = scenario;
        if has_designs {
            scenario = self.with_question(scenario);
            // The number of dimensions is now spelt out, and would otherwise select a design.
            if scenario.settings.view != View::GasTable {
                scenario.settings.name_rule(&findings.selection());
            }
        }
        Ok(results::analysis_json(&findings, scenario))
    }

    /// The user's split if it is asked for, or else the design that the search found.
    /// The findings hold both.
    pub fn asked_design(
        &self,
        with_user_split: bool,
    ) -> Result<(Arc<Findings>, Arc<Design>), StudyError> {
        let findings = self.complete(&[Part::DesignTables])?;
        let design = findings
            .parts
            .own_split
            .clone()
            .filter(|_| with_user_split)
            .or(findings.parts.design.clone());
        Ok((findings, design.ok_or(StudyError::Fault("design".into()))?))
    }

    pub fn design_json(&self, with_user_split: bool) -> Result<String, StudyError> {
        let (findings, design) = self.asked_design(with_user_split)?;
        let best = findings.parts.design.clone().filter(|_| with_user_split);
        Ok(results::design_json(&findings, &design, best, self.with_question(self.as_understood())))
    }

    /// The findings for `wanted`. Where [`Study::findings`] would leave a part out for a bad
    /// setting, this fails.
    pub fn complete(&self, wanted: &[Part]) -> Result<Arc<Findings>, StudyError> {
        let findings = self.findings(wanted)?;
        findings.choices.scale.clone()?;
        findings.baseline.clone().transpose()?;
        Ok(findings)
    }
}
