//! A column that is worked out from another.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::cell::Cell;
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::Result;

/// Gives the new cell from the old. With `None` the row is passed over.
type Derive = Arc<dyn Fn(&[u8]) -> Option<Vec<u8>> + Send + Sync>;

#[derive(Clone)]
pub(super) struct Derived {
    pub name: String,
    pub from: Position,
    pub derive: Derive,
}

/// Adds the column after the named ones, and returns its place.
pub(super) fn add(table: &mut InputTable, column: Derived) -> Position {
    let mut plain =
        std::mem::replace(table, InputTable::new(Columns::default(), std::iter::empty()));
    let mut columns = plain.columns.clone();
    let index = columns.names.len();
    columns.names.push(column.name.clone());
    columns.loose_from = columns.loose_from.map(|first| first + 1);
    let (reopen, again) = (plain.reopen.take(), column.clone());
    let widened =
        move |inner| Box::new(Widened { inner, column: column.clone(), index }) as Box<dyn Chunk>;
    *table = InputTable::new(columns, plain.into_chunks().map(move |chunk| chunk.map(&widened)));
    if let Some(reopen) = reopen {
        table.reopen = Some(Box::new(move || {
            let mut table = reopen()?;
            add(&mut table, again.clone());
            Ok(table)
        }));
    }
    Position::Index(index)
}

struct Widened {
    inner: Box<dyn Chunk>,
    column: Derived,
    index: usize,
}

impl Chunk for Widened {
    fn bytes(&self) -> usize {
        self.inner.bytes()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let within = |&position| match position {
            Position::Index(index) if index == self.index => self.column.from,
            Position::Index(index) if index > self.index => Position::Index(index - 1),
            other => other,
        };
        let slot = wanted.iter().position(|&at| at == Position::Index(self.index));
        let mut sink = Deriving { sink, slot, derive: &self.column.derive };
        self.inner.read(&wanted.iter().map(within).collect::<Vec<_>>(), &mut sink)
    }
}

struct Deriving<'a> {
    sink: &'a mut dyn Sink,
    slot: Option<usize>,
    derive: &'a Derive,
}

impl Sink for Deriving<'_> {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        let (Ok(found), Some(slot)) = (&cells, self.slot) else {
            return self.sink.row(line, cells);
        };
        let Some(derived) = (self.derive)(found[slot].text().as_bytes()) else {
            self.sink.note(line, Note::Unmatched);
            return ControlFlow::Continue(());
        };
        let mut cells = found.to_vec();
        cells[slot] = Cell::Text(derived.into());
        self.sink.row(line, Ok(&cells))
    }

    fn note(&mut self, line: u64, note: Note) {
        self.sink.note(line, note);
    }
}
