//! Counting the servers of a logged system from the log itself.
//!
//! Under first come, first served on c servers, a job can overtake only the c − 1 that are in
//! service beside it. So the counts of jobs overtaken stop short at c.

use std::collections::VecDeque;

use ordered_float::OrderedFloat;

use super::estimate::verdict;
use super::evidence::Evidence;
use super::routes::Routes;
use super::service::{FirstCome, recovered};
use crate::job::Batch;
use crate::node::UNLIMITED;
use crate::numeric::float::ratio;
use crate::stats::Moments;
use crate::trace::info::{FcfsEvidence, Logged};
use crate::trace::options::LoggedAs;

/// The share of jobs that may leave out of turn: jitter, and requests that a proxy answered itself.
pub(crate) const MOST_BROKEN: f64 = 0.05;
/// Fewer jobs than this are evidence of nothing.
const FEWEST: u64 = 10;

/// What a job found on its arrival.
#[derive(Clone, Copy)]
struct FoundOnArrival {
    present: u32,
    /// Those of them that left after it.
    overtaken: u32,
}

fn found(rows: &Batch) -> Vec<FoundOnArrival> {
    let mut completions = VecDeque::<f64>::new();
    let jobs = rows.arrival.iter().zip(rows.logged_response.iter().flatten());
    let each = jobs.map(|(&arrival, &response)| {
        while completions.pop_front_if(|completion| *completion <= arrival).is_some() {}
        let present = completions.len();
        let earlier = completions.partition_point(|&other| other <= arrival + response);
        completions.insert(earlier, arrival + response);
        FoundOnArrival { present: present as u32, overtaken: (present - earlier) as u32 }
    });
    each.collect()
}

/// The fewest servers at which overtaking stops short, with the evidence.
fn cut_off(found: &[FoundOnArrival]) -> Option<Logged> {
    let most = found.iter().map(|job| job.present as usize).max()?;
    let mut overtaking = vec![0; most + 1];
    let mut finding = vec![0; most + 1];
    for job in found {
        overtaking[job.overtaken as usize] += 1;
        finding[job.present as usize] += 1;
    }
    let mut evidence = FcfsEvidence { waited: found.len() as u64, broken: found.len() as u64 };
    let servers = (1..=most).find(|&servers| {
        evidence.waited -= finding[servers - 1];
        evidence.broken -= overtaking[servers - 1];
        overtaking[servers - 1] >= FEWEST.max(20 * overtaking[servers])
            && evidence.waited >= FEWEST
            && evidence.broken as f64 <= MOST_BROKEN * evidence.waited as f64
    })?;
    Some(Logged { evidence: Some(evidence), ..Logged::new(LoggedAs::Fcfs, Some(servers as u32)) })
}

/// Whether sorted rows could come from first come, first served on so many servers, jitter aside.
pub(super) fn allows_fcfs(rows: &Batch, servers: u32) -> bool {
    let responses = rows.logged_response.as_deref().unwrap_or_default();
    let mut node = FirstCome::default();
    let services = node.serve(rows, responses, servers, None);
    let waited =
        services.iter().zip(responses).filter(|(service, response)| service < response).count();
    node.broken as f64 <= (MOST_BROKEN * waited as f64).max(rows.len() as f64 / 500.0)
}

/// The node, if sorted rows firmly show first come, first served. `step` is that of their stamps,
/// in ticks, where it is known.
pub(crate) fn firmly_shown(rows: &Batch, step: Option<f64>) -> Option<Logged> {
    let found = found(rows);
    let logged = cut_off(&found)?;
    let services = recovered(rows, logged);
    let [waiters, others] = [true, false].map(|waited| {
        let jobs = services
            .iter()
            .zip(&found)
            .filter(|(_, job)| (job.present >= logged.servers()) == waited);
        Moments::of(&jobs.map(|(&service, _)| service).collect::<Vec<_>>())
    });
    // Jobs of equal length keep their order on any number of servers. But if they never really
    // waited, those that seem to have are left with too little service.
    let [after_waiting, at_once] = [waiters.mean()?, others.mean()?];
    let chance = waiters.sd()? * (1.0 / waiters.count as f64 + 1.0 / others.count as f64).sqrt();
    let is_alike =
        (after_waiting - at_once).abs() <= 0.2 * after_waiting.max(at_once) + 2.0 * chance;
    let is_resolved = step.is_none_or(|step| at_once >= 4.0 * step);
    (is_alike && is_resolved).then_some(logged)
}

/// A node that sorted rows suggest. Failing a cut-off, it is the number of shared servers at which
/// a job's recovered service no longer depends on the crowd that it met. Any contention gives such a number,
/// so it is offered only if nearly all the work is shared, which takes the `routes` of a log that can be tested.
pub(super) fn suggested(rows: &Batch, routes: Option<Routes>) -> Option<Logged> {
    let found = found(rows);
    let crowds: Vec<f64> = found.iter().map(|job| job.present.into()).collect();
    let responses = rows.logged_response.as_ref()?;
    if correlation(responses, &crowds)? * (rows.len() as f64).sqrt() < 4.0 {
        return None;
    }
    let shared = |servers| Logged::new(LoggedAs::Ps, Some(servers));
    let dependence =
        |servers| correlation(&recovered(rows, shared(servers)), &crowds).unwrap_or(0.0);
    cut_off(&found).or_else(|| {
        verdict(&Evidence::new(rows, routes?, UNLIMITED), None)
            .cores
            .filter(|cores| cores.share >= 0.75)?;
        // Too few servers make service fall with the crowd, and too many make it rise.
        let counts: Vec<u32> = (1..=found.iter().map(|job| job.present).max()? + 1).collect();
        let enough = counts.partition_point(|&servers| dependence(servers) < 0.0) as u32 + 1;
        let nearest = [enough.max(2) - 1, enough]
            .into_iter()
            .min_by_key(|&servers| OrderedFloat(dependence(servers).abs()));
        nearest.map(shared)
    })
}

fn correlation(first: &[f64], second: &[f64]) -> Option<f64> {
    let [a, b] = [first, second].map(Moments::of);
    let [mean_a, mean_b] = [a.mean()?, b.mean()?];
    let products: f64 = first.iter().zip(second).map(|(x, y)| (x - mean_a) * (y - mean_b)).sum();
    ratio(products / (first.len() - 1) as f64, a.sd()? * b.sd()?)
}
