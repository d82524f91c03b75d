//! Lines whose cells are set apart by pipes or by spaces.

use gasdim_table::keywords::is_unlimited;
use gasdim_table::number::{is_nil, is_number};

/// The cells of a Markdown row, without emphasis or escapes.
pub fn between_pipes(line: &str) -> impl Iterator<Item = String> {
    let line = line.trim().trim_start_matches("> ");
    let mut rest = line.strip_prefix('|').unwrap_or(line);
    std::iter::from_fn(move || {
        let mut escaped = false;
        let end = rest.find(|c| {
            !std::mem::replace(&mut escaped, false)
                && (c == '|' || {
                    escaped = c == '\\';
                    false
                })
        });
        let (cell, after) = end.map_or((rest, ""), |end| (&rest[..end], &rest[end + 1..]));
        (!std::mem::replace(&mut rest, after).is_empty()).then(|| plain_markdown(cell.trim()))
    })
}

fn plain_markdown(cell: &str) -> String {
    let unwrap =
        |text, mark| str::strip_prefix(text, mark).and_then(|rest: &str| rest.strip_suffix(mark));
    let bare = ["**", "__", "*", "`", "$"]
        .into_iter()
        .fold(cell, |text, mark| unwrap(text, mark).unwrap_or(text));
    let mut text = String::new();
    let mut chars = bare.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(chars.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c));
    }
    text
}

fn is_value(word: &str) -> bool {
    is_number(word) || is_nil(word) || is_unlimited(word)
}

/// One cell a word, except that the words before the first number are one name.
pub fn single_words(line: &str) -> Vec<String> {
    const PAIRS: [&str; 4] = ["current gas", "min frequency", "max frequency", "block limit"];
    let words = line
        .split([' ', '\t'])
        .filter(|word| !word.is_empty())
        .take(gasdim_model::limits::CELLS + 1);
    let words: Vec<&str> = words.collect();
    let name_length = words.iter().position(|word| is_value(word)).unwrap_or(0);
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
        match cells.last_mut() {
            Some(last)
                if at < name_length
                    || (name_length == 0 && last.ends_with(':'))
                    || (word.starts_with(char::is_alphabetic) && is_pair()) =>
            {
                last.push(' ');
                last.push_str(word);
            }
            _ => cells.push((*word).to_owned()),
        }
    }
    cells
}

/// Where columns begin: after each run of two or more positions that are blank all down the table.
pub fn column_edges(text: &str) -> Vec<usize> {
    const WIDEST: usize = 20_000;
    let lines: Vec<&str> =
        text.lines().filter(|line| line.trim().contains("  ")).take(WIDEST).collect();
    let mut inked = Vec::new();
    for line in lines.iter().filter(|line| !line.starts_with("# ")) {
        for (at, c) in line.chars().take(WIDEST).enumerate() {
            inked.resize(inked.len().max(at + 1), false);
            inked[at] |= c != ' ';
        }
    }
    let first = inked.iter().position(|&ink| ink).unwrap_or(0);
    (first + 2..inked.len()).filter(|&at| inked[at] && !inked[at - 1] && !inked[at - 2]).collect()
}

/// The line cut at `edges`. A line that runs across one is prose, and stays whole.
pub fn at_edges<'a>(line: &'a str, edges: &[usize]) -> Vec<&'a str> {
    let mut starts = line.char_indices().map(|(start, _)| start).enumerate();
    let mut cuts = vec![0];
    cuts.extend(
        edges
            .iter()
            .map(|&edge| starts.find(|(at, _)| *at == edge).map_or(line.len(), |(_, start)| start)),
    );
    if cuts[1..].iter().any(|&cut| cut < line.len() && !line[..cut].ends_with("  "))
        || line.trim().is_empty()
    {
        return vec![line];
    }
    cuts.push(line.len());
    cuts.windows(2).map(|cut| &line[cut[0]..cut[1]]).collect()
}
