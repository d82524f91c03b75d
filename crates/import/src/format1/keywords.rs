//! The labels that gave a column or a row its role in format 1.

use gasdim_model::Role;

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
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "subtotal", "sum", "Σ"];
const UNLIMITED: [&str; 7] =
    ["unlimited", "inf", "infinity", "infinite", "∞", "no limit", "non congesting"];
const CAPACITY_SYNONYMS: [&str; 8] = [
    "capacities",
    "block capacity",
    "capacity per block",
    "limit",
    "limits",
    "block limit",
    "bj",
    "bⱼ",
];

/// The spellings of each role. The first is also the name of a column that has no other.
const ROLES: [(Role, &[&str]); 6] = [
    (Role::Resource, &["resource"]),
    (Role::Frequency, &["frequency", "freq", "frequencies"]),
    (Role::MinFrequency, &["min frequency", "minimum frequency"]),
    (Role::MaxFrequency, &["max frequency", "maximum frequency"]),
    (Role::CurrentGas, &["current gas"]),
    (Role::Ignored, &["ignored"]),
];

/// Whether `label` is `word`, apart from case, spacing and punctuation.
pub(crate) fn spells(label: &str, word: &str) -> bool {
    let mut letters = word.chars().filter(|&c| c != ' ');
    for c in label.chars().map(narrow) {
        let is_filler = matches!(c, '_' | '-' | '.' | ':' | '{' | '}') || c.is_whitespace();
        if !is_filler && letters.next() != Some(c.to_ascii_lowercase()) {
            return false;
        }
    }
    letters.next().is_none()
}

/// Turns a full-width character, as East Asian keyboards type it, into its ASCII twin.
fn narrow(c: char) -> char {
    const OFFSET: u32 = '！' as u32 - '!' as u32;
    if ('！'..='～').contains(&c) { char::from((c as u32 - OFFSET) as u8) } else { c }
}

pub(crate) fn spells_any(label: &str, words: &[&str]) -> bool {
    // Every row's name comes through here, and its first letter nearly always settles the matter.
    let first = label.bytes().next().filter(u8::is_ascii_alphanumeric);
    let first = first.map(|byte| byte.to_ascii_lowercase());
    words
        .iter()
        .any(|word| (first.is_none() || word.bytes().next() == first) && spells(label, word))
}

/// Returns the label without a remark in brackets, such as its unit.
fn before_brackets(label: &str) -> &str {
    &label[..label.find(['(', '[']).unwrap_or(label.len())]
}

/// How surely a label means the capacities. The surer one sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CapacityWord {
    Exact,
    /// A word such as `limit`, which counts only if nothing is labelled `capacity`.
    Synonym,
}

pub(crate) fn capacity_word(label: &str) -> Option<CapacityWord> {
    let first = label.bytes().next()?;
    if first.is_ascii() && !b"bclBCL".contains(&first) {
        return None;
    }
    let label = before_brackets(label);
    if spells(label, "capacity") {
        return Some(CapacityWord::Exact);
    }
    spells_any(label, &CAPACITY_SYNONYMS).then_some(CapacityWord::Synonym)
}

/// Whether the cell says `unlimited`. It may keep the old capacity, as in `unlimited (was 15)`.
pub(crate) fn is_unlimited(cell: &str) -> bool {
    !cell.starts_with('-') && spells_any(before_brackets(cell), &UNLIMITED)
}

/// Returns the role that a header spells out, if any, and the name that is left.
pub(crate) fn declared(header: &str) -> (Option<Role>, &str) {
    let (prefix, name) = header.split_once(':').unwrap_or((header, ""));
    let name = name.trim();
    let keyword = if name.is_empty() { before_brackets(prefix) } else { prefix };
    let Some(&(role, spellings)) = ROLES.iter().find(|(_, words)| spells_any(keyword, words))
    else {
        return (None, header);
    };
    if !name.is_empty() {
        return (Some(role), name);
    }
    if role == Role::Resource {
        return (None, header);
    }
    let has_remark = keyword != prefix;
    (Some(role), if has_remark { header } else { spellings[0] })
}

/// Returns the name in a header such as `type: kind`, whose prefix counts only in a column that
/// has no capacity.
pub(crate) fn name_without_capacity(header: &str) -> Option<&str> {
    let (prefix, name) = header.split_once(':').unwrap_or((header, header));
    spells_any(before_brackets(prefix), &["current fee", "type"]).then_some(name.trim())
}

/// Returns whether a row's label switches it on or off, if it says so, and the name that is left.
pub(crate) fn switched(label: &str) -> (Option<bool>, &str) {
    if let Some((prefix, name)) = label.split_once(':')
        && !name.trim().is_empty()
    {
        if prefix.eq_ignore_ascii_case("off") {
            return (Some(false), name.trim());
        }
        if prefix.eq_ignore_ascii_case("operation") {
            return (Some(true), name.trim());
        }
    }
    (None, label)
}

pub(crate) fn is_total(name: &str) -> bool {
    spells_any(before_brackets(name), &TOTALS)
}

pub(crate) fn is_identifier(name: &str) -> bool {
    spells_any(name, &IDENTIFIERS)
        || name.rsplit([' ', '_']).next().is_some_and(|last| spells(last, "id"))
}
