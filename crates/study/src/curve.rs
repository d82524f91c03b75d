//! The answer as one capacity varies, and where its verdict flips.
//!
//! Each point is the answer anew, with its own best splits, so a reader who types that capacity
//! gets that very figure.

use super::Study;
use gasdim_model::{GasColumn, Num, Table, Workload, sort_by};
use gasdim_results::{Answer, Exact, GainCurve, GainPoint, StudyError, matters};
use gasdim_verify::AnswerInput;

/// The factors that are tried below the given capacity and above it, going outwards, in hundredths.
const PATHS: [[u32; 4]; 2] = [[75, 50, 25, 10], [150, 200, 400, 1000]];
/// A capacity that is tried has this many digits, so that it is quoted and typed exactly.
const DIGITS: u32 = 3;
/// How often the step in which the verdict flips is halved. That leaves a few percent.
const HALVINGS: usize = 5;
/// The most rows times resources. The curve takes about twenty answers, and the page waits for it.
const MAX_CELLS: usize = 100_000;

impl Study {
    /// It varies the resource that the settings name, or else the one that matters most. It is
    /// `None` without a verdict, and where it would take too long.
    pub(super) fn gain_curve(&self) -> Result<Option<GainCurve>, StudyError> {
        let table = self.table();
        let is_quick =
            self.is_small() && table.operations.len() * table.resources.len() <= MAX_CELLS;
        let Some(answer) = self.answer()?.filter(|_| is_quick) else { return Ok(None) };
        let named = table.resource(&self.settings().what_if);
        let j = named.unwrap_or_else(|| most_telling_resource(&answer));
        let Some(given) = GainPoint::of(&answer, table.capacity[j].clone()) else {
            return Ok(None);
        };

        let has_flipped = |point: &GainPoint| matters(&point.gain.0) != matters(&given.gain.0);
        let mut points = vec![given.clone()];
        let mut flips = Vec::new();
        for factors in PATHS {
            let mut path = vec![given.clone()];
            for hundredths in factors {
                let capacity = &table.capacity[j] * Num::from(hundredths) / Num::from(100u8);
                path.extend(self.point_at(j, rounded(capacity))?);
            }
            if let Some(step) = path.iter().position(has_flipped) {
                let flip = self.nearest_flip(j, &path[step - 1], &path[step])?;
                flips.push(flip.clone());
                path.push(flip);
            }
            points.extend(path);
        }
        sort_by(&mut points, |a, b| a.capacity.cmp(&b.capacity));
        points.dedup();
        Ok(Some(GainCurve { resource: table.resources[j].clone(), points, flips }))
    }

    /// Closes in on a flip that lies between two points, and returns a point just beyond it.
    fn nearest_flip(
        &self,
        j: usize,
        before: &GainPoint,
        beyond: &GainPoint,
    ) -> Result<GainPoint, StudyError> {
        let mut unflipped = before.capacity.0.clone();
        let mut flipped = beyond.clone();
        for _ in 0..HALVINGS {
            let middle = rounded((&unflipped + &flipped.capacity.0) / Num::from(2u8));
            match self.point_at(j, middle.clone())? {
                Some(point) if matters(&point.gain.0) == matters(&beyond.gain.0) => flipped = point,
                _ => unflipped = middle,
            }
        }
        Ok(flipped)
    }

    /// The checked verdict with this capacity for resource `j`, or `None` if there is none.
    fn point_at(&self, j: usize, capacity: Num) -> Result<Option<GainPoint>, StudyError> {
        self.block_lp.solver.heartbeat();
        let study = self.on_own_rows(with_capacity(self.table(), j, capacity.clone()))?;
        let verdict_up_to =
            |max_k| study.verdict(&mut study.judge(), &study.search_splits(max_k, 1)?);
        // Most verdicts rest on no more than one new dimension, and one without traffic on none.
        let max_k = study.dimensions_today().max(1)
            + usize::from(study.answer_workload() != Workload::Worst);
        let mut answer = verdict_up_to(max_k)?;
        if answer.k.is_some_and(|k| k > max_k) {
            answer = verdict_up_to(usize::MAX)?;
        }
        let input = AnswerInput::of(study.settings(), study.scenario.sample_of.as_ref());
        study.checker().verdict(&answer, &input)?;
        Ok(GainPoint::of(&answer, capacity))
    }
}

/// The table as it reads once this capacity is typed into it.
fn with_capacity(table: &Table, j: usize, capacity: Num) -> Table {
    let mut changed = table.clone();
    changed.capacity[j] = capacity;
    // A limit that is written in the rule named today does not follow its resource's capacity.
    if let Some(enforced) = &mut changed.enforced
        && table.formulas.has_todays_rule()
        && enforced.contains(&j)
    {
        enforced.retain(|&other| other != j);
        changed.current_gas.push(GasColumn {
            name: table.resources[j].clone(),
            prices: (0..table.operations.len()).map(|i| table.usage.row(i)[j].clone()).collect(),
            limit: Some(table.capacity[j].clone()),
            opened: None,
        });
    }
    changed
}

/// A positive number with [`DIGITS`] significant digits.
fn rounded(number: Num) -> Num {
    let ten = Num::from(10u8);
    let least_digits = Num::from(10u32.pow(DIGITS - 1));
    let mut unit = Num::ONE;
    while number >= &unit * &least_digits * &ten {
        unit *= &ten;
    }
    while number < &unit * &least_digits {
        unit /= &ten;
    }
    Num::from((number / &unit).round()) * unit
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
