//! The last stage of reading: sorted rows become jobs with service times, counted from the origin.

use std::cell::RefCell;

use super::observed::LogObserver;
use super::origin::find_origin;
use super::service::Recovery;
use crate::error::{Error, Result};
use crate::job::{BATCH, Batch, Batches, Schema};
use crate::time::Clock;
use crate::trace::infer::Layout;
use crate::trace::info::{Assumption, Provenance, Reading, TraceInfo};
use crate::trace::options::{LoggedAs, Origin};
use crate::trace::parse::Files;
use crate::trace::role::Role;
use crate::vector::sum_of;
use crate::warning::Warning;
use crate::words::{counted, figure};

/// Yields full batches, so that no sum depends on how a file was cut into chunks.
pub(crate) struct Jobs<'a, 'f> {
    rows: &'a mut Batches<'a>,
    files: &'a RefCell<Files<'f>>,
    layout: &'a Layout,
    recovery: Option<Recovery>,
    observer: LogObserver,
    has_ended: bool,
    /// The batch being handed out, and its first row that has not been.
    current: (Batch, usize),
    first: Option<Batch>,
    /// The origin, in ticks since the base.
    shift: f64,
    count: u64,
    work: f64,
    pub info: TraceInfo,
}

impl<'a, 'f> Jobs<'a, 'f> {
    /// `clock` counts from the layout's base.
    pub fn new(
        rows: &'a mut Batches<'a>,
        files: &'a RefCell<Files<'f>>,
        layout: &'a Layout,
        clock: Clock,
        origin: Option<&Origin>,
    ) -> Result<Self> {
        // The other columns have served their purpose once the jobs have their service times.
        let schema = Schema { priority: layout.has(Role::Priority), ..Schema::default() };
        let info = TraceInfo { clock, schema, logged: layout.logged };
        let mut jobs = Self {
            rows,
            files,
            layout,
            recovery: layout.logged.map(Recovery::new),
            observer: LogObserver::default(),
            has_ended: false,
            current: (Batch::default(), 0),
            first: None,
            shift: 0.0,
            count: 0,
            work: 0.0,
            info,
        };
        let mut first = jobs.fill()?;
        (jobs.info.clock, jobs.shift) = find_origin(
            &first,
            clock,
            origin,
            layout.has(Role::Interarrival) && !layout.has_filters(),
        )?;
        first.arrival.iter_mut().for_each(|arrival| *arrival -= jobs.shift);
        jobs.first = Some(first);
        Ok(jobs)
    }

    /// The next rows with their service times.
    fn served(&mut self) -> Result<Option<Batch>> {
        loop {
            let recovered = self.recovery.as_mut().and_then(Recovery::pop);
            if recovered.is_some() || self.has_ended {
                return Ok(recovered);
            }
            let rows = self.rows.next().transpose()?;
            rows.iter().for_each(|rows| self.observer.see(rows));
            match (rows, &mut self.recovery) {
                (rows, None) => return Ok(rows),
                (Some(rows), Some(recovery)) => recovery.push(rows),
                (None, Some(recovery)) => {
                    recovery.finish();
                    self.has_ended = true;
                    // Only now is it known how many servers the log would need.
                    if let Some(job) = recovery.overtaker.take() {
                        return Err(self.files.borrow().places.locate(
                            self.not_first_come(),
                            &job,
                            0,
                        ));
                    }
                }
            }
        }
    }

    fn not_first_come(&self) -> Error {
        let servers = self.info.logged.map_or(1, |logged| logged.servers());
        let most = self.observer.most_at_once;
        Error::input(format!(
            "this job left before its turn, which first come, first served on {} cannot do; the \
             log shows up to {} at once",
            counted(servers.into(), "server"),
            counted(most, "job")
        ))
        .hint(format!(
            "--logged-servers N (up to {}) for more servers, --logged-as ps if they shared the \
             machine, or --logged-as unqueued if nothing queued",
            most.max(u64::from(servers) + 1)
        ))
    }

    fn fill(&mut self) -> Result<Batch> {
        let mut batch = Batch::of(Vec::with_capacity(BATCH), Vec::with_capacity(BATCH));
        while batch.len() < BATCH {
            let (rows, from) = &mut self.current;
            if *from == rows.len() {
                let Some(mut rows) = self.served()? else { break };
                rows.conform(self.info.schema);
                self.current = (rows, 0);
                continue;
            }
            let taken = *from..rows.len().min(*from + BATCH - batch.len());
            *from = taken.end;
            batch.append(rows, taken);
        }
        if self.shift != 0.0 {
            batch.arrival.iter_mut().for_each(|arrival| *arrival -= self.shift);
        }
        self.count += batch.len() as u64;
        if matches!(self.layout.resolution, Some((_, true))) {
            self.work += sum_of([&batch.service], |[service]| service);
        }
        Ok(batch)
    }

    /// What there is to say of the jobs, once all have been read. `name` is the trace's.
    pub fn provenance(&self, name: &str) -> Provenance {
        let TraceInfo { clock, logged, .. } = self.info;
        let remark = self.layout.preset.and_then(|preset| preset.remark.as_deref());
        let mut provenance = Provenance {
            jobs: self.count,
            observed: self.observer.observed(&clock),
            reading: Reading {
                name: name.into(),
                layout: self.layout.description.clone(),
                clock: Some(clock),
                other_lines: 0,
            },
            assumptions: logged
                .map(Assumption::Recovered)
                .into_iter()
                .chain(remark.map(|remark| Assumption::Remark(remark.into())))
                .collect(),
            ..Provenance::default()
        };
        let mean_service = clock.units(self.work) / self.count as f64;
        if let Some((step, true)) = self.layout.resolution
            && step.to_f64() > mean_service
            && mean_service > 0.0
        {
            let unit = if clock.in_seconds { " s" } else { "" };
            provenance.warnings.push(Warning::new(
                "coarse_stamps",
                format!(
                    "the stamps' resolution of {step}{unit} is coarser than the mean service of \
                     {}{unit}, so jobs may only seem to arrive together; --spread spreads them out",
                    figure(mean_service)
                ),
            ));
        }
        if logged.is_some_and(|logged| logged.served == LoggedAs::Ps && logged.servers.is_none())
            && self.observer.most_at_once > 1
        {
            provenance.unexplained_overlap = Some(self.observer.most_at_once);
        }
        provenance
    }
}

impl Iterator for Jobs<'_, '_> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.first.take().map_or_else(|| self.fill(), Ok))
            .filter(|batch| !batch.as_ref().is_ok_and(Batch::is_empty))
    }
}
