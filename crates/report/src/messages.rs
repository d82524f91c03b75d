//! Errors and verdicts, in words.

use gasdim_model::words::{count_of, grouped, quoted, some_of};
use gasdim_model::{Field, WholeLog, limits};
use gasdim_results::{BadSetting, NotChecked, StudyError, Unreadable};

/// A line for each thing that is wrong.
pub fn error_lines(error: &StudyError) -> Vec<String> {
    match error {
        StudyError::Table(lines) if lines.is_empty() => {
            vec!["The table is not finished yet.".into()]
        }
        StudyError::Table(lines) => lines.clone(),
        StudyError::Baseline(lines) => vec![format!(
            "The baseline cannot be read. {}",
            error_text(&StudyError::Table(lines.clone()))
        )],
        StudyError::Setting(setting) => vec![bad_setting(setting)],
        StudyError::Fault(detail) => vec![format!(
            "gasdim could not verify its own result, so it shows none. This is a fault in gasdim, not in your \
             table: please report it, with the table ({detail})."
        )],
    }
}

pub fn error_text(error: &StudyError) -> String {
    error_lines(error).join(" ")
}

fn bad_setting(setting: &BadSetting) -> String {
    let subject = |field: &Field| match field {
        Field::Within => "The range around the mix",
        Field::AnchorCost => "The anchor's cost",
        _ => "The gas limit",
    };
    match setting {
        BadSetting::NotANumber(Field::Within, why) => format!("{}: {why} Give a percentage, such as 20.", subject(&Field::Within)),
        BadSetting::NotANumber(field, why) => format!("{}: {why} Give a whole number above zero, such as 21000 or 30M.", subject(field)),
        BadSetting::NotPositiveAndWhole(field) => format!("{} must be a whole number above zero.", subject(field)),
        BadSetting::Seed(seed) => format!("The seed {} is not a whole number.", quoted(seed)),
        BadSetting::UnknownAnchor(name) => format!("No operation is called {}.", quoted(name)),
        BadSetting::FreeAnchor(name) => format!("{} uses no congesting resource, so it cannot set the scale.", quoted(name)),
        BadSetting::AnchorNeedsCost(name) => format!("Give the cost that {} should have.", quoted(name)),
        BadSetting::AnchorTooCheap(name) => format!("{} is larger than a block, so it cannot cost so little.", quoted(name)),
        BadSetting::UnknownResource(name, all) => {
            format!("No congesting resource is called {}; there are {}.", quoted(name), some_of(all))
        }
        BadSetting::NothingToVary(name, all) => format!("No constant or resource is called {}; there are {}.", quoted(name), some_of(all)),
        BadSetting::NoDemand => "Traffic that follows prices needs one mix or a log, and an elasticity from 0 to 1.".into(),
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
            "This is not a whole JSON result of gasdim ({detail}). Download it again from the page, or make one with answer, analyze or design and --format json."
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

/// An estimate is no claim, so it is not among those that the checker leaves open.
pub const ESTIMATES_NOT_CHECKED: &str =
    "The figures under checks.demand are estimates, which nothing checks.";

/// What the checker left open, in a sentence each.
pub fn not_checked(open: &NotChecked) -> Vec<String> {
    let mut sentences = Vec::new();
    if open.bounds > 0 {
        let figures = count_of(open.bounds, "figure");
        sentences.push(format!("Found, not checked: {figures} under unchecked_bound."));
    }
    if let Some((rows, log)) = &open.rest_of_log {
        sentences.push(format!(
            "Not checked: the log itself. The result holds {} in place of its {}, so it cannot show \
             that the log has these totals, or that no other row loses more or overruns a capacity \
             further. To check those, run the command again on the log's file.",
            count_of(*rows, "row"),
            count_of(log.transactions, "transaction"),
        ));
    }
    if open.checks_of_answer {
        sentences.push(
            "Not checked: the gains under checks, and blocks_over_capacity. They need every row."
                .into(),
        );
    }
    if open.losses_of_splits {
        sentences.push(
            "Not checked: the splits' losses, beyond a bound from below. They need every row."
                .into(),
        );
    }
    if !open.missing.is_empty() {
        let fields = open.missing.join(", ");
        sentences.push(format!("Not checked, since the result leaves them out: {fields}."));
    }
    if open.assumptions {
        sentences.push(
            "Not checked: checks.assumptions. Each of its combinations needs an answer of its own."
                .into(),
        );
    }
    if open.least_k {
        sentences.push(
            "Not checked: that k is the least number of dimensions that gains. The result does not \
             rule out every smaller number."
                .into(),
        );
    }
    sentences
}

/// A first line for a CSV file of a sample's figures. It has no separator in it.
pub fn csv_comment_on_sample(log: Option<&WholeLog>) -> String {
    log.map_or(String::new(), |log| {
        format!(
            "# These figures are of only a sample of a log of {} transactions.\n",
            log.transactions
        )
    })
}
