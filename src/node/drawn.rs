//! Times that are drawn as a replay goes.

use crate::distribution::{Law, Random, sample};

/// A stream of times from one distribution, in ticks.
pub(crate) struct DrawnTimes {
    /// In the trace's unit.
    pub law: Law,
    ticks_per_unit: f64,
    random: Random,
}

impl DrawnTimes {
    pub fn new(law: Law, ticks_per_unit: f64, random: Random) -> Self {
        Self { law, ticks_per_unit, random }
    }

    #[inline]
    pub fn draw(&mut self) -> f64 {
        self.draw_in(self.ticks_per_unit)
    }

    /// With a unit of so many ticks.
    #[inline]
    pub fn draw_in(&mut self, unit: f64) -> f64 {
        let ticks = sample(&self.law, &mut self.random) * unit;
        // The tick was made fine enough for the values of a discrete law, but the product may round.
        let is_whole = self.law.atoms().is_some()
            && (ticks - ticks.round()).abs() <= 4.0 * f64::EPSILON * ticks;
        if is_whole { ticks.round() } else { ticks }
    }
}
