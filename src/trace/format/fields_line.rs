//! Columns that a `#Fields:` line names, as in the W3C extended log format.

use std::sync::Arc;

use super::cell::{Cell, decode, trim};
use super::lines::{Lines, Text, numbered, whole_lines};
use super::table::{Chunk, Columns, InputTable, Position, Sink};
use crate::error::{Error, Result};

fn names(line: &[u8]) -> Option<Vec<String>> {
    Some(
        decode(trim(line).strip_prefix(b"#Fields:")?)
            .split_whitespace()
            .map(String::from)
            .collect(),
    )
}

pub(super) fn open(lines: Lines) -> Result<InputTable> {
    let names = numbered(lines.head())
        .find_map(|(_, line)| names(line))
        .ok_or_else(|| Error::input("there is no #Fields: line to name the columns"))?;
    let columns = Columns { format: "W3C log".into(), names: names.clone(), ..Columns::default() };
    let names = Arc::new(names);
    Ok(InputTable::new(
        columns,
        lines.into_chunks(whole_lines, move |text| Entries { text, names: Arc::clone(&names) }),
    ))
}

struct Entries {
    text: Text,
    names: Arc<Vec<String>>,
}

impl Chunk for Entries {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let mut lines = 0;
        for (number, line) in numbered(&self.text) {
            lines = number;
            let line = trim(line);
            if matches!(line, [] | [b'#', ..]) {
                if names(line).is_some_and(|names| names != *self.names) {
                    return Err(Error::input("the fields change here")
                        .at_line(number)
                        .hint("cutting the file in two above this line, and naming both"));
                }
                continue;
            }
            // IIS never quotes, so a quote in a query is a character like any other.
            let divider = if line.contains(&b'\t') { b'\t' } else { b' ' };
            let mut fields: Vec<_> = line.split(|&byte| byte == divider).collect();
            if divider == b' ' && fields.len() != self.names.len() {
                super::log_fields::split(line, &mut fields);
            }
            let cell = |at: &Position| {
                at.within(fields.len()).map_or(Cell::Absent, |index| Cell::of(fields[index]))
            };
            let cells: Vec<_> = wanted.iter().map(cell).collect();
            let row = match (fields.len(), self.names.len()) {
                (found, named) if found == named => Ok(&cells[..]),
                (found, named) => Err(Error::input(format!(
                    "the line has {found} fields, where {named} are named"
                ))
                .hint("mending the line, or --skip-bad-rows")),
            };
            if sink.row(number, row).is_break() {
                break;
            }
        }
        Ok(lines)
    }
}
