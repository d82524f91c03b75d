//! Undo and redo. This is a stored format: see docs/formats.md.

use gasdim_model::{RawTable, Scenario, shared_ends};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How many steps back are kept. More would undo further, but take more of the browser's storage.
const MAX_STEPS: usize = 500;

/// The current scenario, and the steps that lead from it to earlier and to undone ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    pub current: Scenario,
    /// In both lists, the last step is the one that applies to `current`.
    past: Vec<Step>,
    future: Vec<Step>,
}

/// How to get from one scenario to another. Texts are patched, so a step in a large table is small.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Step {
    table: Patch,
    traffic: Patch,
    /// The patches for the table's draft and for the traffic's draft.
    #[serde(default)]
    drafts: [Patch; 2],
    /// The scenario without those texts, and without its baseline if that stays.
    rest: Scenario,
    keeps_baseline: bool,
}

/// Keeps so many bytes at the start and at the end of a text, and replaces what is between.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Patch {
    start: usize,
    end: usize,
    middle: String,
}

impl Patch {
    fn between(from: &str, to: &str) -> Self {
        let (start, end) = shared_ends(from, to);
        Self { start, end, middle: to[start..to.len() - end].to_owned() }
    }

    fn apply(&self, from: &str) -> Option<Arc<str>> {
        let prefix = from.get(..self.start)?;
        let suffix = from.get(from.len().checked_sub(self.end)?..)?;
        Some([prefix, &self.middle, suffix].concat().into())
    }
}

fn text_of(draft: &Option<RawTable>) -> &str {
    draft.as_ref().map_or("", |draft| &draft.text)
}

fn with_text(draft: &Option<RawTable>, text: Arc<str>) -> Option<RawTable> {
    draft.clone().map(|draft| RawTable { text, ..draft })
}

impl Step {
    fn between(from: &Scenario, to: &Scenario) -> Self {
        let keeps_baseline = from.baseline == to.baseline;
        let baseline = if keeps_baseline { None } else { to.baseline.clone() };
        Self {
            table: Patch::between(&from.table, &to.table),
            traffic: Patch::between(&from.traffic, &to.traffic),
            drafts: [
                Patch::between(text_of(&from.draft), text_of(&to.draft)),
                Patch::between(text_of(&from.traffic_draft), text_of(&to.traffic_draft)),
            ],
            rest: Scenario {
                table: Arc::default(),
                traffic: Arc::default(),
                draft: with_text(&to.draft, Arc::default()),
                traffic_draft: with_text(&to.traffic_draft, Arc::default()),
                baseline,
                ..to.clone()
            },
            keeps_baseline,
        }
    }

    /// `None` only if stored steps were damaged.
    fn apply(self, from: &Scenario) -> Option<Scenario> {
        let baseline =
            if self.keeps_baseline { from.baseline.clone() } else { self.rest.baseline.clone() };
        let [draft_patch, traffic_draft_patch] = &self.drafts;
        let draft_text = draft_patch.apply(text_of(&from.draft))?;
        let traffic_draft_text = traffic_draft_patch.apply(text_of(&from.traffic_draft))?;
        Some(Scenario {
            table: self.table.apply(&from.table)?,
            traffic: self.traffic.apply(&from.traffic)?,
            draft: with_text(&self.rest.draft, draft_text),
            traffic_draft: with_text(&self.rest.traffic_draft, traffic_draft_text),
            baseline,
            ..self.rest
        })
    }
}

impl History {
    pub fn new(current: Scenario) -> Self {
        Self { current, ..Self::default() }
    }

    /// Makes `next` the current scenario. With `merge`, the change joins the last step, as keystrokes in one cell do.
    pub fn change(&mut self, next: Scenario, merge: bool) {
        if next == self.current {
            return;
        }
        // After an undo, the last step is an earlier piece of work, which this one must not join.
        let follows_an_undo = !std::mem::take(&mut self.future).is_empty();
        if merge
            && !follows_an_undo
            && let Some(before) = self.past.pop().and_then(|step| step.apply(&self.current))
        {
            self.current = before;
        }
        self.push(next);
    }

    /// Replaces the current scenario with what it has come to mean, which is no step of its own.
    pub fn amend(&mut self, next: Scenario) {
        for steps in [&mut self.past, &mut self.future] {
            // The nearest step starts from the old scenario, so it must be made again.
            if let Some(neighbour) = steps.pop().and_then(|step| step.apply(&self.current))
                && neighbour != next
            {
                steps.push(Step::between(&next, &neighbour));
            }
        }
        self.current = next;
    }

    fn push(&mut self, next: Scenario) {
        self.past.push(Step::between(&next, &self.current));
        self.current = next;
        self.past.drain(..self.past.len().saturating_sub(MAX_STEPS));
    }

    pub fn undo(&mut self) -> bool {
        Self::shift(&mut self.current, &mut self.past, &mut self.future)
    }

    pub fn redo(&mut self) -> bool {
        Self::shift(&mut self.current, &mut self.future, &mut self.past)
    }

    /// Takes a step off `from`, and puts the way back on `to`. Returns whether it could.
    fn shift(current: &mut Scenario, from: &mut Vec<Step>, to: &mut Vec<Step>) -> bool {
        let Some(next) = from.pop().and_then(|step| step.apply(current)) else { return false };
        to.push(Step::between(&next, current));
        *current = next;
        true
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}
