//! The address of a row in a grid.

use serde::{Deserialize, Serialize};

/// A row of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Line {
    Header,
    Capacity,
    /// Any other row, counted from 0. It may be switched off, or be the `enforced` row.
    Operation(usize),
}

impl Line {
    /// Whether this cell is one of the two labels that make a grid's text readable.
    pub fn is_fixed(self, column: usize) -> bool {
        column == 0 && !matches!(self, Self::Operation(_))
    }
}
