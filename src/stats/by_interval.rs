//! The figures of the jobs that arrive in each interval, percentiles included.
//!
//! An interval's times are kept only until its last job has left, so memory follows the intervals.

use std::collections::BTreeMap;

use super::moments::Moments;
use super::sample::Sample;
use super::statistic::Statistic;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::job::{Batch, Window};
use crate::node::History;
use crate::numeric::vector::fill;

const MOST: i64 = 1_000_000;
/// A trace of unknown length is cut into at most so many intervals for a chart.
const THINNED: i64 = 256;
/// In the end they are joined until they have so many jobs each, or are so few.
const JOBS_IN_THINNED: u64 = 50;
const FEWEST_THINNED: usize = 8;

/// Intervals of one width. Times are in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// When interval 0 begins. That is not after the window does.
    pub start: f64,
    pub width: f64,
}

impl Grid {
    #[inline]
    pub fn index(self, time: f64) -> i64 {
        ((time - self.start) / self.width) as i64
    }

    /// Refuses a time that lies too many intervals on.
    pub fn check_reach(self, time: f64) -> Result<()> {
        if self.index(time) < MOST {
            return Ok(());
        }
        Err(Error::usage(
            "--bucket or --per is too short: the intervals would pass the limit of 1,000,000",
        ))
    }

    pub fn beginning(self, index: i64) -> f64 {
        self.start + index as f64 * self.width
    }
}

/// The figures of one interval that had jobs.
#[derive(Clone, Debug)]
pub(crate) struct IntervalRow {
    pub arrived: u64,
    /// NaN where a statistic is undefined.
    pub figures: Box<[f64]>,
}

#[derive(Clone, Debug)]
pub(crate) struct ByInterval {
    pub grid: Grid,
    window: Window,
    wanted: Vec<Statistic>,
    limit: Option<f64>,
    /// Whether the width doubles to keep the intervals few. They then stay open.
    thins: bool,
    /// For each interval that may yet change: its arrivals so far, and those of them that have left.
    open: BTreeMap<i64, (u64, Tally)>,
    latest: i64,
    pub rows: BTreeMap<i64, IntervalRow>,
    response: Vec<f64>,
}

impl ByInterval {
    /// `limit` is the longest time that counts as in time.
    pub fn new(grid: Grid, window: Window, wanted: Vec<Statistic>, limit: Option<f64>) -> Self {
        let (open, rows) = Default::default();
        Self {
            grid,
            window,
            wanted,
            limit,
            thins: false,
            open,
            latest: 0,
            rows,
            response: Vec::new(),
        }
    }

    pub fn thinned(window: Window, wanted: Vec<Statistic>) -> Self {
        let grid = Grid { start: window.from, width: 2f64.powi(-60) };
        Self { thins: true, ..Self::new(grid, window, wanted, None) }
    }

    /// Whether runs of several parts of a trace can be [joined](Self::join).
    pub fn stays_open(&self) -> bool {
        self.thins || !self.wanted.iter().any(|statistic| statistic.is_percentile())
    }

    fn entry(&mut self, index: i64) -> &mut (u64, Tally) {
        let sample = match self.thins {
            true => Sample::long,
            false if self.stays_open() => Sample::unranked,
            false => Sample::default,
        };
        self.open.entry(index).or_insert_with(|| {
            (0, Tally { delay: sample(), response: sample(), ..Tally::default() })
        })
    }

    /// Only the jobs of `class` count, if that is given.
    pub fn see(&mut self, jobs: &Batch, history: &History, class: Option<u16>) {
        let rows = self.window.rows(&jobs.arrival);
        while self.thins
            && rows
                .clone()
                .next_back()
                .is_some_and(|last| self.grid.index(jobs.arrival[last]) >= THINNED)
        {
            self.thin();
        }
        let (grid, window) = (self.grid, self.window);
        let mut touched = vec![self.latest];
        let mut from = rows.start;
        while from < rows.end {
            self.latest = grid.index(jobs.arrival[from]);
            let end = from
                + jobs.arrival[from..rows.end]
                    .partition_point(|&time| grid.index(time) == self.latest);
            let count = match class.zip(jobs.class.as_ref()) {
                Some((class, classes)) => {
                    classes[from..end].iter().filter(|&&own| own == class).count()
                }
                None => end - from,
            };
            self.entry(self.latest).0 += count as u64;
            from = end;
        }

        let done = &history.completions;
        let mut response = std::mem::take(&mut self.response);
        fill(&mut response, [&done.completion, &done.arrival], |[completion, arrival]| {
            completion - arrival
        });
        let index_of = |row: usize| {
            let counts = window.holds(done.arrival[row])
                && class.is_none_or(|class| done.class.get(row) == Some(&class));
            counts.then(|| grid.index(done.arrival[row]))
        };
        // Nearly always all are of one interval.
        let Moments { min, max, .. } = Moments::of(&done.arrival);
        let is_one = class.is_none() && window.is_whole() && grid.index(min) == grid.index(max);
        let (mut from, limit) = (0, self.limit);
        while from < response.len() {
            let index = index_of(from);
            let differs =
                (from..response.len()).take_while(|_| !is_one).find(|&row| index_of(row) != index);
            let end = differs.unwrap_or(response.len());
            if let Some(index) = index {
                self.entry(index).1.add([&[], &done.delay[from..end], &response[from..end]], limit);
                touched.push(index);
            }
            from = end;
        }
        self.response = response;
        for job in history
            .unserved
            .iter()
            .filter(|job| window.holds(job.arrival) && class.is_none_or(|class| class == job.class))
        {
            self.entry(grid.index(job.arrival)).1.count(job.outcome);
            touched.push(grid.index(job.arrival));
        }
        touched.dedup();
        for index in touched {
            let is_done = |(arrived, tally): &(u64, Tally)| *arrived == tally.arrived();
            if index < self.latest
                && !self.stays_open()
                && self.open.get(&index).is_some_and(is_done)
            {
                self.close(index);
            }
        }
    }

    fn thin(&mut self) {
        self.grid.width *= 2.0;
        for (index, (_, tally)) in std::mem::take(&mut self.open) {
            self.entry(index / 2).1.join(tally);
        }
    }

    pub fn join(&mut self, other: Self) {
        other.open.into_iter().for_each(|(index, (_, tally))| self.entry(index).1.join(tally));
    }

    fn close(&mut self, index: i64) {
        let Some((_, tally)) = self.open.remove(&index).filter(|open| open.1.arrived() > 0) else {
            return;
        };
        let figures =
            self.wanted.iter().map(|statistic| statistic.of(&tally).unwrap_or(f64::NAN)).collect();
        self.rows.insert(index, IntervalRow { arrived: tally.arrived(), figures });
    }

    /// No more jobs will come or leave.
    pub fn finish(&mut self) {
        let jobs: u64 = self.open.values().map(|open| open.1.arrived()).sum();
        while self.thins
            && self.open.len() > FEWEST_THINNED
            && jobs < JOBS_IN_THINNED * self.open.len() as u64
        {
            self.thin();
        }
        while let Some(&index) = self.open.keys().next() {
            self.close(index);
        }
    }

    /// One of the wanted figures, with times in ticks.
    pub fn figure(&self, index: i64, statistic: Statistic) -> Option<f64> {
        let place = self.wanted.iter().position(|&wanted| wanted == statistic)?;
        Some(self.rows.get(&index)?.figures[place]).filter(|figure| !figure.is_nan())
    }
}
