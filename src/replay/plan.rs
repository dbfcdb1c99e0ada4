//! A scenario checked against one trace, and counted in its ticks.

use super::scenario::{Conditions, Scenario};
use crate::error::{Error, Result, positive};
use crate::job::{Batch, Window};
use crate::node::{Discipline, MOST_SERVERS, Node, Order};
use crate::stats::Arrivals;
use crate::time::{Clock, Decimal, Ratio, Time};
use crate::trace::{Loaded, LoggedAs, Provenance, TraceInfo};
use crate::warning::Warning;
use crate::whatif::Scaling;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub clock: Clock,
    pub scaling: Scaling,
    pub node: Node,
    pub has_priority: bool,
    pub conditions: Conditions,
    /// Whether it differs from the logged system.
    pub is_what_if: bool,
    /// The intensity that the service times have yet to be scaled to.
    pub intensity: Option<f64>,
    pub warnings: Vec<Warning>,
}

impl Plan {
    /// `also_whole` are further times, in units, that the tick should count exactly.
    pub fn new(scenario: &Scenario, info: &TraceInfo, also_whole: &[Decimal]) -> Result<Self> {
        let logged_discipline = match info.logged {
            Some(logged) if logged.served == LoggedAs::Ps => "ps".parse()?,
            _ => Discipline::default(),
        };
        let logged_servers = info.logged.map_or(1, |logged| logged.servers());
        let discipline = scenario.discipline.clone().unwrap_or_else(|| logged_discipline.clone());
        let servers = if scenario.speeds.is_empty() {
            scenario.servers.unwrap_or(logged_servers)
        } else {
            scenario.speeds.len() as u32
        };
        check(scenario, &discipline, servers, info.schema.priority)?;

        let mut clock = info.clock;
        let factor = |flag, factor: Option<f64>| {
            factor.map_or(Ok(Ratio::ONE), |factor| positive(flag, factor).map(Ratio::of))
        };
        let arrival = factor("--scale-rate", scenario.scale_rate)?.inverse();
        let service = factor("--scale-service", scenario.scale_service)?;
        let paces = scenario
            .speeds
            .iter()
            .map(|&speed| Ok(factor("--speeds", Some(speed))?.inverse()))
            .collect::<Result<Vec<_>>>()?;
        clock.split_by(service.parts());
        clock.split_by(arrival.parts());
        paces.iter().for_each(|pace| clock.split_by(pace.parts().saturating_mul(service.parts())));

        let duration = |flag, time: &Option<Time>| {
            time.as_ref().map(|time| clock.duration(flag, time)).transpose()
        };
        let instant = |flag, time: &Option<Time>| {
            time.as_ref().map(|time| clock.since_origin(flag, time)).transpose()
        };
        let times = [
            duration("--quantum", &scenario.quantum)?,
            duration("--patience", &scenario.patience)?,
            instant("--close", &scenario.close)?,
            instant("--from", &scenario.from)?,
            instant("--to", &scenario.to)?,
        ];
        let vacation_step = scenario
            .vacation
            .as_ref()
            .and_then(|vacation| vacation.law.atoms())
            .map(|atoms| Decimal::new(1, -atoms.places()));
        times
            .iter()
            .flatten()
            .chain(&vacation_step)
            .chain(also_whole)
            .for_each(|&time| clock.resolve(time));
        let [quantum, patience, close, from, to] =
            times.map(|time| time.map(|time| clock.ticks(time)));
        let window = Window { from: from.unwrap_or(0.0).max(0.0), to: to.unwrap_or(f64::INFINITY) };
        if window.to <= window.from {
            return Err(Error::usage(format!(
                "--to must be later than --from and than the origin, {}",
                clock.instant(0.0)
            )));
        }
        if quantum == Some(0.0) {
            return Err(Error::usage("--quantum must be above 0")
                .hint("--discipline ps, which is the limit of a short quantum"));
        }
        if let Some(vacation) = &scenario.vacation {
            clock.check_unit("--vacation", vacation, vacation.has_unit)?;
            if vacation.law.mean() == 0.0 {
                return Err(Error::usage("--vacation must have a mean above 0"));
            }
        }

        let changes = scenario.described();
        let mut warnings = Vec::new();
        if matches!(discipline.order, Order::Shared)
            && patience.is_some()
            && scenario.vacation.is_none()
        {
            warnings.push(Warning::new(
                "no_effect",
                "--patience has no effect under ps, where every job's service begins on arrival",
            ));
        }
        let split = clock.split as f64;
        Ok(Self {
            clock,
            scaling: Scaling { arrival: arrival.times(split), service: service.times(split) },
            has_priority: info.schema.priority,
            conditions: Conditions {
                discipline: discipline.to_string(),
                servers,
                changes: changes.clone(),
            },
            is_what_if: !changes.is_empty()
                || servers != logged_servers
                || discipline.built_in_name() != logged_discipline.built_in_name(),
            intensity: scenario
                .intensity
                .map(|intensity| positive("--intensity", intensity))
                .transpose()?,
            warnings,
            node: Node {
                discipline,
                servers,
                paces,
                window,
                quantum: quantum.unwrap_or(f64::INFINITY),
                capacity: scenario.capacity.unwrap_or(u64::MAX),
                patience: patience.unwrap_or(f64::INFINITY),
                close: close.unwrap_or(f64::INFINITY),
                vacation: scenario.vacation.as_ref().map(|vacation| vacation.law.clone()),
                ticks_per_unit: clock.ticks_per_unit(),
                seed: scenario.seed,
                replication: 0,
            },
        })
    }

    /// Whether every job counts, and is served for as long as it asks.
    pub fn keeps_input(&self) -> bool {
        self.node.window.is_whole() && self.node.is_unlimited() && self.node.paces.is_empty()
    }

    /// Scales the service times to the intensity that was asked for, which takes a pass.
    pub fn reach_intensity(&mut self, trace: &Loaded) -> Result<()> {
        let Some(wanted) = self.intensity else { return Ok(()) };
        let mut arrivals = Arrivals::new(self.node.window, self.clock.starts_at_first);
        let mut scratch = Batch::default();
        for batch in trace.read() {
            arrivals.see(self.scaling.apply(&batch?, &mut scratch));
        }
        let measured = arrivals
            .intensity(self.node.speed())
            .filter(|&measured| measured > 0.0 && wanted / measured < 1e60);
        let measured = measured.ok_or_else(|| {
            Error::no_solution(
                "--intensity cannot be reached: the jobs have no service, or no time between \
                 their arrivals",
            )
        })?;
        self.scaling.service *= wanted / measured;
        Ok(())
    }

    /// Refuses what only the whole trace can show to be unanswerable, and warns of what is doubtful.
    pub fn check_against(&self, provenance: &Provenance) -> Result<Option<Warning>> {
        // A user's own discipline may look at priorities.
        let Discipline { needs_priority, is_built_in, .. } = self.node.discipline;
        if let Some(error) =
            provenance.missing_priority.as_ref().filter(|_| needs_priority || !is_built_in)
        {
            return Err(error.clone());
        }
        // A log fits any number of shared servers, so what a change would do depends on knowing it.
        let Some(most) = provenance.unexplained_overlap else { return Ok(None) };
        let cause = format!(
            "up to {most} jobs overlap in the log; any number of servers fits that, and too few \
             invent saturation"
        );
        if self.is_what_if {
            return Err(Error::usage(format!("a what-if needs --logged-servers: {cause}"))
                .hint("--logged-servers N, the cores or workers that the logged system had"));
        }
        Ok(Some(Warning::new(
            "logged_servers",
            format!("{cause}. Service times and utilization assume 1: give --logged-servers N"),
        )))
    }
}

/// Refuses, by name, the combinations that make no sense.
fn check(
    scenario: &Scenario,
    discipline: &Discipline,
    servers: u32,
    has_priority: bool,
) -> Result<()> {
    let has_speeds = !scenario.speeds.is_empty();
    let is_sliced = matches!(discipline.order, Order::Sliced);
    let refusal = if scenario.intensity.is_some() && scenario.scale_service.is_some() {
        Error::usage("--intensity and --scale-service both scale the service times: give one")
    } else if has_speeds && scenario.servers.is_some() {
        Error::usage("--servers and --speeds both give the number of servers: give one")
    } else if !(1..=MOST_SERVERS).contains(&servers) {
        Error::usage(format!("--servers must be from 1 to 1,000,000, not {servers}"))
    } else if has_speeds && discipline.is_preemptive() {
        Error::usage(format!(
            "--speeds is for disciplines that do not preempt, and {discipline} does"
        ))
        .hint("--servers, or --discipline fcfs")
    } else if is_sliced && scenario.quantum.is_none() {
        Error::usage("--discipline rr needs --quantum, its time slice")
    } else if !is_sliced && scenario.quantum.is_some() {
        Error::usage(format!("--quantum is for --discipline rr, not {discipline}"))
    } else if discipline.needs_priority && !has_priority {
        Error::usage(format!("--discipline {discipline} needs a class for each job"))
            .hint("--priority COL, a column of numbers in a trace")
    } else if let Some(capacity) = scenario.capacity.filter(|&capacity| capacity < servers.into()) {
        Error::usage(format!(
            "--capacity {capacity} leaves no room for a job on each of --servers {servers}: it \
             counts the jobs in service too"
        ))
    } else {
        return Ok(());
    };
    Err(refusal)
}
