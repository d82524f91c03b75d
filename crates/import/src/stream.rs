//! A file as a stream of lines, unpacked if it is gzipped.

use flate2::read::MultiGzDecoder;
use gasdim_table::Problem;
use std::borrow::Cow;
use std::io::{self, Cursor, Read};

pub const GZIP: &[u8] = b"\x1f\x8b";
const LONGEST_LINE: usize = 1 << 16;
/// Bytes that are read at once: few enough to stay in the processor's cache.
const STEP: u64 = 1 << 17;

pub fn unpacked<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(2).read_to_end(&mut start)?;
    let (is_packed, whole) = (start == GZIP, Cursor::new(start).chain(source));
    Ok(if is_packed { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) })
}

/// The same bytes. `progress` gets how many have been read.
pub fn watched(source: impl Read, progress: impl FnMut(f64)) -> impl Read {
    struct Watched<R, F>(R, F, f64);
    impl<R: Read, F: FnMut(f64)> Read for Watched<R, F> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let length = self.0.read(buffer)?;
            self.2 += length as f64;
            self.1(self.2);
            Ok(length)
        }
    }
    Watched(source, progress, 0.0)
}

pub fn unreadable(error: io::Error) -> Problem {
    Problem::error(format!("The file could not be read to its end: {error}."))
}

/// Gives each line with its number, and without its line end.
pub fn each_line(
    mut source: impl Read,
    mut take: impl FnMut(u32, &str) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let (mut bytes, mut number) = (Vec::new(), 0u32);
    loop {
        let is_last = source.by_ref().take(STEP).read_to_end(&mut bytes).map_err(unreadable)? == 0;
        let whole = memchr::memrchr(b'\n', &bytes).map_or(0, |at| at + 1);
        if (is_last && whole < bytes.len()) || bytes.len() - whole > LONGEST_LINE {
            bytes.push(b'\n');
        }
        let whole = if bytes.ends_with(b"\n") { bytes.len() } else { whole };
        let text = str::from_utf8(&bytes[..whole])
            .map_or_else(|_| String::from_utf8_lossy(&bytes[..whole]), Cow::Borrowed);
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            number = (number.checked_add(1))
                .ok_or_else(|| Problem::too_many(u32::MAX as usize, "lines"))?;
            if end - start > LONGEST_LINE {
                return Err(Problem::too_many(LONGEST_LINE, "bytes in this line").on_line(number));
            }
            // A tab at the end stands before an empty cell.
            take(number, text[start..end].trim_end_matches([' ', '\r']))?;
            start = end + 1;
        }
        if is_last {
            return Ok(());
        }
        bytes.drain(..whole);
    }
}
