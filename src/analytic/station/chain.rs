//! A birth-death chain, and the shares of time in its states.

use super::spec::Intensity;
use crate::analytic::wide::Wide;
use crate::error::Result;

/// The most states that a chain may have.
pub(super) const MOST_STATES: usize = 10_000_000;

/// The number of jobs, as a Markov chain that steps up or down by one.
pub(super) struct BirthDeath<'a> {
    /// The rate at which jobs arrive in a state, whether or not there is room for them.
    pub birth: Box<dyn Fn(usize) -> f64 + 'a>,
    pub death: Box<dyn Fn(usize) -> f64 + 'a>,
    /// `usize::MAX` for infinitely many.
    pub servers: usize,
    /// The highest state; or, if there is an `endless` load, the state from which the rates stay
    /// the same.
    pub last: usize,
    pub endless: Option<Intensity>,
    /// The load and the number of further states above `last`, where those are too many to list.
    pub unlisted: Option<(Intensity, usize)>,
}

/// The states above the last, taken together. Their shares form a geometric series.
#[derive(Clone, Copy, Default)]
pub(super) struct Tail {
    /// Their weight, in units of the last listed state's, or their share once that is known.
    pub share: f64,
    /// The mean and the variance of how far above the last state they are.
    pub mean: f64,
    pub variance: f64,
    /// The part of `share` that is in the highest of them.
    pub full: f64,
}

impl Tail {
    /// The tail of weights ρ, ρ², … ρⁿ. With ρ = e⁻ᵃ, each sum holds for ρ on either side of 1.
    pub fn of(load: Intensity, states: usize) -> Self {
        let n = states as f64;
        let a = if load.slack.abs() < 0.5 { -(-load.slack).ln_1p() } else { -load.rho.ln() };
        let (share, full) = match a {
            0.0 => (n, 1.0 / n),
            _ => (-(-n * a).exp_m1() / a.exp_m1(), a.exp_m1() / (n * a).exp_m1()),
        };
        // Near ρ = 1 the closed forms lose digits, so use the first terms of their series.
        let even = (n * n - 1.0) / 12.0;
        if (n * a).abs() < 1e-3 {
            return Self { share, full, mean: (n + 1.0) / 2.0 - a * even, variance: even };
        }
        let square = |n: f64| (n / (2.0 * (n * a / 2.0).sinh())).powi(2);
        let mean = 1.0 + 1.0 / a.exp_m1() - n / (n * a).exp_m1();
        Self { share, full, mean, variance: square(1.0) - square(n) }
    }
}

/// The steady state.
pub(super) struct Steady {
    /// Of the states up to the last.
    pub shares: Vec<f64>,
    pub(super) endless: Option<Intensity>,
    pub tail: Tail,
}

impl Steady {
    pub fn share(&self, state: usize) -> f64 {
        let last = self.shares.len() - 1;
        match (self.shares.get(state), self.endless) {
            (Some(&share), _) => share,
            (None, Some(load)) => self.shares[last] * load.power((state - last) as f64),
            (None, None) => 0.0,
        }
    }

    /// The probability of all states above `state`, which is the last or a later one.
    pub(crate) fn beyond(&self, state: usize) -> f64 {
        self.endless.map_or(self.tail.share, |load| self.share(state + 1) / load.slack)
    }

    /// P(N = n) and P(N ≥ n) up to `most`, summed from the far end to keep small tails accurate.
    pub fn states(&self, most: usize) -> (Vec<f64>, Vec<f64>) {
        let end = most.max(self.shares.len() - 1);
        let mut sum = self.beyond(end);
        let mut at_least: Vec<f64> = (0..=end)
            .rev()
            .map(|state| {
                sum += self.share(state);
                sum.min(1.0)
            })
            .skip(end - most)
            .collect();
        at_least.reverse();
        at_least[0] = 1.0;
        ((0..=most).map(|state| self.share(state)).collect(), at_least)
    }

    /// E[`term`(n)] for the states up to the last.
    pub fn expect(&self, term: impl Fn(usize) -> f64) -> f64 {
        // Summed in blocks, since ten million roundings in a row would reach the ninth digit.
        let sums = self.shares.chunks(2048).enumerate().map(|(block, shares)| {
            shares.iter().zip(2048 * block..).map(|(share, state)| share * term(state)).sum::<f64>()
        });
        sums.sum()
    }

    /// The mean and variance of the number in the node, the mean queue, and the mean busy servers.
    pub fn moments(&self, servers: usize) -> [f64; 4] {
        let last = self.shares.len() - 1;
        // Above the last state the number is geometric.
        let (beyond, extra, spread) =
            self.endless.map_or((self.tail.share, self.tail.mean, self.tail.variance), |load| {
                (self.beyond(last), 1.0 / load.slack, load.rho / (load.slack * load.slack))
            });
        let queue = self.expect(|state| state.saturating_sub(servers) as f64) + beyond * extra;
        let busy = self.expect(|state| state.min(servers) as f64) + beyond * last as f64;
        let mean = queue + busy;
        [
            mean,
            self.expect(|state| (state as f64 - mean).powi(2))
                + beyond * (spread + (last as f64 + extra - mean).powi(2)),
            queue,
            busy,
        ]
    }

    pub fn of_shares(shares: Vec<f64>) -> Self {
        Self { shares, endless: None, tail: Tail::default() }
    }
}

impl BirthDeath<'_> {
    /// The steady state of any birth-death chain.
    ///
    /// Assumes rates that depend on the state alone. Flow balances across each cut:
    /// pₙ₊₁ μₙ₊₁ = pₙ λₙ. The products are kept in numbers that cannot overflow, and an endless
    /// tail is summed in closed form, for which ρ must be below 1. Erlang's B is the last share
    /// of M/M/c/c, and his C is the share of M/M/c from c on.
    pub fn steady(&self) -> Result<Steady> {
        let endless = self.endless.map(Intensity::stable).transpose()?;
        let weights = || {
            (0..=self.last).scan(Wide::ONE, |weight, state| {
                *weight = if state == 0 {
                    *weight
                } else {
                    *weight * ((self.birth)(state - 1) / (self.death)(state))
                };
                Some(*weight)
            })
        };
        let (total, last) =
            weights().fold((Wide::ZERO, Wide::ONE), |(total, _), weight| (total + weight, weight));
        let total = total + last * endless.map_or(0.0, |load| load.rho / load.slack);
        let mut tail =
            self.unlisted.map_or_else(Tail::default, |(load, states)| Tail::of(load, states));
        // In overload the odds on the tail may be infinite.
        let odds = last / total * tail.share;
        tail.share = 1.0 / (1.0 + 1.0 / odds);
        let shares = weights().map(|weight| weight / total / (1.0 + odds)).collect();
        Ok(Steady { shares, endless, tail })
    }
}
