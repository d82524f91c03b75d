//! The gains as one capacity varies, and where the verdict flips.

use super::judge::Judge;
use super::rule::Comparison;
use crate::solver::Failure;
use gasdim_model::{Num, sort_by};
use gasdim_results::{Answer, CapacityChange, Exact, GainCurve, GainPoint, matters};

/// Factors from a tenth to ten, about evenly spaced on a log scale, in hundredths.
const FACTORS: [u32; 13] = [10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 750, 1000];
const UNCHANGED: u32 = 100;

/// `None` where the table is too large for checks of its capacities.
pub fn gain_curve(
    judge: &mut Judge,
    answer: &Answer,
    resource: usize,
) -> Result<Option<GainCurve>, Failure> {
    if answer.gain.is_none() || !judge.can_vary_capacities() {
        return Ok(None);
    }
    let comparison = Comparison::of_verdict(answer, judge.table);
    let mut tracer = Tracer { judge, comparison, resource };
    let mut gains: Vec<(u32, Exact)> = FACTORS.into_iter().zip(tracer.gains(&FACTORS)?).collect();

    // Going outwards from today's capacity finds the nearest flip on each side.
    let middle = FACTORS.iter().position(|&factor| factor == UNCHANGED).unwrap_or_default();
    let downwards = gains[..=middle].iter().rev().cloned().collect();
    let upwards = gains[middle..].to_vec();
    let mut flips = Vec::new();
    for path in [downwards, upwards] {
        if let Some((factor, gain)) = tracer.first_flip(&path)? {
            flips.push(in_full(factor));
            if !FACTORS.contains(&factor) {
                gains.push((factor, gain));
            }
        }
    }
    sort_by(&mut gains, |a, b| a.0.cmp(&b.0));

    let mut points: Vec<GainPoint> = Vec::new();
    for (factor, gain) in &gains {
        points.push(GainPoint {
            factor: in_full(*factor),
            gain: gain.clone(),
            repricing_gain: None,
        });
    }
    if let Some(repricing) = Comparison::of_repricing(answer, tracer.judge.table) {
        tracer.comparison = repricing;
        let factors: Vec<u32> = gains.iter().map(|(factor, _)| *factor).collect();
        for (point, gain) in points.iter_mut().zip(tracer.gains(&factors)?) {
            point.repricing_gain = Some(gain);
        }
    }
    Ok(Some(GainCurve {
        resource: judge.table.resources[resource].clone(),
        points,
        flips,
        certificates: judge.certificates(),
    }))
}

fn in_full(hundredths: u32) -> Exact {
    Exact(Num::from(hundredths) / Num::from(UNCHANGED))
}

struct Tracer<'j, 'a> {
    judge: &'j mut Judge<'a>,
    comparison: Comparison,
    resource: usize,
}

impl Tracer<'_, '_> {
    fn gains(&mut self, factors: &[u32]) -> Result<Vec<Exact>, Failure> {
        let change = |&factor: &u32| {
            let change = CapacityChange { resource: self.resource, factor: in_full(factor) };
            (factor != UNCHANGED).then_some(change)
        };
        let changes: Vec<Option<CapacityChange>> = factors.iter().map(change).collect();
        self.judge.gains(&self.comparison, &changes)
    }

    /// Finds the first step of `path` over which the gain crosses the threshold, and halves that
    /// step until it is a hundredth. It returns the factor just beyond the crossing, and its gain.
    fn first_flip(&mut self, path: &[(u32, Exact)]) -> Result<Option<(u32, Exact)>, Failure> {
        let matters_today = matters(&path[0].1.0);
        let has_flipped = |gain: &Exact| matters(&gain.0) != matters_today;
        let Some(step) = path.iter().position(|(_, gain)| has_flipped(gain)) else {
            return Ok(None);
        };
        let mut before = path[step - 1].0;
        let mut beyond = path[step].clone();
        while before.abs_diff(beyond.0) > 1 {
            let factor = before.midpoint(beyond.0);
            let gain = self.gains(&[factor])?.remove(0);
            if has_flipped(&gain) {
                beyond = (factor, gain);
            } else {
                before = factor;
            }
        }
        Ok(Some(beyond))
    }
}
