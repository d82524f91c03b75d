//! The public interface. What is here must keep working in every later version.

use gasdim_import as import;
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::{Loss, Method};
use gasdim_report as report;
use gasdim_results::{Analysis, Answer, Audit, Design, ResultFile, StudyError, Today};
use gasdim_study::{CheckOutcome, Input, Part, Reach, Study, verify_file};
use std::fmt;

/// Reads a table and finds, exactly, how much capacity one gas number wastes.
///
/// `text` is a table in any form that gasdim reads, a log of any length, a share link, or the text
/// of a scenario file.
pub fn analyze(text: &str) -> Result<Report, Error> {
    let bad_input = |why: String| Error::new(ErrorKind::Input, why);
    let examples = ExampleCache::full();
    let opened = link::open(text, &examples).map_err(bad_input)?;
    let import::ImportedScenario { scenario, reading, log_file, .. } =
        import::import_drafts(&opened);
    let input = Input { reading: Some(reading), file: log_file.as_deref(), ..(&scenario).into() };
    let mut study = Study::open(input, &examples).1.map_err(Error::of)?;
    // A long log settles these now, since a report cannot change once it is made.
    let settled: &[Part] = match log_file {
        Some(_) => &[Part::Audit, Part::Today, Part::Rules],
        None => &[],
    };
    let findings = study.run(settled, Reach::Nothing, 1, &mut |_, _| {}).map_err(Error::of)?;
    Ok(Report { study, notices: findings.notices.clone() })
}

/// Checks every claim in a JSON result, without solving or searching.
///
/// A claim that does not hold is an error of the kind [`ErrorKind::FalseClaim`], which names it.
pub fn verify(json: &str) -> Result<Verified, Error> {
    let mut file = ResultFile::read(json)
        .map_err(|why| Error::new(ErrorKind::Input, report::unreadable_result(&why)))?;
    if file.scenario.is_outdated() {
        file.scenario = import::import_drafts(&file.scenario).scenario;
    }
    match verify_file(&file).map_err(Error::of)? {
        CheckOutcome::Holds(open) => Ok(Verified {
            has_estimates: open.estimates,
            unchecked_bounds: open.bounds,
            not_checked: report::not_checked(&open),
        }),
        CheckOutcome::Refuted(why) => {
            Err(Error::new(ErrorKind::FalseClaim, report::refuted_claim(&why.claim, why.reason)))
        }
    }
}

/// A result whose claims all hold, as far as they could be checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// How many bounds the result itself calls found, not checked, since their proofs are too large.
    pub unchecked_bounds: usize,
    /// All that was not checked, in a sentence each: those bounds, and whatever needs rows of a log
    /// that the result does not hold. It is empty when every claim was checked.
    pub not_checked: Vec<String>,
    /// Whether the result has estimates in floats. Those are no claims, and nothing checks them.
    pub has_estimates: bool,
}

/// A table with its checked analysis.
pub struct Report {
    study: Study,
    notices: Vec<String>,
}

impl Report {
    /// The worst-case loss as an exact fraction, such as `11/8` or `2`.
    pub fn alpha(&self) -> String {
        self.study.analysis.alpha.to_string()
    }

    /// What the reader assumed or left out.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The game's value and strategies, and the loss on each kind of traffic.
    pub fn analysis(&self) -> &Analysis {
        &self.study.analysis
    }

    /// Searches for the best splits, and says whether the chain needs more fee dimensions.
    pub fn answer(&self) -> Result<AnswerReport, Error> {
        find_answer(&self.study).map_err(Error::of)
    }

    /// The audit of the table's `current gas` columns; `None` if it has none.
    pub fn audit(&self) -> Result<Option<Audit>, Error> {
        let findings = self.study.findings(&[Part::Audit]).map_err(Error::of)?;
        Ok(findings.parts.current_gas.as_deref().cloned())
    }

    /// All limits in force together; `None` with neither an `enforced` row nor a gas limit.
    pub fn today(&self) -> Result<Option<Today>, Error> {
        let findings = self.study.findings(&[Part::Today]).map_err(Error::of)?;
        Ok(findings.parts.today.as_deref().cloned())
    }

    /// Searches for the best design. The same options always give the same result.
    pub fn design(&self, options: &DesignOptions) -> Result<DesignReport, Error> {
        find_design(&self.study, options).map_err(Error::of)
    }

    /// The whole result, as `gasdim analyze --format json` prints it.
    pub fn to_json(&self) -> Result<String, Error> {
        self.study.analysis_json(self.study.as_understood()).map_err(Error::of)
    }
}

fn find_answer(analysed: &Study) -> Result<AnswerReport, StudyError> {
    let mut study = analysed.afresh()?;
    let findings = study.run(&Part::ANSWER, Reach::Splits, 1, &mut |_, _| {})?;
    let answer = findings.parts.answer.as_deref().cloned();
    let (Some(answer), Some(json)) = (answer, study.answer_json()?) else {
        return Err(StudyError::Fault("answer".into()));
    };
    let text = report::first_screen_text(&report::FirstScreen::new(&findings), "");
    Ok(AnswerReport { answer, text, json })
}

fn find_design(analysed: &Study, options: &DesignOptions) -> Result<DesignReport, StudyError> {
    let mut scenario = analysed.scenario.clone();
    let settings = &mut scenario.settings;
    settings.k = Some(options.k);
    settings.method = options.method;
    settings.loss = options.loss;
    settings.workload = options.workload.clone();
    settings.seed = options.seed.to_string();
    settings.groups.clone_from(&options.groups);

    let mut study = analysed.afresh()?;
    study.set_scenario(scenario);
    let has_groups = !options.groups.is_empty();
    study.ask_for_design(has_groups)?;
    study.run(&[Part::DesignTables], Reach::OneDesign, options.effort, &mut |_, _| {})?;
    let design = Design::clone(&study.asked_design(has_groups)?.1);
    Ok(DesignReport { design, json: study.design_json(has_groups)? })
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Report").field("alpha", &self.alpha()).finish_non_exhaustive()
    }
}

/// A checked answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AnswerReport {
    /// Every figure, exactly.
    pub answer: Answer,
    /// As `gasdim answer` prints it. Later versions may word it differently.
    pub text: String,
    /// As `gasdim answer --format json` prints it, for [`verify`].
    pub json: String,
}

/// The flags of `gasdim design`. Start from [`DesignOptions::new`], and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The most fee dimensions to use.
    pub k: u32,
    /// The kind of design.
    pub method: Method,
    /// How a group of resources is judged.
    pub loss: Loss,
    /// `worst`, `blend`, `range` or `mix:NAME`.
    pub workload: String,
    /// A split to score in place of the best one. Resources that it leaves out form one more group.
    pub groups: Vec<Vec<String>>,
    /// The seed of the search's random choices.
    pub seed: u64,
    /// Multiplies the length of the search.
    pub effort: u32,
}

impl DesignOptions {
    /// The best split into at most `k` groups, in the worst case.
    pub fn new(k: u32) -> Self {
        Self {
            k,
            method: Method::Partition,
            loss: Loss::Exact,
            workload: "worst".into(),
            groups: Vec::new(),
            seed: 0,
            effort: 1,
        }
    }
}

/// A checked design.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DesignReport {
    /// Its dimensions, its loss, and how near the best it is.
    pub design: Design,
    /// As `gasdim design --format json` prints it, for [`verify`].
    pub json: String,
}

/// Why there is no result. It displays as a line for each problem, with its place.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    lines: Vec<String>,
}

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The table, the options or the result file.
    Input,
    /// [`verify`] found a claim that does not hold.
    FalseClaim,
    /// A fault of gasdim's own.
    Internal,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, line: String) -> Self {
        Self { kind, lines: vec![line] }
    }

    pub(crate) fn of(error: StudyError) -> Self {
        let is_ours = matches!(error, StudyError::Fault(_));
        Self {
            kind: if is_ours { ErrorKind::Internal } else { ErrorKind::Input },
            lines: report::error_lines(&error),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn lines(&self) -> &[String] {
        &self.lines
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.lines.join("\n"))
    }
}

impl std::error::Error for Error {}
