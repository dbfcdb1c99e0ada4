//! Conditions on a row: `--where`, and the rules of presets.

use crate::error::{Error, Result, quoted};
use crate::time::Decimal;
use crate::trace::table::Cell;

#[derive(Clone, Copy, Debug)]
pub(in crate::trace) enum Test<T> {
    Is(T),
    IsNot(T),
    Contains(T),
    Lacks(T),
    EndsWith(T),
}

/// What becomes of a row that a test is true of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::trace) enum Verdict {
    /// It is no job.
    LeaveOut,
    /// It is a job that cannot be replayed, and counts as skipped.
    Unfinished,
    /// It is kept, with the preset's warning.
    Doubtful,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub slot: usize,
    pub test: Test<String>,
    pub verdict: Verdict,
}

impl Test<&str> {
    pub(super) fn owned(self) -> Test<String> {
        match self {
            Self::Is(text) => Test::Is(text.into()),
            Self::IsNot(text) => Test::IsNot(text.into()),
            Self::Contains(text) => Test::Contains(text.into()),
            Self::Lacks(text) => Test::Lacks(text.into()),
            Self::EndsWith(text) => Test::EndsWith(text.into()),
        }
    }
}

/// The column of `COL=V` or `COL!=V`, and the test of the rows that it leaves out.
pub(super) fn parse_filter(filter: &str) -> Result<(&str, Test<&str>)> {
    let (column, value) = filter
        .split_once('=')
        .filter(|(column, _)| !column.is_empty() && !column.ends_with(['<', '>']))
        .ok_or_else(|| {
            Error::usage(format!("--where {} is no condition", quoted(filter)))
                .hint("COL=VALUE or COL!=VALUE")
        })?;
    Ok(match column.strip_suffix('!') {
        Some(column) => (column, Test::Is(value.trim())),
        None => (column, Test::IsNot(value.trim())),
    })
}

impl Rule {
    pub fn applies(&self, cells: &[Cell<'_>]) -> bool {
        let text = cells[self.slot].text();
        // 200 and 200.0 are one status, but 007 and 7 may be two names.
        let number = |text: &str| Decimal::parse(text.as_bytes());
        let is = |value: &str| {
            text == value
                || ((text.contains('.') != value.contains('.'))
                    && number(value).is_some_and(|value| number(&text) == Some(value)))
        };
        match &self.test {
            Test::Is(value) => is(value),
            Test::IsNot(value) => !is(value),
            Test::Contains(part) => text.contains(part),
            Test::Lacks(part) => !text.contains(part),
            Test::EndsWith(end) => text.ends_with(end),
        }
    }
}
