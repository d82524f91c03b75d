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

/// Cuts a line's description off. A name may have a `#` in it, so one counts only from `earliest` on.
fn before_description(text: &str, earliest: usize) -> (&str, &str) {
    let ends_word =
        |&offset: &usize| text[offset + 2..].chars().next().is_none_or(char::is_whitespace);
    let found = outside_quotes(text, " #").filter(|&offset| offset >= earliest).find(ends_word);
    found.map_or((text, ""), |offset| (&text[..offset], text[offset + 2..].trim()))
}

/// The place of a word that follows a value. Anywhere else it is a name, as a column may be `from`.
fn word_after_value(text: &str, part: Range<usize>, word: &str) -> Option<Range<usize>> {
    let inside = &text[part.clone()];
    let follows_value = |&offset: &usize| {
        let before = &inside[..offset];
        let after = &inside[offset + word.len()..];
        let ends_value = |c: char| is_name_character(c) || matches!(c, ')' | '"' | '%');
        before.ends_with(' ')
            && before.trim_end().ends_with(ends_value)
            && !after.starts_with(is_name_character)
    };
    let start = part.start + outside_quotes(inside, word).find(follows_value)?;
    Some(start..start + word.len())
}

/// The parts of `name = formula (was value) from low to high <= capacity # description`.
pub struct Definition<'a> {
    text: &'a str,
    pub name: String,
    pub(super) parts: Limited,
    /// The author's value of a constant that a reader has moved.
    pub(super) earlier: Option<Range<usize>>,
    /// What follows `from`.
    pub(super) range: Option<Range<usize>>,
    /// Where the text before any capacity ends.
    end_of_value: usize,
    pub description: &'a str,
}

impl<'a> Definition<'a> {
    /// `None` if it does not open with a name and `=`.
    pub fn of(text: &'a str) -> Option<Self> {
        let sign =
            outside_quotes(text, "=").next().filter(|&offset| !text[..offset].ends_with('<'))?;
        let name = Some(unquoted(&text[..sign])).filter(|name| !name.is_empty())?;
        let (text, description) = before_description(text, sign);
        let mut parts = Limited::of(text, sign + 1..text.len());
        let end_of_value = parts.body.end;
        let from = word_after_value(text, parts.body.clone(), "from");
        let range = from.as_ref().map(|from| from.end..parts.body.end);
        parts.body.end = from.map_or(parts.body.end, |from| from.start);
        let was = word_after_value(text, parts.body.clone(), "(was");
        let closing = text[..parts.body.end].trim_end().strip_suffix(')').map(str::len);
        let earlier = was.zip(closing).map(|(was, closing)| {
            parts.body.end = was.start;
            was.end..closing
        });
        Some(Self { text, name, parts, earlier, range, end_of_value, description })
    }

    pub fn formula(&self) -> &'a str {
        self.text[self.parts.body.clone()].trim()
    }

    pub fn earlier(&self) -> Option<&'a str> {
        Some(self.text[self.earlier.clone()?].trim())
    }

    /// The places of the range's two ends.
    pub(super) fn end_places(&self) -> Option<[Range<usize>; 2]> {
        let range = self.range.clone()?;
        let to = word_after_value(self.text, range.clone(), "to")?;
        Some([range.start..to.start, to.end..range.end])
    }

    pub fn ends(&self) -> Option<[&'a str; 2]> {
        Some(self.end_places()?.map(|place| self.text[place].trim()))
    }

    /// It is empty if there is none.
    pub fn capacity(&self) -> &'a str {
        self.parts.limit.clone().map_or("", |limit| self.text[limit].trim())
    }

    /// The same text with another capacity, or with none.
    pub fn with_capacity(&self, capacity: &str) -> String {
        ending_in(self.text[..self.end_of_value].trim_end().into(), capacity, self.description)
    }

    /// A definition of the same name, with these parts.
    pub fn rewritten(
        &self,
        formula: &str,
        ends: Option<[&str; 2]>,
        capacity: &str,
        description: &str,
    ) -> String {
        let range = ends.map(|[low, high]| format!(" from {low} to {high}")).unwrap_or_default();
        let name = self.text[..self.parts.body.start - '='.len_utf8()].trim_end();
        let text = format!("{name} = {formula}{range}");
        ending_in(text, capacity, description)
    }
}

fn ending_in(mut text: String, capacity: &str, description: &str) -> String {
    for (sign, part) in [("<=", capacity), ("#", description)] {
        if !part.is_empty() {
            text += &format!(" {sign} {part}");
        }
    }
    text
}

/// The parts of `name: formula <= limit; formula <= limit # description`.
pub(super) struct RuleParts<'a> {
    pub name: String,
    pub dimensions: Vec<Limited>,
    pub description: &'a str,
}

pub(super) fn rule_parts(text: &str) -> Option<RuleParts<'_>> {
    let first_colon = outside_quotes(text, ":").next()?;
    let first_limit = Limited::of(text, first_colon..text.len()).limit;
    let (text, description) =
        before_description(text, first_limit.map_or(text.len(), |at| at.start));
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
    Some(RuleParts { name, dimensions, description })
}

/// What follows the `#` at the end of a formula's line. It is empty if there is none.
pub fn description_of(formula: &Formula) -> &str {
    match formula.kind {
        FormulaKind::Rule => rule_parts(&formula.text).map_or("", |rule| rule.description),
        _ => Definition::of(&formula.text).map_or("", |definition| definition.description),
    }
}

/// A formula's name, if it has one.
pub fn name_of(formula: &Formula) -> Option<String> {
    match formula.kind {
        FormulaKind::Rule => rule_parts(&formula.text).map(|rule| rule.name),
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
