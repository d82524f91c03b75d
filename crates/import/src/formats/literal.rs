//! Nested lists and objects, as JSON, Python and NumPy write them.
//!
//! A JSON library would refuse Python's spelling, round long numbers, and forget their lines.

use gasdim_table::Problem;

const DEEPEST: usize = 32;

pub enum Item {
    /// Empty for `null` and `None`.
    Scalar(String),
    List(Vec<Node>),
    Object(Vec<(String, Node)>),
}

pub struct Node {
    pub line: u32,
    pub item: Item,
}

/// Where the first list of lists or object opens, perhaps after `w = np.array(`.
pub fn start(text: &str) -> Option<usize> {
    let mut offset = 0;
    for line in text.split_inclusive('\n').take(200) {
        let is_comment = line.starts_with(['#', '`', '/']);
        if let Some(at) = line.find(['[', '{']).filter(|_| !is_comment) {
            let (before, next) = (&line[..at], text[offset + at + 1..].trim_start());
            let is_code = before.trim().is_empty() || before.trim_end().ends_with(['=', '(']);
            let inner: &[char] =
                if line[at..].starts_with('[') { &['[', '(', '{'] } else { &['"', '\''] };
            return (is_code && next.starts_with(inner)).then_some(offset + at);
        }
        if !is_comment && line.contains([',', '\t', ';', '|', '"']) {
            return None;
        }
        offset += line.len();
    }
    None
}

pub fn is_literal(text: &str) -> bool {
    start(text).is_some()
}

pub struct Parser<'a> {
    pub rest: &'a str,
    pub line: u32,
}

impl Parser<'_> {
    fn advance(&mut self, length: usize) {
        self.line += self.rest[..length].matches('\n').count() as u32;
        self.rest = &self.rest[length..];
    }

    /// The next character after any spaces, commas and comments.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.advance(
                self.rest.len()
                    - self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',').len(),
            );
            if !(self.rest.starts_with('#') || self.rest.starts_with("//")) {
                return self.rest.chars().next();
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    pub fn node(&mut self, depth: usize) -> Result<Node, Problem> {
        let unclosed = || {
            Problem::error("A bracket is never closed.").hint("Part of the matrix may be missing.")
        };
        let (first, line) = (self.peek().ok_or_else(unclosed)?, self.line);
        if !"[({".contains(first) {
            return Ok(Node { line, item: Item::Scalar(self.scalar(first)?) });
        }
        if depth == DEEPEST {
            return Err(Problem::error("The lists are nested too deep.").on_line(line));
        }
        self.advance(1);
        let (mut items, mut fields) = (Vec::new(), Vec::new());
        while !"])}".contains(self.peek().ok_or_else(unclosed)?) {
            let node = self.node(depth + 1)?;
            match (first, node.item) {
                ('{', Item::Scalar(key)) if self.peek() == Some(':') => {
                    self.advance(1);
                    fields.push((key, self.node(depth + 1)?));
                }
                ('{', _) => {
                    return Err(
                        Problem::error("A field of this object has no name.").on_line(self.line)
                    );
                }
                (_, item) => items.push(Node { item, ..node }),
            }
        }
        self.advance(1);
        Ok(Node { line, item: if first == '{' { Item::Object(fields) } else { Item::List(items) } })
    }

    fn scalar(&mut self, first: char) -> Result<String, Problem> {
        let (length, text) =
            if first == '"' || first == '\'' { string(self.rest, first) } else { word(self.rest) };
        if length == 0 {
            return Err(
                Problem::error(format!("\"{first}\" cannot stand here.")).on_line(self.line)
            );
        }
        self.advance(length);
        Ok(text)
    }
}

/// The quoted string that opens `text`, and its length there.
fn string(text: &str, quote: char) -> (usize, String) {
    let (mut units, mut chars) = (Vec::new(), text[1..].chars());
    while let Some(c) = chars.next().filter(|&c| c != quote) {
        let escaped = if c == '\\' { chars.next() } else { None };
        let code = chars
            .as_str()
            .get(..4)
            .filter(|_| escaped == Some('u'))
            .and_then(|hex| u16::from_str_radix(hex, 16).ok());
        match (code, escaped) {
            (Some(code), _) => (_, _) = (units.push(code), chars.nth(3)),
            (_, Some('n' | 't' | 'r')) => units.push(b' '.into()),
            _ => units.extend(escaped.unwrap_or(c).encode_utf16(&mut [0; 2]).iter()),
        }
    }
    (text.len() - chars.as_str().len(), String::from_utf16_lossy(&units))
}

/// The bare value that opens `text`, and its length there. `np.float64(2.5)` is its number.
fn word(text: &str) -> (usize, String) {
    let end =
        text.find(|c: char| ",:[](){}".contains(c) || c.is_whitespace()).unwrap_or(text.len());
    let call = text[end..]
        .strip_prefix('(')
        .filter(|_| text.starts_with("np."))
        .and_then(|rest| rest.split_once(')'));
    match (call, &text[..end]) {
        (Some((inner, _)), _) => (end + inner.len() + 2, inner.into()),
        (_, "None" | "null") => (end, String::new()),
        (_, word) => (end, word.into()),
    }
}
