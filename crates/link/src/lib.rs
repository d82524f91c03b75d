//! A scenario to and from a URL fragment or a scenario file. See docs/formats.md.

pub mod examples;
pub mod fragment;
mod patch;
mod sample;
mod stored;
#[cfg(test)]
mod tests;

pub use fragment::{decode, examples_in};
pub use sample::postable;
pub use stored::to_file;

use crate::examples::ExampleCache;
use gasdim_model::Scenario;

/// The text of the link in a forum post, by which a pasted post is recognised.
pub const POST_LINK: &str = "Open this analysis in gasdim";

/// A link to `scenario` on the site at `base`.
pub fn url(base: &str, scenario: &Scenario, example_cache: &ExampleCache) -> String {
    format!("{}#{}", base.split('#').next().unwrap_or(base), postable(scenario, example_cache))
}

/// The scenario in a link, a scenario file, a JSON result or a forum post. Any other text is a draft.
pub fn open(text: &str, example_cache: &ExampleCache) -> Result<Scenario, String> {
    match carrier(text) {
        Some(Carrier::Link(link)) => decode(link, example_cache),
        Some(Carrier::File(json)) => stored::from_file(json),
        None => Ok(Scenario::typed(text)),
    }
}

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
    let link = |line| {
        str::strip_prefix(line, '[')?.strip_prefix(POST_LINK)?.strip_prefix("](")?.split(')').next()
    };
    text.lines().rev().take(20).find_map(link).map(Carrier::Link)
}

/// A table in JSON may have either word as a name, but not with such a value.
fn is_scenario_file(json: &str) -> bool {
    let value_of = |name| {
        json.split(name)
            .skip(1)
            .filter_map(|rest: &str| rest.trim_start().strip_prefix(':'))
            .map(str::trim_start)
    };
    let is_first = |name| json[1..].trim_start().starts_with(name);
    let has_format =
        value_of("\"format\"").any(|value| value.starts_with(|c: char| c.is_ascii_digit()));
    has_format
        && (is_first("\"format\"") || value_of("\"scenario\"").any(|value| value.starts_with('{')))
}

/// Whether the text is one word that is meant as a link, sound or not.
pub fn is_link(text: &str) -> bool {
    let is_fragment = |fragment: &str| {
        let version = fragment.strip_prefix('v').and_then(|rest| rest.split_once('-'));
        version.is_some_and(|(version, _)| version.parse::<u32>().is_ok())
    };
    !text.contains(char::is_whitespace)
        && (text.starts_with("http://")
            || text.starts_with("https://")
            || text.rsplit_once('#').is_some_and(|(_, f)| is_fragment(f)))
}
