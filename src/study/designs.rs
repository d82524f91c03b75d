use super::Study;
use crate::analysis::{GasTable, Scale};
use crate::design::{Design, Found};
use crate::input::table_csv;
use crate::model::{Method, Num, Plan, Scenario, Settings};
use crate::solver::Optimum;

/// A design that was verified here, whatever it came from.
pub struct Scored {
    pub design: Design,
    /// Under the study's objective.
    pub loss: Num,
    /// Each dimension's loss and worst block.
    pub dimensions: Vec<Optimum>,
}

impl Study {
    /// The best design that the search has found for the chosen method and k.
    pub fn best_found(&self) -> Option<&Found> {
        Some(self.ladder.as_ref()?.rung(self.k()).best(self.method()))
    }

    /// `None` when the plan does not fit the table or cannot be made safe.
    pub fn score(&self, plan: &Plan) -> Result<Option<Scored>, String> {
        let Some(design) = Design::new(self.packer(), plan)? else { return Ok(None) };
        let dimensions = design.worst_blocks(self.packer(), self.objective())?;
        let loss = dimensions.iter().map(|worst| &worst.value).max().cloned().unwrap_or(Num::ONE);
        Ok(Some(Scored { design, loss, dimensions }))
    }

    /// The design that the scenario came with, if it is of the chosen kind and passes its check.
    pub fn carried_design(&self) -> Result<Option<Scored>, String> {
        let fits = |plan: &&Plan| match plan {
            Plan::Groups(groups) => groups.len() <= self.k(),
            Plan::Weights(lists) | Plan::Costs(lists) => {
                lists.len() <= self.k() && self.method() == Method::Factorization
            }
        };
        self.scenario.design.as_ref().filter(fits).map_or(Ok(None), |plan| self.score(plan))
    }

    /// The design on view: the one that the scenario came with, or else the best found.
    pub fn chosen_design(&self) -> Result<Option<Scored>, String> {
        match (self.carried_design()?, self.best_found()) {
            (None, Some(found)) => self.score(&found.plan),
            (carried, _) => Ok(carried),
        }
    }

    /// A design's exact loss on each of the table's workloads.
    pub fn losses(&self, design: &Design) -> Result<Vec<Num>, String> {
        let workloads = self.table().workloads().into_iter();
        workloads.map(|workload| Ok(self.packer().loss(&design.dimensions, workload)?)).collect()
    }

    pub fn own_design(&self) -> Result<Option<Scored>, String> {
        self.own_groups().map_or(Ok(None), |groups| self.score(&Plan::Groups(groups)))
    }

    /// The design in whole numbers, at the same limit as the one-dimensional gas table.
    pub fn design_table(&self, design: &Design) -> Result<GasTable, String> {
        let limit = GasTable::limit(self.packer(), &self.scale()?);
        Ok(GasTable::new(self.packer(), &design.dimensions, &Scale::Limit(limit))?)
    }

    /// The scenario with the design on view, for a link or a file.
    pub fn to_share(&self) -> Scenario {
        let design = self.scenario.design.clone().or_else(|| Some(self.best_found()?.plan.clone()));
        Scenario { design, ..self.scenario.clone() }
    }

    /// The same, with its tables as one clean CSV: equal for every form of the same input.
    pub fn as_understood(&self) -> Scenario {
        let settings = Settings { decimal: None, within: String::new(), ..self.settings().clone() };
        let table = table_csv(self.table(), &[]).into();
        Scenario { table, traffic: Default::default(), settings, ..self.to_share() }
    }
}
