use super::*;

#[test]
fn every_file_is_in_the_index() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap();
    for file in files {
        let name = file.unwrap().file_name().into_string().unwrap();
        if let Some(id) = name.strip_suffix(".csv") {
            assert!(is_known(id), "examples/index.json lacks {id}");
        }
    }
}

#[test]
fn each_has_its_source_and_caveats_and_is_known_by_its_title_or_its_source() {
    for (Fingerprint { id, .. }, text) in FINGERPRINTS.iter().zip(TEXTS) {
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines[1].starts_with("# Source: ") && lines[2].starts_with("# Caveat"), "{id}");
        assert_eq!(claimed_by(text), Some(*id));
        let line_of = |claimed: Option<&str>, at: usize| {
            ExampleCache::full().text(claimed.unwrap()).unwrap().lines().nth(at).unwrap().to_owned()
        };
        assert_eq!(line_of(claimed_by(&text.replace(lines[1], "# Mine")), 0), lines[0]);
        let retitled = text.replacen(lines[0], "# Mine\n# A note", 1);
        assert_eq!(line_of(claimed_by(&retitled), 1), lines[1]);
        assert_eq!(claimed_by(&lines[2..].join("\n")), None);
    }
}

#[test]
fn an_example_of_an_earlier_release_is_not_called_an_edit() {
    let earlier = include_str!("../../../../examples/starknet.csv")
        .replace("enforced,yes,yes,yes,yes,yes,yes,yes,yes\n", "")
        .replace("version 0.14.4 might", "that version might");
    assert_eq!(claimed_by(&earlier), None);
}
