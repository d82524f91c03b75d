//! One decimal mark for the whole table, decided from all of its numbers.

use crate::value::Quantity;
use gasdim_model::DecimalMark::{Comma, Point};
use gasdim_model::words::quoted;
use gasdim_model::{Amount, Choice, DecimalMark};
use gasdim_table::number::{lex, plain_decimal};
use gasdim_table::{Grid, Line, Problem, Problems, exact_text};

/// A number with this many digits after its mark could also be a number of thousands.
const DIGITS_IN_GROUP: usize = 3;

/// What the cells that hold a point or a comma say about the decimal mark.
#[derive(Default)]
struct MarkEvidence<'a> {
    point: Witnesses<'a>,
    comma: Witnesses<'a>,
    /// The first cell such as `1.234`, which can be read under both marks.
    ambiguous_point: Option<(Line, usize)>,
    /// The first cell such as `1,234`.
    ambiguous_comma: Option<(Line, usize)>,
}

/// The cells that can be read only under one of the marks.
#[derive(Default)]
struct Witnesses<'a> {
    count: usize,
    first: Option<&'a str>,
}

impl<'a> Witnesses<'a> {
    fn add(&mut self, cell: &'a str) {
        self.count += 1;
        self.first.get_or_insert(cell);
    }
}

impl<'a> MarkEvidence<'a> {
    fn of(grid: &'a Grid, lines: &[Line], columns: &[usize]) -> Self {
        let mut evidence = Self::default();
        if !grid.texts.may_have_marks {
            return evidence;
        }
        for &line in lines {
            for &column in columns {
                evidence.add(grid.cell(line, column), (line, column));
            }
        }
        evidence
    }

    fn add(&mut self, cell: &'a str, place: (Line, usize)) {
        if let Some(Amount::Decimal { places, .. }) = plain_decimal(cell)
            && places as usize != DIGITS_IN_GROUP
        {
            self.point.add(cell);
            return;
        }
        if !cell.contains(['.', ',']) {
            return;
        }
        let number = number_in(cell);
        if !number.contains(['.', ',']) {
            return;
        }
        match (lex(&number, Point).is_ok(), lex(&number, Comma).is_ok()) {
            (true, true) if cell.contains(',') => {
                self.ambiguous_comma.get_or_insert(place);
            }
            (true, true) => {
                self.ambiguous_point.get_or_insert(place);
            }
            (true, false) => self.point.add(cell),
            (false, true) => self.comma.add(cell),
            (false, false) => {}
        }
    }
}

/// Returns the mark, and a witness: a cell that can be read only under that mark. The user's
/// `chosen` mark counts only if there is no witness.
pub(crate) fn guess(
    grid: &Grid,
    lines: &[Line],
    columns: &[usize],
    chosen: Option<DecimalMark>,
    problems: &mut Problems,
) -> (DecimalMark, Option<String>) {
    let evidence = MarkEvidence::of(grid, lines, columns);
    let (mark, witness) = if evidence.comma.count > evidence.point.count {
        (Comma, evidence.comma.first)
    } else if evidence.point.count > 0 {
        (Point, evidence.point.first)
    } else {
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        let suggests_comma = grid.delimiter == b';' && evidence.ambiguous_comma.is_some();
        let usual = if suggests_comma { Comma } else { Point };
        (chosen.unwrap_or(usual), None)
    };

    // `1.234` needs no remark when it is read as a comma-separated file always means it.
    let is_point_expected = mark == Point && (grid.delimiter == b',' || witness.is_some());
    let doubtful_comma = evidence.ambiguous_comma.filter(|_| witness.is_none());
    let doubtful_point = evidence.ambiguous_point.filter(|_| !is_point_expected);
    if let Some((line, column)) = doubtful_comma.or(doubtful_point) {
        let notice = notice_of_reading(grid.cell(line, column), mark, witness);
        problems.add(grid.at(line, column, notice));
    }
    (mark, witness.map(str::to_owned))
}

/// Says how an ambiguous cell was read. The other reading is offered unless a witness rules it out.
fn notice_of_reading(cell: &str, mark: DecimalMark, witness: Option<&str>) -> Problem {
    let (other_mark, other_name) =
        if mark == Point { (Comma, "commas") } else { (Point, "points") };
    let reason = witness.map_or(String::new(), |cell| format!(", because of {}", quoted(cell)));
    let notice = Problem::notice(format!(
        "{} was read as {}, not {}{reason}.",
        quoted(cell),
        read_under(cell, mark),
        read_under(cell, other_mark)
    ));
    if witness.is_some() {
        return notice;
    }
    notice.or(format!("read {other_name} as decimal marks"), Choice::Decimal(other_mark))
}

fn read_under(cell: &str, mark: DecimalMark) -> String {
    lex(&number_in(cell), mark)
        .map(|number| exact_text(&number.amount().exact()))
        .unwrap_or_default()
}

/// The cell without its unit and remarks. It is empty if the cell holds no number.
fn number_in(cell: &str) -> String {
    Quantity::of(cell).map(|quantity| quantity.number).unwrap_or_default()
}
