//! The routes of a log's first rows. Only those are read, since a column for all would slow every replay.

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use crate::error::Result;
use crate::trace::format::{Cell, Chunk, Position, Sink, route};

/// Routes are read from so many chunks of a file, and so many rows of each.
pub(super) const ROUTED_CHUNKS: usize = 8;
pub(super) const ROUTED_ROWS: usize = 16_384;

/// The line of each row, and a hash of its route.
pub(super) fn read_routes(chunk: &dyn Chunk, column: Position) -> Vec<(u64, u64)> {
    let mut routes = RouteHashes(Vec::new());
    // Any fault is reported by the reading of the jobs.
    let _ = chunk.read(&[column], &mut routes);
    routes.0
}

struct RouteHashes(Vec<(u64, u64)>);

impl Sink for RouteHashes {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        let hash = |cell: &Cell<'_>| {
            foldhash::fast::FixedState::default().hash_one(route(cell.text().as_bytes()))
        };
        self.0.extend(cells.ok().and_then(<[_]>::first).map(|cell| (line, hash(cell))));
        if self.0.len() < ROUTED_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
