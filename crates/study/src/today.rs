//! The results about today's limits taken together, and about today's fees.

use super::Study;
use gasdim_core::analysis::{BlockLp, HighestLoad, highest_load, losses, overrun_certificate};
use gasdim_core::solver::Failure;
use gasdim_model::{Amount, Block, Costs, Num, RuleId, Table};
use gasdim_results::{CheapestFill, Exact, Overrun, StudyError, Today};
use gasdim_verify::Checker;
use std::sync::Arc;

impl Study {
    /// The losses and the overrun of today's rules, or `None` if the table gives no rules.
    pub(super) fn today(&self, checker: &Checker) -> Result<Option<Arc<Today>>, StudyError> {
        if let Some(known) = self.today.get() {
            return Ok(Some(known.clone()));
        }
        if !self.table().has_rules() {
            return Ok(None);
        }
        let mut today = judge_todays_rules(&self.block_lp)?;
        today.written = self.written(RuleId::Today)?;
        checker.today(&today)?;
        today.is_of_sample = self.extent().sample_of().is_some();
        Ok(Some(self.today.get_or_init(|| Arc::new(today)).clone()))
    }

    /// The least fee that fills each resource in use, or `None` if the table gives no fees.
    pub(super) fn cheapest_fill(
        &self,
        checker: &Checker,
    ) -> Result<Option<Vec<CheapestFill>>, StudyError> {
        let table = self.table();
        let Some(fees) = &table.current_fee else { return Ok(None) };
        let fills: Vec<CheapestFill> =
            (0..table.resources.len()).filter_map(|j| cheapest_fill_of(table, fees, j)).collect();
        checker.cheapest_fill(&fills)?;
        Ok(Some(fills))
    }
}

fn cheapest_fill_of(table: &Table, fees: &[Amount], j: usize) -> Option<CheapestFill> {
    let users = (0..fees.len()).filter(|&i| !table.usage.row(i)[j].is_zero());
    let (fee, i) = users.map(|i| (fees[i].exact() / table.share(i, j), i)).min()?;
    Some(CheapestFill {
        resource: table.resources[j].clone(),
        operation: table.operations[i].clone(),
        fee: Exact(fee),
    })
}

fn judge_todays_rules(block_lp: &BlockLp) -> Result<Today, Failure> {
    let measure = todays_measure(block_lp);
    judge_limits(block_lp, &measure, highest_load_if_all_apart(block_lp, &measure))
}

/// The losses and the overrun of any measure at its own limits. `known_load` spares the solving.
pub(super) fn judge_limits(
    block_lp: &BlockLp,
    measure: &[Costs],
    known_load: Option<HighestLoad>,
) -> Result<Today, Failure> {
    let table = &block_lp.table;
    let workloads = losses(block_lp, measure, &Num::ONE)?;
    let mut today = Today {
        overrun: Overrun::Unbounded,
        alpha: workloads[0].alpha.clone(),
        resource: None,
        free_operation: None,
        workloads,
        certificate: None,
        written: None,
        is_of_sample: false,
    };
    let highest = match known_load {
        Some(highest) => Ok(highest),
        None => highest_load(block_lp, measure),
    };
    match highest {
        Ok(highest) => {
            today.overrun = Overrun::Factor(Exact(highest.factor.clone()));
            today.resource = Some(table.resources[highest.resource].clone());
            today.certificate = Some(overrun_certificate(table, &highest));
        }
        Err(Failure::Unbounded(i)) => today.free_operation = Some(table.operations[i].clone()),
        Err(failure) => return Err(failure),
    }
    Ok(today)
}

/// A dimension for each `current gas` column that has a limit, then one for each enforced resource.
/// With neither, it is one dimension that costs nothing.
fn todays_measure(block_lp: &BlockLp) -> Vec<Costs> {
    let mut measure = Vec::new();
    for column in &block_lp.table.current_gas {
        if let Some(limit) = &column.limit {
            measure.push(block_lp.priced(&column.prices, limit));
        }
    }
    for &j in block_lp.table.enforced.iter().flatten() {
        measure.push(block_lp.group_costs(&[j]));
    }
    if measure.is_empty() {
        measure.push(Costs::over(vec![Amount::ZERO; block_lp.gas.len()], Num::ONE));
    }
    measure
}

/// When the measure is just a limit on each resource, nothing needs solving: any one operation
/// reaches a limit, and no block passes one.
fn highest_load_if_all_apart(block_lp: &BlockLp, measure: &[Costs]) -> Option<HighestLoad> {
    let BlockLp { table, gas, .. } = block_lp;
    let resources = table.resources.len();
    let enforced = table.enforced.as_ref()?;
    if !table.enforces_all() || measure.len() != resources {
        return None;
    }
    let i = (0..gas.len()).find(|&i| !gas.is_free(i))?;
    let cover = |j: usize| enforced.iter().map(|&other| Num::from(u8::from(other == j))).collect();
    Some(HighestLoad {
        factor: Num::ONE,
        resource: gas.binding(i),
        block: Block::new(vec![(i, Num::ONE / gas.get(i))]),
        cover: (0..resources).map(cover).collect(),
    })
}
