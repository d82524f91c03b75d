//! Each number as the strict table writes it: with a decimal point, in its column's unit, without marks.

use super::scale::Scale;
use crate::detect::Mapping;
use crate::value::{Remark, Value};
use gasdim_model::words::quoted;
use gasdim_model::{Choice, DecimalMark, PairReading, Role};
use gasdim_table::number::{Fault, lex, plain, plain_decimal, strict, with_point};
use gasdim_table::{Grid, Line, Problem, Problems, exact_text};

/// Returns the unit that each column is now in, where its cells had one.
pub fn rewrite(grid: &mut Grid, mapping: &Mapping, problems: &mut Problems) -> Vec<Option<String>> {
    // Most cells are strict already, and one pass along the rows finds the others.
    let mut others: Vec<Vec<Line>> = vec![Vec::new(); mapping.columns.len()];
    for line in (0..grid.height()).map(Line::Operation).chain([Line::Capacity]) {
        let cells =
            grid.row(line).into_iter().flat_map(|row| &row.cells).map(|&span| grid.texts.get(span));
        let is_strict = |cell: &str| {
            cell.is_empty()
                || plain(cell).is_some()
                || (mapping.mark == DecimalMark::Point && plain_decimal(cell).is_some())
        };
        others
            .iter_mut()
            .zip(cells)
            .filter(|(_, cell)| !is_strict(cell))
            .for_each(|(others, _)| others.push(line));
    }
    let mut writer = Writer { grid, mapping, problems, told: Vec::new() };
    let column = |(at, lines): (usize, Vec<Line>)| {
        mapping.columns[at].role.holds_numbers().then(|| writer.column(at, &lines)).flatten()
    };
    others.into_iter().enumerate().map(column).collect()
}

struct Writer<'a> {
    grid: &'a mut Grid,
    mapping: &'a Mapping,
    problems: &'a mut Problems,
    /// What a notice has been given for; `None` stands for fractions.
    told: Vec<Option<Remark>>,
}

impl Writer<'_> {
    fn counts(&self, line: Line, at: usize) -> bool {
        match line {
            Line::Operation(i) => self.mapping.rows[i],
            _ => matches!(self.mapping.columns[at].role, Role::Resource | Role::CurrentGas),
        }
    }

    fn report(&mut self, line: Line, at: usize, problem: Problem) {
        if self.counts(line, at) {
            self.problems.add(self.grid.at(line, at, problem));
        }
    }

    fn column(&mut self, at: usize, lines: &[Line]) -> Option<String> {
        let column = &self.mapping.columns[at];
        let values: Vec<(Line, Value)> = lines
            .iter()
            .filter_map(|&line| Some((line, Value::of(self.grid.cell(line, at))?)))
            .collect();
        let with_units =
            values.iter().filter(|(line, value)| !value.unit.is_empty() && self.counts(*line, at));
        let with_units: Vec<(Line, &Value)> =
            with_units.map(|(line, value)| (*line, value)).collect();
        let mut scale = Scale::of(column, &with_units);
        let is_bare = |&line: &Line| {
            let value = Value::of(self.grid.cell(line, at)).filter(|value| value.unit.is_empty());
            self.counts(line, at)
                && value.is_some_and(|value| value.number.contains(|c| ('1'..='9').contains(&c)))
        };
        let bare = scale
            .as_ref()
            .and_then(|_| self.mapping.lines().into_iter().chain([Line::Capacity]).find(is_bare));
        let is_unsettled = scale
            .take_if(|scale| {
                !scale.report(self.grid, (at, column), &with_units, bare, self.problems)
            })
            .is_some();
        for (line, value) in &values {
            let Some(number) = self.number(*line, at, value) else { continue };
            let factor = match &scale {
                _ if value.unit.is_empty() => None,
                Some(scale) => scale.factor(&value.unit),
                None => None,
            };
            match (factor, strict(&number)) {
                (None, _) if value.unit.is_empty() => self.grid.put(*line, at, &number),
                (Some(factor), _) if factor.is_one() => self.grid.put(*line, at, &number),
                (Some(factor), Ok(amount)) => {
                    self.grid.put(*line, at, &exact_text(&(amount.exact() * factor)))
                }
                _ if is_unsettled => self.problems.excuse(*line, at),
                _ => {
                    let (cell, common) = (
                        quoted(self.grid.cell(*line, at)),
                        scale.as_ref().map_or("", |scale| &scale.name),
                    );
                    let problem = Problem::error(format!(
                        "{cell} cannot be converted to {common}, the unit of its column."
                    ));
                    self.report(
                        *line,
                        at,
                        problem.hint("Only times and sizes convert. Use one unit throughout."),
                    );
                }
            }
        }
        scale.map(|scale| scale.name)
    }

    /// The value's number with a decimal point; `None` if it has a fault or raises a question.
    fn number(&mut self, line: Line, at: usize, value: &Value) -> Option<String> {
        let cell = quoted(self.grid.cell(line, at));
        let text = self.of_pair(line, at, &value.number)?;
        let Some(number) = with_point(text, self.mapping.mark) else {
            let problem = match (lex(text, self.mapping.mark).err()?, &self.mapping.witness) {
                (Fault::NotANumber, Some(witness)) => Problem::error(format!(
                    "{cell} and {} disagree on the decimal mark.",
                    quoted(witness)
                ))
                .hint("Use decimal points or decimal commas throughout."),
                // A number that was given beside the text is not bound by its guessed mark.
                (Fault::NotANumber, None) => {
                    return [DecimalMark::Point, DecimalMark::Comma]
                        .into_iter()
                        .find_map(|mark| with_point(text, mark));
                }
                (fault, _) => fault.problem(self.grid.cell(line, at)),
            };
            self.report(line, at, problem);
            return None;
        };
        if let Some(remark) = value
            .remark
            .filter(|&remark| self.counts(line, at) && !self.told.contains(&Some(remark)))
        {
            let what = if remark == Remark::Footnote {
                "without its footnote or remark"
            } else {
                "as exact"
            };
            self.report(
                line,
                at,
                Problem::notice(format!(
                    "{cell} was read {what}, as {}. So was each like it.",
                    format!("{number} {}", value.unit).trim_end()
                )),
            );
            self.told.push(Some(remark));
        }
        Some(number)
    }

    /// `100 / 10` is more often a cold and a warm cost than a way to write 10.
    fn of_pair<'t>(&mut self, line: Line, at: usize, text: &'t str) -> Option<&'t str> {
        let Some((first, second)) = text.split_once('/') else { return Some(text) };
        let is_spaced = first.ends_with(' ') || second.starts_with(' ');
        let is_reduced = with_point(text, self.mapping.mark)
            .is_some_and(|own| strict(&own).is_ok_and(|number| number.exact().to_string() == own));
        let cell = quoted(self.grid.cell(line, at));
        let asking = |problem: Problem| {
            problem
                .or("take the first of each pair", Choice::Pairs(PairReading::First))
                .or("take the second", Choice::Pairs(PairReading::Second))
        };
        match self.mapping.pairs {
            Some(PairReading::Fraction) => {}
            Some(pair) if is_spaced || !is_reduced => {
                let (kept, number) = if pair == PairReading::First {
                    ("first", first.trim())
                } else {
                    ("second", second.trim())
                };
                let source = self
                    .grid
                    .column_lines
                    .as_ref()
                    .map_or(self.grid.row(line)?.line, |lines| lines[at]);
                self.report(
                    line,
                    at,
                    Problem::notice(format!("Of {cell}, only the {kept} was kept."))
                        .leaving_out(source, source),
                );
                return Some(number);
            }
            _ if is_spaced && !is_reduced => {
                let problem = Problem::error(format!("{cell} may be two values, or a fraction."))
                    .hint("Keep one value, or give each its own row.");
                self.report(
                    line,
                    at,
                    asking(problem)
                        .or("read them as fractions", Choice::Pairs(PairReading::Fraction)),
                );
                return None;
            }
            _ if (is_spaced || !is_reduced)
                && lex(text, self.mapping.mark).is_ok()
                && self.counts(line, at)
                && !self.told.contains(&None) =>
            {
                self.report(
                    line,
                    at,
                    asking(Problem::notice(format!(
                        "{cell} was read as a fraction, not as two values."
                    ))),
                );
                self.told.push(None);
            }
            _ => {}
        }
        Some(text)
    }
}
