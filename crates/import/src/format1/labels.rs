use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::{capacity_rank, spells_any};

/// How far down the header may be, and how many rows show what a column holds.
pub const LOOK: usize = 60;

/// Headers of the column of names.
pub const CORNERS: [&str; 13] = [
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

pub fn is_corner(cell: &str) -> bool {
    spells_any(cell, &CORNERS)
}

/// If the row is labelled as the capacities: how surely (0 is surest), and the label's column.
pub fn capacity_label(sheet: &Sheet, row: &Row) -> Option<(u8, usize)> {
    let is_word = |(_, cell): &(usize, &str)| {
        cell.starts_with(char::is_alphabetic) && !cell.starts_with("unlimited")
    };
    let (column, label) = sheet.texts_of(row).enumerate().find(is_word)?;
    Some((capacity_rank(label)?, column))
}
