//! Whether a replay meets a target, over all and in each interval.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::query::{Bound, Target};
use crate::time::Decimal;

/// How a replay stands to one bound of a [`Target`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// That bound.
    pub target: Target,
    /// Its figure over all the jobs. `None` if that is undefined, or beyond every bound.
    pub value: Option<f64>,
    /// Whether it holds: in every interval, if the scenario has [`per`](crate::Scenario#structfield.per).
    pub met: bool,
    /// The jobs that were not served, if the figure is a mean or a max and so leaves them out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_out: Option<u64>,
    /// How the intervals fared, if it had to hold in each.
    #[serde(flatten)]
    pub per: Option<IntervalVerdicts>,
    /// `value`, but infinite where it is beyond every bound.
    #[serde(skip)]
    pub(crate) figure: Option<f64>,
}

/// How the intervals of a replay stand to one bound.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IntervalVerdicts {
    /// How many were judged. One with no jobs has no figure of jobs.
    pub intervals: usize,
    /// How many of those missed it.
    pub missed: usize,
    /// The first that did.
    pub first: Option<IntervalFigure>,
    /// The one that came off worst, whether or not it missed.
    pub worst: Option<IntervalFigure>,
    #[serde(skip)]
    pub(crate) each: Arc<[IntervalFigure]>,
}

/// A figure of the jobs that arrived in one interval.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct IntervalFigure {
    /// When it begins, since the origin. That of the first may be before the origin.
    pub from: f64,
    /// When it ends.
    pub to: f64,
    /// Infinite, and `null` in JSON, if it is beyond every bound.
    #[serde(serialize_with = "if_finite")]
    pub value: f64,
    /// When it begins on the trace's own clock, which is the same in every draw.
    #[serde(skip)]
    pub(crate) instant: Decimal,
}

fn if_finite<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    Some(value).filter(|value| value.is_finite()).serialize(serializer)
}

impl Verdict {
    /// `each` has the figure of each interval in order, if the bound must hold in all.
    pub(super) fn new(
        bound: &Bound,
        figure: Option<f64>,
        left_out: u64,
        each: Option<Vec<IntervalFigure>>,
    ) -> Self {
        let per = each.map(|each| {
            let mut missed = each.iter().filter(|own| !bound.is_met_by(Some(own.value)));
            IntervalVerdicts {
                intervals: each.len(),
                missed: missed.clone().count(),
                first: missed.next().copied(),
                worst: worst_of(&each, bound.is_ceiling),
                each: each.into(),
            }
        });
        Self {
            target: bound.clone().into(),
            value: figure.filter(|figure| figure.is_finite()),
            met: per
                .as_ref()
                .map_or(bound.is_met_by(figure), |per| per.missed == 0 && per.intervals > 0),
            left_out: bound.leaves_out_unserved().then_some(left_out),
            per,
            figure,
        }
    }

    pub(crate) fn bound(&self) -> &Bound {
        self.target.first()
    }

    /// The figure that decides it: that of the worst interval, if each counts.
    pub(crate) fn deciding(&self) -> Option<f64> {
        self.per.as_ref().map_or(self.figure, |per| per.worst.map(|worst| worst.value))
    }

    /// One verdict from those of several draws, of which there is at least one.
    pub(super) fn of_draws(draws: &[&Self]) -> Self {
        let each = draws[0].per.as_ref().map(|_| {
            in_each_interval(draws.iter().flat_map(|own| &own.per).flat_map(|per| &*per.each))
        });
        let left_out =
            draws.iter().filter_map(|own| own.left_out).sum::<u64>().div_ceil(draws.len() as u64);
        Self::new(
            draws[0].bound(),
            typical(draws.iter().filter_map(|own| own.figure).collect()),
            left_out,
            each,
        )
    }
}

/// The first of the highest, or of the lowest.
pub(super) fn worst_of(each: &[IntervalFigure], is_high_bad: bool) -> Option<IntervalFigure> {
    let is_worse = |own: f64, other: f64| if is_high_bad { own > other } else { own < other };
    each.iter()
        .copied()
        .reduce(|worst, own| if is_worse(own.value, worst.value) { own } else { worst })
}

/// The typical figure of each interval, from those of several draws.
pub(super) fn in_each_interval<'a>(
    all: impl Iterator<Item = &'a IntervalFigure>,
) -> Vec<IntervalFigure> {
    let mut by_instant = BTreeMap::<_, (IntervalFigure, Vec<f64>)>::new();
    for own in all {
        // Draws with other origins may put an edge a rounding error apart.
        let number = (own.instant.to_f64() / (own.to - own.from) + 0.25).floor() as i64;
        by_instant.entry(number).or_insert((*own, Vec::new())).1.push(own.value);
    }
    by_instant
        .into_values()
        .filter_map(|(first, values)| Some(IntervalFigure { value: typical(values)?, ..first }))
        .collect()
}

/// The mean, or the median if one draw beyond every bound would swamp that.
fn typical(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let middle = *values.get(values.len() / 2)?;
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    Some(if mean.is_finite() && values[0] < values[values.len() - 1] { mean } else { middle })
}
