//! A validated table in the standard form, which reads back the same.

use super::csv::push_row;
use super::keywords::{header_for, label_for};
use super::write::exact_text;
use gasdim_model::{Amount, Num, Role, Table};

/// Columns that a reader ignores: a name, and a cell for each operation.
pub type Remarks = [(String, Vec<String>)];

/// Without its title and notes.
pub fn table_csv(table: &Table, remarks: &Remarks) -> String {
    let mut text = String::new();
    each_row(table, remarks, &mut |row| push_row(&mut text, row));
    text
}

/// The header, the operations, any `enforced` row, then the capacities.
pub fn table_rows(table: &Table) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    each_row(table, &[], &mut |row| rows.push(row.to_vec()));
    rows
}

enum Cells<'a> {
    Names,
    Usage(usize),
    Amounts(&'a [Amount]),
    Computed(Box<dyn Fn(usize) -> Num + 'a>),
    Texts(&'a [String]),
}

/// Each column's header, cells and capacity.
fn columns<'a>(table: &'a Table, remarks: &'a Remarks) -> Vec<(String, Cells<'a>, String)> {
    let mut columns = vec![("operation".to_owned(), Cells::Names, "capacity".to_owned())];
    let mut add = |role, name: &str, cells, capacity: String| {
        columns.push((header_for(role, name), cells, capacity))
    };
    for (j, name) in table.resources.iter().enumerate() {
        add(Role::Resource, name, Cells::Usage(j), exact_text(&table.capacity[j]));
    }
    for resource in &table.non_congesting {
        add(Role::Resource, &resource.name, Cells::Amounts(&resource.usage), "unlimited".into());
    }
    for mix in &table.mixes {
        add(
            Role::Frequency,
            &mix.name,
            Cells::Computed(Box::new(|i| mix.counts.count(i))),
            String::new(),
        );
    }
    if let Some(range) = &table.range {
        add(
            Role::MinFrequency,
            "min frequency",
            Cells::Computed(Box::new(|i| range.bounds(i).0)),
            String::new(),
        );
        add(
            Role::MaxFrequency,
            "max frequency",
            Cells::Computed(Box::new(|i| range.bounds(i).1)),
            String::new(),
        );
    }
    for meter in &table.current_gas {
        let limit = meter.limit.as_ref().map(exact_text).unwrap_or_default();
        add(Role::CurrentGas, &meter.name, Cells::Amounts(&meter.prices), limit);
    }
    if let Some(fees) = &table.current_fee {
        add(Role::CurrentFee, Role::CurrentFee.name(), Cells::Amounts(fees), String::new());
    }
    for (name, cells) in remarks {
        add(Role::Ignored, name, Cells::Texts(cells), String::new());
    }
    columns
}

fn each_row(table: &Table, remarks: &Remarks, take: &mut dyn FnMut(&[String])) {
    let columns = columns(table, remarks);
    // One row of cells is written over and over, since a table may have millions.
    let mut row: Vec<String> = columns.iter().map(|column| column.0.clone()).collect();
    take(&row);
    for (i, name) in table.operations.iter().enumerate() {
        for (cell, (_, cells, _)) in row.iter_mut().zip(&columns) {
            match cells {
                Cells::Names => *cell = label_for(name),
                Cells::Usage(j) => set_amount(cell, &table.usage.row(i)[*j]),
                Cells::Amounts(amounts) => set_amount(cell, &amounts[i]),
                Cells::Computed(number) => *cell = exact_text(&number(i)),
                Cells::Texts(texts) => cell.clone_from(&texts[i]),
            }
        }
        take(&row);
    }
    if let Some(enforced) = &table.enforced {
        let cell = |(_, cells, _): &(_, Cells, _)| match cells {
            Cells::Names => "enforced",
            Cells::Usage(j) if enforced.contains(j) => "yes",
            Cells::Usage(_) => "no",
            _ => "",
        };
        take(&columns.iter().map(cell).map(str::to_owned).collect::<Vec<_>>());
    }
    take(&columns.into_iter().map(|column| column.2).collect::<Vec<_>>());
}

fn set_amount(cell: &mut String, amount: &Amount) {
    cell.clear();
    match amount {
        Amount::Decimal { digits, places: 0 } => cell.push_str(itoa::Buffer::new().format(*digits)),
        other => cell.push_str(&exact_text(&other.exact())),
    }
}
