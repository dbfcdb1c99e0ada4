//! Whole JSON and XML documents, as a stream of JSON Lines with a record to a line.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use indexmap::IndexMap;
use quick_xml::events::{BytesStart, Event};

use super::cell::decode;
use super::lines::MOST_LINE_BYTES;
use crate::trace::names::Name;
use crate::trace::options::ReadOptions;
use crate::trace::role::{ColumnRole, names_a_column};
use crate::trace::source::Bytes;

const MOST_DEPTH: usize = 128;

/// Bytes from a function that gives the next line.
struct ByLine<F> {
    next: F,
    line: Cursor<Vec<u8>>,
}

impl<F: FnMut() -> io::Result<Option<Vec<u8>>>> Read for ByLine<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty()
            && let Some(mut line) = (self.next)()?
        {
            line.push(b'\n');
            self.line = Cursor::new(line);
        }
        self.line.read(buffer)
    }
}

/// Follows the brackets of JSON, a byte at a time.
#[derive(Default)]
struct BracketScanner {
    /// Each open bracket, and for an array the key that it stands under.
    open: Vec<(u8, Vec<u8>)>,
    /// The start of the last string.
    string: Vec<u8>,
    in_string: bool,
    is_escaped: bool,
}

impl BracketScanner {
    /// If `byte` opens an object that is not the value of a key, returns the key of its enclosing
    /// array. That key is empty at the top level.
    fn step(&mut self, byte: u8) -> io::Result<Option<&[u8]>> {
        if self.in_string {
            self.in_string = self.is_escaped || byte != b'"';
            self.is_escaped = byte == b'\\' && !self.is_escaped;
            self.string.extend((self.in_string && self.string.len() < 100).then_some(byte));
            return Ok(None);
        }
        match byte {
            b'"' => {
                self.in_string = true;
                self.string.clear();
            }
            b'[' | b'{' if self.open.len() == MOST_DEPTH => {
                return Err(io::Error::other(format!("the JSON is nested over {MOST_DEPTH} deep")));
            }
            b'[' | b'{' => {
                let (key, is_member) = match self.open.last() {
                    Some((b'{', _)) => (self.string.clone(), true),
                    around => (around.map(|around| around.1.clone()).unwrap_or_default(), false),
                };
                self.open.push((byte, key));
                return Ok(self
                    .open
                    .last()
                    .filter(|_| byte == b'{' && !is_member)
                    .map(|open| &open.1[..]));
            }
            b']' | b'}' => _ = self.open.pop(),
            _ => {}
        }
        Ok(None)
    }
}

/// The key of the records, if `head` begins a JSON document rather than JSON Lines. The records are
/// the top-level objects if there are several, or if the only one has a job's columns. Otherwise
/// they are the objects in its longest array.
pub(super) fn records_in(head: &[u8], options: &ReadOptions) -> Option<String> {
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii();
    // A document that was copied out of a page still has its fence.
    let unfenced =
        head.strip_prefix(b"```").and_then(|rest| Some(&rest[memchr::memchr(b'\n', rest)?..]));
    let head = unfenced.unwrap_or(head).trim_ascii();
    let inside = head.iter().find(|byte| !b"[ \t\r\n".contains(byte));
    let first = head.split(|&byte| byte == b'\n').next()?.trim_ascii();
    if inside != Some(&b'{') {
        return None;
    }
    let is_array = head.first()? == &b'[';
    if let Some(key) = key_of_pages(head, options) {
        return Some(key);
    }
    if is_array {
        return Some(String::new());
    }
    if first.ends_with(b"}") && first.len() < head.len() {
        return None;
    }
    let mut scanner = BracketScanner::default();
    let mut counts = IndexMap::<Vec<u8>, usize>::new();
    let mut own_columns = 0;
    for &byte in head {
        if byte == b':' && scanner.open.len() == 1 && !scanner.in_string {
            let key = decode(&scanner.string);
            let is_given = ColumnRole::all()
                .filter_map(|role| role.given(options))
                .any(|given| given.split_once('.').is_some_and(|path| path.0 == key));
            own_columns += usize::from(names_a_column(&key, options)) + 2 * usize::from(is_given);
        }
        let arrays = scanner.open.iter().filter(|open| byte == b'{' && open.0 == b'[').count();
        if let Some(key) = scanner.step(byte).ok()?.filter(|_| arrays <= 1) {
            *counts.entry(key.into()).or_default() += 1;
        }
    }
    let tops = counts.shift_remove(&b""[..])?;
    match counts.into_iter().rev().max_by_key(|count| count.1) {
        Some((key, _)) if tops == 1 && own_columns < 2 => Some(decode(&key).into()),
        _ => (first == b"{").then(String::new),
    }
}

/// The key of the records, if `head` begins several pages of an API: objects with no times of their own,
/// each with an array of objects that have some.
fn key_of_pages(head: &[u8], options: &ReadOptions) -> Option<String> {
    let level = 1 + head
        .iter()
        .take_while(|byte| b"[ \t\r\n".contains(byte))
        .filter(|&&byte| byte == b'[')
        .count();
    let mut scanner = BracketScanner::default();
    let mut times = IndexMap::<Vec<u8>, usize>::new();
    for &byte in head {
        if byte == b':' && !scanner.in_string {
            let key = decode(&scanner.string);
            let name = Name::of(&key);
            let is_time =
                names_a_column(&key, options) || name.is_vague() || !name.roles().is_empty();
            match &scanner.open[level.min(scanner.open.len())..] {
                [] if is_time => return None,
                [.., (b'[', array), (b'{', _)] if is_time && scanner.open.len() <= level + 3 => {
                    *times.entry(array.clone()).or_default() += 1
                }
                _ => {}
            }
        }
        let was_inside = scanner.open.len() >= level;
        scanner.step(byte).ok()?;
        if was_inside && scanner.open.len() < level {
            break;
        }
    }
    times
        .into_iter()
        .filter(|own| own.1 > 1)
        .max_by_key(|own| own.1)
        .map(|own| decode(&own.0).into())
}

/// The objects in the arrays under `key`, wherever those stand. With no key, those at the top.
pub(super) fn json_records(bytes: Bytes, key: String) -> Bytes {
    let mut bytes = BufReader::new(bytes).bytes();
    let mut scanner = BracketScanner::default();
    let next = move || {
        let mut record = Vec::new();
        let mut depth = 0;
        for byte in bytes.by_ref() {
            let byte = byte?;
            if scanner.step(byte)? == Some(key.as_bytes()) && record.is_empty() {
                depth = scanner.open.len();
            }
            if depth > 0 && (scanner.in_string || !byte.is_ascii_whitespace()) {
                record.push(byte);
            }
            if scanner.open.len() < depth {
                return Ok(Some(record));
            }
            if record.len() > MOST_LINE_BYTES {
                return Err(io::Error::other("a record is over the limit of 16 MiB"));
            }
        }
        if scanner.open.is_empty() {
            Ok(None)
        } else {
            Err(io::Error::other("the JSON is cut off"))
        }
    };
    Box::new(ByLine { next, line: Cursor::default() })
}

/// The attributes of each of `elements` that is inside no other. No entity but XML's own five is
/// expanded, and nothing is fetched.
pub(super) fn xml_records(bytes: Bytes, elements: &'static [String]) -> Bytes {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(bytes));
    let mut buffer = Vec::new();
    let mut depth = 0usize;
    let is_record = |name: &str| elements.iter().any(|element| element == name);
    let next = move || loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(io::Error::other)?;
        match &event {
            Event::Start(element) | Event::Empty(element) if is_record(element.name().as_ref()) => {
                let is_outermost = depth == 0;
                depth += usize::from(matches!(event, Event::Start(_)));
                if is_outermost {
                    return attributes(element).map(Some);
                }
            }
            Event::End(element) if is_record(element.name().as_ref()) => {
                depth = depth.saturating_sub(1)
            }
            Event::Eof => return Ok(None),
            _ => {}
        }
    };
    Box::new(ByLine { next, line: Cursor::default() })
}

fn attributes(element: &BytesStart<'_>) -> io::Result<Vec<u8>> {
    let mut object = serde_json::Map::new();
    for attribute in element.attributes() {
        let attribute = attribute.map_err(io::Error::other)?;
        let value =
            quick_xml::escape::unescape(&attribute.value).unwrap_or(attribute.value.clone());
        object.insert(attribute.key.as_ref().into(), value.into());
    }
    Ok(serde_json::to_vec(&object)?)
}
