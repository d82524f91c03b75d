//! Each number as the strict table writes it: with a decimal point, in its column's unit, without marks.

use super::scale::Scale;
use crate::detect::Mapping;
use crate::value::{Quantity, Remark};
use gasdim_model::words::quoted;
use gasdim_model::{Choice, DecimalMark, PairReading, Role};
use gasdim_table::formula::is_capacity_formula;
use gasdim_table::number::{Fault, lex, plain, plain_decimal, strict, with_point};
use gasdim_table::{Grid, Line, Problem, Problems, exact_text};

/// Returns the unit that each column was converted to, where its cells had one.
pub(crate) fn rewrite(
    grid: &mut Grid,
    mapping: &Mapping,
    problems: &mut Problems,
) -> Vec<Option<String>> {
    let lines_by_column = lines_to_rewrite(grid, mapping);
    let mut writer = NumberWriter {
        grid,
        mapping,
        problems,
        told_remarks: Vec::new(),
        has_told_of_fractions: false,
    };
    let mut units = vec![None; mapping.columns.len()];
    for (column, lines) in lines_by_column.iter().enumerate() {
        if mapping.columns[column].holds_numbers {
            units[column] = writer.rewrite_column(column, lines);
        }
    }
    units
}

/// Most cells are strict already, and one pass along the rows finds each column's others.
fn lines_to_rewrite(grid: &Grid, mapping: &Mapping) -> Vec<Vec<Line>> {
    let mut lines_by_column = vec![Vec::new(); mapping.columns.len()];
    for line in (0..grid.height()).map(Line::Operation).chain([Line::Capacity]) {
        let Some(row) = grid.row(line) else { continue };
        for (lines, &span) in lines_by_column.iter_mut().zip(&row.cells) {
            if grid.texts.plain_number(span).is_none()
                && !is_strict(grid.texts.get(span), mapping.mark)
            {
                lines.push(line);
            }
        }
    }
    lines_by_column
}

fn is_strict(cell: &str, mark: DecimalMark) -> bool {
    cell.is_empty()
        || plain(cell).is_some()
        || (mark == DecimalMark::Point && plain_decimal(cell).is_some())
}

struct NumberWriter<'a> {
    grid: &'a mut Grid,
    mapping: &'a Mapping,
    problems: &'a mut Problems,
    /// Each kind of remark gets one notice for the whole table, and so do fractions.
    told_remarks: Vec<Remark>,
    has_told_of_fractions: bool,
}

impl NumberWriter<'_> {
    /// Whether the cell takes part in the table. One that does not is rewritten without a message.
    fn counts(&self, line: Line, column: usize) -> bool {
        match line {
            Line::Operation(i) => self.mapping.rows[i],
            _ => matches!(self.mapping.columns[column].role, Role::Resource | Role::CurrentGas),
        }
    }

    fn report(&mut self, line: Line, column: usize, problem: Problem) {
        if self.counts(line, column) {
            self.problems.add(self.grid.at(line, column, problem));
        }
    }

    /// Rewrites the column's cells on these lines, and returns their common unit.
    fn rewrite_column(&mut self, column: usize, lines: &[Line]) -> Option<String> {
        let mapped = &self.mapping.columns[column];
        // A capacity that the user gave as `36M / 4` is no pair of values.
        let has_formula = mapped
            .capacity
            .as_deref()
            .is_some_and(|capacity| capacity.contains('/') && is_capacity_formula(capacity));
        let values: Vec<(Line, Quantity)> = lines
            .iter()
            .filter(|&&line| !(has_formula && line == Line::Capacity))
            .filter_map(|&line| Some((line, Quantity::of(self.grid.cell(line, column))?)))
            .collect();
        let with_units: Vec<(Line, &Quantity)> = values
            .iter()
            .filter(|(line, value)| !value.unit.is_empty() && self.counts(*line, column))
            .map(|(line, value)| (*line, value))
            .collect();

        let mut scale = Scale::of(mapped, &with_units);
        let mut is_unit_in_doubt = false;
        if let Some(proposed) = &scale {
            let bare = self.first_bare_number(column);
            if !proposed.report(self.grid, column, &mapped.key, &with_units, bare, self.problems) {
                is_unit_in_doubt = true;
                scale = None;
            }
        }

        for &(line, ref value) in &values {
            let Some(number) = self.number(line, column, value) else { continue };
            if let Some(converted) = converted(number, &value.unit, scale.as_ref()) {
                self.grid.put(line, column, &converted);
            } else if is_unit_in_doubt {
                // The column has its error already.
                self.problems.excuse(line, column);
            } else {
                let cell = quoted(self.grid.cell(line, column));
                let common = scale.as_ref().map_or("", |scale| &scale.name);
                let message =
                    format!("{cell} cannot be converted to {common}, the unit of its column.");
                let hint = "Only times and sizes convert. Use one unit throughout.";
                self.report(line, column, Problem::error(message).hint(hint));
            }
        }
        scale.map(|scale| scale.name)
    }

    /// The first line whose number has no unit. Zero needs none.
    fn first_bare_number(&self, column: usize) -> Option<Line> {
        let lines = self.mapping.lines().into_iter().chain([Line::Capacity]);
        lines.filter(|&line| self.counts(line, column)).find(|&line| {
            Quantity::of(self.grid.cell(line, column)).is_some_and(|value| {
                value.unit.is_empty() && value.number.contains(|c| ('1'..='9').contains(&c))
            })
        })
    }

    /// The value's number with a decimal point; `None` if it has a fault or raises a question.
    fn number(&mut self, line: Line, column: usize, value: &Quantity) -> Option<String> {
        let text = self.resolve_pair(line, column, &value.number)?;
        let Some(number) = with_point(text, self.mapping.mark) else {
            return self.recover_or_report(line, column, text);
        };
        if let Some(remark) = value.remark
            && self.counts(line, column)
            && !self.told_remarks.contains(&remark)
        {
            let how = match remark {
                Remark::Footnote => "without its footnote or remark",
                Remark::Approximate => "as exact",
            };
            let cell = quoted(self.grid.cell(line, column));
            let reading = format!("{number} {}", value.unit);
            let message =
                format!("{cell} was read {how}, as {}. So was each like it.", reading.trim_end());
            self.report(line, column, Problem::notice(message));
            self.told_remarks.push(remark);
        }
        Some(number)
    }

    /// Deals with a number that cannot be read under the table's decimal mark.
    fn recover_or_report(&mut self, line: Line, column: usize, text: &str) -> Option<String> {
        let cell = self.grid.cell(line, column);
        let fault = lex(text, self.mapping.mark).err()?;
        let problem = match (fault, &self.mapping.witness) {
            (Fault::NotANumber, Some(witness)) => {
                let message = format!(
                    "{} and {} disagree on the decimal mark.",
                    quoted(cell),
                    quoted(witness)
                );
                Problem::error(message).hint("Use decimal points or decimal commas throughout.")
            }
            // A number that was given beside the text is not bound by its guessed mark.
            (Fault::NotANumber, None) => {
                return with_point(text, DecimalMark::Point)
                    .or_else(|| with_point(text, DecimalMark::Comma));
            }
            (fault, _) => fault.problem(cell),
        };
        self.report(line, column, problem);
        None
    }

    /// `100 / 10` is more often a cold and a warm cost than a way to write 10. Returns the part of
    /// the text to read, or `None` if the user has to say.
    fn resolve_pair<'t>(&mut self, line: Line, column: usize, text: &'t str) -> Option<&'t str> {
        let Some((first, second)) = text.split_once('/') else { return Some(text) };
        let is_spaced = first.ends_with(' ') || second.starts_with(' ');
        let is_reduced = with_point(text, self.mapping.mark).is_some_and(|fraction| {
            strict(&fraction).is_ok_and(|number| number.exact().to_string() == fraction)
        });
        // Lowest terms without spaces, as in `3/4`, are surely a fraction.
        if is_reduced && !is_spaced {
            return Some(text);
        }

        let cell = quoted(self.grid.cell(line, column));
        let (ordinal, kept) = match self.mapping.pairs {
            Some(PairReading::First) => ("first", first),
            Some(PairReading::Second) => ("second", second),
            Some(PairReading::Fraction) => return Some(text),
            None if is_spaced && !is_reduced => {
                let problem = Problem::error(format!("{cell} may be two values, or a fraction."))
                    .hint("Keep one value, or give each its own row.");
                let problem = offering_either_half(problem)
                    .or("read them as fractions", Choice::Pairs(PairReading::Fraction));
                self.report(line, column, problem);
                return None;
            }
            None => {
                if !self.has_told_of_fractions
                    && self.counts(line, column)
                    && lex(text, self.mapping.mark).is_ok()
                {
                    let message = format!("{cell} was read as a fraction, not as two values.");
                    self.report(line, column, offering_either_half(Problem::notice(message)));
                    self.has_told_of_fractions = true;
                }
                return Some(text);
            }
        };
        let row_line = self.grid.row(line)?.line;
        let source = self.grid.column_lines.as_ref().map_or(row_line, |lines| lines[column]);
        let notice = Problem::notice(format!("Of {cell}, only the {ordinal} was kept."));
        self.report(line, column, notice.leaving_out(source, source));
        Some(kept.trim())
    }
}

/// The number in its column's unit; `None` if its `unit` does not convert.
fn converted(number: String, unit: &str, scale: Option<&Scale>) -> Option<String> {
    if unit.is_empty() {
        return Some(number);
    }
    let factor = scale?.factor(unit)?;
    if factor.is_one() {
        return Some(number);
    }
    Some(exact_text(&(strict(&number).ok()?.exact() * factor)))
}

fn offering_either_half(problem: Problem) -> Problem {
    problem
        .or("take the first of each pair", Choice::Pairs(PairReading::First))
        .or("take the second", Choice::Pairs(PairReading::Second))
}
