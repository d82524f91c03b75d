//! `gasdim sweep`.

use super::arguments::SweepArguments;
use super::stop::Stop;
use super::terminal::{tell, with_progress};
use gasdim_model::Num;
use gasdim_model::words::quoted;
use gasdim_report::{Shows, Swept, sweep_text};
use gasdim_results::{StudyError, Varied, sweep_json};
use gasdim_study::{Part, Reach, Study};
use gasdim_table::formula::value_in;

pub(super) fn run(mut study: Study, arguments: &SweepArguments) -> Result<String, Stop> {
    // A name may have an equals sign in it.
    let named_whole = study.varied(&arguments.over);
    let (over, range) = match arguments.over.rsplit_once('=').filter(|_| named_whole.is_err()) {
        Some((name, range)) => {
            let over = study.varied(name.trim()).map_err(StudyError::from)?;
            let range = ends(range, &over).map_err(|why| StudyError::Table(vec![why]))?;
            (over, Some(range))
        }
        None => (named_whole.map_err(StudyError::from)?, None),
    };
    let findings = with_progress(|show| study.run(&Part::QUICK_ANSWER, Reach::Splits, 1, show))?;
    let sweep = study.sweep(&over, range, arguments.steps.map(usize::from))?;
    let shows = arguments
        .show
        .as_deref()
        .map(|word| if word == "limits" { Shows::Limits } else { Shows::Fits });
    let swept = Swept::new(&findings, &sweep, shows).ok_or(StudyError::Fault("answer".into()))?;
    if shows == Some(Shows::Limits) && !swept.has_limits() && arguments.format != "json" {
        tell(
            "notice",
            "No written rule has a limit that varies here, so this shows the share that fits.",
        );
    }
    Ok(match &*arguments.format {
        "json" => sweep_json(&sweep, &findings.notices),
        "csv" => super::output::without_controls(&swept.csv()),
        "svg" => swept.svg() + "\n",
        _ => sweep_text(&swept),
    })
}

fn ends(range: &str, over: &Varied) -> Result<[Num; 2], String> {
    let advice = format!("Write the range as in --over {}=4..8.", super::hints::shell(over.name()));
    let (low, high) =
        range.split_once("..").ok_or_else(|| format!("{} is no range. {advice}", quoted(range)))?;
    let value = |text: &str| {
        value_in(text, over.name())
            .ok_or_else(|| format!("{} is not a number. {advice}", quoted(text)))
    };
    let (low, high) = (value(low)?, value(high)?);
    if low >= high {
        return Err(format!(
            "The range {} of {} is empty. Its first end must be the lower one.",
            quoted(range),
            quoted(over.name())
        ));
    }
    Ok([low, high])
}
