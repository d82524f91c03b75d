//! The answer as a constant, a capacity or the elasticity varies.

use super::{Answer, Exact, matters};
use gasdim_model::{Num, Selection, Table, WrittenUnit, finite_float};
use std::sync::Arc;

/// What a sweep varies.
#[derive(Clone, Debug, PartialEq)]
pub enum Varied {
    Constant(String),
    /// That of the resource with this name.
    Capacity(String),
    Elasticity,
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub over: Varied,
    /// Evenly spaced, with both ends.
    pub points: Vec<SweepPoint>,
    /// The nearest values on each side of the present one at which the verdict was found to flip.
    pub flips: Vec<SweepPoint>,
    /// Values between the points, near where the first limit of some written rule is highest.
    pub peaks: Vec<SweepPoint>,
}

#[derive(Clone, Debug)]
pub struct SweepPoint {
    pub value: Num,
    /// It has no checks. Over the elasticity, it is the present answer.
    pub answer: Arc<Answer>,
    /// The loss of each rule that can have a bar, where that is known.
    pub losses: Vec<(Selection, LossFigure)>,
}

#[derive(Clone, Debug, serde::Serialize)]
#[serde(untagged)]
pub enum LossFigure {
    Exact(Exact),
    Estimate(f64),
}

/// The answer for each pair of values of two assumptions.
#[derive(Clone, Debug)]
pub struct VerdictMap {
    /// The assumption across and the one down, each with its values.
    pub axes: [(String, Vec<Num>); 2],
    /// Row by row.
    pub answers: Vec<Arc<Answer>>,
}

impl Varied {
    const ELASTICITY: &str = "elasticity";

    /// A constant of this name, or else a resource, or else the elasticity.
    pub fn named(table: &Table, name: &str) -> Option<Self> {
        if table.formulas.constant(name).is_some() {
            Some(Self::Constant(name.into()))
        } else if table.resource(name).is_some() {
            Some(Self::Capacity(name.into()))
        } else {
            (name == Self::ELASTICITY).then_some(Self::Elasticity)
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Constant(name) | Self::Capacity(name) => name,
            Self::Elasticity => Self::ELASTICITY,
        }
    }

    /// A fixed mix is traffic with an elasticity of 0.
    pub fn present_value(&self, table: &Table) -> Num {
        let value = match self {
            Self::Constant(name) => table.formulas.constant(name).map(|constant| &constant.value),
            Self::Capacity(name) => table.resource(name).map(|j| &table.capacity[j]),
            Self::Elasticity => None,
        };
        value.cloned().unwrap_or_default()
    }

    pub fn unit(&self, table: &Table) -> WrittenUnit {
        table
            .formulas
            .constant(self.name())
            .map(|constant| constant.unit.clone())
            .unwrap_or_default()
    }

    /// An assumption's own range, or else from half the value to double.
    pub fn usual_range(&self, table: &Table) -> [Num; 2] {
        let own = table.formulas.constant(self.name()).and_then(|constant| constant.range.clone());
        let value = self.present_value(table);
        let two = Num::from(2u8);
        match own {
            Some(range) => range,
            None if value.is_zero() => [Num::ZERO, Num::ONE],
            None if value < Num::ZERO => [&value * &two, value / two],
            None => [&value / &two, value * two],
        }
    }
}

impl SweepPoint {
    pub fn loss(&self, rule: &Selection) -> Option<&LossFigure> {
        self.losses.iter().find(|(other, _)| other == rule).map(|(_, loss)| loss)
    }
}

impl LossFigure {
    pub fn float(&self) -> f64 {
        match self {
            Self::Exact(loss) => finite_float(&loss.0),
            Self::Estimate(loss) => *loss,
        }
    }
}

impl Answer {
    /// Whether more dimensions gain enough to count, or could. It is `None` without a verdict.
    #[doc(hidden)]
    pub fn gain_matters(&self) -> Option<bool> {
        self.gain.as_ref().map(|gain| matters(&gain.0))
    }
}

/// `count` values from one end to the other. There are at least two.
pub fn evenly_spaced([low, high]: &[Num; 2], count: usize) -> Vec<Num> {
    let step = (high - low) / Num::from(count - 1);
    (0..count).map(|index| low + &step * Num::from(index)).collect()
}
