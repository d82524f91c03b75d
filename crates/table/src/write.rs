//! Tables as text that reads back the same.

use super::csv::push_row;
use super::formula::push_formula;
use super::grid::Grid;

/// Writes the title and the notes as comments. The first is the title, even if it is empty.
fn push_notes(text: &mut String, title: &str, notes: &str) {
    if title.is_empty() && notes.is_empty() {
        return;
    }
    push_comment(text, &title.replace(['\n', '\r'], " "));
    for line in notes.lines().flat_map(|line| line.split('\r')) {
        push_comment(text, line);
    }
}

fn push_comment(text: &mut String, line: &str) {
    text.push_str(format!("# {}", line.trim()).trim_end());
    text.push('\n');
}

impl Grid {
    /// The grid as strict text.
    pub fn write(&self) -> String {
        let mut text = String::new();
        push_notes(&mut text, &self.title, &self.notes);
        for formula in &self.formulas {
            push_formula(&mut text, formula);
        }
        for row in std::iter::once(&self.header).chain(&self.rows).chain(&self.capacity) {
            match self.texts.plain_line(&row.cells) {
                Some(line) => text.extend([line, "\n"]),
                None => push_row(&mut text, row.cells.iter().map(|&span| self.texts.get(span))),
            }
        }
        text
    }
}
