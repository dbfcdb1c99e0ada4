//! Spreading arrivals within their stamps.
//!
//! A log's lines are in the order in which its jobs left, or else came, and that order is far finer
//! than its stamps. So each line's instant is drawn within what its own stamp and those of its
//! neighbours allow, and the draws are sorted and handed out in the order of the lines.

use crate::distribution::{Purpose, Random};
use crate::error::Result;
use crate::job::Batch;
use crate::numeric::float::{earlier, later, ordered, unordered};
use crate::numeric::vector::vectorized;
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
            instants: Vec::new(),
            floors: Vec::new(),
            drawn: Vec::new(),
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
    /// For each of those, the instant by which the lines are ordered, as its stamp has it.
    instants: Vec<f64>,
    /// For each of those, the earliest that its instant can be: no line comes before one above it.
    floors: Vec<f64>,
    drawn: Vec<u64>,
}

impl<I> SpreadRows<I> {
    /// Spreads the run that ends before `end`.
    #[inline(always)]
    fn close(&mut self, end: usize) {
        let rows = end - self.floors.len()..end;
        let instants = &self.instants[rows.clone()];
        let mut ceiling = f64::INFINITY;
        self.drawn.resize(rows.len(), 0);
        for ((drawn, floor), instant) in self.drawn.iter_mut().zip(&self.floors).zip(instants).rev()
        {
            ceiling = earlier(ceiling, instant + self.step);
            *drawn = ordered(floor + (self.random.unit() * (ceiling - floor)).floor());
        }
        self.drawn.sort_unstable();
        for ((arrival, &drawn), instant) in
            self.pending.arrival[rows].iter_mut().zip(&self.drawn).zip(instants)
        {
            *arrival += unordered(drawn) - instant;
        }
        self.floors.clear();
    }

    /// Takes more rows, and gives back those whose run has ended.
    #[inline(always)]
    fn take(&mut self, mut rows: Batch) -> Batch {
        rows.retick(self.places[0], self.places[1]);
        let seen = self.pending.len();
        self.pending.append(&rows, 0..rows.len());
        match rows.logged_response.filter(|_| self.lines == LineOrder::Completions) {
            Some(responses) => self.instants.extend(
                rows.arrival.iter().zip(responses).map(|(arrival, response)| arrival + response),
            ),
            None => self.instants.extend(rows.arrival),
        }
        let mut floor = self.floors.last().copied().unwrap_or(f64::NEG_INFINITY);
        for row in seen..self.pending.len() {
            let instant = self.instants[row];
            // A line a whole step ahead is free of the run, and one a step behind contradicts it.
            let joins = (instant - floor).abs() < self.step;
            if !joins || self.lines == LineOrder::Nothing || self.floors.len() == MOST_LINES {
                self.close(row);
                floor = instant;
            }
            floor = later(floor, instant);
            self.floors.push(floor);
        }
        match self.pending.len() - self.floors.len() {
            0 => Batch::default(),
            done => {
                self.instants.drain(..done);
                let rest = self.pending.slice(done..self.pending.len());
                self.pending.truncate(done);
                std::mem::replace(&mut self.pending, rest)
            }
        }
    }
}

impl<I: Iterator<Item = Result<Batch>>> Iterator for SpreadRows<I> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(rows) = self.rows.next() {
            match rows.map(|rows| {
                vectorized(
                    #[inline(always)]
                    || self.take(rows),
                )
            }) {
                Ok(rows) if rows.is_empty() => {}
                rows => return Some(rows),
            }
        }
        self.close(self.pending.len());
        Some(std::mem::take(&mut self.pending)).filter(|rows| !rows.is_empty()).map(Ok)
    }
}
