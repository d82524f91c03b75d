//! Recognises the words that people use to label rows and columns.
//!
//! A list of words is one string, with spaces between the words.

use crate::value::{is_data, is_value};
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::{before_brackets, capacity_rank, spells, spells_any};

/// How far down the header may be, and how many rows show what a column holds. More would allow a
/// longer preamble, and make each guess slower.
pub(crate) const SAMPLE_ROWS: usize = 60;

fn is_one_of(label: &str, words: &str) -> bool {
    words.split(' ').any(|word| spells(before_brackets(label), word))
}

pub(crate) fn has_word(label: &str, words: &str) -> bool {
    label.split(|c: char| !c.is_alphanumeric()).any(|word| is_one_of(word, words))
}

/// A cell of this many bytes is taken for prose, even if it starts like a header.
const PROSE_BYTES: usize = 40;

/// Whether the cell is a *corner*: the header of the column of names.
pub(crate) fn is_corner(cell: &str) -> bool {
    const NAMES: &str = "operation operations op ops name opcode instruction transaction tx call extrinsic function \
        functionname method action syscall precompile benchmark mnemonic operationname transactiontype txtype";
    cell.len() < PROSE_BYTES && (is_one_of(cell, NAMES) || is_resource_corner(cell))
}

pub(crate) fn is_resource_corner(cell: &str) -> bool {
    spells_any(cell, &["resource", "resources"])
}

/// Names that mean a block and hardly anything else. Of two, the earlier one is taken.
pub(crate) const SURE_BLOCKS: &str = "block blocknumber blocknum blockno blocknr blockheight blockslot \
    blockindex evtblocknumber callblocknumber txblocknumber l2blocknumber ledgersequence ledgerseq \
    ledgerindex checkpointsequencenumber confirmedround blockid";

pub(crate) fn is_block(name: &str) -> bool {
    is_one_of(name, SURE_BLOCKS)
}

/// In a log: what kind of transaction it is.
pub(crate) fn is_kind(name: &str) -> bool {
    is_one_of(
        name.split(':').next().unwrap_or(name),
        "type txtype transactiontype kind category method operation",
    )
}

/// In a log: says which transaction it is, when, or at what price.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    has_word(name, "timestamp date index nonce hash price")
}

pub(crate) fn is_fee(name: &str) -> bool {
    is_one_of(name, "fee fees feepaid txfee transactionfee")
}

pub(crate) fn is_gas(name: &str) -> bool {
    let is_todays = has_word(name, "gas price") && has_word(name, "today now current old charged");
    is_todays || is_one_of(name, "gas gascost gasused gasprice")
}

/// Says how often an operation occurs, and hardly anything else.
pub(crate) fn is_surely_count(name: &str) -> bool {
    let is_rate = has_word(name, "share percent day daily week month");
    (is_rate && has_word(name, "tx txs txns transactions calls traffic"))
        || is_one_of(
            name.trim_start_matches('#'),
            "count counts calls numcalls callcount executions occurrences invocations",
        )
}

pub(crate) fn is_count(name: &str) -> bool {
    is_surely_count(name) || is_one_of(name, "n txs txns txcount transactions share frequency")
}

/// In a table of traffic: something else than how often.
pub(crate) fn is_measure(name: &str) -> bool {
    !has_word(name, "count counts calls")
        && has_word(name, "avg average mean median gas fee fees cost price size bytes usd duration")
}

pub(crate) fn is_period(name: &str) -> bool {
    has_word(name, "day date hour week month quarter year period epoch time timestamp dt")
}

/// What a data frame prints under its header.
fn is_type(cell: &str) -> bool {
    const TYPES: &str = "str string varchar text i u f int uint float double decimal bigint integer hugeint chr dbl fct lgl \
        bool boolean date cat enum object";
    let stem = before_brackets(cell.trim_matches(['<', '>']))
        .trim_end_matches(|c: char| c.is_ascii_digit());
    TYPES.split(' ').any(|word| word == stem)
}

/// The row's cells that are not empty.
pub(crate) fn filled<'a>(sheet: &'a Sheet, row: &'a Row) -> impl Iterator<Item = &'a str> + Clone {
    sheet.texts_of(row).filter(|cell| !cell.is_empty())
}

pub(crate) fn has_data(sheet: &Sheet, row: &Row) -> bool {
    filled(sheet, row).any(is_data)
}

/// A row that says of itself that it holds units or types.
pub(crate) fn is_units_row(sheet: &Sheet, row: &Row) -> bool {
    let mut cells = filled(sheet, row);
    let is_labelled = spells_any(sheet.texts.get(row.span(0)), &["unit", "units"]);
    let is_bracketed = cells.clone().all(|cell| cell.starts_with(['(', '[']));
    (is_labelled || is_bracketed || cells.all(is_type)) && !filled(sheet, row).any(is_value)
}

/// A row's first word, with its column.
pub(crate) fn label<'a>(sheet: &'a Sheet, row: &'a Row) -> Option<(usize, &'a str)> {
    let is_word = |(_, cell): &(usize, &str)| {
        cell.starts_with(char::is_alphabetic) && !cell.starts_with("unlimited")
    };
    sheet.texts_of(row).enumerate().find(is_word)
}

/// How surely the row is labelled as the capacities; 0 is surest.
pub(crate) fn capacity_label(sheet: &Sheet, row: &Row) -> Option<u8> {
    capacity_rank(label(sheet, row)?.1)
}

/// The row as the line of text that it was before it was cut into cells.
pub(crate) fn as_prose(sheet: &Sheet, row: &Row) -> String {
    let gap = match sheet.delimiter {
        b',' => ", ",
        b';' => "; ",
        _ => " ",
    };
    filled(sheet, row).collect::<Vec<_>>().join(gap).trim_start_matches(['#', ' ']).to_owned()
}
