//! Reading files, as bytes, into text.

use super::*;
use gasdim_fixtures::{ODS, TABLE_1, XLSX, altered};

const TWIN: &str = "operation,cpu\ncafé €,2\ncapacity,15\n";

fn text_of(bytes: &[u8]) -> Result<String, String> {
    let mut file = read_file(bytes).map_err(|problem| problem.to_string())?;
    file.sheets.swap_remove(file.likeliest).text
}

#[test]
fn encodings() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", TWIN.replace('\n', "\r\n"));
    let windows = b"operation,cpu\rcaf\xe9 \x80,2\rcapacity,15".to_vec();
    let notice = "The file is not UTF-8, so it was read as Windows-1252. Check any accented names.";
    assert_eq!(read_file(&windows).unwrap().notice.as_deref(), Some(notice));
    for bytes in [
        TWIN.into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TWIN, u16::to_le_bytes),
        marked.into(),
        windows,
    ] {
        same(&text_of(&bytes).unwrap(), TWIN, &[]);
    }
    assert_eq!(
        text_of(b"\xff\xfea\0\0\xd8").unwrap_err(),
        "The file looks like UTF-16LE text, but it is damaged. Save it again as UTF-8."
    );
    assert_eq!(
        text_of(b"\xd0\xcf\x11\xe0").unwrap_err(),
        "This is an old or password-protected Excel file. Save it as xlsx or CSV."
    );
}

#[test]
fn workbooks() {
    for bytes in [XLSX, ODS] {
        let file = read_file(bytes).unwrap();
        assert_eq!(
            file.sheets.iter().map(|sheet| &*sheet.name).collect::<Vec<_>>(),
            ["Read me", "Paper", "Blobs"]
        );
        assert_eq!(file.likeliest, 1);
        same(file.sheets[1].text.as_ref().unwrap(), TABLE_1, &[]);
        let blobs = "operation,gas,blobs,frequency\n\"gas, one unit\",1.125,0,0.75\nblob,0,1,0.25\ncapacity,36000000,6,\n";
        same(file.sheets[2].text.as_ref().unwrap(), blobs, &[GAS_DOUBT]);
        assert!(
            text_of(&bytes[..bytes.len() / 2])
                .unwrap_err()
                .starts_with("This is not a readable xlsx or ods workbook")
        );
    }
}

#[test]
fn a_small_workbook_cannot_claim_a_huge_table() {
    let cells = "There are more than 4,000,000 cells, which is the limit.";
    let far: String = (20..400)
        .map(|row| format!("<row r=\"{row}\"><c r=\"XFD{row}\"><v>1</v></c></row>"))
        .collect();
    let sheets =
        read_file(&altered(XLSX, "</sheetData>", &format!("{far}</sheetData>"))).unwrap().sheets;
    assert_eq!((&*sheets[2].name, &sheets[2].text), ("Paper", &Err(cells.into())));
    let repeated = |rows: u32, columns: u32, text: &str| {
        let cell = format!(
            "<table:table-cell table:number-columns-repeated=\"{columns}\" office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        );
        let sheet = "<table:table table:name=\"Paper\">";
        altered(
            ODS,
            sheet,
            &format!(
                "{sheet}<table:table-row table:number-rows-repeated=\"{rows}\">{cell}</table:table-row>"
            ),
        )
    };
    assert_eq!(text_of(&repeated(1_000_000, 90, "1")).unwrap_err(), cells);
    let bytes = "There are more than 64 MB of cells in this workbook, which is the limit.";
    assert_eq!(text_of(&repeated(1000, 1000, &"x".repeat(1000))).unwrap_err(), bytes);
}

#[test]
fn any_bytes_give_sheets_or_an_error() {
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = [XLSX, ODS, TWIN.as_bytes()][seed as usize % 3].to_vec();
        for _ in 0..rng.usize(1..6) {
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.u8(..);
        }
        match text_of(&bytes) {
            Ok(text) => {
                assert!(reading(&text).table.is_some() || !reading(&text).problems.is_empty())
            }
            Err(why) => assert!(why.ends_with('.'), "{why}"),
        }
    }
}
