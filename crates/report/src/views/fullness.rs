//! How full the real blocks were, and with what.

use crate::chart::{Axis, Bar, Chart, Ink, Mark, Series};
use crate::document::Document;
use crate::figures::{clipped, percent};
use crate::table::{DataTable, Style, Value};
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Num, ranked};
use gasdim_results::{Exact, Fullness, Period, Replay};

const INKS: [Ink; 3] = [Ink::Main, Ink::Second, Ink::Quiet];

pub fn write(replay: &Replay, document: &mut Document) {
    let (names, fullness) = (&replay.resources, &replay.fullness);
    let times = |j: usize| replay.fullest.get(&names[j]).copied().unwrap_or(0);
    let order = ranked(names.len(), &|a, b| times(b).cmp(&times(a)));
    let text = format!(
        "{} was the fullest resource in {} of {}. The median block was {} full, and the fullest {}.",
        quoted(&names[order[0]]),
        grouped(times(order[0])),
        count_of(replay.blocks, "block"),
        percent(&fullness.of_fullest[1].0, 0),
        percent(&fullness.of_fullest[4].0, 0),
    );
    document.heading("How full the blocks were").key().text(text).key();

    let row = |name: &str, times: Value, loads: &[Exact]| {
        let loads = loads.iter().map(|load| Value::Number(load.0.clone(), Style::Percent));
        [Value::Text(name.into()), times].into_iter().chain(loads).collect()
    };
    let of_resource = |&j: &usize| {
        row(&names[j], Value::Number(Num::from(times(j)), Style::Plain), &fullness.of_resources[j])
    };
    let rows = order.iter().map(of_resource).chain([row(
        "Whichever is fullest",
        Value::Blank,
        &fullness.of_fullest,
    )]);
    let columns = [
        "Resource",
        "Blocks where fullest",
        "10th percentile",
        "Median",
        "90th",
        "99th",
        "Highest",
    ];
    document.table(DataTable::of_rows("The load on each resource", &columns, rows.collect())).key();
    document.chart(distribution(fullness));
    if fullness.periods.len() > 1 {
        document.chart(over_time(replay, &order, "Mean load over time", |period, j| {
            period.loads[j].to_f64()
        }));
        let share = |period: &Period, j: usize| period.fullest[j] as f64 / period.blocks as f64;
        document.chart(over_time(
            replay,
            &order,
            "How often each resource is the fullest, over time",
            share,
        ));
    }
}

fn distribution(fullness: &Fullness) -> Chart {
    let most = fullness.tenths.iter().max().copied().unwrap_or(1) as f64;
    let bar = |(at, &count): (usize, &usize)| Bar {
        name: if at < 10 {
            format!("{} to {}%", 10 * at, 10 * at + 10)
        } else {
            "over 100%".into()
        },
        opens: None,
        is_chosen: false,
        length: count as f64 / most,
        label: grouped(count),
        ink: if at < 10 { Ink::Main } else { Ink::Second },
    };
    let bars =
        fullness.tenths.iter().enumerate().filter(|(at, count)| *at < 10 || **count > 0).map(bar);
    Chart::bars("Blocks by how full their fullest resource was", String::new(), bars.collect())
}

fn over_time(
    replay: &Replay,
    order: &[usize],
    title: &str,
    value: fn(&Period, usize) -> f64,
) -> Chart {
    let periods = &replay.fullness.periods;
    let line = |(&j, ink): (&usize, Ink)| {
        let points = periods.iter().enumerate().map(|(at, period)| (at as f64, value(period, j)));
        let name = clipped(&replay.resources[j], 40);
        let tip = |period: &Period| {
            let (from, share) = (clipped(&period.first_block, 20), 100.0 * value(period, j));
            (format!("{name}, from block {from}: about {share:.0}%"), None)
        };
        Series::new(&name, Mark::Line, ink, points.collect()).tipped(periods.iter().map(tip))
    };
    let series: Vec<Series> = order.iter().zip(INKS).map(line).collect();
    let top = |series: &Series| series.points.iter().map(|point| point.1).fold(0.0, f64::max);
    let describe =
        |series: &Series| format!("{}: up to about {:.0}%", series.name, 100.0 * top(series));
    let most = (100.0 * series.iter().map(top).fold(0.0, f64::max)).min(1e9);
    let steps = (0..10).flat_map(|power| [1u64, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = steps.into_iter().find(|&step| most <= 5.0 * step as f64).unwrap_or(1);
    let ticks: Vec<_> = (0..=(most / step as f64).ceil().max(1.0) as u64)
        .map(|n| ((n * step) as f64 / 100.0, format!("{}%", n * step)))
        .collect();
    let y = Axis::new("", 0.0, 1.04 * ticks[ticks.len() - 1].0, ticks);

    let (last, span) = (periods.len() - 1, periods.len() as f64);
    let tick = |at: usize| (at as f64, clipped(&periods[at].first_block, 12));
    let x =
        Axis::new("Block", -0.02 * span, span, [last / 6, last / 2, last * 5 / 6].map(tick).into());
    let left_out = if order.len() > INKS.len() {
        " Only the three resources that are fullest most often are shown."
    } else {
        ""
    };
    Chart::plot(title, series.iter().map(describe).collect::<Vec<_>>().join("; "), x, y, series)
        .noted(format!("Each point is {}.{left_out}", count_of(periods[0].blocks, "block")))
}
