//! From a loaded input to its study, with notices of what was understood.

use super::arguments::Input;
use super::hints;
use super::load::{self, Loaded};
use super::stop::Stop;
use super::terminal::tell;
use gasdim_import::{Check, ImportedScenario};
use gasdim_link::examples::ExampleCache;
use gasdim_model::words::count_of;
use gasdim_results::StudyError;
use gasdim_study::{InputReport, Study};
use gasdim_table::Severity;
use std::io::IsTerminal;

/// What a command needs of a long log.
#[derive(PartialEq)]
pub(super) enum LongLog {
    Whole,
    /// A link holds only the sample, and a price list has a cost for each of its rows.
    Sample,
}

/// Reads and solves the scenario, and says on standard error what was understood.
pub(super) fn checked_study(
    loaded: &mut Loaded,
    input: &Input,
    needs: LongLog,
) -> Result<Study, Stop> {
    let ImportedScenario { scenario, reading, check, .. } = loaded.import_drafts()?;
    let file = loaded.file.as_deref().filter(|_| needs == LongLog::Whole);
    let opened = gasdim_study::Input { reading: Some(reading), file, ..(&scenario).into() };
    let (mut report, study) = Study::open(opened, &ExampleCache::full());
    tell_of(&mut report, check.as_ref(), loaded);
    let study = study.map_err(|error| match report.errors() {
        with_hints if !with_hints.is_empty() => StudyError::Table(with_hints),
        _ => error,
    })?;
    load::check_settings(&study, input)?;
    Ok(study)
}

/// Says what the study's rows are, if they are not the whole input.
pub(super) fn noted(study: Study) -> Study {
    if let Some(notice) = study.extent().notice() {
        tell("notice", &notice);
    }
    study
}

/// Adds flags to the hints of the report's problems, and prints its summary and its notices.
pub(super) fn tell_of(report: &mut InputReport, check: Option<&Check>, loaded: &Loaded) {
    // Of a long log, the summary would count only the sample.
    if let Some(file) = &loaded.file {
        report.summary = format!("Read {}.", count_of(file.whole.transactions, "transaction"));
    }
    for problem in &mut report.problems {
        hints::add_flags(problem, check);
    }
    let notices = report.problems.iter().filter(|problem| problem.severity == Severity::Notice);
    if !report.summary.is_empty()
        && (notices.clone().count() > 0 || std::io::stderr().is_terminal())
    {
        tell("gasdim", &report.summary);
    }
    for notice in notices {
        tell("notice", &notice.to_string());
    }
    if let Some(row) = report.unmatched.iter().find(|row| row.matched.is_empty()) {
        tell("notice", &hints::how_to_match(row));
    }
}
