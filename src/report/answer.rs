//! The answer: all that a reader sees first, on the page, in a terminal and in a post.

use super::action::Action;
use super::blocks_needed;
use super::chart::{Bar, Chart, Ink};
use super::figures::{self, clipped, in_words, percent};
use super::headline::sentences;
use super::source::Source;
use super::views::explained;
use super::workloads::{on_workload, workload_name};
use crate::model::{Field, Loss, Method, Num, Table, View, Workload};
use crate::results::{Design, Findings, Losses, MeterKind, Origin, Overrun, Provenance, Replay};
use crate::results::{Safety, SearchOutcome, Status, Verdict};
use crate::words::{count_of, grouped, quoted};
use serde::{Deserialize, Serialize};

/// Beyond one count in this many, traffic that found no operation belongs in the headline.
const MUCH_UNMATCHED: u8 = 50;
/// Beyond this many dimensions, only those in use and the last get a bar.
const BARS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub source: Source,
    /// What is known of the arithmetic. It says nothing of the data.
    pub badge: String,
    /// `None` while a log has yet to be replayed.
    pub verdict: Option<Verdict>,
    pub headline: String,
    pub detail: String,
    /// What would mislead a reader who did not know it.
    pub warning: String,
    /// What each number of dimensions buys.
    pub chart: Option<Chart>,
    /// The number of dimensions of the design on view, and what each of them meters.
    pub k: usize,
    pub design: Vec<Vec<String>>,
    /// Whether those are groups of resources, and not formulas.
    pub is_split: bool,
    /// The user's own split.
    pub own: Vec<Vec<String>>,
    /// How near the best that design is known to be.
    pub standing: String,
    /// The blocks that designs are judged on, as in "in the worst case".
    pub judged_on: String,
    pub caveat: String,
    /// The loss of one gas number: in the worst case first, then on the traffic.
    pub figures: Vec<Figure>,
    /// The share of the machine that 1, 2, … dimensions can use, as far as that is known.
    pub usable: Vec<Bar>,
    pub is_on_traffic: bool,
    pub is_replayed: bool,
    /// Whether a search or a replay has yet to bring the chart.
    pub awaits_chart: bool,
    pub outcome: Option<SearchOutcome>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub decimal: String,
    pub exact: String,
    /// Whether `exact` is a fraction short enough to stand beside the decimal.
    pub short: bool,
}

impl Figure {
    fn new(label: String, loss: &Num) -> Self {
        Self {
            label,
            decimal: figures::loss(loss),
            exact: loss.to_string(),
            short: figures::short_fraction(loss).is_some(),
        }
    }
}

impl Answer {
    /// `found` has the parts of `Part::ANSWER`.
    pub fn new(found: &Findings) -> Self {
        let table = &found.table;
        let sample = found
            .sample_of
            .as_ref()
            .map(|_| format!(", in a sample of {}", count_of(table.operations.len(), "row")));
        let figure = |workload| {
            let (name, symbol) = (
                workload_name(table, workload),
                if workload == Workload::Worst { " (α)" } else { "" },
            );
            Figure::new(
                name + symbol + sample.as_deref().unwrap_or_default(),
                found.analysis.alpha_on(workload),
            )
        };
        let traffic = ["blend", "range"]
            .into_iter()
            .filter_map(|key| table.workload(key))
            .filter(|_| table.log.is_none());
        let mut answer = match (&table.log, &found.replay) {
            (None, _) => Self::of_table(found),
            (_, Some(replay)) => Self::of_replay(table, replay, &found.provenance, found.choices.k),
            (_, None) => Self {
                source: Source::new(table, &found.provenance),
                badge: "Exact arithmetic".into(),
                headline: "The blocks have yet to be replayed.".into(),
                awaits_chart: true,
                ..Self::default()
            },
        };
        answer.figures.splice(..0, [Workload::Worst].into_iter().chain(traffic).map(figure));
        let warnings = [answer.warning, unmatched(table), unsafe_today(found)];
        answer.warning =
            warnings.into_iter().filter(|own| !own.is_empty()).collect::<Vec<_>>().join(" ");
        answer
    }

    fn of(table: &Table, provenance: &Provenance, losses: &Losses, verdict: Verdict) -> Self {
        let ((headline, detail), source) =
            (sentences(verdict, losses, table), Source::new(table, provenance));
        let usable = |(loss, k)| Bar::usable(count_of(k, "dimension"), loss, Ink::Main);
        Self {
            caveat: format!("This is capacity, not demand. {}", source.main_caveat).trim().into(),
            source,
            verdict: Some(verdict),
            headline,
            detail,
            usable: losses.by_k.iter().zip(1..).map(usable).collect(),
            is_replayed: losses.workload.is_none(),
            is_on_traffic: losses.workload != Some(Workload::Worst),
            ..Self::default()
        }
    }

    fn of_table(found: &Findings) -> Self {
        let (losses, by_k) = (Losses::of(found), &found.parts.by_k);
        let verdict = losses.verdict(&found.table, Some(found.alpha()));
        let can_gain = !found.analysis.alpha_on(found.choices.objective.workload).is_one();
        let has_design = can_gain && !matches!(verdict, Verdict::TooThin(_));
        let design = found.parts.design.as_deref().filter(|_| has_design);
        let meters = |own: &crate::results::Dimension| match &own.resources {
            Some(names) => names.clone(),
            None => vec![explained(&found.table.resources, own)],
        };
        let (workload, mut answer) = (
            found.choices.objective.workload,
            Self::of(&found.table, &found.provenance, &losses, verdict),
        );
        let judged_on = on_workload(&found.table, workload);
        if has_design && losses.workload != Some(workload) {
            answer.detail += &format!(" The designs below are judged {judged_on} instead.");
        }
        Self {
            badge: "Arithmetic checked".into(),
            judged_on,
            chart: (has_design && by_k.len() > 1).then(|| chart(found)),
            k: found.choices.k.min(by_k.len()),
            design: design.iter().flat_map(|own| &own.dimensions).map(meters).collect(),
            is_split: design.is_some_and(|own| own.dimensions[0].resources.is_some()),
            own: found.parts.own_split.iter().flat_map(|own| &own.dimensions).map(meters).collect(),
            standing: design.map(|design| standing(found, design)).unwrap_or_default(),
            awaits_chart: has_design && by_k.len() < 2,
            outcome: (!by_k.is_empty()).then(|| SearchOutcome::of(by_k)),
            ..answer
        }
    }

    /// With the best split into `k` groups as its design.
    pub fn of_replay(table: &Table, replay: &Replay, provenance: &Provenance, k: usize) -> Self {
        let losses = Losses::of_replay(table, replay);
        let verdict = losses.verdict(table, None);
        let mut answer = Self::of(table, provenance, &losses, verdict);
        blocks_needed::reword((&mut answer.headline, &mut answer.detail), verdict, &losses, replay);
        answer.figures = vec![Figure::new("Block by block".into(), &losses.by_k[0])];
        if replay.rows_are_blocks {
            answer.warning = "The rows are whole blocks, so this is for a gas number that adds the resources up; one that takes their maximum may lose less.".into();
        }
        let overfull = replay.meter(MeterKind::All).map_or(0, |all| all.over_limit);
        if overfull > 0 {
            let count = count_of(overfull, "real block");
            answer.warning = format!(
                "{} {count} held more than these capacities, which may be too low.",
                answer.warning
            )
            .trim()
            .into();
        }
        if let Some(whole) = &replay.sample_of {
            let (own, all) = (grouped(replay.blocks), count_of(whole.blocks, "block"));
            answer.warning = format!(
                "These figures are a sample's: {own} of the log's {all}. {}",
                answer.warning
            )
            .trim()
            .into();
        }
        let split = replay
            .meters
            .iter()
            .find_map(|meter| Some((meter, meter.search.as_ref().filter(|search| search.k == k)?)));
        (answer.design, answer.standing) = match split {
            _ if replay.rows_are_blocks || matches!(verdict, Verdict::TooThin(_)) => {
                Default::default()
            }
            Some((meter, search)) => (
                meter.groups.clone().unwrap_or_default(),
                match search.proven_optimal {
                    true => format!("Best of all {}-way splits, proven.", in_words(k)),
                    false => best_found(&meter.loss.0, &search.lower_bound.0),
                },
            ),
            None if k == 1 => (vec![replay.resources.clone()], String::new()),
            None => {
                (replay.resources.iter().map(|name| vec![name.clone()]).collect(), String::new())
            }
        };
        Self {
            badge: "Exact arithmetic".into(),
            judged_on: "on these blocks".into(),
            chart: blocks_needed::chart(replay),
            own: replay
                .meter(MeterKind::Own)
                .and_then(|own| own.groups.clone())
                .unwrap_or_default(),
            is_split: true,
            k,
            outcome: Some(if replay.is_proven() {
                SearchOutcome::NoSplitIsBetter
            } else {
                SearchOutcome::Open
            }),
            ..answer
        }
    }

    /// The design and the user's own split in a line each, with no list longer than `most` characters.
    pub fn design_lines(&self, most: usize) -> Vec<String> {
        let group = |names: &Vec<String>| format!("[{}]", names.join(" · "));
        let text = |groups: &[Vec<String>]| {
            clipped(&groups.iter().map(group).collect::<Vec<_>>().join(" "), most)
        };
        let design = format!(
            "With {}: {}. {}",
            count_of(self.design.len(), "dimension"),
            text(&self.design),
            self.standing
        );
        let lines =
            [(&self.design, design), (&self.own, format!("Your split: {}.", text(&self.own)))];
        lines.into_iter().filter(|(groups, _)| !groups.is_empty()).map(|(_, line)| line).collect()
    }
}

fn chart(found: &Findings) -> Chart {
    let (by_k, objective) = (&found.parts.by_k, found.choices.objective);
    let own = found.parts.own_split.as_ref();
    let is_shown = |&k: &usize| {
        k <= BARS
            || [found.choices.k, by_k.len(), own.map_or(0, |own| own.dimensions.len())].contains(&k)
    };
    let own = own.map(|own| {
        Bar::usable(format!("Your split in {}", own.dimensions.len()), &own.alpha.0, Ink::Second)
    });
    let bar = |k: usize| {
        let design = if found.choices.method == Method::Partition {
            &by_k[k - 1].split
        } else {
            by_k[k - 1].design()
        };
        Bar::usable(count_of(k, "dimension"), &design.alpha.0, Ink::Main)
            .opening(Action::Set(Field::K, k.to_string()))
    };
    let today = found.safe_loss_today(objective.workload).map(|loss| {
        Bar::usable("Today's rules".into(), loss, Ink::Quiet).opening(Action::Show(View::Audit))
    });
    let title = format!(
        "Share of the machine's capacity that blocks can use, {}{}",
        on_workload(&found.table, objective.workload),
        if objective.loss == Loss::Group { ", by group loss" } else { "" },
    );
    Chart::bars(
        &title,
        String::new(),
        (1..=by_k.len()).filter(is_shown).map(bar).chain(today).chain(own).collect(),
    )
}

fn best_found(loss: &Num, bound: &Num) -> String {
    let usable = |loss: &Num, round| figures::significant(&(Num::from(100u8) / loss), 3, round);
    let (own, most) = (usable(loss, figures::Round::Down), usable(bound, figures::Round::Up));
    format!("The best found so far, at {own}%; none can use more than {most}%.")
}

fn standing(found: &Findings, design: &Design) -> String {
    let count = in_words(design.k);
    match (design.status(), found.plan.as_ref().map(|(_, origin)| origin)) {
        _ if design.dimensions.len() == 1 && design.k == 1 => {
            "One gas number for everything.".into()
        }
        (Status::Proven, _) if design.method == Method::Partition => {
            let other = found.best().filter(|best| best.gains_much()).map(|best| {
                let gain = figures::gain(&(&design.alpha.0 / &best.design().alpha.0));
                format!(" Another kind of design fits {gain}.")
            });
            format!("Best of all {count}-way splits, proven.{}", other.unwrap_or_default())
        }
        (Status::Proven, _) => format!("Best of all designs with {count} dimensions, proven."),
        (_, Some(Origin::ScenarioButBeaten(_))) => format!(
            "This design came with the link and can use {}; a better one was found.",
            percent(&(Num::ONE / &design.alpha.0), 0)
        ),
        _ if found.parts.by_k.is_empty() => "This design came with the link.".into(),
        _ => best_found(&design.alpha.0, &design.lower_bound.0),
    }
}

fn unmatched(table: &Table) -> String {
    let most = table.mixes.iter().map(|mix| &mix.unmatched).max();
    most.filter(|share| *share * Num::from(MUCH_UNMATCHED) > Num::ONE).map_or(
        String::new(),
        |share| {
            format!(
                "{}{} of the traffic's counts match no operation in the table, and are left out.",
                if table.mixes.len() > 1 { "Up to " } else { "" },
                percent(share, 0)
            )
        },
    )
}

fn unsafe_today(found: &Findings) -> String {
    let Some(today) = &found.parts.today else { return String::new() };
    let resource = quoted(today.resource.as_deref().unwrap_or_default());
    match (today.safety(), &today.overrun) {
        (Safety::Safe, _) => String::new(),
        (Safety::NearlySafe, Overrun::Factor(factor)) => {
            format!(
                "Today's rules are nearly safe: a block can overrun {resource} by {}.",
                figures::excess(&factor.0)
            )
        }
        (_, Overrun::Factor(factor)) => format!(
            "Today's rules are not safe: a block can use {}× the capacity of {resource}.",
            figures::overrun(&factor.0)
        ),
        _ => format!(
            "Today's rules are not safe: {} counts against no limit.",
            today.free_operation.as_deref().map_or("an operation".into(), quoted)
        ),
    }
}
