//! What each column and row of a grid is for, from its label and its contents.

use super::cell_number::{is_nil, is_number, plain};
use super::grid::{Grid, Line};
use super::problem::{Problem, Problems, quoted};
use crate::model::sort_by;
use serde::{Deserialize, Serialize};

/// How many rows show whether a column holds text.
const LOOK: usize = 200;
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Resource,
    NonCongesting,
    Frequency,
    MinFrequency,
    MaxFrequency,
    CurrentGas,
    Ignored,
}

/// The spellings that give a column its role; the first of each is the one that is written.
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

impl Role {
    pub fn keyword(self) -> &'static str {
        KEYWORDS.iter().find(|(_, role)| *role == self).map_or("resource", |(keyword, _)| keyword)
    }
}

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
fn before_brackets(label: &str) -> &str {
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

pub fn is_hex(cell: &str) -> bool {
    cell.strip_prefix("0x")
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_hexdigit()))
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
            (Some(*role), if keyword != before { header } else { role.keyword() })
        }
        Some((_, role)) => (Some(*role), name),
        None => (None, header),
    }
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

/// Such as `Total gas`, which may be a total or a real name.
fn starts_like_total(name: &str) -> bool {
    name.starts_with(['t', 'T'])
        && name.split([' ', '_']).next().is_some_and(|first| spells(first, "total"))
}

/// What to do about a number that may have been cut at its thousands.
const CUT_NUMBER: &str =
    "If it is the end of a number such as 1,500, put that number in quotation marks.";

pub fn is_identifier(name: &str) -> bool {
    spells_any(name, &IDENTIFIERS)
        || name.rsplit([' ', '_']).next().is_some_and(|last| spells(last, "id"))
}

/// The roles of a grid's columns and rows.
#[derive(Clone, PartialEq)]
pub struct Roles {
    /// For each column; the names in column 0 count as ignored.
    pub columns: Vec<Role>,
    /// For each operation row, whether it takes part.
    pub rows: Vec<bool>,
}

impl Roles {
    pub fn of(grid: &Grid) -> Self {
        Self::read(grid, &mut Problems::default())
    }

    pub(super) fn read(grid: &Grid, problems: &mut Problems) -> Self {
        let rows: Vec<bool> = (0..grid.height()).map(|i| row_is_on(grid, i, problems)).collect();
        let on = (0..grid.height()).filter(|&i| rows[i]).map(Line::Operation);
        let lines: Vec<Line> = on.collect();
        let role = |column| {
            if column == 0 { Role::Ignored } else { column_role(grid, column, &lines, problems) }
        };
        Self { columns: (0..grid.width()).map(role).collect(), rows }
    }

    pub(super) fn with(&self, role: Role) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] == role).collect()
    }

    /// The columns that are not ignored.
    pub(super) fn numeric(&self) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] != Role::Ignored).collect()
    }

    pub(super) fn lines(&self) -> Vec<Line> {
        (0..self.rows.len()).filter(|&i| self.rows[i]).map(Line::Operation).collect()
    }
}

fn row_is_on(grid: &Grid, i: usize, problems: &mut Problems) -> bool {
    let line = Line::Operation(i);
    let (switch, name) = switched(grid.cell(line, 0));
    // SUM could well be an opcode, unless it closes the table.
    let is_total = is_total(name) && (i + 1 == grid.height() || !spells(name, "sum"));
    let is_text = || {
        let mut cells = (1..grid.width())
            .map(|column| grid.cell(line, column))
            .filter(|cell| !is_nil(cell))
            .peekable();
        cells.peek().is_some() && cells.all(|cell| cell.starts_with(char::is_alphabetic))
    };
    let reason = match switch {
        Some(on) => return on,
        None if is_total => "This looks like a total, so it was left out.",
        None if grid.column_lines.is_some() && is_text() => "This holds text, so it was left out.",
        None if starts_like_total(name) => {
            let notice = Problem::notice("This may be a total, but it counts as an operation.");
            problems.add(
                grid.at(
                    line,
                    0,
                    notice.hint(format!(
                        "To leave it out, name it {}.",
                        quoted(&format!("off: {name}"))
                    )),
                ),
            );
            return true;
        }
        None => return true,
    };
    let hint = format!("To keep it, name it {}.", quoted(&format!("operation: {name}")));
    problems.add(grid.at(line, 0, Problem::notice(reason).hint(hint)));
    false
}

fn column_role(grid: &Grid, column: usize, lines: &[Line], problems: &mut Problems) -> Role {
    let sample = &lines[..lines.len().min(LOOK)];
    let (role, name) = declared(grid.cell(Line::Header, column));
    let capacity = grid.cell(Line::Capacity, column);
    let resource = if is_unlimited(capacity) { Role::NonCongesting } else { Role::Resource };
    if let Some(role) = role {
        if matches!(role, Role::Frequency | Role::MinFrequency | Role::MaxFrequency)
            && is_number(capacity)
        {
            let notice = Problem::notice("Traffic has no capacity, so this number was ignored.");
            problems.add(grid.at(Line::Capacity, column, notice.hint(CUT_NUMBER)));
        }
        return if role == Role::Resource { resource } else { role };
    }
    let has_capacity =
        resource == Role::NonCongesting || capacity.starts_with('#') || is_number(capacity);
    let cells = sample.iter().map(|&line| grid.cell(line, column)).filter(|cell| !is_nil(cell));
    // Without a capacity row to tell by, `12 ms` is a faulty number and not a note.
    let is_text = |cell: &&str| {
        !is_number(cell)
            && (grid.has_capacities() || !cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_index = || {
        let mut numbers: Vec<Option<u64>> = (0..grid.height())
            .map(Line::Operation)
            .chain([Line::Capacity])
            .map(|line| plain(grid.cell(line, column)))
            .collect();
        sort_by(&mut numbers, Ord::cmp);
        numbers.windows(2).all(|pair| pair[0].is_none() || pair[0].map(|n| n + 1) == pair[1])
    };
    let looks_like_id =
        is_identifier(name) || (cells.clone().all(is_hex) && cells.clone().next().is_some());
    let reason = if (looks_like_id && !has_capacity)
        || ((looks_like_id || name.is_empty()) && cells.clone().count() > 0 && is_index())
    {
        "This column looks like an identifier, so it was left out."
    } else if is_total(name) || (starts_like_total(name) && !has_capacity) {
        "This column looks like a total, so it was left out."
    } else if has_capacity {
        if looks_like_id {
            let notice = Problem::notice(
                "This column looks like an identifier, but it has a capacity, so it counts as a resource.",
            );
            problems.add(grid.at(
                Line::Header,
                column,
                notice.hint("To leave it out, clear its capacity."),
            ));
        }
        return resource;
    } else if 2 * cells.clone().filter(is_text).count() > cells.clone().count() {
        let is_cut = |line: &&Line| {
            Some(grid.cell(**line, column))
                .is_some_and(|cell| cell.len() == 3 && plain(cell).is_some())
        };
        if let Some(&line) = lines.iter().filter(|_| grid.delimiter == b',').find(is_cut) {
            problems.add(grid.at(
                line,
                column,
                Problem::notice("This number stands in a column of text.").hint(CUT_NUMBER),
            ));
        }
        "This column holds text, so it was left out."
    } else if capacity.is_empty()
        && !sample.is_empty()
        && lines.iter().all(|&line| grid.cell(line, column).is_empty())
    {
        "This column is empty, so it was left out."
    } else {
        return resource;
    };
    let hint = format!(
        "To keep it, name it {}.",
        quoted(&format!("resource: {}", if name.is_empty() { "index" } else { name }))
    );
    problems.add(grid.at(Line::Header, column, Problem::notice(reason).hint(hint)));
    Role::Ignored
}
