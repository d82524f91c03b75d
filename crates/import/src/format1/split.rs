//! Finds which form a text has, and cuts it into cells.

use super::{brackets, latex, words};
use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::cells::{Sheet, usual_length};
use gasdim_table::csv::with_newlines;
use gasdim_table::number::{is_nil, is_number};

/// How much of a text is tried in each form.
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Delimited(u8),
    Pipes,
    /// Cells are two or more spaces apart.
    Gaps,
    /// Cells sit in columns, and some are blank.
    Aligned,
    /// Cells are single words, except the name.
    Words,
}

/// In order of preference.
const FORMS: [Form; 7] = [
    Form::Delimited(b'\t'),
    Form::Delimited(b';'),
    Form::Pipes,
    Form::Delimited(b','),
    Form::Gaps,
    Form::Aligned,
    Form::Words,
];

pub fn split(text: &str) -> Result<Sheet, Problem> {
    if text.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    let text = with_newlines(text.trim_start_matches('\u{feff}'));
    if text.as_bytes().contains(&0) {
        return Err(gasdim_table::Grid::none());
    }
    // The standard header settles the form, whatever the names below it look like.
    let first =
        text.lines().find(|line| !is_comment(line) && !line.trim().is_empty()).unwrap_or_default();
    if let Some(&delimiter @ (b',' | b';' | b'\t')) =
        first.strip_prefix("operation").and_then(|rest| rest.as_bytes().first())
    {
        return cut(&text, Form::Delimited(delimiter), true);
    }
    let mut sample = String::new();
    for line in text
        .split_inclusive('\n')
        .filter(|line| !is_comment(line) && !line.trim().is_empty())
        .take(SAMPLE_LINES)
    {
        sample.extend(line.chars().take(SAMPLE_BYTES.saturating_sub(sample.len())));
    }
    if latex::is_latex(&sample) {
        return latex::split(&text);
    }
    if brackets::is_nested_list(&sample) {
        return brackets::split(&text);
    }
    if sample
        .trim_start()
        .strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '{']))
    {
        return Err(gasdim_table::Grid::none());
    }
    cut(&text, best_form(&sample), true)
}

/// `# like this`; but `#,name,cpu` is a header and `#1,2,3` an operation.
fn is_comment(line: &str) -> bool {
    let rest = line.trim_start_matches('#');
    let is_heading = rest.len() < line.len()
        && (rest.trim().is_empty() || rest.starts_with(' ') && !rest.starts_with("  "));
    is_heading
        || line.starts_with("```")
        || line.starts_with("~~~")
        || (line.starts_with("sep=") && line.trim().len() <= 5)
}

fn note(line: &str) -> Option<&str> {
    // A spreadsheet pads the title to the width of the table.
    let note = line.strip_prefix('#')?.trim_start_matches('#').trim().trim_end_matches('\t');
    let padded = note.ends_with(",,") || note.ends_with(";;");
    Some(if padded { note.trim_end_matches([',', ';']) } else { note })
}

fn best_form(sample: &str) -> Form {
    let mut best = (0.0, Form::Delimited(b','));
    for form in FORMS {
        let mark = match form {
            Form::Delimited(mark) => mark,
            Form::Pipes => b'|',
            _ => b' ',
        };
        if sample.as_bytes().contains(&mark)
            && let Some(score) = cut(sample, form, false).ok().map(|sheet| score(&sheet))
            && score > best.0 + 1e-9
        {
            best = (score, form);
        }
    }
    best.1
}

/// How much the sheet looks like a table: rows of one length, made of numbers, under a header.
fn score(sheet: &Sheet) -> f64 {
    // `000` is what is left of a number that was cut at its thousands.
    let whole_number = |cell: &&str| {
        is_number(cell) && !(cell.len() == 3 && cell.starts_with("00")) || is_nil(cell)
    };
    let lengths: Vec<usize> =
        sheet.rows.iter().map(|row| row.cells.len()).filter(|&length| length > 1).collect();
    let usual = usual_length(&lengths);
    let row_score = |row| {
        let cells: Vec<&str> = sheet.texts_of(row).filter(|cell| !cell.is_empty()).collect();
        let fits = Some(row.cells.len()) == usual;
        let numbers = cells.iter().copied().filter(whole_number).count();
        let named = usize::from(cells.first().is_some_and(|first| !whole_number(first)));
        let uncut = cells.iter().any(|cell| cell.contains(['\t', ';', '|']) || cell.contains("  "));
        match numbers {
            _ if row.cells.len() < 2 => 0.0,
            0 => f64::from(fits) * if uncut { 0.1 } else { 0.5 },
            _ => {
                let share = 0.5 + 0.5 * numbers as f64 / (cells.len() - named) as f64;
                share * if fits { 1.0 } else { 0.6 } * if uncut { 0.4 } else { 1.0 }
            }
        }
    };
    sheet.rows.iter().map(row_score).sum()
}

/// `whole` is false for a sample, which may end inside a quoted cell.
fn cut(text: &str, form: Form, whole: bool) -> Result<Sheet, Problem> {
    if let Form::Delimited(delimiter) = form {
        let (sheet, unclosed) = Sheet::of_csv(text, delimiter, is_comment, note)?;
        return unclosed.filter(|_| whole).map_or(Ok(sheet), Err);
    }
    let mut sheet = Sheet::default();
    let edges = if form == Form::Aligned { words::column_edges(text) } else { Vec::new() };
    for (line, number) in text.lines().zip(1..) {
        match form {
            _ if is_comment(line) => note(line).map_or(Ok(()), |note| sheet.note(number, note))?,
            Form::Pipes => sheet.row(number, words::between_pipes(line))?,
            Form::Aligned => sheet.row(number, words::at_edges(line, &edges))?,
            Form::Words => sheet.row(number, words::single_words(line))?,
            _ => sheet.row(number, line.split("  ").filter(|cell| !cell.trim().is_empty()))?,
        }
    }
    Ok(sheet)
}
