//! A validated table in the standard form, which reads back the same.

use super::csv::{push_cell, push_row};
use super::formula::push_formula;
use super::keywords::{header_for, label_for};
use super::number_text::exact_text;
use gasdim_model::{Amount, FormulaKind, Num, Role, Table};

/// Columns that a reader ignores: a name, and a cell for each operation.
pub(crate) type Remarks = [(String, Vec<String>)];

/// Writes the table as strict text, without its title and notes. It has its formulas and the columns
/// that they read, in place of the columns that they give.
pub fn table_csv(table: &Table, remarks: &Remarks) -> String {
    let mut text = String::new();
    for formula in &table.formulas.lines {
        push_formula(&mut text, formula);
    }
    let columns = with_formulas(table, columns(table, remarks));
    let enforced = table.enforced.as_deref().filter(|_| !table.formulas.has_todays_rule());
    push_row(&mut text, columns.iter().map(|column| &column.header));
    for i in 0..table.operations.len() {
        push_operation(&mut text, table, &columns, i);
    }
    for row in last_rows(columns, enforced) {
        push_row(&mut text, row);
    }
    text
}

/// A table may have millions of cells. Most are integers, which go straight into the text.
fn push_operation(text: &mut String, table: &Table, columns: &[OutputColumn], i: usize) {
    let usage = table.usage.row(i);
    for (position, column) in columns.iter().enumerate() {
        if let CellSource::Usage(j) = column.cells
            && let Some(digits) = usage[j].as_word()
        {
            text.push(',');
            text.push_str(itoa::Buffer::new().format(digits));
        } else {
            push_cell(text, position, &column.cell(table, i));
        }
    }
    text.push('\n');
}

/// The header, the operations, any `enforced` row, then the capacities. Computed columns are there
/// with their values.
pub fn table_rows(table: &Table) -> Vec<Vec<String>> {
    let columns = columns(table, &[]);
    let mut rows = vec![columns.iter().map(|column| column.header.clone()).collect()];
    for i in 0..table.operations.len() {
        rows.push(columns.iter().map(|column| column.cell(table, i)).collect());
    }
    rows.extend(last_rows(columns, table.enforced.as_deref()));
    rows
}

struct OutputColumn<'a> {
    role: Role,
    name: String,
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
    fn cell(&self, table: &Table, i: usize) -> String {
        match &self.cells {
            CellSource::Names => label_for(&table.operations[i]),
            CellSource::Usage(j) => amount_text(&table.usage.row(i)[*j]),
            CellSource::Amounts(amounts) => amount_text(&amounts[i]),
            CellSource::Computed(number) => exact_text(&number(i)),
            CellSource::Texts(texts) => texts[i].clone(),
        }
    }

    fn new(role: Role, name: &str, cells: CellSource<'a>) -> Self {
        Self {
            role,
            name: name.into(),
            header: header_for(role, name),
            cells,
            capacity: String::new(),
        }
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
        role: Role::Names,
        name: String::new(),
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

/// Takes out the columns that formulas give, and puts in those that only they read.
fn with_formulas<'a>(
    table: &'a Table,
    mut columns: Vec<OutputColumn<'a>>,
) -> Vec<OutputColumn<'a>> {
    let formulas = &table.formulas;
    let has_fee = formulas
        .lines
        .iter()
        .any(|line| line.kind == FormulaKind::CurrentFee && !line.text.trim().is_empty());
    columns.retain(|column| match column.role {
        Role::CurrentGas if formulas.has_todays_rule() => false,
        Role::Resource | Role::CurrentGas => !formulas.computed.contains(&column.name),
        Role::CurrentFee => !has_fee,
        _ => true,
    });
    for column in columns.iter_mut().filter(|column| column.role == Role::Resource) {
        if let Some((_, text)) = formulas.capacities.iter().find(|(name, _)| *name == column.name) {
            column.capacity.clone_from(text);
        }
    }
    // A name means the first column that has it, so these come before any gas of the same name.
    let is_resource = |name: &str| {
        columns.iter().any(|column| column.role == Role::Resource && column.name == name)
    };
    let inputs = formulas.inputs.iter().filter(|(name, _)| !is_resource(name));
    let inputs: Vec<OutputColumn> = inputs
        .map(|(name, amounts)| OutputColumn::new(Role::Ignored, name, CellSource::Amounts(amounts)))
        .collect();
    columns.splice(1..1, inputs);
    columns
}

/// Any `enforced` row, and the capacities.
fn last_rows(columns: Vec<OutputColumn>, enforced: Option<&[usize]>) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    // With no yes or no in it, the row would pass for an operation.
    let has_usage = columns.iter().any(|column| matches!(column.cells, CellSource::Usage(_)));
    if let Some(enforced) = enforced.filter(|_| has_usage) {
        rows.push(columns.iter().map(|column| column.enforced_cell(enforced).to_owned()).collect());
    }
    rows.push(columns.into_iter().map(|column| column.capacity).collect());
    rows
}

fn amount_text(amount: &Amount) -> String {
    match amount.as_word() {
        Some(word) => itoa::Buffer::new().format(word).into(),
        None => exact_text(&amount.exact()),
    }
}
