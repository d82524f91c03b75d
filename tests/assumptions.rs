//! Assumptions, sweeps, and traffic that follows prices.
#![cfg(feature = "cli")]

mod common;

use common::{assert_near, json, run, text};
use fastrand::Rng;
use gasdim::Exact;
use gasdim_table::{Edit, Grid};
use serde_json::{Value, json};
use std::fs::read_to_string;

const TRAFFIC: &str = "examples/ethereum-glamsterdam.csv";
const GAS_LIMIT: &str = "examples/ethereum-gas-limit.csv";
const LOG: &str = "tests/data/rules/a-log.csv";

fn known(file: &str) -> Value {
    let all: Value =
        serde_json::from_str(&read_to_string("tests/data/rules/ethereum.json").unwrap()).unwrap();
    all[file].clone()
}

fn each(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

fn float(figure: &Value) -> f64 {
    figure.as_f64().unwrap_or_else(|| Exact::parse(figure.as_str().unwrap()).unwrap().to_f64())
}

#[test]
fn ethereums_traffic_gets_its_known_checks() {
    let answer = json(&["answer", TRAFFIC], "");
    let known = known("traffic.csv");
    for field in ["verdict", "k", "gain", "checks"] {
        assert_near(&known[field], &answer[field], field);
    }
    let said = text(&["answer", TRAFFIC], "").replace('\n', " ");
    for words in [
        "A separate limit for state would fit 28% more than the best single gas number, though some cases gain little.",
        "How sure is this? Other cases give 1% to 69% more. If traffic follows prices, this one gives about 50% to 76%.",
        "It rests on 23 blocks and assumed capacities. At 125 combinations of the three assumptions, a second fee dimension would add 1% to 69%.",
        "at most 5% only with deadline at 4 and state_a_year at 210 GiB or more.",
        "each limit had its own fee, a second fee dimension would add an estimated 50% to 76%.",
    ] {
        assert!(said.contains(words), "{said}");
    }
    let (code, checked, notices) = run(&["verify", "-"], &answer.to_string());
    assert!(
        code == 0
            && checked.contains("Not checked: checks.assumptions")
            && notices.contains("estimates")
    );

    let sweep = json(&["sweep", TRAFFIC, "--over", "elasticity=0..0.75", "--steps", "4"], "");
    for (meant, point) in
        known["by_elasticity"].as_array().unwrap().iter().zip(sweep["points"].as_array().unwrap())
    {
        assert_near(&meant["by_k"], &each(&point["by_k"], "loss"), "by_k");
    }
}

#[test]
fn the_sweep_over_the_deadline_is_the_published_one() {
    let sweep = json(&["sweep", GAS_LIMIT, "--over", "deadline", "--steps", "8"], "");
    let points = sweep["points"].as_array().unwrap().iter();
    let found = points.map(|point| json!({ "value": point["value"], "highest_limits": each(&point["rules"], "highest_limits") }));
    assert_near(&known("gas-limit.csv")["by_deadline"], &found.collect(), "by_deadline");

    let said = |format| text(&["sweep", GAS_LIMIT, "--over", "deadline", "--format", format], "");
    for format in ["text", "svg"] {
        assert!(
            said(format).replace('\n', " ").contains("peaks near 6.38, at 421.5M"),
            "{}",
            said(format)
        );
    }
    assert_eq!(said("csv").lines().count(), 22);
}

#[test]
fn each_point_is_the_answer_at_its_value() {
    let table = "#define: x = 2 from 1 to 9\n#rule: today: a + b <= 30; b <= 10\n#rule: R: max(a, x * b) <= 9\n\
        operation,a,b,c,frequency\np,1,0,0,5\nq,0,1,0,5\nr,0,1,1,5\ncapacity,10,10,x,\n";
    let log = read_to_string(LOG).unwrap();
    for (input, over, flag) in [
        (table, "x", "--define"),
        (table, "b", "--capacity"),
        (&log, "deadline", "--define"),
        (&log, "state", "--capacity"),
    ] {
        for point in json(&["sweep", "-", "--over", over, "--steps", "4"], input)["points"]
            .as_array()
            .unwrap()
        {
            let value = format!("{over}={}", point["value"].as_str().unwrap());
            let answer = json(&["answer", "-", flag, &value], input);
            for (list, field) in
                [("by_k", "loss"), ("rules", "highest_limits"), ("rules", "loss_at_highest_limits")]
            {
                assert_eq!(each(&point[list], field), each(&answer[list], field), "{value}");
            }
            for pointer in ["/verdict", "/gain", "/today/loss", "/today/highest_limits"] {
                assert_eq!(point.pointer(pointer), answer.pointer(pointer), "{value}{pointer}");
            }
        }
    }
}

#[test]
fn a_long_log_is_checked_on_all_its_rows_and_estimated_on_a_sample() {
    let short = read_to_string(LOG).unwrap();
    let (head, rows) = short.split_at(short.find("\n500,").unwrap() + 1);
    let copies = (1..=1000).flat_map(|copy| rows.lines().map(move |row| format!("{copy}{row}\n")));
    let long: String = [head.to_owned()].into_iter().chain(copies).collect();
    let [short, long] =
        [short, long].map(|log| json(&["answer", "-", "--keep-repeats"], &log)["checks"].clone());
    assert_eq!(long["assumptions"], short["assumptions"]);
    assert_eq!(long["assumptions"]["combinations"], 9);
    assert_eq!(
        [&short["demand"][0]["sampled_rows"], &long["demand"][0]["sampled_rows"]],
        [&Value::Null, &json!(20_000)]
    );
    assert!(
        (float(&long["demand"][0]["gain"]) / float(&short["demand"][0]["gain"]) - 1.0).abs() < 0.03
    );
}

#[test]
fn more_assumptions_take_fewer_values() {
    for (count, combinations) in [(1, 9), (2, 25), (3, 125), (4, 81), (5, 25)] {
        let constants: String =
            (0..count).map(|at| format!("#define: x{at} = 1 from 1 to 2\n")).collect();
        let sum = Vec::from_iter((0..count).map(|at| format!("x{at}"))).join(" + ");
        let table = format!(
            "{constants}#define: r = a <= {sum}\noperation,a,b,frequency\np,1,0,1\nq,0,1,1\nr,1,1,1\ncapacity,,3,\n"
        );
        let check = &json(&["answer", "-"], &table)["checks"]["assumptions"];
        assert_eq!(
            (&check["combinations"], check["one_at_a_time"] == true),
            (&json!(combinations), count > 4)
        );
    }
}

#[test]
fn a_bad_range_names_its_constant_and_the_value() {
    let table = read_to_string(GAS_LIMIT).unwrap();
    let dip = "#define: x = 1 from 1 to 9\n#define: r = a <= (x - 5) ** 2\noperation,a,b\np,1,0\nq,0,1\nr,1,1\ncapacity,,3\n";
    for (arguments, input, words) in [
        (
            &["answer", "-"][..],
            &*table.replace("4 to 7.5", "7.5 to 4"),
            ["\"deadline\"", "from 7.5 to 4 is empty"],
        ),
        (
            &["answer", "-"],
            &table.replace("to 7.5", "to 12"),
            ["\"deadline\" at 12", "\"execution\""],
        ),
        (&["answer", "-"], dip, ["\"x\" at 5", "above zero"]),
        (&["sweep", "-", "--over", "deadline=3..5"], &table, ["\"deadline\" at 3", "\"payload\""]),
        (&["sweep", "-", "--over", "deadline=5..5"], &table, ["\"deadline\"", "is empty"]),
        (&["sweep", "-", "--over", "dedline"], &table, ["\"dedline\"", "\"deadline\""]),
        (&["sweep", "-", "--over", "elasticity"], &table, ["one mix or a log", "0 to 1"]),
        (&["sweep", "-", "--over", "deadline", "--steps", "5000"], &table, ["--steps", "1001"]),
    ] {
        let (code, _, errors) = run(arguments, input);
        assert!(code == 2 && words.iter().all(|word| errors.contains(word)), "{errors}");
    }
}

#[test]
fn a_moved_value_keeps_its_way_back_and_any_capacity_takes_a_range() {
    let table = "#define: x = 2 GiB from 1 GiB to 4 GiB # Size\n#define: r = a <= x\noperation,a,b (ms)\np,1,0\nq,0,1\nr,1,1\ncapacity,,3\n";
    let edited = |text: &str, edit| {
        let mut grid = Grid::of(text).unwrap();
        grid.apply(edit);
        grid.write().replace("ignored: ", "")
    };
    let set =
        |text: &str, value: &str| edited(text, Edit::SetValues(vec![("x".into(), value.into())]));
    let moved = set(&set(table, "1 GiB"), "3 GiB");
    assert!(
        text(&["answer", "-"], &moved)
            .contains("Moved from the author's values: x from 2 GiB to 3 GiB.")
    );
    assert_eq!(set(&moved, "2048 MiB"), table);

    let ranged = edited(table, Edit::SetRange("b (ms)".into(), ["1".into(), "6".into()]));
    let [before, after] = [table, &ranged].map(|table| json(&["answer", "-"], table));
    assert_eq!(
        (&after["alpha"], &after["checks"]["assumptions"]["combinations"]),
        (&before["alpha"], &json!(25))
    );
    assert_eq!(after["notices"], before["notices"]);
    assert_eq!(
        json(&["answer", "-"], after["scenario"]["table"].as_str().unwrap())["checks"],
        after["checks"]
    );
}

#[test]
fn a_column_whose_capacity_is_a_constant_stays_a_resource() {
    let table = "#define: gas_capacity = 9 from 5 to 20\noperation\tgas\tsize\np\t1\t0\nq\t0\t1\ncapacity\tgas_capacity\t3\n";
    assert_eq!(each(&json(&["analyze", "-"], table)["resources"], "capacity"), json!(["9", "3"]));
}

/// The most that users value a block of three rows within these limits, as a multiple of the mix.
fn best_choice(measure: &[[f64; 3]], counts: [f64; 3], paid: [f64; 3], elasticity: f64) -> f64 {
    let spent: f64 = (0..3).map(|i| counts[i] * paid[i]).sum();
    let power = 1.0 - 1.0 / elasticity;
    let value = |growth: [f64; 3]| {
        let load = |costs: &[f64; 3]| (0..3).map(|i| costs[i] * counts[i] * growth[i]).sum::<f64>();
        let utility: f64 =
            (0..3).map(|i| counts[i] * paid[i] / spent * growth[i].powf(power)).sum();
        utility.powf(1.0 / power) / measure.iter().map(load).fold(0.0, f64::max)
    };
    let highest = |value_at: &dyn Fn(f64) -> f64| {
        let (mut low, mut high) = (-8.0f64, 8.0f64);
        for _ in 0..60 {
            let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
            if value_at(left.exp()) < value_at(right.exp()) { low = left } else { high = right }
        }
        value_at(low.exp())
    };
    highest(&|second| highest(&|third| value([1.0, second, third])))
}

#[test]
fn demand_agrees_with_the_users_choice_and_stays_within_its_bounds() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut column = |least| [0; 3].map(|_| f64::from(rng.u8(least..10)));
        let (shares, counts, paid) = ([column(1), column(0), column(0)], column(1), column(1));
        let rows: String = (0..3)
            .map(|i| {
                format!(
                    "op{i},{},{},{},{},{}\n",
                    shares[0][i], shares[1][i], shares[2][i], counts[i], paid[i]
                )
            })
            .collect();
        let table = format!("operation,a,b,c,frequency,current fee\n{rows}capacity,10,10,10,,\n");
        let answer = json(&["answer", "-"], &table);
        let sweep = json(&["sweep", "-", "--over", "elasticity", "--steps", "5"], &table);
        for point in sweep["points"].as_array().unwrap() {
            let elasticity = float(&point["value"]);
            for (split, on_mix) in
                point["by_k"].as_array().unwrap().iter().zip(answer["by_k"].as_array().unwrap())
            {
                let loss = float(&split["loss"]);
                assert!(
                    loss > 1.0 - 2e-4 && loss < float(&answer["alpha"]) * (1.0 + 2e-4),
                    "{table}"
                );
                let cost = |group: &Value, i: usize| {
                    let share =
                        |name: &Value| shares["abc".find(name.as_str().unwrap()).unwrap()][i];
                    group.as_array().unwrap().iter().map(share).fold(0.0, f64::max)
                };
                let measure = Vec::from_iter(
                    split["groups"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|group| [0, 1, 2].map(|i| cost(group, i))),
                );
                let direct = match elasticity {
                    0.0 => float(&on_mix["loss"]),
                    1.0 => continue,
                    _ => {
                        best_choice(&shares, counts, paid, elasticity)
                            / best_choice(&measure, counts, paid, elasticity)
                    }
                };
                assert!(
                    (loss / direct - 1.0).abs() < 2e-4,
                    "{loss} for {direct} at {elasticity}: {table}"
                );
            }
        }
        for check in answer["checks"]["demand"].as_array().into_iter().flatten() {
            assert!(float(&check["gap"]) < 1e-3, "{table}");
        }
    }
}

#[test]
fn a_sweep_over_a_chains_own_limit_says_how_many_limits_it_takes() {
    let said = text(&["sweep", "examples/solana-2025.csv", "--over", "block cost units"], "");
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(said.contains("today's four fee dimensions are enough"), "{said}");
    assert!(
        said.contains("At 120,000,000, it takes two fee dimensions, where one would do now."),
        "{said}"
    );
}
