//! When a server that has found no job comes back.

use crate::distribution::{Law, Purpose, Random};
use crate::error::{Error, Result};
use crate::node::spec::Node;
use crate::words::figure;

/// The budget for drawing vacations one by one: `FREE_DRAWS` at first, and `DRAWS_PER_LEAVE` more
/// each time a server leaves.
const FREE_DRAWS: f64 = 1e8;
const DRAWS_PER_LEAVE: f64 = 1000.0;

pub(super) struct Vacations {
    law: Law,
    ticks_per_unit: f64,
    mean: f64,
    random: Random,
    draws_left: f64,
}

impl Vacations {
    pub fn new(node: &Node) -> Option<Self> {
        let law = node.vacation.clone()?;
        let random = Random::new(node.seed, Purpose::Vacations, node.replication);
        Some(Self {
            mean: law.mean() * node.ticks_per_unit,
            law,
            ticks_per_unit: node.ticks_per_unit,
            random,
            draws_left: FREE_DRAWS,
        })
    }

    fn draw(&mut self) -> f64 {
        let ticks = self.law.sample(&mut self.random) * self.ticks_per_unit;
        // The tick was made fine enough for the values of a discrete law, but the product may
        // round.
        if self.law.atoms().is_some() && (ticks - ticks.round()).abs() <= 4.0 * f64::EPSILON * ticks
        {
            ticks.round()
        } else {
            ticks
        }
    }

    /// The first return at or after `next_arrival`. Earlier ones would find nothing to do.
    pub fn first_return(&mut self, now: f64, next_arrival: f64) -> Result<f64> {
        if next_arrival.is_infinite() {
            return Ok(next_arrival);
        }
        let gap = next_arrival - now;
        match &self.law {
            // The exponential is memoryless, so what is left of a vacation is a fresh draw.
            Law::Exp { .. } => return Ok(next_arrival + self.draw()),
            Law::Discrete(atoms) if atoms.values.len() == 1 => {
                let length = self.draw();
                return Ok(next_arrival + (length - gap % length) % length);
            }
            _ => {}
        }
        self.draws_left += DRAWS_PER_LEAVE;
        let mut away = 0.0;
        while away < gap {
            if (gap - away) / self.mean >= self.draws_left {
                let times = figure(gap / self.mean);
                return Err(Error::usage(format!(
                    "--vacation is too short for this trace: a server would leave {times} times \
                     between two arrivals"
                ))
                .hint(
                    "a longer vacation, or const:T or exp:MEAN, which may be as short as you like",
                ));
            }
            self.draws_left -= 1.0;
            away += self.draw();
        }
        Ok((now + away).max(next_arrival))
    }
}
