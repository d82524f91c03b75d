//! Formats that gasdim does not read, each named with the way out.

use gasdim_table::Problem;

/// How many lines are judged, and how many are searched for a sign of nesting. More would be
/// surer, and slower.
const SAMPLE_LINES: usize = 60;
const NESTING_LINES: usize = 200;

/// Refuses YAML, TOML and XML, which would otherwise be misread as plain text.
pub(crate) fn refuse(text: &str) -> Result<(), Problem> {
    let lines = text.lines().map(str::trim);
    let content = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '`']));
    let sample: Vec<&str> = content.take(SAMPLE_LINES).collect();
    let has_sign = |sign: char| sample.iter().any(|line| line.contains(sign));
    if mostly(&sample, is_yaml) && is_nested(text) && has_sign(':') {
        return Err(not_read("YAML", "Convert it to JSON, as with: yq -o json FILE"));
    }
    if mostly(&sample, is_toml) && has_sign('=') {
        return Err(not_read("TOML", "Convert it to JSON, as with: yq -p toml -o json FILE"));
    }
    if sample.first().is_some_and(|line| opens_markup(line)) {
        let problem = Problem::error("This is XML or HTML with no <table> in it.");
        return Err(problem.hint("Copy the table's cells, or save them as CSV."));
    }
    Ok(())
}

fn not_read(name: &str, way_out: &str) -> Problem {
    Problem::error(format!("This looks like {name}, which gasdim does not read.")).hint(way_out)
}

/// Whether there are several lines, and more than three quarters of them pass the test.
fn mostly(lines: &[&str], test: fn(&str) -> bool) -> bool {
    let passed = lines.iter().filter(|line| test(line)).count();
    lines.len() > 1 && 4 * passed > 3 * lines.len()
}

fn is_yaml(line: &str) -> bool {
    line == "---"
        || line.starts_with("- ")
        || line.strip_suffix(':').is_some_and(is_key)
        || is_pair(line, ": ")
}

/// Without nesting, lines such as `add: 3` may be a table of one column.
fn is_nested(text: &str) -> bool {
    text.lines().take(NESTING_LINES).any(|line| {
        line.starts_with("  ")
            || line.starts_with("- ")
            || line.contains(": {")
            || line.contains(": [")
    })
}

fn is_toml(line: &str) -> bool {
    (line.starts_with('[') && line.ends_with(']')) || is_pair(line, "=")
}

fn opens_markup(line: &str) -> bool {
    line.starts_with("<?xml")
        || line.to_lowercase().starts_with("<!doctype")
        || line.starts_with("<html")
}

fn is_pair(line: &str, sign: &str) -> bool {
    line.split_once(sign).is_some_and(|(key, value)| is_key(key) && is_one_value(value))
}

fn is_key(key: &str) -> bool {
    !key.is_empty() && !key.contains([',', ';', '\t', '|', '&'])
}

/// Whether the text is a single value, and not the cells of a row.
fn is_one_value(text: &str) -> bool {
    if text.trim_start().starts_with(['[', '{', '"']) {
        return true;
    }
    let numbers =
        text.split_whitespace().filter(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    !text.contains([',', '\t', ';', '|']) && numbers.count() < 2
}

/// Refuses a file that shows, by the bytes that it opens with, that it has such a format.
#[cfg(feature = "files")]
pub(crate) fn refuse_file(bytes: &[u8]) -> Result<(), Problem> {
    /// The first bytes of each format, its name, and the way out.
    const KNOWN: [(&[u8], &str, &str); 6] = [
        (b"%PDF-", "a PDF", "Copy the table's text out of it, or use its LaTeX source."),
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
    if is_parquet(bytes) {
        return Err(parquet_elsewhere(""));
    }
    for (signature, name, way_out) in KNOWN {
        if bytes.starts_with(signature) {
            return Err(not_read(name, way_out));
        }
    }
    Ok(())
}

/// Whether a file that starts with these bytes is in Parquet.
pub fn is_parquet(start: &[u8]) -> bool {
    start.starts_with(b"PAR1\x15")
}

/// The refusal of Parquet on the page, in a pipe or in gzip, with the command that reads it.
pub(crate) fn parquet_elsewhere(name: &str) -> Problem {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-/".contains(c);
    let is_usable =
        name.ends_with(".parquet") && !name.starts_with('-') && name.chars().all(is_plain);
    let file = if is_usable { name } else { "FILE.parquet" };
    Problem::error("This is a Parquet file, which the command line reads by its name.")
        .hint(format!("Run: gasdim answer {file}"))
}
