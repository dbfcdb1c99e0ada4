//! JSON Lines: an object to a line, whose dotted paths are the columns.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::cell::{Cell, decode, trim};
use super::json_scan::{WantedValue, scan};
use super::lines::{Lines, Text, numbered, whole_lines};
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::{Error, Result};
use crate::fast_path::FastPath;
use crate::trace::names::Name;
use crate::words::quoted;

const MOST_DEPTH: usize = 128;
/// A limit is needed because a log that uses ids as keys has endless distinct paths.
const MOST_COLUMNS: usize = 10_000;

/// Whether the first line that is no comment opens an object, or an array of them.
pub(super) fn is_json(head: &[u8]) -> bool {
    let mut content =
        numbered(head).map(|(_, line)| trim(line)).filter(|line| !matches!(line, [] | [b'#', ..]));
    match content.next() {
        Some([b'[', rest @ ..]) => matches!(rest.trim_ascii(), [] | [b'{', ..]),
        // Try the second line too, since the tail of a log may start in mid-line.
        first => [first, content.next()].into_iter().flatten().any(opens_object),
    }
}

/// Free text may begin with a brace too, and then with several words.
fn opens_object(line: &[u8]) -> bool {
    let has_words = |rest: &[u8]| {
        rest.iter()
            .take_while(|byte| byte.is_ascii_alphabetic() || **byte == b' ')
            .any(|&byte| byte == b' ')
    };
    line.strip_prefix(b"{").is_some_and(|rest| !has_words(rest.trim_ascii_start()))
}

/// Whether a line is no object, nor a piece of one that was cut.
fn is_prose(line: &[u8]) -> bool {
    !line.starts_with(b"{") && !line.ends_with(b"}") && memchr::memmem::find(line, b"\":").is_none()
}

pub(crate) fn open(lines: Lines, sparse: &[String]) -> Result<InputTable> {
    let mut paths = Vec::new();
    let mut seen = HashSet::new();
    let (mut first_fault, mut prose) = (None, 0);
    for (number, line) in
        numbered(lines.head()).filter(|(_, line)| !matches!(trim(line), [] | [b'#', ..]))
    {
        let line = decode(trim(line));
        match members(&line) {
            Ok(object) => gather(&object, &mut Vec::new(), &mut |path| {
                if paths.len() < MOST_COLUMNS && seen.insert(path.to_vec()) {
                    paths.push(path.to_vec());
                }
            })
            .map_err(|error| error.at_line(number))?,
            Err(_) if !paths.is_empty() && is_prose(line.as_bytes()) => prose += 1,
            Err(error) if line.starts_with('[') || line == "{" => return Err(error.at_line(number)),
            Err(error) => _ = first_fault.get_or_insert(error.at_line(number)),
        }
    }
    if let Some(error) = first_fault.filter(|_| paths.is_empty()) {
        return Err(error);
    }
    paths.extend(sparse.iter().map(|name| vec![name.clone()]).filter(|path| !seen.contains(path)));
    let names: Vec<String> = paths.iter().map(|path| path.join(".")).collect();
    let columns = Columns {
        format: "JSON Lines".into(),
        is_log: names.iter().take(200).any(|name| Name::of(name).is_of_a_log()),
        is_sparse: true,
        names,
        ..Columns::default()
    };
    let has_prose = columns.is_log || prose > 1;
    let paths = Arc::new(paths);
    Ok(InputTable::new(
        columns,
        lines.into_chunks(whole_lines, move |text| Objects {
            text,
            paths: Arc::clone(&paths),
            has_prose,
        }),
    ))
}

/// Calls `found` with the path of every value that is not an object.
fn gather(
    object: &RawMembers<'_>,
    path: &mut Vec<String>,
    found: &mut dyn FnMut(&[String]),
) -> Result<()> {
    for (key, value) in &object.0 {
        path.push(key.0.to_string());
        if path.len() + nesting(value.get()) > MOST_DEPTH {
            return Err(Error::input(format!("the JSON is nested over {MOST_DEPTH} deep")));
        }
        if value.get().starts_with('{') {
            gather(&members(value.get())?, path, found)?;
        } else {
            found(path);
        }
        path.pop();
    }
    Ok(())
}

/// How deep the brackets of valid JSON go.
fn nesting(json: &str) -> usize {
    let mut depth = 0usize;
    let mut deepest = 0;
    let mut in_string = false;
    let mut escaped = false;
    for byte in json.bytes() {
        match byte {
            b'"' if !escaped => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
        deepest = deepest.max(depth);
    }
    deepest
}

struct Objects {
    text: Text,
    paths: Arc<Vec<Vec<String>>>,
    /// Whether the program also prints plain text, such as a stack trace.
    has_prose: bool,
}

impl Chunk for Objects {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let paths: Vec<_> = wanted
            .iter()
            .enumerate()
            .filter_map(|(slot, at)| Some((slot, &self.paths[at.within(self.paths.len())?][..])))
            .collect();
        let is_utf8 = std::str::from_utf8(&self.text).is_ok();
        let mut cells = vec![Cell::Absent; wanted.len()];
        let mut lines = 0;
        for (number, line) in numbered(&self.text) {
            lines = number;
            let line = trim(line);
            cells.fill_with(|| Cell::Absent);
            let flow = if is_utf8
                && FastPath::JsonScan.attempt(|| scan(line, &paths, &mut cells)).is_some()
            {
                sink.row(number, Ok(&cells))
            } else if matches!(line, [] | [b'#', ..]) {
                continue;
            } else if self.has_prose && is_prose(line) {
                sink.note(number, Note::Unmatched);
                continue;
            } else {
                let line = decode(line);
                let mut cells = vec![Cell::Absent; wanted.len()];
                let row = extract(&line, &paths, &mut cells);
                sink.row(number, row.map(|()| &cells[..]))
            };
            if flow.is_break() {
                break;
            }
        }
        Ok(lines)
    }
}

/// Puts the value at each path in its slot. Numbers stay text, so that no digit is lost.
fn extract<'a>(object: &'a str, paths: &[WantedValue<'_>], cells: &mut [Cell<'a>]) -> Result<()> {
    for (key, value) in members(object)?.0 {
        let value = value.get();
        let mut deeper = Vec::new();
        for &(slot, path) in paths {
            match path {
                [last] if *last == key.0 => cells[slot] = cell(value),
                [first, rest @ ..] if *first == key.0 => deeper.push((slot, rest)),
                _ => {}
            }
        }
        if !deeper.is_empty() && value.starts_with('{') {
            extract(value, &deeper, cells)?;
        }
    }
    Ok(())
}

fn cell(value: &str) -> Cell<'_> {
    match value.starts_with('"').then(|| serde_json::from_str(value)) {
        Some(Ok(Str(Cow::Borrowed(text)))) => Cell::of(text.as_bytes()),
        Some(Ok(Str(Cow::Owned(text)))) => Cell::of(text.as_bytes()).to_owned(),
        _ => Cell::of(value.as_bytes()),
    }
}

fn members(text: &str) -> Result<RawMembers<'_>> {
    serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        Error::input(format!(
            "{} is no JSON object: {}",
            quoted(text),
            cause.split(" at line ").next().unwrap_or_default()
        ))
        .hint("mending the line, or --skip-bad-rows")
    })
}

#[derive(serde::Deserialize)]
struct Str<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object's members, their values unparsed.
struct RawMembers<'a>(Vec<(Str<'a>, &'a RawValue)>);

impl<'de> Deserialize<'de> for RawMembers<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(RawMembers(Vec::with_capacity(16)))
    }
}

impl<'de> Visitor<'de> for RawMembers<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn objects() -> impl Strategy<Value = String> {
        let object = |value: BoxedStrategy<String>| {
            let member =
                (r#" ?"(a|b|ab||\\u0061)" ?: ?"#, value).prop_map(|(key, value)| key + &value);
            prop::collection::vec(member, 0..4)
                .prop_map(|members| format!("{{{}}}", members.join(",")))
        };
        let leaf = r#"-?(0|[1-9][0-9]{0,9})(\.[0-9]{1,3})?(e-?1)?|true|null|"([a é]{1,9}|\\[n"\\]|\\ud800){0,3}""#;
        let values = leaf.prop_recursive(3, 12, 3, move |inner| {
            let array = prop::collection::vec(inner.clone(), 0..3)
                .prop_map(|items| format!("[{}]", items.join(", ")));
            prop_oneof![array, object(inner)]
        });
        object(values.boxed())
    }

    /// What the fast path reads of a line, and what the general reader does.
    fn both(line: &str) -> [Option<String>; 2] {
        let keys = ["a", "b", "a"].map(String::from);
        let paths = [(0, &keys[..1]), (1, &keys[1..2]), (2, &keys[..2]), (3, &keys[..])];
        let mut fast = vec![Cell::Absent; 4];
        let mut slow = fast.clone();
        [
            scan(line.as_bytes(), &paths, &mut fast).map(|()| format!("{fast:?}")),
            extract(line, &paths, &mut slow).ok().map(|()| format!("{slow:?}")),
        ]
    }

    proptest! {
        #![proptest_config(crate::seeded(1000))]

        #[test]
        fn the_fast_path_agrees_or_gives_up(line in objects(), at: prop::sample::Index, damage in r#"[]\[{}",:0.e\\ \t-]?"#) {
            let [fast, slow] = both(&line);
            prop_assert!(fast == slow || (fast.is_none() && line.contains('\\')));
            let mut damaged: Vec<String> = line.chars().map(String::from).collect();
            *at.get_mut(&mut damaged) = damage;
            let [fast, slow] = both(&damaged.concat());
            prop_assert!(fast.is_none() || fast == slow);
        }
    }
}
