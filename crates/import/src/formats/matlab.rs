//! A matrix as MATLAB, Octave and Julia write it: `W = [2 1; 6 2]`.

use super::document::{SourceDocument, SourceTable};
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;
use gasdim_table::number::is_number;

/// Returns `None` unless the whole text is one such matrix.
pub(crate) fn read(text: &str) -> Result<Option<SourceDocument>, Problem> {
    let Some((before, inside)) = text.split_once('[') else { return Ok(None) };
    let Some(inside) = inside.trim_end().trim_end_matches(';').strip_suffix(']') else {
        return Ok(None);
    };
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let name = before.trim();
    let is_assigned = name.is_empty() || (name.ends_with('=') && !name.contains('\n'));
    let opens_with_number = inside
        .split(|c| is_gap(c) || c == ';')
        .find(|cell| !cell.is_empty())
        .is_some_and(is_number);
    if !is_assigned || !opens_with_number || inside.contains(['[', ']']) {
        return Ok(None);
    }
    let mut sheet = Sheet::default();
    let first_line = before.matches('\n').count() as u32 + 1;
    for (line, number) in inside.lines().zip(first_line..) {
        for row in line.split(';') {
            sheet.row(number, row.split(is_gap).filter(|cell| !cell.is_empty()))?;
        }
    }
    let tables = vec![SourceTable { sheet, ..SourceTable::default() }];
    Ok(Some(SourceDocument { tables, ..SourceDocument::default() }))
}
