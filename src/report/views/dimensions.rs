use super::design;
use crate::design::{Best, Found};
use crate::input::count_of;
use crate::model::{Field, Loss, Method, Num, Plan};
use crate::report::answer::{on_workload, workload_name};
use crate::report::document::{Action, Control, Document, Tone};
use crate::report::figures::{self, Round, percent};
use crate::report::table::{Style, Table, Value};
use crate::study::{Scored, Study};

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    document.heading("Which fee dimensions?").key();
    if study.table().resources.len() == 1 {
        document
            .text("This table has one congesting resource, so one fee dimension is all that it can use.")
            .key();
    } else {
        document.say(
            Tone::Guide,
            "A split (partition) gives each group of resources its own limit and fee. Blends (a factorization) let \
             several dimensions share a resource: sometimes better, and always harder to explain.",
        );
        document.controls(controls(study));
    }
    study.seed()?;
    let (chosen, own) = (study.chosen_design()?, study.own_design()?);
    match &chosen {
        Some(chosen) => {
            verdict(study, document, chosen);
            design::describe(study, document, chosen, "");
        }
        None => _ = document.say(Tone::Guide, "The search has not found a design yet."),
    }
    design::scores(study, document, chosen.as_ref(), own.as_ref())?;
    ladder(study, document);
    own_split(study, document, chosen.as_ref(), own.as_ref());
    for (scored, whose) in [(own, "Your split: "), (chosen, "")] {
        if let Some(scored) = scored {
            design::gas_table(study, document, &scored, whose)?;
        }
    }
    Ok(())
}

fn controls(study: &Study) -> Vec<Control> {
    let (table, objective) = (study.table(), study.objective());
    let choice = |label: &str, field, options: &[(&str, &str)], second: bool| Control::Choice {
        label: label.into(),
        field,
        options: options.iter().map(|(value, label)| ((*value).into(), (*label).into())).collect(),
        value: options[usize::from(second)].0.into(),
    };
    let counts: Vec<String> = (1..=table.resources.len()).map(|k| k.to_string()).collect();
    let losses = [("exact", "Exact loss"), ("group", "Group loss (§4.1, worst case)")];
    let mut controls = vec![
        Control::pick("Dimensions", Field::K, &counts, study.k() - 1),
        choice("Measure", Field::Loss, &losses, objective.loss == Loss::Group),
    ];
    if objective.loss == Loss::Exact && table.workloads().len() > 1 {
        let options = table
            .workloads()
            .into_iter()
            .map(|w| (table.workload_key(w), workload_name(table, w)))
            .collect();
        controls.push(Control::Choice {
            label: "Judged on".into(),
            field: Field::Workload,
            options,
            value: table.workload_key(objective.workload),
        });
    }
    if objective.can_factorize() {
        let methods =
            [("partition", "Split (partition)"), ("factorization", "Blends (factorization)")];
        controls.push(choice(
            "Kind",
            Field::Method,
            &methods,
            study.method() == Method::Factorization,
        ));
    }
    if study.method() == Method::Factorization || study.seed().is_err() {
        controls.push(Control::input("Seed", Field::Seed, "0"));
    }
    controls
}

fn verdict(study: &Study, document: &mut Document, chosen: &Scored) {
    let (objective, k) = (study.objective(), study.k());
    let kind = if study.method() == Method::Partition { "split" } else { "design" };
    let mut text = format!(
        "With {}, this {kind} has {} of {} {}, and is proven safe.",
        count_of(chosen.dimensions.len(), "fee dimension"),
        if objective.loss == Loss::Group { "a group loss" } else { "a loss" },
        figures::times(&chosen.loss),
        on_workload(study.table(), objective.workload),
    );
    let best = study.best_found();
    let judged = best.map(|best| Found { loss: chosen.loss.clone(), ..best.clone() });
    let is_proven = judged.as_ref().is_some_and(Found::is_proven);
    if is_proven {
        text += &format!(
            " It is proven optimal: no {kind} with up to {} does better.",
            count_of(k, "dimension")
        );
    } else if let Some(Found { lower_bound, .. }) = &judged {
        text += &format!(
            " No {kind} with up to {} can lose less than {}×, so the best may be up to {} lower.",
            count_of(k, "dimension"),
            figures::factor(lower_bound, 3, Round::Down),
            percent(&(Num::ONE - lower_bound / &chosen.loss), 1),
        );
    }
    document.say(if is_proven { Tone::Good } else { Tone::Plain }, text).key();

    match (&study.scenario.design, best) {
        (Some(plan), _) if *plan != chosen.design.plan => {
            document.say(
                Tone::Warning,
                "The design that came with this scenario failed its check, so the search's design is shown.",
            );
        }
        (Some(_), Some(best)) if best.loss < chosen.loss => {
            let better = format!(
                "This design came with the scenario. The search here found a better one, with a loss of {}.",
                figures::times(&best.loss)
            );
            document
                .say(Tone::Warning, better)
                .controls(vec![Control::button("Show the better design", Action::DropDesign)]);
        }
        (Some(_), _) => {
            _ = document.say(
                Tone::Guide,
                "This design came with the scenario. Its safety and its loss were worked out again here.",
            )
        }
        _ => {}
    }
    if let Some(rung) = study.ladder.as_ref().map(|ladder| ladder.rung(k)) {
        recommend(study, document, rung);
    }
}

fn recommend(study: &Study, document: &mut Document, Best { partition, factorization }: &Best) {
    let gain = Num::ONE - &factorization.loss / &partition.loss;
    let advice = if gain >= Num::ONE / Num::from(100u8) {
        let (blends, split) =
            (figures::times(&factorization.loss), figures::times(&partition.loss));
        format!(
            "Blends are worth a look here: they lose {blends}, against {split} for the best split, a gain of {}.",
            percent(&gain, 1)
        )
    } else if study.method() == Method::Partition {
        return;
    } else if gain.is_zero() {
        "The search found no blends that beat the best split, so the partition is recommended."
            .into()
    } else {
        format!(
            "These blends gain only {} on the best split, so the partition is recommended: it is simpler.",
            percent(&gain, 2)
        )
    };
    document.text(advice).key();
}

fn ladder(study: &Study, document: &mut Document) {
    let Some(ladder) = study.ladder.as_ref().filter(|ladder| ladder.rungs.len() > 1) else {
        return;
    };
    let row = |(k, Best { partition, factorization }): (usize, &Best)| {
        let status = match partition.is_proven() {
            true => "proven\u{a0}optimal".into(),
            false => {
                format!(
                    "best found; at least {}×",
                    figures::factor(&partition.lower_bound, 3, Round::Down)
                )
            }
        };
        let blends = if factorization.loss < partition.loss {
            Value::Number(factorization.loss.clone(), Style::Loss)
        } else {
            Value::Text("none".into())
        };
        vec![
            Value::Text((k + 1).to_string()),
            Value::Number(partition.loss.clone(), Style::Loss),
            Value::Text(status),
            blends,
            Value::Number(factorization.lower_bound.clone(), Style::Floor),
        ]
    };
    let columns = [
        "Dimensions",
        "Best split",
        "Status",
        "Better blends",
        "Lower\u{a0}bound, any\u{a0}design",
    ];
    document
        .table(Table::of_rows(
            "Loss by number of dimensions",
            &columns,
            ladder.rungs.iter().enumerate().map(row).collect(),
        ))
        .key();
}

fn own_split(
    study: &Study,
    document: &mut Document,
    chosen: Option<&Scored>,
    own: Option<&Scored>,
) {
    let names = &study.table().resources;
    if names.len() == 1 {
        return;
    }
    document.heading("Your own split").key();
    let mut controls = vec![Control::Groups(names.clone())];
    let best = study.ladder.as_ref().map(|ladder| &ladder.rung(study.k()).partition.plan);
    if let Some(Plan::Groups(groups)) = best {
        let named = groups
            .iter()
            .map(|group| group.iter().map(|&j| names[j as usize].clone()).collect())
            .collect();
        controls.push(Control::button("Start from the best split", Action::SetGroups(named)));
    }
    controls.extend(own.map(|_| Control::button("Clear", Action::SetGroups(Vec::new()))));
    document
        .say(
            Tone::Guide,
            "Put each resource in a group to score a named proposal, such as state against the rest.",
        )
        .controls(controls);

    let Some(own) = own else { return };
    let against = chosen.map_or(String::new(), |chosen| {
        format!(
            ", against {} for the design above with {}",
            figures::times(&chosen.loss),
            chosen.dimensions.len()
        )
    });
    let (count, on) = (
        count_of(own.dimensions.len(), "dimension"),
        on_workload(study.table(), study.objective().workload),
    );
    document
        .text(format!("Your split loses {} {on} with {count}{against}.", figures::times(&own.loss)))
        .key();
    design::describe(study, document, own, "Your split: ");
}
