//! Free text, in which a regular expression finds the columns.

use regex::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::cell::Cell;
use super::lines::{Lines, Text, numbered, whole_lines};
use super::syntax::PatternFormat;
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::{Error, Result};

pub(crate) fn open(lines: Lines, format: &PatternFormat) -> Result<InputTable> {
    let (pattern, record_start) = (&format.regex, format.record_start.as_deref());
    let spans_lines = record_start.is_some();
    let regex =
        RegexBuilder::new(pattern).multi_line(spans_lines).crlf(spans_lines).build().map_err(
            |error| {
                let cause = error.to_string();
                Error::usage(format!(
                    "--pattern is no regular expression: {}",
                    cause.rsplit("error: ").next().unwrap_or_default()
                ))
            },
        )?;
    let (groups, names): (Vec<usize>, Vec<String>) = regex
        .capture_names()
        .enumerate()
        .filter_map(|(group, name)| Some((group, name?.to_owned())))
        .unzip();
    if names.is_empty() {
        return Err(Error::usage("--pattern has no named group")
            .hint(r"a group for each column: '^(?<arrival>\S+) took (?<response>\S+)'"));
    }
    let carried =
        names.iter().position(|name| Some(name) == format.carried.as_ref()).map(Position::Index);
    let columns =
        Columns { format: "lines that match --pattern".into(), names, ..Columns::default() };
    let start = record_start.map(|start| format!("\n{start}"));
    let whole = move |text: &[u8]| match &start {
        Some(start) => memchr::memmem::rfind(text, start.as_bytes()).map_or(0, |end| end + 1),
        None => whole_lines(text),
    };
    // Each chunk clones the regex, so that threads do not contend for its scratch space.
    Ok(InputTable::new(
        columns,
        lines.into_chunks(whole, move |text| Matched {
            text,
            regex: regex.clone(),
            groups: groups.clone(),
            carried,
            spans_lines,
        }),
    ))
}

struct Matched {
    text: Text,
    regex: Regex,
    groups: Vec<usize>,
    carried: Option<Position>,
    spans_lines: bool,
}

impl Matched {
    fn cells<'a>(
        &self,
        text: &'a [u8],
        found: &CaptureLocations,
        wanted: &[Position],
    ) -> Vec<Cell<'a>> {
        let span =
            |position: &Position| found.get(self.groups[position.within(self.groups.len())?]);
        wanted
            .iter()
            .map(|position| {
                span(position).map_or(Cell::Absent, |(start, end)| Cell::of(&text[start..end]))
            })
            .collect()
    }

    fn read_records(&self, wanted: &[Position], sink: &mut dyn Sink) -> u64 {
        let mut found = self.regex.capture_locations();
        let (mut counted, mut next, mut line) = (0, 0, 1);
        let carried = wanted.iter().position(|&at| Some(at) == self.carried);
        let mut above = Cell::Absent;
        while let Some(record) = self
            .regex
            .captures_read_at(&mut found, &self.text, next)
            .filter(|record| !record.is_empty())
        {
            line += memchr::memchr_iter(b'\n', &self.text[counted..record.start()]).count() as u64;
            (counted, next) = (record.start(), record.end());
            let mut cells = self.cells(&self.text, &found, wanted);
            match carried.map(|slot| &mut cells[slot]) {
                Some(cell @ Cell::Absent) => *cell = above.clone(),
                Some(cell) => above = cell.clone(),
                None => {}
            }
            if sink.row(line, Ok(&cells)).is_break() {
                break;
            }
        }
        numbered(&self.text).count() as u64
    }
}

impl Chunk for Matched {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        if self.spans_lines {
            return Ok(self.read_records(wanted, sink));
        }
        let mut found = self.regex.capture_locations();
        let mut lines = 0;
        for (number, line) in numbered(&self.text) {
            lines = number;
            if self.regex.captures_read(&mut found, line).is_none() {
                sink.note(number, Note::Unmatched);
                continue;
            }
            if sink.row(number, Ok(&self.cells(line, &found, wanted))).is_break() {
                break;
            }
        }
        Ok(lines)
    }
}
