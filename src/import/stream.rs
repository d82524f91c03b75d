//! A file as a stream of lines, unpacked if it is gzipped.

use crate::table::Problem;
use flate2::read::MultiGzDecoder;
use std::io::{self, BufRead, Cursor, Read};

pub const GZIP: &[u8] = b"\x1f\x8b";
const LONGEST_LINE: usize = 1 << 16;

pub fn unpacked<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(2).read_to_end(&mut start)?;
    let (is_packed, whole) = (start == GZIP, Cursor::new(start).chain(source));
    Ok(if is_packed { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) })
}

pub fn unreadable(error: io::Error) -> Problem {
    Problem::error(format!("The file could not be read to its end: {error}."))
}

/// Gives each line with its number, and without its line end.
pub fn each_line(
    mut source: impl BufRead,
    mut take: impl FnMut(u32, &str) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut line = Vec::new();
    for number in 1..u32::MAX {
        line.clear();
        let mut bounded = source.by_ref().take(LONGEST_LINE as u64 + 1);
        match bounded.read_until(b'\n', &mut line).map_err(unreadable)? {
            0 => return Ok(()),
            length if length > LONGEST_LINE => {
                return Err(Problem::too_many(LONGEST_LINE, "bytes in this line").on_line(number));
            }
            _ => {}
        }
        let text = line.trim_ascii_end();
        // A tab at the end stands before an empty cell.
        let end = text.len()
            + line[text.len()..].iter().rposition(|&byte| byte == b'\t').map_or(0, |at| at + 1);
        match str::from_utf8(&line[..end]) {
            Ok(text) => take(number, text)?,
            Err(_) => take(number, &String::from_utf8_lossy(&line[..end]))?,
        }
    }
    Err(Problem::too_many(u32::MAX as usize, "lines"))
}
