use super::line::Line;
use gasdim_model::words::{count_of, grouped};
use gasdim_model::{Choice, limits, sort_by};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fmt;

/// How many errors, and how many notices, are listed before the rest are only counted.
const MOST: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Severity {
    Error,
    Notice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum InputTable {
    #[default]
    Table,
    Traffic,
}

/// Something that the user should know about their input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    pub severity: Severity,
    pub source: InputTable,
    /// Such as `line 3, row "swap", column "state"`; empty for the table as a whole.
    pub place: Box<str>,
    pub line: Option<u32>,
    /// The grid's cell. Column 0 holds the names.
    pub cell: Option<(Line, usize)>,
    pub message: Box<str>,
    pub hint: Box<str>,
    /// Whether giving the capacities would end it.
    pub lacks_capacities: bool,
    /// The first and last line of cells that are neither in the strict table nor in its notes.
    pub left_out: Option<(u32, u32)>,
    pub remedies: Vec<Remedy>,
}

/// Another way to read the input, one step away.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    /// Such as `leave it out`.
    pub label: String,
    pub choice: Choice,
}

impl Problem {
    /// What to do about a number that may have been cut at its thousands.
    pub const CUT_NUMBER: &str =
        "If it is the end of a number such as 1,500, put that number in quotation marks.";

    pub fn error(message: impl Into<String>) -> Self {
        let (severity, source, message) =
            (Severity::Error, InputTable::Table, message.into().into());
        Self {
            severity,
            source,
            place: Box::default(),
            line: None,
            cell: None,
            message,
            hint: Box::default(),
            lacks_capacities: false,
            left_out: None,
            remedies: Vec::new(),
        }
    }

    pub fn notice(message: impl Into<String>) -> Self {
        Self { severity: Severity::Notice, ..Self::error(message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into().into(), ..self }
    }

    pub fn on_line(self, line: u32) -> Self {
        Self { place: format!("line {line}").into(), line: Some(line), ..self }
    }

    pub fn or(mut self, label: impl Into<String>, choice: Choice) -> Self {
        self.remedies.push(Remedy { label: label.into(), choice });
        self
    }

    /// Says that the cells on these lines were left out.
    pub fn leaving_out(self, first: u32, last: u32) -> Self {
        let place = if first == last {
            format!("line {first}")
        } else {
            format!("lines {first} to {last}")
        };
        Self { place: place.into(), left_out: Some((first, last)), ..self }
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

#[derive(Clone, Default)]
pub struct Problems {
    pub source: InputTable,
    /// Errors, then notices: those listed, and how many there were in all.
    kinds: [(Vec<Problem>, usize); 2],
    /// The cells that have an error. The first in each says best what is wrong there.
    faulty: HashSet<(bool, Line, usize)>,
}

impl Problems {
    pub fn of(source: InputTable) -> Self {
        Self { source, ..Self::default() }
    }

    pub fn retain(&mut self, keep: impl Fn(&Problem) -> bool) {
        for (listed, count) in &mut self.kinds {
            *count -= listed.len();
            listed.retain(&keep);
            *count += listed.len();
        }
    }

    pub fn add(&mut self, mut problem: Problem) {
        let (listed, count) = &mut self.kinds[problem.severity as usize];
        let cell =
            problem.cell.filter(|(_, column)| *column > 0 && problem.severity == Severity::Error);
        if cell.is_some_and(|(line, column)| {
            !self.faulty.insert((self.source == InputTable::Traffic, line, column))
        }) {
            return;
        }
        *count += 1;
        if listed.len() < MOST || problem.left_out.is_some() {
            problem.source = self.source;
            if self.source == InputTable::Traffic {
                let comma = if problem.place.is_empty() { "" } else { ", " };
                problem.place = format!("traffic table{comma}{}", problem.place).into();
            }
            listed.push(problem);
        }
    }

    /// Spares a cell an error of its own, where one about its column has been added.
    pub fn excuse(&mut self, line: Line, column: usize) {
        self.faulty.insert((self.source == InputTable::Traffic, line, column));
    }

    /// Takes over problems that were gathered apart.
    pub fn append(&mut self, other: Self) {
        for (own, (listed, count)) in self.kinds.iter_mut().zip(other.kinds) {
            own.0.extend(listed);
            own.1 += count;
        }
    }

    pub fn errors_mut(&mut self) -> impl Iterator<Item = &mut Problem> {
        self.kinds[0].0.iter_mut()
    }

    pub fn is_empty(&self) -> bool {
        self.kinds.iter().all(|(_, count)| *count == 0)
    }

    pub fn has_errors(&self) -> bool {
        self.kinds[0].1 > 0
    }

    /// Errors first, in the order of their lines.
    pub fn finish(mut self) -> Vec<Problem> {
        let place = |problem: &Problem| {
            (
                problem.source == InputTable::Traffic,
                problem.line,
                problem.cell.map(|(_, column)| column),
            )
        };
        sort_by(&mut self.kinds[0].0, |a, b| place(a).cmp(&place(b)));
        let mut all = Vec::new();
        for (listed, count) in self.kinds {
            let (severity, hidden) =
                (listed.first().map(|first| first.severity), count - listed.len());
            all.extend(listed);
            if let Some(severity) = severity.filter(|_| hidden > 0) {
                let kind = if severity == Severity::Error { "error" } else { "notice" };
                all.push(Problem {
                    severity,
                    ..Problem::error(format!("Not listed: {} more.", count_of(hidden, kind)))
                });
            }
        }
        all
    }
}
