//! The rules that hold for every format, on seeded tables that are written in each.

use super::*;
use fastrand::Rng;
use gasdim_model::{Match, Num, RowRole};

type RuleRows = Vec<Vec<String>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum TextFormat {
    Csv,
    Tabs,
    Markdown,
    Html,
    Latex,
    Box,
    Printed,
    Lists,
    Records,
}
use TextFormat::*;
const FORMATS: [TextFormat; 9] = [Csv, Tabs, Markdown, Html, Latex, Box, Printed, Lists, Records];

/// Each row on a line of its own.
fn written(rows: &RuleRows, format: TextFormat) -> String {
    let each = |rows: &[Vec<String>], [start, gap, end]: [&str; 3]| -> String {
        rows.iter().map(|row| format!("{start}{}{end}\n", row.join(gap))).collect()
    };
    let map = |cell: &dyn Fn(usize, &String) -> String| -> RuleRows {
        let row =
            |row: &Vec<String>| row.iter().enumerate().map(|(j, text)| cell(j, text)).collect();
        rows.iter().map(row).collect()
    };
    let head = &rows[..1];
    let body = &rows[1..];
    let pipes = ["| ", " | ", " |"];
    let padded = map(&|_, cell| format!("{cell:>24}"));
    match format {
        Csv => each(rows, ["", ",", ""]),
        Tabs => each(rows, ["", "\t", ""]),
        Markdown => {
            let rule = "|---".repeat(rows[0].len());
            format!("# Costs\n\nSee below.\n\n{}{rule}|\n{}", each(head, pipes), each(body, pipes))
        }
        Html => format!("<table>\n{}</table>\n", each(rows, ["<tr><td>", "<td>", "</tr>"])),
        Latex => {
            let body = each(rows, ["", " & ", " \\\\"]);
            format!("\\begin{{tabular}}{{lrr}}\n{body}\\end{{tabular}}\n")
        }
        Box => format!("┌──┬──┐\n{}└──┴──┘\n", each(&padded, ["│ ", " │ ", " │"])),
        Printed => each(&padded, ["", "  ", ""]),
        Lists => format!("[\n{}]", each(&map(&|_, cell| format!("{cell:?}")), ["[", ", ", "],"])),
        Records => {
            let fields = map(&|j, cell| format!("{:?}: {cell:?}", rows[0][j]));
            each(&fields[1..], ["{", ", ", "}"])
        }
    }
}

/// A header, operations and a capacity row. No cell is part of another.
fn random_rows(rng: &mut Rng) -> RuleRows {
    let height = rng.usize(3..7);
    let width = rng.usize(2..5);
    let corner = ["name", "Operation", "kind"][rng.usize(..3)];
    let mut rows: RuleRows = vec![vec![corner.to_owned()]];
    rows[0].extend(["cpu", "disk", "state", "memory"][..width].iter().map(|name| name.to_string()));
    let names = ["pay", "swap", "mint", "burn", "vote", "lend"];
    for (i, name) in names[..height].iter().chain(&["capacity"]).enumerate() {
        let number = |j: usize| (1000 * (i + 1) + 100 * j + rng.usize(..100)).to_string();
        rows.push([name.to_string()].into_iter().chain((0..width).map(number)).collect());
    }
    rows
}

fn add_column(rows: &mut RuleRows, at: usize, name: &str, mut cell: impl FnMut(usize) -> String) {
    for (i, row) in rows.iter_mut().enumerate() {
        row.insert(at, if i == 0 { name.into() } else { cell(i) });
    }
}

fn for_each_case(check: impl Fn(&mut Rng, RuleRows, TextFormat)) {
    for seed in 0..60 {
        for format in FORMATS {
            let mut rng = Rng::with_seed(seed);
            let rows = random_rows(&mut rng);
            check(&mut rng, rows, format);
        }
    }
}

fn line_of(text: &str, cell: &str) -> u32 {
    1 + text.lines().position(|line| line.contains(cell)).unwrap() as u32
}

fn naming(reading: &Reading, word: &str) -> Vec<Problem> {
    let all = reading.problems.clone().finish().into_iter();
    all.filter(|problem| problem.to_string().contains(word)).collect()
}

#[test]
fn every_format_gives_the_same_table() {
    for_each_case(|_, mut rows, format| {
        let text = written(&rows, format);
        rows[0][0] = "operation".into();
        same(&text, &written(&rows, Csv), &[]);
    });
}

#[test]
fn every_cell_is_in_the_table_or_listed_as_left_out() {
    for_each_case(|rng, mut rows, format| {
        let operations = rows.len() - 2;
        let width = rows[0].len();
        if rng.bool() {
            rows.pop();
        }
        if rng.bool() {
            let total = |j: usize| if j == 0 { "Total".into() } else { (9900 + j).to_string() };
            rows.insert(operations + 1, (0..width).map(total).collect());
        }
        if rng.bool() {
            let remark = |i| format!("remark{}", (b'a' + i as u8) as char);
            add_column(&mut rows, rng.usize(1..=width), "notes", remark);
        }
        let mut text = written(&rows, format);
        let other: RuleRows = [["name", "height"], ["fork", "88001"], ["merge", "88002"]]
            .map(|row| row.map(String::from).into())
            .into();
        let has_other = rng.bool() && ![Lists, Records].contains(&format);
        if has_other {
            text += &format!("\n{}", written(&other, format));
        }
        let imported = import_drafts(&Scenario::typed(&text));
        let all = imported.reading.problems.clone().finish();
        let grid = Grid::of(&imported.scenario.table).unwrap_or_else(|| panic!("{text}\n{all:?}"));
        let roles = Roles::of(&grid);
        for (i, row) in rows[1..=operations].iter().enumerate() {
            assert_eq!(
                (grid.cell(Line::Operation(i), 0), roles.rows[i]),
                (&*row[0], true),
                "{text}"
            );
        }
        let is_told = |name: &str| !naming(&imported.reading, &format!("\"{name}\"")).is_empty();
        let strict: Vec<Vec<&str>> = (0..grid.height())
            .map(Line::Operation)
            .chain([Line::Capacity])
            .map(|line| (0..grid.width()).map(|j| grid.cell(line, j)).collect())
            .collect();
        for (i, row) in rows[1..].iter().enumerate() {
            for (j, cell) in row.iter().enumerate().skip(1) {
                assert!(strict.iter().any(|row| row[j] == cell), "{cell} of\n{text}");
                assert!(roles.columns[j] == Role::Resource || is_told(&rows[0][j]), "{text}");
                assert!(roles.rows.get(i) != Some(&false) || is_told(&row[0]), "{text}");
            }
        }
        for cell in other[1..].iter().map(|row| &row[1]).filter(|_| has_other) {
            let line = line_of(&text, cell);
            let mut spans = all.iter().filter_map(|problem| problem.left_out);
            assert!(spans.any(|(first, last)| (first..=last).contains(&line)), "{text}\n{all:?}");
        }
    });
}

#[test]
fn text_in_a_column_with_a_capacity_is_an_error() {
    for_each_case(|rng, mut rows, format| {
        let j = rng.usize(1..rows[0].len());
        let last = rows.len() - 1;
        let bad = rng.usize(1..last)..last;
        let word = ["varies", "TBD", "dynamic", "3 + 2n"][rng.usize(..4)];
        for row in &mut rows[bad.clone()] {
            row[j] = word.into();
        }
        let text = written(&rows, format);
        let reading = reading(&text);
        let errors = naming(&reading, &format!("column \"{}\": \"{word}\"", rows[0][j]));
        assert_eq!(errors.len(), bad.len(), "{text}\n{:?}", problems(&reading));
        assert!(reading.table.is_none());
    });
}

#[test]
fn a_merged_number_is_unknown_and_not_zero() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut rows = random_rows(&mut rng);
        let i = rng.usize(1..rows.len() - 2);
        let j = rng.usize(1..rows[0].len() - 1);
        let is_down = rng.bool();
        let number = rows[i][j].clone();
        let mut latex = rows.clone();
        rows[i + usize::from(is_down)].remove(j + usize::from(!is_down));
        let span = if is_down { "rowspan" } else { "colspan" };
        let html =
            written(&rows, Html).replace(&format!(">{number}"), &format!(" {span}=2>{number}"));
        if is_down {
            (latex[i][j], latex[i + 1][j]) =
                (format!("\\multirow{{2}}{{*}}{{{number}}}"), "".into());
        } else {
            latex[i].splice(j..=j + 1, [format!("\\multicolumn{{2}}{{c}}{{{number}}}")]);
        }
        for text in [html, written(&latex, Latex)] {
            let reading = reading(&text);
            assert!(reading.table.is_none() && !naming(&reading, "merged").is_empty(), "{text}");
        }
    }
}

#[test]
fn a_choice_hides_no_problem_and_moves_no_line() {
    for_each_case(|rng, mut rows, format| {
        let i = rng.usize(1..rows.len() - 1);
        let other = rows[0][2].clone();
        rows[i][1] = "-5".into();
        if rng.bool() {
            rows.pop();
        }
        let text = written(&rows, format);
        let choices = [
            Choice::Role(other.clone(), Role::NonCongesting),
            Choice::Role(other.clone(), Role::Ignored),
            Choice::Role(rows[0][1].clone(), Role::Frequency),
            Choice::Capacity(other.clone(), "70000".into()),
            Choice::Capacities(vec!["70000".into(); rows[0].len() - 1]),
            Choice::Unit(other, "ms".into()),
            Choice::Row(rows[if i == 1 { 2 } else { 1 }][0].clone(), RowRole::Off),
            Choice::Decimal(DecimalMark::Comma),
        ];
        let height = |choices: &[Choice]| {
            let draft = Some(RawTable { choices: choices.into(), ..RawTable::of(&*text) });
            let imported = import_drafts(&Scenario { draft, ..Scenario::default() });
            let lines =
                naming(&imported.reading, "is negative").into_iter().map(|problem| problem.line);
            assert_eq!(Vec::from_iter(lines), [Some(line_of(&text, "-5"))], "{text}\n{choices:?}");
            Grid::of(&imported.scenario.table).unwrap().height()
        };
        let some: Vec<Choice> = choices.into_iter().filter(|_| rng.bool()).collect();
        assert_eq!(height(&some), height(&[]), "{text}\n{some:?}");
    });
}

#[test]
fn each_doubt_is_told_and_one_step_ends_it() {
    const DOUBTS: [&str; 11] = [
        "gas",
        "Gas today",
        "count",
        "calls",
        "Share of txs",
        "Tx / day",
        "Rank",
        "Average",
        "per-transaction limit",
        "Budget per block",
        "100 / 10",
    ];
    for_each_case(|rng, mut rows, format| {
        let kind = rng.usize(..DOUBTS.len());
        let last = rows.len() - 1;
        let width = rows[0].len();
        let doubt = DOUBTS[kind];
        match kind {
            0..7 => add_column(&mut rows, rng.usize(1..=width), doubt, |i| (i * 7).to_string()),
            7..10 => rows.insert(last, [vec![doubt.into()], vec!["50".into(); width - 1]].concat()),
            _ => rows[rng.usize(1..last)][1] = doubt.into(),
        }
        if rng.bool() {
            rows.pop();
        }
        let text = written(&rows, format);
        let word = format!("\"{doubt}\"");
        let told = naming(&reading(&text), &word);
        let question = told
            .iter()
            .find(|problem| !problem.remedies.is_empty())
            .unwrap_or_else(|| panic!("{text}"));
        for remedy in &question.remedies {
            let after = chosen(&text, std::slice::from_ref(&remedy.choice));
            assert!(
                naming(&after, &word).iter().all(|problem| problem.message != question.message),
                "{text}"
            );
        }
    });
}

#[test]
fn traffic_tells_the_share_that_found_no_operation() {
    for_each_case(|rng, rows, format| {
        let counts = [(); 3].map(|()| rng.u64(1..1000));
        let names = ["name", "pay", "SWAP", "sload"];
        let cells = ["count".to_owned()].into_iter().chain(counts.map(|count| count.to_string()));
        let traffic = names.iter().zip(cells).map(|(name, count)| vec![name.to_string(), count]);
        let mut scenario = with_traffic(&written(&rows, Csv), &written(&traffic.collect(), format));
        let mix = |scenario: &Scenario| {
            let reading = read(scenario);
            let all = problems(&reading);
            reading.table.unwrap_or_else(|| panic!("{format:?} {all:?}")).mixes.remove(0)
        };
        let lost = Num::from(counts[2]);
        let all = Num::from(counts.iter().sum::<u64>());
        assert_eq!(mix(&scenario).unmatched, &lost / all, "{format:?}");

        let operations = vec!["pay".into(), "mint".into()];
        scenario.matches.push(Match { name: "sload".into(), operations });
        let half = lost / Num::from(2u8);
        let spread = [(0, Num::from(counts[0]) + &half), (1, Num::from(counts[1])), (2, half)];
        assert_eq!(mix(&scenario).counts, gasdim_model::Block::new(spread.into()));
        assert_eq!(mix(&scenario).unmatched, Num::ZERO);
    });
}
