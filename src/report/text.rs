//! Documents for a terminal.

use super::answer::{Answer, Figure};
use super::chart::{Bar, Body, Chart};
use super::document::{Passage, passages};
use super::figures::clipped;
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
    let parts = views.iter().flat_map(|&view| super::views::view(found, view).parts);
    with_answer(&Answer::new(found), &passages(parts))
}

pub fn with_answer(answer: &Answer, passages: &[Passage]) -> String {
    let source = &answer.source;
    let lines = |lines: &mut dyn Iterator<Item = String>| {
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    };
    let figure = |figure: &Figure| {
        format!("{}: {}× (exactly {})", figure.label, figure.decimal, figure.exact)
    };
    let label = format!("{} · {}. {}", source.label, answer.badge, source.edits);
    let opening = [
        if source.title.is_empty() { String::new() } else { underlined(&source.title, '=') },
        wrapped(&format!("{} {} {}", answer.headline, answer.detail, answer.warning)),
        answer.chart.as_ref().map(bars).unwrap_or_default(),
        lines(&mut answer.design_lines(usize::MAX).iter().map(|line| wrapped(line))),
        lines(&mut answer.figures.iter().map(figure)),
        lines(
            &mut [&*label, "This is capacity, not demand."]
                .into_iter()
                .chain(source.notes.lines())
                .map(wrapped),
        ),
    ];
    let parts =
        opening.into_iter().filter(|part| !part.is_empty()).chain(passages.iter().map(passage));
    parts.collect::<Vec<_>>().join("\n\n") + "\n"
}

fn bars(chart: &Chart) -> String {
    const CELLS: usize = 20;
    let Body::Bars(bars) = &chart.body else { return String::new() };
    let width = bars.iter().map(|bar| bar.name.chars().count()).max().unwrap_or(0);
    let line = |bar: &Bar| {
        let full = ((bar.length * CELLS as f64).round() as usize).min(CELLS);
        format!(
            "\n  {:width$}  {}{} {:>5}",
            bar.name,
            "█".repeat(full),
            "░".repeat(CELLS - full),
            bar.label
        )
    };
    wrapped(&chart.title) + &bars.iter().map(line).collect::<String>()
}

fn passage(passage: &Passage) -> String {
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
