//! Rows of cells, with no meaning yet.

use super::limits::{MAX_CELLS, MAX_LINES};

/// Says that format 1 refused a text. It needs no reason: the text becomes a draft, and the
/// current importer explains whatever is wrong with that.
pub(crate) struct RefusedText;

/// Where a cell's text lies in an [`OldTexts`]. The default is a blank cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct OldSpan {
    start: u32,
    end: u32,
}

impl OldSpan {
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// The text of many cells in one allocation.
#[derive(Default)]
pub(crate) struct OldTexts(String);

impl OldTexts {
    pub(crate) fn add(&mut self, text: &str) -> OldSpan {
        let start = self.0.len() as u32;
        self.0.push_str(text);
        OldSpan { start, end: self.0.len() as u32 }
    }

    pub(crate) fn get(&self, span: OldSpan) -> &str {
        &self.0[span.start as usize..span.end as usize]
    }
}

pub(crate) struct OldRow {
    /// Its line in the text, from 1. It is 0 for a row that is on no line.
    pub line: u32,
    pub cells: Vec<OldSpan>,
}

impl OldRow {
    pub(crate) fn from_column(rows: &[OldRow], column: usize) -> Self {
        Self { line: 0, cells: rows.iter().map(|row| row.span(column)).collect() }
    }

    pub(crate) fn span(&self, column: usize) -> OldSpan {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// Replaces a cell. A row that stops short of it is filled up with blanks.
    pub(crate) fn set(&mut self, column: usize, span: OldSpan) {
        if self.cells.len() <= column {
            self.cells.resize(column + 1, OldSpan::default());
        }
        self.cells[column] = span;
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn extent(&self) -> usize {
        self.cells.iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }
}

/// Returns the commonest of a few rows' lengths, and the last of them in a tie.
pub(crate) fn usual_length(lengths: &[usize]) -> Option<usize> {
    let count_of = |length: usize| lengths.iter().filter(|&&other| other == length).count();
    lengths.iter().copied().max_by_key(|&length| count_of(length))
}

/// Trimmed cells in their rows. Empty rows and ruled lines are left out.
#[derive(Default)]
pub(crate) struct OldSheet {
    pub texts: OldTexts,
    pub rows: Vec<OldRow>,
    /// Lines of prose, with their line numbers.
    pub notes: Vec<(u32, String)>,
    /// What separated the cells: a comma, a semicolon, a tab, or 0 for anything else.
    pub delimiter: u8,
    open_row: Vec<OldSpan>,
    cell_count: usize,
}

impl OldSheet {
    pub(crate) fn with_delimiter(delimiter: u8) -> Self {
        Self { delimiter, ..Self::default() }
    }

    pub(crate) fn add_cell(&mut self, text: &str) -> Result<(), RefusedText> {
        self.open_row.push(self.texts.add(text.trim_matches(is_invisible)));
        self.cell_count += 1;
        if self.cell_count > MAX_CELLS { Err(RefusedText) } else { Ok(()) }
    }

    pub(crate) fn end_row(&mut self, line: u32) -> Result<(), RefusedText> {
        let is_ruled_line = self.open_row.iter().all(|&span| is_rule(self.texts.get(span)));
        if !is_ruled_line || self.is_row_of_dashes() {
            self.rows.push(OldRow { line, cells: self.open_row.clone() });
        }
        self.open_row.clear();
        self.check_height()
    }

    /// Single dashes are zeros, unlike the longer ones that rule off a header.
    fn is_row_of_dashes(&self) -> bool {
        self.rows.len() > 1
            && self.open_row.len() > 1
            && self.open_row.iter().all(|&span| self.texts.get(span) == "-")
    }

    pub(crate) fn add_row<S: AsRef<str>>(
        &mut self,
        line: u32,
        cells: impl IntoIterator<Item = S>,
    ) -> Result<(), RefusedText> {
        for cell in cells {
            self.add_cell(cell.as_ref())?;
        }
        self.end_row(line)
    }

    pub(crate) fn add_note(&mut self, line: u32, text: &str) -> Result<(), RefusedText> {
        self.notes.push((line, text.to_owned()));
        self.check_height()
    }

    /// Keeps the text of a `#` comment as a note. Other comments say nothing.
    pub(crate) fn add_comment(&mut self, line: u32, comment: &str) -> Result<(), RefusedText> {
        if !comment.starts_with('#') {
            return Ok(());
        }
        let note = comment.trim_start_matches('#').trim();
        // A spreadsheet pads the title to the width of the table.
        let is_padded = note.ends_with(",,") || note.ends_with(";;");
        self.add_note(line, if is_padded { note.trim_end_matches([',', ';']) } else { note })
    }

    fn check_height(&self) -> Result<(), RefusedText> {
        if self.rows.len() + self.notes.len() > MAX_LINES { Err(RefusedText) } else { Ok(()) }
    }

    pub(crate) fn cell(&self, row: &OldRow, column: usize) -> &str {
        self.texts.get(row.span(column))
    }

    pub(crate) fn cells<'a>(&'a self, row: &'a OldRow) -> impl Iterator<Item = &'a str> {
        row.cells.iter().map(|&span| self.texts.get(span))
    }

    pub(crate) fn filled_cells<'a>(&'a self, row: &'a OldRow) -> impl Iterator<Item = &'a str> {
        self.cells(row).filter(|cell| !cell.is_empty())
    }
}

/// Whether the line is `# a comment`, a code fence or Excel's `sep=;`. But `#,name,cpu` is a
/// header, and `#1,2,3` is an operation.
pub(crate) fn is_comment(line: &str) -> bool {
    if line.starts_with('#') {
        let rest = line.trim_start_matches('#');
        return rest.trim().is_empty() || (rest.starts_with(' ') && !rest.starts_with("  "));
    }
    line.starts_with("```")
        || line.starts_with("~~~")
        || (line.starts_with("sep=") && line.trim().len() <= "sep=;".len())
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
}

fn is_rule(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '=' | '+' | ':' | '|' | ' ' | '─' | '━' | '┼' | '═'))
}
