//! Errors and verdicts, in words.

use crate::model::{Field, limits};
use crate::results::{BadSetting, Error, Unreadable};
use crate::words::{grouped, quoted, some_of};

/// A line for each thing that is wrong.
pub fn error_lines(error: &Error) -> Vec<String> {
    match error {
        Error::Table(lines) if lines.is_empty() => vec!["The table is not finished yet.".into()],
        Error::Table(lines) => lines.clone(),
        Error::Baseline(lines) => vec![format!(
            "The baseline cannot be read. {}",
            error_text(&Error::Table(lines.clone()))
        )],
        Error::Setting(setting) => vec![bad_setting(setting)],
        Error::Fault(detail) => vec![format!(
            "gasdim could not verify its own result, so it shows none. This is a fault in gasdim, not in your \
             table: please report it, with the table ({detail})."
        )],
    }
}

pub fn error_text(error: &Error) -> String {
    error_lines(error).join(" ")
}

fn bad_setting(setting: &BadSetting) -> String {
    let subject = |field: &Field| match field {
        Field::Within => "The range around the mix",
        Field::AnchorCost => "The anchor's cost",
        _ => "The gas limit",
    };
    match setting {
        BadSetting::NotANumber(field, why) => format!("{}: {why}", subject(field)),
        BadSetting::NotPositiveAndWhole(field) => format!("{} must be a whole number above zero.", subject(field)),
        BadSetting::Seed(seed) => format!("The seed {} is not a whole number.", quoted(seed)),
        BadSetting::UnknownAnchor(name) => format!("No operation is called {}.", quoted(name)),
        BadSetting::FreeAnchor(name) => format!("{} uses no congesting resource, so it cannot set the scale.", quoted(name)),
        BadSetting::AnchorNeedsCost(name) => format!("Give the cost that {} should have.", quoted(name)),
        BadSetting::AnchorTooCheap(name) => format!("{} is larger than a block, so it cannot cost so little.", quoted(name)),
        BadSetting::UnknownResource(name, all) => {
            format!("No congesting resource is called {}; there are {}.", quoted(name), some_of(all))
        }
        BadSetting::UnknownWorkload(name, all) => format!(
            "This table has no workload {}; it has {}. A mix or a blend needs frequency columns, and a range \
             needs min frequency and max frequency, or --within.",
            quoted(name),
            some_of(all)
        ),
        BadSetting::GroupLossOnTraffic => {
            "The group loss is defined for the worst case only. Drop --workload, or use --loss exact.".into()
        }
        BadSetting::CannotFactorize => "A factorization is searched by exact loss, and without --groups."
            .into(),
        BadSetting::Lookahead(text) => format!("The lookahead {} is not a whole number from 0 to {}.", quoted(text), grouped(limits::LOOKAHEAD)),
        BadSetting::NotALog => "This table is no log: no column is called \"block\". To name one, pass --role COLUMN=block.".into(),
        BadSetting::NoK => "Give the number of fee dimensions, as in -k 2.".into(),
        BadSetting::TooManyGroups { groups, k } => format!(
            "--groups makes {groups} groups, counting the resources that it leaves out, but -k allows {k}."
        ),
    }
}

pub fn unreadable_result(why: &Unreadable) -> String {
    match why {
        Unreadable::Malformed(detail) => format!(
            "This is not a whole JSON result of gasdim ({detail}). Make one with analyze or design and --format json."
        ),
        Unreadable::Replay => {
            "A replay has no certificates. To check it, replay the log again.".into()
        }
        Unreadable::NewerFormat => {
            "This result was made by a newer version of gasdim. Update gasdim.".into()
        }
        Unreadable::UnknownField(name) => format!(
            "This version of gasdim cannot check the field {}. Update gasdim, or take the field out.",
            quoted(name)
        ),
    }
}

pub fn refuted_claim(claim: &str, reason: &str) -> String {
    format!("The claim {claim} does not hold: {reason}.")
}
