//! What it takes to move a node on one event at a time.

use crate::error::Result;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::source::Arrival;

/// A job that is done, and has yet to leave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finished {
    /// As [`Job::tag`].
    pub tag: u32,
    pub(super) slot: usize,
    /// From 1, or 0 for a job that had none to itself.
    pub(super) server: u32,
}

/// The caller asks for the [next event](Self::next_event), [advances](Self::advance_to) to that or
/// to an earlier instant, lets that instant's jobs [arrive](Self::arrive), and asks again. That
/// gives the order of events within an instant that `docs/terms.md` describes.
pub(crate) trait Stepped: Send {
    fn now(&self) -> f64;

    /// The jobs in the node, and those of them that are not being served.
    fn counts(&self) -> (usize, usize);

    /// A job arrives now.
    fn arrive(&mut self, arrival: Arrival<'_>, history: &mut History);

    /// Does what follows the arrivals of this instant, and returns when something next happens
    /// inside the node; infinity if nothing will.
    ///
    /// No job may arrive before `quiet_until`, which lets idle servers skip the vacations up to it.
    fn next_event(&mut self, quiet_until: f64, history: &mut History) -> Result<f64>;

    /// Moves on to `time`, which is no later than the next event, and ends what is due then.
    fn advance_to(&mut self, time: f64, history: &mut History);

    /// Brings the history up to date, since it is about to be observed.
    fn flush(&mut self, _: &mut History) -> Result<()> {
        Ok(())
    }

    /// No job will move again.
    fn finish(&mut self, _: &mut History) -> Result<()> {
        Ok(())
    }
}

/// A node that can be part of a network.
pub(crate) trait Station: Stepped {
    fn is_full(&self) -> bool;

    /// The next job that is done. It keeps its server until it is released.
    fn next_finished(&mut self) -> Option<Finished>;

    /// Lets a finished job leave now, and returns what became of it here.
    fn release(&mut self, finished: Finished, history: &mut History) -> Job;
}
