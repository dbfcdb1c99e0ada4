//! The lines of free text as rows.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::line::{BARE, Line, UNNAMED};
use super::pairing::{CLOSED, OPENED, STARTED};
use super::survey::{Survey, duration_in};
use crate::error::Result;
use crate::trace::format::cell::{Cell, decode, trim};
use crate::trace::format::derived::{self, Derived};
use crate::trace::format::events::{EventTable, Step};
use crate::trace::format::lines::{Lines, Text, numbered, whole_lines};
use crate::trace::format::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::trace::role::ColumnRole;

/// The columns that come before those of the keys: the stamp, and the duration, the event or the line.
const OWN_COLUMNS: usize = 2;

/// What ties the lines of a job together. It is no column that a flag can reach.
const JOB: Position = Position::FromEnd(usize::MAX);

/// `wanted` is what a flag calls the duration.
pub(crate) fn open(lines: Lines, survey: Survey, wanted: Option<&str>) -> InputTable {
    use ColumnRole::{Arrival, Completion, Response, Start};
    let duration = survey.duration.as_deref().map(|key| {
        wanted
            .filter(|&wanted| {
                wanted.as_bytes().eq_ignore_ascii_case(key) || (key.is_empty() && wanted == UNNAMED)
            })
            .map_or_else(|| name_of_duration(key), String::from)
    });
    let (format, own, roles) = match (duration, &survey.pairing) {
        (Some(name), None) => {
            ("lines with a stamp and a duration", ["time".into(), name], vec![Completion, Response])
        }
        (Some(name), Some(_)) => {
            let (stamp, role) =
                if survey.is_stamped_at_opening { (OPENED, Arrival) } else { ("time", Completion) };
            let format = "jobs with a stamp on one line and a duration on a later one";
            (format, [stamp.into(), name], vec![role, Response])
        }
        (None, Some(_)) => (
            "jobs that open on one line and close on another",
            [CLOSED.into(), "event".into()],
            vec![Completion],
        ),
        (None, None) => ("lines of keys and values", ["time".into(), "line".into()], Vec::new()),
    };
    let name = |key: &[u8]| {
        Some(decode(key).into_owned())
            .filter(|name| !own.contains(name) && ![OPENED, STARTED].contains(&&**name))
            .unwrap_or_default()
    };
    let mut names: Vec<_> =
        own.iter().cloned().chain(survey.keys.iter().map(|key| name(key))).collect();
    // The last column is the whole line, for --where.
    names.extend((!names.iter().any(|name| name == "line")).then(|| "line".into()));
    let is_by_words = survey.duration.is_none() && survey.pairing.is_some();
    let steps =
        [(Arrival, OPENED), (Start, STARTED)].into_iter().take(1 + usize::from(survey.has_starts));
    let columns = Columns {
        format: format.into(),
        names,
        roles: roles.into_iter().zip([0, 1].map(Position::Index)).collect(),
        caveat: survey.caveat.clone(),
        is_log: true,
        is_sparse: true,
        ..Columns::default()
    };
    let pairing = survey.pairing.clone().filter(|_| !is_by_words).map(Mutex::new);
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
    let mut table = InputTable::new(columns, lines.into_chunks(whole_lines, chunk));
    let [stamp, event] = [0, 1].map(Position::Index);
    let events = EventTable { job: JOB, event, stamp, endings: vec![CLOSED.into()] };
    for (role, word) in steps.filter(|_| is_by_words) {
        let step = Step { event: word.into(), is_first: role == Arrival };
        let at = events.add_column(&mut table, word.into(), step);
        table.columns.roles.push((role, at));
    }
    table
}

/// A number that stands alone or after "in" has no name of its own.
fn name_of_duration(key: &[u8]) -> String {
    if matches!(key, b"" | BARE | b"in" | b"en" | b"em" | b"after" | b"for" | b"time") {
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
            (Some(key), _) => line
                .duration(key)
                .filter(|_| self.survey.whole.as_ref().is_none_or(|whole| whole.is_match(text))),
            (None, Some(pairing)) => {
                let event = pairing.event(line, self.survey.has_starts);
                event.filter(|_| pairing.name(line).is_some()).map(str::as_bytes)
            }
            (None, None) => line.fields.iter().any(|field| field.is_pair).then_some(text),
        };
        let second = second.ok_or(Note::Unmatched)?;
        if self.survey.pairing.is_none() || self.survey.duration.is_none() {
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
            let value = |at: &Position| match *at {
                JOB => self.survey.pairing.as_ref()?.name(&line),
                _ => value(at),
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
