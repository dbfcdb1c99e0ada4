//! Access logs: which of the fields of a line is which.
//!
//! What stands before the stamp varies (syslog prefixes, virtual hosts), so named fields are
//! counted from the stamp.

use std::ops::ControlFlow;

use super::cell::{Cell, decode, is_value, trim};
use super::lines::{Lines, Text, line_end, numbered, whole_lines};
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
    // What a server prints as it starts shows that its other output goes to the same place.
    let is_message =
        |(_, line): &(u64, &[u8])| !matches!(line, [] | [b'#', ..]) && !line.contains(&b'[');
    let request_mark = format.request_mark.or_else(|| mark_among_messages(lines.head(), format));
    let has_messages =
        request_mark.is_some() || numbered(lines.head()).take(2).filter(is_message).count() == 2;
    let chunk = move |text| LogChunk { text, format, request_mark, has_messages };
    InputTable::new(columns, lines.into_chunks(whole_lines, chunk))
}

/// The quote of the request, if the log begins with a message that has a [stamp] and a level.
fn mark_among_messages(head: &[u8], format: &LogFormat) -> Option<(usize, char)> {
    let mut fields = Vec::new();
    split(trim(numbered(head).next()?.1), &mut fields);
    let is_common =
        format.fields.iter().any(|field| field.name == "method" && field.at == Position::Index(1));
    (is_common && fields.iter().any(is_stamp) && is_server_message(&fields)).then_some((1, '"'))
}

struct LogChunk {
    text: Text,
    format: &'static LogFormat,
    request_mark: Option<(usize, char)>,
    /// Whether a line with no stamp is the server's own, and no fault.
    has_messages: bool,
}

impl LogChunk {
    /// Fills in place, since moving a cell costs more than finding it.
    #[inline(always)]
    fn fill<'a>(&self, cell: &mut Cell<'a>, fields: &[&'a [u8]], stamp: usize, position: Position) {
        let loose = |field: Option<&&'a [u8]>| field.map(|field| unquoted(field));
        let field = match position {
            Position::Index(index) if let Some(named) = self.format.fields.get(index) => {
                if named.at == Position::Index(0)
                    && let Some(fraction) = self.fraction(&fields[stamp..])
                {
                    let (seconds, zone) = fields[stamp].split_at(seconds_end(fields[stamp]));
                    return *cell = Cell::Text([seconds, &fraction, zone].concat().into());
                }
                self.named(&fields[stamp..], named)
            }
            Position::Index(index) => loose(fields.get(index - self.format.fields.len())),
            Position::FromEnd(_) => {
                loose(position.within(fields.len()).map(|index| &fields[index]))
            }
        };
        match field {
            Some(field) => cell.set(field),
            None => *cell = Cell::Absent,
        }
    }

    /// What an epoch among `fields` adds to the stamp that they begin with.
    #[inline(always)]
    fn fraction(&self, fields: &[&[u8]]) -> Option<[u8; 4]> {
        let free = fields.get(1 + self.format.fixed_fields..).filter(|_| self.format.has_msec)?;
        for field in free {
            if let Some(fraction) = milliseconds(fields[0], field) {
                return Some(fraction);
            }
        }
        None
    }

    /// `fields` begin with the stamp.
    #[inline(always)]
    fn named<'a>(&self, mut fields: &[&'a [u8]], named: &LogField) -> Option<&'a [u8]> {
        // An epoch at the end of the line is no duration.
        if let [rest @ .., last] = fields
            && self.format.has_msec
            && milliseconds(fields[0], last).is_some()
        {
            fields = rest;
        }
        if let Some(field) = self.by_key_or_shape(fields, named) {
            return Some(field);
        }
        if named.needs_request || named.from_request {
            let request = fields
                .iter()
                .rposition(|field| field.starts_with(b"\"") && field.contains(&b' '))?;
            fields = &fields[if named.from_request { request } else { 0 }..];
        }
        let field = unquoted(fields[named.at.within(fields.len())?]);
        match named.part {
            Some((Position::Index(index), divider)) => {
                field.split(|&byte| byte == divider as u8).nth(index)
            }
            Some((Position::FromEnd(back), divider)) => {
                field.rsplit(|&byte| byte == divider as u8).take(back + 1).last()
            }
            None => Some(field),
        }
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
        free.clone().find(has_key).map(unquoted).or_else(|| {
            bare.filter(is_shaped).reduce(|first, next| {
                if last_places(next) > last_places(first) + 2 { next } else { first }
            })
        })
    }
}

impl Chunk for LogChunk {
    fn bytes(&self) -> usize {
        self.text.len()
    }

    fn read(&self, wanted: &[Position], sink: &mut dyn Sink) -> Result<u64> {
        let text = &*self.text;
        let mut fields = Vec::new();
        let mut cells = vec![Cell::Absent; wanted.len()];
        let mut number = 0;
        let mut at = 0;
        while let ControlFlow::Continue(length) =
            self.read_ordinary(&text[at..], &mut number, wanted, &mut cells, sink)
            && at + length < text.len()
        {
            let (end, next) = line_end(text, at + length);
            let line = trim(&text[at + length..end]);
            (at, number) = (next, number + 1);
            if matches!(line, [] | [b'#', ..]) {
                continue;
            }
            split(line, &mut fields);
            let flow = match fields.iter().position(is_stamp) {
                Some(stamp) => self.take(number, (&fields, stamp), wanted, &mut cells, sink),
                None if self.has_messages || is_server_message(&fields) => {
                    sink.note(number, Note::Unmatched);
                    continue;
                }
                None => {
                    let error =
                        Error::input(format!("there is no [stamp] in {}", quoted(&decode(line))));
                    sink.row(number, Err(error.hint("--skip-bad-rows for a few such lines, or another --preset or --pattern")))
                }
            };
            if flow.is_break() {
                break;
            }
        }
        Ok(number)
    }
}

impl LogChunk {
    /// Takes ordinary lines off the front of `text`, and gives their length.
    #[inline(always)]
    fn read_ordinary<'a>(
        &self,
        text: &'a [u8],
        number: &mut u64,
        wanted: &[Position],
        cells: &mut [Cell<'a>],
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), usize> {
        // A field that is asked for by its number may stand before the stamp.
        let is_named = |position: &Position| matches!(*position, Position::Index(index) if index < self.format.fields.len());
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = crate::numeric::vector::Avx2::detect()
            && wanted.iter().all(is_named)
        {
            return crate::numeric::vector::vectorized(
                #[inline(always)]
                || {
                    let mut fields = [&[][..]; 32];
                    let mut at = 0;
                    while let Some((length, count)) =
                        super::log_scan::scan(avx2, &text[at..], &mut fields)
                    {
                        (at, *number) = (at + length, *number + 1);
                        self.take(*number, (&fields[..count], 0), wanted, cells, sink)?;
                    }
                    ControlFlow::Continue(at)
                },
            );
        }
        ControlFlow::Continue(0)
    }

    /// Hands `sink` a line, given as its fields and the place of its stamp among them.
    #[inline(always)]
    fn take<'a>(
        &self,
        number: u64,
        (fields, mut stamp): (&[&'a [u8]], usize),
        wanted: &[Position],
        cells: &mut [Cell<'a>],
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        while let Some((at, mark)) = self.request_mark
            && !fields.get(stamp + at).is_some_and(|field| field.contains(&(mark as u8)))
        {
            // A logger may put a stamp of its own before the request's.
            let Some(between) = fields[stamp + 1..].iter().position(is_stamp) else {
                sink.note(number, Note::Unmatched);
                return ControlFlow::Continue(());
            };
            stamp += 1 + between;
        }
        // With no duration logged, the last field is the user agent or the size of the reply, and a
        // size would pass for a duration.
        let last = fields[fields.len() - 1];
        if (fields.len() <= stamp + 1 + self.format.fixed_fields
            || (last.ends_with(b"\"") && !is_value(unquoted(last))))
            && self.wants_last(wanted, &fields[stamp..])
        {
            let error = Error::input("the line ends with no duration");
            return sink.row(number, Err(error.hint(&self.format.advice)));
        }
        for (cell, &position) in cells.iter_mut().zip(wanted) {
            self.fill(cell, fields, stamp, position);
        }
        sink.row(number, Ok(cells))
    }

    fn wants_last(&self, wanted: &[Position], fields: &[&[u8]]) -> bool {
        let mut named = self.format.fields.iter().enumerate();
        named.any(|(index, field)| {
            field.at == Position::FromEnd(0)
                && wanted.contains(&Position::Index(index))
                && self.by_key_or_shape(fields, field).is_none()
        })
    }
}

fn is_stamp(field: &&[u8]) -> bool {
    matches!(field, [b'[', b'0'..=b'9', .., b']']) && field.iter().any(|byte| b"/-".contains(byte))
}

/// A number's digits with no point. Two clocks that time one request may differ by one or two of these.
fn last_places(number: &[u8]) -> u64 {
    number
        .iter()
        .filter(|byte| byte.is_ascii_digit())
        .fold(0_u64, |sum, digit| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0')))
        .min(u64::MAX - 2)
}

/// A line of the error log, which a container prints among the requests: `… [notice] …`, `… [core:warn] …`.
fn is_server_message(fields: &[&[u8]]) -> bool {
    let is_level = |field: &&[u8]| {
        let mut levels = "debug] info] notice] warn] error] crit] alert] emerg]".split(' ');
        let field = field.to_ascii_lowercase();
        field.starts_with(b"[") && levels.any(|level| field.ends_with(level.as_bytes()))
    };
    fields.iter().take(3).any(is_level)
}

/// Takes off quotes, and the key of `rt=0.004`.
#[inline(always)]
fn unquoted(field: &[u8]) -> &[u8] {
    let value = match field {
        [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => without_key(field),
        _ => field,
    };
    match value {
        [b'"', inner @ .., b'"'] => inner,
        bare => bare,
    }
}

fn without_key(field: &[u8]) -> &[u8] {
    let key = field.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'_').count();
    if field.get(key) == Some(&b'=') { &field[key + 1..] } else { field }
}

/// Where the seconds end in `[01/Mar/2025:10:00:03 +0100]` or `[2025-03-01T10:00:03+01:00]`.
fn seconds_end(stamp: &[u8]) -> usize {
    if stamp.get(5) == Some(&b'-') { 20 } else { 21 }
}

/// The point and the decimals of `field`, if it is an epoch that names the same second as `stamp`.
#[inline(always)]
fn milliseconds(stamp: &[u8], field: &[u8]) -> Option<[u8; 4]> {
    let may_be =
        field.len() >= 14 && matches!(field, [.., b'.', _, _, _] | [.., b'.', _, _, _, b'"']);
    if may_be { fraction_of_epoch(stamp, field) } else { None }
}

fn fraction_of_epoch(stamp: &[u8], field: &[u8]) -> Option<[u8; 4]> {
    let (whole, &fraction) = unquoted(field)
        .split_last_chunk::<4>()
        .filter(|(whole, fraction)| whole.len() == 10 && fraction[0] == b'.')?;
    let number = |digits| std::str::from_utf8(digits).ok()?.parse::<u64>().ok();
    let end = seconds_end(stamp);
    let second = number(stamp.get(end - 2..end)?)?;
    (matches!(stamp.get(end), Some(b' ' | b'+' | b'-' | b'Z')) && number(whole)? % 60 == second)
        .then_some(fraction)
}
