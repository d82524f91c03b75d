//! Where a table comes from.

/// Nothing vouches for the data of any of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Provenance {
    #[default]
    Unknown,
    Shipped,
    /// It has a shipped example's title or source. Each change is a row, a column, and the old and new text.
    Edited(Vec<[String; 4]>),
}
