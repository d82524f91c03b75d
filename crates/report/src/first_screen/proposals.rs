//! What the first screen says of the user's proposals.

use super::headline::{Sentences, base_name};
use crate::figures::{capitalised, clipped_name, in_words, joined, percent};
use crate::lengths::MEDIUM_NAME;
use crate::safety::JudgedRule;
use crate::terms::of_workload;
use gasdim_results::selected::{best_proposal, leads_with_proposals};
use gasdim_results::{Answer, Findings};

type NamedRule<'a> = (String, JudgedRule<'a>);

fn named<'a>(findings: &'a Findings, name: &str) -> Option<NamedRule<'a>> {
    Some((
        format!("\"{}\"", clipped_name(name, MEDIUM_NAME)),
        JudgedRule::proposal(findings, name)?,
    ))
}

fn all(findings: &Findings) -> Vec<NamedRule<'_>> {
    findings.table.proposals.iter().filter_map(|rule| named(findings, &rule.name)).collect()
}

/// Without traffic, the proposals take the headline, and the verdict follows them. With traffic, the
/// best one follows the verdict.
pub(super) fn around(verdict: Sentences, findings: &Findings, answer: &Answer) -> Sentences {
    let Some((best_name, best)) =
        best_proposal(answer).and_then(|best| named(findings, &best.name))
    else {
        return verdict;
    };
    let Sentences { headline, detail, explanation } = verdict;
    let all = all(findings);
    let attack = first_attack(findings).unwrap_or_default();
    if leads_with_proposals(answer) {
        // Beside the proposals, a gain must say what it is a gain over.
        let verdict = match headline.strip_prefix("More ") {
            Some(rest) => format!("Compared with {}, more {rest}", base_name(answer)),
            None => headline,
        };
        return Sentences {
            headline: safe_limits(&all, &best_name, best),
            detail: overruns(&all),
            explanation: joined([&attack, &verdict, &detail]),
        };
    }
    let is_tied = all.iter().filter(|(_, rule)| rule.fits() == best.fits()).count() > 1;
    let subject = match all.len() {
        1 => format!("The proposal {best_name}"),
        _ if is_tied => format!("No proposal does better than {best_name}, which"),
        _ => format!("Of the proposals, {best_name} does best: it"),
    };
    let fits = best
        .fits()
        .map(|fits| format!(", where it fits {} {}", percent(&fits, 0), of_workload(findings)));
    let best = format!("{subject} {}{}.", best.safe_up_to(), fits.unwrap_or_default());
    Sentences {
        headline,
        detail: joined([&best, &detail]),
        explanation: joined([&attack, &explanation]),
    }
}

fn safe_limits(all: &[NamedRule], best_name: &str, best: JudgedRule) -> String {
    let worst = all.iter().rev().min_by_key(|(_, rule)| rule.fits());
    let Some((worst_name, worst)) = worst.filter(|(_, worst)| worst.id != best.id) else {
        let falls_short = best.safety().is_overrun() && best.fits().is_some();
        let own = if falls_short {
            format!(", and overruns at its own {}", best.own_limits())
        } else {
            String::new()
        };
        return format!("{best_name} {}{own}.", best.safe_up_to());
    };
    let (of_best, of_worst) = (best.safe_up_to(), worst.safe_up_to());
    let count = in_words(all.len());
    if worst.fits() == best.fits() {
        return format!(
            "The {count} proposals fit alike: {best_name} {of_best}, and {worst_name} {of_worst}."
        );
    }
    format!("{best_name} {of_best}. {worst_name} {of_worst}.")
}

/// How many of several proposals are unsafe as they are written.
fn overruns(all: &[NamedRule]) -> String {
    match all.iter().filter(|(_, rule)| rule.safety().is_overrun()).count() {
        count if count == 0 || all.len() == 1 => String::new(),
        1 => "One is unsafe at its own limit.".into(),
        count if count == all.len() => "Each is unsafe at its own limit.".into(),
        count => format!("{} are unsafe at their own limits.", capitalised(&in_words(count))),
    }
}

/// The first overrun that takes joined rows, since no row by itself shows it.
pub(crate) fn first_attack(findings: &Findings) -> Option<String> {
    let (name, rule) = all(findings).into_iter().find(|(_, rule)| rule.is_attacked())?;
    Some(format!("Under {name} at its own {}, {}.", rule.own_limits(), rule.fault()))
}

/// That some rule is held back by a resource which does not congest.
pub(super) fn idle_limit(findings: &Findings) -> Option<String> {
    let today = JudgedRule::today(findings).map(|rule| ("Today's rule".into(), rule));
    let mut rules = today.into_iter().chain(all(findings));
    rules.find_map(|(name, rule)| Some(format!("{name} {}", rule.idle_limit()?)))
}

/// What the search for transactions that join rows had to leave open, in the first rule that has
/// such a part.
pub(super) fn doubt(findings: &Findings) -> Option<String> {
    let today = JudgedRule::today(findings).map(|rule| ("today's rule".into(), rule));
    let mut open =
        today.into_iter().chain(all(findings)).filter(|(_, rule)| rule.doubt().is_some());
    let (name, rule) = open.next()?;
    let others = if open.next().is_some() { ", among others," } else { "" };
    Some(format!("The search of {name}{others} is not complete. {}", rule.doubt()?))
}
