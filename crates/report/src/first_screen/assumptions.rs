//! The assumptions on the first screen: their sliders, and what their check has found.

use crate::figures::{self, Round, clipped, clipped_name, list, percent};
use crate::lengths::{LONG_NAME, MEDIUM_NAME};
use crate::terms::gain_name;
use gasdim_model::words::count_of;
use gasdim_model::{Constant, Num, Table};
use gasdim_results::{Answer, AssumptionsCheck, Findings, SMALL_GAIN, Values};
use gasdim_table::formula::value_text;
use serde::{Deserialize, Serialize};

/// A slider has at least about this many steps.
const MIN_STEPS: u8 = 40;
/// How many digits a slider's numbers have.
const SLIDER_DIGITS: i32 = 12;

/// An assumption, with its numbers in the unit that its author wrote.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Slider {
    pub name: String,
    pub label: String,
    /// What follows a number, such as ` GiB`.
    pub suffix: String,
    pub value: String,
    pub low: String,
    pub high: String,
    pub step: String,
    /// The author's value as a formula, if a reader has moved it.
    pub earlier: Option<String>,
}

pub(super) fn sliders(table: &Table) -> Vec<Slider> {
    let slider = |(constant, [low, high]): (&Constant, &[Num; 2])| {
        let unit = &constant.unit;
        let digits = |number: &Num| {
            figures::significant(number, SLIDER_DIGITS, Round::Nearest).replace(',', "")
        };
        let label = match &*constant.description {
            "" => constant.name.clone(),
            description => format!("{}: {description}", constant.name),
        };
        Slider {
            name: constant.name.clone(),
            label: clipped(&label, 2 * LONG_NAME),
            suffix: unit.suffix.clone(),
            value: digits(&(&constant.value / &unit.size)),
            low: digits(&(low / &unit.size)),
            high: digits(&(high / &unit.size)),
            step: digits(&round_step(&((high - low) / &unit.size))),
            earlier: constant.earlier.as_ref().map(|value| value_text(value, unit)),
        }
    };
    table.formulas.assumptions().into_iter().map(slider).collect()
}

/// The largest of 5, 2, 1, 0.5, … that goes evenly into the span often enough, if one soon does.
fn round_step(span: &Num) -> Num {
    let largest = span / Num::from(MIN_STEPS);
    let power = figures::magnitude(&largest);
    let sizes = [power, power - 1].into_iter().flat_map(|power| {
        [5u8, 2, 1].map(|digit| Num::from(digit) * Num::from(10u8).pow(power as isize))
    });
    let mut steps = sizes.filter(|step| *step <= largest && (span / step).is_int());
    steps.next().unwrap_or(span / Num::from(100u8))
}

/// What the check of the assumptions has found, or why there is none. It is `None` without assumptions.
pub(super) fn paragraph(findings: &Findings, answer: &Answer) -> Option<String> {
    let count = findings.table.formulas.assumptions().len();
    let assumptions = if count == 1 {
        "the assumption".into()
    } else {
        format!("the {} assumptions", figures::in_words(count))
    };
    let Some(check) = answer.checks.as_ref().and_then(|checks| checks.assumptions.as_ref()) else {
        let status = if findings.awaits_assumptions {
            "has yet to be checked"
        } else {
            "was not checked, since this input is too large"
        };
        return (count > 0).then(|| format!("The range of {assumptions} {status}."));
    };
    let how = if check.one_at_a_time { ", one at a time" } else { "" };
    let [lowest, highest] =
        [&check.lowest, &check.highest].map(|gain| percent(&(&gain.0 - Num::ONE), 0));
    let range = if lowest == highest { lowest } else { format!("{lowest} to {highest}") };
    let verb = if answer.k.is_some() { "would add" } else { "could add about" };
    let tried = count_of(check.combinations, if count == 1 { "value" } else { "combination" });
    let found = format!("At {tried} of {assumptions}{how}, {} {verb} {range}.", gain_name(answer));
    let fails = where_it_fails(&findings.table, answer, check).unwrap_or_default();
    let regrouped = if answer.k.is_some() { " Each case has its own best groups." } else { "" };
    Some(format!("{found}{fails}{regrouped} Values in between were not tried."))
}

/// A count of combinations is no probability, so this says where the verdict fails, and not how often.
fn where_it_fails(table: &Table, answer: &Answer, check: &AssumptionsCheck) -> Option<String> {
    let (side, furthest) = if answer.gain_matters()? {
        ("at most", &check.lowest_at)
    } else {
        ("over", &check.highest_at)
    };
    let mut conditions = Vec::new();
    let mut example = Vec::new();
    for (constant, [low, high]) in table.formulas.assumptions() {
        let of = |values: &Values| values.get(&constant.name).map(|value| value.0.clone());
        let (least, greatest) = (
            check.fails_at.iter().filter_map(of).min()?,
            check.fails_at.iter().filter_map(of).max()?,
        );
        let [from, to] = [&least, &greatest].map(|value| figures::in_unit(value, &constant.unit));
        let name = clipped_name(&constant.name, MEDIUM_NAME);
        example.push(format!("{name} at {}", figures::in_unit(&of(furthest)?, &constant.unit)));
        conditions.push(match (least == *low, greatest == *high) {
            _ if check.one_at_a_time => continue,
            _ if least == greatest => format!("{name} at {from}"),
            (true, true) => continue,
            (true, false) => format!("{name} at {to} or less"),
            (false, true) => format!("{name} at {from} or more"),
            (false, false) => format!("{name} from {from} to {to}"),
        });
    }
    Some(match conditions.is_empty() {
        true => {
            format!(" It is {side} {SMALL_GAIN}% with {}, for one.", list(example, usize::MAX - 1))
        }
        false => format!(
            " Among those, it is {side} {SMALL_GAIN}% only with {}.",
            list(conditions, usize::MAX - 1)
        ),
    })
}
