//! The command line.

mod arguments;
mod load;

use crate::design::{BestByK, Search, search};
use crate::input::{Severity, quoted, some_of};
use crate::model::{Loss, Method, Plan, Scenario, View};
use crate::report::{self, printable};
use crate::solver::{GUESS_THREAD, Solver};
use crate::study::Study;
use crate::{link, model::finite_float};
use arguments::{Arguments, Command, DesignArguments, Format, Output};
use clap::Parser;
use std::io::{IsTerminal, Write};
use std::process::ExitCode;

/// Where `scripts/serve` puts the site.
const LOCAL_SITE: &str = "http://127.0.0.1:8080/";

/// What went wrong, a line each.
struct Errors(Vec<String>);

impl From<String> for Errors {
    fn from(message: String) -> Self {
        Self(vec![message])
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
    match run(Arguments::parse().command)
        .map(|output| std::io::stdout().write_all(output.as_bytes()))
    {
        Ok(Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            tell("error", &format!("The output could not be written: {error}."));
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(Errors(messages)) => {
            messages.iter().for_each(|message| tell("error", message));
            ExitCode::from(2)
        }
    }
}

fn tell(kind: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(message));
}

fn run(command: Command) -> Result<String, Errors> {
    match command {
        Command::Analyze { input, output, what_if } => {
            let mut scenario = load::scenario(&input)?;
            scenario.settings.what_if = what_if.clone().unwrap_or(scenario.settings.what_if);
            let study = study(&scenario, &input)?;
            what_if.iter().try_for_each(|name| load::require_resource(&study, name))?;
            analyze(study, &output, &input.table)
        }
        Command::Design { input, output, design } => {
            let mut scenario = load::scenario(&input)?;
            design.apply(&mut scenario)?;
            let study = searched(study(&scenario, &input)?, &design)?;
            let best = study.chosen_design()?.ok_or("The search returned no design.".to_owned())?;
            let own = study.own_design()?.filter(|_| design.groups.is_some());
            let scored = own.as_ref().unwrap_or(&best);
            Ok(match output.format {
                Format::Json => report::design_json(&study, scored, own.as_ref().map(|_| &best))?,
                Format::Csv => report::design_csv(&study, scored)?,
                _ => document(&study, &[View::Dimensions], &output, &input.table),
            })
        }
        Command::Link { input, base } => {
            let scenario = load::scenario(&input)?;
            study(&scenario, &input)?;
            Ok(link::url(&base, &scenario) + "\n")
        }
    }
}

/// Reads and solves the scenario, and says on standard error what was understood.
fn study(scenario: &Scenario, input: &arguments::Input) -> Result<Study, Errors> {
    let (input_report, study) = Study::new(scenario, Solver::GUESSING);
    let notices =
        input_report.problems.iter().filter(|problem| problem.severity == Severity::Notice);
    if !input_report.summary.is_empty()
        && (notices.clone().count() > 0 || std::io::stderr().is_terminal())
    {
        tell("gasdim", &input_report.summary);
    }
    notices.for_each(|notice| tell("notice", &notice.to_string()));
    if input_report.guessed_mark.is_some() && input.decimal.is_none() {
        tell("notice", "To choose the reading, pass --decimal point or --decimal comma.");
    }
    let Some(study) = study else {
        let mut errors = input_report.errors();
        for error in errors.iter_mut().filter(|error| error.starts_with("There is no capacity row"))
        {
            *error += " Or pass them in order, as in --capacities 15,3.";
        }
        return Err(Errors(errors));
    };
    load::check_settings(&study, input)?;
    Ok(study)
}

fn analyze(mut study: Study, output: &Output, source: &str) -> Result<String, Errors> {
    if output.format == Format::Markdown {
        // The page's post includes the search for fee dimensions, so this one does too.
        study.ladder = Some(with_progress(&study, &study.search(1))?);
    }
    Ok(match output.format {
        Format::Json => report::analysis_json(&study, &study.as_understood())?,
        Format::Csv => report::gas_table_csv(&study)?,
        _ => document(&study, &report::views_with_input(&study), output, source),
    })
}

fn document(study: &Study, views: &[View], output: &Output, source: &str) -> String {
    if output.format == Format::Text {
        return report::plain_text(study, views);
    }
    let base = output
        .base
        .as_deref()
        .or(source.starts_with("http").then_some(source).filter(|source| link::is_link(source)));
    if base.is_none() {
        tell(
            "notice",
            &format!(
                "The post links to {LOCAL_SITE}. Pass --base with the address of a public site."
            ),
        );
    }
    report::forum_post(study, views, &link::url(base.unwrap_or(LOCAL_SITE), &study.to_share()))
}

/// Checks the design's settings against the table, and runs its search.
fn searched(mut study: Study, arguments: &DesignArguments) -> Result<Study, Errors> {
    let (table, settings) = (study.table(), study.settings());
    if table.workload(&settings.workload).is_none() {
        let keys: Vec<String> =
            table.workloads().into_iter().map(|workload| table.workload_key(workload)).collect();
        let keys = some_of(&keys.iter().map(String::as_str).collect::<Vec<_>>());
        let need = "A mix or a blend needs frequency columns, and a range needs min frequency and max frequency, or --within.";
        return Err(format!(
            "This table has no workload {}; it has {keys}. {need}",
            quoted(&settings.workload)
        )
        .into());
    }
    if settings.loss == Loss::Group && settings.workload != "worst" {
        return Err(
            "The group loss is defined for the worst case only. Drop --workload, or use --loss exact."
                .to_owned()
                .into(),
        );
    }
    if settings.method != study.method()
        || (settings.method == Method::Factorization && arguments.groups.is_some())
    {
        return Err(
            "A factorization is searched by exact loss, for the worst case or one mix, and without --groups."
                .to_owned()
                .into(),
        );
    }
    arguments
        .groups
        .iter()
        .flat_map(|_| settings.groups.concat())
        .try_for_each(|name| load::require_resource(&study, &name))?;
    let own = study.own_groups().map(|groups| groups.len() as u32);
    let k =
        settings.k.or(own).ok_or("Give the number of fee dimensions, as in -k 2.".to_owned())?;
    if let Some(own) = own.filter(|&own| own > k && arguments.groups.is_some()) {
        return Err(format!(
            "--groups makes {own} groups, counting the resources that it leaves out, but -k allows {k}."
        )
        .into());
    }
    study.scenario.settings.k = Some(k);
    let factorize = study.method() == Method::Factorization;
    let search = Search {
        objective: study.objective(),
        k: study.k(),
        factorize,
        seed: study.seed()?,
        effort: arguments.effort,
    };
    study.ladder = Some(with_progress(&study, &search)?);
    // A design from a link stays unless the search beats it.
    let carried: Option<Plan> = study
        .carried_design()?
        .filter(|own| study.best_found().is_some_and(|best| own.loss <= best.loss))
        .map(|own| own.design.plan);
    study.scenario.design = carried;
    Ok(study)
}

fn with_progress(study: &Study, plan: &Search) -> Result<BestByK, String> {
    let mut terminal = Some(std::io::stderr()).filter(IsTerminal::is_terminal);
    let mut show = |line: String| {
        terminal.iter_mut().for_each(|terminal| _ = write!(terminal, "\r\x1b[K{line}"))
    };
    let ladder = search(study.packer(), plan, &mut |ladder, done| {
        let best = &ladder.rung(plan.k).factorization;
        show(format!(
            "searching: {:.0}% done, best loss {:.4}",
            100.0 * done,
            finite_float(&best.loss)
        ));
    });
    show(String::new());
    Ok(ladder?)
}
