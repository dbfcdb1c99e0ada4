//! The list of events.

use std::sync::Arc;

use super::plan::Plan;
use crate::node::{Event, EventKind, Staffing};
use crate::time::Clock;

/// One thing that happened, and the state of the node just after it.
#[derive(Clone, Copy, Debug)]
pub struct EventRecord<'a> {
    pub(crate) event: Event,
    pub(crate) clock: &'a Clock,
    counts: [u64; 2],
}

impl EventRecord<'_> {
    /// When, since the origin.
    pub fn time(&self) -> f64 {
        self.clock.units(self.event.time)
    }

    /// What.
    pub fn kind(&self) -> EventKind {
        self.event.kind
    }

    /// To which job, by its place in the order of arrival from 1.
    pub fn job(&self) -> u64 {
        self.event.job + 1
    }

    /// At which server, from 1, if at any.
    pub fn server(&self) -> Option<u32> {
        (self.event.server > 0).then_some(self.event.server)
    }

    /// The jobs in the node.
    pub fn in_node(&self) -> u64 {
        self.counts[0]
    }

    /// Those of them that are not being served. Under `ps` it is those beyond one for each server.
    pub fn in_queue(&self) -> u64 {
        self.counts[1]
    }
}

/// Keeps the counts from one event to the next.
pub(super) struct EventList {
    clock: Clock,
    /// The servers, if the jobs share them.
    shared: Option<Arc<Staffing>>,
    in_node: u64,
    in_service: u64,
}

impl EventList {
    pub fn new(plan: &Plan) -> Self {
        let shared = plan.node.is_shared().then(|| plan.node.staffing());
        Self { clock: plan.clock, shared, in_node: 0, in_service: 0 }
    }

    pub fn record(&mut self, event: Event) -> EventRecord<'_> {
        let (in_node, in_service) = match event.kind {
            EventKind::Arrive => (1, 0),
            EventKind::Start => (0, 1),
            EventKind::Preempt => (0, -1),
            EventKind::Complete => (-1, -1),
            EventKind::Lose | EventKind::Abandon => (-i64::from(event.was_inside), 0),
        };
        self.in_node = self.in_node.saturating_add_signed(in_node);
        self.in_service = self.in_service.saturating_add_signed(in_service);
        let servers =
            self.shared.as_ref().map_or(u64::MAX, |staffing| staffing.at(event.time).0.into());
        EventRecord {
            event,
            clock: &self.clock,
            counts: [self.in_node, self.in_node - self.in_service.min(servers)],
        }
    }
}
