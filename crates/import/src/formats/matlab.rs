//! A matrix as MATLAB, Octave and Julia write it: `W = [2 1; 6 2]`.

use super::document::{SourceDocument, SourceTable};
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;
use gasdim_table::number::is_number;

/// With fewer numbers, brackets that more text follows may be a label, such as `[0; 10]`.
const MIN_CELLS_BEFORE_TEXT: usize = 4;

/// Returns `None` unless the text opens with such a matrix.
pub(crate) fn read(text: &str) -> Result<Option<SourceDocument>, Problem> {
    let Some((before, rest)) = text.split_once('[') else { return Ok(None) };
    let Some((inside, after)) = rest.split_once(']') else { return Ok(None) };
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let name = before.trim();
    let is_assigned = name.is_empty() || (name.ends_with('=') && !name.contains('\n'));
    let cells = inside.split(|c| is_gap(c) || c == ';').filter(|cell| !cell.is_empty());
    let opens_with_number = cells.clone().next().is_some_and(is_number);
    if !is_assigned || !opens_with_number || inside.contains('[') {
        return Ok(None);
    }
    let first_line = before.matches('\n').count() as u32 + 1;
    if !after.trim().trim_start_matches(';').is_empty() {
        let is_matrix = inside.contains(';')
            && cells.clone().all(is_number)
            && cells.count() >= MIN_CELLS_BEFORE_TEXT;
        if !is_matrix {
            return Ok(None);
        }
        let last_line = first_line + inside.matches('\n').count() as u32;
        return Err(Problem::error("There is more text after the matrix.")
            .hint("Give the matrix alone, and gasdim will ask for its capacities.")
            .on_line(last_line));
    }
    let mut sheet = Sheet::default();
    for (line, number) in inside.lines().zip(first_line..) {
        for row in line.split(';') {
            sheet.row(number, row.split(is_gap).filter(|cell| !cell.is_empty()))?;
        }
    }
    let tables = vec![SourceTable { sheet, ..SourceTable::default() }];
    Ok(Some(SourceDocument { tables, ..SourceDocument::default() }))
}
