//! The rows of a log that came in a document, such as Markdown, which was cut into cells already.

use super::super::row::{Cell, Halt, Header, Layout, RowSink};
use crate::detect::Frame;
use gasdim_table::Line;

pub(crate) fn read(frame: &Frame, sink: &mut dyn RowSink) -> Result<(), Halt> {
    let grid = &frame.grid;
    if !grid.title.is_empty() || !grid.notes.is_empty() {
        for note in [&*grid.title].into_iter().chain(grid.notes.lines()) {
            sink.note(0, note)?;
        }
    }
    for formula in &grid.formulas {
        sink.formula(0, formula.clone())?;
    }
    let names = (0..grid.width()).map(|column| grid.cell(Line::Header, column).to_owned());
    let layout = Layout::Lines(grid.delimiter);
    sink.begin(&Header { line: grid.header.line, names: names.collect(), block: 0, layout })?;

    let transactions = grid.rows.iter().skip(usize::from(frame.has_units_row));
    for row in transactions {
        let cells: Vec<Cell> =
            row.cells.iter().map(|&span| Cell::of(grid.texts.get(span))).collect();
        sink.row(row.line, &cells)?;
    }
    if let Some(row) = &grid.capacity {
        // The frame has chosen this row, whatever its label.
        let mut cells = vec![Cell::Text("capacity")];
        cells.extend(row.cells.iter().skip(1).map(|&span| Cell::of(grid.texts.get(span))));
        sink.row(row.line, &cells)?;
    }
    Ok(())
}
