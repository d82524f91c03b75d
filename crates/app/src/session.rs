use super::logs::{LogResults, LogWorker};
use super::messages::{Export, Reply, Request};
use gasdim_core::design::{BestByK, SearchStage};
use gasdim_core::solver::Solver;
use gasdim_link::examples::{ExampleCache, claimed_by};
use gasdim_link::{self as link, Carrier};
use gasdim_model::Scenario;
use gasdim_report::{self as report, Document, FirstScreen, SourceNotes, error_text};
use gasdim_results::{Findings, StudyError};
use gasdim_study::{InputReport, Part, Reach, Study, provenance, run_search};
use std::sync::Arc;

const NO_ANSWER: &str = "There is no answer until the table's errors are fixed.";

/// What a worker remembers between requests.
#[derive(Default)]
pub struct Session {
    /// The latest scenario, sound or not.
    current: Option<Scenario>,
    /// The study of the last sound scenario. Its views stay on show while the input is wrong.
    study: Option<Study>,
    /// What reading the latest one came to, and why it has no study if it has none.
    report: InputReport,
    failure: Option<StudyError>,
    document: Option<Document>,
    pub logs: LogWorker,
    pub example_cache: ExampleCache,
}

fn said(error: StudyError) -> String {
    error_text(&error)
}

fn findings(study: &Study, wanted: &[Part]) -> Result<Arc<Findings>, String> {
    study.findings(wanted).map_err(said)
}

/// What another worker has written.
fn parsed<T: serde::de::DeserializeOwned>(json: &str) -> Result<T, StudyError> {
    serde_json::from_slice(json.as_bytes()).map_err(|error| StudyError::Fault(error.to_string()))
}

fn search(
    scenario: &Scenario,
    plan: &str,
    (known, goes_on): (Option<BestByK>, bool),
    solver: Solver,
    progress: &mut dyn FnMut(Option<&BestByK>, f64),
) -> Result<Reply, StudyError> {
    let best = |found: BestByK| known.iter().fold(found, BestByK::merged);
    let stage = known.as_ref().filter(|_| goes_on).map_or(SearchStage::Splits, SearchStage::Beyond);
    let found = run_search(scenario, &parsed(plan)?, stage, solver, &mut |found, done| {
        progress(Some(&best(found.clone())), done)
    });
    Ok(Reply::Searched(serde_json::to_string(&best(found?)).unwrap_or_default()))
}

impl Session {
    /// An example that `request` needs, and that is not on the example_cache.
    pub fn lacks<'a>(&self, request: &'a Request) -> Option<&'a str> {
        let ids = match request {
            Request::SetScenario(own) => [own]
                .into_iter()
                .chain(own.baseline.as_deref())
                .filter_map(|own| claimed_by(&own.table))
                .collect(),
            Request::Decode(link) => link::examples_in(link),
            Request::Open(text) => match link::carrier(text) {
                Some(Carrier::Link(link)) => link::examples_in(link),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        ids.into_iter().find(|id| self.example_cache.text(id).is_none())
    }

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
                self.adopt(|study| parsed(&found).map(|found| study.best_by_k = Some(found)))
            }
            Request::SetReplay(found) => self.adopt(|study| {
                let LogResults { replay, long_log } = parsed(&found)?;
                study.replay = Some(replay.into());
                long_log.map_or(Ok(()), |results| study.take_long_log_results(results))
            }),
            Request::ReadLog(scenario) => {
                self.logs.read(scenario, &mut |done| progress(None, done))
            }
            Request::Replay(scenario) => {
                self.logs.replay(&scenario, solver, &mut |done| progress(None, done))
            }
            Request::Answer => self.answer(),
            Request::Conclude => self.adopt(|study| study.conclude(&mut |_, _| {})),
            Request::PlanSearch(effort) => self.fresh().and_then(|study| {
                let plan = study.plan_search(Reach::Overview, effort).map_err(said)?;
                Ok(Reply::Text(serde_json::to_string(&plan).unwrap_or_default()))
            }),
            Request::View => self.document().map(|document| Reply::View(document.elements())),
            Request::Rows(title, query) => {
                self.with_table(&title, |table| Reply::Rows(table.window(&query)))
            }
            Request::Export(export) => self.export(export).map(Reply::Text),
            Request::Open(text) => {
                link::open(&text, &self.example_cache).map(Box::new).map(Reply::Opened)
            }
            Request::Decode(text) => {
                link::decode(&text, &self.example_cache).map(Box::new).map(Reply::Opened)
            }
            Request::Import(_) => Err("This request is for another worker.".into()),
            Request::Search { scenario, plan, known, goes_on } => {
                search(&scenario, &plan, (parsed(&known).ok(), goes_on), solver, progress)
                    .map_err(said)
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
            let (report, study) = Study::new(&scenario, solver);
            (self.report, self.failure) = (report, study.as_ref().err().cloned());
            if let Ok(mut study) = study {
                study.provenance = provenance(&scenario, &self.example_cache);
                self.study = Some(study);
            }
        }
        match &mut self.study {
            Some(study) if self.failure.is_some() => {
                study.scenario.settings.view = scenario.settings.view
            }
            // A replay names its own settings, so it stays on view until the next one is done.
            Some(study) => study.set_scenario(scenario.clone()),
            None => {}
        }
        self.current = Some(scenario);
    }

    fn fresh(&self) -> Result<&Study, String> {
        self.study.as_ref().filter(|_| self.failure.is_none()).ok_or(NO_ANSWER.into())
    }

    fn answer(&self) -> Result<Reply, String> {
        let answer = match &self.failure {
            None => Some(FirstScreen::new(&*findings(self.fresh()?, &Part::ANSWER)?).into()),
            Some(StudyError::Table(_)) => None,
            Some(fault) => return Err(error_text(fault)),
        };
        Ok(Reply::Solved(self.report.clone(), answer))
    }

    fn adopt(
        &mut self,
        take: impl FnOnce(&mut Study) -> Result<(), StudyError>,
    ) -> Result<Reply, String> {
        let study = self.study.as_mut().filter(|_| self.failure.is_none()).ok_or(NO_ANSWER)?;
        self.document.take_if(|_| study.scenario.shows_the_search());
        take(study).map(|()| Reply::Done).map_err(said)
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
        read: impl FnOnce(&report::DataTable) -> T,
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
            Export::Fragment => Ok(link::postable(&self.to_share()?, &self.example_cache)),
            Export::ScenarioFile => Ok(link::to_file(&self.to_share()?)),
            Export::Json => {
                let study = self.fresh()?;
                study.analysis_json(study.as_checked()).map_err(said)
            }
            Export::Post(base) => {
                let answer = FirstScreen::new(&*findings(self.fresh()?, &Part::ANSWER)?);
                Ok(report::short_post(
                    &answer,
                    &link::url(&base, &self.to_share()?, &self.example_cache),
                ))
            }
            Export::Report(base) => {
                let (study, url) =
                    (self.fresh()?, link::url(&base, &self.to_share()?, &self.example_cache));
                let views = study.views_with_input();
                Ok(report::full_report(&findings(study, &Part::with_answer(&views))?, &views, &url))
            }
            Export::Csv { title, is_bare } => {
                let study = self.fresh()?;
                let source = SourceNotes::new(study.table(), &study.provenance);
                let head = if is_bare { String::new() } else { source.csv_comments() };
                let on_sample = report::csv_comment_on_sample(study.headline().sample_of());
                let csv = self.with_table(&title, report::DataTable::csv)?;
                // A table that opens again says so itself.
                Ok(head + if csv.starts_with(&on_sample) { "" } else { &on_sample } + &csv)
            }
        }
    }
}
