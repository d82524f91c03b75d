//! A scenario to and from the text after a link's `#`.
//!
//! A fragment is `v2-`, then the id of each example that it builds on with a `.` after it, then the
//! payload, then a checksum of all that. The payload is JSON, deflated and written in base64.
//! Version 1, which is only read, has a bare scenario as its JSON and no escapes in its base64.

use super::patch::ExamplePatch;
use super::stored::{NEWER, checked, parse};
use crate::examples::{self, ExampleCache};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use gasdim_model::{Scenario, limits};
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use std::sync::Arc;

/// Text that links often repeat. Every link refers to it, so it must never change.
pub const DICTIONARY: &[u8] = include_bytes!("dictionary-1.txt");
/// The checksum is a CRC-32 in hexadecimal.
const CHECKSUM_DIGITS: usize = 8;

/// The best compression is slow, and JSON of this many bytes is too long for a forum anyway.
const LARGE_JSON_BYTES: usize = 200_000;
const BEST_COMPRESSION: i32 = 10;
const FAST_COMPRESSION: i32 = 3;
/// Deflate's largest window, of 2¹⁵ bytes. The minus sign asks for a stream without a zlib header.
const RAW_WINDOW_BITS: i32 = -15;
const DEFAULT_STRATEGY: i32 = 0;

pub const DAMAGED: &str = "This link is cut short or damaged, so its table cannot be trusted. Ask for the whole link, or for the scenario file.";
pub const TOO_LARGE: &str = "This link expands to more than 64 MB, which is the limit.";
const NO_EXAMPLE: &str = "The example that this link builds on could not be loaded. Check the connection, and reload the page.";

/// What version 2 holds: the scenario, and patches that stand for its table and its baseline's.
type PatchedScenario = (Scenario, [Option<ExamplePatch>; 2]);

/// The fragment, without its `#`.
pub fn encode(scenario: &Scenario, example_cache: &ExampleCache) -> String {
    let mut scenario = scenario.clone();
    let mut ids = String::new();
    let table_patch = replace_table_by_patch(&mut scenario, &mut ids, example_cache);
    let baseline_patch = match &mut scenario.baseline {
        Some(baseline) => replace_table_by_patch(Arc::make_mut(baseline), &mut ids, example_cache),
        None => None,
    };
    let content: PatchedScenario = (scenario, [table_patch, baseline_patch]);
    seal(&ids, &serde_json::to_vec(&content).unwrap_or_default())
}

/// If the table is close to an example, this empties it, adds the example's id to `ids`, and returns
/// the patch that makes the table again.
fn replace_table_by_patch(
    scenario: &mut Scenario,
    ids: &mut String,
    example_cache: &ExampleCache,
) -> Option<ExamplePatch> {
    let (id, example) = example_cache.original_of(&scenario.table)?;
    let patch = ExamplePatch::between(example, &scenario.table)?;
    ids.push_str(id);
    ids.push('.');
    scenario.table = Arc::default();
    Some(patch)
}

/// Compresses JSON into a fragment of version 2.
pub fn seal(ids: &str, json: &[u8]) -> String {
    let payload = escaped(&URL_SAFE_NO_PAD.encode(deflated(json)));
    with_checksum(&format!("v2-{ids}{payload}"))
}

/// Telegram takes `__` for italics, and forums make a dash of `--`, so neither sign is used.
fn escaped(base64: &str) -> String {
    base64.replace('z', "z0").replace('-', "z1").replace('_', "z2")
}

fn unescaped(payload: &str) -> String {
    payload.replace("z2", "_").replace("z1", "-").replace("z0", "z")
}

/// Compresses JSON as if it followed the dictionary, so that it can refer to the text there.
pub fn deflated(json: &[u8]) -> Vec<u8> {
    let level = if json.len() < LARGE_JSON_BYTES { BEST_COMPRESSION } else { FAST_COMPRESSION };
    let flags = create_comp_flags_from_zip_params(level, RAW_WINDOW_BITS, DEFAULT_STRATEGY);
    let mut compressor = CompressorOxide::new(flags);
    // A flush ends the dictionary's own output, and leaves it in the window for what follows.
    compress_to_output(&mut compressor, DICTIONARY, TDEFLFlush::Sync, |_| true);
    let mut packed = Vec::new();
    compress_to_output(&mut compressor, json, TDEFLFlush::Finish, |bytes| {
        packed.extend_from_slice(bytes);
        true
    });
    packed
}

pub fn with_checksum(body: &str) -> String {
    format!("{body}{:08x}", crc32fast::hash(body.as_bytes()))
}

struct FragmentParts<'a> {
    version: &'a str,
    /// The example for each patch in the payload, in the same order.
    example_ids: Vec<&'a str>,
    payload: &'a str,
}

/// Checks a fragment or a whole link, and takes it apart.
fn parts(link: &str) -> Result<FragmentParts<'_>, &'static str> {
    let fragment = link.rsplit('#').next().unwrap_or(link);
    // Prose leaves punctuation after a link, and the checksum shows that nothing else was lost.
    let fragment = fragment.trim().trim_end_matches(['.', ',', ')', '>', ';']);
    // Base64 and its escapes make a payload longer than its bytes, but not twice as long.
    if fragment.len() > 2 * limits::BYTES {
        return Err(TOO_LARGE);
    }
    let body = fragment.get(..fragment.len().saturating_sub(CHECKSUM_DIGITS)).ok_or(DAMAGED)?;
    if with_checksum(body) != fragment {
        return Err(DAMAGED);
    }
    let (version, rest) =
        body.strip_prefix('v').and_then(|rest| rest.split_once('-')).ok_or(DAMAGED)?;
    // At most two ids come before the payload: the table's and the baseline's.
    let mut example_ids: Vec<&str> = rest.splitn(3, '.').collect();
    let payload = example_ids.pop().unwrap_or_default();
    if !matches!(version, "1" | "2") || !example_ids.iter().all(|id| examples::is_known(id)) {
        return Err(NEWER);
    }
    Ok(FragmentParts { version, example_ids, payload })
}

/// The examples that [`decode`] needs to find in its cache.
pub fn examples_in(link: &str) -> Vec<&str> {
    parts(link).map(|parts| parts.example_ids).unwrap_or_default()
}

/// Reads the scenario in a fragment, or in a whole link. The error is a message for the user.
pub fn decode(link: &str, example_cache: &ExampleCache) -> Result<Scenario, String> {
    let FragmentParts { version, example_ids, payload } = parts(link)?;
    if version == "1" {
        let scenario = parse(&inflated(payload)?, DAMAGED)?;
        return checked(scenario, DAMAGED);
    }
    let json = inflated(&unescaped(payload))?;
    let (mut scenario, [table_patch, baseline_patch]): PatchedScenario = parse(&json, DAMAGED)?;
    let mut example_ids = example_ids.into_iter();
    if let Some(patch) = table_patch {
        scenario.table = patched_table(&patch, example_ids.next(), example_cache)?;
    }
    if let Some(patch) = baseline_patch {
        let table = patched_table(&patch, example_ids.next(), example_cache)?;
        let baseline = scenario.baseline.as_mut().ok_or(DAMAGED)?;
        Arc::make_mut(baseline).table = table;
    }
    checked(scenario, DAMAGED)
}

fn patched_table(
    patch: &ExamplePatch,
    example_id: Option<&str>,
    example_cache: &ExampleCache,
) -> Result<Arc<str>, &'static str> {
    let example_id = example_id.ok_or(DAMAGED)?;
    let example = example_cache.text(example_id).ok_or(NO_EXAMPLE)?;
    let table = patch.apply(example).ok_or(DAMAGED)?;
    Ok(table.into())
}

fn inflated(base64: &str) -> Result<Vec<u8>, &'static str> {
    let mut stream = dictionary_block();
    URL_SAFE_NO_PAD.decode_vec(base64, &mut stream).map_err(|_| DAMAGED)?;
    match decompress_to_vec_with_limit(&stream, limits::BYTES + DICTIONARY.len()) {
        Ok(mut bytes) => Ok(bytes.split_off(DICTIONARY.len())),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(TOO_LARGE),
        Err(_) => Err(DAMAGED),
    }
}

/// The dictionary as an uncompressed block of deflate, to go in front of a payload that refers to it.
fn dictionary_block() -> Vec<u8> {
    const STORED_AND_NOT_LAST: u8 = 0;
    let length = DICTIONARY.len() as u16;
    [&[STORED_AND_NOT_LAST], &length.to_le_bytes()[..], &(!length).to_le_bytes(), DICTIONARY]
        .concat()
}
