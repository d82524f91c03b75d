//! A short post and a full report, which render on Discourse and GitHub.

use super::chart::{Bar, ChartBody};
use super::document::{Passage, passages};
use super::figures::{clipped, joined};
use super::first_screen::{Figure, FirstScreen};
use super::table::{Cell, DataTable};
use super::views::ASSUMPTIONS;
use gasdim_link::POST_LINK;
use gasdim_model::View;
use gasdim_model::words::count_of;
use gasdim_results::Findings;
use gasdim_table::table_rows;
use std::sync::Arc;

/// What a Discourse post holds by default, in characters.
const MAX_POST_LENGTH: usize = 32_000;
/// What a Discord message holds.
const MAX_SHORT_POST_LENGTH: usize = 2_000;
const NO_LINK: &str = "The link to this analysis is too long for a post. Ask the author for its scenario file, which opens in gasdim.";
/// How many notices a full report repeats at most.
const MAX_NOTICES: usize = 5;
/// However short a report is, a paragraph keeps this many characters.
const MIN_PARAGRAPH_LENGTH: usize = 400;

/// How much of each table a report shows.
#[derive(Clone, Copy)]
pub struct ReportSize {
    rows: usize,
    columns: usize,
    /// How many characters a cell holds.
    cell_length: usize,
}

impl ReportSize {
    /// Text outside the tables shrinks along with the cells.
    fn text_length(self) -> usize {
        10 * self.cell_length
    }
}

/// A report tries these sizes in turn, until it fits a post.
pub const SIZES: [ReportSize; 6] = [
    ReportSize { rows: 25, columns: 14, cell_length: 200 },
    ReportSize { rows: 12, columns: 12, cell_length: 80 },
    ReportSize { rows: 8, columns: 10, cell_length: 60 },
    ReportSize { rows: 5, columns: 8, cell_length: 40 },
    ReportSize { rows: 3, columns: 6, cell_length: 30 },
    ReportSize { rows: 1, columns: 3, cell_length: 20 },
];

/// Ever shorter names and notes, in characters, until a short post fits.
const NAME_LENGTHS: [usize; 3] = [400, 120, 40];
/// A post whose names are cut below this leaves out how to read the bars, and what was checked.
const MIN_FULL_POST_NAME_LENGTH: usize = 200;

/// The first screen and a link to `url`.
pub fn short_post(screen: &FirstScreen, url: &str) -> String {
    let link =
        Some(link_line(url)).filter(|link| link.len() < MAX_POST_LENGTH - MAX_SHORT_POST_LENGTH);
    let ending = link.as_deref().unwrap_or(NO_LINK);
    let post = |length| format!("{}\n\n{ending}\n", opening(screen, length).join("\n\n"));
    let fits = |post: &String| post.encode_utf16().count() < MAX_SHORT_POST_LENGTH;
    // If none fits, as with a long link, nothing is gained by cutting.
    NAME_LENGTHS.into_iter().map(post).find(fits).unwrap_or_else(|| post(NAME_LENGTHS[0]))
}

/// No title, list of groups or list of edits in it has more than `max_length` characters.
pub fn opening(screen: &FirstScreen, max_length: usize) -> Vec<String> {
    let source = &screen.source;
    let cut = |text: &str| escaped(&clipped(text, max_length));
    let is_brief = max_length < MIN_FULL_POST_NAME_LENGTH;
    let title = Some(&*source.title).filter(|title| !title.is_empty());
    let mut blocks = vec![
        format!("## {}", cut(title.unwrap_or("Does this chain need multidimensional fees?"))),
        screen.game.as_ref().map_or(String::new(), |game| {
            format!("**{}** {}", escaped(&game.headline), cut(&game.figure.description))
        }),
        format!("**{}** {}", escaped(&screen.headline), escaped(&screen.after_headline()))
            .trim_end()
            .into(),
        escaped(&format!("{} {}", screen.alarm, screen.warning)),
    ];
    if let Some(chart) = &screen.chart
        && let ChartBody::Bars(bars) = &chart.body
    {
        let item = |bar: &Bar| {
            let mark = if bar.is_chosen { " ◀" } else { "" };
            format!("\n- {}: {}{mark}", cut(&bar.name), bar.reading())
        };
        let items: String = bars.iter().map(item).collect();
        blocks.push(format!("{}:{items}", escaped(&chart.title)));
        blocks.extend((!is_brief).then(|| escaped(&chart.note)));
    }
    blocks.push(escaped(&screen.design.line(max_length)));
    let confidence = match is_brief {
        true => joined([&screen.basis, &source.main_caveat, "The link has the checks."]),
        false => joined([&screen.basis, &screen.confidence.join(" ")]),
    };
    if !confidence.is_empty() {
        blocks.push(format!("**How sure is this?** {}", escaped(&confidence)));
    }
    let mut label = format!("{} · {}.", source.label, screen.badge);
    if screen.link_may_be_sample {
        label += " If the log is too long for a link, the link holds a sample.";
    }
    blocks.push(format!("{label} {}", cut(&source.edits)).trim_end().into());
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// The answer, the key parts of `views`, the input, the assumptions and a link to `url`.
pub fn full_report(findings: &Arc<Findings>, views: &[View], url: &str) -> String {
    let parts = views
        .iter()
        .flat_map(|&view| super::views::view(findings, view).parts)
        .filter(|part| part.is_key);
    let parts = passages(parts);
    let input = table_rows(&findings.table);
    let link = link_line(url);

    let mut post = String::new();
    for ending in [&link, NO_LINK].into_iter().filter(|ending| ending.len() < MAX_POST_LENGTH) {
        for size in SIZES {
            post = compose(findings, &parts, &input, size, ending);
            if post.encode_utf16().count() <= MAX_POST_LENGTH {
                return post;
            }
        }
    }
    post
}

pub fn link_line(url: &str) -> String {
    let mut address = String::new();
    for byte in url.bytes() {
        // Any other character could end the link early, so it is percent-encoded.
        if byte.is_ascii_graphic() && !b"()<>\\\"".contains(&byte) {
            address.push(char::from(byte));
        } else {
            address += &format!("%{byte:02X}");
        }
    }
    format!("[{POST_LINK}]({address}) to check every figure and try your own numbers.")
}

fn prose(text: &str, size: ReportSize) -> String {
    escaped(&clipped(text, size.text_length().max(MIN_PARAGRAPH_LENGTH)))
}

pub fn passage(passage: &Passage, size: ReportSize) -> String {
    match passage {
        Passage::Heading(text) => format!("### {}", escaped(text)),
        Passage::Text(text) => prose(text, size),
        Passage::Table(table) => result_table(table, size),
    }
}

fn compose(
    findings: &Arc<Findings>,
    parts: &[Passage],
    input: &[Vec<String>],
    size: ReportSize,
    ending: &str,
) -> String {
    let answer = FirstScreen::new(findings);
    let prose = |text: &str| prose(text, size);
    let figure = |figure: &Figure| {
        format!("- {}: **{}×**{}", figure.label, figure.decimal, figure.fraction())
    };
    let mut blocks = opening(&answer, size.text_length());
    let figures: Vec<String> = answer.figures.iter().map(figure).collect();
    blocks.push(format!(
        "The loss of one gas number, or how many times as much a block could hold with every resource apart:\n{}",
        figures.join("\n")
    ));
    blocks.extend(parts.iter().map(|part| passage(part, size)));

    blocks.push("### The input".into());
    if !answer.source.notes.is_empty() {
        blocks.push(prose(&answer.source.notes));
    }
    let columns: Vec<(String, bool)> =
        input[0].iter().enumerate().map(|(column, name)| (name.clone(), column > 0)).collect();
    let (operations, capacity) = input[1..].split_at(findings.table.operations.len());
    let mut rows: Vec<Vec<String>> = operations.iter().take(size.rows).cloned().collect();
    // A shortened copy must not pass for the table, so it gets a row that no reader accepts.
    if operations.len() > size.rows || columns.len() > size.columns {
        rows.push(vec!["…".into(); columns.len()]);
    }
    rows.extend_from_slice(capacity);
    blocks.push(pipe_table(&columns, &rows, operations.len().saturating_sub(size.rows), size));
    blocks.extend(
        findings
            .notices
            .iter()
            .take(size.rows.min(MAX_NOTICES))
            .map(|notice| prose(&format!("Notice: {notice}"))),
    );
    blocks.push("### Assumptions".into());
    blocks.push(ASSUMPTIONS.map(|assumption| format!("- {assumption}")).join("\n"));
    blocks.push(format!(
        "Computed in exact fractions and verified, by the method of Lavee, Nisan, Pai and Resnick (arXiv 2504.15438).\n{ending}"
    ));
    blocks.join("\n\n") + "\n"
}

fn result_table(table: &DataTable, size: ReportSize) -> String {
    let rows: Vec<Vec<String>> = table
        .rows(size.rows)
        .iter()
        .map(|row| row.iter().map(Cell::with_fraction).collect())
        .collect();
    format!(
        "*{}*\n\n{}",
        escaped(&table.title),
        pipe_table(&table.columns(), &rows, table.len() - rows.len(), size)
    )
}

fn pipe_table(
    columns: &[(String, bool)],
    rows: &[Vec<String>],
    more_rows: usize,
    size: ReportSize,
) -> String {
    let shown = &columns[..columns.len().min(size.columns)];
    let cell = |text: &String| escaped(&clipped(text, size.cell_length));
    let names = shown.iter().map(|(name, _)| cell(name));
    let alignments = shown.iter().map(|&(_, is_numeric)| if is_numeric { "---:" } else { "---" });
    let mut lines =
        vec![pipe_row(names.collect()), pipe_row(alignments.map(String::from).collect())];
    for row in rows {
        lines.push(pipe_row(row.iter().take(size.columns).map(cell).collect()));
    }

    let mut left_out = Vec::new();
    if more_rows > 0 {
        left_out.push(count_of(more_rows, "row"));
    }
    if columns.len() > shown.len() {
        left_out.push(count_of(columns.len() - shown.len(), "column"));
    }
    if !left_out.is_empty() {
        lines.push(format!("\nShortened for this post: {} left out.", left_out.join(" and ")));
    }
    lines.join("\n")
}

fn pipe_row(cells: Vec<String>) -> String {
    format!("| {} |", cells.join(" | "))
}

/// Escapes text so that it renders as itself.
pub fn escaped(text: &str) -> String {
    let chars: Vec<char> = clipped(text, usize::MAX).trim().chars().collect();
    let mut markdown = String::new();
    for run in chars.chunk_by(|&a, &b| fits_in_address(a) == fits_in_address(b)) {
        // Forums turn addresses, @names and #numbers into links even when escaped, but not in code.
        let word: String = run.iter().collect();
        if fits_in_address(run[0]) && run.len() > 1 && looks_like_link(&word) {
            markdown += &format!("`{word}`");
            continue;
        }
        for (index, &character) in run.iter().enumerate() {
            let next = run.get(index + 1).copied().unwrap_or(' ');
            if needs_escape(&markdown, character, next) {
                markdown.push('\\');
            }
            markdown.push(character);
        }
    }
    markdown
}

fn fits_in_address(character: char) -> bool {
    character.is_ascii_alphanumeric() || "@#:/.-_?=%+~".contains(character)
}

fn looks_like_link(word: &str) -> bool {
    word.contains(['@', '#']) || word.contains("//") || word.to_lowercase().contains("www.")
}

fn needs_escape(before: &str, character: char, next: char) -> bool {
    let opens_list = before.chars().all(|earlier| earlier.is_ascii_digit())
        && !next.is_ascii_digit()
        && "-+=.)".contains(character);
    // A dot may make a domain name, and a colon an emoji.
    let joins = (character == '.' && next.is_alphabetic()) || (character == ':' && next != ' ');
    opens_list || joins || "\\`*_[]<>|#~&!$^{}@".contains(character)
}
