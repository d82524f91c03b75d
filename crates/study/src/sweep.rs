//! The answer as one value varies, where its verdict flips, and where a safe limit peaks.

use super::Study;
use super::choices::user_groups;
use super::variants::Variants;
use gasdim_core::answer::Demand;
use gasdim_model::{Num, Selection, Workload, finite_float};
use gasdim_results::selected::{bars_loss, possible_bars};
use gasdim_results::{
    Answer, BadSetting, Exact, LossFigure, StudyError, Sweep, SweepPoint, Varied, evenly_spaced,
};
use std::sync::Arc;

/// The usual number of points. Most ranges then have round steps, as has half to double with the second.
const STEPS: [usize; 2] = [21, 16];
/// A value that is searched for has this many digits, so that it is quoted and typed exactly.
const DIGITS: u32 = 3;
/// How often the step in which the verdict flips is halved.
const HALVINGS: usize = 4;
/// About how many answers the page's chart takes, with the search for its flips.
const ANSWERS_FOR_A_CHART: usize = 25;
/// A slider waits for the first screen's chart, so that must be this many times as quick as a tab's.
const PICTURES_FOR_A_CHART: usize = 20;

impl Study {
    /// What this name stands for in a sweep.
    pub fn varied(&self, name: &str) -> Result<Varied, BadSetting> {
        let table = self.table();
        Varied::named(table, name).ok_or_else(|| {
            let constants = table.formulas.constants.iter().map(|constant| constant.name.clone());
            let all =
                constants.chain(table.resources.clone()).chain([Varied::Elasticity.name().into()]);
            BadSetting::NothingToVary(name.into(), all.collect())
        })
    }

    /// What the settings name, or else the first assumption, or else the capacity that matters most.
    pub(super) fn varied_on_view(&self, answer: &Answer) -> Varied {
        let table = self.table();
        let first_assumption =
            table.formulas.assumptions().first().map(|(constant, _)| constant.name.clone());
        let chosen =
            self.varied(&self.settings().what_if).ok().or(first_assumption.map(Varied::Constant));
        chosen.unwrap_or_else(|| {
            Varied::Capacity(table.resources[most_telling_resource(answer)].clone())
        })
    }

    pub(super) fn has_quick_picture(&self) -> bool {
        self.answer_workload() == Workload::Worst
            && !self.table().formulas.assumptions().is_empty()
            && self.can_answer_anew(PICTURES_FOR_A_CHART * ANSWERS_FOR_A_CHART)
    }

    /// The page's sweep, or `None` where it would take too long.
    pub(super) fn sweep_on_view(&self, over: &Varied) -> Option<Result<Sweep, StudyError>> {
        let is_quick = match over {
            Varied::Elasticity => self.rows.log().is_some() || !self.extent().is_digest(),
            _ => self.can_answer_anew(ANSWERS_FOR_A_CHART),
        };
        is_quick.then(|| self.sweep(over, None, None))
    }

    /// The answer at evenly spaced values. The search for splits must have reported.
    pub fn sweep(
        &self,
        over: &Varied,
        range: Option<[Num; 2]>,
        steps: Option<usize>,
    ) -> Result<Sweep, StudyError> {
        let table = self.table();
        let present = over.present_value(table);
        let range = range.unwrap_or_else(|| over.usual_range(table));
        let is_half_to_double = range[1] == &range[0] * Num::from(4u8);
        let values = evenly_spaced(&range, steps.unwrap_or(STEPS[usize::from(is_half_to_double)]));
        let answer = self.answer()?.ok_or(StudyError::Fault("answer".into()))?;
        let mut sweep =
            Sweep { over: over.clone(), points: Vec::new(), flips: Vec::new(), peaks: Vec::new() };
        if *over == Varied::Elasticity {
            sweep.points = self.points_over_elasticity(&answer, values)?;
            return Ok(sweep);
        }

        let variants = self.variants().ok_or(StudyError::Fault("sweep".into()))?;
        let sweeper = Sweeper { variants, over, unit_size: over.unit(table).size };
        sweep.points =
            values.into_iter().map(|value| sweeper.point(value)).collect::<Result<_, _>>()?;
        let (below, above): (Vec<_>, Vec<_>) =
            sweep.points.iter().partition(|point| point.value < present);
        for path in [below.into_iter().rev().collect(), above] {
            sweep.flips.extend(sweeper.nearest_flip(&answer, &present, &path)?);
        }
        for rule in 0..answer.rules.len() {
            sweep.peaks.extend(sweeper.peak(&sweep.points, rule)?);
        }
        Ok(sweep)
    }

    fn points_over_elasticity(
        &self,
        answer: &Arc<Answer>,
        values: Vec<Num>,
    ) -> Result<Vec<SweepPoint>, BadSetting> {
        let is_in_range = values.iter().all(|value| (Num::ZERO..=Num::ONE).contains(value));
        let demand = Demand::new(self.table(), answer, self.pooled_log()).filter(|_| is_in_range);
        let demand = demand.ok_or(BadSetting::NoDemand)?;
        let point = |value: Num| {
            self.block_lp.solver.heartbeat();
            let losses = demand.losses(
                possible_bars(answer),
                self.own_groups().as_deref(),
                finite_float(&value),
            );
            let losses =
                losses.into_iter().map(|(rule, loss)| (rule, LossFigure::Estimate(loss.value)));
            SweepPoint { value, answer: answer.clone(), losses: losses.collect() }
        };
        Ok(values.into_iter().map(point).collect())
    }

    fn own_groups(&self) -> Option<Vec<Vec<usize>>> {
        let groups = user_groups(self.table(), self.settings())?;
        Some(
            groups
                .into_iter()
                .map(|group| group.into_iter().map(|j| j as usize).collect())
                .collect(),
        )
    }
}

struct Sweeper<'a> {
    variants: Variants<'a>,
    over: &'a Varied,
    /// The unit that the value was written in, in which it is rounded.
    unit_size: Num,
}

impl Sweeper<'_> {
    fn point(&self, value: Num) -> Result<SweepPoint, StudyError> {
        let study = self.variants.study(&[(self.over, &value)], true)?;
        let answer = study.bare_answer(true, true)?;
        let mut losses = Vec::new();
        for rule in possible_bars(&answer) {
            let loss = match (&rule, study.own_groups()) {
                (Selection::Own, Some(groups)) => Some(study.judge().loss_of_split(&groups)?),
                _ => bars_loss(&answer, &rule),
            };
            losses.extend(loss.map(|loss| (rule, LossFigure::Exact(Exact(loss)))));
        }
        Ok(SweepPoint { value, answer: answer.into(), losses })
    }

    /// Closes in on the first flip along a `path` that leads away from the `present` value, and returns
    /// a point just beyond it.
    fn nearest_flip(
        &self,
        answer: &Answer,
        present: &Num,
        path: &[&SweepPoint],
    ) -> Result<Option<SweepPoint>, StudyError> {
        let Some(side) = answer.gain_matters() else { return Ok(None) };
        let has_flipped = |answer: &Answer| answer.gain_matters() == Some(!side);
        let Some(step) = path.iter().position(|point| has_flipped(&point.answer)) else {
            return Ok(None);
        };
        let mut unflipped = if step == 0 { present } else { &path[step - 1].value }.clone();
        let mut flipped = path[step].value.clone();
        for _ in 0..HALVINGS {
            let middle = self.rounded((&unflipped + &flipped) / Num::from(2u8));
            if has_flipped(&*self.variants.verdict(&[(self.over, &middle)])?) {
                flipped = middle;
            } else {
                unflipped = middle;
            }
        }
        self.point(flipped).map(Some)
    }

    /// Where a proposal's first limit rises and then falls, the point at which the two slopes meet.
    fn peak(&self, points: &[SweepPoint], rule: usize) -> Result<Option<SweepPoint>, StudyError> {
        let limit = |point: &SweepPoint| {
            Some(
                point.answer.rules[rule]
                    .audit
                    .written
                    .as_ref()?
                    .highest_limits
                    .first()?
                    .0
                    .clone()?
                    .0,
            )
        };
        let Some(limits) = points.iter().map(limit).collect::<Option<Vec<Num>>>() else {
            return Ok(None);
        };
        let top = (0..limits.len()).max_by_key(|&index| &limits[index]).unwrap_or(0);
        if top < 2 || top + 2 >= limits.len() {
            return Ok(None);
        }
        // The peak lies on one side of the highest point, so the lines through the next two on each side hold it.
        let rise = &limits[top - 1] - &limits[top - 2];
        let fall = &limits[top + 1] - &limits[top + 2];
        if rise <= Num::ZERO || fall <= Num::ZERO {
            return Ok(None);
        }
        let steps = (&limits[top + 1] - &limits[top - 1] + &fall + &fall) / (rise + fall);
        let step = &points[1].value - &points[0].value;
        let value = &points[top - 1].value + step * steps.clamp(Num::ZERO, Num::from(2u8));
        let peak = self.point(self.rounded(value))?;
        Ok(Some(if limit(&peak).is_some_and(|limit| limit > limits[top]) {
            peak
        } else {
            points[top].clone()
        }))
    }

    /// The value with [`DIGITS`] significant digits in its own unit.
    fn rounded(&self, value: Num) -> Num {
        let size = if value < Num::ZERO { -&value } else { value.clone() };
        let ten = Num::from(10u8);
        let least_digits = Num::from(10u32.pow(DIGITS - 1));
        let mut unit = self.unit_size.clone();
        while size >= &unit * &least_digits * &ten {
            unit *= &ten;
        }
        while !size.is_zero() && size < &unit * &least_digits {
            unit /= &ten;
        }
        Num::from((value / &unit).round()) * unit
    }
}

/// The first resource whose capacity moves the verdict's gain furthest.
fn most_telling_resource(answer: &Answer) -> usize {
    let Some((checks, gain)) = answer.checks.as_ref().zip(answer.gain.as_ref()) else { return 0 };
    // `max_by_key` keeps the last of several that tie, so the order is reversed.
    let capacities = checks.capacities.iter().enumerate().rev();
    let widest = capacities.max_by_key(|(_, check)| {
        let Exact(highest) = gain.max(&check.half).max(&check.double);
        let Exact(lowest) = gain.min(&check.half).min(&check.double);
        highest - lowest
    });
    widest.map_or(0, |(resource, _)| resource)
}
