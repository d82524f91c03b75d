//! Looks up what the user chose about how to read a draft. A later choice overrules an earlier one.

use gasdim_model::{Choice, DecimalMark, Formula, LongForm, PairReading, Pick, Role, RowRole};

/// The user's choices, by what each is about.
#[derive(Clone, Copy)]
pub(crate) struct Choices<'a>(pub &'a [Choice]);

/// The last choice that fits a pattern.
macro_rules! chosen {
    ($choices:expr, $pattern:pat $(if $guard:expr)? => $value:expr) => {
        $choices.0.iter().rev().find_map(|choice| match choice {
            $pattern $(if $guard)? => Some($value),
            _ => None,
        })
    };
}

impl<'a> Choices<'a> {
    pub(crate) fn table(self) -> Option<usize> {
        chosen!(self, Choice::Table(index) => *index)
    }

    pub(crate) fn header(self) -> Option<u32> {
        chosen!(self, Choice::Header(line) => *line)
    }

    pub(crate) fn resources_are_rows(self) -> Option<bool> {
        chosen!(self, Choice::ResourcesAreRows(are_rows) => *are_rows)
    }

    pub(crate) fn decimal(self) -> Option<DecimalMark> {
        chosen!(self, Choice::Decimal(mark) => *mark)
    }

    pub(crate) fn pairs(self) -> Option<PairReading> {
        chosen!(self, Choice::Pairs(pair) => *pair)
    }

    pub(crate) fn last_row_is_capacities(self) -> bool {
        chosen!(self, Choice::LastRowIsCapacities(is) => *is).unwrap_or(false)
    }

    /// The outer `None` leaves it to a guess.
    pub(crate) fn long_form(self) -> Option<Option<&'a LongForm>> {
        chosen!(self, Choice::LongForm(form) => form.as_ref())
    }

    pub(crate) fn several(self) -> Pick {
        chosen!(self, Choice::Several(pick) => *pick).unwrap_or_default()
    }

    pub(crate) fn leaves_others_out(self) -> bool {
        chosen!(self, Choice::LeaveOthersOut(leaves) => *leaves).unwrap_or(false)
    }

    pub(crate) fn keeps_repeats(self) -> bool {
        chosen!(self, Choice::KeepRepeats(keeps) => *keeps).unwrap_or(false)
    }

    pub(crate) fn accepts_proposal(self) -> bool {
        chosen!(self, Choice::AcceptProposal(accepts) => *accepts).unwrap_or(false)
    }

    pub(crate) fn formulas(self) -> Option<&'a [Formula]> {
        chosen!(self, Choice::Formulas(formulas) => &formulas[..])
    }

    pub(crate) fn more_formulas(self) -> &'a [Formula] {
        chosen!(self, Choice::MoreFormulas(formulas) => &formulas[..]).unwrap_or_default()
    }

    pub(crate) fn description(self) -> Option<(&'a str, &'a str)> {
        chosen!(self, Choice::Description(title, notes) => (&**title, &**notes))
    }

    /// The columns that some choice names.
    pub(crate) fn columns(self) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter_map(|choice| match choice {
            Choice::Role(name, _) | Choice::Unit(name, _) | Choice::Capacity(name, _) => {
                Some(&**name)
            }
            _ => None,
        })
    }

    pub(crate) fn role(self, column: &str) -> Option<Role> {
        chosen!(self, Choice::Role(name, role) if name == column => *role)
    }

    pub(crate) fn unit(self, column: &str) -> Option<&'a str> {
        chosen!(self, Choice::Unit(name, unit) if name == column => unit.trim())
    }

    pub(crate) fn capacity(self, column: &str) -> Option<&'a str> {
        chosen!(self, Choice::Capacity(name, capacity) if name == column => capacity.trim())
    }

    pub(crate) fn capacities(self) -> Option<&'a [String]> {
        chosen!(self, Choice::Capacities(all) => &all[..])
    }

    pub(crate) fn row(self, row: &str) -> Option<RowRole> {
        chosen!(self, Choice::Row(name, role) if name == row => *role)
    }

    pub(crate) fn rows(self) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter_map(|choice| {
            if let Choice::Row(name, _) = choice { Some(&**name) } else { None }
        })
    }
}
