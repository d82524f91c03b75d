//! The command line. Each command loads its input, studies it, and returns the text to print.
//! Notices and errors go to standard error, so that standard output holds only the result.

mod answer;
mod arguments;
mod choices;
mod collect;
mod files;
mod hints;
mod load;
mod memory;
mod output;
mod replay;
mod stop;
mod studying;
mod sweep;
mod terminal;

pub use memory::Allocator;

use crate::api;
use arguments::{Arguments, Command, DesignArguments, Format, Input, Output};
use clap::Parser;
use gasdim_core::solver::GUESS_THREAD;
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_study::Study;
use std::io::Write;
use std::process::ExitCode;
use stop::{Stop, guarded};
use studying::{LongLog, checked_study, noted};
use terminal::tell;

/// Runs the command that the arguments name.
pub fn main() -> ExitCode {
    silence_handled_panics();
    let command = Arguments::parse().command;
    match guarded(|| run(command)) {
        Ok(output) => print(&output),
        Err(stop) => {
            for message in stop.0.lines() {
                tell("error", message);
            }
            ExitCode::from(stop.exit_code())
        }
    }
}

/// Panics in minilp and in the readers of workbooks and Parquet are caught and dealt with, so the user need not see them.
fn silence_handled_panics() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        let is_in_a_reader =
            ["calamine", "parquet-", "bytes-"].iter().any(|name| file.contains(name));
        if !is_in_a_reader && std::thread::current().name() != Some(GUESS_THREAD) {
            report_panic(panic);
        }
    }));
}

fn print(output: &str) -> ExitCode {
    match std::io::stdout().write_all(output.as_bytes()) {
        // A reader such as `head` may close the pipe early, which is no failure.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            tell("error", &format!("The output could not be written: {error}."));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(command: Command) -> Result<String, Stop> {
    match command {
        Command::Answer { input, format, base, effort } => {
            let site = || output::site(base.as_deref(), &input.source.table);
            answer::run(study_to_answer(&input)?, format, effort, &site)
        }
        Command::Sweep(arguments) => sweep::run(study_to_answer(&arguments.input)?, &arguments),
        Command::Analyze { input, output, what_if } => {
            run_analyze(&input, &output, what_if.as_ref())
        }
        Command::Design { input, output, design } => run_design(&input, &output, &design),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Collect(arguments) => collect::run_collect(&arguments),
        Command::Link { input, base } => run_link(&input, &base),
        Command::Verify { result } => run_verify(&result),
    }
}

fn study_to_answer(input: &Input) -> Result<Study, Stop> {
    let mut loaded = load::scenario(input)?;
    if let Some(mix) = &input.mix {
        loaded.scenario.settings.workload = format!("mix:{mix}");
    }
    checked_study(&mut loaded, input, LongLog::Whole)
}

fn run_analyze(input: &Input, output: &Output, what_if: Option<&String>) -> Result<String, Stop> {
    let mut loaded = load::scenario(input)?;
    if let Some(resource) = what_if {
        loaded.scenario.settings.what_if.clone_from(resource);
    }
    let study = checked_study(&mut loaded, input, needs_of(input, output))?;
    if let Some(resource) = what_if {
        study.require_resource(resource)?;
    }
    output::analysis(noted(study), output, &input.source.table)
}

fn run_design(input: &Input, output: &Output, design: &DesignArguments) -> Result<String, Stop> {
    let mut loaded = load::scenario(input)?;
    design.apply(&mut loaded.scenario)?;
    let mut study = checked_study(&mut loaded, input, needs_of(input, output))?;
    study.ask_for_design(design.groups.is_some())?;
    output::design(noted(study), design, output, &input.source.table)
}

fn run_link(input: &Input, base: &str) -> Result<String, Stop> {
    let mut loaded = load::scenario(input)?;
    let study = noted(checked_study(&mut loaded, input, LongLog::Sample)?);
    Ok(link::url(base, &study.to_share(), &ExampleCache::full()) + "\n")
}

fn run_verify(source: &str) -> Result<String, Stop> {
    let api::Verified { not_checked, has_estimates, .. } =
        api::verify(&files::result(source)?).map_err(Stop)?;
    if has_estimates {
        tell("notice", gasdim_report::ESTIMATES_NOT_CHECKED);
    }
    if not_checked.is_empty() {
        return Ok("Every claim holds.\n".into());
    }
    Ok(format!("Every claim that could be checked holds.\n{}\n", not_checked.join("\n")))
}

fn needs_of(input: &Input, output: &Output) -> LongLog {
    let asks_for_price_list =
        output.format == Format::Csv || input.gas_limit.is_some() || input.anchor.is_some();
    if asks_for_price_list { LongLog::Sample } else { LongLog::Whole }
}
