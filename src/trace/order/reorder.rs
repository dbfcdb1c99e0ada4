//! Putting rows that are nearly in order in order, as they stream.

use std::collections::VecDeque;

use super::sequence::falls;
use crate::error::{Error, Result};
use crate::job::{BATCH, Batch};
use crate::words::thousands;

/// How far out of order a row may be.
pub(crate) const REACH: usize = 1_000_000;

/// Holds the last `reach` rows back, so that a late one can still take its place among them.
pub(crate) struct Reorder<I> {
    input: I,
    reach: usize,
    /// In order.
    held: VecDeque<Batch>,
    held_rows: usize,
    /// Rows that wait to be merged with those held, and the earliest of them.
    late: Batch,
    earliest: f64,
    released_up_to: f64,
    has_ended: bool,
    /// Whether a row came too late.
    pub has_failed: bool,
}

impl<I: Iterator<Item = Result<Batch>>> Reorder<I> {
    pub fn new(input: I, reach: usize) -> Self {
        Self {
            input,
            reach,
            held: VecDeque::new(),
            held_rows: 0,
            late: Batch::default(),
            earliest: f64::INFINITY,
            released_up_to: f64::NEG_INFINITY,
            has_ended: false,
            has_failed: false,
        }
    }

    /// Whether no row still to come may belong in the first batch that is held.
    fn front_is_settled(&self) -> bool {
        self.late.is_empty()
            && self.held.front().is_some_and(|front| self.held_rows - front.len() >= self.reach)
    }

    fn take(&mut self, batch: Batch) -> Result<()> {
        let latest = self.held.back().map_or(self.released_up_to, last);
        if self.late.is_empty() && batch.arrival[0] >= latest && falls(&batch.arrival) == 0 {
            self.hold(batch);
            return Ok(());
        }
        self.earliest = batch.arrival.iter().copied().fold(self.earliest, f64::min);
        if self.earliest < self.released_up_to {
            self.has_failed = true;
            return Err(Error::input(format!(
                "a row is out of order by more than {} rows, which is as far as a pipe can be \
                 held back",
                thousands(self.reach as u64)
            ))
            .hint("--sort, which takes any order and spills to temporary files")
            .remedy(["--sort"]));
        }
        self.late.append(&batch, 0..batch.len());
        // Merge late rows in bulk, so that a few very late ones do not each cost a whole sort.
        let disturbed: usize = self.held.range(self.undisturbed()..).map(Batch::len).sum();
        let fills_up = self.released_up_to.is_infinite()
            && self.held_rows + self.late.len() > self.reach + BATCH;
        if 4 * self.late.len() >= disturbed || fills_up {
            self.merge();
        }
        Ok(())
    }

    fn hold(&mut self, batch: Batch) {
        self.held_rows += batch.len();
        self.held.push_back(batch);
    }

    /// How many held batches come before every late row.
    fn undisturbed(&self) -> usize {
        self.held.partition_point(|batch| last(batch) <= self.earliest)
    }

    fn merge(&mut self) {
        let mut rows = Batch::default();
        for batch in self.held.drain(self.undisturbed()..) {
            rows.append(&batch, 0..batch.len());
        }
        self.held_rows -= rows.len();
        let late = std::mem::take(&mut self.late);
        rows.append(&late, 0..late.len());
        rows.sort();
        rows.pieces().for_each(|piece| self.hold(piece));
        self.earliest = f64::INFINITY;
    }
}

fn last(batch: &Batch) -> f64 {
    batch.arrival[batch.len() - 1]
}

impl<I: Iterator<Item = Result<Batch>>> Iterator for Reorder<I> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_ended && !self.front_is_settled() {
            match self.input.next().map(|batch| self.take(batch?)) {
                Some(Ok(())) => {}
                Some(Err(error)) => return Some(Err(error)),
                None => {
                    self.merge();
                    self.has_ended = true;
                }
            }
        }
        let batch = self.held.pop_front()?;
        self.held_rows -= batch.len();
        self.released_up_to = last(&batch);
        Some(Ok(batch))
    }
}
