//! The tables of an HTML page or fragment.

use super::document::{Cells, Document, Lines, Spanning, break_line, raised, tidy};
use gasdim_table::Problem;
use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// A table with its first and last line.
type Placed = ((u32, u32), Cells);

/// `None` when the text has no HTML table.
pub fn read(text: &str) -> Result<Option<Document>, Problem> {
    let (found, prose) = tables(text)?;
    let tables: Vec<Cells> = found.into_iter().map(|(_, table)| table).collect();
    if tables.is_empty() {
        return Ok(None);
    }
    let mut document = Document { tables, ..Document::default() };
    let spans: Vec<_> = document.tables.iter().map(Cells::lines).collect();
    let mut lines = vec![String::new(); text.lines().count()];
    for (number, own) in prose {
        lines.get_mut(number as usize - 1).into_iter().for_each(|line| *line += &own);
    }
    // Prose that shares a line with a table would otherwise be passed over.
    let beside = |(line, number): (&String, u32)| {
        let is_shared = spans.iter().any(|(first, last)| (*first..=*last).contains(&number));
        (is_shared && !line.trim().is_empty()).then(|| (number, tidy(line)))
    };
    document.prose.extend(lines.iter().zip(1..).filter_map(beside));
    document.add_prose(&lines.join("\n"), &spans, |_| Vec::new())?;
    Ok(Some(document))
}

/// Tags that change only how text looks.
pub fn is_styling(tag: &str) -> bool {
    let name = tag.trim_start_matches('/').split(' ').next().unwrap_or("");
    "a b i u em strong code span small font tt kbd sub nobr div p center"
        .split(' ')
        .any(|own| own == name)
}

#[derive(Default)]
struct Open {
    first_line: u32,
    name: String,
    rows: Spanning,
    row_line: u32,
    /// The text so far, and the rows and columns that it spans.
    cell: Option<(String, usize, usize)>,
    is_headed: bool,
}

impl Open {
    fn end_cell(&mut self) -> Result<(), Problem> {
        let Some((text, rows, columns)) = self.cell.take() else { return Ok(()) };
        self.rows.skip_covered();
        self.rows.cell(tidy(&text), rows, columns)
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        self.end_cell()?;
        self.rows.end_row(self.row_line)
    }

    fn close(mut self, line: u32) -> Result<Placed, Problem> {
        self.end_row()?;
        let Self { name, rows, is_headed, .. } = self;
        Ok(((self.first_line, line), Cells { name: tidy(&name), sheet: rows.sheet, is_headed }))
    }
}

fn span(tag: &StartTag<usize>, name: &str) -> usize {
    let value = tag.attributes.get(name.as_bytes()).and_then(|value| str::from_utf8(value).ok());
    value.and_then(|value| value.trim().parse().ok()).unwrap_or(1)
}

type Prose = Vec<(u32, String)>;

/// The tables in order, and the pieces of text outside them with their lines.
pub fn tables(text: &str) -> Result<(Vec<Placed>, Prose), Problem> {
    let (mut found, mut prose) = (Vec::new(), Vec::new());
    if !text.as_bytes().windows(6).any(|word| word.eq_ignore_ascii_case(b"<table")) {
        return Ok((found, prose));
    }
    let (lines, mut emitter) = (Lines::of(text), DefaultEmitter::<usize>::new_with_span());
    emitter.naively_switch_states(true);
    let (mut open, mut is_code, mut raised_from) = (Vec::<Open>::new(), false, None);
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        match (token, open.last_mut()) {
            (Token::StartTag(tag), table) => {
                let line = lines.at(tag.span.start);
                match (&tag.name[..], table) {
                    (b"script" | b"style", _) => is_code = true,
                    (b"table", _) => {
                        open.push(Open { first_line: line, row_line: line, ..Open::default() })
                    }
                    (b"tr", Some(table)) => {
                        table.end_row()?;
                        table.row_line = line;
                    }
                    (b"td" | b"th", Some(table)) => {
                        table.end_cell()?;
                        table.cell =
                            Some((String::new(), span(&tag, "rowspan"), span(&tag, "colspan")));
                    }
                    (b"thead", Some(table)) => table.is_headed = table.rows.sheet.rows.is_empty(),
                    (b"br" | b"p" | b"div" | b"li", Some(Open { cell: Some((cell, ..)), .. })) => {
                        break_line(cell)
                    }
                    (b"sup", Some(Open { cell: Some((cell, ..)), .. })) => {
                        raised_from = Some(cell.len())
                    }
                    (b"s" | b"del" | b"strike", Some(Open { cell: Some((cell, ..)), .. })) => {
                        *cell += "~~"
                    }
                    _ => {}
                }
            }
            (Token::EndTag(tag), table) => match (&tag.name[..], table) {
                (b"script" | b"style", _) => is_code = false,
                (b"table", _) => found.extend(
                    open.pop().map(|table| table.close(lines.at(tag.span.start))).transpose()?,
                ),
                (b"td" | b"th", Some(table)) => table.end_cell()?,
                (b"s" | b"del" | b"strike", Some(Open { cell: Some((cell, ..)), .. })) => {
                    *cell += "~~"
                }
                (b"sup", Some(Open { cell: Some((cell, ..)), .. })) => {
                    if let Some(from) =
                        raised_from.take().filter(|&from| cell.is_char_boundary(from))
                    {
                        let own = cell.split_off(from);
                        *cell += &raised(&own);
                    }
                }
                _ => {}
            },
            (Token::String(own), table) if !is_code => {
                let words = String::from_utf8_lossy(&own);
                if let Some(Open { cell: Some((cell, ..)), .. }) = table {
                    *cell += &words;
                    continue;
                }
                table.into_iter().for_each(|table| table.name += &words);
                prose
                    .extend((lines.at(own.span.start)..).zip(words.split('\n').map(str::to_owned)));
            }
            _ => {}
        }
    }
    for table in open {
        found.push(table.close(lines.at(text.len()))?);
    }
    found.retain(|(_, table)| !table.sheet.rows.is_empty());
    gasdim_model::sort_by(&mut found, |a, b| a.0.cmp(&b.0));
    Ok((found, prose))
}
