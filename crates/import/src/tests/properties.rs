//! What must hold for any table, checked on seeded random ones.

use super::*;
use fastrand::Rng;
use gasdim_model::{Amount, Block, GasColumn, Matrix, Mix, NonCongesting, Num, ShareRange};

/// Pieces that mean something to some form.
const PIECES: [&str; 64] = [
    "enforced",
    "current fee",
    "type",
    "block",
    ",",
    ",",
    ";",
    "\t",
    "|",
    " ",
    "  ",
    "\n",
    "\n",
    "\r",
    "\"",
    "'",
    "#",
    "# ",
    "[",
    "]",
    "[[",
    "(",
    ")",
    "{",
    "}",
    "&",
    "\\\\",
    "\\",
    "\\frac",
    "\\begin{tabular}",
    "\\multicolumn{9}",
    "%",
    "$",
    "*",
    "`",
    "=",
    "-",
    "+",
    "@",
    ":",
    ".",
    "/",
    "e",
    "0",
    "1",
    "12",
    "000",
    "é",
    "日",
    "\u{a0}",
    "x",
    "op",
    "name",
    "total",
    "limit",
    "off: ",
    "id",
    "capacity",
    "operation",
    "frequency",
    "current gas",
    "min frequency",
    "unlimited",
    "sep=",
];

fn jumble(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

fn random_table(rng: &mut Rng) -> Table {
    let height = rng.usize(1..6);
    let width = rng.usize(1..4);
    let mut taken = std::collections::HashSet::new();
    let mut name = |rng: &mut Rng| loop {
        let name = jumble(rng, 3).replace('\r', "").trim().to_owned();
        if !name.is_empty() && taken.insert(name.clone()) {
            return name;
        }
    };
    let number = |rng: &mut Rng| {
        Num::from(rng.u64(1..5000)) / Num::from([1u64, 1, 3, 8, 1000, 1 << 40][rng.usize(..6)])
    };
    let column = |rng: &mut Rng, length: usize| -> Vec<Amount> {
        (0..length).map(|_| number(rng).into()).collect()
    };
    let mix = |rng: &mut Rng| Block::new((0..height).map(|i| (i, number(rng))).collect());
    Table {
        proposals: Vec::new(),
        formulas: Default::default(),
        title: String::new(),
        notes: String::new(),
        operations: (0..height).map(|_| name(rng)).collect(),
        resources: (0..width).map(|_| name(rng)).collect(),
        capacity: (0..width).map(|_| number(rng)).collect(),
        usage: Matrix::new(width, column(rng, height * width)),
        non_congesting: (0..rng.usize(..2))
            .map(|_| NonCongesting { name: name(rng), usage: column(rng, height) })
            .collect(),
        mixes: (0..rng.usize(..3))
            .map(|_| Mix { name: name(rng), counts: mix(rng), unmatched: Num::ZERO })
            .collect(),
        range: rng
            .bool()
            .then(|| ShareRange::around(&mix(rng), height, &(Num::ONE / Num::from(4u8)))),
        enforced: rng.bool().then(|| (0..width).filter(|_| rng.bool()).collect()),
        current_fee: rng.bool().then(|| column(rng, height)),
        log: None,
        current_gas: (0..rng.usize(..3))
            .map(|_| GasColumn {
                name: name(rng),
                prices: column(rng, height),
                limit: Some(number(rng)),
                opened: None,
            })
            .collect(),
    }
}

#[test]
fn writing_then_reading_is_the_identity() {
    for seed in 0..3000 {
        let table = random_table(&mut Rng::with_seed(seed));
        let text = clean(&table);
        for text in [text.clone(), Grid::of(&text).unwrap_or_else(|| panic!("{text}")).write()] {
            let reading = reading(&text);
            let back = reading
                .table
                .as_ref()
                .unwrap_or_else(|| panic!("{text}\n{:?}", problems(&reading)));
            assert_eq!(
                (&back.operations, &back.resources),
                (&table.operations, &table.resources),
                "{text}"
            );
            assert_eq!((&back.capacity, &back.mixes), (&table.capacity, &table.mixes), "{text}");
            assert_eq!(table_rows(back), table_rows(&table), "{text}");
        }
    }
}

#[test]
fn any_text_gives_a_table_or_an_error() {
    let mut tables = 0;
    for seed in 0..20_000 {
        let mut rng = Rng::with_seed(seed);
        let mut chars: Vec<char> =
            if seed % 2 == 0 { jumble(&mut rng, 40) } else { clean(&random_table(&mut rng)) }
                .chars()
                .collect();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..=chars.len());
            chars.splice(at..chars.len().min(at + rng.usize(..4)), jumble(&mut rng, 2).chars());
        }
        let text: String = chars.into_iter().collect();
        let reading = read(&with_traffic(&text, if seed % 8 == 1 { &text } else { "" }));
        assert_eq!(reading.table.is_none(), reading.problems.has_errors(), "{text}");
        tables += usize::from(reading.table.is_some());
        if let Some(mut grid) = Grid::of(&text) {
            let at = rng.usize(..4);
            let paste = Edit::Paste(Line::Header, at, pasted_cells(&text).unwrap_or_default());
            [Edit::AddRow(at), Edit::AddColumn(at, Role::Frequency), Edit::RemoveColumn(at), paste]
                .into_iter()
                .for_each(|edit| grid.apply(edit));
            assert_eq!(Roles::of(&grid).columns.len(), grid.width());
        }
    }
    assert!(tables > 2000, "only {tables} of the texts were tables");
}

/// Names that an import has some opinion about.
const TELLING_NAMES: [&str; 40] = [
    "Total",
    "total gas",
    "sum",
    "Average",
    "mean",
    "max",
    "limit",
    "Block limit",
    "tx limit",
    "id",
    "index",
    "rank",
    "block",
    "height",
    "slot",
    "gas",
    "gas used",
    "count",
    "calls",
    "fee",
    "price",
    "name",
    "operation",
    "notes",
    "description",
    "unit",
    "ms",
    "bytes",
    "time (ms)",
    "2024",
    "1",
    "...",
    "-",
    "n/a",
    "unlimited",
    "hash",
    "type",
    "share",
    "cpu",
    "#",
];

#[test]
fn whatever_the_grid_writes_is_imported_as_the_same_table() {
    let mut tables = 0;
    let mut faults = Vec::new();
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let mut grid = Grid::of("operation,a,b\nx,2,1\ny,6,2\nz,9,1\ncapacity,15,3\n").unwrap();
        for _ in 0..rng.usize(1..6) {
            grid.apply(random_edit(&mut rng, &grid));
        }
        let text = grid.write();
        let Some(table) = Reading::of_text(&text).table else { continue };
        tables += 1;
        let reading = reading(&text);
        if reading.table.as_ref().map(clean) != Some(clean(&table)) {
            faults.push(format!("{text}{:?}", problems(&reading)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(tables > 4000, "only {tables} of the grids were tables");
}

fn random_edit(rng: &mut Rng, grid: &Grid) -> Edit {
    let row = rng.usize(..grid.height().max(1));
    let column = rng.usize(1..grid.width());
    let name = match rng.usize(..4) {
        0 => jumble(rng, 2),
        _ => TELLING_NAMES[rng.usize(..TELLING_NAMES.len())].into(),
    };
    match rng.usize(..12) {
        0..3 => Edit::Set(Line::Operation(row), 0, name),
        3..6 => Edit::Set(Line::Header, column, name),
        6 => Edit::Set(
            Line::Operation(row),
            column,
            ["", "0", "1.5", "1/3", "2e3", "7"][rng.usize(..6)].into(),
        ),
        7 => Edit::SwitchRow(row, rng.bool()),
        8 => Edit::SetRole(column, Role::ALL[rng.usize(..Role::ALL.len())].0),
        9 => Edit::AddRow(row),
        10 => Edit::AddColumn(
            column,
            [Role::Frequency, Role::CurrentGas, Role::CurrentFee][rng.usize(..3)],
        ),
        _ => Edit::Title(name),
    }
}
