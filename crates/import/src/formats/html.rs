//! The tables of an HTML page or fragment.

use super::cell_text::{break_line, raise_from, tidy};
use super::document::{
    LineIndex, LineRange, PlacedTable, SourceDocument, SourceTable, sort_by_lines,
};
use super::spanning::Spanning;
use gasdim_table::Problem;
use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// Tags that change only how text looks.
const STYLING_TAGS: &str = "a b i u em strong code span small font tt kbd sub nobr div p center";
/// Text that is struck out gets Markdown's marks, so that it never passes for a number.
const STRUCK_OUT: &str = "~~";

/// Returns `None` when the text has no HTML table.
pub(crate) fn read(text: &str) -> Result<Option<SourceDocument>, Problem> {
    let HtmlContent { tables, prose } = parse(text)?;
    if tables.is_empty() {
        return Ok(None);
    }
    let mut document = SourceDocument::default();
    let mut ranges = Vec::new();
    for PlacedTable { table, .. } in tables {
        let (first, last) = table.lines();
        ranges.push(LineRange { first, last });
        document.tables.push(table);
    }
    let mut lines = vec![String::new(); text.lines().count()];
    for (number, piece) in prose {
        if let Some(line) = lines.get_mut(number as usize - 1) {
            line.push_str(&piece);
        }
    }
    // Prose that shares a line with a table would otherwise be passed over.
    for (line, number) in lines.iter().zip(1..) {
        if !line.trim().is_empty() && ranges.iter().any(|range| range.contains(number)) {
            document.prose.push((number, tidy(line)));
        }
    }
    document.add_prose(&lines.join("\n"), &ranges, |_| Vec::new())?;
    Ok(Some(document))
}

/// Whether the text between a tag's angle brackets changes only how text looks.
pub(crate) fn is_styling(tag: &str) -> bool {
    let name = tag.trim_start_matches('/').split(' ').next().unwrap_or("");
    STYLING_TAGS.split(' ').any(|styling| styling == name)
}

#[derive(Default)]
pub(crate) struct HtmlContent {
    /// The tables that have rows, in the order of their lines.
    pub tables: Vec<PlacedTable>,
    /// The pieces of text outside any cell, with their lines.
    prose: Vec<(u32, String)>,
}

pub(crate) fn parse(text: &str) -> Result<HtmlContent, Problem> {
    const TABLE_TAG: &[u8] = b"<table";
    if !text.as_bytes().windows(TABLE_TAG.len()).any(|word| word.eq_ignore_ascii_case(TABLE_TAG)) {
        return Ok(HtmlContent::default());
    }
    let lines = LineIndex::of(text);
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut reader = HtmlReader::default();
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        match token {
            Token::StartTag(tag) => reader.start_tag(&tag, lines.line_at(tag.span.start))?,
            Token::EndTag(tag) => reader.end_tag(&tag.name, lines.line_at(tag.span.start))?,
            Token::String(piece) => {
                reader.text(&String::from_utf8_lossy(&piece), lines.line_at(piece.span.start));
            }
            _ => {}
        }
    }
    let mut content = reader.content;
    for unclosed in reader.open_tables {
        content.tables.push(unclosed.close(lines.line_at(text.len()))?);
    }
    content.tables.retain(|placed| !placed.table.sheet.rows.is_empty());
    sort_by_lines(&mut content.tables);
    Ok(content)
}

#[derive(Default)]
struct HtmlReader {
    content: HtmlContent,
    /// Tables may nest. The innermost is last.
    open_tables: Vec<OpenTable>,
    /// Whether the text is that of a script or a style sheet.
    is_in_code: bool,
    /// Where in its cell the text of an open `<sup>` begins.
    superscript_start: Option<usize>,
}

impl HtmlReader {
    fn start_tag(&mut self, tag: &StartTag<usize>, line: u32) -> Result<(), Problem> {
        let name = &tag.name[..];
        match (name, self.open_tables.last_mut()) {
            (b"script" | b"style", _) => self.is_in_code = true,
            (b"table", _) => {
                self.open_tables.push(OpenTable {
                    first_line: line,
                    row_line: line,
                    ..OpenTable::default()
                });
            }
            (b"tr", Some(table)) => {
                table.end_row()?;
                table.row_line = line;
            }
            (b"td" | b"th", Some(table)) => {
                table.end_cell()?;
                table.cell = Some(OpenCell {
                    text: String::new(),
                    rows: span(tag, "rowspan"),
                    columns: span(tag, "colspan"),
                });
            }
            (b"thead", Some(table)) => table.is_headed = table.rows.sheet.rows.is_empty(),
            (_, Some(OpenTable { cell: Some(cell), .. })) => match name {
                b"br" | b"p" | b"div" | b"li" => break_line(&mut cell.text),
                b"sup" => self.superscript_start = Some(cell.text.len()),
                b"s" | b"del" | b"strike" => cell.text += STRUCK_OUT,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn end_tag(&mut self, name: &[u8], line: u32) -> Result<(), Problem> {
        match (name, self.open_tables.last_mut()) {
            (b"script" | b"style", _) => self.is_in_code = false,
            (b"table", _) => {
                if let Some(table) = self.open_tables.pop() {
                    self.content.tables.push(table.close(line)?);
                }
            }
            (b"td" | b"th", Some(table)) => table.end_cell()?,
            (b"s" | b"del" | b"strike", Some(OpenTable { cell: Some(cell), .. })) => {
                cell.text += STRUCK_OUT
            }
            (b"sup", Some(OpenTable { cell: Some(cell), .. })) => {
                // In broken markup, the `<sup>` may have opened in another cell.
                if let Some(start) = self.superscript_start.take()
                    && cell.text.is_char_boundary(start)
                {
                    raise_from(&mut cell.text, start);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str, first_line: u32) {
        if self.is_in_code {
            return;
        }
        if let Some(table) = self.open_tables.last_mut() {
            if let Some(cell) = &mut table.cell {
                cell.text += text;
                return;
            }
            // Text in a table but outside its cells is its caption.
            table.name += text;
        }
        for (piece, line) in text.split('\n').zip(first_line..) {
            self.content.prose.push((line, piece.to_owned()));
        }
    }
}

/// Returns how many rows or columns a cell spans, by the attribute of this name.
fn span(tag: &StartTag<usize>, name: &str) -> usize {
    let value = tag.attributes.get(name.as_bytes()).and_then(|value| str::from_utf8(value).ok());
    value.and_then(|value| value.trim().parse().ok()).unwrap_or(1)
}

#[derive(Default)]
struct OpenTable {
    first_line: u32,
    name: String,
    rows: Spanning,
    row_line: u32,
    cell: Option<OpenCell>,
    is_headed: bool,
}

struct OpenCell {
    text: String,
    rows: usize,
    columns: usize,
}

impl OpenTable {
    fn end_cell(&mut self) -> Result<(), Problem> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        self.rows.skip_covered();
        self.rows.cell(&tidy(&cell.text), cell.rows, cell.columns)
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        self.end_cell()?;
        self.rows.end_row(self.row_line)
    }

    fn close(mut self, last_line: u32) -> Result<PlacedTable, Problem> {
        self.end_row()?;
        Ok(PlacedTable {
            lines: LineRange { first: self.first_line, last: last_line },
            table: SourceTable {
                name: tidy(&self.name),
                sheet: self.rows.sheet,
                is_headed: self.is_headed,
            },
        })
    }
}
