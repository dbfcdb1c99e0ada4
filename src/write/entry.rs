//! The values in a row of a per-job file.

use std::fmt::Write as _;

use super::csv::as_field;
use crate::time::{Decimal, Stamp, StampKind};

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

impl Entry<'_> {
    /// Appends it as a field of CSV. Nothing stands for no value.
    pub(super) fn spell(self, text: &mut String) {
        let _ = match self {
            Self::Count(Some(count)) => text.write_str(itoa::Buffer::new().format(count)),
            Self::Instant(Some(value), StampKind::Number) | Self::Number(Some(value)) => {
                value.spell(text)
            }
            Self::Instant(Some(seconds), kind) => {
                write!(text, "{}", Stamp { seconds, kind, has_seconds: true })
            }
            Self::Word(word) => text.write_str(word),
            Self::Text(own) => text.write_str(&as_field(own)),
            _ => Ok(()),
        };
    }

    pub(super) fn spell_in_json(self, text: &mut String) {
        match self {
            Self::Count(None) | Self::Instant(None, _) | Self::Number(None) => {
                text.push_str("null")
            }
            Self::Word(word) | Self::Text(word)
                if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
            {
                text.extend(["\"", word, "\""])
            }
            Self::Word(word) | Self::Text(word) => {
                text.push_str(&serde_json::to_string(word).unwrap_or_default())
            }
            Self::Instant(_, StampKind::TimeOfDay | StampKind::Date(_)) => {
                text.push('"');
                self.spell(text);
                text.push('"');
            }
            _ => self.spell(text),
        }
    }
}
