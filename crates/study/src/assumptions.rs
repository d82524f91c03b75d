//! Checks the assumptions together, and maps the verdict over two of them.

use super::Study;
use gasdim_model::{FormulaKind, Num, Scenario, limits};
use gasdim_results::{Answer, AssumptionsCheck, Exact, StudyError, Values, Varied, VerdictMap};
use gasdim_results::{evenly_spaced, matters};
use gasdim_table::formula::{name_of, take_formulas};
use std::sync::Arc;

/// How many values each assumption takes on the map.
const MAP_STEPS: usize = 5;

/// The answer for each combination that is checked.
pub(crate) type Combinations = Vec<(Values, Arc<Answer>)>;

impl Study {
    /// Evenly spaced values in every combination, or else for one assumption at a time.
    fn values_to_check(&self) -> Vec<Values> {
        let assumptions = self.table().formulas.assumptions();
        let steps = match assumptions.len() {
            0 => return Vec::new(),
            1 => 9,
            limits::COMBINED_ASSUMPTIONS => 3,
            _ => 5,
        };
        let present = assumptions
            .iter()
            .map(|(constant, _)| (constant.name.clone(), Exact(constant.value.clone())));
        let present: Values = present.collect();
        let with_each_value = |values: &Values, index: usize| -> Vec<Values> {
            let (constant, range) = assumptions[index];
            let with = |value| {
                values.clone().into_iter().chain([(constant.name.clone(), Exact(value))]).collect()
            };
            evenly_spaced(range, steps).into_iter().map(with).collect()
        };
        let each = 0..assumptions.len();
        if assumptions.len() > limits::COMBINED_ASSUMPTIONS {
            return each.flat_map(|index| with_each_value(&present, index)).collect();
        }
        each.fold(vec![present], |all, index| {
            all.iter().flat_map(|values| with_each_value(values, index)).collect()
        })
    }

    /// Whether there are assumptions to check, few enough rows to do so, and no result yet.
    pub(super) fn awaits_assumptions(&self) -> bool {
        let count = self.values_to_check().len();
        count > 0
            && self.combinations.get().is_none()
            && self.why_too_thin().is_none()
            && self.can_answer_anew(count)
    }

    /// Works out the answer for each combination, unless that has been done or would take too long.
    pub(super) fn check_assumptions(&self) -> Result<(), StudyError> {
        let Some(variants) = self.awaits_assumptions().then(|| self.variants()).flatten() else {
            return Ok(());
        };
        let mut combinations = Vec::new();
        for values in self.values_to_check() {
            let varied: Vec<Varied> = values.keys().cloned().map(Varied::Constant).collect();
            let pairs: Vec<(&Varied, &Num)> =
                varied.iter().zip(values.values().map(|value| &value.0)).collect();
            let answer = variants.study(&pairs, false)?.bare_answer(false, true)?;
            combinations.push((values, answer.into()));
        }
        self.combinations.get_or_init(|| Arc::new(combinations));
        self.answers.forget_last();
        Ok(())
    }

    /// Takes over the combinations of an `earlier` study that differs only in where its sliders stand.
    pub fn keep_combinations_of(&mut self, earlier: &Self) {
        let Some(combinations) = earlier.combinations.get() else { return };
        let apart_from_assumptions = |study: &Self| {
            let formulas = &study.table().formulas;
            let assumptions = formulas.assumptions();
            let (mut lines, rest) = take_formulas(&study.scenario.table);
            let is_assumption =
                |name: String| assumptions.iter().any(|(constant, _)| constant.name == name);
            lines.retain(|line| {
                line.kind == FormulaKind::Rule || !name_of(line).is_some_and(is_assumption)
            });
            (lines, Scenario { table: rest.into(), draft: None, ..study.scenario.clone() })
        };
        let ((own_lines, own), (lines, other)) =
            (apart_from_assumptions(self), apart_from_assumptions(earlier));
        let has_same_values =
            self.values_to_check().iter().eq(combinations.iter().map(|(values, _)| values));
        if has_same_values && own_lines == lines && own.searches_like(&other) {
            self.combinations = combinations.clone().into();
        }
    }

    /// What the combinations say of this answer's gain, once they have been worked out.
    pub(super) fn assumptions_check(&self, answer: &Answer) -> Option<AssumptionsCheck> {
        let gain_in = |other: &Answer| match answer.k {
            Some(k) => Exact(&other.base_loss.0 / &other.split(k).loss.0),
            None => other.gain.clone().unwrap_or(other.base_loss.clone()),
        };
        let gains: Vec<(Exact, &Values)> = self
            .combinations
            .get()?
            .iter()
            .map(|(values, other)| (gain_in(other), values))
            .collect();
        let (lowest, lowest_at) = gains.iter().min_by_key(|(gain, _)| gain)?.clone();
        let (highest, highest_at) = gains.iter().rev().max_by_key(|(gain, _)| gain)?.clone();
        let side = answer.gain_matters()?;
        let failing = gains.iter().filter(|(gain, _)| matters(&gain.0) != side);
        let fails_at: Vec<Values> = failing.map(|(_, values)| Values::clone(values)).collect();
        Some(AssumptionsCheck {
            combinations: gains.len(),
            one_at_a_time: lowest_at.len() > limits::COMBINED_ASSUMPTIONS,
            lowest,
            lowest_at: lowest_at.clone(),
            highest,
            highest_at: highest_at.clone(),
            hold_in: gains.len() - fails_at.len(),
            fails_at,
        })
    }

    /// The verdict over two assumptions, of which the first is the one that is `swept`, if that is any.
    /// The others keep their present values.
    pub(super) fn verdict_map(&self, swept: &Varied) -> Result<Option<VerdictMap>, StudyError> {
        let mut assumptions = self.table().formulas.assumptions();
        if assumptions.len() < 2 || !self.can_answer_anew(MAP_STEPS * MAP_STEPS) {
            return Ok(None);
        }
        let Some(variants) = self.variants() else { return Ok(None) };
        let axes = [swept.name(), &self.settings().map_over].map(|name| {
            let named = assumptions.iter().position(|(constant, _)| constant.name == name);
            let (constant, range) = assumptions.remove(named.unwrap_or(0));
            (constant.name.clone(), evenly_spaced(range, MAP_STEPS))
        });
        let [across, down] = axes.clone().map(|(name, _)| Varied::Constant(name));
        let mut answers = Vec::new();
        for row in &axes[1].1 {
            for column in &axes[0].1 {
                answers.push(variants.verdict(&[(&across, column), (&down, row)])?);
            }
        }
        Ok(Some(VerdictMap { axes, answers }))
    }
}
