//! The command line.

mod answer;
mod arguments;
mod choices;
mod files;
mod load;
mod output;
mod replay;
mod stop;
mod studying;
mod terminal;

use crate::api;
use arguments::{Arguments, Command, Format, Input, Output};
use clap::Parser;
use gasdim_core::solver::GUESS_THREAD;
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use std::io::Write;
use std::process::ExitCode;
use stop::{Stop, guarded};
use studying::{checked_study, noted, with_whole_log};
use terminal::tell;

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
            Ok(link::url(&base, &study.to_share(), &ExampleCache::full()) + "\n")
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
