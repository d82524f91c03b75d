//! Turns examples/index.json into Rust, so that a chain is listed in only one place.

use serde_json::Value;
use std::path::Path;

fn main() {
    let manifest_folder = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo sets it");
    let folder = Path::new(&manifest_folder).join("../../examples");
    println!("cargo::rerun-if-changed=../../examples");

    let index = read(&folder.join("index.json"));
    let index: Value = serde_json::from_str(&index).expect("examples/index.json must be JSON");
    let mut entries = String::new();
    for list in ["chains", "lessons", "retired"] {
        for example in index[list].as_array().expect("examples/index.json has three lists") {
            let id = example["id"].as_str().expect("each example has an id");
            let checksum = checked_checksum(id, &read(&folder.join(format!("{id}.csv"))), example);
            entries += &format!("{id:?} {checksum:#x},\n");
        }
    }
    let output = Path::new(&std::env::var("OUT_DIR").expect("Cargo sets it")).join("examples.rs");
    std::fs::write(output, format!("examples![\n{entries}];\n")).expect("OUT_DIR can be written");
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|why| panic!("{}: {why}", path.display()))
}

/// Links hold only their differences from an example, so a released file must never change.
fn checked_checksum(id: &str, text: &str, example: &Value) -> u32 {
    let checksum = crc32fast::hash(text.as_bytes());
    if example["checksum"] != format!("{checksum:08x}") {
        println!(
            "cargo::error=examples/{id}.csv has the checksum \"{checksum:08x}\". If the file is new, \
             put that in its entry in examples/index.json. If it has been released, restore it, and \
             give the correction a new id."
        );
    }
    checksum
}
