//! The what-if chart with its controls, and the map of the verdict over two assumptions.

use crate::action::Action;
use crate::chart::{Chart, ChartBody, HeatCell};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, clipped_name, percent};
use crate::lengths::MEDIUM_NAME;
use crate::messages::error_text;
use crate::swept::{Shows, Swept};
use crate::terms::gain_name;
use gasdim_model::{Field, Num, Table, Workload, finite_float};
use gasdim_results::{Answer, Findings, SMALL_GAIN, Varied, VerdictMap};
use gasdim_table::formula::value_text;
use gasdim_table::{Edit, values_in_words};

pub(super) fn write(findings: &Findings, document: &mut Document) {
    let table = &findings.table;
    document.heading("What if a value were different?").key();
    let Some(over) = &findings.varied else {
        document.say(Tone::Guide, "The chart awaits the search for splits.");
        return;
    };
    let asked = match &*findings.settings.what_if_shows {
        "fits" => Some(Shows::Fits),
        "limits" => Some(Shows::Limits),
        _ => None,
    };
    let sweep = findings.parts.sweep.as_ref();
    let swept = sweep.and_then(|sweep| Swept::new(findings, sweep.as_ref().ok()?, asked));
    let mut controls = vec![choice_across(findings, over)];
    controls.extend(
        swept.as_ref().filter(|swept| swept.has_limits()).map(|swept| choice_up(swept.shows)),
    );
    document.controls(controls);

    match (sweep, swept) {
        (_, Some(swept)) => {
            let hint =
                if *over == Varied::Elasticity { "" } else { "Choose a point to set its value." };
            document.chart(swept.chart().noted(hint));
            document.text(swept.sentences()).key();
            document.numbers_as("Table of these values", swept.table());
        }
        (Some(Err(error)), _) => _ = document.say(Tone::Caution, error_text(error)).key(),
        _ => {
            let text = "This input is too large to be answered anew at many values here. Change one in the \
                table, or run gasdim sweep.";
            document.text(text).key();
        }
    }
    if *over != Varied::Elasticity {
        let unit = over.unit(table);
        let ends = over.usual_range(table).map(|end| value_text(&end, &unit));
        let has_slider =
            table.formulas.assumptions().iter().any(|(constant, _)| constant.name == over.name());
        document.controls(vec![Control::Range { name: over.name().into(), ends, has_slider }]);
    }
    if let Some(map) = &findings.parts.verdict_map {
        let [(across, _), (down, _)] = &map.axes;
        let assumptions = table.formulas.assumptions();
        let others: Vec<String> = assumptions
            .iter()
            .map(|(constant, _)| constant.name.clone())
            .filter(|name| name != across)
            .collect();
        if others.len() > 1 {
            let chosen = others.iter().position(|name| name == down).unwrap_or(0);
            document.controls(vec![Control::pick("Down", Field::MapOver, &others, chosen)]);
        }
        document.chart(map_chart(table, map));
    }
}

fn choice_across(findings: &Findings, over: &Varied) -> Control {
    let table = &findings.table;
    let mut constants: Vec<_> = table.formulas.constants.iter().collect();
    gasdim_model::sort_by(&mut constants, |a, b| a.range.is_none().cmp(&b.range.is_none()));
    let option = |name: &str, kind: &str| {
        (name.to_owned(), format!("{kind}{}", clipped_name(name, MEDIUM_NAME)))
    };
    let mut options: Vec<_> = constants.iter().map(|constant| option(&constant.name, "")).collect();
    options.extend(table.resources.iter().map(|name| option(name, "capacity of ")));
    if matches!(findings.answer_workload, Workload::Mix(_)) {
        options.push((Varied::Elasticity.name().into(), "elasticity of demand".into()));
    }
    Control::Choice {
        label: "Across".into(),
        field: Field::WhatIf,
        options,
        value: over.name().into(),
    }
}

fn choice_up(shows: Shows) -> Control {
    let options = [("fits", "share that fits"), ("limits", "highest safe limit")];
    let value = options[usize::from(shows == Shows::Limits)].0.into();
    let options = options.map(|(value, label)| (value.into(), label.into())).into();
    Control::Choice { label: "Up".into(), field: Field::WhatIfShows, options, value }
}

fn map_chart(table: &Table, map: &VerdictMap) -> Chart {
    let [(across, columns), (down, rows)] = &map.axes;
    let unit = |name: &String| Varied::Constant(name.clone()).unit(table);
    let label = |name: &String, value: &Num| figures::in_unit(value, &unit(name));
    let gain_of = |answer: &Answer| answer.gain.as_ref().map(|gain| &gain.0 - Num::ONE);
    let largest = map.answers.iter().filter_map(|answer| gain_of(answer)).max().unwrap_or(Num::ONE);

    let mut answers = map.answers.iter();
    let mut grid = Vec::new();
    for row in rows {
        let mut cells = Vec::new();
        for (column, answer) in columns.iter().zip(&mut answers) {
            let values = [(across, column), (down, row)]
                .map(|(name, value)| (name.clone(), value_text(value, &unit(name))));
            let gain = gain_of(answer);
            let text = gain.as_ref().map_or("?".into(), |gain| percent(gain, 0));
            let verb = if answer.k.is_some() { "would add" } else { "could add about" };
            let tip =
                format!("With {}, {} {verb} {text}", values_in_words(&values), gain_name(answer));
            // Any gain that matters is clearly darker than one that does not.
            let share = gain
                .filter(|_| answer.gain_matters() == Some(true))
                .map(|gain| finite_float(&(gain / &largest)));
            let shade = share.map_or(0.0, |share| 0.35 + 0.65 * share);
            cells.push(HeatCell {
                shade,
                label: text,
                tip: (tip, Some(Action::Edit(Edit::SetValues(values.into())))),
            });
        }
        grid.push((label(down, row), cells));
    }
    let description = grid
        .iter()
        .flat_map(|(_, cells)| cells)
        .map(|cell| &*cell.tip.0)
        .collect::<Vec<_>>()
        .join(". ");
    let [across_name, down_name] = [across, down].map(|name| clipped_name(name, MEDIUM_NAME));
    Chart {
        title: format!(
            "What more dimensions add, by {across_name} (across) and {down_name} (down)"
        ),
        note: format!("Pale is at most {SMALL_GAIN}%. Choose a cell to set both values."),
        description,
        body: ChartBody::Heat(columns.iter().map(|value| label(across, value)).collect(), grid),
    }
}
