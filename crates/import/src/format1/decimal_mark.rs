//! Guesses whether a table writes one and a half as `1.5` or as `1,5`.

use super::grid::{GridLine, OldGrid};
use super::number::is_valid;
use gasdim_model::DecimalMark;

/// Returns the mark that most of the cells of `columns` on `lines` need. The user's choice counts
/// only if no cell needs either.
pub(crate) fn guess(
    grid: &OldGrid,
    lines: &[GridLine],
    columns: &[usize],
    chosen: Option<DecimalMark>,
) -> DecimalMark {
    let mut need_point = 0usize;
    let mut need_comma = 0usize;
    let mut has_ambiguous_comma = false;
    for &line in lines {
        for &column in columns {
            let cell = grid.cell(line, column);
            if !cell.contains(['.', ',']) {
                continue;
            }
            match (is_valid(cell, DecimalMark::Point), is_valid(cell, DecimalMark::Comma)) {
                (true, true) => has_ambiguous_comma |= cell.contains(','),
                (true, false) => need_point += 1,
                (false, true) => need_comma += 1,
                (false, false) => {}
            }
        }
    }
    let is_comma = if need_point + need_comma > 0 {
        need_comma > need_point
    } else if let Some(chosen) = chosen {
        return chosen;
    } else {
        // Spreadsheets separate cells by semicolons where the comma is the decimal mark.
        grid.delimiter == b';' && has_ambiguous_comma
    };
    if is_comma { DecimalMark::Comma } else { DecimalMark::Point }
}
