//! A study in the format that was asked for.

use super::arguments::{DesignArguments, Format, Output};
use super::stop::Stop;
use super::terminal::{tell, with_progress};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::View;
use gasdim_report as report;
use gasdim_results::Findings;
use gasdim_study::{Part, Reach, Study};
use std::sync::Arc;

/// Where `scripts/serve` puts the site.
const LOCAL_SITE: &str = "http://127.0.0.1:8080/";

/// `source` is the table's argument.
pub(super) fn analysis(mut study: Study, output: &Output, source: &str) -> Result<String, Stop> {
    match output.format {
        Format::Json => {
            if study.extent().is_digest() {
                study.run(&study.analysis_parts(), Reach::Nothing, 1, &mut |_, _| {})?;
            }
            // Writing a large table out takes as long as its other results, which the study keeps.
            let scenario = std::thread::scope(|scope| {
                scope.spawn(|| study.complete(&study.analysis_parts()).is_ok());
                study.as_understood()
            });
            let json = study.analysis_json(scenario)?;
            // The process is about to end, and freeing a large study piece by piece takes a while.
            std::mem::forget(study);
            return Ok(json);
        }
        Format::Csv => {
            let findings = study.complete(&[Part::GasTable])?;
            return Ok(csv(report::Adoptable::of_one_gas(&findings)));
        }
        _ => {}
    }
    let mut views = study.views_with_input();
    // The page's report includes the search for fee dimensions, so this one does too.
    if output.format == Format::Markdown && !views.contains(&View::Dimensions) {
        let after_traffic =
            views.iter().rposition(|view| matches!(view, View::Equilibrium | View::Traffic));
        views.insert(after_traffic.map_or(0, |index| index + 1), View::Dimensions);
    }
    let reach = match output.format {
        Format::Markdown => Reach::Overview,
        // Text must come at once, so a large table's goes without the search and the verdict.
        Format::Text if !study.is_small() => Reach::Nothing,
        _ => Reach::Splits,
    };
    let findings = with_progress(|show| study.run(&Part::with_answer(&views), reach, 1, show))?;
    document(&study, &findings, &views, output, source)
}

pub(super) fn design(
    mut study: Study,
    flags: &DesignArguments,
    output: &Output,
    source: &str,
) -> Result<String, Stop> {
    let has_groups = flags.groups.is_some();
    let is_prose = output.format.is_prose();
    let reach = if is_prose { Reach::BothKinds } else { Reach::OneDesign };
    let wanted =
        if is_prose { Part::with_answer(&[View::Dimensions]) } else { vec![Part::DesignTables] };
    let findings = with_progress(|show| study.run(&wanted, reach, flags.effort, show))?;
    match output.format {
        Format::Json => Ok(study.design_json(has_groups)?),
        Format::Csv => {
            let (findings, design) = study.asked_design(has_groups)?;
            Ok(csv(report::Adoptable::of_design(&findings, &design)))
        }
        _ => document(&study, &findings, &[View::Dimensions], output, source),
    }
}

fn csv(table: Option<report::Adoptable>) -> String {
    let Some(table) = table else { return String::new() };
    if let Some(warning) = table.warning() {
        tell("warning", &format!("{warning} Set it with --gas-limit."));
    }
    without_controls(&table.csv())
}

/// A terminal would obey a control character in a name.
pub(super) fn without_controls(csv: &str) -> String {
    let is_obeyed = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    if csv.contains(is_obeyed) {
        tell("notice", "Each control character in a name is written as \u{fffd}.");
    }
    csv.replace(is_obeyed, "\u{fffd}")
}

fn document(
    study: &Study,
    findings: &Arc<Findings>,
    views: &[View],
    output: &Output,
    source: &str,
) -> Result<String, Stop> {
    if findings.parts.answer.is_none() && findings.why_too_thin.is_none() {
        tell(
            "notice",
            "With this many resources the search takes a while. Run gasdim answer for the verdict.",
        );
    }
    if output.format == Format::Text {
        return Ok(report::plain_text(findings, views));
    }
    let url =
        link::url(site(output.base.as_deref(), source), &study.to_share(), &ExampleCache::full());
    Ok(match output.format {
        Format::Post => report::short_post(&report::FirstScreen::new(findings), &url),
        _ => report::full_report(findings, views, &url),
    })
}

/// The address that a post links to. `source` is the table's argument.
pub(super) fn site<'a>(base: Option<&'a str>, source: &'a str) -> &'a str {
    if let Some(base) = base {
        return base;
    }
    if source.starts_with("http") && link::is_link(source) {
        return source;
    }
    let notice =
        format!("The post links to {LOCAL_SITE}. Pass --base with the address of a public site.");
    tell("notice", &notice);
    LOCAL_SITE
}
