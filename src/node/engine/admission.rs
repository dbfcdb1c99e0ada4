//! Which arrivals come in, and how long each will wait.

use crate::distribution::{Purpose, keyed_unit};
use crate::node::drawn::DrawnTimes;
use crate::node::job::Job;
use crate::node::spec::{Node, Patience};

pub(crate) struct Admission {
    capacity: u64,
    close: f64,
    balking: Vec<f64>,
    /// Balking draws are keyed by job number, so a job gets the same draw on any node.
    key: u64,
    fixed_patience: Option<f64>,
    drawn_patience: Option<DrawnTimes>,
}

impl Admission {
    pub fn new(node: &Node) -> Self {
        let (fixed_patience, drawn_patience) = match &node.patience {
            Patience::Unlimited => (Some(f64::INFINITY), None),
            Patience::Fixed(patience) => (Some(*patience), None),
            Patience::Drawn(law) => (None, Some(node.drawn(law.clone(), Purpose::Patience))),
            Patience::Own => (None, None),
        };
        Self {
            capacity: node.capacity,
            close: node.close,
            balking: node.balking.clone(),
            key: node.random(Purpose::Balking).unit().to_bits(),
            fixed_patience,
            drawn_patience,
        }
    }

    /// The patience of the next job to arrive. `own` is what the trace has for it.
    #[inline(always)]
    pub fn patience(&mut self, own: f64) -> f64 {
        self.fixed_patience
            .unwrap_or_else(|| self.drawn_patience.as_mut().map_or(own, DrawnTimes::draw))
    }

    #[inline(always)]
    pub fn is_full(&self, present: usize) -> bool {
        present as u64 >= self.capacity
    }

    /// Whether a job is admitted when it finds `present` jobs in the node.
    #[inline(always)]
    pub fn admits(&self, job: &Job, present: usize) -> bool {
        let chance = self.balking.get(present).or(self.balking.last());
        let balks = chance.is_some_and(|&chance| keyed_unit(self.key, job.number, 0) < chance);
        job.arrival <= self.close && !self.is_full(present) && !balks
    }
}
