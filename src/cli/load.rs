//! Files, standard input and flags to a scenario.

use super::arguments::Input;
use super::{Stop, choices, tell};
use crate::import::{Settled, read_file, settle};
use crate::link;
use crate::model::{Choice, Match, RawTable, Scenario, limits};
use crate::study::Study;
use crate::table::Finder;
use crate::words::{quoted, some_of};
use std::io::Read;
use std::sync::Arc;

const MOST_RESULT_BYTES: usize = 1 << 30;

pub fn scenario(input: &Input) -> Result<Settled, Stop> {
    let mut scenario = link::open(&text(&input.table, input.sheet.as_deref())?)?;
    let chosen = input.reading.choices()?;
    let decimal = chosen.iter().find(|choice| matches!(choice, Choice::Decimal(_)));
    if scenario.is_outdated() {
        if let Some(Choice::Decimal(mark)) = decimal {
            scenario.settings.decimal = Some(*mark);
        }
        scenario = settle(&scenario).scenario;
    }
    // A finished table has no decimal mark left to choose.
    if chosen.len() > usize::from(decimal.is_some() && scenario.draft.is_none()) {
        let draft = scenario.draft.get_or_insert_with(|| RawTable::of(scenario.table.clone()));
        chosen.iter().for_each(|choice| draft.choose(choice.clone()));
        scenario.design = None;
    }
    if let Some(path) = &input.traffic {
        let roles = input.traffic_role.iter().map(|flag| choices::role("--traffic-role", flag));
        let choices = roles.chain(decimal.cloned().map(Ok)).collect::<Result<_, _>>()?;
        scenario.traffic_draft = Some(RawTable { choices, ..RawTable::of(text(path, None)?) });
    }
    for flag in &input.matches {
        let (name, operations) =
            flag.split_once('=').ok_or("--match takes ROW=OPERATIONS.".to_owned())?;
        let operations = operations.split(';').map(|name| name.trim().to_owned()).collect();
        scenario.matches.insert(0, Match { name: name.trim().into(), operations });
    }
    if let Some(source) = &input.baseline {
        let baseline = settle(&Scenario { baseline: None, ..link::open(&text(source, None)?)? });
        if baseline.reading.problems.has_errors() {
            let errors = baseline
                .reading
                .problems
                .finish()
                .into_iter()
                .filter(|problem| problem.severity == crate::table::Severity::Error);
            return Err(crate::results::Error::Baseline(
                errors.map(|problem| problem.to_string()).collect(),
            )
            .into());
        }
        scenario.baseline = Some(Arc::new(baseline.scenario.without_finished_drafts()));
    }

    let settings = &mut scenario.settings;
    if let Some(limit) = &input.gas_limit {
        (settings.gas_limit, settings.anchor) = (limit.clone(), String::new());
    }
    if let Some(anchor) = &input.anchor {
        let (name, cost) = anchor.rsplit_once('=').unwrap_or((anchor, ""));
        (settings.anchor, settings.anchor_cost) = (name.trim().into(), cost.into());
    }
    for (setting, flag) in [(&mut settings.mix, &input.mix), (&mut settings.within, &input.within)]
    {
        flag.iter().for_each(|value| setting.clone_from(value));
    }
    let settled = settle(&scenario);
    settled.check.iter().try_for_each(|check| choices::require_known(&chosen, check))?;
    Ok(settled)
}

/// The text of a file or of standard input; a link is its own text.
fn text(source: &str, sheet: Option<&str>) -> Result<String, String> {
    if link::is_link(source) && !std::path::Path::new(source).exists() {
        return Ok(source.to_owned());
    }
    let mut file =
        read_file(&bytes(source, limits::BYTES)?).map_err(|problem| problem.to_string())?;
    file.notice.iter().for_each(|notice| tell("notice", notice));

    let names: Vec<&str> = file.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let chosen = match sheet {
        Some(_) if names == [""] => {
            return Err("--sheet is for workbooks, and this is a text file.".into());
        }
        Some(name) => (names.iter().position(|other| *other == name)).ok_or_else(|| {
            format!(
                "No sheet with cells is called {}; there are {}.",
                quoted(name),
                some_of(&names)
            )
        })?,
        None => file.likeliest,
    };
    if sheet.is_none() && names.len() > 1 {
        tell(
            "notice",
            &format!(
                "Read the sheet {}, of {}. Choose another with --sheet.",
                quoted(names[chosen]),
                some_of(&names)
            ),
        );
    }
    file.sheets.swap_remove(chosen).text
}

/// The text of a JSON result.
pub fn result(source: &str) -> Result<String, String> {
    let bytes = bytes(source, MOST_RESULT_BYTES)?;
    if bytes.len() > MOST_RESULT_BYTES {
        return Err("This result is larger than 1 GB, which is the limit.".into());
    }
    // Some shells write a command's output as UTF-16.
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

/// Stops one byte past `most`, which is enough to refuse the file.
fn bytes(source: &str, most: usize) -> Result<Vec<u8>, String> {
    let (mut bytes, most) = (Vec::new(), most as u64 + 1);
    let read = match source {
        "-" => std::io::stdin().take(most).read_to_end(&mut bytes),
        path => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    read.map(|_| bytes).map_err(|error| format!("Cannot read \"{source}\": {error}."))
}

/// Refuses flags that do not fit the table, where the page would show a warning or its default.
pub fn check_settings(study: &Study, input: &Input) -> Result<(), Stop> {
    let (mixes, choices) = (&study.table().mixes, study.choices());
    let finder = Finder::new(
        &study.table().operations
            [..if input.matches.is_empty() { 0 } else { study.table().operations.len() }],
    );
    let mut matched =
        study.scenario.matches.iter().take(input.matches.len()).flat_map(|own| &own.operations);
    if let Some(name) = matched.find(|name| finder.find(name).is_none()) {
        return Err(format!("--match: no operation is called {}.", quoted(name)).into());
    }
    if let Some(name) = input.mix.as_ref().filter(|name| mixes.iter().all(|mix| mix.name != **name))
    {
        return Err(format!("No mix is called {}.", quoted(name)).into());
    }
    if input.within.is_some() && choices.spread?.is_some() && mixes.is_empty() {
        return Err("--within needs a mix. Add a frequency column, or pass --traffic."
            .to_owned()
            .into());
    }
    if input.gas_limit.is_some() || input.anchor.is_some() {
        choices.scale?;
    }
    input.baseline.as_ref().and_then(|_| study.baseline()).transpose()?;
    Ok(())
}
