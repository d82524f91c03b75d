//! The best split for each number of dimensions: a guess, then a search of every split that could
//! beat it.
//!
//! With many resources there are too many splits to try. The search then covers only the most used
//! resources, which gives a lower bound, and the guess stands.

use super::exhaust::{self, Candidates};
use super::guess::FloatSample;
use super::meter::Meter;
use super::shares::{ShareInt, Shares, ratio};
use dashu_int::UBig;
use gasdim_model::ranked;
use gasdim_results::SplitSearch;

/// The search covers at most this many resources. Its work on each block doubles with each one.
const MAX_SEARCHED: usize = 10;
/// Where the search can give only a bound, a long log settles for a weaker one, to save time.
const MAX_SEARCHED_IN_A_LONG_LOG: usize = 8;
/// A log with more rows than this counts as long here.
const LONG_LOG_ROWS: usize = 200_000;

#[derive(Clone)]
struct GuessedSplit {
    meter: Meter,
    /// How much more it reads on the log than a dimension for each resource does.
    excess: UBig,
}

/// The best split found for each of `ks`, with what is known of it.
///
/// `ideal_total` is the total reading with all resources apart, which no split goes below.
pub(super) fn best<N: ShareInt>(
    shares: &Shares<N>,
    ks: &[usize],
    ideal_total: &UBig,
) -> Vec<(Meter, SplitSearch)> {
    let guesses = guess_splits(shares, ks, ideal_total);
    let searched = resources_to_search(shares);
    let covers_all_resources = searched.len() == shares.log.resources.len();

    let mut candidates_by_k = Vec::new();
    for (&k, guess) in ks.iter().zip(&guesses) {
        candidates_by_k.push(Candidates::new(searched.len(), k, N::of(&guess.excess)));
    }
    exhaust::run(shares, &searched, &mut candidates_by_k);

    let mut best_splits = Vec::new();
    for ((&k, guess), candidates) in ks.iter().zip(guesses).zip(candidates_by_k) {
        // The guess is optimal unless some candidate beat it.
        let mut meter = guess.meter;
        let mut least_total = ideal_total + guess.excess;
        let mut proven_optimal = true;
        if let Some((groups, total)) = candidates.winner(&searched) {
            least_total = total.into();
            if covers_all_resources {
                meter = Meter::split(groups);
            } else {
                proven_optimal = false;
            }
        }
        let lower_bound = ratio(&least_total, ideal_total);
        best_splits.push((meter, SplitSearch { k, proven_optimal, lower_bound }));
    }
    best_splits
}

/// A guess for each of `ks`. None is worse than the one before it, which has fewer groups.
fn guess_splits<N: ShareInt>(
    shares: &Shares<N>,
    ks: &[usize],
    ideal_total: &UBig,
) -> Vec<GuessedSplit> {
    let sample = FloatSample::of(shares.log);
    let mut guesses: Vec<GuessedSplit> = Vec::new();
    for &k in ks {
        let meter = Meter::split(sample.good_split(k));
        let excess = meter.read(shares).total - ideal_total;
        let guess = match guesses.last() {
            Some(previous) if previous.excess < excess => previous.clone(),
            _ => GuessedSplit { meter, excess },
        };
        guesses.push(guess);
    }
    guesses
}

/// Every resource if there are few, and otherwise those that the log uses most.
fn resources_to_search<N: ShareInt>(shares: &Shares<N>) -> Vec<usize> {
    let resources = shares.log.resources.len();
    if resources <= MAX_SEARCHED {
        return (0..resources).collect();
    }
    let rows = shares.log.blocks.transactions();
    let totals: Vec<N> = (0..resources).map(|j| shares.total(0..rows, j)).collect();
    let mut most_used = ranked(resources, &|a, b| totals[b].cmp(&totals[a]));
    let count = if rows > LONG_LOG_ROWS { MAX_SEARCHED_IN_A_LONG_LOG } else { MAX_SEARCHED };
    most_used.truncate(count);
    most_used
}
