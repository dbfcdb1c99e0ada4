//! A target, as it is held against the jobs of one bucket.

use crate::analytic::Delays;
use crate::analytic::station::{ExponentialDelays, erlang_c};
use crate::error::{Error, Result};
use crate::node::{MOST_SERVERS, Outcome};
use crate::numeric::float::ratio;
use crate::query::{Percentile, Target, path};
use crate::replay::Plan;
use crate::words::quoted;

/// What became of one job. Times are in ticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct JobResult {
    pub outcome: Outcome,
    pub delay: f64,
    pub response: f64,
}

#[derive(Clone, Copy)]
enum Statistic {
    Mean,
    Max,
    Percentile(Percentile),
    /// The share of all arrivals that were served within this time.
    Within(f64),
    Count(Outcome),
    Delayed,
}

pub(super) struct Goal {
    pub target: Target,
    /// The number of the class that it is about, if it is about one.
    pub class: Option<u16>,
    statistic: Statistic,
    is_of_response: bool,
    ticks_per_unit: f64,
}

impl Goal {
    pub fn new(target: &Target, plan: &Plan) -> Result<Self> {
        let keys = path::keys(&target.path);
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        let (class, keys) = match &keys[..] {
            ["classes", name, rest @ ..] => {
                let number = plan.info.labels.classes(|names| names.get_index_of(*name));
                let missing = || {
                    Error::usage(format!("--target: there is no class {}", quoted(name)))
                        .hint("--class COL")
                };
                (Some(number.ok_or_else(missing)? as u16), rest)
            }
            keys => (None, keys),
        };
        let statistic = match *keys {
            ["delay" | "response", "mean"] => Statistic::Mean,
            ["delay" | "response", "max"] => Statistic::Max,
            ["delay" | "response", "within"] => {
                Statistic::Within(plan.measures.within.unwrap_or(0.0))
            }
            ["delay" | "response", _]
                if let Some(percentile) = Percentile::named_by(&target.path) =>
            {
                Statistic::Percentile(percentile)
            }
            ["jobs", "lost"] => Statistic::Count(Outcome::Lost),
            ["jobs", "abandoned"] => Statistic::Count(Outcome::Abandoned),
            ["jobs", "completed"] => Statistic::Count(Outcome::Completed),
            ["jobs", "delayed"] => Statistic::Delayed,
            _ => {
                return Err(Error::usage(format!("--target: {} is no figure of the jobs in a bucket", quoted(&target.path)))
                    .hint("delay.within, delay.mean, delay.p95, delay.max, the same of response, jobs.abandoned or jobs.lost"));
            }
        };
        if target.is_ceiling
            == matches!(statistic, Statistic::Within(_) | Statistic::Count(Outcome::Completed))
        {
            return Err(Error::usage(format!(
                "--target {target} asks for worse service, which takes no servers"
            ))
            .hint("the other of <= and >="));
        }
        let ticks_per_unit = plan.clock.ticks_per_unit();
        Ok(Self {
            target: target.clone(),
            class,
            statistic,
            is_of_response: keys[0] == "response",
            ticks_per_unit,
        })
    }

    /// The target's figure for these jobs, if it is defined.
    pub fn figure(&self, results: impl Iterator<Item = JobResult> + Clone) -> Option<f64> {
        let arrived = results.clone().count() as f64;
        let served = results.clone().filter(|result| result.outcome == Outcome::Completed);
        let times =
            served.map(|result| if self.is_of_response { result.response } else { result.delay });
        let counted =
            |count: usize| ratio(count as f64, if self.target.of_arrivals { arrived } else { 1.0 });
        let ticks = match self.statistic {
            Statistic::Within(limit) => {
                return ratio(times.filter(|&time| time <= limit).count() as f64, arrived);
            }
            Statistic::Count(outcome) => {
                return counted(results.filter(|result| result.outcome == outcome).count());
            }
            Statistic::Delayed => return counted(times.filter(|&delay| delay > 0.0).count()),
            Statistic::Mean => ratio(times.clone().sum(), times.count() as f64)?,
            Statistic::Max => times.reduce(f64::max)?,
            Statistic::Percentile(Percentile(billionths)) => {
                let mut times: Vec<f64> = times.collect();
                let rank =
                    (times.len() as u64 * billionths).div_ceil(1_000_000_000).checked_sub(1)?;
                *times.select_nth_unstable_by(rank as usize, f64::total_cmp).1
            }
        };
        Some(ticks / self.ticks_per_unit)
    }

    /// The servers that Erlang C needs for this load. It ignores lost and abandoned jobs, and
    /// estimates the maximum of n `jobs` as the time exceeded with probability 1 / (n + 1).
    pub fn by_erlang_c(&self, load: f64, service_mean: f64, jobs: usize) -> u32 {
        let bound = self.target.bound;
        let is_enough = |delays: &ExponentialDelays| {
            let tail = |time| {
                if self.is_of_response {
                    delays.response_tail(time)
                } else {
                    delays.delay_tail(time)
                }
            };
            let own = if self.is_of_response { service_mean } else { 0.0 };
            match self.statistic {
                Statistic::Mean => {
                    delays.delayed * delays.delay_mean + own <= bound * self.ticks_per_unit
                }
                Statistic::Max => tail(bound * self.ticks_per_unit) <= 1.0 / (jobs + 1) as f64,
                Statistic::Percentile(percentile) => {
                    1.0 - tail(bound * self.ticks_per_unit) >= percentile.percent() / 100.0
                }
                Statistic::Within(limit) => 1.0 - tail(limit) >= bound,
                Statistic::Delayed => {
                    delays.delayed * if self.target.of_arrivals { 1.0 } else { jobs as f64 }
                        <= bound
                }
                Statistic::Count(_) => true,
            }
        };
        // If the target cannot be met, stop once almost no job waits.
        let mut choices =
            erlang_c(load.min(MOST_SERVERS.into()), service_mean.max(f64::MIN_POSITIVE));
        choices
            .find(|(_, delays)| is_enough(delays) || delays.delayed < 1e-7)
            .map_or(1, |choice| choice.0)
    }
}
