//! Nested lists and objects, as JSON, Python and NumPy write them.
//!
//! A JSON library would refuse Python's spelling, round long numbers, and forget their lines.

use gasdim_table::Problem;

/// No table nests this deep. The limit keeps hostile text from filling the stack.
const MAX_DEPTH: usize = 32;
/// How many lines of comments and code may come before the literal.
const MAX_PREAMBLE_LINES: usize = 200;

pub(crate) struct Literal {
    pub line: u32,
    pub kind: LiteralKind,
}

pub(crate) enum LiteralKind {
    /// It is empty for `null` and `None`.
    Scalar(String),
    List(Vec<Literal>),
    Object(Vec<(String, Literal)>),
}

impl Literal {
    pub(crate) fn scalar(&self) -> Option<&str> {
        if let LiteralKind::Scalar(text) = &self.kind { Some(text) } else { None }
    }

    pub(crate) fn items(&self) -> Option<&[Literal]> {
        if let LiteralKind::List(items) = &self.kind { Some(items) } else { None }
    }

    /// Returns the texts of a list that holds scalars only.
    pub(crate) fn scalars(&self) -> Option<Vec<&str>> {
        self.items()?.iter().map(Self::scalar).collect()
    }

    pub(crate) fn fields(&self) -> Option<&[(String, Literal)]> {
        if let LiteralKind::Object(fields) = &self.kind { Some(fields) } else { None }
    }
}

/// Returns where the first list of lists or object opens, perhaps after `w = np.array(`.
pub(crate) fn start(text: &str) -> Option<usize> {
    let mut line_start = 0;
    for line in text.split_inclusive('\n').take(MAX_PREAMBLE_LINES) {
        let is_comment = line.starts_with(['#', '`', '/']);
        if !is_comment {
            if let Some(bracket) = line.find(['[', '{']) {
                let before = line[..bracket].trim();
                let is_code = before.is_empty() || before.ends_with(['=', '(']);
                let offset = line_start + bracket;
                return (is_code && opens_table(&text[offset..])).then_some(offset);
            }
            // A row of separated values comes first, so any later bracket is inside a cell.
            if line.contains([',', '\t', ';', '|', '"']) {
                return None;
            }
        }
        line_start += line.len();
    }
    None
}

/// Whether the bracket that opens `text` is followed by an inner list or a quoted key.
fn opens_table(text: &str) -> bool {
    let inside = text[1..].trim_start();
    if text.starts_with('[') {
        inside.starts_with(['[', '(', '{'])
    } else {
        inside.starts_with(['"', '\''])
    }
}

pub(crate) struct LiteralParser<'a> {
    pub rest: &'a str,
    /// The line on which `rest` begins.
    pub line: u32,
}

impl LiteralParser<'_> {
    /// Returns the next character after any spaces, commas and comments.
    pub(crate) fn peek(&mut self) -> Option<char> {
        loop {
            let after_gap = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            self.advance(self.rest.len() - after_gap.len());
            if !(self.rest.starts_with('#') || self.rest.starts_with("//")) {
                return self.rest.chars().next();
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    /// Reads one value, which lies inside `depth` brackets.
    pub(crate) fn literal(&mut self, depth: usize) -> Result<Literal, Problem> {
        let first = self.peek().ok_or_else(unclosed)?;
        let line = self.line;
        let kind = match first {
            '[' | '(' | '{' if depth == MAX_DEPTH => {
                return Err(Problem::error("The lists are nested too deep.").on_line(line));
            }
            '[' | '(' => self.list(depth)?,
            '{' => self.object(depth)?,
            _ => self.scalar(first)?,
        };
        Ok(Literal { line, kind })
    }

    fn list(&mut self, depth: usize) -> Result<LiteralKind, Problem> {
        self.advance(1);
        let mut items = Vec::new();
        while !self.take_closing_bracket()? {
            items.push(self.literal(depth + 1)?);
        }
        Ok(LiteralKind::List(items))
    }

    fn object(&mut self, depth: usize) -> Result<LiteralKind, Problem> {
        self.advance(1);
        let mut fields = Vec::new();
        while !self.take_closing_bracket()? {
            let key = match self.literal(depth + 1)?.kind {
                LiteralKind::Scalar(key) if self.peek() == Some(':') => key,
                _ => {
                    return Err(
                        Problem::error("A field of this object has no name.").on_line(self.line)
                    );
                }
            };
            self.advance(1);
            fields.push((key, self.literal(depth + 1)?));
        }
        Ok(LiteralKind::Object(fields))
    }

    fn scalar(&mut self, first: char) -> Result<LiteralKind, Problem> {
        let is_quoted = first == '"' || first == '\'';
        let (length, text) = if is_quoted { string(self.rest, first) } else { word(self.rest) };
        if length == 0 {
            return Err(
                Problem::error(format!("\"{first}\" cannot stand here.")).on_line(self.line)
            );
        }
        self.advance(length);
        Ok(LiteralKind::Scalar(text))
    }

    /// Passes over a closing bracket of any kind, and says whether there was one.
    fn take_closing_bracket(&mut self) -> Result<bool, Problem> {
        let is_closing = matches!(self.peek().ok_or_else(unclosed)?, ']' | ')' | '}');
        if is_closing {
            self.advance(1);
        }
        Ok(is_closing)
    }

    fn advance(&mut self, length: usize) {
        self.line += self.rest[..length].matches('\n').count() as u32;
        self.rest = &self.rest[length..];
    }
}

fn unclosed() -> Problem {
    Problem::error("A bracket is never closed.").hint("Part of the matrix may be missing.")
}

/// Returns the length of the quoted string that opens `text`, and its content.
fn string(text: &str, quote: char) -> (usize, String) {
    // Two `\u` escapes may be the halves of one character, so the text is gathered as UTF-16.
    let mut units = Vec::new();
    let mut chars = text[1..].chars();
    while let Some(mut c) = chars.next() {
        if c == quote {
            break;
        }
        if c == '\\' {
            if let Some((unit, rest)) = unicode_escape(chars.as_str()) {
                units.push(unit);
                chars = rest.chars();
                continue;
            }
            c = match chars.next() {
                Some('n' | 't' | 'r') => ' ',
                escaped => escaped.unwrap_or('\\'),
            };
        }
        units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
    }
    (text.len() - chars.as_str().len(), String::from_utf16_lossy(&units))
}

/// Reads `u` and four hexadecimal digits. Returns their value and the text after them.
fn unicode_escape(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.strip_prefix('u')?.split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}

/// Returns the length of the bare value that opens `text`, and the value. `np.float64(2.5)` is its number.
fn word(text: &str) -> (usize, String) {
    let end =
        text.find(|c: char| ",:[](){}".contains(c) || c.is_whitespace()).unwrap_or(text.len());
    let (word, rest) = text.split_at(end);
    if word.starts_with("np.")
        && let Some((argument, rest)) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')'))
    {
        return (text.len() - rest.len(), argument.to_owned());
    }
    let value = if matches!(word, "None" | "null") { "" } else { word };
    (end, value.to_owned())
}
