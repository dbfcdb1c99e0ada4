//! Errors, as values that say where, what was found and what to try.

use std::fmt;

use crate::words::{printable, quoted};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The kind of cause that an [`Error`] has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or does not hold what it should.
    Input,
    /// A setting is impossible, or contradicts another.
    Usage,
    /// The question is sound but has no answer, as for a model with no steady state.
    NoSolution,
    /// A result could not be written.
    Output,
    /// Whoever was reading the output has stopped.
    ClosedPipe,
    /// The work was [cancelled](crate::Progress::cancel).
    Cancelled,
}

/// What went wrong, where, and what to try.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    line_word: &'static str,
    message: String,
    hint: Option<String>,
    remedies: Vec<Vec<String>>,
}

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            line: None,
            line_word: "line",
            message,
            hint: None,
            remedies: Vec::new(),
        }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message.into())
    }

    /// An error of kind [`ErrorKind::Usage`], for callers that check settings of their own.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message.into())
    }

    pub(crate) fn no_solution(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NoSolution, message.into())
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds a suggested fix: the arguments to append to the command line.
    pub(crate) fn remedy(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.remedies.push(words.into_iter().map(Into::into).collect());
        self
    }

    /// Advises one flag with any of these values.
    pub(crate) fn choices(self, flag: &str, values: &[&str]) -> Self {
        let said = |value: &&str| {
            if value.contains('%') {
                format!("{flag} '{value}'")
            } else {
                format!("{flag} {value}")
            }
        };
        let error = self.hint(values.iter().map(said).collect::<Vec<_>>().join(" or "));
        values.iter().fold(error, |error, value| error.remedy([flag, value]))
    }

    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Turns a line counted from the start of a chunk into a line of the file.
    pub(crate) fn after_lines(mut self, lines: u64, word: &'static str) -> Self {
        self.0.line = self.0.line.map(|line| line + lines);
        self.0.line_word = word;
        self
    }

    /// Puts what it is about, such as a flag, before the message.
    #[must_use]
    pub fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// The kind of cause that it has.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line or row at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// Where the input can be read in several ways, the flags and values that choose each.
    pub fn remedies(&self) -> &[Vec<String>] {
        &self.0.remedies
    }

    /// The place and the cause on one line, without the advice.
    pub(crate) fn cause(&self) -> String {
        let Details { file, line, line_word, message, .. } = &*self.0;
        printable(&match (file, line) {
            (Some(file), Some(line)) => format!("{file}, {line_word} {line}: {message}"),
            (Some(file), None) => format!("{file}: {message}"),
            (None, Some(line)) => format!("{line_word} {line}: {message}"),
            (None, None) => message.clone(),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause())?;
        match &self.0.hint {
            Some(hint) => write!(f, "\n  try: {}", printable(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Failures to write. Failures to read are given their file and cause where they happen.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        let kind = if closed { ErrorKind::ClosedPipe } else { ErrorKind::Output };
        Self::new(kind, format!("cannot write: {error}"))
    }
}

/// Finds `name` in a table of names, or says which there are.
pub(crate) fn named<T: Clone>(what: &str, name: &str, table: &[(&str, T)]) -> Result<T> {
    let found = table.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names: Vec<_> = table.iter().map(|(known, _)| *known).collect();
        Error::usage(format!("{} is no {what}", quoted(name))).hint(names.join(", "))
    })
}

/// Refuses a setting outside 1e-30 to 1e30, the positive range in which arithmetic is safe.
pub(crate) fn positive(flag: &str, value: f64) -> Result<f64> {
    if (1e-30..=1e30).contains(&value) {
        Ok(value)
    } else {
        Err(Error::usage(format!("{flag} must be above 0 (from 1e-30 to 1e30), not {value:?}")))
    }
}

/// As [`positive`], but 0 will do.
pub(crate) fn not_negative(flag: &str, value: f64) -> Result<f64> {
    if value == 0.0 {
        return Ok(0.0);
    }
    positive(flag, value)
        .map_err(|_| Error::usage(format!("{flag} must be 0 or more (up to 1e30), not {value:?}")))
}

/// A share of a whole that is more than nothing.
pub(crate) fn positive_share(flag: &str, share: f64) -> Result<f64> {
    if share > 0.0 && share <= 1.0 {
        return Ok(share);
    }
    Err(Error::usage(format!("{flag} must be above 0 and at most 1, not {share}"))
        .hint("a share such as 0.35 or 35%"))
}
