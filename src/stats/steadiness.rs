//! Whether arrivals keep one rate, or have rushes.

use std::borrow::Cow;

use super::moments::Moments;

/// The gaps in a short span, and the short spans in a long one.
const SPAN: usize = 32;

/// If the rate is steady, a span of k gaps varies k times as much as one gap does. Rushes make it
/// vary far more.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steadiness {
    /// Of gaps, short spans and long spans: their lengths so far, and where the open one began.
    levels: [(Moments, Option<f64>); 3],
    count: usize,
}

impl Steadiness {
    pub fn see(&mut self, arrivals: &[f64]) {
        for (level, (lengths, began)) in (0..).zip(&mut self.levels) {
            let size = SPAN.pow(level);
            let ends =
                arrivals.get(self.count.next_multiple_of(size) - self.count..).unwrap_or_default();
            let ends: Cow<'_, [f64]> = match size {
                1 => ends.into(),
                _ => ends.iter().copied().step_by(size).collect(),
            };
            lengths.join(Moments::of_gaps(*began, &ends));
            *began = ends.last().copied().or(*began);
        }
        self.count += arrivals.len();
    }

    pub fn has_rushes(&self) -> bool {
        let Some(of_gaps) = self.levels[0].0.variance() else { return false };
        (1..).zip(&self.levels[1..]).any(|(level, (spans, _))| {
            let chance = 5.0 * (2.0 / spans.count as f64).sqrt();
            let steady = of_gaps * SPAN.pow(level) as f64;
            spans.count >= 8 && spans.variance() > Some(steady * (1.0 + chance.max(1.0)))
        })
    }
}
