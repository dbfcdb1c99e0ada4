//! Replications under way: the warm-up, the runs and the estimates.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::formulas::known_intensity;
use super::options::{Simulate, Warmup};
use super::play::play;
use super::simulation::{Charted, Simulation};
use crate::distribution::Sampling;
use crate::error::{Error, Result};
use crate::job::{Batch, Window};
use crate::numeric::float::ratio;
use crate::replay::{Counts, Plan, Slot, Summary, each_figure, factor_for};
use crate::stats::{Arrivals, Check, Estimate, Estimator, Moments, RunningMean, WarmupFinder};
use crate::warning::Warning;
use crate::whatif::Scaling;
use crate::words::{counted, figure};
use crate::workload::{JobGenerator, Workload};

/// The figure whose interval the stopping rule narrows.
pub(super) const RESPONSE: &str = "response.mean";
/// The number of pilot runs that find the warm-up, and the most jobs in each.
const PILOTS: u64 = 5;
const PILOT_JOBS: u64 = 1 << 20;
/// A chart has the mean response of the first so many replications, and the running mean of fewer.
const MOST_CHARTED: usize = 200;
const MOST_FOLLOWED: usize = 5;

/// What one replication gave.
pub(super) struct Replication {
    pub summary: Summary,
    /// Its control variate.
    pub control: f64,
    pub running_mean: RunningMean,
}

pub(super) struct Experiment<'a> {
    options: &'a Simulate,
    pub workload: &'a Workload,
    pub source: JobGenerator,
    pub plan: Plan,
    pub warmup: u64,
    pub estimator: Estimator,
    /// The mean service that the jobs of each replication asked for.
    asked: Moments,
    /// The mean speed of the servers in each.
    speed: Moments,
    jobs: Counts,
    /// The checks of the first replication that failed one, or else of the first replication.
    checks: Vec<Check>,
    charted: Charted,
}

impl<'a> Experiment<'a> {
    pub fn new(
        options: &'a Simulate,
        workload: &'a Workload,
        source: JobGenerator,
        plan: Plan,
    ) -> Self {
        let mut estimator = Estimator::default();
        estimator.is_paired = options.antithetic;
        estimator.known_control =
            options.control_variate.then(|| source.service.mean() * source.clock.ticks_per_unit());
        Self {
            options,
            workload,
            source,
            plan,
            warmup: 0,
            estimator,
            asked: Moments::default(),
            speed: Moments::default(),
            jobs: Counts::default(),
            checks: Vec::new(),
            charted: Charted::default(),
        }
    }

    /// Settles how many jobs each replication leaves out.
    pub fn warm_up(&mut self) -> Result<()> {
        self.warmup = match self.options.warmup {
            None => 0,
            Some(Warmup::Jobs(jobs)) if jobs >= self.source.expected => {
                return Err(Error::usage(format!(
                    "--warmup {jobs} would leave no job of a replication to count"
                )));
            }
            Some(Warmup::Jobs(jobs)) => jobs,
            Some(Warmup::Auto) => {
                self.workload.progress.begin("finding the warm-up", 0);
                let (jobs, has_settled) = self.find_warmup()?;
                if !has_settled {
                    let message = format!(
                        "the response has not settled after {}, about half of a pilot run: the \
                         runs are too short, or there is no steady state",
                        counted(jobs, "job")
                    );
                    self.plan.warnings.push(Warning::new("unsettled", message));
                }
                jobs
            }
        };
        Ok(())
    }

    /// The warm-up that pilot runs show, and whether it settled.
    fn find_warmup(&self) -> Result<(u64, bool)> {
        let mut source = self.source.clone();
        let mut finder = WarmupFinder::default();
        for pilot in 1..=PILOTS {
            let jobs = source.replication(u64::MAX - pilot).at_most(PILOT_JOBS);
            play(&self.workload.progress, jobs, self.plan.clone(), 0, |history| {
                finder.see(history);
                true
            })?;
        }
        Ok(finder.jobs())
    }

    fn replicate(&self, number: usize, source: JobGenerator) -> Result<Replication> {
        let mut running_mean = RunningMean::default();
        let summary = play(
            &self.workload.progress,
            source.clone(),
            self.plan.redrawn(number as u64),
            self.warmup,
            |history| {
                if number < MOST_FOLLOWED {
                    running_mean.see(history);
                }
                true
            },
        )?;
        // The service times as they were drawn have a known mean, whatever the what-ifs then do with them.
        let window = Window { first_job: 0, ..summary.detail.node.window };
        let mut drawn = Arrivals::new(window, false);
        for batch in source.take_while(|_| self.options.control_variate) {
            drawn.see(
                Scaling { service: 1.0, ..self.plan.what_ifs.scaling }
                    .apply(&batch, &mut Batch::default()),
            );
        }
        Ok(Replication { summary, control: drawn.work / drawn.count as f64, running_mean })
    }

    /// Scales the service times to the requested intensity. If the distributions do not give the
    /// factor, it is estimated from up to `count` pilot replications.
    pub fn reach_intensity(&mut self, count: usize) -> Result<()> {
        let Some(wanted) = self.plan.scenario.intensity else { return Ok(()) };
        let options =
            Simulate { antithetic: false, control_variate: false, ..self.options.clone() };
        let measure = |factor: f64| {
            let source = self.source.clone().at_most(if options.batch_means {
                PILOT_JOBS
            } else {
                u64::MAX
            });
            let mut pilot = Experiment::new(&options, self.workload, source, self.plan.clone());
            pilot.plan.what_ifs.scaling.service *= factor;
            if let Some(Warmup::Jobs(jobs)) = options.warmup {
                pilot.warmup = jobs.min(pilot.source.expected / 2);
            }
            pilot.extend(((PILOT_JOBS / self.source.expected) as usize).clamp(1, count))?;
            Ok(pilot.intensity())
        };
        self.plan.what_ifs.scaling.service *= match known_intensity(&self.source, &self.plan) {
            Some(known @ f64::MIN_POSITIVE..) => wanted / known,
            _ => factor_for(wanted, measure)?,
        };
        Ok(())
    }

    /// In short runs this ratio of the means lies below the mean of the ratios, and is nearer the truth.
    fn intensity(&self) -> Option<f64> {
        let [.., gap] = self.estimator.stages("interarrival.mean")?;
        ratio(
            self.asked.mean()? + self.plan.clock.units(self.plan.node.wrap_up),
            gap.mean * self.speed.mean()?,
        )
        .filter(|_| self.plan.stations.is_empty())
    }

    /// Runs replications until there are `count`, which is even if they are paired.
    pub fn extend(&mut self, count: usize) -> Result<()> {
        self.workload.progress.begin(
            "simulating",
            (count - self.estimator.replications()) as u64 * self.source.expected,
        );
        while self.estimator.replications() < count {
            let mut sources = Vec::new();
            while sources.len() < (count - self.estimator.replications()).min(1024) {
                let jobs =
                    self.source.replication((self.estimator.replications() + sources.len()) as u64);
                sources.extend(if self.options.antithetic {
                    vec![jobs.clone().by(Sampling::Inversion), jobs.by(Sampling::Mirrored)]
                } else {
                    vec![jobs]
                });
            }
            let numbered = sources.into_par_iter().enumerate().with_max_len(1);
            for replication in numbered
                .map(|(index, jobs)| self.replicate(self.estimator.replications() + index, jobs))
                .collect::<Result<Vec<_>>>()?
            {
                self.keep(replication);
            }
        }
        Ok(())
    }

    pub fn keep(&mut self, Replication { mut summary, control, running_mean }: Replication) {
        let (Charted { responses, running_means }, number) =
            (&mut self.charted, self.estimator.replications());
        responses.extend((number < MOST_CHARTED).then_some(summary.response.mean));
        running_means.extend(
            (number < MOST_FOLLOWED).then(|| running_mean.points(self.plan.clock.ticks_per_unit())),
        );
        summary.detail.mean_asked.iter().for_each(|&mean| self.asked.push(mean));
        let length = summary.window.length * self.plan.clock.ticks_per_unit();
        let speed = summary.detail.capacity(summary.detail.node.window.from, length).speed;
        speed.into_iter().for_each(|speed| self.speed.push(speed));
        self.estimator.begin(control);
        // Counts of jobs are given as totals.
        each_figure(&mut summary, &mut |at, slot| {
            if !matches!(slot, Slot::Jobs(_)) {
                self.estimator.add(at, slot.value());
            }
        });
        let Counts { arrived, delayed, lost, abandoned, .. } = summary.jobs;
        let shares = [
            ("probability.delayed", delayed),
            ("probability.lost", lost),
            ("probability.abandoned", abandoned),
        ];
        shares
            .into_iter()
            .for_each(|(at, count)| self.estimator.add(at, ratio(count as f64, arrived as f64)));
        self.jobs.add(summary.jobs);
        let is_first = self.estimator.replications() == 1;
        let fails = |check: &Check| !check.ok;
        if is_first || (summary.all_checks().any(fails) && !self.checks.iter().any(fails)) {
            self.checks = summary.all_checks().cloned().collect();
        }
        let kept = |warning: &Warning| {
            let is_of_station = !summary.stations.is_empty() && warning.code == "overload";
            is_first
                && (is_of_station || ["coarse_clock", "no_server_left"].contains(&warning.code))
        };
        self.plan.warnings.extend(summary.warnings.into_iter().filter(kept));
    }

    fn figures(&self, confidence: f64) -> IndexMap<String, Estimate> {
        let estimate = |at: &str| (at.to_owned(), self.estimator.estimate(at, confidence));
        let mut estimates: IndexMap<_, _> = self.estimator.paths().map(estimate).collect();
        let gap = estimates["interarrival.mean"].mean;
        let service = estimates["service.mean"].mean;
        // In short runs the mean of the ratios lies above the ratio of the means.
        for (at, Estimate { mean, interval }) in &mut estimates {
            let better = match at.as_str() {
                "arrival_rate" => gap.and_then(|gap| ratio(1.0, gap)),
                "service_rate" => service.and_then(|service| ratio(1.0, service)),
                "intensity" => self.intensity(),
                _ => continue,
            };
            if let Some((better, shift)) =
                better.zip(*mean).map(|(better, mean)| (better, better - mean))
            {
                *mean = Some(better);
                interval.low.iter_mut().chain(&mut interval.high).for_each(|end| *end += shift);
            }
        }
        estimates
    }

    /// By the means of the distributions where they are known, since an estimate may stray past 1.
    fn overload(&self, estimates: &IndexMap<String, Estimate>) -> Option<Warning> {
        let estimated = estimates["intensity"].mean;
        let intensity = known_intensity(&self.source, &self.plan).or(estimated)?;
        let message = format!(
            "intensity is {}: there is no steady state, so the figures depend on the length of a \
             replication",
            figure(intensity)
        );
        (intensity > 1.0 + 1e-9 && self.plan.node.is_unlimited())
            .then(|| Warning::new("overload", message))
    }

    pub fn conclude(self, confidence: f64) -> Simulation {
        let estimates = self.figures(confidence);
        let overload = self.overload(&estimates);
        let response = self.estimator.stages(RESPONSE);
        let saving = |step: usize| response.and_then(|steps| steps[step].saving(steps[step - 1]));
        let saved = [
            self.options.antithetic.then(|| ("antithetic", saving(1))),
            self.options.control_variate.then(|| ("control_variate", saving(2))),
        ];
        let at = self.plan.measures.at.iter().map(|&ticks| self.plan.clock.units(ticks)).collect();
        let Self { estimator, plan, warmup, jobs, checks, charted, .. } = self;
        let mut warnings = plan.warnings.clone();
        warnings.extend(overload);
        Simulation {
            unit: plan.clock.in_seconds.then_some("s"),
            scenario: plan.conditions(),
            replications: estimator.replications(),
            at,
            formulas: None,
            confidence,
            warmup,
            estimates,
            saved: saved.into_iter().flatten().collect(),
            warnings,
            jobs,
            checks,
            charted,
        }
    }
}
