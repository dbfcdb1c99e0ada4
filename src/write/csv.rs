//! Any result as CSV, by flattening its JSON.

use std::collections::HashMap;
use std::io::{self, Write};

use serde_json::Value;

use crate::error::Result;
use crate::query::path;
use crate::time::Decimal;
use crate::words::printable;

/// Shows its argument each row. It is called twice: for the header, and for the values.
pub(super) type EachRow<'a> = dyn Fn(&mut dyn FnMut(Value)) + 'a;

/// The values of a row that go into a table, each with its path.
pub(crate) fn fields_of(row: &Value) -> Vec<(String, &Value)> {
    let is_prose = |key: &str| ["warnings", "assumptions", "reading"].contains(&key);
    path::leaves(row, &|path| path.rsplit('.').next().is_some_and(is_prose))
}

pub(crate) fn write_csv(rows: &EachRow<'_>, out: impl Write) -> Result<()> {
    let mut header = Vec::new();
    let mut columns = HashMap::new();
    rows(&mut |row| {
        for (path, _) in fields_of(&row) {
            columns.entry(path).or_insert_with_key(|path| {
                header.push(as_text(path));
                header.len() - 1
            });
        }
    });
    let mut writer = csv::Writer::from_writer(out);
    let mut outcome = writer.write_record(&header);
    rows(&mut |row| {
        let mut fields = vec![String::new(); header.len()];
        for (path, value) in fields_of(&row) {
            fields[columns[&path]] = match value {
                Value::Null => String::new(),
                Value::String(text) => as_text(text),
                other => other.to_string(),
            };
        }
        if outcome.is_ok() {
            outcome = writer.write_record(&fields);
        }
    });
    outcome.map_err(io_error)?;
    Ok(writer.flush()?)
}

/// Keeps the kind of error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Text as one field, in quotes if it needs them.
pub(super) fn as_field(text: &str) -> String {
    let text = as_text(text);
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Puts an apostrophe before what a spreadsheet would take for a formula.
fn as_text(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@'])
        && Decimal::parse(text.as_bytes()).is_none()
    {
        format!("'{text}")
    } else {
        text
    }
}
