//! Opens a rule's formulas into branches, of which each formula is the largest.
//!
//! A floor such as `max(gas, 64 * calldata)` is charged once for a whole transaction. One that joins
//! several rows is therefore admitted as long as the total of every branch is within the limit.
//! docs/formulas.md lists which parts of a formula are opened.

use super::expression::{Expression, Link, Operation, Slot};
use super::program::{Program, Purpose, Step};
use crate::number_text::exact_text;
use gasdim_model::{BranchPart, Formula, Num, Opened, limits};
use std::ops::Range;

/// A constant, and a weight for each of some terms.
#[derive(Clone, Default, PartialEq)]
struct Branch {
    constant: Num,
    /// The position of each term among the opener's, with a weight that is not zero.
    weights: Vec<(usize, Num)>,
}

/// A value that is worked out for each row, and then only added up.
struct Term {
    value: Expression,
    /// The text that makes it other than a sum of columns, if any does.
    closed: Option<String>,
}

/// The branches of a value. It is `None` if they are too many, or their weights too long.
type Branches = Option<Vec<Branch>>;

struct Opener<'a> {
    steps: &'a [Step],
    formulas: &'a [Formula],
    terms: Vec<Term>,
    /// For each step so far, the branches of its value and those of its negative.
    of_steps: Vec<[Branches; 2]>,
}

impl Program {
    /// Opens each step that limits a block, and adds steps that give its branches.
    pub(crate) fn open(&mut self, formulas: &[Formula]) {
        let mut opener =
            Opener { steps: &self.steps, formulas, terms: Vec::new(), of_steps: Vec::new() };
        let measures_usage = self.steps_that_measure_usage();
        let own_branches: Vec<Branches> =
            measures_usage.into_iter().map(|is_usage| opener.add_step(is_usage)).collect();

        let mut all = Vec::new();
        let mut added = Vec::new();
        for (step, branches) in self.steps.iter().zip(&own_branches) {
            let of_rule = self.steps.iter().zip(&own_branches);
            let of_rule = of_rule.filter(|(other, _)| other.formula == step.formula);
            let count: Option<usize> =
                of_rule.map(|(_, branches)| Some(branches.as_ref()?.len())).sum();
            let mut opened = Opened::default();
            match branches.as_ref().filter(|_| count.is_some_and(|count| count <= limits::BRANCHES))
            {
                _ if !step.is_charged() => {}
                None => opened.closed = Some(step.name.clone()),
                Some(branches) => {
                    opened.closed = opener.closed_in(branches);
                    // A single branch is the formula itself.
                    for (index, branch) in
                        branches.iter().enumerate().filter(|_| branches.len() > 1)
                    {
                        for (is_refund, expression) in opener.parts(branch) {
                            let position = self.steps.len() + added.len();
                            opened.parts.push(BranchPart::new(index, is_refund, position));
                            added.push(step.giving_part(expression));
                        }
                    }
                }
            }
            all.push(opened);
        }
        self.steps.append(&mut added);
        self.opened = all;
    }

    /// For each step, whether it is a resource or one that a resource uses. Usage always adds up.
    fn steps_that_measure_usage(&self) -> Vec<bool> {
        let mut is_usage: Vec<bool> = self.steps.iter().map(Step::is_resource).collect();
        for (position, step) in self.steps.iter().enumerate().rev() {
            if is_usage[position] {
                step.expression.each_slot(&mut |slot| {
                    if let Slot::Step(used) = slot {
                        is_usage[used] = true;
                    }
                });
            }
        }
        is_usage
    }
}

impl Step {
    fn is_resource(&self) -> bool {
        matches!(self.purpose, Purpose::Resource { .. } | Purpose::NonCongesting)
    }

    fn is_charged(&self) -> bool {
        matches!(self.purpose, Purpose::CurrentGas | Purpose::TodaysRule | Purpose::Proposal(_))
    }

    fn giving_part(&self, expression: Expression) -> Self {
        Self {
            formula: self.formula,
            name: String::new(),
            expression,
            counts: self.counts,
            purpose: Purpose::BranchPart,
            range: None,
            earlier: None,
            limit: None,
            title: self.title.clone(),
            is_used: true,
        }
    }
}

impl Opener<'_> {
    /// Opens the next step, and returns its own branches. Later steps see a measure of usage as
    /// one term.
    fn add_step(&mut self, measures_usage: bool) -> Branches {
        let position = self.of_steps.len();
        let step = &self.steps[position];
        let signs = [Num::ONE, -Num::ONE];
        let mut both = signs.clone().map(|sign| self.open(&step.expression, &sign));
        let own = both[0].clone();
        if measures_usage {
            let is_linear = own
                .as_ref()
                .is_some_and(|branches| branches.len() == 1 && self.closed_in(branches).is_none());
            let closed = (!is_linear && !step.is_resource()).then(|| step.name.clone());
            let value = Expression::Column(Slot::Step(position));
            both = signs.map(|sign| self.term(value.clone(), closed.clone(), &sign));
        }
        self.of_steps.push(both);
        own
    }

    /// The branches of `expression` times `factor`.
    fn open(&mut self, expression: &Expression, factor: &Num) -> Branches {
        match expression {
            _ if factor.is_zero() => Some(vec![Branch::default()]),
            Expression::Number(number) => {
                Some(vec![Branch { constant: product(number, factor)?, weights: Vec::new() }])
            }
            Expression::Column(Slot::Input(_)) => self.term(expression.clone(), None, factor),
            Expression::Column(Slot::Step(step)) => {
                let is_negative = *factor < Num::ZERO;
                let size = if is_negative { -factor } else { factor.clone() };
                let branches = self.of_steps[*step][usize::from(is_negative)].as_ref()?;
                branches.iter().map(|branch| branch.times(&size)).collect()
            }
            Expression::Chain(first, links) => self.open_chain(first, links, factor),
            Expression::Extreme(operation, arguments, place) => {
                if (*operation == Operation::Max) != (*factor > Num::ZERO) && arguments.len() > 1 {
                    return self.closed(expression.clone(), place, factor);
                }
                let mut branches = Vec::new();
                for argument in arguments {
                    add_distinct(&mut branches, self.open(argument, factor)?)?;
                }
                // Rows that are joined would lose their allowances, so that is no attack.
                if branches.iter().any(|branch| branch.constant < Num::ZERO) {
                    return self.closed(expression.clone(), place, factor);
                }
                Some(branches)
            }
        }
    }

    /// It goes from the last link back, as far as the links are linear.
    fn open_chain(&mut self, first: &Expression, links: &[Link], factor: &Num) -> Branches {
        let mut factor = factor.clone();
        let mut later = vec![Branch::default()];
        for (index, Link { operation, operand, place }) in links.iter().enumerate().rev() {
            match (operation, operand) {
                _ if factor.is_zero() => return Some(later),
                (Operation::Add, _) => later = sums(&self.open(operand, &factor)?, &later)?,
                (Operation::Subtract, _) => later = sums(&self.open(operand, &-&factor)?, &later)?,
                (Operation::Multiply, Expression::Number(by)) => factor = product(&factor, by)?,
                _ => {
                    let so_far = Expression::Chain(first.clone().into(), links[..=index].to_vec());
                    return sums(&self.closed(so_far, place, &factor)?, &later);
                }
            }
        }
        sums(&self.open(first, &factor)?, &later)
    }

    fn closed(&mut self, value: Expression, place: &Range<usize>, factor: &Num) -> Branches {
        let formula = &self.formulas[self.steps[self.of_steps.len()].formula];
        self.term(value, Some(formula.text[place.clone()].into()), factor)
    }

    fn term(&mut self, value: Expression, closed: Option<String>, factor: &Num) -> Branches {
        let position =
            self.terms.iter().position(|term| term.value == value).unwrap_or_else(|| {
                self.terms.push(Term { value, closed });
                self.terms.len() - 1
            });
        Some(vec![Branch { constant: Num::ZERO, weights: vec![(position, factor.clone())] }])
    }

    /// The first part that keeps these branches from being sums of columns.
    fn closed_in(&self, branches: &[Branch]) -> Option<String> {
        let mut weights = branches.iter().flat_map(|branch| &branch.weights);
        let term = weights.find_map(|(term, _)| self.terms[*term].closed.clone());
        let constant =
            branches.iter().map(|branch| &branch.constant).find(|number| !number.is_zero());
        term.or(constant.map(exact_text))
    }

    /// What the branch charges, and what it refunds if it can be negative. Neither is negative.
    fn parts(&self, branch: &Branch) -> Vec<(bool, Expression)> {
        let link = |operation, operand| Link { operation, operand, place: 0..0 };
        let times = |value: &Expression, factor: &Num| {
            let factor = link(Operation::Multiply, Expression::Number(factor.clone()));
            Expression::Chain(value.clone().into(), vec![factor])
        };
        let terms =
            branch.weights.iter().map(|(term, weight)| times(&self.terms[*term].value, weight));
        let links = terms.map(|term| link(Operation::Add, term)).collect();
        let sum = Expression::Chain(Expression::Number(branch.constant.clone()).into(), links);

        let is_a_charge = |(term, weight): &(usize, Num)| {
            let is_not_negative = match self.terms[*term].value {
                Expression::Column(Slot::Input(_)) => true,
                Expression::Column(Slot::Step(step)) => self.steps[step].is_resource(),
                _ => false,
            };
            is_not_negative && *weight > Num::ZERO
        };
        if branch.constant >= Num::ZERO && branch.weights.iter().all(is_a_charge) {
            return vec![(false, sum)];
        }
        let above_zero = |value| {
            Expression::Extreme(Operation::Max, vec![value, Expression::Number(Num::ZERO)], 0..0)
        };
        let refund = above_zero(times(&sum, &-Num::ONE));
        vec![(false, above_zero(sum)), (true, refund)]
    }
}

impl Branch {
    fn times(&self, factor: &Num) -> Option<Self> {
        let weights =
            self.weights.iter().map(|(term, weight)| Some((*term, product(weight, factor)?)));
        Some(Self {
            constant: product(&self.constant, factor)?,
            weights: weights.collect::<Option<_>>()?,
        })
    }

    fn plus(&self, other: &Self) -> Self {
        let mut weights = self.weights.clone();
        for (term, weight) in &other.weights {
            match weights.binary_search_by_key(term, |(own, _)| *own) {
                Ok(found) => weights[found].1 += weight,
                Err(place) => weights.insert(place, (*term, weight.clone())),
            }
        }
        weights.retain(|(_, weight)| !weight.is_zero());
        Self { constant: &self.constant + &other.constant, weights }
    }
}

fn product(a: &Num, b: &Num) -> Option<Num> {
    Operation::Multiply.apply(a, b).ok()
}

/// Every sum of a branch of each side.
fn sums(left: &[Branch], right: &[Branch]) -> Branches {
    let mut all = Vec::new();
    for branch in left {
        add_distinct(&mut all, right.iter().map(|other| branch.plus(other)).collect())?;
    }
    Some(all)
}

/// `None` if that makes too many.
fn add_distinct(branches: &mut Vec<Branch>, more: Vec<Branch>) -> Option<()> {
    for branch in more {
        if !branches.contains(&branch) {
            branches.push(branch);
        }
    }
    (branches.len() <= limits::BRANCHES).then_some(())
}
