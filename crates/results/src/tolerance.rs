//! The margin within which two figures count as practically the same.

use gasdim_model::Num;

/// Whether `figure` is at most 1% above `reference`.
pub(super) fn is_within_one_percent(figure: &Num, reference: &Num) -> bool {
    figure * Num::from(100u8) <= reference * Num::from(101u8)
}
