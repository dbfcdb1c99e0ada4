//! Tables with a row for each event. The row that ends a job gets the stamps of its earlier rows as further columns.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::cell::Cell;
use super::derived::{self, Derive, Derived, Prepared};
use super::table::{Chunk, Chunks, InputTable, Note, Position, Sink};
use crate::error::Result;

/// Beyond so many jobs that have not ended, all are given up, so that memory stays bounded.
const MOST_OPEN: usize = 1 << 20;

/// Where a table has its events, and which of them end a job.
#[derive(Clone, Debug)]
pub(crate) struct EventTable {
    pub job: Position,
    pub event: Position,
    pub stamp: Position,
    pub endings: Vec<String>,
}

/// An event that comes before a job's end.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub event: String,
    /// Whether it is a job's first, and so the one to count unfinished jobs by.
    pub is_first: bool,
}

impl EventTable {
    /// Adds a column with the stamp of each job's `step`, and returns its place. Rows that end no job are then passed over.
    pub fn add_column(&self, table: &mut InputTable, name: String, step: Step) -> Position {
        let events = self.clone();
        let prepare = move |chunks: Chunks| -> Prepared {
            let (events, step) = (events.clone(), step.clone());
            let (open, ended) = Default::default();
            Box::new(Follower { chunks: Some(chunks), events, step, open, ended, lost: 0 })
        };
        derived::add(table, Derived { name, from: self.stamp, prepare: Arc::new(prepare) })
    }
}

/// Follows the jobs through the chunks.
struct Follower {
    chunks: Option<Chunks>,
    events: EventTable,
    step: Step,
    open: HashMap<String, Cell<'static>>,
    /// The lines of the present chunk that end a job, each with the stamp of its step.
    ended: Vec<(u64, Option<Cell<'static>>)>,
    /// How many were given up.
    lost: usize,
}

impl Sink for Follower {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        // A bad row is reported when the chunk is read for its jobs.
        let Ok([job, event, stamp]) = cells else { return ControlFlow::Continue(()) };
        let event = event.text();
        if event == self.step.event {
            if self.open.len() == MOST_OPEN {
                self.lost += self.open.drain().count();
            }
            self.open.insert(job.text().into(), stamp.to_owned());
        } else if self.events.endings.iter().any(|ending| *ending == event) {
            self.ended.push((line, self.open.remove(&*job.text())));
        }
        ControlFlow::Continue(())
    }
}

impl Iterator for Follower {
    type Item = Result<(Box<dyn Chunk>, Derive)>;

    fn next(&mut self) -> Option<Self::Item> {
        let chunk = self.chunks.as_mut()?.next().unwrap_or_else(|| {
            self.chunks = None;
            let count = if self.step.is_first { self.lost + self.open.len() } else { 0 };
            Ok(Box::new(Unclosed(count)))
        });
        Some(chunk.and_then(|chunk| {
            let EventTable { job, event, stamp, .. } = self.events;
            chunk.read(&[job, event, stamp], self)?;
            let ended = std::mem::take(&mut self.ended);
            let derive: Derive = Arc::new(move |line, _| {
                let place = ended.binary_search_by_key(&line, |own| own.0);
                ended[place.map_err(|_| Note::Unmatched)?].1.clone().ok_or(Note::Unstamped)
            });
            Ok((chunk, derive))
        }))
    }
}

/// What follows the last row: the number of jobs that never ended.
struct Unclosed(usize);

impl Chunk for Unclosed {
    fn bytes(&self) -> usize {
        0
    }

    fn read(&self, _: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        (0..self.0).for_each(|_| sink.note(0, Note::Unclosed));
        Ok(0)
    }
}
