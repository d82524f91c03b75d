use super::design;
use crate::model::{Field, Loss, Method, Num};
use crate::report::answer::{on_workload, workload_name};
use crate::report::document::{Action, Control, Document, Tone};
use crate::report::figures::{self, percent};
use crate::report::table::{Style, Table, Value};
use crate::results::{
    Best, Design, Error, Factorization, FactorizationSearch, Findings, Origin, Status,
};
use crate::words::count_of;
use std::sync::Arc;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), Error> {
    document.heading("Which fee dimensions?").key();
    if found.table.resources.len() == 1 {
        document.text("This table has one congesting resource, so one fee dimension is all that it can use.").key();
    } else {
        document.say(
            Tone::Guide,
            "A split (partition) gives each group of resources its own limit and fee. A factorization lets \
             several dimensions share a resource: sometimes better, and always harder to explain.",
        );
        document.controls(controls(found));
    }
    found.choices.seed.clone()?;
    let (chosen, own) = (&found.parts.design, &found.parts.own_split);
    if let Some(chosen) = chosen {
        verdict(found, document, chosen);
        design::describe(found, document, chosen, "");
    } else {
        document.say(Tone::Guide, "The search has not found a design yet.");
    }
    design::scores(found, document);
    by_k(&found.parts.by_k, document);
    own_split(found, document);
    for (design, whose) in [(own, "Your split: "), (chosen, "")] {
        design.iter().try_for_each(|design| design::gas_table(found, document, design, whose))?;
    }
    Ok(())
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
    if objective.loss == Loss::Exact && table.workloads().len() > 1 {
        let options = table
            .workloads()
            .into_iter()
            .map(|w| (table.workload_key(w), workload_name(table, w)))
            .collect();
        let value = table.workload_key(objective.workload);
        controls.push(Control::Choice {
            label: "Judged on".into(),
            field: Field::Workload,
            options,
            value,
        });
    }
    let factorizes = choices.method == Method::Factorization;
    if objective.can_factorize() {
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
        "No {others} can lose less than {}×, so the best may be up to {} lower.",
        figures::bound(&design.lower_bound.0, &design.alpha.0, 3),
        percent(&(Num::ONE - &design.lower_bound.0 / &design.alpha.0), 1),
    );
    match design.status() {
        Status::Proven => format!("It is proven optimal: no {others} does better."),
        Status::FoundNotChecked => format!(
            "The search ran to its end and found nothing better, but its proof is over the size that gasdim \
             checks, so that is found, not checked. {bound}"
        ),
        Status::WithinBound => bound,
    }
}

fn verdict(found: &Findings, document: &mut Document, chosen: &Design) {
    let text = format!(
        "With {}, this {} has {} of {} {}, and is proven safe. {}",
        count_of(chosen.dimensions.len(), "fee dimension"),
        if chosen.method == Method::Partition { "split" } else { "design" },
        if chosen.loss == Loss::Group { "a group loss" } else { "a loss" },
        figures::times(&chosen.alpha.0),
        on_workload(&found.table, found.choices.objective.workload),
        standing(chosen),
    );
    document
        .say(if chosen.status() == Status::Proven { Tone::Good } else { Tone::Plain }, text)
        .key();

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
    if let Some(advice) = found.best().and_then(|best| advice(best, chosen.method)) {
        document.text(advice).key();
    }
}

fn advice(best: &Best, method: Method) -> Option<String> {
    Some(match best.factorization() {
        Factorization::Better(better) if best.gain() >= Num::ONE / Num::from(100u8) => format!(
            "A factorization is worth a look here: it loses {}, against {} for the best split, a gain of {}.",
            figures::times(&better.alpha.0),
            figures::times(&best.split.alpha.0),
            percent(&best.gain(), 1)
        ),
        _ if method == Method::Partition => return None,
        Factorization::Better(_) => format!(
            "This factorization gains only {} on the best split, so the partition is recommended: it is simpler.",
            percent(&best.gain(), 2)
        ),
        Factorization::ProvenNoBetter => "No factorization beats the best split, so the partition is recommended.".into(),
        Factorization::NoneFound => {
            "The search found no factorization that beats the best split, so the partition is recommended.".into()
        }
        Factorization::NotSearched(why) => format!("The best split is shown. {}", not_searched(why)),
    })
}

fn not_searched(why: FactorizationSearch) -> &'static str {
    match why {
        FactorizationSearch::Unsupported => {
            "Factorizations are searched only by exact loss, in the worst case or on one mix."
        }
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
            Status::WithinBound => format!("best found; {at_least}"),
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
        .table(Table::of_rows(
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

fn own_split(found: &Arc<Findings>, document: &mut Document) {
    let (names, own) = (&found.table.resources, &found.parts.own_split);
    if names.len() == 1 {
        return;
    }
    let mut controls = vec![Control::Groups(names.clone())];
    if let Some(best) = found.best().or(found.parts.by_k.last()) {
        let groups = best.split.dimensions.iter().filter_map(|own| own.resources.clone()).collect();
        controls.push(Control::button("Start from the best split", Action::SetGroups(groups)));
    }
    controls.extend(own.as_ref().map(|_| Control::button("Clear", Action::SetGroups(Vec::new()))));
    let guide =
        "Put each resource in a group to score a named proposal, such as state against the rest.";
    document.heading("Your own split").key().say(Tone::Guide, guide).controls(controls);

    let Some(own) = own else { return };
    let against = found.parts.design.as_ref().map_or(String::new(), |chosen| {
        let (loss, other) = (figures::times(&chosen.alpha.0), chosen.dimensions.len());
        let is_hair = chosen.alpha != own.alpha
            && figures::loss(&chosen.alpha.0) == figures::loss(&own.alpha.0);
        let by = match own.alpha > chosen.alpha {
            _ if !is_hair => "",
            true => ". Yours loses more, by less than these digits show",
            false => ". Yours loses less, by less than these digits show",
        };
        format!(", against {loss} for the design above with {other}{by}")
    });
    let (count, on) = (
        count_of(own.dimensions.len(), "dimension"),
        on_workload(&found.table, found.choices.objective.workload),
    );
    document
        .text(format!(
            "Your split loses {} {on} with {count}{against}.",
            figures::times(&own.alpha.0)
        ))
        .key();
    design::describe(found, document, own, "Your split: ");
}
