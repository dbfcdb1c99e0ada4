//! The column `route`, for any table that has URLs.

use std::ops::ControlFlow;

use super::cell::Cell;
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::Result;

/// What logs call the URL of a request.
const URLS: [&str; 9] = [
    "path",
    "url",
    "uri",
    "request_uri",
    "RequestPath",
    "cs-uri-stem",
    "request.uri",
    "request.url",
    "data.tags.url",
];

/// The column that routes are made from.
pub(crate) fn url_column(columns: &Columns) -> Option<Position> {
    URLS.into_iter().find_map(|name| columns.find(name).ok()?)
}

/// Adds the column after the named ones, unless the table has one of that name.
pub(super) fn add(mut table: InputTable) -> InputTable {
    let columns = &mut table.columns;
    let Some(url) = url_column(columns).filter(|_| !matches!(columns.find("route"), Ok(Some(_))))
    else {
        return table;
    };
    let index = columns.names.len();
    columns.names.push("route".into());
    columns.loose_from = columns.loose_from.map(|first| first + 1);
    let columns = columns.clone();
    let routed = move |inner| Box::new(Routed { inner, url, index }) as Box<dyn Chunk>;
    InputTable::new(columns, table.into_chunks().map(move |chunk| chunk.map(routed)))
}

struct Routed {
    inner: Box<dyn Chunk>,
    url: Position,
    index: usize,
}

impl Chunk for Routed {
    fn bytes(&self) -> usize {
        self.inner.bytes()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let within = |&position| match position {
            Position::Index(index) if index == self.index => self.url,
            Position::Index(index) if index > self.index => Position::Index(index - 1),
            other => other,
        };
        let slot = wanted.iter().position(|&at| at == Position::Index(self.index));
        self.inner
            .read(&wanted.iter().map(within).collect::<Vec<_>>(), &mut RoutePatterns { sink, slot })
    }
}

struct RoutePatterns<'a> {
    sink: &'a mut dyn Sink,
    slot: Option<usize>,
}

impl Sink for RoutePatterns<'_> {
    fn row(&mut self, line: u64, cells: Result<&[Cell<'_>]>) -> ControlFlow<()> {
        let (Ok(found), Some(slot)) = (&cells, self.slot) else {
            return self.sink.row(line, cells);
        };
        let mut cells = found.to_vec();
        cells[slot] = Cell::Text(route(cells[slot].text().as_bytes()).into());
        self.sink.row(line, Ok(&cells))
    }

    fn note(&mut self, line: u64, note: Note) {
        self.sink.note(line, note);
    }
}

/// The path of a URL without its query, and with `:id` for each number or UUID in it.
pub(crate) fn route(url: &[u8]) -> Vec<u8> {
    let url = &url[..memchr::memchr2(b'?', b'#', url).unwrap_or(url.len())];
    let is_absolute = url.starts_with(b"http://") || url.starts_with(b"https://");
    let is_uuid = |part: &[u8]| {
        let fits = |(at, byte): (usize, &u8)| {
            if [8, 13, 18, 23].contains(&at) { *byte == b'-' } else { byte.is_ascii_hexdigit() }
        };
        part.len() == 36 && part.iter().enumerate().all(fits)
    };
    let mut route = Vec::with_capacity(url.len());
    for (index, part) in
        url.split(|&byte| byte == b'/').enumerate().skip(if is_absolute { 3 } else { 0 })
    {
        let is_id = !part.is_empty() && (part.iter().all(u8::is_ascii_digit) || is_uuid(part));
        route.extend((index > 0).then_some(b'/'));
        route.extend_from_slice(if is_id { b":id" } else { part });
    }
    route
}
