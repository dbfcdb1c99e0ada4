//! Conditions on a row: `--where`, and the rules of presets.

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::time::Decimal;
use crate::trace::format::Cell;
use crate::words::quoted;

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Condition {
    Is(String),
    IsNot(String),
    Contains(String),
    Lacks(String),
    EndsWith(String),
    Above(f64),
}

/// What becomes of a row that meets a rule's condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Action {
    /// It is no job.
    LeaveOut,
    /// It is a job that cannot be replayed, and counts as skipped.
    Unfinished,
    /// It is kept, with the preset's warning.
    Doubtful,
    /// It is kept, with a warning that it took several processors.
    Parallel,
    /// It is a job that gave up.
    Abandoned,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub slot: usize,
    pub condition: Condition,
    /// A further condition, and its slot.
    pub and: Option<(usize, Condition)>,
    pub action: Action,
}

/// The column of `COL=V` or `COL!=V`, and the condition met by the rows to leave out.
pub(crate) fn parse_filter<'a>(flag: &str, filter: &'a str) -> Result<(&'a str, Condition)> {
    let (column, value) = filter
        .split_once('=')
        .filter(|(column, _)| !column.is_empty() && !column.ends_with(['<', '>']))
        .ok_or_else(|| {
            Error::usage(format!("{flag} {} is no condition", quoted(filter)))
                .hint("COL=VALUE or COL!=VALUE")
        })?;
    Ok(match column.strip_suffix('!') {
        Some(column) => (column, Condition::Is(value.trim().into())),
        None => (column, Condition::IsNot(value.trim().into())),
    })
}

impl Rule {
    #[inline]
    pub fn applies(&self, cells: &[Cell<'_>]) -> bool {
        self.condition.holds(&cells[self.slot])
            && self.and.as_ref().is_none_or(|(slot, condition)| condition.holds(&cells[*slot]))
    }
}

impl Condition {
    /// Of a condition that [`parse_filter`] gave.
    pub fn opposite(self) -> Self {
        match self {
            Self::Is(value) => Self::IsNot(value),
            Self::IsNot(value) => Self::Is(value),
            other => other,
        }
    }

    #[inline]
    fn holds(&self, cell: &Cell<'_>) -> bool {
        match (self, cell) {
            // Presets ask this of every line, and it needs no decoding.
            (Self::Lacks(part), Cell::Text(bytes)) if let &[part] = part.as_bytes() => {
                bytes.iter().all(|&byte| byte != part)
            }
            _ => self.holds_of_text(cell),
        }
    }

    fn holds_of_text(&self, cell: &Cell<'_>) -> bool {
        let text = cell.text();
        // 200 and 200.0 are one status, but 007 and 7 may be two names.
        let number = |text: &str| Decimal::parse(text.as_bytes());
        let is = |value: &str| {
            text == value
                || ((text.contains('.') != value.contains('.'))
                    && number(value).is_some_and(|value| number(&text) == Some(value)))
        };
        match self {
            Condition::Is(value) => is(value),
            Condition::IsNot(value) => !is(value),
            Condition::Contains(part) => text.contains(part),
            Condition::Lacks(part) => !text.contains(part),
            Condition::EndsWith(end) => text.ends_with(end),
            Condition::Above(bound) => number(&text).is_some_and(|number| number.to_f64() > *bound),
        }
    }
}
