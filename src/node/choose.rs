//! Choosing between the engine and the fast paths.

use super::discipline::{Order, Preemption};
use super::engine::{Events, Sharing};
use super::fast::{Lindley, Ranked, Shared, Single};
use super::replayer::Replayer;
use super::spec::Node;

impl Node {
    fn is_one_plain_server(&self) -> bool {
        self.servers == 1 && self.paces.is_empty() && self.vacation.is_none() && self.is_unlimited()
    }

    fn is_single(&self) -> bool {
        self.is_one_plain_server()
            && self.discipline.preemption != Preemption::Repeat
            && self.window.is_whole()
    }

    /// Whether a [`single`] engine plays it, by a rule that cannot tell one busy period from
    /// another.
    pub fn can_be_cut(&self) -> bool {
        self.is_single()
            && self.discipline.is_built_in
            && matches!(self.discipline.order, Order::Ranked(_) | Order::Shared)
    }

    /// The fastest engine that can play this node. `wants_spans` is for a plot of each job.
    pub fn engine(&self, wants_spans: bool) -> Box<dyn Replayer> {
        let is_single = self.is_single();
        match self.discipline.order {
            Order::Arrival if self.is_one_plain_server() => Box::new(Lindley::new(self.window)),
            Order::Ranked(_) if is_single && !wants_spans => {
                Box::new(Single::new(Ranked::new(self.clone())))
            }
            Order::Shared if is_single => Box::new(Single::new(Shared::default())),
            Order::Shared => Box::new(Sharing::new(self.clone())),
            _ => Box::new(Events::new(self.clone())),
        }
    }
}
