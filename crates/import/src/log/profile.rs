//! What the first cells of a column show about it.

use super::names::ColumnName;
use super::row::Cell;
use super::spelling::{fingerprint, is_null};
use crate::check::Likelihood;
use crate::value::{Quantity, hex_digits};
use gasdim_table::keywords::is_identifier;
use gasdim_table::number::is_nil;

/// How many of a column's cells the user is shown, and how many characters of each.
const SHOWN_CELLS: usize = 3;
const SHOWN_CHARACTERS: usize = 24;
/// The hexadecimal digits of an address and of a hash.
const ADDRESS_DIGITS: usize = 40;
const HASH_DIGITS: usize = 64;
/// A time in seconds since 1970 is larger than this, and hardly any amount of work is.
const EARLIEST_TIMESTAMP: u64 = 1_000_000_000;

/// What is remembered of one cell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Glimpse {
    Blank,
    Integer(u64),
    /// A number of another form, with its fingerprint.
    Number(u64),
    /// `value` is there if it fits.
    Hex {
        digits: usize,
        value: Option<u64>,
    },
    Binary {
        length: usize,
    },
    Text(u64),
}

impl Glimpse {
    pub(crate) fn of(cell: Cell) -> Self {
        match cell {
            Cell::Absent | Cell::Null => Self::Blank,
            Cell::Integer(integer) => Self::Integer(integer),
            Cell::Binary(bytes) => Self::Binary { length: bytes.len() },
            Cell::Text(text) if is_nil(text) || is_null(text) => Self::Blank,
            Cell::Text(text) => match hex_digits(text) {
                Some(digits) => {
                    Self::Hex { digits: digits.len(), value: u64::from_str_radix(digits, 16).ok() }
                }
                None if Quantity::of(text).is_some() => Self::Number(fingerprint(cell)),
                None => Self::Text(fingerprint(cell)),
            },
        }
    }

    pub(crate) fn integer(self) -> Option<u64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Hex { value, .. } => value,
            _ => None,
        }
    }
}

/// What a column's cells are, for the most part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Contents {
    /// A column that is blank so far counts as this.
    Numbers,
    /// Bytes, of which only the length matters.
    Data,
    Text,
}

pub(crate) struct Profile {
    /// As the file spells it.
    pub header: String,
    /// What a choice calls it.
    pub key: String,
    pub name: ColumnName,
    /// For the count of zero bytes in a column of data, that column's key.
    pub zeros_of: Option<String>,
    /// One for each surveyed row, up to the last that has this column.
    pub glimpses: Vec<Glimpse>,
    pub examples: Vec<String>,
    /// The unit of the first cell that has one.
    pub unit: Option<String>,
}

impl Profile {
    pub(crate) fn new(header: &str, key: &str) -> Self {
        Self {
            header: header.into(),
            key: key.into(),
            name: ColumnName::of(key),
            zeros_of: None,
            glimpses: Vec::new(),
            examples: Vec::new(),
            unit: None,
        }
    }

    pub(crate) fn add(&mut self, row: usize, cell: Cell) {
        let glimpse = Glimpse::of(cell);
        self.glimpses.resize(row, Glimpse::Blank);
        self.glimpses.push(glimpse);
        if self.examples.len() < SHOWN_CELLS && !cell.is_blank() {
            self.examples.push(cell.text().chars().take(SHOWN_CHARACTERS).collect());
        }
        if self.unit.is_none() && matches!(glimpse, Glimpse::Number(_)) {
            let unit = Quantity::of(&cell.text()).map(|quantity| quantity.unit);
            self.unit = unit.filter(|unit| !unit.is_empty());
        }
    }

    pub(crate) fn at(&self, row: usize) -> Glimpse {
        self.glimpses.get(row).copied().unwrap_or(Glimpse::Blank)
    }

    fn filled(&self) -> impl Iterator<Item = Glimpse> + Clone {
        self.glimpses.iter().copied().filter(|glimpse| *glimpse != Glimpse::Blank)
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.filled().zip(self.filled().skip(1)).all(|(first, second)| first == second)
    }

    pub(crate) fn contents(&self) -> Contents {
        let texts = self.filled().filter(|glimpse| matches!(glimpse, Glimpse::Text(_))).count();
        if 2 * texts > self.filled().count() {
            return Contents::Text;
        }
        // Data is whole bytes, so an odd number of digits is a quantity's.
        let lengths = self.filled().filter_map(|glimpse| match glimpse {
            Glimpse::Hex { digits, .. } => Some(digits),
            Glimpse::Binary { length } => Some(2 * length),
            _ => None,
        });
        if lengths.clone().any(|digits| digits % 2 == 1) {
            return Contents::Numbers;
        }
        if self.name.is_data() && (self.is_blank() || lengths.clone().next().is_some()) {
            return Contents::Data;
        }
        let Some(first_length) = lengths.clone().next() else { return Contents::Numbers };
        let is_binary = self.filled().any(|glimpse| matches!(glimpse, Glimpse::Binary { .. }));
        if lengths.clone().all(|digits| digits == first_length) {
            // These are hashes or addresses, or integers whose byte order is unknown.
            let is_opaque = is_binary || first_length >= ADDRESS_DIGITS;
            return if is_opaque { Contents::Text } else { Contents::Numbers };
        }
        let is_no_quantity = |digits: usize| digits == 0 || digits > HASH_DIGITS;
        if is_binary || lengths.clone().any(is_no_quantity) {
            Contents::Data
        } else {
            Contents::Numbers
        }
    }

    /// How likely it is to be a resource, by its name and its own cells.
    pub(crate) fn likelihood(&self) -> Likelihood {
        let is_timestamp = self.name.may_be_a_time()
            && !self.is_blank()
            && self
                .filled()
                .all(|glimpse| glimpse.integer().is_some_and(|time| time > EARLIEST_TIMESTAMP));
        let is_signature = self.filled().any(|glimpse| {
            matches!(glimpse, Glimpse::Hex { value: None, .. })
                && self.contents() == Contents::Numbers
        });
        let is_fixed_list = self.name.stem == "length" && self.is_constant();
        let is_unnamed = self.header.is_empty();
        if self.contents() == Contents::Text
            || is_timestamp
            || is_signature
            || is_unnamed
            || is_fixed_list
            || self.zeros_of.is_some()
            || is_identifier(&self.key)
        {
            return Likelihood::Never;
        }
        self.name.likelihood()
    }
}
