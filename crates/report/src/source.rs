//! Whose data an answer is about.

use super::figures::{clipped, clipped_name, list};
use crate::figures;
use crate::lengths::MEDIUM_NAME;
use gasdim_model::Change;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Constant, MODEL_NOTE, Table, shared_ends};
use gasdim_results::Provenance;
use gasdim_table::proposed;
use serde::{Deserialize, Serialize};

/// How many of an edited example's changes are spelled out.
const MAX_CHANGES: usize = 200;
/// Anyone can write a title and notes, so these limits keep them from crowding out the answer.
const MAX_NOTE_LINES: usize = 40;
const MAX_NOTE_LENGTH: usize = 2000;
const MAX_TITLE_LENGTH: usize = 200;
const MAX_CAVEAT_LENGTH: usize = 240;
const MAX_MAIN_CAVEATS: usize = 6;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SourceNotes {
    pub title: String,
    pub notes: String,
    /// The first sentences of the caveats in the notes.
    pub main_caveat: String,
    pub is_shipped: bool,
    /// Such as "Example".
    pub label: String,
    /// What an edited example changed: in a sentence, and one by one.
    pub edits: String,
    pub changes: Vec<String>,
}

impl SourceNotes {
    pub fn new(table: &Table, provenance: &Provenance) -> Self {
        let (label, all) = match provenance {
            Provenance::Unknown => ("Data not checked", &[][..]),
            Provenance::Shipped => ("Example", &[][..]),
            Provenance::Edited(changes) => ("Edited example", &changes[..]),
        };
        let changes: Vec<String> = all.iter().take(MAX_CHANGES).map(change).collect();
        let edits = match all.len() {
            _ if all.iter().all(is_moved) => moved(table),
            count @ ..=2 => format!(
                "{} from the example: {}.",
                count_of(count, "change"),
                list(changes.clone(), 2)
            ),
            count => {
                format!("{} changes from the example, such as {}.", grouped(count), changes[0])
            }
        };
        // A note on a proposed capacity goes when that capacity does.
        let own_notes = table.notes.lines().filter(|line| !proposed::is_note(line));
        let mut notes: Vec<String> =
            own_notes.take(MAX_NOTE_LINES).map(|line| clipped(line, MAX_NOTE_LENGTH)).collect();
        let in_force = proposed::in_force(table);
        notes.extend(in_force.iter().map(|capacity| clipped(&capacity.note, MAX_NOTE_LENGTH)));
        if !all.is_empty() && !notes.is_empty() {
            notes.push("These notes were written for the example, before it was edited.".into());
        }
        Self {
            title: clipped(&table.title, MAX_TITLE_LENGTH),
            main_caveat: main_caveat(&notes),
            notes: notes.join("\n"),
            is_shipped: *provenance == Provenance::Shipped,
            label: label.into(),
            edits,
            changes,
        }
    }

    /// The title and the label, for an export.
    pub fn subject(&self) -> String {
        if self.title.is_empty() {
            return self.label.clone();
        }
        format!("{} · {}", clipped(&self.title, 70), self.label)
    }

    /// Lines for the top of a CSV file. They hold no separator, so no spreadsheet finds a formula in them.
    pub fn csv_comments(&self) -> String {
        let lines = [self.subject(), self.credit()].into_iter().filter(|line| !line.is_empty());
        lines
            .map(|line| format!("# {}\n", line.replace([',', ';', '"'], "").replace('·', "-")))
            .collect()
    }

    /// Any edits, and the line of the notes that gives the source.
    pub fn credit(&self) -> String {
        let source = self.notes.lines().find(|line| line.starts_with("Source"));
        format!("{} {}", self.edits, source.or(self.notes.lines().next()).unwrap_or_default())
            .trim()
            .into()
    }
}

/// Whether it is just a slider's move, which keeps the example's value as in `x = 5 (was 6) from …`.
fn is_moved(change: &Change) -> bool {
    let Change::Formula { old, new, .. } = change else { return false };
    let unmoved = || {
        let (head, rest) = new.split_once(" (was ")?;
        let (earlier, tail) = rest.split_once(')')?;
        Some(format!("{}= {earlier}{tail}", head.split_once('=')?.0))
    };
    unmoved().as_ref() == Some(old)
}

/// What a reader has moved, for whoever opens the link. It is empty if that is nothing.
fn moved(table: &Table) -> String {
    let change = |constant: &Constant| {
        let [from, to] = [constant.earlier.as_ref()?, &constant.value]
            .map(|value| figures::in_unit(value, &constant.unit));
        Some(format!("{} from {from} to {to}", clipped_name(&constant.name, MEDIUM_NAME)))
    };
    let changes: Vec<String> = table.formulas.constants.iter().filter_map(change).collect();
    if changes.is_empty() {
        String::new()
    } else {
        format!("Moved from the author's values: {}.", list(changes, 4))
    }
}

/// The first sentence of each line of the notes that is about the model or holds caveats.
fn main_caveat(notes: &[String]) -> String {
    let lines_of = |opening| notes.iter().filter_map(move |line| line.strip_prefix(opening));
    let lines = [MODEL_NOTE, "Caveats: ", "Caveat: "].into_iter().flat_map(lines_of);
    lines.take(MAX_MAIN_CAVEATS).map(first_sentence).collect::<Vec<_>>().join(" ")
}

/// It starts with a capital letter.
fn first_sentence(caveats: &str) -> String {
    // A full stop before a small letter or a digit ends only an abbreviation.
    let ends_sentence = |&(at, _): &(usize, &str)| {
        !caveats[at + 2..].starts_with(|next: char| next.is_lowercase() || next.is_ascii_digit())
    };
    let end =
        caveats.match_indices(". ").find(ends_sentence).map_or(caveats.len(), |(at, _)| at + 1);
    let mut sentence = caveats[..end].trim().to_owned();
    // A sentence that is too long ends after a whole clause, if it has several.
    while sentence.chars().count() > MAX_CAVEAT_LENGTH
        && let Some((clauses, _)) = sentence.rsplit_once("; ")
    {
        sentence = format!("{clauses}.");
    }
    // Half of a caveat may say the opposite of the whole.
    if sentence.chars().count() > MAX_CAVEAT_LENGTH {
        return "Read the caveats in the table's notes.".into();
    }
    let mut letters = sentence.chars();
    let Some(first) = letters.next() else { return String::new() };
    first.to_uppercase().chain(letters).collect()
}

fn change(change: &Change) -> String {
    let value = |text: &str| match text {
        "" => "blank".into(),
        // The cell keeps its old capacity in brackets, which the sentence has just given.
        _ if text.starts_with("unlimited") => "unlimited".into(),
        _ if text.len() < 30 && text.bytes().all(|byte| byte.is_ascii_digit()) => grouped(text),
        _ => clipped(text, 30),
    };
    let from_to = |old: &str, new: &str| format!("from {} to {}", value(old), value(new));
    match change {
        Change::ColumnAdded(name) => format!("the column {} added", quoted(name)),
        Change::ColumnRemoved(name) => format!("the column {} removed", quoted(name)),
        Change::RowAdded(name) => format!("the row {} added", quoted(name)),
        Change::RowRemoved(name) => format!("the row {} removed", quoted(name)),
        Change::Capacity { column, old, new } => {
            format!("the capacity of {} {}", quoted(column), from_to(old, new))
        }
        Change::Cell { row, column, old, new } => {
            format!("{} in {} {}", quoted(row), quoted(column), from_to(old, new))
        }
        Change::Formula { name, old, .. } if old.is_empty() => {
            format!("the formula {} added", quoted(name))
        }
        Change::Formula { name, new, .. } if new.is_empty() => {
            format!("the formula {} removed", quoted(name))
        }
        Change::Formula { name, old, new } => {
            let [old, new] = differing_words(old, new).map(|words| quoted(&clipped(words, 40)));
            format!("{old} to {new} in the formula {}", quoted(name))
        }
        Change::Title { .. } => "the title changed".into(),
        Change::Notes { .. } => "the notes changed".into(),
        Change::Order => "the order of the rows or columns changed".into(),
        Change::TrafficAdded => "traffic counts added".into(),
        Change::Setting { name, .. } => format!("the {name} changed"),
    }
}

/// The whole words in which two texts differ. Where one only adds to the other, a shared word comes along.
fn differing_words<'a>(old: &'a str, new: &'a str) -> [&'a str; 2] {
    let (start, end) = shared_ends(old, new);
    let start = old[..start].trim_end_matches(|c| c != ' ').len();
    let end = old[old.len() - end..].trim_start_matches(|c| c != ' ').len();
    let words = [old, new].map(|text| text[start..text.len() - end].trim());
    if words.contains(&"") { [old, new].map(|text| &text[start..]) } else { words }
}
