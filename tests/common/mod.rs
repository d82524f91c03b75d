//! What the tests of the whole program share. Each of them uses a part.
#![allow(dead_code)]

use serde_json::Value;

#[cfg(feature = "cli")]
pub(crate) use command_line::*;

/// Every field of `meant` stands in `now`, which may have more.
pub(crate) fn assert_holds(meant: &Value, now: &Value, place: &str) {
    match meant {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert_holds(value, &now[name], &format!("{place}.{name}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (at, item) in items.iter().enumerate() {
                assert_holds(item, &now[at], &format!("{place}[{at}]"));
            }
        }
        _ => assert_eq!(now, meant, "{place}"),
    }
}

#[cfg(feature = "cli")]
mod command_line {
    use serde_json::Value;
    use std::io::{ErrorKind, Write};
    use std::process::{Command, Stdio};

    /// The exit code, standard output and standard error.
    pub(crate) fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gasdim"));
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // A command that refuses its flags may end before it has read its input.
        if let Err(error) = child.stdin.take().unwrap().write_all(input.as_bytes()) {
            assert_eq!(error.kind(), ErrorKind::BrokenPipe);
        }
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    /// The output of a command that must succeed.
    pub(crate) fn text(arguments: &[&str], input: &str) -> String {
        let (code, output, errors) = run(arguments, input);
        assert_eq!(code, 0, "{errors}");
        output
    }

    pub(crate) fn json(arguments: &[&str], input: &str) -> Value {
        serde_json::from_str(&text(&[arguments, &["--format", "json"]].concat(), input)).unwrap()
    }
}

/// Like [`assert_holds`], for known answers that are floats of seven digits. An estimate may be off
/// by its search's gap.
pub(crate) fn assert_near(meant: &Value, found: &Value, place: &str) {
    match (meant, found) {
        (Value::Object(fields), _) => {
            for (name, value) in fields {
                assert_near(value, &found[name], &format!("{place}.{name}"));
            }
        }
        (Value::Array(items), _) => {
            assert_eq!(items.len(), found.as_array().map_or(0, Vec::len), "{place}");
            items.iter().zip(0..).for_each(|(item, at)| assert_near(item, &found[at], place));
        }
        (Value::Number(number), Value::String(_) | Value::Number(_)) => {
            let exact = || gasdim::Exact::parse(found.as_str().unwrap()).unwrap().to_f64();
            let error = found.as_f64().unwrap_or_else(exact) - number.as_f64().unwrap();
            let tolerance = if found.is_f64() { 1e-4 } else { 1e-6 };
            assert!(error.abs() <= tolerance * number.as_f64().unwrap(), "{place}: {found}");
        }
        _ => assert_eq!(meant, found, "{place}"),
    }
}
