//! A LaTeX `tabular`, or just its rows.

use gasdim_table::Problem;
use gasdim_table::cells::Sheet;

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

pub fn is_latex(sample: &str) -> bool {
    let is_row = |line: &&str| line.contains('&') && line.contains("\\\\");
    STARTS.iter().any(|start| sample.contains(start)) || sample.lines().filter(is_row).count() > 1
}

pub fn split(text: &str) -> Result<Sheet, Problem> {
    let mut sheet = Sheet::default();
    let text: String = text.lines().flat_map(|line| [without_comment(line), "\n"]).collect();
    if let Some((_, rest)) = text.split_once("\\caption") {
        sheet.note(0, &plain(argument(rest).0))?;
    }
    let mut body = &text[..];
    let mut skipped = 0;
    if let Some(start) = STARTS.iter().find_map(|s| text.find(s)) {
        let (name, rest) = argument(&text[start + "\\begin".len()..]);
        let rest = if name.ends_with(['*', 'x', 'y']) && name != "array" {
            argument(rest).1
        } else {
            rest
        };
        let rest = argument(rest).1;
        skipped = text.len() - rest.len();
        body = rest.split("\\end{").next().unwrap_or(rest);
    }
    let lines_in = |text: &str| text.matches('\n').count() as u32;
    let mut line = 1 + lines_in(&text[..skipped]);
    for row in body.split("\\\\") {
        // `\\[2pt]` ends a row and adds space.
        let cells = row
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
            .map_or(row, |(_, rest)| rest);
        for cell in cells.replace("\\&", "\u{1}").split('&') {
            sheet.cell(&plain(cell))?;
            let span = cell
                .split_once("\\multicolumn")
                .and_then(|(_, rest)| argument(rest).0.parse().ok());
            (1..span.unwrap_or(1usize)).try_for_each(|_| sheet.cell(""))?;
        }
        sheet.end_row(line + lines_in(row.split('&').next().unwrap_or(row)))?;
        line += lines_in(row);
    }
    Ok(sheet)
}

fn without_comment(line: &str) -> &str {
    let start = line.match_indices('%').find(|(at, _)| !line[..*at].ends_with('\\'));
    start.map_or(line, |(at, _)| &line[..at])
}

/// The next `{argument}`, after any `[option]` or `(trim)`, and the text that follows it.
fn argument(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let options = text
        .strip_prefix(['[', '('])
        .and_then(|rest| rest.get(..rest.len().min(40))?.find([']', ')']));
    let text = options.map_or(text, |end| &text[end + 2..]);
    if !text.starts_with('{') {
        return text.split_at(text.chars().next().map_or(0, char::len_utf8));
    }
    let mut depth = 0usize;
    let end = text.find(|c| {
        depth = depth + usize::from(c == '{') - usize::from(c == '}');
        depth == 0
    });
    end.map_or((&text[1..], ""), |end| (&text[1..end], &text[end + 1..]))
}

/// A cell's text without markup. An unknown command stays, so that a number with one is refused.
fn plain(cell: &str) -> String {
    let mut text = String::new();
    let mut rest = cell;
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let length = after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len());
        let (command, after) =
            after.split_at(length.max(after.chars().next().map_or(0, char::len_utf8)));
        rest = after;
        match command {
            "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
                let (above, after) = argument(rest);
                let (below, after) = argument(after);
                // The marker keeps `1\frac{1}{2}` from reading as 11/2.
                text.push_str(&format!("\u{2}{above}/{below}"));
                rest = after;
            }
            "times" | "cdot" => text.push('×'),
            "infty" => text.push('∞'),
            "," | ";" | " " => text.push(' '),
            "(" | ")" | "!" => {}
            "%" | "_" | "#" => text.push_str(command),
            _ => match DROPPED.iter().find(|(name, _)| *name == command) {
                Some((_, arguments)) => (0..*arguments).for_each(|_| rest = argument(rest).1),
                None => text.push_str(&format!("\\{command}")),
            },
        }
    }
    text.push_str(rest);
    let text = text.replace(['{', '}', '$'], "").replace('~', " ").replace('\u{1}', "&");
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text = text.trim_start_matches('\u{2}').replace('\u{2}', " + ");
    match text.split_once("10^").map(|(before, power)| (before.trim_end(), power)) {
        Some(("", power)) => format!("1e{power}"),
        Some((before, power)) if before.ends_with('×') => {
            format!("{}e{power}", before.trim_end_matches('×').trim_end())
        }
        _ => text,
    }
}
