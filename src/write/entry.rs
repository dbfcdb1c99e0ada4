//! The values in a row of a per-job file.

use std::io::Write;

use super::csv::as_field;
use crate::time::{Clock, Decimal, Stamp, StampKind, spell};

/// One value of a row.
#[derive(Clone, Copy, Debug)]
pub(super) enum Entry<'a> {
    Count(Option<u64>),
    /// With the face that the column has, even where a job has no such instant.
    Instant(Option<Decimal>, StampKind),
    Number(Option<Decimal>),
    /// One of our own, which needs no escaping.
    Word(&'a str),
    /// A user's.
    Text(&'a str),
}

/// A row of a per-job file or of a file of events.
pub(super) trait Row {
    /// Hands each heading and value to `put`, in order.
    fn fields(&self, put: impl FnMut(&str, Entry<'_>));
}

impl Entry<'_> {
    /// With the offset that its zone has at that instant.
    #[inline(always)]
    pub(super) fn instant(clock: &Clock, ticks: Option<f64>) -> Self {
        let Some(ticks) = ticks else { return Self::Instant(None, clock.kind) };
        let stamp = clock.instant(ticks);
        Self::Instant(Some(stamp.seconds), stamp.kind)
    }

    /// Appends it as a field of CSV. Nothing stands for no value.
    #[inline(always)]
    pub(super) fn spell(self, text: &mut Vec<u8>) {
        match self {
            Self::Count(Some(digit @ 0..=9)) => text.push(b'0' + digit as u8),
            Self::Count(Some(count)) => spell(Decimal::new(count.into(), 0), text),
            Self::Instant(Some(value), StampKind::Number) | Self::Number(Some(value)) => {
                spell(value, text)
            }
            Self::Instant(Some(seconds), kind) => {
                _ = write!(text, "{}", Stamp { seconds, kind, has_seconds: true })
            }
            Self::Word(word) => text.extend_from_slice(word.as_bytes()),
            Self::Text(own) => text.extend_from_slice(as_field(own).as_bytes()),
            _ => {}
        }
    }

    pub(super) fn spell_in_json(self, text: &mut Vec<u8>) {
        match self {
            Self::Count(None) | Self::Instant(None, _) | Self::Number(None) => {
                text.extend_from_slice(b"null")
            }
            Self::Word(word) | Self::Text(word) => _ = serde_json::to_writer(text, word),
            Self::Instant(_, StampKind::TimeOfDay | StampKind::Date(_)) => {
                text.push(b'"');
                self.spell(text);
                text.push(b'"');
            }
            _ => self.spell(text),
        }
    }
}
