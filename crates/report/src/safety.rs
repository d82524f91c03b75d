//! What is said of a written rule's safety, and of its limits. Every medium takes that from here.

use crate::figures::{self, Round, clipped_name, list};
use crate::lengths::MEDIUM_NAME;
use gasdim_model::words::quoted;
use gasdim_model::{Num, RuleId};
use gasdim_results::{Count, Findings, Overrun, Safety, WrittenRule};
use gasdim_table::number::is_number;

/// How many of a transaction's parts are named, before the rest are counted.
const MAX_PARTS: usize = 3;

/// One of the table's rules, with what the search of joined rows has found.
#[derive(Clone, Copy)]
pub(crate) struct JudgedRule<'a> {
    pub findings: &'a Findings,
    pub id: RuleId,
    pub written: &'a WrittenRule,
    /// The overrun with each row charged apart. It is `None` for gas without a limit.
    pub overrun_apart: Option<&'a Overrun>,
}

impl<'a> JudgedRule<'a> {
    pub(crate) fn proposal(findings: &'a Findings, name: &str) -> Option<Self> {
        let rules =
            findings.parts.answer.as_ref().map_or(&findings.parts.rules, |answer| &answer.rules);
        let index = rules.iter().position(|rule| rule.name == name)?;
        let written = rules[index].audit.written.as_deref()?;
        Some(Self {
            findings,
            id: RuleId::Proposal(index),
            written,
            overrun_apart: Some(&rules[index].overrun),
        })
    }

    /// `None` if today's rules have no formula, and no proposal beside them.
    pub(crate) fn today(findings: &'a Findings) -> Option<Self> {
        let parts = &findings.parts;
        let (written, overrun_apart) = match (&parts.answer, &parts.today, &parts.current_gas) {
            (Some(answer), ..) => {
                answer.today.as_ref().map(|today| (&today.written, today.overrun.as_ref()))?
            }
            (_, Some(today), _) => (&today.written, Some(&today.overrun)),
            (.., audit) => (&audit.as_ref()?.written, None),
        };
        Some(Self { findings, id: RuleId::Today, written: written.as_deref()?, overrun_apart })
    }

    pub(crate) fn safety(self) -> Safety {
        match self.overrun_apart {
            None if !self.written.highest_limits.is_empty() => Safety::NoLimit,
            _ => self.written.safety(self.findings.sample_of().is_some()),
        }
    }

    /// Whether it takes a transaction that joins rows to reach the overrun.
    pub(crate) fn is_attacked(self) -> bool {
        self.safety().is_overrun() && self.overrun_apart != Some(&self.written.combined.overrun)
    }

    /// The share that fits at its highest safe limits.
    pub(crate) fn fits(self) -> Option<Num> {
        Some(Num::ONE / &self.written.loss_at_highest_limits.as_ref()?.0)
    }

    /// Its highest safe limits, such as `450M; 60.7M`. A row outside a sample can only lower them.
    pub(crate) fn limits(self) -> String {
        let limits = self.written.highest_limits.iter();
        let limits: Vec<String> = limits
            .map(|limit| {
                limit
                    .0
                    .as_ref()
                    .map_or("any".into(), |limit| figures::compact(&limit.0, Round::Down))
            })
            .collect();
        match limits.is_empty() {
            true => "none".into(),
            false if self.findings.sample_of().is_some() => format!("≤ {}", limits.join("; ")),
            false => limits.join("; "),
        }
    }

    pub(crate) fn own_limits(self) -> String {
        let limits = self.findings.table.limits_of(self.id);
        limits
            .iter()
            .map(|limit| figures::compact(limit, Round::Nearest))
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// It follows the rule's name, as in `is safe up to 140M`.
    pub(crate) fn safe_up_to(self) -> String {
        let limits = self.limits();
        match self.written.combined.is_complete {
            _ if self.written.highest_limits.is_empty() => "has no safe limit".into(),
            _ if self.findings.sample_of().is_some() => {
                format!("can be safe only at limits {limits}")
            }
            true => format!("is safe up to {}", limits.replace("; ", " and ")),
            false => format!("has no overrun found up to {}", limits.replace("; ", " and ")),
        }
    }

    /// How its own limits do, in a few words.
    pub(crate) fn in_brief(self) -> String {
        match (self.safety(), &self.written.combined.overrun) {
            (Safety::Safe, _) => "safe".into(),
            (Safety::NoOverrunFound, _) => "no overrun found".into(),
            (Safety::NoLimit, _) => "no limit given".into(),
            (Safety::UnknownBeyondSample, _) => "no overrun in the sample".into(),
            (_, Overrun::Factor(factor)) => format!("overruns {}×", figures::overrun(&factor.0)),
            (_, Overrun::Unbounded) => "overruns without bound".into(),
        }
    }

    /// What can go wrong, as a clause. The rule must be unsafe.
    pub(crate) fn fault(self) -> String {
        let combined = &self.written.combined;
        let resource = quoted(&combined.resource);
        let is_lower_bound = self.findings.sample_of().is_some() || !combined.is_complete;
        let at_least = if is_lower_bound { "at least " } else { "" };
        let amount = match &combined.overrun {
            Overrun::Factor(factor) => {
                format!("{at_least}{}× the capacity of {resource}", figures::overrun(&factor.0))
            }
            Overrun::Unbounded => format!("any amount of {resource}"),
        };
        match (self.is_attacked(), &combined.block[..]) {
            (true, [_, _, ..]) => {
                format!("one transaction with {} can use {amount}", self.proportions())
            }
            (_, [Count { operation, .. }]) if !self.findings.is_log => {
                format!("a block of {} can use {amount}", quoted(operation))
            }
            _ => format!("a block can use {amount}"),
        }
    }

    /// Such as `43.75 bytes of calldata for each cold SLOAD`.
    fn proportions(self) -> String {
        let block = &self.written.combined.block;
        let Some(rarest) = block.iter().min_by_key(|part| &part.count) else {
            return String::new();
        };
        // A log's row is named by its block alone.
        let name = |part: &Count| match clipped_name(&part.operation, MEDIUM_NAME) {
            name if self.findings.is_log && !name.starts_with("sum ") => format!("row {name}"),
            name => name,
        };
        let others = block.iter().filter(|part| part.operation != rarest.operation);
        let others = others.map(|part| so_many(&(&part.count.0 / &rarest.count.0), &name(part)));
        format!("{} for each {}", list(others.collect(), MAX_PARTS), name(rarest))
    }

    /// That part of a formula could hide an overrun, if any could.
    pub(crate) fn doubt(self) -> Option<String> {
        let part = self.findings.table.closed_part(self.id)?;
        let advice = match is_number(part.trim_start_matches('-')) {
            true => " To search it too, multiply it by a column that counts transactions.",
            false => "",
        };
        Some(format!(
            "The part {} stayed closed, so a transaction that joins rows may do worse than any that was found.{advice}",
            quoted(part)
        ))
    }

    /// That it limits a resource which does not congest, if it does.
    pub(crate) fn idle_limit(self) -> Option<String> {
        let table = &self.findings.table;
        let name = table.opened(self.id).find_map(|opened| opened.non_congesting.as_ref())?;
        Some(format!(
            "still limits {}, which does not congest. Wherever that limit is in force, it counts against the rule.",
            quoted(name)
        ))
    }
}

/// A name such as `byte of calldata` takes a plural. Nothing is known of any other's grammar.
fn so_many(count: &Num, name: &str) -> String {
    let amount = figures::decimal(count);
    let is_noun = |word: &str| {
        word.bytes().all(|c| c.is_ascii_lowercase()) && !word.ends_with(['s', 'x', 'h', 'y'])
    };
    match name.split_once(" of ").filter(|(unit, _)| is_noun(unit)) {
        Some((unit, what)) if !count.is_one() => format!("{amount} {unit}s of {what}"),
        Some(_) => format!("{amount} {name}"),
        None => format!("{amount} × {name}"),
    }
}
