//! What each column is for, from its name and what it holds.

use super::labels::{is_bookkeeping, is_count, is_fee, is_gas, is_kind, is_surely_count};
use super::names::unnamed_key;
use crate::value::is_value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num, Role, sort_by};
use gasdim_table::formula::is_capacity_formula;
use gasdim_table::keywords::{declared, is_identifier, is_rank, is_total, is_unlimited, spells};
use gasdim_table::number::{is_hex, is_nil, plain, strict};
use gasdim_table::{Grid, Line, Problem};

/// How many rows show whether a column holds text. More would be surer, but slower on a wide table.
const SAMPLE_CELLS: usize = 200;

pub(crate) struct RoleGuess {
    pub role: Role,
    pub notice: Option<Problem>,
    /// Whether it holds numbers that could be a resource's, whatever its role.
    pub could_be_resource: bool,
}

impl RoleGuess {
    pub(crate) fn sure(role: Role) -> Self {
        Self { role, notice: None, could_be_resource: role.is_resource() }
    }

    fn doubtful(role: Role, notice: Problem) -> Self {
        Self { role, notice: Some(notice), could_be_resource: true }
    }
}

/// One column of a grid, and the rows that take part.
pub(crate) struct GridColumn<'a> {
    pub grid: &'a Grid,
    pub column: usize,
    pub key: &'a str,
    pub lines: &'a [Line],
    pub is_log: bool,
}

impl GridColumn<'_> {
    fn name(&self) -> &str {
        declared(self.grid.cell(Line::Header, self.column)).1
    }

    /// Whether it has neither a capacity nor a role in its header.
    pub(crate) fn says_nothing(&self) -> bool {
        self.grid.cell(Line::Capacity, self.column).is_empty()
            && self.grid.declared(self.column).0.is_none()
    }

    fn sample(&self) -> impl Iterator<Item = &str> + Clone {
        self.lines
            .iter()
            .take(SAMPLE_CELLS)
            .map(|&line| self.grid.cell(line, self.column))
            .filter(|cell| !is_nil(cell))
    }

    fn as_role(&self, role: Role) -> Choice {
        Choice::Role(self.key.into(), role)
    }

    /// `is_given` says that the user gave this column a capacity, and `others_have_capacity` that
    /// the other columns have theirs.
    pub(crate) fn guess(&self, is_given: bool, others_have_capacity: bool) -> RoleGuess {
        let name = self.name();
        let capacity = self.grid.cell(Line::Capacity, self.column);
        let resource =
            if is_unlimited(capacity) && !is_given { Role::NonCongesting } else { Role::Resource };
        if let Some(role) = declared(self.grid.cell(Line::Header, self.column)).0 {
            return RoleGuess::sure(if role == Role::Resource { resource } else { role });
        }

        let has_capacity = is_given
            || is_value(capacity)
            || is_capacity_formula(capacity)
            || capacity.starts_with('#')
            || capacity.starts_with(|c: char| c.is_ascii_digit());
        let is_open = !has_capacity && !is_unlimited(capacity);
        if is_open
            && self.grid.declared(self.column).0 == Some(Role::CurrentFee)
            && self.sample().any(is_value)
        {
            return RoleGuess::sure(Role::CurrentFee);
        }
        let header = self.grid.cell(Line::Header, self.column);
        let is_declared_type =
            self.grid.declared(self.column).0 == Some(Role::Type) && header.contains(':');
        if is_open && (is_declared_type || (self.is_log && is_kind(name))) {
            return RoleGuess::sure(Role::Type);
        }

        let looks_like_id = (self.is_log && is_open && is_bookkeeping(name))
            || is_identifier(name)
            || is_rank(name)
            || self.holds_only_hex();
        let starts_like_total =
            name.split([' ', '_']).next().is_some_and(|first| spells(first, "total"));
        if !is_given {
            if (looks_like_id && !has_capacity)
                || ((looks_like_id || name.is_empty()) && self.is_index())
                || self.is_index_of_data_frame()
            {
                return self.left_out("looks like an identifier", is_rank(name));
            }
            if (is_total(name) && (!has_capacity || self.is_sum()))
                || (starts_like_total && !has_capacity && (others_have_capacity || self.is_sum()))
            {
                return self.left_out("looks like a total", !is_total(name));
            }
        }
        if !has_capacity && self.is_mostly_text() {
            return self.left_out("holds text", false);
        }
        if !has_capacity && capacity.is_empty() && self.is_blank() {
            return self.left_out("is empty", false);
        }

        // The name may suggest another role, but a capacity outweighs the name.
        let (role, meaning) = if is_gas(name) {
            (Role::CurrentGas, "what each operation is charged today")
        } else if is_surely_count(name) || (is_count(name) && !has_capacity) {
            (Role::Frequency, "how often each operation occurs")
        } else if is_open && is_fee(name) {
            (Role::CurrentFee, "what each operation pays today")
        } else if looks_like_id {
            (Role::Ignored, "an identifier")
        } else if starts_like_total && has_capacity && is_total(name) {
            (Role::Ignored, "a total")
        } else {
            return RoleGuess::sure(resource);
        };
        if has_capacity || (role == Role::CurrentGas && !others_have_capacity) {
            RoleGuess::doubtful(resource, self.notice_of_possible_role(role, meaning))
        } else {
            RoleGuess::doubtful(role, self.notice_of_assumed_role(role, meaning))
        }
    }

    /// The header that would give the column this role without a guess.
    fn label_for(&self, role: Role) -> String {
        if role == Role::Ignored { format!("ignored: {}", self.name()) } else { role.name().into() }
    }

    fn notice_of_possible_role(&self, role: Role, meaning: &str) -> Problem {
        let label = self.label_for(role);
        let action = if role == Role::Ignored {
            "leave it out".into()
        } else {
            format!("use it as {label}")
        };
        Problem::notice(format!("This column counts as a resource, but it may be {meaning}."))
            .hint(format!("If so, name it {}.", quoted(&label)))
            .or(action, self.as_role(role))
    }

    fn notice_of_assumed_role(&self, role: Role, meaning: &str) -> Problem {
        let label = quoted(&self.label_for(role));
        Problem::notice(format!("This column was read as {label}: {meaning}."))
            .or("count it as a resource", self.as_role(Role::Resource))
            .or("leave it out", self.as_role(Role::Ignored))
    }

    fn holds_only_hex(&self) -> bool {
        self.sample().all(is_hex) && self.sample().next().is_some()
    }

    fn is_mostly_text(&self) -> bool {
        2 * self.sample().filter(|cell| !is_value(cell)).count() > self.sample().count()
    }

    fn is_blank(&self) -> bool {
        !self.lines.is_empty()
            && self.lines.iter().all(|&line| self.grid.cell(line, self.column).is_empty())
    }

    fn left_out(&self, reason: &str, could_be_resource: bool) -> RoleGuess {
        let name = if self.name().is_empty() { "index" } else { self.name() };
        let mut notice = Problem::notice(format!("This column {reason}, so it was left out."))
            .hint(format!("To keep it, name it {}.", quoted(&format!("resource: {name}"))));
        if self.sample().any(is_value) {
            notice = notice.or("count it as a resource", self.as_role(Role::Resource));
        }
        RoleGuess { role: Role::Ignored, notice: Some(notice), could_be_resource }
    }

    /// Whether it has no capacity, and rises as the blocks of a log do, and not as rows' numbers do.
    pub(crate) fn may_number_blocks(&self) -> bool {
        const MIN_ROWS: usize = 4;
        let numbers: Option<Vec<u64>> = self.sample().map(plain).collect();
        let Some(numbers) = numbers.filter(|numbers| numbers.len() >= MIN_ROWS) else {
            return false;
        };
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        let rises_slowly =
            numbers.windows(2).all(|pair| matches!(pair[1].checked_sub(pair[0]), Some(0 | 1)));
        self.says_nothing() && rises_slowly && first < last && first > self.lines.len() as u64
    }

    /// Whether it counts up through every row, the capacities' too.
    fn is_index(&self) -> bool {
        let lines = (0..self.grid.height()).map(Line::Operation).chain([Line::Capacity]);
        let mut numbers: Vec<u64> = lines
            .filter_map(|line| {
                plain(self.grid.cell(line, self.column).trim_end_matches([':', '.']))
            })
            .collect();
        sort_by(&mut numbers, Ord::cmp);
        self.sample().next().is_some()
            && numbers.len() >= self.sample().count()
            && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1])
    }

    /// Whether it is an unnamed column of whole numbers that stood first, before the names. A data
    /// frame's index keeps its numbers when rows are filtered or sorted, so they need not count up.
    fn is_index_of_data_frame(&self) -> bool {
        // pandas makes up the second name when it reads such a file back.
        let is_unnamed_first = (self.name().is_empty() && self.key == unnamed_key(1))
            || spells(self.name(), "unnamed 0");
        is_unnamed_first
            && self.sample().next().is_some()
            && self.sample().all(|cell| plain(cell).is_some())
    }

    /// Whether each of its cells is the sum of the other columns that have a capacity, or of all others.
    fn is_sum(&self) -> bool {
        let parts: Vec<usize> =
            (1..self.grid.width()).filter(|&column| self.could_be_part(column)).collect();
        for &line in self.lines.iter().take(SAMPLE_CELLS) {
            let sum = parts.iter().fold(Num::ZERO, |sum, &column| sum + self.number(line, column));
            if sum != self.number(line, self.column) {
                return false;
            }
        }
        self.lines.iter().any(|&line| !self.number(line, self.column).is_zero())
    }

    /// Whether another column would be counted in this one, if this one were a total.
    fn could_be_part(&self, column: usize) -> bool {
        let (role, name) = declared(self.grid.cell(Line::Header, column));
        let has_capacity =
            !self.grid.has_capacities() || !self.grid.cell(Line::Capacity, column).is_empty();
        column != self.column
            && has_capacity
            && role.is_none_or(Role::is_resource)
            && !is_identifier(name)
            && !name.is_empty()
    }

    fn number(&self, line: Line, column: usize) -> Num {
        strict(self.grid.cell(line, column)).map_or(Num::ZERO, |number| number.exact())
    }

    /// A number that stands in a column of text, where a comma may have cut it at its thousands.
    pub(crate) fn cut_number(&self) -> Option<Line> {
        if self.grid.delimiter != b',' || !self.is_mostly_text() {
            return None;
        }
        self.lines.iter().copied().find(|&line| {
            let cell = self.grid.cell(line, self.column);
            cell.len() == 3 && plain(cell).is_some()
        })
    }
}
