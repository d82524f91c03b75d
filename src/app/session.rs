use super::examples::EXAMPLES;
use super::logs::Logs;
use super::messages::{Export, Reply, Request};
use crate::design::BestByK;
use crate::link;
use crate::model::Scenario;
use crate::report::{self, DimensionSummary, Document, error_text};
use crate::results::Findings;
use crate::solver::Solver;
use crate::study::{Part, Reach, Study};
use std::sync::Arc;

const NO_ANSWER: &str = "There is no answer until the table's errors are fixed.";

/// What a worker remembers between requests.
#[derive(Default)]
pub struct Session {
    /// The latest scenario, sound or not.
    current: Option<Scenario>,
    /// The study of the last sound scenario. Its views stay on show while the input is wrong.
    study: Option<Study>,
    is_stale: bool,
    document: Option<Document>,
    pub logs: Logs,
}

fn findings(study: &Study, wanted: &[Part]) -> Result<Arc<Findings>, String> {
    study.findings(wanted).map_err(|error| error_text(&error))
}

impl Session {
    /// `progress` gets a search's results so far, and how much of it is done.
    pub fn handle(
        &mut self,
        request: Request,
        solver: Solver,
        progress: &mut dyn FnMut(Option<&BestByK>, f64),
    ) -> Reply {
        let reply = match request {
            Request::SetScenario(scenario) => {
                self.set_scenario(scenario, solver);
                Ok(Reply::Done)
            }
            Request::SetBestByK(found) => {
                self.adopt(|study| study.best_by_k = serde_json::from_str(&found).ok())
            }
            Request::SetReplay(found) => {
                self.adopt(|study| study.replay = serde_json::from_str(&found).ok())
            }
            Request::ReadLog(scenario) => {
                self.logs.read(scenario, &mut |done| progress(None, done))
            }
            Request::Replay(scenario) => {
                self.logs.replay(&scenario, &mut |done| progress(None, done))
            }
            Request::Example(at) => Ok(Reply::Text(EXAMPLES[at % EXAMPLES.len()].into())),
            Request::View => self.document().map(|document| Reply::View(document.elements())),
            Request::Rows(title, query) => {
                self.with_table(&title, |table| Reply::Rows(table.window(&query)))
            }
            Request::Export(export) => self.export(export).map(Reply::Text),
            Request::Open(text) => link::open(&text).map(Box::new).map(Reply::Opened),
            Request::Solve(_) | Request::Decode(_) | Request::Settle(_) => {
                Err("This request is for another worker.".into())
            }
            Request::Search { scenario, effort, known } => {
                self.set_scenario(scenario, solver);
                self.search(effort, serde_json::from_str(&known).ok(), &mut |found, done| {
                    progress(Some(found), done)
                })
            }
        };
        reply.unwrap_or_else(Reply::Failed)
    }

    /// The reply for a search's progress. Certificates are large, so results are sent only when they
    /// differ from the `last` ones sent.
    pub fn progress(found: Option<&BestByK>, done: f64, last: &mut Option<BestByK>) -> Reply {
        let new = found.filter(|found| last.replace(BestByK::clone(found)).as_ref() != Some(found));
        Reply::Progress(done, new.map(|found| serde_json::to_string(found).unwrap_or_default()))
    }

    fn set_scenario(&mut self, scenario: Scenario, solver: Solver) {
        self.document = None;
        if !self.current.as_ref().is_some_and(|last| last.reads_like(&scenario)) {
            let study = Study::new(&scenario, solver).1.ok();
            self.is_stale = study.is_none();
            self.study = study.or(self.study.take());
        }
        match &mut self.study {
            Some(study) if self.is_stale => study.scenario.settings.view = scenario.settings.view,
            Some(study) => {
                // A replay names its own settings, so it stays on view until the next one is done.
                study.best_by_k.take_if(|_| !study.scenario.searches_like(&scenario));
                study.scenario = scenario.clone();
            }
            None => {}
        }
        self.current = Some(scenario);
    }

    fn fresh(&self) -> Result<&Study, String> {
        self.study.as_ref().filter(|_| !self.is_stale).ok_or(NO_ANSWER.into())
    }

    fn adopt(&mut self, take: impl FnOnce(&mut Study)) -> Result<Reply, String> {
        let study = self.study.as_mut().filter(|_| !self.is_stale).ok_or(NO_ANSWER)?;
        take(study);
        self.document.take_if(|_| study.scenario.shows_the_search());
        Ok(Reply::DimensionSummary(DimensionSummary::new(&*findings(
            study,
            &[Part::ByK, Part::Today],
        )?)))
    }

    fn document(&mut self) -> Result<&Document, String> {
        let study = self.study.as_ref().ok_or(NO_ANSWER)?;
        let view = study.settings().view;
        let document = match self.document.take() {
            Some(document) => document,
            None => report::view(&findings(study, &Part::of(&[view]))?, view),
        };
        Ok(self.document.insert(document))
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
        self.fresh()
            .map(Study::to_share)
            .or_else(|why| self.current.clone().map(Scenario::without_finished_drafts).ok_or(why))
    }

    fn export(&mut self, export: Export) -> Result<String, String> {
        match export {
            Export::Fragment => Ok(link::postable(&self.to_share()?)),
            Export::ScenarioFile => Ok(link::to_file(&self.to_share()?)),
            Export::Json => {
                self.fresh()?.analysis_json(self.to_share()?).map_err(|error| error_text(&error))
            }
            Export::Post(base) => {
                let study = self.fresh()?;
                let (views, url) = (study.views_with_input(), link::url(&base, &study.to_share()));
                Ok(report::forum_post(&findings(study, &Part::of(&views))?, &views, &url))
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
        let best = |found: BestByK| known.iter().fold(found, BestByK::merged);
        let found = self.fresh()?.search(Reach::Overview, effort, &mut |found, done| {
            progress(&best(found.clone()), done)
        });
        let found = best(found.map_err(|error| error_text(&error))?);
        Ok(Reply::Searched(serde_json::to_string(&found).unwrap_or_default()))
    }
}
