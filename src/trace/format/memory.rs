//! Columns that are in memory already.

use std::ops::Range;
use std::sync::Arc;

use super::cell::Cell;
use super::stored::{Counted, Stored};
use super::table::{Chunk, Columns, InputTable, Position, Sink, read_columns};
use crate::error::Result;
use crate::progress::Progress;
use crate::trace::source::ColumnData;

const CHUNK_ROWS: usize = 1 << 14;

type Named = Arc<[(String, ColumnData)]>;

pub(super) fn open(data: &Named, progress: &Progress) -> InputTable {
    let names = data.iter().map(|(name, _)| name.trim().to_owned()).collect();
    let numbers = (0..data.len()).filter(|&index| stored(&data[index].1, 0..0).is_some());
    let columns = Columns {
        format: "in memory".into(),
        names,
        at_hand: numbers.map(Position::Index).collect(),
        has_rows: true,
        ..Columns::default()
    };
    let rows = data.first().map_or(0, |(_, values)| values.len());
    let data = Arc::clone(data);
    let progress = progress.clone();
    progress.begin("reading", rows as u64);
    let chunks = (0..rows).step_by(CHUNK_ROWS).map(move |first| {
        let rows = first..rows.min(first + CHUNK_ROWS);
        progress.advance(rows.len() as u64);
        Ok(Box::new(Stretch { data: Arc::clone(&data), rows }) as Box<dyn Chunk>)
    });
    InputTable::new(columns, chunks)
}

fn stored(column: &ColumnData, rows: Range<usize>) -> Option<Stored<'_>> {
    match column {
        ColumnData::Floats(values) => Some(Stored::Floats(&values[rows])),
        ColumnData::Integers(counts) => {
            Some(Stored::Counts { counts: counts[rows].into(), decimals: 0, of: Counted::Number })
        }
        ColumnData::Text(_) => None,
    }
}

struct Stretch {
    data: Named,
    rows: Range<usize>,
}

impl Chunk for Stretch {
    fn bytes(&self) -> usize {
        // What a row would take as text, which bounds how far a preview looks.
        32 * self.rows.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let column = |at: &Position| Some(&self.data[at.within(self.data.len())?].1);
        let columns: Vec<_> = wanted.iter().map(column).collect();
        let stored = columns.iter().map(|&column| stored(column?, self.rows.clone())).collect();
        let cell = |slot: usize, row: usize| match columns[slot] {
            Some(ColumnData::Floats(values)) => Cell::of_float(values[self.rows.start + row]),
            Some(ColumnData::Integers(values)) => {
                Cell::Number(values[self.rows.start + row].into())
            }
            Some(ColumnData::Text(values)) => Cell::of(values[self.rows.start + row].as_bytes()),
            None => Cell::Absent,
        };
        Ok(read_columns(self.rows.len(), stored, cell, sink))
    }
}
