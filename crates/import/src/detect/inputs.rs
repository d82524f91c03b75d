//! Finds the columns of a table that its formulas read.

use super::frame::Frame;
use super::labels::has_word;
use crate::value::hex_digits;
use gasdim_table::formula::{Program, zeros_of};
use gasdim_table::{Line, Problem, Problems};

/// Marks those columns in the frame. A column of hexadecimal data becomes its lengths, and gets
/// another for its zero bytes if a formula asks for them.
pub(crate) fn find_inputs(frame: &mut Frame, problems: &mut Problems) -> Result<(), Problem> {
    if frame.grid.formulas.is_empty() {
        return Ok(());
    }
    let width = frame.keys.len();
    let hex_columns: Vec<usize> = (1..width).filter(|&column| holds_bytes(frame, column)).collect();
    let mut names = frame.keys[1..].to_vec();
    names.extend(hex_columns.iter().map(|&column| zeros_of(&frame.keys[column])));
    let program = Program::compile(&frame.grid.formulas, &names, frame.is_log)?;
    frame.inputs = program.inputs.iter().map(|&input| names[input].clone()).collect();
    frame.has_computed_resources = program.resource_count() > 0;

    for column in hex_columns {
        let key = frame.keys[column].clone();
        let counts_zeros = frame.inputs.contains(&zeros_of(&key));
        if counts_zeros
            || (frame.inputs.contains(&key) && has_word(&key, "input data calldata code"))
        {
            measure_data(frame, column, counts_zeros);
            let notice = Problem::notice(
                "This column holds data, so each cell was read as its length in bytes.",
            );
            problems.add(frame.grid.at(Line::Header, column, notice));
        }
    }
    Ok(())
}

fn holds_bytes(frame: &Frame, column: usize) -> bool {
    let cells = (0..frame.grid.height()).map(|i| frame.grid.cell(Line::Operation(i), column));
    let mut filled = cells.filter(|cell| !cell.is_empty()).peekable();
    filled.peek().is_some()
        && filled.all(|cell| hex_digits(cell).is_some_and(|digits| digits.len() % 2 == 0))
}

fn measure_data(frame: &mut Frame, column: usize, counts_zeros: bool) {
    let grid = &mut frame.grid;
    let new_column = frame.keys.len();
    for line in (0..grid.height()).map(Line::Operation) {
        let Some(digits) = hex_digits(grid.cell(line, column)).map(str::to_owned) else { continue };
        grid.put(line, column, &(digits.len() / 2).to_string());
        if counts_zeros {
            grid.put(line, new_column, &crate::value::zero_bytes(&digits).to_string());
        }
    }
    if counts_zeros {
        let name = zeros_of(&frame.keys[column]);
        grid.put(Line::Header, new_column, &name);
        frame.keys.push(name);
        frame.inputs.push(frame.keys[column].clone());
        if let Some(lines) = &mut grid.column_lines {
            lines.push(0);
        }
    }
}
