//! The `tabular`s of a LaTeX document, or just the rows of one.

use super::document::{Cells, Document, Lines, Spanning};
use super::latex_text::{argument, command, plain};
use gasdim_table::Problem;

const TABLES: [&str; 9] = [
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

/// `None` when the text has no LaTeX table.
pub fn read(text: &str) -> Result<Option<Document>, Problem> {
    if !text.contains('\\') {
        return Ok(None);
    }
    let text: &str =
        &text.lines().flat_map(|line| [without_comment(line), "\n"]).collect::<String>();
    let (lines, mut document, mut spans, mut at) =
        (Lines::of(text), Document::default(), Vec::new(), 0);
    while let Some((start, body)) = next_table(text, at) {
        let (table, end) = rows(text, body, &lines)?;
        document.tables.push(Cells { name: caption(text, at, start, end), ..table });
        spans.push((lines.at(start), lines.at(end)));
        at = end;
    }
    if document.tables.is_empty() {
        if text.lines().take(200).filter(|line| line.contains('&') && line.contains("\\\\")).count()
            < 2
        {
            return Ok(None);
        }
        let (table, end) = rows(text, 0, &lines)?;
        (document.tables, spans) = (vec![table], vec![(1, lines.at(end))]);
    }
    document.add_prose(text, &spans, |line| {
        split(line.trim_end().trim_end_matches('\\'), "&")
            .0
            .iter()
            .map(|(_, cell)| plain(cell))
            .collect()
    })?;
    // What is left of the markup says nothing to a reader.
    document.prose.iter_mut().for_each(|(_, line)| *line = plain(line));
    document.prose.retain(|(_, line)| !line.is_empty());
    Ok(Some(document))
}

fn without_comment(line: &str) -> &str {
    let is_comment =
        |(at, _): &(usize, &str)| (at - line[..*at].trim_end_matches('\\').len()).is_multiple_of(2);
    line.match_indices('%').find(is_comment).map_or(line, |(at, _)| &line[..at])
}

/// Where the next table from `at` on begins, and where its rows do.
fn next_table(text: &str, at: usize) -> Option<(usize, usize)> {
    text[at..].match_indices("\\begin").find_map(|(start, word)| {
        let (name, rest) = argument(&text[at + start + word.len()..]);
        let has_width = ["tabular*", "tabularx", "tabulary"].contains(&name);
        let rest = argument(if has_width { argument(rest).1 } else { rest }).1;
        TABLES.contains(&name).then(|| (at + start, text.len() - rest.len()))
    })
}

/// The caption in the same float, before or after the table.
fn caption(text: &str, from: usize, start: usize, end: usize) -> String {
    let before = text[from..start]
        .rsplit("\\begin{table")
        .next()
        .and_then(|own| own.rsplit("\\end{table").next());
    let after = text[end..].split("\\begin").next().and_then(|own| own.split("\\end{table").next());
    let found = before.into_iter().chain(after).find_map(|own| own.split_once("\\caption"));
    found.map(|(_, rest)| plain(argument(rest).0)).unwrap_or_default()
}

/// Cuts at each `separator` outside braces and inner environments, up to the `\end` of the outer one.
/// Gives each piece with its offset, and where it stopped.
fn split<'a>(text: &'a str, separator: &str) -> (Vec<(usize, &'a str)>, usize) {
    let (mut pieces, mut start, mut at, mut depth) = (Vec::new(), 0, 0, 0usize);
    while let Some(c) = text[at..].chars().next() {
        let token = &text
            [at..at + if c == '\\' { 1 + command(&text[at + 1..]).0.len() } else { c.len_utf8() }];
        match token {
            "\\end" if depth == 0 => break,
            "{" | "\\begin" => depth += 1,
            "}" | "\\end" => depth = depth.saturating_sub(1),
            _ if depth == 0
                && (token == separator || (token == "\\tabularnewline" && separator != "&")) =>
            {
                pieces.push((start, &text[start..at]));
                start = at + token.len();
            }
            _ => {}
        }
        at += token.len();
    }
    pieces.push((start, &text[start..at]));
    (pieces, at)
}

/// The rows from `body` on, and where they end.
fn rows(text: &str, body: usize, lines: &Lines) -> Result<(Cells, usize), Problem> {
    let ((pieces, length), mut rows) = (split(&text[body..], "\\\\"), Spanning::default());
    for (offset, row) in pieces {
        // `\\[2pt]` ends a row and adds space.
        let is_space = |(space, _): &(&str, &str)| {
            ["pt", "em", "ex", "mm", "cm"].iter().any(|unit| space.ends_with(unit))
        };
        let spaced = row
            .trim_start_matches('*')
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
            .filter(is_space);
        let own = spaced.map_or(row, |(_, rest)| rest);
        let cells = split(own, "&").0;
        for (_, cell) in &cells {
            let span = |name| {
                cell.split_once(name).and_then(|(_, rest)| argument(rest).0.trim().parse().ok())
            };
            rows.cell(
                plain(cell),
                span("\\multirow").unwrap_or(1),
                span("\\multicolumn").unwrap_or(1),
            )?;
        }
        let first_end = if cells.len() > 1 { cells[0].1.len() } else { own.trim_end().len() };
        rows.end_row(lines.at(body + offset + row.len() - own.len() + first_end))?;
    }
    Ok((Cells { sheet: rows.sheet, ..Cells::default() }, body + length))
}
