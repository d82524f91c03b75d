//! The answer's chart: how much fits under each rule. A longer bar is better.

use super::terms::{how_splits_charge, leads_with_new_prices, of_workload};
use crate::action::Action;
use crate::chart::{Bar, Chart, Ink};
use crate::rules::rule_name;
use gasdim_model::{Num, Selection};
use gasdim_results::selected::{fewest_that_will_do, loss_with_new_limits};
use gasdim_results::{Answer, BaseRule, Findings, Safety};

/// Beyond this many dimensions, only those that the answer speaks of get a bar.
const MAX_PLAIN_BARS: usize = 4;

pub(super) fn chart(findings: &Findings, answer: &Answer) -> Chart {
    let mut rules = vec![Selection::Today, Selection::TodayWithNewLimits];
    rules.extend(answer.rules.iter().map(|rule| Selection::Proposal(rule.name.clone())));
    rules.extend(numbers_of_dimensions(findings, answer).into_iter().map(Selection::Split));
    rules.extend([Selection::OtherDesign, Selection::Own]);
    let bars = rules.iter().filter_map(|rule| bar(findings, answer, rule)).collect();

    let what_fits = match of_workload(findings) {
        part if part.starts_with("of ") => format!("{part} fits"),
        place => format!("fits {place}"),
    };
    let title = format!("How much {what_fits}, compared with a separate limit for every resource");
    Chart::bars(&title, note(findings, answer), bars)
}

/// The numbers of dimensions that have a bar: the first few, up to one that loses nothing, and any
/// others that the answer or the reader picks.
pub(crate) fn numbers_of_dimensions(findings: &Findings, answer: &Answer) -> Vec<usize> {
    let lossless =
        answer.by_k.iter().find(|split| split.loss.0.is_one()).map_or(1, |split| split.k);
    let own_split = findings.parts.own_split.as_ref().map(|split| split.dimensions.len());
    let is_spoken_of = |k: usize| {
        let is_base = k == answer.dimensions_today() && answer.base_rule == BaseRule::Split;
        let will_do = findings.table.enforces_all() && k == fewest_that_will_do(answer);
        is_base || will_do || answer.k == Some(k) || own_split == Some(k)
    };
    let selection = findings.selection();
    let is_shown = |&k: &usize| {
        let is_wanted = k <= MAX_PLAIN_BARS || k == lossless || is_spoken_of(k);
        // A bar for a number that was not searched would pass a worse split off as the best.
        let is_known = answer.split(k).k == k && k <= lossless;
        (is_wanted && is_known) || selection == Selection::Split(k)
    };
    (1..=findings.table.resources.len()).filter(is_shown).collect()
}

/// `None` if there is no such rule. Unsafe rules can let in more than the capacities hold, so their
/// bar is marked, and cut at 100%.
pub(super) fn bar(findings: &Findings, answer: &Answer, rule: &Selection) -> Option<Bar> {
    let (loss, ink, overrun) = match rule {
        Selection::Today => {
            let today = answer.today.as_ref()?;
            (Some(today.loss.clone()?.0), Ink::Quiet, today.overrun.as_ref())
        }
        Selection::TodayWithNewLimits => (Some(loss_with_new_limits(answer)?), Ink::Main, None),
        Selection::Proposal(name) => {
            let proposal = answer.rules.iter().find(|rule| rule.name == *name)?;
            (Some(proposal.loss.0.clone()), Ink::Quiet, Some(&proposal.overrun))
        }
        Selection::Split(k) => (Some(answer.split(*k).loss.0.clone()), Ink::Main, None),
        Selection::OtherDesign | Selection::Own => {
            (findings.loss_as_in_the_answer(findings.design_of(rule)?), Ink::Second, None)
        }
    };
    let name = rule_name(findings, rule);
    let (name, ink) = match overrun.map(|overrun| overrun.safety(answer.is_of_sample())) {
        None | Some(Safety::Safe | Safety::UnknownBeyondSample) => (name, ink),
        Some(_) => (format!("{name} (unsafe)"), Ink::Alarm),
    };
    let bar = match loss {
        None => Bar::new(name, 0.0, "unknown".into(), ink),
        Some(loss) if loss < Num::ONE => Bar::new(name, 1.0, "over 100%".into(), ink),
        Some(loss) => Bar::usable(name, &loss, ink),
    };
    Some(bar.opening(Action::Select(rule.clone())).chosen_if(*rule == findings.selection()))
}

fn note(findings: &Findings, answer: &Answer) -> String {
    let mut note = String::from(
        "Each fee dimension is a separate block limit, with its own price, for some of the resources.",
    );
    if !answer.rows_are_blocks && !leads_with_new_prices(answer) {
        note += " ";
        note += how_splits_charge(findings);
    }
    if answer.today.as_ref().is_some_and(|today| today.overrun.is_none()) {
        note +=
            " The table gives today's gas no limit, so it gets the highest that overruns nothing.";
    }
    note
}
