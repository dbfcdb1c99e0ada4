//! What a run measures beyond the usual summary.

use super::plot_data::Chart;
use crate::query::Percentile;
use crate::stats::Grid;
use crate::time::Time;

/// What a study asks a run to collect, or to leave out. The default is the usual summary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Collect {
    /// The instants at which to count the jobs in the node.
    pub at: Vec<Time>,
    /// The width of a timeline's intervals.
    pub bucket: Option<Time>,
    /// Whether there is a timeline even without that, in the intervals of `--per`.
    pub timeline: bool,
    /// Whether nobody will ask for the worst hour.
    pub skips_hours: bool,
    pub confidence: Option<f64>,
    pub plot: bool,
    pub chart: Option<Chart>,
    pub events: bool,
    /// Whether to keep the distribution of the number in the node however long it is.
    pub whole_distribution: bool,
    /// The only classes that get figures of their own, if not all do.
    pub classes: Option<Vec<String>>,
    /// Whether nothing but the mean delay and response is wanted, as for a point of a curve.
    pub only_means: bool,
    /// Whether gaps and service times are left to a `SharedInput`.
    pub shares_input: bool,
    /// Whether it is of pieces of a trace that has proved too long for exact percentiles.
    pub is_long: bool,
}

impl Collect {
    /// The usual summary, without the classes and the worst hour.
    pub fn no_classes() -> Self {
        Self { classes: Some(Vec::new()), skips_hours: true, ..Self::default() }
    }
}

/// What a plan measures. Times are in ticks.
#[derive(Clone, Debug)]
pub(crate) struct Measures {
    pub collect: Collect,
    pub at: Vec<f64>,
    pub bucket: Option<f64>,
    /// The intervals in which targets must hold.
    pub per: Option<Grid>,
    /// Whether one of those is on a time average.
    pub judges_time: bool,
    /// The level of intervals by batch means. With replications the intervals are theirs instead.
    pub batch_means: Option<f64>,
    /// The longest delay or response that counts as in time.
    pub within: Option<f64>,
    /// Those beyond the usual ones.
    pub percentiles: Vec<Percentile>,
}

impl Measures {
    pub fn needs_steps(&self) -> bool {
        self.collect.plot || self.judges_time || self.timeline(0.0).is_some() || !self.at.is_empty()
    }

    /// The intervals of the timeline, if there is one, of a window that begins at `from`.
    pub fn timeline(&self, from: f64) -> Option<Grid> {
        self.bucket
            .map(|width| Grid { start: from, width })
            .or(self.per.filter(|_| self.collect.timeline))
    }

    /// Leaves out what only the first draw keeps.
    pub fn keep_only_figures(&mut self) {
        let Collect { at, classes, skips_hours, .. } = std::mem::take(&mut self.collect);
        self.collect = Collect { at, classes, skips_hours, ..Collect::default() };
        (self.bucket, self.batch_means) = (None, None);
    }
}
