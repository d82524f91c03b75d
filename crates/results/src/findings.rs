//! Everything that a report is written from.

use super::{Analysis, Audit, BadSetting, Baseline, Best, Certificate, Count, Design, Equilibria};
use super::{Answer, GainCurve, Thin};
use super::{CheapestFill, GasTable, Provenance, Replay, StudyError, Today, WhatIf, WorstMix};
use gasdim_model::{
    Block, GasScale, Method, Num, Objective, Plan, Settings, Table, WholeLog, Workload, ranked,
};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

/// A table with results that have all passed the checker.
pub struct Findings {
    pub table: Arc<Table>,
    pub provenance: Provenance,
    pub settings: Settings,
    pub choices: AppliedSettings,
    pub notices: Vec<String>,
    pub analysis: Arc<Analysis>,
    pub parts: Parts,
    /// How to rebuild `parts.design`, and where it came from.
    pub plan: Option<(Plan, Origin)>,
    pub baseline: Option<Result<Arc<Findings>, StudyError>>,
    pub extent: Extent,
    /// Whether the input is a log, which `table` does not show when it is a digest.
    pub is_log: bool,
    /// The input's non-congesting resources, which a digest leaves out.
    pub non_congesting: Vec<String>,
    /// What the answer is judged on, and why it will have no verdict, if that is so.
    pub answer_workload: Workload,
    pub why_too_thin: Option<Thin>,
    /// It has no certificates: it is sums and comparisons of whole numbers.
    pub replay: Option<Arc<Replay>>,
}

/// How much of the input the table holds, and so what its figures are of.
#[derive(Clone, PartialEq)]
pub enum Extent {
    Whole,
    /// Some rows of this log. The figures are theirs alone.
    SampleOf(WholeLog),
    /// Sums of this log's rows, and the rows that its worst cases rest on. The figures are the
    /// whole log's. Coarse sums give no design but the answer's own.
    DigestOf {
        log: WholeLog,
        is_coarse: bool,
    },
}

/// Results beyond the analysis. One is absent when it has no input, or was not asked for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Parts {
    /// It needs the search for splits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<Arc<Answer>>,
    #[serde(skip)]
    pub gain_curve: Option<Arc<GainCurve>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equilibria: Option<Arc<Equilibria>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current_gas: Option<Arc<Audit>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub today: Option<Arc<Today>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cheapest_fill: Option<Vec<CheapestFill>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gas_table: Option<Arc<GasTable>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub what_if: Option<WhatIf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub design: Option<Arc<Design>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_split: Option<Arc<Design>>,
    /// For 1, 2, … dimensions, as far as the search got. It ends early once nothing is lost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by_k: Vec<Best>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Search,
    /// From the search, because the scenario's own design does not fit or is not safe.
    SearchAfterRefusal,
    Scenario,
    /// From the scenario, although the search has reached this lower loss.
    ScenarioButBeaten(Num),
}

/// The settings as they take effect on this table.
#[derive(Clone)]
pub struct AppliedSettings {
    pub mix: usize,
    /// How far each share may stray from that mix, as a fraction of itself.
    pub spread: Result<Option<Num>, BadSetting>,
    pub scale: Result<GasScale, BadSetting>,
    pub objective: Objective,
    pub method: Method,
    pub k: usize,
    pub seed: Result<u64, BadSetting>,
}

impl Analysis {
    /// `workload` is one of the table's.
    #[doc(hidden)]
    pub fn alpha_on(&self, workload: Workload) -> &Num {
        match (workload, self.worst_mix(workload)) {
            (Workload::Mix(m), _) => &self.mixes[m].alpha.0,
            (_, Some(worst)) => &worst.alpha.0,
            _ => &self.alpha.0,
        }
    }

    #[doc(hidden)]
    pub fn worst_mix(&self, workload: Workload) -> Option<&WorstMix> {
        match workload {
            Workload::Blend => self.any_blend_of_mixes.as_ref(),
            Workload::Range => self.frequency_range.as_ref(),
            _ => None,
        }
    }

    /// The resources, from the one that counts most in the worst case.
    #[doc(hidden)]
    pub fn resources_by_weight(&self) -> Vec<usize> {
        let resources = &self.resources;
        ranked(resources.len(), &|a, b| resources[b].strategy.cmp(&resources[a].strategy))
    }
}

impl Findings {
    /// The log of which the figures cover only a sample.
    pub fn sample_of(&self) -> Option<&WholeLog> {
        if let Extent::SampleOf(log) = &self.extent { Some(log) } else { None }
    }

    /// The log for which the table's rows stand.
    pub fn digest_of(&self) -> Option<&WholeLog> {
        if let Extent::DigestOf { log, .. } = &self.extent { Some(log) } else { None }
    }

    pub fn alpha(&self) -> &Num {
        &self.analysis.alpha.0
    }

    pub fn gas(&self, i: usize) -> &Num {
        &self.analysis.operations[i].gas.0
    }

    /// The game's payoff: the share of resource `j` that a block's gas buys when spent on `i`.
    pub fn payoff(&self, i: usize, j: usize) -> Num {
        if self.gas(i).is_zero() { Num::ZERO } else { self.table.share(i, j) / self.gas(i) }
    }

    /// A block that a result names, by the operations' positions.
    pub fn block(&self, counts: &[Count]) -> Block {
        let index: HashMap<&String, usize> = self.table.operations.iter().zip(0..).collect();
        let placed = |count: &Count| Some((*index.get(&count.operation)?, count.count.0.clone()));
        Block::new(counts.iter().filter_map(placed).collect())
    }

    /// A certificate's block, with any mixes in it spelled out.
    pub fn block_of(&self, certificate: &Certificate) -> Block {
        if certificate.mixes.is_empty() {
            return self.block(&certificate.block);
        }
        let mixes = &self.table.mixes;
        let times = certificate.mixes.iter().filter_map(|entry| {
            Some((mixes.iter().position(|mix| mix.name == entry.mix)?, entry.count.0.clone()))
        });
        let blocks: Vec<&Block> = mixes.iter().map(|mix| &mix.counts).collect();
        Block::blend(&blocks, &Block::new(times.collect()))
    }

    /// What the search has found for the chosen number of dimensions, if it got that far.
    pub fn best(&self) -> Option<&Best> {
        let by_k = &self.parts.by_k;
        by_k.get(self.choices.k - 1).or(by_k.last().filter(|last| last.split.alpha.0.is_one()))
    }
}
