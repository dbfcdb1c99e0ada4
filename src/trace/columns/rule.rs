//! Conditions on a row: `--where`, and the rules of presets.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use regex::Regex;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::time::{Decimal, Stamp, StampKind, parse_duration};
use crate::trace::format::{Cell, Columns, number};
use crate::trace::options::DecimalMark;
use crate::trace::role::unit_of;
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
    /// It compares with the bound in one of these ways.
    #[serde(skip)]
    Compares(&'static [Ordering], Comparable),
    #[serde(skip)]
    Matches(Regex),
    #[serde(skip)]
    Not(Box<Condition>),
}

/// A value that has an order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Comparable {
    Number(Decimal),
    Seconds(Decimal),
    Date(Decimal),
}

impl Comparable {
    fn of(cell: &Cell<'_>) -> Option<Self> {
        let of_stamp = |stamp: Stamp| {
            if stamp.kind == StampKind::TimeOfDay {
                Self::Seconds(stamp.seconds)
            } else {
                Self::Date(stamp.seconds)
            }
        };
        match cell {
            Cell::Absent => None,
            Cell::Number(number) => Some(Self::Number(*number)),
            Cell::Seconds(seconds) => Some(Self::Seconds(*seconds)),
            Cell::Stamp(stamp) => Some(of_stamp(*stamp)),
            Cell::Text(text) => number::parse(text, Some(DecimalMark::Point))
                .ok()
                .map(Self::Number)
                .or_else(|| Stamp::parse(text, None).ok().map(of_stamp))
                .or_else(|| Some(Self::Seconds(parse_duration(text)?.0))),
        }
    }

    fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b))
            | (Self::Seconds(a), Self::Seconds(b))
            | (Self::Date(a), Self::Date(b)) => a.partial_cmp(&b),
            _ => None,
        }
    }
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
    /// It is a connection that became a WebSocket or the like, and held no worker.
    Upgraded,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub slot: usize,
    pub condition: Condition,
    /// A further condition, and its slot.
    pub and: Option<(usize, Condition)>,
    pub action: Action,
}

/// The column of a filter such as `COL=V`, and the condition met by the rows to leave out.
pub(crate) fn parse_filter<'a>(
    flag: &str,
    filter: &'a str,
    columns: &Columns,
) -> Result<(&'a str, Condition)> {
    let splits = || {
        filter.match_indices(['=', '!', '<', '>', '~']).filter_map(|(at, _)| {
            let sign = ["!=", "<=", ">=", "!~", "=", "<", ">", "~"]
                .into_iter()
                .find(|sign| filter[at..].starts_with(sign))?;
            Some((&filter[..at], sign, filter[at + sign.len()..].trim())).filter(|_| at > 0)
        })
    };
    // A name may hold a sign itself, as `a<b` does.
    let named = || splits().filter(|split| matches!(columns.find(split.0), Ok(Some(_))));
    let found = named()
        .find(|split| ["=", "!="].contains(&split.1))
        .or_else(|| named().next())
        .or_else(|| splits().next());
    let refusal = |why: &str| Error::usage(format!("{flag} {} {why}", quoted(filter)));
    let (column, sign, value) = found.ok_or_else(|| {
        refusal("is no condition").hint("COL=V, COL!=V, COL<V, <=, >, >= or COL~REGEX")
    })?;
    let compares = |ways| {
        let unit = columns.find(column)?.and_then(|at| unit_of(columns.name(at)?));
        let bound = Comparable::of(&Cell::of(value.as_bytes()))
            .ok_or_else(|| refusal("compares with no number, duration or ISO date"))?;
        Ok::<_, Error>(Condition::Compares(
            ways,
            match (bound, unit) {
                (Comparable::Seconds(seconds), Some(unit)) => {
                    let count = Decimal::from_f64(seconds.ticks(9) / unit.seconds().ticks(9));
                    count.map_or(bound, Comparable::Number)
                }
                _ => bound,
            },
        ))
    };
    let matches = || {
        Regex::new(value)
            .map(Condition::Matches)
            .map_err(|_| refusal("has no regular expression after its ~"))
    };
    let kept = match sign {
        "=" => Condition::Is(value.into()),
        "!=" => Condition::IsNot(value.into()),
        "<" => compares(&[Less])?,
        "<=" => compares(&[Less, Equal])?,
        ">" => compares(&[Greater])?,
        ">=" => compares(&[Greater, Equal])?,
        "~" => matches()?,
        _ => matches()?.opposite(),
    };
    Ok((column, kept.opposite()))
}

impl Rule {
    #[inline]
    pub fn applies(&self, cells: &[Cell<'_>]) -> bool {
        self.condition.holds(&cells[self.slot])
            && self.and.as_ref().is_none_or(|(slot, condition)| condition.holds(&cells[*slot]))
    }
}

impl Condition {
    pub fn opposite(self) -> Self {
        match self {
            Self::Is(value) => Self::IsNot(value),
            Self::IsNot(value) => Self::Is(value),
            Self::Not(condition) => *condition,
            other => Self::Not(Box::new(other)),
        }
    }

    #[inline]
    fn holds(&self, cell: &Cell<'_>) -> bool {
        match (self, cell) {
            // Presets ask this of every line, and it needs no decoding.
            (Self::Lacks(part), Cell::Text(bytes)) if let &[part] = part.as_bytes() => {
                bytes.iter().all(|&byte| byte != part)
            }
            (Self::Is(value), Cell::Text(bytes))
                if bytes
                    .iter()
                    .chain(value.as_bytes())
                    .all(|&byte| byte != b'.' && byte.is_ascii()) =>
            {
                bytes.iter().eq(value.as_bytes())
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
            Condition::Compares(ways, bound) => Comparable::of(cell)
                .and_then(|own| own.compare(*bound))
                .is_some_and(|way| ways.contains(&way)),
            Condition::Matches(regex) => regex.is_match(&text),
            Condition::Not(condition) => !condition.holds_of_text(cell),
            Condition::Above(bound) => number(&text).is_some_and(|number| number.to_f64() > *bound),
        }
    }
}
