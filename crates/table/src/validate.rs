//! Turns a grid into a validated table.
//!
//! Notices are shown in the order in which they are added, so the order of the steps is visible.

use super::formula::Program;
use super::grid::Grid;
use super::keywords::switched;
use super::line::Line;
use super::names::Names;
use super::number::{is_nil, is_number};
use super::problem::{Problem, Problems};
use super::reader::{GridReader, NamedColumn};
use super::roles::Roles;
use super::rows::{check_rows, mix, read_cell};
use super::{computed, range, summary, today, units, unmeasured, usage, varying};
use gasdim_model::words::quoted;
use gasdim_model::{Amount, GasColumn, LogLabels, Matrix, NonCongesting, Num, Role, Table};
use gasdim_model::{FormulaKind, Source, Sources, TableFormulas, limits};

/// Returns the table if it could be built, and in either case a sentence on what was read.
pub(crate) fn read(grid: &Grid, problems: &mut Problems) -> (Option<Table>, String) {
    let mut roles = Roles::of(grid);
    let lines = roles.lines();
    leave_out_unfilled_columns(grid, &mut roles, problems);
    let resource_columns = roles.with(Role::Resource);
    let program = computed::compile(grid);
    let congesting = resource_columns.len() + program.as_ref().map_or(0, Program::resource_count);
    let outline = summary::outline(grid, lines.len(), congesting);
    let program = match program
        .and_then(|program| check_size(&roles, &lines, congesting).map(|()| program))
    {
        Ok(program) => program,
        Err(problem) => {
            problems.add(problem);
            return (None, outline);
        }
    };
    check_rows(grid, &roles, problems);
    let mut reader = GridReader { grid, program: &program, roles: &roles, lines: &lines, problems };
    (reader.table(&resource_columns), outline)
}

/// A blank cell counts as zero, but a column of nothing else has yet to be filled in.
fn leave_out_unfilled_columns(grid: &Grid, roles: &mut Roles, problems: &mut Problems) {
    let hints = [
        (Role::Frequency, "Give how often each operation occurs."),
        (Role::CurrentGas, "Give the gas that each operation is charged today."),
        (Role::CurrentFee, "Give the fee that each operation pays today."),
    ];
    for (role, hint) in hints {
        for column in roles.with(role) {
            if grid.is_unfilled(column) {
                let notice = Problem::notice("This column has no values yet, so it was left out.");
                problems.add(grid.at(Line::Header, column, notice.hint(hint)));
                roles.columns[column] = Role::Ignored;
            }
        }
    }
}

fn check_size(roles: &Roles, lines: &[Line], congesting: usize) -> Result<(), Problem> {
    if roles.rows.len() > limits::OPERATIONS {
        return Err(Problem::too_many(limits::OPERATIONS, "operations"));
    }
    if congesting + roles.with(Role::NonCongesting).len() > limits::RESOURCES {
        return Err(Problem::too_many(limits::RESOURCES, "resources"));
    }
    if roles.with(Role::CurrentGas).len() > limits::RESOURCES {
        return Err(Problem::too_many(limits::RESOURCES, "current gas columns"));
    }
    if lines.is_empty() {
        let error = Problem::error("The table has no operations.");
        return Err(error.hint("Add a row for each operation under the header."));
    }
    if congesting == 0 {
        let error = Problem::error("No column is a resource with a limited capacity.");
        return Err(error.hint("Add one, or give one a capacity."));
    }
    Ok(())
}

impl GridReader<'_> {
    fn table(&mut self, resource_columns: &[usize]) -> Option<Table> {
        let mut table = self.table_without_mixes(resource_columns);
        computed::add_columns(self, self.program, &mut table);
        if !self.problems.has_errors()
            && let Err(problem) = varying::check_ends(self.grid, &table)
        {
            self.problems.add(problem);
        }
        self.report_formulas_among_notes();
        let frequencies = self.frequency_columns();
        self.check_traffic_capacities();
        if self.problems.has_errors() {
            return None;
        }
        // If nothing at all uses a resource, that has an error of its own.
        let is_idle = (0..self.lines.len()).all(|i| table.usage.is_zero_row(i));
        for NamedColumn { column, name, amounts } in frequencies.into_iter().filter(|_| !is_idle) {
            let counts = amounts.iter().map(Amount::exact).enumerate().collect();
            match mix(&table, name, counts) {
                Ok(mix) => table.mixes.push(mix),
                Err(notice) => self.report(Line::Header, column, *notice),
            }
        }
        usage::check(self, &table, resource_columns);
        Some(table)
    }

    /// A space after the `#` makes a note, which is easy to overlook.
    fn report_formulas_among_notes(&mut self) {
        for note in [&*self.grid.title].into_iter().chain(self.grid.notes.lines()) {
            let Some((word, text)) = note.split_once(':') else { continue };
            let kind =
                FormulaKind::ALL.iter().find(|(_, name)| word.trim().eq_ignore_ascii_case(name));
            if let Some((_, name)) = kind.filter(|_| text.contains(['=', '≤'])) {
                let notice = Problem::notice(format!("{} was read as a note.", quoted(note)));
                self.problems.add(
                    notice.hint(format!("To make it a formula, start its line with \"#{name}:\".")),
                );
            }
        }
    }

    /// The mixes come later, because each is checked against the table's usage.
    fn table_without_mixes(&mut self, resource_columns: &[usize]) -> Table {
        let usage = self.amounts(resource_columns);
        // Congesting and non-congesting resources must not share a name.
        let mut names = Names::default();
        Table {
            title: self.grid.title.clone(),
            notes: unmeasured::notes(self),
            operations: self.operation_names(),
            resources: resource_columns
                .iter()
                .map(|&column| self.column_name(column, &mut names))
                .collect(),
            capacity: self.capacities(resource_columns),
            usage: Matrix::new(resource_columns.len(), usage),
            non_congesting: self.non_congesting(&mut names),
            mixes: Vec::new(),
            range: range::read(self),
            current_gas: self.current_gas(),
            enforced: today::enforced(self.grid, resource_columns, self.problems),
            current_fee: self.only_column(Role::CurrentFee).map(|column| self.amounts(&[column])),
            log: self.grid.is_log().then(|| self.log_labels()),
            proposals: Vec::new(),
            formulas: TableFormulas {
                capacities: self.capacity_formulas(),
                sources: self.typed_sources(),
                ..TableFormulas::default()
            },
        }
    }

    fn typed_sources(&self) -> Sources {
        let typed = |role| self.roles.with(role).into_iter().map(Source::Typed);
        Sources {
            resources: typed(Role::Resource).collect(),
            current_gas: typed(Role::CurrentGas).collect(),
            current_fee: typed(Role::CurrentFee).next(),
            proposals: Vec::new(),
        }
    }

    fn operation_names(&mut self) -> Vec<String> {
        let mut taken = Names::with_capacity(self.lines.len());
        let mut names = Vec::with_capacity(self.lines.len());
        for &line in self.lines {
            let (_, label) = switched(self.grid.cell(line, 0));
            // A log's rows are labelled by their block, so a repeat is no cause for a notice.
            if self.grid.is_log() {
                names.push(taken.numbered(label));
                continue;
            }
            let (name, notice) = match line {
                Line::Operation(row) if label.is_empty() => {
                    let name = taken.numbered(&format!("op{}", row + 1));
                    let message = format!("This row has no name, so it is called \"{name}\".");
                    (name, Some(Problem::notice(message)))
                }
                _ => taken.unique(label),
            };
            if let Some(notice) = notice {
                self.report(line, 0, notice);
            }
            names.push(name);
        }
        names
    }

    fn capacities(&mut self, resource_columns: &[usize]) -> Vec<Num> {
        if self.grid.has_capacities() || resource_columns.is_empty() {
            return resource_columns.iter().map(|&column| self.capacity(column)).collect();
        }
        let hint =
            "Add a row named \"capacity\" with how much of each resource one block can hold.";
        self.problems.add(Problem {
            cell: Some((Line::Capacity, resource_columns[0])),
            lacks_capacities: true,
            ..Problem::error("There is no capacity row.").hint(hint)
        });
        Vec::new()
    }

    fn capacity(&mut self, column: usize) -> Num {
        let hint = "Give how much of it one block can hold, or write \"unlimited\".";
        if self.grid.cell(Line::Capacity, column).is_empty() {
            let error = Problem::error("This resource has no capacity.").hint(hint);
            self.report(Line::Capacity, column, Problem { lacks_capacities: true, ..error });
            return Num::ONE;
        }
        self.positive_limit(column, Problem::error("A capacity cannot be zero.").hint(hint))
    }

    /// Reads a cell of the capacity row. One that is no number is reported, and 1 stands in for it.
    fn positive_limit(&mut self, column: usize, if_zero: Problem) -> Num {
        let cell = self.grid.cell(Line::Capacity, column);
        let limit = if self.program.gives_capacity(cell) {
            let value =
                self.program.capacity_value(cell, units::of_header(&self.grid.column_name(column)));
            value.map_err(|problem| self.report(Line::Capacity, column, problem)).ok()
        } else {
            read_cell(self.grid, Line::Capacity, column, self.problems).map(|amount| amount.exact())
        };
        let limit = limit.unwrap_or(Num::ONE);
        if limit.is_zero() {
            self.report(Line::Capacity, column, if_zero);
        }
        limit
    }

    fn capacity_formulas(&self) -> Vec<(String, String)> {
        let cell = |column: usize| self.grid.cell(Line::Capacity, column);
        let columns = self
            .roles
            .with(Role::Resource)
            .into_iter()
            .filter(|&column| self.program.gives_capacity(cell(column)));
        columns.map(|column| (self.grid.column_name(column), cell(column).into())).collect()
    }

    fn non_congesting(&mut self, resource_names: &mut Names) -> Vec<NonCongesting> {
        self.named_columns(Role::NonCongesting, resource_names)
            .into_iter()
            .map(|column| NonCongesting { name: column.name, usage: column.amounts })
            .collect()
    }

    fn current_gas(&mut self) -> Vec<GasColumn> {
        let columns = self.named_columns(Role::CurrentGas, &mut Names::default());
        let needs_limits = columns.len() > 1 && self.grid.has_capacities();
        let mut gas_columns = Vec::new();
        for NamedColumn { column, name, amounts } in columns {
            let limit = self.block_limit(column);
            if needs_limits && limit.is_none() {
                let error =
                    Problem::error("With several current gas columns, each needs its block limit.");
                self.report(Line::Capacity, column, error.hint("Put it in the capacity row."));
            }
            gas_columns.push(GasColumn { name, prices: amounts, limit, opened: None });
        }
        gas_columns
    }

    /// The limit that the capacity row gives a `current gas` column, if it gives one.
    fn block_limit(&mut self, column: usize) -> Option<Num> {
        if is_nil(self.grid.cell(Line::Capacity, column)) {
            return None;
        }
        let if_zero = Problem::error("A block limit cannot be zero.");
        Some(self.positive_limit(column, if_zero.hint("Leave it blank if there is none.")))
    }

    fn log_labels(&mut self) -> LogLabels {
        if let Some(line) = self.first_blank(0) {
            self.report(line, 0, Problem::error("This transaction has no block."));
        }
        let blocks = self.texts(0);
        let types = self.only_column(Role::Type).map(|column| self.texts(column));
        LogLabels { blocks, types }
    }

    fn texts(&self, column: usize) -> Vec<String> {
        self.lines.iter().map(|&line| self.grid.cell(line, column).to_owned()).collect()
    }

    /// A log without any such column gets the pooled mix, which has each transaction once.
    fn frequency_columns(&mut self) -> Vec<NamedColumn> {
        let mut columns = self.named_columns(Role::Frequency, &mut Names::default());
        if self.grid.is_log() && columns.is_empty() {
            let amounts = vec![Amount::whole(1); self.lines.len()];
            columns.push(NamedColumn { column: 0, name: "average".into(), amounts });
        }
        columns
    }

    fn check_traffic_capacities(&mut self) {
        for role in [Role::Frequency, Role::MinFrequency, Role::MaxFrequency] {
            for column in self.roles.with(role) {
                if is_number(self.grid.cell(Line::Capacity, column)) {
                    let notice =
                        Problem::notice("Traffic has no capacity, so this number was ignored.");
                    self.report(Line::Capacity, column, notice.hint(Problem::CUT_NUMBER));
                }
            }
        }
    }
}
