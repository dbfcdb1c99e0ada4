//! The figures that any set of jobs has, such as those of one class in one hour.

use super::sample::rank;
use super::tally::Tally;
use crate::numeric::float::ratio;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JobTime {
    Delay,
    Response,
}

/// The jobs that are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Arrived,
    Completed,
    Lost,
    Abandoned,
    Unserved,
    Delayed,
}

/// Percentiles are in billionths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statistic {
    Mean(JobTime),
    Max(JobTime),
    /// Of the jobs that were served.
    Percentile(JobTime, u64),
    /// Of all arrivals. A job that was not served took for ever.
    PercentileOfAll(JobTime, u64),
    /// The share of all arrivals that were served in time.
    Within(JobTime),
    Count(Fate),
    Share(Fate),
}

impl Statistic {
    pub fn is_percentile(self) -> bool {
        matches!(self, Self::Percentile(..) | Self::PercentileOfAll(..))
    }

    pub fn is_time(self) -> bool {
        self.is_percentile() || matches!(self, Self::Mean(_) | Self::Max(_))
    }

    /// Times are in ticks. `None` if it is undefined.
    pub fn of(self, tally: &Tally) -> Option<f64> {
        let sample = |time| if time == JobTime::Delay { &tally.delay } else { &tally.response };
        let count = |fate| match fate {
            Fate::Arrived => tally.arrived(),
            Fate::Completed => tally.completed(),
            Fate::Lost => tally.lost,
            Fate::Abandoned => tally.abandoned,
            Fate::Unserved => tally.lost + tally.abandoned,
            Fate::Delayed => tally.delayed,
        } as f64;
        match self {
            Self::Mean(time) => sample(time).moments.mean(),
            Self::Max(time) => (tally.completed() > 0).then_some(sample(time).moments.max),
            Self::Percentile(time, share) => sample(time).at_rank(rank(tally.completed(), share)),
            Self::PercentileOfAll(time, share) => (tally.arrived() > 0).then(|| {
                sample(time).at_rank(rank(tally.arrived(), share)).unwrap_or(f64::INFINITY)
            }),
            Self::Within(time) => ratio(tally.in_time[time as usize] as f64, count(Fate::Arrived)),
            Self::Count(fate) => Some(count(fate)),
            Self::Share(fate) => ratio(count(fate), count(Fate::Arrived)),
        }
    }
}
