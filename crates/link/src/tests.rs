//! Tests that a scenario survives a link or a file, and that a damaged one is refused.

use super::fragment::{DAMAGED, DICTIONARY, TOO_LARGE, deflated, seal, with_checksum};
use super::stored::NEWER;
use super::to_file;
use crate::examples::ExampleCache;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use gasdim_fixtures::{Family, NumberTable, TABLE_1, example_files, table};
use gasdim_model::{DecimalMark, Loss, Method, Plan, Settings, View};
use gasdim_model::{Scenario, limits};
use gasdim_table::{Edit, Grid, Line};
use std::sync::Arc;

fn encode(scenario: &Scenario) -> String {
    super::fragment::encode(scenario, &ExampleCache::full())
}

fn decode(link: &str) -> Result<Scenario, String> {
    super::decode(link, &ExampleCache::full())
}

fn open(text: &str) -> Result<Scenario, String> {
    super::open(text, &ExampleCache::full())
}

fn url(base: &str, scenario: &Scenario) -> String {
    super::url(base, scenario, &ExampleCache::full())
}

/// Every field of format 1, none at its default.
fn full_scenario() -> Scenario {
    let settings = Settings {
        view: View::Dimensions,
        decimal: Some(DecimalMark::Comma),
        across: "r2".into(),
        up: "r1".into(),
        mix: "May".into(),
        within: "20".into(),
        gas_limit: "30M".into(),
        anchor: "Op1".into(),
        anchor_cost: "21,000".into(),
        what_if: "r2".into(),
        k: Some(2),
        method: Method::Factorization,
        loss: Loss::Group,
        workload: "mix:May".into(),
        groups: vec![vec!["r2".into()], vec!["r1".into()]],
        seed: "7".into(),
        ..Settings::default()
    };
    let old = Scenario { table_format: 1, ..Scenario::of(TABLE_1) };
    let baseline = Scenario { design: Some(Plan::Costs(vec![vec![1, 2, 3, 4]])), ..old.clone() };
    Scenario {
        table: format!("# Título <b>\n# A \"note\"\n{TABLE_1}").into(),
        traffic: "operation,May\nOp1,3\nOp4,1\n".into(),
        settings,
        design: Some(Plan::Weights(vec![vec![100, 0], vec![0, 100]])),
        baseline: Some(Arc::new(baseline)),
        ..old
    }
}

/// These files were written by the first release. They must never be regenerated.
#[test]
fn format_1_keeps_opening() {
    assert_eq!(crc32fast::hash(DICTIONARY), 0x3d51b29f);
    assert_eq!(open(include_str!("../../../tests/data/format-1/link.txt")), Ok(full_scenario()));
    assert_eq!(
        open(include_str!("../../../tests/data/format-1/scenario.json")),
        Ok(full_scenario())
    );
    let views = r#"["equilibrium","gas_table","traffic","dimensions","audit","what_if","compare","proof","about"]"#;
    assert_eq!(serde_json::from_str::<Vec<View>>(views).unwrap().len(), 9);
}

#[test]
fn a_scenario_survives_a_link_and_a_file() {
    for scenario in [
        full_scenario(),
        Scenario::default(),
        Scenario::of(&table("polkadot-asset-hub.csv").repeat(5)),
    ] {
        let link = url("https://example.org/a/#old", &scenario);
        assert!(
            link.starts_with("https://example.org/a/#v2-")
                && link.ends_with(|c: char| c.is_ascii_alphanumeric())
        );
        assert_eq!(open(&link).as_ref(), Ok(&scenario));
        assert_eq!(open(&format!(" <{link}>.\n")).as_ref(), Ok(&scenario));
        assert_eq!(open(&to_file(&scenario)), Ok(scenario));
    }
}

#[test]
fn an_edited_table_of_ethereum_opcodes_fits_in_a_chat_message() {
    let original = table("ethereum-opcodes.csv");
    let mut lines: Vec<String> = original.lines().map(String::from).collect();
    for (index, line) in lines.iter_mut().enumerate().skip(4).step_by(2) {
        *line = line.replacen(",0,", &format!(",{},", index * 37), 1);
    }
    let edited = lines.join("\n");
    let scenario = Scenario {
        table: edited.into(),
        baseline: Some(Arc::new(Scenario::of(&original))),
        ..full_scenario()
    };
    assert!(url("https://example.github.io/gasdim/", &scenario).len() < 2000);
}

#[test]
fn a_cut_or_changed_link_is_refused() {
    let fragment = encode(&full_scenario());
    for position in 0..fragment.len() {
        assert_eq!(decode(&fragment[..position]), Err(DAMAGED.into()));
        let other = if fragment[position..].starts_with('b') { "c" } else { "b" };
        assert_eq!(
            decode(&[&fragment[..position], other, &fragment[position + 1..]].concat()),
            Err(DAMAGED.into())
        );
    }
    assert_eq!(open("https://example.org/gasdim/"), Err(DAMAGED.into()));
    assert!(
        open(&to_file(&full_scenario())[..99])
            .unwrap_err()
            .starts_with("This scenario file is cut short or damaged")
    );
}

#[test]
fn what_a_later_version_adds_is_refused_not_skipped() {
    for fragment in [
        with_checksum("v3-abc"),
        seal("an-example-to-come.", b"[{},[null,null]]"),
        seal("", br#"[{"table":"","settings":{"new":1}},[null,null]]"#),
        seal("", br#"[{"settings":{"view":"new"}},[null,null]]"#),
    ] {
        assert_eq!(decode(&fragment), Err(NEWER.into()));
    }
    assert_eq!(open(r#"{"format":2,"scenario":{}}"#), Err(NEWER.into()));
}

#[test]
fn a_link_cannot_expand_beyond_the_limit() {
    assert_eq!(decode(&seal("", &vec![b' '; limits::BYTES + 1])), Err(TOO_LARGE.into()));
}

#[test]
fn a_link_among_the_notes_does_not_replace_the_table() {
    let text = format!("# See {}\n{TABLE_1}", url("https://example.org/", &full_scenario()));
    assert_eq!(open(&text), Ok(Scenario::typed(&text)));
}

#[test]
fn any_payload_with_a_sound_checksum_opens_or_is_refused() {
    let json = serde_json::to_vec(&(full_scenario(), [(); 2])).unwrap();
    let packed = deflated(&serde_json::to_vec(&full_scenario()).unwrap());
    for seed in 0..1500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = if seed % 3 == 0 { json.clone() } else { packed.clone() };
        let position = rng.usize(..bytes.len());
        bytes[position] = rng.u8(..);
        let fragment = if seed % 3 == 0 {
            seal("", &bytes)
        } else {
            with_checksum(&format!("v1-{}", URL_SAFE_NO_PAD.encode(bytes)))
        };
        match decode(&fragment) {
            Ok(scenario) => assert_eq!(decode(&encode(&scenario)), Ok(scenario)),
            Err(why) => assert!([DAMAGED, NEWER].contains(&&*why), "{why}"),
        }
    }
}

#[test]
fn a_link_has_no_sign_that_a_chat_takes_for_markup() {
    for seed in 0..50 {
        let cells = NumberTable::random(Family::Dense, 60, 8, &mut fastrand::Rng::with_seed(seed));
        let scenario = Scenario::of(&cells.csv());
        let fragment = encode(&scenario);
        assert!(fragment["v2-".len()..].bytes().all(|byte| byte.is_ascii_alphanumeric()));
        assert_eq!(decode(&fragment), Ok(scenario));
    }
}

#[test]
fn a_link_to_an_example_is_short_and_each_edit_adds_little() {
    for (file, seed) in example_files().iter().zip(0..) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let design = Some(Plan::Groups(vec![vec![0, 2, 4, 6, 8, 10], vec![1, 3, 5, 7, 9, 11]]));
        let mut scenario =
            Scenario { table: gasdim_fixtures::example(file).into(), design, ..Scenario::fresh() };
        for edits in 0..5 {
            let link = url("https://some-organisation.github.io/gasdim/", &scenario);
            assert!(link.len() <= 300 + 60 * edits, "{file} with {edits} edits: {}", link.len());
            assert_eq!(decode(&link).as_ref(), Ok(&scenario));
            let mut grid = Grid::of(&scenario.table).unwrap();
            let position = rng.usize(..grid.height());
            grid.apply(match edits {
                0 => Edit::Set(Line::Capacity, 1, "12345".into()),
                1 => Edit::Set(Line::Operation(position), 0, "né 日本".into()),
                2 => Edit::RemoveRow(position),
                _ => Edit::AddRow(position),
            });
            scenario.table = grid.write().into();
        }
    }
}

#[test]
fn a_new_column_and_a_baseline_build_on_their_examples_too() {
    let mut grid = Grid::of(&table("polkadot-asset-hub.csv")).unwrap();
    grid.apply(Edit::AddColumn(2, gasdim_model::Role::Frequency));
    let baseline = Some(Arc::new(Scenario::of(&table("starknet.csv"))));
    let scenario = Scenario { baseline, ..Scenario::of(&grid.write()) };
    let fragment = encode(&scenario);
    assert!(fragment.len() < 3000, "{}", fragment.len());
    assert_eq!(super::examples_in(&fragment), ["polkadot-asset-hub", "starknet"]);
    assert_eq!(decode(&fragment), Ok(scenario));
}

#[test]
fn a_link_never_opens_on_another_table_than_its_own() {
    let fragment = encode(&Scenario::of(&table("starknet.csv")));
    let mut example_cache = ExampleCache::default();
    assert!(super::decode(&fragment, &example_cache).unwrap_err().contains("could not be loaded"));
    example_cache.put("starknet".into(), table("starknet.csv").replace("3700", "3701"));
    assert_eq!(super::decode(&fragment, &example_cache), Err(DAMAGED.into()));
    for pieces in ["[[-1,5,\"\"]]", "[[0,99999999,\"\"]]"] {
        let json = format!("[{{}},[[{pieces},0],null]]");
        assert_eq!(decode(&seal("starknet.", json.as_bytes())), Err(DAMAGED.into()));
    }
}

/// This link must never be regenerated.
#[test]
fn version_2_keeps_opening() {
    let edited = table("starknet.csv").replace(",3700,", ",7400,");
    assert_eq!(
        open(include_str!("../../../tests/data/link-2.txt")),
        Ok(Scenario { table: edited.into(), ..Scenario::fresh() })
    );
}
