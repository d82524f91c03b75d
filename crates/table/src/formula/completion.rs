//! Completes the name that is being typed in a formula.

use super::lines::{is_name_character, quoted_name};

/// The names that fit what stands before a caret.
#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    /// Those that start with what was typed come first.
    pub names: Vec<String>,
    /// The bytes of the text that a name would replace.
    start: usize,
    caret: usize,
    /// Whether a name has been begun, and is not yet whole.
    is_begun: bool,
}

impl Completion {
    pub fn at(before_caret: &str, known: Vec<String>) -> Self {
        let is_in_quotes = before_caret.matches('"').count() % 2 == 1;
        let start = match before_caret.rfind('"') {
            Some(quote) if is_in_quotes => quote,
            _ => before_caret.trim_end_matches(is_name_character).len(),
        };
        let typed = before_caret[start..].trim_start_matches('"');
        let is_whole = !is_in_quotes && known.iter().any(|name| name == typed);
        let typed = typed.to_lowercase();

        // A column can stand only after a sign. Before the first one, the formula's own name is typed.
        let is_after_sign = before_caret[..start]
            .trim_end()
            .ends_with(['=', ':', ';', '+', '-', '*', '/', '×', '(', ',']);
        let is_number = !is_in_quotes && typed.starts_with(|c: char| c.is_ascii_digit());
        let mut names = Vec::new();
        if is_after_sign && !is_number && !before_caret.contains(" # ") {
            let fitting = known.into_iter().filter(|name| name.to_lowercase().contains(&typed));
            let (leading, others): (Vec<_>, Vec<_>) =
                fitting.partition(|name| name.to_lowercase().starts_with(&typed));
            names = [leading, others].concat();
        }
        Self { names, start, caret: before_caret.len(), is_begun: !typed.is_empty() && !is_whole }
    }

    /// The name that one key should insert, if there is one.
    pub fn likeliest(self) -> Option<String> {
        self.names.into_iter().next().filter(|_| self.is_begun)
    }

    /// The whole text with `name` in it, and the byte after the name.
    pub fn insert(&self, name: &str, text: &str) -> (String, usize) {
        let head = format!("{}{}", text.get(..self.start).unwrap_or(text), quoted_name(name));
        let tail = text.get(self.caret..).unwrap_or_default().trim_start_matches(is_name_character);
        (format!("{head}{tail}"), head.len())
    }
}
