//! The jobs of several instances: recovered within each, and then set in one order.

use std::ops::Range;
use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::jobs::{Jobs, Locate};
use super::observed::LogObserver;
use super::origin::find_origin;
use super::plan::RecoveryPlan;
use crate::error::Result;
use crate::job::Batch;
use crate::progress::Progress;
use crate::store::{Sorter, Store};
use crate::trace::info::{Provenance, TraceInfo};
use crate::warning::Warning;
use crate::words::{counted, listed};

/// The rows of each instance in the order of their lines, and the one node that all are taken to be.
pub(crate) struct InstanceLogs {
    pub rows: Arc<Store>,
    pub batches: Vec<Range<usize>>,
    pub plan: RecoveryPlan,
    /// The place of the instance that `plan` was made for.
    pub typical: usize,
}

/// The place of the plan that stands for all: of those that show the most servers, the middle one by what they
/// share. An instance that was never busy shows too few. It comes with a warning if they firmly disagree.
pub(crate) fn typical(plans: &[RecoveryPlan]) -> (usize, Option<Warning>) {
    let servers = |plan: &RecoveryPlan| plan.logged.and_then(|logged| logged.servers);
    let most = plans.iter().map(servers).max().flatten();
    let mut places: Vec<_> =
        (0..plans.len()).filter(|&place| servers(&plans[place]) == most).collect();
    let capacity = |plan: &RecoveryPlan| {
        plan.logged.and_then(|logged| logged.cores).map_or(f64::INFINITY, |cores| cores.capacity())
    };
    places.sort_by_key(|&place| OrderedFloat(capacity(&plans[place])));
    let mut shown: Vec<u32> = plans.iter().filter_map(servers).collect();
    shown.sort_unstable();
    shown.dedup();
    let message = format!(
        "the instances show {} servers, and all are taken to have the most, so the waiting at the others counts as service; \
         replay each kind by itself",
        listed(&shown.iter().map(u32::to_string).collect::<Vec<_>>())
    );
    (
        places[(places.len() - 1) / 2],
        (shown.len() > 1).then(|| Warning::new("unequal_instances", message)),
    )
}

impl InstanceLogs {
    /// The rows of one instance as a draw has them, in order of arrival.
    fn sorted(
        &self,
        place: usize,
        draw: u64,
        progress: &Progress,
    ) -> Result<impl Iterator<Item = Result<Batch>> + use<>> {
        let lines = self.batches[place]
            .clone()
            .map(|index| progress.check().and_then(|()| self.rows.get(index)));
        // Each instance has its own luck.
        Sorter::default().sort(&mut self.plan.spread(lines, draw ^ (place as u64) << 32))
    }

    /// Takes what the whole log of the typical instance shows of contention, if its first rows showed otherwise.
    pub fn revise(&mut self, progress: &Progress) -> Result<()> {
        if self.plan.finding.is_none() {
            return Ok(());
        }
        let plan = RecoveryPlan { origin: None, ..self.plan.clone() };
        let mut rows = self.sorted(self.typical, 0, progress)?;
        let mut jobs = Jobs::new(&mut rows, &plan, &|error, _| error)?;
        jobs.try_for_each(|batch| batch.map(drop))?;
        jobs.second_look()?.into_iter().for_each(|finding| self.plan.adopt(finding));
        Ok(())
    }

    /// One draw of all the jobs. `name` is the trace's.
    pub fn jobs(
        &self,
        draw: u64,
        locate: &Locate<'_>,
        name: &str,
        progress: &Progress,
    ) -> Result<(Store, TraceInfo, Provenance)> {
        let plan = RecoveryPlan { origin: None, ..self.plan.clone() };
        let (mut all, mut parts, mut spans) = (Sorter::default(), Vec::new(), Vec::new());
        for place in 0..self.batches.len() {
            let mut rows = self.sorted(place, draw, progress)?;
            let mut jobs = Jobs::new(&mut rows, &plan, locate)?;
            let (shift, mut span) = (jobs.shift, (f64::INFINITY, 0.0));
            for batch in &mut jobs {
                let mut batch = batch?;
                batch.arrival.iter_mut().for_each(|arrival| *arrival += shift);
                span = (span.0.min(batch.arrival[0]), batch.arrival[batch.len() - 1]);
                batch.instance = Some(vec![place as u16 + 1; batch.len()]);
                all.push(&batch)?;
            }
            spans.push(span);
            parts.push(jobs.provenance(name, plan.finding.as_ref()));
        }
        let mut info = plan.info();
        (info.schema.instance, info.instances) = (true, Some(self.batches.len() as u32));
        let (mut store, mut shift) = (Store::default(), None);
        for batch in all.finish()? {
            let mut batch = batch?;
            if shift.is_none() {
                let origin = find_origin(&batch, info.clock, self.plan.origin.as_ref(), false)?;
                (info.clock, shift) = (origin.0, Some(origin.1));
            }
            batch.arrival.iter_mut().for_each(|arrival| *arrival -= shift.unwrap_or(0.0));
            store.push(&batch)?;
        }
        let mut provenance = joined(parts, self.typical);
        provenance.reading.clock = Some(info.clock);
        provenance.warnings.extend(come_and_go(&spans, provenance.jobs));
        if draw == 0 {
            provenance.observed = self.observer(progress)?.observed(&info.clock);
        }
        Ok((store, info, provenance))
    }

    /// What the logs show together.
    fn observer(&self, progress: &Progress) -> Result<LogObserver> {
        let (mut all, mut observer) = (Sorter::default(), LogObserver::default());
        for place in 0..self.batches.len() {
            self.sorted(place, 0, progress)?
                .try_for_each(|rows| all.push(&Batch { group: None, ..rows? }))?;
        }
        all.finish()?.try_for_each(|rows| rows.map(|rows| observer.see(&rows)))?;
        Ok(observer)
    }
}

/// What is said of the typical instance, with the counts of all and each kind of warning once.
fn joined(parts: Vec<Provenance>, typical: usize) -> Provenance {
    let jobs = parts.iter().map(|part| part.jobs).sum();
    let delays: Option<f64> =
        parts.iter().map(|part| Some(part.recovered_delay? * part.jobs as f64)).sum();
    let each = parts
        .iter()
        .enumerate()
        .map(|(place, part)| (format!("instance {}", place + 1), part.warnings.clone()));
    let whose = |name: &str, others: usize| {
        if others == 0 { name.into() } else { format!("{name} and {others} more") }
    };
    Provenance {
        jobs,
        unexplained_overlap: parts.iter().filter_map(|part| part.unexplained_overlap).max(),
        allows_other_reading: parts.iter().all(|part| part.allows_other_reading),
        in_service: parts.iter().filter_map(|part| part.in_service).max(),
        recovered_delay: delays.map(|sum| sum / jobs as f64),
        warnings: Warning::gathered(each, whose),
        ..parts[typical].clone()
    }
}

/// Warns if the logs are of instances that were not all there at once, as pods that replace each other are not.
fn come_and_go(spans: &[(f64, f64)], jobs: u64) -> Option<Warning> {
    let at_once =
        |at: &(f64, f64)| spans.iter().filter(|span| (span.0..=span.1).contains(&at.0)).count();
    let most = spans
        .iter()
        .map(at_once)
        .max()
        .filter(|&most| most < spans.len() && jobs > 20 * spans.len() as u64)?;
    let message = format!(
        "of the {}, at most {most} had jobs at the same time, but all are taken to be there throughout; give a what-if --instances {most}",
        counted(spans.len() as u64, "logged instance")
    );
    Some(Warning::new("instances_come_and_go", message))
}
