//! The answer's first sentence, and the detail under it.
//!
//! The cheapest change that matters comes first: new prices or a new metering rule, and only then
//! a new dimension. If a check changes the verdict, the verdict's own sentence says so.

use crate::figures::{self, capitalised, in_words, joined, list, percent};
use crate::terms::special_workload;
use crate::terms::{Repricing, change_name, for_workload, groups_text};
use crate::terms::{how_splits_charge, is_about_metering, leads_with_new_prices, of_workload};
use gasdim_model::words::count_of;
use gasdim_model::{Num, Workload};
use gasdim_results::selected::{
    fewest_that_will_do, loss_with_higher_limits, todays_rules_will_do,
};
use gasdim_results::{Answer, Exact, Findings, SMALL_GAIN, Safety, Thin, Verdict, matters};

const MAX_GROUPS_LENGTH: usize = 160;

#[derive(Default)]
pub(super) struct Sentences {
    pub headline: String,
    /// What the headline would mislead without.
    pub detail: String,
    /// The rest, which the page keeps a tap away.
    pub explanation: String,
}

impl Sentences {
    fn detailed(headline: String, detail: String) -> Self {
        Self { headline, detail, ..Self::default() }
    }

    fn explained(headline: String, explanation: String) -> Self {
        Self { headline, explanation, ..Self::default() }
    }
}

pub(super) fn sentences(findings: &Findings, answer: &Answer) -> Sentences {
    let doubts = what_it_depends_on(answer);
    let ending = match doubts {
        None => ".",
        Some(_) if answer.verdict == Verdict::NeedsMore => ", though some cases gain little.",
        Some(_) => ", though more dimensions gain in some cases.",
    };
    let mut sentences = match repricing_sentence(findings, answer) {
        None => {
            let verdict = verdict_alone(findings, answer);
            Sentences { headline: verdict.headline + ending, ..verdict }
        }
        Some(headline) => {
            let addition = what_dimensions_add(answer);
            let is_enough = matches!(answer.verdict, Verdict::OneIsEnough | Verdict::HasEnough);
            let verdict = if is_enough {
                format!("That is enough: {addition}")
            } else {
                capitalised(&addition)
            };
            Sentences {
                headline,
                detail: format!("{verdict}{ending}{}", higher_limits_alone(answer)),
                explanation: new_groups(findings, answer) + about_new_prices(findings, answer),
            }
        }
    };
    if let Some(doubts) = doubts {
        sentences.explanation =
            joined([&format!("The verdict depends on {doubts}."), &sentences.explanation]);
    }
    sentences
}

fn repricing_sentence(findings: &Findings, answer: &Answer) -> Option<String> {
    let gain = answer.repricing_gain.as_ref().filter(|gain| matters(&gain.0))?;
    let dimensions = answer.dimensions_today();
    let todays = format!("Today's {} fee dimensions", in_words(dimensions));
    let is_metering = is_about_metering(findings);
    let subject = match Repricing::cheapest(answer, &findings.table) {
        Repricing::Limits => "Today's rules, with higher limits,".into(),
        Repricing::Prices if is_metering && dimensions == 1 => {
            "A new metering rule, with one gas number,".into()
        }
        Repricing::Prices if is_metering => format!("{todays}, with a new metering rule,"),
        Repricing::Regrouping if is_metering => {
            format!("{todays}, regrouped and with a new metering rule,")
        }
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

fn about_new_prices(findings: &Findings, answer: &Answer) -> &'static str {
    if leads_with_new_prices(answer) { how_splits_charge(findings) } else { "" }
}

/// How much of the gain of new prices needs only a higher limit. It follows another sentence, so it
/// starts with a space.
fn higher_limits_alone(answer: &Answer) -> String {
    let todays_loss = answer.today.as_ref().and_then(|today| today.loss.as_ref());
    match todays_loss.zip(loss_with_higher_limits(answer)) {
        Some((today, raised)) if leads_with_new_prices(answer) => {
            let gain = figures::gain(&(&today.0 / raised));
            format!(" Higher limits alone, at today's prices, give {gain}.")
        }
        _ => String::new(),
    }
}

/// The groups behind a regrouping. The bars may show those of another design.
fn new_groups(findings: &Findings, answer: &Answer) -> String {
    if Repricing::cheapest(answer, &findings.table) != Repricing::Regrouping {
        return String::new();
    }
    let groups = &answer.split(answer.dimensions_today()).groups;
    format!("The new groups are {}. ", groups_text(groups, MAX_GROUPS_LENGTH))
}

/// The verdict as it follows the repricing gain, without a capital or a full stop.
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
    format!("{} {addition}", change_name(answer))
}

/// Its headline has no full stop.
fn verdict_alone(findings: &Findings, answer: &Answer) -> Sentences {
    let gain = gain_of(answer);
    let of = of_workload(findings);
    let at_most = || figures::gain_at_most(gain);
    match answer.verdict {
        Verdict::OneIsEnough
            if answer.alpha.0.is_one() && !findings.is_log && !answer.is_of_sample() =>
        {
            let operations = count_of(findings.table.operations.len(), "operation");
            Sentences::explained(
                "One gas number is enough, whatever the mix of these operations".into(),
                format!(
                    "No block of these {operations} would hold more with another fee dimension."
                ),
            )
        }
        // Today's bar is then the longest, and the gain must not be read as one over it.
        Verdict::OneIsEnough if answer.dimensions_today() > 1 && !gain.is_one() => {
            Sentences::explained(
                format!("One gas number is enough {}", for_workload(findings)),
                format!("Separate limits fit at most {} than one number.", at_most()),
            )
        }
        Verdict::OneIsEnough => Sentences::explained(
            format!("One gas number is enough {}", for_workload(findings)),
            little_to_add(gain),
        ),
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
            Sentences::explained(
                format!("{subject} enough {}", for_workload(findings)),
                format!("{} One gas number would fit only {one_number}.", little_to_add(gain)),
            )
        }
        Verdict::NeedsMore => needs_more(findings, answer),
        Verdict::TrafficDecides => Sentences::explained(
            format!("More fee dimensions could fit at most {}; traffic will decide", at_most()),
            comparison(findings, answer),
        ),
        _ => Sentences::detailed(
            format!("More fee dimensions could fit up to {} {of}", at_most()),
            "The search has not settled whether a better split would do without them.".into(),
        ),
    }
}

/// Where the capacities are today's limits, those fit everything by definition. All that such a
/// table can show is how few dimensions would do.
fn own_limits(findings: &Findings, answer: &Answer) -> Sentences {
    let today = answer.dimensions_today();
    let fewest = fewest_that_will_do(answer);
    let fits = |k: usize| percent(&(Num::ONE / &answer.split(k).loss.0), 0);
    let finding = if fewest < today {
        format!("{} would do", in_words(fewest))
    } else {
        no_fewer(answer).into()
    };
    let on = match findings.answer_workload {
        Workload::Worst if fewest >= today => "in the worst case".into(),
        _ => for_workload(findings),
    };
    Sentences::explained(
        format!("The rules have {} limits, and {finding} {on}", in_words(today)),
        format!("One gas number would fit only {}.", fits(1)),
    )
}

/// That no split with fewer dimensions than today's will do, as far as that is proven.
pub(super) fn no_fewer(answer: &Answer) -> &'static str {
    let fewest = fewest_that_will_do(answer);
    let one_fewer = answer.split(fewest - 1);
    let is_least = one_fewer.k + 1 == fewest && matters(&one_fewer.lower_bound.0);
    if is_least { "no fewer would do" } else { "no fewer were found to do" }
}

fn needs_more(findings: &Findings, answer: &Answer) -> Sentences {
    let gain = gain_of(answer);
    let amount = match answer.gain_is_at_least {
        true => format!("at least {}", figures::gain_at_least(gain)),
        false => figures::gain(gain),
    };
    let subject = capitalised(&change_name(answer));
    let joint = if amount.ends_with("more") { "than" } else { "as" };
    let base = base_name(answer);
    // A bar of today's rules is the baseline that a reader expects, so only another one is named.
    let is_overrun = answer.repricing_gain.as_ref().is_some_and(|gain| gain.0 < Num::ONE);
    if answer.today.is_some() && !is_overrun && !answer.rows_are_blocks {
        let headline = format!("{subject} would fit {amount} {}", of_workload(findings));
        return Sentences::explained(headline, comparison(findings, answer));
    }
    let scope = special_workload(findings);
    let headline = format!("{subject} would fit {amount}{scope} {joint} {base}");
    let why =
        is_overrun.then(|| format!("Today's rules beat {base} only by overrunning a capacity."));
    Sentences::detailed(headline, why.unwrap_or_default())
}

/// What the verdict's gain is measured against, and why repricing is not the answer.
fn comparison(findings: &Findings, answer: &Answer) -> String {
    let against = format!("It is compared with {}.", base_name(answer));
    let Some(Exact(gain)) = answer.repricing_gain.as_ref().filter(|gain| gain.0 >= Num::ONE) else {
        return against;
    };
    let change = match Repricing::of(answer, &findings.table) {
        Repricing::Prices if is_about_metering(findings) => "A new metering rule alone",
        Repricing::Prices => "New prices alone",
        Repricing::Regrouping => "Regrouping today's dimensions",
        Repricing::Limits => "Higher limits alone",
    };
    let over = if is_today_unsafe(answer) { " over today's unsafe rules" } else { "" };
    if gain.is_one() {
        return format!("{change} would gain nothing{over}.");
    }
    format!("{against} {change} would gain at most {}{over}.", figures::excess(gain))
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
    Sentences::detailed(
        format!("The best single gas number fits {fits} of what separate limits would{on}."),
        "The verdict awaits the search for splits.".into(),
    )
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
    Sentences::detailed(format!("This {input} is too thin for a verdict."), detail)
}
