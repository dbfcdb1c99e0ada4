//! What every way of replaying a node offers.

use super::history::History;
use crate::error::Result;
use crate::job::Batch;

/// Serves jobs, and writes what happens in a log.
pub(crate) trait Replayer: Send {
    /// Takes the next jobs, in order of arrival. The log has been cleared since the last call.
    fn admit(&mut self, jobs: &Batch, history: &mut History) -> Result<()>;

    /// No more will come: serves those that are left.
    fn finish(&mut self, history: &mut History) -> Result<()>;
}
