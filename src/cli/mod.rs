//! The command line.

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

use crate::report::printable;
use crate::results::{self, BadSetting};
use crate::solver::{GUESS_THREAD, Solver};
use crate::study::{InputReport, Study, provenance};
use crate::words::count_of;
use arguments::{Arguments, Command, Input};
use clap::Parser;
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
        Command::Analyze { input, output, what_if } => {
            let mut settled = load::scenario(&input)?;
            what_if.iter().for_each(|name| settled.scenario.settings.what_if.clone_from(name));
            let study = study(settled, &input)?;
            what_if.iter().try_for_each(|name| study.require_resource(name))?;
            output::analysis(study, &output, &input.source.table)
        }
        Command::Design { input, output, design } => {
            let mut settled = load::scenario(&input)?;
            design.apply(&mut settled.scenario)?;
            output::design(study(settled, &input)?, &design, &output, &input.source.table)
        }
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Link { input, base } => {
            let study = study(load::scenario(&input)?, &input)?;
            Ok(link::url(&base, &study.to_share(), &Shelf::full()) + "\n")
        }
        Command::Verify { result } => {
            Ok(match api::verify(&files::result(&result)?).map_err(Stop)?.unchecked_bounds {
                0 => "Every claim holds.\n".into(),
                count => format!(
                    "Every claim with a certificate holds. Found, not checked: {} under unchecked_bound.\n",
                    count_of(count, "figure")
                ),
            })
        }
    }
}

/// Reads and solves the scenario, and says on standard error what was understood.
fn study(Settled { scenario, reading, check }: Settled, input: &Input) -> Result<Study, Stop> {
    let (mut report, study) =
        Study::of_reading(&scenario, reading.with_traffic(&scenario), Solver::GUESSING);
    tell_of(&mut report, check.as_ref());
    let mut study = study.map_err(|error| match error {
        results::Error::Table(_) => results::Error::Table(report.errors()),
        other => other,
    })?;
    study.provenance = provenance(&scenario, &Shelf::full());
    load::check_settings(&study, input)?;
    Ok(study)
}

fn tell_of(report: &mut InputReport, check: Option<&Check>) {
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
