//! What a search has found.

use crate::model::{Method, Num, Plan, as_text};
use serde::{Deserialize, Serialize};

/// The best designs found for 1, 2, … dimensions. It ends early once nothing is lost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BestByK {
    pub rungs: Vec<Best>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Best {
    pub partition: Found,
    /// Never worse than the partition, which is itself a factorization.
    pub factorization: Found,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Found {
    pub plan: Plan,
    #[serde(with = "as_text")]
    pub loss: Num,
    /// No design of this kind, with this many dimensions, loses less.
    #[serde(with = "as_text")]
    pub lower_bound: Num,
}

impl BestByK {
    /// The best designs with at most `k` dimensions, for `k` from 1.
    pub fn rung(&self, k: usize) -> &Best {
        &self.rungs[k.min(self.rungs.len()) - 1]
    }

    /// The better design and the higher bound from each of two searches of one problem.
    pub fn merged(mut self, other: &Self) -> Self {
        self.rungs.extend(other.rungs.iter().skip(self.rungs.len()).cloned());
        for (own, other) in self.rungs.iter_mut().zip(&other.rungs) {
            for (own, other) in [
                (&mut own.partition, &other.partition),
                (&mut own.factorization, &other.factorization),
            ] {
                own.keep_best(other);
                own.lower_bound = own.lower_bound.clone().max(other.lower_bound.clone());
            }
        }
        self.settled()
    }

    /// Makes each rung at least as good as the one below, which wins a tie, and ends at the first
    /// split that loses nothing.
    pub(super) fn settled(mut self) -> Self {
        for k in 1..self.rungs.len() {
            let below = self.rungs[k - 1].clone();
            if below.partition.loss.is_one() {
                self.rungs.truncate(k);
                break;
            }
            self.rungs[k].partition.keep_best(&below.partition);
            self.rungs[k].factorization.keep_best(&below.factorization);
        }
        self
    }
}

impl Best {
    pub fn best(&self, method: Method) -> &Found {
        match method {
            Method::Partition => &self.partition,
            Method::Factorization => &self.factorization,
        }
    }
}

impl Found {
    fn keep_best(&mut self, other: &Self) {
        if other.loss <= self.loss {
            (self.plan, self.loss) = (other.plan.clone(), other.loss.clone());
        }
    }

    /// No design of its kind is better by more than one part in 10^9.
    pub fn is_proven(&self) -> bool {
        (&self.loss - &self.lower_bound) * Num::from(1_000_000_000u32) <= self.lower_bound
    }
}
