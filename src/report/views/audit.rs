use super::{block_table, loads_chart, operations, with};
use crate::analysis::{Analysis, Audit, Findings};
use crate::input::{Edit, Role, count_of, quoted};
use crate::model::{Num, finite_float, sort_by};
use crate::report::answer::workload_name;
use crate::report::chart::{Axis, Chart, Ink, Mark, Series, log};
use crate::report::document::{Action, Control, Document, Tone};
use crate::report::figures::{self, Round, clipped, significant};
use crate::report::table::{Style, Table, Value};
use crate::study::Study;
use std::rc::Rc;

/// How many operations the chart of prices shows.
const MOST_POINTS: usize = 1000;

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    document.heading("Are the current prices safe?").key();
    match study.audit()?.as_deref() {
        None => {
            document.say(
                Tone::Guide,
                "To audit today's prices, add a column named \"current gas\", with the block gas limit in the capacity \
                 row. For several fee dimensions, add a column \"current gas: NAME\" for each.",
            );
            let add = Action::Edit(Edit::AddColumn(u32::MAX as usize, Role::CurrentGas));
            document.controls(vec![Control::button("Add a current gas column", add)]);
        }
        Some(Audit::Unbounded(i)) => {
            let table = study.table();
            let (name, resource) = (
                quoted(&table.operations[*i]),
                quoted(&table.resources[study.packer().gas.binding(*i)]),
            );
            let verdict = format!(
                "Not safe at any limit: {name} is free but uses {resource}, so a block can hold any number of them."
            );
            document.say(Tone::Warning, verdict).key();
            let free = |&i: &usize| {
                !study.packer().gas.is_free(i)
                    && table.current_gas.iter().all(|meter| meter.prices[i].is_zero())
            };
            let free = operations(
                study,
                "Free operations that use a resource",
                (0..table.operations.len()).filter(free),
            );
            document
                .table(free.numbers(
                    "Safe price, as a share of a block",
                    Style::Plain,
                    with(study, |a, i| a.packer.gas.get(i)),
                ))
                .key();
        }
        Some(Audit::Bounded(findings)) => {
            verdict(study, document, findings);
            losses(study, document, findings);
            prices(study, document, findings);
        }
    }
    Ok(())
}

fn verdict(study: &Study, document: &mut Document, findings: &Findings) {
    let (table, overrun) = (study.table(), &findings.overrun);
    let resource = quoted(&table.resources[overrun.resource]);
    let limit = findings.largest_safe_limit.as_ref().map_or(String::new(), |limit| {
        format!(" The largest safe block limit is {}.", significant(limit, 4, Round::Down))
    });
    let factor = figures::factor(&overrun.factor, 3, Round::Up);
    let (tone, text) = if !findings.has_limit {
        (
            Tone::Plain,
            "The table gives no block limit, so the prices are judged at the largest safe one."
                .into(),
        )
    } else if overrun.factor > Num::ONE {
        (
            Tone::Warning,
            format!(
                "Not safe: a block that these prices admit can use {factor}× the capacity of {resource}."
            ),
        )
    } else {
        let most = figures::percent(&overrun.factor, 1);
        (
            Tone::Good,
            format!(
                "Safe: no block that these prices admit overruns a resource. The fullest can reach {most} of {resource}."
            ),
        )
    };
    document.say(tone, text + &limit).key();
    if findings.has_limit && overrun.factor > Num::ONE {
        document.chart(loads_chart(
            study,
            "How full each resource is in the block that overruns most",
            table.loads(&overrun.block),
        ));
        document.table(block_table(study, "The block that overruns most", &overrun.block)).key();
    }
}

fn losses(study: &Study, document: &mut Document, findings: &Findings) {
    let row = |(workload, loss): &(_, Num)| {
        let optimum = study.analysis.alpha(*workload);
        vec![
            Value::Text(workload_name(study.table(), *workload)),
            Value::Number(loss.clone(), Style::Loss),
            Value::Number(optimum.clone(), Style::Loss),
            Value::Number(loss / optimum, Style::Change),
        ]
    };
    document.text(format!(
        "With {} scaled to be just safe, these prices lose {} in the worst case. The best single gas number loses {}.",
        if study.table().current_gas.len() == 1 { "the limit" } else { "the limits" },
        figures::times(&findings.when_safe[0].1),
        figures::times(&study.analysis.worst.value),
    ));
    let columns =
        ["Judged on", "Current prices, made safe", "Best single gas number", "Difference"];
    document
        .key()
        .table(Table::of_rows(
            "Loss of the current prices",
            &columns,
            findings.when_safe.iter().map(row).collect(),
        ))
        .key();
}

fn prices(study: &Study, document: &mut Document, findings: &Findings) {
    let (table, gas) = (study.table(), &study.packer().gas);
    let single = table.current_gas.len() == 1;
    // One column is shown in its own units, and several as shares of their limits.
    let unit = table.current_gas[0]
        .limit
        .as_ref()
        .or(findings.largest_safe_limit.as_ref())
        .filter(|_| single);
    let unit = unit.cloned().unwrap_or(Num::ONE);
    let ratio =
        |i: usize| if gas.is_free(i) { Num::ONE } else { findings.prices.get(i) / gas.get(i) };
    let ratios: Rc<Vec<Num>> = Rc::new((0..gas.len()).map(ratio).collect());
    let mut ranked: Vec<usize> = (0..gas.len()).filter(|&i| !gas.is_free(i)).collect();
    sort_by(&mut ranked, |&a, &b| ratios[a].cmp(&ratios[b]));
    let under = ranked.iter().filter(|&&i| ratios[i] < Num::ONE).count();
    let over = ranked.iter().filter(|&&i| ratios[i] > Num::ONE).count();

    let (dearest, most) = (ranked[ranked.len() - 1], &ratios[ranked[ranked.len() - 1]]);
    let are = |count: usize| match count {
        0 => "none is".to_owned(),
        1 => "1 is".to_owned(),
        _ => format!("{count} are"),
    };
    let mut summary = format!(
        "Of {}, {} below the cheapest safe price and {} above it.",
        count_of(ranked.len(), "operation"),
        are(under),
        are(over)
    );
    for (i, is_off, side) in
        [(ranked[0], under > 0, "underpriced"), (dearest, *most > Num::ONE, "overpriced")]
    {
        if is_off {
            summary += &format!(
                " The most {side} is {}, at {}× its safe price.",
                quoted(&table.operations[i]),
                figures::loss(&ratios[i])
            );
        }
    }
    if !single {
        summary += " Each is judged by its dearest dimension, as a share of that dimension's limit. One that costs less makes \
                    the schedule unsafe; with several dimensions it can be unsafe even if none does.";
    }
    document.heading("Under- and overpriced operations").text(&summary).key();

    let shown = |rank: usize| rank < MOST_POINTS / 2 || rank + MOST_POINTS / 2 >= ranked.len();
    let shown: Vec<usize> =
        ranked.iter().enumerate().filter(|(rank, _)| shown(*rank)).map(|(_, &i)| i).collect();
    let point = |&i: &usize| (log(&(gas.get(i) * &unit)), log(&(findings.prices.get(i) * &unit)));
    let (cheap, dear) = shown.split_at(shown.partition_point(|&i| ratios[i] < Num::ONE));
    let logs: Vec<f64> = shown.iter().map(point).flat_map(|(x, y)| [x, y]).collect();
    let (x, y) = (
        Axis::powers("Safe price", logs.iter().copied()),
        Axis::powers("Current price", logs.iter().copied()),
    );
    let extreme = |i: Option<&usize>| {
        i.filter(|&&i| !(0.8..1.25).contains(&finite_float(&ratios[i])))
            .map(|&i| clipped(&table.operations[i], 40))
    };
    let mut series = vec![
        Series::new("Just safe", Mark::Dashes, Ink::Quiet, vec![(x.from, x.from), (x.to, x.to)]),
        Series::new(
            "Safe or overpriced",
            Mark::Dots,
            Ink::Main,
            dear.iter().rev().map(point).collect(),
        )
        .labelled(extreme(dear.last()).into_iter().collect()),
        Series::new("Underpriced", Mark::Dots, Ink::Second, cheap.iter().map(point).collect())
            .labelled(extreme(cheap.first()).into_iter().collect()),
    ];
    series.retain(|series| !series.points.is_empty());
    let note = match ranked.len() - shown.len() {
        0 => "Both scales are logarithmic.".into(),
        more => format!(
            "Both scales are logarithmic. Left out: {} in the middle of the ranking.",
            count_of(more, "operation")
        ),
    };
    document.chart(
        Chart::plot("Current price against the cheapest safe price", summary, x, y, series)
            .noted(note)
            .squared(),
    );

    let (current, safe_unit) = (findings.prices.clone(), unit.clone());
    let safe = move |a: &Analysis, i| a.packer.gas.get(i) * &safe_unit;
    ranked[under..].reverse();
    ranked[under + over..].reverse();
    let ranking =
        operations(study, "The most underpriced operations, then the most overpriced", ranked)
            .numbers("Current price", Style::Plain, move |i| current.get(i) * &unit)
            .numbers("Safe price", Style::Plain, with(study, safe))
            .numbers("Current over safe", Style::Loss, move |i| ratios[i].clone());
    document.table(ranking);
}
