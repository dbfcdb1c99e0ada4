//! Settling what the workers of a log shared: from its first rows, and again once all have been seen.

use super::crowds::work_done;
use super::estimate::verdict;
use super::evidence::Evidence;
use super::load::{BusiestRows, length};
use super::routes::Routes;
use super::service::Recovery;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::node::{MOST_SERVERS, SharedCores};
use crate::numeric::root::root;
use crate::trace::contention::{Basis, Contention, Obstacle, Stated};
use crate::trace::info::Logged;
use crate::warning::Warning;
use crate::words::{counted, percent};

/// A log needs so many jobs to be tested.
pub(super) const FEWEST_JOBS: usize = 1000;
/// `top` counts a little that no request asked for, and people round.
const BUSY_SLACK: f64 = 1.05;

/// A verdict, and how long the rows took to arrive that it was reached on.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub contention: Contention,
    tested_length: f64,
}

/// From the sorted first `rows` of a log whose workers are known. `routes` are as [`Routes::new`] takes them.
pub(super) fn first_look(
    rows: &Batch,
    routes: &[(u64, u64)],
    logged: Logged,
    obstacle: Option<Obstacle>,
) -> Finding {
    let mut busiest = BusiestRows::default();
    busiest.see(rows);
    let tested = busiest.rows();
    let evidence = || Evidence::new(tested, Routes::new(tested, routes), logged.servers());
    let contention = match (logged.stated, obstacle) {
        (Stated::Cores(count, Some(busy)), _) => {
            // The time with each number in service is the same whatever the share.
            let mut recovery =
                Recovery::new(Logged { cores: Some(SharedCores { count, share: 1.0 }), ..logged });
            recovery.push(rows.clone());
            recovery.finish();
            Contention::new(Basis::Stated, Some(so_busy(count, busy, &recovery.sharing.time_with)))
        }
        (Stated::Cores(count, None), Some(obstacle)) => {
            Contention::new(Basis::Untested(obstacle), Some(SharedCores { count, share: 1.0 }))
        }
        (Stated::Cores(count, None), None) => verdict(&evidence(), Some(count)),
        (_, None) => verdict(&evidence(), None),
        (_, Some(obstacle)) => Contention {
            is_hinted: rows.len() >= FEWEST_JOBS
                && obstacle != Obstacle::NotFcfs
                && evidence().is_suggestive(),
            ..Contention::new(Basis::Untested(obstacle), None)
        },
    };
    Finding { contention, tested_length: length(tested) }
}

/// What the whole log shows, given its `busiest` rows and the time with each number in service. The cores
/// stay those of the `first` finding, unless it is clearly wrong: the first rows may be of a quiet night.
pub(super) fn second_look(
    first: &Finding,
    logged: Logged,
    busiest: &Batch,
    time_with: &[f64],
) -> Result<Finding> {
    let (contention, slack) = match (first.contention.basis, logged.stated) {
        (_, Stated::Cores(count, Some(busy))) => {
            check_busy(count, busy, time_with)?;
            (Contention::new(Basis::Stated, Some(so_busy(count, busy, time_with))), 0.01)
        }
        (Basis::Tested { .. }, stated) if 1.5 * length(busiest) < first.tested_length => {
            let count = if let Stated::Cores(count, _) = stated { Some(count) } else { None };
            (
                verdict(
                    &Evidence::new(busiest, Routes::new(busiest, &[]), logged.servers()),
                    count,
                ),
                0.15,
            )
        }
        _ => return Ok(first.clone()),
    };
    let is_close = |(old, new): (SharedCores, SharedCores)| {
        (old.capacity() / new.capacity() - 1.0).abs() <= slack
    };
    Ok(match first.contention.cores.zip(contention.cores).is_some_and(is_close) {
        true => first.clone(),
        false => Finding { contention, tested_length: length(busiest) },
    })
}

/// The cores with the share at which they were so `busy`, or as near as can be.
fn so_busy(count: u32, busy: f64, time_with: &[f64]) -> SharedCores {
    let least = f64::from(count) / f64::from(MOST_SERVERS);
    SharedCores {
        count,
        share: root(
            |share| utilization(SharedCores { count, share }, time_with) - busy,
            least,
            1.0,
        ),
    }
}

fn utilization(cores: SharedCores, time_with: &[f64]) -> f64 {
    work_done(time_with, Some(cores))
        / cores.capacity()
        / time_with.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

fn check_busy(count: u32, busy: f64, time_with: &[f64]) -> Result<()> {
    let most = utilization(SharedCores { count, share: 1.0 }, time_with);
    if busy <= most * BUSY_SLACK {
        return Ok(());
    }
    Err(Error::usage(format!(
        "--logged-busy {} is more than the log's own work allows: its jobs could keep {} at most {} busy",
        percent(busy),
        counted(count.into(), "core"),
        percent(most)
    ))
    .hint("the share that this server's processes took, of all those cores and over the whole log"))
}

/// What a reader has to know of a verdict, whatever the question.
pub(super) fn warning(contention: &Contention) -> Option<Warning> {
    let Basis::Untested(obstacle) = contention.basis else { return None };
    let since = obstacle.words();
    if contention.cores.is_some() {
        let message = format!(
            "the log cannot show how much of the work needs the cores, since {since}, so all of it is taken to, \
             which is the worst case; give --logged-busy U, how busy they were"
        );
        return Some(Warning::new("core_share_unknown", message));
    }
    let message = format!(
        "jobs took longer when more came, as they do where workers share cores or a lock. The log cannot prove \
         that, since {since}, so it is left out, and more load may be far worse than predicted; give \
         --logged-cores K and --logged-busy U, as top showed them"
    );
    contention.is_hinted.then(|| Warning::new("contention_hinted", message))
}
