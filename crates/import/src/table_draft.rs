//! Imports the draft of a scenario's table, as a log of transactions or as a table of operations.

use crate::apply;
use crate::check::Check;
use crate::choices::Choices;
use crate::detect::{self, Frame};
use crate::formulas;
use crate::log::{LogImport, LogReader, LogSource};
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, LogFile, LogRows, RawTable, Role, RowRole, Settings, limits};
use gasdim_table::cells::Span;
use gasdim_table::formula::take_formulas;
use gasdim_table::{Grid, Line, Problem, Problems, Reading};
use std::sync::Arc;

/// What to do about a log that was taken for a table, and was too long for one.
pub const MAY_BE_A_LOG: &str = "A log of transactions may be longer. Name the column of its blocks \"block\", or give it that role.";

#[derive(Default)]
pub(crate) struct ImportedTable {
    pub reading: Reading,
    pub check: Option<Check>,
    /// The strict text, if the draft came to a grid that can be edited.
    pub strict: Option<String>,
    pub needs_no_remark: bool,
    pub log_file: Option<Arc<LogFile>>,
    pub scattered_block: Option<String>,
}

pub(crate) struct TableImport<'a, 'f> {
    pub draft: &'a RawTable,
    pub settings: &'a Settings,
    pub files: &'a mut [LogSource<'f>],
    pub reader: &'a mut LogReader,
}

impl TableImport<'_, '_> {
    pub(crate) fn run(self) -> ImportedTable {
        let Self { draft, settings, files, reader } = self;
        let choices = Choices(&draft.choices);
        let rows_are_transactions = settings.rows == LogRows::Transactions;
        if !draft.files.is_empty() {
            if files.is_empty() {
                let message = format!(
                    "This log was in {}, and a file is never stored.",
                    some_of(&draft.files)
                );
                return refused(Problem::error(message).hint("Open it again."));
            }
            return match reader.import(files, choices, rows_are_transactions) {
                Some(log) => of_log(log, Problems::default()),
                None => refused(no_longer_a_log(draft)),
            };
        }

        // These choices are about a document, which only the frame takes apart.
        let is_of_a_document = choices.table().is_some_and(|index| index > 0)
            || choices.resources_are_rows() == Some(true);
        if !draft.is_stored && !is_of_a_document {
            let text = &mut [LogSource::of_text(&draft.text)];
            if let Some(log) = reader.import(text, choices, rows_are_transactions) {
                return of_log(log, Problems::default());
            }
        }

        let mut problems = Problems::default();
        let (formulas, text) = if draft.is_stored {
            take_formulas(&draft.text)
        } else {
            formulas::take_all(&draft.text)
        };
        let (frame, mut check) = detect::frame(&text, choices, None, &mut problems);
        let Some(mut frame) = frame else {
            let may_be_log = draft.text.lines().next().is_some_and(|header| {
                !header.trim().is_empty() && !header.starts_with("operation")
            });
            if may_be_log {
                problems.errors_mut().for_each(hint_at_logs);
            }
            return ImportedTable {
                reading: Reading { problems, ..Reading::default() },
                check: Some(check).filter(|check| check.long_form.is_some()),
                ..ImportedTable::default()
            };
        };
        check.formulas = formulas::merged(&formulas, choices);
        frame.grid.formulas = formulas;
        if frame.is_log && !draft.is_stored && !problems.has_errors() {
            let choices = with_units(&frame, &draft.choices);
            let framed = &mut [LogSource::framed(&frame)];
            if let Some(mut log) =
                reader.anew().import(framed, Choices(&choices), rows_are_transactions)
            {
                log.check = Check {
                    columns: log.check.columns,
                    is_log: true,
                    export: log.check.export,
                    ..check
                };
                return of_log(log, problems);
            }
        }
        of_operations(frame, check, choices, problems)
    }
}

fn refused(problem: Problem) -> ImportedTable {
    let mut table = ImportedTable::default();
    table.reading.problems.add(problem);
    table
}

/// The refusal of files whose column of blocks the user has given another role.
fn no_longer_a_log(draft: &RawTable) -> Problem {
    let problem = Problem::error("No column gives the blocks of this log.");
    match draft.choices.last() {
        Some(Choice::Role(column, _) | Choice::Capacity(column, _)) => problem.or(
            format!("use {} for them", quoted(column)),
            Choice::Role(column.clone(), Role::Block),
        ),
        _ => problem,
    }
}

fn hint_at_logs(error: &mut Problem) {
    let limits = [
        Problem::too_many(limits::OPERATIONS, "operations"),
        Problem::too_many(limits::CELLS, "cells"),
        Problem::too_many_bytes(),
    ];
    if limits.contains(error) {
        error.hint = MAY_BE_A_LOG.into();
    }
}

/// The user's choices, after those that a row of units under the header amounts to.
fn with_units(frame: &Frame, chosen: &[Choice]) -> Vec<Choice> {
    let mut choices = Vec::new();
    for (column, key) in frame.keys.iter().enumerate().skip(1) {
        if let Some(unit) = frame.unit_under_header(column) {
            choices.push(Choice::Unit(key.clone(), unit.into()));
        }
    }
    choices.extend_from_slice(chosen);
    choices
}

/// `problems` are those that were met before the log's own.
fn of_log(log: LogImport, mut problems: Problems) -> ImportedTable {
    problems.append(log.problems);
    let needs_no_remark = problems.is_empty();
    let reading = match &log.grid {
        Some(grid) => Reading::of_grid(grid, problems),
        None => Reading { problems, ..Reading::default() },
    };
    ImportedTable {
        strict: log.grid.filter(|_| reading.table.is_some()).map(|grid| grid.write()),
        reading,
        check: Some(log.check).filter(|check| check.is_log),
        needs_no_remark,
        log_file: log.file,
        scattered_block: log.scattered_block,
    }
}

fn of_operations(
    mut frame: Frame,
    mut check: Check,
    choices: Choices,
    mut problems: Problems,
) -> ImportedTable {
    let found = formulas::with_choices(check.formulas.clone(), choices).and_then(|formulas| {
        frame.grid.formulas = formulas;
        detect::find_inputs(&mut frame, &mut problems)
    });
    if let Err(problem) = found {
        // Until the formulas can be read, nothing is known of the columns that have no capacity.
        check.columns = detect::mapping(&frame, choices, &mut Problems::default()).to_check(&frame);
        return ImportedTable { check: Some(check), ..refused(problem) };
    }
    // A grid that was framed with errors is not stored: an edit of it would end the draft, and the
    // errors with it.
    let is_framed_soundly = !problems.has_errors();
    let mapping = detect::mapping(&frame, choices, &mut problems);
    check.columns = mapping.to_check(&frame);
    let typed_labels: Vec<Span> = frame.grid.rows.iter().map(|row| row.span(0)).collect();
    apply::apply(&mut frame.grid, &mapping, &mut problems);
    let needs_no_remark = problems.is_empty();

    let mut reading = Reading::of_grid(&frame.grid, problems);
    for error in reading.problems.errors_mut().filter(|error| error.remedies.is_empty()) {
        offer_to_leave_out(error, &frame.grid, &typed_labels, &check);
    }
    let strict = is_framed_soundly.then(|| frame.grid.write());
    ImportedTable {
        reading,
        check: Some(check),
        strict,
        needs_no_remark,
        ..ImportedTable::default()
    }
}

/// Gives an error in an operation's cell the remedies of leaving out its column or its row.
fn offer_to_leave_out(error: &mut Problem, grid: &Grid, typed_labels: &[Span], check: &Check) {
    let Some((Line::Operation(i), column)) = error.cell else { return };
    // A column that has no capacity may be no resource at all.
    let name = grid.cell(Line::Header, column);
    if check.columns.iter().any(|column| column.name == name && column.lacks_capacity()) {
        let choice = Choice::Role(name.into(), Role::Ignored);
        error.offer(format!("ignore {}", quoted(name)), choice);
    }
    // A choice names a row by its label, so it would take every other row with that label along.
    let row_label = grid.texts.get(typed_labels[i]);
    if typed_labels.iter().filter(|&&span| grid.texts.get(span) == row_label).count() > 1 {
        return;
    }
    let is_turned = grid.column_lines.is_some();
    let label = if is_turned { "leave the column out" } else { "leave the row out" };
    error.offer(label, Choice::Row(row_label.into(), RowRole::Off));
}
