//! A replay's answer, in a sentence and a picture.

use super::chart::{Bar, Chart, Ink};
use super::figures::{self, list};
use crate::results::{MeterKind, MeterResult, Replay};
use crate::words::{count_of, grouped};

pub const NO_FORECAST: &str = "This is capacity for past traffic, not a forecast of demand: that traffic was \
    shaped by today's fees and limits.";

pub fn meter_name(meter: &MeterResult) -> String {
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

pub fn sentence(replay: &Replay) -> String {
    let sample = replay.sample_of.as_ref().map_or(String::new(), |whole| {
        format!(
            "This is a sample: {} of the log's {}. ",
            grouped(replay.blocks),
            count_of(whole.blocks, "block")
        )
    });
    let Some(needed) =
        replay.meters.iter().map(|meter| meter.repacked_blocks).collect::<Option<Vec<_>>>()
    else {
        let (blocks, loss) =
            (count_of(replay.blocks, "real block"), figures::loss(&replay.meters[0].loss.0));
        return format!(
            "{sample}On {blocks}, one gas number that adds the resources up has a loss of {loss}×."
        );
    };
    let part = |(meter, &blocks): (&MeterResult, &usize)| {
        let how = match meter.name {
            MeterKind::Sum => {
                return format!("{} with one gas number as a sum", count_of(blocks, "block"));
            }
            MeterKind::Max => "as a maximum".into(),
            MeterKind::Split => format!("with {}", meter_name(meter)),
            MeterKind::Own => "with your split".into(),
            MeterKind::Today => "under today's rules".into(),
            MeterKind::All => "with every resource apart".into(),
        };
        format!("{} {how}", grouped(blocks))
    };
    let parts = list(replay.meters.iter().zip(&needed).map(part).collect(), 12);
    let over = match replay.meter(MeterKind::All).map_or(0, |all| all.over_limit) {
        0 => String::new(),
        count => format!(" Of the real blocks, {} would not fit these capacities.", grouped(count)),
    };
    let (transactions, blocks) =
        (count_of(replay.transactions, "transaction"), count_of(replay.blocks, "real block"));
    format!("{sample}The {transactions} of {blocks}, packed tightly, would need {parts}.{over}")
}

/// `None` when the rows are whole blocks, which cannot be repacked.
pub fn chart(replay: &Replay) -> Option<Chart> {
    let most = replay.meters.iter().map(|meter| meter.repacked_blocks).max()??;
    let bar = |meter: &MeterResult| Bar {
        name: meter_name(meter),
        length: meter.repacked_blocks.unwrap_or(0) as f64 / most as f64,
        label: grouped(meter.repacked_blocks.unwrap_or(0)),
        ink: match meter.name {
            MeterKind::Sum | MeterKind::Max => Ink::Quiet,
            MeterKind::Today | MeterKind::Own => Ink::Second,
            MeterKind::Split | MeterKind::All => Ink::Main,
        },
    };
    let whose = if replay.sample_of.is_some() { "the sample's" } else { "the same" };
    let title =
        format!("Blocks needed for {whose} {}", count_of(replay.transactions, "transaction"));
    let note = "Fewer is better. A sum charges for all the resources that a transaction uses, and a max only for the \
        largest share. This is capacity for past traffic, not a forecast of demand.";
    Some(Chart::bars(&title, note.into(), replay.meters.iter().map(bar).collect()))
}
