//! The tables that describe one design with several fee dimensions.

use super::columns::{all_operations, operations, resources};
use super::gas_table::{CHANGE_OF_SHARE, anchor_controls, has_price_list};
use crate::adoptable::Adoptable;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, Round, clipped_name, decimal, list};
use crate::lengths::MEDIUM_NAME;
use crate::rules::{MAX_NAMES, explained, rounded_up};
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::workload_name;
use gasdim_model::{Block, Field, Num, sort_by};
use gasdim_results::{Design, Dimension, Exact, Findings, StudyError};
use std::rc::Rc;
use std::sync::Arc;

/// How many resources the header of a dimension's column names, before it counts the rest.
const MAX_NAMES_IN_A_HEADER: usize = 3;

fn dimension_name(l: usize) -> String {
    format!("Dimension\u{a0}{}", l + 1)
}

/// Lists the design's dimensions, and says how to read them.
pub(super) fn dimensions(findings: &Findings, document: &mut Document, design: &Design) {
    let resources = &findings.table.resources;
    let dimensions = &design.dimensions;
    let mut rows = Vec::new();
    for (l, dimension) in dimensions.iter().enumerate() {
        rows.push(vec![
            CellValue::Text(dimension_name(l)),
            CellValue::loss(&dimension.alpha.0),
            CellValue::Text(explained(resources, dimension)),
        ]);
    }
    let columns = ["Dimension", "Loss", "Meters"];
    document.table(DataTable::of_rows("The dimensions", &columns, rows)).key();

    let formulas: Vec<&[Exact]> =
        dimensions.iter().filter_map(|dimension| dimension.weights.as_deref()).collect();
    if !formulas.is_empty() {
        document.text(how_to_read(&formulas)).key();
        document.text(caveat_on(&formulas, resources)).key();
    } else if dimensions[0].resources.is_none() {
        let text = "On traffic, costs are fitted to each operation and follow no short formula, so \
            a dimension is described by how much of each resource it guards. To adopt it, take its \
            gas table.";
        document.text(text).key();
    }
    if dimensions.iter().any(|dimension| dimension.alpha.0 < Num::ONE) {
        let text = "A dimension with a loss under 1× never reaches its limit on these blocks.";
        document.text(text).key();
    }
}

fn how_to_read(formulas: &[&[Exact]]) -> String {
    let mut text = "Each name stands for the share of that resource's capacity that an operation \
        uses. A dimension charges that sum, and a block holds 1 of each dimension."
        .to_owned();
    let added = formulas.iter().map(|weights| added_by_rounding(weights)).max().unwrap_or_default();
    if !added.is_zero() {
        text += &format!(
            " The weights are rounded up, which overruns nothing and adds at most {} to the loss.",
            figures::significant(&added, 1, Round::Up)
        );
    }
    text
}

fn added_by_rounding(weights: &[Exact]) -> Num {
    weights.iter().fold(Num::ZERO, |sum, Exact(weight)| sum + rounded_up(weight) - weight)
}

/// A formula is safe for the table's operations only, which matters most for a resource that it
/// leaves out.
fn caveat_on(formulas: &[&[Exact]], resources: &[String]) -> String {
    let left_out: Vec<String> = (0..resources.len())
        .filter(|&j| formulas.iter().all(|weights| weights[j].0.is_zero()))
        .map(|j| clipped_name(&resources[j], MEDIUM_NAME))
        .collect();
    let mut text = String::new();
    if !left_out.is_empty() {
        text = format!(
            "No formula counts {}, since the other limits already hold these operations back. ",
            list(left_out, MAX_NAMES)
        );
    }
    text + "An operation that is not in the table could overrun a resource, so check each new one \
            here."
}

/// Shows the cover of a design that is not a split, and then each dimension's worst block.
pub(super) fn describe(findings: &Arc<Findings>, document: &mut Document, design: &Arc<Design>) {
    if design.dimensions[0].resources.is_none() {
        document.text(
            "The matrix F proves that these operations overrun nothing: each resource's weights \
             add up to 1, and with those weights every operation's costs cover its share of that \
             resource (Theorem 3).",
        );
        document.table(cover_table(findings, design.clone())).key();
    }

    let blocks: Vec<Block> =
        design.dimensions.iter().map(|dimension| findings.block(&dimension.worst_block)).collect();
    let mut used: Vec<usize> = blocks.iter().flat_map(Block::operations).collect();
    sort_by(&mut used, Ord::cmp);
    used.dedup();
    let mut table = operations(findings, "Each dimension's worst block, in counts", used);
    for (l, block) in blocks.into_iter().enumerate() {
        let count = move |i| Some(block.count(i)).filter(|count| !count.is_zero());
        table = table.some_numbers(&dimension_name(l), Style::Plain, count);
    }
    document.table(table);
}

fn cover_table(findings: &Arc<Findings>, design: Arc<Design>) -> DataTable {
    let mut table = resources(findings, "The matrix F");
    for l in 0..design.dimensions.len() {
        let design = design.clone();
        let weight = move |j: usize| design.dimensions[l].cover[j].0.clone();
        table = table.numbers(&dimension_name(l), Style::Plain, weight);
    }
    table.numbers("Sum", Style::Plain, move |j| {
        design.dimensions.iter().fold(Num::ZERO, |sum, dimension| sum + &dimension.cover[j].0)
    })
}

/// Shows the exact loss of one gas number and of the design, on every workload.
pub(super) fn scores(findings: &Findings, document: &mut Document, design: &Design) {
    let mut measures = Vec::new();
    if let Some(today) = &findings.parts.today {
        measures.push((super::today::name(today), &today.workloads));
    }
    measures.push(("This design", &design.workloads));

    let mut columns = vec!["Judged on", "One gas number"];
    let mut rows = Vec::new();
    for workload in findings.table.workloads() {
        let name = CellValue::Text(workload_name(&findings.table, workload));
        rows.push(vec![name, CellValue::loss(findings.analysis.alpha_on(workload))]);
    }
    for (name, losses) in measures {
        columns.push(name);
        for (row, loss) in rows.iter_mut().zip(losses) {
            row.push(CellValue::loss(&loss.alpha.0));
        }
    }
    document.table(DataTable::of_rows("Exact loss on every workload", &columns, rows)).key();
}

/// Shows the design's costs as whole numbers, with each dimension named after its resources.
pub(super) fn gas_table(
    findings: &Arc<Findings>,
    document: &mut Document,
    design: &Design,
) -> Result<(), StudyError> {
    if !has_price_list(findings) {
        let rule = if design.dimensions[0].resources.is_some() {
            "Its metering rule: in each dimension, a transaction pays for its largest resource."
        } else {
            "Past transactions make no price list, so a chain would adopt this design by its formulas, if it has any."
        };
        document.say(Tone::Guide, rule);
        return Ok(());
    }
    document.heading("Its prices");
    let rounded = Adoptable::of_design(findings, design).map(Rc::new);
    let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
    let mut controls =
        vec![Control::input("Block limit of each dimension", Field::GasLimit, &limit)];
    // An anchor that was set for one gas number still sets the scale, so it must be within reach.
    if !findings.settings.anchor.is_empty() {
        controls.extend(anchor_controls(findings));
    }
    document.controls(controls);
    findings.choices.scale.clone()?;
    let Some(rounded) = rounded else { return Ok(()) };

    let worst_case = figures::times(rounded.worst_case().0);
    document.text(format!("With a limit of {limit} in each dimension and costs rounded up, the worst-case loss is {worst_case}."));
    rounded.warn(document);
    let mut table = all_operations(findings, "Gas table");
    for (l, dimension) in design.dimensions.iter().enumerate() {
        let rounded = rounded.clone();
        let cost = move |i: usize| rounded.costs[l][i].0.clone();
        table = table.numbers(&column_name(dimension, l), Style::Plain, cost);
    }
    if findings.parts.today.is_some() {
        let rounded = rounded.clone();
        table =
            table.some_numbers(CHANGE_OF_SHARE, Style::Change, move |i| rounded.change_of_share(i));
    }
    document.table(table.exported_as(move || rounded.csv()));
    Ok(())
}

fn column_name(dimension: &Dimension, l: usize) -> String {
    let Some(group) = &dimension.resources else { return dimension_name(l) };
    list(group.iter().map(|name| clipped_name(name, MEDIUM_NAME)).collect(), MAX_NAMES_IN_A_HEADER)
}
