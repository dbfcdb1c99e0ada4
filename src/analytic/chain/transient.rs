//! The distribution of a chain some time after a given start.

use statrs::function::gamma::ln_gamma;

use super::rates::Rates;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::words::figure;

/// The most products that one distribution may take: some seconds of work.
const MOST_WORK: f64 = 1e10;

/// By uniformization: the chain steps at the times of a Poisson process slightly faster than its
/// fastest state. If that takes too many steps, the transition matrix of a short time is squared
/// repeatedly instead.
pub(crate) fn chances_after(
    chain: &Rates,
    start: usize,
    time: f64,
    stationary: Option<&[f64]>,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let count = chain.flows.len();
    let outs = chain.flows.iter().map(|row| row.iter().map(|flow| flow.1).sum::<f64>());
    let pace = if chain.is_discrete { 1.0 } else { 1.02 * outs.fold(f64::MIN_POSITIVE, f64::max) };
    let steps = pace * time;
    let per_step = (count + chain.flows.iter().map(Vec::len).sum::<usize>()) as f64;
    let squaring = (count as f64).powi(3) * (steps.log2() + 2.0).max(0.0) / 4.0;
    if steps < 1000.0 || squaring > MOST_WORK || steps * per_step < squaring {
        return by_steps(
            chain,
            start,
            steps,
            pace,
            stationary,
            (MOST_WORK / 2.0 / per_step) as u64,
            progress,
        );
    }
    let halvings = steps.log2().ceil() as i32;
    let short = if chain.is_discrete { 1.0 } else { steps / 2f64.powi(halvings) };
    let row = |state| by_steps(chain, state, short, pace, None, u64::MAX, progress);
    let mut matrix = (0..count).map(row).collect::<Result<Vec<_>>>()?;
    let mut shares: Vec<f64> = (0..count).map(|state| f64::from(state == start)).collect();
    let mut left = if chain.is_discrete { steps } else { 2f64.powi(halvings) };
    while left >= 1.0 {
        progress.check()?;
        if left % 2.0 == 1.0 {
            shares = times(&shares, &matrix);
        }
        matrix = matrix.iter().map(|row| times(row, &matrix)).collect();
        left = (left / 2.0).floor();
    }
    Ok(shares)
}

fn by_steps(
    chain: &Rates,
    start: usize,
    steps: f64,
    pace: f64,
    stationary: Option<&[f64]>,
    most: u64,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let mut shares = vec![0.0; chain.flows.len()];
    shares[start] = 1.0;
    let mut sum = vec![0.0; shares.len()];
    let mut next = shares.clone();
    let mut fewer = 0.0f64;
    for step in 0..most {
        let step = step as f64;
        let has_settled = || {
            stationary.is_some_and(|limit| {
                shares.iter().zip(limit).map(|(a, b)| (a - b).abs()).sum::<f64>() < 1e-13
            })
        };
        let end = if chain.is_discrete || steps == 0.0 {
            steps
        } else {
            steps + 12.0 * steps.sqrt() + 40.0
        };
        if step >= end || (step % 64.0 == 63.0 && has_settled()) {
            let rest = if step >= end && fewer > 0.0 { 0.0 } else { (1.0 - fewer).max(0.0) };
            return Ok(sum
                .iter()
                .zip(&shares)
                .map(|(sum, share)| (sum + rest * share) / (fewer + rest))
                .collect());
        }
        progress.check()?;
        let weight = if chain.is_discrete {
            0.0
        } else {
            (step * steps.ln() - steps - ln_gamma(step + 1.0)).exp()
        };
        if weight > 0.0 {
            sum.iter_mut().zip(&shares).for_each(|(sum, share)| *sum += weight * share);
            fewer += weight;
        }
        next.fill(0.0);
        for (from, (row, &share)) in
            chain.flows.iter().zip(&shares).enumerate().filter(|(_, (_, share))| **share > 1e-300)
        {
            let mut stays = 1.0f64;
            for &(to, rate) in row {
                next[to] += share * rate / pace;
                stays -= rate / pace;
            }
            next[from] += share * stays.max(0.0);
        }
        std::mem::swap(&mut shares, &mut next);
    }
    Err(Error::no_solution(format!("--at would take {} steps of so large a chain", figure(steps)))
        .hint("an earlier time"))
}

/// A distribution after the steps of `matrix`, with the rounding taken out of its sum.
fn times(shares: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut next = vec![0.0; shares.len()];
    for (share, row) in shares.iter().zip(matrix).filter(|(share, _)| **share > 1e-300) {
        next.iter_mut().zip(row).for_each(|(next, chance)| *next += share * chance);
    }
    let total: f64 = next.iter().sum();
    next.iter().map(|share| share / total).collect()
}
