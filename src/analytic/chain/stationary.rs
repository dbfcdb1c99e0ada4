//! The stationary distribution of a chain in which every state leads to every other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::closed::Flows;
use crate::analytic::balance::balance;
use crate::analytic::wide::Wide;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// The most states that are solved as a dense matrix.
const MOST_DENSE: usize = 3000;
/// Limits on sparse elimination: the rates touched for one state, and in total.
const MOST_TOUCHED: usize = 100_000;
const MOST_WORK: usize = 1_000_000_000;
/// The budget for Gauss-Seidel sweeps, in rates visited.
const MOST_SWEPT: usize = 4_000_000_000;
/// The budget for an early try at sweeps, made once elimination starts to cause fill-in.
const FIRST_SWEPT: usize = 300_000_000;
const CHEAP: usize = 8;

/// Eliminates the states with the fewest neighbours first, by the same rule as [`balance`]. What is left is
/// solved as a table if it is small. Else it is so well connected that sweeps settle quickly.
pub(super) fn stationary(flows: Flows, progress: &Progress) -> Result<Vec<f64>> {
    let count = flows.len();
    let mut chain = Reduced::new(flows);
    let mut cheapest: BinaryHeap<_> =
        (0..count).map(|state| Reverse((chain.cost(state), state))).collect();
    let mut has_swept = false;
    let mut swept = None;
    while let Some(Reverse((cost, state))) = cheapest.pop() {
        let left = count - chain.eliminated.len();
        if chain.is_gone[state] || cost != chain.cost(state) {
            continue;
        }
        if left == 1
            || cost > MOST_TOUCHED
            || chain.work > MOST_WORK
            || (left <= MOST_DENSE && 50 * cost > left * left)
        {
            break;
        }
        if cost > CHEAP && left > MOST_DENSE && !std::mem::replace(&mut has_swept, true) {
            swept = chain.by_sweeps(FIRST_SWEPT, progress)?;
        }
        if swept.is_some() {
            break;
        }
        progress.check()?;
        let neighbours = chain.eliminate(state);
        cheapest.extend(neighbours.into_iter().map(|state| Reverse((chain.cost(state), state))));
    }
    let left = chain.left();
    let mut weights = vec![Wide::ZERO; count];
    let solved = match swept {
        Some(swept) => swept,
        None if left.len() <= MOST_DENSE => chain.as_table(&left),
        None => chain.by_sweeps(MOST_SWEPT, progress)?.ok_or_else(|| {
            Error::no_solution(
                "the chain is too tangled to eliminate its states, \
                 and mixes too slowly to settle by iteration",
            )
            .hint("fewer states")
        })?,
    };
    left.iter().zip(solved).for_each(|(&state, weight)| weights[state] = weight);
    for (state, inflows) in chain.eliminated.iter().rev() {
        weights[*state] = inflows.iter().map(|&(from, share)| weights[from] * share).sum();
    }
    let total: Wide = weights.iter().copied().sum();
    Ok(weights.into_iter().map(|weight| weight / total).collect())
}

/// The censored chain: the original, observed only in the states not yet eliminated.
struct Reduced {
    flows: Flows,
    /// The states that lead to each. Some may be gone.
    sources: Vec<Vec<usize>>,
    source_counts: Vec<usize>,
    is_gone: Vec<bool>,
    /// Each eliminated state, with the coefficients that give its weight from its predecessors'.
    eliminated: Vec<(usize, Vec<(usize, f64)>)>,
    work: usize,
}

impl Reduced {
    fn new(flows: Flows) -> Self {
        let mut sources = vec![Vec::new(); flows.len()];
        for (from, row) in flows.iter().enumerate() {
            row.iter().for_each(|&(to, _)| sources[to].push(from));
        }
        let source_counts = sources.iter().map(Vec::len).collect();
        Self {
            is_gone: vec![false; flows.len()],
            flows,
            sources,
            source_counts,
            eliminated: Vec::new(),
            work: 0,
        }
    }

    fn left(&self) -> Vec<usize> {
        (0..self.flows.len()).filter(|&state| !self.is_gone[state]).collect()
    }

    fn cost(&self, state: usize) -> usize {
        self.source_counts[state] * self.flows[state].len()
    }

    /// Sends all that flowed into a state on to where it led. Returns its neighbours.
    fn eliminate(&mut self, state: usize) -> Vec<usize> {
        let onward = std::mem::take(&mut self.flows[state]);
        let out = onward.iter().map(|flow| flow.1).sum::<f64>().max(f64::MIN_POSITIVE);
        self.is_gone[state] = true;
        onward.iter().for_each(|&(to, _)| self.source_counts[to] -= 1);
        let mut inflows = Vec::new();
        for from in std::mem::take(&mut self.sources[state]) {
            let row = &mut self.flows[from];
            let Ok(place) = row.binary_search_by_key(&state, |flow| flow.0) else { continue };
            let share = row.remove(place).1 / out;
            let known = row.len();
            let mut place = 0;
            for &(to, rate) in onward.iter().filter(|flow| flow.0 != from) {
                place += row[place..known].iter().take_while(|flow| flow.0 < to).count();
                if place < known && row[place].0 == to {
                    row[place].1 += share * rate;
                } else {
                    row.push((to, share * rate));
                    self.sources[to].push(from);
                    self.source_counts[to] += 1;
                }
            }
            if row.len() > known {
                row.sort_by_key(|flow| flow.0);
            }
            self.work += row.len();
            inflows.push((from, share));
        }
        let mut neighbours: Vec<_> = inflows.iter().chain(&onward).map(|flow| flow.0).collect();
        neighbours.sort();
        neighbours.dedup();
        self.eliminated.push((state, inflows));
        neighbours
    }

    fn as_table(&self, left: &[usize]) -> Vec<Wide> {
        let row = |&state: &usize| {
            let mut row = vec![0.0; left.len()];
            self.flows[state]
                .iter()
                .for_each(|(to, rate)| row[left.partition_point(|other| other < to)] = *rate);
            row
        };
        balance(left.iter().map(row).collect())
    }

    /// Gauss-Seidel iteration: each state in turn passes on nine tenths of its inflow. The damping
    /// makes a periodic chain converge too.
    fn by_sweeps(&self, most: usize, progress: &Progress) -> Result<Option<Vec<Wide>>> {
        let left = self.left();
        let outs: Vec<f64> =
            self.flows.iter().map(|row| row.iter().map(|flow| flow.1).sum()).collect();
        let mut waiting = vec![1.0f64; self.flows.len()];
        let mut passed = vec![0.0; left.len()];
        for _ in 0..=most / self.flows.iter().map(Vec::len).sum::<usize>() {
            progress.check()?;
            let mut has_settled = true;
            for (&state, passed) in left.iter().zip(&mut passed) {
                let flow = 0.9 * waiting[state];
                waiting[state] -= flow;
                has_settled &=
                    (std::mem::replace(passed, flow) - flow).abs() <= 1e-13 * flow + 1e-300;
                let weight = flow / outs[state];
                self.flows[state].iter().for_each(|&(to, rate)| waiting[to] += weight * rate);
            }
            if has_settled {
                return Ok(Some(
                    left.iter()
                        .zip(passed)
                        .map(|(&state, flow)| Wide::new(flow / outs[state]))
                        .collect(),
                ));
            }
        }
        Ok(None)
    }
}
