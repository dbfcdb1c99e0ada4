//! What limits a logged server, in words.

use crate::node::{SharedCores, Speedup, UNLIMITED};
use crate::replay::Summary;
use crate::trace::{Basis, Contention, Obstacle};
use crate::words::{counted, percent};

const LOOK_UP: &str = "If you know its cores or the size of a pool, and how busy they were, give --logged-cores K and --logged-busy U.";

/// What the workers share and when it fills. Where nothing was found and more load `is_asked` about, what the
/// log leaves open.
pub(super) fn bottleneck(summary: &Summary, is_asked: bool) -> Option<String> {
    let contention = summary.detail.contention.as_ref()?;
    if let Some(cores) = contention.cores {
        return shared(contention, cores, summary.logged.servers.unwrap_or(UNLIMITED));
    }
    let open = match contention.basis {
        _ if !is_asked || summary.scenario.scenario.has_contention() || contention.is_hinted => {
            return None;
        }
        // One worker shares with nobody, and shared servers are cores already.
        _ if summary.logged.servers == Some(1) => return None,
        Basis::Stated | Basis::Untested(Obstacle::NotFcfs) => return None,
        Basis::Untested(obstacle) => format!(
            "The workers are taken to share nothing, which the log cannot show, since {}. If they share cores or a lock, \
             more load will be worse than this, and than its range.",
            obstacle.words()
        ),
        Basis::Tested { is_count_stated } => {
            let busy = percent(contention.utilization_max().filter(|&busy| busy > 0.0)?);
            if is_count_stated {
                return Some(format!(
                    "The log shows no sign that the cores slowed the workers, but they could have been up to {busy} busy \
                     without its showing, and the range allows for that. Give --logged-busy U, how busy they were."
                ));
            }
            format!(
                "The log shows no sign that the workers slow each other, but something that they share could have been \
                 up to {busy} busy without its showing. The range allows for that, unless you give --no-contention."
            )
        }
    };
    Some(format!("{open} {LOOK_UP}"))
}

fn shared(contention: &Contention, cores: SharedCores, workers: u32) -> Option<String> {
    let busy = percent(contention.utilization()?);
    let who = if workers == UNLIMITED { "requests" } else { "workers" };
    let what = match contention.basis {
        Basis::Tested { is_count_stated: false } => {
            format!("something, such as a core, a lock or a pool, that was {busy} busy")
        }
        _ => format!("{}, {busy} busy", counted(cores.count.into(), "core")),
    };
    let speed = Speedup::of_cores_up_to(cores, workers as usize).with(workers as usize);
    let fills = speed / contention.load.peak;
    if !fills.is_finite() {
        return None;
    }
    let when = format!("at about {fills:.*} times the logged traffic", usize::from(fills < 10.0));
    let more = format!("(--cores {})", 2 * cores.count);
    Some(match speed / cores.capacity() {
        _ if workers == UNLIMITED => format!(
            "The {who} share {what}. In the busiest stretch it fills {when}. More of it would help {more}."
        ),
        0.9.. => format!(
            "The {who} share {what}. In the busiest stretch it fills {when}. More workers will not help, where more of it would {more}."
        ),
        _ => format!(
            "The {who} share {what}. In the busiest stretch the {} run out first, {when}; with any number of them it fills at about {:.1}.",
            counted(workers.into(), "worker"),
            cores.capacity() / contention.load.peak
        ),
    })
}
