//! The conditions of a replay, as a user states them.

use std::fmt;

use crate::distribution::Distribution;
use crate::error::Result;
use crate::figures::serialize_as_text;
use crate::node::Discipline;
use crate::settings::{Settings, settings};
use crate::time::Time;
use crate::whatif::{ArrivalOrder, Reordering, ServiceOrder};

settings! {
    /// What to change about a trace, the node to put it through, and the stretch to measure.
    ///
    /// The default is the trace as it is through one server, first come, first served; or, where
    /// service was recovered from a log, through the logged node. What-ifs apply in the order of
    /// these fields.
    #[derive(Clone, Debug, Default)]
    pub struct Scenario {
        "What-ifs (reordering and --intensity keep the trace: 16 to 24 bytes a job, on disk)" {
            /// Deal the service times `ascending`, `descending`, `reverse` or `shuffle`.
            order_service: Option<ServiceOrder> = Choice "ORDER" => service_order;
            /// `shuffle` the gaps between arrivals.
            order_arrivals: Option<ArrivalOrder> = Choice "ORDER" => arrival_order;
            /// Multiply the arrival rate, by dividing the time since the origin.
            scale_rate: Option<f64> = Number "F" => factor("arrival rate");
            /// Multiply every service time.
            scale_service: Option<f64> = Number "F" => factor("service");
            /// Or scale the service times to this intensity.
            intensity: Option<f64> = Number "RHO" => after("service scaled to intensity");
        }
        "The node (T needs a unit, as in 250ms or 5min, if the trace has one)" {
            /// The rule that chooses the next job: `fcfs` (the default), `lcfs`, `siro`, `sjf`,
            /// `ljf`, `priority`, `ps`, `srpt`, `rr`, `lcfs-resume`, `lcfs-repeat`,
            /// `priority-resume` or `priority-repeat`.
            discipline: Option<Discipline> = Choice "D";
            /// The time slice of `rr`.
            quantum: Option<Time> = Time "T" => after("quantum");
            /// The number of servers on the one queue; 1 by default.
            servers: Option<u32> = Count "C";
            /// Or a speed for each server: `1,0.8`.
            speeds: Vec<f64> = Text "S,S" => speeds;
            /// Room for so many jobs, those in service included; others are lost.
            capacity: Option<u64> = Count "K" => after("room for");
            /// A job abandons if its service has not begun this long after its arrival.
            patience: Option<Time> = Time "T" => after("patience");
            /// A server that finds no job leaves for this long: `exp:5`, `const:2`.
            vacation: Option<Distribution> = Text "DIST" => after("vacations of");
            /// Jobs that arrive after this are lost.
            close: Option<Time> = Time "T" => after("closing at");
            /// The seed of everything random; 1 by default.
            seed: Option<u64> = Count "N";
        }
        "The window (T is a duration since the origin, a date or a clock time)" {
            /// Measure from this time on; earlier jobs are still replayed.
            from: Option<Time> = Text "T";
            /// Measure up to this time.
            to: Option<Time> = Text "T";
        }
    }
}

fn after<T: fmt::Display>(words: &str) -> impl Fn(&Option<T>) -> Option<String> {
    move |value| Some(format!("{words} {}", value.as_ref()?))
}

fn factor(of: &str) -> impl Fn(&Option<f64>) -> Option<String> {
    move |factor| Some(format!("{of} × {}", factor.filter(|&factor| factor != 1.0)?))
}

fn service_order(order: &Option<ServiceOrder>) -> Option<String> {
    let order = match (*order)? {
        ServiceOrder::Ascending => "ascending",
        ServiceOrder::Descending => "descending",
        ServiceOrder::Reverse => "reverse",
        ServiceOrder::Shuffle => "shuffled",
    };
    Some(format!("service in {order} order"))
}

fn arrival_order(order: &Option<ArrivalOrder>) -> Option<String> {
    order.map(|ArrivalOrder::Shuffle| "gaps shuffled".into())
}

fn speeds(speeds: &[f64]) -> Option<String> {
    let each: Vec<_> = speeds.iter().map(f64::to_string).collect();
    (!each.is_empty()).then(|| format!("speeds {}", each.join(", ")))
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

    /// Sets a field as its flag would: `set("scale-service", "1.15")`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        Settings::set(self, name, value)
    }
}

/// The node and the what-ifs of a replay, as a report names them.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    pub discipline: String,
    pub servers: u32,
    /// The other settings, each as its declaration describes it.
    pub changes: Vec<String>,
}

serialize_as_text!(Conditions);
