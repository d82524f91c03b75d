//! The boundaries in docs/architecture.md that Cargo cannot enforce by itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each module of the core, and the only others that it may name.
const LAYERS_OF_THE_CORE: [(&str, &[&str]); 6] = [
    ("solver", &[]),
    ("analysis", &["solver"]),
    ("design", &["solver", "analysis"]),
    ("replay", &[]),
    ("answer", &["solver", "analysis", "replay"]),
    ("digest", &["replay", "answer"]),
];

fn is_test(path: &Path) -> bool {
    path.file_stem().is_some_and(|name| name == "tests")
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

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The workspace's crates that a crate's manifest names, for its tests too.
fn crates_used_by(name: &str) -> BTreeSet<String> {
    let manifest =
        std::fs::read_to_string(in_project(&format!("crates/{name}/Cargo.toml"))).unwrap();
    named_after(&manifest, "\ngasdim-")
}

#[test]
fn imports_are_found_in_every_spelling() {
    let code = "use crate::{a, b::{X, Y}};\nuse crate::c::Z; crate::d::f();";
    assert_eq!(Vec::from_iter(named_after(code, "crate::")), ["a", "b", "c", "d"]);
}

#[test]
fn the_checker_and_the_reports_cannot_reach_a_solver() {
    assert_eq!(Vec::from_iter(crates_used_by("verify")), ["model", "results"]);
    assert_eq!(Vec::from_iter(crates_used_by("results")), ["model"]);
    assert!(crates_used_by("model").is_empty());
    for name in ["report", "link", "table", "import"] {
        let used = crates_used_by(name);
        assert!(!used.contains("core") && !used.contains("study"), "{name} uses {used:?}");
    }
}

#[test]
fn each_layer_of_the_core_knows_only_those_below_it() {
    for (layer, allowed) in LAYERS_OF_THE_CORE {
        for (path, code) in sources(&in_project("crates/core/src").join(layer)) {
            for other in named_after(&code, "crate::") {
                let is_allowed = other == layer || allowed.contains(&other.as_str());
                assert!(is_allowed, "{} must not know {other}", path.display());
            }
        }
    }
}

#[test]
fn the_checker_shares_only_numbers_and_the_table() {
    let shared = "Num Amount Table GasColumn RuleId Branch ShareRange Workload Objective Loss Method \
        Settings LogRows WholeLog limits";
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
    for (path, code) in sources(&in_project("crates/verify/src")) {
        for name in named_after(&code, "gasdim_model::") {
            assert!(shared.split(' ').any(|own| own == name), "{} uses {name}", path.display());
        }
        borrowed
            .iter()
            .for_each(|word| assert!(!code.contains(word), "{} uses {word}", path.display()));
    }
}

/// This folder and every folder of source under it.
fn folders(root: &Path) -> Vec<PathBuf> {
    let entries = root.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let inner =
        entries.filter(|path| path.is_dir() && !is_test(path)).flat_map(|path| folders(&path));
    inner.chain([root.to_owned()]).collect()
}

/// For each module in a folder, the modules beside it that it imports. A folder within it counts as
/// one module.
fn imports_in(folder: &Path, root: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let stem = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let from_root: String = folder
        .strip_prefix(root)
        .unwrap()
        .iter()
        .map(|name| format!("{}::", name.display()))
        .collect();
    let mut imports: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (path, code) in sources(folder) {
        let steps: Vec<&Path> = path.strip_prefix(folder).unwrap().iter().map(Path::new).collect();
        let module = stem(steps[0]);
        let depth = steps.len() - usize::from(stem(&path) == "mod");
        if depth == 0 || module == "lib" {
            continue;
        }
        let code = code.replace(&format!("crate::{from_root}"), &"super::".repeat(depth));
        let named = named_after(&code, &"super::".repeat(depth));
        imports
            .entry(module.clone())
            .or_default()
            .extend(named.into_iter().filter(|other| *other != module));
    }
    imports
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let crates = in_project("crates").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut circles = Vec::new();
    let mut count = 0;
    for root in crates.chain([in_project("")]).map(|path| path.join("src")) {
        for folder in folders(&root) {
            let mut imports = imports_in(&folder, &root);
            count += imports.values().map(BTreeSet::len).sum::<usize>();
            // What imports nothing that is left, or is imported by nothing, is on no circle.
            while let Some(end) = imports.keys().find(|&module| {
                imports[module].iter().all(|other| !imports.contains_key(other))
                    || imports.values().all(|others| !others.contains(module))
            }) {
                imports.remove(&end.clone());
            }
            for (module, others) in &imports {
                let others =
                    Vec::from_iter(others.iter().filter(|other| imports.contains_key(*other)));
                circles.push(format!("{}/{module} imports {others:?}", folder.display()));
            }
        }
    }
    assert!(count > 500, "{count}");
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}
