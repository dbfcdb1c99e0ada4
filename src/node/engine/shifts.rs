//! Following a schedule.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::node::shift_end::ShiftEnd;
use crate::node::spec::Node;
use crate::node::staffing::Staffing;

/// The most changes of shift that may be played, and how many each completion earns back.
const MOST_CHANGES: u64 = 2_000_000;
const CHANGES_PER_JOB: u64 = 1000;

/// The servers on duty from now on.
#[derive(Clone, Copy)]
pub(super) struct OnDuty {
    pub servers: usize,
    /// Whether none ever will be again.
    pub has_ended: bool,
}

pub(super) struct Shifts {
    staffing: Arc<Staffing>,
    repeats_jobs: bool,
    has_vacations: bool,
    /// When the present shift ends.
    until: f64,
    has_ended: bool,
    changes_left: u64,
    completed: u64,
    /// [`Staffing::end`], once it has been needed.
    end: Option<f64>,
}

impl Shifts {
    pub fn new(node: &Node) -> Option<Self> {
        Some(Self {
            staffing: node.schedule.clone()?,
            repeats_jobs: node.shift_end == ShiftEnd::Repeat,
            has_vacations: node.vacation.is_some(),
            until: f64::NEG_INFINITY,
            end: None,
            has_ended: false,
            changes_left: MOST_CHANGES,
            completed: 0,
        })
    }

    #[inline(always)]
    pub fn is_due(&self, now: f64) -> bool {
        self.until <= now
    }

    /// Moves on to the current shift. `completed` is the node's total of completions so far.
    pub fn change(&mut self, now: f64, present: usize, completed: u64) -> OnDuty {
        let earned = (completed - std::mem::replace(&mut self.completed, completed))
            .saturating_mul(CHANGES_PER_JOB);
        // An empty node skips its shifts, and so changes at most once for each arrival.
        let is_played = (present > 0 || self.has_vacations) && now == self.until;
        self.changes_left = earned
            .saturating_add(self.changes_left)
            .min(MOST_CHANGES)
            .saturating_sub(is_played.into());
        let (servers, until) = self.staffing.at(now);
        self.until = until;
        self.has_ended =
            servers == 0 && now >= *self.end.get_or_insert_with(|| self.staffing.end());
        OnDuty { servers: servers as usize, has_ended: self.has_ended }
    }

    /// When the next change must be played. An empty node can skip it, unless servers come on duty only to
    /// leave for a vacation.
    #[inline(always)]
    pub fn next_change(&self, present: usize, quiet_until: f64) -> Result<f64> {
        if self.changes_left == 0 {
            return Err(self.endless());
        }
        let is_needed = present > 0 || (self.has_vacations && quiet_until.is_finite());
        Ok(if is_needed && !self.has_ended { self.until } else { f64::INFINITY })
    }

    #[cold]
    fn endless(&self) -> Error {
        if self.repeats_jobs {
            let cause = "under --shift-end repeat a job starts again without end: it is longer than any shift";
            return Error::no_solution(cause).hint("--shift-end resume or finish");
        }
        Error::usage("--schedule changes thousands of times for each job")
            .hint("a longer --cycle, or --servers")
    }
}
