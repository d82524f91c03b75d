//! A verdict in two sentences: the answer, and what stands behind it.

use super::figures::{capitalised, gain, gain_at_most, in_words, percent};
use super::workloads::on_workload;
use crate::model::{Num, Table, Workload};
use crate::results::{Losses, SMALL_GAIN, Thin, Verdict};
use crate::words::count_of;

pub fn sentences(verdict: Verdict, losses: &Losses, table: &Table) -> (String, String) {
    let one = &losses.by_k[0];
    let on = losses.workload.map_or("on these blocks".into(), |own| on_workload(table, own));
    let is_one_mix = table.mixes.len() == 1 && losses.workload == Some(Workload::Mix(0));
    let of = if is_one_mix { "of this traffic" } else { &on };
    let usable = percent(&(Num::ONE / one), 0);
    let threshold = || format!("Up to {SMALL_GAIN}% counts as next to nothing here.");
    match verdict {
        Verdict::TooThin(why) => ("This table is too thin for a verdict.".into(), thin(why, table)),
        Verdict::NothingToGain => (
            "One gas number is enough, whatever the mix of these operations.".into(),
            format!(
                "No block of these {} would hold more with another fee dimension.",
                count_of(table.operations.len(), "operation")
            ),
        ),
        Verdict::LittleToGain => (
            match losses.workload {
                Some(Workload::Worst) => "One gas number is enough, even in the worst case.".into(),
                _ => format!("One gas number is enough {on}."),
            },
            match one.is_one() {
                true => {
                    "More fee dimensions would fit no more of it. Other traffic may differ.".into()
                }
                false => format!(
                    "More fee dimensions would fit at most {}. {}",
                    gain_at_most(one),
                    threshold()
                ),
            },
        ),
        Verdict::AlreadyApart => {
            let (lost, rule) = match losses.today.as_ref().filter(|today| !today.is_one()) {
                Some(_) => ("next to no", format!(" {}", threshold())),
                None => ("no", String::new()),
            };
            (
                format!(
                    "These rules already limit the resources separately, and lose {lost} capacity."
                ),
                format!("One gas number could use only {usable} of it {on}.{rule}"),
            )
        }
        Verdict::Gain => match losses.by_k.get(1).filter(|two| *two < one) {
            Some(two) => (
                format!("A second fee dimension fits {} {of}.", gain(&(one / two))),
                capitalised(&further(&losses.by_k)),
            ),
            None => (
                format!("More fee dimensions could fit up to {} {of}.", gain_at_most(one)),
                format!("One gas number can use {usable} of the machine's capacity."),
            ),
        },
        Verdict::TrafficWillDecide => (
            format!(
                "More fee dimensions could fit at most {}; traffic will decide.",
                gain_at_most(one)
            ),
            "That is the worst case, which real traffic may never come near.".into(),
        ),
    }
}

/// What the dimensions beyond the second add.
fn further(by_k: &[Num]) -> String {
    match by_k.iter().position(Num::is_one) {
        Some(1) => "that removes the loss.".into(),
        Some(at) => format!("{} remove the loss, and fit {}.", in_words(at + 1), gain(&by_k[0])),
        None => format!("with every resource apart, blocks fit {}.", gain(&by_k[0])),
    }
}

fn thin(why: Thin, table: &Table) -> String {
    match why {
        Thin::OneResource => "Its operations use only one resource, so there is nothing to keep apart. Add the others that limit a block.".into(),
        Thin::FewOperations => format!(
            "It shows next to no loss, but has only {}. Give at least three, and as many as there are resources: \
             one that is missing may raise the loss.",
            count_of(table.operations.len(), "operation"),
        ),
        Thin::UnmatchedTraffic => "Over half of its traffic is not accounted for.".into(),
    }
}
