//! The lines above a collected log's rows: its notes, its model as formulas, and its header.

use crate::families::Family;
use crate::model::Model;
use crate::progress::Progress;
use crate::row::columns;
use gasdim_model::words::count_of;
use gasdim_model::{MODEL_NOTE, ROWS_ARE_TRANSACTIONS};

/// For a run that has come to its end.
pub fn head(progress: &Progress) -> String {
    let Progress { chain_id, first, last, .. } = progress;
    let model = Family::of_run(progress).model(progress);
    let family = Family::of_run(progress);
    let mut lines = vec![
        format!("# Chain {chain_id}, blocks {first} to {last}"),
        format!(
            "# Source: blocks {first} to {last} of the chain with id {chain_id}, read from a node by gasdim collect."
        ),
    ];
    if !family.source.is_empty() {
        lines.push(format!("# Read as {}, following {}.", family.name, family.source));
    }
    // An answer shows the first sentence of each such line, so each doubt has a line of its own.
    let untraced = (!progress.job.is_traced)
        .then_some("State was not measured, so one number will nearly always look enough.");
    let caveats =
        untraced.into_iter().chain([family.caveat]).map(String::from).chain(notices(progress));
    lines.extend(caveats.filter(|text| !text.is_empty()).map(|text| format!("# Caveats: {text}")));
    lines.push(format!("# {MODEL_NOTE}{}", about_the_model(progress, &model).join(" ")));
    lines.push(format!("# {ROWS_ARE_TRANSACTIONS}"));
    lines.extend(model.lines());
    lines.push(columns(progress).join(","));
    lines.join("\n") + "\n"
}

fn about_the_model(progress: &Progress, model: &Model) -> Vec<String> {
    let mut sentences = vec![
        "The capacities are assumed where they are left at gas_limit: each such part of the gas used may take the whole block gas limit.".into(),
        "The parts are at Ethereum's prices, and execution is what remains. Blobs are recorded, but left out.".into(),
    ];
    if progress.job.is_traced {
        sentences.push("Writes that were undone count as execution.".into());
    }
    if let Some((lowest, highest)) =
        progress.gas_limits.filter(|(lowest, highest)| lowest != highest)
    {
        sentences.push(format!(
            "The gas limit went from {lowest} to {highest}, and the highest is used."
        ));
    }
    sentences.extend(model.caveats.iter().map(|&caveat| caveat.into()));
    sentences
}

/// What the node's answers left unknown.
pub fn notices(progress: &Progress) -> Vec<String> {
    let transactions = |count: u64| count_of(count as usize, "transaction");
    let mut notices = Vec::new();
    if progress.family.is_none() {
        notices.push("An earlier release began this log, so it has only that release's columns, and the general model.".into());
    } else if Family::of_run(progress).source.is_empty() {
        let prices = match progress.blocks_with_other_gas {
            0 => "",
            _ => "; its headers count gas otherwise than its receipts, so they may well differ",
        };
        notices.push(format!(
            "gasdim does not know this chain, and takes its prices and its limit to work as Ethereum's did before Glamsterdam{prices}."
        ));
    }
    for (kind, &count) in &progress.unknown_sizes {
        notices.push(format!(
            "The size is unknown for {} of type {kind:#x}, so tx_bytes is blank there. The other counts are kept.",
            transactions(count)
        ));
    }
    let fees = Some(("fee", progress.unknown_fees)).filter(|&(_, count)| count > 0);
    let others = progress.unknown_counts.iter().map(|(what, &count)| (&**what, count));
    for (what, count) in fees.into_iter().chain(others) {
        notices.push(format!(
            "The {what} is unknown for {}, and is blank there.",
            transactions(count)
        ));
    }
    if Family::of_run(progress).model(progress).has_placeholder_limit() {
        notices.push("The gas limit in the headers is only a placeholder, so put the real one in the formula gas_limit.".into());
    }
    notices
}
