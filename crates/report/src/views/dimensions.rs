//! The dimensions view: how good the chosen design is, and whether another would do better.

use super::design::{self, ShownAs};
use super::{bill, gas_table, proposals};
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures;
use crate::table::{CellValue, DataTable};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::count_of;
use gasdim_model::{Field, Loss, Method, Workload};
use gasdim_results::{
    Best, Design, Extent, Factorization, FactorizationSearch, Findings, Origin, Status, StudyError,
};
use std::sync::Arc;

pub fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    // An error waits until the end, so that the controls that can correct it are still written.
    let selected = selected_design(findings, document);
    proposals::write(findings, document);
    other_designs(findings, document).and(selected)
}

fn is_too_varied(findings: &Findings) -> bool {
    matches!(findings.extent, Extent::DigestOf { is_coarse: true, .. })
}

/// How good the design is, its one gas table, and who pays more under it.
pub fn selected_design(
    findings: &Arc<Findings>,
    document: &mut Document,
) -> Result<(), StudyError> {
    let parts = &findings.parts;
    document.heading("How good is this design?").key();
    if is_too_varied(findings) {
        document.text(
            "This log's transactions are too varied for other designs to be judged on all of them. \
             The answer's own splits were. To try others on a sample, open this log's link without \
             its file.",
        );
        bill::of_design_on_view(findings, document);
        return Ok(());
    }
    summary(findings, document);
    // Whoever tries a split of their own wants its prices.
    let has_one_number = findings.choices.k == 1 || findings.why_too_thin.is_some();
    let design = parts.own_split.as_ref().or(parts.design.as_ref().filter(|_| !has_one_number));
    let priced = match design {
        Some(design) if design.dimensions.len() > 1 => {
            design::gas_table(findings, document, design)
        }
        // The search has yet to bring the design.
        None if !has_one_number => Ok(()),
        // The command line prints the table for one gas number in another section, so it has not
        // asked for it here.
        _ if parts.gas_table.is_none() && findings.choices.scale.is_ok() => Ok(()),
        _ => gas_table::write(findings, document),
    };
    bill::of_design_on_view(findings, document);
    document.section("Its worst blocks, and its loss on other traffic", |document| {
        if let Some(chosen) = &parts.design {
            if chosen.dimensions[0].resources.is_some() {
                design::dimensions(findings, document, chosen, ShownAs::MainDesign);
            }
            design::describe(findings, document, chosen, ShownAs::MainDesign);
        }
        if let Some(split) = &parts.own_split {
            design::dimensions(findings, document, split, ShownAs::UsersSplit);
            design::describe(findings, document, split, ShownAs::UsersSplit);
        }
        design::scores(findings, document);
    });
    priced
}

/// The search: what else it has found, and its options.
pub fn other_designs(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    if findings.table.resources.len() > 1 && !is_too_varied(findings) {
        document.section("Other designs, and the search", |document| {
            by_k(&findings.parts.by_k, document);
            search_options(findings, document);
        });
    }
    findings.choices.seed.clone()?;
    Ok(())
}

fn summary(findings: &Findings, document: &mut Document) {
    let parts = &findings.parts;
    if findings.table.resources.len() == 1 {
        let text = "This table has one resource that limits a block, so one fee dimension is all that it can use.";
        document.text(text).key();
    } else if let Some(chosen) = &parts.design {
        verdict(findings, document, chosen);
    } else {
        document.say(Tone::Guide, "The search has not found a design yet.");
    }
    if let Some(split) = &parts.own_split {
        document.text(verdict_on_users_split(findings, split)).key();
    }
    if parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks) {
        let caution = "Here each row counts as one operation. The rows are whole blocks, so real \
            transactions would lose more.";
        document.say(Tone::Caution, caution).key();
    }
    if let Some(chosen) = &parts.design {
        // The answer shows a split's groups already.
        if chosen.dimensions[0].resources.is_none() {
            design::dimensions(findings, document, chosen, ShownAs::MainDesign);
        }
        other_kinds(findings, document, chosen);
    }
}

fn workload_choice(findings: &Findings) -> Option<Control> {
    let table = &findings.table;
    let objective = findings.choices.objective;
    let workloads = table.workloads();
    if objective.loss != Loss::Exact || workloads.len() < 2 || table.resources.len() < 2 {
        return None;
    }
    let option = |workload| (table.workload_key(workload), workload_name(table, workload));
    Some(Control::Choice {
        label: "Judged on".into(),
        field: Field::Workload,
        options: workloads.into_iter().map(option).collect(),
        value: table.workload_key(objective.workload),
    })
}

fn search_options(findings: &Findings, document: &mut Document) {
    document.say(
        Tone::Guide,
        "A split (partition) gives each group of resources its own limit and fee, and charges for \
         the one that an operation fills most. A factorization is fitted to the table's \
         operations: sometimes better, and always harder to explain.",
    );
    let choices = &findings.choices;
    let objective = choices.objective;
    let counts: Vec<String> = (1..=findings.table.resources.len()).map(|k| k.to_string()).collect();
    let losses = [("exact", "Exact loss"), ("group", "Group loss (§4.1, worst case)")];
    let loss = if objective.loss == Loss::Group { "group" } else { "exact" };
    let mut controls = vec![Control::pick("Dimensions", Field::K, &counts, choices.k - 1)];
    controls.extend(workload_choice(findings));
    controls.push(choice("Measure", Field::Loss, &losses, loss));

    let factorizes = choices.method == Method::Factorization;
    let has_each_row = !findings.extent.is_digest() || objective.workload == Workload::Worst;
    if objective.can_factorize() && has_each_row {
        let methods = [("partition", "Split (partition)"), ("factorization", "Factorization")];
        let method = if factorizes { "factorization" } else { "partition" };
        controls.push(choice("Kind", Field::Method, &methods, method));
    }
    if factorizes || choices.seed.is_err() {
        controls.push(Control::input("Seed", Field::Seed, "0"));
    }
    document.controls(controls).controls(vec![Control::Search]);
}

/// Each option is a value and its label.
fn choice(label: &str, field: Field, options: &[(&str, &str)], value: &str) -> Control {
    let options = options.iter().map(|&(value, label)| (value.into(), label.into())).collect();
    Control::Choice { label: label.into(), field, options, value: value.into() }
}

/// How near the best a design is known to be.
fn standing(design: &Design) -> String {
    let kind = if design.method == Method::Partition { "split" } else { "design" };
    let others = format!("{kind} with up to {}", count_of(design.k, "dimension"));
    let bound = format!(
        "No {others} can lose less than {}×, so the best may fit up to {}.",
        figures::bound(&design.lower_bound.0, &design.alpha.0, 3),
        figures::gain_at_most(&(&design.alpha.0 / &design.lower_bound.0)),
    );
    match design.status() {
        Status::Proven => format!("It is proven optimal: no {others} does better."),
        Status::FoundNotChecked => format!(
            "The search ran to its end and found nothing better, but its proof is over the size that gasdim \
             checks, so that is found, not checked. {bound}"
        ),
        _ => bound,
    }
}

fn verdict(findings: &Findings, document: &mut Document, chosen: &Design) {
    let safety = match findings.sample_of() {
        None => ", and is proven safe for these operations",
        Some(_) => ", in the sample",
    };
    let text = format!(
        "With {}, this {} has {} of {} {}{safety}. {}",
        count_of(chosen.dimensions.len(), "fee dimension"),
        if chosen.method == Method::Partition { "split" } else { "design" },
        if chosen.loss == Loss::Group { "a group loss" } else { "a loss" },
        figures::times(&chosen.alpha.0),
        on_workload(&findings.table, findings.choices.objective.workload),
        standing(chosen),
    );
    document.say(Tone::Plain, text).key();

    match &findings.origin {
        Some(Origin::SearchAfterRefusal) => {
            let text = "The design that came with this scenario failed its check, so the search's design is shown.";
            document.say(Tone::Warning, text);
        }
        Some(Origin::ScenarioButBeaten(loss)) => {
            let text = format!(
                "This design came with the scenario. The search here found a better one, with a loss of {}.",
                figures::times(loss)
            );
            document
                .say(Tone::Warning, text)
                .controls(vec![Control::button("Show the better design", Action::DropDesign)]);
        }
        Some(Origin::Scenario | Origin::Search) | None => {}
    }
    let meaning = "A loss is how many times as much a block could hold with every resource apart: at 2×, half of \
        the capacity goes unused.";
    document.say(Tone::Guide, meaning);
}

fn other_kinds(findings: &Findings, document: &mut Document, chosen: &Design) {
    let Some(best) = findings.best() else { return };
    if best.split.k <= 1 || best.split.alpha.0.is_one() {
        return;
    }
    document.text(advice(best)).key();
    if !best.is_proven_of_any_kind() {
        let loss = &best.design().alpha.0;
        let bound = &best.any_design_bound.0;
        let (low, high) = figures::bracket(bound, loss);
        let text = format!(
            "The best design of any kind with {} loses between {low}× and {high}×: a gap of {}.",
            count_of(best.split.k, "dimension"),
            figures::excess(&(loss / bound)),
        );
        document.text(text).key();
    }
    if chosen.method == Method::Factorization {
        document.controls(vec![method_button("Show the best split", "partition")]);
    } else if best.factorization.is_some() {
        document.controls(vec![method_button("Show the factorization", "factorization")]);
    }
}

fn method_button(label: &str, method: &str) -> Control {
    Control::button(label, Action::Set(Field::Method, method.into()))
}

fn advice(best: &Best) -> String {
    let split = &best.split.alpha.0;
    let bound = &best.any_design_bound.0;
    let others = format!("no design of any kind with {}", count_of(best.split.k, "dimension"));
    match best.factorization() {
        Factorization::ProvenNoBetter => {
            format!(
                "Nothing more complex than a split is needed: {others} does better, which is proven."
            )
        }
        _ if best.is_split_enough() => format!(
            "Nothing more complex than a split is needed: {others} fits over {} more, which is proven.",
            figures::excess(&(split / bound))
        ),
        Factorization::Better(better) => format!(
            "{}: it loses {}, against {} for the best split, and so fits {}. Its dimensions may share a resource, or leave one out.",
            if best.gains_much() {
                "A factorization does better here"
            } else {
                "The best factorization found gains little"
            },
            figures::times(&better.alpha.0),
            figures::times(split),
            figures::gain(&(split / &better.alpha.0)),
        ),
        Factorization::NoneFound => {
            "The search found no factorization that beats the best split.".into()
        }
        Factorization::NotSearched(why) => not_searched(why).into(),
    }
}

fn not_searched(why: FactorizationSearch) -> &'static str {
    match why {
        FactorizationSearch::Unsupported => "Factorizations are searched only by exact loss.",
        FactorizationSearch::TooLarge => {
            "This table has too many resources to search its factorizations."
        }
        FactorizationSearch::NotAsked => "No search for factorizations was asked for.",
        _ => "The search for factorizations has not finished.",
    }
}

fn by_k(bests: &[Best], document: &mut Document) {
    if bests.len() < 2 {
        return;
    }
    let columns = [
        "Dimensions",
        "Best split",
        "Status",
        "Factorization",
        "Lower\u{a0}bound, any\u{a0}design",
    ];
    let rows = bests.iter().map(row_of_best).collect();
    document.table(DataTable::of_rows("Loss by number of dimensions", &columns, rows)).key();
    for best in bests {
        if let Factorization::NotSearched(why) = best.factorization() {
            document.text(not_searched(why)).key();
            break;
        }
    }
}

fn row_of_best(best: &Best) -> Vec<CellValue> {
    let split = &best.split;
    let bound = figures::bound(&split.lower_bound.0, &split.alpha.0, 3);
    let status = match split.status() {
        Status::Proven => "proven\u{a0}optimal".into(),
        Status::FoundNotChecked => format!("found optimal, not checked; at least {bound}×"),
        _ => format!("best found; at least {bound}×"),
    };
    let factorization = match best.factorization() {
        Factorization::Better(better) => CellValue::loss(&better.alpha.0),
        Factorization::ProvenNoBetter => CellValue::Text("proven no better".into()),
        Factorization::NoneFound => CellValue::Text("no better one found".into()),
        Factorization::NotSearched(_) => CellValue::Text("not searched".into()),
    };
    vec![
        CellValue::Text(split.k.to_string()),
        CellValue::loss(&split.alpha.0),
        CellValue::Text(status),
        factorization,
        CellValue::Bound(best.any_design_bound.0.clone(), best.design().alpha.0.clone()),
    ]
}

fn verdict_on_users_split(findings: &Findings, users_split: &Design) -> String {
    let k = users_split.dimensions.len();
    let loss = &users_split.alpha.0;
    let mut text = format!(
        "Your split loses {} {} with {}",
        figures::times(loss),
        on_workload(&findings.table, findings.choices.objective.workload),
        count_of(k, "dimension"),
    );
    let by_k = &findings.parts.by_k;
    if let Some(Best { split, .. }) = by_k.get(k - 1).or(by_k.last()) {
        let best_loss = &split.alpha.0;
        let shown = figures::times(best_loss);
        text += &format!(", against {shown} for the best split found with {}", split.k);
        if loss != best_loss && figures::loss(loss) == figures::loss(best_loss) {
            let side = if loss > best_loss { "more" } else { "less" };
            text += &format!(". Yours loses {side}, by less than these digits show");
        }
    }
    text + "."
}
