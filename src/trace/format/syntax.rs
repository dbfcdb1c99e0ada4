//! How the lines of a log are divided.

use super::table::Position;

/// How the lines of a log are divided, where that is not left to be told from the file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Syntax {
    Any,
    Csv,
    /// A quote is a character like any other.
    Unquoted,
    /// Blanks, and comments after `;`.
    Blanks,
    Log(&'static LogFormat),
}

/// A field that has a name.
#[derive(Debug)]
pub(crate) struct LogField {
    pub name: &'static str,
    /// Counted from the stamp, or from the end of the line.
    pub at: Position,
    /// The part of it that is meant, and the byte that divides it into parts.
    pub part: Option<(Position, u8)>,
}

/// One server's log.
#[derive(Debug)]
pub(crate) struct LogFormat {
    pub fields: &'static [LogField],
    /// A line is a request if this field, counted from the stamp, has this byte. Other lines are
    /// the server's own messages. Without it, every line must be a request.
    pub request_mark: Option<(usize, u8)>,
    /// The fields after the stamp that every line has, and that are no duration.
    pub fixed_fields: usize,
    /// How to make the server log durations.
    pub advice: &'static str,
}
