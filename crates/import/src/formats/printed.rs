//! Lines whose cells are set apart by pipes, drawn boxes or spaces.

use crate::value::is_data;
use gasdim_model::limits;
use gasdim_table::units::Unit;

/// The pipe, and then the upright strokes of drawn boxes.
pub(crate) const BARS: [char; 7] = ['|', '│', '┃', '┆', '║', '┊', '╎'];
const DRAWN_BARS: &[char] = BARS.split_at(1).1;
/// Labels of two words, which stay one cell.
const TWO_WORD_LABELS: [&str; 4] = ["current gas", "min frequency", "max frequency", "block limit"];
/// One cell too many is enough for the sheet to refuse a row, so no more are stored.
const MAX_PIECES: usize = limits::CELLS + 1;
/// How many lines, and how many characters of each, are searched for the edges of columns. This
/// bounds the work on a huge text, and is far more than a printed table needs.
const MAX_SCANNED: usize = 20_000;

/// Whether the line is part of a drawn box, or a rule under a header.
pub(crate) fn is_rule(line: &str) -> bool {
    let mut strokes = line.chars().filter(|&c| !c.is_whitespace() && !BARS.contains(&c));
    let is_dotted = line.contains("···") || line.contains("·-");
    // Dashes alone may be a row of zeros.
    let has_rule_sign =
        is_dotted || strokes.clone().any(|c| is_box_drawing(c) || c == '+' || c == '=');
    has_rule_sign && strokes.all(|c| is_box_drawing(c) || "-=+:·".contains(c))
}

fn is_box_drawing(c: char) -> bool {
    ('\u{2500}'..='\u{257f}').contains(&c)
}

/// Returns the pieces between the bars that no backslash escapes.
pub(crate) fn between_pipes(line: &str) -> Vec<&str> {
    let line = line.trim();
    // Hardhat's gas report has bars at its edges only, and dots between its cells.
    if line.starts_with(BARS) && line.ends_with(BARS) && line.contains("  ·  ") {
        return line.trim_matches(BARS).split('·').take(MAX_PIECES).collect();
    }
    let is_drawn = line.contains(DRAWN_BARS) && !line.starts_with('|');
    let bars = if is_drawn { DRAWN_BARS } else { &['|'] };
    let mut is_escaped = false;
    let pieces = line.strip_prefix(bars).unwrap_or(line).split(|c| {
        let is_separator = bars.contains(&c) && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_separator
    });
    let mut pieces: Vec<&str> = pieces.take(MAX_PIECES).collect();
    pieces.pop_if(|last| last.is_empty());
    pieces
}

struct PrintedWord<'a> {
    text: &'a str,
    /// Whether two or more spaces, or the start of the line, come before it.
    follows_gap: bool,
}

fn words_of(line: &str) -> Vec<PrintedWord<'_>> {
    let mut words = Vec::new();
    for piece in line.split("  ") {
        let texts = piece.split([' ', '\t']).filter(|text| !text.is_empty());
        for (position, text) in texts.take(MAX_PIECES - words.len()).enumerate() {
            words.push(PrintedWord { text, follows_gap: position == 0 });
        }
    }
    words
}

/// Makes a cell of each word, except that a name's words stay together, as do a number and its unit.
pub(crate) fn single_words(line: &str) -> Vec<String> {
    let words = words_of(line);
    // R prints a row's number before its name.
    let name_start = usize::from(words.first().is_some_and(|first| is_data(first.text)));
    // This is 0 in a line without numbers, such as a header.
    let name_end =
        (name_start..words.len()).find(|&position| is_data(words[position].text)).unwrap_or(0);
    let mut cells: Vec<String> = Vec::new();
    for (position, word) in words.iter().enumerate() {
        let Some(last) = cells.last_mut() else {
            cells.push(word.text.to_owned());
            continue;
        };
        let previous = words[position - 1].text;
        let continues_name = name_start < position && position < name_end && !word.follows_gap;
        let follows_prefix = name_end == 0 && last.ends_with(':');
        let is_unit = position > name_end && Unit::named(word.text).is_some() && is_data(previous);
        if continues_name || follows_prefix || is_unit || is_two_word_label(previous, word.text) {
            last.push(' ');
            last.push_str(word.text);
        } else {
            cells.push(word.text.to_owned());
        }
    }
    cells
}

fn is_two_word_label(first: &str, second: &str) -> bool {
    let pair = format!("{first} {}", second.trim_end_matches(':'));
    TWO_WORD_LABELS.iter().any(|label| label.eq_ignore_ascii_case(&pair))
}

/// Columns that are two or more blank positions apart all the way down.
#[derive(Default)]
pub(crate) struct AlignedColumns {
    /// The character at which each column but the first begins.
    edges: Vec<usize>,
}

impl AlignedColumns {
    pub(crate) fn of<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let mut is_inked = Vec::new();
        for line in lines.filter(|line| line.trim().contains("  ")).take(MAX_SCANNED) {
            let length = line.chars().take(MAX_SCANNED).count();
            is_inked.resize(is_inked.len().max(length), false);
            for (is_inked, c) in is_inked.iter_mut().zip(line.chars()) {
                *is_inked |= c != ' ';
            }
        }
        let first = is_inked.iter().position(|&is_inked| is_inked).unwrap_or(0);
        let follows_gap = |&edge: &usize| is_inked[edge - 2..=edge] == [false, false, true];
        Self { edges: (first + 2..is_inked.len()).filter(follows_gap).collect() }
    }

    /// Cuts a line into its cells. A line that runs across an edge is prose, and stays in one piece.
    pub(crate) fn cut<'a>(&self, line: &'a str) -> Vec<&'a str> {
        if line.trim().is_empty() {
            return vec![line];
        }
        // Edges count characters, and slices count bytes.
        let offsets: Vec<usize> = line.char_indices().map(|(offset, _)| offset).collect();
        let mut cells = Vec::new();
        let mut start = 0;
        for &edge in &self.edges {
            let end = match offsets.get(edge) {
                Some(&offset) if line[..offset].ends_with("  ") => offset,
                Some(_) => return vec![line],
                None => line.len(),
            };
            cells.push(&line[start..end]);
            start = end;
        }
        cells.push(&line[start..]);
        cells
    }
}
