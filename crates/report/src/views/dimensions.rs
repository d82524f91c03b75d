use super::design;
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures;
use crate::table::{DataTable, Style, Value};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::count_of;
use gasdim_model::{Field, Loss, Method, Workload};
use gasdim_results::{
    Best, Design, Extent, Factorization, FactorizationSearch, Findings, Origin, Status, StudyError,
};
use std::sync::Arc;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let (chosen, own) = (&found.parts.design, &found.parts.own_split);
    document.heading("How good is this design?").key();
    if let Extent::DigestOf { is_coarse: true, .. } = found.extent {
        document.text(
            "This log's transactions are too varied for other designs to be judged on all of them. The \
             answer's own splits were. To try others on a sample, open this log's link without its file.",
        );
        return Ok(());
    }
    judged_on(found).into_iter().for_each(|control| _ = document.controls(vec![control]));
    best(found, document);
    own.iter().for_each(|own| own_split(found, document, own));
    if found.parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks) {
        let caution = "Here each row counts as one operation. The rows are whole blocks, so real transactions would lose more.";
        document.say(Tone::Caution, caution).key();
    }
    if let Some(chosen) = chosen {
        design::dimensions(found, document, chosen, "");
        other_kinds(found, document, chosen);
    }
    document.section("Its worst blocks, and its loss on other traffic", |document| {
        chosen.iter().for_each(|chosen| design::describe(found, document, chosen, ""));
        design::scores(found, document);
    });
    document.section("Every number of dimensions", |document| by_k(&found.parts.by_k, document));
    let mut result = document.section("This design as a gas table", |document| {
        chosen.iter().try_for_each(|chosen| design::gas_table(found, document, chosen, ""))
    });
    if let Some(own) = own {
        result = result.and(document.section("Your split in detail", |document| {
            design::dimensions(found, document, own, "Your split: ");
            design::describe(found, document, own, "Your split: ");
            design::gas_table(found, document, own, "Your split: ")
        }));
    }
    if found.table.resources.len() > 1 {
        document.section("Search options", |document| {
            let guide = "A split (partition) gives each group of resources its own limit and fee, and charges for the one \
                that an operation fills most. A factorization is fitted to the table's operations: sometimes better, and \
                always harder to explain.";
            document.say(Tone::Guide, guide).controls(controls(found)).controls(vec![Control::Search]);
        });
    }
    found.choices.seed.clone()?;
    result
}

fn best(found: &Findings, document: &mut Document) {
    match &found.parts.design {
        _ if found.table.resources.len() == 1 => {
            document.text("This table has one congesting resource, so one fee dimension is all that it can use.").key();
        }
        Some(chosen) => verdict(found, document, chosen),
        None => _ = document.say(Tone::Guide, "The search has not found a design yet."),
    }
}

fn judged_on(found: &Findings) -> Option<Control> {
    let (table, objective) = (&found.table, found.choices.objective);
    let option = |own| (table.workload_key(own), workload_name(table, own));
    let options: Vec<_> = table.workloads().into_iter().map(option).collect();
    (objective.loss == Loss::Exact && options.len() > 1 && table.resources.len() > 1).then(|| {
        Control::Choice {
            label: "Judged on".into(),
            field: Field::Workload,
            options,
            value: table.workload_key(objective.workload),
        }
    })
}

fn controls(found: &Findings) -> Vec<Control> {
    let (table, choices, objective) = (&found.table, &found.choices, found.choices.objective);
    let choice = |label: &str, field, options: &[(&str, &str)], second: bool| Control::Choice {
        label: label.into(),
        field,
        options: options.iter().map(|(value, label)| ((*value).into(), (*label).into())).collect(),
        value: options[usize::from(second)].0.into(),
    };
    let counts: Vec<String> = (1..=table.resources.len()).map(|k| k.to_string()).collect();
    let losses = [("exact", "Exact loss"), ("group", "Group loss (§4.1, worst case)")];
    let mut controls = vec![
        Control::pick("Dimensions", Field::K, &counts, choices.k - 1),
        choice("Measure", Field::Loss, &losses, objective.loss == Loss::Group),
    ];

    let factorizes = choices.method == Method::Factorization;
    let has_each_row = found.digest_of().is_none() || objective.workload == Workload::Worst;
    if objective.can_factorize() && has_each_row {
        let methods = [("partition", "Split (partition)"), ("factorization", "Factorization")];
        controls.push(choice("Kind", Field::Method, &methods, factorizes));
    }
    if factorizes || choices.seed.is_err() {
        controls.push(Control::input("Seed", Field::Seed, "0"));
    }
    controls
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

fn verdict(found: &Findings, document: &mut Document, chosen: &Design) {
    let safety = match found.sample_of() {
        None => ", and is proven safe for these operations",
        Some(_) => ", in the sample",
    };
    let text = format!(
        "With {}, this {} has {} of {} {}{safety}. {}",
        count_of(chosen.dimensions.len(), "fee dimension"),
        if chosen.method == Method::Partition { "split" } else { "design" },
        if chosen.loss == Loss::Group { "a group loss" } else { "a loss" },
        figures::times(&chosen.alpha.0),
        on_workload(&found.table, found.choices.objective.workload),
        standing(chosen),
    );
    document.say(Tone::Plain, text).key();

    match found.plan.as_ref().map(|(_, origin)| origin) {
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
        Some(Origin::Scenario) => {
            let text = "This design came with the scenario. Its safety and its loss were worked out again here.";
            document.say(Tone::Guide, text);
        }
        Some(Origin::Search) | None => {}
    }
    let meaning = "A loss is how many times as much a block could hold with every resource apart: at 2×, half of \
        the capacity goes unused.";
    document.say(Tone::Guide, meaning);
}

fn other_kinds(found: &Findings, document: &mut Document, chosen: &Design) {
    let Some(best) = found.best().filter(|best| best.split.k > 1 && !best.split.alpha.0.is_one())
    else {
        return;
    };
    document.heading("Would another kind of design do better?").key().text(advice(best)).key();
    if !best.is_proven_of_any_kind() {
        let (loss, bound) = (&best.design().alpha.0, &best.any_design_bound.0);
        let (low, high) = figures::bracket(bound, loss);
        document.text(format!(
            "The best design of any kind with {} loses between {low}× and {high}×: a gap of {}.",
            count_of(best.split.k, "dimension"),
            figures::excess(&(loss / bound)),
        ));
        document.key();
    }
    let switch = |label, method: &str| {
        vec![Control::button(label, Action::Set(Field::Method, method.into()))]
    };
    if chosen.method == Method::Factorization {
        document.controls(switch("Show the best split", "partition"));
    } else if best.factorization.is_some() {
        document.controls(switch("Show the factorization", "factorization"));
    }
}

fn advice(best: &Best) -> String {
    let (split, bound) = (&best.split.alpha.0, &best.any_design_bound.0);
    match best.factorization() {
        Factorization::ProvenNoBetter => {
            "The plain split is enough: no design of any kind does better, which is proven.".into()
        }
        _ if best.is_split_enough() => format!(
            "The plain split is enough: no design of any kind fits over {} more, which is proven.",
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

fn by_k(all: &[Best], document: &mut Document) {
    if all.len() < 2 {
        return;
    }
    let row = |best: &Best| {
        let at_least = format!(
            "at least {}×",
            figures::bound(&best.split.lower_bound.0, &best.split.alpha.0, 3)
        );
        let status = match best.split.status() {
            Status::Proven => "proven\u{a0}optimal".into(),
            Status::FoundNotChecked => format!("found optimal, not checked; {at_least}"),
            _ => format!("best found; {at_least}"),
        };
        let factorization = match best.factorization() {
            Factorization::Better(better) => Value::Number(better.alpha.0.clone(), Style::Loss),
            Factorization::ProvenNoBetter => Value::Text("proven no better".into()),
            Factorization::NoneFound => Value::Text("no better one found".into()),
            Factorization::NotSearched(_) => Value::Text("not searched".into()),
        };

        vec![
            Value::Text(best.split.k.to_string()),
            Value::Number(best.split.alpha.0.clone(), Style::Loss),
            Value::Text(status),
            factorization,
            Value::Bound(best.any_design_bound.0.clone(), best.design().alpha.0.clone()),
        ]
    };
    let columns = [
        "Dimensions",
        "Best split",
        "Status",
        "Factorization",
        "Lower\u{a0}bound, any\u{a0}design",
    ];
    document
        .table(DataTable::of_rows(
            "Loss by number of dimensions",
            &columns,
            all.iter().map(row).collect(),
        ))
        .key();
    if let Some(Factorization::NotSearched(why)) = all
        .iter()
        .map(Best::factorization)
        .find(|known| matches!(known, Factorization::NotSearched(_)))
    {
        document.text(not_searched(why)).key();
    }
}

fn own_split(found: &Findings, document: &mut Document, own: &Design) {
    let (k, by_k) = (own.dimensions.len(), &found.parts.by_k);
    let against =
        by_k.get(k - 1).or(by_k.last()).map_or(String::new(), |Best { split, .. }| {
            let is_hair = split.alpha != own.alpha
                && figures::loss(&split.alpha.0) == figures::loss(&own.alpha.0);
            let by = match own.alpha > split.alpha {
                _ if !is_hair => "",
                true => ". Yours loses more, by less than these digits show",
                false => ". Yours loses less, by less than these digits show",
            };
            format!(
                ", against {} for the best split found with {}{by}",
                figures::times(&split.alpha.0),
                split.k
            )
        });
    let (count, on) =
        (count_of(k, "dimension"), on_workload(&found.table, found.choices.objective.workload));
    document
        .text(format!(
            "Your split loses {} {on} with {count}{against}.",
            figures::times(&own.alpha.0)
        ))
        .key();
}
