//! Real blocks under each way of metering.

use super::meters::{groups_text, meter_name, meter_name_in_csv};
use super::{bill, fullness};
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, list};
use crate::table::{CellValue, DataTable};
use gasdim_model::Field;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_results::{Findings, MeterKind, MeterResult, Replay};

const NO_FORECAST: &str = "This is capacity for past traffic, not a forecast of demand.";
/// How many refused blocks a cell names, before it counts the rest.
const MAX_NAMED_BLOCKS: usize = 12;

/// The page's view, with its controls.
pub(crate) fn write(findings: &Findings, document: &mut Document) {
    let Some(replay) = &findings.replay else {
        document.heading("Real blocks, replayed").say(Tone::Guide, "The replay has not finished.");
        document.controls(vec![Control::input("Lookahead", Field::Lookahead, "100")]);
        return;
    };
    let whereabouts = match (&replay.sample_of, findings.extent.is_digest()) {
        (Some(_), _) => "Drop the log's file on this page to replay all of it.",
        (None, true) => {
            "The whole file was replayed. The editor holds a sample of it, whose rows change no figure."
        }
        (None, false) => "",
    };
    meters_in_words(replay, document, whereabouts);
    fullness::write(replay, document);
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

/// All of a replay, for the command line. `guide` may be empty.
pub(crate) fn results(replay: &Replay, document: &mut Document, guide: &str) {
    meters_in_words(replay, document, guide);
    bill::of_each_meter(replay, document);
    fullness::write(replay, document);
}

fn meters_in_words(replay: &Replay, document: &mut Document, guide: &str) {
    document.heading("Real blocks, replayed").key();
    let mut size = format!(
        "The log has {} in {}.",
        count_of(replay.transactions, "transaction"),
        count_of(replay.blocks, "real block")
    );
    let overruns = replay.meter(MeterKind::All).map_or(0, |meter| meter.over_limit);
    if overruns > 0 {
        size += &format!(" Of those blocks, {} would not fit these capacities.", grouped(overruns));
    }
    document.text(size);
    if let Some(log) = &replay.sample_of {
        let text = format!(
            "These figures are a sample's: {} of {}, from all over the log. The whole log has {} and the checksum {:08x}.",
            grouped(replay.blocks),
            count_of(log.blocks, "block"),
            count_of(log.transactions, "transaction"),
            log.checksum,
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
    document.table(meters(replay, meter_name)).key().text(NO_FORECAST).key();
    document.section("What each meter is", |document| {
        document.text(explanation(replay)).key();
        splits(replay, document);
        refused(replay, document);
    });
}

pub(crate) fn meters_csv(replay: &Replay) -> String {
    meters(replay, meter_name_in_csv).csv()
}

fn meters(replay: &Replay, meter_name: fn(&MeterResult) -> String) -> DataTable {
    let mut rows = Vec::new();
    for meter in &replay.meters {
        rows.push(vec![
            CellValue::Text(meter_name(meter)),
            meter.repacked_blocks.map_or(CellValue::Text("unknown".into()), CellValue::count),
            CellValue::count(meter.over_limit),
            CellValue::loss(&meter.loss.0),
            CellValue::loss(&meter.loss_on_average_mix.0),
        ]);
    }
    let columns = [
        "Meter",
        "Blocks needed",
        "Real blocks refused",
        "Loss, block by block",
        "Loss on the average mix",
    ];
    DataTable::of_rows("Each way of metering", &columns, rows)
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

fn splits(replay: &Replay, document: &mut Document) {
    let mut rows = Vec::new();
    for meter in &replay.meters {
        let Some(groups) = &meter.groups else { continue };
        let status = match &meter.search {
            None => "your choice".into(),
            Some(search) if search.proven_optimal => "proven to lose least, block by block".into(),
            Some(search) => format!(
                "best found; none loses under {}×",
                figures::bound(&search.lower_bound.0, &meter.loss.0, 3)
            ),
        };
        rows.push([meter_name(meter), groups_text(groups), status].map(CellValue::Text).into());
    }
    if !rows.is_empty() {
        let columns = ["Meter", "Groups", "Status"];
        document.table(DataTable::of_rows("The splits", &columns, rows)).key();
    }
}

fn refused(replay: &Replay, document: &mut Document) {
    let mut rows = Vec::new();
    for meter in &replay.meters {
        let mut blocks = meter.refused.clone();
        if meter.over_limit > blocks.len() {
            blocks.push(format!("{} more", grouped(meter.over_limit - blocks.len())));
        }
        if !blocks.is_empty() {
            let blocks = list(blocks, MAX_NAMED_BLOCKS);
            rows.push(vec![CellValue::Text(meter_name(meter)), CellValue::Text(blocks)]);
        }
    }
    if !rows.is_empty() {
        let title = "The real blocks that each would have refused";
        document.table(DataTable::of_rows(title, &["Meter", "Blocks"], rows));
    }
}
