//! What must hold for any bytes. The targets in fuzz/ call these, and so do the tests, on every input
//! that once broke them.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use gasdim_import::{
    LogReader, LogSource, Restored, import_drafts, import_with_files, read_file, restore,
};
use gasdim_link::examples::ExampleCache;
use gasdim_link::{
    self as link,
    fragment::{encode, seal, with_checksum},
};
use gasdim_model::{Choice, RawTable, Scenario};
use gasdim_table::{self as table, Grid, Reading, csv_row, table_rows};

/// Small limits on a log, which give up large cases for more runs in a second.
const MAX_TRANSACTIONS: usize = 1000;
const MAX_RESOURCES: usize = 7;

/// A file gives a table or an error, and the strict text that is stored says what was shown.
pub fn table(bytes: &[u8]) {
    log(bytes);
    let Ok(mut file) = read_file(bytes) else { return };
    let Ok(text) = file.sheets.swap_remove(file.likeliest).text else { return };

    // A form feed starts the traffic table.
    let (text, traffic) = text.split_once('\u{c}').unwrap_or((&text, ""));
    gasdim_import::pasted_cells(text);
    gasdim_import::is_whole_table(text, gasdim_import::is_table(text));
    let typed = Scenario { traffic_draft: Some(RawTable::of(traffic)), ..Scenario::typed(text) };
    let stored = Scenario { table_format: 1, traffic: traffic.into(), ..Scenario::of(text) };
    for scenario in [typed, stored] {
        let imported = import_drafts(&scenario);
        let shown = imported.reading.table.as_ref().map(table_rows);
        assert!(shown.is_some() || imported.reading.problems.has_errors());
        table::read(&imported.scenario);
        let Some(rows) = shown else { continue };
        let cells = |text: &str| Reading::of_text(text).table.as_ref().map(table_rows);
        assert_eq!(cells(&imported.scenario.table).as_ref(), Some(&rows));
        // Written in full, a number may have more digits than the reader takes.
        if rows.iter().flatten().all(|cell| cell.len() <= gasdim_model::limits::DIGITS) {
            assert_eq!(cells(&rows.iter().map(csv_row).collect::<String>()), Some(rows));
        }
    }
}

/// A log gives a table that replays, or an error. A NUL starts its second file.
fn log(bytes: &[u8]) {
    let sources = || -> Vec<LogSource> {
        let files = bytes.splitn(2, |&byte| byte == 0);
        files.map(|file| LogSource::reopened("log", move || Ok(Box::new(file)))).collect()
    };
    let import = |draft: &RawTable| {
        let scenario = Scenario { draft: Some(draft.clone()), ..Scenario::fresh() };
        import_with_files(&scenario, &mut sources(), &mut LogReader::new(MAX_TRANSACTIONS))
    };
    // Most inputs have no capacities, so each resource that is asked for gets one.
    let mut draft = RawTable::of_files(vec!["log".into()]);
    for column in import(&draft).check.iter().flat_map(|check| &check.columns) {
        if column.lacks_capacity() {
            draft.choose(Choice::Capacity(column.name.clone(), "1000".into()));
        }
    }
    let imported = import(&draft);
    let Some(shown) = &imported.reading.table else {
        return assert!(imported.reading.problems.has_errors());
    };
    let scenario = imported.scenario;
    let table = table::read(&scenario).table.expect("the stored text is a table");
    assert_eq!(table_rows(&table), table_rows(shown));
    if table.resources.len() <= MAX_RESOURCES {
        let _ = gasdim_study::replay(&scenario, &table, None, true, &mut |_| {});
    }

    // A file that is taken for the whole of a sample gives back every row.
    let grid = Grid::of(&scenario.table).expect("the stored text is a grid");
    if let Some(Restored::Table(text)) =
        restore(&grid.with_blocks(1), &grid.as_whole_log(), &mut sources(), MAX_TRANSACTIONS)
    {
        assert_eq!(text, *scenario.table);
    }
}

/// A link opens or is refused, whether the bytes are its text, its payload or its JSON.
pub fn link(bytes: &[u8]) {
    let base64 = URL_SAFE_NO_PAD.encode(bytes);
    let example_cache = &ExampleCache::full();
    let fragments = [
        with_checksum(&format!("v1-{base64}")),
        with_checksum(&format!("v2-{base64}")),
        seal("starknet.", bytes),
    ];
    let opened = fragments.iter().map(|fragment| link::decode(fragment, example_cache));
    for scenario in
        opened.chain([link::open(&String::from_utf8_lossy(bytes), example_cache)]).flatten()
    {
        assert_eq!(link::decode(&encode(&scenario, example_cache), example_cache), Ok(scenario));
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
        let bytes = std::fs::read(&path).unwrap();
        table(&bytes);
        link(&bytes);
    }
}

#[test]
fn a_sound_archive_of_unsound_sheets_gives_sheets_or_an_error() {
    use gasdim_fixtures::{ODS, XLSX, altered};
    let changes = [
        (XLSX, "r=\"C5\"", "r=\"ZZZZZZZZZZ99999999999\""),
        (XLSX, "r=\"C5\"", "r=\"C0\""),
        (XLSX, "<v>", "<v>9999"),
        (XLSX, "</c>", ""),
        (ODS, "=\"1000\"", "=\"-1\""),
        (ODS, "office:value=\"", "office:value=\"x"),
    ];
    for (workbook, from, to) in changes {
        let bytes = altered(workbook, from, to);
        assert_ne!(bytes, altered(workbook, from, from));
        table(&bytes);
    }
}
