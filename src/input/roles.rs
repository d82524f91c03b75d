//! What each column and row of a grid is for, from its label and its contents.

use super::grid::{Grid, Line};
use super::number::{is_nil, is_number, plain};
use super::problem::{Problem, Problems, quoted};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// How many rows show whether a column holds text.
const LOOK: usize = 200;
const IDENTIFIERS: [&str; 14] = [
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
    "op code",
    "opcode number",
    "unnamed: 0",
];
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "subtotal", "sum", "σ"];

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

/// A label without its case, underscores, doubled spaces or closing punctuation.
pub fn key(label: &str) -> String {
    // Full-width letters come from East Asian keyboards.
    let narrow =
        |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    let label: String = label.chars().take(80).map(narrow).collect();
    let words =
        label.split(|c: char| c.is_whitespace() || c == '_' || c == '-').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").trim_end_matches(['.', ':']).to_lowercase()
}

/// Whether a label means the capacities: 0 if it says so, 1 for names that count only without that.
pub fn capacity_rank(label: &str) -> Option<u8> {
    if !label.starts_with(['c', 'C', 'l', 'L', 'b', 'B', 'Ｃ', 'ｃ']) {
        return None;
    }
    match key(label.split(['(', '[']).next().unwrap_or(label)).as_str() {
        "capacity" => Some(0),
        "capacities" | "block capacity" | "capacity per block" | "limit" | "limits" | "block limit"
        | "blocklimit" | "b j" | "bj" | "b {j}" | "bⱼ" => Some(1),
        _ => None,
    }
}

/// `unlimited`, which may keep the old capacity as in `unlimited (was 15)`.
pub fn is_unlimited(cell: &str) -> bool {
    !cell.starts_with(|c: char| c.is_ascii_digit())
        && matches!(
            key(cell.split('(').next().unwrap_or(cell)).as_str(),
            "unlimited" | "inf" | "infinity" | "infinite" | "∞" | "no limit" | "non congesting"
        )
}

pub fn is_hex(cell: &str) -> bool {
    cell.strip_prefix("0x")
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_hexdigit()))
}

/// The role that a header spells out, if any, and the name that is left.
pub fn declared(header: &str) -> (Option<Role>, &str) {
    let (before, name) = header.split_once(':').map_or((header, ""), |(before, name)| (before, name.trim()));
    let before =
        key(before.split_once(" (").filter(|_| name.is_empty()).map_or(before, |(before, _)| before));
    let spelt = |(keyword, _): &&(&str, Role)| keyword.replace(' ', "") == before.replace(' ', "");
    match KEYWORDS.iter().find(spelt) {
        Some((_, Role::Resource)) if name.is_empty() => (None, header),
        Some((_, role)) if name.is_empty() => {
            (Some(*role), if header.contains('(') { header } else { role.keyword() })
        }
        Some((_, role)) => (Some(*role), name),
        None => (None, header),
    }
}

/// Whether a row's label switches it off or on explicitly, and the name that is left.
pub fn switched(label: &str) -> (Option<bool>, &str) {
    let Some((before, name)) = label.split_once(':').filter(|(_, name)| !name.trim().is_empty()) else {
        return (None, label);
    };
    match before {
        _ if before.eq_ignore_ascii_case("off") => (Some(false), name.trim()),
        _ if before.eq_ignore_ascii_case("operation") => (Some(true), name.trim()),
        _ => (None, label),
    }
}

pub fn is_total(name: &str) -> bool {
    name.len() < 16
        && name.starts_with(['t', 'T', 'g', 'G', 's', 'S', 'Σ'])
        && TOTALS.contains(&key(name).as_str())
}

pub fn is_identifier(name: &str) -> bool {
    let key = key(name);
    IDENTIFIERS.contains(&key.as_str()) || key.ends_with(" id")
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
        let sample: Vec<Line> = on.take(LOOK).collect();
        let role =
            |column| if column == 0 { Role::Ignored } else { column_role(grid, column, &sample, problems) };
        Self { columns: (0..grid.width()).map(role).collect(), rows }
    }

    pub(super) fn with(&self, role: Role) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] == role).collect()
    }

    pub(super) fn lines(&self) -> Vec<Line> {
        (0..self.rows.len()).filter(|&i| self.rows[i]).map(Line::Operation).collect()
    }
}

fn row_is_on(grid: &Grid, i: usize, problems: &mut Problems) -> bool {
    let line = Line::Operation(i);
    let (switch, name) = switched(grid.cell(line, 0));
    // SUM could well be an opcode, unless it closes the table.
    let is_total = is_total(name) && (i + 1 == grid.height() || key(name) != "sum");
    let is_text = || {
        let mut cells =
            (1..grid.width()).map(|column| grid.cell(line, column)).filter(|cell| !is_nil(cell)).peekable();
        cells.peek().is_some() && cells.all(|cell| cell.starts_with(char::is_alphabetic))
    };
    let reason = match switch {
        Some(on) => return on,
        None if is_total => "This looks like a total, so it was left out.",
        None if grid.column_lines.is_some() && is_text() => "This holds text, so it was left out.",
        None => return true,
    };
    let hint = format!("To keep it, name it {}.", quoted(&format!("operation: {name}")));
    problems.add(grid.at(line, 0, Problem::notice(reason).hint(hint)));
    false
}

fn column_role(grid: &Grid, column: usize, sample: &[Line], problems: &mut Problems) -> Role {
    let (role, name) = declared(grid.cell(Line::Header, column));
    let capacity = grid.cell(Line::Capacity, column);
    let resource = if is_unlimited(capacity) { Role::NonCongesting } else { Role::Resource };
    if let Some(role) = role {
        return if role == Role::Resource { resource } else { role };
    }
    let has_capacity = resource == Role::NonCongesting || capacity.starts_with('#') || is_number(capacity);
    let cells = sample.iter().map(|&line| grid.cell(line, column)).filter(|cell| !is_nil(cell));
    // Without a capacity row to tell by, `12 ms` is a faulty number and not a note.
    let is_text = |cell: &&str| {
        !is_number(cell) && (grid.has_capacities() || !cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_index = || {
        let mut numbers: Vec<Option<u64>> = (0..grid.height())
            .map(Line::Operation)
            .chain([Line::Capacity])
            .map(|line| plain(grid.cell(line, column)))
            .collect();
        numbers.sort_unstable();
        numbers.windows(2).all(|pair| pair[0].is_none() || pair[0].map(|n| n + 1) == pair[1])
    };
    let looks_like_id = is_identifier(name) || (cells.clone().any(is_hex) && cells.clone().all(is_hex));
    let reason = if (looks_like_id && !has_capacity)
        || ((looks_like_id || name.is_empty()) && cells.clone().count() > 0 && is_index())
    {
        "This column looks like an identifier, so it was left out."
    } else if is_total(name) {
        "This column looks like a total, so it was left out."
    } else if has_capacity {
        if looks_like_id {
            let notice = Problem::notice(
                "This column looks like an identifier, but it has a capacity, so it counts as a resource.",
            );
            problems.add(grid.at(Line::Header, column, notice.hint("To leave it out, clear its capacity.")));
        }
        return resource;
    } else if 2 * cells.clone().filter(is_text).count() > cells.clone().count() {
        "This column holds text, so it was left out."
    } else if capacity.is_empty()
        && (0..grid.height()).all(|i| grid.cell(Line::Operation(i), column).is_empty())
        && grid.height() > 0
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

/// Hands out names, numbering those that repeat.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl Names {
    /// The name, and a notice if it had to change.
    pub fn unique(&mut self, name: &str) -> (String, Option<Problem>) {
        if self.taken.insert(name.to_owned()) {
            return (name.to_owned(), None);
        }
        let count = self.repeats.entry(name.to_owned()).or_insert(1);
        loop {
            *count += 1;
            let numbered = format!("{name} ({count})");
            if self.taken.insert(numbered.clone()) {
                let notice = Problem::notice(format!(
                    "This name is used twice, so this one is called {}.",
                    quoted(&numbered)
                ));
                return (numbered, Some(notice));
            }
        }
    }
}
