use super::grid::Line;
use crate::model::limits;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How many errors, and how many notices, are listed before the rest are only counted.
const MOST: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Severity {
    Error,
    Notice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Source {
    #[default]
    Table,
    Traffic,
}

/// Something that the user should know about their input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    pub severity: Severity,
    pub source: Source,
    /// Such as `line 3, row "swap", column "state"`; empty for the table as a whole.
    pub place: String,
    /// The grid's cell. Column 0 holds the names.
    pub cell: Option<(Line, usize)>,
    pub message: String,
    pub hint: String,
}

impl Problem {
    pub fn error(message: impl Into<String>) -> Self {
        let (severity, source, message) = (Severity::Error, Source::Table, message.into());
        Self { severity, source, place: String::new(), cell: None, message, hint: String::new() }
    }

    pub fn notice(message: impl Into<String>) -> Self {
        Self { severity: Severity::Notice, ..Self::error(message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn on_line(self, line: u32) -> Self {
        Self { place: format!("line {line}"), ..self }
    }

    pub fn too_many_bytes() -> Self {
        Self::too_many(limits::BYTES >> 20, "MB of input")
    }

    /// The refusal for input that goes over one of the limits.
    pub fn too_many(limit: usize, what: &str) -> Self {
        Self::error(format!("There are more than {} {what}, which is the limit.", grouped(limit)))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        write!(f, "{}{}{}", self.message, if self.hint.is_empty() { "" } else { " " }, self.hint)
    }
}

#[derive(Default)]
pub struct Problems {
    pub source: Source,
    /// Errors, then notices: those listed, and how many there were in all.
    kinds: [(Vec<Problem>, usize); 2],
}

impl Problems {
    pub fn add(&mut self, mut problem: Problem) {
        let (listed, count) = &mut self.kinds[problem.severity as usize];
        *count += 1;
        if listed.len() < MOST {
            problem.source = self.source;
            if self.source == Source::Traffic {
                let comma = if problem.place.is_empty() { "" } else { ", " };
                problem.place = format!("traffic table{comma}{}", problem.place);
            }
            listed.push(problem);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.kinds[0].1 > 0
    }

    pub fn finish(self) -> Vec<Problem> {
        let mut all = Vec::new();
        for (listed, count) in self.kinds {
            let severity = listed.first().map(|first| first.severity);
            all.extend(listed);
            if let Some(severity) = severity.filter(|_| count > MOST) {
                let kind = if severity == Severity::Error { "error" } else { "notice" };
                all.push(Problem {
                    severity,
                    ..Problem::error(format!("Not listed: {} more.", count_of(count - MOST, kind)))
                });
            }
        }
        all
    }
}

/// A user's text in quotes, cut short and on one line.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// The first few names in quotes, and how many more there are.
pub fn some_of(names: &[&str]) -> String {
    const SHOWN: usize = 20;
    let list = names.iter().take(SHOWN).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN {
        format!("{list} and {} more", grouped(names.len() - SHOWN))
    } else {
        list
    }
}

pub fn count_of(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with('x') { "es" } else { "s" };
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { plural })
}

/// A whole number with commas between its thousands.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
