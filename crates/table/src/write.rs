//! Tables as text that reads back the same.

use super::csv::push_row;
use super::grid::Grid;
use super::line::Line;
use dashu_int::{IBig, UBig};
use gasdim_model::{Num, limits};

fn push_notes(text: &mut String, title: &str, notes: &str) {
    if title.is_empty() && notes.is_empty() {
        return;
    }
    for line in std::iter::once(title.replace(['\n', '\r'], " ").as_str())
        .chain(notes.lines().flat_map(|line| line.split('\r')))
    {
        text.push_str(format!("# {}", line.trim()).trim_end());
        text.push('\n');
    }
}

impl Grid {
    /// The grid as strict text.
    pub fn write(&self) -> String {
        let mut text = String::new();
        push_notes(&mut text, &self.title, &self.notes);
        let lines = [Line::Header]
            .into_iter()
            .chain((0..self.height()).map(Line::Operation))
            .chain([Line::Capacity]);
        for row in lines.filter_map(|line| self.row(line)) {
            push_row(&mut text, row.cells.iter().map(|&span| self.texts.get(span)));
        }
        text
    }
}

/// A number in full: as a decimal if it has a short one, and as a fraction if not.
pub fn exact_text(number: &Num) -> String {
    const MAX_PLACES: u32 = 30;
    let ten_to = |places: u32| UBig::from(10u128.pow(places));
    let denominator = u128::try_from(number.denominator()).ok();
    let places = denominator.and_then(|below| {
        (0..=MAX_PLACES).find(|&places| 10u128.pow(places).is_multiple_of(below))
    });
    match places {
        Some(0) => within_limit(number.to_string()),
        None => format!(
            "{}/{}",
            within_limit(number.numerator().to_string()),
            within_limit(number.denominator().to_string())
        ),
        Some(places) => {
            let digits: IBig = number.numerator() * (ten_to(places) / number.denominator());
            let mut text = format!("{digits:0>width$}", width = places as usize + 1);
            text.insert(text.len() - places as usize, '.');
            text
        }
    }
}

/// A whole number, with an exponent for its last zeros if it has more digits than the reader takes.
fn within_limit(digits: String) -> String {
    let zeros = (digits.len() - digits.trim_end_matches('0').len()).min(limits::EXPONENT as usize);
    if digits.len() > limits::DIGITS {
        format!("{}e{zeros}", &digits[..digits.len() - zeros])
    } else {
        digits
    }
}
