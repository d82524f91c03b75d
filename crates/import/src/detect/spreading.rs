//! Spreads a long table out, to a row for each operation and a column for each resource. A cell
//! stays as it was typed, since one of a pair's rows is picked, and none is worked out.

use crate::check::LongFormCheck;
use crate::choices::Choices;
use crate::value::Quantity;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, DecimalMark, LongForm, Num, Pick, limits, sort_by};
use gasdim_table::cells::{Row, Sheet, Span};
use gasdim_table::number::{Fault, is_nil, lex};
use gasdim_table::units::{self, Unit};
use gasdim_table::unmeasured::pairs_in_words;
use gasdim_table::{Problem, Problems};
use std::collections::HashMap;

/// Names in the order in which they first come, each with its cell and its line.
#[derive(Default)]
struct Labels<'a> {
    positions: HashMap<&'a str, usize>,
    first: Vec<(Span, u32)>,
}

impl<'a> Labels<'a> {
    fn position(&mut self, sheet: &'a Sheet, row: &Row, column: usize) -> usize {
        let span = row.span(column);
        *self.positions.entry(sheet.texts.get(span)).or_insert_with(|| {
            self.first.push((span, row.line));
            self.first.len() - 1
        })
    }
}

/// Replaces the header and the rows. It returns whether some pair has no amount.
pub(crate) fn spread(
    sheet: &mut Sheet,
    header: &mut Row,
    check: &mut LongFormCheck,
    choices: Choices,
    problems: &mut Problems,
) -> Result<bool, Problem> {
    let [operation, resource, amount] = positions(check)?;
    let mark = choices.decimal().unwrap_or_else(|| mark_of(sheet, amount));
    let (mut operations, mut resources) = (Labels::default(), Labels::default());
    let mut measured: HashMap<(usize, usize), Vec<(Num, Span)>> = HashMap::new();
    for row in &sheet.rows {
        let at = |column: usize, problem: Problem| Problem {
            place: format!("line {}, column {}", row.line, quoted(&check.keys[column])).into(),
            ..problem.on_line(row.line)
        };
        if row.extent() > header.cells.len() {
            return Err(Problem::error("This row has more cells than the header.")
                .hint(Problem::CUT_NUMBER)
                .on_line(row.line));
        }
        if let Some(column) =
            [operation, resource].into_iter().find(|&column| row.span(column).is_empty())
        {
            return Err(at(column, Problem::error("This row has no name here.")));
        }
        let pair =
            (operations.position(sheet, row, operation), resources.position(sheet, row, resource));
        if let Some(size) =
            size(sheet.texts.get(row.span(amount)), mark).map_err(|fault| at(amount, fault))?
        {
            measured.entry(pair).or_default().push((size, row.span(amount)));
        }
    }
    if resources.first.len() > limits::RESOURCES {
        return Err(Problem::too_many(limits::RESOURCES, "resources"));
    }

    let pick = choices.several();
    let mut repeated: Vec<(usize, usize)> =
        measured.iter().filter(|(_, rows)| rows.len() > 1).map(|(&pair, _)| pair).collect();
    sort_by(&mut repeated, Ord::cmp);
    let name = |labels: &Labels, position: usize| sheet.texts.get(labels.first[position].0);
    let repeated: Vec<(&str, &str)> =
        repeated.iter().map(|&(i, j)| (name(&operations, i), name(&resources, j))).collect();
    check.several = (!repeated.is_empty()).then_some(pick);
    tell_how_it_was_read(check, &repeated, problems);

    let has_gaps = measured.len() < operations.first.len() * resources.first.len();
    let mut rows = Vec::new();
    for (i, &(name, line)) in operations.first.iter().enumerate() {
        let cell = |j| measured.remove(&(i, j)).map_or(Span::default(), |rows| picked(rows, pick));
        let cells = [name].into_iter().chain((0..resources.first.len()).map(cell));
        rows.push(Row { line, cells: cells.collect() });
    }
    let names = resources.first.iter().map(|&(name, _)| name);
    let mut cells: Vec<Span> = [Span::default()].into_iter().chain(names).collect();
    cells[0] = sheet.texts.add("operation");
    header.cells = cells;
    sheet.rows = rows;

    add_shared_capacity(sheet, header, &check.form, choices, problems);
    Ok(has_gaps)
}

fn positions(LongFormCheck { form, keys, .. }: &LongFormCheck) -> Result<[usize; 3], Problem> {
    let position = |name: &String| {
        let message = format!("No column is called {}; there are {}.", quoted(name), some_of(keys));
        let problem =
            Problem::error(message).or("read each row as an operation", Choice::LongForm(None));
        keys.iter().position(|key| key == name).ok_or(problem)
    };
    let [a, b, c] =
        [position(&form.operation)?, position(&form.resource)?, position(&form.amount)?];
    if a == b || b == c || a == c {
        return Err(Problem::error(
            "The operation, the resource and the amount each need a column of their own.",
        ));
    }
    Ok([a, b, c])
}

/// It serves only to order the cells. The table's own mark is settled later, on those that were picked.
fn mark_of(sheet: &Sheet, column: usize) -> DecimalMark {
    let mut cells = sheet.rows.iter().map(|row| sheet.texts.get(row.span(column)));
    cells.find_map(crate::value::only_mark).unwrap_or(DecimalMark::Point)
}

/// An amount on a scale that compares all units of its kind. It is `None` if nothing was measured.
fn size(cell: &str, mark: DecimalMark) -> Result<Option<Num>, Problem> {
    if is_nil(cell)
        || ["nan", "na", "n/a", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
    {
        return Ok(None);
    }
    let quantity = Quantity::of(cell).ok_or_else(|| Fault::NotANumber.problem(cell))?;
    let number = lex(&quantity.number, mark).map_err(|fault| fault.problem(cell))?.amount().exact();
    let factor = Unit::named(&quantity.unit)
        .map_or(Num::ONE, |unit| unit.in_units_of(Unit::base(unit.kind)));
    Ok(Some(number * factor))
}

fn picked(mut rows: Vec<(Num, Span)>, pick: Pick) -> Span {
    sort_by(&mut rows, |a, b| a.0.cmp(&b.0));
    let position = match pick {
        Pick::Largest => rows.len() - 1,
        Pick::Median => rows.len() / 2,
        Pick::Smallest => 0,
    };
    rows[position].1
}

fn tell_how_it_was_read(check: &LongFormCheck, repeated: &[(&str, &str)], problems: &mut Problems) {
    let LongForm { operation, resource, amount } = &check.form;
    let mut message = format!(
        "This long table was spread out, with a row for each {}, a column for each {}, and {} in the cells.",
        quoted(operation),
        quoted(resource),
        quoted(amount)
    );
    if check.keys.len() > 3 {
        message += " Its other columns were left out.";
    }
    problems
        .add(Problem::notice(message).or("read each row as an operation", Choice::LongForm(None)));
    let Some(pick) = check.several else { return };
    let mut message = format!(
        "Of several rows for one operation and resource, the {} was taken, for {}.",
        pick.name(),
        pairs_in_words(repeated)
    );
    if pick == Pick::Median {
        message += " Of two in the middle, that is the larger.";
    }
    let mut notice = Problem::notice(message);
    for (other, name) in Pick::ALL.into_iter().filter(|&(other, _)| other != pick) {
        notice.offer(format!("take the {name}"), Choice::Several(other));
    }
    problems.add(notice);
}

/// A capacity for the column of amounts, or a list of just one, serves every resource.
fn add_shared_capacity(
    sheet: &mut Sheet,
    header: &Row,
    form: &LongForm,
    choices: Choices,
    problems: &mut Problems,
) {
    let listed = choices.capacities().filter(|list| list.len() == 1).map(|list| list[0].trim());
    let Some(capacity) = choices.capacity(&form.amount).or(listed).filter(|text| !text.is_empty())
    else {
        return;
    };
    // It is converted here, or each column would tell of the same conversion.
    let converted = units::of_header(&form.amount).and_then(|unit| {
        let (from, to) = (Unit::named(&Quantity::of(capacity)?.unit)?, Unit::named(unit)?);
        let number =
            size(capacity, DecimalMark::Point).ok()?? / to.in_units_of(Unit::base(to.kind));
        (from.kind == to.kind && number.is_int()).then(|| (number.to_string(), unit))
    });
    if let Some((number, unit)) = &converted {
        problems.add(Problem::notice(format!(
            "The capacity {} was read as {number} {unit}.",
            quoted(capacity)
        )));
    }
    let capacity = converted.as_ref().map_or(capacity, |(number, _)| number);
    let mut cells = vec![sheet.texts.add(capacity); header.cells.len()];
    cells[0] = sheet.texts.add("capacity");
    sheet.rows.push(Row { line: 0, cells });
}
