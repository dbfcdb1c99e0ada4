//! Finding bulk arrivals: jobs that come together, such as the tests that one push starts.
//!
//! Where jobs come one by one, at whatever rate, a long gap is seldom followed by a far shorter one.
//! Where they come in bulk, it usually is.

use crate::numeric::vector::sum_of;

/// A gap within a bulk is so many times shorter than the gap before the bulk.
const FAR_CLOSER: f64 = 30.0;

/// What a trace's stamps can show, in ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stamps {
    /// Jobs that are closer than this may share a stamp.
    pub step: f64,
    /// 0 if the trace has no unit.
    pub minute: f64,
}

/// The first row of each bulk, a lone job being one too. `None` if the jobs come one by one.
pub(super) fn bulk_heads(arrivals: &[f64], before: f64, stamps: Stamps) -> Option<Vec<usize>> {
    let step = stamps.step.max(1.0);
    let long = ((arrivals.last()? - before) / arrivals.len() as f64).max(3.0 * step);
    let is_head = move |gap: f64, next: f64| (gap >= long) & (next * FAR_CLOSER <= gap);
    let last = arrivals.len().checked_sub(2)?;
    let triples = [&arrivals[..last], &arrivals[1..=last], &arrivals[2..]];
    let (first, second) = (arrivals[0] - before, arrivals[1] - arrivals[0]);
    // About how likely a gap is to be followed by one that short, by chance or by rounding.
    let chance = move |gap: f64| if gap >= long { 2.0 / FAR_CLOSER + step / gap } else { 0.0 };
    let expected = chance(first) + sum_of(triples, |[a, b, _]| chance(b - a));
    let seen = f64::from(is_head(first, second))
        + sum_of(triples, |[a, b, c]| f64::from(is_head(b - a, c - b)));
    if seen <= 2.0 * expected + 3.0 * expected.sqrt() {
        return None;
    }

    let gap = |row: usize| arrivals[row] - row.checked_sub(1).map_or(before, |row| arrivals[row]);
    let inner = (1..arrivals.len()).filter(|&row| is_head(gap(row - 1), gap(row))).map(gap);
    let reach = 5.0 * quantile(inner.collect(), 0.8)?;
    let heads: Vec<_> = (0..arrivals.len()).filter(|&row| row == 0 || gap(row) > reach).collect();
    let apart =
        quantile(heads.iter().map(|&row| gap(row)).filter(|&gap| gap > reach).collect(), 0.5)?;
    let ends = heads.iter().skip(1).copied().chain([arrivals.len()]);
    let lengths = heads.iter().zip(ends).map(|(&head, end)| arrivals[end - 1] - arrivals[head]);
    // The hours in which a desk is open are no bulk, however long its nights.
    let longest = (apart / FAR_CLOSER).max((apart / 5.0).min(stamps.minute));
    (apart >= 3.0 * step.max(reach) && quantile(lengths.collect(), 0.8)? <= longest)
        .then_some(heads)
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let place = (share * values.len() as f64) as usize;
    (place < values.len()).then(|| *values.select_nth_unstable_by(place, f64::total_cmp).1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::keyed_unit;

    /// Poisson bulks of one size, with the stamps cut off at a step.
    fn arrivals(size: usize, mean_gap: f64, inner_gap: f64, step: f64, seed: u64) -> Vec<f64> {
        let mut time = 0.0;
        let each = (0..1024).map(|job| {
            let mean = if job % size == 0 { mean_gap } else { inner_gap };
            time -= mean * (1.0 - keyed_unit(seed, job as u64, 0)).ln();
            (time / step).floor() * step
        });
        each.collect()
    }

    #[test]
    fn jobs_that_come_together_are_a_bulk() {
        for (size, mean_gap, inner_gap) in
            [(2, 400.0, 0.0), (8, 12.0, 0.0), (16, 9000.0, 8.0), (256, 5e4, 0.0)]
        {
            let stamps = Stamps { step: 1.0, minute: 6e4 };
            let heads =
                bulk_heads(&arrivals(size, mean_gap, inner_gap, 1.0, 1), 0.0, stamps).unwrap();
            assert!(heads.iter().all(|head| head % size == 0), "{size}");
            assert!(heads.len() * size > 900, "{size}");
        }
    }

    #[test]
    fn jobs_that_only_share_a_stamp_are_none() {
        for (seed, mean_gap) in
            (0..200).zip([2.0, 20.0, 60.0, 100.0, 300.0, 3000.0, 1e6].iter().cycle())
        {
            let stamps = Stamps { step: 60.0, minute: 60.0 };
            assert_eq!(bulk_heads(&arrivals(1, *mean_gap, 0.0, 60.0, seed), 0.0, stamps), None);
        }
    }

    #[test]
    fn an_hour_of_calls_each_day_is_none() {
        let calls: Vec<_> =
            (0..1000).map(|call| f64::from(call / 20 * 86_400 + call % 20 * 180)).collect();
        assert_eq!(bulk_heads(&calls, 0.0, Stamps { step: 60.0, minute: 60.0 }), None);
    }
}
