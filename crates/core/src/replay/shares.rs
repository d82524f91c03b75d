//! A log's shares as integers over one denominator, in the smallest type that cannot overflow.
//!
//! Fractions would be far too slow for millions of rows. Each pass over a log is therefore generic
//! over [`ShareInt`], and `with_shares!` picks the type once, before the pass starts.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use gasdim_model::{Log, Num, common_denominator};
use gasdim_results::Exact;
use std::cell::{Cell, RefCell};
use std::ops::{AddAssign, Range, SubAssign};

/// The rows between two reports of progress. Fewer would make the reports smoother, and the pass
/// slower.
const ROWS_PER_REPORT: usize = 1 << 14;
/// The number of passes is an estimate, so a report must never say that the work is finished.
const MAX_PROGRESS: f64 = 0.99;
/// A replay multiplies totals by small numbers, as when it counts a load in tenths of a block.
const SMALL_MULTIPLE: u8 = 16;

/// An unsigned integer type that holds the numerator of a share, or of a sum of shares.
pub trait ShareInt:
    Clone + Default + Ord + Into<UBig> + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
{
    /// Converts `number`, which must fit in this type.
    fn of(number: &UBig) -> Self;
    /// Multiplies by `count`. The product must fit in this type.
    fn times(&self, count: u128) -> Self;
}

macro_rules! impl_share_int {
    ($($type:ty),*) => {$(
        impl ShareInt for $type {
            fn of(number: &UBig) -> Self {
                Self::try_from(number).expect("the type was chosen to hold every total")
            }

            #[inline]
            fn times(&self, count: u128) -> Self {
                self * count as Self
            }
        }
    )*};
}
impl_share_int!(u64, u128);

impl ShareInt for UBig {
    fn of(number: &UBig) -> Self {
        number.clone()
    }

    fn times(&self, count: u128) -> Self {
        self * count
    }
}

pub(super) fn ratio(numerator: &UBig, denominator: &UBig) -> Exact {
    Exact(Num::from_parts(numerator.clone().into(), denominator.clone()))
}

/// How the values of a log become integers on one scale.
pub struct ShareScale {
    /// For each column, the numerator of one unit.
    weights: Vec<UBig>,
    /// The common denominator, which is also the numerator of a full block.
    full: UBig,
    /// No number in a replay is as large as this.
    pub ceiling: UBig,
}

impl ShareScale {
    pub fn of(log: &Log) -> Self {
        let (weights, full) = common_denominator(log.shares.iter().map(|column| &column.unit));
        let weights: Vec<UBig> = weights.into_iter().map(UnsignedAbs::unsigned_abs).collect();
        let mut total = full.clone();
        for (column, weight) in log.shares.iter().zip(&weights) {
            // The extra unit makes sure that the weight of an unused column fits too.
            total += weight * (column.sum + 1);
        }
        Self { weights, full, ceiling: total * SMALL_MULTIPLE }
    }
}

/// Evaluates `$body` with the log's [`Shares`], in the smallest type that holds `$headroom` times
/// any number in a replay. It is a macro because a closure cannot be generic over that type.
macro_rules! with_shares {
    ($log:expr, $headroom:expr, $passes:expr, $progress:expr, |$shares:ident| $body:expr) => {{
        let scale = $crate::replay::shares::ShareScale::of($log);
        let headroom: u128 = $headroom;
        let ceiling = &scale.ceiling * headroom;
        let progress: &mut dyn FnMut(f64) = $progress;
        if u64::try_from(&ceiling).is_ok() {
            let $shares = &Shares::<u64>::new($log, &scale, $passes, progress);
            $body
        } else if u128::try_from(&ceiling).is_ok() {
            let $shares = &Shares::<u128>::new($log, &scale, $passes, progress);
            $body
        } else {
            let $shares = &Shares::<UBig>::new($log, &scale, $passes, progress);
            $body
        }
    }};
}
pub(super) use with_shares;

/// The shares of a log, as numerators over [`Shares::full`]. It also keeps count of the progress.
pub struct Shares<'a, N> {
    pub log: &'a Log,
    /// Each column's values, with the numerator of one unit.
    columns: Vec<(&'a [u64], N)>,
    /// The limit of every dimension.
    pub full: N,
    /// The rows gone through so far, in all passes together.
    rows_done: Cell<usize>,
    /// About how high `rows_done` will get.
    rows_expected: f64,
    progress: RefCell<&'a mut dyn FnMut(f64)>,
}

impl<'a, N: ShareInt> Shares<'a, N> {
    /// `passes` is about how many times the caller will go through the rows.
    pub fn new(
        log: &'a Log,
        scale: &ShareScale,
        passes: usize,
        progress: &'a mut dyn FnMut(f64),
    ) -> Self {
        let values = log.shares.iter().map(|column| &column.values[..]);
        let weights = scale.weights.iter().map(N::of);
        Self {
            log,
            columns: values.zip(weights).collect(),
            full: N::of(&scale.full),
            rows_done: Cell::new(0),
            rows_expected: (passes * log.blocks.transactions()) as f64,
            progress: RefCell::new(progress),
        }
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> N {
        let (values, weight) = &self.columns[column];
        weight.times(values[row].into())
    }

    /// The sum of a column's shares over `rows`.
    pub fn total(&self, rows: Range<usize>, column: usize) -> N {
        let (values, weight) = &self.columns[column];
        weight.times(values[rows].iter().map(|&value| u128::from(value)).sum())
    }

    /// Notes that so many rows have been gone through, and reports the progress now and then.
    pub fn advance(&self, rows: usize) {
        let before = self.rows_done.get();
        let after = before.saturating_add(rows);
        self.rows_done.set(after);
        if before / ROWS_PER_REPORT != after / ROWS_PER_REPORT {
            let share_done = (before as f64 / self.rows_expected).min(MAX_PROGRESS);
            self.progress.borrow_mut()(share_done);
        }
    }
}
