//! Results as JSON, written and read.
//!
//! A result that can be checked ends with its scenario, so that it can also be opened again.

use super::{Analysis, Answer, Design, Findings, Parts, Replay};
use super::{BestSplit, Exact, RuleAudit, Sweep, SweepPoint, Varied, WrittenRule};
use gasdim_model::{Scenario, Selection, WholeLog};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The version of JSON results.
const FORMAT: u32 = 1;

/// The JSON of `answer`, `analyze` or `design`, read back.
pub struct ResultFile {
    pub body: ResultBody,
    pub scenario: Scenario,
}

/// What a result file claims, by the command that wrote it.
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
    /// Whether the answer's checks are left open. They need the single transactions of a long log.
    pub checks_of_answer: bool,
    /// Whether the losses of splits are left open, for the same reason.
    pub losses_of_splits: bool,
    /// The fields that the table has the input for, and that the result leaves out.
    pub missing: Vec<&'static str>,
    /// Whether the result leaves open that fewer dimensions than its `k` would gain.
    pub least_k: bool,
    /// Whether it has a check of its assumptions, which has no certificate.
    pub assumptions: bool,
    /// Whether it has estimates in floats. Those are no claims.
    pub estimates: bool,
}

/// Why a text cannot be read as a result to check.
#[derive(Debug, PartialEq)]
pub enum Unreadable {
    /// The JSON reader refused it, with this message.
    Malformed(String),
    NewerFormat,
    /// It is a replay, which has no certificates.
    Replay,
    /// It has a field of this name. Skipping a field could leave a claim unchecked.
    UnknownField(String),
}

/// The layout of a result: one object, with the fields of `main` and `extra` side by side.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "struct File")]
struct ResultJson<Main, Extra> {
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
struct NoFields {}

/// The best split, where the main design is the user's.
#[derive(Serialize, Deserialize)]
struct BestBeside {
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<Arc<Design>>,
}

/// The JSON of `gasdim analyze`.
pub fn analysis_json(findings: &Findings, scenario: Scenario) -> String {
    let parts = WithSample { sample_of: findings.sample_of().cloned(), parts: &findings.parts };
    write(&findings.analysis, parts, findings, scenario)
}

/// The JSON of `gasdim answer`.
pub fn answer_json(findings: &Findings, answer: &Answer, scenario: Scenario) -> String {
    write(answer, NoFields {}, findings, scenario)
}

/// The JSON of `gasdim design`. Where `design` is the user's split, `best` stands beside it.
pub fn design_json(
    findings: &Findings,
    design: &Design,
    best: Option<Arc<Design>>,
    scenario: Scenario,
) -> String {
    let beside =
        WithSample { sample_of: findings.sample_of().cloned(), parts: BestBeside { best } };
    write(design, beside, findings, scenario)
}

/// The JSON of `gasdim sweep`.
pub fn sweep_json(sweep: &Sweep, notices: &[String]) -> String {
    let point = |point: &SweepPoint| {
        let answer = &point.answer;
        let written = |rule: Selection, written: Option<&WrittenRule>| {
            let limits =
                written.map(|written| &written.highest_limits).filter(|limits| !limits.is_empty());
            json!({ "highest_limits": limits, "loss_at_highest_limits": limits.and(point.loss(&rule)) })
        };
        let split = |split: &BestSplit| json!({ "k": split.k, "loss": point.loss(&Selection::Split(split.k)), "groups": split.groups });
        let rule = |rule: &RuleAudit| {
            let mut fields =
                written(Selection::Proposal(rule.name.clone()), rule.audit.written.as_deref());
            fields["name"] = json!(rule.name);
            fields
        };
        let today = answer.today.as_ref().map(|today| {
            let mut fields = written(Selection::TodayWithNewLimits, today.written.as_deref());
            fields["loss"] = json!(point.loss(&Selection::Today));
            fields
        });
        let verdict = Some(answer).filter(|_| sweep.over != Varied::Elasticity);
        json!({
            "value": Exact(point.value.clone()),
            "verdict": verdict.map(|answer| answer.verdict),
            "k": verdict.and_then(|answer| answer.k),
            "gain": verdict.and_then(|answer| answer.gain.as_ref()),
            "today": today,
            "by_k": Vec::from_iter(answer.by_k.iter().map(split)),
            "rules": Vec::from_iter(answer.rules.iter().map(rule)),
        })
    };
    let points: Vec<Value> = sweep.points.iter().map(point).collect();
    pretty(&without_nulls(
        json!({ "format": FORMAT, "over": sweep.over.name(), "points": points, "notices": notices }),
    ))
}

/// A part with no input is absent.
fn without_nulls(value: Value) -> Value {
    match value {
        Value::Object(fields) => {
            let given = fields.into_iter().filter(|(_, value)| !value.is_null());
            given.map(|(name, value)| (name, without_nulls(value))).collect()
        }
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        other => other,
    }
}

/// The JSON of `gasdim replay`.
pub fn replay_json(replay: &Replay, notices: &[String]) -> String {
    #[derive(Serialize)]
    struct ReplayJson<'a> {
        format: u32,
        #[serde(flatten)]
        replay: &'a Replay,
        notices: &'a [String],
    }
    pretty(&ReplayJson { format: FORMAT, replay, notices })
}

fn write(
    main: impl Serialize,
    extra: impl Serialize,
    findings: &Findings,
    scenario: Scenario,
) -> String {
    let notices = findings.notices.clone();
    let file =
        ResultJson { format: FORMAT, main, extra, notices, scenario, unknown: BTreeMap::new() };
    pretty(&file)
}

fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

impl ResultFile {
    /// Reads a result of any kind. It checks none of the claims.
    pub fn read(json: &str) -> Result<Self, Unreadable> {
        /// The fields that tell the kinds of result apart.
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
        if outline.verdict.is_some() {
            let file: ResultJson<Answer, NoFields> = parse(json)?;
            file.into_result(|answer, _| ResultBody::Answer(answer.into()))
        } else if outline.dimensions.is_some() {
            let file: ResultJson<Design, BestBeside> = parse(json)?;
            file.into_result(|design, beside| ResultBody::Design(design.into(), beside.best))
        } else {
            let file: ResultJson<Analysis, Parts> = parse(json)?;
            file.into_result(|analysis, parts| ResultBody::Analysis(analysis.into(), parts.into()))
        }
    }
}

impl<Main, Extra> ResultJson<Main, Extra> {
    fn into_result(self, body: fn(Main, Extra) -> ResultBody) -> Result<ResultFile, Unreadable> {
        refuse_unknown_fields(self.unknown)?;
        Ok(ResultFile { body: body(self.main, self.extra), scenario: self.scenario })
    }
}

fn refuse_unknown_fields(fields: BTreeMap<String, IgnoredAny>) -> Result<(), Unreadable> {
    // The scenario says whether the table is all of a log, and that is what the checker goes by.
    match fields.into_keys().find(|field| field != "sample_of") {
        Some(field) => Err(Unreadable::UnknownField(field)),
        None => Ok(()),
    }
}

fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Unreadable> {
    serde_json::from_str(json).map_err(|error| {
        let mut detail = error.to_string();
        // Most values are read only once the file has ended, so that position says nothing of theirs.
        if error.is_data()
            && let Some(position) = detail.rfind(" at line ")
        {
            detail.truncate(position);
        }
        Unreadable::Malformed(detail)
    })
}
