//! A station as the formulas take it.

use crate::analytic::finite::finite;
use crate::distribution::Law;
use crate::error::{Error, Result};
use crate::query::Percentile;
use crate::time::Decimal;
use crate::workload::ModelClass;

/// A positive number as a ratio of the decimals that the user wrote, so that 1 − ρ keeps its digits
/// however near 1 the intensity is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact {
    pub(crate) over: Decimal,
    pub(crate) under: Decimal,
}

impl Exact {
    pub fn of(value: f64) -> Self {
        Self { over: Decimal::from_f64(value).unwrap_or_default(), under: Decimal::ONE }
    }

    pub(crate) fn inverse(self) -> Self {
        Self { over: self.under, under: self.over }
    }

    pub(super) fn over(self, other: Self) -> Self {
        Self { over: self.over * other.under, under: self.under * other.over }
    }

    pub(super) fn value(self) -> f64 {
        self.over.to_f64() / self.under.to_f64()
    }
}

/// Gaps or service times, as far as they are known.
#[derive(Clone, Debug)]
pub(crate) struct Durations {
    pub(super) exact_mean: Exact,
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
        // A mean computed from parameters may be a rounding error off the decimal the user meant.
        let written = format!("{:.14e}", law.mean())
            .parse()
            .ok()
            .filter(|short: &f64| (short / law.mean() - 1.0).abs() < 3.0 * f64::EPSILON);
        Self::new(Exact::of(written.unwrap_or(law.mean())), Some(law.scv()), Some(law))
    }

    pub(crate) fn is_exponential(&self) -> bool {
        matches!(self.law, Some(Law::Exp { .. } | Law::Gamma { shape: 1.0, .. }))
    }

    pub(super) fn known_scv(&self, flags: &str) -> Result<f64> {
        match self.scv {
            Some(scv) if scv.is_finite() => Ok(scv),
            Some(_) => Err(Error::no_solution(
                "the distribution has an infinite variance, and so the mean delay has no finite \
                 steady state",
            )),
            None => Err(Error::usage(format!("this model needs {flags}"))),
        }
    }

    pub(crate) fn service_scv(&self) -> Result<f64> {
        self.known_scv("--service-cv or --service DIST")
    }
}

/// The intensity ρ, and its slack 1 − ρ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Intensity {
    pub(crate) rho: f64,
    pub(crate) slack: f64,
}

impl Intensity {
    pub(crate) fn new(Exact { over, under }: Exact) -> Self {
        Self {
            rho: over.to_f64() / under.to_f64(),
            slack: (under - over).to_f64() / under.to_f64(),
        }
    }

    pub(crate) fn stable(self) -> Result<Self> {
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
pub(crate) struct Wanted<'a> {
    /// Whether to find percentiles that need numerical inversion. Closed forms are always given.
    pub percentiles: bool,
    pub states: Option<usize>,
    pub cdf: Option<f64>,
    /// The time for the shares of arrivals that are served in time.
    pub within: Option<f64>,
    /// Percentiles beyond the usual ones.
    pub further: &'a [Percentile],
    /// A time at which to give the state, in place of the steady state.
    pub at: Option<f64>,
    /// The density of the response, and enough states, for a plot.
    pub curves: bool,
}

impl Wanted<'_> {
    /// Whether a requested figure needs the distributions of delay and response.
    pub fn names_a_tail(&self) -> bool {
        self.cdf.is_some() || self.within.is_some() || !self.further.is_empty()
    }
}

/// Which formulas to use for a station.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Whichever are exact, and else the approximations.
    Best,
    /// The approximations, even where something exact is known.
    Approximate,
    /// The birth rates of states 0, 1, … and the death rates of states 1, 2, ….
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
    /// Lowest priority first. If there are any, they replace `gaps` and `service`.
    pub classes: Vec<ModelClass>,
    pub vacation: Option<Durations>,
    /// The mean of an exponential patience.
    pub patience: Option<f64>,
    /// Whether no job ever arrives, whatever `gaps` says.
    pub is_idle: bool,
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
            patience: None,
            is_idle: false,
        }
    }

    pub(crate) fn rate(&self) -> f64 {
        self.gaps.exact_mean.inverse().value()
    }

    pub(crate) fn load(&self) -> Intensity {
        Intensity::new(
            self.service
                .exact_mean
                .over(self.gaps.exact_mean)
                .over(Exact::of(self.servers.unwrap_or(1) as f64)),
        )
    }

    /// The mean of what is left of a service at a random instant of it: E\[S²\] / 2E\[S\].
    pub(super) fn residual_service(&self) -> Option<f64> {
        let residual = |mean: f64, scv: f64| mean * (1.0 + scv) / 2.0;
        if self.classes.is_empty() {
            return finite(residual(self.service.mean, self.service.scv?));
        }
        let works = self
            .classes
            .iter()
            .map(|class| (class.rate * class.mean, residual(class.mean, class.cv.powi(2))));
        finite(
            works.clone().map(|(work, left)| work * left).sum::<f64>()
                / works.map(|(work, _)| work).sum::<f64>(),
        )
    }

    /// The mean of what is left of a vacation at a random instant.
    pub(crate) fn residual_vacation(&self) -> f64 {
        self.vacation
            .as_ref()
            .map_or(0.0, |vacation| vacation.mean * (1.0 + vacation.scv.unwrap_or(0.0)) / 2.0)
    }
}

impl Intensity {
    /// ρ^`exponent`.
    pub(super) fn power(self, exponent: f64) -> f64 {
        if self.slack < 0.5 {
            (exponent * (-self.slack).ln_1p()).exp()
        } else {
            self.rho.powf(exponent)
        }
    }
}
