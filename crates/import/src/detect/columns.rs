//! What each column is for, from its name and what it holds.

use super::labels::{is_bookkeeping, is_count, is_fee, is_gas, is_kind, is_surely_count};
use crate::value::is_value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num, Role, sort_by};
use gasdim_table::keywords::{declared, is_identifier, is_rank, is_total, is_unlimited, spells};
use gasdim_table::number::{is_hex, is_nil, plain, strict};
use gasdim_table::{Grid, Line, Problem};

/// How many rows show whether a column holds text.
const LOOK: usize = 200;

pub struct Guess {
    pub role: Role,
    pub notice: Option<Problem>,
    /// Whether it holds numbers that could be a resource's, whatever its role.
    pub could_be_resource: bool,
}

/// One column of a grid, and the rows that take part.
pub struct Candidate<'a> {
    pub grid: &'a Grid,
    pub column: usize,
    pub key: &'a str,
    pub lines: &'a [Line],
    pub is_log: bool,
}

impl Candidate<'_> {
    fn name(&self) -> &str {
        declared(self.grid.cell(Line::Header, self.column)).1
    }

    fn sample(&self) -> impl Iterator<Item = &str> + Clone {
        self.lines
            .iter()
            .take(LOOK)
            .map(|&line| self.grid.cell(line, self.column))
            .filter(|cell| !is_nil(cell))
    }

    fn as_role(&self, role: Role) -> Choice {
        Choice::Role(self.key.into(), role)
    }

    /// `is_given` says that the user gave it a capacity, and `others_have` that the others have theirs.
    pub fn guess(&self, is_given: bool, others_have: bool) -> Guess {
        let (name, capacity) = (self.name(), self.grid.cell(Line::Capacity, self.column));
        let resource =
            if is_unlimited(capacity) && !is_given { Role::NonCongesting } else { Role::Resource };
        let sure = |role: Role| Guess { role, notice: None, could_be_resource: role.is_resource() };
        if let Some(role) = declared(self.grid.cell(Line::Header, self.column)).0 {
            return sure(if role == Role::Resource { resource } else { role });
        }
        let has_capacity = is_given
            || is_value(capacity)
            || capacity.starts_with('#')
            || capacity.starts_with(|c: char| c.is_ascii_digit());
        let is_open = !has_capacity && !is_unlimited(capacity);
        if is_open
            && self.grid.declared(self.column).0 == Some(Role::CurrentFee)
            && self.sample().any(is_value)
        {
            return sure(Role::CurrentFee);
        }
        if is_open && self.is_log && is_kind(name) {
            return sure(Role::Type);
        }
        let looks_like_id = (self.is_log && is_open && is_bookkeeping(name))
            || is_identifier(name)
            || is_rank(name)
            || (self.sample().all(is_hex) && self.sample().next().is_some());
        let starts_like_total =
            name.split([' ', '_']).next().is_some_and(|first| spells(first, "total"));
        if !is_given
            && ((looks_like_id && !has_capacity)
                || ((looks_like_id || name.is_empty()) && self.is_index()))
        {
            return self.left_out("looks like an identifier", is_rank(name));
        }
        if !is_given
            && ((is_total(name) && (!has_capacity || self.is_sum()))
                || (starts_like_total && !has_capacity && (others_have || self.is_sum())))
        {
            return self.left_out("looks like a total", !is_total(name));
        }
        if !has_capacity
            && 2 * self.sample().filter(|cell| !is_value(cell)).count() > self.sample().count()
        {
            return self.left_out("holds text", false);
        }
        if !has_capacity
            && capacity.is_empty()
            && !self.lines.is_empty()
            && self.lines.iter().all(|&line| self.grid.cell(line, self.column).is_empty())
        {
            return self.left_out("is empty", false);
        }
        let other = match () {
            () if is_gas(name) => Some((Role::CurrentGas, "what each operation is charged today")),
            () if is_surely_count(name) || (is_count(name) && !has_capacity) => {
                Some((Role::Frequency, "how often each operation occurs"))
            }
            () if is_open && is_fee(name) => {
                Some((Role::CurrentFee, "what each operation pays today"))
            }
            () if looks_like_id => Some((Role::Ignored, "an identifier")),
            () if starts_like_total && has_capacity && is_total(name) => {
                Some((Role::Ignored, "a total"))
            }
            () => None,
        };
        let Some((role, meaning)) = other else { return sure(resource) };
        let label =
            if role == Role::Ignored { format!("ignored: {name}") } else { role.name().into() };
        if has_capacity || (role == Role::CurrentGas && !others_have) {
            let notice = Problem::notice(format!(
                "This column counts as a resource, but it may be {meaning}."
            ));
            let action = if role == Role::Ignored {
                "leave it out".into()
            } else {
                format!("use it as {label}")
            };
            let notice = notice
                .hint(format!("If so, name it {}.", quoted(&label)))
                .or(action, self.as_role(role));
            return Guess { role: resource, notice: Some(notice), could_be_resource: true };
        }
        let notice =
            Problem::notice(format!("This column was read as {}: {meaning}.", quoted(&label)));
        let notice = notice
            .or("count it as a resource", self.as_role(Role::Resource))
            .or("leave it out", self.as_role(Role::Ignored));
        Guess { role, notice: Some(notice), could_be_resource: true }
    }

    fn left_out(&self, reason: &str, could_be_resource: bool) -> Guess {
        let name = Some(self.name()).filter(|name| !name.is_empty()).unwrap_or("index");
        let notice = Problem::notice(format!("This column {reason}, so it was left out."));
        let notice =
            notice.hint(format!("To keep it, name it {}.", quoted(&format!("resource: {name}"))));
        let holds_numbers = self.sample().any(is_value);
        let notice = if holds_numbers {
            notice.or("count it as a resource", self.as_role(Role::Resource))
        } else {
            notice
        };
        Guess { role: Role::Ignored, notice: Some(notice), could_be_resource }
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

    /// Whether each of its cells is the sum of the other columns that have a capacity, or of all others.
    fn is_sum(&self) -> bool {
        let number = |line, column| {
            strict(self.grid.cell(line, column)).map_or(Num::ZERO, |number| number.exact())
        };
        let is_part = |&column: &usize| {
            let (role, name) = declared(self.grid.cell(Line::Header, column));
            let has_capacity =
                !self.grid.has_capacities() || !self.grid.cell(Line::Capacity, column).is_empty();
            column != self.column
                && has_capacity
                && role.is_none_or(Role::is_resource)
                && !is_identifier(name)
                && !name.is_empty()
        };
        let parts: Vec<usize> = (1..self.grid.width()).filter(is_part).collect();
        let adds_up = |&line: &Line| {
            parts.iter().fold(Num::ZERO, |sum, &column| sum + number(line, column))
                == number(line, self.column)
        };
        self.lines.iter().take(LOOK).all(adds_up)
            && self.lines.iter().any(|&line| !number(line, self.column).is_zero())
    }

    /// A number that stands in a column of text, where a comma may have cut it at its thousands.
    pub fn cut_number(&self) -> Option<Line> {
        let is_cut = |line: &&Line| {
            Some(self.grid.cell(**line, self.column))
                .is_some_and(|cell| cell.len() == 3 && plain(cell).is_some())
        };
        let is_text =
            2 * self.sample().filter(|cell| !is_value(cell)).count() > self.sample().count();
        self.lines.iter().filter(|_| is_text && self.grid.delimiter == b',').find(is_cut).copied()
    }
}
