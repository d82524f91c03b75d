//! Why a study gives no result. The report crate has the wording of each reason.

use gasdim_model::Field;

/// Why there is no result. The cause is either the input, or a fault in gasdim.
#[derive(Clone, Debug, PartialEq)]
pub enum StudyError {
    /// The table cannot be read. These are the reader's messages, each with its place.
    Table(Vec<String>),
    /// The same for the baseline's table.
    Baseline(Vec<String>),
    Setting(BadSetting),
    /// gasdim could not reach a result, or its checker refused one. It holds a detail for a bug report.
    Fault(String),
}

/// A setting that does not fit the table.
#[derive(Clone, Debug, PartialEq)]
pub enum BadSetting {
    /// The field's text is not a number. The reader's message says why.
    NotANumber(Field, String),
    NotPositiveAndWhole(Field),
    Seed(String),
    UnknownAnchor(String),
    FreeAnchor(String),
    AnchorNeedsCost(String),
    /// This operation is larger than a block, so it cannot cost so little.
    AnchorTooCheap(String),
    /// The name that was given, and the resources that there are.
    UnknownResource(String, Vec<String>),
    /// The name that was given, and the workloads that there are.
    UnknownWorkload(String, Vec<String>),
    /// The name that was given, and all that a sweep can vary.
    NothingToVary(String, Vec<String>),
    /// Traffic can follow prices only from one mix or a log, and only at an elasticity from 0 to 1.
    NoDemand,
    /// The group loss is defined only for the worst case.
    GroupLossOnTraffic,
    /// A factorization was asked for together with the group loss, or with the user's groups.
    CannotFactorize,
    /// The number of dimensions is missing.
    NoK,
    Lookahead(String),
    NotALog,
    TooManyGroups {
        groups: usize,
        k: usize,
    },
}

impl From<BadSetting> for StudyError {
    fn from(setting: BadSetting) -> Self {
        Self::Setting(setting)
    }
}
