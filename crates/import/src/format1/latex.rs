//! A LaTeX `tabular`, or just its rows.

use super::sheet::{OldSheet, RefusedText};

/// Commands that draw rules or set a style, and how many of their arguments go with them.
const DROPPED: [(&str, usize); 34] = [
    ("hline", 0),
    ("toprule", 0),
    ("midrule", 0),
    ("bottomrule", 0),
    ("addlinespace", 0),
    ("endhead", 0),
    ("textbf", 0),
    ("textit", 0),
    ("texttt", 0),
    ("textsc", 0),
    ("textrm", 0),
    ("textsf", 0),
    ("text", 0),
    ("emph", 0),
    ("mathbf", 0),
    ("mathrm", 0),
    ("mathit", 0),
    ("bf", 0),
    ("bfseries", 0),
    ("it", 0),
    ("num", 0),
    ("small", 0),
    ("centering", 0),
    ("makecell", 0),
    ("operatorname", 0),
    ("boldsymbol", 0),
    ("cline", 1),
    ("cmidrule", 1),
    ("rowcolor", 1),
    ("cellcolor", 1),
    ("textcolor", 1),
    ("label", 1),
    ("multirow", 2),
    ("multicolumn", 2),
];

const STARTS: [&str; 3] = ["\\begin{tabular", "\\begin{array}", "\\begin{longtable"];

/// Stands for `\&` while a row is cut at its other ampersands.
const ESCAPED_AMPERSAND: &str = "\u{1}";
/// Stands before a fraction, so that `1\frac{1}{2}` does not read as 11/2.
const FRACTION_START: &str = "\u{2}";
/// A bracket that stays open for longer than this is text, and not an option.
const MAX_OPTION_BYTES: usize = 40;

pub(crate) fn is_latex(sample: &str) -> bool {
    let rows = sample.lines().filter(|line| line.contains('&') && line.contains("\\\\"));
    STARTS.iter().any(|start| sample.contains(start)) || rows.count() > 1
}

pub(crate) fn split(text: &str) -> Result<OldSheet, RefusedText> {
    let mut sheet = OldSheet::default();
    let text: String = text.lines().flat_map(|line| [without_comment(line), "\n"]).collect();
    if let Some((_, rest)) = text.split_once("\\caption") {
        // Line 0 sorts first, which makes the caption the title.
        sheet.add_note(0, &plain(argument(rest).0))?;
    }
    let mut body = text.as_str();
    let mut line = 1;
    if let Some(rest) = after_table_start(&text) {
        line += line_ends(&text[..text.len() - rest.len()]);
        body = rest.split("\\end{").next().unwrap_or(rest);
    }
    for row in body.split("\\\\") {
        add_cells(&mut sheet, row)?;
        let first_cell = row.split('&').next().unwrap_or(row);
        sheet.end_row(line + line_ends(first_cell))?;
        line += line_ends(row);
    }
    Ok(sheet)
}

/// Returns the text after `\begin{tabular}` and its arguments.
fn after_table_start(text: &str) -> Option<&str> {
    let start = STARTS.iter().find_map(|start| text.find(start))?;
    let (environment, mut rest) = argument(&text[start + "\\begin".len()..]);
    let has_width = environment.ends_with(['*', 'x', 'y']) && environment != "array";
    if has_width {
        rest = argument(rest).1;
    }
    let (_columns, rest) = argument(rest);
    Some(rest)
}

fn add_cells(sheet: &mut OldSheet, mut row: &str) -> Result<(), RefusedText> {
    // `\\[2pt]` ends a row and adds space.
    if let Some((_, rest)) = row.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        row = rest;
    }
    for cell in row.replace("\\&", ESCAPED_AMPERSAND).split('&') {
        sheet.add_cell(&plain(cell))?;
        if let Some((_, rest)) = cell.split_once("\\multicolumn") {
            let columns: usize = argument(rest).0.parse().unwrap_or(1);
            for _ in 1..columns {
                sheet.add_cell("")?;
            }
        }
    }
    Ok(())
}

fn line_ends(text: &str) -> u32 {
    text.matches('\n').count() as u32
}

fn without_comment(line: &str) -> &str {
    let mut before_signs = line.match_indices('%').map(|(offset, _)| &line[..offset]);
    before_signs.find(|before| !before.ends_with('\\')).unwrap_or(line)
}

fn first_char_length(text: &str) -> usize {
    text.chars().next().map_or(0, char::len_utf8)
}

/// Returns the next `{argument}`, after any `[option]` or `(trim)`, and the text that follows it.
fn argument(text: &str) -> (&str, &str) {
    let mut text = text.trim_start();
    if let Some(option) = text.strip_prefix(['[', '('])
        && let Some(nearby) = option.get(..option.len().min(MAX_OPTION_BYTES))
        && let Some(end) = nearby.find([']', ')'])
    {
        text = &option[end + 1..];
    }
    if !text.starts_with('{') {
        return text.split_at(first_char_length(text));
    }
    let mut depth = 0usize;
    for (offset, c) in text.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth == 1 => return (&text[1..offset], &text[offset + 1..]),
            '}' => depth -= 1,
            _ => {}
        }
    }
    (&text[1..], "")
}

/// Returns a cell's text without markup.
fn plain(cell: &str) -> String {
    let text = without_commands(cell).replace(['{', '}', '$'], "");
    let text = text.replace('~', " ").replace(ESCAPED_AMPERSAND, "&");
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text = text.trim_start_matches(FRACTION_START).replace(FRACTION_START, " + ");
    in_e_notation(&text).unwrap_or(text)
}

/// An unknown command stays, so that a number with one is refused.
fn without_commands(cell: &str) -> String {
    let mut text = String::new();
    let mut rest = cell;
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let letters = after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len());
        let (command, after) = after.split_at(letters.max(first_char_length(after)));
        rest = after;
        match command {
            "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
                let (numerator, after) = argument(rest);
                let (denominator, after) = argument(after);
                text.push_str(&format!("{FRACTION_START}{numerator}/{denominator}"));
                rest = after;
            }
            "times" | "cdot" => text.push('×'),
            "infty" => text.push('∞'),
            "," | ";" | " " => text.push(' '),
            "(" | ")" | "!" => {}
            "%" | "_" | "#" => text.push_str(command),
            _ => match DROPPED.iter().find(|(name, _)| *name == command) {
                Some(&(_, arguments)) => {
                    for _ in 0..arguments {
                        rest = argument(rest).1;
                    }
                }
                None => text.push_str(&format!("\\{command}")),
            },
        }
    }
    text + rest
}

/// Rewrites `10^6` as `1e6`, and `2 × 10^6` as `2e6`.
fn in_e_notation(text: &str) -> Option<String> {
    let (before, exponent) = text.split_once("10^")?;
    let before = before.trim_end();
    if before.is_empty() {
        return Some(format!("1e{exponent}"));
    }
    let mantissa = before.strip_suffix('×')?.trim_end_matches('×').trim_end();
    Some(format!("{mantissa}e{exponent}"))
}
