//! A short post and a full report, which render on Discourse and GitHub.

use super::chart::ChartBody;
use super::document::{Passage, passages};
use super::figures::clipped;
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
const POST: usize = 32_000;
/// What a Discord message holds.
const SHORT_POST: usize = 2_000;
const NO_LINK: &str = "The link to this analysis is too long for a post. Ask the author for its scenario file, which opens in gasdim.";
/// Ever shorter posts: the rows and columns of a table, and the characters of a cell.
pub const SIZES: [(usize, usize, usize); 6] =
    [(25, 14, 200), (12, 12, 80), (8, 10, 60), (5, 8, 40), (3, 6, 30), (1, 3, 20)];

/// Ever shorter names and notes, in characters, until a short post fits.
const NAME_LENGTHS: [usize; 3] = [400, 120, 40];

/// The first screen and a link to `url`.
pub fn short_post(screen: &FirstScreen, url: &str) -> String {
    let link = Some(link_line(url)).filter(|link| link.len() < POST - SHORT_POST);
    let ending = link.as_deref().unwrap_or(NO_LINK);
    let post = |length| format!("{}\n\n{ending}\n", opening(screen, length).join("\n\n"));
    let fits = |post: &String| post.encode_utf16().count() < SHORT_POST;
    // If none fits, as with a long link, nothing is gained by cutting.
    NAME_LENGTHS.into_iter().map(post).find(fits).unwrap_or_else(|| post(NAME_LENGTHS[0]))
}

/// No title, list of groups or list of edits in it has more than `max_length` characters.
pub fn opening(screen: &FirstScreen, max_length: usize) -> Vec<String> {
    let source = &screen.source;
    let cut = |text: &str| escaped(&clipped(text, max_length));
    let title = Some(&*source.title).filter(|title| !title.is_empty());
    let mut blocks = vec![
        format!("## {}", cut(title.unwrap_or("Does this chain need multidimensional fees?"))),
        format!("**{}** {}", escaped(&screen.headline), escaped(&screen.detail)).trim_end().into(),
        escaped(&format!("{} {}", screen.alarm, screen.warning)),
    ];
    if let Some(chart) = &screen.chart
        && let ChartBody::Bars(bars) = &chart.body
    {
        let items: String =
            bars.iter().map(|bar| format!("\n- {}: {}", bar.name, bar.label)).collect();
        blocks.push(format!("{}:{items}", escaped(&chart.title)));
        blocks.push(escaped(&chart.note));
    }
    blocks.extend(screen.design.lines(max_length).iter().map(|line| escaped(line)));
    if !screen.confidence.is_empty() {
        blocks.push(format!("**How sure is this?** {}", escaped(&screen.confidence.join(" "))));
    }
    let mut label = format!("{} · {}.", source.label, screen.badge);
    if screen.link_may_be_sample {
        label += " A link holds only a sample of a log that does not fit in it.";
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
    for ending in [&link, NO_LINK].into_iter().filter(|ending| ending.len() < POST) {
        for size in SIZES {
            post = compose(findings, &parts, &input, size, ending);
            if post.encode_utf16().count() <= POST {
                return post;
            }
        }
    }
    post
}

pub fn link_line(url: &str) -> String {
    let encoded = |c: char| {
        if c.is_ascii_graphic() && !"()<>\\\"".contains(c) {
            c.to_string()
        } else {
            c.to_string().bytes().map(|b| format!("%{b:02X}")).collect()
        }
    };
    format!(
        "[{POST_LINK}]({}) to check every figure and try your own numbers.",
        url.chars().map(encoded).collect::<String>()
    )
}

fn prose(text: &str, size: (usize, usize, usize)) -> String {
    escaped(&clipped(text, (10 * size.2).max(400)))
}

pub fn passage(passage: &Passage, size: (usize, usize, usize)) -> String {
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
    size: (usize, usize, usize),
    ending: &str,
) -> String {
    let answer = FirstScreen::new(findings);
    let prose = |text: &str| prose(text, size);
    let figure = |figure: &Figure| {
        let fraction = if figure.short { format!(" ({})", figure.exact) } else { String::new() };
        format!("- {}: **{}×**{fraction}", figure.label, figure.decimal)
    };
    let mut blocks = opening(&answer, 10 * size.2);
    let figures: Vec<String> = answer.figures.iter().map(figure).collect();
    blocks.push(format!(
        "The loss of one gas number, or how many times as much a block could hold with every resource apart:\n{}",
        figures.join("\n")
    ));
    blocks.extend(parts.iter().map(|part| passage(part, size)));

    blocks.push("### The input".into());
    blocks.extend((!answer.source.notes.is_empty()).then(|| prose(&answer.source.notes)));
    let columns: Vec<(String, bool)> =
        input[0].iter().enumerate().map(|(at, name)| (name.clone(), at > 0)).collect();
    let (operations, capacity) = input[1..].split_at(findings.table.operations.len());
    let mut rows: Vec<Vec<String>> = operations.iter().take(size.0).cloned().collect();
    // A shortened copy must not pass for the table, so it gets a row that no reader accepts.
    if operations.len() > size.0 || columns.len() > size.1 {
        rows.push(vec!["…".into(); columns.len()]);
    }
    rows.extend_from_slice(capacity);
    blocks.push(pipe_table(&columns, &rows, operations.len().saturating_sub(size.0), size));
    blocks.extend(
        findings
            .notices
            .iter()
            .take(size.0.min(5))
            .map(|notice| prose(&format!("Notice: {notice}"))),
    );
    blocks.push("### Assumptions".into());
    blocks.push(ASSUMPTIONS.map(|assumption| format!("- {assumption}")).join("\n"));
    blocks.push(format!(
        "Computed in exact fractions and verified, by the method of Lavee, Nisan, Pai and Resnick (arXiv 2504.15438).\n{ending}"
    ));
    blocks.join("\n\n") + "\n"
}

fn result_table(table: &DataTable, size: (usize, usize, usize)) -> String {
    let rows: Vec<Vec<String>> = table
        .rows(size.0)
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
    (_, width, length): (usize, usize, usize),
) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells[..cells.len().min(width)].join(" | "));
    let cell = |text: &String| escaped(&clipped(text, length));
    let mut lines = vec![
        line(columns.iter().map(|(name, _)| cell(name)).collect()),
        line(
            columns
                .iter()
                .map(|(_, numeric)| if *numeric { "---:" } else { "---" }.to_owned())
                .collect(),
        ),
    ];
    lines.extend(rows.iter().map(|row| line(row.iter().take(width).map(cell).collect())));
    let cut = [(more_rows, "row"), (columns.len().saturating_sub(width), "column")];
    let cut: Vec<String> = cut
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| count_of(count, noun))
        .collect();
    if !cut.is_empty() {
        lines.push(format!("\nShortened for this post: {} left out.", cut.join(" and ")));
    }
    lines.join("\n")
}

/// Text that renders as itself.
pub fn escaped(text: &str) -> String {
    let chars: Vec<char> = clipped(text, usize::MAX).trim().chars().collect();
    let in_address = |c: &char| c.is_ascii_alphanumeric() || "@#:/.-_?=%+~".contains(*c);
    let mut markdown = String::new();
    for run in chars.chunk_by(|a, b| in_address(a) == in_address(b)) {
        // Forums turn addresses, @names and #numbers into links even when escaped, but not in code.
        let word: String = run.iter().collect();
        if in_address(&run[0])
            && run.len() > 1
            && (word.contains(['@', '#'])
                || word.contains("//")
                || word.to_lowercase().contains("www."))
        {
            markdown += &format!("`{word}`");
            continue;
        }
        for (at, &c) in run.iter().enumerate() {
            let next = run.get(at + 1).copied().unwrap_or(' ');
            let opens_list = markdown.chars().all(|c| c.is_ascii_digit())
                && !next.is_ascii_digit()
                && "-+=.)".contains(c);
            // A dot may make a domain name, and a colon an emoji.
            let joins = (c == '.' && next.is_alphabetic()) || (c == ':' && next != ' ');
            if opens_list || joins || "\\`*_[]<>|#~&!$^{}@".contains(c) {
                markdown.push('\\');
            }
            markdown.push(c);
        }
    }
    markdown
}
