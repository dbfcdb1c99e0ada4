//! Dealing service times and gaps in another order, in bounded memory.

use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use crate::distribution::{Purpose, Random};
use crate::error::{Error, Result, named};
use crate::job::{Batch, Column};
use crate::store::{Sorter, Spill, Store};
use crate::trace::Loaded;

/// About as many values are shuffled in memory at once.
const PILE_VALUES: u64 = 1 << 20;
/// A pile's values are put away so many at a time.
const PAGE_VALUES: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reordering {
    pub service: Option<ServiceOrder>,
    pub arrivals: Option<ArrivalOrder>,
    pub seed: Option<u64>,
    /// Tells several shuffles under one seed apart.
    pub replication: u64,
    /// For a shuffle of some jobs only: the number of the first, and of the one after the last.
    pub among: Option<[u64; 2]>,
}

impl Reordering {
    pub fn is_random(self) -> bool {
        self.service == Some(ServiceOrder::Shuffle) || self.arrivals.is_some()
    }

    pub fn is_none(self) -> bool {
        self.service.is_none() && self.arrivals.is_none()
    }
}

/// Values in their new order, a run at a time.
struct Dealer {
    runs: Box<dyn Iterator<Item = Result<Vec<f64>>>>,
    current: std::vec::IntoIter<f64>,
}

impl Dealer {
    fn new(runs: impl Iterator<Item = Result<Vec<f64>>> + 'static) -> Self {
        Self { runs: Box::new(runs), current: Vec::new().into_iter() }
    }

    fn deal(&mut self, hand: &mut [f64]) -> Result<()> {
        let mut dealt = 0;
        loop {
            dealt += hand[dealt..]
                .iter_mut()
                .zip(&mut self.current)
                .map(|(place, value)| *place = value)
                .count();
            if dealt == hand.len() {
                return Ok(());
            }
            let Some(run) = self.runs.next() else { return Ok(()) };
            self.current = run?.into_iter();
        }
    }
}

pub(crate) fn reordered(trace: &Loaded, reordering: Reordering) -> Result<Loaded> {
    if reordering.is_none() || trace.provenance.jobs == 0 {
        return Ok(trace.clone());
    }
    let mut dealing = Dealing::new(trace, reordering)?;
    let mut store = Store::default();
    for batch in trace.read() {
        let mut batch = batch?;
        dealing.deal(&mut batch)?;
        store.push(&batch)?;
    }
    Ok(trace.with_jobs(store))
}

/// A reordering under way, which takes the batches of its trace in turn.
pub(crate) struct Dealing {
    /// Each with the jobs that it deals to.
    services: Option<(Dealer, Range<u64>)>,
    gaps: Option<(Dealer, Range<u64>)>,
    arrival: f64,
    above: u64,
}

impl Dealing {
    pub fn new(trace: &Loaded, reordering: Reordering) -> Result<Self> {
        let random = |purpose| Random::new(reordering.seed, purpose, reordering.replication);
        let [first, end] = reordering.among.unwrap_or([0, trace.provenance.jobs]);
        let services = reordering
            .service
            .map(|order| services(trace, first..end, order, random(Purpose::ServiceOrder)))
            .transpose()?;
        // A first arrival that is the origin, or that opens a window, stays where it is.
        let moved = (first
            + u64::from(trace.info.clock.starts_at_first || reordering.among.is_some()))
            ..end;
        let gaps = reordering
            .arrivals
            .map(|ArrivalOrder::Shuffle| {
                shuffled(gaps(trace, moved.clone()), end - first, random(Purpose::GapOrder))
            })
            .transpose()?;
        Ok(Self {
            services: services.zip(Some(first..end)),
            gaps: gaps.zip(Some(moved)),
            arrival: 0.0,
            above: 0,
        })
    }

    pub fn deal(&mut self, batch: &mut Batch) -> Result<()> {
        let count = batch.len();
        if let Some((services, jobs)) = &mut self.services {
            services.deal(&mut batch.service[rows_of(jobs, self.above, count)])?;
        }
        if let Some((gaps, jobs)) = &mut self.gaps {
            let rows = rows_of(jobs, self.above, count);
            let mut arrival = batch.arrival[..rows.start].last().copied().unwrap_or(self.arrival);
            let last = batch.arrival.get(rows.end).copied().unwrap_or(f64::INFINITY);
            let times = &mut batch.arrival[rows];
            gaps.deal(times)?;
            for time in times {
                arrival += *time;
                *time = arrival.min(last);
            }
            self.arrival = arrival;
        }
        self.above += count as u64;
        Ok(())
    }
}

/// The rows that `jobs` cover in a batch of `count` jobs, with `above` jobs before it.
fn rows_of(jobs: &Range<u64>, above: u64, count: usize) -> Range<usize> {
    let row = |job: u64| job.saturating_sub(above).min(count as u64) as usize;
    row(jobs.start)..row(jobs.end.max(jobs.start))
}

/// One column of some jobs, a batch at a time.
fn column(
    trace: &Loaded,
    jobs: Range<u64>,
    mut of: impl FnMut(Batch) -> Vec<f64>,
) -> impl Iterator<Item = Result<Vec<f64>>> {
    let mut above = 0;
    trace.read().map(move |batch| {
        let mut values = of(batch?);
        let rows = rows_of(&jobs, above, values.len());
        above += values.len() as u64;
        values.truncate(rows.end);
        values.drain(..rows.start);
        Ok(values)
    })
}

fn gaps(trace: &Loaded, jobs: Range<u64>) -> impl Iterator<Item = Result<Vec<f64>>> {
    let mut previous = 0.0;
    column(trace, jobs, move |batch| {
        batch
            .arrival
            .into_iter()
            .map(|time| time - std::mem::replace(&mut previous, time))
            .collect()
    })
}

fn services(
    trace: &Loaded,
    jobs: Range<u64>,
    order: ServiceOrder,
    random: Random,
) -> Result<Dealer> {
    let sign =
        match order {
            ServiceOrder::Ascending => 1.0,
            ServiceOrder::Descending => -1.0,
            ServiceOrder::Shuffle => {
                let count = jobs.end - jobs.start;
                return shuffled(column(trace, jobs, |batch| batch.service), count, random);
            }
            ServiceOrder::Reverse => {
                let store = Arc::clone(&trace.store);
                return Ok(Dealer::new(
                    trace.batches.clone().rev().map(move |index| {
                        Ok(store.get(index)?.service.into_iter().rev().collect())
                    }),
                ));
            }
        };
    // The sorter sorts by arrival, so the service times stand in for arrivals.
    let mut sorter = Sorter::default();
    for batch in trace.read() {
        let Batch { service, .. } = batch?;
        sorter.push(&Batch::of(service.iter().map(|service| sign * service).collect(), service))?;
    }
    Ok(Dealer::new(sorter.finish()?.map(|batch| Ok(batch?.service))))
}

/// Throws each value on a random pile, then shuffles the piles one at a time. Every order is as
/// likely as any other (Rao, 1961; Sandelius, 1962).
fn shuffled(
    runs: impl Iterator<Item = Result<Vec<f64>>>,
    count: u64,
    mut random: Random,
) -> Result<Dealer> {
    let mut piles = vec![(Vec::<f64>::new(), Vec::new()); count.div_ceil(PILE_VALUES) as usize];
    let mut spill = Spill::default();
    for run in runs {
        for value in run? {
            let pile = random.below(piles.len());
            let (loose, pages) = &mut piles[pile];
            loose.push(value);
            if loose.len() == PAGE_VALUES {
                pages.push(spill.len());
                spill.push(loose.bytes())?;
                loose.clear();
            }
        }
    }
    Ok(Dealer::new(piles.into_iter().map(move |(mut values, pages)| {
        let mut page = Vec::<f64>::new();
        for offset in pages {
            spill.read(offset, page.bytes_for(PAGE_VALUES))?;
            values.extend(&page);
        }
        random.shuffle(&mut values);
        Ok(values)
    })))
}

/// An order in which to deal the same service times to the same arrivals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ServiceOrder {
    /// Shortest first.
    Ascending,
    /// Longest first.
    Descending,
    /// The last job's first.
    Reverse,
    /// At random.
    Shuffle,
}

impl FromStr for ServiceOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(
            "order",
            name,
            &[
                ("ascending", Self::Ascending),
                ("descending", Self::Descending),
                ("reverse", Self::Reverse),
                ("shuffle", Self::Shuffle),
            ],
        )
    }
}

/// An order in which to lay out the same gaps between arrivals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ArrivalOrder {
    /// At random.
    Shuffle,
}

impl FromStr for ArrivalOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named("order of arrivals", name, &[("shuffle", Self::Shuffle)])
    }
}
