//! What a request asks, from the query of its address.

use super::flags::PageFlags;

const MOST_PINS: usize = 12;

#[derive(Debug, Default)]
pub(super) struct Request {
    /// Tells one open page from another, so that they do not cancel each other's work.
    pub page: String,
    /// Its key in the cache.
    pub trace: String,
    /// More flags of reading, as typed.
    pub read: String,
    pub what_ifs: PageFlags,
    pub pins: Vec<PageFlags>,
    pub target: String,
    pub vary: String,
    /// That of an uploaded file.
    pub name: String,
    /// The widths available for a full-width chart and for a half-width one.
    pub widths: [f64; 2],
}

fn pairs(query: &str) -> impl Iterator<Item = (String, String)> {
    form_urlencoded::parse(query.as_bytes()).into_owned()
}

impl Request {
    pub fn parse(query: &str) -> Self {
        let mut request = Self { widths: [900.0, 450.0], ..Self::default() };
        let width = |text: &str| f64::from(text.parse::<u16>().unwrap_or(0).clamp(280, 2400));
        for (key, value) in pairs(query) {
            match key.as_str() {
                "page" => request.page = value,
                "trace" => request.trace = value,
                "read" => request.read = value,
                "pin" => request.pins.push(PageFlags(pairs(&value).collect())),
                "target" => request.target = value,
                "vary" => request.vary = value,
                "name" => request.name = value,
                "wide" => request.widths[0] = width(&value),
                "half" => request.widths[1] = width(&value),
                _ => request.what_ifs.0.push((key, value)),
            }
        }
        request.pins.truncate(MOST_PINS);
        request
    }
}
