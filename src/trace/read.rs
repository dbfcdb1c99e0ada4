//! The stages of reading, joined: for one trace, or for each of its groups.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::Arc;

use super::info::{Assumption, Provenance, Reading, TraceInfo};
use super::loaded::Loaded;
use super::options::ReadOptions;
use super::order::{REACH, Reorder, Sequence};
use super::parse::Files;
use super::recover::Jobs;
use super::source::Input;
use crate::error::{Error, Result};
use crate::job::{Batch, Batches, Schema};
use crate::progress::Progress;
use crate::store::{Sorter, Store};
use crate::time::{Clock, Decimal};
use crate::warning::Warning;
use crate::words::{counted, quoted, shortened};

type Consumer<'a, T> = dyn FnMut(&TraceInfo, &mut Batches<'_>) -> Result<T> + 'a;

/// A file can be read again, so it first tries a reach that stays in the cache.
const SHORT_REACH: usize = 1 << 14;

pub(super) fn stream<T>(
    inputs: &[Input],
    options: &ReadOptions,
    consume: &mut Consumer<'_, T>,
) -> Result<(T, Provenance)> {
    // `None` is the sorter, which takes any order.
    let mut reaches: &[Option<usize>] =
        match (inputs.iter().all(Input::can_be_read_again), options.sort) {
            (_, true) => &[None],
            (true, false) => &[Some(SHORT_REACH), Some(REACH), None],
            (false, false) => &[Some(REACH)],
        };
    let name = name(inputs);
    loop {
        let reach = reaches.split_off_first().copied().flatten();
        let files = RefCell::new(Files::new(inputs, options));
        let mut sequence = Sequence::new(&files, options)?;
        let layout = Arc::clone(&sequence.layout);
        let clock = sequence.clock;
        let mut replay = |rows: &mut Batches<'_>| {
            let mut jobs = Jobs::new(rows, &files, &layout, clock, options.origin.as_ref())?;
            let info = jobs.info;
            Ok((consume(&info, &mut jobs)?, jobs.provenance(&name)))
        };
        let outcome: Result<(T, Provenance)> = match reach {
            None => replay(&mut sorted(&mut sequence)?),
            Some(reach) => {
                let mut rows = Reorder::new(&mut sequence, reach);
                let outcome = replay(&mut rows);
                match (rows.has_failed, reaches.is_empty()) {
                    (true, false) => continue,
                    (true, true) => outcome.map_err(|error| error.in_file(&name)),
                    (false, _) => outcome,
                }
            }
        };
        let (value, provenance) = outcome?;
        let skipped = files.borrow().skipped();
        return Ok((value, completed(provenance, skipped, &sequence, &files.borrow(), options)));
    }
}

pub(super) fn groups(inputs: &[Input], options: &ReadOptions) -> Result<Vec<(String, Loaded)>> {
    let files = RefCell::new(Files::new(inputs, options));
    let mut sequence = Sequence::new(&files, options)?;
    let mut rows = sorted(&mut sequence)?;
    let mut store = Store::default();
    let mut groups = Vec::new();
    let mut ahead = rows.next().transpose()?.map(|batch| (batch, 0));
    while let Some(number) = ahead.as_ref().map(|(batch, from)| batch.group_of(*from)) {
        let mut rows_of_group = std::iter::from_fn(|| {
            let (batch, from) =
                ahead.as_mut().filter(|(batch, from)| batch.group_of(*from) == number)?;
            let end = (*from..batch.len())
                .find(|&row| batch.group_of(row) != number)
                .unwrap_or(batch.len());
            let part = batch.slice(std::mem::replace(from, end)..end);
            if end == batch.len() {
                match rows.next().transpose() {
                    Ok(next) => ahead = next.map(|batch| (batch, 0)),
                    Err(error) => return Some(Err(error)),
                }
            }
            Some(Ok(part))
        });
        let (group, skipped) = files.borrow().group(number);
        let mut jobs = Jobs::new(
            &mut rows_of_group,
            &files,
            &sequence.layout,
            sequence.clock,
            options.origin.as_ref(),
        )?;
        let first = store.len();
        jobs.try_for_each(|batch| store.push(&batch?))?;
        let provenance =
            completed(jobs.provenance(&name(inputs)), skipped, &sequence, &files.borrow(), options);
        groups.push((group, first..store.len(), jobs.info, provenance));
    }
    let files = files.borrow();
    let has_jobs: HashSet<&String> = groups.iter().map(|group| &group.0).collect();
    let empty: Vec<_> = files.groups.iter().filter(|(name, _)| !has_jobs.contains(name)).collect();
    let warning = empty_groups(&empty);
    groups.iter_mut().for_each(|group| group.3.warnings.extend(warning.clone()));
    let store = Arc::new(store);
    Ok(groups
        .into_iter()
        .map(|(name, batches, info, provenance)| {
            (
                name,
                Loaded {
                    store: Arc::clone(&store),
                    batches,
                    info,
                    provenance,
                    progress: options.progress.clone(),
                },
            )
        })
        .collect())
}

/// Names the groups that have no jobs, each of which comes with its count of skipped rows.
fn empty_groups(groups: &[(&String, &u64)]) -> Option<Warning> {
    let named =
        |(name, rows): &(&String, &u64)| format!("{} ({})", quoted(name), counted(**rows, "row"));
    let names = shortened(&groups.iter().take(50).map(named).collect::<Vec<_>>().join(", "), 500);
    let message = format!(
        "every row was skipped in {}, so there is no result for {names}",
        counted(groups.len() as u64, "group")
    );
    (!groups.is_empty()).then(|| Warning::new("empty_groups", message))
}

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
    Ok(Loaded {
        progress: Progress::default(),
        batches: 0..store.len(),
        store: Arc::new(store),
        info: TraceInfo { clock: Clock::plain(places), schema: Schema::default(), logged: None },
        provenance: Provenance {
            jobs: jobs.len() as u64,
            written_places: (places < Decimal::FLOAT_PLACES).then_some(places),
            reading: Reading {
                name: "given jobs".into(),
                layout: "no unit".into(),
                ..Reading::default()
            },
            ..Provenance::default()
        },
    })
}

fn sorted(rows: &mut Sequence<'_>) -> Result<impl Iterator<Item = Result<Batch>> + use<>> {
    let mut sorter = Sorter::default();
    rows.try_for_each(|batch| sorter.push(&batch?))?;
    sorter.finish()
}

fn name(inputs: &[Input]) -> String {
    match inputs {
        [] => String::new(),
        [only] => only.to_string(),
        [first, rest @ ..] => {
            format!("{first} and {}", counted(rest.len() as u64, "more file"))
        }
    }
}

/// Adds what the earlier stages saw.
fn completed(
    mut provenance: Provenance,
    skipped: u64,
    sequence: &Sequence<'_>,
    files: &Files<'_>,
    options: &ReadOptions,
) -> Provenance {
    provenance.skipped = skipped;
    provenance.missing_priority.clone_from(&files.missing_priority);
    provenance.written_places = sequence.written_places();
    provenance.warnings.retain(|warning| !(options.spread && warning.code == "coarse_stamps"));
    provenance.warnings.splice(0..0, sequence.warnings());
    provenance.reading.other_lines = files.unmatched();
    if let Some((step, _)) = sequence.layout.resolution.filter(|_| options.spread) {
        let in_seconds = sequence.clock.in_seconds;
        provenance.assumptions.push(Assumption::Spread { step, in_seconds });
    }
    provenance
}
