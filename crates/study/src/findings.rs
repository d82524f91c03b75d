//! Gathers the results that a view or an export needs.

use super::Study;
use super::designs::{ChosenDesign, Detail};
use super::rows::Rows;
use gasdim_core::analysis::gas_limit;
use gasdim_model::{Method, Scenario, View};
use gasdim_results::{Baseline, Extent, Findings, Origin, Parts, StudyError};
use std::sync::Arc;

/// A result that is worked out only when it is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// It is there once the search for splits has reported.
    Answer,
    /// The answer's check of the assumptions, which takes many answers.
    Assumptions,
    /// With the map of the verdict.
    Sweep,
    /// The sweep of a worst case with assumptions, for the first screen, if that is quick.
    Picture,
    Equilibria,
    /// Of the current gas and the current fees.
    Audit,
    Today,
    /// The proposals. The answer has them too.
    Rules,
    Payers,
    GasTable,
    WhatIf,
    /// The user's split, and the design on view unless it is simply the answer's own split.
    Design,
    /// With the audit and the designs, if those are asked for too.
    Baseline,
    Designs,
    /// The same, with their whole-number costs.
    DesignTables,
    ByK,
}

impl Part {
    /// What the first screen shows.
    pub const ANSWER: [Self; 3] = [Self::Answer, Self::Design, Self::Assumptions];
    /// The same without what can come later.
    pub const QUICK_ANSWER: [Self; 2] = [Self::Answer, Self::Design];

    /// What the answer and these views show.
    pub fn with_answer(views: &[View]) -> Vec<Self> {
        [&Self::ANSWER[..], &Self::of(views)].concat()
    }

    /// What these views show.
    pub fn of(views: &[View]) -> Vec<Self> {
        views.iter().flat_map(Self::shown_by).copied().collect()
    }

    /// What the tab that holds this view shows.
    pub fn of_tab(view: View, has_baseline: bool) -> Vec<Self> {
        Self::of(match view {
            View::Dimensions | View::Audit | View::GasTable => {
                &[View::Dimensions, View::Audit, View::GasTable]
            }
            View::WhatIf | View::Compare if has_baseline => &[View::WhatIf, View::Compare],
            View::WhatIf | View::Compare => &[View::WhatIf],
            View::Proof | View::About => &[View::Proof],
            View::Equilibrium => &[View::Equilibrium],
            View::Traffic => &[View::Traffic],
        })
    }

    fn shown_by(view: &View) -> &'static [Self] {
        match view {
            View::Equilibrium => &[Self::Equilibria],
            View::GasTable => &[Self::GasTable],
            View::Dimensions => &[
                Self::Answer,
                Self::DesignTables,
                Self::ByK,
                Self::Today,
                Self::Rules,
                Self::Payers,
            ],
            View::Audit => &[Self::Audit, Self::Today],
            View::WhatIf => &[Self::Answer, Self::Design, Self::Sweep, Self::WhatIf],
            View::Compare => {
                &[Self::Baseline, Self::Audit, Self::Today, Self::Rules, Self::Designs]
            }
            View::Proof => &[Self::ByK],
            View::Traffic | View::About => &[],
        }
    }
}

impl Study {
    /// The findings with the analysis alone, which take no further work.
    fn bare_findings(&self) -> Findings {
        Findings {
            table: self.block_lp.table.clone(),
            provenance: self.provenance.clone(),
            settings: self.settings().clone(),
            choices: self.choices(),
            notices: self.notices(),
            analysis: self.analysis.clone(),
            parts: Parts::default(),
            origin: None,
            baseline: None,
            is_compared_with_opened: self.scenario.baseline.is_none(),
            extent: self.extent(),
            is_log: self.table().log.is_some() || self.extent().is_digest(),
            caveat_on_rows: self.rows.caveat(),
            non_congesting: self.non_congesting.clone(),
            answer_workload: self.answer_workload(),
            why_too_thin: self.why_too_thin(),
            varied: None,
            awaits_assumptions: self.awaits_assumptions(),
            replay: self.replay.clone(),
        }
    }

    /// Works out and checks the `wanted` parts. A part whose setting makes no sense is left out,
    /// and its entry in the choices says why.
    pub fn findings(&self, wanted: &[Part]) -> Result<Arc<Findings>, StudyError> {
        self.findings_beside(wanted, None)
    }

    /// The same, with the scenario as it was `opened` for a baseline if the study's has none.
    pub fn findings_beside(
        &self,
        wanted: &[Part],
        opened: Option<&Scenario>,
    ) -> Result<Arc<Findings>, StudyError> {
        if wanted.contains(&Part::Assumptions) && self.best_by_k.is_some() {
            self.check_assumptions()?;
        }
        let mut findings = self.bare_findings();
        let checker = &self.checker();
        let has = |part| wanted.contains(&part) && self.can_give(part);
        let parts = &mut findings.parts;
        if has(Part::Answer) {
            parts.answer = self.answer()?;
        }
        let varied = parts.answer.as_ref().map(|answer| self.varied_on_view(answer));
        if let Some(varied) = varied.as_ref().filter(|_| has(Part::Sweep)) {
            parts.sweep = self.sweep_on_view(varied);
            parts.verdict_map = self.verdict_map(varied).unwrap_or_default();
        }
        if has(Part::Picture) && self.has_quick_picture() {
            parts.sweep = varied.as_ref().and_then(|varied| self.sweep_on_view(varied));
        }
        if has(Part::Equilibria) {
            parts.equilibria = Some(self.equilibria(checker)?);
        }
        if has(Part::Audit) {
            parts.current_gas = self.audit(checker)?;
            parts.cheapest_fill = self.cheapest_fill(checker)?;
        }
        if has(Part::Today) {
            parts.today = self.today(checker)?;
        }
        if has(Part::Rules) {
            parts.rules = self.rules()?;
            checker.rules(&parts.rules)?;
        }
        if has(Part::Payers) {
            parts.payers = self.payers();
        }
        if has(Part::GasTable)
            && let Ok(scale) = &findings.choices.scale
        {
            parts.gas_table = Some(self.gas_table(scale, checker)?.into());
        }
        if has(Part::WhatIf) {
            parts.what_if = Some(self.what_if(varied.as_ref(), checker)?);
        }
        findings.varied = varied;
        let has_designs = has(Part::Designs) || has(Part::DesignTables);
        if has_designs || has(Part::Design) {
            let has_a_design = self.best_by_k.is_some()
                || self.scenario.design.is_some()
                || !self.settings().groups.is_empty();
            let detail = match &findings.choices.scale {
                // Finding a limit takes a pass over all the operations.
                _ if !has_a_design => Detail::Bare,
                Ok(scale) if has(Part::DesignTables) && !findings.extent.is_digest() => {
                    Detail::WholeCosts(gas_limit(&self.block_lp, scale))
                }
                // The answer's bars then need the design's loss on another workload.
                _ if has_designs || !self.search_serves_answer() => Detail::EveryWorkload,
                _ => Detail::Bare,
            };
            // A design has a cost for every row, which takes long on a log.
            let is_in_the_answer = self.scenario.design.is_none()
                && self.method() == Method::Partition
                && self.search_serves_answer();
            if (has_designs || !is_in_the_answer)
                && let Some(ChosenDesign { design, origin }) =
                    self.chosen_design(&detail, checker)?
            {
                parts.design = Some(design);
                findings.origin = Some(origin);
            }
            parts.own_split = self.user_split(&detail, checker)?;
        }
        if has(Part::ByK) {
            parts.by_k = self.by_k(checker)?;
        }
        // The opened scenario has only a sample of a long log, which would be no fair comparison.
        let opened = opened
            .filter(|opened| !findings.extent.is_digest() && !opened.reads_like(&self.scenario));
        if has(Part::Baseline)
            && let Some(baseline) = self.scenario.baseline.as_deref().or(opened)
        {
            let compared: Vec<Part> = [Part::Audit, Part::Today, Part::Rules, Part::Designs]
                .into_iter()
                .filter(|&part| has(part))
                .collect();
            let baseline = self.baseline(baseline).and_then(|study| study.findings(&compared));
            parts.baseline = baseline.as_ref().ok().map(|before| Baseline {
                alpha: before.analysis.alpha.clone(),
                certificate: before.analysis.certificate.clone(),
            });
            findings.baseline = Some(baseline);
        }
        Ok(findings.into())
    }

    /// A digest leaves out whatever it cannot give for all of its log's rows.
    fn can_give(&self, part: Part) -> bool {
        let Extent::DigestOf { is_coarse, .. } = self.extent() else { return true };
        match part {
            Part::Equilibria | Part::GasTable => false,
            Part::Design | Part::Designs | Part::DesignTables | Part::ByK => !is_coarse,
            Part::WhatIf => matches!(self.rows, Rows::Digest { .. }),
            _ => true,
        }
    }

    /// Where the design on view comes from.
    pub(super) fn origin(&self) -> Result<Option<Origin>, StudyError> {
        let chosen = self.chosen_design(&Detail::Bare, &self.checker())?;
        Ok(chosen.map(|chosen| chosen.origin))
    }

    /// The views that have something to say about this study, for a post or a terminal.
    pub fn views_with_input(&self) -> Vec<View> {
        let table = self.table();
        let views = [
            (View::Compare, self.scenario.baseline.is_some()),
            (View::Equilibrium, true),
            (View::Traffic, self.table().traffic().is_some()),
            (
                View::Dimensions,
                self.best_by_k.is_some()
                    || self.scenario.design.is_some()
                    || !table.proposals.is_empty(),
            ),
            (
                View::Audit,
                !table.current_gas.is_empty() || table.has_rules() || table.current_fee.is_some(),
            ),
            (View::GasTable, !self.extent().is_digest()),
            (View::WhatIf, !self.settings().what_if.is_empty()),
        ];
        views.into_iter().filter_map(|(view, has_input)| has_input.then_some(view)).collect()
    }
}
