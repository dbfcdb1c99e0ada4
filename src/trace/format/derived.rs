//! A column that is worked out from another.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::cell::Cell;
use super::table::{Chunk, Chunks, Columns, InputTable, Note, Position, Sink};
use crate::error::Result;

/// Gives a row's new cell from its line in the chunk and its old cell, or else why it is passed over.
pub(super) type Derive =
    Arc<dyn Fn(u64, &Cell<'_>) -> std::result::Result<Cell<'static>, Note> + Send + Sync>;

/// Chunks, each with the way to derive its cells.
pub(super) type Prepared = Box<dyn Iterator<Item = Result<(Box<dyn Chunk>, Derive)>> + Send>;

#[derive(Clone)]
pub(super) struct Derived {
    pub name: String,
    pub from: Position,
    /// It sees the chunks in order, so a cell may depend on the rows above.
    pub prepare: Arc<dyn Fn(Chunks) -> Prepared + Send + Sync>,
}

impl Derived {
    /// A column that depends on the text of one cell alone. With `None` the row is passed over.
    pub fn from_text(
        name: String,
        from: Position,
        derive: impl Fn(&[u8]) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        let derive: Derive = Arc::new(move |_, cell| {
            Ok(Cell::Text(derive(cell.text().as_bytes()).ok_or(Note::Unmatched)?.into()))
        });
        let prepare = move |chunks: Chunks| -> Prepared {
            let derive = Arc::clone(&derive);
            Box::new(chunks.map(move |chunk| Ok((chunk?, Arc::clone(&derive)))))
        };
        Self { name, from, prepare: Arc::new(prepare) }
    }
}

/// Adds the column after the named ones, and returns its place.
pub(super) fn add(table: &mut InputTable, column: Derived) -> Position {
    let mut plain =
        std::mem::replace(table, InputTable::new(Columns::default(), std::iter::empty()));
    let mut columns = plain.columns.clone();
    let index = columns.names.len();
    columns.names.push(column.name.clone());
    columns.loose_from = columns.loose_from.map(|first| first + 1);
    let (reopen, from) = (plain.reopen.take(), column.from);
    let widened =
        move |(inner, derive)| Box::new(Widened { inner, from, derive, index }) as Box<dyn Chunk>;
    let chunks = (column.prepare)(plain.into_chunks());
    *table = InputTable::new(columns, chunks.map(move |chunk| chunk.map(widened)));
    if let Some(reopen) = reopen {
        table.reopen = Some(Box::new(move || {
            let mut table = reopen()?;
            add(&mut table, column.clone());
            Ok(table)
        }));
    }
    Position::Index(index)
}

struct Widened {
    inner: Box<dyn Chunk>,
    from: Position,
    derive: Derive,
    index: usize,
}

impl Chunk for Widened {
    fn bytes(&self) -> usize {
        self.inner.bytes()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let within = |&position| match position {
            Position::Index(index) if index == self.index => self.from,
            Position::Index(index) if index > self.index => Position::Index(index - 1),
            other => other,
        };
        let slot = wanted.iter().position(|&at| at == Position::Index(self.index));
        let mut sink = Deriving { sink, slot, derive: &self.derive };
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
        let derived = match (self.derive)(line, &found[slot]) {
            Ok(derived) => derived,
            Err(note) => {
                self.sink.note(line, note);
                return ControlFlow::Continue(());
            }
        };
        let mut cells = found.to_vec();
        cells[slot] = derived;
        self.sink.row(line, Ok(&cells))
    }

    fn note(&mut self, line: u64, note: Note) {
        self.sink.note(line, note);
    }
}
