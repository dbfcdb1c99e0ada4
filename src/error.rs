//! Errors and warnings, as values that say where, what was found and what to try.

use std::fmt;

use serde::Serialize;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Whose fault an [`Error`] is.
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

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line or row at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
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

/// Something that did not stop the run, but that its reader should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for scripts, such as `overload`.
    pub code: &'static str,
    /// What was seen, the likely cause and what to try.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }

    /// The warnings of many named results, each kind once. One that not all of them give alike is
    /// put after what `whose` makes of the first name and the number of others that have it.
    pub(crate) fn gathered(
        results: impl Iterator<Item = (String, Vec<Self>)>,
        whose: impl Fn(&str, usize) -> String,
    ) -> Vec<Self> {
        // Each kind's first warning and name, its count, and whether all of it are the same.
        let mut kinds = Vec::<(Self, String, usize, bool)>::new();
        let mut total = 0;
        for (name, warnings) in results {
            total += 1;
            for (index, warning) in warnings.iter().enumerate() {
                let repeat =
                    warnings[..index].iter().filter(|earlier| earlier.code == warning.code).count();
                match kinds.iter_mut().filter(|kind| kind.0.code == warning.code).nth(repeat) {
                    Some((first, _, count, is_same)) => {
                        *count += 1;
                        *is_same &= first == warning;
                    }
                    None => kinds.push((warning.clone(), name.clone(), 1, true)),
                }
            }
        }
        let told = |(warning, name, count, is_same): (Self, String, usize, bool)| match is_same
            && count == total
        {
            true => warning,
            false => {
                Self::new(warning.code, format!("{}: {}", whose(&name, count - 1), warning.message))
            }
        };
        kinds.into_iter().map(told).collect()
    }
}

/// Spells out the characters that would steer a terminal or break an XML file.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let steers = matches!(u32::from(c), 0x202a..=0x202e | 0x2066..=0x2069 | 0xfffe | 0xffff);
        if c.is_control() || steers {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Cuts text to at most `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A user's text as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// A count with its noun: "1 row", "12,000 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// A count with its digits in threes.
pub(crate) fn thousands(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", thousands(count / 1000), count % 1000),
    }
}

/// A number to the digits that a reader wants: 18.59, 0.0266, 1.20e-7.
pub(crate) fn figure(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        "0".into()
    } else if !(1e-4..1e12).contains(&size) {
        format!("{value:.2e}")
    } else if size < 0.9995 {
        format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
    } else {
        format!("{value:.*}", if size < 10_000.0 { 2 } else { 0 })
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

/// Refuses a setting that is not a positive number of a size that arithmetic can carry.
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
