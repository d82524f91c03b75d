//! A worker's side of the conversation: it keeps one scenario's study, and answers requests from it.

use super::logs::{self, LogResults};
use super::messages::{Encoded, Export, Reply, Request};
use super::search::{from_worker, search};
use gasdim_core::design::BestByK;
use gasdim_core::solver::Solver;
use gasdim_link::examples::{ExampleCache, claimed_by};
use gasdim_link::{self as link, Carrier};
use gasdim_model::{Scenario, View};
use gasdim_report::{self as report, Document, Element, FirstScreen, SourceNotes, error_text};
use gasdim_results::{Findings, StudyError};
use gasdim_study::{Input, InputReport, Part, Reach, Study};
use std::sync::Arc;

const NO_ANSWER: &str = "There is no answer until the table's errors are fixed.";

/// What a worker remembers between requests.
#[derive(Default)]
pub struct Session {
    /// The latest scenario, sound or not.
    current: Option<Scenario>,
    /// The study of the last sound scenario. Its views stay on show while the input is wrong.
    study: Option<Study>,
    /// What was read in the latest scenario.
    report: InputReport,
    /// Why the latest scenario has no study, if it has none.
    failure: Option<StudyError>,
    /// The current view, which is kept so that its tables can be scrolled and exported.
    document: Option<Document>,
    /// The scenario as it was opened, if the view compares the current one with it.
    opened: Option<Scenario>,
    /// Whether another worker has reported on this study, so that no slider is on the move.
    is_settled: bool,
    /// As in the last request for the answer.
    asks_for_game: bool,
    /// The rows of a long log, if they came with the current request.
    pub packed_log: Option<Vec<u8>>,
    pub example_cache: ExampleCache,
}

fn message_of(error: StudyError) -> String {
    error_text(&error)
}

fn findings(study: &Study, wanted: &[Part]) -> Result<Arc<Findings>, String> {
    study.findings(wanted).map_err(message_of)
}

/// The examples that a scenario's table and its baseline's say that they come from.
pub(super) fn examples_claimed_by(scenario: &Scenario) -> Vec<&str> {
    std::iter::once(scenario)
        .chain(scenario.baseline.as_deref())
        .filter_map(|scenario| claimed_by(&scenario.table))
        .collect()
}

fn write_tab(
    study: &Study,
    opened: Option<&Scenario>,
    asks_for_game: bool,
) -> Result<Document, String> {
    let is_edited = opened.is_some_and(|opened| !opened.reads_like(&study.scenario));
    let wanted =
        Part::of_tab(study.settings().view, is_edited || study.scenario.baseline.is_some());
    Ok(report::tab(&study.findings_beside(&wanted, opened).map_err(message_of)?, asks_for_game))
}

fn screen_of(findings: &Findings, asks_for_game: bool) -> FirstScreen {
    if asks_for_game { FirstScreen::with_game(findings) } else { FirstScreen::new(findings) }
}

pub(super) fn conclude(study: &mut Study, parts: &[Part]) -> Result<FirstScreen, StudyError> {
    let findings = study.run(parts, Reach::Splits, 1, &mut |_, _| {})?;
    Ok(screen_of(&findings, study.settings().view == View::Equilibrium))
}

fn take_log_results(study: &mut Study, json: &str) -> Result<(), StudyError> {
    let LogResults { replay, long_log } = from_worker(json)?;
    study.take_replay(replay);
    if let Some(results) = long_log {
        study.take_long_log_results(results)?;
    }
    Ok(())
}

impl Session {
    /// An example that `request` needs, and that is not in the cache.
    pub fn lacks<'a>(&self, request: &'a Request) -> Option<&'a str> {
        let ids = match request {
            Request::SetScenario(ask) => examples_claimed_by(&ask.scenario),
            Request::Decode(ask) => link::examples_in(&ask.link),
            Request::Open(ask) => match link::carrier(&ask.text) {
                Some(Carrier::Link(link)) => link::examples_in(link),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        ids.into_iter().find(|id| self.example_cache.text(id).is_none())
    }

    /// Answers one request. `progress` gets a search's results so far, and how much of it is done.
    pub fn handle<E: Encoded>(
        &mut self,
        request: Request,
        solver: Solver,
        progress: &mut dyn FnMut(Option<&BestByK>, f64),
    ) -> E {
        match request {
            Request::Open(ask) => E::serve(ask, |ask| link::open(&ask.text, &self.example_cache)),
            Request::Decode(ask) => {
                E::serve(ask, |ask| link::decode(&ask.link, &self.example_cache))
            }
            Request::SetScenario(ask) => E::serve(ask, |ask| {
                self.set_scenario(ask.scenario, solver);
                Ok(())
            }),
            Request::SetBestByK(ask) => E::serve(ask, |ask| {
                self.is_settled = true;
                self.update_study(|study| {
                    from_worker(&ask.json).map(|found| study.take_search(found))
                })
            }),
            Request::SetReplay(ask) => {
                E::serve(ask, |ask| self.update_study(|study| take_log_results(study, &ask.json)))
            }
            Request::Answer(ask) => E::serve(ask, |ask| self.answer(ask.asks_for_game)),
            Request::Conclude(ask) => {
                E::serve(ask, |_| self.update_study(|study| conclude(study, &Part::ANSWER)))
            }
            Request::View(ask) => E::serve(ask, |ask| self.view(ask.opened)),
            Request::Rows(ask) => {
                E::serve(ask, |ask| Ok(self.table_on_view(&ask.title)?.window(&ask.query)))
            }
            Request::Write(ask) => E::serve(ask, |ask| self.export(ask.export)),
            Request::PlanSearch(ask) => E::serve(ask, |ask| self.plan_search(ask.effort)),
            Request::Search(ask) => {
                E::serve(ask, |ask| search(ask, solver, progress).map_err(message_of))
            }
            Request::Replay(ask) => E::serve(ask, |ask| {
                let known: Option<BestByK> = from_worker(&ask.known).ok();
                let file = self.packed_log.take();
                let progress = &mut |done| progress(None, done);
                logs::replay(&ask.scenario, known.as_ref(), file, solver, progress)
            }),
            Request::Import(_) | Request::ReadLog(_) | Request::CheckResult(_) => {
                E::of_wrong_worker()
            }
        }
    }

    /// The reply for a search's progress. Certificates are large, so results are sent only when they
    /// differ from the `last` ones sent.
    pub fn progress(results: Option<&BestByK>, done: f64, last: &mut Option<BestByK>) -> Reply {
        let Some(results) = results else { return Reply::Progress(done, None) };
        let previous = last.replace(results.clone());
        if previous.as_ref() == Some(results) {
            return Reply::Progress(done, None);
        }
        Reply::Progress(done, Some(serde_json::to_string(results).unwrap_or_default()))
    }

    fn set_scenario(&mut self, scenario: Scenario, solver: Solver) {
        self.document = None;
        let is_same_input = self.current.as_ref().is_some_and(|last| last.reads_like(&scenario));
        if !is_same_input {
            self.start_study(&scenario, solver);
        }
        if let Some(study) = &mut self.study {
            if self.failure.is_some() {
                // The study is of older input, but the user can still move between its views.
                study.scenario.settings.view = scenario.settings.view;
            } else {
                // A replay names its own settings, so it stays on view until the next one is done.
                study.set_scenario(scenario.clone());
            }
        }
        self.current = Some(scenario);
    }

    /// Reads the scenario. If that fails, the last study stays.
    fn start_study(&mut self, scenario: &Scenario, solver: Solver) {
        let (report, study) = Study::open(Input { solver, ..scenario.into() }, &self.example_cache);
        self.report = report;
        match study {
            Ok(mut study) => {
                if let Some(earlier) = &self.study {
                    study.keep_combinations_of(earlier);
                }
                self.is_settled = false;
                self.study = Some(study);
                self.failure = None;
            }
            Err(error) => self.failure = Some(error),
        }
    }

    /// The study, unless it is left over from an earlier scenario.
    fn current_study(&self) -> Result<&Study, String> {
        match &self.study {
            Some(study) if self.failure.is_none() => Ok(study),
            _ => Err(NO_ANSWER.into()),
        }
    }

    /// Changes the current study, and forgets a view that the change could make stale.
    fn update_study<T>(
        &mut self,
        update: impl FnOnce(&mut Study) -> Result<T, StudyError>,
    ) -> Result<T, String> {
        let study = match &mut self.study {
            Some(study) if self.failure.is_none() => study,
            _ => return Err(NO_ANSWER.into()),
        };
        if study.scenario.shows_the_search() {
            self.document = None;
        }
        update(study).map_err(message_of)
    }

    fn first_screen(&self, parts: &[Part]) -> Result<FirstScreen, String> {
        // The page also says how far the search has got.
        let findings = findings(self.current_study()?, &[parts, &[Part::ByK]].concat())?;
        Ok(screen_of(&findings, self.asks_for_game))
    }

    fn answer(
        &mut self,
        asks_for_game: bool,
    ) -> Result<(InputReport, Option<FirstScreen>), String> {
        self.asks_for_game = asks_for_game;
        if !self.is_settled && self.current_study().is_ok_and(Study::can_follow_a_slider) {
            self.update_study(|study| study.run(&[], Reach::Splits, 1, &mut |_, _| {}))?;
        }
        let settled = [&Part::ANSWER[..], &[Part::Picture]].concat();
        let parts = if self.is_settled { &settled[..] } else { &Part::QUICK_ANSWER };
        let answer = match &self.failure {
            None => Some(self.first_screen(parts)?),
            // The report says what is wrong with the table.
            Some(StudyError::Table(_)) => None,
            Some(fault) => return Err(error_text(fault)),
        };
        Ok((self.report.clone(), answer))
    }

    fn plan_search(&self, effort: u32) -> Result<String, String> {
        let plan =
            self.current_study()?.plan_search(Reach::Overview, effort).map_err(message_of)?;
        Ok(serde_json::to_string(&plan).unwrap_or_default())
    }

    fn view(&mut self, opened: Option<Scenario>) -> Result<Vec<Element>, String> {
        if self.opened != opened {
            self.opened = opened;
            self.document = None;
        }
        Ok(self.document()?.elements())
    }

    /// The current view, which is written when it is first needed.
    fn document(&mut self) -> Result<&Document, String> {
        let study = self.study.as_ref().ok_or(NO_ANSWER)?;
        let document = match self.document.take() {
            Some(document) => document,
            None => write_tab(study, self.opened.as_ref(), self.asks_for_game)?,
        };
        Ok(self.document.insert(document))
    }

    fn table_on_view(&mut self, title: &str) -> Result<&report::DataTable, String> {
        self.document()?.find_table(title).ok_or("That table is no longer on view.".into())
    }

    /// The input is always worth keeping, so it can be shared even with errors in it.
    fn to_share(&self) -> Result<Scenario, String> {
        if let Ok(study) = self.current_study() {
            return Ok(study.to_share());
        }
        let scenario = self.current.clone().ok_or(NO_ANSWER)?;
        Ok(scenario.without_finished_drafts())
    }

    fn url(&self, base: &str) -> Result<String, String> {
        Ok(link::url(base, &self.to_share()?, &self.example_cache))
    }

    fn export(&mut self, export: Export) -> Result<String, String> {
        match export {
            Export::Fragment => Ok(link::postable(&self.to_share()?, &self.example_cache)),
            Export::ScenarioFile => Ok(link::to_file(&self.to_share()?)),
            Export::Json => {
                let study = self.current_study()?;
                study.analysis_json(study.as_checked()).map_err(message_of)
            }
            Export::Post(base) => {
                Ok(report::short_post(&self.first_screen(&Part::ANSWER)?, &self.url(&base)?))
            }
            Export::Report(base) => {
                let study = self.current_study()?;
                let url = self.url(&base)?;
                let views = study.views_with_input();
                let findings = findings(study, &Part::with_answer(&views))?;
                Ok(report::full_report(&findings, &views, &url))
            }
            Export::InputAsLatex => Ok(report::input_as_latex(self.current_study()?.table())),
            Export::Latex(title) => Ok(self.table_on_view(&title)?.latex()),
            Export::Csv { title, is_bare } => self.csv(&title, is_bare),
        }
    }

    fn csv(&mut self, title: &str, is_bare: bool) -> Result<String, String> {
        let findings = findings(self.current_study()?, &[])?;
        let source = SourceNotes::new(&findings.table, &findings.provenance);
        let mut text = if is_bare { String::new() } else { source.csv_comments() };
        let sample_comment = report::csv_comment_on_sample(findings.sample_of());
        let csv = self.table_on_view(title)?.csv();
        // A table that can be opened again already says that it is of a sample.
        if !csv.starts_with(&sample_comment) {
            text += &sample_comment;
        }
        Ok(text + &csv)
    }
}
