//! A scenario with its results.
//!
//! A [`Study`] reads a scenario's table, applies its settings, and works out each result on demand.
//! It joins the solvers of `gasdim-core` to the checker of `gasdim-verify`, and hands out no result
//! that the checker has not passed.
//!
//! Every caller makes a study with [`Study::open`], and asks [`Study::run`] for the [`Part`]s that
//! it wants to show. Those two functions are the whole way from a file to the answer. Each module
//! adds the methods for one kind of result.

mod answering;
mod assumptions;
mod audit;
mod choices;
mod designs;
mod findings;
mod long_log;
mod one_gas;
mod proposals;
mod provenance;
mod replaying;
mod result_file;
mod rounding;
mod rows;
mod searching;
mod sweep;
mod today;
mod variants;
mod verifying;

pub use findings::Part;
pub use long_log::LongLogResults;
pub use replaying::replay;
pub use searching::{Reach, run_search};
pub use verifying::{CheckOutcome, verify_file};

use gasdim_core::analysis::BlockLp;
use gasdim_core::design::BestByK;
use gasdim_core::digest::{Digest, MAX_SUMS};
use gasdim_core::solver::Solver;
use gasdim_link::examples::ExampleCache;
use gasdim_model::{LogFile, Scenario, Settings, Table};
use gasdim_results::{Analysis, Audit, Equilibria, Extent, Findings, Payer, Provenance};
use gasdim_results::{Replay, StudyError, Today};
use gasdim_table::{self as table, Problem, Reading, Severity, Unmatched};
use gasdim_verify::{Checker, Memory};
use rows::Rows;
use std::sync::{Arc, Mutex, OnceLock};

/// Gets a search's results so far, and the share of it that is done.
pub type Progress<'a> = &'a mut dyn FnMut(&BestByK, f64);

/// What a study is made from.
pub struct Input<'a> {
    /// It must be of the current format.
    pub scenario: &'a Scenario,
    /// What an import has just read of its table, which spares reading that again.
    pub reading: Option<Reading>,
    /// All the rows of a long log. They count if the scenario holds a sample of them.
    pub file: Option<&'a LogFile>,
    /// The most sums in that log's digest.
    pub max_sums: usize,
    pub solver: Solver,
}

impl<'a> From<&'a Scenario> for Input<'a> {
    fn from(scenario: &'a Scenario) -> Self {
        Self { scenario, reading: None, file: None, max_sums: MAX_SUMS, solver: Solver::GUESSING }
    }
}

/// What the reader made of a scenario.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct InputReport {
    pub summary: String,
    pub problems: Vec<Problem>,
    pub unmatched: Vec<Unmatched>,
}

/// A scenario whose table has been read and solved, with the results worked out so far.
pub struct Study {
    pub scenario: Scenario,
    pub block_lp: BlockLp,
    pub analysis: Arc<Analysis>,
    rows: Rows,
    /// What the reader assumed or left out.
    input_notices: Vec<String>,
    provenance: Provenance,
    /// What the search for designs has found, once there is anything.
    best_by_k: Option<BestByK>,
    replay: Option<Arc<Replay>>,
    /// The names of the input's non-congesting resources.
    non_congesting: Vec<String>,
    answers: answering::AnswerCache,
    combinations: OnceLock<Arc<assumptions::Combinations>>,
    gas_optima: one_gas::GasOptima,
    audit: OnceLock<Arc<Audit>>,
    today: OnceLock<Arc<Today>>,
    proposals: OnceLock<Vec<Today>>,
    written: Mutex<proposals::WrittenRules>,
    payers: OnceLock<Arc<Vec<Vec<Payer>>>>,
    equilibria: OnceLock<Arc<Equilibria>>,
    designs: Mutex<designs::DesignCache>,
    memory: Memory,
}

/// The scenario's table, with its traffic and with the range that its settings ask for.
fn read(scenario: &Scenario, known: Option<Reading>) -> (InputReport, Result<Table, StudyError>) {
    let reading = match known {
        Some(reading) => reading.with_traffic(scenario),
        None => table::read(scenario),
    };
    let Reading { mut table, summary, problems, unmatched } = reading;
    if let Some(table) = &mut table {
        choices::apply_within(table, &scenario.settings);
    }
    let report = InputReport { summary, problems: problems.finish(), unmatched };
    let table = table.ok_or_else(|| StudyError::Table(report.errors()));
    (report, table)
}

impl Study {
    /// Reads the input, finds the owner of its rows, and solves for one gas number. The report
    /// comes back even if the table cannot be read, since it says why.
    pub fn open<'a>(
        input: impl Into<Input<'a>>,
        examples: &ExampleCache,
    ) -> (InputReport, Result<Self, StudyError>) {
        let Input { scenario, reading, file, max_sums, solver } = input.into();
        let (report, table) = read(scenario, reading);
        let study = table.and_then(|mut table| {
            let non_congesting = table.non_congesting.iter().map(|column| column.name.clone());
            let non_congesting = non_congesting.collect();
            let rows = match rows::whole_log(scenario, &table, file)?.zip(file) {
                Some((log, file)) => {
                    let pooled = rows::pooled(log, &table, &scenario.settings, solver);
                    let digest = Digest::new(pooled, max_sums);
                    let sample = Arc::new(table);
                    table = digest.table(&sample);
                    Rows::Digest { digest, sample, file: file.clone() }
                }
                None => Rows::in_table(&table, &scenario.settings, solver),
            };
            Ok(Self {
                input_notices: report.problems.iter().map(Problem::to_string).collect(),
                provenance: provenance::provenance(scenario, examples),
                non_congesting,
                ..Self::solve(scenario.clone(), BlockLp::new(table, solver), rows)?
            })
        });
        (report, study)
    }

    /// Searches as far as `reach` says, and then works out and checks the `wanted` parts. `effort`
    /// multiplies the length of the search.
    ///
    /// A certificate for a digest may fail on a row of the log that the digest does not hold. Such
    /// rows join the table and the work starts again, so the cheap parts settle their rows first.
    pub fn run(
        &mut self,
        wanted: &[Part],
        reach: Reach,
        effort: u32,
        progress: Progress,
    ) -> Result<Arc<Findings>, StudyError> {
        let before_search = long_log::before_search(wanted, self.table());
        let before_answer = long_log::before_answer(wanted);
        loop {
            if self.add_rows_that_break(&before_search)? {
                continue;
            }
            self.search(reach, wanted, effort, progress)?;
            if !self.add_rows_that_break(&before_answer)? && !self.add_rows_that_break(wanted)? {
                return self.findings(wanted);
            }
        }
    }

    /// Works out and checks the analysis, which every other result starts from.
    fn solve(scenario: Scenario, block_lp: BlockLp, rows: Rows) -> Result<Self, StudyError> {
        let gas_optima = one_gas::GasOptima::solve(&block_lp)?;
        let analysis = one_gas::analysis(&block_lp, &gas_optima);
        let memory = Memory::default();
        Checker::remembering(&block_lp.table, &memory).analysis(&analysis)?;
        Ok(Self {
            scenario,
            block_lp,
            analysis: analysis.into(),
            rows,
            input_notices: Vec::new(),
            provenance: Provenance::Unknown,
            best_by_k: None,
            replay: None,
            non_congesting: Vec::new(),
            answers: answering::AnswerCache::default(),
            combinations: OnceLock::new(),
            gas_optima,
            audit: OnceLock::new(),
            today: OnceLock::new(),
            proposals: OnceLock::new(),
            written: Mutex::default(),
            payers: OnceLock::new(),
            equilibria: OnceLock::new(),
            designs: Mutex::default(),
            memory,
        })
    }

    /// A study of another table for the same input, with nothing searched yet.
    fn on_table(&self, table: Table, rows: Rows) -> Result<Self, StudyError> {
        let block_lp = BlockLp::new(table, self.block_lp.solver);
        Ok(Self {
            input_notices: self.input_notices.clone(),
            provenance: self.provenance.clone(),
            replay: self.replay.clone(),
            non_congesting: self.non_congesting.clone(),
            combinations: self.combinations.clone(),
            ..Self::solve(self.scenario.clone(), block_lp, rows)?
        })
    }

    /// The same for a table that has all its rows itself.
    fn on_own_rows(&self, table: Table) -> Result<Self, StudyError> {
        let rows = Rows::in_table(&table, self.settings(), self.block_lp.solver);
        self.on_table(table, rows)
    }

    /// A copy to search in, or to give other settings.
    pub fn afresh(&self) -> Result<Self, StudyError> {
        self.on_table(self.table().clone(), self.rows.clone())
    }

    /// Takes a scenario that [`Scenario::reads_like`] the one so far.
    pub fn set_scenario(&mut self, scenario: Scenario) {
        if !self.scenario.searches_like(&scenario) {
            self.best_by_k = None;
            self.answers = answering::AnswerCache::default();
            // These have a loss on the answer's workload.
            self.audit.take();
            self.today.take();
            self.combinations.take();
        }
        // What a long log's worker has handed over stays on view until it hands over more.
        if scenario.settings.rows != self.settings().rows && !self.extent().is_digest() {
            self.rows = Rows::in_table(self.table(), &scenario.settings, self.block_lp.solver);
        }
        self.scenario = scenario;
    }

    pub fn table(&self) -> &Table {
        &self.block_lp.table
    }

    fn checker(&self) -> Checker<'_> {
        Checker::remembering(self.table(), &self.memory)
    }

    pub fn settings(&self) -> &Settings {
        &self.scenario.settings
    }

    /// How much of the input the figures cover.
    pub fn extent(&self) -> Extent {
        self.rows.extent(self.scenario.sample_of.clone())
    }

    /// What the reader assumed or left out, and what the rows are if they are not the whole input.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = self.input_notices.clone();
        notices.extend(self.extent().notice());
        notices.extend(self.rows.caveat());
        notices
    }

    /// A study of a scenario to compare this one with.
    pub fn baseline(&self, baseline: &Scenario) -> Result<Self, StudyError> {
        let input = Input { solver: self.block_lp.solver, ..baseline.into() };
        Self::open(input, &ExampleCache::default()).1.map_err(|error| match error {
            StudyError::Table(messages) => StudyError::Baseline(messages),
            other => other,
        })
    }
}

impl InputReport {
    pub fn errors(&self) -> Vec<String> {
        let errors = self.problems.iter().filter(|problem| problem.severity == Severity::Error);
        errors.map(Problem::to_string).collect()
    }
}
