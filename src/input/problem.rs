use super::grid::Line;
use crate::model::limits;
pub use crate::words::{count_of, grouped, quoted, some_of};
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
    /// Whether giving the capacities would end it.
    pub lacks_capacities: bool,
}

impl Problem {
    pub fn error(message: impl Into<String>) -> Self {
        let (severity, source, message) = (Severity::Error, Source::Table, message.into());
        Self {
            severity,
            source,
            place: String::new(),
            cell: None,
            message,
            hint: String::new(),
            lacks_capacities: false,
        }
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
