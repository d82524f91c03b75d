//! The part of the audit view that compares each current price with the cheapest safe one.

use super::columns::{operations, with_findings};
use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series, log};
use crate::document::Document;
use crate::figures::{self, clipped_name};
use crate::lengths::{MEDIUM_NAME, SHORT_NAME};
use crate::table::{DataTable, Style};
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Num, finite_float, sort_by};
use gasdim_results::{Audit, Findings};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// How many operations the chart shows. Half come from each end of the ranking.
const MAX_POINTS: usize = 1000;
/// A dot with such a ratio lies so near the diagonal that the chart does not name it.
const NEARLY_FAIR: Range<f64> = 0.8..1.25;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document, audit: &Audit) {
    let ranking = PriceRanking::new(findings, audit);
    let summary = ranking.summary();
    document.text(&summary).key();
    document.chart(ranking.chart(summary));
    document.numbers(ranking.into_table());
}

struct PriceRanking<'a> {
    findings: &'a Arc<Findings>,
    /// The price of a whole block, in the units that prices are shown in.
    unit: Num,
    /// Each operation's current price divided by its safe price.
    ratios: Vec<Num>,
    /// The operations that use a resource, from the lowest ratio to the highest.
    order: Vec<usize>,
    underpriced_count: usize,
    overpriced_count: usize,
}

impl<'a> PriceRanking<'a> {
    fn new(findings: &'a Arc<Findings>, audit: &Audit) -> Self {
        let mut ratios = Vec::new();
        for ratio in &audit.price_over_safe {
            ratios.push(ratio.as_ref().map_or(Num::ONE, |ratio| ratio.0.clone()));
        }
        let mut order: Vec<usize> =
            (0..ratios.len()).filter(|&i| !findings.gas(i).is_zero()).collect();
        sort_by(&mut order, |&a, &b| ratios[a].cmp(&ratios[b]));
        Self {
            findings,
            unit: price_unit(findings, audit),
            underpriced_count: order.iter().filter(|&&i| ratios[i] < Num::ONE).count(),
            overpriced_count: order.iter().filter(|&&i| ratios[i] > Num::ONE).count(),
            ratios,
            order,
        }
    }

    fn summary(&self) -> String {
        let mut summary = format!(
            "Of {}, {} below the cheapest safe price and {} above it.",
            count_of(self.order.len(), "operation"),
            count_with_verb(self.underpriced_count),
            count_with_verb(self.overpriced_count),
        );
        if self.underpriced_count > 0 {
            summary += &self.extreme_in_words("underpriced", self.order[0]);
        }
        if self.overpriced_count > 0 {
            summary += &self.extreme_in_words("overpriced", self.order[self.order.len() - 1]);
        }
        if self.findings.table.current_gas.len() != 1 {
            summary += " Each is judged by its dearest dimension, as a share of that dimension's \
                limit. One that costs less makes the schedule unsafe; with several dimensions it \
                can be unsafe even if none does.";
        }
        summary
    }

    fn extreme_in_words(&self, side: &str, i: usize) -> String {
        format!(
            " The most {side} is {}, at {}× its safe price.",
            quoted(&self.findings.table.operations[i]),
            figures::loss(&self.ratios[i])
        )
    }

    fn chart(&self, description: String) -> Chart {
        let left_out = self.order.len().saturating_sub(MAX_POINTS);
        let mut shown = self.order.clone();
        let mut note = "Both scales are logarithmic.".to_owned();
        if left_out > 0 {
            shown.drain(MAX_POINTS / 2..MAX_POINTS / 2 + left_out);
            let left_out = count_of(left_out, "operation");
            note += &format!(" Left out: {left_out} in the middle of the ranking.");
        }

        // Both axes cover both prices, so that a price that is just safe lies on the diagonal.
        let logs: Vec<f64> =
            shown.iter().map(|&i| self.point(i)).flat_map(|(x, y)| [x, y]).collect();
        let x = Axis::powers("Safe price", logs.iter().copied());
        let y = Axis::powers("Current price", logs.iter().copied());
        let diagonal = vec![(x.from, x.from), (x.to, x.to)];

        let first_safe = shown.partition_point(|&i| self.ratios[i] < Num::ONE);
        let (underpriced, safe) = shown.split_at_mut(first_safe);
        safe.reverse();
        let mut series = vec![
            Series::new("Just safe", Mark::Dashes, Ink::Quiet, diagonal),
            self.dots("Safe or overpriced", Ink::Main, safe),
            self.dots("Underpriced", Ink::Second, underpriced),
        ];
        series.retain(|series| !series.points.is_empty());
        Chart::plot("Current price against the cheapest safe price", description, x, y, series)
            .noted(note)
            .squared()
    }

    /// The logarithms of an operation's safe price and of its current price.
    fn point(&self, i: usize) -> (f64, f64) {
        let safe_price = self.findings.gas(i) * &self.unit;
        (log(&safe_price), log(&(&safe_price * &self.ratios[i])))
    }

    /// `operations` start with the most extreme one, which is the only one that may be named.
    fn dots(&self, name: &str, ink: Ink, operations: &[usize]) -> Series {
        let names = &self.findings.table.operations;
        let mut series = Series::new(name, Mark::Dots, ink, Vec::new());
        for &i in operations {
            let ratio = figures::loss(&self.ratios[i]);
            let tip = format!("{}: {ratio}× its safe price", clipped_name(&names[i], MEDIUM_NAME));
            series.push(self.point(i), (tip, Some(Action::ShowOperation(i))));
        }
        if let Some(&i) = operations.first()
            && !NEARLY_FAIR.contains(&finite_float(&self.ratios[i]))
        {
            series.labels.push(clipped_name(&names[i], SHORT_NAME));
        }
        series
    }

    fn into_table(self) -> DataTable {
        let Self { findings, unit, ratios, mut order, underpriced_count, overpriced_count } = self;
        // The overpriced move up to follow the underpriced, and the rest keep their order.
        order[underpriced_count..].reverse();
        order[underpriced_count + overpriced_count..].reverse();

        let ratios = Rc::new(ratios);
        let current_price = {
            let ratios = ratios.clone();
            let unit = unit.clone();
            with_findings(findings, move |findings, i| findings.gas(i) * &ratios[i] * &unit)
        };
        let safe_price = with_findings(findings, move |findings, i| findings.gas(i) * &unit);
        operations(findings, "The most underpriced operations, then the most overpriced", order)
            .numbers("Current price", Style::Plain, current_price)
            .numbers("Safe price", Style::Plain, safe_price)
            .numbers("Current over safe", Style::Loss, move |i| ratios[i].clone())
    }
}

/// A single gas column is shown in its units, and several are shown as shares of their limits.
fn price_unit(findings: &Findings, audit: &Audit) -> Num {
    let [column] = &findings.table.current_gas[..] else { return Num::ONE };
    let largest_safe_limit = audit.largest_safe_limit.as_ref().map(|limit| &limit.0);
    column.limit.as_ref().or(largest_safe_limit).cloned().unwrap_or(Num::ONE)
}

fn count_with_verb(count: usize) -> String {
    match count {
        0 => "none is".to_owned(),
        1 => "1 is".to_owned(),
        _ => format!("{count} are"),
    }
}
