//! Keeps each part from knowing what docs/architecture.md says that it must not.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each part, and the only parts that it may name.
const MAY_KNOW: [(&str, &str); 21] = [
    ("words", ""),
    ("model", ""),
    ("examples", ""),
    ("table", "model words"),
    ("format1", "model table"),
    ("import", "model words table format1"),
    ("link", "model table examples"),
    ("solver", "model"),
    ("results", "model"),
    ("verify", "model results"),
    ("analysis", "model solver results"),
    ("design", "model solver analysis results"),
    ("replay", "model results"),
    ("answer", "model solver analysis replay results"),
    ("digest", "model words replay answer results"),
    ("study", "model table examples solver analysis design replay answer digest results verify"),
    ("report", "model words table link results"),
    ("api", "examples model table import link solver results study report"),
    ("app", "examples model table import link solver design results study report"),
    ("cli", "examples model words table import link solver design results study report api"),
    ("web", "examples model words table import link solver results study report app"),
];

/// Folders whose files must not import each other in a circle.
const WITHOUT_CYCLES: &str = "web/page report report/views design replay answer digest results verify verify/answer app table \
    import import/formats import/detect import/apply";

fn is_test(path: &Path) -> bool {
    path.file_stem().is_some_and(|name| {
        name.to_string_lossy().ends_with("tests")
            || ["testing", "snapshots", "fuzz", "bin", "lib"].iter().any(|test| name == *test)
    })
}

/// The source files at or under `path`, each without its comments and its tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        let entries = path.read_dir().unwrap().map(|entry| entry.unwrap().path());
        return entries.filter(|path| !is_test(path)).flat_map(|path| sources(&path)).collect();
    }
    let path = if path.exists() { path.to_owned() } else { path.with_extension("rs") };
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    let text = std::fs::read_to_string(&path).unwrap();
    let lines = text
        .lines()
        .take_while(|line| *line != "#[test]")
        .filter(|line| !line.trim().starts_with("//"));
    vec![(path, lines.collect::<Vec<_>>().join("\n"))]
}

/// The names that follow `prefix`, whether one by one or in braces.
fn named_after(code: &str, prefix: &str) -> BTreeSet<String> {
    let word = |text: &str| {
        text.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect::<String>()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        let Some(list) = rest.strip_prefix('{') else {
            names.insert(word(rest));
            continue;
        };
        let mut depth = 0;
        let is_inside = |c: &char| {
            depth += i32::from(*c == '{') - i32::from(*c == '}');
            depth >= 0
        };
        let list: String = list.chars().take_while(is_inside).collect();
        let mut depth = 0;
        let items = list.split(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && depth == 0
        });
        names.extend(items.map(word).filter(|name| !name.is_empty()));
    }
    names
}

fn src(part: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(part)
}

#[test]
fn imports_are_found_in_every_spelling() {
    let code = "use crate::{a, b::{X, Y}};\nuse crate::c::Z; crate::d::f();";
    assert_eq!(Vec::from_iter(named_after(code, "crate::")), ["a", "b", "c", "d"]);
}

#[test]
fn each_part_knows_only_what_it_may() {
    for entry in
        src("").read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| !is_test(path))
    {
        let part = entry.file_stem().unwrap().to_str().unwrap();
        let (_, allowed) = MAY_KNOW
            .iter()
            .find(|(name, _)| *name == part)
            .unwrap_or_else(|| panic!("{part} has no rule"));
        for (path, code) in sources(&entry) {
            let depth = path.strip_prefix(src("")).unwrap().components().count()
                - usize::from(path.ends_with("mod.rs"));
            assert!(
                !code.contains(&"super::".repeat(depth)),
                "{} must name other parts by crate::",
                path.display()
            );
            for other in named_after(&code, "crate::") {
                let may = other == part || allowed.split(' ').any(|name| name == other);
                assert!(may, "{} must not know {other}", path.display());
            }
        }
    }
}

#[test]
fn the_checker_shares_only_numbers_and_the_table() {
    let shared = "Num Table ShareRange Workload Objective Loss Method Settings WholeLog limits";
    let borrowed = [
        "f64",
        "float",
        ".totals(",
        ".dot_row(",
        "table.loads(",
        "table.share(",
        ".unit_prices(",
        ".corner(",
        ".status(",
    ];
    for (path, code) in sources(&src("verify")) {
        for name in named_after(&code, "crate::model::") {
            assert!(shared.split(' ').any(|own| own == name), "{} uses {name}", path.display());
        }
        borrowed
            .iter()
            .for_each(|word| assert!(!code.contains(word), "{} uses {word}", path.display()));
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in WITHOUT_CYCLES.split(' ') {
        let own = sources(&src(folder))
            .into_iter()
            .filter(|(path, _)| path.parent() == Some(&src(folder)));
        let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut imports: BTreeMap<String, _> =
            own.map(|(path, code)| (name(&path), named_after(&code, "super::"))).collect();
        assert!(imports.len() > 2, "{folder}");
        while let Some(leaf) = imports
            .keys()
            .find(|file| imports[*file].iter().all(|other| !imports.contains_key(other)))
        {
            imports.remove(&leaf.clone());
        }
        assert!(imports.is_empty(), "{folder} has a circle among {:?}", imports.keys());
    }
}
