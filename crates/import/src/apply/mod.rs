//! The third stage: writes a mapping into a grid's labels and numbers, which makes it strict. A cell that
//! cannot be read stays as it was typed, so that its error stays too.

mod labels;
mod numbers;
mod scale;

use super::detect::Mapping;
use gasdim_table::{Grid, Problems};

pub(crate) fn apply(grid: &mut Grid, mapping: &Mapping, problems: &mut Problems) {
    labels::capacities(grid, mapping, problems);
    let units = numbers::rewrite(grid, mapping, problems);
    labels::roles(grid, mapping, &units, problems);
}
