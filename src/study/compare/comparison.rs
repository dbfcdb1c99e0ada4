//! What a comparison found.

use serde::Serialize;

use crate::analytic::{Means, station};
use crate::error::Warning;
use crate::figures::{as_map, serialize_as_text};
use crate::replay::Summary;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Comparison {
    pub verdict: Verdict,
    pub replay: Summary,
    #[serde(serialize_with = "as_map")]
    pub models: Vec<(&'static str, Prediction)>,
    pub explanation: Explanation,
    pub warnings: Vec<Warning>,
    /// Of the service that jobs asked for, which is what the formulas are given.
    #[serde(skip)]
    pub service_cv: Option<f64>,
    #[serde(skip)]
    pub curves: Option<ComparisonCurves>,
}

/// Mean delays, as order is taken out of the trace.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Explanation {
    pub as_is: Option<f64>,
    pub service_shuffled: Option<f64>,
    pub all_shuffled: Option<f64>,
    /// How much one shuffle of everything differs from the next: the part of chance.
    pub all_shuffled_sd: Option<f64>,
    pub shuffles: u64,
}

pub(crate) type Curve = Vec<(f64, f64)>;

/// For the plot.
#[derive(Clone, Debug)]
pub(crate) struct ComparisonCurves {
    /// Mean delay against intensity, with the service times scaled.
    pub rescaled: Curve,
    pub models: Vec<(Formula, Curve)>,
    /// The share of responses above each time.
    pub tails: Vec<(Formula, Curve)>,
    /// Whether those are of plain fcfs, though the node is something else.
    pub tails_differ: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Prediction {
    #[serde(flatten)]
    pub means: Means,
    /// Its delay over the replay's, minus 1.
    pub error: Option<f64>,
    pub exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<station::Probabilities>,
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
}
