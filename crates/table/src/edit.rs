//! Changes to a grid. Each is recorded in the cells, so the text alone always says everything.

use super::cells::{Row, Span};
use super::formula::Definition;
use super::grid::Grid;
use super::keywords::{header_for, is_unlimited, label_for, switched};
use super::line::Line;
use super::names::Names;
use super::roles::Roles;
use gasdim_model::{Formula, FormulaKind, Role, limits};
use serde::{Deserialize, Serialize};

/// One change that the user makes to a grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    /// A cell just beyond the last row or the last header adds a row or a resource.
    Set(Line, usize, String),
    /// A block of cells from this one on. The grid grows to hold it.
    Paste(Line, usize, Vec<Vec<String>>),
    /// A new operation row at this position.
    AddRow(usize),
    RemoveRow(usize),
    /// Switches this operation row on (true) or off. A row that is off keeps its cells.
    SwitchRow(usize, bool),
    /// A new, empty column at this position, or last if it is beyond the end.
    AddColumn(usize, Role),
    RemoveColumn(usize),
    SetRole(usize, Role),
    /// Switches the resource with this name to congesting (true) or not.
    SetCongesting(String, bool),
    /// Says whether the resource with this name has a limit of its own today.
    SetEnforced(String, bool),
    /// Gives each named constant a value, or each named resource a capacity.
    SetValues(Vec<(String, String)>),
    /// Gives a constant, or a resource's capacity, the range between these two values.
    SetRange(String, [String; 2]),
    Title(String),
    Notes(String),
    Formulas(Vec<Formula>),
}

impl Edit {
    /// Whether it means the same for a whole log as for a sample of it. The other rows are in a
    /// file, whose columns are found by their names.
    pub fn suits_a_sample(&self) -> bool {
        match self {
            Self::Set(line, ..) => *line == Line::Capacity,
            Self::Paste(line, _, rows) => *line == Line::Capacity && rows.len() == 1,
            Self::SetRole(_, role) => role.suits_a_sample(),
            Self::AddRow(_) | Self::RemoveRow(_) | Self::SwitchRow(..) => false,
            Self::AddColumn(..) | Self::RemoveColumn(_) => false,
            Self::SetCongesting(..) | Self::SetEnforced(..) => true,
            Self::SetValues(_) | Self::SetRange(..) => true,
            Self::Title(_) | Self::Notes(_) | Self::Formulas(_) => true,
        }
    }
}

impl Grid {
    /// An edit that names a row or column which is not there does nothing.
    pub fn apply(&mut self, edit: Edit) {
        let height = self.height();
        let width = self.width();
        match edit {
            Edit::Set(line, column, text) => {
                if line == Line::Operation(height) {
                    self.add_row(height);
                } else if line == Line::Header && column == width {
                    // Any role will do, since the text replaces the new header.
                    self.add_column(width, Role::Ignored);
                }
                self.set(line, column, &text);
            }
            Edit::Paste(line, column, cells) => self.paste(line, column, &cells),
            Edit::AddRow(row) => self.add_row(row.min(height)),
            Edit::RemoveRow(row) => {
                if row < height {
                    self.rows.remove(row);
                }
            }
            Edit::SwitchRow(row, is_on) => self.switch_row(Line::Operation(row), is_on),
            Edit::AddColumn(column, role) => self.add_column(column.clamp(1, width), role),
            Edit::RemoveColumn(column) => self.remove_column(column),
            Edit::SetRole(column, role) => {
                if column > 0 && !role.labels_rows() {
                    self.set_role(column, role);
                }
            }
            Edit::SetCongesting(name, is_congesting) => {
                let role = if is_congesting { Role::Resource } else { Role::NonCongesting };
                if let Some(column) = self.resource_column(&name) {
                    self.set_role(column, role);
                } else if let Some(formula) = self.formula_of_resource(&name)
                    && let Some(definition) = Definition::of(&formula.text)
                    && let Some(capacity) = capacity_for(role, definition.capacity())
                {
                    formula.text = definition.with_capacity(capacity.trim());
                }
            }
            Edit::SetEnforced(name, is_enforced) => {
                if let Some(column) = self.resource_column(&name) {
                    self.set_enforced(column, is_enforced);
                } else if let Some(formula) = self.formula_of_resource(&name) {
                    formula.kind =
                        if is_enforced { FormulaKind::Enforced } else { FormulaKind::Define };
                }
            }
            Edit::SetValues(values) => {
                values.iter().for_each(|(name, value)| self.set_value(name, value))
            }
            Edit::SetRange(name, [low, high]) => self.set_range(&name, [&low, &high]),
            Edit::Title(title) => self.title = title,
            Edit::Notes(notes) => self.notes = notes,
            Edit::Formulas(formulas) => self.formulas = formulas,
        }
    }

    fn formula_of_resource(&mut self, name: &str) -> Option<&mut Formula> {
        self.formulas.iter_mut().find(|formula| {
            matches!(formula.kind, FormulaKind::Define | FormulaKind::Enforced)
                && Definition::of(&formula.text).is_some_and(|definition| definition.name == name)
        })
    }

    /// The column of the resource that a table read from this grid calls `name`.
    pub fn resource_column(&self, name: &str) -> Option<usize> {
        let roles = Roles::of(self);
        // Names that repeat are numbered in the same order as in validation.
        let mut names = Names::default();
        let mut columns =
            roles.with(Role::Resource).into_iter().chain(roles.with(Role::NonCongesting));
        columns.find(|&column| names.numbered(&self.column_name(column)) == name)
    }

    fn all_rows(&mut self) -> impl Iterator<Item = &mut Row> {
        std::iter::once(&mut self.header).chain(&mut self.capacity).chain(&mut self.rows)
    }

    /// Replaces a cell that may be edited, and fills up its row to the width of the header.
    fn set(&mut self, line: Line, column: usize, text: &str) {
        let width = self.width();
        if column >= self.length(line) || line.is_fixed(column) {
            return;
        }
        if line == Line::Capacity {
            self.add_capacity_row();
        }
        if self.row(line).is_some_and(|row| row.cells.len() < width) {
            self.put(line, width - 1, "");
        }
        self.put(line, column, text.trim());
        if column >= width {
            let length = self.length(line);
            self.row_mut(line).into_iter().for_each(|row| row.cells.truncate(length));
        }
    }

    fn paste(&mut self, first_line: Line, first_column: usize, rows: &[Vec<String>]) {
        let needed_width = first_column + rows.iter().map(Vec::len).max().unwrap_or(0);
        // The grid may grow one past the limits, so that the reader refuses the result and says why.
        while self.width() < needed_width
            && self.width() * (self.height() + rows.len()) <= limits::CELLS
        {
            self.add_column(self.width(), Role::Resource);
        }
        // Whole columns come in the order of the text, which has the capacities last.
        let are_whole_columns =
            first_line == Line::Header && first_column > 0 && rows.len() == self.height() + 2;
        let mut line = first_line;
        for (index, cells) in rows.iter().enumerate().take(limits::OPERATIONS + 2) {
            let has_label = first_column == 0
                && cells.first().is_some_and(|label| label.eq_ignore_ascii_case("capacity"));
            let is_capacity = has_label || (are_whole_columns && index + 1 == rows.len());
            let target = if is_capacity { Line::Capacity } else { line };
            if target == Line::Operation(self.height()) {
                self.add_row(self.height());
            }
            for (offset, cell) in cells.iter().enumerate() {
                self.set(target, first_column + offset, cell);
            }
            line = match line {
                Line::Operation(_) if is_capacity => line,
                Line::Operation(i) => Line::Operation(i + 1),
                Line::Header | Line::Capacity => Line::Operation(0),
            };
        }
    }

    /// A new operation gets a numbered name. A new transaction joins the block of its neighbour.
    fn add_row(&mut self, position: usize) {
        let mut cells = vec![Span::default(); self.width()];
        cells[0] = match self.rows.get(position.saturating_sub(1)) {
            Some(neighbour) if self.is_log() => neighbour.span(0),
            _ => self.texts.add(&format!("op{}", self.height() + 1)),
        };
        self.rows.insert(position, Row { line: 0, cells });
    }

    fn switch_row(&mut self, line: Line, is_on: bool) {
        let (_, name) = switched(self.cell(line, 0));
        let label = if is_on { label_for(name) } else { format!("off: {name}") };
        self.set(line, 0, &label);
    }

    fn add_column(&mut self, column: usize, role: Role) {
        let header = self.unused_header(role);
        let width = self.width();
        for row in self.all_rows() {
            // A cell beyond the header is one that the new last column should show.
            if column < width || row.cells.len() <= width {
                row.cells.resize(row.cells.len().max(column), Span::default());
                row.cells.insert(column, Span::default());
            }
        }
        self.set(Line::Header, column, &header);
    }

    /// A header for a new column with this role, which no column has yet.
    fn unused_header(&self, role: Role) -> String {
        let mut attempt = 1;
        loop {
            let header = match role {
                Role::Resource | Role::NonCongesting => format!("r{}", self.width() + attempt - 1),
                _ if attempt == 1 => role.name().to_owned(),
                _ => format!("{}: {attempt}", role.name()),
            };
            if (1..self.width()).all(|column| self.cell(Line::Header, column) != header) {
                return header;
            }
            attempt += 1;
        }
    }

    /// The names always stay, and so does one column beside them.
    fn remove_column(&mut self, column: usize) {
        if column == 0 || self.width() <= 2 {
            return;
        }
        for row in self.all_rows() {
            if column < row.cells.len() {
                row.cells.remove(column);
            }
        }
    }

    fn set_enforced(&mut self, column: usize, is_enforced: bool) {
        let row = self.enforced_row().unwrap_or_else(|| self.add_enforced_row());
        self.set(Line::Operation(row), column, if is_enforced { "yes" } else { "no" });
    }

    /// Adds an `enforced` row with a no for every resource, and returns its position.
    fn add_enforced_row(&mut self) -> usize {
        let resource_columns = Roles::of(self).with(Role::Resource);
        let row = 0;
        self.add_row(row);
        self.set(Line::Operation(row), 0, "enforced");
        for column in resource_columns {
            self.set(Line::Operation(row), column, "no");
        }
        row
    }

    fn set_role(&mut self, column: usize, role: Role) {
        self.set(Line::Header, column, &header_for(role, &self.column_name(column)));
        if let Some(capacity) = capacity_for(role, self.cell(Line::Capacity, column)) {
            self.set(Line::Capacity, column, &capacity);
        }
    }
}

/// What a column's capacity cell must become for it to have this role; `None` if it can stay.
fn capacity_for(role: Role, capacity: &str) -> Option<String> {
    match role {
        // These roles are recognised only in a column without a capacity.
        Role::CurrentFee | Role::Type if !capacity.is_empty() => Some(String::new()),
        Role::Ignored => None,
        Role::NonCongesting if is_unlimited(capacity) => None,
        Role::NonCongesting if capacity.is_empty() => Some("unlimited".to_owned()),
        // The old capacity is kept in the cell, so that the next arm can bring it back.
        Role::NonCongesting => Some(format!("unlimited (was {capacity})")),
        _ if is_unlimited(capacity) => {
            let (_, old) = capacity.split_once("(was").unwrap_or_default();
            Some(old.strip_suffix(')').unwrap_or(old).to_owned())
        }
        _ => None,
    }
}
