//! How the rows of a trace, or of one of its groups, are made into jobs.

use std::sync::Arc;

use super::service::recovered;
use super::workers::{firmly_shown, suggested};
use crate::error::{Error, Result};
use crate::job::{Batch, Batches, Schema};
use crate::stats::Moments;
use crate::time::Clock;
use crate::trace::infer::Layout;
use crate::trace::info::{Logged, TraceInfo};
use crate::trace::labels::Labels;
use crate::trace::options::{LoggedAs, Origin, ReadOptions};
use crate::trace::order::{LineOrder, Spreading};

/// The first rows, by which the logged node and the need for spreading are judged.
pub(crate) const HEAD_ROWS: usize = 100_000;
/// A hint is found from so many of those, since it takes a dozen recoveries.
const HINT_ROWS: usize = 10_000;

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
}

impl RecoveryPlan {
    /// `head` is in the order of the lines. It may be empty if the layout gives service times.
    pub fn new(
        layout: Arc<Layout>,
        clock: Clock,
        labels: Arc<Labels>,
        options: &ReadOptions,
        head: &Batch,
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
        };
        recovery.judge(head);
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
        if recovery
            .logged
            .is_some_and(|logged| logged.servers.is_none() && logged.served != LoggedAs::Unqueued)
        {
            let head = std::iter::once(Ok(head.slice(0..head.len().min(HINT_ROWS))));
            let mut rows = Batch::gathered(&mut recovery.spread(head, 0), usize::MAX)?;
            rows.sort();
            recovery.hint = suggested(&rows);
        }
        Ok(recovery)
    }

    /// Takes the node that the log firmly shows, unless the user has named another.
    fn judge(&mut self, head: &Batch) {
        let Some(given) = self.logged else { return };
        let cut_off = self.layout.resolution.filter(|(_, is_cut_off)| *is_cut_off);
        let step = cut_off.map(|(step, _)| self.clock.ticks(step));
        let mut rows = head.clone();
        rows.sort();
        let may_be_fcfs = !given.is_told || given.served == LoggedAs::Fcfs;
        match may_be_fcfs.then(|| firmly_shown(&rows, step)).flatten() {
            Some(shown) if given.servers.is_some_and(|servers| servers != shown.servers()) => {
                self.hint = Some(shown)
            }
            Some(shown) if !given.is_told || given.servers.is_none() => self.logged = Some(shown),
            _ => {}
        }
        self.is_coarse = step.zip(self.logged).is_some_and(|(step, logged)| {
            Moments::of(&recovered(&rows, logged))
                .mean()
                .is_some_and(|mean| 0.0 < mean && mean < step)
        });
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
        let Schema { priority, class, kept, patience, gave_up, stations, .. } =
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
                stations,
                other_service,
                ..Schema::default()
            },
            logged: self.logged,
            labels: Arc::clone(&self.labels),
            ranks_classes: self.layout.ranks_classes(),
            is_prepared: false,
            network: self.layout.network.clone(),
            is_drawn: self.spreading.is_some(),
        }
    }
}
