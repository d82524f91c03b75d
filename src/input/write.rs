//! Tables as text that reads back the same.

use super::grid::{Grid, Line};
use super::number::is_number;
use super::roles::{Role, capacity_rank, declared, is_identifier, is_total, switched};
use crate::model::{Amount, Num, Table};
use dashu_int::{IBig, UBig};

/// Whether a spreadsheet would run this text as a formula, once any guards were off.
pub fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && bare != "-"
        && !is_number(bare)
}

fn push_row<S: AsRef<str>>(text: &mut String, cells: impl IntoIterator<Item = S>, delimiter: char) {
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
        let is_comment = at == 0 && (cell.starts_with(['#', '`', '~', '[', '{']) || cell.starts_with("sep="));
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
        let lines =
            [Line::Header].into_iter().chain((0..self.height()).map(Line::Operation)).chain([Line::Capacity]);
        for row in lines.filter_map(|line| self.row(line)) {
            push_row(&mut text, row.cells.iter().map(|&span| self.texts.get(span)), delimiter);
        }
        text
    }
}

/// A number in full: as a decimal if it has a short one, and as a fraction if not.
pub fn exact_text(number: &Num) -> String {
    const MOST_PLACES: usize = 30;
    let ten_to = |places: usize| UBig::from(10u8).pow(places);
    let places = (0..=MOST_PLACES).find(|&places| (ten_to(places) % number.denominator()).is_zero());
    match places {
        None | Some(0) => number.to_string(),
        Some(places) => {
            let digits: IBig = number.numerator() * (ten_to(places) / number.denominator());
            let mut text = format!("{digits:0>width$}", width = places + 1);
            text.insert(text.len() - places, '.');
            text
        }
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

/// A table as rows of cells, header first and capacities last, followed in each row by `extra` columns
/// that a reader ignores.
pub fn write_table(table: &Table, extra: &[(String, Vec<String>)]) -> Vec<Vec<String>> {
    type Column<'a> = (String, Box<dyn Fn(usize) -> String + 'a>, String);
    let amount = |amount: &Amount| exact_text(&amount.exact());
    let mut columns: Vec<Column> =
        vec![("operation".into(), Box::new(|i| label_for(&table.operations[i])), "capacity".into())];
    for (j, name) in table.resources.iter().enumerate() {
        columns.push((
            header_for(Role::Resource, name),
            Box::new(move |i| amount(&table.usage.row(i)[j])),
            exact_text(&table.capacity[j]),
        ));
    }
    for resource in &table.non_congesting {
        columns.push((
            header_for(Role::Resource, &resource.name),
            Box::new(move |i| amount(&resource.usage[i])),
            "unlimited".into(),
        ));
    }
    for mix in &table.mixes {
        columns.push((
            header_for(Role::Frequency, &mix.name),
            Box::new(|i| exact_text(&mix.counts.count(i))),
            String::new(),
        ));
    }
    if let Some(range) = &table.range {
        columns.push(("min frequency".into(), Box::new(|i| exact_text(&range.bounds(i).0)), String::new()));
        columns.push(("max frequency".into(), Box::new(|i| exact_text(&range.bounds(i).1)), String::new()));
    }
    for meter in &table.current_gas {
        let limit = meter.limit.as_ref().map(exact_text).unwrap_or_default();
        columns.push((
            header_for(Role::CurrentGas, &meter.name),
            Box::new(move |i| amount(&meter.prices[i])),
            limit,
        ));
    }
    columns.extend(extra.iter().map(|(name, cells)| -> Column {
        (header_for(Role::Ignored, name), Box::new(|i| cells[i].clone()), String::new())
    }));

    let mut rows = vec![columns.iter().map(|column| column.0.clone()).collect()];
    rows.extend((0..table.operations.len()).map(|i| columns.iter().map(|column| column.1(i)).collect()));
    rows.push(columns.into_iter().map(|column| column.2).collect());
    rows
}
