//! The tables of a Markdown document.

use super::cell_text::{break_line, raise_from, tidy};
use super::document::{
    LineIndex, LineRange, PlacedTable, SourceDocument, SourceTable, sort_by_lines,
};
use super::printed::between_pipes;
use super::{html, latex_text, typed_row};
use gasdim_table::Problem;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// Returns `None` when the text has no Markdown table.
pub(crate) fn read(text: &str) -> Result<Option<SourceDocument>, Problem> {
    if !text.lines().any(is_header_rule) {
        return Ok(None);
    }
    let mut tables = pipe_tables(text)?;
    if tables.is_empty() {
        return Ok(None);
    }
    // Markdown may hold HTML tables too. One that opens inside a table is only the text of a cell.
    let mut html_tables = html::parse(text)?.tables;
    html_tables.retain(|inner| !tables.iter().any(|outer| outer.lines.contains(inner.lines.first)));
    tables.append(&mut html_tables);
    sort_by_lines(&mut tables);

    let ranges: Vec<LineRange> = tables.iter().map(|placed| placed.lines).collect();
    let tables = tables.into_iter().map(|placed| placed.table).collect();
    let mut document = SourceDocument { tables, ..SourceDocument::default() };
    document.add_prose(text, &ranges, cells)?;
    Ok(Some(document))
}

/// Whether the line is like `|---|--:|`, which every table has under its header.
fn is_header_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t>".contains(c))
}

/// Returns Markdown's tables, each named by the heading above it.
fn pipe_tables(text: &str) -> Result<Vec<PlacedTable>, Problem> {
    let index = LineIndex::of(text);
    let source: Vec<&str> = text.lines().collect();
    let mut tables = Vec::new();
    let mut heading = String::new();
    for (event, bytes) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match event {
            Event::Start(Tag::Heading { .. }) => {
                let line = text[bytes].lines().next().unwrap_or("");
                heading = plain(line.trim_matches(['#', ' ']));
            }
            Event::Start(Tag::Table(_)) => {
                let first = index.line_at(bytes.start);
                let last = index.line_at(bytes.end.saturating_sub(1));
                let rule_line = first + 1;
                let mut table = SourceTable { name: heading.clone(), ..SourceTable::default() };
                // The parser drops the cells beyond the header's, so each row is cut here.
                for number in (first..=last).filter(|&number| number != rule_line) {
                    let line = source.get(number as usize - 1).unwrap_or(&"");
                    let width = table.sheet.rows.first().map_or(0, |header| header.cells.len());
                    table.sheet.row(number, cells_in_table(line, width))?;
                }
                table.is_headed = table.sheet.rows.first().is_some_and(|row| row.line == first);
                tables.push(PlacedTable { lines: LineRange { first, last }, table });
            }
            _ => {}
        }
    }
    Ok(tables)
}

/// Markdown takes a line straight under a table for a row of one cell, even if it has no pipes.
fn cells_in_table(line: &str, width: usize) -> Vec<String> {
    let cells = cells(line);
    if let [only_cell] = &cells[..]
        && let Some(typed_cells) = typed_row::cells(only_cell, width)
    {
        return typed_cells;
    }
    cells
}

/// Returns the cells of one row, without their markup.
pub(crate) fn cells(line: &str) -> Vec<String> {
    between_pipes(line.trim_start_matches(['>', ' ', '\t'])).into_iter().map(plain).collect()
}

/// Returns a cell's text without its markup.
fn plain(cell: &str) -> String {
    let cell = cell.trim();
    let cell = match cell.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
        Some(formula) => latex_text::plain_formula(formula),
        None => cell.to_owned(),
    };
    if !cell.contains(['*', '_', '`', '<', '[', '&', '\\']) {
        return cell;
    }
    // The first word keeps the parser from taking `- 5` for a list or `# calls` for a heading.
    let source = format!("x {cell}");
    let mut text = String::new();
    let mut superscript_start = None;
    for (event, bytes) in Parser::new(&source).into_offset_iter() {
        let before = source.get(..bytes.start).unwrap_or("");
        let after = source.get(bytes.end..).unwrap_or("");
        let follows_digit = before.ends_with(|c: char| c.is_ascii_digit());
        let is_inside_word = before.ends_with(char::is_alphanumeric)
            || after.starts_with(|c: char| c.is_ascii_digit());
        match event {
            Event::Text(piece) => text += &piece,
            Event::Code(code) => text += &code.replace("\\|", "|"),
            // `2*3*4` is a product, and must not become 234.
            Event::Start(Tag::Emphasis | Tag::Strong) if is_inside_word => text.push('*'),
            Event::End(TagEnd::Emphasis | TagEnd::Strong) if is_inside_word => text.push('*'),
            // The text of a link must not become more digits of the number before it.
            Event::Start(Tag::Link { .. }) if follows_digit => text.push('['),
            Event::End(TagEnd::Link) if follows_digit => text.push(']'),
            Event::InlineHtml(tag) => apply_tag(&tag, &mut text, &mut superscript_start),
            _ => {}
        }
    }
    tidy(text.strip_prefix('x').unwrap_or(&text))
}

/// Acts on an HTML tag inside a cell. An unknown one stays as text.
fn apply_tag(tag: &str, text: &mut String, superscript_start: &mut Option<usize>) {
    let name = tag.trim_matches(['<', '>']).trim_end_matches(['/', ' ']).to_lowercase();
    match name.as_str() {
        "br" | "/br" => break_line(text),
        "sup" => *superscript_start = Some(text.len()),
        "/sup" => match superscript_start.take() {
            Some(start) => raise_from(text, start),
            None => text.push_str(tag),
        },
        name if html::is_styling(name) => {}
        _ => text.push_str(tag),
    }
}
