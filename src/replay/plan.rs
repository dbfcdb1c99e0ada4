//! A scenario checked against one trace, and counted in its ticks.

use std::sync::Arc;

use super::scenario::{Conditions, Scenario};
use super::ticks::Ticks;
use crate::error::{Error, Result, positive};
use crate::job::{Batch, Schema, Window};
use crate::node::{Discipline, Dispatch, MOST_SERVERS, Node, Order, Patience};
use crate::query::Percentile;
use crate::stats::Arrivals;
use crate::time::{Clock, Decimal};
use crate::trace::{Loaded, Logged, LoggedAs, Provenance, TraceInfo};
use crate::warning::Warning;
use crate::whatif::{Changes, ClassFactor, Factors, Scaling, combined};

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub clock: Clock,
    pub changes: Option<Changes>,
    pub scaling: Scaling,
    pub node: Node,
    /// That of each station, if the node is a network.
    pub stations: Vec<Self>,
    pub info: TraceInfo,
    /// The longest delay or response that counts as in time.
    pub within: Option<f64>,
    /// Those beyond the usual ones.
    pub percentiles: Vec<Percentile>,
    /// Whether nothing but the number of servers may differ from the logged system.
    pub keeps_all_but_servers: bool,
    pub compresses_time: bool,
    /// A flag that gives a time of day, though the trace has dates.
    pub undated_flag: Option<&'static str>,
    pub conditions: Conditions,
    /// Whether it differs from the logged system.
    pub is_what_if: bool,
    /// The intensity that the service times have yet to be scaled to.
    pub intensity: Option<f64>,
    pub warnings: Vec<Warning>,
}

impl Plan {
    /// As [`Self::new`], for a trace that goes through one node.
    pub(super) fn of_node(
        scenario: &Scenario,
        info: &TraceInfo,
        also_whole: &[Decimal],
    ) -> Result<Self> {
        let logged = if scenario.reads_other {
            info.logged.and_then(Logged::other_reading)
        } else {
            info.logged
        };
        let logged_discipline = match logged {
            Some(logged) if logged.served == LoggedAs::Ps => "ps".parse()?,
            _ => Discipline::default(),
        };
        let logged_servers = logged.map_or(1, Logged::servers);
        let discipline = scenario.discipline.clone().unwrap_or_else(|| logged_discipline.clone());
        let servers = match scenario.speeds.len() {
            0 if let Some(schedule) = &scenario.schedule => schedule.most().max(1),
            0 => scenario.servers.unwrap_or(logged_servers),
            count => count as u32,
        };
        check(scenario, &discipline, servers, info.schema)?;

        let Ticks { clock, scaling, class_service, paces, times } =
            Ticks::new(scenario, info.clock, also_whole)?;
        let [quantum, patience, close, from, to, within, switch_cost] = times;
        let window = Window { from: from.unwrap_or(0.0).max(0.0), to: to.unwrap_or(f64::INFINITY) };
        if window.to <= window.from {
            let origin = clock.instant(0.0);
            return Err(Error::usage(format!(
                "--to must be later than --from and than the origin, {origin}"
            )));
        }
        if quantum == Some(0.0) {
            return Err(Error::usage("--quantum must be above 0")
                .hint("--discipline ps, which is the limit of a short quantum"));
        }
        let schedule = scenario
            .schedule
            .as_ref()
            .map(|schedule| schedule.staffing(scenario.cycle.as_ref(), &clock));
        let described = scenario.described();
        let keeps_all_but_servers =
            described.is_empty() && discipline.built_in_name() == logged_discipline.built_in_name();
        let Scenario { seed, draw, reads_other, .. } = *scenario;
        Ok(Self {
            clock,
            changes: Changes::new(
                &info.labels,
                reads_other,
                class_service,
                traffic(scenario)?,
                seed,
                draw,
            ),
            scaling,
            info: TraceInfo { logged, ..info.clone() },
            stations: Vec::new(),
            within,
            percentiles: Percentile::further(&scenario.percentiles)?,
            conditions: Conditions {
                discipline: discipline.to_string(),
                servers,
                has_schedule: scenario.schedule.is_some(),
                changes_traffic: scenario.changes_traffic(),
                stations: None,
                changes: described,
            },
            keeps_all_but_servers,
            is_what_if: !keeps_all_but_servers || servers != logged_servers,
            undated_flag: [
                ("--close", &scenario.close),
                ("--from", &scenario.from),
                ("--to", &scenario.to),
            ]
            .into_iter()
            .find_map(|(flag, time)| {
                time.as_ref()?.lacks_the_date_of(info.clock.kind).then_some(flag)
            }),
            compresses_time: scenario.scale_rate.is_some_and(|factor| factor != 1.0),
            intensity: scenario
                .intensity
                .map(|intensity| positive("--intensity", intensity))
                .transpose()?,
            warnings: idle_settings(scenario, &discipline, info),
            node: Node {
                discipline,
                servers,
                schedule: schedule.transpose()?.map(Arc::new),
                shift_end: scenario.shift_end.unwrap_or_default(),
                dispatch: scenario.dispatch.unwrap_or_default(),
                line: None,
                holds: false,
                network: None,
                paces,
                window,
                quantum: quantum.unwrap_or(f64::INFINITY),
                switch_cost: switch_cost.unwrap_or(0.0),
                capacity: scenario.capacity.unwrap_or(u64::MAX),
                balking: scenario.balk.clone(),
                patience: match (&scenario.random_patience, patience) {
                    (Some(drawn), _) => Patience::Drawn(drawn.law.clone()),
                    (None, Some(fixed)) => Patience::Fixed(fixed),
                    _ if info.schema.patience => Patience::Own,
                    _ => Patience::Unlimited,
                },
                close: close.unwrap_or(f64::INFINITY),
                vacation: scenario.vacation.as_ref().map(|vacation| vacation.law.clone()),
                ticks_per_unit: clock.ticks_per_unit(),
                seed,
                replication: draw,
            },
        })
    }

    /// The changes that the jobs have yet to go through.
    pub fn pending_changes(&self) -> Option<Changes> {
        self.changes.clone().filter(|_| !self.info.is_prepared)
    }

    /// Whether every job counts, and is served for as long as it asks.
    pub fn keeps_input(&self) -> bool {
        self.changes.is_none()
            && self.node.window.is_whole()
            && self.node.is_unlimited()
            && self.node.paces.is_empty()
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
        if let Some(changes) = &self.changes {
            changes.check_size(provenance.jobs)?;
            changes.check_classes()?;
        }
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
             invent saturation{}",
            Logged::suggestion(provenance.hint)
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
fn check(scenario: &Scenario, discipline: &Discipline, servers: u32, schema: Schema) -> Result<()> {
    let has_speeds = !scenario.speeds.is_empty();
    let has_schedule = scenario.schedule.is_some();
    let is_sliced = discipline.is_sliced;
    let has_class_factors =
        !scenario.class_traffic.is_empty() || !scenario.class_service.is_empty();
    let refusal = if scenario.intensity.is_some() && scenario.scale_service.is_some() {
        Error::usage("--intensity and --scale-service both scale the service times: give one")
    } else if !schema.class && has_class_factors {
        Error::usage("a factor for one class needs the jobs to have classes").hint("--class COL")
    } else if has_speeds && scenario.servers.is_some() {
        Error::usage("--servers and --speeds both give the number of servers: give one")
    } else if has_schedule && (has_speeds || scenario.servers.is_some()) {
        Error::usage("--schedule gives the number of servers: leave out --servers and --speeds")
    } else if has_schedule && scenario.vacation.is_some() {
        Error::usage("--schedule and --vacation both say when servers are away: give one")
    } else if !has_schedule && (scenario.cycle.is_some() || scenario.shift_end.is_some()) {
        Error::usage("--cycle and --shift-end are for a --schedule")
    } else if let Some(chance) = scenario.balk.iter().find(|chance| !(0.0..=1.0).contains(*chance))
    {
        Error::usage(format!("--balk takes chances from 0 to 1, not {chance}"))
    } else if scenario.dispatch.is_some_and(|dispatch| dispatch != Dispatch::Shared)
        && (has_schedule || servers > 10_000)
    {
        Error::usage("--dispatch is for a fixed number of servers, up to 10,000")
    } else if scenario.station.is_some()
        || [&scenario.station_discipline, &scenario.station_servers, &scenario.station_capacity]
            .iter()
            .any(|named| !named.is_empty())
    {
        Error::usage("a setting for one station needs the jobs to go through several")
            .hint("--network FILE")
    } else if scenario.switch_cost.is_some() && matches!(discipline.order, Order::Shared) {
        Error::usage("--switch-cost is not for ps, which never switches")
            .hint("--discipline rr with a --quantum")
    } else if !(1..=MOST_SERVERS).contains(&servers) {
        Error::usage(format!("--servers must be from 1 to 1,000,000, not {servers}"))
    } else if has_speeds && discipline.is_preemptive() {
        Error::usage(format!(
            "--speeds is for disciplines that do not preempt, and {discipline} does"
        ))
        .hint("--servers, or --discipline fcfs")
    } else if is_sliced && scenario.quantum.is_none() {
        Error::usage(format!("--discipline {discipline} needs --quantum, its time slice"))
    } else if !is_sliced && scenario.quantum.is_some() {
        Error::usage(format!("--quantum is for --discipline rr or lrpt, not {discipline}"))
    } else if discipline.needs_priority && !schema.priority {
        Error::usage(format!("--discipline {discipline} needs a class for each job"))
            .hint("--priority COL, a column of numbers; or --class COL with --priority-order")
    } else if let Some(capacity) = scenario
        .capacity
        .filter(|&capacity| capacity < if has_schedule { 1 } else { servers.into() })
    {
        Error::usage(format!(
            "--capacity {capacity} leaves no room for a job on each of --servers {servers}: it \
             counts the jobs in service too"
        ))
    } else {
        return Ok(());
    };
    Err(refusal)
}

fn traffic(scenario: &Scenario) -> Result<Factors> {
    let all = positive("--traffic", scenario.traffic.unwrap_or(1.0))?;
    let named = combined("--traffic", &scenario.class_traffic)?.into_iter();
    Ok(Factors::new(
        all,
        named.map(|(class, own)| ClassFactor::new(class, all * own.to_f64())).collect(),
    ))
}

/// Warns of settings that can change nothing.
fn idle_settings(scenario: &Scenario, discipline: &Discipline, info: &TraceInfo) -> Vec<Warning> {
    let is_shared = matches!(discipline.order, Order::Shared);
    let reasons = [
        (
            is_shared
                && (scenario.patience.is_some() || scenario.random_patience.is_some())
                && scenario.vacation.is_none()
                && scenario.schedule.is_none(),
            "--patience has no effect under ps, where every job's service begins on arrival",
        ),
        (
            info.labels.order.is_some() && scenario.discipline.is_none(),
            "--priority-order changes nothing without --discipline priority",
        ),
    ];
    reasons
        .into_iter()
        .filter(|reason| reason.0)
        .map(|reason| Warning::new("no_effect", reason.1))
        .collect()
}
