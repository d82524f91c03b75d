//! Whole-number costs, as a warning about their rounding and as a table that opens again.

use super::action::Action;
use super::document::{Control, Document, Tone};
use super::figures::{self, decimal};
use super::messages::csv_comment_on_sample;
use super::workloads::on_workload;
use gasdim_model::{Amount, Field, FormulaKind, GasColumn, Num, Table, TableFormulas};
use gasdim_results::{Design, Exact, Findings, Rounding, worst_rounded_workload};
use gasdim_table::formula::{Definition, is_todays_rule};
use gasdim_table::{exact_text, table_csv};
use std::sync::Arc;

/// A measure whose costs are rounded up to whole numbers, so that a chain can adopt them.
pub struct Adoptable {
    findings: Arc<Findings>,
    pub limit: Num,
    /// For each dimension, a cost for each operation.
    pub costs: Vec<Vec<Exact>>,
    /// The loss on each workload before rounding.
    before: Vec<Num>,
    rounding: Rounding,
}

impl Adoptable {
    pub fn of_one_gas(findings: &Arc<Findings>) -> Option<Self> {
        let table = findings.parts.gas_table.as_ref()?;
        Some(Self {
            findings: findings.clone(),
            limit: table.limit.0.clone(),
            costs: vec![table.costs.clone()],
            before: findings
                .table
                .workloads()
                .into_iter()
                .map(|on| findings.analysis.alpha_on(on).clone())
                .collect(),
            rounding: table.rounding.clone(),
        })
    }

    pub fn of_design(findings: &Arc<Findings>, design: &Design) -> Option<Self> {
        Some(Self {
            findings: findings.clone(),
            limit: design.gas_limit.clone()?.0,
            costs: design
                .dimensions
                .iter()
                .map(|dimension| dimension.whole_costs.clone())
                .collect(),
            before: design.workloads.iter().map(|loss| loss.alpha.0.clone()).collect(),
            rounding: design.rounding.clone()?,
        })
    }

    /// The worst-case loss after rounding, and before.
    pub fn worst_case(&self) -> (&Num, &Num) {
        (&self.rounding.workloads[0].alpha.0, &self.before[0])
    }

    /// Where rounding adds over 1% to some loss.
    pub fn warning(&self) -> Option<String> {
        let worst = worst_rounded_workload(
            &self.before.iter().collect::<Vec<_>>(),
            &self.rounding.workloads,
        )?;
        let before = &self.before[worst];
        let after = &self.rounding.workloads[worst].alpha.0;
        let table = &self.findings.table;
        Some(format!(
            "A limit of {} is too coarse: small costs round up, which raises the loss {} from {}× to {}× ({}). \
             With a limit of {}, rounding adds at most 1%. That is only a finer unit, and no larger block.",
            decimal(&self.limit),
            on_workload(table, table.workloads()[worst]),
            figures::loss(before),
            figures::loss(after),
            figures::change(&(after / before)),
            decimal(&self.rounding.finer_limit.as_ref()?.0),
        ))
    }

    pub fn warn(&self, document: &mut Document) {
        let Some(warning) = self.warning() else { return };
        let Some(Exact(finer)) = &self.rounding.finer_limit else { return };
        let label = format!("Use a limit of {}", decimal(finer));
        let action = Action::Set(Field::GasLimit, exact_text(finer));
        document.say(Tone::Warning, warning).key();
        document.controls(vec![Control::button(&label, action)]);
    }

    /// The new cost over the current one, where there is a single current price and it is not zero.
    pub fn change(&self, i: usize) -> Option<Num> {
        match (&self.findings.table.current_gas[..], &self.costs[..]) {
            ([meter], [costs]) if !meter.prices[i].is_zero() => {
                Some(&costs[i].0 / meter.prices[i].exact())
            }
            _ => None,
        }
    }

    /// The largest share that an operation takes of any new limit, over the same for today's limits.
    pub fn change_of_share(&self, i: usize) -> Option<Num> {
        let table = &self.findings.table;
        let of_gas = table
            .current_gas
            .iter()
            .filter_map(|gas| Some(gas.prices[i].exact() / gas.limit.as_ref()?));
        let enforced = table
            .enforced
            .iter()
            .flatten()
            .map(|&j| table.usage.row(i)[j].exact() / &table.capacity[j]);
        let today = of_gas.chain(enforced).max().filter(|share| !share.is_zero())?;
        let cost = self.costs.iter().map(|costs| &costs[i].0).max()?;
        Some(cost / &self.limit / today)
    }

    pub fn binding(&self, i: usize) -> String {
        self.findings.analysis.operations[i]
            .binding_resource
            .clone()
            .unwrap_or("none: set aside".into())
    }

    /// The whole table with the new costs as its `current gas`, so that it opens and audits as it is.
    pub fn csv(&self) -> String {
        let old = &*self.findings.table;
        let previous = |meter: &GasColumn| {
            let name = if old.current_gas.len() == 1 {
                "previous gas".into()
            } else {
                format!("previous {}", meter.name)
            };
            (name, meter.prices.iter().map(|price| exact_text(&price.exact())).collect())
        };
        let column = |cell: &dyn Fn(usize) -> String| {
            (0..old.operations.len()).map(cell).collect::<Vec<_>>()
        };
        let mut extra: Vec<(String, Vec<String>)> = old.current_gas.iter().map(previous).collect();
        if self.costs.len() == 1 {
            if old.current_gas.len() == 1 {
                let ratio = |i| {
                    self.change(i)
                        .map_or(String::new(), |ratio| figures::loss(&ratio).replace(',', ""))
                };
                extra.push(("new over previous".into(), column(&ratio)));
            }
            extra.push(("binding resource".into(), column(&|i| self.binding(i))));
        }
        let meter = |(l, costs): (usize, &Vec<Exact>)| GasColumn {
            name: if self.costs.len() == 1 {
                "current gas".into()
            } else {
                format!("dimension {}", l + 1)
            },
            prices: costs.iter().map(|cost| Amount::from(cost.0.clone())).collect(),
            limit: Some(self.limit.clone()),
            opened: None,
        };
        let current_gas = self.costs.iter().enumerate().map(meter).collect();
        // The new costs take the place of every limit of today.
        let formulas = without_todays_rules(old);
        let table =
            table_csv(&Table { current_gas, enforced: None, formulas, ..old.clone() }, &extra);
        csv_comment_on_sample(self.findings.sample_of()) + &table
    }
}

/// The same formulas, of which none says what limits a block today.
fn without_todays_rules(table: &Table) -> TableFormulas {
    let mut formulas = TableFormulas { todays_rule: Vec::new(), ..table.formulas.clone() };
    formulas.lines.retain(|line| !is_todays_rule(line));
    for line in &mut formulas.lines {
        if line.kind == FormulaKind::CurrentGas
            && let Some(definition) = Definition::of(&line.text)
        {
            // Its name is free for the new gas, since a formula that uses it now reads its values.
            formulas.computed.retain(|name| *name != definition.name);
            let column = table.current_gas.iter().find(|gas| gas.name == definition.name);
            formulas.inputs.extend(column.map(|gas| (gas.name.clone(), gas.prices.clone())));
            line.text.clear();
        }
        if line.kind == FormulaKind::Enforced {
            line.kind = FormulaKind::Define;
        }
    }
    formulas.lines.retain(|line| !line.text.is_empty());
    formulas
}
