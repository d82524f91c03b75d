//! Formats that gasdim does not read, each named with the way out.

use gasdim_table::Problem;

fn not_read(name: &str, way_out: &str) -> Problem {
    Problem::error(format!("This looks like {name}, which gasdim does not read.")).hint(way_out)
}

pub fn refuse(text: &str) -> Result<(), Problem> {
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '`']));
    let lines: Vec<&str> = lines.take(60).collect();
    let mostly = |fits: &dyn Fn(&str) -> bool| {
        lines.len() > 1 && 4 * lines.iter().filter(|line| fits(line)).count() > 3 * lines.len()
    };
    let is_key = |key: &str| !key.is_empty() && !key.contains([',', ';', '\t', '|', '&']);
    let is_one_value = |value: &str| {
        value.trim_start().starts_with(['[', '{', '"'])
            || (!value.contains([',', '\t', ';', '|'])
                && value
                    .split_whitespace()
                    .filter(|word| word.starts_with(|c: char| c.is_ascii_digit()))
                    .count()
                    < 2)
    };
    let is_pair = |line: &str, sign| {
        line.split_once(sign).is_some_and(|(key, value)| is_key(key) && is_one_value(value))
    };
    let is_yaml = |line: &str| {
        line == "---"
            || line.starts_with("- ")
            || line.strip_suffix(':').is_some_and(is_key)
            || is_pair(line, ": ")
    };
    let is_nested = text.lines().take(200).any(|line| {
        line.starts_with("  ")
            || line.starts_with("- ")
            || line.contains(": {")
            || line.contains(": [")
    });
    Err(if mostly(&is_yaml) && is_nested && lines.iter().any(|line| line.contains(':')) {
        not_read("YAML", "Convert it to JSON, as with: yq -o json FILE")
    } else if mostly(&|line| (line.starts_with('[') && line.ends_with(']')) || is_pair(line, "="))
        && lines.iter().any(|line| line.contains('='))
    {
        not_read("TOML", "Convert it to JSON, as with: yq -p toml -o json FILE")
    } else if lines.first().is_some_and(|line| {
        line.starts_with("<?xml")
            || line.to_lowercase().starts_with("<!doctype")
            || line.starts_with("<html")
    }) {
        Problem::error("This is XML or HTML with no <table> in it.")
            .hint("Copy the table's cells, or save them as CSV.")
    } else {
        return Ok(());
    })
}

/// By the bytes that a file opens with.
#[cfg(feature = "files")]
pub fn refuse_file(bytes: &[u8]) -> Result<(), Problem> {
    const KNOWN: [(&[u8], &str, &str); 7] = [
        (b"%PDF-", "a PDF", "Copy the table's text out of it, or use its LaTeX source."),
        (b"PAR1\x15", "a Parquet file", "Export it as CSV, as with pandas' to_csv."),
        (b"ARROW1\0", "an Arrow file", "Export it as CSV, as with pandas' to_csv."),
        (
            b"SQLite format 3\0",
            "an SQLite database",
            "Export the table as CSV, with sqlite3 -csv -header.",
        ),
        (b"\x89PNG", "a picture", "Paste the table's text."),
        (b"\xff\xd8\xff", "a picture", "Paste the table's text."),
        (b"\x1f\x8b", "a compressed file", "Unpack it first."),
    ];
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Problem::error("This is an old or password-protected Excel file.")
            .hint("Save it as xlsx or CSV."));
    }
    KNOWN
        .iter()
        .find(|(start, ..)| bytes.starts_with(start))
        .map_or(Ok(()), |(_, name, way_out)| Err(not_read(name, way_out)))
}
