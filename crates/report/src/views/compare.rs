use crate::action::Action;
use crate::chart::{Bar, Chart, Ink, MAX_ROWS};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, clipped};
use crate::table::{DataTable, Style, Value};
use crate::workloads::workload_name;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Change, Loss, Method, Num, Table, Workload, finite_float};
use gasdim_results::{Findings, Overrun, StudyError};
use gasdim_table::{TableContents, changes, table_rows};
use std::collections::HashMap;
use std::sync::Arc;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    document.heading("Compared with a baseline").key();
    let pin = Action::PinBaseline(found.plan.clone().map(|(plan, _)| plan));
    let Some(baseline) = found.baseline.clone() else {
        let how = "Pin this scenario as the baseline and then edit it, or paste someone's link as the baseline. Your link will carry both.";
        document
            .say(Tone::Guide, how)
            .controls(vec![Control::button("Pin this scenario", pin), Control::BaselineInput]);
        return Ok(());
    };
    document.controls(vec![
        Control::button("Pin this scenario instead", pin),
        Control::button("Remove the baseline", Action::DropBaseline),
        Control::BaselineInput,
    ]);
    let baseline = baseline?;
    let (before, after) = (baseline.alpha(), found.alpha());
    let name = if baseline.table.title.is_empty() {
        String::new()
    } else {
        format!(", {},", quoted(&baseline.table.title))
    };
    document.text(match before == after {
        true => format!(
            "The baseline{name} has the same worst-case loss as this scenario, {}.",
            figures::times(after)
        ),
        false => format!(
            "The baseline{name} has a worst-case loss of {}. This scenario has {}, a change of {}.",
            figures::times(before),
            figures::times(after),
            figures::change(&(after / before)),
        ),
    });
    document.key();
    let designs = baseline.parts.design.as_ref().zip(found.parts.design.as_ref());
    if let Some((old, new)) = &designs {
        document.text(format!(
            "The baseline keeps the design that it was pinned or shared with, which has {}. The design here has {}.",
            count_of(old.dimensions.len(), "fee dimension"),
            new.dimensions.len(),
        ));
        document.key();
    }
    results(document, outcomes(&baseline, designs.is_some()), outcomes(found, designs.is_some()));

    let mut changes = input_changes(&baseline.table, &found.table);
    changes.extend(setting_changes(&baseline, found));
    document.heading("What changed in the input");
    if changes.is_empty() {
        document.text("Nothing: the two tables and their settings are the same.").key();
    } else {
        document.text(format!(
            "There {} {}.",
            if changes.len() == 1 { "is" } else { "are" },
            count_of(changes.len(), "difference")
        ));
        let rows = changes.iter().map(row_of_change).collect();
        document
            .table(DataTable::of_rows(
                "Changes to the input",
                &["Row", "Column", "Baseline", "This scenario"],
                rows,
            ))
            .key();
    }
    gas_changes(document, &baseline, found);
    Ok(())
}

/// A named result, and how it is rounded. `None` is an overrun without bound.
type Outcome = (String, Option<(Num, Style)>);

fn outcomes(found: &Findings, with_design: bool) -> Vec<Outcome> {
    let (table, workloads) = (&found.table, found.table.workloads());
    let loss = |name: String, loss: &Num| (name, Some((loss.clone(), Style::Loss)));
    let name = |workload| match workload {
        Workload::Mix(m) => format!("Mix: {}", table.mixes[m].name),
        _ => workload_name(table, workload),
    };
    let factor = |overrun: &Overrun| match overrun {
        Overrun::Factor(factor) => Some((factor.0.clone(), Style::Overrun)),
        Overrun::Unbounded => None,
    };
    let mut all: Vec<Outcome> =
        workloads.iter().map(|&on| loss(name(on), found.analysis.alpha_on(on))).collect();
    if let Some(audit) = &found.parts.current_gas {
        all.extend(
            audit
                .overrun
                .as_ref()
                .map(|overrun| ("Overrun of current prices".into(), factor(overrun))),
        );
        all.extend(
            audit
                .alpha_when_safe
                .as_ref()
                .map(|alpha| loss("Current prices, made safe".into(), &alpha.0)),
        );
    }
    let traffic = workloads.iter().position(|&on| Some(on) == table.traffic());
    let today = found.parts.today.as_ref().filter(|_| table.enforced.is_some());
    all.extend(today.map(|today| ("Overrun of today's rules".into(), factor(&today.overrun))));
    let design = found.parts.design.as_ref().filter(|_| with_design);
    let measures = [
        ("Today's rules", today.map(|own| &own.workloads)),
        ("Design", design.map(|own| &own.workloads)),
        ("Own split", found.parts.own_split.as_ref().map(|own| &own.workloads)),
    ];
    for (name, losses) in measures {
        for (on, at) in [("worst case", Some(0)), ("on traffic", traffic)] {
            all.extend(
                losses
                    .zip(at)
                    .map(|(losses, at)| loss(format!("{name}, {on}"), &losses[at].alpha.0)),
            );
        }
    }
    all
}

fn results(document: &mut Document, before: Vec<Outcome>, after: Vec<Outcome>) {
    let index = |all: &[Outcome]| {
        all.iter().map(|(name, value)| (name.clone(), value.clone())).collect::<HashMap<_, _>>()
    };
    let (old, new) = (index(&before), index(&after));
    let (mut rows, mut pairs) = (Vec::new(), Vec::new());
    for (name, _) in after.iter().chain(before.iter().filter(|(name, ..)| !new.contains_key(name)))
    {
        let value = |side: &HashMap<String, Option<(Num, Style)>>| match side.get(name) {
            Some(Some((number, style))) => Value::Number(number.clone(), *style),
            Some(None) => Value::Text("unbounded".into()),
            None => Value::Blank,
        };
        let both = old.get(name).cloned().flatten().zip(new.get(name).cloned().flatten());
        let change = both
            .as_ref()
            .map_or(Value::Blank, |(old, new)| Value::Number(&new.0 / &old.0, Style::Change));
        rows.push(vec![Value::Text(name.clone()), value(&old), value(&new), change]);
        pairs.extend(both.map(|both| (name, both)));
    }
    let note = match pairs.len().saturating_sub(MAX_ROWS / 2) {
        0 => "Grey is the baseline.".into(),
        more => format!("Grey is the baseline. Left out: {}.", count_of(more, "result")),
    };
    pairs.truncate(MAX_ROWS / 2);
    let end =
        pairs.iter().map(|(_, (old, new))| (&old.0).max(&new.0)).max().cloned().unwrap_or(Num::ONE);
    let bar = |name: String, (value, style): &(Num, Style), ink| {
        let label = Value::Number(value.clone(), *style).cell().text;
        Bar::new(name, finite_float(&(value / &end)), label, ink)
    };
    let bars = pairs.iter().flat_map(|(name, (old, new))| {
        [bar(clipped(name, 60), old, Ink::Quiet), bar("now".into(), new, Ink::Main)]
    });
    document.chart(Chart::bars("Loss in the baseline and now", note, bars.collect()));
    document
        .numbers(DataTable::of_rows(
            "Results compared",
            &["Result", "Baseline", "This scenario", "Change"],
            rows,
        ))
        .key();
}

/// Its row, its column, and its text in the baseline and in this scenario.
fn row_of_change(change: &Change) -> Vec<Value> {
    let cells: [&str; 4] = match change {
        Change::ColumnAdded(name) => ["", name, "absent", "added"],
        Change::ColumnRemoved(name) => ["", name, "present", "removed"],
        Change::RowAdded(name) => [name, "", "absent", "added"],
        Change::RowRemoved(name) => [name, "", "present", "removed"],
        Change::Capacity { column, old, new } => ["capacity", column, old, new],
        Change::Cell { row, column, old, new } => [row, column, old, new],
        Change::Title { old, new } => ["title", "", old, new],
        Change::Notes { old, new } => ["notes", "", old, new],
        Change::Order => ["order of the rows or columns", "", "as shipped", "another"],
        Change::TrafficAdded => ["traffic counts", "", "absent", "added"],
        Change::Setting { name, old, new } => ["setting", name, old, new],
    };
    cells.into_iter().map(|cell| Value::Text(cell.into())).collect()
}

fn input_changes(before: &Table, after: &Table) -> Vec<Change> {
    fn cells<'a>(table: &'a Table, rows: &'a [Vec<String>]) -> TableContents<'a> {
        let rows = rows.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
        TableContents { title: &table.title, notes: &table.notes, rows }
    }
    changes(&cells(before, &table_rows(before)), &cells(after, &table_rows(after)))
}

/// The settings that change a figure, as they take effect: spelling out a default is no change.
fn setting_changes(before: &Findings, after: &Findings) -> Vec<Change> {
    let texts = |found: &Findings| {
        let (s, objective) = (&found.settings, found.choices.objective);
        let groups = s.groups.iter().map(|group| group.join(", ")).collect::<Vec<_>>().join("; ");
        let is_split = found.choices.method == Method::Partition;
        [
            ("gas limit", s.gas_limit.clone()),
            ("anchor", format!("{} {}", s.anchor, s.anchor_cost).trim().into()),
            ("fee dimensions", found.choices.k.to_string()),
            ("kind of design", if is_split { "split" } else { "factorization" }.into()),
            (
                "measure",
                if objective.loss == Loss::Exact { "exact loss" } else { "group loss" }.into(),
            ),
            ("judged on", workload_name(&found.table, objective.workload)),
            (
                "seed",
                found
                    .choices
                    .seed
                    .as_ref()
                    .map_or_else(|_| s.seed.clone(), |seed| seed.to_string()),
            ),
            ("own split", groups),
        ]
    };
    let pairs = texts(before).into_iter().zip(texts(after)).filter(|(old, new)| old != new);
    pairs.map(|((name, old), (_, new))| Change::Setting { name, old, new }).collect()
}

fn gas_changes(document: &mut Document, baseline: &Findings, found: &Findings) {
    let old: HashMap<&String, usize> = baseline.table.operations.iter().zip(0..).collect();
    let change = |(i, name): (usize, &String)| {
        let (old, new) = (baseline.gas(*old.get(name)?).clone(), found.gas(i).clone());
        let ratio =
            if old.is_zero() { Value::Blank } else { Value::Number(&new / &old, Style::Change) };
        (old != new).then(|| {
            vec![
                Value::Text(name.clone()),
                Value::Number(old, Style::Plain),
                Value::Number(new, Style::Plain),
                ratio,
            ]
        })
    };
    let rows: Vec<Vec<Value>> =
        found.table.operations.iter().enumerate().filter_map(change).collect();
    if !rows.is_empty() {
        let columns = ["Operation", "Baseline", "This scenario", "Change"];
        document.table(DataTable::of_rows(
            "Changes to the safe gas cost, as a share of a block",
            &columns,
            rows,
        ));
    }
}
