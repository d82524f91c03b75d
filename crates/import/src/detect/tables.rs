//! Which of a document's tables to read.

use super::header;
use super::labels::{SAMPLE_ROWS, as_prose, capacity_label, filled, has_data, is_corner};
use crate::formats::{SourceDocument, SourceTable};
use crate::value::is_value;
use gasdim_model::Choice;
use gasdim_model::words::{count_of, quoted};
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::is_total;
use gasdim_table::number::is_hex;
use gasdim_table::{Grid, Problem, Problems};
use std::collections::HashSet;

/// Prose up to this many bytes becomes the table's notes. More would swell every link.
const SHORT_PROSE: usize = 1500;
/// The most tables that a text is cut into or searched for.
const MAX_TABLES: usize = 500;

/// A title is looked for in this many lines of prose from the top.
const FRONT_MATTER_LINES: usize = 5;

/// The table to read, and what else could have been read.
pub(crate) struct ChosenTable {
    pub table: SourceTable,
    /// A few words on each option.
    pub descriptions: Vec<String>,
    /// The position of the chosen option among them.
    pub index: usize,
}

/// Picks the option that the user chose, or else the likeliest. An option is one table, or the
/// sections of one, which have the same header and other names.
pub(crate) fn choose(
    document: SourceDocument,
    chosen: Option<usize>,
    problems: &mut Problems,
) -> Result<ChosenTable, Problem> {
    let SourceDocument { tables: uncut, prose, notices } = document;
    if uncut.len() > MAX_TABLES {
        return Err(Problem::too_many(MAX_TABLES, "tables"));
    }
    let mut notes = Vec::new();
    let mut tables = Vec::new();
    for mut table in uncut {
        notes.append(&mut table.sheet.notes);
        tables.extend(cut_at_headers(table)?);
    }
    tables.retain(|table| !table.sheet.rows.is_empty());

    let mut options: Vec<Vec<usize>> = (0..tables.len()).map(|index| vec![index]).collect();
    options.extend(sections(&tables));
    let likeliest = likeliest(&tables, &options).ok_or_else(Grid::none)?;
    let index = chosen.filter(|&index| index < options.len()).unwrap_or(likeliest);
    let descriptions: Vec<String> =
        options.iter().map(|option| describe(&tables, option)).collect();

    for (other, table) in tables.iter().enumerate() {
        if !options[index].contains(&other) {
            let (first, last) = table.lines();
            let message = format!("Another table was left out: {}.", descriptions[other]);
            let notice = Problem::notice(message).leaving_out(first, last);
            problems.add(notice.or("read that one", Choice::Table(other)));
        }
    }
    let mut table = join_sections(tables, &options[index], problems)?;
    let (first, last) = table.lines();
    for notice in notices {
        if options.len() == 1 || notice.line.is_some_and(|line| (first..=last).contains(&line)) {
            problems.add(notice);
        }
    }
    table.sheet.notes = notes;
    keep_prose(&mut table, prose, problems);
    Ok(ChosenTable { table, descriptions, index })
}

/// The first of the options with the highest merit.
fn likeliest(tables: &[SourceTable], options: &[Vec<usize>]) -> Option<usize> {
    let merits: Vec<TableMerit> = tables.iter().map(TableMerit::of).collect();
    (0..options.len()).rev().max_by_key(|&option| {
        options[option].iter().map(|&table| merits[table]).reduce(TableMerit::combined)
    })
}

/// The first of the `sections`, with the rows of the others added to it.
fn join_sections(
    mut tables: Vec<SourceTable>,
    sections: &[usize],
    problems: &mut Problems,
) -> Result<SourceTable, Problem> {
    let first = sections[0];
    let mut table = std::mem::take(&mut tables[first]);
    for section in sections[1..].iter().map(|&index| &tables[index]) {
        let header = header::find(section);
        for (index, row) in section.sheet.rows.iter().enumerate() {
            if Some(index) != header {
                table.sheet.row(row.line, section.sheet.texts_of(row))?;
            }
        }
        let line = section.sheet.rows[header.unwrap_or(0)].line;
        let notice = Problem::notice(
            "The header comes again here, so the rows below were read as more of the same table.",
        );
        problems.add(notice.on_line(line).or("read only the first part", Choice::Table(first)));
    }
    Ok(table)
}

fn keep_prose(table: &mut SourceTable, mut prose: Vec<(u32, String)>, problems: &mut Problems) {
    prose.retain(|(_, line)| line.contains(char::is_alphanumeric));
    // A proposal has its title in its front matter.
    let mut front_matter = prose.iter().take(FRONT_MATTER_LINES);
    if let Some(index) = front_matter.position(|(_, line)| line.starts_with("title: ")) {
        let title =
            prose.remove(index).1["title: ".len()..].trim_matches(['"', '\'', ' ']).to_owned();
        prose.retain(|(_, line)| *line != title);
        table.sheet.notes.push((0, title));
    }
    if prose.iter().map(|(_, line)| line.len()).sum::<usize>() <= SHORT_PROSE {
        table.sheet.notes.extend(prose);
    } else {
        let lines = prose.iter().map(|(line, _)| *line);
        let notice = Problem::notice(format!(
            "The text around the table was left out: {}.",
            count_of(prose.len(), "line")
        ));
        problems
            .add(notice.leaving_out(lines.clone().min().unwrap_or(0), lines.max().unwrap_or(0)));
    }
    if table.sheet.notes.is_empty() && !table.name.is_empty() {
        table.sheet.notes.push((0, table.name.clone()));
    }
}

/// Starts a new table where the header comes again, or another one does after a blank line.
fn cut_at_headers(table: SourceTable) -> Result<Vec<SourceTable>, Problem> {
    let Some(header) = header::find(&table) else { return Ok(vec![table]) };
    let mut starts = later_headers(&table, header);
    if starts.is_empty() {
        return Ok(vec![table]);
    }
    let sheet = &table.sheet;
    starts.push(sheet.rows.len());
    let mut parts = Vec::new();
    let mut start = 0;
    for end in starts {
        let mut part = SourceTable {
            name: table.name.clone(),
            is_headed: table.is_headed || start > 0,
            ..SourceTable::default()
        };
        part.sheet.delimiter = sheet.delimiter;
        for row in &sheet.rows[start..end] {
            part.sheet.row(row.line, sheet.texts_of(row))?;
        }
        parts.push(part);
        start = end;
    }
    Ok(parts)
}

/// The positions of the rows below `header` that start another table.
fn later_headers(table: &SourceTable, header: usize) -> Vec<usize> {
    let sheet = &table.sheet;
    let rows = &sheet.rows;
    let line_step = if sheet.delimiter == 0 && is_ruled(sheet) { 2 } else { 1 };
    (header + 2..rows.len())
        .filter(|&index| {
            let row = &rows[index];
            if filled(sheet, row).eq(filled(sheet, &rows[header])) {
                return true;
            }
            let is_apart = !table.is_headed && row.line > rows[index - 1].line + line_step;
            is_apart
                && is_header(sheet, row)
                && rows.get(index + 1).is_some_and(|next| has_data(sheet, next))
        })
        .take(MAX_TABLES)
        .collect()
}

fn is_header(sheet: &Sheet, row: &Row) -> bool {
    let is_word = |cell: &str| {
        cell.starts_with(char::is_alphabetic)
            || !(cell.is_empty() || cell.contains(|c: char| c.is_ascii_digit()))
    };
    let mut cells = sheet.texts_of(row).take(row.extent());
    row.extent() > 1
        && cells.next().is_some_and(is_corner)
        && cells.all(is_word)
        && !has_data(sheet, row)
}

/// Whether a line is drawn between every two rows, so that one missing line is no gap.
fn is_ruled(sheet: &Sheet) -> bool {
    sheet.rows.windows(2).take(SAMPLE_ROWS).all(|pair| pair[1].line > pair[0].line + 1)
}

/// The groups of tables with one header in which no name comes twice.
fn sections(tables: &[SourceTable]) -> Vec<Vec<usize>> {
    if tables.len() <= 1 {
        return Vec::new();
    }
    let mut groups: Vec<Vec<HeadedTable>> = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let Some(header) = header::find(table) else { continue };
        let table = HeadedTable { index, sheet: &table.sheet, header };
        match groups.iter_mut().find(|group| table.header_cells().eq(group[0].header_cells())) {
            Some(group) => group.push(table),
            None => groups.push(vec![table]),
        }
    }
    groups.retain(|group| {
        let mut seen = HashSet::new();
        group.len() > 1 && group.iter().flat_map(HeadedTable::names).all(|name| seen.insert(name))
    });
    groups.iter().map(|group| group.iter().map(|table| table.index).collect()).collect()
}

/// One of a document's tables, with the position of its header among its rows.
struct HeadedTable<'a> {
    index: usize,
    sheet: &'a Sheet,
    header: usize,
}

impl HeadedTable<'_> {
    fn header_cells(&self) -> impl Iterator<Item = &str> {
        filled(self.sheet, &self.sheet.rows[self.header])
    }

    /// The first text of each row of data. Totals are left out, since each section may have one.
    fn names(&self) -> HashSet<&str> {
        let sheet = self.sheet;
        sheet.rows[self.header + 1..]
            .iter()
            .filter(|row| has_data(sheet, row))
            .filter_map(|row| filled(sheet, row).find(|cell| !is_value(cell) && !is_hex(cell)))
            .filter(|name| !is_total(name))
            .collect()
    }
}

/// How likely a table is to be the one that is meant. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TableMerit {
    has_capacities: bool,
    has_two_columns_of_numbers: bool,
    numbers: usize,
}

impl TableMerit {
    fn of(table: &SourceTable) -> Self {
        let sheet = &table.sheet;
        let numbers_in =
            |row: &Row| filled(sheet, row).take(SAMPLE_ROWS).filter(|cell| is_value(cell)).count();
        let top = sheet.rows.iter().take(SAMPLE_ROWS);
        let has_capacities = top
            .clone()
            .chain(sheet.rows.last())
            .any(|row| capacity_label(sheet, row).is_some() && numbers_in(row) > 0);
        let counts = top.map(numbers_in);
        Self {
            has_capacities,
            has_two_columns_of_numbers: counts.clone().filter(|&count| count > 1).count() > 1,
            numbers: counts.sum(),
        }
    }

    /// The merit of two sections that are read as one table.
    fn combined(self, other: Self) -> Self {
        Self {
            has_capacities: self.has_capacities || other.has_capacities,
            has_two_columns_of_numbers: self.has_two_columns_of_numbers
                || other.has_two_columns_of_numbers,
            numbers: self.numbers + other.numbers,
        }
    }
}

fn describe(tables: &[SourceTable], option: &[usize]) -> String {
    let first = &tables[option[0]];
    let header = as_prose(&first.sheet, &first.sheet.rows[header::find(first).unwrap_or(0)]);
    let name =
        quoted(if first.name.is_empty() || option.len() > 1 { &header } else { &first.name });
    let rows =
        count_of(option.iter().map(|&index| tables[index].sheet.rows.len() - 1).sum(), "row");
    match option.len() {
        1 => format!("{name}, {rows} from line {}", first.lines().0),
        parts => format!("{name}, {rows} in {parts} parts"),
    }
}
