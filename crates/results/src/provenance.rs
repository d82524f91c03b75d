//! Where a table comes from.

use gasdim_model::Change;

/// How a table relates to the examples that ship with gasdim. In no case does this vouch for its
/// data.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Provenance {
    #[default]
    Unknown,
    /// It is one of the examples.
    Shipped,
    /// It has an example's title or source, but differs from that example in these ways.
    Edited(Vec<Change>),
}
