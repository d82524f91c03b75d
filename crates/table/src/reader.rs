//! The state that every step of validation shares, and the ways to read a column with it.

use super::grid::Grid;
use super::line::Line;
use super::names::Names;
use super::problem::{Problem, Problems};
use super::roles::Roles;
use super::rows::read_rows;
use gasdim_model::{Amount, Role};

/// Reads parts of a grid. It goes on after an error, so that the user sees all problems at once.
pub(crate) struct GridReader<'a> {
    pub grid: &'a Grid,
    pub program: &'a super::formula::Program,
    pub roles: &'a Roles,
    /// The operation rows that take part. Operation `i` of the table is on `lines[i]`.
    pub lines: &'a [Line],
    pub problems: &'a mut Problems,
}

/// A column of numbers, with one for each operation.
pub(crate) struct NamedColumn {
    /// Its position in the grid.
    pub column: usize,
    pub name: String,
    pub amounts: Vec<Amount>,
}

impl GridReader<'_> {
    pub(crate) fn report(&mut self, line: Line, column: usize, problem: Problem) {
        self.problems.add(self.grid.at(line, column, problem));
    }

    /// Finds the column with a role that only one may have, and reports any others.
    pub(crate) fn only_column(&mut self, role: Role) -> Option<usize> {
        let columns = self.roles.with(role);
        for &extra in columns.iter().skip(1) {
            let problem = Problem::error(format!("There can be only one {} column.", role.name()));
            self.report(Line::Header, extra, problem);
        }
        columns.first().copied()
    }

    /// The first operation row whose cell in this column is blank.
    pub(crate) fn first_blank(&self, column: usize) -> Option<Line> {
        self.lines.iter().copied().find(|&line| self.grid.cell(line, column).is_empty())
    }

    /// The numbers of these columns, row by row.
    pub(crate) fn amounts(&mut self, columns: &[usize]) -> Vec<Amount> {
        read_rows(self.grid, self.lines, columns, self.problems)
    }

    /// Gives a column a name that is not yet in `names`, with a notice if it is not the header's.
    pub(crate) fn column_name(&mut self, column: usize, names: &mut Names) -> String {
        let name = self.grid.column_name(column);
        if self.grid.cell(Line::Header, column).is_empty() {
            let message = format!("This column has no name, so it is called \"{name}\".");
            self.report(Line::Header, column, Problem::notice(message));
        }
        let (name, notice) = names.unique(&name);
        if let Some(notice) = notice {
            self.report(Line::Header, column, notice);
        }
        name
    }

    /// Reads every column that has this role.
    pub(crate) fn named_columns(&mut self, role: Role, names: &mut Names) -> Vec<NamedColumn> {
        let mut columns = Vec::new();
        for column in self.roles.with(role) {
            let name = self.column_name(column, names);
            let amounts = self.amounts(&[column]);
            columns.push(NamedColumn { column, name, amounts });
        }
        columns
    }
}
