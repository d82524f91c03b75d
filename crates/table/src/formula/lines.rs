//! Formulas as lines above a table's header, and the parts that each has.

use gasdim_model::{Formula, FormulaKind};
use std::borrow::Cow;
use std::ops::Range;

/// A spreadsheet may cut a line at any of these.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// The formula in a line such as `#define: a = b`. A note has a space after its `#`, so no note is one.
pub fn formula_in_line(line: &str) -> Option<Formula> {
    let (word, text) = line.strip_prefix('#')?.split_once(':')?;
    let &(kind, _) = FormulaKind::ALL.iter().find(|(_, name)| *name == word)?;
    let text = text.strip_prefix(' ').unwrap_or(text).trim_end_matches('\r');
    let mut pieces = text.split_inclusive(SEPARATORS);
    let mut unguarded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        unguarded += piece.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(piece);
    }
    Some(Formula { kind, text: unguarded })
}

/// Appends a formula's line. Wherever a spreadsheet cuts it, no cell is a live formula.
pub fn push_formula(text: &mut String, formula: &Formula) {
    *text += &format!("#{}: ", formula.kind.name());
    let one_line = formula.text.replace(['\n', '\r'], " ");
    for (index, piece) in one_line.split_inclusive(SEPARATORS).enumerate() {
        if index > 0 && needs_guard(piece) {
            text.push('\'');
        }
        text.push_str(piece);
    }
    text.push('\n');
}

fn needs_guard(cell: &str) -> bool {
    let bare = cell.trim_start_matches(|c: char| matches!(c, '\'' | '"') || c.is_whitespace());
    bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The formulas among the comments that open a text, and the text with their lines left blank.
pub fn take_formulas(text: &str) -> (Vec<Formula>, Cow<'_, str>) {
    let mut formulas = Vec::new();
    let mut head = String::new();
    let mut head_length = 0;
    for line in text.split_inclusive('\n') {
        let bare = line.trim_start_matches('\u{feff}').trim_end_matches('\n');
        if !bare.starts_with('#') && !bare.trim().is_empty() {
            break;
        }
        head_length += line.len();
        match formula_in_line(bare) {
            Some(formula) => {
                formulas.push(formula);
                head.push('\n');
            }
            None => head.push_str(line),
        }
    }
    let rest = if formulas.is_empty() { text.into() } else { (head + &text[head_length..]).into() };
    (formulas, rest)
}

/// The offsets of a sign's occurrences that are not within quotation marks.
fn outside_quotes<'a>(text: &'a str, sign: &'a str) -> impl Iterator<Item = usize> + 'a {
    let mut is_quoted = false;
    text.char_indices().filter_map(move |(offset, c)| {
        is_quoted ^= c == '"';
        (!is_quoted && text[offset..].starts_with(sign)).then_some(offset)
    })
}

/// A formula with its limit, as places in the text.
pub(super) struct Limited {
    pub body: Range<usize>,
    /// What follows `<=`.
    pub limit: Option<Range<usize>>,
}

impl Limited {
    fn of(text: &str, part: Range<usize>) -> Self {
        let found = ["<=", "≤"].into_iter().find_map(|sign| {
            Some((part.start + outside_quotes(&text[part.clone()], sign).next()?, sign.len()))
        });
        match found {
            Some((offset, length)) => {
                Self { body: part.start..offset, limit: Some(offset + length..part.end) }
            }
            None => Self { body: part, limit: None },
        }
    }
}

/// The parts of `name = formula <= capacity`.
pub struct Definition<'a> {
    text: &'a str,
    pub name: String,
    pub(super) parts: Limited,
}

impl<'a> Definition<'a> {
    /// `None` if it does not open with a name and `=`.
    pub fn of(text: &'a str) -> Option<Self> {
        let sign =
            outside_quotes(text, "=").next().filter(|&offset| !text[..offset].ends_with('<'))?;
        let name = Some(unquoted(&text[..sign])).filter(|name| !name.is_empty())?;
        Some(Self { text, name, parts: Limited::of(text, sign + 1..text.len()) })
    }

    /// It is empty if there is none.
    pub fn capacity(&self) -> &'a str {
        self.parts.limit.clone().map_or("", |limit| self.text[limit].trim())
    }

    /// The same text with another capacity, or with none.
    pub fn with_capacity(&self, capacity: &str) -> String {
        let bare = self.text[..self.parts.body.end].trim_end();
        if capacity.is_empty() { bare.into() } else { format!("{bare} <= {capacity}") }
    }
}

/// The name and the dimensions of `name: formula <= limit; formula <= limit`.
pub(super) fn rule_parts(text: &str) -> Option<(String, Vec<Limited>)> {
    let colon = outside_quotes(text, ":").last()?;
    let name = Some(unquoted(&text[..colon])).filter(|name| !name.is_empty())?;
    let mut dimensions = Vec::new();
    let mut start = colon + 1;
    for end in outside_quotes(text, ";").filter(|&end| end > colon).chain([text.len()]) {
        // A semicolon may close the last dimension too.
        if dimensions.is_empty() || !text[start..end].trim().is_empty() {
            dimensions.push(Limited::of(text, start..end));
        }
        start = end + 1;
    }
    Some((name, dimensions))
}

/// A formula's name, if it has one.
pub fn name_of(formula: &Formula) -> Option<String> {
    match formula.kind {
        FormulaKind::Rule => rule_parts(&formula.text).map(|(name, _)| name),
        _ => Definition::of(&formula.text).map(|definition| definition.name),
    }
}

/// A name without its quotation marks. Any other text is only trimmed.
pub(super) fn unquoted(text: &str) -> String {
    let text = text.trim();
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let inside = inside.filter(|inside| !inside.replace("\"\"", "").contains('"'));
    inside.map_or(text.into(), |inside| inside.replace("\"\"", "\""))
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// A name as a formula must spell it.
pub fn quoted_name(name: &str) -> String {
    let is_bare = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(is_name_character);
    if is_bare { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}
