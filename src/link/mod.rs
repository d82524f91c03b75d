//! A scenario to and from a URL fragment or a scenario file. See docs/formats.md.

mod sample;
#[cfg(test)]
mod tests;

pub use sample::postable;

use crate::model::{Scenario, limits};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use serde::{Deserialize, Serialize};

/// The version of the wrapping of links and scenario files. The scenario inside has its own.
const FORMAT: u32 = 1;
/// The text of the link in a forum post, by which a pasted post is recognised.
pub const POST_LINK: &str = "Open this analysis in gasdim";
/// Text that links often repeat. Every version 1 link refers to it, so it must never change.
const DICTIONARY: &[u8] = include_bytes!("dictionary-1.txt");
const CHECKSUM_DIGITS: usize = 8;

const DAMAGED: &str = "This link is cut short or damaged, so its table cannot be trusted. Ask for the whole link, or for the scenario file.";
const NEWER: &str = "This was made by a newer version of gasdim, or changed by hand. Update gasdim, or reload the page while online.";
const TOO_LARGE: &str = "This link expands to more than 64 MB, which is the limit.";

/// The fragment, without its `#`.
pub fn encode(scenario: &Scenario) -> String {
    seal(&serde_json::to_vec(scenario).unwrap_or_default())
}

/// Compresses a scenario's JSON into a fragment.
pub fn seal(json: &[u8]) -> String {
    // The best compression is slow, and a large table is too long for a forum anyway.
    let level = if json.len() < 200_000 { 10 } else { 3 };
    let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(level, -15, 0));
    // A flush ends the dictionary's own output, and leaves it in the window for what follows.
    compress_to_output(&mut compressor, DICTIONARY, TDEFLFlush::Sync, |_| true);
    let mut packed = Vec::new();
    compress_to_output(&mut compressor, json, TDEFLFlush::Finish, |bytes| {
        packed.extend_from_slice(bytes);
        true
    });
    with_checksum(&format!("v{FORMAT}-{}", URL_SAFE_NO_PAD.encode(packed)))
}

pub fn with_checksum(body: &str) -> String {
    format!("{body}{:08x}", crc32fast::hash(body.as_bytes()))
}

/// Takes a fragment, or a whole link.
pub fn decode(link: &str) -> Result<Scenario, String> {
    let fragment = link.rsplit('#').next().unwrap_or(link);
    // Prose leaves punctuation after a link, and the checksum shows that nothing else was lost.
    let fragment = fragment.trim().trim_end_matches(['.', ',', ')', '>', ';']);
    if fragment.len() > 2 * limits::BYTES {
        return Err(TOO_LARGE.into());
    }
    let body = fragment
        .get(..fragment.len().saturating_sub(CHECKSUM_DIGITS))
        .filter(|body| with_checksum(body) == fragment);
    let (version, packed) =
        body.and_then(|body| body.strip_prefix('v')?.split_once('-')).ok_or(DAMAGED)?;
    if version.parse() != Ok(FORMAT) {
        return Err(NEWER.into());
    }
    // The dictionary goes in front as a stored block.
    let length = DICTIONARY.len() as u16;
    let mut stream =
        [&[0], &length.to_le_bytes()[..], &(!length).to_le_bytes(), DICTIONARY].concat();
    URL_SAFE_NO_PAD.decode_vec(packed, &mut stream).map_err(|_| DAMAGED)?;
    let json = decompress_to_vec_with_limit(&stream, limits::BYTES + DICTIONARY.len()).map_err(
        |error| if error.status == TINFLStatus::HasMoreOutput { TOO_LARGE } else { DAMAGED },
    )?;
    parse(&json[DICTIONARY.len()..], DAMAGED)
}

fn parse(json: &[u8], damaged: &str) -> Result<Scenario, String> {
    let scenario: Scenario = serde_json::from_slice(json)
        .map_err(|error| if error.is_data() { NEWER } else { damaged })?;
    let all = || [&scenario].into_iter().chain(scenario.baseline.as_deref());
    if all().any(|own| own.table_format > Scenario::TABLE_FORMAT) {
        return Err(NEWER.into());
    }
    if scenario.baseline.as_ref().is_some_and(|baseline| baseline.baseline.is_some()) {
        return Err(damaged.into());
    }
    Ok(scenario)
}

/// A link to `scenario` on the site at `base`.
pub fn url(base: &str, scenario: &Scenario) -> String {
    format!("{}#{}", base.split('#').next().unwrap_or(base), postable(scenario))
}

pub fn to_file(scenario: &Scenario) -> String {
    #[derive(Serialize)]
    struct File<'a> {
        format: u32,
        scenario: &'a Scenario,
    }
    serde_json::to_string_pretty(&File { format: FORMAT, scenario }).unwrap_or_default() + "\n"
}

/// The scenario in a link, a scenario file, a JSON result or a forum post. Any other text is a draft.
pub fn open(text: &str) -> Result<Scenario, String> {
    match carrier(text) {
        Some(Carrier::Link(link)) => decode(link),
        Some(Carrier::File(json)) => from_file(json),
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

fn from_file(text: &str) -> Result<Scenario, String> {
    #[derive(Deserialize)]
    struct File<'a> {
        format: u32,
        #[serde(borrow)]
        scenario: &'a serde_json::value::RawValue,
    }
    if text.len() > limits::BYTES {
        return Err("This file is larger than 64 MB, which is the limit.".into());
    }
    let damaged = "This scenario file is cut short or damaged";
    let file: File = serde_json::from_str(text).map_err(|error| format!("{damaged}: {error}."))?;
    if file.format != FORMAT {
        return Err(NEWER.into());
    }
    parse(file.scenario.get().as_bytes(), &format!("{damaged}."))
}
