//! The two labels that show how a sheet is arranged: its corner, and that of its capacities.

use super::keywords::{CapacityWord, capacity_word, spells_any};
use super::sheet::{OldRow, OldSheet};

/// How far down the header may be, and how many rows show what a column holds.
const TOP_ROWS: usize = 60;

/// Headers of the column of names.
const CORNERS: [&str; 13] = [
    "operation",
    "operations",
    "op",
    "ops",
    "name",
    "opcode",
    "instruction",
    "transaction",
    "tx",
    "call",
    "extrinsic",
    "resource",
    "resources",
];

/// Returns the first rows, from which the arrangement of all is guessed.
pub(crate) fn top(rows: &[OldRow]) -> &[OldRow] {
    &rows[..rows.len().min(TOP_ROWS)]
}

pub(crate) fn is_corner(cell: &str) -> bool {
    spells_any(cell, &CORNERS)
}

pub(crate) struct CapacityLabel {
    pub word: CapacityWord,
    pub column: usize,
}

/// Returns the row's first word, if that labels it as the capacities.
pub(crate) fn capacity_label(sheet: &OldSheet, row: &OldRow) -> Option<CapacityLabel> {
    let is_word =
        |cell: &str| cell.starts_with(char::is_alphabetic) && !cell.starts_with("unlimited");
    let column = sheet.cells(row).position(is_word)?;
    Some(CapacityLabel { word: capacity_word(sheet.cell(row, column))?, column })
}
