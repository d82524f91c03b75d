//! Where a table comes from.

use gasdim_model::Change;

/// Nothing vouches for the data of any of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Provenance {
    #[default]
    Unknown,
    Shipped,
    /// It has a shipped example's title or source.
    Edited(Vec<Change>),
}
