//! What a comparison found.

use serde::Serialize;

use crate::analytic::{Means, station};
use crate::error::Warning;
use crate::figures::as_map;
use crate::replay::Summary;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Comparison {
    pub verdict: String,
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
    pub models: Vec<(&'static str, Curve)>,
    /// The share of responses above each time.
    pub tails: Vec<(String, Curve)>,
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
