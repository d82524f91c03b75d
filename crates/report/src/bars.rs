//! The answer's chart: how much fits under each rule. A longer bar is better.

use crate::action::Action;
use crate::chart::{Bar, Chart, Ink};
use crate::figures::percent;
use crate::rules::rule_name;
use crate::safety::JudgedRule;
use crate::terms::{how_splits_charge, leads_with_new_prices, special_workload};
use gasdim_model::{Num, Selection, finite_float};
use gasdim_results::selected::{
    bars_loss, fewest_that_will_do, leads_with_proposals, loss_with_new_limits,
};
use gasdim_results::{Answer, BaseRule, Findings};

/// Beyond this many dimensions, only those that the answer speaks of get a bar.
const MAX_PLAIN_BARS: usize = 4;

/// The rules that have a bar, in their order.
pub(crate) fn rules_with_bars(findings: &Findings, answer: &Answer) -> Vec<Selection> {
    let mut rules = vec![Selection::Today, Selection::TodayWithNewLimits];
    rules.extend(answer.rules.iter().map(|rule| Selection::Proposal(rule.name.clone())));
    if findings.why_too_thin.is_none() {
        rules.extend(numbers_of_dimensions(findings, answer).into_iter().map(Selection::Split));
        rules.extend([Selection::OtherDesign, Selection::Own]);
    }
    rules.retain(|rule| bar(findings, answer, rule).is_some());
    rules
}

pub(crate) fn chart(findings: &Findings, answer: &Answer) -> Chart {
    let rules = rules_with_bars(findings, answer);
    let bars = rules.iter().filter_map(|rule| bar(findings, answer, rule)).collect();

    let title = match leads_with_proposals(answer) {
        true => "What fits at the highest safe limits".into(),
        false => format!("How much fits{} (separate limits: 100%)", special_workload(findings)),
    };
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
        // Among safe limits, a share that nobody asked for would only confuse.
        let is_wanted = !leads_with_proposals(answer)
            && (k <= MAX_PLAIN_BARS || k == lossless || is_spoken_of(k));
        // A bar for a number that was not searched would pass a worse split off as the best.
        let is_known = answer.split(k).k == k && k <= lossless;
        (is_wanted && is_known) || selection == Selection::Split(k)
    };
    (1..=findings.table.resources.len()).filter(is_shown).collect()
}

/// `None` if there is no such rule. Unsafe rules can let in more than the capacities hold, so their
/// bar is marked, and cut at 100%.
pub(crate) fn bar(findings: &Findings, answer: &Answer, rule: &Selection) -> Option<Bar> {
    let name = rule_name(findings, rule);
    let with_loss = |name, loss: Option<Num>, ink| match loss {
        None => Bar::new(name, 0.0, "unknown".into(), ink),
        Some(loss) if loss < Num::ONE => Bar::new(name, 1.0, "over 100%".into(), ink),
        Some(loss) => Bar::usable(name, &loss, ink),
    };
    let today = JudgedRule::today(findings);
    let bar = match rule {
        Selection::Today => {
            answer.today.as_ref()?.loss.as_ref()?;
            match answer.todays_safety()?.is_overrun() {
                true => with_loss(format!("{name} (unsafe)"), bars_loss(answer, rule), Ink::Alarm),
                false => with_loss(name, bars_loss(answer, rule), Ink::Quiet),
            }
        }
        Selection::TodayWithNewLimits => {
            let loss = loss_with_new_limits(answer)?;
            today.map_or_else(
                || with_loss(name.clone(), Some(loss), Ink::Main),
                |today| at_highest_limits(name.clone(), today, answer),
            )
        }
        Selection::Proposal(proposal) => {
            at_highest_limits(name, JudgedRule::proposal(findings, proposal)?, answer)
        }
        Selection::Split(_) => with_loss(name, bars_loss(answer, rule), Ink::Main),
        Selection::OtherDesign | Selection::Own => {
            with_loss(name, findings.loss_as_in_the_answer(findings.design_of(rule)?), Ink::Second)
        }
    };
    Some(bar.opening(Action::Select(rule.clone())).chosen_if(*rule == findings.selection()))
}

/// A rule that overruns fits more for that very reason, so written rules are compared at safe limits.
fn at_highest_limits(name: String, rule: JudgedRule, answer: &Answer) -> Bar {
    let Some(fits) = rule.fits() else {
        return Bar {
            remark: "no limit is safe".into(),
            ..Bar::new(name, 0.0, rule.limits(), Ink::Alarm)
        };
    };
    let mut remark = format!("{}: {}", rule.own_limits(), rule.in_brief());
    if !leads_with_proposals(answer) {
        remark = format!("fits {} · at its own {remark}", percent(&fits, 0));
    }
    Bar { remark, ..Bar::new(name, finite_float(&fits).min(1.0), rule.limits(), Ink::Main) }
}

fn note(findings: &Findings, answer: &Answer) -> String {
    let mut note =
        String::from("A fee dimension is a block limit, with its own price, for some resources.");
    if !answer.rows_are_blocks && !leads_with_new_prices(answer) && !leads_with_proposals(answer) {
        note += " ";
        note += how_splits_charge(findings);
    }
    if !answer.rules.is_empty() {
        note += " A proposal is shown at the highest limits that were found safe, which are its label. \
             Its bar is how much then fits, and its own limits stand under it.";
        note +=
            if findings.is_log { " That is for transactions like those in the log." } else { "" };
    }
    if answer.today.as_ref().is_some_and(|today| today.overrun.is_none()) {
        note +=
            " The table gives today's gas no limit, so it gets the highest that overruns nothing.";
    }
    note
}
