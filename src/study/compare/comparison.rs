//! What a comparison found.

use serde::Serialize;

use crate::analytic::{Means, station};
use crate::figures::{as_map, serialize_as_text};
use crate::replay::Summary;
use crate::warning::Warning;

/// A replay beside the formulas that apply to it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// How the formulas fare, and why.
    pub verdict: Verdict,
    /// The replay.
    pub replay: Summary,
    /// Each formula by its name, such as `M/G/1` or `kingman`.
    #[serde(serialize_with = "as_map")]
    pub models: Vec<(&'static str, Prediction)>,
    /// What the order of the jobs has to do with it.
    pub explanation: Explanation,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
    /// Of the service that jobs asked for, which is what the formulas are given.
    #[serde(skip)]
    pub(crate) service_cv: Option<f64>,
    #[serde(skip)]
    pub(crate) curves: Option<ComparisonCurves>,
}

/// Mean delays, as order is taken out of the trace.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Of the trace as it is.
    pub as_is: Option<f64>,
    /// With its service times shuffled.
    pub service_shuffled: Option<f64>,
    /// With its gaps shuffled too.
    pub all_shuffled: Option<f64>,
    /// The standard deviation between full shuffles, which measures the random noise.
    pub all_shuffled_sd: Option<f64>,
    /// How many shuffles each of those means is of.
    pub shuffles: u64,
}

pub(crate) type Curve = Vec<(f64, f64)>;

/// The mean that is plotted against intensity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Plotted {
    Delay,
    Response,
}

impl Plotted {
    pub fn pick<T>(self, delay: T, response: T) -> T {
        if self == Self::Delay { delay } else { response }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LoadCurves {
    pub plotted: Plotted,
    /// The point of the replay itself.
    pub today: Option<(f64, f64)>,
    /// What the formulas give at that intensity.
    pub predicted: Vec<f64>,
    /// The trace, with its service times scaled.
    pub rescaled: Curve,
    pub models: Vec<(Formula, Curve)>,
}

/// For the plot.
#[derive(Clone, Debug)]
pub(crate) struct ComparisonCurves {
    pub load: LoadCurves,
    /// The share of responses above each time.
    pub tails: Vec<(Formula, Curve)>,
    /// Whether those are of plain fcfs, though the node is something else.
    pub tails_differ: bool,
}

/// What one formula gives for a trace.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// Its figures.
    #[serde(flatten)]
    pub means: Means,
    /// Its delay over the replay's, minus 1.
    pub error: Option<f64>,
    /// Whether it is exact under its own assumptions.
    pub exact: bool,
    /// The chances of waiting and of being lost, if the node has a capacity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<station::Probabilities>,
    /// The figures of each priority.
    #[serde(serialize_with = "as_map", skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<(String, Means)>,
}

/// How the formula fares against the replay, and why. It displays as a sentence or two.
#[derive(Clone, Copy, Debug)]
pub struct Verdict(pub(crate) Finding);

serialize_as_text!(Verdict);

/// `model` is the last exact formula, and `error` is its delay over the replay's, minus 1.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Finding {
    /// There is no steady state at this intensity.
    Overload(f64),
    /// There are too few jobs, or they take no time.
    TooLittle,
    NoDelay {
        model: &'static str,
        is_expected: bool,
        is_regular: bool,
    },
    Fits {
        model: &'static str,
        error: f64,
    },
    Misses {
        model: &'static str,
        error: f64,
        cause: Cause,
        /// Another formula that comes near, and the size of its error.
        nearest: Option<(&'static str, f64)>,
        is_far: bool,
    },
}

/// Why a formula misses. A spread is given as a coefficient of variation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Chance,
    OrderOfService,
    OrderOfGaps,
    SpreadOfService(f64),
    SpreadOfGaps(f64),
    Other,
}

/// A formula's name, and what it assumes.
pub(crate) type Formula = (&'static str, Service);

/// What a formula takes the service times to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Service {
    Exponential,
    Constant,
    AsTraced,
    /// Their mean and spread, and those of the gaps too.
    TwoMoments,
    /// Exponential, and so is the patience.
    Impatient,
}
