//! A chain as its states and the rates between them, and what follows from those.

use indexmap::IndexSet;

use super::closed::{Flows, closed_classes};
use super::stationary::stationary;
use crate::analytic::finite::finite;
use crate::error::{Error, Result};
use crate::progress::Progress;

#[derive(Clone, Debug)]
pub(crate) struct Rates {
    pub names: IndexSet<String>,
    pub(super) flows: Flows,
    pub is_discrete: bool,
}

impl Rates {
    /// The sets of states that are never left once they are reached.
    pub fn closed_classes(&self) -> Vec<Vec<usize>> {
        closed_classes(&self.flows)
    }

    /// The stationary distribution on one closed class. The other states have 0.
    pub fn stationary_on(&self, class: &[usize], progress: &Progress) -> Result<Vec<f64>> {
        let mut places = vec![0; self.flows.len()];
        class.iter().enumerate().for_each(|(place, &state)| places[state] = place);
        let within = |&state: &usize| {
            self.flows[state].iter().map(|&(to, rate)| (places[to], rate)).collect()
        };
        let shares = stationary(class.iter().map(within).collect(), progress)?;
        let mut all = vec![0.0; self.flows.len()];
        class.iter().zip(shares).for_each(|(&state, share)| all[state] = share);
        Ok(all)
    }

    /// The mean time from `start` until a closed class is reached, and the chance of each.
    ///
    /// Solves a modified chain in which every class returns to `start` at rate 1. In its steady
    /// state, the time outside the classes divided by the time inside is the mean time to
    /// absorption, and each class's share of the time inside is the chance of ending there.
    pub fn absorption(
        &self,
        start: usize,
        classes: &[Vec<usize>],
        progress: &Progress,
    ) -> Result<(f64, Vec<f64>)> {
        if let Some(own) = classes.iter().position(|class| class.contains(&start)) {
            return Ok((0.0, (0..classes.len()).map(|class| f64::from(class == own)).collect()));
        }
        let mut returning = self.clone();
        let mut is_outside = vec![true; self.flows.len()];
        for &state in classes.iter().flatten() {
            returning.flows[state] = vec![(start, 1.0)];
            is_outside[state] = false;
        }
        // Every state now leads to `start`, so there is one closed class.
        let shares = returning.stationary_on(&returning.closed_classes()[0], progress)?;
        let ends: Vec<f64> =
            classes.iter().map(|class| class.iter().map(|&state| shares[state]).sum()).collect();
        let ended: f64 = ends.iter().sum();
        let outside: f64 =
            shares.iter().zip(is_outside).filter(|pair| pair.1).map(|pair| pair.0).sum();
        let time = finite(outside / ended)
            .ok_or_else(|| Error::no_solution("absorption takes longer than 1e308"))?;
        Ok((time, ends.iter().map(|share| share / ended).collect()))
    }
}
