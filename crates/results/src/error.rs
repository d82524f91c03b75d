use gasdim_model::Field;

/// Why there is no result: either the input's doing, or gasdim's own.
#[derive(Clone, Debug, PartialEq)]
pub enum StudyError {
    /// The reader's messages, each with its place.
    Table(Vec<String>),
    Baseline(Vec<String>),
    Setting(BadSetting),
    /// gasdim could not reach a result, or its checker refused one. It holds a detail for a bug report.
    Fault(String),
}

/// A setting that does not fit the table.
#[derive(Clone, Debug, PartialEq)]
pub enum BadSetting {
    /// With the reader's message.
    NotANumber(Field, String),
    NotPositiveAndWhole(Field),
    Seed(String),
    UnknownAnchor(String),
    FreeAnchor(String),
    AnchorNeedsCost(String),
    AnchorTooCheap(String),
    /// The name, and those that there are.
    UnknownResource(String, Vec<String>),
    UnknownWorkload(String, Vec<String>),
    GroupLossOnTraffic,
    CannotFactorize,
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
