//! What must hold for any bytes. The targets in fuzz/ call these, and so do the tests, on every input
//! that once broke them.

use crate::input::{self, Grid, Severity, csv_row, table_rows};
use crate::link;
use crate::model::Scenario;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

/// A file gives a table or an error, and a table that is written out reads back the same.
pub fn table(bytes: &[u8]) {
    let Ok(mut file) = input::read_file(bytes) else { return };
    let Ok(text) = file.sheets.swap_remove(file.likeliest).text else { return };
    // A form feed starts the traffic table.
    let (table, traffic) = text.split_once('\u{c}').unwrap_or((&text, ""));
    let reading = input::read(&Scenario { traffic: traffic.into(), ..Scenario::of(table) });
    assert_eq!(
        reading.table.is_none(),
        reading.problems.iter().any(|problem| problem.severity == Severity::Error)
    );
    input::clipboard_cells(table);

    let cells = |text: &str| input::read(&Scenario::of(text)).table.map(|table| table_rows(&table));
    let Some(rows) = cells(table) else { return };
    assert_eq!(
        cells(&Grid::of(table).map(|grid| grid.write()).unwrap_or_default()).as_ref(),
        Some(&rows)
    );
    // Written in full, a number may have more digits than the reader takes.
    if rows.iter().flatten().all(|cell| cell.len() <= crate::model::limits::DIGITS) {
        assert_eq!(cells(&rows.iter().map(csv_row).collect::<String>()), Some(rows));
    }
}

/// A link opens or is refused, whether the bytes are its text, its payload or its JSON.
pub fn link(bytes: &[u8]) {
    let payload = link::with_checksum(&format!("v1-{}", URL_SAFE_NO_PAD.encode(bytes)));
    let opened = [
        link::open(&String::from_utf8_lossy(bytes)),
        link::decode(&payload),
        link::decode(&link::seal(bytes)),
    ];
    for scenario in opened.into_iter().flatten() {
        assert_eq!(link::decode(&link::encode(&scenario)), Ok(scenario));
    }
}

#[test]
fn inputs_that_once_failed_pass() {
    let files: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/fuzz"))
        .unwrap()
        .collect();
    assert!(!files.is_empty());
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        println!("{}", path.display());
        [table, link].into_iter().for_each(|check| check(&std::fs::read(&path).unwrap()));
    }
}
