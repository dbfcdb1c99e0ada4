//! Axes. Every range goes through [`Axis::fit`], which always gives a finite, non-empty one.

use super::wall_clock::WallClock;
use crate::words::{shortened, thousands};

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    label: String,
    is_log: bool,
    /// Whether it is a count, with no ticks between whole numbers.
    is_whole: bool,
    /// Whether it may leave out 0.
    is_tight: bool,
    is_reversed: bool,
    /// Names for the positions 0, 1, 2, …
    categories: Vec<String>,
    /// The time of day at 0, if the places are seconds on a clock.
    wall_clock: Option<WallClock>,
    /// Names for the rows 1, 2, 3, …
    names: Vec<String>,
    /// Fixed ends, which override the range of the data.
    low: Option<f64>,
    high: Option<f64>,
}

impl Axis {
    pub fn without(self, words: &str) -> Self {
        Self { label: self.label.replace(words, ""), ..self }
    }

    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn log(self) -> Self {
        Self { is_log: true, ..self }
    }

    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub fn tight(self) -> Self {
        Self { is_tight: true, ..self }
    }

    pub fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    pub fn categories(self, categories: Vec<String>) -> Self {
        Self { categories, ..self }
    }

    pub fn on(self, clock: WallClock) -> Self {
        Self { wall_clock: Some(clock), ..self }
    }

    pub fn named(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    pub fn from(self, low: f64) -> Self {
        Self { low: Some(low), ..self }
    }

    pub fn up_to(self, high: f64) -> Self {
        Self { high: Some(high), ..self }
    }

    /// Whether the axis numbers rows from the top, and so needs a tick for each.
    pub(super) fn is_rows(&self) -> bool {
        self.is_reversed
    }

    pub(super) fn label(&self) -> &str {
        &self.label
    }

    /// The range that shows `values`, with about `room` ticks. `margin` is left beyond the data.
    pub(super) fn fit(
        &self,
        values: impl Iterator<Item = f64>,
        room: usize,
        margin: f64,
    ) -> FittedAxis {
        let place = |value: f64| {
            Some(if self.is_log { value.log10() } else { value })
                .filter(|place| place.abs() < 1e150)
        };
        let (mut low, mut high) = values
            .filter_map(place)
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        if low > high {
            low = 0.0;
            high = 0.0;
        }
        let keeps_zero = !self.is_tight && !self.is_log;
        if keeps_zero {
            low = low.min(0.0);
            high = high.max(0.0);
        }
        let pad = margin * (high - low);
        low = self.low.and_then(place).unwrap_or(if keeps_zero && low == 0.0 {
            0.0
        } else {
            low - pad
        });
        high = self.high.and_then(place).unwrap_or(high + pad);
        if !self.categories.is_empty() {
            low = -0.6;
            high = self.categories.len() as f64 - 0.4;
        } else if high - low <= 1e-12 * high.abs() + 1e-150 {
            let half = if low == 0.0 || self.is_log { 1.0 } else { 0.1 * low.abs() };
            high = low + half;
            low = if keeps_zero && low == 0.0 { 0.0 } else { low - half };
        }
        if self.is_whole && self.categories.is_empty() && !self.is_reversed {
            high = high.max(low.ceil() + 1.0);
        }
        // One label gives no scale, so a narrow axis gets finer ticks.
        let ticks = (room.max(2)..room.max(2) + 12).map(|room| self.ticks(low, high, room));
        FittedAxis {
            ticks: ticks
                .clone()
                .find(|ticks| ticks.len() >= 2)
                .or(ticks.clone().next())
                .unwrap_or_default(),
            low,
            high,
            is_log: self.is_log,
            is_reversed: self.is_reversed,
        }
    }

    fn ticks(&self, low: f64, high: f64, room: usize) -> Vec<(f64, String)> {
        if !self.categories.is_empty() {
            let names = self
                .categories
                .iter()
                .enumerate()
                .step_by(self.categories.len().div_ceil(2 * room));
            return names.map(|(index, name)| (index as f64, shortened(name, 16))).collect();
        }
        if let Some(clock) = self.wall_clock {
            return clock.ticks(low, high, room);
        }
        if !self.names.is_empty() {
            return (1..)
                .map(f64::from)
                .zip(self.names.iter().map(|name| shortened(name, 16)))
                .collect();
        }
        if self.is_log && high - low < 1.5 {
            let inside = Self::default().ticks(10f64.powf(low), 10f64.powf(high), room);
            return inside.into_iter().filter(|tick| tick.0 > 0.0).collect();
        }
        let rough = (high - low) / room as f64;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .iter()
            .map(|first| first * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let step = if self.is_whole || self.is_log { step.max(1.0) } else { step };
        let first = (low / step - 1e-9).ceil();
        let places = (0..=room)
            .map(|index| (first + index as f64) * step + 0.0)
            .take_while(|&place| place <= high + 1e-9 * step);
        places
            .map(|place| {
                if self.is_log {
                    (10f64.powf(place), spelled(10f64.powf(place), 10f64.powf(place)))
                } else {
                    (place, spelled(place, step))
                }
            })
            .collect()
    }
}

fn spelled(value: f64, step: f64) -> String {
    let decimals = |of: f64| (-(of.log10() + 1e-9).floor()).max(0.0) as usize;
    match value.abs() {
        0.0 => "0".into(),
        size if !(0.999e-4..1e9).contains(&size) => {
            format!("{value:.*e}", decimals(step / 10f64.powf((size.log10() + 1e-9).floor())))
        }
        10_000.0.. if step >= 1.0 && value > 0.0 => thousands(value.round() as u64),
        _ => format!("{value:.*}", decimals(step)),
    }
}

/// An axis with its range.
pub(crate) struct FittedAxis {
    low: f64,
    high: f64,
    is_log: bool,
    is_reversed: bool,
    pub ticks: Vec<(f64, String)>,
}

impl FittedAxis {
    /// How far along the axis a value lies: 0 to 1 inside it. NaN if it has no place.
    pub fn share(&self, value: f64) -> f64 {
        let share =
            ((if self.is_log { value.log10() } else { value }) - self.low) / (self.high - self.low);
        (if self.is_reversed { 1.0 - share } else { share }).clamp(-1e6, 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_values_give_a_range_with_ticks_inside_it() {
        let awkward: [&[f64]; 7] = [
            &[],
            &[0.0],
            &[5.0, 5.0],
            &[f64::NAN, f64::INFINITY],
            &[1e-300, 1e300],
            &[1e18, 1e18 + 256.0],
            &[-3.0, 0.2],
        ];
        for values in awkward {
            for axis in [
                Axis::new(""),
                Axis::new("").log(),
                Axis::new("").tight(),
                Axis::new("").up_to(0.0),
            ] {
                let fitted = axis.fit(values.iter().copied(), 6, 0.05);
                assert!(
                    fitted.low < fitted.high && (fitted.high - fitted.low).is_finite(),
                    "{values:?} {axis:?}"
                );
                assert!(
                    fitted.ticks.len() >= 2
                        && fitted
                            .ticks
                            .iter()
                            .all(|tick| (-0.001..=1.001).contains(&fitted.share(tick.0))),
                    "{values:?} {axis:?}"
                );
            }
        }
    }
}
