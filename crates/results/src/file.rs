//! Results as JSON, written and read.

use super::{Analysis, Answer, Design, Findings, Parts, Replay};
use gasdim_model::{Scenario, WholeLog};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The version of JSON results.
const FORMAT: u32 = 1;

/// The JSON of `answer`, `analyze` or `design`, read back.
pub struct ResultFile {
    pub body: ResultBody,
    pub scenario: Scenario,
}

pub enum ResultBody {
    Answer(Box<Answer>),
    Analysis(Box<Analysis>, Box<Parts>),
    /// With `--groups`, the best split stands beside the user's own.
    Design(Box<Design>, Option<Arc<Design>>),
}

/// What the checker has to leave open in a result whose other claims all hold.
pub struct NotChecked {
    /// How many bounds the result itself calls found, not checked.
    pub bounds: usize,
    /// The number of rows that the result holds, and the longer log that they come from.
    pub rest_of_log: Option<(usize, WholeLog)>,
    /// These need the single transactions of a long log.
    pub checks_of_answer: bool,
    pub losses_of_splits: bool,
}

#[derive(Debug, PartialEq)]
pub enum Unreadable {
    /// With the JSON reader's message.
    Malformed(String),
    NewerFormat,
    Replay,
    /// Skipping a field could leave a claim unchecked.
    UnknownField(String),
}

#[derive(Serialize, Deserialize)]
struct File<Main, Extra> {
    format: u32,
    #[serde(flatten)]
    main: Main,
    #[serde(flatten)]
    extra: Extra,
    #[serde(default)]
    notices: Vec<String>,
    scenario: Scenario,
    #[serde(flatten, skip_serializing)]
    unknown: BTreeMap<String, IgnoredAny>,
}

/// Says, beside other parts, that the figures are of only a sample of this log.
#[derive(Serialize)]
struct WithSample<T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    sample_of: Option<WholeLog>,
    #[serde(flatten)]
    parts: T,
}

#[derive(Serialize, Deserialize)]
struct Nothing {}

#[derive(Serialize, Deserialize)]
struct Beside {
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<Arc<Design>>,
}

/// Each result ends with its `scenario`, so that it can be checked and opened again.
pub fn analysis_json(found: &Findings, scenario: Scenario) -> String {
    let parts = WithSample { sample_of: found.sample_of().cloned(), parts: &found.parts };
    write(&found.analysis, parts, found, scenario)
}

pub fn answer_json(found: &Findings, answer: &Answer, scenario: Scenario) -> String {
    write(answer, Nothing {}, found, scenario)
}

pub fn design_json(
    found: &Findings,
    design: &Design,
    best: Option<Arc<Design>>,
    scenario: Scenario,
) -> String {
    let beside = WithSample { sample_of: found.sample_of().cloned(), parts: Beside { best } };
    write(design, beside, found, scenario)
}

pub fn replay_json(replay: &Replay, notices: &[String]) -> String {
    #[derive(Serialize)]
    struct File<'a> {
        format: u32,
        #[serde(flatten)]
        replay: &'a Replay,
        notices: &'a [String],
    }
    serde_json::to_string_pretty(&File { format: FORMAT, replay, notices }).unwrap_or_default()
        + "\n"
}

fn write(
    main: impl Serialize,
    extra: impl Serialize,
    found: &Findings,
    scenario: Scenario,
) -> String {
    let notices = found.notices.clone();
    let file = File { format: FORMAT, main, extra, notices, scenario, unknown: BTreeMap::new() };
    serde_json::to_string_pretty(&file).unwrap_or_default() + "\n"
}

impl ResultFile {
    pub fn read(json: &str) -> Result<Self, Unreadable> {
        #[derive(Deserialize)]
        struct Outline {
            format: u32,
            dimensions: Option<IgnoredAny>,
            meters: Option<IgnoredAny>,
            verdict: Option<IgnoredAny>,
        }
        let json = json.trim_start_matches('\u{feff}');
        let outline: Outline = parse(json)?;
        if outline.format != FORMAT {
            return Err(Unreadable::NewerFormat);
        }
        if outline.meters.is_some() {
            return Err(Unreadable::Replay);
        }
        let (body, scenario, unknown) = if outline.verdict.is_some() {
            let file: File<Answer, Nothing> = parse(json)?;
            (ResultBody::Answer(file.main.into()), file.scenario, file.unknown)
        } else if outline.dimensions.is_some() {
            let file: File<Design, Beside> = parse(json)?;
            (ResultBody::Design(file.main.into(), file.extra.best), file.scenario, file.unknown)
        } else {
            let file: File<Analysis, Parts> = parse(json)?;
            (ResultBody::Analysis(file.main.into(), file.extra.into()), file.scenario, file.unknown)
        };
        // The scenario says whether the table is all of a log, and that is what the checker goes by.
        match unknown.into_keys().find(|field| field != "sample_of") {
            Some(field) => Err(Unreadable::UnknownField(field)),
            None => Ok(Self { body, scenario }),
        }
    }
}

fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Unreadable> {
    serde_json::from_str(json).map_err(|error| Unreadable::Malformed(error.to_string()))
}
