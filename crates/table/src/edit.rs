//! Changes to a grid. Each is recorded in the cells, so the text alone always says everything.

use super::cells::{Row, Span};
use super::grid::Grid;
use super::keywords::{header_for, is_unlimited, label_for, switched};
use super::line::Line;
use super::names::Names;
use super::roles::Roles;
use gasdim_model::{Role, limits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    /// A cell just beyond the last row or the last header adds a row or a resource.
    Set(Line, usize, String),
    /// A block of cells from this one on. The grid grows to hold it.
    Paste(Line, usize, Vec<Vec<String>>),
    /// A new operation row at this position.
    AddRow(usize),
    RemoveRow(usize),
    SwitchRow(usize, bool),
    /// A new column at this position, or last if it is beyond the end.
    AddColumn(usize, Role),
    RemoveColumn(usize),
    SetRole(usize, Role),
    /// Switches the resource with this name to congesting (true) or not.
    SetCongesting(String, bool),
    /// Says whether the resource with this name has a limit of its own today.
    SetEnforced(String, bool),
    Title(String),
    Notes(String),
}

impl Grid {
    /// An edit that names a row or column which is not there does nothing.
    pub fn apply(&mut self, edit: Edit) {
        let (height, width) = (self.height(), self.width());
        match edit {
            Edit::Set(line, column, text) => {
                if line == Line::Operation(height) {
                    self.add_row(height);
                } else if (line, column) == (Line::Header, width) {
                    self.add_column(width, Role::Ignored);
                }
                self.set(line, column, &text)
            }
            Edit::Paste(line, column, cells) => self.paste(line, column, &cells),
            Edit::AddRow(at) => self.add_row(at.min(height)),
            Edit::RemoveRow(at) if at < height => drop(self.rows.remove(at)),
            Edit::SwitchRow(at, on) => {
                let name = switched(self.cell(Line::Operation(at), 0)).1;
                let label = if on { label_for(name) } else { format!("off: {name}") };
                self.set(Line::Operation(at), 0, &label);
            }
            Edit::AddColumn(at, role) => self.add_column(at.clamp(1, width), role),
            Edit::RemoveColumn(at) if at > 0 && width > 2 => {
                self.all_rows()
                    .filter(|row| at < row.cells.len())
                    .for_each(|row| _ = row.cells.remove(at));
            }
            Edit::SetRole(column, role) if column > 0 && !role.labels_rows() => {
                self.set_role(column, role)
            }
            Edit::SetCongesting(name, congesting) => {
                if let Some(column) = self.resource_column(&name) {
                    self.set_role(
                        column,
                        if congesting { Role::Resource } else { Role::NonCongesting },
                    );
                }
            }
            Edit::SetEnforced(name, is_enforced) => {
                if let Some(column) = self.resource_column(&name) {
                    self.set_enforced(column, is_enforced);
                }
            }
            Edit::Title(title) => self.title = title,
            Edit::Notes(notes) => self.notes = notes,
            _ => {}
        }
    }

    /// The column of the resource that a table read from this grid calls `name`.
    pub fn resource_column(&self, name: &str) -> Option<usize> {
        let roles = Roles::of(self);
        let mut names = Names::default();
        let mut columns =
            roles.with(Role::Resource).into_iter().chain(roles.with(Role::NonCongesting));
        columns.find(|&column| names.unique(&self.column_name(column)).0 == name)
    }

    fn all_rows(&mut self) -> impl Iterator<Item = &mut Row> {
        std::iter::once(&mut self.header).chain(&mut self.capacity).chain(&mut self.rows)
    }

    fn set(&mut self, line: Line, column: usize, text: &str) {
        let width = self.width();
        if column >= width || line.is_fixed(column) {
            return;
        }
        if line == Line::Capacity {
            self.add_capacity_row();
        }
        if self.row(line).is_some_and(|row| row.cells.len() < width) {
            self.put(line, width - 1, "");
        }
        self.put(line, column, text.trim());
    }

    fn paste(&mut self, mut line: Line, column: usize, block: &[Vec<String>]) {
        let width = column + block.iter().map(Vec::len).max().unwrap_or(0);
        // One past the limits, so that the reader refuses the result and says why.
        while self.width() < width && self.width() * (self.height() + block.len()) <= limits::CELLS
        {
            self.add_column(self.width(), Role::Resource);
        }
        for cells in block.iter().take(limits::OPERATIONS + 2) {
            let is_capacity = column == 0
                && cells.first().is_some_and(|label| label.eq_ignore_ascii_case("capacity"));
            let target = if is_capacity { Line::Capacity } else { line };
            if target == Line::Operation(self.height()) {
                self.add_row(self.height());
            }
            cells
                .iter()
                .enumerate()
                .for_each(|(offset, cell)| self.set(target, column + offset, cell));
            line = match line {
                Line::Operation(at) => Line::Operation(at + usize::from(!is_capacity)),
                _ => Line::Operation(0),
            };
        }
    }

    fn add_row(&mut self, at: usize) {
        let mut cells = vec![Span::default(); self.width()];
        cells[0] = match self.rows.get(at.saturating_sub(1)).filter(|_| self.is_log()) {
            Some(neighbour) => neighbour.span(0),
            None => self.texts.add(&format!("op{}", self.height() + 1)),
        };
        self.rows.insert(at, Row { line: 0, cells });
    }

    fn add_column(&mut self, at: usize, role: Role) {
        let taken = |header: &String| {
            (1..self.width()).any(|column| self.cell(Line::Header, column) == header)
        };
        let header = |n: usize| match role {
            Role::Resource | Role::NonCongesting => format!("r{}", self.width() + n - 1),
            _ if n == 1 => role.name().to_owned(),
            _ => format!("{}: {n}", role.name()),
        };
        let header = (1..).map(header).find(|header| !taken(header)).unwrap_or_default();
        // A column starts with values that can be read, so that the answer stays on show.
        let (value, capacity) = match role {
            Role::Frequency | Role::CurrentGas | Role::CurrentFee => ("1", ""),
            Role::Resource => ("", "1"),
            _ => ("", ""),
        };
        let (width, value, enforced) = (self.width(), self.texts.add(value), self.enforced_row());
        for row in self.all_rows() {
            // A cell beyond the header is one that the new last column should show.
            if at < width || row.cells.len() <= width {
                row.cells.resize(row.cells.len().max(at), Span::default());
                row.cells.insert(at, value);
            }
        }
        self.set(Line::Header, at, &header);
        enforced.into_iter().for_each(|i| self.set(Line::Operation(i), at, ""));
        if self.has_capacities() {
            self.set(Line::Capacity, at, capacity);
        }
    }

    fn set_enforced(&mut self, column: usize, is_enforced: bool) {
        let row = self.enforced_row().unwrap_or_else(|| {
            let resources = Roles::of(self).with(Role::Resource);
            self.add_row(0);
            self.set(Line::Operation(0), 0, "enforced");
            resources.into_iter().for_each(|own| self.set(Line::Operation(0), own, "no"));
            0
        });
        self.set(Line::Operation(row), column, if is_enforced { "yes" } else { "no" });
    }

    fn set_role(&mut self, column: usize, role: Role) {
        self.set(Line::Header, column, &header_for(role, &self.column_name(column)));
        let capacity = self.cell(Line::Capacity, column).to_owned();
        let capacity = match (role == Role::NonCongesting, is_unlimited(&capacity)) {
            _ if matches!(role, Role::CurrentFee | Role::Type) && !capacity.is_empty() => {
                String::new()
            }
            (true, false) if capacity.is_empty() => "unlimited".to_owned(),
            (true, false) => format!("unlimited (was {capacity})"),
            (false, true) if role != Role::Ignored => capacity
                .split_once("(was")
                .map_or("", |(_, old)| old.trim_end_matches(')'))
                .to_owned(),
            _ => return,
        };
        self.set(Line::Capacity, column, &capacity);
    }
}
