//! The tables that describe one design with several fee dimensions.

use super::{all_operations, operations, resources};
use crate::design::Design;
use crate::model::{Block, Field, Num, sort_by};
use crate::report::answer::workload_name;
use crate::report::document::{Control, Document};
use crate::report::figures::{self, clipped, decimal, list, percent};
use crate::report::table::{Style, Table, Value};
use crate::study::{Scored, Study};
use std::rc::Rc;

fn dimension(l: usize) -> String {
    format!("Dimension\u{a0}{}", l + 1)
}

/// `whose` goes in front of each title.
fn titled(whose: &str, title: &str) -> String {
    if whose.is_empty() {
        title[..1].to_uppercase() + &title[1..]
    } else {
        format!("{whose}{title}")
    }
}

/// What dimension `l` meters, in words.
fn explained(names: &[String], design: &Design, l: usize) -> String {
    let name = |j: usize| clipped(&names[j], 60);
    if let Some(group) = design.group(l) {
        return list(group.into_iter().map(name).collect(), 24);
    }
    let weights = design.blends.as_ref().unwrap_or(&design.cover);
    let mut used: Vec<usize> = (0..names.len()).filter(|&j| !weights[l][j].is_zero()).collect();
    sort_by(&mut used, |&a, &b| weights[l][b].cmp(&weights[l][a]));
    match design.blends {
        Some(_) => used
            .into_iter()
            .map(|j| format!("{} × {}", decimal(&weights[l][j]), name(j)))
            .collect::<Vec<_>>()
            .join(" + "),
        None => list(
            used.into_iter()
                .map(|j| format!("{} of {}", percent(&weights[l][j], 0), name(j)))
                .collect(),
            12,
        ),
    }
}

pub fn describe(study: &Study, document: &mut Document, scored: &Scored, whose: &str) {
    let (design, names) = (&scored.design, &study.table().resources);
    let row = |(l, worst): (usize, &crate::solver::Optimum)| {
        vec![
            Value::Text(dimension(l)),
            Value::Number(worst.value.clone(), Style::Loss),
            Value::Text(explained(names, design, l)),
        ]
    };
    let rows = scored.dimensions.iter().enumerate().map(row).collect();
    document
        .table(Table::of_rows(
            &titled(whose, "the dimensions"),
            &["Dimension", "Loss", "Meters"],
            rows,
        ))
        .key();

    if scored.dimensions.iter().any(|worst| worst.value < Num::ONE) {
        document
            .text("A dimension with a loss under 1× never reaches its limit on these blocks.")
            .key();
    }

    if design.group(0).is_none() {
        let blend = match design.blends {
            Some(_) => {
                "A dimension charges an operation that weighted sum of its shares of each capacity."
            }
            None => {
                "On a mix, costs are fitted to each operation, and a dimension is described by how much of each resource it guards."
            }
        };
        document.text(format!(
            "{blend} The matrix F proves the design safe: each resource's weights add up to at most 1, and with those \
             weights every operation's costs cover its share of that resource (Theorem 3).",
        ));
        let cover = Rc::new(design.cover.clone());
        let table = (0..cover.len()).fold(resources(study, "The matrix F"), |table, l| {
            let cover = cover.clone();
            table.numbers(&dimension(l), Style::Plain, move |j| cover[l][j].clone())
        });
        document
            .table(table.numbers("Sum", Style::Plain, move |j| {
                cover.iter().fold(Num::ZERO, |sum, f| sum + &f[j])
            }))
            .key();
    }

    let mut used: Vec<usize> =
        scored.dimensions.iter().flat_map(|worst| worst.block.operations()).collect();
    sort_by(&mut used, Ord::cmp);
    used.dedup();
    let blocks = operations(study, &titled(whose, "each dimension's worst block, in counts"), used);
    document.table(scored.dimensions.iter().enumerate().fold(blocks, |table, (l, worst)| {
        let block: Block = worst.block.clone();
        table.some_numbers(&dimension(l), Style::Plain, move |i| {
            Some(block.count(i)).filter(|count| !count.is_zero())
        })
    }));
}

/// The exact loss of one gas number and of each design, on every workload.
pub fn scores(
    study: &Study,
    document: &mut Document,
    chosen: Option<&Scored>,
    own: Option<&Scored>,
) -> Result<(), String> {
    let workloads = study.table().workloads();
    let mut columns = vec!["Judged on", "One gas number"];
    let first = |&workload: &_| {
        vec![
            Value::Text(workload_name(study.table(), workload)),
            Value::Number(study.analysis.alpha(workload).clone(), Style::Loss),
        ]
    };
    let mut rows: Vec<Vec<Value>> = workloads.iter().map(first).collect();
    for (scored, name) in [(chosen, "This design"), (own, "Your split")] {
        if let Some(scored) = scored {
            columns.push(name);
            rows.iter_mut()
                .zip(study.losses(&scored.design)?)
                .for_each(|(row, loss)| row.push(Value::Number(loss, Style::Loss)));
        }
    }
    document.table(Table::of_rows("Exact loss on every workload", &columns, rows)).key();
    Ok(())
}

pub fn gas_table(
    study: &Study,
    document: &mut Document,
    scored: &Scored,
    whose: &str,
) -> Result<(), String> {
    let rounded = study.design_table(&scored.design).map(Rc::new);
    if whose.is_empty() {
        let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
        document.heading("This design as a gas table").controls(vec![Control::input(
            "Block limit of each dimension",
            Field::GasLimit,
            limit,
        )]);
    }
    let rounded = rounded?;
    document.text(format!(
        "With a limit of {} in each dimension and costs rounded up, the worst-case loss is {}. The CSV holds these costs as \
         current gas columns, so it can be opened here and audited.",
        decimal(&rounded.limit),
        figures::times(&rounded.alpha),
    ));
    let table = (0..rounded.costs.len()).fold(
        all_operations(study, &titled(whose, "gas in each dimension")),
        |table, l| {
            let rounded = rounded.clone();
            table.numbers(&dimension(l), Style::Plain, move |i| rounded.costs[l][i].exact())
        },
    );
    document.table(super::gas_table::exported(study, table, rounded));
    Ok(())
}
