//! Units of time and size, which convert exactly. Stored formulas use them, so none may change.

use gasdim_model::Num;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnitKind {
    Time,
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub kind: UnitKind,
    /// In picoseconds or in bits.
    size: u64,
}

/// In picoseconds.
const SECOND: u64 = 1_000_000_000_000;
/// Each unit's names, with spaces between them, and its size.
const TIMES: [(&str, u64); 7] = [
    ("ps picosecond", 1),
    ("ns nsec nanosecond", 1_000),
    ("us µs μs usec microsecond", 1_000_000),
    ("ms msec millisecond", 1_000_000_000),
    ("s sec second", SECOND),
    ("min minute", 60 * SECOND),
    ("h hr hour", 3600 * SECOND),
];
const SIZES: [(&str, u64); 10] = [
    ("bit", 1),
    ("byte octet", 8),
    ("kb kilobyte", 8_000),
    ("mb megabyte", 8_000_000),
    ("gb gigabyte", 8_000_000_000),
    ("tb terabyte", 8_000_000_000_000),
    ("kib kibibyte", 8 << 10),
    ("mib mebibyte", 8 << 20),
    ("gib gibibyte", 8 << 30),
    ("tib tebibyte", 8 << 40),
];

/// A unit's name apart from its case and a plural's `s`.
pub fn stem(name: &str) -> String {
    let name = name.to_lowercase();
    name.strip_suffix('s').filter(|stem| stem.chars().count() > 1).unwrap_or(&name).to_owned()
}

impl Unit {
    pub fn named(name: &str) -> Option<Self> {
        let stem = if name == "B" { "byte".into() } else { stem(name) };
        for (kind, units) in [(UnitKind::Time, &TIMES[..]), (UnitKind::Size, &SIZES[..])] {
            for &(names, size) in units {
                if names.split(' ').any(|name| name == stem) {
                    return Some(Self { kind, size });
                }
            }
        }
        None
    }

    /// How many of `other`, which is of the same kind, make one of this.
    pub fn in_units_of(self, other: Self) -> Num {
        Num::from(self.size) / Num::from(other.size)
    }

    /// The byte or the second.
    pub fn base(kind: UnitKind) -> Self {
        Self { kind, size: if kind == UnitKind::Size { 8 } else { SECOND } }
    }

    /// The unit of which so many make one of this, if that is 1,000 or 1,024 to some power. Smaller
    /// factors, such as 8 and 60, are more often prices.
    pub(crate) fn cut_into(self, parts: &Num) -> Option<Self> {
        let units = if self.kind == UnitKind::Size { &SIZES[1..] } else { &TIMES[..5] };
        let mut units = units.iter().map(|&(_, size)| Self { size, ..self });
        units.find(|&unit| self.in_units_of(unit) == *parts)
    }

    /// Such as KB, which some people write for 1,024 bytes.
    pub fn is_decimal_size(self) -> bool {
        self.kind == UnitKind::Size && self.size.is_multiple_of(1000)
    }
}

/// The unit that a header gives, as in `time (ms)`, `size_bytes` or `bytes`.
pub fn of_header(header: &str) -> Option<&str> {
    let bracketed =
        header.rsplit_once(['(', '[']).map(|(_, rest)| rest.trim_end_matches([')', ']']).trim());
    let bracketed = bracketed.map(|unit| unit.strip_prefix("in ").unwrap_or(unit));
    // A column called "min" or "s" is seldom in minutes or seconds.
    let last =
        header.rsplit([' ', '_', ',']).next().filter(|word| word.len() > 1 && stem(word) != "min");
    bracketed.into_iter().chain(last).find(|name| Unit::named(name).is_some())
}

/// Whether a column's name gives this unit already.
pub fn names_unit(name: &str, unit: &str) -> bool {
    of_header(name) == Some(unit)
        || name.to_lowercase().contains(&format!("({})", unit.to_lowercase()))
        || stem(name) == stem(unit)
}
