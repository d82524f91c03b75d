//! The role of each column and row of a grid, as its labels give it.

use super::grid::Grid;
use super::keywords::{is_unlimited, switched};
use super::line::Line;
use gasdim_model::Role;

/// What a grid's labels say that its columns and rows are for.
#[derive(Clone, PartialEq)]
pub struct Roles {
    pub columns: Vec<Role>,
    /// For each operation row, whether it takes part.
    pub rows: Vec<bool>,
}

impl Roles {
    pub fn of(grid: &Grid) -> Self {
        let enforced_row = grid.enforced_row();
        let takes_part = |i| Some(i) != enforced_row && !is_switched_off(grid, i);
        Self {
            columns: (0..grid.width()).map(|column| role_of(grid, column)).collect(),
            rows: (0..grid.height()).map(takes_part).collect(),
        }
    }

    /// The columns that have this role. Column 0, which labels the rows, is never among them.
    pub fn with(&self, role: Role) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] == role).collect()
    }

    /// The columns whose cells must be numbers.
    pub fn numeric(&self) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column].holds_numbers()).collect()
    }

    /// The operation rows that take part.
    pub fn lines(&self) -> Vec<Line> {
        (0..self.rows.len()).filter(|&i| self.rows[i]).map(Line::Operation).collect()
    }
}

fn role_of(grid: &Grid, column: usize) -> Role {
    if column == 0 {
        return if grid.is_log() { Role::Block } else { Role::Names };
    }
    let (declared, _) = grid.declared(column);
    let role = declared.unwrap_or(Role::Resource);
    if role == Role::Resource && is_unlimited(grid.cell(Line::Capacity, column)) {
        return Role::NonCongesting;
    }
    role
}

fn is_switched_off(grid: &Grid, row: usize) -> bool {
    let (is_on, _) = switched(grid.cell(Line::Operation(row), 0));
    is_on == Some(false)
}
