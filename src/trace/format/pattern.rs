//! Free text, in which a regular expression finds the columns.

use regex::bytes::Regex;

use super::cell::Cell;
use super::lines::{Lines, Text, numbered, whole_lines};
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::{Error, Result};

pub(crate) fn open(lines: Lines, pattern: &str) -> Result<InputTable> {
    let regex = Regex::new(pattern).map_err(|error| {
        let cause = error.to_string();
        Error::usage(format!(
            "--pattern is no regular expression: {}",
            cause.rsplit("error: ").next().unwrap_or_default()
        ))
    })?;
    let (groups, names): (Vec<usize>, Vec<String>) = regex
        .capture_names()
        .enumerate()
        .filter_map(|(group, name)| Some((group, name?.to_owned())))
        .unzip();
    if names.is_empty() {
        return Err(Error::usage("--pattern has no named group")
            .hint(r"a group for each column: '^(?<arrival>\S+) took (?<response>\S+)'"));
    }
    let columns =
        Columns { format: "lines that match --pattern".into(), names, ..Columns::default() };
    // Each chunk clones the regex, so that threads do not contend for its scratch space.
    Ok(InputTable::new(
        columns,
        lines.into_chunks(whole_lines, move |text| Matched {
            text,
            regex: regex.clone(),
            groups: groups.clone(),
        }),
    ))
}

struct Matched {
    text: Text,
    regex: Regex,
    groups: Vec<usize>,
}

impl Chunk for Matched {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let mut found = self.regex.capture_locations();
        let mut cells = Vec::new();
        let mut lines = 0;
        for (number, line) in numbered(&self.text) {
            lines = number;
            if self.regex.captures_read(&mut found, line).is_none() {
                sink.note(number, Note::Unmatched);
                continue;
            }
            cells.clear();
            cells.extend(wanted.iter().map(|position| {
                let span = position
                    .within(self.groups.len())
                    .and_then(|column| found.get(self.groups[column]));
                span.map_or(Cell::Absent, |(start, end)| Cell::of(&line[start..end]))
            }));
            if sink.row(number, Ok(&cells)).is_break() {
                break;
            }
        }
        Ok(lines)
    }
}
