//! A scenario to and from the text after a link's `#`.

use super::patch::Patch;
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
const CHECKSUM_DIGITS: usize = 8;

pub const DAMAGED: &str = "This link is cut short or damaged, so its table cannot be trusted. Ask for the whole link, or for the scenario file.";
pub const TOO_LARGE: &str = "This link expands to more than 64 MB, which is the limit.";
const NO_EXAMPLE: &str = "The example that this link builds on could not be loaded. Check the connection, and reload the page.";

/// What version 2 holds: the scenario, and patches that stand for its table and its baseline's.
type Content = (Scenario, [Option<Patch>; 2]);

/// The fragment, without its `#`.
pub fn encode(scenario: &Scenario, example_cache: &ExampleCache) -> String {
    let (mut scenario, mut ids) = (scenario.clone(), String::new());
    let mut patch = |own: &mut Scenario| {
        let (id, example) = example_cache.original_of(&own.table)?;
        let patch = Patch::between(example, &own.table)?;
        ids.extend([id, "."]);
        own.table = Arc::default();
        Some(patch)
    };
    let patches =
        [patch(&mut scenario), scenario.baseline.as_mut().map(Arc::make_mut).and_then(patch)];
    let content: Content = (scenario, patches);
    seal(&ids, &serde_json::to_vec(&content).unwrap_or_default())
}

/// Compresses JSON into a fragment of version 2.
pub fn seal(ids: &str, json: &[u8]) -> String {
    // Telegram takes `__` for italics, and forums make a dash of `--`, so neither sign is used.
    let text = URL_SAFE_NO_PAD.encode(deflated(json));
    let text = text.replace('z', "z0").replace('-', "z1").replace('_', "z2");
    with_checksum(&format!("v2-{ids}{text}"))
}

pub fn deflated(json: &[u8]) -> Vec<u8> {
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
    packed
}

pub fn with_checksum(body: &str) -> String {
    format!("{body}{:08x}", crc32fast::hash(body.as_bytes()))
}

/// The version of a fragment or a whole link, the examples that it names, and its payload.
fn parts(link: &str) -> Result<(&str, Vec<&str>, &str), String> {
    let fragment = link.rsplit('#').next().unwrap_or(link);
    // Prose leaves punctuation after a link, and the checksum shows that nothing else was lost.
    let fragment = fragment.trim().trim_end_matches(['.', ',', ')', '>', ';']);
    if fragment.len() > 2 * limits::BYTES {
        return Err(TOO_LARGE.into());
    }
    let body = fragment
        .get(..fragment.len().saturating_sub(CHECKSUM_DIGITS))
        .filter(|body| with_checksum(body) == fragment);
    let (version, rest) =
        body.and_then(|body| body.strip_prefix('v')?.split_once('-')).ok_or(DAMAGED)?;
    let mut ids: Vec<&str> = rest.splitn(3, '.').collect();
    let payload = ids.pop().unwrap_or_default();
    match matches!(version, "1" | "2") && ids.iter().all(|id| examples::is_known(id)) {
        true => Ok((version, ids, payload)),
        false => Err(NEWER.into()),
    }
}

/// The examples that [`decode`] needs on its example_cache.
pub fn examples_in(link: &str) -> Vec<&str> {
    parts(link).map(|(_, ids, _)| ids).unwrap_or_default()
}

/// Takes a fragment, or a whole link.
pub fn decode(link: &str, example_cache: &ExampleCache) -> Result<Scenario, String> {
    let (version, ids, payload) = parts(link)?;
    if version == "1" {
        return checked(parse(&inflated(payload)?, DAMAGED)?, DAMAGED);
    }
    let json = inflated(&payload.replace("z2", "_").replace("z1", "-").replace("z0", "z"))?;
    let ((mut scenario, [own, of_baseline]), mut ids): (Content, _) =
        (parse(&json, DAMAGED)?, ids.iter());
    let mut restore = |to: Option<&mut Scenario>, patch: Patch| {
        let example = example_cache.text(ids.next().ok_or(DAMAGED)?).ok_or(NO_EXAMPLE)?;
        to.ok_or(DAMAGED)?.table = patch.apply(example).ok_or(DAMAGED)?.into();
        Ok::<_, &str>(())
    };
    own.map(|patch| restore(Some(&mut scenario), patch)).transpose()?;
    let baseline = scenario.baseline.as_mut().map(Arc::make_mut);
    of_baseline.map(|patch| restore(baseline, patch)).transpose()?;
    checked(scenario, DAMAGED)
}

fn inflated(base64: &str) -> Result<Vec<u8>, &'static str> {
    // The dictionary goes in front as a stored block.
    let length = DICTIONARY.len() as u16;
    let mut stream =
        [&[0], &length.to_le_bytes()[..], &(!length).to_le_bytes(), DICTIONARY].concat();
    URL_SAFE_NO_PAD.decode_vec(base64, &mut stream).map_err(|_| DAMAGED)?;
    let mut json = decompress_to_vec_with_limit(&stream, limits::BYTES + DICTIONARY.len())
        .map_err(
            |error| if error.status == TINFLStatus::HasMoreOutput { TOO_LARGE } else { DAMAGED },
        )?;
    Ok(json.split_off(DICTIONARY.len()))
}
