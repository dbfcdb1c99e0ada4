//! The state of a birth-death chain on its way to the steady state.

use super::chain::{BirthDeath, MOST_STATES, Steady};
use crate::distribution::Atoms;
use crate::error::{Error, Result};

/// The limit on steps times states: a second or two of work.
const MOST_WORK: usize = 600_000_000;
/// Probabilities below this are dropped from the edges.
const NEGLIGIBLE: f64 = 1e-40;

/// The distribution at `time`, from an empty start.
///
/// Solves the Chapman-Kolmogorov equations p′ = p Q by uniformization: with Λ above every rate,
/// p(t) = Σₖ Poisson(k; Λt) p(0) (I + Q/Λ)ᵏ. Every term is positive. No steady state is needed;
/// if there is one, the sum ends when it has been reached.
pub(super) fn transient(chain: &BirthDeath<'_>, time: f64) -> Result<Steady> {
    let top = if chain.endless.is_some() { MOST_STATES } else { chain.last };
    let rates = |state: usize| {
        (
            if state < top { (chain.birth)(state) } else { 0.0 },
            if state > 0 { (chain.death)(state) } else { 0.0 },
        )
    };
    // Λ is just above every rate, or the walk could alternate between odd and even states.
    let clock = 1.02 * (0..=chain.last).map(rates).map(|(up, down)| up + down).fold(0.0, f64::max);
    let steps = clock * time;
    let steady = chain.steady().ok();
    let first_counted = (steps - 11.0 * steps.sqrt() - 20.0).max(0.0);
    let mut now = vec![1.0];
    let mut moves = Vec::new();
    let mut sum = Vec::new();
    let mut low = 0;
    let mut high = 0;
    let mut work = 0;
    let mut counted = 0.0;
    let mut weights = None;
    for step in 0usize.. {
        if step as f64 >= first_counted {
            let weights: &Atoms = weights.get_or_insert_with(|| {
                Atoms::counted(0.0, steps.floor(), f64::INFINITY, |k| steps / k)
            });
            if let Some(index) = step.checked_sub(weights.values[0] as usize) {
                let Some(&weight) = weights.weights.get(index) else { break };
                sum.resize(now.len(), 0.0);
                (low..=high).for_each(|state| sum[state] += weight * now[state]);
                counted += weight;
            }
        }
        let has_arrived = |steady: &Steady| {
            (low..=high).map(|state| (now[state] - steady.share(state)).abs()).sum::<f64>()
                < 1e-11 * (1.0 - steady.share(0))
        };
        if step % 128 == 127 && steady.as_ref().is_some_and(has_arrived) {
            sum.resize(now.len(), 0.0);
            (low..=high).for_each(|state| sum[state] += (1.0 - counted) * now[state]);
            break;
        }
        low = low.saturating_sub(1);
        high = top.min(high + 1);
        now.resize(now.len().max(high + 1), 0.0);
        moves.extend(
            (moves.len()..now.len()).map(rates).map(|(up, down)| (up / clock, down / clock)),
        );
        let mut from_below = 0.0;
        for state in low..=high {
            let (up, down) = moves[state];
            let from_above = if state < high { now[state + 1] * moves[state + 1].1 } else { 0.0 };
            (now[state], from_below) =
                (now[state] * (1.0 - up - down) + from_below + from_above, now[state] * up);
        }
        while now[low] < NEGLIGIBLE && low < high {
            now[low] = 0.0;
            low += 1;
        }
        while now[high] < NEGLIGIBLE && low < high {
            now[high] = 0.0;
            high -= 1;
        }
        work += high - low + 8;
        if work > MOST_WORK || (steady.is_none() && steps > MOST_WORK as f64 / 100.0) {
            return Err(Error::usage(
                "--at is past the limit: reaching it would take over 600 million updates of a \
                 state",
            )
            .hint("an earlier time, or the steady state"));
        }
    }
    Ok(Steady::of_shares(sum))
}
