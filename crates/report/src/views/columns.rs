//! The tables and columns that several views start from.

use crate::action::Action;
use crate::chart::Chart;
use crate::table::{DataTable, Style};
use gasdim_model::{Block, Num, View};
use gasdim_results::Findings;
use std::sync::Arc;

/// Lends the findings to a table's column, which outlives the view that made it.
pub fn with<T, F: Fn(&Findings, usize) -> T>(
    found: &Arc<Findings>,
    cell: F,
) -> impl Fn(usize) -> T + use<T, F> {
    let found = found.clone();
    move |item| cell(&found, item)
}

/// A table with a row for each of these operations, and their names.
pub fn operations(
    found: &Arc<Findings>,
    title: &str,
    items: impl IntoIterator<Item = usize>,
) -> DataTable {
    DataTable::new(title, items)
        .text("Operation", with(found, |f, i| f.table.operations[i].clone()))
}

pub fn all_operations(found: &Arc<Findings>, title: &str) -> DataTable {
    operations(found, title, 0..found.table.operations.len())
}

/// A table with a row for each congesting resource, and their names.
pub fn resources(found: &Arc<Findings>, title: &str) -> DataTable {
    DataTable::new(title, 0..found.table.resources.len())
        .text("Resource", with(found, |f, j| f.table.resources[j].clone()))
}

/// A block's operations and their counts.
pub fn block_table(found: &Arc<Findings>, title: &str, block: &Block) -> DataTable {
    let counts = block.clone();
    operations(found, title, block.operations())
        .numbers("Count", Style::Plain, move |i| counts.count(i))
}

pub fn loads_chart(found: &Findings, title: &str, loads: impl IntoIterator<Item = Num>) -> Chart {
    let row =
        |(j, load): (usize, Num)| (found.table.resources[j].clone(), load, Action::ShowResource(j));
    Chart::shares(title, loads.into_iter().enumerate().map(row).collect())
}

/// What a click on an operation does. A digest's rows are not the editor's.
pub fn opening_operation(found: &Findings, i: usize) -> Action {
    if found.digest_of().is_some() {
        Action::Show(View::Equilibrium)
    } else {
        Action::ShowOperation(i)
    }
}
