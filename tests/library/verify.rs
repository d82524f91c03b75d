//! Results as a stranger gets them: sound ones pass, and no changed claim does.

use crate::testing::{TABLE_1, for_random_tables, known_answers, num, searched, study_of, table};
use gasdim::{DesignOptions, ErrorKind, Loss, Method, verify};
use gasdim_model::{Field, Num, Scenario};
use gasdim_study::Reach;
use serde_json::{Value, json};

const RICH: &str = "operation,a,b,c,d,frequency: May,frequency: June,current gas
w,4,0,1,1,5,1,50
x,0,4,3,0,1,6,30
y,1,1,0,4,2,2,45
z,3,2,3,1,0,1,10
idle,0,0,0,0,1,1,7
capacity,9,11,10,13,,,100";

fn analysis(table: &str, settings: &[(Field, &str)]) -> Value {
    let mut scenario =
        Scenario { baseline: Some(Scenario::of(TABLE_1).into()), ..Scenario::of(table) };
    for &(field, value) in settings {
        scenario.settings.set(field, value.into());
    }
    scenario.settings.groups = vec![vec!["b".into()]];
    let study = searched(study_of(&scenario), Reach::Overview);
    serde_json::from_str(&study.analysis_json(study.to_share()).unwrap()).unwrap()
}

fn design(table: &str, change: impl FnOnce(&mut DesignOptions)) -> Value {
    let mut options = DesignOptions::new(2);
    change(&mut options);
    serde_json::from_str(&gasdim::analyze(table).unwrap().design(&options).unwrap().json).unwrap()
}

fn refusal(result: &Value) -> Option<(ErrorKind, String)> {
    verify(&result.to_string()).err().map(|error| (error.kind(), error.to_string()))
}

/// Collects the pointers to every value that claims something.
fn claims(value: &Value, pointer: String, pointers: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            for (name, field) in fields.iter().filter(|(name, _)| is_claim(name)) {
                claims(field, format!("{pointer}/{name}"), pointers);
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                claims(item, format!("{pointer}/{index}"), pointers);
            }
        }
        _ => pointers.push(pointer),
    }
}

fn is_claim(field: &str) -> bool {
    !field.contains("certificate")
        && !["format", "notices", "scenario", "factorization_search"].contains(&field)
}

/// Other values of the same type, both very near and far away.
fn changes(pointer: &str, value: &Value) -> Vec<Value> {
    let tiny = num("1/1000000000000000000000000000000");
    match value {
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(count) => {
            vec![json!(count.as_u64().unwrap() + 1), json!(count.as_u64().unwrap() - 1)]
        }
        Value::Null if pointer.ends_with("block") => vec![json!([])],
        Value::Null if pointer.ends_with("factorization") => vec![],
        Value::Null => vec![json!("1")],
        _ => match (value.as_str().unwrap(), value.as_str().unwrap().parse::<Num>()) {
            (_, Ok(number)) => [&number + &tiny, &number - &tiny, number + Num::ONE]
                .map(|n| json!(n.to_string()))
                .into(),
            ("partition", _) => vec![json!("factorization")],
            ("factorization", _) => vec![json!("partition")],
            ("exact", _) => vec![json!("group")],
            ("group", _) => vec![json!("exact")],
            ("split", _) => vec![json!("today")],
            _ if pointer.ends_with("/base_rule") => vec![json!("split")],
            (verdict, _) if pointer.ends_with("/verdict") => {
                let all = [
                    "too_thin",
                    "one_is_enough",
                    "has_enough",
                    "traffic_decides",
                    "needs_more",
                    "undecided",
                ];
                all.into_iter()
                    .filter(|other| *other != verdict)
                    .map(|other| json!(other))
                    .collect()
            }
            ("few_operations" | "unmatched_traffic", _) => vec![json!("one_resource")],
            ("one_resource", _) => vec![json!("few_operations")],
            ("unbounded", _) => vec![json!("1")],
            (name, _) => ["a", "b", "w", "x", "worst", "blend"]
                .into_iter()
                .filter(|other| *other != name)
                .map(|other| json!(other))
                .collect(),
        },
    }
}

#[test]
fn changing_any_one_claim_is_caught() {
    let settings = [
        (Field::Within, "30"),
        (Field::GasLimit, "20"),
        (Field::WhatIf, "b"),
        (Field::Workload, "worst"),
    ];
    let no_limit = RICH.replace(",100", ",");
    let results = [
        analysis(RICH, &settings),
        analysis(&no_limit, &[(Field::Anchor, "x"), (Field::AnchorCost, "21000")]),
        analysis(&table("free-operation.csv"), &[]),
        analysis(&table("two-meters.csv"), &[]),
        design(RICH, |options| options.groups = vec![vec!["a".into(), "d".into()]]),
        design(RICH, |options| options.loss = Loss::Group),
        design(RICH, |options| options.workload = "blend".into()),
        design(&table("several-mixes.csv"), |options| options.workload = "range".into()),
        design(&table("blend-wins.csv"), |options| options.method = Method::Factorization),
        design(RICH, |options| {
            options.method = Method::Factorization;
            options.workload = "mix:May".into();
        }),
    ];
    for sound in results {
        assert_eq!(refusal(&sound), None);
        let mut pointers = Vec::new();
        claims(&sound, String::new(), &mut pointers);
        assert!(pointers.len() > 25);
        for pointer in pointers {
            for change in changes(&pointer, sound.pointer(&pointer).unwrap()) {
                let mut changed = sound.clone();
                *changed.pointer_mut(&pointer).unwrap() = change.clone();
                assert_eq!(
                    refusal(&changed).map(|(kind, _)| kind),
                    Some(ErrorKind::FalseClaim),
                    "{pointer} = {change}"
                );
            }
        }
    }
}

#[track_caller]
fn refuted(sound: &Value, change: impl FnOnce(&mut Value), claim_and_reason: &str) {
    let mut changed = sound.clone();
    change(&mut changed);
    let (claim, reason) = claim_and_reason.split_once(": ").unwrap();
    assert_eq!(
        refusal(&changed),
        Some((ErrorKind::FalseClaim, format!("The claim {claim} does not hold: {reason}.")))
    );
}

#[test]
fn each_kind_of_false_certificate_is_refused() {
    let sound = analysis(TABLE_1, &[]);
    let count = |count: &'static str| {
        move |result: &mut Value| result["certificate"]["block"][0]["count"] = json!(count)
    };
    let prices = |prices: [String; 2]| {
        move |result: &mut Value| result["certificate"]["prices"] = json!(prices)
    };
    let tiny = num("1/1000000000000000000000000000000");
    let shifted =
        |a: Num, b: Num| prices([num("5/8") + a, num("3/4") + b].map(|price| price.to_string()));
    refuted(&sound, count("-15/8"), "certificate: a count is not positive");
    refuted(&sound, count("2"), "certificate: a block does not fit");
    refuted(&sound, count("1"), "certificate: the prices do not add up to the block's cost");
    refuted(&sound, shifted(num("11/8"), num("-11/8")), "certificate: a price is negative");
    refuted(
        &sound,
        shifted(tiny.clone(), Num::ZERO),
        "certificate: the prices do not add up to the block's cost",
    );
    // Far too small a shift for floats to see.
    refuted(
        &sound,
        shifted(tiny.clone(), -tiny),
        "certificate: something costs more than the price of what it uses",
    );
    refuted(
        &sound,
        |result| result["certificate"] = json!({}),
        "certificate: it has no certificate",
    );
    let table =
        |result: &mut Value| result["scenario"]["table"] = json!(TABLE_1.replace("9,1", "9,0"));
    refuted(&sound, table, "certificate: something costs more than the price of what it uses");
}

#[test]
fn prices_must_cover_every_mix_and_the_whole_range() {
    let sound = analysis(RICH, &[(Field::Within, "30")]);
    for part in ["any_blend_of_mixes", "frequency_range"] {
        let moved = |result: &mut Value| {
            result[part]["certificate"]["prices"].as_array_mut().unwrap().rotate_left(1)
        };
        refuted(
            &sound,
            moved,
            &format!("{part}.certificate: something costs more than the price of what it uses"),
        );
    }
    let worst = |result: &mut Value| {
        result["frequency_range"]["certificate"] = result["certificate"].clone()
    };
    refuted(&sound, worst, "frequency_range.certificate: a block is outside the range");
}

#[test]
fn a_proof_of_optimality_must_cover_every_case() {
    let sound = design(&table("two-losses-differ.csv"), |_| {});
    fn cases(result: &mut Value) -> &mut Value {
        &mut result["bound_certificate"]["cases"]
    }
    assert_eq!(sound["proven_optimal"], json!(true));
    assert!(cases(&mut sound.clone())["placed"].is_string());
    let cut = |result: &mut Value| _ = cases(result)["steps"].as_array_mut().unwrap().pop();
    refuted(&sound, cut, "bound_certificate.steps: they end before every case is covered");
    refuted(
        &sound,
        |result| cases(result)["steps"] = json!([-1]),
        "bound_certificate.steps: a case lacks its core",
    );
    refuted(
        &sound,
        |result| cases(result)["steps"] = json!([0, 0]),
        "bound_certificate.steps: one places something that cannot be placed",
    );
    refuted(
        &sound,
        |result| cases(result)["cores"][0]["block"][0][1] = json!("99"),
        "bound_certificate.cores[0]: a block does not fit",
    );
    let alone = |result: &mut Value| cases(result)["cores"][0]["alone"] = json!(true);
    refuted(
        &sound,
        alone,
        "bound_certificate.cores[0]: only the group loss lets a block overrun other resources",
    );
    let more = |result: &mut Value| {
        result["k"] = json!(3);
        result["scenario"]["settings"]["k"] = json!(3);
    };
    refuted(&sound, more, "bound_certificate.steps: a case lacks its core");

    let sound = design(&table("implied-resource.csv"), |_| {});
    let any_kind = |result: &mut Value| {
        result["method"] = json!("factorization");
        result["scenario"]["settings"]["method"] = json!("factorization");
    };
    refuted(&sound, any_kind, "bound_certificate: cases of resources bound only splits");
}

#[test]
fn a_vertex_cannot_pass_for_the_only_equilibrium() {
    let sound = analysis("operation,a,b\nw,1,0\nx,2,0\ny,0,1\ncapacity,1,1", &[]);
    let only = |result: &mut Value| {
        result["equilibria"]["certificate"] = result["certificate"].clone();
        result["equilibria"]["unique_worst_block"] = json!(true);
    };
    refuted(&sound, only, "equilibria.certificate: it leaves open what else can be played");
    // The middle of the set, shown as if it were the one and only.
    let middle = |result: &mut Value| {
        result["certificate"] = result["equilibria"]["certificate"].clone();
        for (index, cost) in [(0, "1"), (1, "2")] {
            let count = result["certificate"]["block"][index]["count"].clone();
            result["operations"][index]["strategy"] =
                json!((num(count.as_str().unwrap()) * num(cost) / num("2")).to_string());
            result["operations"][index]["worst_block"] = count;
        }
        result["equilibria"]["unique_worst_block"] = json!(true);
    };
    refuted(&sound, middle, "equilibria.certificate: it leaves open whether there are others");
}

#[test]
fn what_cannot_be_read_is_no_false_claim() {
    let mut newer = analysis(TABLE_1, &[]);
    newer["gain"] = json!("100");
    for text in
        ["", "[]", TABLE_1, &newer.to_string(), &newer.to_string()[..200], r#"{"format":2}"#]
    {
        assert_eq!(verify(text).unwrap_err().kind(), ErrorKind::Input, "{text}");
    }
    let zero = analysis(TABLE_1, &[]).to_string().replace("11/8", "11/0");
    assert_eq!(verify(&zero).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn every_sound_result_passes() {
    let everything = [(Field::Within, "25"), (Field::GasLimit, "1000"), (Field::WhatIf, "r1")];
    for (name, table, _) in &known_answers() {
        assert_eq!(refusal(&analysis(table, &everything)), None, "{name}");
    }
    for_random_tables(6, (10, 6), |cells, rng| {
        let mut counts = || (1..cells.0.len()).map(|_| rng.u32(1..50).to_string()).collect();
        let table = cells
            .with(&["frequency: a", "frequency: b", "current gas"].map(|name| (name, counts())));
        for question in [
            (Field::Loss, "group"),
            (Field::Workload, "worst"),
            (Field::Workload, "range"),
            (Field::Workload, "blend"),
            (Field::Workload, "mix:b"),
        ] {
            assert_eq!(
                refusal(&analysis(&table, &[everything[0], everything[1], question])),
                None,
                "{question:?}"
            );
        }
    });
}

#[test]
fn a_block_tree_must_cover_every_case_and_each_reach_the_bound() {
    let sound = design(&table("blend-wins.csv"), |options| options.method = Method::Factorization);
    assert_eq!(refusal(&sound), None);
    let steps = sound["bound_certificate"]["block_tree"]["steps"].as_array().unwrap();
    let forged = |place: &str, value: Value| {
        let mut result = sound.clone();
        *result.pointer_mut(&format!("/bound_certificate/block_tree/{place}")).unwrap() = value;
        result["lower_bound"] = result["bound_certificate"]["block_tree"]["bound"].clone();
        let (kind, why) = refusal(&result).expect("it passed");
        assert_eq!(kind, ErrorKind::FalseClaim);
        why
    };
    let last = format!("steps/{}", steps.len() - 1);
    for (why, expected) in [
        (forged("bound", json!("11296/10000")), "do not reach the bound"),
        (forged("steps", json!([])), "before every case is covered"),
        (forged("steps", json!(steps[..steps.len() - 1])), "before every case is covered"),
        (forged("steps", json!([&steps[..], &steps[..1]].concat())), "left over"),
        (forged("steps/0", json!({"block": 9999})), "unknown block"),
        (forged(&last, json!({"end": [0, []]})), "do not reach the bound"),
        (forged(&last, json!({"end": [0, [[0, 1]]]})), "do not reach the bound"),
        (forged(&last, json!({"end": [1, [[0, 1]]]})), "knows nothing"),
        (forged(&last, json!({"end": [0, [[9999, 1]]]})), "knows nothing"),
        (forged(&last, json!({"end": [0, vec![[0, 1]; 999]]})), "more weights than blocks"),
        (forged("blocks/0", json!([])), "do not reach the bound"),
        (forged("blocks/0", json!([[99, 1]])), "unknown or free"),
        (forged("blocks/0", json!([[0, u32::MAX]])), "too much gas"),
    ] {
        assert!(why.contains(expected), "{why}");
    }
    // A proof for two dimensions says nothing of three.
    let study = study_of(&Scenario::of(&table("blend-wins.csv")));
    let tree = serde_json::from_value(sound["bound_certificate"]["block_tree"].clone()).unwrap();
    let checker = gasdim_verify::Checker::new(study.table());
    assert!(checker.block_tree(&tree, 2).is_ok() && checker.block_tree(&tree, 3).is_err());

    let mut on_a_mix = design(RICH, |options| {
        options.method = Method::Factorization;
        options.workload = "blend".into();
    });
    on_a_mix["bound_certificate"] = sound["bound_certificate"].clone();
    assert!(refusal(&on_a_mix).unwrap().1.contains("only the worst case"));
}

#[test]
fn stored_boxes_must_cover_every_matrix_and_each_reach_the_bound() {
    let sound: Value = serde_json::from_str(include_str!("../../tests/data/boxes.json")).unwrap();
    assert_eq!(refusal(&sound), None);
    let forged = |change: &dyn Fn(&mut Vec<Value>), bound: Option<&str>| {
        let mut result = sound.clone();
        change(result["bound_certificate"]["boxes"]["steps"].as_array_mut().unwrap());
        if let Some(bound) = bound {
            result["bound_certificate"]["boxes"]["bound"] = json!(bound);
            result["lower_bound"] = json!(bound);
        }
        let (kind, why) = refusal(&result).expect("it passed");
        assert_eq!(kind, ErrorKind::FalseClaim);
        why
    };
    let last =
        |step: Value| move |steps: &mut Vec<Value>| *steps.last_mut().unwrap() = step.clone();
    for (why, expected) in [
        (forged(&|_| {}, Some("11296/10000")), "do not reach the bound"),
        (forged(&|steps| _ = steps.pop(), None), "before every box is covered"),
        (forged(&|steps| steps.push(steps[0].clone()), None), "left over"),
        (forged(&|steps| *steps = steps[steps.len() - 1..].into(), None), "do not reach the bound"),
        (forged(&last(json!({"blocks": []})), None), "do not reach the bound"),
        (forged(&last(json!({"blocks": [[0, 99, 1]]})), None), "unknown or free"),
        (forged(&last(json!({"blocks": [[0, 0, u32::MAX]]})), None), "too much gas"),
        (forged(&|steps| steps[0] = json!({"cut": [0, 2, 5]}), None), "outside its box"),
        (forged(&|steps| steps[0] = json!({"cut": [0, 0, 0]}), None), "outside its box"),
    ] {
        assert!(why.contains(expected), "{why}");
    }
    let mut on_a_mix = design(RICH, |options| {
        options.method = Method::Factorization;
        options.workload = "blend".into();
    });
    on_a_mix["bound_certificate"] = sound["bound_certificate"].clone();
    assert!(refusal(&on_a_mix).unwrap().1.contains("only the worst case"));
}
