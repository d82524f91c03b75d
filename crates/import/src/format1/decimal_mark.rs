use gasdim_model::{Amount, DecimalMark};
use gasdim_table::number::{lex, plain_decimal};
use gasdim_table::{Grid, Line};

/// The mark that most of the cells of `columns` on `lines` need. `chosen` counts only if none does.
pub fn guess(
    grid: &Grid,
    lines: &[Line],
    columns: &[usize],
    chosen: Option<DecimalMark>,
) -> DecimalMark {
    const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
    let (mut needs, mut has_open_comma) = ([0usize; 2], false);
    for &line in if grid.texts.may_have_marks { lines } else { &[] } {
        for text in columns
            .iter()
            .map(|&column| grid.cell(line, column))
            .filter(|text| text.contains(['.', ',']))
        {
            let readings = match plain_decimal(text) {
                Some(Amount::Decimal { places, .. }) if places != 3 => [true, false],
                _ => MARKS.map(|mark| lex(text, mark).is_ok()),
            };
            match readings {
                [true, true] => has_open_comma |= text.contains(','),
                [false, false] => {}
                [_, comma] => needs[usize::from(comma)] += 1,
            }
        }
    }
    match needs {
        [0, 0] => chosen.unwrap_or(MARKS[usize::from(grid.delimiter == b';' && has_open_comma)]),
        [point, comma] => MARKS[usize::from(comma > point)],
    }
}
