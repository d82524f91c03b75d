//! Written rules, like for like: transactions that join rows, and the highest safe limits.
#![cfg(feature = "cli")]

mod common;

use common::{assert_near, json, run, text};
use fastrand::Rng;
use gasdim::Exact;
use gasdim_model::Num;
use serde_json::{Value, json};
use std::fs::read_to_string;

fn input(name: &str) -> String {
    let path = match name {
        "traffic.csv" => "examples/ethereum-glamsterdam.csv".into(),
        "gas-limit.csv" => "examples/ethereum-gas-limit.csv".into(),
        _ => format!("tests/data/rules/{name}"),
    };
    read_to_string(path).unwrap()
}

fn answer(table: &str) -> Value {
    json(&["answer", "-", "--keep-repeats"], table)
}

fn exact(figure: &Value) -> Num {
    Exact::parse(figure.as_str().unwrap()).unwrap().0
}

fn assert_verified(result: &Value) {
    let (code, _, errors) = run(&["verify", "-"], &result.to_string());
    assert_eq!(code, 0, "{errors}");
}

#[test]
fn every_known_rule_gets_its_figures() {
    let expected: Value = serde_json::from_str(&input("expected.json")).unwrap();
    let ethereum: Value = serde_json::from_str(&input("ethereum.json")).unwrap();
    for (file, meant) in [&expected, &ethereum].into_iter().flat_map(|all| all.as_object().unwrap())
    {
        for command in ["answer", "analyze"] {
            let result = json(&[command, "-"], &input(file));
            assert_verified(&result);
            for rule in meant["rules"].as_array().unwrap() {
                let mut rules = result["rules"].as_array().unwrap().iter();
                let found = rules.find(|found| found["name"] == rule["name"]);
                let mut found = found.unwrap_or(&result["today"]).clone();
                found["name"] = rule["name"].clone();
                assert_near(rule, &found, file);
            }
        }
    }
}

#[test]
fn the_checker_refutes_each_forged_claim() {
    let result = answer(&input("gas-limit.csv"));
    let forgeries = [
        ("/rules/0/combined/overrun", result["rules"][0]["overrun"].clone()),
        ("/rules/0/combined/overrun", json!("unbounded")),
        ("/rules/0/combined/resource", json!("execution")),
        ("/rules/0/combined/is_complete", json!(false)),
        ("/rules/0/combined/block/0/count", json!("1")),
        ("/rules/0/combined/cover/1/0", json!("0")),
        ("/rules/0/highest_limits/0", json!("243000000")),
        ("/rules/3/highest_limits/1", json!("60000000")),
        ("/rules/3/highest_limits/1", json!("unbounded")),
        ("/rules/3/loss_at_highest_limits", json!("2")),
    ];
    for (pointer, value) in forgeries {
        let mut forged = result.clone();
        *forged.pointer_mut(pointer).unwrap() = value;
        assert_eq!(run(&["verify", "-"], &forged.to_string()).0, 1, "{pointer}");
    }

    // A result of an earlier release has none of these claims.
    let mut earlier = result;
    for field in ["combined", "highest_limits", "loss_at_highest_limits", "limits_certificate"] {
        earlier["rules"][0].as_object_mut().unwrap().remove(field).unwrap();
    }
    assert!(text(&["verify", "-"], &earlier.to_string()).contains("combined, highest_limits"));
}

#[test]
fn every_medium_tells_of_the_attack_and_the_safe_limits() {
    for (command, format) in [("answer", "text"), ("answer", "post"), ("analyze", "markdown")] {
        let flags = [command, "-", "--format", format, "--base", "https://example.org/"];
        let flags = if format == "text" { &flags[..4] } else { &flags[..] };
        let said = text(flags, &input("gas-limit.csv")).replace('\n', " ");
        let attack = "one transaction with 43.75 bytes of calldata for each cold SLOAD";
        for words in [
            attack,
            "safe up to 140M",
            "360M",
            "450M; 60.7M",
            "overruns 3.209×",
            "Three are unsafe at their own limits",
        ] {
            assert!(said.contains(words), "{format} lacks {words}: {said}");
        }
    }
}

#[test]
fn what_was_not_searched_is_never_called_safe() {
    for (file, part) in [
        ("not-searched.csv", "min(5000, max(work, 8 * data))"),
        ("a-free-allowance.csv", "max(0, data - 100)"),
        ("max-in-a-resource.csv", "extra"),
    ] {
        let said = text(&["analyze", "-"], &input(file)).replace('\n', " ");
        assert!(
            said.contains("No overrun found")
                && said.contains(&format!("\"{part}\" stayed closed")),
            "{said}"
        );
        assert!(!said.contains("Safe:") && !said.contains("is safe up to"), "{said}");
    }
}

#[test]
fn todays_floor_is_attacked_too() {
    let floor = "charged <= 30M";
    let table = input("max-in-a-definition.csv");
    for todays in [format!("#rule: today: {floor}"), format!("#current gas: paid = {floor}")] {
        let table = table.replace(&format!("#rule: Floor: {floor}"), &todays);
        let today = &answer(&table)["today"];
        assert_eq!([&today["overrun"], &today["combined"]["overrun"]], ["1", "49/32"]);
        let said = text(&["analyze", "-"], &table);
        assert!(said.contains("Today's rules (unsafe)") && !said.contains("Safe:"), "{said}");
        let report = gasdim::analyze(&table).unwrap();
        assert_eq!(report.audit().unwrap().unwrap().safety(), gasdim::Safety::Unsafe);
    }
}

#[test]
fn refunds_can_leave_no_limit_safe_although_no_row_is_free() {
    let table =
        "#rule: Net: max(a - b, b - a) <= 10\noperation,a,b\nx,1,0\ny,0,1\ncapacity,10,10\n";
    let result = answer(table);
    let rule = &result["rules"][0];
    assert_eq!([&rule["overrun"], &rule["combined"]["overrun"]], ["1", "unbounded"]);
    assert!(rule["highest_limits"].is_null());
    assert_verified(&result);
}

#[test]
fn a_limit_on_a_resource_that_does_not_congest_is_pointed_out() {
    let flags = ["answer", "-", "--role", "state=non-congesting"];
    let said = text(&flags, &input("a-log.csv")).replace('\n', " ");
    assert!(
        said.contains("\"State apart\" still limits \"state\", which does not congest"),
        "{said}"
    );
}

#[test]
fn a_long_log_finds_the_attack_of_its_rows() {
    let more_rules = "#rule: Refunds: work + 64 * data - min(new_bytes * 300, work / 5) <= 2M\n\
        #rule: Words: work + 600 * ceil(data / 32) <= 2M\n#rule: State apart";
    let rare_row = "511,post,21000,0,0,900\n";
    let short = input("a-log.csv").replace("#rule: State apart", more_rules);
    let (head, rows) = short.split_at(short.find("\n500,").unwrap() + 1);
    let mut long = head.to_owned();
    for copy in 1..=1000 {
        rows.lines().for_each(|row| long += &format!("{copy}{row}\n"));
    }
    let of_short = answer(&(short.clone() + rare_row));
    let of_long = answer(&format!("{long}1000{rare_row}"));
    assert!(of_long["scenario"]["sample_of"].is_object());
    assert_verified(&of_long);
    for rule in ["/today", "/rules/0", "/rules/1", "/rules/2"] {
        for field in ["overrun", "combined/overrun", "combined/is_complete", "highest_limits"] {
            let pointer = format!("{rule}/{field}");
            assert_eq!(
                of_long.pointer(&pointer).unwrap(),
                of_short.pointer(&pointer).unwrap(),
                "{pointer}"
            );
        }
    }
}

#[test]
fn a_replay_has_the_proposals() {
    let replay = json(&["replay", "-"], &input("a-log.csv"));
    let same = json(
        &["replay", "-"],
        &input("a-log.csv").replace("today:", "Old:").replace("State apart:", "today:"),
    );
    let meter = |replay: &Value, name| {
        replay["meters"]
            .as_array()
            .unwrap()
            .iter()
            .find(|meter| meter["name"] == name)
            .unwrap()
            .clone()
    };
    assert_eq!(meter(&replay, "proposal")["rule"], "State apart");
    for field in ["loss", "over_limit", "repacked_blocks"] {
        assert_eq!(meter(&replay, "proposal")[field], meter(&same, "today")[field]);
    }
}

const COLUMNS: [&str; 3] = ["a", "b", "c"];
const RESOURCES: &str = "#define: r = a + b + c <= 10\n#define: s = b + 2 * c <= 10\n";

/// A formula that the test works out by itself, on the columns of a whole transaction.
enum Charge {
    Sum([u8; 3]),
    Max(Box<Charge>, Box<Charge>),
    Plus(Box<Charge>, Box<Charge>),
    /// The first less the second, but by at most a fifth.
    Refunded([u8; 3], [u8; 3]),
}

impl Charge {
    fn random(rng: &mut Rng, depth: u8) -> Self {
        let weights = [0; 3].map(|_| rng.u8(0..4).pow(2));
        match rng.u8(..if depth == 0 { 2 } else { 6 }) {
            0 => Self::Sum(weights),
            1 => Self::Refunded(weights, [0; 3].map(|_| rng.u8(0..3))),
            2 => {
                Self::Plus(Self::random(rng, depth - 1).into(), Self::random(rng, depth - 1).into())
            }
            _ => {
                Self::Max(Self::random(rng, depth - 1).into(), Self::random(rng, depth - 1).into())
            }
        }
    }

    fn text(&self) -> String {
        let sum = |weights: &[u8; 3]| {
            [0, 1, 2].map(|j| format!("{} * {}", weights[j], COLUMNS[j])).join(" + ")
        };
        match self {
            Self::Sum(weights) => sum(weights),
            Self::Max(a, b) => format!("max({}, {})", a.text(), b.text()),
            Self::Plus(a, b) => format!("{} + {}", a.text(), b.text()),
            Self::Refunded(gas, refund) => {
                format!("{0} - min({1}, ({0}) / 5)", sum(gas), sum(refund))
            }
        }
    }

    fn on(&self, columns: &[Num; 3]) -> Num {
        let sum = |weights: &[u8; 3]| {
            (0..3).fold(Num::ZERO, |sum, j| sum + Num::from(weights[j]) * &columns[j])
        };
        match self {
            Self::Sum(weights) => sum(weights),
            Self::Max(a, b) => a.on(columns).max(b.on(columns)),
            Self::Plus(a, b) => a.on(columns) + b.on(columns),
            Self::Refunded(gas, refund) => sum(gas) - sum(refund).min(sum(gas) / Num::from(5u8)),
        }
    }
}

/// Every way to put four items into transactions, as the transaction of each item.
fn ways_to_join() -> Vec<[usize; 4]> {
    let all = (0..64).map(|code| [0, code % 4, code / 4 % 4, code / 16]);
    all.filter(|way| (1..4).all(|at| way[at] <= way[..at].iter().max().unwrap() + 1)).collect()
}

#[test]
fn the_search_agrees_with_brute_force() {
    let mut attacks = 0;
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let rows: Vec<[u8; 3]> = (0..3)
            .map(|i| [0, 1, 2].map(|j| rng.u8(0..4) * rng.u8(0..2) + u8::from(i == j)))
            .collect();
        let charges: Vec<Charge> =
            (0..rng.usize(1..3)).map(|_| Charge::random(&mut rng, 2)).collect();
        let judged_at = |limits: &[Option<Num>]| {
            let limited = charges.iter().zip(limits).filter_map(|(charge, limit)| {
                Some(format!("{} <= {}", charge.text(), limit.as_ref()?))
            });
            let rule = limited.collect::<Vec<_>>().join("; ");
            let rows: String =
                rows.iter().zip(0..).map(|([a, b, c], i)| format!("op{i},{a},{b},{c}\n")).collect();
            answer(&format!("{RESOURCES}#rule: R: {rule}\noperation,a,b,c\n{rows}"))["rules"][0]
                .clone()
        };
        let limit = Num::from(100u8);
        let rule = judged_at(&vec![Some(limit.clone()); charges.len()]);
        let combined = &rule["combined"];
        assert_eq!(combined["is_complete"], true);
        attacks += usize::from(combined["overrun"] != rule["overrun"]);

        let totals = |items: &[(usize, Num)]| {
            [0, 1, 2].map(|j| {
                items.iter().fold(Num::ZERO, |sum, (i, count)| sum + Num::from(rows[*i][j]) * count)
            })
        };
        let load = |items: &[(usize, Num)]| {
            Charge::Sum([1, 1, 1]).on(&totals(items)).max(Charge::Sum([0, 1, 2]).on(&totals(items)))
                / Num::from(10u8)
        };
        let fullness = |transactions: &[Vec<(usize, Num)>]| {
            let paid = |charge: &Charge| {
                transactions.iter().fold(Num::ZERO, |sum, items| sum + charge.on(&totals(items)))
            };
            charges.iter().map(paid).max().unwrap() / &limit
        };

        // The attack is real.
        let item = |part: &Value| {
            (part["operation"].as_str().unwrap()[2..].parse().unwrap(), exact(&part["count"]))
        };
        let attack: Vec<(usize, Num)> =
            combined["block"].as_array().unwrap().iter().map(item).collect();
        let attacks_fullness = fullness(std::slice::from_ref(&attack));
        if combined["overrun"] == "unbounded" {
            assert!(attacks_fullness.is_zero() && !load(&attack).is_zero(), "{seed}");
            continue;
        }
        let overrun = exact(&combined["overrun"]);
        assert!(attacks_fullness <= Num::ONE && load(&attack) == overrun, "{seed}");

        // No way of joining rows does worse.
        for _ in 0..20 {
            let items = [0; 4].map(|_| (rng.usize(..3), Num::from(rng.u8(1..10))));
            for way in ways_to_join() {
                let mut transactions = vec![Vec::new(); 4];
                way.iter().zip(&items).for_each(|(&at, item)| transactions[at].push(item.clone()));
                assert!(load(&items) <= &overrun * fullness(&transactions), "{seed}");
            }
        }

        // The highest limits are safe, and none can rise alone.
        let highest = rule["highest_limits"].as_array().unwrap().iter();
        let highest: Vec<Option<Num>> =
            highest.map(|limit| (limit != "unbounded").then(|| exact(limit))).collect();
        assert_eq!(judged_at(&highest)["combined"]["overrun"], "1", "{seed}");
        for raised in (0..highest.len()).filter(|&at| highest[at].is_some()) {
            let mut limits = highest.clone();
            limits[raised] =
                limits[raised].take().map(|limit| limit + Num::ONE / Num::from(1000u16));
            assert!(exact(&judged_at(&limits)["combined"]["overrun"]) > Num::ONE, "{seed}");
        }
    }
    assert!(attacks > 15, "only {attacks} of the rules could be attacked");
}
