//! A number as text that reads back the same.

use dashu_int::{IBig, UBig};
use gasdim_model::{Num, limits};

/// A number that needs more decimal places is written as a fraction. Ten to this power must fit
/// in a `u128`.
const MAX_PLACES: u32 = 30;

/// A number in full: as a decimal if it has a short one, and as a fraction if not.
pub fn exact_text(number: &Num) -> String {
    match decimal_places(number) {
        Some(0) => within_limit(number.to_string()),
        None => format!(
            "{}/{}",
            within_limit(number.numerator().to_string()),
            within_limit(number.denominator().to_string())
        ),
        Some(places) => {
            let digits: IBig =
                number.numerator() * (UBig::from(10u128.pow(places)) / number.denominator());
            let mut text = format!("{digits:0>width$}", width = places as usize + 1);
            text.insert(text.len() - places as usize, '.');
            text
        }
    }
}

/// The fewest decimal places that hold the number exactly; `None` if [`MAX_PLACES`] are too few.
fn decimal_places(number: &Num) -> Option<u32> {
    let denominator = u128::try_from(number.denominator()).ok()?;
    (0..=MAX_PLACES).find(|&places| 10u128.pow(places).is_multiple_of(denominator))
}

/// An integer, with an exponent for its last zeros if it has more digits than the reader takes.
fn within_limit(digits: String) -> String {
    if digits.len() <= limits::DIGITS {
        return digits;
    }
    let trailing_zeros = digits.len() - digits.trim_end_matches('0').len();
    let exponent = trailing_zeros.min(limits::EXPONENT as usize);
    format!("{}e{exponent}", &digits[..digits.len() - exponent])
}
