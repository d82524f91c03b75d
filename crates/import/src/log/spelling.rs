//! How exports spell their cells: nulls, hexadecimal, the numbers of blocks, and hashes.

use super::row::Cell;
use crate::value::hex_digits;
use gasdim_model::DecimalMark;
use gasdim_table::keywords::{capacity_rank, is_enforced, is_summary, is_total};
use gasdim_table::number::lex;
use std::hash::{DefaultHasher, Hasher};

/// What databases, data frames and programming languages write for a missing value.
const NULLS: [&str; 12] = [
    "\\N",
    "null",
    "none",
    "nan",
    "na",
    "n/a",
    "<na>",
    "nil",
    "<nil>",
    "undefined",
    "ᴺᵁᴸᴸ",
    "(null)",
];
/// Words that stand where a transaction has no block yet.
const NO_BLOCK: [&str; 7] = ["pending", "unconfirmed", "mempool", "unknown", "latest", "-1", "-"];
/// Programs write the largest number of a type for the same.
const NO_BLOCK_NUMBERS: [u64; 4] = [i32::MAX as u64, u32::MAX as u64, i64::MAX as u64, u64::MAX];

pub(crate) fn is_null(text: &str) -> bool {
    NULLS.iter().any(|null| text.eq_ignore_ascii_case(null))
}

/// What a cell in the column of blocks says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockCell {
    Number(u64),
    /// A number such as `3.12E+08`, whose last digits are not written and may have been lost.
    Shortened(u64),
    Placeholder,
    Blank,
    /// Any other text.
    Name,
}

impl BlockCell {
    pub(crate) fn of(cell: Cell) -> Self {
        let read = match cell {
            Cell::Integer(number) => Self::Number(number),
            Cell::Absent | Cell::Null => Self::Placeholder,
            Cell::Text(text) => Self::of_text(text),
            Cell::Binary(_) => Self::Name,
        };
        match read {
            Self::Number(number) if NO_BLOCK_NUMBERS.contains(&number) => Self::Placeholder,
            read => read,
        }
    }

    fn of_text(text: &str) -> Self {
        if text.is_empty() {
            return Self::Blank;
        }
        if is_null(text) || NO_BLOCK.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Self::Placeholder;
        }
        if let Some(digits) = hex_digits(text) {
            return u64::from_str_radix(digits, 16).map_or(Self::Name, Self::Number);
        }
        if matches!(text, "-1.0" | "-1.00") {
            return Self::Placeholder;
        }
        // A block is an integer, so the mark that gives one is the right one.
        let marks = [DecimalMark::Point, DecimalMark::Comma];
        let Some(number) = marks.into_iter().find_map(|mark| integer(text, mark)) else {
            return Self::Name;
        };
        let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
        let written_digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
        if written_digits < digit_count(number) {
            Self::Shortened(number)
        } else {
            Self::Number(number)
        }
    }
}

pub(crate) fn digit_count(number: u64) -> usize {
    number.checked_ilog10().unwrap_or(0) as usize + 1
}

fn integer(text: &str, mark: DecimalMark) -> Option<u64> {
    let number = lex(text, mark).ok()?.amount().exact();
    if !number.is_int() {
        return None;
    }
    u64::try_from(number.numerator()).ok()
}

/// A cell as 64 bits, for telling equal ones. It is 0 for a cell that says nothing.
pub(crate) fn fingerprint(cell: Cell) -> u64 {
    let text = cell.text();
    if text.is_empty() || is_null(&text) {
        return 0;
    }
    let mut hasher = DefaultHasher::new();
    match hex_digits(&text) {
        Some(digits) if digits.bytes().any(|byte| byte.is_ascii_uppercase()) => {
            hasher.write(digits.to_ascii_lowercase().as_bytes());
        }
        digits => hasher.write(digits.unwrap_or(&text).as_bytes()),
    }
    hasher.finish().max(1)
}

/// A row that is about the transactions, and not one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RowLabel {
    /// With its [`capacity_rank`].
    Capacity(u8),
    Enforced,
    /// A total or an average.
    Summary,
}

impl RowLabel {
    pub(crate) fn of_word(word: &str) -> Option<Self> {
        if let Some(rank) = capacity_rank(word) {
            return Some(Self::Capacity(rank));
        }
        if is_enforced(word) {
            return Some(Self::Enforced);
        }
        (is_total(word) || is_summary(word)).then_some(Self::Summary)
    }

    /// A row's label, with its position. It stands in place of the block, or else first in a row
    /// that has no block. So a transaction of the type "limit" is still a transaction.
    pub(crate) fn of_row(cells: &[Cell], block: usize) -> Option<(Self, usize)> {
        let has_block = cells.get(block).is_some_and(|cell| !cell.is_blank());
        let position =
            if has_block { block } else { cells.iter().position(|cell| !cell.is_blank())? };
        let Cell::Text(word) = cells[position] else { return None };
        Some((Self::of_word(word)?, position))
    }
}
