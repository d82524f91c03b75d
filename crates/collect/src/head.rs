//! The lines above a collected log's rows: its notes, the default model as formulas, and its header.

use crate::progress::Progress;
use crate::row::{COLUMNS, TRACED_COLUMNS};
use gasdim_model::ROWS_ARE_TRANSACTIONS;
use gasdim_model::words::count_of;

/// Arbitrum's headers have 2⁵⁰. No real limit comes near this.
const PLACEHOLDER_GAS_LIMIT: u64 = 1 << 40;

/// The parts of the gas used, at Ethereum's prices.
const PARTS: [(&str, &str); 2] = [
    ("calldata", "4 * calldata_zero_bytes + 16 * (calldata_bytes - calldata_zero_bytes)"),
    ("logs", "8 * log_bytes"),
];
const TRACED_PARTS: [(&str, &str); 2] =
    [("state", "20000 * slots_created + 200 * code_bytes"), ("access", "2100 * slots_touched")];

/// For a run that has come to its end.
pub fn head(progress: &Progress) -> String {
    let Progress { chain_id, first, last, job, .. } = progress;
    let (_, gas_limit) = progress.gas_limits.unwrap_or_default();
    let mut lines = vec![
        format!("# Chain {chain_id}, blocks {first} to {last}"),
        format!(
            "# Source: blocks {first} to {last} of the chain with id {chain_id}, read from a node by gasdim collect."
        ),
        format!("# Caveats: {}", caveats(progress).join(" ")),
        format!("# {ROWS_ARE_TRANSACTIONS}"),
        format!("#define: gas_limit = {gas_limit}"),
    ];
    let mut remainder = "gas_used".to_owned();
    for (name, formula) in PARTS.iter().chain(TRACED_PARTS.iter().filter(|_| job.is_traced)) {
        lines.push(format!("#define: {name} = {formula} <= gas_limit"));
        remainder += &format!(" - {name}");
    }
    lines.push(format!("#define: execution = max(0, {remainder}) <= gas_limit"));
    lines.push("#rule: today: gas_used <= gas_limit".into());
    lines.push(format!("{COLUMNS}{}", if job.is_traced { TRACED_COLUMNS } else { "" }));
    lines.join("\n") + "\n"
}

/// Every answer shows the first sentence, so that one must hold all that a reader has to know.
fn caveats(progress: &Progress) -> Vec<String> {
    let assumption = "capacities are assumed where they are left at gas_limit: each such part of the gas used may take the whole block gas limit.";
    let mut caveats = vec![
        if progress.job.is_traced {
            format!("The {assumption}")
        } else {
            format!("State was not measured, so one number will nearly always look enough; and the {assumption}")
        },
        "The parts are at Ethereum's prices, and execution is what remains. Blobs are recorded, but left out.".into(),
    ];
    if progress.job.is_traced {
        caveats.push("Writes that were undone count as execution.".into());
    }
    if let Some((lowest, highest)) =
        progress.gas_limits.filter(|(lowest, highest)| lowest != highest)
    {
        caveats.push(format!(
            "The gas limit went from {lowest} to {highest}, and the highest is used."
        ));
    }
    caveats.extend(notices(progress));
    caveats
}

/// What the node's answers left unknown.
pub fn notices(progress: &Progress) -> Vec<String> {
    let transactions = |count: u64| count_of(count as usize, "transaction");
    let mut notices = Vec::new();
    for (kind, &count) in &progress.unknown_sizes {
        notices.push(format!(
            "The size is unknown for {} of type {kind:#x}, so tx_bytes is blank there. The other counts are kept.",
            transactions(count)
        ));
    }
    if progress.unknown_fees > 0 {
        notices.push(format!(
            "The fee is unknown for {}, and is blank there.",
            transactions(progress.unknown_fees)
        ));
    }
    if progress.gas_limits.is_some_and(|(_, highest)| highest >= PLACEHOLDER_GAS_LIMIT) {
        notices.push("The gas limit in the headers is only a placeholder, so put the real one in the formula gas_limit.".into());
    }
    notices
}
