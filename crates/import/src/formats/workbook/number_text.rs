//! Writes a workbook's numbers and durations as text, without the noise of binary arithmetic.

/// A spreadsheet shows this many digits, and what lies beyond them is the noise of its arithmetic.
const SHOWN_DIGITS: usize = 15;
/// A duration is stored in days, which may be rounded to the digits that are shown. That can spoil
/// the last two of those digits in its seconds.
const DURATION_DIGITS: usize = SHOWN_DIGITS - 2;
/// Numbers of these sizes are written without an exponent.
const POSITIONAL_RANGE: std::ops::Range<f64> = 1e-9..1e21;
const SECONDS_IN_DAY: f64 = 86_400.0;

pub(crate) fn number_text(number: f64) -> String {
    let shown = rounded(number, SHOWN_DIGITS);
    if number != 0.0 && !POSITIONAL_RANGE.contains(&number.abs()) {
        return format!("{shown:e}");
    }
    let mut text = shown.to_string();
    // A fourth decimal keeps 1.234 from ever being read as 1234.
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text.push('0');
    }
    text
}

fn rounded(number: f64, digits: usize) -> f64 {
    let decimals = digits - 1;
    format!("{number:.decimals$e}").parse().unwrap_or(number)
}

pub(crate) fn days_as_seconds(days: f64) -> String {
    seconds_text(rounded(days * SECONDS_IN_DAY, DURATION_DIGITS))
}

fn seconds_text(seconds: f64) -> String {
    format!("{} s", number_text(seconds))
}

/// Writes `PT1H30M2.5S` or `01:30:02.5` as seconds. Returns `None` for any other text, and for
/// months and years, which have no fixed length.
pub(crate) fn iso_duration_as_seconds(text: &str) -> Option<String> {
    if let [hours, minutes, seconds] = text.splitn(3, ':').collect::<Vec<_>>()[..] {
        return Some(seconds_text(seconds_of_time(&format!("{hours}H{minutes}M{seconds}S"))?));
    }
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let period = text.trim_start_matches('-').strip_prefix('P')?;
    let (days, time) = period.split_once('T').unwrap_or((period, ""));
    let days: f64 = if days.is_empty() { 0.0 } else { days.strip_suffix('D')?.parse().ok()? };
    Some(seconds_text(sign * (days * SECONDS_IN_DAY + seconds_of_time(time)?)))
}

/// Adds up the parts of a text such as `1H30M2.5S`.
fn seconds_of_time(mut time: &str) -> Option<f64> {
    let mut seconds = 0.0;
    for (letter, length) in [('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((count, rest)) = time.split_once(letter) {
            seconds += count.parse::<f64>().ok()? * length;
            time = rest;
        }
    }
    time.is_empty().then_some(seconds)
}
