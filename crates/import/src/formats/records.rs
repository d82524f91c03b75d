//! The tables in nested lists and objects: rows, records, objects keyed by name, and columns.

use super::cell_text::start_of;
use super::document::{LineIndex, LineRange, SourceDocument, SourceTable};
use super::literal::{Literal, LiteralKind, LiteralParser};
use crate::value::is_value;
use gasdim_model::limits;
use gasdim_model::words::quoted;
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;
use gasdim_table::keywords::capacity_rank;
use std::collections::HashMap;

/// How many fields of one record are sought among how many of the next. More would notice a
/// shared field in wider records, at a cost of their product for each record.
const FIELDS_SOUGHT: usize = 50;
const FIELDS_SEARCHED: usize = 200;

/// A row whose cells carry the names of their columns.
struct FlatRecord {
    line: u32,
    cells: Vec<NamedCell>,
}

struct NamedCell {
    column: String,
    text: String,
}

/// Reads the literal that opens at the offset `start`.
pub(crate) fn read(text: &str, start: usize) -> Result<SourceDocument, Problem> {
    let first = LineIndex::of(text).line_at(start);
    let mut parser = LiteralParser { rest: &text[start..], line: first };
    let mut literals = vec![parser.literal(0)?];
    let mut last = parser.line;
    // JSON Lines has one record after another.
    while parser.peek() == Some('{') {
        literals.push(parser.literal(0)?);
        last = parser.line;
    }
    let root = if literals.len() == 1 {
        literals.remove(0)
    } else {
        Literal { line: first, kind: LiteralKind::List(literals) }
    };

    let mut document = SourceDocument::default();
    gather(&root, "", &mut document)?;
    if document.tables.is_empty() {
        let problem = Problem::error("This JSON is neither a table nor a gasdim scenario.");
        let hint = "A table in JSON is a list of rows or of records, \
                    or an object with a record for each name.";
        return Err(problem.hint(hint));
    }
    // The last table stands for the entire literal, so that a row below joins that one.
    let mut ranges = vec![LineRange { first, last: first }; document.tables.len() - 1];
    ranges.push(LineRange { first, last });
    document.add_prose(text, &ranges, |_| Vec::new())?;
    document.prose.retain(|(_, line)| !line.starts_with("```") && !line.starts_with("import "));
    Ok(document)
}

/// Adds the tables at or under `literal`. Any other scalar becomes prose.
fn gather(literal: &Literal, name: &str, document: &mut SourceDocument) -> Result<(), Problem> {
    if let Some(table) = as_table(literal, document)? {
        document.tables.push(SourceTable { name: name.into(), ..table });
        return Ok(());
    }
    if let Some(fields) = literal.fields()
        && fields.iter().any(|(_, field)| field.scalar().is_none())
    {
        // Capacities come last, since they join a table that another field holds.
        for (key, field) in fields.iter().filter(|(key, _)| capacity_rank(key).is_none()) {
            gather(field, key, document)?;
        }
        for (key, field) in fields.iter().filter(|(key, _)| capacity_rank(key).is_some()) {
            add_capacities(key, field, document)?;
        }
        return Ok(());
    }
    let mut cells = Vec::new();
    flatten(literal, name, &mut cells);
    for NamedCell { column, text } in cells {
        document.prose.push((literal.line, format!("{column}: {text}")));
    }
    Ok(())
}

fn as_table(
    literal: &Literal,
    document: &mut SourceDocument,
) -> Result<Option<SourceTable>, Problem> {
    let records = match &literal.kind {
        LiteralKind::List(items) if holds_a_table(literal) => {
            if items.iter().any(|item| item.fields().is_none()) {
                return table_of_rows(items).map(Some);
            }
            Some(items.iter().map(|item| FlatRecord::of(None, item)).collect())
        }
        LiteralKind::Object(fields) => {
            split_records(fields).or_else(|| keyed_records(fields, document.tables.is_empty()))
        }
        _ => None,
    };
    let Some(records) = records else { return Ok(None) };
    table_of_records(&records, &mut document.notices).map(Some)
}

/// Whether a table lies somewhere inside, so that the literal is no record.
fn holds_a_table(literal: &Literal) -> bool {
    match &literal.kind {
        LiteralKind::Scalar(_) => false,
        LiteralKind::List(items) => items.iter().any(|item| item.scalar().is_none()),
        LiteralKind::Object(fields) => fields.iter().any(|(_, field)| holds_a_table(field)),
    }
}

impl FlatRecord {
    /// A `name` becomes the first cell.
    fn of(name: Option<&str>, literal: &Literal) -> Self {
        let mut cells = Vec::new();
        if let Some(name) = name {
            cells.push(NamedCell { column: "name".into(), text: name.into() });
        }
        let path = if literal.scalar().is_some() { "value" } else { "" };
        flatten(literal, path, &mut cells);
        Self { line: literal.line, cells }
    }

    /// Returns the cells after the first, in a record that was given a name.
    fn after_name(&self) -> &[NamedCell] {
        &self.cells[1..]
    }

    fn text_in(&self, column: &str) -> Option<&str> {
        self.cells.iter().find(|cell| cell.column == column).map(|cell| cell.text.as_str())
    }
}

/// Adds every scalar inside, named by its path, such as `usage.cpu`.
fn flatten(literal: &Literal, path: &str, cells: &mut Vec<NamedCell>) {
    match &literal.kind {
        LiteralKind::Scalar(text) => {
            cells.push(NamedCell { column: path.into(), text: text.clone() })
        }
        LiteralKind::List(items) => {
            for (item, number) in items.iter().zip(1..) {
                flatten(item, &inner_path(path, &number.to_string()), cells);
            }
        }
        LiteralKind::Object(fields) => {
            for (key, field) in fields {
                flatten(field, &inner_path(path, key), cells);
            }
        }
    }
}

fn inner_path(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{}.{key}", start_of(path)) }
}

/// Adds a field such as `"capacity": {"cpu": 15}` to the table beside it, if that has all of its columns.
fn add_capacities(
    key: &str,
    literal: &Literal,
    document: &mut SourceDocument,
) -> Result<(), Problem> {
    let Some(SourceTable { sheet, is_headed, .. }) = document.tables.last_mut() else {
        return gather(literal, key, document);
    };
    if !*is_headed && let Some(numbers) = literal.scalars() {
        return sheet.row(literal.line, [key].into_iter().chain(numbers));
    }
    let capacities = FlatRecord::of(None, literal);
    let header: Vec<&str> =
        sheet.rows.first().map_or(Vec::new(), |row| sheet.texts_of(row).collect());
    // The label goes into the first column that has no capacity.
    if let Some(label_column) =
        header.iter().position(|column| capacities.text_in(column).is_none())
        && capacities.cells.iter().all(|cell| header.contains(&cell.column.as_str()))
    {
        let mut row: Vec<&str> =
            header.iter().map(|column| capacities.text_in(column).unwrap_or("")).collect();
        row[label_column] = key;
        return sheet.row(literal.line, row);
    }
    gather(literal, key, document)
}

/// Reads what pandas writes with `orient="split"`: `columns`, `data` and perhaps `index`.
fn split_records(fields: &[(String, Literal)]) -> Option<Vec<FlatRecord>> {
    let field = |name: &str| fields.iter().find(|(key, _)| key == name).map(|(_, field)| field);
    let columns = field("columns")?.scalars().unwrap_or_default();
    let rows = field("data")?.items()?;
    let index = field("index").and_then(Literal::scalars).filter(|index| index.len() == rows.len());
    // The index has no header.
    let header = if index.is_some() { [vec![""], columns].concat() } else { columns };

    let mut records = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let mut record = FlatRecord::of(index.as_ref().map(|index| index[i]), row);
        for (cell, &column) in record.cells.iter_mut().zip(&header) {
            cell.column = column.into();
        }
        records.push(record);
    }
    Some(records)
}

/// Reads an object that has a field for each row, or for each column. An object of bare numbers
/// counts only as the first table.
fn keyed_records(fields: &[(String, Literal)], is_first_table: bool) -> Option<Vec<FlatRecord>> {
    if fields.len() < 2 {
        return None;
    }
    let all_fields = |test: fn(&Literal) -> bool| fields.iter().all(|(_, field)| test(field));
    let records: Vec<FlatRecord> =
        fields.iter().map(|(key, field)| FlatRecord::of(Some(key), field)).collect();
    let are_records = all_fields(|field| field.scalar().is_none() && !holds_a_table(field))
        && records.windows(2).any(|pair| share_a_column(&pair[0], &pair[1]));
    let are_numbers = is_first_table && all_fields(|field| field.scalar().is_some_and(is_value));
    if !are_records && !are_numbers {
        return None;
    }
    // pandas' default has a field for each column, keyed by row number. A dict of lists has a list of names.
    let are_columns = records.iter().all(is_numbered)
        && (all_fields(|field| field.fields().is_some()) || records.iter().any(holds_names));
    Some(if are_columns { transposed(&records) } else { records })
}

fn share_a_column(record: &FlatRecord, next: &FlatRecord) -> bool {
    let searched = next.after_name().iter().take(FIELDS_SEARCHED);
    let mut sought = record.after_name().iter().take(FIELDS_SOUGHT);
    sought.any(|cell| searched.clone().any(|other| other.column == cell.column))
}

fn is_numbered(record: &FlatRecord) -> bool {
    record.after_name().iter().all(|cell| cell.column.parse::<u32>().is_ok())
}

fn holds_names(record: &FlatRecord) -> bool {
    let cells = record.after_name();
    !cells.is_empty() && cells.iter().all(|cell| !is_value(&cell.text))
}

/// Turns a record for each column into a record for each row.
fn transposed(columns: &[FlatRecord]) -> Vec<FlatRecord> {
    let mut rows: Vec<FlatRecord> = Vec::new();
    let mut row_of_key = HashMap::new();
    for column in columns {
        let name = &column.cells[0].text;
        for cell in column.after_name() {
            let row = *row_of_key.entry(cell.column.clone()).or_insert(rows.len());
            if row == rows.len() {
                rows.push(FlatRecord { line: column.line, cells: Vec::new() });
            }
            rows[row].cells.push(NamedCell { column: name.clone(), text: cell.text.clone() });
        }
    }
    rows
}

fn empty_sheet() -> Sheet {
    let mut sheet = Sheet::default();
    // Code never groups digits with commas, which is also how a comma-separated file reads.
    sheet.delimiter = b',';
    sheet
}

fn table_of_rows(rows: &[Literal]) -> Result<SourceTable, Problem> {
    let mut sheet = empty_sheet();
    for row in rows {
        let Some(cells) = row.scalars().or(row.scalar().map(|text| vec![text])) else {
            return Err(
                Problem::error("The lists are nested more than two deep.").on_line(row.line)
            );
        };
        sheet.row(row.line, cells)?;
    }
    Ok(SourceTable { sheet, ..SourceTable::default() })
}

fn table_of_records(
    records: &[FlatRecord],
    notices: &mut Vec<Problem>,
) -> Result<SourceTable, Problem> {
    let (header, positions) = assign_columns(records);
    if header.len().saturating_mul(records.len()) > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "cells"));
    }
    let mut sheet = empty_sheet();
    sheet.row(records.first().map_or(0, |record| record.line), &header)?;
    let mut has_reported_gap = false;
    for (record, positions) in records.iter().zip(positions) {
        let mut row = vec![""; header.len()];
        for (cell, position) in record.cells.iter().zip(positions) {
            row[position] = &cell.text;
        }
        if !has_reported_gap
            && let Some(gap) = row.iter().position(|cell| cell.is_empty())
            && row.iter().all(|cell| capacity_rank(cell).is_none())
        {
            let column = quoted(&header[gap]);
            let message =
                format!("A record has no value for {column}. Each such gap counts as zero.");
            notices.push(Problem::notice(message).on_line(record.line));
            has_reported_gap = true;
        }
        sheet.row(record.line, row)?;
    }
    Ok(SourceTable { sheet, is_headed: true, ..SourceTable::default() })
}

/// Returns the header, and for each record the position of each of its cells. A field that a record
/// has twice gets two columns, so that neither value is lost.
fn assign_columns(records: &[FlatRecord]) -> (Vec<String>, Vec<Vec<usize>>) {
    let mut header = Vec::new();
    let mut position_of = HashMap::new();
    let mut all_positions = Vec::new();
    for record in records {
        let mut occurrences: HashMap<String, usize> = HashMap::new();
        let mut positions = Vec::with_capacity(record.cells.len());
        for NamedCell { column, .. } in &record.cells {
            let occurrence = occurrences.entry(column.clone()).or_insert(0);
            *occurrence += 1;
            let position =
                *position_of.entry((column.clone(), *occurrence)).or_insert(header.len());
            if position == header.len() {
                header.push(column.clone());
            }
            positions.push(position);
        }
        all_positions.push(positions);
    }
    (header, all_positions)
}
