//! Parquet files, of which only the columns that matter are unpacked.

use super::super::names::block_column;
use super::super::row::{Cell, Halt, Header, Layout, RowSink};
use super::Pass;
use super::parquet_lists::List;
use super::parquet_pages::{BoundedFile, HeldPages};
use crate::choices::Choices;
use crate::value::hex_digits;
use dashu_int::{IBig, UBig};
use gasdim_model::words::some_of;
use gasdim_table::Problem;
use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// Rows that are unpacked at once.
const BATCH_ROWS: usize = 256;
/// A decimal of 256 bits takes this many.
const MAX_DECIMAL_BYTES: usize = 32;

pub(crate) fn read(
    path: &Path,
    pass: Pass,
    choices: Choices,
    sink: &mut dyn RowSink,
) -> Result<(), Halt> {
    // The decoders can panic on a damaged page.
    catch_unwind(AssertUnwindSafe(|| read_rows(path, pass, choices, sink)))
        .unwrap_or_else(|_| Err(damaged("a page is malformed")))
}

fn damaged(error: impl std::fmt::Display) -> Halt {
    Problem::error(format!("This Parquet file cannot be read ({error}).")).into()
}

fn read_rows(
    path: &Path,
    pass: Pass,
    choices: Choices,
    sink: &mut dyn RowSink,
) -> Result<(), Halt> {
    let file = BoundedFile::new(File::open(path).map_err(damaged)?);
    let pages = file.pages();
    let reader = SerializedFileReader::new(file).map_err(damaged)?;
    let metadata = reader.metadata().file_metadata();
    if let Pass::AllRows(max_rows) = pass
        && metadata.num_rows() > max_rows as i64
    {
        return Err(Problem::too_many(max_rows, "transactions").into());
    }

    // A list counts as its length, which its first field shows.
    let schema = metadata.schema_descr();
    let (mut leaves, mut names, mut lists) = (Vec::new(), Vec::new(), Vec::new());
    for leaf in 0..schema.num_columns() {
        let list = List::around(&schema.column(leaf), schema.root_schema());
        let name = list
            .as_ref()
            .map_or_else(|| schema.column(leaf).path().string(), |list| list.length_name.clone());
        if list.is_none() || names.last() != Some(&name) {
            leaves.push(leaf);
            names.push(name);
            lists.push(list);
        }
    }
    let Some(block) = block_column(&names, choices) else {
        let message = format!("No column is named like a block; there are {}.", some_of(&names));
        return Err(Problem::error(message).hint("Name one with --role COLUMN=block.").into());
    };
    sink.begin(&Header { line: 0, names, block, layout: Layout::Columns })?;

    let mut row_number = 0u32;
    for group_index in 0..reader.num_row_groups() {
        let group = reader.get_row_group(group_index).map_err(damaged)?;
        pages.forget_all();
        let mut columns = Vec::new();
        for (position, &leaf) in leaves.iter().enumerate().filter(|(at, _)| sink.wants(*at)) {
            let reader = group.get_column_reader(leaf).map_err(damaged)?;
            columns.push((position, schema.column(leaf), reader));
        }
        let mut rows_left = usize::try_from(group.metadata().num_rows()).map_err(damaged)?;
        while rows_left > 0 {
            let count = rows_left.min(BATCH_ROWS);
            let mut batches = Vec::new();
            for (position, column, reader) in &mut columns {
                pages.turn_to(*position);
                batches.push((
                    *position,
                    read_batch(
                        reader,
                        Batch { column, list: lists[*position].as_ref(), count, pages: &pages },
                    )
                    .map_err(damaged)?,
                ));
            }
            let mut cells = vec![Cell::Absent; leaves.len()];
            for row in 0..count {
                for (position, values) in &batches {
                    cells[*position] = values[row].cell();
                }
                row_number += 1;
                sink.row(row_number, &cells)?;
            }
            rows_left -= count;
        }
    }
    Ok(())
}

enum Value {
    Null,
    Integer(u64),
    Text(String),
    Bytes(ByteArray),
}

impl Value {
    fn cell(&self) -> Cell<'_> {
        match self {
            Self::Null => Cell::Null,
            Self::Integer(integer) => Cell::Integer(*integer),
            Self::Text(text) => Cell::of(text),
            Self::Bytes(bytes) => Cell::Binary(bytes.data()),
        }
    }
}

/// The column's next `count` values.
fn read_batch(reader: &mut ColumnReader, batch: Batch) -> Result<Vec<Value>, ParquetError> {
    use ConvertedType::{UINT_8, UINT_16, UINT_32, UINT_64};
    let column = batch.column;
    let is_unsigned = matches!(column.converted_type(), UINT_8 | UINT_16 | UINT_32 | UINT_64);
    match reader {
        ColumnReader::Int32ColumnReader(reader) => batch.read(reader, |bits| {
            integer(if is_unsigned { (bits as u32).into() } else { bits.into() }, column)
        }),
        ColumnReader::Int64ColumnReader(reader) => batch.read(reader, |bits| {
            integer(if is_unsigned { (bits as u64).into() } else { bits.into() }, column)
        }),
        // The shortest text that gives a float back is the number that its writer meant.
        ColumnReader::FloatColumnReader(reader) => {
            batch.read(reader, |float| float_text(format!("{float:?}")))
        }
        ColumnReader::DoubleColumnReader(reader) => {
            batch.read(reader, |float| float_text(format!("{float:?}")))
        }
        ColumnReader::BoolColumnReader(reader) => {
            batch.read(reader, |truth| Value::Text(truth.to_string()))
        }
        ColumnReader::Int96ColumnReader(reader) => {
            batch.read(reader, |_| Value::Text("a time".into()))
        }
        ColumnReader::ByteArrayColumnReader(reader) => {
            batch.read(reader, |array| bytes(array, column))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            batch.read(reader, |array| fixed_bytes(array.into(), column))
        }
    }
}

struct Batch<'a> {
    column: &'a ColumnDescriptor,
    list: Option<&'a List>,
    count: usize,
    pages: &'a HeldPages,
}

impl Batch<'_> {
    fn read<T: DataType>(
        &self,
        reader: &mut ColumnReaderImpl<T>,
        convert: impl Fn(T::T) -> Value,
    ) -> Result<Vec<Value>, ParquetError> {
        let mut levels = Vec::new();
        let mut stored = Vec::new();
        let mut repetitions = Vec::new();
        let (rows, ..) = reader.read_records(
            self.count,
            Some(&mut levels),
            Some(&mut repetitions),
            &mut stored,
        )?;
        if rows != self.count {
            return Err(ParquetError::General("a column has too few values".into()));
        }
        self.pages.admit_values(stored.iter().map(|value| value.as_bytes().len() as u64).sum())?;
        if let Some(list) = self.list {
            let length = |length: Option<u64>| length.map_or(Value::Null, Value::Integer);
            let lengths = list.lengths(&levels, &repetitions);
            if lengths.len() != rows {
                return Err(ParquetError::General("a list has the wrong levels".into()));
            }
            return Ok(lengths.into_iter().map(length).collect());
        }
        // Nulls are not stored. A row has a value if its level is the highest.
        let mut stored = stored.into_iter().map(convert);
        let has_value =
            |row| levels.get(row).is_none_or(|&level| level == self.column.max_def_level());
        let values = (0..rows).map(|row| if has_value(row) { stored.next() } else { None });
        Ok(values.map(|value| value.unwrap_or(Value::Null)).collect())
    }
}

fn is_decimal(column: &ColumnDescriptor) -> bool {
    column.converted_type() == ConvertedType::DECIMAL
}

fn integer(value: i128, column: &ColumnDescriptor) -> Value {
    match u64::try_from(value) {
        Ok(integer) if !is_decimal(column) => Value::Integer(integer),
        _ => decimal(value.into(), column),
    }
}

fn decimal(digits: IBig, column: &ColumnDescriptor) -> Value {
    match column.type_scale() {
        scale if scale > 0 && is_decimal(column) => Value::Text(format!("{digits}e-{scale}")),
        _ => Value::Text(digits.to_string()),
    }
}

fn float_text(text: String) -> Value {
    Value::Text(text.strip_suffix(".0").map_or(text.clone(), str::to_owned))
}

fn fixed_bytes(array: ByteArray, column: &ColumnDescriptor) -> Value {
    let data = array.data();
    let is_unmarked =
        column.logical_type_ref().is_none() && column.converted_type() == ConvertedType::NONE;
    match data {
        &[low, high] if column.logical_type_ref() == Some(&LogicalType::Float16) => {
            float_text(format!("{:?}", half::f16::from_le_bytes([low, high]).to_f32()))
        }
        // ClickHouse writes its UInt128 and UInt256 as bare bytes, the lowest first. No hash, and no
        // count in the other order, has only zeros in its second half.
        _ if is_unmarked
            && matches!(data.len(), 16 | 32)
            && data[data.len() / 2..].iter().all(|&byte| byte == 0) =>
        {
            let number = UBig::from_le_bytes(data);
            u64::try_from(&number).map_or_else(|_| Value::Text(number.to_string()), Value::Integer)
        }
        _ => bytes(array, column),
    }
}

fn bytes(array: ByteArray, column: &ColumnDescriptor) -> Value {
    let data = array.data();
    if is_decimal(column) && data.len() <= MAX_DECIMAL_BYTES {
        return decimal(IBig::from_be_bytes(data), column);
    }
    let Ok(text) = str::from_utf8(data) else { return Value::Bytes(array) };
    // ClickHouse, which writes Xatu's files, may pad its text with zeros and not mark it as text.
    let text = text.trim_end_matches('\0');
    if column.converted_type() == ConvertedType::UTF8 || hex_digits(text).is_some() {
        return Value::Text(text.trim().into());
    }
    Value::Bytes(array)
}
