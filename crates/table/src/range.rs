//! Reads the `min frequency` and `max frequency` columns as a range of shares.

use super::line::Line;
use super::number_text::exact_text;
use super::problem::Problem;
use super::reader::GridReader;
use super::rows::read_cell;
use gasdim_model::{Num, RangeFault, Role, ShareRange};

/// The lower or the upper end of the range.
struct RangeEnd {
    /// The grid's column, if it has one for this end.
    column: Option<usize>,
    /// The bound on each operation's share.
    shares: Vec<Num>,
}

/// Returns `None` if the grid has neither column, or if there is an error.
pub(crate) fn read(reader: &mut GridReader) -> Option<ShareRange> {
    let low = read_end(reader, Role::MinFrequency, Num::ZERO);
    let high = read_end(reader, Role::MaxFrequency, Num::ONE);
    let column = low.column.or(high.column)?;
    if reader.problems.has_errors() {
        return None;
    }
    let faults = match ShareRange::new(&low.shares, &high.shares) {
        Ok(range) => return Some(range),
        Err(faults) => faults,
    };
    for fault in faults {
        match fault {
            RangeFault::Crossed(i) => {
                let minimum = exact_percent(&low.shares[i]);
                let maximum = exact_percent(&high.shares[i]);
                let reason = format!("the minimum, {minimum}, is above the maximum, {maximum}");
                reader.report(reader.lines[i], column, no_mix_fits(&reason));
            }
            RangeFault::MinimaAddTo(sum) => {
                let sum = exact_percent(&sum);
                let reason = format!("the minimum shares add up to {sum}, over 100%");
                reader.report(Line::Header, column, no_mix_fits(&reason));
            }
            RangeFault::MaximaAddTo(sum) => {
                let sum = exact_percent(&sum);
                let reason = format!("the maximum shares add up to {sum}, under 100%");
                reader.report(Line::Header, high.column.unwrap_or(column), no_mix_fits(&reason));
            }
        }
    }
    None
}

/// Reads the column with this role. A blank cell or a missing column gives the share `unbounded`.
fn read_end(reader: &mut GridReader, role: Role, unbounded: Num) -> RangeEnd {
    let Some(column) = reader.only_column(role) else {
        return RangeEnd { column: None, shares: vec![unbounded; reader.lines.len()] };
    };
    // A blank is zero in every other column, so this exception is worth a notice.
    if role == Role::MaxFrequency
        && let Some(line) = reader.first_blank(column)
    {
        let notice = Problem::notice("A blank maximum was read as no bound.");
        reader.report(line, column, notice.hint("Write 0 to rule an operation out."));
    }
    let mut shares = Vec::with_capacity(reader.lines.len());
    for &line in reader.lines {
        let is_blank = reader.grid.cell(line, column).is_empty();
        let share = match read_cell(reader.grid, line, column, reader.problems) {
            Some(amount) if !is_blank => amount.exact(),
            _ => unbounded.clone(),
        };
        if share > Num::ONE {
            let error = Problem::error("A share cannot be over 100%.");
            reader.report(line, column, error.hint("Write 40% or 0.4, not 40."));
        }
        shares.push(share);
    }
    RangeEnd { column: Some(column), shares }
}

fn no_mix_fits(reason: &str) -> Problem {
    Problem::error(format!("No mix fits this range: {reason}."))
}

fn exact_percent(share: &Num) -> String {
    exact_text(&(share * Num::from(100u8))) + "%"
}
