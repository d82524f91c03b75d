//! How a draft was read, for the user to check and change.

use gasdim_model::{Formula, LongForm, Pick, Role};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// A few words on each table in the text, and the one that was read.
    pub tables: Vec<String>,
    pub table: usize,
    /// The first rows with their lines, and the header's line, which is 0 if there is none.
    pub top_rows: Vec<(u32, String)>,
    pub header: u32,
    pub resources_are_rows: bool,
    pub columns: Vec<ColumnCheck>,
    /// Those of the text and of the choices.
    pub formulas: Vec<Formula>,
    /// The choices that name a row which the table does not have.
    pub unknown_rows: Vec<String>,
    /// Whether it is a log, which leaves out every column that has neither a capacity nor a role.
    pub is_log: bool,
    /// A sentence or two on the log, if it is an export that gasdim knows.
    pub export: Option<String>,
    /// If it is a long table. `columns` then has its resources, or nothing while it is unsettled.
    pub long_form: Option<LongFormCheck>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LongFormCheck {
    /// As it was chosen, or else the likeliest.
    pub form: LongForm,
    /// Whether the table was read that way, which it is not while the amount is in doubt.
    pub is_settled: bool,
    /// The names of the text's own columns.
    pub keys: Vec<String>,
    /// How the rows of one pair were told apart, if any pair has several.
    pub several: Option<Pick>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColumnCheck {
    /// Unique, and what a choice calls the column.
    pub name: String,
    pub sample: String,
    pub role: Role,
    pub unit: String,
    /// As it stands in the text or was chosen.
    pub capacity: String,
    pub capacity_in_text: String,
    pub role_in_text: Option<Role>,
    pub likelihood: Likelihood,
    pub proposal: Option<ProposedCapacity>,
}

/// How likely a column is to be a resource, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Likelihood {
    Likely,
    Possible,
    Never,
}

/// A capacity for a column of a known export.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProposedCapacity {
    pub capacity: String,
    /// Where it comes from.
    pub reason: String,
}

impl ColumnCheck {
    pub fn lacks_capacity(&self) -> bool {
        self.role == Role::Resource && self.capacity.is_empty()
    }
}
