//! A study as a link's scenario or a JSON result, and the check of such a result.

use super::{Part, Study, read};
use crate::model::{Scenario, Settings};
use crate::results::{self, Body, Design, Error, Findings, ResultFile};
use crate::table::table_csv;
use crate::verify::{self, Refuted};
use std::sync::Arc;

impl Study {
    /// The scenario with the design on view, for a link or a file.
    pub fn to_share(&self) -> Scenario {
        let design = self.scenario.design.clone().or_else(|| Some(self.best_found()?.plan.clone()));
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

    /// Spells out what the designs answer, so that a checker need not know the defaults.
    fn with_question(&self, mut scenario: Scenario) -> Scenario {
        let settings = &mut scenario.settings;
        (settings.k, settings.method) = (Some(self.asked_k() as u32), self.method());
        settings.workload = self.table().workload_key(self.objective().workload);
        scenario
    }

    /// Everything about one gas number, with whatever else the settings ask for.
    pub fn analysis_json(&self, scenario: Scenario) -> Result<String, Error> {
        let settings = self.settings();
        let has_scale = !(settings.gas_limit.is_empty() && settings.anchor.is_empty());
        let mut wanted = vec![
            Part::Equilibria,
            Part::Audit,
            Part::Today,
            Part::Baseline,
            Part::DesignTables,
            Part::ByK,
        ];
        wanted.extend(has_scale.then_some(Part::GasTable));
        wanted.extend((!settings.what_if.is_empty()).then_some(Part::WhatIf));
        let found = self.complete(&wanted)?;
        let has_designs = found.parts.design.is_some() || found.parts.own_split.is_some();
        Ok(results::analysis_json(
            &found,
            if has_designs { self.with_question(scenario) } else { scenario },
        ))
    }

    /// The design that [`Study::find_design`] found, or the user's own with that one beside it.
    pub fn asked_design(&self, with_own: bool) -> Result<(Arc<Findings>, Arc<Design>), Error> {
        let found = self.complete(&[Part::DesignTables])?;
        let design =
            found.parts.own_split.clone().filter(|_| with_own).or(found.parts.design.clone());
        Ok((found, design.ok_or(Error::Fault("design".into()))?))
    }

    pub fn design_json(&self, with_own: bool) -> Result<String, Error> {
        let (found, design) = self.asked_design(with_own)?;
        let best = found.parts.design.clone().filter(|_| with_own);
        Ok(results::design_json(&found, &design, best, self.with_question(self.as_understood())))
    }

    /// Findings with no part left out for a bad setting.
    pub fn complete(&self, wanted: &[Part]) -> Result<Arc<Findings>, Error> {
        let found = self.findings(wanted)?;
        found.choices.scale.clone()?;
        found.baseline.clone().transpose()?;
        Ok(found)
    }
}

pub enum Checked {
    /// With the number of bounds that the result itself calls found, not checked.
    Holds {
        unchecked: usize,
    },
    Refuted(Refuted),
}

/// Fails when its table cannot be read. Its scenario must be of the current format.
pub fn verify_file(ResultFile { body, scenario }: &ResultFile) -> Result<Checked, Error> {
    let (report, table) = read(scenario);
    let table = table.ok_or_else(|| Error::Table(report.errors()))?;
    let baseline = scenario.baseline.as_ref().and_then(|baseline| read(baseline).1);
    if let Err(refuted) = verify::result(body, &table, baseline.as_ref(), &scenario.settings) {
        return Ok(Checked::Refuted(refuted));
    }
    let designs: Vec<&Design> = match body {
        Body::Design(design, best) => [&**design].into_iter().chain(best.as_deref()).collect(),
        Body::Analysis(_, parts) => {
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
    Ok(Checked::Holds {
        unchecked: designs.iter().filter(|design| design.unchecked_bound.is_some()).count(),
    })
}
