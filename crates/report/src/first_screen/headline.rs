//! The answer's first sentence, and the detail under it.
//!
//! The cheapest change that matters comes first: new prices, and only then a new dimension. If a
//! check changes the verdict, the headline itself says what the verdict depends on.

use super::terms::{Repricing, for_workload, gain_name, groups_text, how_splits_charge};
use super::terms::{leads_with_new_prices, of_workload};
use crate::figures::{self, capitalised, in_words, list, percent};
use gasdim_model::words::count_of;
use gasdim_model::{Num, Workload};
use gasdim_results::selected::{
    fewest_that_will_do, loss_with_higher_limits, todays_rules_will_do,
};
use gasdim_results::{Answer, Exact, Findings, SMALL_GAIN, Safety, Thin, Verdict, matters};

const MAX_GROUPS_LENGTH: usize = 160;

/// The headline and its detail.
pub(super) type Sentences = [String; 2];

pub(super) fn sentences(findings: &Findings, answer: &Answer) -> Sentences {
    let doubts = what_it_depends_on(answer);
    let Some(repricing) = repricing_sentence(findings, answer) else {
        let [verdict, detail] = verdict_alone(findings, answer);
        return match doubts {
            Some(doubts) => [format!("{verdict}, but that depends on {doubts}."), detail],
            None => [format!("{verdict}."), detail],
        };
    };
    let groups = new_groups(findings, answer);
    let prices = about_new_prices(findings, answer);
    let addition = what_dimensions_add(answer);
    let Some(doubts) = doubts else {
        let is_enough = matches!(answer.verdict, Verdict::OneIsEnough | Verdict::HasEnough);
        let verdict =
            if is_enough { format!("That is enough: {addition}") } else { capitalised(&addition) };
        return [repricing, format!("{groups}{verdict}{prices}")];
    };
    [
        format!("{repricing} What {} would add depends on {doubts}.", gain_name(answer)),
        format!("{groups}On the data as given, {addition}{prices}"),
    ]
}

fn repricing_sentence(findings: &Findings, answer: &Answer) -> Option<String> {
    let gain = answer.repricing_gain.as_ref().filter(|gain| matters(&gain.0))?;
    let dimensions = answer.dimensions_today();
    let todays = format!("Today's {} fee dimensions", in_words(dimensions));
    let subject = match Repricing::cheapest(answer, &findings.table) {
        Repricing::Limits => "Today's rules, with higher limits,".into(),
        Repricing::Prices if dimensions == 1 => "One gas number, priced differently,".into(),
        Repricing::Prices => format!("{todays}, priced differently,"),
        Repricing::Regrouping => format!("{todays}, regrouped and repriced,"),
    };
    let gain = figures::gain(&gain.0);
    let joint = if gain.ends_with("more") { "than" } else { "as" };
    let than = if is_today_unsafe(answer) {
        format!(" {joint} today's unsafe rules")
    } else {
        String::new()
    };
    Some(format!("{subject} would fit {gain} {}{than}.", of_workload(findings)))
}

/// Unsafe rules have a longer bar for that very reason, so a comparison with them must say so.
fn is_today_unsafe(answer: &Answer) -> bool {
    answer.todays_safety().is_some_and(Safety::is_overrun)
}

/// What the new prices are, and how much of their gain needs only a higher limit. It follows another
/// sentence, so it starts with a space.
fn about_new_prices(findings: &Findings, answer: &Answer) -> String {
    if !leads_with_new_prices(answer) {
        return String::new();
    }
    let mut text = format!(" {}", how_splits_charge(findings));
    let todays_loss = answer.today.as_ref().and_then(|today| today.loss.as_ref());
    if let Some((today, raised)) = todays_loss.zip(loss_with_higher_limits(answer)) {
        let gain = figures::gain(&(&today.0 / raised));
        text += &format!(" Higher limits alone, at today's prices, give {gain}.");
    }
    text
}

/// The groups behind a regrouping. The bars may show those of another design.
fn new_groups(findings: &Findings, answer: &Answer) -> String {
    if Repricing::cheapest(answer, &findings.table) != Repricing::Regrouping {
        return String::new();
    }
    let groups = &answer.split(answer.dimensions_today()).groups;
    format!("The new groups are {}. ", groups_text(groups, MAX_GROUPS_LENGTH))
}

/// The verdict as it follows the repricing gain, without a capital.
fn what_dimensions_add(answer: &Answer) -> String {
    let gain = gain_of(answer);
    // With several dimensions today, the verdict's gain can be over one number and not the base.
    let at_most = figures::excess(&answer.base_loss.0);
    let addition = match answer.verdict {
        Verdict::NeedsMore if answer.gain_is_at_least => {
            format!("would add at least {} to that", figures::excess_at_least(gain))
        }
        Verdict::NeedsMore => format!("would add {} to that", percent(&(gain - Num::ONE), 0)),
        Verdict::TrafficDecides => {
            // The bars are compared with today's, so the two gains together get their own figure.
            let repricing = answer.repricing_gain.as_ref().map_or(Num::ONE, |gain| gain.0.clone());
            let together = figures::gain_at_most(&(gain * repricing));
            format!(
                "could then fit at most {}, which makes {together} in all; traffic will decide",
                figures::gain_at_most(gain)
            )
        }
        Verdict::Undecided => format!("could add up to {at_most}; the search has not settled it"),
        _ if answer.base_loss.0.is_one() => "would add nothing".into(),
        _ => format!("would add at most {at_most}"),
    };
    format!("{} {addition}.", gain_name(answer))
}

/// A headline without its full stop, and its detail.
fn verdict_alone(findings: &Findings, answer: &Answer) -> Sentences {
    let gain = gain_of(answer);
    let of = of_workload(findings);
    let at_most = || figures::gain_at_most(gain);
    match answer.verdict {
        Verdict::OneIsEnough
            if answer.alpha.0.is_one() && !findings.is_log && !answer.is_of_sample() =>
        {
            let operations = count_of(findings.table.operations.len(), "operation");
            [
                "One gas number is enough, whatever the mix of these operations".into(),
                format!(
                    "No block of these {operations} would hold more with another fee dimension."
                ),
            ]
        }
        // Today's bar is then the longest, and the gain must not be read as one over it.
        Verdict::OneIsEnough if answer.dimensions_today() > 1 && !gain.is_one() => [
            format!("One gas number is enough {}", for_workload(findings)),
            format!(
                "Today's rules have {} limits, but separate limits fit at most {} than one number.",
                in_words(answer.dimensions_today()),
                at_most()
            ),
        ],
        Verdict::OneIsEnough => {
            [format!("One gas number is enough {}", for_workload(findings)), little_to_add(gain)]
        }
        Verdict::HasEnough if findings.table.enforces_all() => own_limits(findings, answer),
        Verdict::HasEnough => {
            let dimensions = in_words(answer.dimensions_today());
            let one_number = percent(&(Num::ONE / &answer.by_k[0].loss.0), 0);
            let subject = match todays_rules_will_do(answer) {
                true if answer.dimensions_today() == 1 => "Today's one limit is".into(),
                true => format!("Today's {dimensions} limits are"),
                false => {
                    format!("With other rules, today's number of fee dimensions, {dimensions}, is")
                }
            };
            [
                format!("{subject} enough {}", for_workload(findings)),
                format!("{} One gas number would fit only {one_number}.", little_to_add(gain)),
            ]
        }
        Verdict::NeedsMore => needs_more(findings, answer),
        Verdict::TrafficDecides => [
            format!("More fee dimensions could fit at most {}; traffic will decide", at_most()),
            format!(
                "That is the worst case, which real traffic may never come near. {}",
                comparison(findings, answer)
            ),
        ],
        _ => [
            format!("More fee dimensions could fit up to {} {of}", at_most()),
            "The search has not settled whether a better split would do without them.".into(),
        ],
    }
}

/// Where the capacities are today's limits, those fit everything by definition. All that such a
/// table can show is how few dimensions would do.
fn own_limits(findings: &Findings, answer: &Answer) -> Sentences {
    let today = answer.dimensions_today();
    let fewest = fewest_that_will_do(answer);
    let fits = |k: usize| percent(&(Num::ONE / &answer.split(k).loss.0), 0);
    let one_fewer = answer.split(fewest - 1);
    let is_least = one_fewer.k + 1 == fewest && matters(&one_fewer.lower_bound.0);
    let finding = match fewest {
        _ if fewest < today => format!("{} would do", in_words(fewest)),
        _ if is_least => "no fewer would do".into(),
        _ => "no fewer were found to do".into(),
    };
    let on = match findings.answer_workload {
        Workload::Worst if fewest >= today => "in the worst case".into(),
        _ => for_workload(findings),
    };
    [
        format!("Today's rules have {} limits, and {finding} {on}", in_words(today)),
        format!("One gas number would fit only {}.", fits(1)),
    ]
}

fn needs_more(findings: &Findings, answer: &Answer) -> Sentences {
    let gain = gain_of(answer);
    let amount = match answer.gain_is_at_least {
        true => format!("at least {}", figures::gain_at_least(gain)),
        false => figures::gain(gain),
    };
    let mut headline =
        format!("{} would fit {amount} {}", capitalised(&gain_name(answer)), of_workload(findings));
    // A reader would compare with today's bar, so any other baseline belongs in the headline.
    let is_overrun = answer.repricing_gain.as_ref().is_some_and(|gain| gain.0 < Num::ONE);
    if is_overrun || answer.rows_are_blocks {
        let joint = if amount.ends_with("more") { "than" } else { "as" };
        headline += &format!(" {joint} {}", base_name(answer));
        let mut why = String::new();
        if is_overrun {
            why =
                format!("Today's rules beat {} only by overrunning a capacity.", base_name(answer));
        }
        return [headline, why];
    }
    [headline, comparison(findings, answer)]
}

/// What the verdict's gain is measured against, and why repricing is not the answer.
fn comparison(findings: &Findings, answer: &Answer) -> String {
    let against = format!("It is compared with {}.", base_name(answer));
    let Some(Exact(gain)) = answer.repricing_gain.as_ref().filter(|gain| gain.0 >= Num::ONE) else {
        return against;
    };
    let change = match Repricing::of(answer, &findings.table) {
        Repricing::Prices => "New prices alone",
        Repricing::Regrouping => "Regrouping and repricing today's dimensions",
        Repricing::Limits => "Higher limits alone",
    };
    let over = if is_today_unsafe(answer) { " over today's unsafe rules" } else { "" };
    if gain.is_one() {
        return format!("{change} would gain nothing{over}.");
    }
    format!("{against} {change} would gain only {}{over}.", figures::excess(gain))
}

pub(super) fn base_name(answer: &Answer) -> String {
    match answer.dimensions_today() {
        1 if answer.rows_are_blocks => "one gas number that adds the resources up".into(),
        1 => "the best single gas number".into(),
        today => format!("the best rules with {} dimensions", in_words(today)),
    }
}

fn little_to_add(gain: &Num) -> String {
    if gain.is_one() {
        return "More fee dimensions would fit no more.".into();
    }
    format!(
        "More fee dimensions would fit at most {}. Up to {SMALL_GAIN}% counts as next to nothing here.",
        figures::gain_at_most(gain)
    )
}

fn gain_of(answer: &Answer) -> &Num {
    &answer.gain.as_ref().unwrap_or(&answer.base_loss).0
}

/// The checks that put the gain on the other side of the threshold, if any do.
fn what_it_depends_on(answer: &Answer) -> Option<String> {
    let causes: Vec<String> =
        super::checks::in_words(answer).into_iter().filter_map(|check| check.doubt).collect();
    (!causes.is_empty()).then(|| list(causes, usize::MAX - 1))
}

pub(super) fn before_the_search(findings: &Findings) -> Sentences {
    let fits = percent(&(Num::ONE / findings.analysis.alpha_on(findings.answer_workload)), 0);
    let on = if findings.answer_workload == Workload::Worst { " in the worst case" } else { "" };
    [
        format!("The best single gas number fits {fits} of what separate limits would{on}."),
        "The verdict awaits the search for splits.".into(),
    ]
}

/// The verdict leaves out operations that use nothing, so its reason must too.
fn operations_that_count(findings: &Findings) -> String {
    let usage = &findings.table.usage;
    let count = (0..usage.height()).filter(|&i| !usage.is_zero_row(i)).count();
    let which = if count < usage.height() { " with any usage" } else { "" };
    format!("{}{which}", count_of(count, "operation"))
}

pub(super) fn too_thin(why: Thin, findings: &Findings) -> Sentences {
    let detail = match why {
        Thin::OneResource => "Its operations use only one resource, so there is nothing to keep \
            apart. Add the others that limit a block."
            .into(),
        Thin::FewOperations => format!(
            "It shows next to no loss, but has only {}. Give at least three, and as many as there \
             are resources: one that is missing may raise the loss.",
            operations_that_count(findings),
        ),
        Thin::UnmatchedTraffic => "Over half of its traffic is not accounted for.".into(),
    };
    let input = match findings.sample_of() {
        Some(_) => "sample",
        None if findings.is_log => "log",
        None => "table",
    };
    [format!("This {input} is too thin for a verdict."), detail]
}
