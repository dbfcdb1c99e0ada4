//! How the lines of a log are divided.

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
    Log(LogFormat),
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
    /// Whether it is a URL of which only the route is meant.
    #[serde(default)]
    pub is_route: bool,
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
