//! What a log itself shows, before any replay.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use crate::figures::Mean;
use crate::job::Batch;
use crate::time::Clock;
use crate::trace::info::{Most, Observed};

#[derive(Debug, Default)]
pub(super) struct LogObserver {
    /// The sum and the count of the responses, then of the delays.
    totals: [(f64, u64); 2],
    present: BinaryHeap<Reverse<OrderedFloat<f64>>>,
    pub most_at_once: u64,
}

impl LogObserver {
    /// Takes jobs in order of arrival.
    pub fn see(&mut self, jobs: &Batch) {
        for ((sum, count), column) in
            self.totals.iter_mut().zip([&jobs.logged_response, &jobs.logged_delay])
        {
            for time in column.iter().flatten().filter(|time| !time.is_nan()) {
                *sum += time;
                *count += 1;
            }
        }
        for (&arrival, &response) in jobs
            .arrival
            .iter()
            .zip(jobs.logged_response.iter().flatten())
            .filter(|(_, response)| **response > 0.0)
        {
            while self
                .present
                .peek()
                .is_some_and(|Reverse(OrderedFloat(completion))| *completion <= arrival)
            {
                self.present.pop();
            }
            self.present.push(Reverse(OrderedFloat(arrival + response)));
            self.most_at_once = self.most_at_once.max(self.present.len() as u64);
        }
    }

    pub fn observed(&self, clock: &Clock) -> Option<Observed> {
        let [response, delay] = self.totals.map(|(sum, count)| Mean {
            mean: (count > 0).then(|| clock.units(sum) / count as f64),
        });
        let in_node = Most { max: response.mean.map(|_| self.most_at_once) };
        response.mean.or(delay.mean).map(|_| Observed { response, delay, in_node })
    }
}
