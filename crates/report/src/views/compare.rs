//! The comparison view: how this scenario's results and input differ from a baseline's.

use super::input_changes;
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures;
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Num, Workload};
use gasdim_results::{Findings, Overrun, StudyError, WorkloadLoss};
use std::collections::HashMap;
use std::sync::Arc;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let Some(baseline) = findings.baseline.clone() else { return Ok(()) };
    if findings.is_compared_with_opened {
        document.heading("Since the table was opened");
        document.say(
            Tone::Guide,
            "The baseline here is the table as you opened it. A link carries only the edited one.",
        );
    } else {
        document.heading("Compared with a baseline").key();
        // This comes before any error, so that an unreadable baseline can be removed.
        document.controls(vec![Control::button("Remove the baseline", Action::DropBaseline)]);
    }
    let baseline = baseline?;

    document.text(losses_compared(&baseline, findings)).key();
    let designs = baseline.parts.design.as_ref().zip(findings.parts.design.as_ref());
    if let Some((old, new)) = designs {
        let text = format!(
            "The baseline keeps the design that it was shared with, which has {}. The \
             design here has {}.",
            count_of(old.dimensions.len(), "fee dimension"),
            new.dimensions.len(),
        );
        document.text(text).key();
    }
    let both_have_designs = designs.is_some();
    let before = compared_results(&baseline, both_have_designs);
    let after = compared_results(findings, both_have_designs);
    results(document, &before, &after, !findings.is_compared_with_opened);
    input_changes::write(document, &baseline, findings);
    Ok(())
}

/// On the traffic if both have the same kind, since the answer is about that.
fn losses_compared(baseline: &Findings, findings: &Findings) -> String {
    let key = |findings: &Findings| findings.table.workload_key(findings.answer_workload);
    let is_same_workload = key(baseline) == key(findings);
    let workload = |findings: &Findings| {
        if is_same_workload { findings.answer_workload } else { Workload::Worst }
    };
    let before = baseline.analysis.alpha_on(workload(baseline));
    let after = findings.analysis.alpha_on(workload(findings));

    let title = &baseline.table.title;
    let name = if title.is_empty() || *title == findings.table.title {
        String::new()
    } else {
        format!(" ({})", quoted(title))
    };
    let loss = format!(
        "The best single gas number loses {} {}",
        figures::times(after),
        on_workload(&findings.table, workload(findings))
    );
    if before == after {
        return format!("{loss}, as it does in the baseline{name}.");
    }
    format!(
        "{loss}, against {} in the baseline{name}: a change of {}.",
        figures::times(before),
        figures::change(&(after / before))
    )
}

/// One figure of a scenario. It is compared with the other scenario's figure of the same name.
struct NamedResult {
    name: String,
    /// This is `None` for an overrun without bound.
    number: Option<Num>,
    style: Style,
}

impl NamedResult {
    fn loss(name: String, loss: &Num) -> Self {
        Self { name, number: Some(loss.clone()), style: Style::Loss }
    }

    fn overrun(name: &str, overrun: &Overrun) -> Self {
        let number = match overrun {
            Overrun::Factor(factor) => Some(factor.0.clone()),
            Overrun::Unbounded => None,
        };
        Self { name: name.into(), number, style: Style::Overrun }
    }

    fn value(&self) -> CellValue {
        match &self.number {
            Some(number) => CellValue::Number(number.clone(), self.style),
            None => CellValue::Text("unbounded".into()),
        }
    }
}

fn compared_results(findings: &Findings, includes_design: bool) -> Vec<NamedResult> {
    let table = &findings.table;
    let parts = &findings.parts;
    let mut results = Vec::new();
    for workload in table.workloads() {
        // A mix goes by its full name, so that only the same mix matches it.
        let name = match workload {
            Workload::Mix(m) => format!("Mix: {}", table.mixes[m].name),
            _ => workload_name(table, workload),
        };
        results.push(NamedResult::loss(name, findings.analysis.alpha_on(workload)));
    }
    if let Some(audit) = &parts.current_gas {
        if let Some(overrun) = &audit.overrun {
            let overrun =
                audit.written.as_ref().map_or(overrun, |written| &written.combined.overrun);
            results.push(NamedResult::overrun("Overrun of current prices", overrun));
        }
        // That loss is at limits which a transaction that joins rows may overrun.
        if let Some(loss) = audit.alpha_when_safe.as_ref().filter(|_| audit.written.is_none()) {
            results.push(NamedResult::loss("Current prices, made safe".into(), &loss.0));
        }
    }
    if let Some(today) = &parts.today
        && table.enforced.is_some()
    {
        results.push(NamedResult::overrun("Overrun of today's rules", today.combined_overrun()));
        results.extend(losses_of_measure(findings, "Today's rules", &today.workloads));
    }
    for rule in &parts.rules {
        // The name is the same on both sides, even if only one of them has edited the proposal.
        let name = format!("proposal {}", rule.name);
        results.push(NamedResult::overrun(
            &format!("Overrun of {name}"),
            rule.audit.combined_overrun(),
        ));
        let name = format!("{}, at its highest safe limits", figures::capitalised(&name));
        results.extend(rule.loss_at_highest_limits().map(|loss| NamedResult::loss(name, &loss.0)));
    }
    if includes_design && let Some(design) = &parts.design {
        results.extend(losses_of_measure(findings, "Design", &design.workloads));
    }
    if let Some(split) = &parts.own_split {
        results.extend(losses_of_measure(findings, "Own split", &split.workloads));
    }
    results
}

/// A measure's loss in the worst case, and on the table's traffic if it has any.
fn losses_of_measure(findings: &Findings, name: &str, losses: &[WorkloadLoss]) -> Vec<NamedResult> {
    let table = &findings.table;
    let mut results = vec![NamedResult::loss(format!("{name}, worst case"), &losses[0].alpha.0)];
    let traffic = table.workloads().iter().position(|&workload| Some(workload) == table.traffic());
    if let Some(traffic) = traffic {
        results.push(NamedResult::loss(format!("{name}, on traffic"), &losses[traffic].alpha.0));
    }
    results
}

fn results(
    document: &mut Document,
    before: &[NamedResult],
    after: &[NamedResult],
    lists_all: bool,
) {
    let old_by_name = by_name(before);
    let new_by_name = by_name(after);
    let only_in_baseline = before.iter().filter(|result| !new_by_name.contains_key(&result.name));

    let mut rows = Vec::new();
    for NamedResult { name, .. } in after.iter().chain(only_in_baseline) {
        let old = old_by_name.get(name).map(|&index| &before[index]);
        let new = new_by_name.get(name).map(|&index| &after[index]);
        let numbers =
            old.zip(new).and_then(|(old, new)| old.number.as_ref().zip(new.number.as_ref()));
        let is_unchanged = old.zip(new).is_some_and(|(old, new)| old.number == new.number);
        if is_unchanged && !lists_all {
            continue;
        }
        let change = numbers.map_or(CellValue::Blank, |(old, new)| CellValue::change(old, new));
        rows.push(vec![
            CellValue::Text(name.clone()),
            old.map_or(CellValue::Blank, NamedResult::value),
            new.map_or(CellValue::Blank, NamedResult::value),
            change,
        ]);
    }
    if !rows.is_empty() {
        let columns = ["Result", "Baseline", "This scenario", "Change"];
        document.table(DataTable::of_rows("Results compared", &columns, rows)).key();
    }
}

fn by_name(results: &[NamedResult]) -> HashMap<&String, usize> {
    results.iter().map(|result| &result.name).zip(0..).collect()
}
