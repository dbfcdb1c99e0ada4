//! What a user can say about how to read a trace.

use std::str::FromStr;

use crate::error::{Error, Result, named};
use crate::progress::Progress;
use crate::time::{Time, Unit};

/// How to read a trace. The default reads what can be told from the file itself.
///
/// A column is a header name, a position (`1`, or `-1` for the last), a dotted JSON path, or for an
/// instant two columns joined (`date+time`).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of when a job arrives.
    pub arrival: Option<String>,
    /// The column of the gap since the arrival before.
    pub interarrival: Option<String>,
    /// The column of service times, or a weighted sum such as `0.02*tokens + 0.05`.
    pub service: Option<String>,
    /// The column of when service began.
    pub start: Option<String>,
    /// The column of how long after its arrival a job's service began.
    pub delay: Option<String>,
    /// The column of when a job left.
    pub completion: Option<String>,
    /// The column of completion minus arrival.
    pub response: Option<String>,
    /// The column of a job's class: a number, the highest served first.
    pub priority: Option<String>,
    /// The column that divides the trace into [groups](crate::Trace::groups).
    pub by: Option<String>,
    /// The unit of numeric instants.
    pub time_unit: Option<Unit>,
    /// The unit of numeric durations.
    pub duration_unit: Option<Unit>,
    /// A strftime pattern for instants.
    pub time_format: Option<String>,
    /// Which of `.` and `,` is the decimal mark, where `1,234` could be read either way.
    pub decimal_mark: Option<DecimalMark>,
    /// The code page of text that is neither UTF-8, UTF-16 nor Western, such as `shift_jis`.
    pub encoding: Option<String>,
    /// Conditions that a row must meet, each `COL=V` or `COL!=V`.
    pub filters: Vec<String>,
    /// A regular expression whose named groups are the columns.
    pub pattern: Option<String>,
    /// The name of a kind of log, such as `nginx`.
    pub preset: Option<String>,
    /// The sheet of a workbook, by name or number.
    pub sheet: Option<String>,
    /// How the logged system served, if service has to be recovered from responses.
    pub logged_as: Option<LoggedAs>,
    /// How many servers the logged system had.
    pub logged_servers: Option<u32>,
    /// Where the clock starts.
    pub origin: Option<Origin>,
    /// Spread arrivals at random within their stamps' resolution.
    pub spread: bool,
    /// The seed of `spread`.
    pub seed: Option<u64>,
    /// Count bad rows instead of stopping at the first.
    pub skip_bad_rows: bool,
    /// Accept rows in any order, from a pipe too.
    pub sort: bool,
    /// The gauge that reading, and studies of this trace, move.
    pub progress: Progress,
}

/// How a logged system served its jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoggedAs {
    /// First come, first served.
    Fcfs,
    /// Processor sharing.
    Ps,
    /// Nothing queued: a job's whole response was service.
    Unqueued,
}

impl FromStr for LoggedAs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(
            "way of serving",
            name,
            &[("fcfs", Self::Fcfs), ("ps", Self::Ps), ("unqueued", Self::Unqueued)],
        )
    }
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named("decimal mark", name, &[("point", Self::Point), ("comma", Self::Comma)])
    }
}

/// Where the clock of a replay starts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Origin {
    /// At the first arrival.
    First,
    /// At this instant of the trace's own clock.
    At(Time),
}

impl FromStr for Origin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("first") {
            Ok(Self::First)
        } else {
            text.parse().map(Self::At)
        }
    }
}
