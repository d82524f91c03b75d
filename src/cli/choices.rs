//! The flags that choose how to read a table.

use clap::{Args, value_parser};
use gasdim_import::{Check, ColumnCheck, defined_names};
use gasdim_model::words::{count_of, quoted, some_of};
use gasdim_model::{
    Choice, DecimalMark, Formula, FormulaKind, LongForm, PairReading, Pick, Role, RowRole,
};
use gasdim_table::formula::name_of;

pub(super) const PAIRS: [(PairReading, &str); 3] = [
    (PairReading::First, "first"),
    (PairReading::Second, "second"),
    (PairReading::Fraction, "fraction"),
];
pub(super) const ROWS: [(RowRole, &str); 3] =
    [(RowRole::Operation, "operation"), (RowRole::Capacity, "capacity"), (RowRole::Off, "off")];

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub(super) struct Flags {
    /// Which of the text's tables to read, from 1
    #[arg(long = "table", value_name = "N", value_parser = value_parser!(u32).range(1..))]
    table_number: Option<u32>,
    /// The header's line, or 0 if there is none
    #[arg(long, value_name = "LINE")]
    header: Option<u32>,
    /// Which way round the table is
    #[arg(long, value_parser = ["columns", "rows"])]
    resources_in: Option<String>,
    /// A capacity for each resource, in order, as in 15,3
    #[arg(long, value_name = "LIST")]
    capacities: Option<String>,
    /// One resource's capacity, as in "size=10 MiB" (may be repeated)
    #[arg(long, value_name = "COLUMN=VALUE")]
    capacity: Vec<String>,
    /// For an export that gasdim knows, use the capacities that it proposes
    #[arg(long)]
    proposed: bool,
    /// A computed column, as in "state = 64 * slots + code_bytes" (may be repeated)
    #[arg(long, value_name = "NAME = FORMULA")]
    define: Vec<String>,
    /// A proposal, as in "mine: max(gas, 40 * bytes) <= 36M; blobs <= 9" (may be repeated)
    #[arg(long, value_name = "NAME: FORMULA <= LIMIT")]
    rule: Vec<String>,
    /// Leave this column out (may be repeated)
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// Treat this resource as one that never limits a block (may be repeated)
    #[arg(long, value_name = "RESOURCE")]
    non_congesting: Vec<String>,
    /// names, resource, non-congesting, frequency, min frequency, max frequency, current gas, current fee, ignored, block or type
    #[arg(long, value_name = "COLUMN=ROLE")]
    role: Vec<String>,
    /// The unit of a column's bare numbers, as in time=ms (may be repeated)
    #[arg(long, value_name = "COLUMN=UNIT")]
    unit: Vec<String>,
    /// operation, capacity or off (may be repeated)
    #[arg(long, value_name = "NAME=ROLE")]
    row: Vec<String>,
    /// The decimal mark, where the table leaves it open, as with 1,234
    #[arg(long, value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// How to read a cell such as 100 / 10
    #[arg(long, value_parser = PAIRS.map(|(_, name)| name))]
    pairs: Option<String>,
    /// The columns of a table with a row for each operation and resource, or no
    #[arg(long, value_name = "OPERATION,RESOURCE,AMOUNT")]
    long: Option<String>,
    /// In such a table, which of several rows for one pair counts
    #[arg(long, value_parser = Pick::ALL.map(|(_, name)| name))]
    several: Option<String>,
    /// In a log, keep the rows that look like repeats
    #[arg(long)]
    keep_repeats: bool,
}

/// Splits `NAME=VALUE` at its last `=`, since a name may hold one.
fn halves(flag: &str, value: &str) -> Result<(String, String), String> {
    let halves =
        value.rsplit_once('=').map(|(name, value)| (name.trim().into(), value.trim().into()));
    halves.ok_or_else(|| {
        format!("{flag} takes a name, then = and a value, but was given {}.", quoted(value))
    })
}

/// The option with this name, where `-`, `_` and a space count as the same.
fn one_of<T: Copy>(options: &[(T, &str)], flag: &str, name: &str) -> Result<T, String> {
    let wanted = name.replace(['-', '_'], " ");
    if let Some(&(option, _)) = options.iter().find(|(_, name)| name.replace('-', " ") == wanted) {
        return Ok(option);
    }
    let names: Vec<&str> = options.iter().map(|&(_, name)| name).collect();
    Err(format!("{flag} knows {}, but not {}.", some_of(&names), quoted(name)))
}

pub(super) fn role(flag: &str, value: &str) -> Result<Choice, String> {
    let (column, role) = halves(flag, value)?;
    Ok(Choice::Role(column, one_of(&Role::ALL, flag, &role)?))
}

/// Semicolons leave the comma free for use within an item.
fn items(list: &str) -> Vec<String> {
    list.split(if list.contains(';') { ';' } else { ',' }).map(str::to_owned).collect()
}

fn long_form(columns: &str) -> Result<Option<LongForm>, String> {
    let names: Vec<String> = items(columns).iter().map(|name| name.trim().into()).collect();
    match <[String; 3]>::try_from(names) {
        Ok([operation, resource, amount]) => Ok(Some(LongForm { operation, resource, amount })),
        Err(_) if columns == "no" => Ok(None),
        Err(_) => {
            Err("--long takes three columns, as in opcode,client,time, or the word no.".into())
        }
    }
}

impl Flags {
    /// The order matters, since a later choice overrules an earlier one.
    pub(super) fn choices(&self) -> Result<Vec<Choice>, String> {
        let mut choices = Vec::new();
        if let Some(number) = self.table_number {
            choices.push(Choice::Table(number as usize - 1));
        }
        if let Some(line) = self.header {
            choices.push(Choice::Header(line));
        }
        if let Some(side) = &self.resources_in {
            choices.push(Choice::ResourcesAreRows(side == "rows"));
        }
        if let Some(name) = &self.decimal {
            let mark = if name == "comma" { DecimalMark::Comma } else { DecimalMark::Point };
            choices.push(Choice::Decimal(mark));
        }
        let definitions = self.define.iter().map(|text| (FormulaKind::Define, text));
        let rules = self.rule.iter().map(|text| (FormulaKind::Rule, text));
        let formulas: Vec<Formula> = definitions
            .chain(rules)
            .map(|(kind, text)| Formula { kind, text: text.replace(['\n', '\r'], " ") })
            .collect();
        if !formulas.is_empty() {
            choices.push(Choice::MoreFormulas(formulas));
        }
        if self.proposed {
            choices.push(Choice::AcceptProposal(true));
        }
        if self.keep_repeats {
            choices.push(Choice::KeepRepeats(true));
        }
        if let Some(list) = &self.capacities {
            choices.push(Choice::Capacities(items(list)));
        }
        if let Some(columns) = &self.long {
            choices.push(Choice::LongForm(long_form(columns)?));
        }
        if let Some(name) = &self.several {
            choices.push(Choice::Several(one_of(&Pick::ALL, "--several", name)?));
        }
        if !self.capacity.is_empty() {
            choices.push(Choice::LeaveOthersOut(true));
        }
        for column in &self.ignore {
            choices.push(Choice::Role(column.clone(), Role::Ignored));
        }
        for column in &self.non_congesting {
            choices.push(Choice::Role(column.clone(), Role::NonCongesting));
        }
        if let Some(name) = &self.pairs {
            choices.push(Choice::Pairs(one_of(&PAIRS, "--pairs", name)?));
        }
        for value in &self.capacity {
            let (column, capacity) = halves("--capacity", value)?;
            choices.push(Choice::Capacity(column, capacity));
        }
        for value in &self.unit {
            let (column, unit) = halves("--unit", value)?;
            choices.push(Choice::Unit(column, unit));
        }
        for value in &self.row {
            let (row, role) = halves("--row", value)?;
            choices.push(Choice::Row(row, one_of(&ROWS, "--row", &role)?));
        }
        for value in &self.role {
            choices.push(role("--role", value)?);
        }
        Ok(choices)
    }
}

/// The page passes over a choice that an edit has made pointless, but a flag like that is a slip.
pub(super) fn require_known(chosen: &[Choice], check: &Check) -> Result<(), String> {
    let mut columns: Vec<&ColumnCheck> = check.columns.iter().collect();
    columns.sort_by_key(|column| column.likelihood);
    let defined = defined_names(&check.formulas);
    // A formula that has lost its name says so itself.
    if check.formulas.iter().any(|formula| name_of(formula).is_none()) {
        return Ok(());
    }
    // A long table that could not be spread out has said why.
    if check.long_form.is_some() && columns.is_empty() {
        return Ok(());
    }
    let own_columns = check.long_form.iter().flat_map(|long| &long.keys);
    let columns: Vec<&String> =
        defined.iter().chain(columns.iter().map(|column| &column.name)).collect();
    let is_known =
        |name: &String| columns.contains(&name) || own_columns.clone().any(|key| key == name);
    for choice in chosen {
        let message = match choice {
            Choice::Table(index) if *index != check.table => {
                let tables = count_of(check.tables.len(), "table");
                format!("There is no table {}; the text has {tables}.", index + 1)
            }
            Choice::Header(line) if *line != check.header => {
                format!("No row of the table is on line {line}.")
            }
            Choice::Role(name, _) | Choice::Unit(name, _) | Choice::Capacity(name, _)
                if !is_known(name) =>
            {
                match format!("{name}.length") {
                    length if is_known(&length) => {
                        format!("{} is a list. Its length is the column {}.", quoted(name), quoted(&length))
                    }
                    _ => format!("No column is called {}; there are {}.", quoted(name), some_of(&columns)),
                }
            }
            Choice::Row(name, _) if check.unknown_rows.contains(name) => {
                format!("No row is called {}.", quoted(name))
            }
            Choice::AcceptProposal(_) if check.columns.iter().all(|column| column.proposal.is_none()) => {
                "gasdim has no capacities to propose for this input. Give each with --capacity COLUMN=N.".into()
            }
            _ => continue,
        };
        return Err(message);
    }
    Ok(())
}
