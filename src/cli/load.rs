//! Files, standard input and flags to a scenario.

use super::arguments::Input;
use super::{Stop, tell};
use crate::input::{Edit, Grid, Line, Role, Roles, read_file};
use crate::link;
use crate::model::{DecimalMark, Scenario, limits};
use crate::study::Study;
use crate::words::{count_of, quoted, some_of};
use std::io::Read;
use std::sync::Arc;

const MOST_RESULT_BYTES: usize = 1 << 30;

pub fn scenario(input: &Input) -> Result<Scenario, String> {
    let mut scenario = link::open(&text(&input.table, input.sheet.as_deref())?)?;
    if let Some(path) = &input.traffic {
        scenario.traffic = text(path, None)?.into();
    }
    if let Some(source) = &input.baseline {
        scenario.baseline =
            Some(Arc::new(Scenario { baseline: None, ..link::open(&text(source, None)?)? }));
    }
    // A table that cannot even be laid out is left for the reader to explain.
    if (input.capacities.is_some() || !input.non_congesting.is_empty())
        && let Some(mut grid) = Grid::of(&scenario.table)
    {
        edit(&mut grid, input)?;
        (scenario.table, scenario.design) = (grid.write().into(), None);
    }

    let settings = &mut scenario.settings;
    if let Some(mark) = &input.decimal {
        settings.decimal =
            Some(if mark == "comma" { DecimalMark::Comma } else { DecimalMark::Point });
    }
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
    Ok(scenario)
}

fn edit(grid: &mut Grid, input: &Input) -> Result<(), String> {
    if let Some(list) = &input.capacities {
        let roles = Roles::of(grid).columns;
        let columns: Vec<usize> = (0..roles.len())
            .filter(|&c| matches!(roles[c], Role::Resource | Role::NonCongesting))
            .collect();
        let capacities: Vec<&str> =
            list.split(if list.contains(';') { ';' } else { ',' }).collect();
        if capacities.len() != columns.len() {
            let (given, needed) =
                (count_of(capacities.len(), "value"), count_of(columns.len(), "resource"));
            return Err(format!("--capacities has {given}, but the table has {needed}."));
        }
        columns
            .into_iter()
            .zip(capacities)
            .for_each(|(column, text)| grid.apply(Edit::Set(Line::Capacity, column, text.into())));
    }
    for name in &input.non_congesting {
        grid.resource_column(name)
            .ok_or_else(|| format!("No resource is called {}.", quoted(name)))?;
        grid.apply(Edit::SetCongesting(name.clone(), false));
    }
    Ok(())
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
