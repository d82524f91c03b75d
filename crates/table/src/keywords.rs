//! The labels that give a column or a row its role, and the names that a writer escapes because
//! people's own tables use them for other things.
//!
//! Stored tables are read by these labels, so never change or remove one. A word that is added to an
//! existing list can also change what a stored table means.
//!
//! # Adding a column role
//!
//! The compiler points out few of these places, since most matches on a role have a default arm.
//! `Role::CurrentFee` is the model to copy. Leave `crates/import/src/format1/` alone: it is frozen.
//!
//! For every role:
//!
//! 1. `crates/model/src/draft.rs`: add the variant to [`Role`], whose serde name is stored in links,
//!    and to `Role::ALL`. Check `holds_numbers`, `is_resource` and `labels_rows`. The page's menus
//!    and the `--role` flag take their choices from `Role::ALL`.
//! 2. This file: add its `Role::name` to [`declared_without_capacity`], and not to `KEYWORDS`. A
//!    stored resource that happens to have the same name has a capacity, and so stays a resource.
//!    The same case is made for `CurrentFee` in `capacity_for` of `edit.rs`, and in
//!    `apply/labels.rs` and `detect/columns.rs` of `crates/import/src/`; add the role there too.
//! 3. `crates/model/src/table.rs`: add a field to `Table`. Tables are also built field by field in
//!    that file, in `crates/core/src/digest/` and in `crates/import/src/tests/properties.rs`. A
//!    digest may leave out a column that no figure uses.
//! 4. This crate: read the column in `validate.rs`, mention it in `summary.rs`, and write it in
//!    `clean.rs`.
//! 5. `src/cli/choices.rs`: the help for `--role` lists the roles by hand. So do `docs/tables.md`
//!    and `fuzz/words.dict`.
//! 6. `tests.rs`: test that the column is written and read back, and that a stored resource of the
//!    same name stays a resource.
//!
//! And if the role:
//!
//! - takes a capacity or a limit: `crates/import/src/apply/numbers.rs` and `src/web/page/check.rs`;
//! - may have only one column: `only_column` in `reader.rs`, and `crates/import/src/detect/mapping.rs`;
//! - should be guessed from other headers: `crates/import/src/detect/columns.rs`;
//! - changes a figure of a log: `log.rs`, `Log` in `crates/model/src/log.rs`, and the replay and the digest
//!   in `crates/core/src/`.

use super::number::is_number;
use gasdim_model::Role;

/// Headers of columns that number or identify the rows.
const IDENTIFIERS: [&str; 13] = [
    "#",
    "id",
    "no",
    "nr",
    "number",
    "index",
    "idx",
    "row",
    "code",
    "hex",
    "opcode",
    "opcode number",
    "unnamed 0",
];
/// Labels of a row or a column that adds up the others.
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "subtotal", "sum", "Σ"];

/// The spellings that give a column its role.
const KEYWORDS: [(&str, Role); 10] = [
    ("resource", Role::Resource),
    ("frequency", Role::Frequency),
    ("min frequency", Role::MinFrequency),
    ("max frequency", Role::MaxFrequency),
    ("current gas", Role::CurrentGas),
    ("ignored", Role::Ignored),
    ("freq", Role::Frequency),
    ("minimum frequency", Role::MinFrequency),
    ("maximum frequency", Role::MaxFrequency),
    ("frequencies", Role::Frequency),
];

/// Whether `label` is `word`, apart from case, spacing and punctuation between or after its letters.
pub fn spells(label: &str, word: &str) -> bool {
    let mut letters = word.chars().filter(|&c| c != ' ');
    for c in label.chars().map(to_half_width) {
        let is_filler = matches!(c, '_' | '-' | '.' | ':' | '{' | '}') || c.is_whitespace();
        if !is_filler && letters.next() != Some(c.to_ascii_lowercase()) {
            return false;
        }
    }
    letters.next().is_none()
}

/// Turns a full-width letter or sign, as East Asian keyboards type them, into its ASCII form.
fn to_half_width(c: char) -> char {
    const OFFSET: u32 = '！' as u32 - '!' as u32;
    if ('！'..='～').contains(&c) { char::from((c as u32 - OFFSET) as u8) } else { c }
}

/// Whether `label` [`spells`] one of these words, which must be in lower case.
pub fn spells_any(label: &str, words: &[&str]) -> bool {
    // Every row's name comes through here, and its first letter nearly always settles the matter.
    let first = label.bytes().next().filter(u8::is_ascii_alphanumeric);
    let first = first.map(|byte| byte.to_ascii_lowercase());
    words.iter().any(|word| {
        let may_match = first.is_none_or(|first| word.as_bytes().first() == Some(&first));
        may_match && spells(label, word)
    })
}

/// The label without a remark in brackets, such as its unit.
pub fn before_brackets(label: &str) -> &str {
    let bracket = label.bytes().position(|byte| byte == b'(' || byte == b'[');
    &label[..bracket.unwrap_or(label.len())]
}

/// How surely a label means the capacities. The rank is 0 for `capacity` itself, and 1 for a name
/// such as `limit`, which counts only if no label has rank 0.
pub fn capacity_rank(label: &str) -> Option<u8> {
    const OTHERS: [&str; 8] = [
        "capacities",
        "block capacity",
        "capacity per block",
        "limit",
        "limits",
        "block limit",
        "bj",
        "bⱼ",
    ];
    // Every row's name comes through here, and all of these words begin with b, c or l.
    let first = label.bytes().next()?;
    if first.is_ascii() && !b"bclBCL".contains(&first) {
        return None;
    }
    let label = before_brackets(label);
    if spells(label, "capacity") {
        return Some(0);
    }
    spells_any(label, &OTHERS).then_some(1)
}

/// Whether a capacity says that there is no limit. It may keep the old capacity as in `unlimited (was 15)`.
pub fn is_unlimited(cell: &str) -> bool {
    const WORDS: [&str; 7] =
        ["unlimited", "inf", "infinity", "infinite", "∞", "no limit", "non congesting"];
    !cell.starts_with('-') && spells_any(before_brackets(cell), &WORDS)
}

/// The role that a header spells out, if any, and the name that is left.
pub fn declared(header: &str) -> (Option<Role>, &str) {
    let (prefix, name) = header.split_once(':').unwrap_or((header, ""));
    let name = name.trim();
    let keyword = if name.is_empty() { before_brackets(prefix) } else { prefix };
    let Some(&(_, role)) = KEYWORDS.iter().find(|(word, _)| spells(keyword, word)) else {
        return (None, header);
    };
    if !name.is_empty() {
        return (Some(role), name);
    }
    // On its own, `resource` is only the name of a resource.
    if role == Role::Resource {
        return (None, header);
    }
    // A remark, as in `frequency (May)`, tells such columns apart, so it stays in the name.
    let has_remark = keyword != prefix;
    (Some(role), if has_remark { header } else { role.name() })
}

/// The same as [`declared`], for the roles that only a column without a capacity can have.
pub fn declared_without_capacity(header: &str) -> Option<(Role, &str)> {
    let (prefix, name) = header.split_once(':').unwrap_or((header, header));
    let keyword = before_brackets(prefix);
    let role =
        [Role::CurrentFee, Role::Type].into_iter().find(|role| spells(keyword, role.name()))?;
    Some((role, name.trim()))
}

pub fn is_enforced(label: &str) -> bool {
    spells_any(label, &["enforced"])
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    if spells_any(cell, &["yes", "y", "true"]) {
        Some(true)
    } else if spells_any(cell, &["no", "n", "false"]) {
        Some(false)
    } else {
        None
    }
}

/// Whether a row's label switches it off (`off: x`) or on (`operation: x`), and the name that is left.
pub fn switched(label: &str) -> (Option<bool>, &str) {
    // Every row's name comes through here, and few have a label.
    if !label.starts_with(['o', 'O']) || !label.bytes().any(|byte| byte == b':') {
        return (None, label);
    }
    let (prefix, name) = label.split_once(':').unwrap_or((label, ""));
    let name = name.trim();
    if name.is_empty() {
        (None, label)
    } else if prefix.eq_ignore_ascii_case("off") {
        (Some(false), name)
    } else if prefix.eq_ignore_ascii_case("operation") {
        (Some(true), name)
    } else {
        (None, label)
    }
}

pub fn is_total(name: &str) -> bool {
    spells_any(before_brackets(name), &TOTALS)
}

pub fn is_identifier(name: &str) -> bool {
    spells_any(name, &IDENTIFIERS)
        || name.rsplit([' ', '_']).next().is_some_and(|last| spells(last, "id"))
}

/// Whether a header, such as `Rank`, means a row's place among the others.
pub fn is_rank(name: &str) -> bool {
    spells_any(name, &["rank", "ranking", "position", "pos", "sno", "serial", "№"])
}

/// Whether a row, such as `Average` or `per-transaction limit`, is about the operations and not
/// one of them.
pub fn is_summary(name: &str) -> bool {
    const WORDS: [&str; 9] = [
        "average",
        "averages",
        "avg",
        "mean",
        "median",
        "std",
        "std dev",
        "stdev",
        "standard deviation",
    ];
    spells_any(before_brackets(name), &WORDS) || is_transaction_limit(name)
}

fn is_transaction_limit(name: &str) -> bool {
    let words = || name.split([' ', '-', '(', ')', '/']);
    name.contains(' ')
        && words().any(|word| spells_any(word, &["limit", "limits", "cap"]))
        && words().any(|word| spells_any(word, &["tx", "txn", "transaction"]))
}

/// Whether the cell stands for rows or columns that were not printed.
pub fn is_ellipsis(cell: &str) -> bool {
    ["...", "..", "…", "⋯", "⋮", "·", ". . ."].contains(&cell)
}

/// The header that gives a column this role and this name.
pub fn header_for(role: Role, name: &str) -> String {
    if role.is_resource() {
        return if could_misread_header(name) {
            format!("resource: {name}")
        } else {
            name.to_owned()
        };
    }
    if name == role.name() { name.to_owned() } else { format!("{}: {name}", role.name()) }
}

/// Whether a reader or the importer could take this header for something other than a resource.
fn could_misread_header(name: &str) -> bool {
    declared(name).0.is_some()
        || declared_without_capacity(name).is_some()
        || is_total(name)
        || is_identifier(name)
        || is_rank(name)
        || capacity_rank(name).is_some()
        || is_number(name)
        || is_ellipsis(name)
}

/// The label that makes a row an operation with this name.
pub fn label_for(name: &str) -> String {
    let could_misread = switched(name).0.is_some()
        || is_total(name)
        || is_summary(name)
        || is_ellipsis(name)
        || capacity_rank(name).is_some();
    if could_misread { format!("operation: {name}") } else { name.to_owned() }
}
