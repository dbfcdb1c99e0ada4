//! Several instances of a node behind a balancer, as the engines take them.

use std::sync::Arc;

use super::staffing::Staffing;

pub(crate) const MOST_INSTANCES: u32 = 10_000;

/// How many copies of a node there are. Its `dispatch` chooses among them.
#[derive(Clone, Debug)]
pub(crate) struct Fleet {
    /// At the origin.
    pub instances: u32,
    pub size: FleetSize,
    /// Whether each job goes to the instance that its log names.
    pub is_as_logged: bool,
    /// Within one instance: how many servers those with lower numbers have.
    pub servers_before: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum FleetSize {
    Fixed,
    /// The "servers" of the schedule are instances. There is always at least one.
    Scheduled(Arc<Staffing>),
    Autoscaled(Autoscale),
}

/// The settings of an autoscaler, with times in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Autoscale {
    pub utilization: f64,
    pub least: u32,
    pub most: u32,
    pub period: f64,
    pub startup: f64,
    pub cooldown: f64,
}

/// The instances from some time on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Census {
    pub time: f64,
    pub ready: u32,
    pub starting: u32,
    /// Those that take no new jobs, and have yet to finish their own.
    pub draining: u32,
}

impl Census {
    pub fn all(self) -> u32 {
        self.ready + self.starting + self.draining
    }

    /// The time of all instances between two instants, and the most that there were for a positive time.
    pub fn totals(log: &[Self], from: f64, to: f64) -> (f64, u32) {
        let ends = log.iter().skip(1).map(|next| next.time).chain([f64::INFINITY]);
        let stretches =
            log.iter().zip(ends).map(|(own, end)| (own.all(), end.min(to) - own.time.max(from)));
        let first = log.iter().rfind(|own| own.time <= from).map_or(0, |own| own.all());
        stretches
            .filter(|stretch| stretch.1 > 0.0)
            .fold((0.0, first), |(time, most), (count, length)| {
                (time + f64::from(count) * length, most.max(count))
            })
    }
}

impl Fleet {
    pub fn is_fixed(&self) -> bool {
        matches!(self.size, FleetSize::Fixed)
    }
}
