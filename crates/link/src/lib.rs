//! A scenario to and from a URL fragment or a scenario file. See docs/formats.md.
//!
//! [`url`] and [`to_file`] write a scenario, and [`open`] reads it back from whatever was pasted.
//!
//! - `fragment.rs` compresses a scenario into the text after a link's `#`.
//! - `patch.rs` shortens that text by storing a table as its differences from an example.
//! - `sample.rs` shortens it by keeping only some blocks of a log.
//! - `stored.rs` has the scenario file, and the checks on any scenario that is read.
//! - `examples/` has the tables that ship with gasdim.

pub mod examples;
pub mod fragment;
mod patch;
mod sample;
mod stored;
#[cfg(test)]
mod tests;

pub use fragment::{decode, examples_in};
pub use sample::{link_forecast, link_rule, postable};
pub use stored::to_file;

use crate::examples::ExampleCache;
use gasdim_model::Scenario;

/// The text of the link in a forum post, by which a pasted post is recognised.
pub const POST_LINK: &str = "Open this analysis in gasdim";
/// How many lines at the end of a text are searched for that link. More would allow a longer
/// signature under a post, but take longer on every table.
const POST_TAIL_LINES: usize = 20;

/// A link to `scenario` on the site at `base`.
pub fn url(base: &str, scenario: &Scenario, example_cache: &ExampleCache) -> String {
    let address = base.split('#').next().unwrap_or(base);
    format!("{address}#{}", postable(scenario, example_cache))
}

/// The scenario in a link, a scenario file, a JSON result or a forum post. Any other text is a draft.
pub fn open(text: &str, example_cache: &ExampleCache) -> Result<Scenario, String> {
    match carrier(text) {
        Some(Carrier::Link(link)) => decode(link, example_cache),
        Some(Carrier::File(json)) => stored::from_file(json),
        None => Ok(Scenario::typed(text)),
    }
}

/// The part of a text that holds a scenario.
pub enum Carrier<'a> {
    Link(&'a str),
    File(&'a str),
}

/// What holds the scenario in this text; `None` if the text is just a table.
pub fn carrier(text: &str) -> Option<Carrier<'_>> {
    let text = text.trim_start_matches('\u{feff}').trim();
    if is_link(text) {
        return Some(Carrier::Link(text));
    }
    if text.starts_with('{') && is_scenario_file(text) {
        return Some(Carrier::File(text));
    }
    text.lines().rev().take(POST_TAIL_LINES).find_map(link_of_post).map(Carrier::Link)
}

/// The address in a line that starts with a Markdown link whose text is [`POST_LINK`].
fn link_of_post(line: &str) -> Option<&str> {
    let after_text = line.strip_prefix('[')?.strip_prefix(POST_LINK)?;
    after_text.strip_prefix("](")?.split(')').next()
}

/// Whether text that starts with `{` is meant as a scenario file. It is not parsed, since it may be
/// damaged. A table in JSON may have `format` or `scenario` as a name, but not with such a value.
fn is_scenario_file(json: &str) -> bool {
    const FORMAT: &str = "\"format\"";
    if !values_of(json, FORMAT).any(|value| value.starts_with(|c: char| c.is_ascii_digit())) {
        return false;
    }
    let is_format_first = json[1..].trim_start().starts_with(FORMAT);
    is_format_first || values_of(json, "\"scenario\"").any(|value| value.starts_with('{'))
}

/// The text from each value on that has this key, at any depth.
fn values_of<'a>(json: &'a str, quoted_key: &'a str) -> impl Iterator<Item = &'a str> {
    json.split(quoted_key)
        .skip(1)
        .filter_map(|rest| rest.trim_start().strip_prefix(':'))
        .map(str::trim_start)
}

/// Whether the text is one word that is meant as a link, sound or not.
pub fn is_link(text: &str) -> bool {
    if text.contains(char::is_whitespace) {
        return false;
    }
    text.starts_with("http://")
        || text.starts_with("https://")
        || text.rsplit_once('#').is_some_and(|(_, fragment)| starts_with_version(fragment))
}

/// Whether the fragment starts like `v2-`, with any number.
fn starts_with_version(fragment: &str) -> bool {
    let parts = fragment.strip_prefix('v').and_then(|rest| rest.split_once('-'));
    parts.is_some_and(|(version, _)| version.parse::<u32>().is_ok())
}
