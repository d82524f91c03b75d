//! Who pays: how a way of metering would shift a log's bill among the types of transaction.

use super::meters::meter_name;
use crate::document::Document;
use crate::figures;
use crate::table::{CellValue, DataTable};
use gasdim_model::words::quoted;
use gasdim_model::{Selection, ranked};
use gasdim_results::{Exact, Findings, MeterKind, MeterResult, Replay};

/// The share that each type of transaction pays under one rule.
struct Bill {
    name: String,
    shares: Vec<Exact>,
}

impl Bill {
    fn of_meter(meter: &MeterResult) -> Option<Self> {
        Self::named(&meter_name(meter), &meter.bill)
    }

    /// `None` without shares, as for a log that has no types.
    fn named(name: &str, shares: &[Exact]) -> Option<Self> {
        (!shares.is_empty()).then(|| Self { name: name.into(), shares: shares.to_vec() })
    }
}

/// Today's bill, by the fees that were paid, or else by today's rules.
fn todays_bill(replay: &Replay) -> Option<Bill> {
    let fees: Option<Vec<Exact>> = replay.types.iter().map(|kind| kind.fee_share.clone()).collect();
    match fees {
        Some(fees) => Bill::named("Today's fees", &fees),
        None => Bill::of_meter(replay.meter(MeterKind::Today)?),
    }
}

/// The bill that the others are compared with.
fn base_bill(replay: &Replay) -> Option<Bill> {
    todays_bill(replay).or_else(|| Bill::of_meter(replay.meter(MeterKind::Sum)?))
}

/// The bill under every meter, with a sentence about the first split.
pub(super) fn of_each_meter(replay: &Replay, document: &mut Document) {
    let Some(base) = base_bill(replay) else { return };
    let others: Vec<&MeterResult> =
        replay.meters.iter().filter(|meter| meter_name(meter) != base.name).collect();
    let first_split = others.iter().find(|meter| meter.groups.is_some());
    let Some(featured) = first_split.or(others.last()).copied().and_then(Bill::of_meter) else {
        return;
    };
    let bills: Vec<Bill> = others.into_iter().filter_map(Bill::of_meter).collect();
    write(replay, document, &base, &featured, &bills);
}

/// The bill under a split, once the log has been replayed. A factorization is not replayed.
pub(super) fn of_rule(findings: &Findings, document: &mut Document, rule: &Selection) {
    let Some(replay) = &findings.replay else { return };
    let shares = shares_under(findings, replay, rule).unwrap_or_default();
    let name = if *rule == Selection::Own { "Your split" } else { "This design" };
    if let Some((base, bill)) = base_bill(replay).zip(Bill::named(name, shares)) {
        write(replay, document, &base, &bill, std::slice::from_ref(&bill));
    }
}

fn shares_under<'a>(
    findings: &Findings,
    replay: &'a Replay,
    rule: &Selection,
) -> Option<&'a [Exact]> {
    let groups: Vec<Vec<String>> = match (rule, findings.design_of(rule)) {
        (Selection::Split(1), _) => return Some(&replay.meter(MeterKind::Max)?.bill),
        (_, Some(design)) => {
            design.dimensions.iter().map(|one| one.resources.clone()).collect::<Option<_>>()?
        }
        (Selection::Split(k), None) => findings.parts.answer.as_ref()?.split(*k).groups.clone(),
        _ => return None,
    };
    let of_designs = replay.design_bills.iter().map(|split| (&split.groups, &split.bill));
    let of_meters =
        replay.meters.iter().filter_map(|meter| Some((meter.groups.as_ref()?, &meter.bill)));
    let is_same = |other: &[Vec<String>]| groups.iter().all(|group| other.contains(group));
    let (_, shares) = of_designs.chain(of_meters).find(|(other, _)| is_same(other))?;
    Some(shares)
}

/// A sentence about the `featured` bill, and a table of all the `bills` beside the `base`.
fn write(replay: &Replay, document: &mut Document, base: &Bill, featured: &Bill, bills: &[Bill]) {
    let rise = |t: usize| &featured.shares[t].0 - &base.shares[t].0;
    let order = ranked(base.shares.len(), &|a, b| rise(b).cmp(&rise(a)));
    let shift = if rise(order[0]).is_zero() {
        "no type's share changes".into()
    } else {
        format!(
            "the share of {}, and that of {}",
            largest_move(replay, base, featured, order[0], "rises"),
            largest_move(replay, base, featured, order[order.len() - 1], "falls")
        )
    };
    let mut text =
        format!("From {} to {}, {shift}.", base.name.to_lowercase(), featured.name.to_lowercase(),);
    if todays_bill(replay).is_none() {
        text += " Today's bill is unknown: add a \"current fee\" column.";
    }
    document.heading("Who pays").key().text(text).key();

    let mut columns = vec!["Type".to_owned(), base.name.clone()];
    columns.extend(bills.iter().map(|bill| bill.name.clone()));
    let mut rows = Vec::new();
    for t in order {
        let name = CellValue::Text(replay.types[t].name.clone());
        let mut row = vec![name, CellValue::percent(&base.shares[t].0)];
        row.extend(bills.iter().map(|bill| CellValue::percent(&bill.shares[t].0)));
        rows.push(row);
    }
    document.section("Each type's share of the bill", |document| {
        let rule =
            "A transaction pays here for its part of the dimension that is fullest in its block.";
        document.text(rule).key();
        document
            .table(DataTable::of_named_rows("Each type's share of the bill", &columns, rows))
            .key();
    });
}

fn largest_move(replay: &Replay, from: &Bill, to: &Bill, t: usize, verb: &str) -> String {
    format!(
        "{} {verb} most, from {} to {}",
        quoted(&replay.types[t].name),
        figures::percent(&from.shares[t].0, 1),
        figures::percent(&to.shares[t].0, 1),
    )
}
