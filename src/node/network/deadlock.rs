//! Stations that wait for each other for ever.

use crate::error::{Error, Result};
use crate::node::spec::StationSpec;
use crate::words::{quoted, shortened};

/// What one station has, as far as it bears on a deadlock.
pub(super) struct WaitState {
    pub is_full: bool,
    pub present: usize,
    /// The station that each of its finished jobs waits for.
    pub awaited: Vec<usize>,
}

/// Refuses a network in which some stations are full, can serve nobody, and wait only for each other.
pub(super) fn refuse_deadlock(stations: &[StationSpec], standings: &[WaitState]) -> Result<()> {
    let is_halted = |(standing, StationSpec { node, .. }): (&WaitState, &StationSpec)| {
        let held = standing.awaited.len();
        let has_no_server =
            held >= node.servers as usize && !node.has_impatience() && !node.is_shared();
        standing.is_full && held > 0 && (held == standing.present || has_no_server)
    };
    let mut is_stuck: Vec<bool> = standings.iter().zip(stations).map(is_halted).collect();
    while let Some(freed) = (0..stations.len())
        .find(|&at| is_stuck[at] && standings[at].awaited.iter().any(|&other| !is_stuck[other]))
    {
        is_stuck[freed] = false;
    }
    if is_stuck.contains(&true) {
        Err(deadlock(stations, |station| is_stuck[station]))
    } else {
        Ok(())
    }
}

pub(super) fn deadlock(stations: &[StationSpec], is_stuck: impl Fn(usize) -> bool) -> Error {
    let stuck = stations.iter().enumerate().filter(|(number, _)| is_stuck(*number));
    let names: Vec<_> = stuck.map(|(_, station)| quoted(&station.name)).collect();
    Error::no_solution(format!(
        "deadlock: jobs at {} hold their servers while they wait for room, which will never come",
        shortened(&names.join(" and "), 400)
    ))
    .hint("a greater capacity, or full = \"lose\" at one of them")
}
