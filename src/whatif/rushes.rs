//! Cutting a run of arrivals into stretches in which the rate is steady.

/// A cut is made where two rates explain the arrivals better than one by this much log-likelihood.
const WORTH_A_CUT: f64 = 3.0;

/// Where each stretch ends, as a count of `arrivals`, in ascending order. The first begins at the
/// time `begin`, and each other at the last arrival of the one before.
pub(super) fn stretches(arrivals: &[f64], begin: f64) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut pending = vec![arrivals.len()];
    while let Some(&end) = pending.last() {
        let first = ends.last().copied().unwrap_or(0);
        let begin = if first == 0 { begin } else { arrivals[first - 1] };
        match best_cut(&arrivals[first..end], begin) {
            Some(count) => pending.push(first + count),
            None => ends.extend(pending.pop()),
        }
    }
    ends
}

/// How many arrivals come before the likeliest change of rate, if that is likely enough.
fn best_cut(arrivals: &[f64], begin: f64) -> Option<usize> {
    let count = arrivals.len() as f64;
    let length = arrivals.last()? - begin;
    let (per_job, per_tick) = (1.0 / count, 1.0 / length);
    // The search goes by a chi-square, which peaks where the likelihood does and needs no logarithm.
    let mut best = (0.0, 0);
    for (before, pair) in (1u32..).zip(arrivals.windows(2)) {
        let jobs = f64::from(before) * per_job;
        let time = (pair[0] - begin) * per_tick;
        let (miss, spread) = ((jobs - time).powi(2), (jobs + time) * (2.0 - jobs - time));
        // Jobs that share a stamp stay together.
        if miss > best.0 * spread && pair[0] < pair[1] && time > 0.0 {
            best = (miss / spread, before as usize);
        }
    }
    let time = arrivals[best.1.checked_sub(1)?] - begin;
    let likelihood = |jobs: f64, time: f64| jobs * libm::log(jobs / time);
    let before = best.1 as f64;
    let gain = likelihood(before, time) + likelihood(count - before, length - time)
        - likelihood(count, length);
    (gain > WORTH_A_CUT).then_some(best.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rush_is_a_stretch_of_its_own() {
        let gaps = [(50, 10.0), (40, 1.0), (60, 10.0)]
            .into_iter()
            .flat_map(|(count, gap)| std::iter::repeat_n(gap, count));
        let arrivals: Vec<f64> = gaps
            .scan(0.0, |time, gap| {
                *time += gap;
                Some(*time)
            })
            .collect();
        assert_eq!(stretches(&arrivals, 0.0), [50, 90, 150]);
        assert_eq!(stretches(&[5.0; 30], 5.0), [30]);
    }
}
