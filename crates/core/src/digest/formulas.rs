//! Formulas that give a digest's rules back when it is written and read again.
//!
//! The log's own formulas would not, since a formula on a sum of rows is not the sum of their prices.

use gasdim_model::{
    Amount, Formula, FormulaKind, GasColumn, Metered, RuleId, Table, TableFormulas,
};

/// `todays_rule` has the limits of the rule named today, if there is one.
pub(super) fn giving(table: &Table, todays_rule: &[Metered]) -> TableFormulas {
    let mut stem = String::from("part");
    let names = || table.resources.iter().chain(table.current_gas.iter().map(|gas| &gas.name));
    while names().any(|name| name.starts_with(&stem)) {
        stem.push('_');
    }
    let formulas = TableFormulas { todays_rule: todays_rule.to_vec(), ..TableFormulas::default() };
    let mut writer = Writer { table, stem, formulas };

    if todays_rule.is_empty() {
        table
            .current_gas
            .iter()
            .filter(|gas| gas.opened.is_some())
            .for_each(|gas| writer.add_gas(gas));
    } else {
        writer.add_rule("today", todays_rule);
    }
    for (index, proposal) in table.proposals.iter().enumerate() {
        writer.add_rule(&proposal.name, &table.metered_by(RuleId::Proposal(index)));
    }
    writer.formulas
}

struct Writer<'a> {
    table: &'a Table,
    /// What the name of each new column starts with, and no other name does.
    stem: String,
    formulas: TableFormulas,
}

fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

impl Writer<'_> {
    fn add_gas(&mut self, gas: &GasColumn) {
        let text = format!("{} = {}", in_quotes(&gas.name), self.limited(gas));
        self.formulas.lines.push(Formula { kind: FormulaKind::CurrentGas, text });
        self.formulas.computed.push(gas.name.clone());
    }

    fn add_rule(&mut self, name: &str, limits: &[Metered]) {
        let table = self.table;
        let mut text = format!("{}:", in_quotes(name));
        for &metered in limits {
            if let Metered::Resource(j) = metered {
                text += &format!(" {} <= {};", in_quotes(&table.resources[j]), table.capacity[j]);
            } else if let Some(gas) = table.gas_column(metered) {
                text += &format!(" {};", self.limited(gas));
            }
        }
        self.formulas.lines.push(Formula { kind: FormulaKind::Rule, text });
    }

    /// A formula with the same branches, and its limit.
    fn limited(&mut self, gas: &GasColumn) -> String {
        let mut text = String::new();
        for part in gas.parts() {
            let joint = if part.is_refund {
                " - "
            } else if text.is_empty() {
                "max("
            } else {
                ", "
            };
            text += joint;
            text += &self.new_column(part.amounts.clone());
        }
        text += &if text.is_empty() { self.new_column(gas.prices.clone()) } else { ")".into() };
        // A part that adds nothing and stays closed keeps the search from passing for complete.
        if gas.opened.as_ref().is_some_and(|opened| opened.closed.is_some()) {
            text += &format!(" + ceil({})", self.new_column(vec![Amount::ZERO; gas.prices.len()]));
        }
        text + &gas.limit.as_ref().map(|limit| format!(" <= {limit}")).unwrap_or_default()
    }

    fn new_column(&mut self, amounts: Vec<Amount>) -> String {
        let name = format!("{}{}", self.stem, self.formulas.inputs.len() + 1);
        self.formulas.inputs.push((name.clone(), amounts));
        name
    }
}
