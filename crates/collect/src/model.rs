//! The formulas that open a collected log: the gas used in parts, and today's rule.

use crate::progress::Progress;

/// Arbitrum's headers have 2⁵⁰. No real limit comes near this.
const PLACEHOLDER_GAS_LIMIT: u64 = 1 << 40;

pub(crate) struct Model {
    pub gas_limit: u64,
    /// Definitions that the rest may use.
    pub steps: Vec<String>,
    /// The gas that is divided into parts. What remains of it is execution.
    pub gas: &'static str,
    /// Each resource's name and its formula.
    pub parts: Vec<(&'static str, String)>,
    /// Resources that are no part of that gas.
    pub beside: Vec<(&'static str, String)>,
    /// What today's rule holds to the gas limit, each by itself.
    pub limited: Vec<&'static str>,
    pub caveats: Vec<&'static str>,
}

impl Model {
    /// At Ethereum's prices.
    pub(crate) fn general(progress: &Progress, has_free_logs: bool) -> Self {
        let logs =
            if has_free_logs { "8 * (log_bytes - system_log_bytes)" } else { "8 * log_bytes" };
        let mut parts = vec![
            ("calldata", "4 * calldata_zero_bytes + 16 * (calldata_bytes - calldata_zero_bytes)"),
            ("logs", logs),
        ];
        if progress.job.is_traced {
            parts.push(("state", "20000 * slots_created + 200 * code_bytes"));
            parts.push(("access", "2100 * slots_touched"));
        }
        Self {
            gas_limit: progress.gas_limits.unwrap_or_default().1,
            steps: Vec::new(),
            gas: "gas_used",
            parts: parts.into_iter().map(|(name, formula)| (name, formula.into())).collect(),
            beside: Vec::new(),
            limited: vec!["gas_used"],
            caveats: Vec::new(),
        }
    }

    /// No user can send more of the system's transactions, so what they use for free is no overrun.
    pub(crate) fn exempt_the_system(&mut self) {
        for (_, formula) in &mut self.parts {
            *formula = format!("(1 - is_system) * ({formula})");
        }
        self.caveats.push("Of the system's own transactions, only the gas counts, as execution.");
    }

    pub(crate) fn has_placeholder_limit(&self) -> bool {
        self.gas_limit >= PLACEHOLDER_GAS_LIMIT
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("#define: gas_limit = {}", self.gas_limit)];
        lines.extend(self.steps.iter().map(|step| format!("#define: {step}")));
        for (name, formula) in self.parts.iter().chain(&self.beside) {
            lines.push(format!("#define: {name} = {formula} <= gas_limit"));
        }
        let taken_out: String = self.parts.iter().map(|(name, _)| format!(" - {name}")).collect();
        lines.push(format!("#define: execution = max(0, {}{taken_out}) <= gas_limit", self.gas));
        let limits: Vec<String> =
            self.limited.iter().map(|amount| format!("{amount} <= gas_limit")).collect();
        lines.push(format!("#rule: today: {}", limits.join("; ")));
        lines
    }
}
