//! One decimal mark for the whole table, decided from all of its numbers.

use crate::value::Value;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, Choice, DecimalMark};
use gasdim_table::number::{lex, plain_decimal};
use gasdim_table::{Grid, Line, Problem, Problems, exact_text};

/// The mark, and a cell that reads only under it. `chosen` counts only if there is no such cell.
pub fn guess(
    grid: &Grid,
    lines: &[Line],
    columns: &[usize],
    chosen: Option<DecimalMark>,
    problems: &mut Problems,
) -> (DecimalMark, Option<String>) {
    use DecimalMark::{Comma, Point};
    let number = |line, column| {
        Value::of(grid.cell(line, column)).map(|value| value.number).unwrap_or_default()
    };
    let mut needs: [(usize, Option<&str>); 2] = Default::default();
    // The first cell with a point, and with a comma, that reads both ways.
    let mut open: [Option<(Line, usize)>; 2] = [None; 2];
    for &line in if grid.texts.may_have_marks { lines } else { &[] } {
        for &column in columns {
            let text = grid.cell(line, column);
            let readings = match plain_decimal(text) {
                Some(Amount::Decimal { places, .. }) if places != 3 => [true, false],
                _ if !text.contains(['.', ',']) => continue,
                _ => [Point, Comma].map(|mark| {
                    Some(number(line, column))
                        .is_some_and(|own| own.contains(['.', ',']) && lex(&own, mark).is_ok())
                }),
            };
            match readings {
                [true, true] => {
                    _ = open[usize::from(text.contains(','))].get_or_insert((line, column))
                }
                [false, false] => {}
                [_, comma] => {
                    needs[usize::from(comma)] = (
                        needs[usize::from(comma)].0 + 1,
                        needs[usize::from(comma)].1.or(Some(text)),
                    )
                }
            }
        }
    }
    let side = usize::from(needs[1].0 > needs[0].0);
    let witness = needs[side].1;
    // Spreadsheets separate with semicolons where the comma is the decimal mark.
    let usual = if grid.delimiter == b';' && open[1].is_some() { Comma } else { Point };
    let mark = if witness.is_some() { [Point, Comma][side] } else { chosen.unwrap_or(usual) };

    // `1.234` needs no remark when it is read as a comma-separated file always means it.
    let is_plain = mark == Point && (grid.delimiter == b',' || witness.is_some());
    if let Some((line, column)) =
        open[1].filter(|_| witness.is_none()).or(open[0].filter(|_| !is_plain))
    {
        let (other, marks) = if mark == Point { (Comma, "commas") } else { (Point, "points") };
        let under = |mark| {
            lex(&number(line, column), mark)
                .map(|own| exact_text(&own.amount().exact()))
                .unwrap_or_default()
        };
        let reason = witness.map_or(String::new(), |cell| format!(", because of {}", quoted(cell)));
        let notice = Problem::notice(format!(
            "{} was read as {}, not {}{reason}.",
            quoted(grid.cell(line, column)),
            under(mark),
            under(other)
        ));
        let notice = if witness.is_some() {
            notice
        } else {
            notice.or(format!("read {marks} as decimal marks"), Choice::Decimal(other))
        };
        problems.add(grid.at(line, column, notice));
    }
    (mark, witness.map(str::to_owned))
}
