//! Documents for a terminal.

use super::answer::Answer;
use super::document::{Passage, passages};
use super::figures::clipped;
use super::summary::DimensionSummary;
use super::table::{Cell, Table};
use crate::model::View;
use crate::results::Findings;
use crate::words::count_of;
use std::sync::Arc;

const WIDTH: usize = 100;
const MOST_ROWS: usize = 50;

/// Text with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    clipped(text, usize::MAX)
}

/// The answer, then each view's sentences and tables.
pub fn plain_text(found: &Arc<Findings>, views: &[View]) -> String {
    let answer = Answer::new(found);
    let mut parts: Vec<String> = [&answer.title]
        .into_iter()
        .filter(|title| !title.is_empty())
        .map(|title| underlined(title, '='))
        .collect();
    parts.extend(
        (!answer.notes.is_empty())
            .then(|| answer.notes.lines().map(wrapped).collect::<Vec<_>>().join("\n")),
    );
    let figures = answer
        .figures
        .iter()
        .map(|figure| format!("{}: {}× (exactly {})", figure.label, figure.decimal, figure.exact));
    parts.push(figures.collect::<Vec<_>>().join("\n"));
    parts.push(wrapped(&[answer.sentence, answer.explanation, answer.caution].join(" ")));
    parts.extend(DimensionSummary::new(found).map(|summary| wrapped(&summary.sentence)));
    let passages = passages(views.iter().flat_map(|&view| super::views::view(found, view).parts));
    parts.extend(passages.iter().map(passage));
    parts.join("\n\n") + "\n"
}

pub fn passage(passage: &Passage) -> String {
    match passage {
        Passage::Heading(text) => underlined(text, '-'),
        Passage::Text(text) => wrapped(text),
        Passage::Table(table) => aligned(table),
    }
}

fn underlined(text: &str, rule: char) -> String {
    format!("{}\n{}", printable(text), rule.to_string().repeat(text.chars().count()))
}

fn wrapped(text: &str) -> String {
    super::figures::wrapped(text, WIDTH).join("\n")
}

fn aligned(table: &Table) -> String {
    let columns = table.columns();
    let mut rows: Vec<Vec<String>> = vec![columns.iter().map(|(name, _)| name.clone()).collect()];
    rows.extend(
        table.rows(MOST_ROWS).iter().map(|row| row.iter().map(Cell::with_fraction).collect()),
    );
    let widths: Vec<usize> = (0..columns.len())
        .map(|c| rows.iter().map(|row| row[c].chars().count()).max().unwrap_or(0))
        .collect();
    let mut lines = vec![format!("{}:", printable(&table.title))];
    for row in &rows {
        let cells = row.iter().zip(&widths).zip(&columns);
        let cells = cells.map(|((cell, &width), (_, numeric))| {
            if *numeric { format!("  {cell:>width$}") } else { format!("  {cell:<width$}") }
        });
        lines.push(cells.collect::<String>().trim_end().to_owned());
    }
    if table.len() > MOST_ROWS {
        lines.push(format!(
            "  ({} left out; the json and csv formats list every operation)",
            count_of(table.len() - MOST_ROWS, "row")
        ));
    }
    lines.join("\n")
}
