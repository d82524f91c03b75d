//! A column's numbers in eight bytes each, as multiples of one unit that gets finer as it must.

use gasdim_model::{Amount, Num, WholeColumn};
use gasdim_table::exact_text;
use std::collections::BTreeMap;

/// A float is true to this many digits. What it is written with beyond them is noise.
const DIGITS_OF_A_FLOAT: u32 = 15;
/// The most that a denominator of 64 bits allows.
const MAX_PLACES: u32 = 19;

pub(crate) struct NumberStore {
    numerators: Vec<u64>,
    denominator: u64,
    /// The numbers that are too large or too fine for that, by their rows. Their numerators are 0.
    misfits: BTreeMap<u32, Num>,
    /// The largest numerator among the first `checked_rows`.
    largest: u64,
    checked_rows: usize,
    /// Whether the unit is final, and numbers are rounded to it.
    is_rounded: bool,
}

impl Default for NumberStore {
    fn default() -> Self {
        Self {
            numerators: Vec::new(),
            denominator: 1,
            misfits: BTreeMap::new(),
            largest: 0,
            checked_rows: 0,
            is_rounded: false,
        }
    }
}

impl NumberStore {
    /// Takes an integer if all the numbers so far are integers, and says whether it has.
    #[inline(always)]
    pub(crate) fn push_if_integers(&mut self, integer: u64) -> bool {
        if self.denominator == 1 {
            self.numerators.push(integer);
        }
        self.denominator == 1
    }

    pub(crate) fn push(&mut self, amount: Amount) {
        let numerator = match self.is_rounded {
            true => in_units(&amount.exact(), self.denominator),
            false => small_fraction(&amount)
                .and_then(|(numerator, denominator)| self.fit(numerator, denominator)),
        };
        match numerator {
            Some(numerator) => self.numerators.push(numerator),
            None => self.push_misfit(amount.exact()),
        }
    }

    fn push_misfit(&mut self, number: Num) {
        self.misfits.insert(self.numerators.len() as u32, number);
        self.numerators.push(0);
    }

    /// The fraction's numerator over the column's denominator, which grows if all numbers still fit.
    fn fit(&mut self, numerator: u64, denominator: u64) -> Option<u64> {
        if self.denominator.is_multiple_of(denominator) {
            return numerator.checked_mul(self.denominator / denominator);
        }
        let growth = denominator / gcd(denominator, self.denominator);
        let finer = self.denominator.checked_mul(growth)?;
        let fitted = numerator.checked_mul(finer / denominator)?;
        let unchecked = self.numerators[self.checked_rows..].iter().copied();
        self.largest = unchecked.fold(self.largest, u64::max);
        self.checked_rows = self.numerators.len();
        self.largest = self.largest.checked_mul(growth)?;
        for stored in &mut self.numerators {
            *stored *= growth;
        }
        self.denominator = finer;
        Some(fitted)
    }

    /// Rounds a column whose numbers do not fit one unit, as floats of all sizes do not. It leaves
    /// a column alone whose whole parts are too long already.
    pub(crate) fn round_to_fit(&mut self) {
        let Some(largest_misfit) = self.misfits.values().max() else { return };
        let largest_numerator = self.numerators.iter().copied().max().unwrap_or(0);
        let largest = (Num::from(largest_numerator) / Num::from(self.denominator))
            .max(largest_misfit.clone());
        let has_room = |&places: &u32| {
            &largest * Num::from(10u64.pow(places)) < Num::from(10u64.pow(DIGITS_OF_A_FLOAT))
        };
        let Some(places) = (0..=MAX_PLACES).rev().find(has_room) else { return };
        let denominator = 10u64.pow(places);
        let rounded = |row| in_units(&self.number(row), denominator).unwrap_or(u64::MAX);
        let numerators = (0..self.numerators.len() as u32).map(rounded).collect();
        *self = Self { numerators, denominator, is_rounded: true, ..Self::default() };
    }

    pub(crate) fn rounded_places(&self) -> Option<u32> {
        self.is_rounded.then(|| self.denominator.ilog10())
    }

    pub(crate) fn misfit_count(&self) -> usize {
        self.misfits.len()
    }

    pub(crate) fn number(&self, row: u32) -> Num {
        match self.misfits.get(&row) {
            Some(number) => number.clone(),
            None => Num::from_parts(self.numerators[row as usize].into(), self.denominator.into()),
        }
    }

    /// The number as the strict table writes it.
    pub(crate) fn text(&self, row: u32) -> String {
        if self.denominator == 1 && !self.misfits.contains_key(&row) {
            return itoa::Buffer::new().format(self.numerators[row as usize]).into();
        }
        exact_text(&self.number(row))
    }

    /// It orders the numbers that fit the column's unit, and is zero only for zero.
    pub(crate) fn size(&self, row: u32) -> u64 {
        if self.misfits.contains_key(&row) { u64::MAX } else { self.numerators[row as usize] }
    }

    pub(crate) fn are_equal(&self, row: u32, other: u32) -> bool {
        self.numerators[row as usize] == self.numerators[other as usize]
            && self.misfits.get(&row) == self.misfits.get(&other)
    }

    /// Gives a row that holds zero the number of another.
    pub(crate) fn copy(&mut self, from: u32, to: u32) {
        self.numerators[to as usize] = self.numerators[from as usize];
        if let Some(number) = self.misfits.get(&from) {
            self.misfits.insert(to, number.clone());
        }
    }

    /// The numbers of these rows. If they do not fit in one unit, the error has the first that does
    /// not.
    pub(crate) fn into_exact(self, rows: &[u32]) -> Result<WholeColumn, Num> {
        if !self.misfits.is_empty()
            && let Some(misfit) = rows.iter().find_map(|row| self.misfits.get(row))
        {
            return Err(misfit.clone());
        }
        let unit = Num::ONE / Num::from(self.denominator);
        let is_as_stored = rows.len() == self.numerators.len() && rows.is_sorted();
        if is_as_stored {
            let mut numerators = self.numerators;
            numerators.shrink_to_fit();
            return Ok(WholeColumn::new(numerators, unit));
        }
        Ok(WholeColumn::new(rows.iter().map(|&row| self.numerators[row as usize]).collect(), unit))
    }

    /// The same for fees, which are rounded if they do not fit.
    pub(crate) fn into_rounded(self, rows: &[u32]) -> Result<WholeColumn, Num> {
        if self.misfits.is_empty() {
            return self.into_exact(rows);
        }
        Ok(WholeColumn::rounded(rows.len(), &|at| self.number(rows[at])))
    }
}

/// The nearest count of these parts. A number that is not zero never becomes zero.
fn in_units(number: &Num, denominator: u64) -> Option<u64> {
    let units = u64::try_from((number * Num::from(denominator)).round()).ok()?;
    Some(units.max(u64::from(!number.is_zero())))
}

/// The amount as a numerator and a denominator of 64 bits, with no needless zeros.
fn small_fraction(amount: &Amount) -> Option<(u64, u64)> {
    match *amount {
        Amount::Decimal { mut digits, mut places } => {
            while places > 0 && digits.is_multiple_of(10) {
                digits /= 10;
                places -= 1;
            }
            Some((digits, 10u64.pow(places.into())))
        }
        Amount::Big(ref number) => {
            Some((number.numerator().try_into().ok()?, number.denominator().try_into().ok()?))
        }
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
