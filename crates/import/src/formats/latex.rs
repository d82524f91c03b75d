//! The `tabular`s and the matrices of a LaTeX document, or just the rows of one.

use super::document::{LineIndex, LineRange, SourceDocument, SourceTable};
use super::latex_text::{argument, plain, plain_formula, token};
use super::spanning::Spanning;
use gasdim_table::Problem;

const ENVIRONMENTS: [&str; 9] = [
    "tabular",
    "tabular*",
    "tabularx",
    "tabulary",
    "array",
    "longtable",
    "tblr",
    "NiceTabular",
    "tabu",
];
/// These take the table's width as an argument before its columns.
const ENVIRONMENTS_WITH_WIDTH: [&str; 3] = ["tabular*", "tabularx", "tabulary"];
/// These take no argument.
const MATRICES: [&str; 7] =
    ["matrix", "pmatrix", "bmatrix", "Bmatrix", "vmatrix", "Vmatrix", "smallmatrix"];
const ROW_SEPARATORS: &[&str] = &["\\\\", "\\tabularnewline"];
const CELL_SEPARATORS: &[&str] = &["&"];
/// How many lines are searched for rows that have no environment around them.
const SAMPLE_LINES: usize = 200;

/// Returns `None` when the text has no LaTeX table.
pub(crate) fn read(text: &str) -> Result<Option<SourceDocument>, Problem> {
    if !text.contains('\\') {
        return Ok(None);
    }
    let text: String = text.lines().flat_map(|line| [without_comment(line), "\n"]).collect();
    let index = LineIndex::of(&text);
    let mut document = SourceDocument::default();
    let mut ranges = Vec::new();
    let mut offset = 0;
    while let Some((start, body)) = next_table(&text, offset) {
        // The cells of an `array` are formulas, though they have no dollar signs.
        let is_array =
            text[start..body].contains("{array}") || text[start..body].ends_with("matrix}");
        let cell_text = if is_array { plain_formula } else { plain };
        let (table, end) = read_rows(&text, body, &index, cell_text)?;
        let name = caption(&text[offset..start], &text[end..]);
        document.tables.push(SourceTable { name, ..table });
        ranges.push(LineRange { first: index.line_at(start), last: index.line_at(end) });
        offset = end;
    }
    if document.tables.is_empty() {
        if !has_bare_rows(&text) {
            return Ok(None);
        }
        let (table, end) = read_rows(&text, 0, &index, plain)?;
        document.tables.push(table);
        ranges.push(LineRange { first: 1, last: index.line_at(end) });
    }
    document.add_prose(&text, &ranges, cells_of_line)?;
    // What is left of the markup says nothing to a reader.
    for (_, line) in &mut document.prose {
        *line = plain(line);
    }
    document.prose.retain(|(_, line)| !line.is_empty());
    Ok(Some(document))
}

fn without_comment(line: &str) -> &str {
    for (offset, _) in line.match_indices('%') {
        let before = &line[..offset];
        // `\%` is a percent sign, but `\\%` is the end of a row and then a comment.
        let backslashes = before.len() - before.trim_end_matches('\\').len();
        if backslashes.is_multiple_of(2) {
            return before;
        }
    }
    line
}

fn has_bare_rows(text: &str) -> bool {
    let sample = text.lines().take(SAMPLE_LINES);
    sample.filter(|line| line.contains('&') && line.contains("\\\\")).count() >= 2
}

fn cells_of_line(line: &str) -> Vec<String> {
    let row = line.trim_end().trim_end_matches('\\');
    split(row, CELL_SEPARATORS).iter().map(|cell| plain(cell.text)).collect()
}

/// Returns the offsets at which the next table and its rows begin, searching from `offset` on.
fn next_table(text: &str, offset: usize) -> Option<(usize, usize)> {
    for (distance, keyword) in text[offset..].match_indices("\\begin") {
        let start = offset + distance;
        let (environment, mut rest) = argument(&text[start + keyword.len()..]);
        if MATRICES.contains(&environment) {
            return Some((start, text.len() - rest.len()));
        }
        if !ENVIRONMENTS.contains(&environment) {
            continue;
        }
        if ENVIRONMENTS_WITH_WIDTH.contains(&environment) {
            rest = argument(rest).1;
        }
        let (_columns, body) = argument(rest);
        return Some((start, text.len() - body.len()));
    }
    None
}

/// Finds the caption of a table's float, in the text before the table or after it.
fn caption(before: &str, after: &str) -> String {
    let before = before.rsplit("\\begin{table").next().unwrap_or(before);
    let before = before.rsplit("\\end{table").next().unwrap_or(before);
    let after = after.split("\\begin").next().unwrap_or(after);
    let after = after.split("\\end{table").next().unwrap_or(after);
    match before.split_once("\\caption").or_else(|| after.split_once("\\caption")) {
        Some((_, rest)) => plain(argument(rest).0),
        None => String::new(),
    }
}

/// A row or a cell, with its offset in the text that was cut.
struct LatexPiece<'a> {
    offset: usize,
    text: &'a str,
}

/// Cuts at each separator outside braces and inner environments, up to the `\end` of the outer one.
/// There is always at least one piece.
fn split<'a>(text: &'a str, separators: &[&str]) -> Vec<LatexPiece<'a>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut offset = 0;
    let mut depth = 0usize;
    while offset < text.len() {
        let (token, _) = token(&text[offset..]);
        match token {
            "\\end" if depth == 0 => break,
            "{" | "\\begin" => depth += 1,
            "}" | "\\end" => depth = depth.saturating_sub(1),
            _ if depth == 0 && separators.contains(&token) => {
                pieces.push(LatexPiece { offset: start, text: &text[start..offset] });
                start = offset + token.len();
            }
            _ => {}
        }
        offset += token.len();
    }
    pieces.push(LatexPiece { offset: start, text: &text[start..offset] });
    pieces
}

/// Returns the rows from the offset `body` on, and the offset at which they end.
fn read_rows(
    text: &str,
    body: usize,
    index: &LineIndex,
    cell_text: fn(&str) -> String,
) -> Result<(SourceTable, usize), Problem> {
    let mut rows = Spanning::default();
    let mut end = body;
    for piece in split(&text[body..], ROW_SEPARATORS) {
        end = body + piece.offset + piece.text.len();
        let row = after_spacing(piece.text);
        let cells = split(row, CELL_SEPARATORS);
        for cell in &cells {
            rows.cell(
                &cell_text(cell.text),
                span(cell.text, "\\multirow"),
                span(cell.text, "\\multicolumn"),
            )?;
        }
        // A row is on the line where its first cell ends, since rules may come before that.
        let first_cell = if cells.len() > 1 { cells[0].text } else { row.trim_end() };
        let row_start = end - row.len();
        rows.end_row(index.line_at(row_start + first_cell.len()))?;
    }
    Ok((SourceTable { sheet: rows.sheet, ..SourceTable::default() }, end))
}

/// Passes over the `[2pt]` of `\\[2pt]`, which ends the row before and adds space.
fn after_spacing(row: &str) -> &str {
    if let Some(option) = row.trim_start_matches('*').strip_prefix('[')
        && let Some((length, rest)) = option.split_once(']')
        && ["pt", "em", "ex", "mm", "cm"].iter().any(|unit| length.ends_with(unit))
    {
        return rest;
    }
    row
}

/// Returns how many rows or columns a cell spans, by the first argument of this command.
fn span(cell: &str, command: &str) -> usize {
    let Some((_, rest)) = cell.split_once(command) else { return 1 };
    argument(rest).0.trim().parse().unwrap_or(1)
}
