//! Format 1 stored a table as it was typed. This is the reader that gave such text its meaning, kept
//! only to turn it into the strict table. It must never change; better guessing goes into `import`.

mod brackets;
mod decimal_mark;
mod header;
mod labels;
mod latex;
mod layout;
mod roles;
mod split;
mod words;

use gasdim_model::{Choice, DecimalMark, RawTable, Role, Scenario};
use gasdim_table::cells::{Row, column_of};
use gasdim_table::keywords::{declared, header_for, label_for, switched};
use gasdim_table::number::{is_nil, lex, with_point};
use gasdim_table::{Finder, Grid, Line, Problems, Reading, Roles, check_rows};

/// Text that format 1 refused had no meaning, and becomes a draft.
pub fn upgrade(old: &Scenario) -> Scenario {
    let (mut new, mark) =
        (Scenario { table_format: Scenario::TABLE_FORMAT, ..old.clone() }, old.settings.decimal);
    new.settings.decimal = None;
    let draft = |text| RawTable {
        choices: Vec::from_iter(mark.map(Choice::Decimal)),
        ..RawTable::of(text)
    };
    let strict =
        table(&old.table, mark).and_then(|text| Some((Reading::of_text(&text).table?, text)));
    new.table = strict.as_ref().map_or("", |(_, text)| text).into();
    new.draft = strict.is_none().then(|| draft(old.table.clone()));
    if !old.traffic.trim().is_empty() {
        let text = strict
            .and_then(|(table, _)| traffic(&old.traffic, &Finder::new(&table.operations), mark));
        new.traffic_draft = text.is_none().then(|| draft(old.traffic.clone()));
        new.traffic = text.unwrap_or_default().into();
    }
    new
}

fn grid(text: &str) -> Option<Grid> {
    layout::arrange(split::split(text).ok()?)
}

fn table(text: &str, chosen: Option<DecimalMark>) -> Option<String> {
    let grid = grid(text)?;
    let roles = roles::guess(&grid);
    let lines = [roles.lines(), vec![Line::Capacity]].concat();
    let mark = decimal_mark::guess(&grid, &lines, &roles.numeric(), chosen);
    let has_no_capacity = |role| {
        matches!(
            role,
            Role::NonCongesting | Role::Frequency | Role::MinFrequency | Role::MaxFrequency
        )
    };
    let reads = |line, column: usize| {
        (line == Line::Capacity && has_no_capacity(roles.columns[column]))
            || is_number(grid.cell(line, column), mark)
    };
    let is_sound =
        lines.iter().all(|&line| roles.numeric().into_iter().all(|column| reads(line, column)));
    let name = |column| grid.column_name(column);
    let names = (0..grid.width()).map(name).collect();
    is_sound.then(|| spelled_out(grid, &roles, names, mark))
}

fn traffic(text: &str, finder: &Finder, chosen: Option<DecimalMark>) -> Option<String> {
    let (mut grid, mut problems) = (grid(text)?, Problems::default());
    let down =
        (0..grid.height()).filter_map(|i| finder.find(grid.cell(Line::Operation(i), 0))).count();
    if (1..grid.width()).filter_map(|column| finder.find(grid.cell(Line::Header, column))).count()
        > down
    {
        check_rows(
            &grid,
            &Roles { rows: vec![true; grid.height()], ..roles::guess(&grid) },
            &mut problems,
        );
        let width = grid.width();
        let old: Vec<Row> = std::iter::once(grid.header).chain(grid.rows).collect();
        let (header, rows) =
            (column_of(&old, 0), (1..width).map(|at| column_of(&old, at)).collect());
        grid = Grid { header, rows, column_lines: Some(Vec::new()), capacity: None, ..grid };
    }
    let mut roles = roles::guess(&grid);
    check_rows(&grid, &roles, &mut problems);
    let (periods, mark) =
        (roles.numeric(), decimal_mark::guess(&grid, &roles.lines(), &roles.numeric(), chosen));
    for i in 0..grid.height() {
        let line = Line::Operation(i);
        // The counts of a row that matched nothing were never read.
        if roles.rows[i] && !periods.iter().all(|&column| is_number(grid.cell(line, column), mark))
        {
            finder.find(grid.cell(line, 0)).is_none().then_some(())?;
            roles.rows[i] = false;
        }
    }
    let name = |column| match declared(grid.cell(Line::Header, column)).1 {
        "" => format!("period {column}"),
        name => name.to_owned(),
    };
    let names = (0..grid.width()).map(name).collect();
    periods.into_iter().for_each(|column| roles.columns[column] = Role::Frequency);
    (!problems.has_errors()).then(|| spelled_out(grid, &roles, names, mark))
}

fn is_number(cell: &str, mark: DecimalMark) -> bool {
    is_nil(cell) || lex(cell, mark).is_ok()
}

/// The grid as strict text, with every guess written into its labels and numbers.
fn spelled_out(mut grid: Grid, roles: &Roles, names: Vec<String>, mark: DecimalMark) -> String {
    for (column, name) in names.iter().enumerate().skip(1) {
        grid.put(Line::Header, column, &header_for(roles.columns[column], name));
    }
    for (i, &is_on) in roles.rows.iter().enumerate() {
        let name = switched(grid.cell(Line::Operation(i), 0)).1;
        let label = if is_on { label_for(name) } else { format!("off: {name}") };
        grid.put(Line::Operation(i), 0, &label);
    }
    grid.put(Line::Capacity, 0, "capacity");
    for line in (0..grid.height()).map(Line::Operation).chain([Line::Capacity]) {
        for column in 1..grid.width() {
            let cell = grid.cell(line, column);
            if let Some(number) = with_point(cell, mark).filter(|number| number != cell) {
                grid.put(line, column, &number);
            }
        }
    }
    grid.write()
}

/// Each scenario stands beside the clean table that the first release read from it, misreadings too.
#[test]
fn what_format_1_stored_keeps_its_meaning() {
    let cases = include_str!("../../../../tests/data/format-1/tables.json");
    let cases: Vec<(Scenario, String)> = serde_json::from_str(cases).unwrap();
    assert!(cases.len() > 100);
    let rows = |reading: Reading| gasdim_table::table_rows(&reading.table.unwrap());
    for (old, meant) in cases {
        let now = gasdim_table::read(&upgrade(&old));
        assert_eq!(rows(now), rows(Reading::of_text(&meant)), "{old:?}");
    }
}
