//! A scenario with its results: reads it, applies its settings, and works out each result on demand.

mod choices;
mod designs;

pub use designs::Scored;

use crate::analysis::{Analysis, Audit, GasTable, Packer, with_capacity_scaled, without_resource};
use crate::design::BestByK;
use crate::input::{self, Problem, Reading, Severity};
use crate::model::{DecimalMark, Num, Scenario, Settings, Table};
use crate::solver::Solver;
use std::cell::OnceCell;
use std::rc::Rc;

/// What the reader made of a scenario.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct InputReport {
    pub summary: String,
    pub problems: Vec<Problem>,
    /// The reading that was taken, when numbers could have been read either way.
    pub guessed_mark: Option<DecimalMark>,
}

pub struct Study {
    /// It may be replaced by one that [`Scenario::reads_like`] it.
    pub scenario: Scenario,
    pub analysis: Rc<Analysis>,
    pub notices: Vec<String>,
    /// The results of the search that [`Study::search`] describes, once there are any.
    pub ladder: Option<BestByK>,
    audit: OnceCell<Option<Rc<Audit>>>,
}

impl Study {
    /// There is no study when one of the problems is an error.
    pub fn new(scenario: &Scenario, solver: Solver) -> (InputReport, Option<Self>) {
        let Reading { table, summary, mut problems, guessed_mark } = input::read(scenario);
        let study = table.and_then(|mut table| {
            choices::apply_within(&mut table, &scenario.settings);
            let analysis = Analysis::new(Packer::new(table, solver));
            let analysis =
                analysis.map_err(|failure| problems.insert(0, Problem::error(failure))).ok()?;
            Some(Self {
                scenario: scenario.clone(),
                analysis: Rc::new(analysis),
                notices: problems.iter().map(Problem::to_string).collect(),
                ladder: None,
                audit: OnceCell::new(),
            })
        });
        (InputReport { summary, problems, guessed_mark }, study)
    }

    pub fn packer(&self) -> &Packer {
        &self.analysis.packer
    }

    pub fn table(&self) -> &Table {
        self.analysis.table()
    }

    pub fn settings(&self) -> &Settings {
        &self.scenario.settings
    }

    /// `None` when the table has no current prices.
    pub fn audit(&self) -> Result<Option<Rc<Audit>>, String> {
        if let Some(audit) = self.audit.get() {
            return Ok(audit.clone());
        }
        let audit = Audit::new(self.packer())?.map(Rc::new);
        Ok(self.audit.get_or_init(|| audit).clone())
    }

    /// The optimal one-dimensional measure in whole numbers.
    pub fn gas_table(&self) -> Result<GasTable, String> {
        Ok(GasTable::new(self.packer(), std::slice::from_ref(&self.packer().gas), &self.scale()?)?)
    }

    /// α against a factor on the capacity of [`Study::varied_resource`].
    pub fn capacity_curve(&self) -> Result<Vec<(Num, Num)>, String> {
        Ok(with_capacity_scaled(self.packer(), self.varied_resource())?)
    }

    /// α with each resource dropped in turn; `None` where nothing would be left.
    pub fn without_each_resource(&self) -> Result<Vec<Option<Num>>, String> {
        (0..self.table().resources.len()).map(|j| Ok(without_resource(self.packer(), j)?)).collect()
    }

    /// `None` when there is no baseline, and an error when its table cannot be read.
    pub fn baseline(&self) -> Option<Result<Self, String>> {
        let (input_report, study) =
            Self::new(self.scenario.baseline.as_ref()?, self.packer().solver);
        Some(study.ok_or_else(|| {
            format!("The baseline cannot be read. {}", input_report.errors().join(" "))
        }))
    }
}

impl InputReport {
    pub fn errors(&self) -> Vec<String> {
        let errors = self.problems.iter().filter(|problem| problem.severity == Severity::Error);
        errors.map(Problem::to_string).collect()
    }
}
