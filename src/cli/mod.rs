//! The command line.

mod answer;
mod arguments;
mod choices;
mod files;
mod load;
mod output;
mod replay;

use crate::api::{self, ErrorKind};
use crate::examples::Shelf;
use crate::import::{Check, Settled};
use crate::link;
use crate::table::Severity;

use crate::report::{notice_of_extent, printable};
use crate::results::{self, BadSetting};
use crate::solver::{GUESS_THREAD, Solver};
use crate::study::{InputReport, Study, provenance};
use crate::words::count_of;
use arguments::{Arguments, Command, Format, Input, Output};
use clap::Parser;
use load::Loaded;
use std::io::{IsTerminal, Write};
use std::process::ExitCode;

const PANICKED: &str = "This is a fault in gasdim, not in your input. Please report it.";

/// Why a command ended early.
struct Stop(api::Error);

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self(api::Error::new(ErrorKind::Input, message))
    }
}

impl From<results::Error> for Stop {
    fn from(error: results::Error) -> Self {
        Self(api::Error::of(error))
    }
}

impl From<BadSetting> for Stop {
    fn from(setting: BadSetting) -> Self {
        results::Error::from(setting).into()
    }
}

impl Stop {
    fn exit_code(&self) -> u8 {
        match self.0.kind() {
            ErrorKind::FalseClaim => 1,
            ErrorKind::Input => 2,
            ErrorKind::Internal => 3,
        }
    }
}

pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Panics in minilp and in calamine are caught and dealt with.
        let in_calamine =
            panic.location().is_some_and(|location| location.file().contains("calamine"));
        if !in_calamine && std::thread::current().name() != Some(GUESS_THREAD) {
            report_panic(panic);
        }
    }));
    let command = Arguments::parse().command;
    match guarded(|| run(command)).map(|output| std::io::stdout().write_all(output.as_bytes())) {
        Ok(Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            tell("error", &format!("The output could not be written: {error}."));
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(stop) => {
            stop.0.lines().iter().for_each(|message| tell("error", message));
            ExitCode::from(stop.exit_code())
        }
    }
}

fn guarded(
    run: impl FnOnce() -> Result<String, Stop> + std::panic::UnwindSafe,
) -> Result<String, Stop> {
    std::panic::catch_unwind(run)
        .unwrap_or_else(|_| Err(Stop(api::Error::new(ErrorKind::Internal, PANICKED.into()))))
}

fn tell(kind: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(message));
}

fn run(command: Command) -> Result<String, Stop> {
    match command {
        Command::Answer { input, format, base } => {
            let mut loaded = load::scenario(&input)?;
            if let Some(mix) = &input.mix {
                loaded.scenario.settings.workload = format!("mix:{mix}");
            }
            let study = checked_study(&loaded, &input)?;
            let site = || output::site(base.as_deref(), &input.source.table);
            answer::run(with_whole_log(study, &loaded)?, format, &site)
        }
        Command::Analyze { input, output, what_if } => {
            let mut loaded = load::scenario(&input)?;
            what_if.iter().for_each(|name| loaded.scenario.settings.what_if.clone_from(name));
            let mut study = checked_study(&loaded, &input)?;
            what_if.iter().try_for_each(|name| study.require_resource(name))?;
            if !asks_for_price_list(&input, &output) {
                study = with_whole_log(study, &loaded)?;
            }
            output::analysis(noted(study), &output, &input.source.table)
        }
        Command::Design { input, output, design } => {
            let mut loaded = load::scenario(&input)?;
            design.apply(&mut loaded.scenario)?;
            let mut study = checked_study(&loaded, &input)?;
            if loaded.file.is_some() && !asks_for_price_list(&input, &output) {
                let whole = with_whole_log(study.afresh()?, &loaded)?;
                if whole.can_design_for_whole_log() {
                    study = whole;
                }
            }
            output::design(noted(study), &design, &output, &input.source.table)
        }
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Link { input, base } => {
            let study = noted(checked_study(&load::scenario(&input)?, &input)?);
            Ok(link::url(&base, &study.to_share(), &Shelf::full()) + "\n")
        }
        Command::Verify { result } => {
            let not_checked = api::verify(&files::result(&result)?).map_err(Stop)?.not_checked;
            if not_checked.is_empty() {
                return Ok("Every claim holds.\n".into());
            }
            Ok(format!("Every claim that could be checked holds.\n{}\n", not_checked.join("\n")))
        }
    }
}

/// A price list has a cost for each row, so of a long log it can only be a sample's.
fn asks_for_price_list(input: &Input, output: &Output) -> bool {
    output.format == Format::Csv || input.gas_limit.is_some() || input.anchor.is_some()
}

fn checked_study(loaded: &Loaded, input: &Input) -> Result<Study, Stop> {
    let study = study(loaded)?;
    load::check_settings(&study, input)?;
    Ok(study)
}

/// Reads and solves the scenario, and says on standard error what was understood.
fn study(loaded: &Loaded) -> Result<Study, Stop> {
    let Settled { scenario, reading, check } = loaded.settle()?;
    let (mut report, study) =
        Study::of_reading(&scenario, reading.with_traffic(&scenario), Solver::GUESSING);
    tell_of(&mut report, check.as_ref(), loaded);
    let mut study = study.map_err(|error| match error {
        results::Error::Table(_) => results::Error::Table(report.errors()),
        other => other,
    })?;
    study.provenance = provenance(&scenario, &Shelf::full());
    Ok(study)
}

fn with_whole_log(study: Study, loaded: &Loaded) -> Result<Study, Stop> {
    match &loaded.file {
        Some(file) => Ok(study.with_whole_log(file)?),
        None => Ok(study),
    }
}

/// Says what the study's rows are, if they are not the whole input, here and in its JSON.
fn noted(mut study: Study) -> Study {
    if let Some(notice) = notice_of_extent(&study.extent()) {
        tell("notice", &notice);
        study.notices.push(notice);
    }
    study
}

fn tell_of(report: &mut InputReport, check: Option<&Check>, loaded: &Loaded) {
    // Of a long log, the summary would count only the sample.
    if let Some(file) = &loaded.file {
        report.summary = format!("Read {}.", count_of(file.whole.transactions, "transaction"));
    }
    report.problems.iter_mut().for_each(|problem| choices::add_flags(problem, check));
    let notices = report.problems.iter().filter(|problem| problem.severity == Severity::Notice);
    if !report.summary.is_empty()
        && (notices.clone().count() > 0 || std::io::stderr().is_terminal())
    {
        tell("gasdim", &report.summary);
    }
    notices.for_each(|notice| tell("notice", &notice.to_string()));
    if let Some(row) = report.unmatched.iter().find(|row| row.matched.is_empty()) {
        tell("notice", &choices::how_to_match(row));
    }
}

#[test]
fn a_fault_of_our_own_exits_with_3_and_does_not_blame_the_table() {
    use crate::{model::Num, study::Part, testing};
    let mut study = testing::study(testing::TABLE_1);
    study.packer.gas = study.packer.gas.clone().times(&Num::from(2u8));
    let refused = guarded(std::panic::AssertUnwindSafe(|| {
        Ok(study.findings(&[Part::GasTable]).map(|_| String::new())?)
    }));
    for stop in [refused, guarded(|| panic!("a bug"))].map(|result| result.err().unwrap()) {
        assert_eq!(stop.exit_code(), 3);
        assert!(stop.0.to_string().contains("fault in gasdim, not in your"), "{}", stop.0);
    }
}
