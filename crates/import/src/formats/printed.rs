//! Lines whose cells are set apart by pipes, drawn boxes or spaces.

use crate::units::Unit;
use crate::value::is_data;
use gasdim_model::limits;

pub const BARS: [char; 7] = ['|', '│', '┃', '┆', '║', '┊', '╎'];

/// A line of a drawn box, or a rule under a header.
pub fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    let mut strokes = line.chars().filter(|&c| !c.is_whitespace() && !BARS.contains(&c));
    let is_dotted = line.contains("···") || line.contains("·-");
    (is_dotted || strokes.clone().any(|c| is_drawn(c) || c == '+' || c == '='))
        && strokes.all(|c| is_drawn(c) || "-=+:·".contains(c))
}

/// The pieces between the bars that no backslash escapes.
pub fn between_pipes(line: &str) -> Vec<&str> {
    let line = line.trim();
    // Hardhat's gas report has bars at its edges only, and dots between its cells.
    if line.starts_with(BARS) && line.ends_with(BARS) && line.contains("  ·  ") {
        return line.trim_matches(BARS).split('·').take(limits::CELLS + 1).collect();
    }
    let is_drawn =
        line.starts_with(&BARS[1..]) || (line.contains(&BARS[1..]) && !line.starts_with('|'));
    let is_bar = |c: char| if is_drawn { BARS[1..].contains(&c) } else { c == '|' };
    let mut is_escaped = false;
    let pieces = line.strip_prefix(is_bar).unwrap_or(line).split(|c| {
        let parts = is_bar(c) && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        parts
    });
    let mut pieces: Vec<&str> = pieces.take(limits::CELLS + 1).collect();
    pieces.pop_if(|last| last.is_empty());
    pieces
}

/// One cell a word, except that a name's words stay together, as do a number and its unit.
pub fn single_words(line: &str) -> Vec<String> {
    const PAIRS: [&str; 4] = ["current gas", "min frequency", "max frequency", "block limit"];
    // Each word, and whether a wide gap comes before it.
    let pieces = line.split("  ").flat_map(|piece| {
        piece
            .split([' ', '\t'])
            .filter(|word| !word.is_empty())
            .enumerate()
            .map(|(at, word)| (word, at == 0))
    });
    let (words, are_apart): (Vec<&str>, Vec<bool>) = pieces.take(limits::CELLS + 1).unzip();
    // R prints a row's number before its name.
    let name_start = usize::from(words.first().is_some_and(|first| is_data(first)));
    let name_end = words
        .iter()
        .skip(name_start)
        .position(|word| is_data(word))
        .map_or(0, |at| at + name_start);
    let mut cells: Vec<String> = Vec::new();
    for (at, word) in words.iter().enumerate() {
        let is_pair = || {
            PAIRS.iter().any(|pair| {
                pair.eq_ignore_ascii_case(&format!(
                    "{} {}",
                    words[at - 1],
                    word.trim_end_matches(':')
                ))
            })
        };
        let is_unit = || at > name_end && Unit::named(word).is_some() && is_data(words[at - 1]);
        let goes_on = |last: &String| {
            (name_start < at && at < name_end && !are_apart[at])
                || (name_end == 0 && last.ends_with(':'))
                || is_pair()
                || is_unit()
        };
        match cells.last_mut().filter(|last| goes_on(last)) {
            Some(last) => *last += &format!(" {word}"),
            None => cells.push((*word).to_owned()),
        }
    }
    cells
}

/// Columns that are two or more blank positions apart all the way down.
pub struct Columns(Vec<usize>);

impl Columns {
    pub fn of<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        const WIDEST: usize = 20_000;
        let mut inked = Vec::new();
        for line in lines.filter(|line| line.trim().contains("  ")).take(WIDEST) {
            inked.resize(inked.len().max(line.chars().take(WIDEST).count()), false);
            inked.iter_mut().zip(line.chars()).for_each(|(inked, c)| *inked |= c != ' ');
        }
        let first = inked.iter().position(|&ink| ink).unwrap_or(0);
        Self(
            (first + 2..inked.len())
                .filter(|&at| inked[at - 2..=at] == [false, false, true])
                .collect(),
        )
    }

    /// A line that runs across an edge is prose, and stays whole.
    pub fn cut<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let starts: Vec<usize> = line.char_indices().map(|(start, _)| start).collect();
        let edges = self.0.iter().map(|&edge| starts.get(edge).copied().unwrap_or(line.len()));
        let cuts: Vec<usize> = [0].into_iter().chain(edges).chain([line.len()]).collect();
        if line.trim().is_empty()
            || cuts[1..].iter().any(|&cut| cut < line.len() && !line[..cut].ends_with("  "))
        {
            return vec![line];
        }
        cuts.windows(2).map(|cut| &line[cut[0]..cut[1]]).collect()
    }
}
