//! Spreading arrivals within their stamps.
//!
//! A log's lines are in the order in which its jobs left, or else came, and that order is far finer
//! than its stamps. So each line's instant is drawn within what its own stamp and those of its
//! neighbours allow, and the draws are sorted and handed out in the order of the lines.

use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::job::Batch;
use crate::time::{Clock, Decimal};

/// The places that spreading adds to a stamp.
const PLACES: i32 = 6;
/// The most lines whose order is kept together.
const MOST_LINES: usize = 1 << 16;

/// What the order of the lines is taken to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineOrder {
    Nothing,
    Arrivals,
    Completions,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spreading {
    /// The resolution of the stamps.
    pub step: Decimal,
    pub lines: LineOrder,
    pub seed: Option<u64>,
}

impl Spreading {
    /// The finer clock of the rows that have been spread.
    pub fn clock(&self, clock: Clock) -> Clock {
        Clock {
            places: clock.places.max(PLACES - self.step.exponent).min(Decimal::MOST_PLACES),
            ..clock
        }
    }

    /// `rows` are in the order of the lines, on `clock`.
    pub fn apply<I>(&self, rows: I, clock: Clock, draw: u64) -> SpreadRows<I> {
        SpreadRows {
            rows,
            places: [clock.places, self.clock(clock).places],
            step: self.clock(clock).ticks(self.step),
            lines: self.lines,
            random: Random::new(self.seed, Purpose::Spread, draw),
            pending: Batch::default(),
            floors: Vec::new(),
        }
    }
}

pub(crate) struct SpreadRows<I> {
    rows: I,
    places: [i32; 2],
    step: f64,
    lines: LineOrder,
    random: Random,
    /// A run of rows whose instants bound one another, and that the next row may join.
    pending: Batch,
    /// For each of those, the earliest that its instant can be: no line comes before one above it.
    floors: Vec<f64>,
}

impl<I> SpreadRows<I> {
    /// The earliest that the instant by which the lines are ordered can be.
    fn instant(&self, row: usize) -> f64 {
        let responses =
            self.pending.logged_response.as_ref().filter(|_| self.lines == LineOrder::Completions);
        self.pending.arrival[row] + responses.map_or(0.0, |responses| responses[row])
    }

    /// Spreads the run that ends before `end`.
    fn close(&mut self, end: usize) {
        let rows = end - self.floors.len()..end;
        let mut drawn = std::mem::take(&mut self.floors);
        let mut ceiling = f64::INFINITY;
        for (floor, row) in drawn.iter_mut().zip(rows.clone()).rev() {
            ceiling = ceiling.min(self.instant(row) + self.step);
            *floor += (self.random.unit() * (ceiling - *floor)).floor();
        }
        drawn.sort_unstable_by(f64::total_cmp);
        for (instant, row) in drawn.drain(..).zip(rows) {
            self.pending.arrival[row] += instant - self.instant(row);
        }
        self.floors = drawn;
    }

    /// Takes more rows, and gives back those whose run has ended.
    fn take(&mut self, mut rows: Batch) -> Batch {
        rows.retick(self.places[0], self.places[1]);
        let seen = self.pending.len();
        self.pending.append(&rows, 0..rows.len());
        for row in seen..self.pending.len() {
            let instant = self.instant(row);
            // A line a whole step ahead is free of the run, and one a step behind contradicts it.
            let joins = self.floors.last().is_some_and(|floor| (instant - floor).abs() < self.step);
            if !joins || self.lines == LineOrder::Nothing || self.floors.len() == MOST_LINES {
                self.close(row);
            }
            self.floors.push(self.floors.last().map_or(instant, |floor| floor.max(instant)));
        }
        match self.pending.len() - self.floors.len() {
            0 => Batch::default(),
            done => {
                let rest = self.pending.slice(done..self.pending.len());
                std::mem::replace(&mut self.pending, rest).slice(0..done)
            }
        }
    }
}

impl<I: Iterator<Item = Result<Batch>>> Iterator for SpreadRows<I> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(rows) = self.rows.next() {
            match rows.map(|rows| self.take(rows)) {
                Ok(rows) if rows.is_empty() => {}
                rows => return Some(rows),
            }
        }
        self.close(self.pending.len());
        Some(std::mem::take(&mut self.pending)).filter(|rows| !rows.is_empty()).map(Ok)
    }
}
