//! Tables as text that reads back the same.

use super::cell_number::is_number;
use super::grid::{Grid, Line};
use super::roles::{Role, capacity_rank, declared, is_identifier, is_total, switched};
use crate::model::{Num, limits};
use dashu_int::{IBig, UBig};

/// Whether a spreadsheet would run this text as a formula, once any guards were off.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && bare != "-"
        && !is_number(bare)
}

/// Takes off the apostrophe that keeps a spreadsheet from running text as a formula.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

pub fn push_row<S: AsRef<str>>(
    text: &mut String,
    cells: impl IntoIterator<Item = S>,
    delimiter: char,
) {
    for (at, cell) in cells.into_iter().enumerate() {
        let cell = cell.as_ref();
        if at > 0 {
            text.push(delimiter);
        }
        if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            text.push_str(cell);
            continue;
        }
        let guard = if needs_guard(cell) { "'" } else { "" };
        // Every separator is quoted, since a spreadsheet may be set to cut at any of them.
        let separates = |c| c == delimiter || matches!(c, '"' | '\n' | '\r' | '\t' | ';');
        let is_comment =
            at == 0 && (cell.starts_with(['#', '`', '~', '[', '{']) || cell.starts_with("sep="));
        if is_comment || cell.contains(separates) || (cell.contains(',') && !is_number(cell)) {
            text.push_str(&format!("\"{guard}{}\"", cell.replace('"', "\"\"")));
        } else {
            text.push_str(guard);
            text.push_str(cell);
        }
    }
    text.push('\n');
}

/// One line of CSV in which no cell is a live formula.
pub fn csv_row<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> String {
    let mut text = String::new();
    push_row(&mut text, cells, ',');
    text
}

fn push_notes(text: &mut String, title: &str, notes: &str) {
    if title.is_empty() && notes.is_empty() {
        return;
    }
    for line in std::iter::once(title.replace(['\n', '\r'], " ").as_str())
        .chain(notes.lines().flat_map(|line| line.split('\r')))
    {
        text.push_str(format!("# {}", line.trim()).trim_end());
        text.push('\n');
    }
}

impl Grid {
    /// The grid as text, with its cells as they were typed.
    pub fn write(&self) -> String {
        let delimiter = if self.delimiter == 0 { ',' } else { char::from(self.delimiter) };
        let mut text = String::new();
        push_notes(&mut text, &self.title, &self.notes);
        let lines = [Line::Header]
            .into_iter()
            .chain((0..self.height()).map(Line::Operation))
            .chain([Line::Capacity]);
        for row in lines.filter_map(|line| self.row(line)) {
            push_row(&mut text, row.cells.iter().map(|&span| self.texts.get(span)), delimiter);
        }
        text
    }
}

/// A number in full: as a decimal if it has a short one, and as a fraction if not.
pub fn exact_text(number: &Num) -> String {
    const MOST_PLACES: u32 = 30;
    let ten_to = |places: u32| UBig::from(10u128.pow(places));
    let denominator = u128::try_from(number.denominator()).ok();
    let places = denominator.and_then(|below| {
        (0..=MOST_PLACES).find(|&places| 10u128.pow(places).is_multiple_of(below))
    });
    match places {
        Some(0) => within_limit(number.to_string()),
        None => format!(
            "{}/{}",
            within_limit(number.numerator().to_string()),
            within_limit(number.denominator().to_string())
        ),
        Some(places) => {
            let digits: IBig = number.numerator() * (ten_to(places) / number.denominator());
            let mut text = format!("{digits:0>width$}", width = places as usize + 1);
            text.insert(text.len() - places as usize, '.');
            text
        }
    }
}

/// A whole number, with an exponent for its last zeros if it has more digits than the reader takes.
fn within_limit(digits: String) -> String {
    let zeros = (digits.len() - digits.trim_end_matches('0').len()).min(limits::EXPONENT as usize);
    if digits.len() > limits::DIGITS {
        format!("{}e{zeros}", &digits[..digits.len() - zeros])
    } else {
        digits
    }
}

/// The header that gives a column this role and this name.
pub fn header_for(role: Role, name: &str) -> String {
    let misread = || {
        declared(name).0.is_some()
            || is_total(name)
            || is_identifier(name)
            || capacity_rank(name).is_some()
            || is_number(name)
    };
    match role {
        Role::Resource | Role::NonCongesting if !misread() => name.to_owned(),
        _ if name == role.keyword() && !matches!(role, Role::Resource | Role::NonCongesting) => {
            name.to_owned()
        }
        _ => format!("{}: {name}", role.keyword()),
    }
}

/// The label that makes a row an operation with this name.
pub fn label_for(name: &str) -> String {
    let misread = switched(name).0.is_some() || is_total(name) || capacity_rank(name).is_some();
    if misread { format!("operation: {name}") } else { name.to_owned() }
}
