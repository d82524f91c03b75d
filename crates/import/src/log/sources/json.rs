//! Transactions in JSON: records in a list or on lines, and the answers of nodes and warehouses.
//!
//! An object that holds a list with a name such as `transactions` is a *wrapper*. Any other object
//! is a transaction, and a list inside it counts as its length. A transaction that does not name its
//! block waits for the end of the wrapper around it, since the block's number may come last there.

use super::super::names::{ColumnName, block_column};
use super::super::row::{Cell, Halt, Header, Layout, RowSink};
use super::json_events::{JsonEvents, JsonToken};
use super::json_record::JsonRecord;
use crate::choices::Choices;
use crate::detect::SURE_BLOCKS;
use gasdim_model::words::quoted;
use gasdim_model::{Role, limits};
use gasdim_table::Problem;
use gasdim_table::keywords::capacity_rank;
use std::collections::HashMap;
use std::io::Read;

/// The names of lists that hold transactions, or blocks of them.
const ROW_LISTS: &str = "transactions txs tx txns receipts transactionreceipts extrinsics blocks \
    result results rows data items records";
/// The memory that one object may take, and that the transactions of one block may take together.
const MAX_WAITING_BYTES: usize = 4 * limits::BYTES;
/// Transactions with a doubtful name for their block wait for a surer one until they take this much.
const MAX_DOUBTFUL_BYTES: usize = 32 << 20;
/// The longest path of a field. A longer one would be stored again with every field below it.
const MAX_PATH_BYTES: usize = 1000;
/// The columns in which a transaction gets what only its wrapper says.
const WRAPPERS_BLOCK: &str = "block";
const WRAPPERS_HASH: &str = "block hash";

/// Whether a text opens like a list of objects or an object.
pub(crate) fn is_start(text: &str) -> bool {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let inside_lists = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    inside_lists.starts_with('{')
}

pub(crate) fn read(
    mut source: impl Read,
    choices: Choices,
    sink: &mut dyn RowSink,
) -> Result<(), Halt> {
    let mut reader = JsonReader {
        events: JsonEvents::new(&mut source),
        rows: RowWriter { choices, sink, header: None, positions: HashMap::new() },
        waiting: Vec::new(),
        waiting_bytes: 0,
        spare_record: JsonRecord::default(),
        lists_only_hashes: false,
        open_wrappers: 0,
    };
    while reader.events.has_another_value()? {
        let first = reader.events.next()?;
        reader.read_element(first)?;
        // Nothing is left around these that could name their block.
        reader.release_waiting(0, None)?;
    }
    if reader.lists_only_hashes {
        let problem = Problem::error("A block here lists its transactions only by their hashes.");
        return Err(problem.hint("Ask the node for whole transactions, or for receipts.").into());
    }
    if reader.rows.header.is_none() { Err(Halt::NotALog) } else { Ok(()) }
}

struct JsonReader<'a> {
    events: JsonEvents<'a>,
    rows: RowWriter<'a>,
    /// Transactions that do not know their block yet.
    waiting: Vec<JsonRecord>,
    waiting_bytes: usize,
    /// The last record that was written, whose memory serves the next.
    spare_record: JsonRecord,
    lists_only_hashes: bool,
    open_wrappers: usize,
}

impl JsonReader<'_> {
    /// Reads a value that stands where a transaction or a wrapper may.
    fn read_element(&mut self, first: JsonToken) -> Result<(), Halt> {
        if first == JsonToken::StartList {
            let first_item = self.events.next()?;
            return self.read_elements(first_item);
        }
        if first != JsonToken::StartObject {
            return Ok(());
        }
        let first_waiting = self.waiting.len();
        let mut record = std::mem::take(&mut self.spare_record);
        record.clear();
        record.line = self.events.line();
        let is_wrapper = self.read_fields(&mut String::new(), &mut record)?;
        if is_wrapper {
            self.close_wrapper(&record, first_waiting)?;
        } else if self.rows.has_block(&record) && !self.may_get_a_surer_block(&record) {
            if self.rows.header.is_none()
                && self.waiting.first().is_some_and(|first| self.rows.has_block(first))
            {
                self.release_waiting(0, None)?;
            }
            self.rows.write(&record)?;
        } else {
            return self.wait(record);
        }
        self.spare_record = record;
        Ok(())
    }

    /// A field such as `round` gives way to the `block_height` of the wrapper around it.
    fn may_get_a_surer_block(&self, record: &JsonRecord) -> bool {
        let is_doubtful = |(path, _)| self.rows.block_rank(path) > Some(SURE_BLOCKS.len());
        self.rows.header.is_none()
            && self.open_wrappers > 0
            && self.waiting_bytes < MAX_DOUBTFUL_BYTES
            && self.rows.block_field(record).is_some_and(is_doubtful)
    }

    /// Reads the rest of a list.
    fn read_elements(&mut self, mut token: JsonToken) -> Result<(), Halt> {
        while token != JsonToken::EndList {
            self.read_element(token)?;
            token = self.events.next()?;
        }
        Ok(())
    }

    /// Reads an object's fields into `record`, and says whether it is a wrapper.
    fn read_fields(&mut self, path: &mut String, record: &mut JsonRecord) -> Result<bool, Halt> {
        let outer_length = path.len();
        let mut is_wrapper = false;
        while self.events.next()? == JsonToken::Key {
            path.truncate(outer_length);
            path.push_str(&self.events.text);
            if path.len() > MAX_PATH_BYTES || record.bytes() > MAX_WAITING_BYTES {
                let problem = Problem::error("This object is too large to be a transaction.");
                return Err(problem.on_line(record.line).into());
            }
            // A node's answer is a wrapper even if it holds nothing.
            is_wrapper |= path == "jsonrpc";
            match self.events.next()? {
                // This is a scenario or a result of gasdim's own.
                JsonToken::Scalar
                    if path == "format"
                        && self.rows.header.is_none()
                        && self.events.text.len() == 1 =>
                {
                    return Err(Halt::NotALog);
                }
                JsonToken::Scalar => record.push(path, Some(&self.events.text)),
                JsonToken::StartObject => {
                    path.push('.');
                    is_wrapper |= self.read_fields(path, record)?;
                }
                JsonToken::StartList => is_wrapper |= self.read_list(path, record)?,
                _ => record.push(path, None),
            }
        }
        Ok(is_wrapper)
    }

    /// Reads a list that is a field, and says whether it holds rows.
    fn read_list(&mut self, path: &mut String, record: &mut JsonRecord) -> Result<bool, Halt> {
        let mut token = self.events.next()?;
        let name = ColumnName::of(path);
        let is_of_transactions = name.is_one_of("transactions tx txs receipts result");
        let holds_rows = match token {
            JsonToken::StartObject => name.is_one_of(ROW_LISTS),
            JsonToken::EndList => is_of_transactions,
            JsonToken::Scalar if is_of_transactions && self.rows.names_a_block(record) => {
                self.lists_only_hashes = true;
                true
            }
            _ => false,
        };
        if holds_rows {
            self.open_wrappers += 1;
            self.read_elements(token)?;
            self.open_wrappers -= 1;
            return Ok(true);
        }
        let first_text = (token == JsonToken::Scalar).then(|| base64_bytes(&self.events.text));
        let mut length = 0u64;
        while token != JsonToken::EndList {
            self.events.skip(token)?;
            length += 1;
            token = self.events.next()?;
        }
        // Solana gives a transaction as its text and then that text's encoding.
        match first_text.filter(|_| length == 2 && self.events.text == "base64") {
            Some(bytes) => {
                length = bytes;
                path.push_str(".bytes");
            }
            None => path.push_str(".length"),
        }
        record.push(path, Some(itoa::Buffer::new().format(length)));
        Ok(false)
    }

    fn wait(&mut self, record: JsonRecord) -> Result<(), Halt> {
        self.waiting_bytes += record.bytes();
        if self.waiting_bytes > MAX_WAITING_BYTES {
            let problem = Problem::too_many(MAX_WAITING_BYTES >> 20, "MB of records with no block");
            return Err(problem.on_line(record.line).into());
        }
        self.waiting.push(record);
        Ok(())
    }

    fn close_wrapper(&mut self, wrapper: &JsonRecord, first_waiting: usize) -> Result<(), Halt> {
        for (path, value) in wrapper.fields() {
            let why = match (path, value) {
                ("error.message", Cell::Text(message)) => quoted(message),
                ("result", Cell::Null) => "null".into(),
                _ => continue,
            };
            let problem =
                Problem::error(format!("The node answered {why} here, and gave no rows."));
            return Err(problem
                .hint("Ask it again, or take this answer out.")
                .on_line(wrapper.line)
                .into());
        }
        if self.waiting.len() > first_waiting && self.rows.names_a_block(wrapper) {
            let rank = |record: &JsonRecord| self.rows.block_rank(self.rows.block_field(record)?.0);
            let has_its_own = |record: &JsonRecord| {
                self.rows.header.is_none()
                    && self.rows.has_block(record)
                    && rank(record) <= rank(wrapper)
            };
            let are_their_own = self.waiting[first_waiting..].iter().all(has_its_own);
            self.release_waiting(first_waiting, Some(wrapper).filter(|_| !are_their_own))?;
        }
        self.rows.write_capacities(wrapper)
    }

    /// Writes the transactions that wait from `first` on, with the wrapper's block if there is one.
    fn release_waiting(&mut self, first: usize, wrapper: Option<&JsonRecord>) -> Result<(), Halt> {
        if first == self.waiting.len() {
            return Ok(());
        }
        let inherited = wrapper.map_or(Vec::new(), |wrapper| self.rows.inherited_from(wrapper));
        for mut record in self.waiting.split_off(first) {
            self.waiting_bytes -= record.bytes();
            for (name, value) in &inherited {
                record.push(name, Some(value));
            }
            self.rows.write(&record)?;
        }
        Ok(())
    }
}

/// Turns records into rows under one header, which grows with each new field.
struct RowWriter<'a> {
    choices: Choices<'a>,
    sink: &'a mut dyn RowSink,
    /// `None` until the first transaction.
    header: Option<Header>,
    positions: HashMap<String, usize>,
}

impl RowWriter<'_> {
    fn has_block(&self, record: &JsonRecord) -> bool {
        match &self.header {
            Some(header) => record.fields().any(|(path, _)| path == header.names[header.block]),
            None => block_column(&paths(record), self.choices).is_some(),
        }
    }

    /// The field of a wrapper that numbers its block.
    fn block_field<'r>(&self, wrapper: &'r JsonRecord) -> Option<(&'r str, Cell<'r>)> {
        wrapper.best_field(|path| self.block_rank(path))
    }

    /// How surely a field numbers a block; 0 is surest.
    fn block_rank(&self, path: &str) -> Option<usize> {
        if self.choices.role(path) == Some(Role::Block) {
            return Some(0);
        }
        let name = ColumnName::of(path);
        if name.stem == "number" { Some(usize::MAX) } else { Some(1 + name.block_rank()?) }
    }

    fn names_a_block(&self, wrapper: &JsonRecord) -> bool {
        self.block_field(wrapper).is_some()
    }

    /// The fields that a wrapper hands down to its transactions.
    fn inherited_from(&self, wrapper: &JsonRecord) -> Vec<(String, String)> {
        let mut fields = Vec::new();
        if let Some((path, block)) = self.block_field(wrapper) {
            let name = match &self.header {
                Some(header) => &header.names[header.block],
                None if self.choices.role(path) == Some(Role::Block) => path,
                None => WRAPPERS_BLOCK,
            };
            fields.push((name.to_owned(), block.text().into_owned()));
        }
        let hash = wrapper.best_field(|path| ColumnName::of(path).rank_in("blockhash hash"));
        if let Some((_, hash)) = hash {
            fields.push((WRAPPERS_HASH.into(), hash.text().into_owned()));
        }
        fields
    }

    /// Writes a field such as `"capacity": {"cpu": 15}` as a row of capacities.
    fn write_capacities(&mut self, wrapper: &JsonRecord) -> Result<(), Halt> {
        let Some(header) = &self.header else { return Ok(()) };
        let mut row = JsonRecord::default();
        row.line = wrapper.line;
        for (path, value) in wrapper.fields() {
            if let Some((label, column)) = path.split_once('.')
                && capacity_rank(label).is_some()
                && self.positions.contains_key(column)
            {
                row.push(column, Some(&value.text()));
            }
        }
        if row.fields().next().is_none() {
            return Ok(());
        }
        row.push(&header.names[header.block], Some("capacity"));
        self.write(&row)
    }

    fn write(&mut self, record: &JsonRecord) -> Result<(), Halt> {
        let header = match &mut self.header {
            Some(header) => header,
            None => {
                let mut names = paths(record);
                names.retain(|name| self.positions.insert(name.clone(), 0).is_none());
                self.positions = names.iter().cloned().zip(0..).collect();
                let block = block_column(&names, self.choices).ok_or(Halt::NotALog)?;
                let header = Header { line: record.line, names, block, layout: Layout::Records };
                self.sink.begin(&header)?;
                self.header.insert(header)
            }
        };

        let width_before = header.names.len();
        let mut cells = vec![Cell::Absent; width_before];
        let mut next_position = 0;
        for (path, value) in record.fields() {
            // Most records have the fields of the one before, in the same order.
            let is_next = header.names.get(next_position).is_some_and(|name| name == path);
            let known =
                if is_next { Some(next_position) } else { self.positions.get(path).copied() };
            let position = known.unwrap_or(header.names.len());
            if known.is_none() {
                self.positions.insert(path.into(), position);
                header.names.push(path.into());
                cells.push(Cell::Absent);
            }
            if cells[position] != Cell::Absent && cells[position] != value {
                let message = format!("This record has the field {} twice.", quoted(path));
                return Err(Problem::error(message).on_line(record.line).into());
            }
            cells[position] = value;
            next_position = position + 1;
        }
        if header.names.len() > width_before {
            self.sink.widen(header)?;
        }
        self.sink.row(record.line, &cells)
    }
}

fn base64_bytes(text: &str) -> u64 {
    text.trim_end_matches('=').len() as u64 * 3 / 4
}

fn paths(record: &JsonRecord) -> Vec<String> {
    record.fields().map(|(path, _)| path.to_owned()).collect()
}
