//! Driving a network by the arrivals of a trace, or by its own sources.

use super::jobs::NetworkJobs;
use crate::error::Result;
use crate::job::{BATCH, Batch};
use crate::node::history::History;
use crate::node::replayer::Replayer;
use crate::numeric::float::earlier;

/// A way to play the stations of a network.
///
/// An instant passes in rounds. In each, the jobs that are done move on, in the order in which they came into
/// the network. New jobs come in after the first round, and a visit with no service ends in the round after its start.
pub(crate) trait Played: Send {
    fn jobs(&mut self) -> &mut NetworkJobs;

    fn now(&self) -> f64;

    /// Ends the round, and returns when the next is; infinity if there is none.
    fn settle(&mut self, history: &mut History) -> Result<f64>;

    /// Moves on to `time`, which is no later than the next round, and plays that if it is due.
    fn advance_to(&mut self, time: f64, history: &mut History);

    /// Sends a new job to its first station.
    fn enter(&mut self, slot: usize, station: usize, history: &mut History);

    /// Brings the histories of the stations up to date, since they are about to be observed.
    fn flush(&mut self, history: &mut History) -> Result<()>;

    /// No job will move again.
    fn finish(&mut self, history: &mut History) -> Result<()>;
}

pub(crate) struct NetworkDriver<N>(pub N);

impl<N: Played> NetworkDriver<N> {
    /// Plays every round up to and including the first of an instant, or for infinity until no job is left.
    #[inline(always)]
    fn play_until(&mut self, time: f64, history: &mut History) -> Result<()> {
        loop {
            let next = earlier(self.0.settle(history)?, time);
            if time.is_infinite() && (self.0.jobs().present == 0 || next.is_infinite()) {
                return Ok(());
            }
            self.0.advance_to(next, history);
            if next == time {
                return Ok(());
            }
        }
    }

    /// Makes a batch of its own arrivals, or as many as are left.
    fn play_sources(&mut self, history: &mut History) -> Result<()> {
        history.made = Some(Batch::default());
        let enough = self.0.jobs().arrived + BATCH as u64;
        while self.0.jobs().arrived < enough {
            let inside = self.0.settle(history)?;
            let sources = &self.0.jobs().sources;
            let next = earlier(inside, sources.next());
            if next > sources.until || next.is_infinite() {
                break;
            }
            self.0.advance_to(next, history);
            while let Some(class) = self.0.jobs().sources.take(next) {
                let slot = self.0.jobs().make(class, next, history);
                self.enter(slot, history);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, slot: usize, history: &mut History) {
        let now = self.0.now();
        if let Some(station) = self.0.jobs().enter(slot, now, history) {
            self.0.enter(slot, station, history);
        }
    }
}

/// Gives the whole and its stations one window, which ends with the last service at any of them.
fn share_the_end(history: &mut History) {
    let ends = history.stations.iter().map(|station| station.1.last_completion);
    history.last_completion = ends.fold(history.last_completion, f64::max);
    history
        .stations
        .iter_mut()
        .for_each(|station| station.1.last_completion = history.last_completion);
}

impl<N: Played> Replayer for NetworkDriver<N> {
    /// A network with sources of its own takes no jobs, and makes the next batch instead.
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()> {
        if !self.0.jobs().topology.sources.is_empty() {
            self.play_sources(history)?;
        }
        for (row, &arrival) in jobs.arrival.iter().enumerate() {
            if arrival > self.0.now() {
                self.play_until(arrival, history)?;
            }
            if let Some(slot) = self.0.jobs().admit(jobs, row, history) {
                self.enter(slot, history);
            }
        }
        self.0.flush(history)?;
        share_the_end(history);
        Ok(())
    }

    fn finish(&mut self, history: &mut History) -> Result<()> {
        history.made = None;
        self.0.jobs().sources.until = f64::NEG_INFINITY;
        self.play_until(f64::INFINITY, history)?;
        self.0.finish(history)?;
        share_the_end(history);
        for (_, station) in &mut history.stations {
            station.settle();
            history.totals += station.totals;
        }
        Ok(())
    }
}
