//! Refuses the pages of a Parquet file that would take too much memory. A few bytes can claim
//! gigabytes, and the decoder sets that much aside before it looks at them.

use bytes::Bytes;
use gasdim_model::limits;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The largest page or footer. Writers aim at a megabyte, and DuckDB at up to a hundred.
const MAX_PAGE_BYTES: u64 = 4 * limits::BYTES as u64;
/// The most for the pages that all the columns hold at once.
const MAX_HELD_BYTES: u64 = 2 * MAX_PAGE_BYTES;
/// Beyond one page, the values of a file may be this many times its size.
const MAX_EXPANSION: u64 = 10_000;
/// What the decoder sets aside for each value of a dictionary, at most.
const BYTES_A_VALUE: u64 = 32;

pub(super) struct BoundedFile {
    file: File,
    pages: HeldPages,
}

/// The sizes of the pages that the decoders hold: for each column, a dictionary and a page of data.
#[derive(Clone)]
pub(super) struct HeldPages(Arc<Mutex<PageSizes>>);

#[derive(Default)]
struct PageSizes {
    /// The column that is being read.
    column: usize,
    /// By column, and by whether the page is a dictionary.
    bytes: HashMap<(usize, bool), u64>,
    /// The size of all the values that have been read, and the most that it may be.
    value_bytes: u64,
    max_value_bytes: u64,
}

impl BoundedFile {
    pub(super) fn new(file: File) -> Self {
        let max_value_bytes =
            MAX_PAGE_BYTES.saturating_add(file.len().saturating_mul(MAX_EXPANSION));
        let sizes = PageSizes { max_value_bytes, ..PageSizes::default() };
        Self { file, pages: HeldPages(Arc::new(sizes.into())) }
    }

    pub(super) fn pages(&self) -> HeldPages {
        self.pages.clone()
    }
}

impl HeldPages {
    /// The pages that come next are this column's.
    pub(super) fn turn_to(&self, column: usize) {
        self.sizes().column = column;
    }

    pub(super) fn forget_all(&self) {
        self.sizes().bytes.clear();
    }

    /// A dictionary can give every row a large value, which the file holds only once.
    pub(super) fn admit_values(&self, bytes: u64) -> Result<(), ParquetError> {
        require_within(bytes, MAX_PAGE_BYTES, "the values of a few rows take")?;
        let mut sizes = self.sizes();
        sizes.value_bytes += bytes;
        require_within(sizes.value_bytes, sizes.max_value_bytes, "this small file unpacks to")
    }

    fn sizes(&self) -> MutexGuard<'_, PageSizes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn admit(&self, page: &PageHeader) -> Result<(), ParquetError> {
        let bytes = page.unpacked_bytes + BYTES_A_VALUE * page.dictionary_values.unwrap_or(0);
        require_within(bytes, MAX_PAGE_BYTES, "a page takes")?;
        let mut sizes = self.sizes();
        let key = (sizes.column, page.dictionary_values.is_some());
        sizes.bytes.insert(key, bytes);
        require_within(sizes.bytes.values().sum(), MAX_HELD_BYTES, "the pages of one row take")
    }
}

impl Length for BoundedFile {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl ChunkReader for BoundedFile {
    type T = BufReader<File>;

    /// The decoder asks this way for each page's header.
    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut reader = self.file.get_read(start)?;
        if let Some(page) = PageHeader::of(reader.fill_buf()?) {
            self.pages.admit(&page)?;
        }
        Ok(reader)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        require_within(length as u64, MAX_PAGE_BYTES, "a page takes")?;
        self.file.get_bytes(start, length)
    }
}

fn require_within(bytes: u64, limit: u64, what: &str) -> Result<(), ParquetError> {
    if bytes <= limit {
        return Ok(());
    }
    Err(ParquetError::General(format!("{what} more than {} MB, which is the limit", limit >> 20)))
}

struct PageHeader {
    unpacked_bytes: u64,
    dictionary_values: Option<u64>,
}

impl PageHeader {
    /// A header is in Thrift's compact encoding. It opens with a few integers, and then has a
    /// struct for its kind of page, whose first field is the number of values.
    fn of(mut bytes: &[u8]) -> Option<Self> {
        const DICTIONARY_PAGE: u64 = 2;
        let page_type = next_integer(&mut bytes)?;
        let unpacked_bytes = next_integer(&mut bytes)?;
        // The packed size and any checksum come next, and then the byte that opens the struct.
        while next_integer(&mut bytes).is_some() {}
        let values = next_integer(&mut bytes.get(1..)?);
        let dictionary_values = values.filter(|_| page_type == DICTIONARY_PAGE);
        Some(Self { unpacked_bytes, dictionary_values })
    }
}

/// Takes the next field off `bytes`, if it is a 32-bit integer.
fn next_integer(bytes: &mut &[u8]) -> Option<u64> {
    const NEXT_FIELD_IS_I32: u8 = 0x15;
    let digits = bytes.strip_prefix(&[NEXT_FIELD_IS_I32])?;
    let length = digits.iter().take(5).position(|digit| digit & 0x80 == 0)? + 1;
    let zigzag = digits[..length].iter().rfold(0, |sum, digit| sum << 7 | u64::from(digit & 0x7f));
    *bytes = &digits[length..];
    Some(zigzag >> 1)
}
