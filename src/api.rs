use crate::solver::Solver;
use crate::study::Study;
use crate::{link, report};
use std::fmt;

/// Finds, exactly, how much capacity one gas number wastes.
///
/// `text` is a table in any form that gasdim reads, a share link, or the text of a scenario file.
pub fn analyze(text: &str) -> Result<Report, Error> {
    let scenario = link::open(text).map_err(|why| Error(vec![why]))?;
    let (input_report, study) = Study::new(&scenario, Solver::GUESSING);
    study.map(Report).ok_or_else(|| Error(input_report.errors()))
}

/// A verified result.
pub struct Report(Study);

impl Report {
    /// The worst-case loss as an exact fraction, such as `11/8` or `2`.
    pub fn alpha(&self) -> String {
        self.0.analysis.worst.value.to_string()
    }

    /// What the reader assumed or left out.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }

    /// The whole result, as `gasdim analyze --format json` prints it.
    pub fn to_json(&self) -> Result<String, Error> {
        report::analysis_json(&self.0, &self.0.as_understood()).map_err(|why| Error(vec![why]))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Report").field("alpha", &self.alpha()).finish_non_exhaustive()
    }
}

/// Everything that is wrong with the input. It displays as a line for each problem, with its place.
#[derive(Debug)]
pub struct Error(Vec<String>);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

impl std::error::Error for Error {}
