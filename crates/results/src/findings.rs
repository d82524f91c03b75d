//! Everything that a report is written from.

use super::{Analysis, Audit, BadSetting, Baseline, Best, Certificate, Count, Design, Equilibria};
use super::{Answer, Payer, RuleAudit, Thin};
use super::{CheapestFill, GasTable, Provenance, Replay, StudyError, Today, WhatIf};
use super::{Sweep, Varied, VerdictMap};
use gasdim_model::words::count_of;
use gasdim_model::{Block, GasScale, Method, Num, Objective, Settings, Table, WholeLog, Workload};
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
    /// Where `parts.design` came from.
    pub origin: Option<Origin>,
    pub baseline: Option<Result<Arc<Findings>, StudyError>>,
    /// Whether the baseline is the table as it was opened, and not one that the scenario holds.
    pub is_compared_with_opened: bool,
    pub extent: Extent,
    /// Whether the input is a log, which `table` does not show when it is a digest.
    pub is_log: bool,
    /// That a log is judged as a table with one mix, and why, if it has to be.
    pub caveat_on_rows: Option<String>,
    /// The input's non-congesting resources, which a digest leaves out.
    pub non_congesting: Vec<String>,
    /// What the answer is judged on.
    pub answer_workload: Workload,
    /// Why the answer will have no verdict, if that is so.
    pub why_too_thin: Option<Thin>,
    /// What the what-if chart varies, once there is an answer.
    pub varied: Option<Varied>,
    /// Whether the check of the assumptions is still to come.
    pub awaits_assumptions: bool,
    /// A replay has no certificates, since it is only sums and comparisons of integers.
    pub replay: Option<Arc<Replay>>,
}

/// How much of the input the table holds, and so what its figures are of.
#[derive(Clone, PartialEq)]
pub enum Extent {
    /// The table holds the entire input.
    Whole,
    /// Some rows of this log. The figures are theirs alone.
    SampleOf(WholeLog),
    /// Sums of this log's rows, and the rows that its worst cases rest on. The figures are the
    /// whole log's. Coarse sums give no design but the answer's own.
    DigestOf { log: WholeLog, is_coarse: bool },
}

impl Extent {
    /// The log of which the figures cover only a sample.
    pub fn sample_of(&self) -> Option<&WholeLog> {
        if let Self::SampleOf(log) = self { Some(log) } else { None }
    }

    pub fn is_digest(&self) -> bool {
        matches!(self, Self::DigestOf { .. })
    }

    /// Whether a digest's sums hide some of what single transactions would pay under a split.
    pub fn is_coarse(&self) -> bool {
        matches!(self, Self::DigestOf { is_coarse: true, .. })
    }

    /// What a result's rows are, where they are not the whole input.
    pub fn notice(&self) -> Option<String> {
        match self {
            Self::Whole => None,
            Self::SampleOf(log) => Some(format!(
                "These figures are of a sample of a log of {}. The whole log may lose more, and a \
                 row outside the sample may overrun a capacity.",
                count_of(log.transactions, "transaction")
            )),
            Self::DigestOf { log, .. } => Some(format!(
                "These figures are of all {}. The rows listed stand for them: sums of like \
                 transactions, and the single ones that the worst cases rest on.",
                count_of(log.transactions, "transaction")
            )),
        }
    }
}

/// Results beyond the analysis. One is absent when it has no input, or was not asked for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Parts {
    /// The answer needs the search for splits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<Arc<Answer>>,
    #[serde(skip)]
    pub sweep: Option<Result<Sweep, StudyError>>,
    #[serde(skip)]
    pub verdict_map: Option<VerdictMap>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equilibria: Option<Arc<Equilibria>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current_gas: Option<Arc<Audit>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub today: Option<Arc<Today>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<RuleAudit>,
    /// For each proposal, unless the table does not say what today's rules are. Like a replay, this
    /// is only sums and comparisons, and has no certificate.
    #[serde(skip)]
    pub payers: Arc<Vec<Vec<Payer>>>,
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
    /// The split that the user gave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_split: Option<Arc<Design>>,
    /// The best designs for 1, 2, … dimensions, as far as the search got. The list ends early once
    /// nothing is lost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by_k: Vec<Best>,
}

/// Where the design on show came from.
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
    /// The position of the mix on view.
    pub mix: usize,
    /// How far each share may stray from that mix, as a fraction of itself.
    pub spread: Result<Option<Num>, BadSetting>,
    pub scale: Result<GasScale, BadSetting>,
    pub objective: Objective,
    pub method: Method,
    pub k: usize,
    pub seed: Result<u64, BadSetting>,
}

impl Findings {
    /// The log of which the figures cover only a sample.
    pub fn sample_of(&self) -> Option<&WholeLog> {
        self.extent.sample_of()
    }

    pub fn alpha(&self) -> &Num {
        &self.analysis.alpha.0
    }

    /// The cheapest safe cost of operation `i`, for a block limit of 1.
    pub fn gas(&self, i: usize) -> &Num {
        &self.analysis.operations[i].gas.0
    }

    /// The game's payoff: the share of resource `j` that a block's gas buys when spent on `i`.
    pub fn payoff(&self, i: usize, j: usize) -> Num {
        if self.gas(i).is_zero() { Num::ZERO } else { self.table.share(i, j) / self.gas(i) }
    }

    /// Turns a block that a result gives by names into one that goes by positions.
    pub fn block(&self, counts: &[Count]) -> Block {
        let positions: HashMap<&String, usize> = self.table.operations.iter().zip(0..).collect();
        let mut counts_by_position = Vec::new();
        for entry in counts {
            if let Some(&i) = positions.get(&entry.operation) {
                counts_by_position.push((i, entry.count.0.clone()));
            }
        }
        Block::new(counts_by_position)
    }

    /// A certificate's block, with any mixes in it spelled out.
    pub fn block_of(&self, certificate: &Certificate) -> Block {
        if certificate.mixes.is_empty() {
            return self.block(&certificate.block);
        }
        let mixes = &self.table.mixes;
        let mut times = Vec::new();
        for entry in &certificate.mixes {
            if let Some(m) = mixes.iter().position(|mix| mix.name == entry.mix) {
                times.push((m, entry.count.0.clone()));
            }
        }
        let blocks: Vec<&Block> = mixes.iter().map(|mix| &mix.counts).collect();
        Block::blend(&blocks, &Block::new(times))
    }

    /// What the search has found for the chosen number of dimensions, if it got that far.
    pub fn best(&self) -> Option<&Best> {
        let by_k = &self.parts.by_k;
        // The search stops at a split that loses nothing, and that one serves every larger k.
        let lossless = by_k.last().filter(|last| last.split.alpha.0.is_one());
        by_k.get(self.choices.k - 1).or(lossless)
    }
}
