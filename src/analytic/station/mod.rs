//! One station in steady state.
//!
//! A [`Model`] is what a user states. It is checked into a [`Station`], which [`Station::solve`]
//! hands to the formulas that fit. With λ the arrival rate, S a service time and c the number of
//! servers, ρ = λ E\[S\] / c is the intensity throughout.

mod approximate;
mod birth_death;
mod by_size;
mod exponential;
mod gm1;
mod inversion;
mod mg1;
mod model;
mod notation;
mod priority;
mod solution;
mod states;
mod transient;

pub(crate) use birth_death::occupancy;
pub(crate) use mg1::delays;
pub use model::{Model, ModelClass};
pub(crate) use solution::{Delays, Means, ModelSolution, Probabilities};

use crate::distribution::Law;
use crate::error::{Error, Result};
use crate::time::Decimal;

/// A positive number as a ratio of the decimals that the user wrote, so that 1 − ρ keeps its digits
/// however near 1 the intensity is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact {
    over: Decimal,
    under: Decimal,
}

impl Exact {
    pub fn of(value: f64) -> Self {
        Self { over: Decimal::from_f64(value).unwrap_or_default(), under: Decimal::ONE }
    }

    fn inverse(self) -> Self {
        Self { over: self.under, under: self.over }
    }

    fn over(self, other: Self) -> Self {
        Self { over: self.over * other.under, under: self.under * other.over }
    }

    fn value(self) -> f64 {
        self.over.to_f64() / self.under.to_f64()
    }
}

/// Gaps or service times, as far as they are known.
#[derive(Clone, Debug)]
pub(crate) struct Durations {
    exact_mean: Exact,
    pub mean: f64,
    /// The squared coefficient of variation.
    pub scv: Option<f64>,
    pub law: Option<Law>,
}

impl Durations {
    pub fn new(mean: Exact, scv: Option<f64>, law: Option<Law>) -> Self {
        Self { exact_mean: mean, mean: mean.value(), scv, law }
    }

    pub fn of_law(law: Law) -> Self {
        // A mean that was put together from parameters may be a rounding error off what was
        // written.
        let written = format!("{:.14e}", law.mean())
            .parse()
            .ok()
            .filter(|short: &f64| (short / law.mean() - 1.0).abs() < 3.0 * f64::EPSILON);
        Self::new(Exact::of(written.unwrap_or(law.mean())), Some(law.scv()), Some(law))
    }

    fn is_exponential(&self) -> bool {
        matches!(self.law, Some(Law::Exp { .. } | Law::Gamma { shape: 1.0, .. }))
    }

    fn known_scv(&self, flags: &str) -> Result<f64> {
        match self.scv {
            Some(scv) if scv.is_finite() => Ok(scv),
            Some(_) => Err(Error::no_solution(
                "the distribution has an infinite variance, and so the mean delay has no finite \
                 steady state",
            )),
            None => Err(Error::usage(format!("this model needs {flags}"))),
        }
    }

    fn service_scv(&self) -> Result<f64> {
        self.known_scv("--service-cv or --service DIST")
    }
}

/// The intensity, and what is left of 1.
#[derive(Clone, Copy, Debug)]
struct Intensity {
    rho: f64,
    slack: f64,
}

impl Intensity {
    fn new(Exact { over, under }: Exact) -> Self {
        Self {
            rho: over.to_f64() / under.to_f64(),
            slack: (under - over).to_f64() / under.to_f64(),
        }
    }

    fn stable(self) -> Result<Self> {
        if self.slack > 0.0 {
            return Ok(self);
        }
        let rho: f64 = format!("{:.5e}", self.rho).parse().unwrap_or(self.rho);
        Err(Error::no_solution(format!(
            "there is no steady state: the intensity is {rho}, and must be below 1"
        ))
        .hint(
            "a lower arrival rate, faster service, more servers, or a finite capacity as in \
             M/M/1/20",
        ))
    }
}

/// The disciplines that have formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    Fcfs,
    Lcfs,
    Siro,
    Ps,
    Sjf,
    Ljf,
    Srpt,
    LcfsResume,
    Priority,
    PriorityResume,
}

impl Policy {
    pub fn named(name: &str) -> Result<Self> {
        use Policy::*;
        let rules = [
            ("fcfs", Fcfs),
            ("lcfs", Lcfs),
            ("siro", Siro),
            ("ps", Ps),
            ("sjf", Sjf),
            ("ljf", Ljf),
            ("srpt", Srpt),
            ("lcfs-resume", LcfsResume),
            ("priority", Priority),
            ("priority-resume", PriorityResume),
        ];
        crate::error::named("discipline with a formula", name, &rules)
    }

    /// Whether it neither preempts nor looks at the jobs, and so has the means of FCFS.
    pub fn is_blind(self) -> bool {
        matches!(self, Self::Fcfs | Self::Lcfs | Self::Siro)
    }
}

/// What to find beyond the means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    /// Those that take numerical inversion. Closed forms are always given.
    pub percentiles: bool,
    pub states: Option<usize>,
    pub cdf: Option<f64>,
    /// A time at which to give the state, in place of the steady state.
    pub at: Option<f64>,
    /// The density of the response, and enough states, for a plot.
    pub curves: bool,
}

/// Which formulas a station is asked of.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Whichever are exact, and else the approximations.
    Best,
    /// The approximations, even where something exact is known.
    Approximate,
    /// The rates out of states 0, 1, … and out of 1, 2, ….
    Rates(Vec<f64>, Vec<f64>),
}

#[derive(Clone, Debug)]
pub(crate) struct Station {
    pub kind: Kind,
    /// Of one customer, if the population is finite.
    pub gaps: Durations,
    pub service: Durations,
    /// `None` stands for infinity in these three.
    pub servers: Option<usize>,
    pub capacity: Option<usize>,
    pub population: Option<usize>,
    pub rule: Policy,
    /// Lowest priority first. They then stand in for `gaps` and `service`.
    pub classes: Vec<ModelClass>,
    pub vacation: Option<Durations>,
}

impl Station {
    /// One server, first come, first served, with no limits.
    pub fn new(gaps: Durations, service: Durations) -> Self {
        Self {
            kind: Kind::Best,
            gaps,
            service,
            servers: Some(1),
            capacity: None,
            population: None,
            rule: Policy::Fcfs,
            classes: Vec::new(),
            vacation: None,
        }
    }

    fn rate(&self) -> f64 {
        self.gaps.exact_mean.inverse().value()
    }

    fn load(&self) -> Intensity {
        Intensity::new(
            self.service
                .exact_mean
                .over(self.gaps.exact_mean)
                .over(Exact::of(self.servers.unwrap_or(1) as f64)),
        )
    }

    /// The mean of what is left of a vacation at a random instant.
    fn residual_vacation(&self) -> f64 {
        self.vacation
            .as_ref()
            .map_or(0.0, |vacation| vacation.mean * (1.0 + vacation.scv.unwrap_or(0.0)) / 2.0)
    }

    pub fn solve(&self, wanted: Wanted) -> Result<ModelSolution> {
        let is_poisson = self.gaps.is_exponential() && !matches!(self.kind, Kind::Approximate);
        let is_unlimited = self.capacity.is_none() && self.population.is_none();
        let is_plain = self.classes.is_empty() && self.vacation.is_none();
        // Where nobody queues, or all share, only the mean of the service time matters.
        let is_insensitive =
            self.servers.is_none() || self.servers == self.capacity || self.rule == Policy::Ps;
        let is_chain = is_poisson
            && is_plain
            && (self.rule.is_blind() || self.rule == Policy::Ps)
            && (self.service.is_exponential() || is_insensitive);
        let is_mg1 = is_poisson && is_unlimited && self.servers == Some(1);
        if wanted.at.is_some() && !(is_chain && self.service.is_exponential()) {
            return Err(Error::usage(
                "--at is for birth-death models, in which gaps and service times are exponential",
            ));
        }
        let mut solution = match &self.kind {
            Kind::Rates(births, deaths) => {
                birth_death::Chain::of_rates(births, deaths).solve(wanted)?
            }
            _ if is_mg1 && !self.classes.is_empty() => priority::solve(self)?,
            _ if is_chain
                && (wanted.at.is_some()
                    || !is_mg1
                    || (self.rule == Policy::Fcfs && self.service.is_exponential())) =>
            {
                birth_death::solve(self, wanted)?
            }
            _ if is_mg1 => mg1::solve(self, wanted)?,
            _ if !is_plain || !self.rule.is_blind() => {
                return Err(Error::usage(
                    "this --discipline, --class or vacation has a formula only for M/G/1, with \
                     Poisson arrivals, one server and no limits",
                ));
            }
            _ if !is_unlimited || self.servers.is_none() => {
                return Err(Error::usage(
                    "a capacity, a population or infinite servers need Poisson arrivals, and \
                     exponential service if jobs can queue",
                )
                .hint("M/M/c/K, M/M/c//N, M/G/c/c or M/G/inf; or lindley simulate"));
            }
            Kind::Best
                if self.servers == Some(1)
                    && self.service.is_exponential()
                    && let Some(law) = &self.gaps.law =>
            {
                gm1::solve(self, law, wanted)?
            }
            _ => approximate::solve(self)?,
        };
        solution.note_missing(wanted);
        Ok(solution)
    }
}
