//! Real blocks under each way of metering.

use super::fullness;
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, list};
use crate::table::{DataTable, Style, Value};
use gasdim_model::Field;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Num, ranked};
use gasdim_results::{Exact, Findings, MeterKind, MeterResult, Replay};

const NO_FORECAST: &str = "This is capacity for past traffic, not a forecast of demand: that traffic was \
    shaped by today's fees and limits.";

fn meter_name(meter: &MeterResult) -> String {
    match meter.name {
        MeterKind::Sum => "One number: sum".into(),
        MeterKind::Max => "One number: max".into(),
        MeterKind::Split => {
            count_of(meter.search.as_ref().map_or(1, |search| search.k), "dimension")
        }
        MeterKind::Own => "Your split".into(),
        MeterKind::Today => "Today's rules".into(),
        MeterKind::All => "All resources apart".into(),
    }
}

/// The page's view, with its controls.
pub fn write(found: &Findings, document: &mut Document) {
    let Some(replay) = &found.replay else {
        document.heading("Real blocks, replayed").say(Tone::Guide, "The replay has not finished.");
        document.controls(vec![Control::input("Lookahead", Field::Lookahead, "100")]);
        return;
    };
    let whereabouts = match (&replay.sample_of, found.digest_of()) {
        (Some(_), _) => "Drop the log's file on this page to replay all of it.",
        (None, Some(_)) => {
            "The whole file was replayed. The editor holds a sample of it, whose rows change no figure."
        }
        (None, None) => "",
    };
    results(replay, document, whereabouts);
    if replay.rows_are_blocks {
        let action = Action::Set(Field::Rows, "transactions".into());
        document.controls(vec![Control::button("Each row is one transaction", action)]);
        return;
    }
    document.section("Replay options", |document| {
        document
            .say(Tone::Guide, "The lookahead is how many transactions a builder may pass over.");
        document.controls(vec![Control::input("Lookahead", Field::Lookahead, "100")]);
    });
}

pub fn results(replay: &Replay, document: &mut Document, guide: &str) {
    document.heading("Real blocks, replayed").key();
    let real = format!(
        "The log has {} in {}.",
        count_of(replay.transactions, "transaction"),
        count_of(replay.blocks, "real block")
    );
    document.text(match replay.meter(MeterKind::All).map_or(0, |all| all.over_limit) {
        0 => real,
        count => {
            format!("{real} Of those blocks, {} would not fit these capacities.", grouped(count))
        }
    });
    if let Some(whole) = &replay.sample_of {
        let text = format!(
            "These figures are a sample's: {} of {}, from all over the log. The whole log has {} and the checksum {:08x}.",
            grouped(replay.blocks),
            count_of(whole.blocks, "block"),
            count_of(whole.transactions, "transaction"),
            whole.checksum,
        );
        document.say(Tone::Caution, text).key();
    }
    if !guide.is_empty() {
        document.say(Tone::Guide, guide);
    }
    if let Some(block) = &replay.scattered_block {
        let text = format!(
            "Block {} comes again later in the log. Each block's rows were gathered where it first comes.",
            quoted(block)
        );
        document.say(Tone::Caution, text).key();
    }
    if replay.rows_are_blocks {
        let text = "Each block has one row, so the rows were taken for whole blocks' totals. A maximum, a split and \
            the blocks needed depend on single transactions, and cannot be known from these.";
        document.say(Tone::Caution, text).key();
    }
    document.table(meters(replay)).key().text(explanation(replay)).key();
    splits(replay, document);
    refused(replay, document);
    document.text(NO_FORECAST).key();
    bill(replay, document);
    fullness::write(replay, document);
}

pub fn meters(replay: &Replay) -> DataTable {
    let count = |count: usize| Value::Number(Num::from(count), Style::Plain);
    let row = |meter: &MeterResult| {
        vec![
            Value::Text(meter_name(meter)),
            meter.repacked_blocks.map_or(Value::Text("unknown".into()), count),
            count(meter.over_limit),
            Value::Number(meter.loss.0.clone(), Style::Loss),
            Value::Number(meter.loss_on_average_mix.0.clone(), Style::Loss),
        ]
    };
    let columns = [
        "Meter",
        "Blocks needed",
        "Real blocks refused",
        "Loss, block by block",
        "Loss on the average mix",
    ];
    DataTable::of_rows("Each way of metering", &columns, replay.meters.iter().map(row).collect())
}

fn explanation(replay: &Replay) -> String {
    let what = "A sum charges a transaction all its shares of a block added up, and a maximum only its largest. A loss \
        is how many times as full a meter reads as the blocks really were.";
    let why = if replay.meters.iter().all(|meter| meter.loss == meter.loss_on_average_mix) {
        "The two losses agree on this log."
    } else {
        "The two losses differ because blocks do: the average mix has one bottleneck, but each real block has its own. \
         The answer goes by the average mix, since the loss block by block falls to 1 as blocks get emptier."
    };
    let builder = format!(
        " Blocks needed are those of a greedy builder that looks {} ahead.",
        count_of(replay.lookahead, "transaction")
    );
    format!("{what} {why}{}", if replay.rows_are_blocks { "" } else { &builder })
}

fn groups_text(groups: &[Vec<String>]) -> String {
    groups.iter().map(|group| format!("[{}]", group.join(", "))).collect::<Vec<_>>().join(" ")
}

fn splits(replay: &Replay, document: &mut Document) {
    let row = |meter: &MeterResult| {
        let status = match &meter.search {
            None => "your choice".into(),
            Some(search) if search.proven_optimal => "proven to lose least, block by block".into(),
            Some(search) => format!(
                "best found; none loses under {}×",
                figures::bound(&search.lower_bound.0, &meter.loss.0, 3)
            ),
        };
        Some(
            [meter_name(meter), groups_text(meter.groups.as_ref()?), status]
                .map(Value::Text)
                .into(),
        )
    };
    let rows: Vec<Vec<Value>> = replay.meters.iter().filter_map(row).collect();
    if !rows.is_empty() {
        document
            .numbers(DataTable::of_rows("The splits", &["Meter", "Groups", "Status"], rows))
            .key();
    }
}

fn refused(replay: &Replay, document: &mut Document) {
    let row = |meter: &MeterResult| {
        let mut names = meter.refused.clone();
        names.extend(
            (meter.over_limit > names.len())
                .then(|| format!("{} more", grouped(meter.over_limit - names.len()))),
        );
        (!names.is_empty()).then(|| [meter_name(meter), list(names, 12)].map(Value::Text).into())
    };
    let rows: Vec<Vec<Value>> = replay.meters.iter().filter_map(row).collect();
    if !rows.is_empty() {
        document.numbers(DataTable::of_rows(
            "The real blocks that each would have refused",
            &["Meter", "Blocks"],
            rows,
        ));
    }
}

fn bill(replay: &Replay, document: &mut Document) {
    let fees: Option<Vec<Exact>> = replay.types.iter().map(|own| own.fee_share.clone()).collect();
    let of_meter =
        |kind| replay.meter(kind).map(|meter| meter.bill.clone()).filter(|bill| !bill.is_empty());
    let candidates = [
        (fees, "Today's fees"),
        (of_meter(MeterKind::Today), "Today's rules"),
        (of_meter(MeterKind::Sum), "One number: sum"),
    ];
    let base = candidates.into_iter().find_map(|(shares, name)| Some((shares?, name)));
    let Some((base, base_name)) = base.filter(|_| !replay.types.is_empty()) else { return };
    let others = replay
        .meters
        .iter()
        .filter(|meter| meter_name(meter) != base_name && !meter.bill.is_empty());
    let others: Vec<&MeterResult> = others.collect();
    let Some(shown) = others.iter().find(|meter| meter.groups.is_some()).or(others.last()) else {
        return;
    };

    let change = |t: usize| &shown.bill[t].0 - &base[t].0;
    let order = ranked(base.len(), &|a, b| change(b).cmp(&change(a)));
    let moved = |t: usize, way: &str| {
        let (from, to) = (figures::percent(&base[t].0, 1), figures::percent(&shown.bill[t].0, 1));
        format!("{} {way} most, from {from} to {to}", quoted(&replay.types[t].name))
    };
    let finding = match change(order[0]).is_zero() {
        true => "no type's share changes".into(),
        false => format!(
            "the share of {}, and that of {}",
            moved(order[0], "rises"),
            moved(order[order.len() - 1], "falls")
        ),
    };
    let unknown = if base_name.starts_with("Today") {
        ""
    } else {
        " Today's bill is unknown: add a \"current fee\" column."
    };
    let text = format!(
        "From {} to {}, {finding}. A transaction pays here for its part of the dimension that is fullest in its block.{unknown}",
        base_name.to_lowercase(),
        meter_name(shown).to_lowercase(),
    );
    document.heading("Who pays").key().text(text).key();

    let row = |&t: &usize| {
        let shares = [&base].into_iter().chain(others.iter().map(|meter| &meter.bill));
        let shares = shares.map(|shares| Value::Number(shares[t].0.clone(), Style::Percent));
        [Value::Text(replay.types[t].name.clone())].into_iter().chain(shares).collect()
    };
    let names: Vec<String> = others.iter().map(|meter| meter_name(meter)).collect();
    let columns: Vec<&str> =
        ["Type", base_name].into_iter().chain(names.iter().map(String::as_str)).collect();
    document
        .table(DataTable::of_rows(
            "Each type's share of the bill",
            &columns,
            order.iter().map(row).collect(),
        ))
        .key();
}
