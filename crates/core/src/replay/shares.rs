//! A log's shares as whole numbers, in the smallest type that cannot overflow.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use gasdim_model::{Log, common_denominator};
use std::cell::{Cell, RefCell};
use std::ops::{AddAssign, Range, SubAssign};

/// Rows between two reports of progress.
const STEP: usize = 1 << 14;

pub trait Whole:
    Clone + Default + Ord + Into<UBig> + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
{
    /// `number` must fit.
    fn of(number: &UBig) -> Self;
    /// The product must fit.
    fn times(&self, count: u128) -> Self;
}

macro_rules! whole {
    ($($type:ty),*) => {$(
        impl Whole for $type {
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
whole!(u64, u128);

impl Whole for UBig {
    fn of(number: &UBig) -> Self {
        number.clone()
    }

    fn times(&self, count: u128) -> Self {
        self * count
    }
}

/// What one unit of each column weighs, what a full block weighs, and more than any number in a replay.
pub fn denominators(log: &Log) -> (Vec<UBig>, UBig, UBig) {
    let (weights, full) = common_denominator(log.shares.iter().map(|column| &column.unit));
    let weights: Vec<UBig> = weights.into_iter().map(UnsignedAbs::unsigned_abs).collect();
    let used = log.shares.iter().map(|column| column.sum + 1);
    let total: UBig = used.zip(&weights).map(|(used, weight)| weight * used).sum();
    let most = (total + &full) * 16u8;
    (weights, full, most)
}

/// Evaluates `$body` with the log's [`Shares`] in the smallest type that holds `$headroom` times any
/// number in a replay.
macro_rules! with_shares {
    ($log:expr, $headroom:expr, $passes:expr, $progress:expr, |$shares:ident| $body:expr) => {{
        let (weights, full, most) = $crate::replay::shares::denominators($log);
        let headroom: u128 = $headroom;
        let most = most * headroom;
        let progress: &mut dyn FnMut(f64) = $progress;
        if u64::try_from(&most).is_ok() {
            let $shares = &Shares::<u64>::new($log, &weights, &full, $passes, progress);
            $body
        } else if u128::try_from(&most).is_ok() {
            let $shares = &Shares::<u128>::new($log, &weights, &full, $passes, progress);
            $body
        } else {
            let $shares = &Shares::<UBig>::new($log, &weights, &full, $passes, progress);
            $body
        }
    }};
}
pub(super) use with_shares;

pub struct Shares<'a, W> {
    pub log: &'a Log,
    columns: Vec<(&'a [u64], W)>,
    /// The limit of every dimension.
    pub full: W,
    /// Rows gone through so far, and about how many there will be.
    done: Cell<usize>,
    expected: f64,
    progress: RefCell<&'a mut dyn FnMut(f64)>,
}

impl<'a, W: Whole> Shares<'a, W> {
    pub fn new(
        log: &'a Log,
        weights: &[UBig],
        full: &UBig,
        passes: usize,
        progress: &'a mut dyn FnMut(f64),
    ) -> Self {
        Self {
            log,
            columns: log
                .shares
                .iter()
                .zip(weights)
                .map(|(own, weight)| (&own.values[..], W::of(weight)))
                .collect(),
            full: W::of(full),
            done: Cell::new(0),
            expected: (passes * log.blocks.transactions()) as f64,
            progress: RefCell::new(progress),
        }
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> W {
        let (values, weight) = &self.columns[column];
        weight.times(values[row].into())
    }

    pub fn total(&self, rows: Range<usize>, column: usize) -> W {
        let (values, weight) = &self.columns[column];
        weight.times(values[rows].iter().map(|&value| u128::from(value)).sum())
    }

    /// Notes that so many rows have been gone through.
    pub fn advance(&self, rows: usize) {
        let before = self.done.replace(self.done.get().saturating_add(rows));
        if before / STEP != self.done.get() / STEP {
            self.progress.borrow_mut()((before as f64 / self.expected).min(0.99));
        }
    }
}
