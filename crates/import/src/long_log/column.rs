//! One column of a long log, as it is read.

use crate::detect::is_kind;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, BlockSorter, LogCells, Num, Types, WholeColumn};
use gasdim_table::log::TOO_FINE;
use gasdim_table::number::{plain, strict};

pub struct Column {
    name: String,
    cells: Cells,
}

enum Cells {
    /// In units of this decimal place.
    Numbers(Vec<u64>, u8),
    Types(Types),
    /// It matters only if the column turns out to be needed.
    Unreadable(String),
}

impl Column {
    pub fn new(name: &str) -> Self {
        let cells = if is_kind(name) {
            Cells::Types(Types::default())
        } else {
            Cells::Numbers(Vec::new(), 0)
        };
        Self { name: name.into(), cells }
    }

    pub fn holds_numbers(&self) -> bool {
        matches!(self.cells, Cells::Numbers(..))
    }

    #[inline]
    pub fn push_whole(&mut self, value: u64, line: u32) {
        match &mut self.cells {
            Cells::Numbers(values, 0) => values.push(value),
            _ => self.push(itoa::Buffer::new().format(value), line),
        }
    }

    pub fn push(&mut self, cell: &str, line: u32) {
        match &mut self.cells {
            Cells::Numbers(values, places) => match plain(cell).filter(|_| *places == 0) {
                Some(value) => values.push(value),
                None => {
                    if let Err(why) = push_decimal(values, places, cell) {
                        self.cells = Cells::Unreadable(format!(
                            "line {line}, column {}: {why}",
                            quoted(&self.name)
                        ));
                    }
                }
            },
            Cells::Types(types) => types.push(cell),
            Cells::Unreadable(_) => {}
        }
    }

    pub fn finish(self, sorter: &BlockSorter) -> (String, LogCells) {
        let cells = match self.cells {
            Cells::Numbers(values, places) => {
                let unit = Num::ONE / Num::from(10u64.pow(places.into()));
                LogCells::Numbers(WholeColumn::new(sorter.gathered(values), unit))
            }
            Cells::Types(mut types) => {
                types.of_row = sorter.gathered(std::mem::take(&mut types.of_row));
                LogCells::Types(types.into())
            }
            Cells::Unreadable(why) => LogCells::Unreadable(why),
        };
        (self.name, cells)
    }
}

fn push_decimal(values: &mut Vec<u64>, places: &mut u8, cell: &str) -> Result<(), String> {
    let amount = strict(cell).map_err(|fault| fault.problem(cell).to_string())?;
    let too_fine = || format!("{} {TOO_FINE}", quoted(cell));
    let Amount::Decimal { digits, places: own } = amount else { return Err(too_fine()) };
    let shifted = |value: u64, by: u8| value.checked_mul(10u64.pow(by.into())).ok_or_else(too_fine);
    if own > *places {
        values
            .iter_mut()
            .try_for_each(|value| shifted(*value, own - *places).map(|finer| *value = finer))?;
        *places = own;
    }
    values.push(shifted(digits, *places - own)?);
    Ok(())
}
