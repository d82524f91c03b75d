//! A table as it was given, and the user's choices of how to read it. This is a stored format.

use super::DecimalMark;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RawTable {
    pub text: Arc<str>,
    /// Of two about the same thing, the later counts.
    pub choices: Vec<Choice>,
    /// Once it is, the strict table beside it is what counts, and this is never read for it again.
    pub is_finished: bool,
}

/// Overrules one guess. Columns and rows go by name, so that a choice outlives an edit of the text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// Which of the text's tables, from 0.
    Table(usize),
    /// The header's line, or 0 for none.
    Header(u32),
    ResourcesAreRows(bool),
    Decimal(DecimalMark),
    Pairs(PairReading),
    Role(String, Role),
    Unit(String, String),
    Capacity(String, String),
    /// One for each resource, in order.
    Capacities(Vec<String>),
    Row(String, RowRole),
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
    /// In a log, in place of the names.
    Block,
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowRole {
    Operation,
    Capacity,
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
    pub fn of(text: impl Into<Arc<str>>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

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
        Self::ALL.iter().find(|(_, own)| *own == name).map(|(role, _)| *role)
    }

    pub fn is_resource(self) -> bool {
        matches!(self, Self::Resource | Self::NonCongesting)
    }

    pub fn holds_numbers(self) -> bool {
        !matches!(self, Self::Names | Self::Ignored | Self::Block | Self::Type)
    }

    /// Whether it is a role of the first column.
    pub fn labels_rows(self) -> bool {
        matches!(self, Self::Names | Self::Block)
    }
}
