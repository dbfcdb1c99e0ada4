//! The lines of free text as rows.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::line::Line;
use super::survey::{Survey, duration_in};
use crate::error::Result;
use crate::trace::format::cell::{Cell, decode, trim};
use crate::trace::format::derived::{self, Derived};
use crate::trace::format::lines::{Lines, Text, numbered, whole_lines};
use crate::trace::format::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::trace::role::ColumnRole;

/// The columns that come before those of the keys: the stamp, and the duration, a second stamp or the line.
const OWN_COLUMNS: usize = 2;

/// `wanted` is what a flag calls the duration.
pub(crate) fn open(lines: Lines, survey: Survey, wanted: Option<&str>) -> InputTable {
    use ColumnRole::{Arrival, Completion, Response};
    let duration = survey.duration.as_deref().map(|key| {
        wanted
            .filter(|wanted| wanted.as_bytes().eq_ignore_ascii_case(key))
            .map_or_else(|| name_of_duration(key), String::from)
    });
    let (format, own, roles) = match (duration, &survey.pairing) {
        (Some(name), None) => {
            ("lines with a stamp and a duration", ["time".into(), name], vec![Completion, Response])
        }
        (Some(name), Some(_)) => (
            "jobs with a stamp on one line and a duration on a later one",
            ["opened".into(), name],
            vec![Arrival, Response],
        ),
        (None, Some(_)) => (
            "jobs that open on one line and close on another",
            ["opened".into(), "closed".into()],
            vec![Arrival, Completion],
        ),
        (None, None) => ("lines of keys and values", ["time".into(), "line".into()], Vec::new()),
    };
    let name = |key: &[u8]| {
        Some(decode(key).into_owned()).filter(|name| !own.contains(name)).unwrap_or_default()
    };
    let mut names: Vec<_> =
        own.iter().cloned().chain(survey.keys.iter().map(|key| name(key))).collect();
    // The last column is the whole line, for --where.
    names.extend((!names.iter().any(|name| name == "line")).then(|| "line".into()));
    let columns = Columns {
        format: format.into(),
        names,
        roles: roles.into_iter().zip([0, 1].map(Position::Index)).collect(),
        caveat: survey.caveat.clone(),
        is_log: true,
        is_sparse: true,
        ..Columns::default()
    };
    let pairing = survey.pairing.clone().map(Mutex::new);
    let survey = Arc::new(survey);
    // A job may open in one chunk and close in the next, so lines are paired as the chunks are cut.
    let chunk = move |text: Text| {
        let mut opened = Vec::new();
        if let Some(pairing) = &pairing {
            let mut pairing = pairing.lock().unwrap_or_else(PoisonError::into_inner);
            let mut line = Line::default();
            for (number, words) in numbered(&text) {
                line.read(words, Some(survey.shape));
                let stamp = pairing.follow(&line);
                opened.extend(pairing.closes(&line).then_some((number, stamp)));
            }
        }
        Messages { text, survey: Arc::clone(&survey), opened }
    };
    InputTable::new(columns, lines.into_chunks(whole_lines, chunk))
}

/// A number that stands alone or after "in" has no name of its own.
fn name_of_duration(key: &[u8]) -> String {
    if matches!(key, b"" | b"in" | b"after" | b"for" | b"time") {
        "duration".into()
    } else {
        decode(key).into()
    }
}

struct Messages {
    text: Text,
    survey: Arc<Survey>,
    /// The number of each line that closes a job, and the stamp with which that opened.
    opened: Vec<(u64, Option<Box<[u8]>>)>,
}

impl Messages {
    /// The two columns that make a line a job.
    fn job<'a>(
        &'a self,
        number: u64,
        text: &'a [u8],
        line: &Line<'a>,
    ) -> std::result::Result<[&'a [u8]; OWN_COLUMNS], Note> {
        let second = match (&self.survey.duration, &self.survey.pairing) {
            (Some(key), _) => line.duration(key),
            (None, Some(_)) => line.stamp,
            (None, None) => line.fields.iter().any(|field| field.is_pair).then_some(text),
        };
        let second = second.ok_or(Note::Unmatched)?;
        if self.survey.pairing.is_none() {
            return Ok([line.stamp.ok_or(Note::Unstamped)?, second]);
        }
        let place = self
            .opened
            .binary_search_by_key(&number, |opened| opened.0)
            .map_err(|_| Note::Unmatched)?;
        Ok([self.opened[place].1.as_deref().ok_or(Note::Unstamped)?, second])
    }
}

impl Chunk for Messages {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let mut line = Line::default();
        let mut cells = Vec::new();
        let mut lines = 0;
        for (number, text) in numbered(&self.text) {
            lines = number;
            if trim(text).is_empty() {
                continue;
            }
            line.read(text, Some(self.survey.shape));
            let own = match self.job(number, text, &line) {
                Ok(own) => own,
                Err(note) => {
                    sink.note(number, note);
                    continue;
                }
            };
            let value = |at: &Position| match at.within(OWN_COLUMNS + self.survey.keys.len() + 1)? {
                index @ ..OWN_COLUMNS => Some(own[index]),
                index => self
                    .survey
                    .keys
                    .get(index - OWN_COLUMNS)
                    .map_or(Some(text), |key| line.value(key)),
            };
            cells.clear();
            cells.extend(wanted.iter().map(|at| value(at).map_or(Cell::Absent, Cell::of)));
            if sink.row(number, Ok(&cells)) == ControlFlow::Break(()) {
                break;
            }
        }
        Ok(lines)
    }
}

/// If `messages`, the first cells of the column `from`, have durations in them, this adds a column of
/// those and returns it. Rows whose message has none are then passed over.
pub(crate) fn durations_in(
    table: &mut InputTable,
    from: Position,
    messages: &[&[u8]],
) -> Option<Position> {
    let key = duration_in(messages)?;
    let name = format!("{} in {}", name_of_duration(&key), table.columns.name(from)?);
    let derive = move |message: &[u8]| {
        let mut line = Line::default();
        line.read(message, None);
        line.duration(&key).map(<[u8]>::to_vec)
    };
    table.columns.is_log = true;
    Some(derived::add(table, Derived::from_text(name, from, derive)))
}
