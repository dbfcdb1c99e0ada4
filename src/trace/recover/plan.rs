//! How the rows of a trace, or of one of its groups, are made into jobs.

use std::sync::Arc;

use super::contention::{FEWEST_JOBS, Finding, first_look};
use super::routes::Routes;
use super::service::recovered;
use super::workers::{allows_fcfs, firmly_shown, suggested};
use crate::error::{Error, Result};
use crate::job::{Batch, Batches, Schema};
use crate::node::UNLIMITED;
use crate::stats::Moments;
use crate::time::Clock;
use crate::trace::contention::{Obstacle, Stated};
use crate::trace::infer::Layout;
use crate::trace::info::{Logged, TraceInfo};
use crate::trace::labels::Labels;
use crate::trace::options::{LoggedAs, Origin, ReadOptions};
use crate::trace::order::{LineOrder, Spreading};

/// The first rows, by which the logged node and the need for spreading are judged.
pub(crate) const HEAD_ROWS: usize = 100_000;
/// A hint is found from so many of those, since it takes a dozen recoveries.
const HINT_ROWS: usize = 10_000;
/// Stamps are fine enough to show contention if the mean response is so many of their steps.
const FINE_STEPS: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) struct RecoveryPlan {
    pub layout: Arc<Layout>,
    /// The clock of the rows, which counts from the layout's base.
    pub clock: Clock,
    pub labels: Arc<Labels>,
    pub origin: Option<Origin>,
    pub logged: Option<Logged>,
    /// A node that the log suggests, other than that.
    pub hint: Option<Logged>,
    /// Whether service is recovered from stamps that are coarser than it.
    pub is_coarse: bool,
    pub spreading: Option<Spreading>,
    /// What the workers shared, if they are known.
    pub finding: Option<Finding>,
}

impl RecoveryPlan {
    /// `head` is in the order of the lines. It may be empty if the layout gives service times.
    /// `routes` has the source rows of the first jobs, each with a hash of its route.
    pub fn new(
        layout: Arc<Layout>,
        clock: Clock,
        labels: Arc<Labels>,
        options: &ReadOptions,
        head: &Batch,
        routes: &[(u64, u64)],
    ) -> Result<Self> {
        if options.spread && options.no_spread {
            return Err(Error::usage("--spread and --no-spread cannot both be given"));
        }
        let origin = options.origin.clone();
        let logged = layout.logged;
        let mut recovery = Self {
            layout,
            clock,
            labels,
            origin,
            logged,
            hint: None,
            is_coarse: false,
            spreading: None,
            finding: None,
        };
        let mut rows = head.clone();
        rows.sort();
        let obstacle = recovery.judge(&rows);
        if options.spread || (recovery.is_coarse && !options.no_spread) {
            let (step, _) = recovery.layout.resolution.ok_or_else(|| {
                Error::usage("--spread needs stamps with a resolution, which gaps and floating-point numbers lack")
            })?;
            let lines = match logged {
                None => LineOrder::Nothing,
                Some(_) if head.arrival.is_sorted() => LineOrder::Arrivals,
                Some(_) => LineOrder::Completions,
            };
            recovery.spreading = Some(Spreading { step, lines, seed: options.seed });
        }
        let Some(logged) = recovery.logged.filter(|logged| logged.served != LoggedAs::Unqueued)
        else {
            return Ok(recovery);
        };
        if logged.servers.is_none() {
            let rows = recovery.sorted(head.slice(0..head.len().min(HINT_ROWS)))?;
            recovery.hint =
                suggested(&rows, obstacle.is_none().then(|| Routes::new(&rows, routes)));
        } else if logged.stated != Stated::NoContention {
            if recovery.spreading.is_some() {
                rows = recovery.sorted(head.clone())?;
            }
            let obstacle =
                obstacle.or((logged.served != LoggedAs::Fcfs).then_some(Obstacle::NotFcfs));
            recovery.adopt(first_look(&rows, routes, logged, obstacle));
        }
        Ok(recovery)
    }

    /// Takes the workers to have shared what this says.
    pub fn adopt(&mut self, finding: Finding) {
        self.logged.iter_mut().for_each(|logged| logged.cores = finding.contention.cores);
        self.finding = Some(finding);
    }

    /// Some lines as the first draw has them.
    fn sorted(&self, lines: Batch) -> Result<Batch> {
        let mut rows =
            Batch::gathered(&mut self.spread(std::iter::once(Ok(lines)), 0), usize::MAX)?;
        rows.sort();
        Ok(rows)
    }

    /// Takes the node that sorted rows firmly show, unless the user has named another. It returns what keeps
    /// them from showing contention.
    fn judge(&mut self, rows: &Batch) -> Option<Obstacle> {
        let mut logged = self.logged?;
        let cut_off = self.layout.resolution.filter(|(_, is_cut_off)| *is_cut_off);
        let step = cut_off.map(|(step, _)| self.clock.ticks(step));
        let may_be_fcfs = !logged.is_told || logged.served == LoggedAs::Fcfs;
        match may_be_fcfs.then(|| firmly_shown(rows, step)).flatten() {
            Some(shown) if logged.servers.is_some_and(|servers| servers != shown.servers()) => {
                self.hint = Some(shown)
            }
            Some(shown) if !logged.is_told || logged.servers.is_none() => {
                logged = Logged { stated: logged.stated, ..shown }
            }
            _ => {}
        }
        // Nothing says that a real system had one server, and jobs that overtake each other show that it had not.
        let is_assumed =
            !logged.is_told && logged.servers.is_none() && logged.stated == Stated::Nothing;
        if is_assumed
            && logged.served == LoggedAs::Fcfs
            && self.layout.is_of_a_system()
            && !allows_fcfs(rows, 1)
        {
            logged.served = LoggedAs::Ps;
        }
        let has_cores = matches!(logged.stated, Stated::Cores(..));
        logged.servers = logged.servers.or(has_cores.then_some(UNLIMITED));
        let responses = Moments::of(rows.logged_response.as_deref().unwrap_or_default());
        let is_coarse = step.is_some_and(|step| responses.mean() < Some(FINE_STEPS * step));
        let obstacle = [
            (self.layout.preset.is_some_and(|preset| preset.is_load_test), Obstacle::LoadTest),
            (is_coarse, Obstacle::CoarseStamps),
            (rows.len() < FEWEST_JOBS, Obstacle::FewJobs),
        ];
        let obstacle = obstacle.into_iter().find_map(|(holds, obstacle)| holds.then_some(obstacle));
        // Workers take their requests in turn. Coarse stamps cannot refute that, but only stated cores call for it then.
        if let Some(servers) =
            logged.servers.filter(|_| !logged.is_told && logged.served == LoggedAs::Ps)
        {
            let is_tested = logged.stated == Stated::Nothing && obstacle.is_none();
            if servers == UNLIMITED
                || (has_cores && is_coarse)
                || ((has_cores || is_tested) && allows_fcfs(rows, servers))
            {
                logged.served = LoggedAs::Fcfs;
            }
        }
        self.logged = Some(logged);
        self.is_coarse = step.is_some_and(|step| {
            Moments::of(&recovered(rows, logged))
                .mean()
                .is_some_and(|mean| 0.0 < mean && mean < step)
        });
        obstacle
    }

    /// The rows of one draw, still in the order of the lines.
    pub fn spread<'a>(
        &self,
        rows: impl Iterator<Item = Result<Batch>> + 'a,
        draw: u64,
    ) -> Box<Batches<'a>> {
        match &self.spreading {
            Some(spreading) => Box::new(spreading.apply(rows, self.clock, draw)),
            None => Box::new(rows),
        }
    }

    /// What is known of the jobs before the origin is.
    pub fn info(&self) -> TraceInfo {
        let Schema { priority, class, kept, patience, gave_up, served_by, stations, .. } =
            self.layout.schema();
        let resolution = self.layout.resolution.filter(|_| self.spreading.is_none());
        let other_service = self.logged.and_then(Logged::other_reading).is_some();
        TraceInfo {
            clock: self.spreading.map_or(self.clock, |spreading| spreading.clock(self.clock)),
            stamp_step: resolution.map_or(0.0, |(step, _)| self.clock.ticks(step)),
            // The other columns have served their purpose once the jobs have their service times.
            schema: Schema {
                priority,
                class,
                kept,
                patience,
                gave_up,
                served_by,
                logged_delay: served_by,
                logged_response: served_by,
                stations,
                other_service,
                ..Schema::default()
            },
            logged: self.logged,
            instances: None,
            duty: None,
            labels: Arc::clone(&self.labels),
            ranks_classes: self.layout.ranks_classes(),
            is_prepared: false,
            network: self.layout.network.clone(),
            is_drawn: self.spreading.is_some(),
        }
    }
}
