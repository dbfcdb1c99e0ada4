//! The column `route`, for any table that has URLs.

use super::derived::{self, Derived};
use super::table::{Columns, InputTable, Position};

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

/// Adds the column, unless the table has one of that name.
pub(super) fn add(table: &mut InputTable) {
    let columns = &table.columns;
    if let Some(from) =
        url_column(columns).filter(|_| !matches!(columns.find("route"), Ok(Some(_))))
    {
        derived::add(table, Derived::from_text("route".into(), from, |url| Some(route(url))));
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
