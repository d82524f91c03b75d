//! What one operation uses, in the two forms that the checks need.

use super::fractions::{Fractions, as_u64};
use dashu_int::{IBig, UBig};
use gasdim_model::Table;
use std::sync::OnceLock;

/// Amounts over one denominator. Nearly always the numerators fit in machine words, and most rows
/// are then never needed as big integers.
pub(crate) struct Usage {
    pub words: Option<Vec<u64>>,
    pub denominator: UBig,
    exact: OnceLock<Fractions>,
}

impl Usage {
    pub(crate) fn of_operation(table: &Table, i: usize) -> Self {
        let amounts = table.usage.row(i);
        let mut words = Vec::with_capacity(amounts.len());
        for amount in amounts {
            match amount.as_word() {
                Some(word) => words.push(word),
                None => {
                    return Self::of(Fractions::of(amounts.iter().map(|amount| amount.exact())));
                }
            }
        }
        Self { words: Some(words), denominator: UBig::ONE, exact: OnceLock::new() }
    }

    pub(crate) fn of(exact: Fractions) -> Self {
        Self {
            words: exact.numerators.iter().map(as_u64).collect(),
            denominator: exact.denominator.clone(),
            exact: exact.into(),
        }
    }

    pub(crate) fn numerator(&self, j: usize) -> IBig {
        match &self.words {
            Some(words) => words[j].into(),
            None => self.exact().numerators[j].clone(),
        }
    }

    pub(crate) fn exact(&self) -> &Fractions {
        self.exact.get_or_init(|| Fractions {
            numerators: self.words.iter().flatten().map(|&word| word.into()).collect(),
            denominator: self.denominator.clone(),
        })
    }
}

/// WebAssembly has no wide multiplication, so small factors take a short cut.
#[inline(always)]
pub(crate) fn product(a: u64, b: u64) -> u128 {
    if (a | b) >> 32 == 0 { u128::from(a * b) } else { u128::from(a) * u128::from(b) }
}

/// The first resource in `group` of which `usage` takes the largest share. The group must not be
/// empty. Shares are compared by cross-multiplying.
pub(crate) fn binding_resource(usage: &Usage, capacity: &Usage, group: &[usize]) -> usize {
    let mut best = group[0];
    if let (Some(used), Some(capacity)) = (&usage.words, &capacity.words) {
        for &j in &group[1..] {
            if product(used[j], capacity[best]) > product(used[best], capacity[j]) {
                best = j;
            }
        }
        return best;
    }
    let used = &usage.exact().numerators;
    let capacity = &capacity.exact().numerators;
    for &j in &group[1..] {
        if &used[j] * &capacity[best] > &used[best] * &capacity[j] {
            best = j;
        }
    }
    best
}
