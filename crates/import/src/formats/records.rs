//! The tables in nested lists and objects: rows, records, objects keyed by name, and columns.

use super::document::{Cells, Document, Lines, start_of};
use super::literal::{Item, Node, Parser, start};
use crate::value::is_value;
use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::keywords::capacity_rank;
use std::collections::HashMap;

/// A row's line, and its cells with their column's names.
type Record = (u32, Vec<(String, String)>);

pub fn read(text: &str) -> Result<Document, Problem> {
    let from = start(text).unwrap_or(0);
    let first = Lines::of(text).at(from);
    let mut parser = Parser { rest: &text[from..], line: first };
    let (mut nodes, mut last) = (vec![parser.node(0)?], parser.line);
    // JSON Lines has one record after another.
    while parser.peek() == Some('{') {
        nodes.push(parser.node(0)?);
        last = parser.line;
    }
    let root = if nodes.len() == 1 {
        nodes.remove(0)
    } else {
        Node { line: first, item: Item::List(nodes) }
    };
    let mut document = Document::default();
    gather(&root, "", &mut document)?;
    if document.tables.is_empty() {
        let problem = Problem::error("This JSON is neither a table nor a gasdim scenario.");
        return Err(problem.hint("A table in JSON is a list of rows or of records, or an object with a record for each name."));
    }
    let mut spans = vec![(first, first); document.tables.len() - 1];
    spans.push((first, last));
    document.add_prose(text, &spans, |_| Vec::new())?;
    document.prose.retain(|(_, line)| !line.starts_with("```") && !line.starts_with("import "));
    Ok(document)
}

fn scalar(node: &Node) -> Option<&str> {
    if let Item::Scalar(text) = &node.item { Some(text) } else { None }
}

fn scalars(node: &Node) -> Option<Vec<&str>> {
    if let Item::List(items) = &node.item { items.iter().map(scalar).collect() } else { None }
}

fn fields(node: &Node) -> Option<&[(String, Node)]> {
    if let Item::Object(fields) = &node.item { Some(fields) } else { None }
}

/// Whether a table lies somewhere inside, so that the node is no record.
fn holds_a_table(node: &Node) -> bool {
    match &node.item {
        Item::Scalar(_) => false,
        Item::List(items) => items.iter().any(|item| scalar(item).is_none()),
        Item::Object(fields) => fields.iter().any(|(_, field)| holds_a_table(field)),
    }
}

/// Every scalar inside, named by its path.
fn flatten(node: &Node, path: &str, cells: &mut Vec<(String, String)>) {
    let inner = |name: &str| {
        if path.is_empty() { name.to_owned() } else { format!("{}.{name}", start_of(path)) }
    };
    match &node.item {
        Item::Scalar(text) => cells.push((path.into(), text.clone())),
        Item::List(items) => items
            .iter()
            .zip(1..)
            .for_each(|(item, at)| flatten(item, &inner(&at.to_string()), cells)),
        Item::Object(fields) => {
            fields.iter().for_each(|(name, field)| flatten(field, &inner(name), cells))
        }
    }
}

fn record(name: Option<&str>, node: &Node) -> Record {
    let mut cells = Vec::from_iter(name.map(|name| ("name".to_owned(), name.to_owned())));
    flatten(node, if scalar(node).is_some() { "value" } else { "" }, &mut cells);
    (node.line, cells)
}

/// Adds the tables at or under `node`. Any other scalar becomes prose.
fn gather(node: &Node, path: &str, document: &mut Document) -> Result<(), Problem> {
    let table = match &node.item {
        Item::List(items)
            if !items.is_empty() && items.iter().all(|item| fields(item).is_some()) =>
        {
            Some(of_records(items.iter().map(|item| record(None, item)).collect(), document)?)
        }
        Item::List(items) if holds_a_table(node) => Some(of_rows(None, items)?),
        Item::Object(own) => of_object(own, document)?,
        _ => None,
    };
    match (table, fields(node)) {
        (Some(table), _) => document.tables.push(Cells { name: path.into(), ..table }),
        (None, Some(fields)) if fields.iter().any(|(_, field)| scalar(field).is_none()) => {
            let (capacities, others): (Vec<_>, Vec<_>) =
                fields.iter().partition(|(name, _)| capacity_rank(name).is_some());
            others.iter().try_for_each(|(name, field)| gather(field, name, document))?;
            capacities
                .iter()
                .try_for_each(|(name, field)| add_capacities(name, field, document))?;
        }
        _ => add_prose(path, node, document),
    }
    Ok(())
}

fn add_prose(path: &str, node: &Node, document: &mut Document) {
    let mut cells = Vec::new();
    flatten(node, path, &mut cells);
    document
        .prose
        .extend(cells.into_iter().map(|(name, text)| (node.line, format!("{name}: {text}"))));
}

/// Such as `"capacity": {"cpu": 15}` beside the table, if the table has all of those columns.
fn add_capacities(name: &str, node: &Node, document: &mut Document) -> Result<(), Problem> {
    let (line, cells) = record(None, node);
    if let Some(Cells { sheet, is_headed, .. }) = document.tables.last_mut() {
        let header: Vec<String> = sheet
            .rows
            .first()
            .iter()
            .flat_map(|row| sheet.texts_of(row))
            .map(str::to_owned)
            .collect();
        if let Some(numbers) = scalars(node).filter(|_| !*is_headed) {
            return sheet.row(line, [name].into_iter().chain(numbers));
        }
        let label = header.iter().position(|column| cells.iter().all(|(own, _)| own != column));
        if let Some(label) = label.filter(|_| cells.iter().all(|(own, _)| header.contains(own))) {
            let cell = |(at, column): (usize, &String)| {
                cells
                    .iter()
                    .find(|(own, _)| own == column)
                    .map_or(if at == label { name } else { "" }, |(_, text)| text)
            };
            return sheet.row(line, header.iter().enumerate().map(cell));
        }
    }
    gather(node, name, document)
}

fn of_rows(header: Option<&Node>, rows: &[Node]) -> Result<Cells, Problem> {
    let mut table = Cells { is_headed: header.is_some(), ..Cells::default() };
    // Code never groups digits with commas, which is also how a comma-separated file reads.
    table.sheet.delimiter = b',';
    for row in header.into_iter().chain(rows) {
        let too_deep =
            || Problem::error("The lists are nested more than two deep.").on_line(row.line);
        table.sheet.row(
            row.line,
            scalars(row).or(scalar(row).map(|text| vec![text])).ok_or_else(too_deep)?,
        )?;
    }
    Ok(table)
}

fn of_object(own: &[(String, Node)], document: &mut Document) -> Result<Option<Cells>, Problem> {
    let field = |name: &str| own.iter().find(|(other, _)| other == name).map(|(_, node)| node);
    // pandas' orient="split".
    if let (Some(columns), Some(Node { item: Item::List(rows), .. })) =
        (field("columns"), field("data"))
    {
        let index = field("index").and_then(scalars).filter(|index| index.len() == rows.len());
        let names = scalars(columns).unwrap_or_default();
        let row = |(at, row): (usize, &Node)| {
            let (line, mut cells) = record(index.as_ref().map(|index| index[at]), row);
            cells
                .iter_mut()
                .skip(usize::from(index.is_some()))
                .zip(&names)
                .for_each(|(cell, name)| cell.0 = (*name).into());
            cells.iter_mut().take(usize::from(index.is_some())).for_each(|cell| cell.0.clear());
            (line, cells)
        };
        return of_records(rows.iter().enumerate().map(row).collect(), document).map(Some);
    }
    let rows: Vec<Record> = own.iter().map(|(name, node)| record(Some(name), node)).collect();
    let are = |test: fn(&Node) -> bool| own.len() > 1 && own.iter().all(|(_, node)| test(node));
    let shares_a_field = |pair: &[Record]| {
        pair[0].1[1..]
            .iter()
            .take(50)
            .any(|(name, _)| pair[1].1[1..].iter().take(200).any(|(other, _)| other == name))
    };
    let is_keyed = are(|node| scalar(node).is_none() && !holds_a_table(node))
        && rows.windows(2).any(shares_a_field);
    if !(is_keyed
        || are(|node| scalar(node).is_some_and(is_value))
            && document.tables.is_empty()
            && own.len() > 1)
    {
        return Ok(None);
    }
    // pandas' default has a field for each column, keyed by row number; a dict of lists has a list of names.
    let is_numbered =
        |(_, cells): &Record| cells[1..].iter().all(|(name, _)| name.parse::<u32>().is_ok());
    let holds_names =
        |(_, cells): &Record| cells.len() > 1 && cells[1..].iter().all(|(_, text)| !is_value(text));
    let are_columns = rows.iter().all(is_numbered)
        && (are(|node| fields(node).is_some()) || rows.iter().any(holds_names));
    of_records(if are_columns { turned(rows) } else { rows }, document).map(Some)
}

fn turned(columns: Vec<Record>) -> Vec<Record> {
    let (mut rows, mut index) = (Vec::<Record>::new(), HashMap::new());
    for (line, cells) in columns {
        for (key, text) in &cells[1..] {
            let at = *index.entry(key.clone()).or_insert(rows.len());
            rows.resize(rows.len().max(at + 1), (line, Vec::new()));
            rows[at].1.push((cells[0].1.clone(), text.clone()));
        }
    }
    rows
}

fn of_records(records: Vec<Record>, document: &mut Document) -> Result<Cells, Problem> {
    let (mut names, mut index) = (Vec::new(), HashMap::new());
    let mut placed = Vec::new();
    for (_, cells) in &records {
        let mut seen = HashMap::new();
        // A field that a record has twice gets two columns, so that neither value is lost.
        let mut place = |name: &String| {
            let nth = *seen.entry(name.clone()).and_modify(|nth| *nth += 1).or_insert(0);
            *index
                .entry((name.clone(), nth))
                .or_insert_with(|| (names.len(), names.push(name.clone())).0)
        };
        placed.push(cells.iter().map(|(name, _)| place(name)).collect::<Vec<usize>>());
    }
    if names.len().saturating_mul(records.len()) > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "cells"));
    }
    let mut table = Cells { is_headed: true, ..Cells::default() };
    table.sheet.delimiter = b',';
    table.sheet.row(records.first().map_or(0, |record| record.0), &names)?;
    let mut gap = None;
    for ((line, cells), places) in records.iter().zip(placed) {
        let mut row = vec![""; names.len()];
        places.into_iter().zip(cells).for_each(|(at, (_, text))| row[at] = text);
        let is_capacity = row.iter().any(|cell| capacity_rank(cell).is_some());
        gap = gap
            .or(row.iter().position(|cell| cell.is_empty() && !is_capacity).map(|at| (*line, at)));
        table.sheet.row(*line, row)?;
    }
    document.notices.extend(gap.map(|(line, at)| {
        let message = format!(
            "A record has no value for {}. Each such gap counts as zero.",
            gasdim_model::words::quoted(&names[at])
        );
        Problem::notice(message).on_line(line)
    }));
    Ok(table)
}
