//! What a link, a scenario file and the browser's storage hold.
//!
//! These names and their defaults are a stored format. A new field needs a default that keeps the
//! meaning of older data. Unknown fields are refused: skipping one could change the answer.

use super::settings::is_default;
use super::{Match, RawTable, Settings, Table, View, WholeLog};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Every search for designs covers at least this many dimensions, whatever the settings ask for.
const MIN_SEARCHED_DIMENSIONS: u32 = 4;

/// The tables, the settings, and any design or baseline: all that is needed to get a result again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    /// This is 2 when `table` and `traffic` are strict. In format 1, which has no such field, they
    /// are as they were typed.
    #[serde(default = "first_format")]
    pub table_format: u32,
    /// The table as CSV, with its title and notes.
    pub table: Arc<str>,
    /// A second table, of counts, with a column for each period.
    #[serde(skip_serializing_if = "str::is_empty")]
    pub traffic: Arc<str>,
    /// Which operations the rows of `traffic` stand for, where their names differ.
    #[serde(skip_serializing_if = "is_default")]
    pub matches: Vec<Match>,
    /// The text that `table` is made from, if that text is not strict itself.
    #[serde(skip_serializing_if = "is_default")]
    pub draft: Option<RawTable>,
    /// The same for `traffic`.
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
    /// Another scenario to compare this one with.
    #[serde(skip_serializing_if = "is_default")]
    pub baseline: Option<Arc<Scenario>>,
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

impl Scenario {
    /// The format in which scenarios are written.
    pub const TABLE_FORMAT: u32 = 2;

    /// Makes a scenario from text in any form, which has yet to be imported.
    pub fn typed(text: &str) -> Self {
        Self { draft: Some(RawTable::of(text)), ..Self::fresh() }
    }

    /// The scenario as a link or a file holds it. Only an unfinished draft stays as it was typed.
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
            || self.baseline.as_ref().is_some_and(|baseline| baseline.is_outdated())
    }

    /// Makes a scenario from a strict table.
    pub fn of(table: &str) -> Self {
        Self { table: table.into(), ..Self::default() }
    }

    /// Whether nothing has been given yet.
    pub fn is_blank(&self) -> bool {
        self.table.is_empty()
            && self
                .draft
                .as_ref()
                .is_none_or(|draft| draft.text.trim().is_empty() && draft.files.is_empty())
    }

    /// A blank scenario, at the view that the page opens on. That is not the default view, which
    /// has to stay that of format 1.
    pub fn fresh() -> Self {
        let settings = Settings { view: View::Dimensions, ..Settings::default() };
        Self { settings, ..Self::default() }
    }

    /// Whether the rows of the strict table are transactions in blocks.
    pub fn is_log(&self) -> bool {
        let header = self.table.lines().find(|line| !line.starts_with('#') && !line.is_empty());
        header.is_some_and(|header| header.starts_with("block,"))
    }

    /// Whether its view changes as the search finds designs, or as its log is replayed.
    pub fn shows_the_search(&self) -> bool {
        let view = self.settings.view;
        !matches!(view, View::Equilibrium | View::Traffic)
            || (view == View::Traffic && self.is_log())
            // A long log's file changes every figure.
            || self.sample_of.is_some()
    }

    /// Whether both give the same validated table.
    pub fn reads_like(&self, other: &Self) -> bool {
        let ours = &self.settings;
        let theirs = &other.settings;
        // The mix matters only as the centre of a range.
        let same_range =
            ours.within == theirs.within && (ours.within.is_empty() || ours.mix == theirs.mix);
        same_range
            && self.table == other.table
            && self.traffic == other.traffic
            && self.matches == other.matches
            && self.table_format == other.table_format
            && self.has_unfinished_draft() == other.has_unfinished_draft()
            && self.sample_of == other.sample_of
    }

    /// Whether one search for designs serves both.
    pub fn searches_like(&self, other: &Self) -> bool {
        let ours = &self.settings;
        let theirs = &other.settings;
        let same_search = ours.loss == theirs.loss
            && ours.workload == theirs.workload
            && ours.seed == theirs.seed
            && searched_dimensions(ours) == searched_dimensions(theirs);
        let same_replay = ours.groups == theirs.groups
            && ours.lookahead == theirs.lookahead
            && ours.rows == theirs.rows;
        // The worker that holds a long log's file works out all that its views show.
        let same_views = ours.method == theirs.method;

        self.reads_like(other)
            && same_search
            && (same_replay || !self.is_log())
            && (same_views || self.sample_of.is_none())
    }
}

fn searched_dimensions(settings: &Settings) -> u32 {
    settings.k.unwrap_or(0).max(MIN_SEARCHED_DIMENSIONS)
}

/// A design with several fee dimensions, with a list for each. Weights are on any scale. No claim
/// about safety or loss is stored, since both are worked out from the plan.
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

impl Plan {
    /// The positions of each group's resources, if this is a split of some that the table has.
    pub fn split(&self, table: &Table) -> Option<Vec<Vec<usize>>> {
        let Self::Groups(groups) = self else { return None };
        let position = |&j: &u32| Some(j as usize).filter(|&j| j < table.resources.len());
        groups.iter().map(|group| group.iter().map(position).collect()).collect()
    }
}
