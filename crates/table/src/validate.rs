//! A grid to a validated table.

use super::grid::Grid;
use super::keywords::switched;
use super::line::Line;
use super::names::Names;
use super::number::{is_nil, is_number};
use super::problem::{Problem, Problems};
use super::roles::Roles;
use super::rows::{check_rows, mix, read_cell, read_rows};
use super::today;
use super::write::exact_text;
use gasdim_model::words::{count_of, some_of};
use gasdim_model::{
    Amount, GasColumn, LogLabels, MARGIN, Matrix, NonCongesting, Num, RangeFault, Role, ShareRange,
    Table, float_or_nan, limits,
};

/// The table if it has no errors, and what can be said of it either way.
pub fn read(grid: &Grid, problems: &mut Problems) -> (Option<Table>, String) {
    let roles = Roles::of(grid);
    let (lines, resources) = (roles.lines(), roles.with(Role::Resource));
    let outline = format!(
        "Read {} and {}.",
        count_of(lines.len(), if grid.is_log() { "transaction" } else { "operation" }),
        count_of(resources.len(), "resource")
    );
    if let Some(problem) = size_problem(&roles, &lines) {
        problems.add(problem);
        return (None, outline);
    }
    check_rows(grid, &roles, problems);
    (Reader { grid, roles: &roles, lines: &lines, problems }.table(&resources), outline)
}

pub fn list_switched_off(grid: &Grid, problems: &mut Problems) {
    let off = (0..grid.height()).map(|i| switched(grid.cell(Line::Operation(i), 0)));
    let off: Vec<&str> =
        off.filter(|(switch, _)| *switch == Some(false)).map(|(_, name)| name).collect();
    if !off.is_empty() {
        problems.add(Problem::notice(format!("Switched off: {}.", some_of(&off))));
    }
}

/// A sentence to follow the outline, if there are any.
pub fn special_columns(table: &Table) -> String {
    let counted = |count: usize, noun: &str| (count > 0).then(|| count_of(count, noun));
    let extras = [
        counted(table.non_congesting.len(), "non-congesting resource"),
        counted(table.mixes.len(), "traffic mix").filter(|_| table.log.is_none()),
        table.range.as_ref().map(|_| "a range of shares".to_owned()),
        counted(table.current_gas.len(), "current gas column"),
        table.enforced.as_ref().map(|own| count_of(own.len(), "enforced limit")),
        table.current_fee.as_ref().map(|_| "current fees".to_owned()),
    ];
    let extras: Vec<String> = extras.into_iter().flatten().collect();
    if extras.is_empty() { String::new() } else { format!(" Also {}.", extras.join(", ")) }
}

fn size_problem(roles: &Roles, lines: &[Line]) -> Option<Problem> {
    let congesting = roles.with(Role::Resource).len();
    Some(if roles.rows.len() > limits::OPERATIONS {
        Problem::too_many(limits::OPERATIONS, "operations")
    } else if congesting + roles.with(Role::NonCongesting).len() > limits::RESOURCES {
        Problem::too_many(limits::RESOURCES, "resources")
    } else if roles.with(Role::CurrentGas).len() > limits::RESOURCES {
        Problem::too_many(limits::RESOURCES, "current gas columns")
    } else if lines.is_empty() {
        Problem::error("The table has no operations.")
            .hint("Add a row for each operation under the header.")
    } else if congesting == 0 {
        Problem::error("No column is a resource with a limited capacity.")
            .hint("Add one, or give one a capacity.")
    } else {
        return None;
    })
}

struct Reader<'a> {
    grid: &'a Grid,
    roles: &'a Roles,
    lines: &'a [Line],

    problems: &'a mut Problems,
}

impl Reader<'_> {
    fn table(mut self, resources: &[usize]) -> Option<Table> {
        let cells = read_rows(self.grid, self.lines, resources, self.problems);
        let mut names = Names::default();
        let mut table = Table {
            title: self.grid.title.clone(),
            notes: self.grid.notes.clone(),
            operations: self.operation_names(),
            resources: resources
                .iter()
                .map(|&column| self.column_name(column, &mut names))
                .collect(),
            capacity: self.capacities(resources),
            usage: Matrix::new(resources.len(), cells),
            non_congesting: (self.named_columns(Role::NonCongesting, &mut names).into_iter())
                .map(|(_, name, usage)| NonCongesting { name, usage })
                .collect(),
            mixes: Vec::new(),
            range: self.range(),
            current_gas: self.meters(),
            enforced: today::enforced(self.grid, resources, self.problems),
            current_fee: self
                .only(Role::CurrentFee)
                .map(|column| read_rows(self.grid, self.lines, &[column], self.problems)),
            log: self.grid.is_log().then(|| self.log_labels()),
        };
        let mut mixes = self.named_columns(Role::Frequency, &mut Names::default());
        if self.grid.is_log() && mixes.is_empty() {
            mixes.push((0, "average".into(), vec![Amount::whole(1); self.lines.len()]));
        }
        self.check_traffic_capacities();
        if self.problems.has_errors() {
            return None;
        }
        for (column, name, counts) in mixes {
            match mix(&table, name, counts.iter().map(Amount::exact).enumerate().collect()) {
                Ok(mix) => table.mixes.push(mix),
                Err(notice) => self.report(Line::Header, column, *notice),
            }
        }
        self.check_usage(&table, resources);
        Some(table)
    }

    fn report(&mut self, line: Line, column: usize, problem: Problem) {
        self.problems.add(self.grid.at(line, column, problem));
    }

    /// The column with a role that only one may have.
    fn only(&mut self, role: Role) -> Option<usize> {
        let columns = self.roles.with(role);
        for &extra in columns.iter().skip(1) {
            let problem = Problem::error(format!("There can be only one {} column.", role.name()));
            self.report(Line::Header, extra, problem);
        }
        columns.first().copied()
    }

    fn log_labels(&mut self) -> LogLabels {
        let (grid, lines) = (self.grid, self.lines);
        if let Some(&line) = lines.iter().find(|&&line| grid.cell(line, 0).is_empty()) {
            self.report(line, 0, Problem::error("This transaction has no block."));
        }
        let texts = |column| lines.iter().map(|&line| grid.cell(line, column).to_owned()).collect();
        LogLabels { blocks: texts(0), types: self.only(Role::Type).map(texts) }
    }

    fn check_traffic_capacities(&mut self) {
        let roles = [Role::Frequency, Role::MinFrequency, Role::MaxFrequency];
        for column in roles.into_iter().flat_map(|role| self.roles.with(role)) {
            if is_number(self.grid.cell(Line::Capacity, column)) {
                let notice =
                    Problem::notice("Traffic has no capacity, so this number was ignored.");
                self.report(Line::Capacity, column, notice.hint(Problem::CUT_NUMBER));
            }
        }
    }

    fn operation_names(&mut self) -> Vec<String> {
        let (mut names, lines) = (Names::with_room_for(self.lines.len()), self.lines);
        let name = |&line: &Line| {
            let label = switched(self.grid.cell(line, 0)).1;
            if self.grid.is_log() {
                return names.numbered(label);
            }
            let (name, notice) = names.unique(label);
            notice.into_iter().for_each(|notice| self.report(line, 0, notice));
            name
        };
        lines.iter().map(name).collect()
    }

    fn column_name(&mut self, column: usize, names: &mut Names) -> String {
        let name = self.grid.column_name(column);
        if self.grid.cell(Line::Header, column).is_empty() {
            self.report(
                Line::Header,
                column,
                Problem::notice(format!("This column has no name, so it is called \"{name}\".")),
            );
        }
        let (name, notice) = names.unique(&name);
        notice.into_iter().for_each(|notice| self.report(Line::Header, column, notice));
        name
    }

    fn named_columns(
        &mut self,
        role: Role,
        names: &mut Names,
    ) -> Vec<(usize, String, Vec<Amount>)> {
        let columns = self.roles.with(role);
        let read = |c| {
            (c, self.column_name(c, names), read_rows(self.grid, self.lines, &[c], self.problems))
        };
        columns.into_iter().map(read).collect()
    }

    fn capacities(&mut self, resources: &[usize]) -> Vec<Num> {
        if !self.grid.has_capacities() {
            let problem = Problem::error("There is no capacity row.").hint(
                "Add a row named \"capacity\" with how much of each resource one block can hold.",
            );
            self.problems.add(Problem {
                cell: Some((Line::Capacity, resources[0])),
                lacks_capacities: true,
                ..problem
            });
            return Vec::new();
        }
        let hint = "Give how much of it one block can hold, or write \"unlimited\".";
        let capacity = |&column: &usize| {
            if self.grid.cell(Line::Capacity, column).is_empty() {
                self.report(
                    Line::Capacity,
                    column,
                    Problem {
                        lacks_capacities: true,
                        ..Problem::error("This resource has no capacity.").hint(hint)
                    },
                );
                return Num::ONE;
            }
            self.positive_limit(column, Problem::error("A capacity cannot be zero.").hint(hint))
        };
        resources.iter().map(capacity).collect()
    }

    fn positive_limit(&mut self, column: usize, if_zero: Problem) -> Num {
        let limit = read_cell(self.grid, Line::Capacity, column, self.problems)
            .map_or(Num::ONE, |a| a.exact());
        if limit.is_zero() {
            self.report(Line::Capacity, column, if_zero);
        }
        limit
    }

    fn meters(&mut self) -> Vec<GasColumn> {
        let columns = self.named_columns(Role::CurrentGas, &mut Names::default());
        let several = columns.len() > 1;
        let meter = |(column, name, prices)| {
            let given = !is_nil(self.grid.cell(Line::Capacity, column));
            if several && !given && self.grid.has_capacities() {
                let problem =
                    Problem::error("With several current gas columns, each needs its block limit.");
                self.report(Line::Capacity, column, problem.hint("Put it in the capacity row."));
            }
            let if_zero = Problem::error("A block limit cannot be zero.")
                .hint("Leave it blank if there is none.");
            GasColumn { name, prices, limit: given.then(|| self.positive_limit(column, if_zero)) }
        };
        columns.into_iter().map(meter).collect()
    }

    fn range(&mut self) -> Option<ShareRange> {
        let (low_column, low) = self.bounds(Role::MinFrequency, Num::ZERO);
        let (high_column, high) = self.bounds(Role::MaxFrequency, Num::ONE);
        let column = low_column.or(high_column).filter(|_| !self.problems.has_errors())?;
        let faults = match ShareRange::new(&low, &high) {
            Ok(range) => return Some(range),
            Err(faults) => faults,
        };
        let percent = |share: &Num| exact_text(&(share * Num::from(100u8))) + "%";
        for fault in faults {
            let (line, column, reason) = match fault {
                RangeFault::Crossed(i) => (
                    self.lines[i],
                    column,
                    format!(
                        "the minimum, {}, is above the maximum, {}",
                        percent(&low[i]),
                        percent(&high[i])
                    ),
                ),
                RangeFault::MinimaAddTo(sum) => (
                    Line::Header,
                    column,
                    format!("the minimum shares add up to {}, over 100%", percent(&sum)),
                ),
                RangeFault::MaximaAddTo(sum) => (
                    Line::Header,
                    high_column.unwrap_or(column),
                    format!("the maximum shares add up to {}, under 100%", percent(&sum)),
                ),
            };
            self.report(line, column, Problem::error(format!("No mix fits this range: {reason}.")));
        }
        None
    }

    /// The column with this role, if there is one, and each operation's bound; `open` is no bound.
    fn bounds(&mut self, role: Role, open: Num) -> (Option<usize>, Vec<Num>) {
        let Some(column) = self.only(role) else { return (None, vec![open; self.lines.len()]) };
        let blank = self.lines.iter().find(|&&line| self.grid.cell(line, column).is_empty());
        if let Some(&line) = blank.filter(|_| role == Role::MaxFrequency) {
            self.report(
                line,
                column,
                Problem::notice("A blank maximum was read as no bound.")
                    .hint("Write 0 to rule an operation out."),
            );
        }
        let lines = self.lines;
        let bound = |&line: &Line| {
            let share = read_cell(self.grid, line, column, self.problems)
                .filter(|_| !self.grid.cell(line, column).is_empty());
            let share = share.map_or(open.clone(), |share| share.exact());
            if share > Num::ONE {
                self.report(
                    line,
                    column,
                    Problem::error("A share cannot be over 100%.")
                        .hint("Write 40% or 0.4, not 40."),
                );
            }
            share
        };
        (Some(column), lines.iter().map(bound).collect())
    }

    fn check_usage(&mut self, table: &Table, resources: &[usize]) {
        let idle: Vec<usize> =
            (0..self.lines.len()).filter(|&i| table.usage.is_zero_row(i)).collect();
        if idle.len() == self.lines.len() {
            return self
                .problems
                .add(Problem::error("No operation uses a resource with a limited capacity."));
        }
        if !idle.is_empty() {
            let names: Vec<&str> = idle.iter().map(|&i| table.operations[i].as_str()).collect();
            self.problems.add(Problem::notice(format!(
                "Set aside for using no congesting resource: {}.",
                some_of(&names)
            )));
        }
        if let Some(range) = &table.range {
            let mut order: Vec<usize> =
                (0..self.lines.len()).filter(|&i| !table.usage.is_zero_row(i)).collect();
            order.extend(&idle);
            if !table.uses_a_resource(&range.corner(&order)) {
                self.problems.add(Problem::error(
                    "No mix in the range of shares uses a congesting resource.",
                ));
            }
        }
        let room: Vec<f64> =
            table.capacity.iter().map(|capacity| float_or_nan(capacity) * (1.0 - MARGIN)).collect();
        for (i, &line) in self.lines.iter().enumerate() {
            let surely_fits = |j: usize| table.usage.float_row(i)[j] < room[j];
            if let Some(j) =
                (0..room.len()).find(|&j| !surely_fits(j) && table.share(i, j) > Num::ONE)
            {
                let notice = Problem::notice("This operation is larger than a block.");
                self.report(
                    line,
                    resources[j],
                    notice.hint("It counts as if a block could hold part of it."),
                );
            }
        }
    }
}
