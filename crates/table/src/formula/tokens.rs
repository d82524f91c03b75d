//! Cuts a formula into numbers, names and signs.

use super::lines::is_name_character;
use crate::number::{Fault, lex};
use crate::units::Unit;
use gasdim_model::words::quoted;
use gasdim_model::{DecimalMark, Num};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Num, Option<Unit>),
    Name(String),
    /// One of `+ - * / ( ) ,`.
    Sign(char),
    /// `//`, which divides and rounds down.
    Slashes,
    /// `**`, which raises to a power.
    Stars,
    End,
}

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub(super) struct Mistake {
    pub place: Range<usize>,
    pub message: String,
}

pub(super) fn mistake<T>(place: Range<usize>, message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { place, message: message.into() })
}

/// The tokens of one part of `text`, each with its place. The last is [`Token::End`].
pub(super) fn tokens(
    text: &str,
    part: Range<usize>,
) -> Result<Vec<(Token, Range<usize>)>, Mistake> {
    let mut tokens = Vec::new();
    // For each open bracket, whether it holds a function's arguments.
    let mut brackets = Vec::new();
    let mut start = part.start;
    loop {
        start = part.end - text[start..part.end].trim_start().len();
        let rest = &text[start..part.end];
        let Some(first) = rest.chars().next() else {
            tokens.push((Token::End, start..start));
            return Ok(tokens);
        };
        let read = match first {
            '0'..='9' | '.' => number(rest, brackets.last() == Some(&true)),
            '"' => quoted_name(rest),
            _ if rest.starts_with("//") => Ok((Token::Slashes, 2)),
            _ if rest.starts_with("**") => Ok((Token::Stars, 2)),
            _ if is_name_character(first) => {
                let length = length_while(rest, is_name_character);
                Ok((Token::Name(rest[..length].into()), length))
            }
            _ => sign(first).map(|sign| (Token::Sign(sign), first.len_utf8())),
        };
        let (token, length) = match read {
            Ok(read) => read,
            Err(Mistake { place, message }) => {
                return mistake(start + place.start..start + place.end, message);
            }
        };
        match token {
            Token::Sign('(') => brackets.push(matches!(tokens.last(), Some((Token::Name(_), _)))),
            Token::Sign(')') => _ = brackets.pop(),
            _ => {}
        }
        tokens.push((token, start..start + length));
        start += length;
    }
}

fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// Proposals are written with the signs of print too.
fn sign(c: char) -> Result<char, Mistake> {
    match c {
        '+' | '-' | '*' | '/' | '(' | ')' | ',' => Ok(c),
        '×' | '·' | '⋅' => Ok('*'),
        '−' | '–' => Ok('-'),
        '÷' => Ok('/'),
        '<' | '≤' | '>' | '≥' => mistake(
            0..c.len_utf8(),
            "A limit follows <=, and a semicolon separates a rule's limits.",
        ),
        '\'' | '‘' | '’' | '“' | '”' | '`' => {
            mistake(0..c.len_utf8(), "Put a name in straight double quotes.")
        }
        '^' => mistake(0..1, "\"^\" has no meaning here. For a power, write **."),
        _ => {
            let message = format!(
                "{} has no meaning here. A formula has + - * / // **, brackets, max, min, floor and ceil.",
                quoted(&c.to_string())
            );
            mistake(0..c.len_utf8(), message)
        }
    }
}

/// Within the quotation marks, two of them stand for one.
fn quoted_name(text: &str) -> Result<(Token, usize), Mistake> {
    let mut end = 1;
    loop {
        let Some(length) = text[end..].find('"') else {
            return mistake(0..1, "This quotation mark never closes.");
        };
        end += length + 1;
        if !text[end..].starts_with('"') {
            return Ok((Token::Name(text[1..end - 1].replace("\"\"", "\"")), end));
        }
        end += 1;
    }
}

/// Reads a number such as `21,000`, `2.5e6`, `36M` or `120 GiB`.
fn number(text: &str, is_argument: bool) -> Result<(Token, usize), Mistake> {
    let is_digit_or_mark = |c: char| c.is_ascii_digit() || c == '.' || c == '_';
    let first_group = length_while(text, is_digit_or_mark);
    let mut end = first_group;
    let may_be_grouped =
        first_group <= 3 && !text[..first_group].contains('.') && !text.starts_with('0');
    while may_be_grouped
        && text[end..]
            .strip_prefix(',')
            .is_some_and(|rest| length_while(rest, |c| c.is_ascii_digit()) == 3)
    {
        end += 1 + length_while(&text[end + 1..], is_digit_or_mark);
    }
    // No argument starts with a zero, so `21,000` is one number. `100,200` could be two.
    if is_argument && text[..end].split(',').skip(1).any(|group| !group.starts_with('0')) {
        let message = format!(
            "{} may be one number or two. Leave out the comma, or put a space after it.",
            quoted(&text[..end])
        );
        return mistake(0..end, message);
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let length = length_while(digits, |c| c.is_ascii_digit());
        if length > 0 {
            end = text.len() - digits.len() + length;
        }
    }

    let after_space = text[end..].trim_start();
    let word_length =
        if after_space.starts_with('%') { 1 } else { length_while(after_space, is_name_character) };
    let word = &after_space[..word_length];
    let word_end = text.len() - after_space.len() + word_length;
    let unit = Unit::named(word);
    let is_suffix = !word.is_empty()
        && lex(&format!("1{word}"), DecimalMark::Point).is_ok()
        && !word.starts_with(|c: char| is_digit_or_mark(c) || c == 'e' || c == 'E');
    let digits_end = if is_suffix { word_end } else { end };
    match lex(&text[..digits_end], DecimalMark::Point) {
        Ok(written) if unit.is_some() && !is_suffix => {
            Ok((Token::Number(written.amount().exact(), unit), word_end))
        }
        Ok(_) if !is_suffix && !word.is_empty() && word_end == end + word_length => {
            let message = format!(
                "{} is no suffix, such as k, M or GiB. To multiply, write *.",
                quoted(word)
            );
            mistake(end..word_end, message)
        }
        Ok(written) => Ok((Token::Number(written.amount().exact(), None), digits_end)),
        Err(Fault::NotANumber) => {
            mistake(0..digits_end, format!("{} is not a number.", quoted(&text[..digits_end])))
        }
        Err(fault) => mistake(0..digits_end, fault.problem(&text[..digits_end]).message),
    }
}
