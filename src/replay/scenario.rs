//! The conditions of a replay, as a user states them.

use crate::distribution::Distribution;
use crate::node::Discipline;
use crate::time::Time;
use crate::whatif::{ArrivalOrder, Reordering, ServiceOrder};

/// What to change about a trace, the node to put it through, and the stretch to measure.
///
/// The default is the trace as it is through one server, first come, first served; or, where
/// service was recovered from a log, through the logged node. What-ifs apply in the order of these
/// fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scenario {
    /// Deal the same service times to the same arrivals in another order.
    pub order_service: Option<ServiceOrder>,
    /// Lay out the same gaps in another order.
    pub order_arrivals: Option<ArrivalOrder>,
    /// Multiply the arrival rate: time since the origin is divided by this.
    pub scale_rate: Option<f64>,
    /// Multiply every service time.
    pub scale_service: Option<f64>,
    /// Multiply every service time by whatever gives this intensity.
    pub intensity: Option<f64>,
    /// The rule that chooses the next job.
    pub discipline: Option<Discipline>,
    /// The time slice of `rr`.
    pub quantum: Option<Time>,
    /// The number of servers on the one queue.
    pub servers: Option<u32>,
    /// A speed for each server, in place of `servers`.
    pub speeds: Vec<f64>,
    /// Room for so many jobs, those in service included.
    pub capacity: Option<u64>,
    /// A job whose service has not begun this long after its arrival abandons.
    pub patience: Option<Time>,
    /// How long a server that finds no job stays away.
    pub vacation: Option<Distribution>,
    /// Jobs that arrive after this are lost.
    pub close: Option<Time>,
    /// The start of the window that is measured.
    pub from: Option<Time>,
    /// The end of the window that is measured.
    pub to: Option<Time>,
    /// The seed of shuffles, `siro` and vacations.
    pub seed: Option<u64>,
}

impl Scenario {
    pub(crate) fn reordering(&self) -> Reordering {
        Reordering {
            service: self.order_service,
            arrivals: self.order_arrivals,
            seed: self.seed,
            replication: 0,
            among: None,
        }
    }

    /// Whether the whole trace must be at hand before the replay can start.
    pub(crate) fn needs_loading(&self) -> bool {
        !self.reordering().is_none() || self.intensity.is_some()
    }

    /// The settings other than the discipline, the servers and the window, in words.
    pub(crate) fn changes(&self) -> Vec<String> {
        fn said(words: &str, value: &Option<impl std::fmt::Display>) -> Option<String> {
            value.as_ref().map(|value| format!("{words} {value}"))
        }
        let speeds: Vec<_> = self.speeds.iter().map(f64::to_string).collect();
        let changes = [
            self.order_service.map(|order| {
                format!("service in {order:?} order").to_lowercase().replace("shuffle", "shuffled")
            }),
            self.order_arrivals.map(|_| "gaps shuffled".into()),
            said("arrival rate ×", &self.scale_rate.filter(|&factor| factor != 1.0)),
            said("service ×", &self.scale_service.filter(|&factor| factor != 1.0)),
            said("service scaled to intensity", &self.intensity),
            said("quantum", &self.quantum),
            (!speeds.is_empty()).then(|| format!("speeds {}", speeds.join(", "))),
            said("room for", &self.capacity),
            said("patience", &self.patience),
            said("vacations of", &self.vacation),
            said("closing at", &self.close),
        ];
        changes.into_iter().flatten().collect()
    }
}
