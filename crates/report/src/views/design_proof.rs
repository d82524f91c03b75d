//! The part of the proof view on designs: what each loses, and why none does much better.

use crate::document::Document;
use crate::figures::{clipped_name, fraction_or_decimal, list};
use crate::lengths::SHORT_NAME;
use crate::rules::explained;
use crate::table::{CellValue, DataTable};
use gasdim_model::words::count_of;
use gasdim_model::{Loss, Workload};
use gasdim_results::{
    Best, BlockStep, BoundCertificate, BoxStep, Certificate, Core, Dimension, Exact, Findings,
    PlacedItems,
};

/// How many cores the view lists. The JSON has them all.
const MAX_CORES: usize = 200;
/// How many members of a core a cell names, before it counts the rest.
const MAX_MEMBERS: usize = 8;
/// How many terms of a block or of its prices a cell spells out, before it counts the rest.
const MAX_TERMS: usize = 6;

pub(super) fn losses(findings: &Findings, document: &mut Document) {
    let on_group_loss = if findings.choices.objective.loss == Loss::Group {
        " By group loss, the block need fit only the group."
    } else {
        ""
    };
    document.text(format!(
        "Each dimension's loss is proven as α is, by a block and by prices, with that dimension's \
         costs in place of gas. A design's loss is the largest of them.{on_group_loss}"
    ));

    let mut rows = Vec::new();
    for best in &findings.parts.by_k[1..] {
        for design in [&best.split].into_iter().chain(&best.factorization) {
            for dimension in &design.dimensions {
                rows.push(dimension_row(&findings.table.resources, design.k, dimension));
            }
        }
    }
    let columns = [
        "Dimensions",
        "One of them meters",
        "Its loss",
        "A block that reaches it",
        "Prices that cap it",
    ];
    document.table(DataTable::of_rows("Each dimension of the best designs", &columns, rows));
}

fn dimension_row(resources: &[String], k: usize, dimension: &Dimension) -> Vec<CellValue> {
    let Certificate { block, mixes, prices } = &dimension.certificate;
    let operations = block.iter().map(|entry| (&entry.operation, &entry.count));
    let mixes = mixes.iter().map(|entry| (&entry.mix, &entry.count));
    vec![
        CellValue::Text(k.to_string()),
        CellValue::Text(explained(resources, dimension)),
        CellValue::loss(&dimension.alpha.0),
        spelled_out(operations.chain(mixes)),
        spelled_out(resources.iter().zip(prices)),
    ]
}

/// Lists the counts that are not zero, as in `1.5 × swap and 2 × pay`.
fn spelled_out<'a>(counts: impl Iterator<Item = (&'a String, &'a Exact)>) -> CellValue {
    let mut terms = Vec::new();
    for (name, Exact(count)) in counts {
        if !count.is_zero() {
            terms.push(format!(
                "{} × {}",
                fraction_or_decimal(count),
                clipped_name(name, SHORT_NAME)
            ));
        }
    }
    CellValue::Text(list(terms, MAX_TERMS))
}

pub(super) fn lower_bounds(findings: &Findings, document: &mut Document) {
    document.text(
        "A core is a few resources, or a few operations, with a block that fits and that costs at \
         least the bound in any dimension that meters them all. The checker goes through every way \
         to share them out among the dimensions, and finds that each leaves some core together. A \
         split is optimal when its loss meets its bound. Cases of blocks cover every design: some \
         dimension must stop each block that overruns, and whichever does, one of them ends up \
         losing at least the bound.",
    );
    // The two "Shown by" columns differ in their kind of space.
    let columns = [
        "Dimensions",
        "No split loses less than",
        "Shown by",
        "No design loses less than",
        "Shown\u{a0}by",
    ];
    let rows = findings.parts.by_k[1..].iter().map(bounds_row).collect();
    document.table(DataTable::of_rows("Lower bounds", &columns, rows));
    cores(findings, document);
}

fn bounds_row(best: &Best) -> Vec<CellValue> {
    let split = &best.split;
    vec![
        CellValue::Text(split.k.to_string()),
        CellValue::Bound(split.lower_bound.0.clone(), split.alpha.0.clone()),
        CellValue::Text(shown_by(&split.bound_certificate, split.k)),
        CellValue::Bound(best.any_design_bound.0.clone(), best.design().alpha.0.clone()),
        CellValue::Text(shown_by(&best.any_design_certificate, split.k)),
    ]
}

fn shown_by(certificate: &BoundCertificate, k: usize) -> String {
    match certificate {
        BoundCertificate::AtLeastOne => "no safe design loses less than 1".into(),
        BoundCertificate::GasOverK(_) => format!("{k} dimensions gain at most {k} times"),
        BoundCertificate::BlockTree(tree) => {
            let ends = tree.steps.iter().filter(|step| matches!(step, BlockStep::End(..)));
            format!("{} of blocks", count_of(ends.count(), "case"))
        }
        BoundCertificate::Boxes(boxes) => {
            let leaves = boxes.steps.iter().filter(|step| matches!(step, BoxStep::Blocks(_)));
            format!("{} of matrices F", count_of(leaves.count(), "box"))
        }
        BoundCertificate::Cases(cases) => {
            let placed =
                if cases.placed == PlacedItems::Resources { "resources" } else { "operations" };
            format!("{} of {placed}", count_of(cases.cores.len(), "core"))
        }
    }
}

fn cores(findings: &Findings, document: &mut Document) {
    let mut rows = Vec::new();
    let mut core_count = 0;
    for Best { split, .. } in &findings.parts.by_k[1..] {
        let BoundCertificate::Cases(cases) = &split.bound_certificate else { continue };
        let member_names = if cases.placed == PlacedItems::Resources {
            &findings.table.resources
        } else {
            &findings.table.operations
        };
        core_count += cases.cores.len();
        for core in cases.cores.iter().take(MAX_CORES - rows.len()) {
            rows.push(core_row(findings, split.k, core, member_names));
        }
    }
    if core_count > rows.len() {
        document.text(format!(
            "These are the first {MAX_CORES} of {}. The JSON result has them all.",
            count_of(core_count, "core")
        ));
    }
    if core_count > 0 {
        let columns = ["Dimensions", "Cannot share a dimension", "The block"];
        document.table(DataTable::of_rows("The cores for splits", &columns, rows));
    }
}

fn core_row(findings: &Findings, k: usize, core: &Core, member_names: &[String]) -> Vec<CellValue> {
    let members =
        core.members.iter().map(|&member| clipped_name(&member_names[member], SHORT_NAME));
    vec![
        CellValue::Text(k.to_string()),
        CellValue::Text(list(members.collect(), MAX_MEMBERS)),
        spelled_out(core.block.iter().map(|(item, count)| (item_name(findings, *item), count))),
    ]
}

/// On a mix or a blend, a block is made of mixes. Otherwise it is made of operations.
fn item_name(findings: &Findings, item: usize) -> &String {
    match findings.choices.objective.workload {
        Workload::Mix(_) | Workload::Blend => &findings.table.mixes[item].name,
        Workload::Worst | Workload::Range => &findings.table.operations[item],
    }
}
