//! A replay's answer, in a sentence and a picture.

use super::action::Action;
use super::chart::{Bar, Chart, Ink};
use super::figures::percent;
use crate::model::{Field, Num, View};
use crate::results::{Losses, MeterKind, MeterResult, Replay, Verdict};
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

/// Puts the headline or its detail in blocks, as the picture has them, where those agree with the losses.
pub fn reword(
    (headline, detail): (&mut String, &mut String),
    verdict: Verdict,
    losses: &Losses,
    replay: &Replay,
) -> Option<()> {
    let one = replay.meter(MeterKind::Max)?.repacked_blocks?;
    let fewer = |meter: &MeterResult| meter.repacked_blocks.filter(|&count| count < one);
    let usable = |k: usize| Some(percent(&(Num::ONE / losses.by_k.get(k - 1)?), 0));
    match verdict {
        Verdict::AlreadyApart if losses.today.as_ref()?.is_one() => {
            let (now, one) =
                (grouped(fewer(replay.meter(MeterKind::Today)?)?), count_of(one, "block"));
            *detail = format!(
                "One gas number would need {one} for traffic that these rules fit in {now}."
            );
        }
        Verdict::Gain => {
            let two = fewer(replay.meters.iter().find(|meter| meter_k(replay, meter) == Some(2))?)?;
            let (two, shares) = (count_of(two, "block"), (usable(1)?, usable(2)?));
            *headline = format!(
                "With a second fee dimension, this traffic fits in {two} instead of {}.",
                grouped(one)
            );
            *detail = format!(
                "That is when packed tightly. On the {} as they were, one gas number can use {} of the capacity, and two dimensions {}.",
                count_of(replay.blocks, "real block"),
                shares.0,
                shares.1
            );
        }
        _ => {}
    }
    Some(())
}

/// The number of dimensions that this meter is the best design for.
fn meter_k(replay: &Replay, meter: &MeterResult) -> Option<usize> {
    match meter.name {
        MeterKind::Max => Some(1),
        MeterKind::All => Some(replay.resources.len()),
        _ => meter.search.as_ref().map(|search| search.k),
    }
}

/// `None` when the rows are whole blocks, which cannot be repacked.
pub fn chart(replay: &Replay) -> Option<Chart> {
    let most = replay.meters.iter().map(|meter| meter.repacked_blocks).max()??;
    let bar = |meter: &MeterResult| Bar {
        name: meter_name(meter),
        length: meter.repacked_blocks.unwrap_or(0) as f64 / most as f64,
        label: grouped(meter.repacked_blocks.unwrap_or(0)),
        ink: match meter.name {
            MeterKind::Sum | MeterKind::Today => Ink::Quiet,
            MeterKind::Own => Ink::Second,
            MeterKind::Max | MeterKind::Split | MeterKind::All => Ink::Main,
        },
        opens: Some(
            meter_k(replay, meter)
                .map_or(Action::Show(View::Traffic), |k| Action::Set(Field::K, k.to_string())),
        ),
    };
    let whose = if replay.sample_of.is_some() { "the sample's" } else { "the same" };
    let title =
        format!("Blocks needed for {whose} {}", count_of(replay.transactions, "transaction"));
    let note = "Fewer is better. A sum charges for every resource used, and a max only for the largest share.";
    Some(Chart::bars(&title, note.into(), replay.meters.iter().map(bar).collect()))
}
