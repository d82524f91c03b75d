//! The best split for each number of dimensions: a guess, then a search of every split that could beat it.

use super::exhaust::{self, Candidates};
use super::guess::Sample;
use super::meter::Meter;
use super::shares::{Shares, Whole};
use dashu_int::UBig;
use gasdim_model::{Num, ranked};
use gasdim_results::{Exact, SplitSearch};

/// Beyond this many resources, only the splits of the most used ones are all tried, which gives a bound.
const PROVEN: usize = 10;
/// The same for a long log, since the work on each row doubles with each resource.
const BOUNDED_IN_A_LONG_LOG: (usize, usize) = (8, 200_000);

/// `least` is the total reading with all resources apart, which no split goes below.
pub fn best<W: Whole>(shares: &Shares<W>, ks: &[usize], least: &UBig) -> Vec<(Meter, SplitSearch)> {
    let (count, rows) = (shares.log.resources.len(), shares.log.blocks.transactions());
    let sample = Sample::of(shares.log);
    let mut guesses: Vec<(Meter, UBig)> = Vec::new();
    for &k in ks {
        let meter = Meter::split(sample.good_split(k));
        let excess = meter.read(shares).total - least;
        let earlier = guesses.last().filter(|(_, earlier)| *earlier < excess).cloned();
        guesses.push(earlier.unwrap_or((meter, excess)));
    }

    let is_whole = count <= PROVEN;
    let mut tried: Vec<usize> = (0..count).collect();
    if !is_whole {
        let totals: Vec<W> = (0..count).map(|j| shares.total(0..rows, j)).collect();
        tried = ranked(count, &|a, b| totals[b].cmp(&totals[a]));
        tried.truncate(if rows > BOUNDED_IN_A_LONG_LOG.1 {
            BOUNDED_IN_A_LONG_LOG.0
        } else {
            PROVEN
        });
    }
    let contest = |(&k, (_, excess)): (&usize, &(Meter, UBig))| {
        Candidates::new(tried.len(), k, W::of(excess))
    };
    let mut contests: Vec<Candidates<W>> = ks.iter().zip(&guesses).map(contest).collect();
    exhaust::run(shares, &tried, &mut contests);

    let outcome =
        |((&k, (mut meter, excess)), contest): ((&usize, (Meter, UBig)), Candidates<W>)| {
            let (mut bound, mut proven_optimal) = (least + excess, true);
            if let Some((groups, total)) = contest.winner(&tried) {
                (bound, proven_optimal) = (total.into(), is_whole);
                meter = if is_whole { Meter::split(groups) } else { meter };
            }
            let lower_bound = Exact(Num::from_parts(bound.into(), least.clone()));
            (meter, SplitSearch { k, proven_optimal, lower_bound })
        };
    ks.iter().zip(guesses).zip(contests).map(outcome).collect()
}
