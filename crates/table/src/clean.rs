//! A validated table in the standard form, which reads back the same.

use super::csv::push_row;
use super::keywords::{header_for, label_for};
use super::write::exact_text;
use gasdim_model::{Amount, Num, Role, Table};

/// Columns that a reader ignores: a name, and a cell for each operation.
pub type Remarks = [(String, Vec<String>)];

/// Writes the table as strict text, without its title and notes.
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

struct OutputColumn<'a> {
    header: String,
    cells: CellSource<'a>,
    capacity: String,
}

/// Where a column's cell for each operation comes from.
enum CellSource<'a> {
    Names,
    /// The usage of the resource with this index.
    Usage(usize),
    Amounts(&'a [Amount]),
    Computed(Box<dyn Fn(usize) -> Num + 'a>),
    Texts(&'a [String]),
}

impl<'a> OutputColumn<'a> {
    fn new(role: Role, name: &str, cells: CellSource<'a>) -> Self {
        Self { header: header_for(role, name), cells, capacity: String::new() }
    }

    fn with_capacity(self, capacity: String) -> Self {
        Self { capacity, ..self }
    }

    /// This column's cell in the `enforced` row.
    fn enforced_cell(&self, enforced: &[usize]) -> &'static str {
        match &self.cells {
            CellSource::Names => "enforced",
            CellSource::Usage(j) if enforced.contains(j) => "yes",
            CellSource::Usage(_) => "no",
            _ => "",
        }
    }
}

fn columns<'a>(table: &'a Table, remarks: &'a Remarks) -> Vec<OutputColumn<'a>> {
    use CellSource::{Amounts, Computed, Names, Texts, Usage};
    let mut columns = vec![OutputColumn {
        header: "operation".into(),
        cells: Names,
        capacity: "capacity".into(),
    }];
    for (j, name) in table.resources.iter().enumerate() {
        let column = OutputColumn::new(Role::Resource, name, Usage(j));
        columns.push(column.with_capacity(exact_text(&table.capacity[j])));
    }
    for resource in &table.non_congesting {
        let column = OutputColumn::new(Role::Resource, &resource.name, Amounts(&resource.usage));
        columns.push(column.with_capacity("unlimited".into()));
    }
    for mix in &table.mixes {
        let counts = Computed(Box::new(|i| mix.counts.count(i)));
        columns.push(OutputColumn::new(Role::Frequency, &mix.name, counts));
    }
    if let Some(range) = &table.range {
        let minima = Computed(Box::new(|i| range.bounds(i).0));
        let maxima = Computed(Box::new(|i| range.bounds(i).1));
        columns.push(OutputColumn::new(Role::MinFrequency, "min frequency", minima));
        columns.push(OutputColumn::new(Role::MaxFrequency, "max frequency", maxima));
    }
    for gas in &table.current_gas {
        let column = OutputColumn::new(Role::CurrentGas, &gas.name, Amounts(&gas.prices));
        let limit = gas.limit.as_ref().map(exact_text).unwrap_or_default();
        columns.push(column.with_capacity(limit));
    }
    if let Some(fees) = &table.current_fee {
        columns.push(OutputColumn::new(Role::CurrentFee, Role::CurrentFee.name(), Amounts(fees)));
    }
    for (name, cells) in remarks {
        columns.push(OutputColumn::new(Role::Ignored, name, Texts(cells)));
    }
    columns
}

fn each_row(table: &Table, remarks: &Remarks, emit: &mut dyn FnMut(&[String])) {
    let columns = columns(table, remarks);
    // One row of cells is written over and over, since a table may have millions of cells.
    let mut row: Vec<String> = columns.iter().map(|column| column.header.clone()).collect();
    emit(&row);
    for (i, name) in table.operations.iter().enumerate() {
        for (cell, column) in row.iter_mut().zip(&columns) {
            match &column.cells {
                CellSource::Names => *cell = label_for(name),
                CellSource::Usage(j) => set_amount(cell, &table.usage.row(i)[*j]),
                CellSource::Amounts(amounts) => set_amount(cell, &amounts[i]),
                CellSource::Computed(number) => *cell = exact_text(&number(i)),
                CellSource::Texts(texts) => cell.clone_from(&texts[i]),
            }
        }
        emit(&row);
    }
    if let Some(enforced) = &table.enforced {
        row = columns.iter().map(|column| column.enforced_cell(enforced).to_owned()).collect();
        emit(&row);
    }
    row = columns.into_iter().map(|column| column.capacity).collect();
    emit(&row);
}

/// Overwrites the cell. An integer, which most amounts are, takes no allocation.
fn set_amount(cell: &mut String, amount: &Amount) {
    cell.clear();
    match amount {
        Amount::Decimal { digits, places: 0 } => cell.push_str(itoa::Buffer::new().format(*digits)),
        other => cell.push_str(&exact_text(&other.exact())),
    }
}
