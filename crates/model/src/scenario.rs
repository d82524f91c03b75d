//! What a link, a scenario file and the browser's storage hold.
//!
//! These names and their defaults are a stored format. A new field needs a default that keeps the
//! meaning of older data. Unknown fields are refused: skipping one could change the answer.

use super::{LogFile, Match, RawTable, WholeLog};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    /// 2 when `table` and `traffic` are strict. In format 1, which has no such field, they are as typed.
    #[serde(default = "first_format")]
    pub table_format: u32,
    /// With its title and notes.
    pub table: Arc<str>,
    /// A second table of counts, a column for each period.
    #[serde(skip_serializing_if = "str::is_empty")]
    pub traffic: Arc<str>,
    #[serde(skip_serializing_if = "is_default")]
    pub matches: Vec<Match>,
    /// What `table` is made from, where that is not strict itself.
    #[serde(skip_serializing_if = "is_default")]
    pub draft: Option<RawTable>,
    #[serde(skip_serializing_if = "is_default")]
    pub traffic_draft: Option<RawTable>,
    /// Present when `table` holds only some rows of a log.
    #[serde(skip_serializing_if = "is_default")]
    pub sample_of: Option<WholeLog>,
    #[serde(skip_serializing_if = "is_default")]
    pub settings: Settings,
    /// The design that the author saw. It is checked again wherever it is opened.
    #[serde(skip_serializing_if = "is_default")]
    pub design: Option<Plan>,
    #[serde(skip_serializing_if = "is_default")]
    pub baseline: Option<Arc<Scenario>>,
}

/// Choices, mostly as typed. Empty text means the default, and operations and resources go by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    #[serde(skip_serializing_if = "is_default")]
    pub view: View,
    /// Format 1 only: how to read `1,234` where the table does not show it.
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<DecimalMark>,
    /// The resources on the axes of the two-resource chart.
    #[serde(skip_serializing_if = "is_default")]
    pub across: String,
    #[serde(skip_serializing_if = "is_default")]
    pub up: String,
    /// The mix on view, and the centre of `within`.
    #[serde(skip_serializing_if = "is_default")]
    pub mix: String,
    /// A range of shares: each within this many percent of the mix.
    #[serde(skip_serializing_if = "is_default")]
    pub within: String,
    #[serde(skip_serializing_if = "is_default")]
    pub gas_limit: String,
    /// An operation that keeps the cost `anchor_cost`. It takes the place of `gas_limit`.
    #[serde(skip_serializing_if = "is_default")]
    pub anchor: String,
    #[serde(skip_serializing_if = "is_default")]
    pub anchor_cost: String,
    /// The resource whose capacity the what-if chart varies.
    #[serde(skip_serializing_if = "is_default")]
    pub what_if: String,
    #[serde(skip_serializing_if = "is_default")]
    pub k: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub method: Method,
    #[serde(skip_serializing_if = "is_default")]
    pub loss: Loss,
    /// The default is the table's traffic if it has any, and the worst case if not.
    #[serde(skip_serializing_if = "is_default")]
    pub workload: String,
    /// The user's own split. Resources that it leaves out form one more group.
    #[serde(skip_serializing_if = "is_default")]
    pub groups: Vec<Vec<String>>,
    #[serde(skip_serializing_if = "is_default")]
    pub seed: String,
    /// In a replay, how many transactions a builder may pass over and still go on.
    #[serde(skip_serializing_if = "is_default")]
    pub lookahead: String,
    #[serde(skip_serializing_if = "is_default")]
    pub rows: LogRows,
}

/// What the rows of a log are, where each of its blocks has only one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogRows {
    Transactions,
    /// The field was once free text, in which every other word meant this.
    #[default]
    #[serde(other)]
    BlockTotals,
}

/// A setting that a control on the page sets from text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Field {
    Across,
    Up,
    Mix,
    Within,
    GasLimit,
    Anchor,
    AnchorCost,
    WhatIf,
    K,
    Method,
    Loss,
    Workload,
    Seed,
    Lookahead,
    Rows,
}

impl Settings {
    /// The field's text, for those that are stored as text.
    pub fn text(&mut self, field: Field) -> Option<&mut String> {
        Some(match field {
            Field::Across => &mut self.across,
            Field::Up => &mut self.up,
            Field::Mix => &mut self.mix,
            Field::Within => &mut self.within,
            Field::GasLimit => &mut self.gas_limit,
            Field::Anchor => &mut self.anchor,
            Field::AnchorCost => &mut self.anchor_cost,
            Field::WhatIf => &mut self.what_if,
            Field::Workload => &mut self.workload,
            Field::Seed => &mut self.seed,
            Field::Lookahead => &mut self.lookahead,
            Field::K | Field::Method | Field::Loss | Field::Rows => return None,
        })
    }

    pub fn set(&mut self, field: Field, value: String) {
        // A limit and an anchor both set the scale, so the later one wins.
        match field {
            Field::GasLimit => self.anchor.clear(),
            Field::Anchor => self.gas_limit.clear(),
            _ => {}
        }
        match field {
            Field::K => self.k = value.parse().ok(),
            Field::Method => {
                self.method =
                    if value == "factorization" { Method::Factorization } else { Method::Partition }
            }
            Field::Loss => self.loss = if value == "group" { Loss::Group } else { Loss::Exact },
            Field::Rows if value == "transactions" => self.rows = LogRows::Transactions,
            Field::Rows => self.rows = LogRows::BlockTotals,
            _ => self.text(field).into_iter().for_each(|text| text.clone_from(&value)),
        }
    }
}

fn first_format() -> u32 {
    1
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            table_format: Self::TABLE_FORMAT,
            table: Arc::default(),
            traffic: Arc::default(),
            matches: Vec::new(),
            draft: None,
            traffic_draft: None,
            sample_of: None,
            settings: Settings::default(),
            design: None,
            baseline: None,
        }
    }
}

impl LogFile {
    /// Its sample, which has yet to be imported, marked as a sample unless it has every row.
    pub fn scenario(&self) -> Scenario {
        let sample_of = (!self.is_short).then(|| self.whole.clone());
        Scenario { sample_of, ..Scenario::typed(&self.sample.text()) }
    }
}

impl Scenario {
    pub const TABLE_FORMAT: u32 = 2;

    /// From text in any form, which has yet to be imported.
    pub fn typed(text: &str) -> Self {
        Self { draft: Some(RawTable::of(text)), ..Self::fresh() }
    }

    /// As a link or a file holds it: only an unfinished draft stays as it was typed.
    pub fn without_finished_drafts(mut self) -> Self {
        for draft in [&mut self.draft, &mut self.traffic_draft] {
            draft.take_if(|draft| draft.is_finished);
        }
        self
    }

    pub fn has_unfinished_draft(&self) -> bool {
        self.draft.iter().chain(&self.traffic_draft).any(|draft| !draft.is_finished)
    }

    /// Whether it, or its baseline, is of an earlier format.
    pub fn is_outdated(&self) -> bool {
        self.table_format < Self::TABLE_FORMAT
            || self.baseline.as_ref().is_some_and(|own| own.is_outdated())
    }

    /// From a strict table.
    pub fn of(table: &str) -> Self {
        Self { table: table.into(), ..Self::default() }
    }

    /// Whether nothing has been given yet.
    pub fn is_blank(&self) -> bool {
        self.table.is_empty() && self.draft.as_ref().is_none_or(|own| own.text.trim().is_empty())
    }

    /// A blank one, at the view that the page opens on. The stored default is that of format 1.
    pub fn fresh() -> Self {
        let settings = Settings { view: View::Dimensions, ..Settings::default() };
        Self { settings, ..Self::default() }
    }

    pub fn is_log(&self) -> bool {
        self.table
            .lines()
            .find(|line| !line.starts_with('#') && !line.is_empty())
            .is_some_and(|line| line.starts_with("block,"))
    }

    /// Whether its view changes as the search finds designs, or as its log is replayed.
    pub fn shows_the_search(&self) -> bool {
        let view = self.settings.view;
        matches!(view, View::Dimensions | View::Compare | View::Proof | View::WhatIf)
            || (view == View::Traffic && self.is_log())
            // A long log's file changes every figure.
            || self.sample_of.is_some()
    }

    /// Whether both give the same validated table.
    pub fn reads_like(&self, other: &Self) -> bool {
        let (a, b) = (&self.settings, &other.settings);
        (&self.table, &self.traffic, &self.matches, &a.within)
            == (&other.table, &other.traffic, &other.matches, &b.within)
            && (self.table_format, self.has_unfinished_draft())
                == (other.table_format, other.has_unfinished_draft())
            && self.sample_of == other.sample_of
            && (a.within.is_empty() || a.mix == b.mix)
    }

    /// Whether one search for designs serves both. Every search covers four dimensions.
    pub fn searches_like(&self, other: &Self) -> bool {
        let key =
            |s: &Settings| (s.loss, s.workload.clone(), s.seed.clone(), s.k.unwrap_or(0).max(4));
        let replay_key = |s: &Settings| (s.groups.clone(), s.lookahead.clone(), s.rows);
        // The worker that holds a long log's file works out all that its views show.
        let long_log_key = |s: &Settings| (s.what_if.clone(), s.method);
        self.reads_like(other)
            && (self.sample_of.is_none()
                || long_log_key(&self.settings) == long_log_key(&other.settings))
            && key(&self.settings) == key(&other.settings)
            && (!self.is_log() || replay_key(&self.settings) == replay_key(&other.settings))
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    #[default]
    Equilibrium,
    GasTable,
    Traffic,
    Dimensions,
    Audit,
    WhatIf,
    Compare,
    Proof,
    About,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The kind of design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Each resource belongs to one dimension.
    #[default]
    Partition,
    /// Dimensions may share a resource.
    Factorization,
}

/// The blocks over which a group of resources is judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// Over blocks that fit every resource.
    #[default]
    Exact,
    /// Over blocks that fit only a group's own resources.
    Group,
}

/// A design with several fee dimensions, a list for each. Weights are on any scale, and no claim
/// about safety or loss is stored: both are worked out from the plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Plan {
    /// The positions of each group's resources.
    Groups(Vec<Vec<u32>>),
    /// A weight for each resource.
    #[serde(rename = "blends")]
    Weights(Vec<Vec<u32>>),
    /// For each operation, a multiple of its one-dimensional gas cost.
    Costs(Vec<Vec<u32>>),
}
