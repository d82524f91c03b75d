//! Checks on a table that has been read: operations that use nothing, or more than a block.

use super::problem::{Problem, Problems};
use super::reader::GridReader;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{MARGIN, Num, Table, float_or_nan};

/// `resource_columns` gives the grid's column for each of the table's resources that is not computed.
pub(crate) fn check(reader: &mut GridReader, table: &Table, resource_columns: &[usize]) {
    let operation_count = reader.lines.len();
    let idle: Vec<usize> = (0..operation_count).filter(|&i| table.usage.is_zero_row(i)).collect();
    if idle.len() == operation_count {
        let error = Problem::error("No operation uses a resource with a limited capacity.");
        reader.problems.add(error);
        return;
    }
    if !idle.is_empty() {
        let names: Vec<&str> = idle.iter().map(|&i| table.operations[i].as_str()).collect();
        let message = format!("Set aside for using no congesting resource: {}.", some_of(&names));
        reader.problems.add(Problem::notice(message));
    }
    check_range(table, &idle, reader.problems);
    check_sizes(reader, table, resource_columns);
}

/// Refuses a range of shares that leaves all the traffic to the `idle` operations.
fn check_range(table: &Table, idle: &[usize], problems: &mut Problems) {
    let Some(range) = &table.range else { return };
    // With the idle operations last, this corner of the range gives the others all that it can.
    let operations = 0..table.operations.len();
    let mut order: Vec<usize> = operations.filter(|&i| !table.usage.is_zero_row(i)).collect();
    order.extend(idle);
    if !table.uses_a_resource(&range.corner(&order)) {
        problems.add(Problem::error("No mix in the range of shares uses a congesting resource."));
    }
}

/// Adds a notice for each operation that takes more of some resource than a block has.
fn check_sizes(reader: &mut GridReader, table: &Table, resource_columns: &[usize]) {
    // Floats settle nearly every cell. Only usage near or over the capacity needs exact arithmetic.
    let surely_fits: Vec<f64> =
        table.capacity.iter().map(|capacity| float_or_nan(capacity) * (1.0 - MARGIN)).collect();
    for (i, &line) in reader.lines.iter().enumerate() {
        let usage = table.usage.float_row(i);
        for j in 0..table.resources.len() {
            if usage[j] < surely_fits[j] || table.share(i, j) <= Num::ONE {
                continue;
            }
            let column = resource_columns.get(j);
            let in_what =
                column.map_or(format!(", in {}", quoted(&table.resources[j])), |_| String::new());
            let notice =
                Problem::notice(format!("This operation is larger than a block{in_what}."))
                    .hint("It counts as if a block could hold part of it.");
            reader.report(line, column.copied().unwrap_or(0), notice);
            break;
        }
    }
}
