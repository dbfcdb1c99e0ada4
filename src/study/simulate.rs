//! A generator straight into the node, many times over.

use std::str::FromStr;

use rayon::prelude::*;
use serde::ser::{Serialize, Serializer};
use serde_json::json;

use super::observers::Extras;
use super::plan::Plan;
use super::run::{Run, Tap};
use super::{Counts, Scenario, Summary, path};
use crate::distribution::Method;
use crate::error::{Error, Result, Warning, counted, figure, positive, quoted, thousands};
use crate::node::Outcome;
use crate::stats::{Check, Estimate, Interval, truncation};
use crate::trace::{Account, Profile};
use crate::workload::{Source, Workload};

const FEWEST_FOR_A_WIDTH: usize = 10;
const MOST_REPLICATIONS: usize = 1_000_000;
/// The stopping rule gives up rather than simulate more jobs than this.
const MOST_JOBS: f64 = 1e9;
/// A warm-up is found from so many pilot runs, each of at most so many jobs.
const PILOTS: (u64, usize) = (5, 1 << 20);

/// How to replicate a simulation. The default is 10 replications and 95% intervals.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulate {
    /// How many replications to run.
    pub replications: Option<usize>,
    /// Or run as many, 10 at least, as bring the interval of the mean response down to this width.
    pub interval_width: Option<crate::Time>,
    /// The level of the intervals.
    pub confidence: Option<f64>,
    /// The jobs at the start of each replication that are not counted.
    pub warmup: Option<Warmup>,
    /// Run replications in pairs, the second with 1 − u for each u of the first.
    pub antithetic: bool,
    /// Correct each replication for how far its mean service time was from the true one.
    pub control_variate: bool,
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
            super::settings::count("warmup", text).map_err(|_| {
                Error::usage(format!("{} is neither a number of jobs nor auto", quoted(text)))
            })
        };
        if text.eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { jobs().map(Self::Jobs) }
    }
}

type Figure = fn(&Summary) -> Option<f64>;

/// What is averaged over the replications. The first is the one whose width is asked for.
const FIGURES: [(&str, Figure); 16] = [
    ("response.mean", |s| s.response.mean),
    ("response.sd", |s| s.response.sd),
    ("response.p95", |s| s.response.p95),
    ("response.p99", |s| s.response.p99),
    ("delay.mean", |s| s.delay.mean),
    ("delay.p95", |s| s.delay.p95),
    ("service.mean", |s| s.service.mean),
    ("interarrival.mean", |s| s.interarrival.mean),
    ("in_node.mean", |s| s.in_node.mean),
    ("in_queue.mean", |s| s.in_queue.mean),
    ("utilization", |s| s.utilization),
    ("throughput", |s| s.throughput),
    ("intensity", |s| s.intensity),
    ("arrival_rate", |s| s.arrival_rate),
    ("window.length", |s| Some(s.window.length)),
    ("window.overtime", |s| s.window.overtime),
];

/// What is kept of one replication. NaN is undefined.
struct Replication {
    figures: [f64; FIGURES.len()],
    /// The mean service that its jobs asked for.
    control: f64,
    jobs: Counts,
    failed: Option<Vec<Check>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    pub in_seconds: bool,
    pub scenario: String,
    pub replications: usize,
    pub confidence: f64,
    pub warmup: u64,
    pub jobs: Counts,
    pub estimates: Vec<(&'static str, Option<f64>, Interval)>,
    /// Each technique that was used, with the share of the mean response's variance that it saved.
    pub saved: Vec<(&'static str, Option<f64>)>,
    /// Of the first replication in which one failed, and else of the first.
    pub checks: Vec<Check>,
    pub warnings: Vec<Warning>,
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut value = json!({"unit": self.in_seconds.then_some("s"), "replications": self.replications, "warmup": self.warmup, "jobs": self.jobs});
        self.estimates.iter().for_each(|(at, mean, _)| path::insert(&mut value, at, json!(mean)));
        path::insert(&mut value, "intervals.confidence", json!(self.confidence));
        self.estimates.iter().for_each(|(at, _, interval)| {
            path::insert(&mut value, &format!("intervals.{at}"), json!(interval))
        });
        self.saved.iter().for_each(|(name, share)| {
            path::insert(&mut value, &format!("variance_saved.{name}"), json!(share))
        });
        (value["checks"], value["scenario"], value["warnings"]) =
            (json!(self.checks), json!(self.scenario), json!(self.warnings));
        value.serialize(serializer)
    }
}

struct Experiment<'a> {
    options: &'a Simulate,
    workload: &'a Workload,
    source: Source,
    plan: Plan,
    warmup: u64,
    done: Vec<Replication>,
    first_checks: Vec<Check>,
}

impl Experiment<'_> {
    fn play(
        &self,
        jobs: impl Iterator<Item = crate::job::Batch>,
        plan: Plan,
        tap: &mut Tap<'_>,
    ) -> Result<Summary> {
        let mut run = Run::new(plan, &Extras::default());
        for batch in jobs {
            run.feed(&batch, tap)?;
            self.workload.progress.advance(batch.len() as u64);
        }
        run.drain(tap)?;
        run.summary(&Account::default())
    }

    /// The warm-up by MSER-5, on responses averaged over pilot runs, and whether it settled.
    fn find_warmup(&self) -> Result<(u64, bool)> {
        let (mut source, mut fives) = (self.source.clone(), Vec::<(f64, f64)>::new());
        for pilot in 1..=PILOTS.0 {
            let jobs = source.replication(u64::MAX - pilot).take(PILOTS.1 / crate::job::BATCH);
            self.play(jobs, self.plan.clone(), &mut |log| {
                for job in log.departures().filter(|job| job.outcome == Outcome::Completed) {
                    let five = job.number as usize / 5;
                    fives.resize(fives.len().max(five + 1), (0.0, 0.0));
                    fives[five] = (fives[five].0 + job.left - job.arrival, fives[five].1 + 1.0);
                }
                Ok(())
            })?;
        }
        let (numbers, means): (Vec<u64>, Vec<f64>) = (0..)
            .zip(fives)
            .filter(|(_, five)| five.1 > 0.0)
            .map(|(number, (sum, count))| (number, sum / count))
            .unzip();
        let dropped = truncation(&means);
        Ok((
            5 * numbers.get(dropped).filter(|_| dropped > 0).unwrap_or(&0),
            dropped == 0 || (dropped as f64) < 0.45 * means.len() as f64,
        ))
    }

    fn replicate(&self, number: usize, jobs: Source) -> Result<(Replication, Vec<Check>)> {
        let mut plan = self.plan.clone();
        plan.node.replication = number as u64;
        if self.warmup > 0 {
            let first = jobs.clone().flat_map(|batch| batch.arrival).nth(self.warmup as usize);
            plan.node.window.from =
                first.map_or(f64::MAX, |arrival| arrival * plan.scaling.arrival);
        }
        let summary = self.play(jobs, plan, &mut |_| Ok(()))?;
        let failed = summary.checks.iter().any(|check| !check.ok).then(|| summary.checks.clone());
        let control = summary.detail.mean_asked.unwrap_or(f64::NAN);
        Ok((
            Replication {
                figures: FIGURES.map(|(_, figure)| figure(&summary).unwrap_or(f64::NAN)),
                control,
                jobs: summary.jobs,
                failed,
            },
            summary.checks,
        ))
    }

    /// Runs replications until there are `count`, which is even if they are paired.
    fn extend(&mut self, count: usize) -> Result<()> {
        self.workload
            .progress
            .begin("simulating", (count - self.done.len()) as u64 * self.source.expected);
        while self.done.len() < count {
            let mut sources = Vec::new();
            while sources.len() < (count - self.done.len()).min(1024) {
                let jobs = self.source.replication((self.done.len() + sources.len()) as u64);
                sources.extend(if self.options.antithetic {
                    vec![jobs.clone().by(Method::Inversion), jobs.by(Method::Mirrored)]
                } else {
                    vec![jobs]
                });
            }
            let numbered = sources.into_par_iter().enumerate().with_max_len(1);
            for (replication, checks) in numbered
                .map(|(index, jobs)| self.replicate(self.done.len() + index, jobs))
                .collect::<Result<Vec<_>>>()?
            {
                if self.done.is_empty() {
                    self.first_checks = checks;
                }
                self.done.push(replication);
            }
        }
        Ok(())
    }

    /// One figure: from the replications alone, then from their pairs, then with the control too.
    fn estimates(&self, figure: usize) -> Option<[Estimate; 3]> {
        let by = |size: usize| -> (Vec<f64>, Vec<f64>) {
            let mean = |set: &[Replication], of: &dyn Fn(&Replication) -> f64| {
                set.iter().map(of).sum::<f64>() / size as f64
            };
            self.done
                .chunks(size)
                .map(|set| (mean(set, &|one| one.figures[figure]), mean(set, &|one| one.control)))
                .filter(|pair| !pair.0.is_nan())
                .unzip()
        };
        let (values, controls) = by(if self.options.antithetic { 2 } else { 1 });
        let (plain, paired) = (Estimate::of(&by(1).0)?, Estimate::of(&values)?);
        let known =
            self.source.service.mean() * self.plan.scaling.service / self.plan.clock.split as f64;
        let controlled = self
            .options
            .control_variate
            .then(|| Estimate::controlled(&values, &controls, known))
            .flatten();
        Some([plain, paired, controlled.unwrap_or(paired)])
    }

    /// Each round runs as many replications as the last interval says are needed.
    fn reach(&mut self, wanted: f64, confidence: f64) -> Result<()> {
        let most = (MOST_JOBS / self.source.expected as f64)
            .min(MOST_REPLICATIONS as f64)
            .max(FEWEST_FOR_A_WIDTH as f64);
        loop {
            let estimate = self.estimates(0).map(|[.., best]| best);
            let width =
                estimate.and_then(|best| best.interval(confidence).width).ok_or_else(|| {
                    Error::no_solution("too few replications serve any job to give an interval")
                })?;
            let count = self.done.len() as f64;
            let needed = count * (width / wanted).powi(2);
            if width <= wanted {
                return Ok(());
            }
            if count + 2.0 > most || needed > 4.0 * most {
                let (mean, needed) =
                    (figure(estimate.map_or(0.0, |best| best.mean)), figure(needed.ceil()));
                return Err(Error::no_solution(format!(
                    "--interval-width {wanted} cannot be reached within the limit of {} \
                     replications ({} jobs at most): after {count}, the mean response is {mean} \
                     with a width of {}, which would take about {needed}",
                    thousands(most as u64),
                    thousands(MOST_JOBS as u64),
                    figure(width)
                ))
                .hint(
                    "a greater width; in overload the response grows with -n and never settles",
                ));
            }
            self.extend(
                2 * (needed.clamp(count + 2.0, 4.0 * count).min(most) / 2.0).ceil() as usize,
            )?;
        }
    }
}

impl Simulate {
    fn first_count(&self) -> Result<usize> {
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

pub(crate) fn simulate(
    options: &Simulate,
    workload: &Workload,
    scenario: &Scenario,
) -> Result<Simulation> {
    let (count, source) = (options.first_count()?, workload.source()?);
    let confidence = Interval::check_confidence(options.confidence.unwrap_or(0.95))?;
    if scenario.needs_loading() || (options.warmup.is_some() && scenario.from.is_some()) {
        return Err(Error::usage(
            "a simulation cannot reorder its jobs, scale them to an intensity, or have both a \
             warm-up and a start of its window",
        ));
    }
    if options.control_variate && source.service.mean().is_infinite() {
        return Err(Error::usage("--control-variate needs service times with a finite mean"));
    }
    let width = options
        .interval_width
        .as_ref()
        .map(|width| {
            positive("--interval-width", source.clock.duration("--interval-width", width)?.to_f64())
        })
        .transpose()?;
    let plan = Plan::new(
        scenario,
        &Profile { clock: source.clock, has_priority: false, logged: None },
        &[],
    )?;
    let mut warnings = plan.warnings.clone();
    let mut experiment = Experiment {
        options,
        workload,
        source,
        plan,
        warmup: 0,
        done: Vec::new(),
        first_checks: Vec::new(),
    };
    experiment.warmup = match options.warmup {
        None => 0,
        Some(Warmup::Jobs(jobs)) if jobs >= experiment.source.expected => {
            return Err(Error::usage(format!(
                "--warmup {jobs} would leave no job of a replication to count"
            )));
        }
        Some(Warmup::Jobs(jobs)) => jobs,
        Some(Warmup::Auto) => {
            workload.progress.begin("finding the warm-up", 0);
            let (jobs, has_settled) = experiment.find_warmup()?;
            warnings.extend((!has_settled).then(|| {
                Warning::new(
                    "unsettled",
                    format!(
                        "the response has not settled after {}, about half of a pilot run: the \
                         runs are too short, or there is no steady state",
                        counted(jobs, "job")
                    ),
                )
            }));
            jobs
        }
    };
    experiment.extend(count)?;
    width.map(|width| experiment.reach(width, confidence)).transpose()?;

    let estimates: Vec<_> = FIGURES
        .iter()
        .enumerate()
        .map(|(index, (at, _))| {
            let best = experiment.estimates(index).map(|[.., best]| best);
            (
                *at,
                best.map(|best| best.mean),
                best.map(|best| best.interval(confidence)).unwrap_or_default(),
            )
        })
        .collect();
    let response = experiment.estimates(0);
    let techniques =
        [("antithetic", options.antithetic, 1), ("control_variate", options.control_variate, 2)];
    let saved = techniques
        .into_iter()
        .filter(|row| row.1)
        .map(|(name, _, step)| {
            (name, response.and_then(|steps| steps[step].saving(steps[step - 1])))
        })
        .collect();
    if let Some(intensity) = estimates
        .iter()
        .find(|row| row.0 == "intensity")
        .and_then(|row| row.1)
        .filter(|&intensity| intensity > 1.0 + 1e-9 && experiment.plan.node.is_unlimited())
    {
        warnings.push(Warning::new(
            "overload",
            format!(
                "intensity is {}: there is no steady state, so the figures depend on the length \
                 of a replication",
                figure(intensity)
            ),
        ));
    }
    let Experiment { done, plan, warmup, first_checks, .. } = experiment;
    let total =
        |count: fn(&Counts) -> u64| done.iter().map(|replication| count(&replication.jobs)).sum();
    Ok(Simulation {
        in_seconds: plan.clock.in_seconds,
        scenario: plan.description,
        replications: done.len(),
        confidence,
        warmup,
        estimates,
        saved,
        warnings,
        jobs: Counts {
            arrived: total(|jobs| jobs.arrived),
            completed: total(|jobs| jobs.completed),
            lost: total(|jobs| jobs.lost),
            abandoned: total(|jobs| jobs.abandoned),
            delayed: total(|jobs| jobs.delayed),
            skipped: 0,
        },
        checks: done
            .iter()
            .find_map(|replication| replication.failed.clone())
            .unwrap_or(first_checks),
    })
}
