//! Each choice of how to read a table as a flag, and back again for a message.

use clap::{Args, value_parser};
use gasdim_import::Check;
use gasdim_model::words::{count_of, quoted, some_of};
use gasdim_model::{Choice, DecimalMark, PairReading, Role, RowRole};
use gasdim_table::{InputTable, Problem, Remedy, Unmatched};

const PAIRS: [(PairReading, &str); 3] = [
    (PairReading::First, "first"),
    (PairReading::Second, "second"),
    (PairReading::Fraction, "fraction"),
];
const ROWS: [(RowRole, &str); 3] =
    [(RowRole::Operation, "operation"), (RowRole::Capacity, "capacity"), (RowRole::Off, "off")];

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub struct Flags {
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
}

fn halves(flag: &str, value: &str) -> Result<(String, String), String> {
    let halves =
        value.rsplit_once('=').map(|(name, value)| (name.trim().into(), value.trim().into()));
    halves.ok_or_else(|| {
        format!("{flag} takes a name, then = and a value, but was given {}.", quoted(value))
    })
}

fn one_of<T: Copy>(all: &[(T, &str)], flag: &str, name: &str) -> Result<T, String> {
    let unknown = || {
        format!(
            "{flag} knows {}, but not {}.",
            some_of(&all.iter().map(|own| own.1).collect::<Vec<_>>()),
            quoted(name)
        )
    };
    all.iter()
        .find(|(_, own)| own.replace('-', " ") == name.replace(['-', '_'], " "))
        .map(|own| own.0)
        .ok_or_else(unknown)
}

pub fn role(flag: &str, value: &str) -> Result<Choice, String> {
    let (column, role) = halves(flag, value)?;
    Ok(Choice::Role(column, one_of(&Role::ALL, flag, &role)?))
}

impl Flags {
    pub fn choices(&self) -> Result<Vec<Choice>, String> {
        let mut all =
            Vec::from_iter(self.table_number.map(|number| Choice::Table(number as usize - 1)));
        all.extend(self.header.map(Choice::Header));
        all.extend(self.resources_in.as_ref().map(|side| Choice::ResourcesAreRows(side == "rows")));
        all.extend(self.decimal.as_ref().map(|mark| {
            Choice::Decimal(if mark == "comma" { DecimalMark::Comma } else { DecimalMark::Point })
        }));
        all.extend(self.capacities.as_ref().map(|list| {
            Choice::Capacities(
                list.split(if list.contains(';') { ';' } else { ',' }).map(str::to_owned).collect(),
            )
        }));
        all.extend(self.ignore.iter().map(|name| Choice::Role(name.clone(), Role::Ignored)));
        all.extend(
            self.non_congesting.iter().map(|name| Choice::Role(name.clone(), Role::NonCongesting)),
        );
        let pairs =
            self.pairs.iter().map(|name| one_of(&PAIRS, "--pairs", name).map(Choice::Pairs));
        let capacities = self.capacity.iter().map(|own| {
            halves("--capacity", own).map(|(name, value)| Choice::Capacity(name, value))
        });
        let units = self
            .unit
            .iter()
            .map(|own| halves("--unit", own).map(|(name, unit)| Choice::Unit(name, unit)));
        let rows = self.row.iter().map(|own| {
            halves("--row", own)
                .and_then(|(name, role)| Ok(Choice::Row(name, one_of(&ROWS, "--row", &role)?)))
        });
        let roles = self.role.iter().map(|own| role("--role", own));
        all.into_iter()
            .map(Ok)
            .chain(pairs)
            .chain(capacities)
            .chain(units)
            .chain(rows)
            .chain(roles)
            .collect()
    }
}

/// The page passes over a choice that an edit has made pointless, but a flag like that is a slip.
pub fn require_known(chosen: &[Choice], check: &Check) -> Result<(), String> {
    let columns: Vec<&String> = check.columns.iter().map(|column| &column.name).collect();
    let unknown = |choice: &Choice| match choice {
        Choice::Table(at) if *at != check.table => Some(format!(
            "There is no table {}; the text has {}.",
            at + 1,
            count_of(check.tables.len(), "table")
        )),
        Choice::Header(line) if *line != check.header => {
            Some(format!("No row of the table is on line {line}."))
        }
        Choice::Role(name, _) | Choice::Unit(name, _) | Choice::Capacity(name, _)
            if !columns.contains(&name) =>
        {
            Some(format!("No column is called {}; there are {}.", quoted(name), some_of(&columns)))
        }
        Choice::Row(name, _) if check.unknown_rows.contains(name) => {
            Some(format!("No row is called {}.", quoted(name)))
        }
        _ => None,
    };
    chosen.iter().find_map(unknown).map_or(Ok(()), Err)
}

/// An argument as a shell takes it whole, whatever a stranger's table has put in it.
pub fn shell(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "=_.,".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

fn flag(choice: &Choice, source: InputTable) -> Option<String> {
    fn name<T: PartialEq>(all: &[(T, &'static str)], own: &T) -> &'static str {
        all.iter().find(|(other, _)| other == own).map_or("", |(_, name)| name)
    }
    let (flag, value) = match (choice, source) {
        (Choice::Decimal(mark), _) => {
            ("decimal", if *mark == DecimalMark::Comma { "comma" } else { "point" }.into())
        }
        (Choice::Role(column, role), InputTable::Traffic) => {
            ("traffic-role", format!("{column}={}", role.name()))
        }
        (_, InputTable::Traffic) => return None,
        (Choice::Table(at), _) => ("table", (at + 1).to_string()),
        (Choice::Header(line), _) => ("header", line.to_string()),
        (Choice::ResourcesAreRows(are_rows), _) => {
            ("resources-in", if *are_rows { "rows" } else { "columns" }.into())
        }
        (Choice::Pairs(pair), _) => ("pairs", name(&PAIRS, pair).into()),
        (Choice::Role(column, Role::Ignored), _) => ("ignore", column.clone()),
        (Choice::Role(column, role), _) => ("role", format!("{column}={}", role.name())),
        (Choice::Unit(column, unit), _) => ("unit", format!("{column}={unit}")),
        (Choice::Capacity(column, value), _) => ("capacity", format!("{column}={value}")),
        (Choice::Capacities(all), _) => ("capacities", all.join(";")),
        (Choice::Row(row, role), _) => ("row", format!("{row}={}", name(&ROWS, role))),
    };
    Some(format!("--{flag}{}{}", if value.starts_with('-') { "=" } else { " " }, shell(&value)))
}

/// Ends a problem's hint with the flags that take each of its remedies.
pub fn add_flags(problem: &mut Problem, check: Option<&Check>) {
    let columns = check.iter().flat_map(|check| &check.columns);
    let names: Vec<&String> =
        columns.filter(|own| own.lacks_capacity()).map(|own| &own.name).collect();
    let mut hint = problem.hint.to_string();
    let with_flag =
        |remedy: &Remedy| Some((remedy.label.clone(), flag(&remedy.choice, problem.source)?));
    let mut remedies = problem.remedies.iter().filter_map(with_flag).peekable();
    // A hint that tells how to rename something does what the first remedy does.
    if let Some((_, flag)) = remedies.next_if(|_| hint.contains("name it \"")) {
        hint = format!("{}, or pass {flag}.", hint.trim_end_matches('.'));
    }
    let mut sentences = Vec::from_iter(Some(hint).filter(|hint| !hint.is_empty()));
    let by_name = |name: &String| {
        flag(&Choice::Capacity(name.clone(), "N".into()), InputTable::Table).unwrap_or_default()
    };
    if problem.lacks_capacities && problem.place.is_empty() && !names.is_empty() {
        sentences.push(format!(
            "The resources are {}. Or pass their capacities in order, as in --capacities 15,3, or by name: {}. \
             Leave a column out with --ignore NAME.",
            some_of(&names),
            names.iter().take(20).map(|name| by_name(name)).collect::<Vec<_>>().join(" ")
        ));
    } else if let Some(Choice::Role(name, _)) =
        problem.remedies.first().map(|remedy| &remedy.choice).filter(|_| problem.lacks_capacities)
    {
        sentences.push(format!("To give it one: {}.", by_name(name)));
    }
    sentences.extend(remedies.map(|(label, flag)| format!("To {label}: {flag}.")));
    problem.hint = sentences.join(" ").into();
}

pub fn how_to_match(row: &Unmatched) -> String {
    let operations =
        if row.likely.is_empty() { "OPERATION;OPERATION".into() } else { row.likely.join(";") };
    let flag = shell(&format!("{}={operations}", row.name));
    format!(
        "To give the counts of {} to one operation, or spread them over several: --match {flag}.",
        quoted(&row.name)
    )
}
