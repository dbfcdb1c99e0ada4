//! Access logs: which of the fields of a line is which.
//!
//! What stands before the stamp varies (syslog prefixes, virtual hosts), so named fields are
//! counted from the stamp.

use super::cell::{Cell, decode, is_value, trim};
use super::lines::{Lines, Text, numbered, whole_lines};
use super::log_fields::split;
use super::syntax::{LogField, LogFormat};
use super::table::{Chunk, Columns, InputTable, Note, Position, Sink};
use crate::error::{Error, Result};
use crate::words::quoted;

pub(crate) fn open(lines: Lines, format: &'static LogFormat) -> InputTable {
    let names: Vec<_> = format.fields.iter().map(|field| field.name.to_owned()).collect();
    let columns = Columns {
        format: "access log".into(),
        loose_from: Some(names.len()),
        names,
        ..Columns::default()
    };
    InputTable::new(columns, lines.into_chunks(whole_lines, move |text| LogChunk { text, format }))
}

struct LogChunk {
    text: Text,
    format: &'static LogFormat,
}

impl LogChunk {
    #[inline(always)]
    fn cell<'a>(&self, fields: &[&'a [u8]], stamp: usize, position: Position) -> Option<Cell<'a>> {
        let field = match position {
            Position::Index(index) if let Some(named) = self.format.fields.get(index) => {
                return self.named(&fields[stamp..], named);
            }
            Position::Index(index) => fields.get(index - self.format.fields.len())?,
            Position::FromEnd(_) => fields[position.within(fields.len())?],
        };
        Some(Cell::of(unquoted(field)))
    }

    /// `fields` begin with the stamp.
    fn named<'a>(&self, mut fields: &[&'a [u8]], named: &LogField) -> Option<Cell<'a>> {
        let msec = |field: &[u8]| milliseconds(fields[0], field).filter(|_| self.format.has_msec);
        if named.at == Position::Index(0)
            && let Some(fraction) =
                fields.iter().skip(1 + self.format.fixed_fields).find_map(|field| msec(field))
        {
            let (seconds, zone) = fields[0].split_at(SECONDS_END);
            return Some(Cell::Text([seconds, &fraction, zone].concat().into()));
        }
        // An epoch at the end of the line is no duration.
        if let [rest @ .., last] = fields
            && msec(last).is_some()
        {
            fields = rest;
        }
        if let Some(field) = self.by_key_or_shape(fields, named) {
            return Some(Cell::of(field));
        }
        if named.needs_request || named.from_request {
            let request = fields
                .iter()
                .rposition(|field| field.starts_with(b"\"") && field.contains(&b' '))?;
            fields = &fields[if named.from_request { request } else { 0 }..];
        }
        let field = unquoted(fields[named.at.within(fields.len())?]);
        let part = match named.part {
            Some((Position::Index(index), divider)) => {
                field.split(|&byte| byte == divider as u8).nth(index)?
            }
            Some((Position::FromEnd(back), divider)) => {
                field.rsplit(|&byte| byte == divider as u8).take(back + 1).last()?
            }
            None => field,
        };
        Some(Cell::of(part))
    }

    #[inline(always)]
    fn by_key_or_shape<'a>(&self, fields: &[&'a [u8]], named: &LogField) -> Option<&'a [u8]> {
        if named.keys.is_empty() && named.largest_with_decimals.is_none() {
            return None;
        }
        let free = fields.get(1 + self.format.fixed_fields..)?.iter().copied();
        let has_key = |field: &&[u8]| {
            named
                .keys
                .iter()
                .any(|key| matches!(field.strip_prefix(key.as_bytes()), Some([b'=', ..])))
        };
        let decimals = named.largest_with_decimals;
        let is_shaped = |field: &&[u8]| {
            decimals.is_some_and(|decimals| {
                // Ten whole digits make an epoch.
                let whole = field.iter().take_while(|byte| byte.is_ascii_digit()).count();
                (1..10).contains(&whole)
                    && field.len() == whole + 1 + decimals
                    && field[whole] == b'.'
                    && is_value(field)
            })
        };
        let bare = free.clone().filter(|field| !field.contains(&b'=')).map(unquoted);
        free.clone()
            .find(has_key)
            .map(unquoted)
            .or_else(|| bare.filter(is_shaped).max_by_key(|field| (field.len(), *field)))
    }
}

impl Chunk for LogChunk {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let mut fields = Vec::new();
        let mut cells = Vec::new();
        let mut lines = 0;
        for (number, line) in numbered(&self.text) {
            lines = number;
            let line = trim(line);
            if matches!(line, [] | [b'#', ..]) {
                continue;
            }
            split(line, &mut fields);
            let stamp = fields.iter().position(|field| {
                matches!(field, [b'[', b'0'..=b'9', .., b']'])
                    && field.iter().any(|b| b"/-".contains(b))
            });
            let row = match (stamp, self.format.request_mark) {
                (_, Some((at, mark)))
                    if !stamp
                        .and_then(|stamp| fields.get(stamp + at))
                        .is_some_and(|field| field.contains(&(mark as u8))) =>
                {
                    sink.note(number, Note::Unmatched);
                    continue;
                }
                (None, _) if is_server_message(&fields) => {
                    sink.note(number, Note::Unmatched);
                    continue;
                }
                (None, _) => {
                    Err(Error::input(format!("there is no [stamp] in {}", quoted(&decode(line))))
                        .hint("another --preset, or --pattern"))
                }
                // With no duration logged, the last field is the user agent or the size of the
                // reply, and a size would pass for a duration.
                (Some(stamp), _)
                    if (fields.len() <= stamp + 1 + self.format.fixed_fields
                        || (line.ends_with(b"\"")
                            && !is_value(unquoted(fields[fields.len() - 1]))))
                        && self.wants_last(wanted, &fields[stamp..]) =>
                {
                    Err(Error::input("the line ends with no duration").hint(&self.format.advice))
                }
                (Some(stamp), _) => {
                    cells.clear();
                    cells.extend(wanted.iter().map(|&position| {
                        self.cell(&fields, stamp, position).unwrap_or(Cell::Absent)
                    }));
                    Ok(&cells[..])
                }
            };
            if sink.row(number, row).is_break() {
                break;
            }
        }
        Ok(lines)
    }
}

impl LogChunk {
    fn wants_last(&self, wanted: &[Position], fields: &[&[u8]]) -> bool {
        let mut named = self.format.fields.iter().enumerate();
        named.any(|(index, field)| {
            field.at == Position::FromEnd(0)
                && wanted.contains(&Position::Index(index))
                && self.by_key_or_shape(fields, field).is_none()
        })
    }
}

/// A line of the error log, which a container prints among the requests: `… [notice] …`, `… [core:warn] …`.
fn is_server_message(fields: &[&[u8]]) -> bool {
    let is_level = |field: &&[u8]| {
        let mut levels = "debug] info] notice] warn] error] crit] alert] emerg]".split(' ');
        field.starts_with(b"[") && levels.any(|level| field.ends_with(level.as_bytes()))
    };
    fields.iter().take(3).any(is_level)
}

/// Takes off quotes, and the key of `rt=0.004`.
#[inline(always)]
fn unquoted(field: &[u8]) -> &[u8] {
    let key = field.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'_').count();
    match if key > 0 && field.get(key) == Some(&b'=') { &field[key + 1..] } else { field } {
        [b'"', inner @ .., b'"'] => inner,
        bare => bare,
    }
}

/// Where the seconds end in `[01/Mar/2025:10:00:03 +0100]`.
const SECONDS_END: usize = 21;

/// The point and the decimals of `field`, if it is an epoch that names the same second as `stamp`.
#[inline(always)]
fn milliseconds(stamp: &[u8], field: &[u8]) -> Option<[u8; 4]> {
    if !matches!(field, [.., b'.', _, _, _] | [.., b'.', _, _, _, b'"']) || field.len() < 14 {
        return None;
    }
    let (whole, &fraction) = unquoted(field)
        .split_last_chunk::<4>()
        .filter(|(whole, fraction)| whole.len() == 10 && fraction[0] == b'.')?;
    let number = |digits| std::str::from_utf8(digits).ok()?.parse::<u64>().ok();
    let second = number(stamp.get(SECONDS_END - 2..SECONDS_END)?)?;
    (stamp.get(SECONDS_END) == Some(&b' ') && number(whole)? % 60 == second).then_some(fraction)
}
