//! The dimensions view: how good the chosen design is, and whether another would do better.

use super::{bill, design, gas_table, proposals, warn_of};
use crate::action::Action;
use crate::bars::numbers_of_dimensions;
use crate::document::{Control, Document, Tone};
use crate::figures;
use crate::first_screen::loss_by_dimensions;
use crate::rules::rule_name;
use crate::table::{CellValue, DataTable};
use crate::terms::groups_text;
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::count_of;
use gasdim_model::{Field, Loss, Method, Selection, Settings, Workload};
use gasdim_results::{
    Best, Design, Factorization, FactorizationSearch, Findings, Origin, Status, StudyError,
};
use std::sync::Arc;

/// How many characters the groups of a split take in a sentence.
const MAX_GROUPS_LENGTH: usize = 400;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    // Today's rules and the proposals have sections of their own here.
    let rule = match findings.selection() {
        Selection::Own => Selection::Own,
        _ => findings.design_on_offer(),
    };
    proposals::write(findings, document);
    design(findings, document, &rule);
    other_designs(findings, document)
}

/// How good a design is, its one gas table, and who pays more under it.
pub(super) fn design(findings: &Arc<Findings>, document: &mut Document, rule: &Selection) {
    document.heading(&rule_name(findings, rule)).key();
    if findings.extent.is_coarse() {
        document.text(
            "This log's transactions are too varied for other designs to be judged on all of them. \
             The answer's own splits were. To try others on a sample, open this log's link without \
             its file.",
        );
        bill::of_rule(findings, document, rule);
        return;
    }
    let design = findings.design_of(rule);
    summary(findings, document, rule);
    let priced = match design {
        Some(design) if design.dimensions.len() > 1 => {
            design::gas_table(findings, document, design)
        }
        // The search has yet to bring the design.
        None if *rule != Selection::Split(1) => Ok(()),
        // The command line prints the table for one gas number in another section, so it has not
        // asked for it here.
        _ if findings.parts.gas_table.is_none() && findings.choices.scale.is_ok() => Ok(()),
        _ => gas_table::write(findings, document),
    };
    // A fault in the limit stands right under its box.
    warn_of(priced, document);
    bill::of_rule(findings, document, rule);
    if let Some(design) = design {
        document.section("Its worst blocks, and its loss on other traffic", |document| {
            if design.dimensions[0].resources.is_some() {
                design::dimensions(findings, document, design);
            }
            design::describe(findings, document, design);
            design::scores(findings, document, design);
        });
    }
}

/// The search: what else it has found, and its options.
pub(super) fn other_designs(
    findings: &Arc<Findings>,
    document: &mut Document,
) -> Result<(), StudyError> {
    if findings.table.resources.len() > 1 && !findings.extent.is_coarse() {
        document.section("Other designs, and the search", |document| {
            by_k(findings, document);
            search_options(findings, document);
        });
    }
    findings.choices.seed.clone()?;
    Ok(())
}

fn summary(findings: &Findings, document: &mut Document, rule: &Selection) {
    let design = findings.design_of(rule);
    match design {
        _ if findings.table.resources.len() == 1 => {
            let text = "This table has one resource that limits a block, so one fee dimension is all that it can use.";
            document.text(text).key();
        }
        Some(split) if *rule == Selection::Own => {
            document.text(verdict_on_users_split(findings, split)).key();
        }
        Some(design) => verdict(findings, document, design),
        None if *rule == Selection::Split(1) => {}
        None => _ = document.say(Tone::Guide, "The search has not found a design yet."),
    }
    if findings.parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks) {
        let caution = "Here each row counts as one operation, where the bars add a dimension's \
            resources up. The rows are whole blocks, so real transactions would lose more.";
        document.say(Tone::Caution, caution).key();
    }
    if let Some(design) = design.filter(|_| *rule != Selection::Own) {
        // The answer shows a split's groups already.
        if design.dimensions[0].resources.is_none() {
            design::dimensions(findings, document, design);
        }
        other_kinds(findings, document, design);
    }
}

/// The options of the search. None of them offers what a bar does.
fn search_options(findings: &Findings, document: &mut Document) {
    document.say(
        Tone::Guide,
        "A split (partition) gives each group of resources its own limit and fee, and charges for \
         the one that an operation fills most. A factorization is fitted to the table's \
         operations: sometimes better, and always harder to explain.",
    );
    let choices = &findings.choices;
    let mut controls = Vec::from_iter(dimensions_without_a_bar(findings));
    controls.push(objective_choice(findings));
    if choices.method == Method::Factorization || choices.seed.is_err() {
        controls.push(Control::input("Seed", Field::Seed, "0"));
    }
    document.controls(controls).controls(vec![Control::Search]);
}

fn dimensions_without_a_bar(findings: &Findings) -> Option<Control> {
    // A table that is too thin for a verdict has no bars.
    let answer = findings.parts.answer.as_ref()?;
    let has_bars = findings.why_too_thin.is_none();
    let with_a_bar = if has_bars { numbers_of_dimensions(findings, answer) } else { Vec::new() };
    // More dimensions than lose nothing would give the same split again.
    let lossless = answer.by_k.iter().find(|split| split.loss.0.is_one())?.k;
    let counts = (1..=lossless).filter(|k| !with_a_bar.contains(k));
    let mut options = vec![(String::new(), "Choose".to_owned())];
    options.extend(counts.map(|k| (k.to_string(), k.to_string())));
    let label = "Another number of dimensions".into();
    (options.len() > 1).then(|| Control::Choice {
        label,
        field: Field::K,
        options,
        value: String::new(),
    })
}

fn objective_choice(findings: &Findings) -> Control {
    let table = &findings.table;
    let objective = findings.choices.objective;
    let option = |workload| (table.workload_key(workload), workload_name(table, workload));
    let mut options: Vec<_> = table.workloads().into_iter().map(option).collect();
    options.push((Settings::GROUP_LOSS.into(), "Worst case, by group loss (§4.1)".into()));
    let value = match objective.loss {
        Loss::Group => Settings::GROUP_LOSS.into(),
        _ => table.workload_key(objective.workload),
    };
    Control::Choice { label: "Best for".into(), field: Field::Objective, options, value }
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
        "This {} has {} of {} {}{safety}. {}",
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
            "The best design of any kind with {} loses between {low}× and {high}×: a gap of at most {}.",
            count_of(best.split.k, "dimension"),
            figures::excess(&(loss / bound)),
        );
        document.text(text).key();
    }
    // Only a long log's worker has to be asked to search for one.
    let objective = findings.choices.objective;
    let label = match best.factorization() {
        _ if chosen.method == Method::Factorization => return,
        Factorization::Better(_) => "Show the factorization",
        Factorization::NotSearched(FactorizationSearch::NotAsked)
            if objective.workload == Workload::Worst && findings.extent.is_digest() =>
        {
            "Search for a factorization"
        }
        _ => return,
    };
    document.controls(vec![Control::button(label, Action::Factorize(findings.choices.k))]);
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

fn by_k(findings: &Findings, document: &mut Document) {
    let bests = &findings.parts.by_k;
    if bests.len() < 2 {
        return;
    }
    let splits =
        bests.iter().map(|Best { split, .. }| (split.k, &split.alpha.0, &split.lower_bound.0));
    document.chart(loss_by_dimensions(
        findings,
        findings.choices.objective.workload,
        splits.collect(),
    ));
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
        let groups: Vec<_> =
            split.dimensions.iter().filter_map(|one| one.resources.clone()).collect();
        let groups = groups_text(&groups, MAX_GROUPS_LENGTH);
        text += &format!(", against {shown} for the best split found with {}: {groups}", split.k);
        if loss != best_loss && figures::loss(loss) == figures::loss(best_loss) {
            let side = if loss > best_loss { "more" } else { "less" };
            text += &format!(". Yours loses {side}, by less than these digits show");
        }
    }
    text + "."
}
