//! A table as it was given, and the user's choices of how to read it. This is a stored format.

use super::settings::is_default;
use super::{DecimalMark, Formula};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A draft: text as it was typed, from which a strict table is imported.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RawTable {
    pub text: Arc<str>,
    /// If two choices are about the same thing, the later one counts.
    pub choices: Vec<Choice>,
    /// Whether the import is done. From then on the strict table beside the draft is what counts,
    /// and the draft is never read for it again.
    pub is_finished: bool,
    /// The names of the files that hold a log in place of `text`. They come with each import, and
    /// are never stored.
    #[serde(skip_serializing_if = "is_default")]
    pub files: Vec<String>,
    /// Whether `text` is a strict table that was stored. Its rows then stay as they are, whatever
    /// the choices.
    #[serde(skip_serializing_if = "is_default")]
    pub is_stored: bool,
    /// The columns when the text was last read. They show what has been typed since a choice about
    /// a column was made.
    #[serde(skip_serializing_if = "is_default")]
    pub columns: Vec<TypedColumn>,
}

/// What the text itself says of a column.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TypedColumn {
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub role: Option<Role>,
    #[serde(skip_serializing_if = "is_default")]
    pub capacity: String,
}

/// Overrules one guess. Columns and rows go by name, so that a choice outlives an edit of the text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// Which of the text's tables to read, counting from 0.
    Table(usize),
    /// The number of the header's line, or 0 if there is no header.
    Header(u32),
    ResourcesAreRows(bool),
    Decimal(DecimalMark),
    Pairs(PairReading),
    /// A column's name, and its role.
    Role(String, Role),
    /// A column's name, and its unit.
    Unit(String, String),
    /// A column's name, and its capacity.
    Capacity(String, String),
    /// A capacity for each resource, in order.
    Capacities(Vec<String>),
    /// A row's name, and its role.
    Row(String, RowRole),
    /// Whether the last row holds the capacities, whatever its name.
    LastRowIsCapacities(bool),
    /// Whether a log keeps the rows that look like repeats.
    KeepRepeats(bool),
    /// Whether a known export gets the capacities that gasdim proposes for it.
    AcceptProposal(bool),
    /// These formulas, in place of those in the text.
    Formulas(Vec<Formula>),
    /// These formulas too. Each replaces one that has its name.
    MoreFormulas(Vec<Formula>),
    /// A title and notes, in place of those in a log's files.
    Description(String, String),
    /// The columns of a long table. `None` says that the table is not one.
    LongForm(Option<LongForm>),
    /// Which row of a long table counts, where a pair has several.
    Several(Pick),
    /// Whether each column that has neither a capacity nor a role is left out, as in a log.
    LeaveOthersOut(bool),
}

/// A long table has a row for each pair of an operation and a resource. These are its columns' names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LongForm {
    pub operation: String,
    pub resource: String,
    pub amount: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pick {
    #[default]
    Largest,
    /// Of two in the middle, the larger.
    Median,
    Smallest,
}

impl Pick {
    pub const ALL: [(Self, &str); 3] =
        [(Self::Largest, "largest"), (Self::Median, "median"), (Self::Smallest, "smallest")];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// What a column is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Names,
    Resource,
    NonCongesting,
    Frequency,
    MinFrequency,
    MaxFrequency,
    CurrentGas,
    CurrentFee,
    Ignored,
    /// The block of each transaction. In a log it takes the place of the names.
    Block,
    /// The type of each transaction in a log.
    Type,
}

/// What a row is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowRole {
    Operation,
    Capacity,
    /// The row is left out.
    Off,
}

/// How to read a cell such as `100 / 10`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PairReading {
    First,
    Second,
    Fraction,
}

/// Gives the counts of a traffic row to operations of other names, in equal parts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Match {
    pub name: String,
    pub operations: Vec<String>,
}

impl RawTable {
    /// A draft with no choices yet.
    pub fn of(text: impl Into<Arc<str>>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A draft with which to change the roles or the capacities of a stored table.
    pub fn of_stored(table: Arc<str>) -> Self {
        Self { is_stored: true, ..Self::of(table) }
    }

    /// A draft of the log in these files.
    pub fn of_files(names: Vec<String>) -> Self {
        Self { files: names, ..Self::default() }
    }

    /// Adds a choice in place of those that it overrules. The draft must then be imported again.
    pub fn choose(&mut self, new: Choice) {
        use Choice::{Capacity, Role, Row, Table, Unit};
        self.choices.retain(|old| match (old, &new) {
            // The other choices were about another table.
            (_, Table(_)) => false,
            (Role(a, _), Role(b, _)) | (Unit(a, _), Unit(b, _)) => a != b,
            (Capacity(a, _), Capacity(b, _)) | (Row(a, _), Row(b, _)) => a != b,
            _ => std::mem::discriminant(old) != std::mem::discriminant(&new),
        });
        self.choices.push(new);
        // A choice may give other columns, which were then not renamed.
        self.columns.clear();
        self.is_finished = false;
    }
}

impl Role {
    /// Each role with its name in a menu or a flag.
    pub const ALL: [(Self, &str); 11] = [
        (Self::Resource, "resource"),
        (Self::NonCongesting, "non-congesting"),
        (Self::Frequency, "frequency"),
        (Self::MinFrequency, "min frequency"),
        (Self::MaxFrequency, "max frequency"),
        (Self::CurrentGas, "current gas"),
        (Self::CurrentFee, "current fee"),
        (Self::Ignored, "ignored"),
        (Self::Names, "names"),
        (Self::Block, "block"),
        (Self::Type, "type"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(role, _)| *role == self).map_or("", |(_, name)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, spelling)| *spelling == name).map(|(role, _)| *role)
    }

    pub fn is_resource(self) -> bool {
        matches!(self, Self::Resource | Self::NonCongesting)
    }

    pub fn holds_numbers(self) -> bool {
        !matches!(self, Self::Names | Self::Ignored | Self::Block | Self::Type)
    }

    /// Whether any column of numbers in a long log's file can take this role.
    pub fn suits_a_sample(self) -> bool {
        self.is_resource() || matches!(self, Self::CurrentGas | Self::CurrentFee | Self::Ignored)
    }

    /// Whether it is a role of the first column.
    pub fn labels_rows(self) -> bool {
        matches!(self, Self::Names | Self::Block)
    }
}
