//! How full the real blocks were, and with what.

use crate::chart::{Axis, Bar, Chart, Ink, Mark, Series};
use crate::document::Document;
use crate::figures::{clipped, clipped_name, percent};
use crate::lengths::{SHORT_NAME, TICK_LABEL};
use crate::table::{CellValue, DataTable};
use gasdim_model::ranked;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_results::{Exact, Fullness, Period, Replay};

/// A chart over time has one line in each of these inks.
const INKS: [Ink; 3] = [Ink::Main, Ink::Second, Ink::Quiet];
/// The positions of the median and of the highest load among [`Fullness::percentiles`].
const MEDIAN: usize = 1;
const HIGHEST: usize = 4;
/// The position in [`Fullness::tenths`] of the blocks that overran a capacity.
const OVERRUN: usize = 10;
/// In a series, a block's number is at most this much higher than that of the block before, on average.
const MAX_BLOCK_STEP: u64 = 100;
/// How many characters of a block's name a tip shows.
const MAX_BLOCK_NAME: usize = 20;

pub(super) fn write(replay: &Replay, document: &mut Document) {
    let fullness = &replay.fullness;
    let order = ranked(replay.resources.len(), &|a, b| {
        times_fullest(replay, b).cmp(&times_fullest(replay, a))
    });
    let text = format!(
        "{} was the fullest resource in {} of {}. The median block was {} full, and the fullest {}.",
        quoted(&replay.resources[order[0]]),
        grouped(times_fullest(replay, order[0])),
        count_of(replay.blocks, "block"),
        percent(&fullness.of_fullest[MEDIAN].0, 0),
        percent(&fullness.of_fullest[HIGHEST].0, 0),
    );
    document.heading("How full the blocks were").key().text(text).key();
    let is_a_series = is_a_series(&fullness.periods);
    if is_a_series {
        document.chart(over_time(replay, &order, "Mean load over time", mean_load));
    }
    document.section("The loads in detail", |document| {
        document.table(loads_table(replay, &order)).key();
        document.chart(distribution(fullness));
        if is_a_series {
            let title = "How often each resource is the fullest, over time";
            document.chart(over_time(replay, &order, title, share_where_fullest));
        }
    });
}

/// Whether the blocks follow each other, so that a line through them is one in time. A log has no
/// row for an empty block, so some may be missing.
fn is_a_series(periods: &[Period]) -> bool {
    let number = |period: &Period| period.first_block.parse::<u64>().ok();
    let follows = |pair: &[Period]| {
        let step =
            number(&pair[1]).zip(number(&pair[0])).and_then(|(to, from)| to.checked_sub(from));
        step.is_some_and(|step| step <= MAX_BLOCK_STEP * pair[0].blocks as u64)
    };
    periods.len() > 1 && periods.windows(2).all(follows)
}

fn times_fullest(replay: &Replay, j: usize) -> usize {
    replay.fullest.get(&replay.resources[j]).copied().unwrap_or(0)
}

fn mean_load(period: &Period, j: usize) -> f64 {
    period.loads[j].to_f64()
}

fn share_where_fullest(period: &Period, j: usize) -> f64 {
    period.fullest[j] as f64 / period.blocks as f64
}

fn loads_table(replay: &Replay, order: &[usize]) -> DataTable {
    let fullness = &replay.fullness;
    let mut rows = Vec::new();
    for &j in order {
        let times = CellValue::count(times_fullest(replay, j));
        rows.push(loads_row(&replay.resources[j], times, &fullness.of_resources[j]));
    }
    rows.push(loads_row("Whichever is fullest", CellValue::Blank, &fullness.of_fullest));
    let columns = [
        "Resource",
        "Blocks where fullest",
        "10th percentile",
        "Median",
        "90th",
        "99th",
        "Highest",
    ];
    DataTable::of_rows("The load on each resource", &columns, rows)
}

fn loads_row(name: &str, times_fullest: CellValue, loads: &[Exact]) -> Vec<CellValue> {
    let mut row = vec![CellValue::Text(name.into()), times_fullest];
    row.extend(loads.iter().map(|load| CellValue::percent(&load.0)));
    row
}

fn distribution(fullness: &Fullness) -> Chart {
    let largest_count = fullness.tenths.iter().max().copied().unwrap_or(1) as f64;
    let mut bars = Vec::new();
    for (tenth, &count) in fullness.tenths.iter().enumerate() {
        let length = count as f64 / largest_count;
        if tenth < OVERRUN {
            let name = format!("{} to {}%", 10 * tenth, 10 * tenth + 10);
            bars.push(Bar::new(name, length, grouped(count), Ink::Main));
        } else if count > 0 {
            bars.push(Bar::new("over 100%".into(), length, grouped(count), Ink::Second));
        }
    }
    Chart::bars("Blocks by how full their fullest resource was", String::new(), bars)
}

/// Plots a share in each period, for the resources that come first in `order`.
fn over_time(
    replay: &Replay,
    order: &[usize],
    title: &str,
    share_of: fn(&Period, usize) -> f64,
) -> Chart {
    let periods = &replay.fullness.periods;
    let mut lines = Vec::new();
    let mut descriptions = Vec::new();
    let mut highest_share: f64 = 0.0;
    for (&j, ink) in order.iter().zip(INKS) {
        let name = clipped_name(&replay.resources[j], SHORT_NAME);
        let mut line = Series::new(&name, Mark::Line, ink, Vec::new());
        for (index, period) in periods.iter().enumerate() {
            let share = share_of(period, j);
            let first_block = clipped(&period.first_block, MAX_BLOCK_NAME);
            let tip = format!("{name}, from block {first_block}: about {:.0}%", 100.0 * share);
            line.push((index as f64, share), (tip, None));
        }
        let peak = line.points.iter().map(|&(_, share)| share).fold(0.0, f64::max);
        descriptions.push(format!("{name}: up to about {:.0}%", 100.0 * peak));
        highest_share = highest_share.max(peak);
        lines.push(line);
    }

    let mut note = format!("Each point is {}.", count_of(periods[0].blocks, "block"));
    if order.len() > INKS.len() {
        note += " Only the three resources that are fullest most often are shown.";
    }
    let description = descriptions.join("; ");
    Chart::plot(title, description, time_axis(periods), share_axis(highest_share), lines)
        .noted(note)
}

/// Block numbers are long, so the axis has only three ticks.
fn time_axis(periods: &[Period]) -> Axis {
    let last = periods.len() - 1;
    let span = periods.len() as f64;
    let ticks = [last / 6, last / 2, last * 5 / 6]
        .map(|index| (index as f64, clipped_name(&periods[index].first_block, TICK_LABEL)));
    Axis::new("Block", -0.02 * span, span, ticks.into())
}

/// Reaches the highest share in at most five steps of 1, 2, 5, 10, 20, … percent.
fn share_axis(highest_share: f64) -> Axis {
    // The cap keeps a freak load within reach of the largest step.
    let highest_percent = (100.0 * highest_share).min(1e9);
    let mut steps = (0..10).flat_map(|power| [1u64, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = steps.find(|&step| highest_percent <= 5.0 * step as f64).unwrap_or(1);
    let step_count = (highest_percent / step as f64).ceil().max(1.0) as u64;
    let ticks: Vec<(f64, String)> = (0..=step_count)
        .map(|steps| steps * step)
        .map(|percent| (percent as f64 / 100.0, format!("{percent}%")))
        .collect();
    let (top_tick, _) = ticks[ticks.len() - 1];
    Axis::new("", 0.0, 1.04 * top_tick, ticks)
}
