//! Documents for a terminal.

use super::chart::{Bar, Chart, ChartBody};
use super::document::{Passage, passages};
use super::figures::clipped;
use super::first_screen::{Figure, FirstScreen};
use super::game::Game;
use super::swept::Swept;
use super::table::{Cell, DataTable};
use gasdim_model::View;
use gasdim_model::words::count_of;
use gasdim_results::Findings;
use std::sync::Arc;

const WIDTH: usize = 100;
const MAX_ROWS: usize = 50;
/// A longer table can only be sampled anyway, so it gets just its first few rows.
const LONG_TABLE_ROWS: usize = 200;
const FIRST_ROWS: usize = 10;
/// Of more rows than this that differ only in their names, the first stands for all.
const MAX_EQUAL_ROWS: usize = 4;

/// Text with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    clipped(text, usize::MAX)
}

/// The answer, then each view's sentences and tables.
pub fn plain_text(findings: &Arc<Findings>, views: &[View]) -> String {
    let parts = views.iter().flat_map(|&view| super::views::view(findings, view).parts);
    with_first_screen(&FirstScreen::new(findings), &passages(parts))
}

/// The answer and no more. `advice` follows its warnings.
pub fn first_screen_text(screen: &FirstScreen, advice: &str) -> String {
    paragraphs(screen, advice).join("\n\n") + "\n"
}

/// The answer, the table's notes, and then these passages.
pub(crate) fn with_first_screen(screen: &FirstScreen, passages: &[Passage]) -> String {
    let mut all = paragraphs(screen, "");
    if !screen.source.notes.is_empty() {
        all.push(lines(screen.source.notes.lines()));
    }
    all.extend(passages.iter().map(|one| passage(one, MAX_ROWS)));
    all.join("\n\n") + "\n"
}

/// A sweep, with every one of its points.
pub fn sweep_text(swept: &Swept) -> String {
    let passages = swept.passages();
    let all = passages.iter().map(|one| passage(one, usize::MAX)).filter(|text| !text.is_empty());
    all.collect::<Vec<_>>().join("\n\n") + "\n"
}

fn paragraphs(screen: &FirstScreen, advice: &str) -> Vec<String> {
    let source = &screen.source;
    let mut all = Vec::new();
    if !source.title.is_empty() {
        all.push(underlined(&source.title, '='));
    }
    if let Some(Game { headline, figure, .. }) = &screen.game {
        all.push(wrapped(headline));
        let cells = figure.cells().unwrap_or_default();
        let grid = in_columns(&cells, &|column| column > 0).join("\n");
        all.push(format!("{}:\n{grid}\n{}", figure.title, wrapped(&figure.note)));
    }
    all.push(wrapped(&format!("{} {}", screen.headline, screen.after_headline())));
    all.push(lines([&*screen.alarm, &screen.warning]));
    all.push(printable(advice));
    if let Some(chart) = &screen.chart {
        all.push(bars(chart));
    }
    all.push(wrapped(&screen.design.line(usize::MAX)));
    if !screen.confidence.is_empty() {
        all.push(format!(
            "How sure is this?\n{}",
            lines([&screen.basis].into_iter().chain(&screen.confidence))
        ));
    }
    let figure = |figure: &Figure| {
        format!(
            "\n{}: {}×{}",
            printable(&figure.label),
            figure.decimal,
            figure.fraction().replace('(', "(exactly ")
        )
    };
    let figures: String = screen.figures.iter().map(figure).collect();
    all.push(format!("{}{figures}", wrapped(&screen.about_figures)));
    all.push(wrapped(&format!("{} · {}. {}", source.label, screen.badge, source.edits)));
    all.retain(|paragraph| !paragraph.is_empty());
    all
}

/// Each text that is not empty, wrapped, from a new line.
fn lines(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let wrapped = texts.into_iter().map(|text| wrapped(text.as_ref()));
    wrapped.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
}

fn bars(chart: &Chart) -> String {
    const CELLS: usize = 20;
    let ChartBody::Bars(bars) = &chart.body else { return String::new() };
    let width = bars.iter().map(|bar| bar.name.chars().count()).max().unwrap_or(0);
    let line = |bar: &Bar| {
        let full = ((bar.length * CELLS as f64).round() as usize).min(CELLS);
        let remark =
            if bar.remark.is_empty() { String::new() } else { format!("\n    {}", bar.remark) };
        format!(
            "\n  {:width$}  {}{} {:>5}{}{remark}",
            bar.name,
            "█".repeat(full),
            "░".repeat(CELLS - full),
            bar.label,
            if bar.is_chosen { " ◀" } else { "" }
        )
    };
    let lines: String = bars.iter().map(line).collect();
    format!("{}{lines}\n{}", wrapped(&chart.title), wrapped(&chart.note))
}

fn passage(passage: &Passage, max_rows: usize) -> String {
    match passage {
        Passage::Heading(text) => underlined(text, '-'),
        Passage::Text(text) => wrapped(text),
        Passage::Table(table) => aligned(table, max_rows),
    }
}

fn underlined(text: &str, rule: char) -> String {
    format!("{}\n{}", printable(text), rule.to_string().repeat(text.chars().count()))
}

fn wrapped(text: &str) -> String {
    super::figures::wrapped(text, WIDTH).join("\n")
}

fn aligned(table: &DataTable, max_rows: usize) -> String {
    let columns = table.columns();
    let max_rows =
        if table.len() > LONG_TABLE_ROWS && max_rows == MAX_ROWS { FIRST_ROWS } else { max_rows };
    let cells = table.rows(max_rows);
    let mut rows: Vec<Vec<String>> = vec![columns.iter().map(|(name, _)| name.clone()).collect()];
    // The position of each row that stands for others, and how many those are.
    let mut repeats = Vec::new();
    for run in cells.chunk_by(|a, b| a[1..] == b[1..]) {
        let is_long = run.len() > MAX_EQUAL_ROWS && max_rows != usize::MAX;
        for row in if is_long { &run[..1] } else { run } {
            rows.push(row.iter().map(Cell::with_fraction).collect());
        }
        repeats.extend(is_long.then_some((rows.len(), run.len() - 1)));
    }
    let mut lines = in_columns(&rows, &|column| columns[column].1);
    for (position, count) in repeats.into_iter().rev() {
        lines.insert(position, format!("  (and {count} more with the same figures)"));
    }
    if table.len() > max_rows {
        lines.push(format!(
            "  ({} left out; the json and csv formats list every operation)",
            count_of(table.len() - max_rows, "row")
        ));
    }
    format!("{}:\n{}", printable(&table.title), lines.join("\n"))
}

/// A line for each row, with numbers flush right and text flush left.
fn in_columns(rows: &[Vec<String>], is_numeric: &dyn Fn(usize) -> bool) -> Vec<String> {
    let width_of = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).filter_map(width_of).collect();
    let cell = |(column, text): (usize, &String)| match (is_numeric(column), widths[column]) {
        (true, width) => format!("  {text:>width$}"),
        (false, width) => format!("  {text:<width$}"),
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}
