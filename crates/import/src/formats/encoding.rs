//! Turns a text file's bytes into text, whatever their encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use gasdim_table::Problem;

/// How many bytes are searched for the zeros of UTF-16.
const SAMPLE_BYTES: usize = 2000;
/// A code page makes a few valid UTF-8 sequences by chance, but far more invalid ones. So text with
/// this many valid sequences for each invalid one is damaged UTF-8.
const VALID_PER_INVALID: usize = 3;

/// Returns the text, and a notice if its encoding had to be guessed or its bytes replaced.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<String>), Problem> {
    let (encoding, mark_length) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok((text.into_owned(), None));
    }
    if encoding != UTF_8 {
        let message = format!("The file looks like {} text, but it is damaged.", encoding.name());
        return Err(Problem::error(message).hint("Save it again as UTF-8."));
    }
    let (text, notice) = if mark_length > 0 || is_mostly_utf8(bytes) {
        decode_damaged_utf8(bytes)
    } else {
        decode_code_page(bytes)
    };
    Ok((text, Some(notice)))
}

/// The encoding of a text that starts with these bytes, unless it is UTF-8, damaged or not.
pub(crate) fn other_than_utf8(start: &[u8]) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    let encoding = marked.unwrap_or_else(|| unmarked_encoding(start));
    if encoding != UTF_8 {
        return Some(encoding);
    }
    // The bytes may end within a character.
    let is_utf8 = str::from_utf8(start).map_or_else(|error| error.error_len().is_none(), |_| true);
    (marked.is_none() && !is_utf8 && !is_mostly_utf8(start)).then(|| code_page(start))
}

/// Tells UTF-16 without a byte order mark by its zeros, since every other byte of ASCII text is one.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    match (is_mostly_zero(sample, 0), is_mostly_zero(sample, 1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Whether more than half of the bytes at even (0) or odd (1) offsets are zero.
fn is_mostly_zero(sample: &[u8], parity: usize) -> bool {
    let zeros = sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0);
    zeros.count() > sample.len() / 4
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= VALID_PER_INVALID * invalid || (valid > 0 && invalid == 1)
}

fn decode_damaged_utf8(bytes: &[u8]) -> (String, String) {
    let before_damage = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let line = 1 + before_damage.matches('\n').count();
    let notice = format!(
        "line {line}: A byte is not UTF-8, unlike the rest. Each such byte was read as \"\u{fffd}\"."
    );
    (String::from_utf8_lossy(bytes).into_owned(), notice)
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

fn decode_code_page(bytes: &[u8]) -> (String, String) {
    let encoding = code_page(bytes);
    let name = encoding.name().replace("windows", "Windows");
    let notice =
        format!("The file is not UTF-8, so it was read as {name}. Check any accented names.");
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), notice)
}
