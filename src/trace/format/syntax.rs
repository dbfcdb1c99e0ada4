//! How the lines of a log are divided.

use std::sync::OnceLock;

use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use super::table::Position;

/// How the lines of a log are divided. `Any` leaves that to be detected from the file.
#[derive(Debug, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Syntax {
    #[default]
    Any,
    Csv,
    /// A quote is a character like any other.
    Unquoted,
    /// Blanks, and comments after `;`.
    Blanks,
    Delimited(Delimited),
    Log(LogFormat),
    Pattern(PatternFormat),
    /// Columns that a `#Fields:` line names.
    Fields,
    Json(JsonFormat),
    /// The attributes of these elements.
    Xml {
        elements: Vec<String>,
    },
}

/// What is known of a file before it is divided.
pub(crate) struct Known {
    pub syntax: &'static Syntax,
    /// Which of the presets in question its text showed, if any.
    pub number: Option<usize>,
}

/// A regular expression over lines of bytes. Most runs need few, so each is compiled on first use.
#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Expression(String, OnceLock<Option<Regex>>);

impl From<String> for Expression {
    fn from(text: String) -> Self {
        Self(text, OnceLock::new())
    }
}

impl Expression {
    pub fn is_found_in(&self, text: &[u8]) -> bool {
        let compiled =
            || RegexBuilder::new(&self.0).unicode(false).multi_line(true).crlf(true).build().ok();
        self.1.get_or_init(compiled).as_ref().is_some_and(|regex| regex.is_match(text))
    }
}

/// Columns of text whose delimiter the file shows.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Delimited {
    /// For a file with no header.
    pub names: Vec<String>,
    /// A column of labels. The rows `A-0`, `A-1`, … right under a row `A` are its parts, and no jobs.
    pub parts_by: Option<String>,
}

/// Text in which named groups are the columns.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PatternFormat {
    pub regex: String,
    /// How a record's first line begins, if the expression spans lines.
    pub record_start: Option<String>,
    /// A group that a record may lack, and then has in common with the one above.
    pub carried: Option<String>,
}

/// The objects in a document's arrays.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct JsonFormat {
    /// The key of those arrays. With none, the objects are at the top.
    pub records: String,
    /// Columns that the first records may all lack.
    pub sparse: Vec<String>,
}

/// A field that has a name.
#[derive(Debug, Deserialize)]
pub(crate) struct LogField {
    pub name: String,
    /// Counted from the stamp, or from the end of the line.
    pub at: Position,
    /// The part of it that is meant, and the character that divides it into parts. Counting back
    /// from the end stops at the first part.
    pub part: Option<(Position, char)>,
    /// Whether a line with no quoted request lacks it.
    #[serde(default)]
    pub needs_request: bool,
    /// Whether `at` counts from that request, not from the stamp.
    #[serde(default)]
    pub from_request: bool,
    /// A field such as `rt=0.004` with one of these keys is meant instead, wherever it stands.
    #[serde(default)]
    pub keys: Vec<String>,
    /// Or else the largest number with just so many decimals.
    pub largest_with_decimals: Option<usize>,
}

/// One server's log.
#[derive(Debug, Deserialize)]
pub(crate) struct LogFormat {
    pub fields: Vec<LogField>,
    /// A field, counted from the stamp, and a character that it has only in requests. Other lines
    /// are the server's own messages. If `None`, every line must be a request.
    pub request_mark: Option<(usize, char)>,
    /// The fields after the stamp that every line has, and that are no duration.
    #[serde(default)]
    pub fixed_fields: usize,
    /// Whether a line may also have its stamp as an epoch with milliseconds, which then refines it.
    #[serde(default)]
    pub has_msec: bool,
    /// How to make the server log durations.
    #[serde(default)]
    pub advice: String,
}
