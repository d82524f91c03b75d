//! Formulas as their authors typed them, and the rules that they give. This is a stored format.

use super::{Amount, GasColumn, Metered, Num};
use serde::{Deserialize, Serialize};

/// A computed column, as in `state = 64 * slots <= 40k`, or a rule, as in `EIP-1: gas <= 36M`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Formula {
    pub kind: FormulaKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FormulaKind {
    /// A column that is a resource if it has a capacity, and otherwise only serves later formulas.
    Define,
    /// A resource that has a limit of its own today.
    Enforced,
    CurrentGas,
    CurrentFee,
    Rule,
}

impl FormulaKind {
    /// Each kind with the word that opens its line in a table.
    pub const ALL: [(Self, &str); 5] = [
        (Self::Define, "define"),
        (Self::Enforced, "enforced"),
        (Self::CurrentGas, "current gas"),
        (Self::CurrentFee, "current fee"),
        (Self::Rule, "rule"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(kind, _)| *kind == self).map_or("", |(_, name)| name)
    }
}

/// A named rule other than today's. Each dimension is named by its formula, and has a limit.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub name: String,
    pub description: String,
    pub dimensions: Vec<GasColumn>,
}

/// A definition that is the same number for every row. One with a range is an *assumption*.
#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub name: String,
    pub description: String,
    pub value: Num,
    pub range: Option<[Num; 2]>,
    /// Its author's value, if a reader has moved it from there.
    pub earlier: Option<Num>,
    pub unit: WrittenUnit,
}

/// The unit or the suffix that a number was written with, as in `120 GiB` or `75M`.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenUnit {
    /// All that follows the digits.
    pub suffix: String,
    /// The value of 1 with that suffix.
    pub size: Num,
}

impl Default for WrittenUnit {
    fn default() -> Self {
        Self { suffix: String::new(), size: Num::ONE }
    }
}

/// What a table needs, beside its values, to be written with its formulas again.
#[derive(Clone, Debug, Default)]
pub struct TableFormulas {
    pub lines: Vec<Formula>,
    pub constants: Vec<Constant>,
    /// The columns that the formulas read, by name.
    pub inputs: Vec<(String, Vec<Amount>)>,
    /// The names of the columns that they give.
    pub computed: Vec<String>,
    /// The limits of the rule named `today`, in the order written. If there is one, it stands in
    /// place of the `current gas` and the enforced limits.
    pub todays_rule: Vec<Metered>,
    /// The capacities of other columns that were typed as formulas, by the columns' names.
    pub capacities: Vec<(String, String)>,
    pub sources: Sources,
}

/// Where a column's numbers come from.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    /// The grid's column at this position.
    Typed(usize),
    /// The step of the formulas at this position.
    Computed(usize),
}

/// The source of each column of a table. A long log's rows get their roles from these.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub resources: Vec<Source>,
    pub current_gas: Vec<Source>,
    pub current_fee: Option<Source>,
    /// The dimensions of every proposal, one after another.
    pub proposals: Vec<Source>,
}

impl TableFormulas {
    pub fn has_todays_rule(&self) -> bool {
        !self.todays_rule.is_empty()
    }

    pub fn constant(&self, name: &str) -> Option<&Constant> {
        self.constants.iter().find(|constant| constant.name == name)
    }

    /// The constants that have a range, each with it.
    pub fn assumptions(&self) -> Vec<(&Constant, &[Num; 2])> {
        self.constants
            .iter()
            .filter_map(|constant| Some((constant, constant.range.as_ref()?)))
            .collect()
    }
}
