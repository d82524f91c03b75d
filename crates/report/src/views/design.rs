//! The tables that describe one design with several fee dimensions.

use super::columns::{all_operations, operations, resources};
use crate::adoptable::Adoptable;
use crate::document::{Control, Document};
use crate::figures::{self, Round, clipped, decimal, list, percent};
use crate::table::{DataTable, Style, Value};
use crate::workloads::workload_name;
use gasdim_model::{Block, Field, Num, sort_by};
use gasdim_results::{Design, Dimension, Findings, StudyError};
use std::rc::Rc;
use std::sync::Arc;

fn dimension(l: usize) -> String {
    format!("Dimension\u{a0}{}", l + 1)
}

/// `whose` goes in front of each title.
fn titled(whose: &str, title: &str) -> String {
    if whose.is_empty() { figures::capitalised(title) } else { format!("{whose}{title}") }
}

/// A weight to three decimals. Rounding it up keeps the design safe.
fn short(weight: &Num) -> Num {
    Num::from((weight * Num::from(1000u16)).ceil()) / Num::from(1000u16)
}

/// What a dimension meters, in words.
pub fn explained(names: &[String], dimension: &Dimension) -> String {
    if let Some(group) = &dimension.resources {
        return list(group.iter().map(|name| clipped(name, 60)).collect(), 24);
    }
    let weights = dimension.weights.as_ref().unwrap_or(&dimension.cover);
    let mut used: Vec<(&Num, String)> =
        weights.iter().zip(names).map(|(weight, name)| (&weight.0, clipped(name, 60))).collect();
    used.retain(|(weight, _)| !weight.is_zero());
    sort_by(&mut used, |a, b| b.0.cmp(a.0));
    if dimension.weights.is_some() {
        used.iter()
            .map(|(weight, name)| format!("{} × {name}", decimal(&short(weight))))
            .collect::<Vec<_>>()
            .join(" + ")
    } else {
        list(
            used.iter().map(|(weight, name)| format!("{} of {name}", percent(weight, 0))).collect(),
            12,
        )
    }
}

pub fn dimensions(found: &Findings, document: &mut Document, design: &Design, whose: &str) {
    let dimensions = &design.dimensions;
    let row = |(l, own): (usize, &Dimension)| {
        let meters = Value::Text(explained(&found.table.resources, own));
        vec![Value::Text(dimension(l)), Value::Number(own.alpha.0.clone(), Style::Loss), meters]
    };
    let rows = dimensions.iter().enumerate().map(row).collect();
    document
        .table(DataTable::of_rows(
            &titled(whose, "the dimensions"),
            &["Dimension", "Loss", "Meters"],
            rows,
        ))
        .key();

    let added = |own: &Dimension| {
        Some(
            own.weights
                .as_ref()?
                .iter()
                .fold(Num::ZERO, |sum, weight| sum + short(&weight.0) - &weight.0),
        )
    };
    match dimensions.iter().filter_map(added).max() {
        Some(added) => {
            let rounding = format!(
                " The weights are rounded up, which overruns nothing and adds at most {} to the loss.",
                figures::significant(&added, 1, Round::Up)
            );
            document.text(format!(
                "Each name stands for the share of that resource's capacity that an operation uses. A dimension charges \
                 that sum, and a block holds 1 of each dimension.{}",
                if added.is_zero() { "" } else { &rounding },
            )).key();
            unweighted(&found.table.resources, dimensions, document);
        }
        None if dimensions[0].resources.is_none() => {
            let text = "On traffic, costs are fitted to each operation and follow no short formula, so a dimension is \
                described by how much of each resource it guards. To adopt it, take its gas table.";
            document.text(text).key();
        }
        None => {}
    }
    if dimensions.iter().any(|own| own.alpha.0 < Num::ONE) {
        document
            .text("A dimension with a loss under 1× never reaches its limit on these blocks.")
            .key();
    }
}

/// A formula is safe for the table's operations only, which matters most for a resource that it leaves out.
fn unweighted(names: &[String], dimensions: &[Dimension], document: &mut Document) {
    let weights = || dimensions.iter().filter_map(|own| own.weights.as_ref());
    let left_out = (0..names.len()).filter(|&j| weights().all(|own| own[j].0.is_zero()));
    let left_out: Vec<String> = left_out.map(|j| clipped(&names[j], 60)).collect();
    let text = match left_out.is_empty() {
        true => String::new(),
        false => format!(
            "No formula counts {}, since the other limits already hold these operations back. ",
            list(left_out, 12)
        ),
    };
    document.text(text + "An operation that is not in the table could overrun a resource, so check each new one here.").key();
}

pub fn describe(found: &Arc<Findings>, document: &mut Document, design: &Arc<Design>, whose: &str) {
    let dimensions = &design.dimensions;
    if dimensions[0].resources.is_none() {
        document.text(
            "The matrix F proves that these operations overrun nothing: each resource's weights add up to 1, and with those weights every \
             operation's costs cover its share of that resource (Theorem 3).",
        );
        let table = (0..dimensions.len()).fold(resources(found, "The matrix F"), |table, l| {
            let design = design.clone();
            table.numbers(&dimension(l), Style::Plain, move |j| {
                design.dimensions[l].cover[j].0.clone()
            })
        });
        let design = design.clone();
        let sum = move |j: usize| {
            design.dimensions.iter().fold(Num::ZERO, |sum, own| sum + &own.cover[j].0)
        };
        document.table(table.numbers("Sum", Style::Plain, sum)).key();
    }

    let blocks: Vec<Block> = dimensions.iter().map(|own| found.block(&own.worst_block)).collect();
    let mut used: Vec<usize> = blocks.iter().flat_map(Block::operations).collect();
    sort_by(&mut used, Ord::cmp);
    used.dedup();
    let table = operations(found, &titled(whose, "each dimension's worst block, in counts"), used);
    document.table(blocks.into_iter().enumerate().fold(table, |table, (l, block)| {
        table.some_numbers(&dimension(l), Style::Plain, move |i| {
            Some(block.count(i)).filter(|count| !count.is_zero())
        })
    }));
}

/// The exact loss of one gas number and of each design, on every workload.
pub fn scores(found: &Findings, document: &mut Document) {
    let mut columns = vec!["Judged on", "One gas number"];
    let first = |workload| {
        let alpha = found.analysis.alpha_on(workload).clone();
        vec![Value::Text(workload_name(&found.table, workload)), Value::Number(alpha, Style::Loss)]
    };
    let mut rows: Vec<Vec<Value>> = found.table.workloads().into_iter().map(first).collect();
    let today = found.parts.today.iter().map(|own| (super::today::name(own), &own.workloads));
    let designs = [("This design", &found.parts.design), ("Your split", &found.parts.own_split)];
    let designs =
        designs.into_iter().filter_map(|(name, own)| Some((name, &own.as_ref()?.workloads)));
    for (name, losses) in today.chain(designs) {
        columns.push(name);
        for (row, loss) in rows.iter_mut().zip(losses) {
            row.push(Value::Number(loss.alpha.0.clone(), Style::Loss));
        }
    }
    document.table(DataTable::of_rows("Exact loss on every workload", &columns, rows)).key();
}

pub fn gas_table(
    found: &Arc<Findings>,
    document: &mut Document,
    design: &Design,
    whose: &str,
) -> Result<(), StudyError> {
    if found.digest_of().is_some() {
        return Ok(());
    }
    let rounded = Adoptable::of_design(found, design).map(Rc::new);
    if whose.is_empty() {
        let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
        let input = Control::input("Block limit of each dimension", Field::GasLimit, limit);
        document.controls(vec![input]);
        found.choices.scale.clone()?;
    }
    let Some(rounded) = rounded else { return Ok(()) };
    document.text(format!(
        "With a limit of {} in each dimension and costs rounded up, the worst-case loss is {}. The CSV holds these \
         costs as current gas columns, so it can be opened here and audited.",
        decimal(&rounded.limit),
        figures::times(rounded.worst_case().0),
    ));
    rounded.warn(document);
    let table = all_operations(found, &titled(whose, "gas in each dimension"));
    let table = (0..rounded.costs.len()).fold(table, |table, l| {
        let rounded = rounded.clone();
        table.numbers(&dimension(l), Style::Plain, move |i| rounded.costs[l][i].0.clone())
    });
    document.table(table.exported_as(move || rounded.csv()));
    Ok(())
}
