use super::examples::EXAMPLES;
use super::messages::{Export, Reply, Request};
use crate::design::{BestByK, search};
use crate::link;
use crate::model::Scenario;
use crate::report::{self, DimensionSummary, Document};
use crate::solver::Solver;
use crate::study::Study;

const NO_ANSWER: &str = "There is no answer until the table's errors are mended.";

/// What a worker remembers between requests.
#[derive(Default)]
pub struct Session {
    /// The latest scenario, sound or not.
    current: Option<Scenario>,
    /// The study of the last sound scenario. Its views stay on show while the input is wrong.
    study: Option<Study>,
    is_stale: bool,
    document: Option<Document>,
}

impl Session {
    /// `progress` gets a search's results so far, and how much of it is done.
    pub fn handle(
        &mut self,
        request: Request,
        solver: Solver,
        progress: &mut dyn FnMut(&BestByK, f64),
    ) -> Reply {
        let reply = match request {
            Request::SetScenario(scenario) => {
                self.set_scenario(scenario, solver);
                Ok(Reply::Done)
            }
            Request::Found(ladder) => self.adopt(&ladder),
            Request::Example(at) => Ok(Reply::Text(EXAMPLES[at % EXAMPLES.len()].into())),
            Request::View => self.document().map(|document| Reply::View(document.blocks())),
            Request::Rows(title, query) => {
                self.with_table(&title, |table| Reply::Rows(table.window(&query)))
            }
            Request::Export(export) => self.export(export).map(Reply::Text),
            Request::Open(text) => link::open(&text).map(Reply::Opened),
            Request::Solve(_) | Request::Decode(_) => {
                Err("This request is for the solver worker.".into())
            }
            Request::Search { scenario, effort, known } => {
                self.set_scenario(scenario, solver);
                self.search(effort, serde_json::from_str(&known).ok(), progress)
            }
        };
        reply.unwrap_or_else(Reply::Failed)
    }

    pub fn progress(ladder: &BestByK, done: f64) -> Reply {
        Reply::Progress(done, serde_json::to_string(ladder).unwrap_or_default())
    }

    fn set_scenario(&mut self, scenario: Scenario, solver: Solver) {
        self.document = None;
        if !self.current.as_ref().is_some_and(|last| last.reads_like(&scenario)) {
            let (_, study) = Study::new(&scenario, solver);
            self.is_stale = study.is_none();
            self.study = study.or(self.study.take());
        }
        match &mut self.study {
            Some(study) if self.is_stale => study.scenario.settings.view = scenario.settings.view,
            Some(study) => {
                study.ladder.take_if(|_| !study.scenario.searches_like(&scenario));
                study.scenario = scenario.clone();
            }
            None => {}
        }
        self.current = Some(scenario);
    }

    fn fresh(&self) -> Result<&Study, String> {
        self.study.as_ref().filter(|_| !self.is_stale).ok_or(NO_ANSWER.into())
    }

    fn adopt(&mut self, ladder: &str) -> Result<Reply, String> {
        let study = self.study.as_mut().filter(|_| !self.is_stale).ok_or(NO_ANSWER)?;
        study.ladder = serde_json::from_str(ladder).ok();
        self.document.take_if(|_| study.settings().view.shows_designs());
        Ok(Reply::DimensionSummary(DimensionSummary::new(study)))
    }

    fn document(&mut self) -> Result<&Document, String> {
        let study = self.study.as_ref().ok_or(NO_ANSWER)?;
        Ok(self.document.get_or_insert_with(|| report::view(study, study.settings().view)))
    }

    fn with_table<T>(
        &mut self,
        title: &str,
        read: impl FnOnce(&report::Table) -> T,
    ) -> Result<T, String> {
        self.document()?
            .find_table(title)
            .map(read)
            .ok_or("That table is no longer on view.".into())
    }

    /// The input is always worth keeping, so it can be shared even with errors in it.
    fn to_share(&self) -> Result<Scenario, String> {
        self.fresh().map(Study::to_share).or_else(|why| self.current.clone().ok_or(why))
    }

    fn export(&mut self, export: Export) -> Result<String, String> {
        match export {
            Export::Fragment => Ok(link::encode(&self.to_share()?)),
            Export::ScenarioFile => Ok(link::to_file(&self.to_share()?)),
            Export::Json => report::analysis_json(self.fresh()?, &self.to_share()?),
            Export::Post(base) => {
                let study = self.fresh()?;
                Ok(report::forum_post(
                    study,
                    &report::views_with_input(study),
                    &link::url(&base, &study.to_share()),
                ))
            }
            Export::Csv(title) => {
                self.fresh().map(drop).and_then(|()| self.with_table(&title, report::Table::csv))
            }
        }
    }

    fn search(
        &self,
        effort: u32,
        known: Option<BestByK>,
        progress: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<Reply, String> {
        let study = self.fresh()?;
        let plan = study.search(effort);
        let best = |ladder: BestByK| known.iter().fold(ladder, BestByK::merged);
        let ladder = best(search(study.packer(), &plan, &mut |ladder, done| {
            progress(&best(ladder.clone()), done)
        })?);
        let blends = plan.objective.can_factorize();
        let proven = ladder
            .rungs
            .iter()
            .all(|rung| rung.partition.is_proven() && (!blends || rung.factorization.is_proven()));
        Ok(Reply::Searched(serde_json::to_string(&ladder).unwrap_or_default(), proven))
    }
}
