//! How far one thing can go before a target is missed.

use std::collections::BTreeMap;
use std::str::FromStr;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result, named};
use crate::figures::{Ending, NoLimit, as_count_if_whole};
use crate::node::MOST_SERVERS;
use crate::progress::Progress;
use crate::query::Target;
use crate::replay::{Plan, Scenario, Summary, prepared, replay_loaded};
use crate::time::shifted;
use crate::trace::{Loaded, Trace};
use crate::warning::Warning;

/// What [`headroom`](crate::headroom) changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Vary {
    /// Find the largest factor on the service times.
    ScaleService,
    /// Find the largest factor on the arrival rate.
    ScaleRate,
    /// Find the fewest servers.
    Servers,
}

impl FromStr for Vary {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(
            "setting to vary",
            name,
            &[
                ("scale-service", Self::ScaleService),
                ("scale-rate", Self::ScaleRate),
                ("servers", Self::Servers),
            ],
        )
    }
}

/// The four-digit numbers from 1.000 to 9.999.
const DECADE: i64 = 9000;
/// Factors from 1e-12 to 1e12 are tried.
const FURTHEST: i64 = 12 * DECADE;

/// The values that can be answers are numbered, a higher *step* being a harder load: the factors of
/// four digits with 1 at step 0, or minus the number of servers.
impl Vary {
    fn value(self, step: i64) -> f64 {
        if self == Self::Servers {
            -step as f64
        } else {
            shifted((1000 + step.rem_euclid(DECADE)) as f64, step.div_euclid(DECADE) as i32 - 3)
        }
    }

    /// The step whose load is about `times` that of `step`.
    fn step_times(self, step: i64, times: f64) -> i64 {
        if self == Self::Servers {
            return (step as f64 / times).round() as i64;
        }
        let value = self.value(step) * times;
        let decade = value.log10().floor();
        decade as i64 * DECADE + shifted(value, 3 - decade as i32).round() as i64 - 1000
    }

    fn applied(self, scenario: &Scenario, step: i64) -> Scenario {
        let value = self.value(step);
        match self {
            Self::ScaleService => Scenario { scale_service: Some(value), ..scenario.clone() },
            Self::ScaleRate => Scenario { scale_rate: Some(value), ..scenario.clone() },
            Self::Servers => Scenario { servers: Some(value as u32), ..scenario.clone() },
        }
    }

    fn check(self, scenario: &Scenario) -> Result<()> {
        let rival = match self {
            Self::ScaleService if scenario.scale_service.is_some() => "--scale-service",
            Self::ScaleRate if scenario.scale_rate.is_some() => "--scale-rate",
            Self::Servers if scenario.servers.is_some() || !scenario.speeds.is_empty() => {
                "--servers or --speeds"
            }
            _ if scenario.intensity.is_some() => "--intensity",
            _ => return Ok(()),
        };
        Err(Error::usage(format!("{rival} fixes what --vary is to change: leave it out")))
    }
}

/// How far one thing can go before a target is missed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Headroom {
    /// What was varied.
    pub vary: Vary,

    /// What had to hold.
    pub target: Target,
    /// The answer.
    pub limit: Limit,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
    /// Each value that was tried with its figure, in ascending order of load.
    #[serde(skip)]
    pub(crate) tried: Vec<(f64, Option<f64>)>,
    /// The first replay, which is of the trace as it is unless servers vary.
    #[serde(skip)]
    pub(crate) first: Summary,
}

/// The largest factor, or the fewest servers, that meets a target.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// That factor, to four digits and rounded down, or that number.
    #[serde(serialize_with = "as_count_if_whole")]
    pub value: Option<f64>,
    /// Why there is none, if there is none.
    pub reason: Option<NoLimit>,
    /// The target's figure there.
    pub figure: Option<f64>,
    /// The next value, which misses the target.
    pub next_value: Option<f64>,
    /// The target's figure at that.
    pub next_figure: Option<f64>,
    /// Whether the figure only rose or only fell over all the values tried.
    pub monotonic: bool,
    /// The replay at `value`.
    pub result: Option<Summary>,
}

struct Search<'a> {
    trace: &'a Loaded,
    scenario: &'a Scenario,
    vary: Vary,
    target: &'a Target,
    progress: &'a Progress,
    /// The lightest load and the hardest.
    range: (i64, i64),
    tried: BTreeMap<i64, (Option<f64>, Summary)>,
}

impl Search<'_> {
    fn try_all(&mut self, steps: impl IntoIterator<Item = i64>) -> Result<()> {
        let mut steps: Vec<i64> = steps
            .into_iter()
            .map(|step| step.clamp(self.range.0, self.range.1))
            .filter(|step| !self.tried.contains_key(step))
            .collect();
        steps.dedup();
        let replay = |&step: &i64| {
            let summary =
                replay_loaded(self.trace, &self.vary.applied(self.scenario, step), false)?
                    .trimmed();
            self.progress.advance(1);
            Ok((step, (self.target.figure(&summary)?, summary)))
        };
        let results: Vec<Result<_>> = steps.par_iter().map(replay).collect();
        for (step, result) in steps.into_iter().zip(results) {
            let span = self.tried.keys().next().zip(self.tried.keys().next_back());
            match (result, span) {
                (Ok((step, tried)), _) => _ = self.tried.insert(step, tried),
                // So far out that a quantum or a vacation is too short to replay: the range ends.
                (Err(error), Some((&low, &high)))
                    if error.kind() == ErrorKind::Usage && !(low..=high).contains(&step) =>
                {
                    self.range =
                        if step < low { (low, self.range.1) } else { (self.range.0, high) };
                }
                (Err(error), _) => return Err(error),
            }
        }
        Ok(())
    }

    /// The hardest step that is known to meet the target.
    fn best(&self) -> Option<i64> {
        self.tried
            .iter()
            .rfind(|(_, (figure, _))| self.target.is_met_by(*figure))
            .map(|(&step, _)| step)
    }

    /// Goes on from `step` in growing strides until `is_done`, or the range ends.
    fn stride(
        &mut self,
        mut step: i64,
        is_upward: bool,
        is_done: impl Fn(&Self, i64) -> bool,
    ) -> Result<()> {
        for times in [1.5, 1.5, 2.0, 2.0, 4.0, 10.0, 100.0, 1e4, 1e8] {
            if is_done(self, step) {
                break;
            }
            step = self
                .vary
                .step_times(step, if is_upward { times } else { 1.0 / times })
                .clamp(self.range.0, self.range.1);
            self.try_all([step])?;
        }
        Ok(())
    }

    /// Narrows the gap above the best step to one step, two replays at a time.
    fn narrow(&mut self) -> Result<()> {
        while let Some(best) = self.best()
            && let Some((&missed, _)) = self.tried.range(best + 1..).next()
            && missed > best + 1
        {
            self.try_all([1, 2].map(|third| best + (third * (missed - best) + 1) / 3))?;
        }
        Ok(())
    }

    fn run(&mut self, start: i64) -> Result<()> {
        self.try_all([start])?;
        self.stride(start, false, |search, _| search.best().is_some())?;
        // With none met so far, a floor such as on utilization may yet be met by a harder load.
        if self.best().is_some() || !self.target.is_ceiling {
            self.stride(start, true, |search, step| search.best().is_some_and(|best| best < step))?;
        }
        // Both sides of an answer are looked at. A harder load that meets the target moves it.
        for _ in 0..4 {
            self.narrow()?;
            let Some(best) = self.best() else { break };
            self.try_all(
                [0.5, 0.75, 0.9, 0.98, 1.02, 1.1, 1.25]
                    .map(|times| self.vary.step_times(best, times)),
            )?;
            if self.best() == Some(best) {
                break;
            }
            self.stride(self.best().unwrap_or(best), true, |search, step| {
                search.best().is_some_and(|best| best < step)
            })?;
        }
        self.narrow()
    }

    /// What the search found.
    fn limit(&self) -> Limit {
        let Self { vary, target, tried, .. } = self;
        let is_count = *vary == Vary::Servers;
        let limit = Limit { monotonic: self.is_monotonic(), ..Limit::default() };
        let next = self.best().and_then(|best| tried.get(&(best + 1)));
        let ending = match (self.best(), next) {
            (None, _) => Ending::NeverMet {
                most: is_count.then_some(self.range.0.unsigned_abs()),
                nearest: tried.values().filter_map(|tried| tried.0).reduce(if target.is_ceiling {
                    f64::min
                } else {
                    f64::max
                }),
                in_seconds: target.has_unit,
            },
            (Some(best), None) if !is_count => Ending::AlwaysMet(Some(vary.value(best))),
            (Some(best), Some((None, _))) if !is_count => Ending::Undefined(vary.value(best)),
            (Some(best), next) => {
                let (figure, result) = tried[&best].clone();
                return Limit {
                    value: Some(vary.value(best)),
                    figure,
                    next_value: next.map(|_| vary.value(best + 1)),
                    next_figure: next.and_then(|next| next.0),
                    result: Some(result),
                    ..limit
                };
            }
        };
        let noun = if is_count { "number of servers" } else { "factor" };
        Limit { reason: Some(NoLimit { noun, target: target.to_string(), ending }), ..limit }
    }

    /// Percentiles of long traces may be off by 0.1% either way, which is no turn.
    fn is_monotonic(&self) -> bool {
        let figures: Vec<f64> = self.tried.values().filter_map(|tried| tried.0).collect();
        let never = |sign: f64| {
            figures
                .iter()
                .scan(f64::NEG_INFINITY, |most, figure| {
                    *most = most.max(sign * figure);
                    Some(*most - sign * figure)
                })
                .zip(&figures)
                .all(|(fall, figure)| fall <= 0.002 * figure.abs())
        };
        let met: Vec<bool> =
            self.tried.values().map(|tried| self.target.is_met_by(tried.0)).collect();
        (never(1.0) || never(-1.0)) && met.chunk_by(bool::eq).count() <= 2
    }
}

fn most_servers(scenario: &Scenario, jobs: u64) -> u64 {
    // Every idle server's return from a vacation is replayed for every job.
    let affordable = scenario.vacation.as_ref().map(|_| (10_000_000 / jobs).max(100));
    [scenario.capacity, affordable].into_iter().flatten().fold(MOST_SERVERS.into(), u64::min).max(1)
}

/// Finds the largest factor, or the fewest servers, at which a target is met.
///
/// ```
/// use lindley::{Scenario, Trace, Vary, study};
///
/// // The second job waits for 1 once the first takes 5.
/// let trace = Trace::from_jobs([(0.0, 2.0), (4.0, 2.0)])?;
/// let target = "delay.max<=1".parse()?;
/// let found = study::headroom(&trace, &Scenario::default(), Vary::ScaleService, &target)?;
/// assert_eq!(found.limit.value, Some(2.5));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn headroom(
    trace: &Trace,
    scenario: &Scenario,
    vary: Vary,
    target: &Target,
) -> Result<Headroom> {
    vary.check(scenario)?;
    let start = if vary == Vary::Servers { -1 } else { 0 };
    let loaded = prepared(trace, &vary.applied(scenario, start))?;
    let range = match vary {
        Vary::Servers => (-(most_servers(scenario, loaded.provenance.jobs) as i64), -1),
        _ => (-FURTHEST, FURTHEST),
    };
    let probe = vary.applied(scenario, vary.step_times(start, 0.5).max(range.0));
    Plan::new(&probe, &loaded.info, &[])?.check_overlap(&loaded.provenance)?;
    let mut warnings: Vec<_> =
        target.check_unit(loaded.info.clock.in_seconds)?.into_iter().collect();
    trace.progress().begin("searching", 28);
    let mut search = Search {
        trace: &loaded,
        scenario,
        vary,
        target,
        progress: trace.progress(),
        range,
        tried: BTreeMap::new(),
    };
    search.run(start)?;

    let limit = search.limit();
    if !limit.monotonic {
        warnings.push(Warning::new(
            "not_monotonic",
            format!(
                "{} is not monotonic here: it both rises and falls, so values on either side of \
                 the answer may meet or miss the target; a sweep shows how",
                target.path
            ),
        ));
    }
    let first = search.tried[&start].1.clone();
    warnings.extend(limit.result.as_ref().unwrap_or(&first).warnings.iter().cloned());
    let tried = search.tried.iter().map(|(&step, tried)| (vary.value(step), tried.0)).collect();
    Ok(Headroom { vary, target: target.clone(), limit, warnings, tried, first })
}
