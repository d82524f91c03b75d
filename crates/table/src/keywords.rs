//! The labels that give a column or a row its role, and the names that a writer escapes because
//! people's own tables use them for other things. Format 1 depends on these lists: add new ones only.

use super::number::is_number;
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
    for c in label.chars() {
        // Full-width letters come from East Asian keyboards.
        let c =
            if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
        let is_filler = matches!(c, '_' | '-' | '.' | ':' | '{' | '}') || c.is_whitespace();
        if !is_filler && letters.next() != Some(c.to_ascii_lowercase()) {
            return false;
        }
    }
    letters.next().is_none()
}

pub fn spells_any(label: &str, words: &[&str]) -> bool {
    // Every row's name comes through here, and its first letter nearly always settles the matter.
    let first = label
        .bytes()
        .next()
        .filter(u8::is_ascii_alphanumeric)
        .map(|byte| byte.to_ascii_lowercase());
    words.iter().any(|word| {
        first.is_none_or(|first| word.as_bytes().first() == Some(&first)) && spells(label, word)
    })
}

/// The label without a remark in brackets, such as its unit.
pub fn before_brackets(label: &str) -> &str {
    &label[..label.bytes().position(|byte| byte == b'(' || byte == b'[').unwrap_or(label.len())]
}

/// Whether a label means the capacities: 0 if it says so, 1 for names that count only without that.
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
    if label.bytes().next().is_none_or(|first| first.is_ascii() && !b"bclBCL".contains(&first)) {
        return None;
    }
    let label = before_brackets(label);
    if spells(label, "capacity") { Some(0) } else { spells_any(label, &OTHERS).then_some(1) }
}

/// `unlimited`, which may keep the old capacity as in `unlimited (was 15)`.
pub fn is_unlimited(cell: &str) -> bool {
    const WORDS: [&str; 7] =
        ["unlimited", "inf", "infinity", "infinite", "∞", "no limit", "non congesting"];
    !cell.starts_with('-') && spells_any(before_brackets(cell), &WORDS)
}

/// The role that a header spells out, if any, and the name that is left.
pub fn declared(header: &str) -> (Option<Role>, &str) {
    let (before, name) =
        header.split_once(':').map_or((header, ""), |(before, name)| (before, name.trim()));
    let keyword = if name.is_empty() { before_brackets(before) } else { before };
    let spelt = |(word, _): &&(&str, Role)| spells(keyword, word);
    match KEYWORDS.iter().find(spelt) {
        Some((_, Role::Resource)) if name.is_empty() => (None, header),
        Some((_, role)) if name.is_empty() => {
            (Some(*role), if keyword != before { header } else { role.name() })
        }
        Some((_, role)) => (Some(*role), name),
        None => (None, header),
    }
}

/// The same for the roles that only a column without a capacity can have.
pub fn declared_without_capacity(header: &str) -> Option<(Role, &str)> {
    let (before, name) = header.split_once(':').unwrap_or((header, header));
    let is_spelt = |role: &Role| spells(before_brackets(before), role.name());
    Some(([Role::CurrentFee, Role::Type].into_iter().find(is_spelt)?, name.trim()))
}

pub fn is_enforced(label: &str) -> bool {
    spells_any(label, &["enforced"])
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    let is_yes = spells_any(cell, &["yes", "y", "true"]);
    (is_yes || spells_any(cell, &["no", "n", "false"])).then_some(is_yes)
}

/// Whether a row's label switches it off or on explicitly, and the name that is left.
pub fn switched(label: &str) -> (Option<bool>, &str) {
    let parts = label.starts_with(['o', 'O']).then(|| label.split_once(':')).flatten();
    let Some((before, name)) = parts.filter(|(_, name)| !name.trim().is_empty()) else {
        return (None, label);
    };
    match before {
        _ if before.eq_ignore_ascii_case("off") => (Some(false), name.trim()),
        _ if before.eq_ignore_ascii_case("operation") => (Some(true), name.trim()),
        _ => (None, label),
    }
}

pub fn is_total(name: &str) -> bool {
    spells_any(before_brackets(name), &TOTALS)
}

pub fn is_identifier(name: &str) -> bool {
    spells_any(name, &IDENTIFIERS)
        || name.rsplit([' ', '_']).next().is_some_and(|last| spells(last, "id"))
}

/// Such as `Rank`: a row's place among the others.
pub fn is_rank(name: &str) -> bool {
    spells_any(name, &["rank", "ranking", "position", "pos", "sno", "serial", "№"])
}

/// Such as `Average` or `per-transaction limit`: a row about the operations, and not one of them.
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
    let has =
        |words: &[&str]| name.split([' ', '-', '(', ')', '/']).any(|word| spells_any(word, words));
    spells_any(before_brackets(name), &WORDS)
        || (name.contains(' ')
            && has(&["limit", "limits", "cap"])
            && has(&["tx", "txn", "transaction"]))
}

/// Stands for rows or columns that were not printed.
pub fn is_ellipsis(cell: &str) -> bool {
    ["...", "..", "…", "⋯", "⋮", "·", ". . ."].contains(&cell)
}

/// The header that gives a column this role and this name.
pub fn header_for(role: Role, name: &str) -> String {
    let misread = || {
        declared(name).0.is_some()
            || declared_without_capacity(name).is_some()
            || is_total(name)
            || is_identifier(name)
            || is_rank(name)
            || capacity_rank(name).is_some()
            || is_number(name)
            || is_ellipsis(name)
    };
    match role {
        _ if role.is_resource() => {
            if misread() {
                format!("resource: {name}")
            } else {
                name.to_owned()
            }
        }
        _ if name == role.name() => name.to_owned(),
        _ => format!("{}: {name}", role.name()),
    }
}

/// The label that makes a row an operation with this name.
pub fn label_for(name: &str) -> String {
    let misread = switched(name).0.is_some()
        || is_total(name)
        || is_summary(name)
        || is_ellipsis(name)
        || capacity_rank(name).is_some();
    if misread { format!("operation: {name}") } else { name.to_owned() }
}
