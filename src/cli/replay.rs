//! `gasdim replay`.

use super::arguments::{Format, ReplayArguments, groups};
use super::output::site;
use super::stop::Stop;
use super::studying::tell_of;
use super::terminal::{show_progress, tell, with_progress};
use super::{answer, load};
use gasdim_import::ImportedScenario;
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::words::quoted;
use gasdim_model::{Scenario, Table, View};
use gasdim_report::{FirstScreen, Replayed, replay_csv, short_post};
use gasdim_results::{BadSetting, StudyError, replay_json};
use gasdim_study::{Input, InputReport, Part, Reach, Study, replay};
use gasdim_table::{Problem, Reading};

pub(super) fn run(arguments: &ReplayArguments) -> Result<String, Stop> {
    let mut loaded = load::table(&arguments.source)?;
    let ImportedScenario { mut scenario, reading, check, scattered_block, .. } =
        loaded.import_drafts()?;
    let Reading { table, summary, problems, unmatched } = reading;
    let mut report = InputReport { summary, problems: problems.finish(), unmatched };
    tell_of(&mut report, check.as_ref(), &loaded);
    let table = table.ok_or_else(|| StudyError::Table(report.errors()))?;

    apply_flags(arguments, &mut scenario, &table)?;
    let is_overview = arguments.format.is_prose();
    let progress = &mut |done: f64| show_progress(&format!("replaying: {:.0}% done", 100.0 * done));
    let outcome = replay(&scenario, &table, loaded.file.as_deref(), is_overview, progress);
    show_progress("");
    let mut replay = outcome?;
    if let Some(block) = &replay.scattered_block {
        let notice = format!(
            "Block {} comes again later, so each block's rows were gathered.",
            quoted(block)
        );
        tell("notice", &notice);
    }
    // An import has told of the rows that it gathered.
    replay.scattered_block = replay.scattered_block.or(scattered_block);
    let replay = &replay;
    if replay.rows_are_blocks {
        tell("notice", answer::ROWS_ARE_BLOCKS);
    }

    match arguments.format {
        Format::Json => {
            let notices: Vec<String> = report.problems.iter().map(Problem::to_string).collect();
            return Ok(replay_json(replay, &notices));
        }
        Format::Csv => return Ok(replay_csv(replay)),
        _ => {}
    }

    let example_cache = ExampleCache::full();
    let input = Input { file: loaded.file.as_deref(), ..(&scenario).into() };
    let mut study = Study::open(input, &example_cache).1?;
    let findings = with_progress(|show| study.run(&Part::ANSWER, Reach::Splits, 1, show))?;
    let replayed = Replayed { screen: FirstScreen::new(&findings), replay };
    let url = || {
        let site = site(arguments.base.as_deref(), &arguments.source.table);
        link::url(site, &scenario.clone().without_finished_drafts(), &example_cache)
    };
    Ok(match arguments.format {
        Format::Markdown => replayed.markdown(&url()),
        Format::Post => short_post(&replayed.screen, &url()),
        _ => replayed.text(),
    })
}

/// Flags take the place of the settings that a link or a scenario file came with.
fn apply_flags(
    arguments: &ReplayArguments,
    scenario: &mut Scenario,
    table: &Table,
) -> Result<(), Stop> {
    let settings = &mut scenario.settings;
    settings.view = View::Traffic;
    settings.k = arguments.k.or(settings.k);
    if let Some(count) = &arguments.lookahead {
        settings.lookahead.clone_from(count);
    }
    if let Some(text) = &arguments.groups {
        settings.groups = groups(text)?;
        let mut names = settings.groups.iter().flatten();
        if let Some(name) = names.find(|name| table.resource(name).is_none()) {
            return Err(BadSetting::UnknownResource(name.clone(), table.resources.clone()).into());
        }
    }
    Ok(())
}
