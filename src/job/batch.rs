//! Jobs on their way to the node, in columns.

use std::ops::Range;

use crate::error::Result;
use crate::float::ordered;

/// Jobs in a full batch: few enough that a batch and all made from it stay in the cache.
pub(crate) const BATCH: usize = 1024;

/// A run of jobs. Times are in ticks. A column that the trace does not have stays empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Batch {
    pub arrival: Vec<f64>,
    pub service: Vec<f64>,
    pub priority: Vec<f64>,
    /// The delay that the log shows, NaN where a row has none.
    pub logged_delay: Vec<f64>,
    /// The response that the log shows, NaN where a row has none.
    pub logged_response: Vec<f64>,
    /// Where the row stands, counting lines through all files, if a later error may need it.
    pub place: Vec<f64>,
    /// The number of the row's group.
    pub group: Vec<f64>,
}

/// Batches in order, or the error that ended them.
pub(crate) type Batches<'a> = dyn Iterator<Item = Result<Batch>> + 'a;

impl Batch {
    pub fn len(&self) -> usize {
        self.arrival.len()
    }

    pub fn is_empty(&self) -> bool {
        self.arrival.is_empty()
    }

    pub fn columns(&self) -> [&Vec<f64>; 7] {
        let Self { arrival, service, priority, logged_delay, logged_response, place, group } = self;
        [arrival, service, priority, logged_delay, logged_response, place, group]
    }

    pub fn columns_mut(&mut self) -> [&mut Vec<f64>; 7] {
        let Self { arrival, service, priority, logged_delay, logged_response, place, group } = self;
        [arrival, service, priority, logged_delay, logged_response, place, group]
    }

    pub fn append(&mut self, other: &Self, rows: Range<usize>) {
        for (to, from) in self.columns_mut().into_iter().zip(other.columns()) {
            if !from.is_empty() {
                to.extend_from_slice(&from[rows.clone()]);
            }
        }
    }

    pub fn slice(&self, rows: Range<usize>) -> Self {
        let mut part = Self::default();
        part.append(self, rows);
        part
    }

    /// These jobs in batches of at most [`BATCH`].
    pub fn pieces(&self) -> impl Iterator<Item = Self> {
        (0..self.len()).step_by(BATCH).map(|at| self.slice(at..self.len().min(at + BATCH)))
    }

    /// Recounts every time from ticks of 10^-`from` into ticks of 10^-`to`.
    pub fn retick(&mut self, from: i32, to: i32) {
        if from == to {
            return;
        }
        for column in [
            &mut self.arrival,
            &mut self.service,
            &mut self.logged_delay,
            &mut self.logged_response,
        ] {
            column.iter_mut().for_each(|time| *time = crate::time::shifted(*time, to - from));
        }
    }

    /// Sorts by group, then arrival. Equal rows keep their order.
    pub fn sort(&mut self) {
        let mut keys: Vec<u128> =
            (0..self.len()).map(|row| self.sort_key(row) | row as u128).collect();
        keys.sort();
        for column in self.columns_mut().into_iter().filter(|column| !column.is_empty()) {
            *column = keys.iter().map(|&key| column[key as u32 as usize]).collect();
        }
    }

    /// What [`Self::sort`] sorts by. The low 32 bits are left free for a tie-break.
    pub fn sort_key(&self, row: usize) -> u128 {
        let group = self.group.get(row).map_or(0, |&group| group as u32);
        u128::from(group) << 96 | u128::from(ordered(self.arrival[row])) << 32
    }
}
