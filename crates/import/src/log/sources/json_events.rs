//! A stream of JSON values as events, with their lines. The values may follow each other, as in JSON
//! Lines.

use crate::stream::{MAX_LINE_BYTES, read_more, too_long};
use gasdim_table::Problem;
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use std::io::Read;

/// No export nests deeper, and the limit keeps a hostile one from filling the stack.
const MAX_DEPTH: usize = 200;

/// What comes next. The text of a key, a string or a number is in [`JsonEvents::text`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum JsonToken {
    Key,
    /// A string, a number or a truth value.
    Scalar,
    Null,
    StartObject,
    EndObject,
    StartList,
    EndList,
}

pub(crate) struct JsonEvents<'a> {
    source: &'a mut dyn Read,
    parser: LowLevelJsonParser,
    buffer: Vec<u8>,
    /// How much of the buffer has been parsed.
    parsed: usize,
    is_ending: bool,
    depth: usize,
    /// The line at `counted` in the buffer. Lines are counted only when one is asked for.
    line: u32,
    counted: usize,
    pub text: String,
}

fn new_parser() -> LowLevelJsonParser {
    LowLevelJsonParser::new().with_max_stack_size(MAX_DEPTH)
}

impl<'a> JsonEvents<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self {
            source,
            parser: new_parser(),
            buffer: Vec::new(),
            parsed: 0,
            is_ending: false,
            depth: 0,
            line: 1,
            counted: 0,
            text: String::new(),
        }
    }

    /// The line on which the last token ended.
    pub(crate) fn line(&mut self) -> u32 {
        let line_ends = memchr::memchr_iter(b'\n', &self.buffer[self.counted..self.parsed]).count();
        self.line = self.line.saturating_add(line_ends as u32);
        self.counted = self.parsed;
        self.line
    }

    /// Passes over the space after a value, and says whether another follows.
    pub(crate) fn has_another_value(&mut self) -> Result<bool, Problem> {
        loop {
            let rest = &self.buffer[self.parsed..];
            self.parsed += rest.len() - rest.trim_ascii_start().len();
            if self.parsed < self.buffer.len() {
                self.parser = new_parser();
                return Ok(true);
            }
            if self.is_ending {
                return Ok(false);
            }
            self.refill()?;
        }
    }

    pub(crate) fn next(&mut self) -> Result<JsonToken, Problem> {
        loop {
            let result = self.parser.parse_next(&self.buffer[self.parsed..], self.is_ending);
            self.parsed += result.consumed_bytes;
            let token = match result.event {
                Some(Ok(event)) => token_of(event, &mut self.text),
                Some(Err(error)) => {
                    let message =
                        format!("This JSON is cut short or damaged: {}.", error.message());
                    return Err(Problem::error(message).on_line(self.line()));
                }
                None if self.is_ending => {
                    return Err(Problem::error("This JSON is cut short.").on_line(self.line()));
                }
                None => {
                    self.refill()?;
                    continue;
                }
            };
            match token {
                JsonToken::StartObject | JsonToken::StartList => self.depth += 1,
                JsonToken::EndObject | JsonToken::EndList => self.depth -= 1,
                _ => {}
            }
            return Ok(token);
        }
    }

    /// Passes over the rest of the value that opened with `first`.
    pub(crate) fn skip(&mut self, first: JsonToken) -> Result<(), Problem> {
        if matches!(first, JsonToken::StartObject | JsonToken::StartList) {
            let depth_inside = self.depth;
            while self.depth >= depth_inside {
                self.next()?;
            }
        }
        Ok(())
    }

    fn refill(&mut self) -> Result<(), Problem> {
        let line = self.line();
        self.buffer.drain(..self.parsed);
        self.parsed = 0;
        self.counted = 0;
        if self.buffer.len() > MAX_LINE_BYTES {
            return Err(too_long("value").on_line(line));
        }
        self.is_ending = !read_more(self.source, &mut self.buffer)?;
        Ok(())
    }
}

fn token_of(event: JsonEvent, text: &mut String) -> JsonToken {
    let mut with_text = |token, new_text: &str| {
        text.clear();
        text.push_str(new_text);
        token
    };
    match event {
        JsonEvent::ObjectKey(key) => with_text(JsonToken::Key, &key),
        JsonEvent::String(scalar) | JsonEvent::Number(scalar) => {
            with_text(JsonToken::Scalar, &scalar)
        }
        JsonEvent::Boolean(true) => with_text(JsonToken::Scalar, "true"),
        JsonEvent::Boolean(false) => with_text(JsonToken::Scalar, "false"),
        JsonEvent::Null => JsonToken::Null,
        JsonEvent::StartObject => JsonToken::StartObject,
        JsonEvent::EndObject => JsonToken::EndObject,
        JsonEvent::StartArray => JsonToken::StartList,
        JsonEvent::EndArray => JsonToken::EndList,
    }
}
