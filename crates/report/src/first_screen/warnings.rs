//! What a reader must know before trusting the headline.

use crate::action::Action;
use crate::figures::{self, percent};
use crate::safety::JudgedRule;
use crate::workloads::has_only_pure_rows;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Num, Workload};
use gasdim_results::selected::todays_loss_when_safe;
use gasdim_results::{Answer, BaseRule, Findings, Overrun, Safety};
use gasdim_table::Edit;
use serde::{Deserialize, Serialize};

/// Beyond one count in this many, traffic that found no operation is worth a warning.
const MUCH_UNMATCHED: u8 = 50;

/// The answer without a resource that has a limit of its own and is the bottleneck.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub resource: String,
    pub label: String,
    pub action: Action,
}

/// Empty unless today's rules are unsafe.
pub(super) fn alarm(findings: &Findings, answer: &Answer) -> String {
    if let Some(rule) = JudgedRule::today(findings).filter(|rule| rule.is_attacked()) {
        return format!("Today's rules are unsafe against these capacities: {}.", rule.fault());
    }
    let Some(today) = &answer.today else { return String::new() };
    let Some(overrun) = &today.overrun else { return String::new() };
    let resource = quoted(today.resource.as_deref().unwrap_or_default());
    let at_least = if answer.is_of_sample() { "at least " } else { "" };
    let (degree, fault) = match (answer.todays_safety().unwrap_or(Safety::NoLimit), overrun) {
        (_, Overrun::Unbounded) => {
            ("", format!("no limit stops a block from using any amount of {resource}"))
        }
        (Safety::Unsafe, Overrun::Factor(factor)) => {
            let factor = figures::overrun(&factor.0);
            ("", format!("a block can use {at_least}{factor}× the capacity of {resource}"))
        }
        (Safety::NearlySafe, Overrun::Factor(factor)) => {
            let factor = figures::overrun(&factor.0);
            ("slightly ", format!("a block can use {factor}× the capacity of {resource}"))
        }
        _ => return String::new(),
    };
    format!("Today's rules are {degree}unsafe against these capacities: {fault}.")
}

pub(super) fn warning(findings: &Findings) -> String {
    let mut sentences: Vec<String> = Vec::new();
    sentences.extend(sample(findings));
    sentences.extend(findings.caveat_on_rows.clone());
    sentences.extend(unmatched_traffic(findings));
    if let Some(answer) =
        findings.parts.answer.as_deref().filter(|_| findings.why_too_thin.is_none())
    {
        sentences.extend(hidden_repricing(findings, answer));
        sentences.extend(other_safe_limits(answer));
        sentences.extend(super::proposals::idle_limit(findings));
        sentences.extend(overfull_blocks(answer));
        sentences.extend(bottleneck(findings, answer));
    }
    sentences.join(" ")
}

fn sample(findings: &Findings) -> Option<String> {
    let log = findings.sample_of()?;
    let size = match findings.parts.answer.as_ref().and_then(|answer| answer.blocks) {
        Some(blocks) => {
            format!("{} of the log's {}", grouped(blocks), count_of(log.blocks, "block"))
        }
        None => format!(
            "{} from a log of {}",
            count_of(findings.table.operations.len(), "row"),
            count_of(log.transactions, "transaction")
        ),
    };
    Some(format!("These figures are a sample's: {size}. A row outside it may overrun a capacity."))
}

fn unmatched_traffic(findings: &Findings) -> Option<String> {
    let mixes = &findings.table.mixes;
    let share = mixes.iter().map(|mix| &mix.unmatched).max()?;
    if share * Num::from(MUCH_UNMATCHED) <= Num::ONE {
        return None;
    }
    Some(format!(
        "{}{} of the traffic's counts match no operation in the table, and are left out.",
        if mixes.len() > 1 { "Up to " } else { "" },
        percent(share, 0)
    ))
}

/// Repricing gains by charging a transaction for its largest resource and not for them all.
fn hidden_repricing(findings: &Findings, answer: &Answer) -> Option<String> {
    if answer.rows_are_blocks {
        return Some(
            "The rows are whole blocks, which hides what a new metering rule would gain. Each dimension \
             here adds its resources up; charging a transaction for its largest may fit more."
                .into(),
        );
    }
    let has_loss_on_traffic =
        findings.answer_workload != Workload::Worst && !answer.by_k[0].loss.0.is_one();
    (has_loss_on_traffic && has_only_pure_rows(&findings.table)).then(|| {
        "Every row is one pure resource, which hides what a new metering rule would gain. Real \
         transactions use several, and one gas number can charge for only the largest."
            .into()
    })
}

/// The verdict makes today's rules safe by one factor for all limits, with each row charged apart.
fn other_safe_limits(answer: &Answer) -> Option<String> {
    let base = &answer.base_loss.0;
    let when_safe = todays_loss_when_safe(answer);
    let fits = |loss: &Num| percent(&(Num::ONE / loss), 0);
    if let Some(loss) = when_safe.as_ref().filter(|&loss| loss < base && fits(loss) != fits(base)) {
        return Some(format!(
            "These gains start from rules that fit {}. With each limit raised by itself, today's prices fit {} already.",
            fits(base),
            fits(loss)
        ));
    }
    let is_unsafe =
        answer.base_rule == BaseRule::Today && when_safe.is_none_or(|loss| loss > *base);
    is_unsafe.then(|| format!(
        "These gains start from today's prices at limits that fit {}, but a transaction that joins rows overruns those limits.",
        fits(base)
    ))
}

fn overfull_blocks(answer: &Answer) -> Option<String> {
    let count = answer.blocks_over_capacity.filter(|&count| count > 0)?;
    Some(format!(
        "{} held more than these capacities, which may be too low.",
        count_of(count, "real block")
    ))
}

/// With a limit on every resource, some such limit is always the bottleneck, and that is no news.
fn telling_bottleneck<'a>(findings: &Findings, answer: &'a Answer) -> Option<&'a String> {
    answer.enforced_bottleneck.as_ref().filter(|_| !findings.table.enforces_all())
}

fn bottleneck(findings: &Findings, answer: &Answer) -> Option<String> {
    Some(format!(
        "The bottleneck is {}, which has a limit of its own. No rule fits more of this very mix than \
         that limit does, so it hides what the other resources could gain.",
        quoted(telling_bottleneck(findings, answer)?)
    ))
}

pub(super) fn offer(findings: &Findings, answer: &Answer) -> Option<Offer> {
    let resource = telling_bottleneck(findings, answer)?;
    Some(Offer {
        resource: resource.clone(),
        label: format!("See the answer without {}", quoted(resource)),
        action: Action::Edit(Edit::SetCongesting(resource.clone(), false)),
    })
}
