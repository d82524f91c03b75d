//! Adds the columns and the rules that a grid's formulas give to its table.

use crate::formula::{Program, Purpose, Step, description_of};
use crate::grid::Grid;
use crate::names::Names;
use crate::problem::Problem;
use crate::reader::GridReader;
use gasdim_model::limits;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, GasColumn, Matrix, Metered, NonCongesting, Num, Opened, Proposal};
use gasdim_model::{Source, Table};
use std::sync::Arc;

/// Reads a grid's formulas. Input `i` of the program is then the grid's column `inputs[i] + 1`.
pub(crate) fn compile(grid: &Grid) -> Result<Program, Problem> {
    if grid.formulas.is_empty() {
        return Ok(Program::default());
    }
    let mut program = compile_unopened(grid)?;
    let kept_steps = program.steps.iter().filter(|step| step.purpose != Purpose::Step).count();
    if kept_steps * grid.height() > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "computed cells"));
    }
    program.open(&grid.formulas);
    Ok(program)
}

pub(crate) fn compile_unopened(grid: &Grid) -> Result<Program, Problem> {
    let columns: Vec<String> = (1..grid.width()).map(|column| grid.column_name(column)).collect();
    Program::compile(&grid.formulas, &columns, grid.is_log())
}

pub(crate) fn add_columns(reader: &mut GridReader, program: &Program, table: &mut Table) {
    table.formulas.lines = reader.grid.formulas.clone();
    table.formulas.constants = program.constants(&reader.grid.formulas);
    let named =
        |column: usize| (reader.grid.column_name(column + 1), reader.amounts(&[column + 1]));
    table.formulas.inputs = program.inputs.iter().copied().map(named).collect();
    if reader.problems.has_errors() || program.steps.is_empty() {
        return;
    }
    let inputs: Vec<&[Amount]> =
        table.formulas.inputs.iter().map(|(_, amounts)| &amounts[..]).collect();
    let name_row =
        |row: usize| reader.grid.at(reader.lines[row], 0, Problem::error("")).place.into();
    let columns = match program.compute(&inputs, reader.lines.len(), &name_row) {
        Ok(columns) => columns,
        Err(problem) => return reader.problems.add(problem),
    };
    let mut resources = Vec::new();
    let mut todays_dimensions = Vec::new();
    let mut columns: Vec<Vec<Amount>> =
        columns.into_iter().map(|column| column.into_amounts()).collect();
    for (position, (step, opened)) in program.steps.iter().zip(&program.opened).enumerate() {
        let amounts = std::mem::take(&mut columns[position]);
        let source = Source::Computed(position);
        let sources = &mut table.formulas.sources;
        let mut gas = |prices: Vec<Amount>| {
            let mut opened = Opened {
                non_congesting: counted_alone(&table.non_congesting, &prices),
                ..opened.clone()
            };
            for part in &mut opened.parts {
                part.amounts = std::mem::take(&mut columns[part.step]);
            }
            GasColumn {
                name: step.name.clone(),
                prices,
                limit: step.limit.clone(),
                opened: Some(Arc::new(opened)),
            }
        };
        match &step.purpose {
            Purpose::Step | Purpose::BranchPart => {}
            Purpose::Resource { .. } => {
                sources.resources.push(source);
                resources.push((step, amounts));
            }
            Purpose::NonCongesting => {
                table.non_congesting.push(NonCongesting { name: step.name.clone(), usage: amounts })
            }
            Purpose::CurrentGas => {
                sources.current_gas.push(source);
                table.current_gas.push(gas(amounts));
            }
            Purpose::CurrentFee => {
                sources.current_fee = Some(source);
                table.current_fee = Some(amounts);
            }
            Purpose::TodaysRule => todays_dimensions.push((gas(amounts), source)),
            Purpose::Proposal(name) => {
                sources.proposals.push(source);
                match table.proposals.last_mut().filter(|last| last.name == *name) {
                    Some(proposal) => proposal.dimensions.push(gas(amounts)),
                    None => table.proposals.push(Proposal {
                        name: name.clone(),
                        description: description_of(&reader.grid.formulas[step.formula]).into(),
                        dimensions: vec![gas(amounts)],
                    }),
                }
            }
        }
        if !matches!(step.purpose, Purpose::TodaysRule | Purpose::Proposal(_)) {
            table.formulas.computed.push(step.name.clone());
        }
    }
    add_resources(table, resources);
    if !todays_dimensions.is_empty() {
        if !table.current_gas.is_empty() || table.enforced.is_some() {
            reader.problems.add(Problem::notice("The rule \"today\" stands in place of the table's current gas and enforced limits."));
        }
        replace_todays_rules(table, todays_dimensions);
    }
    if table.current_gas.len() > 1 && table.current_gas.iter().any(|gas| gas.limit.is_none()) {
        reader
            .problems
            .add(Problem::error("With several current gas columns, each needs its block limit."));
    }
    for step in program.steps.iter().filter(|step| step.purpose == Purpose::Step && !step.is_used) {
        if table.formulas.capacities.iter().any(|(_, formula)| formula.contains(&step.name)) {
            continue;
        }
        let message = format!(
            "{} has no capacity or role, and no formula uses it, so it counts for nothing.",
            quoted(&step.name)
        );
        reader.problems.add(Problem::notice(message));
    }
}

/// The non-congesting resource of whose usage these prices are a multiple, if there is one.
fn counted_alone(resources: &[NonCongesting], prices: &[Amount]) -> Option<String> {
    let first = prices.iter().position(|price| !price.is_zero())?;
    let is_counted = |resource: &&NonCongesting| {
        let (price, usage) = (prices[first].exact(), resource.usage[first].exact());
        let mut rows = prices.iter().zip(&resource.usage);
        !usage.is_zero()
            && rows.all(|(other, used)| other.exact() * &usage == used.exact() * &price)
    };
    resources.iter().find(is_counted).map(|resource| resource.name.clone())
}

fn add_resources(table: &mut Table, resources: Vec<(&Step, Vec<Amount>)>) {
    if resources.is_empty() {
        return;
    }
    let typed = table.resources.len();
    let amount = |i: usize, j: usize| match j.checked_sub(typed) {
        Some(computed) => resources[computed].1[i].clone(),
        None => table.usage.row(i)[j].clone(),
    };
    table.usage = Matrix::from_fn(table.operations.len(), typed + resources.len(), amount);
    for (step, _) in resources {
        if step.purpose == (Purpose::Resource { is_enforced: true }) {
            table.enforced.get_or_insert_default().push(table.resources.len());
        }
        table.resources.push(step.name.clone());
        table.capacity.push(step.limit.clone().unwrap_or(Num::ONE));
    }
}

/// A dimension that is just a resource at its capacity is that resource's own limit.
fn replace_todays_rules(table: &mut Table, dimensions: Vec<(GasColumn, Source)>) {
    table.current_gas.clear();
    table.formulas.sources.current_gas.clear();
    table.enforced = None;
    let mut names = Names::default();
    for (dimension, source) in dimensions {
        let is_own_limit = |&j: &usize| {
            table.resources[j] == dimension.name
                && dimension.limit.as_ref() == Some(&table.capacity[j])
        };
        let is_free =
            |j: &usize| table.enforced.as_ref().is_none_or(|enforced| !enforced.contains(j));
        match (0..table.resources.len()).find(is_own_limit).filter(is_free) {
            Some(j) => {
                table.formulas.todays_rule.push(Metered::Resource(j));
                table.enforced.get_or_insert_default().push(j);
            }
            None => {
                table.formulas.todays_rule.push(Metered::Gas(table.current_gas.len()));
                let name = names.numbered(&dimension.name);
                table.current_gas.push(GasColumn { name, ..dimension });
                table.formulas.sources.current_gas.push(source);
            }
        }
    }
    if let Some(enforced) = &mut table.enforced {
        gasdim_model::sort_by(enforced, Ord::cmp);
    }
}
