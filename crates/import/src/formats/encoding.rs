//! A text file's bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use gasdim_table::Problem;

/// The text, and a notice if its encoding had to be guessed or its bytes replaced.
pub fn decode(bytes: &[u8]) -> Result<(String, Option<String>), Problem> {
    let zeros = |parity: usize| {
        bytes.iter().take(2000).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let many = bytes.len().min(2000) / 4;
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or(match (zeros(0) > many, zeros(1) > many) {
            (false, true) => (UTF_16LE, 0),
            (true, false) => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
    let bytes = &bytes[mark..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok((text.into_owned(), None));
    }
    if encoding != UTF_8 {
        let problem = Problem::error(format!(
            "The file looks like {} text, but it is damaged.",
            encoding.name()
        ));
        return Err(problem.hint("Save it again as UTF-8."));
    }
    let sound = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii())
        .count();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    // A code page makes a few sound sequences by chance, but far more unsound ones.
    if mark > 0 || sound >= 3 * stray || (sound > 0 && stray == 1) {
        let line =
            1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count());
        let notice = format!(
            "line {line}: A byte is not UTF-8, unlike the rest. Each such byte was read as \"\u{fffd}\"."
        );
        return Ok((String::from_utf8_lossy(bytes).into_owned(), Some(notice)));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let notice = format!(
        "The file is not UTF-8, so it was read as {}. Check any accented names.",
        guess.name().replace("windows", "Windows")
    );
    Ok((guess.decode_without_bom_handling(bytes).0.into_owned(), Some(notice)))
}
