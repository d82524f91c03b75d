//! Checks that old tables keep their meaning, and that no change elsewhere can alter it.

use super::upgrade;
use gasdim_model::Scenario;
use gasdim_table::Reading;

/// Each scenario stands beside the clean table that the first release read from it, misreadings too.
#[test]
fn what_format_1_stored_keeps_its_meaning() {
    let cases = include_str!("../../../../tests/data/format-1/tables.json");
    let cases: Vec<(Scenario, String)> = serde_json::from_str(cases).unwrap();
    assert!(cases.len() > 100);
    let rows = |reading: Reading| gasdim_table::table_rows(&reading.table.unwrap());
    for (old, meant) in cases {
        let upgraded = gasdim_table::read(&upgrade(&old));
        assert_eq!(rows(upgraded), rows(Reading::of_text(&meant)), "{old:?}");
    }
}

#[test]
fn format_1_borrows_nothing_that_decides_how_old_text_is_read() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/format1");
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.ends_with("tests.rs") {
            continue;
        }
        // In `mod.rs`, one `super` already leads out of the folder.
        let way_out = if path.ends_with("mod.rs") { "super::" } else { "super::super" };
        let source = std::fs::read_to_string(&path).unwrap();
        for line in source.lines().filter(|line| !line.trim_start().starts_with("//")) {
            let leaves_folder = line.contains("crate::") || line.contains(way_out);
            assert!(
                !leaves_folder && (!line.contains("gasdim_") || is_allowed_import(line)),
                "{} has `{line}`. Give format 1 a copy of that helper; mod.rs says why.",
                path.display()
            );
        }
    }
}

fn is_allowed_import(line: &str) -> bool {
    const ALLOWED: &str = "use gasdim_table Reading csv_row keywords header_for label_for \
                           gasdim_model Choice DecimalMark RawTable Role Scenario sort_by";
    let mut words = line.split([' ', ':', '{', '}', ',', ';']).filter(|word| !word.is_empty());
    // The import must be complete on this line, and must not bring in all of `keywords`.
    line.ends_with(';')
        && line.matches("keywords").count() == line.matches("keywords::").count()
        && words.all(|word| ALLOWED.split(' ').any(|allowed| allowed == word))
}
