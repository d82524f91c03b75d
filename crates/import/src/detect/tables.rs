//! Which of a document's tables to read.

use super::header;
use super::labels::{LOOK, as_prose, capacity_label, filled, has_data, is_corner};
use crate::formats::{Cells, Document};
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

/// The table to read, a few words on each that could be, and the position of that one among them.
pub fn choose(
    document: Document,
    chosen: Option<usize>,
    problems: &mut Problems,
) -> Result<(Cells, Vec<String>, usize), Problem> {
    let Document { mut tables, prose, notices } = document;
    if tables.len() > MAX_TABLES {
        return Err(Problem::too_many(MAX_TABLES, "tables"));
    }
    let notes: Vec<(u32, String)> =
        tables.iter_mut().flat_map(|table| std::mem::take(&mut table.sheet.notes)).collect();
    let parts: Vec<Vec<Cells>> =
        tables.into_iter().map(cut_at_headers).collect::<Result<_, _>>()?;
    let mut tables: Vec<Cells> =
        parts.into_iter().flatten().filter(|table| !table.sheet.rows.is_empty()).collect();
    // Each option is one table, or the sections of one, which have the same header and other names.
    let mut options: Vec<Vec<usize>> = (0..tables.len()).map(|at| vec![at]).collect();
    options.extend(sections(&tables));
    let merits: Vec<(bool, bool, usize)> = tables.iter().map(merit).collect();
    let merit = |at: &usize| {
        options[*at]
            .iter()
            .map(|&own| merits[own])
            .fold((false, false, 0), |sum, own| (sum.0 || own.0, sum.1 || own.1, sum.2 + own.2))
    };
    let likeliest = (0..options.len()).rev().max_by_key(merit).ok_or_else(Grid::none)?;
    let at = chosen.filter(|&at| at < options.len()).unwrap_or(likeliest);
    let descriptions: Vec<String> =
        options.iter().map(|option| describe(&tables, option)).collect();

    for (other, table) in
        tables.iter().enumerate().filter(|(other, _)| !options[at].contains(other))
    {
        let ((first, last), message) =
            (table.lines(), format!("Another table was left out: {}.", descriptions[other]));
        problems.add(
            Problem::notice(message)
                .leaving_out(first, last)
                .or("read that one", Choice::Table(other)),
        );
    }
    let mut table = std::mem::take(&mut tables[options[at][0]]);
    for section in options[at][1..].iter().map(|&own| &tables[own]) {
        let header = header::find(section);
        for (_, row) in section.sheet.rows.iter().enumerate().filter(|(at, _)| Some(*at) != header)
        {
            table.sheet.row(row.line, section.sheet.texts_of(row))?;
        }
        let line = section.sheet.rows[header.unwrap_or(0)].line;
        let notice = Problem::notice(
            "The header comes again here, so the rows below were read as more of the same table.",
        );
        problems.add(
            notice.on_line(line).or("read only the first part", Choice::Table(options[at][0])),
        );
    }
    let (first, last) = table.lines();
    let is_about_it = |notice: &Problem| {
        options.len() == 1 || notice.line.is_some_and(|line| (first..=last).contains(&line))
    };
    notices.into_iter().filter(is_about_it).for_each(|notice| problems.add(notice));
    table.sheet.notes = notes;
    keep_prose(&mut table, prose, problems);
    Ok((table, descriptions, at))
}

fn keep_prose(table: &mut Cells, mut prose: Vec<(u32, String)>, problems: &mut Problems) {
    prose.retain(|(_, line)| line.contains(char::is_alphanumeric));
    // A proposal has its title in its front matter.
    if let Some(at) = prose.iter().take(5).position(|(_, line)| line.starts_with("title: ")) {
        let title = prose.remove(at).1["title: ".len()..].trim_matches(['"', '\'', ' ']).to_owned();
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

fn same(sheet: &Sheet, a: &Row, other: &Sheet, b: &Row) -> bool {
    filled(sheet, a).eq(filled(other, b))
}

/// Starts a new table where the header comes again, or another one does after a blank line.
fn cut_at_headers(table: Cells) -> Result<Vec<Cells>, Problem> {
    let (sheet, Some(header)) = (&table.sheet, header::find(&table)) else {
        return Ok(vec![table]);
    };
    let least_gap = 1 + u32::from(sheet.delimiter == 0 && is_ruled(sheet));
    let starts_table = |&at: &usize| {
        let (before, row) = (&sheet.rows[at - 1], &sheet.rows[at]);
        let is_apart = !table.is_headed && row.line > before.line + least_gap;
        let heads_data = || {
            is_header(sheet, row)
                && sheet.rows.get(at + 1).is_some_and(|next| has_data(sheet, next))
        };
        same(sheet, row, sheet, &sheet.rows[header]) || (is_apart && heads_data())
    };
    let starts: Vec<usize> =
        (header + 2..sheet.rows.len()).filter(starts_table).take(MAX_TABLES).collect();
    if starts.is_empty() {
        return Ok(vec![table]);
    }
    let edges: Vec<usize> = [0].into_iter().chain(starts).chain([sheet.rows.len()]).collect();
    let part = |edge: &[usize]| {
        let mut part = Cells {
            name: table.name.clone(),
            is_headed: table.is_headed || edge[0] > 0,
            ..Cells::default()
        };
        part.sheet.delimiter = sheet.delimiter;
        sheet.rows[edge[0]..edge[1]]
            .iter()
            .try_for_each(|row| part.sheet.row(row.line, sheet.texts_of(row)))?;
        Ok(part)
    };
    edges.windows(2).map(part).collect()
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
    sheet.rows.windows(2).take(LOOK).all(|pair| pair[1].line > pair[0].line + 1)
}

/// The groups of tables with one header in which no name comes twice.
fn sections(tables: &[Cells]) -> Vec<Vec<usize>> {
    let headers: Vec<Option<usize>> = tables
        .iter()
        .map(|table| if tables.len() > 1 { header::find(table) } else { None })
        .collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (at, header) in headers.iter().enumerate().filter_map(|(at, header)| Some((at, (*header)?)))
    {
        let row = |at: usize, header: usize| (&tables[at].sheet, &tables[at].sheet.rows[header]);
        let is_alike = |group: &&mut Vec<usize>| {
            let (own, other) = (row(at, header), row(group[0], headers[group[0]].unwrap_or(0)));
            same(own.0, own.1, other.0, other.1)
        };
        match groups.iter_mut().find(is_alike) {
            Some(group) => group.push(at),
            None => groups.push(vec![at]),
        }
    }
    let names = |at: usize| -> HashSet<&str> {
        let sheet = &tables[at].sheet;
        let rows = sheet.rows[headers[at].map_or(0, |header| header + 1)..]
            .iter()
            .filter(|row| has_data(sheet, row));
        let name = |row| filled(sheet, row).find(|cell| !is_value(cell) && !is_hex(cell));
        rows.filter_map(name).filter(|name| !is_total(name)).collect()
    };
    let are_apart = |group: &Vec<usize>| {
        let mut seen = HashSet::new();
        group.len() > 1 && group.iter().flat_map(|&at| names(at)).all(|name| seen.insert(name))
    };
    groups.into_iter().filter(are_apart).collect()
}

/// Whether it has capacities, whether it has two columns of numbers, and how many numbers.
fn merit(table: &Cells) -> (bool, bool, usize) {
    let (sheet, rows) = (&table.sheet, &table.sheet.rows);
    let numbers = |row: &Row| filled(sheet, row).take(LOOK).filter(|cell| is_value(cell)).count();
    let has_capacities = rows
        .iter()
        .take(LOOK)
        .chain(rows.last())
        .any(|row| capacity_label(sheet, row).is_some() && numbers(row) > 0);
    let counts = rows.iter().take(LOOK).map(numbers);
    (has_capacities, counts.clone().filter(|&count| count > 1).count() > 1, counts.sum())
}

fn describe(tables: &[Cells], option: &[usize]) -> String {
    let first = &tables[option[0]];
    let header = as_prose(&first.sheet, &first.sheet.rows[header::find(first).unwrap_or(0)]);
    let name =
        quoted(if first.name.is_empty() || option.len() > 1 { &header } else { &first.name });
    let rows = count_of(option.iter().map(|&at| tables[at].sheet.rows.len() - 1).sum(), "row");
    match option.len() {
        1 => format!("{name}, {rows} from line {}", first.lines().0),
        parts => format!("{name}, {rows} in {parts} parts"),
    }
}
