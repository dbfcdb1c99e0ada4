//! A trace from jobs that a program gives as numbers.

use super::info::{Provenance, Reading, TraceInfo};
use super::loaded::Loaded;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::progress::Progress;
use crate::store::Store;
use crate::time::{Clock, Decimal};

pub(super) fn from_pairs(pairs: Vec<(f64, f64)>) -> Result<Loaded> {
    let exact = |job: usize, time: f64| {
        let refusal = || Error::input(format!("job {}: {time} is no time from 0 to 1e30", job + 1));
        Decimal::from_f64(time)
            .filter(|time| !time.is_negative() && time.is_modest())
            .ok_or_else(refusal)
    };
    let mut places = 0;
    for (job, &(arrival, service)) in pairs.iter().enumerate() {
        places = [exact(job, arrival)?, exact(job, service)?]
            .iter()
            .filter_map(|time| time.places())
            .fold(places, i32::max);
    }
    if pairs.is_empty() {
        return Err(Error::input("there are no jobs"));
    }
    let ticks = |time: f64| Decimal::from_f64(time).unwrap_or_default().ticks(places);
    let (arrival, service) =
        pairs.iter().map(|&(arrival, service)| (ticks(arrival), ticks(service))).unzip();
    let mut jobs = Batch::of(arrival, service);
    jobs.sort();
    let mut store = Store::default();
    jobs.pieces().try_for_each(|batch| store.push(&batch))?;
    let provenance = Provenance {
        jobs: jobs.len() as u64,
        written_places: (places < Decimal::FLOAT_PLACES).then_some(places),
        reading: Reading {
            name: "given jobs".into(),
            layout: "no unit".into(),
            ..Reading::default()
        },
        ..Provenance::default()
    };
    Ok(Loaded::new(store, TraceInfo::plain(Clock::plain(places)), provenance, Progress::default()))
}
