//! Tables as text that reads back the same.

use super::cells::Row;
use super::csv::push_row;
use super::formula::push_formula;
use super::grid::Grid;
use super::keywords::{header_for, label_for, spells_any, switched};
use super::line::Line;
use gasdim_model::Role;

/// What the second row of a header may start with.
const HEADER_WORDS: [&str; 4] = ["operation", "block", "unit", "units"];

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
        push_row(&mut text, (0..self.width()).map(|column| self.plain_heading(column)));
        let is_log = self.is_log();
        for row in &self.rows {
            let label = self.texts.get(row.span(0));
            // An import would take a name such as "Total" for something else unless it is spelt
            // out, and a first row without numbers for more of the header.
            let is_blank = row.cells.iter().skip(1).all(|span| span.is_empty());
            // A row that is named "capacity" is meant to become the capacities.
            let is_plain = switched(label).0.is_some() || label.eq_ignore_ascii_case("capacity");
            let plain_label = if is_log || is_plain {
                None
            } else if is_blank && spells_any(label, &HEADER_WORDS) {
                Some(format!("operation: {label}"))
            } else {
                Some(label_for(label))
            };
            match plain_label.filter(|plain| plain != label) {
                Some(plain) => {
                    let cells = row.cells[1..].iter().map(|&span| self.texts.get(span));
                    push_row(&mut text, std::iter::once(&*plain).chain(cells));
                }
                None => self.push_as_typed(&mut text, row),
            }
        }
        if let Some(row) = &self.capacity {
            self.push_as_typed(&mut text, row);
        }
        text
    }

    /// A column's heading, with its role spelt out where an import could take it for another.
    fn plain_heading(&self, column: usize) -> String {
        let heading = self.cell(Line::Header, column);
        if column > 0 && self.declared(column).0.is_none() {
            header_for(Role::Resource, heading)
        } else {
            heading.into()
        }
    }

    fn push_as_typed(&self, text: &mut String, row: &Row) {
        match self.texts.plain_line(&row.cells) {
            Some(line) => text.extend([line, "\n"]),
            None => push_row(text, row.cells.iter().map(|&span| self.texts.get(span))),
        }
    }
}
