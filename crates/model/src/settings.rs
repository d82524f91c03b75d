//! The user's choices about what to work out and what to show.
//!
//! They are part of a scenario, so these names and their defaults are a stored format too.

use serde::{Deserialize, Serialize};

/// The user's choices, mostly as they were typed. Empty text means the default, and operations and
/// resources go by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    #[serde(skip_serializing_if = "is_default")]
    pub view: View,
    /// How to read `1,234` where the table does not show it. Only format 1 uses this.
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<DecimalMark>,
    /// The resource on the horizontal axis of the two-resource chart.
    #[serde(skip_serializing_if = "is_default")]
    pub across: String,
    /// The resource on its vertical axis.
    #[serde(skip_serializing_if = "is_default")]
    pub up: String,
    /// The mix on view, and the centre of `within`.
    #[serde(skip_serializing_if = "is_default")]
    pub mix: String,
    /// A range of shares: each within this many percent of the mix.
    #[serde(skip_serializing_if = "is_default")]
    pub within: String,
    /// The block limit that a gas table is scaled to.
    #[serde(skip_serializing_if = "is_default")]
    pub gas_limit: String,
    /// An operation that keeps the cost `anchor_cost`. It takes the place of `gas_limit`.
    #[serde(skip_serializing_if = "is_default")]
    pub anchor: String,
    #[serde(skip_serializing_if = "is_default")]
    pub anchor_cost: String,
    /// What the what-if chart varies: a constant, a resource's capacity, or the elasticity.
    #[serde(skip_serializing_if = "is_default")]
    pub what_if: String,
    /// What that chart draws: `fits` or `limits`.
    #[serde(skip_serializing_if = "is_default")]
    pub what_if_shows: String,
    /// The assumption that the map of the verdict varies beside that one.
    #[serde(skip_serializing_if = "is_default")]
    pub map_over: String,
    /// The number of dimensions of a design.
    #[serde(skip_serializing_if = "is_default")]
    pub k: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub method: Method,
    #[serde(skip_serializing_if = "is_default")]
    pub loss: Loss,
    /// What losses are judged on. The default is the table's traffic if it has any, and the worst
    /// case if not.
    #[serde(skip_serializing_if = "is_default")]
    pub workload: String,
    /// The user's own split. Resources that it leaves out form one more group.
    #[serde(skip_serializing_if = "is_default")]
    pub groups: Vec<Vec<String>>,
    /// The selected rule. Without it, that is the user's split if there is one, or else a design.
    #[serde(skip_serializing_if = "is_default")]
    pub rule: Option<StoredRule>,
    /// The seed of the search's random choices.
    #[serde(skip_serializing_if = "is_default")]
    pub seed: String,
    /// In a replay, how many transactions a builder may pass over and still go on.
    #[serde(skip_serializing_if = "is_default")]
    pub lookahead: String,
    #[serde(skip_serializing_if = "is_default")]
    pub rows: LogRows,
}

/// How a selection is stored, where the other settings do not give it. This is a stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredRule {
    Today,
    TodayWithNewLimits,
    Proposal(String),
    /// The design that `k`, `method`, `loss` and `workload` ask for, and not the user's own split.
    Design,
}

/// What the rows of a log are, where each of its blocks has only one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogRows {
    Transactions,
    /// Stored scenarios may hold any word here, and every word but `transactions` means this.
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
    WhatIfShows,
    MapOver,
    K,
    Method,
    Loss,
    Workload,
    /// The workload and the loss together: a workload's key, or [`Settings::GROUP_LOSS`].
    Objective,
    Seed,
    Lookahead,
    Rows,
}

impl Settings {
    pub const GROUP_LOSS: &str = "group";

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
            Field::WhatIfShows => &mut self.what_if_shows,
            Field::MapOver => &mut self.map_over,
            Field::Workload => &mut self.workload,
            Field::Seed => &mut self.seed,
            Field::Lookahead => &mut self.lookahead,
            Field::K | Field::Method | Field::Loss | Field::Objective | Field::Rows => return None,
        })
    }

    /// Sets a field from a control's text. Where the field is not stored as text, a value that
    /// cannot be read gives its default.
    pub fn set(&mut self, field: Field, value: String) {
        // A limit and an anchor both set the scale, so the later one wins.
        match field {
            Field::GasLimit => self.anchor.clear(),
            Field::Anchor => self.gas_limit.clear(),
            _ => {}
        }
        match field {
            Field::K => self.k = value.parse().ok(),
            Field::Method if value == "factorization" => self.method = Method::Factorization,
            Field::Method => self.method = Method::Partition,
            Field::Loss | Field::Objective if value == Self::GROUP_LOSS => self.loss = Loss::Group,
            Field::Loss => self.loss = Loss::Exact,
            Field::Objective => (self.loss, self.workload) = (Loss::Exact, value),
            Field::Rows if value == "transactions" => self.rows = LogRows::Transactions,
            Field::Rows => self.rows = LogRows::BlockTotals,
            _ => {
                if let Some(text) = self.text(field) {
                    *text = value;
                }
            }
        }
    }
}

/// Which view of the results the page shows.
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

/// The character between a number's integer part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The kind of design to search for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Each resource belongs to one dimension, which charges an operation its largest share among
    /// the dimension's resources. Such a design is also called a split.
    #[default]
    Partition,
    /// Dimensions may share a resource. This can lose less than any split.
    Factorization,
}

/// The blocks over which the loss of a group of resources is judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// The blocks that fit every resource. This is what the design really loses.
    #[default]
    Exact,
    /// The blocks that fit the group's resources, whatever they use of the others. It is defined
    /// only for splits, in the worst case.
    Group,
}

/// A stored format leaves out the fields that are at their defaults.
pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
