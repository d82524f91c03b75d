//! What the tests share: known answers, and seeded tables.

use crate::model::{Num, Scenario, View};
use crate::solver::Solver;
use crate::study::{Part, Reach, Study};
use fastrand::Rng;
use serde_json::Value;

pub const TABLE_1: &str = "operation,r1,r2\nOp1,2,1\nOp2,6,2\nOp3,9,1\nOp4,10,1\ncapacity,15,3\n";

pub fn num(text: &str) -> Num {
    text.parse().unwrap()
}

pub fn study_of(scenario: &Scenario) -> Study {
    let (_, study) = Study::new(scenario, Solver::GUESSING);
    study.unwrap_or_else(|error| panic!("{error:?} in\n{}", scenario.table))
}

pub fn searched(mut study: Study, reach: Reach) -> Study {
    study.best_by_k = Some(study.search(reach, 1, &mut |_, _| {}).unwrap());
    study
}

pub fn document(study: &Study, view: View) -> crate::report::Document {
    crate::report::view(&study.findings(&Part::of(&[view])).unwrap(), view)
}

/// A view as a terminal shows it, with one space between words.
pub fn text(study: &Study, view: View) -> String {
    let text =
        crate::report::plain_text(&study.findings(&Part::with_answer(&[view])).unwrap(), &[view]);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn gas_table_csv(study: &Study) -> String {
    crate::report::Adoptable::of_one_gas(&study.complete(&[Part::GasTable]).unwrap()).unwrap().csv()
}

/// Each operation fills one resource of its own.
pub fn identity(size: usize) -> String {
    let row = |i: usize| (0..size).map(|j| Num::from(u8::from(i == j || i == size))).collect();
    Cells((0..=size).map(row).collect()).csv()
}

pub fn study(table: &str) -> Study {
    study_of(&Scenario::of(table))
}

/// A table in tests/data/cases or in examples.
pub fn table(name: &str) -> String {
    let read =
        |folder| std::fs::read_to_string(format!("{}/{folder}/{name}", env!("CARGO_MANIFEST_DIR")));
    read("tests/data/cases").or_else(|_| read("examples")).unwrap()
}

pub fn example(file: &str) -> String {
    std::fs::read_to_string(format!("{}/examples/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn example_files() -> Vec<String> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let mut names: Vec<_> =
        folder.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The others ship only for the links that build on them.
pub fn is_on_opening_page(file: &str) -> bool {
    include_str!("../site/chains.json").contains(&format!("\"{}\"", file.trim_end_matches(".csv")))
}

/// With its provenance, and the search that its answer needs.
pub fn concluded(scenario: &Scenario) -> Study {
    let mut study = study_of(scenario);
    study.provenance = crate::study::provenance(scenario, &crate::examples::Shelf::full());
    study.conclude(&mut |_, _| {}).unwrap();
    study
}

pub fn first_screen(study: &Study) -> crate::report::FirstScreen {
    crate::report::FirstScreen::new(&study.findings(&Part::ANSWER).unwrap())
}

/// Each table's name and text, with the answers of an independent exact solver.
pub fn known_answers() -> Vec<(String, String, Value)> {
    let files = [
        include_str!("../tests/data/cases/expected.json"),
        include_str!("../tests/data/chains/expected.json"),
    ];
    let entries = files
        .into_iter()
        .flat_map(|json| serde_json::from_str::<serde_json::Map<_, _>>(json).unwrap());
    // The known answers have Polkadot's fee as its gas, and no limits beside it.
    let text = |name: &str| match name {
        "polkadot-asset-hub.csv" => {
            table(name).replace("current fee", "current gas").replace("enforced,yes,yes,\n", "")
        }
        _ => table(name),
    };
    let all: Vec<_> = entries.map(|(name, answers)| (name.clone(), text(&name), answers)).collect();
    assert_eq!(all.len(), 30);
    all
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Correlated,
    Dense,
    Ties,
    Wide,
    NearTies,
}

pub const FAMILIES: [Family; 5] =
    [Family::Correlated, Family::Dense, Family::Ties, Family::Wide, Family::NearTies];

/// A table as numbers; its last row holds the capacities.
#[derive(Clone)]
pub struct Cells(pub Vec<Vec<Num>>);

impl Cells {
    pub fn random(family: Family, operations: usize, resources: usize, rng: &mut Rng) -> Self {
        let mut weights = |count: usize| -> Vec<[f64; 4]> {
            (0..count).map(|_| [(); 4].map(|()| gamma(rng))).collect()
        };
        let (by_row, by_column) = (weights(operations), weights(resources));
        let mut cell = |i: usize, j: usize| match family {
            Family::Correlated => {
                let driven: f64 = (0..4).map(|d| by_row[i][d] * by_column[j][d]).sum();
                let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt()
                    * (std::f64::consts::TAU * rng.f64()).cos();
                (100.0 * driven * (0.5 * normal).exp()).ceil() as u64
            }
            Family::Dense => rng.u64(1..1000),
            Family::Ties => rng.u64(0..3),
            Family::Wide => 10f64.powf(12.0 * rng.f64()) as u64 * u64::from(rng.f64() < 0.6),
            Family::NearTies => {
                1_000_000_000 + rng.u64(0..50) - 500_000_000 * u64::from(rng.f64() < 0.3)
            }
        };
        let mut rows: Vec<Vec<u64>> =
            (0..operations).map(|i| (0..resources).map(|j| cell(i, j)).collect()).collect();
        rows[0][0] = rows[0][0].max(1);
        let capacity = |j: usize| match family {
            Family::Ties | Family::NearTies => 10 * rows.iter().flatten().max().unwrap(),
            _ => rows.iter().map(|row| row[j]).sum::<u64>().max(1),
        };
        rows.push((0..resources).map(capacity).collect());
        Self(rows.into_iter().map(|row| row.into_iter().map(Num::from).collect()).collect())
    }

    /// CSV, with further columns given as a header and a cell for each operation.
    pub fn with(&self, extra: &[(&str, Vec<String>)]) -> String {
        let header = (1..=self.0[0].len())
            .map(|j| format!("r{j}"))
            .chain(extra.iter().map(|(name, _)| name.to_string()));
        let mut text = format!("operation,{}\n", header.collect::<Vec<_>>().join(","));
        for (i, row) in self.0.iter().enumerate() {
            let name =
                if i + 1 == self.0.len() { "capacity".into() } else { format!("op{}", i + 1) };
            let cells = row
                .iter()
                .map(Num::to_string)
                .chain(extra.iter().filter_map(|(_, cells)| cells.get(i).cloned()));
            text += &format!("{name},{}\n", cells.collect::<Vec<_>>().join(","));
        }
        text
    }

    pub fn csv(&self) -> String {
        self.with(&[])
    }
}

/// A gamma variate of shape 0.7, by Jöhnk's method.
fn gamma(rng: &mut Rng) -> f64 {
    loop {
        let (a, b) = (rng.f64().powf(1.0 / 0.7), rng.f64().powf(1.0 / 0.3));
        if a + b <= 1.0 && a > 0.0 {
            return -(1.0 - rng.f64()).ln() * a / (a + b);
        }
    }
}

/// Runs `check` on `count` seeded tables of each family, of up to this size.
pub fn for_random_tables(
    count: u64,
    (operations, resources): (usize, usize),
    check: impl Fn(Cells, &mut Rng),
) {
    for (family, seed) in
        FAMILIES.into_iter().flat_map(|family| (0..count).map(move |seed| (family, seed)))
    {
        // Shown only if the test fails.
        println!("{family:?}, seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let size = (rng.usize(1..=operations), rng.usize(1..=resources));
        check(Cells::random(family, size.0, size.1, &mut rng), &mut rng);
    }
}

/// Today's rules as columns of prices with their limits, and an `enforced` row: any of these, or none.
fn random_rules(usage: &[Vec<u32>], rng: &mut Rng) -> (Vec<(Vec<u32>, String)>, String) {
    let resources = usage[0].len();
    let columns = rng.usize(..3);
    let mut gas = Vec::new();
    for _ in 0..columns {
        let weights: Vec<u32> = (0..resources).map(|_| rng.u32(..4)).collect();
        let base = rng.u32(..3);
        let price =
            |row: &Vec<u32>| base + row.iter().zip(&weights).map(|(a, b)| a * b).sum::<u32>();
        let has_limit = columns > 1 || rng.u8(..4) > 0;
        let limit = if has_limit { rng.u32(20..200).to_string() } else { String::new() };
        gas.push((usage.iter().map(price).collect(), limit));
    }
    let has_enforced_row = rng.u8(..3) == 0;
    let cells: String = (0..resources).map(|_| if rng.bool() { ",yes" } else { ",no" }).collect();
    let row = format!("enforced{cells}{}\n", ",".repeat(columns));
    (gas, if has_enforced_row { row } else { String::new() })
}

/// What the rows of a random input are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rows {
    Transactions,
    WholeBlocks,
    /// With this many mixes.
    Operations(usize),
}

/// A strict table or log of up to five resources, perhaps with today's rules. Its small numbers
/// give ties, and rows that use nothing.
pub fn random_input(kind: Rows, rows: usize, rng: &mut Rng) -> String {
    let resources = rng.usize(2..6);
    let density = rng.f64();
    // One resource often outweighs the rest, so that every verdict comes up.
    let first_scale = [1, 1, 6][rng.usize(..3)];
    let mut cell = |j: usize| {
        let amount = if rng.f64() < density.max(0.3) { rng.u32(1..12) } else { 0 };
        if j == 0 { amount * first_scale } else { amount }
    };
    let mut usage: Vec<Vec<u32>> =
        (0..rows).map(|_| (0..resources).map(&mut cell).collect()).collect();
    usage[0][0] += 1;
    let (gas, enforced) = random_rules(&usage, rng);
    let mixes = if let Rows::Operations(mixes) = kind { mixes } else { 0 };

    let mut text = String::from(if let Rows::Operations(_) = kind { "operation" } else { "block" });
    text.extend((0..resources).map(|j| format!(",r{j}")));
    text.extend((0..gas.len()).map(|column| format!(",current gas: g{column}")));
    text.extend((0..mixes).map(|mix| format!(",frequency: m{mix}")));
    let mut block = 0;
    for (i, row) in usage.iter().enumerate() {
        block += usize::from(kind != Rows::Transactions || (i > 1 && rng.u8(..4) == 0));
        text += &format!("\n{block}");
        text.extend(
            row.iter().chain(gas.iter().map(|(prices, _)| &prices[i])).map(|n| format!(",{n}")),
        );
        text.extend((0..mixes).map(|_| format!(",{}", rng.u32(1..30))));
    }
    text += &format!("\n{enforced}capacity");
    text.extend((0..resources).map(|_| format!(",{}", 10 * rng.u32(3..7))));
    text.extend(gas.iter().map(|(_, limit)| format!(",{limit}")));
    text + "\n"
}

/// Runs `check` on `count` seeded inputs of every kind.
pub fn for_random_inputs(count: u64, mut check: impl FnMut(&str, Rows)) {
    let kinds = [
        Rows::Transactions,
        Rows::WholeBlocks,
        Rows::Operations(0),
        Rows::Operations(1),
        Rows::Operations(3),
    ];
    for (seed, kind) in (0..count).zip(kinds.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let is_long = kind == Rows::Transactions && seed % 3 == 0;
        let rows = if is_long { rng.usize(400..700) } else { rng.usize(2..45) };
        let text = random_input(kind, rows, &mut rng);
        // Shown only if the test fails.
        println!("{kind:?}, seed {seed}");
        check(&text, kind);
    }
}

pub fn answer(study: &Study) -> std::sync::Arc<crate::results::Answer> {
    study.findings(&[Part::Answer]).unwrap().parts.answer.clone().unwrap()
}
