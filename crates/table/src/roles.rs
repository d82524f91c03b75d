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
        let role = |column| match grid.declared(column).0.unwrap_or(Role::Resource) {
            _ if column == 0 && grid.is_log() => Role::Block,
            _ if column == 0 => Role::Names,
            Role::Resource if is_unlimited(grid.cell(Line::Capacity, column)) => {
                Role::NonCongesting
            }
            role => role,
        };
        let enforced = grid.enforced_row();
        let is_on =
            |i| Some(i) != enforced && switched(grid.cell(Line::Operation(i), 0)).0 != Some(false);
        Self {
            columns: (0..grid.width()).map(role).collect(),
            rows: (0..grid.height()).map(is_on).collect(),
        }
    }

    pub fn with(&self, role: Role) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] == role).collect()
    }

    pub fn numeric(&self) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column].holds_numbers()).collect()
    }

    /// The operation rows that take part.
    pub fn lines(&self) -> Vec<Line> {
        (0..self.rows.len()).filter(|&i| self.rows[i]).map(Line::Operation).collect()
    }
}
