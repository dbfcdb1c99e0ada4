//! How to replicate a simulation.

use std::str::FromStr;
use std::sync::LazyLock;

use crate::error::{Error, Result};
use crate::replay::Scenario;
use crate::settings::{Setting, Settings, count, settings};
use crate::time::Time;
use crate::words::quoted;
use crate::workload::Workload;

pub(super) const FEWEST_FOR_A_WIDTH: usize = 10;
pub(super) const MOST_REPLICATIONS: usize = 1_000_000;

settings! {
    /// How to replicate a simulation. The default is 10 replications and 95% intervals.
    #[derive(Clone, Debug, Default)]
    pub struct Simulate {
        "Replications" {
            /// Independent runs of the jobs; 10 by default.
            replications: Option<usize> = Count "R";
            /// Or as many, 10 at least, as bring the mean response's interval down to this width.
            interval_width: Option<Time> = Time "W";
            /// Or make one long run, until that width or for -n jobs, with an interval by batch means.
            batch_means: bool = Switch;
            /// The level of the intervals; 0.95 by default.
            confidence: Option<f64> = Number "LEVEL";
            /// Leave so many jobs at the start of each run out, or `auto` to find them by MSER-5.
            warmup: Option<Warmup> = Text "JOBS";
            /// Run replications in pairs, the second with 1 − u for each u of the first.
            antithetic: bool = Switch;
            /// Correct each run for how far its mean service time was from the true one.
            control_variate: bool = Switch;
        }
        "Output" {
            /// Estimate the number in the node at these times.
            at: Vec<Time> = Repeated "T";
        }
    }
}

/// The start of a replication that is left out of its figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warmup {
    /// So many jobs.
    Jobs(u64),
    /// As many as MSER-5 finds in pilot runs.
    Auto,
}

impl FromStr for Warmup {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let jobs = || {
            count("warmup", text).map_err(|_| {
                Error::usage(format!("{} is neither a number of jobs nor auto", quoted(text)))
            })
        };
        if text.eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { jobs().map(Self::Jobs) }
    }
}

impl Simulate {
    pub(super) fn first_count(&self) -> Result<usize> {
        if self.batch_means {
            let has_more = self.replications.is_some()
                || self.antithetic
                || self.control_variate
                || !self.at.is_empty();
            return if has_more {
                Err(Error::usage(
                    "--batch-means makes one run, so it takes no --replications, --antithetic, --control-variate or --at",
                ))
            } else {
                Ok(1)
            };
        }
        let fewest = (1 + usize::from(self.antithetic)) * if self.control_variate { 3 } else { 1 };
        match (self.replications, &self.interval_width) {
            (Some(_), Some(_)) => Err(Error::usage(
                "--replications and --interval-width both say when to stop: give one",
            )),
            (Some(count), _) if !(fewest..=MOST_REPLICATIONS).contains(&count) => {
                Err(Error::usage(format!(
                    "--replications must be from {fewest} to the limit of 1,000,000"
                )))
            }
            (Some(count), _) if self.antithetic && count % 2 == 1 => Err(Error::usage(
                "--antithetic runs replications in pairs, so --replications must be even",
            )),
            (count, _) => Ok(count.unwrap_or(FEWEST_FOR_A_WIDTH)),
        }
    }
}

/// All the settings of a simulation, so that [`Lists`](crate::Lists) can vary any of them. One that
/// two parts have, such as the seed, is set in both.
impl Settings for (Workload, Scenario, Simulate) {
    fn declared() -> &'static [Setting] {
        static ALL: LazyLock<Vec<Setting>> = LazyLock::new(|| {
            let is_own = |setting: &&Setting| {
                Setting::of::<Workload>(&setting.name).is_err()
                    && Setting::of::<Simulate>(&setting.name).is_err()
            };
            Workload::declared()
                .iter()
                .chain(Scenario::declared().iter().filter(is_own))
                .chain(Simulate::declared())
                .cloned()
                .collect()
        });
        &ALL
    }

    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        fn set_if_known<S: Settings>(part: &mut S, name: &str, value: &str) -> Result<()> {
            Setting::of::<S>(name).map_or(Ok(()), |_| part.set(name, value))
        }
        Setting::of::<Self>(name)?;
        set_if_known(&mut self.0, name, value)?;
        set_if_known(&mut self.1, name, value)?;
        set_if_known(&mut self.2, name, value)
    }
}
