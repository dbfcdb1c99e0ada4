//! Cutting a run of arrivals into stretches in which the rate is steady.

use std::ops::Range;

/// A cut is made where two rates explain the arrivals better than one by this much log-likelihood.
const WORTH_A_CUT: f64 = 3.0;

/// A gap is a silence if it is so many times the median of the gaps on either side. On one side,
/// about one Poisson gap in 30,000 is.
const SILENCE: f64 = 40.0;
/// The gaps on one side that a silence is held against.
const NEIGHBOURS: usize = 8;

/// Some arrivals, and the time from which they came at a steady rate.
#[derive(Debug, PartialEq)]
pub(super) struct Stretch {
    pub rows: Range<usize>,
    pub begin: f64,
}

/// The stretches in order. The first begins at the time `begin` and each other at the last arrival
/// of the one before, except that a silence, such as a night, belongs to none.
pub(super) fn stretches(arrivals: &[f64], mut begin: f64) -> Vec<Stretch> {
    let mut found = Vec::new();
    let mut after_silence = silences(arrivals, begin);
    after_silence.reverse();
    let mut pending = [&[arrivals.len()], &after_silence[..]].concat();
    let mut first = 0;
    while let Some(&end) = pending.last() {
        if after_silence.pop_if(|row| *row == first).is_some() {
            begin = arrivals[first];
        }
        if let Some(count) = best_cut(&arrivals[first..end], begin) {
            pending.push(first + count);
            continue;
        }
        if end > first {
            found.push(Stretch { rows: first..end, begin });
            (first, begin) = (end, arrivals[end - 1]);
        }
        pending.pop();
    }
    found
}

/// As [`stretches`], where the rate is that of the bulks which begin in the rows `heads`.
pub(super) fn stretches_of_bulks(arrivals: &[f64], heads: &[usize], begin: f64) -> Vec<Stretch> {
    let of_heads: Vec<_> = heads.iter().map(|&head| arrivals[head]).collect();
    let row = |bulk: usize| heads.get(bulk).copied().unwrap_or(arrivals.len());
    let widened = |Stretch { rows, begin }| {
        let rows = row(rows.start)..row(rows.end);
        Stretch { begin: arrivals[..rows.start].last().map_or(begin, |last| last.max(begin)), rows }
    };
    stretches(&of_heads, begin).into_iter().map(widened).collect()
}

/// The arrivals that end a silence.
fn silences(arrivals: &[f64], begin: f64) -> Vec<usize> {
    let gap = |row: usize| arrivals[row] - row.checked_sub(1).map_or(begin, |row| arrivals[row]);
    let mean = arrivals.last().map_or(0.0, |last| (last - begin) / arrivals.len() as f64);
    // `None` if that side has too few gaps to tell. Jobs that share a stamp count as one.
    let dwarfs = |row: usize, side: &mut dyn Iterator<Item = usize>| {
        let gaps = side.map(gap).filter(|&other| other > 0.0).take(NEIGHBOURS);
        let (count, short) = gaps.fold((0, 0), |(count, short), other| {
            (count + 1, short + usize::from(other * SILENCE < gap(row)))
        });
        (2 * count >= NEIGHBOURS).then_some(2 * short > count)
    };
    let is_silence = |&row: &usize| {
        let sides = [dwarfs(row, &mut (0..row).rev()), dwarfs(row, &mut (row + 1..arrivals.len()))];
        sides.contains(&Some(true)) && !sides.contains(&Some(false))
    };
    // Most runs have no long gap at all, which vectors find out quickly.
    let long = mean * (arrivals.len() as f64 / 2.0).min(10.0);
    let later = arrivals.get(1..).unwrap_or_default();
    let has_long =
        later.iter().zip(arrivals).fold(false, |has, (to, from)| has | (to - from > long));
    let rows = if has_long { arrivals.len() } else { arrivals.len().min(1) };
    (0..rows).filter(|&row| gap(row) > long).filter(is_silence).collect()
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

    /// The first row and the beginning of each stretch, of so many gaps of each length.
    fn cut(gaps: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let gaps = gaps.iter().flat_map(|&(count, gap)| std::iter::repeat_n(gap, count));
        let arrivals = gaps.scan(0.0, |time, gap| {
            *time += gap;
            Some(*time)
        });
        let found = stretches(&Vec::from_iter(arrivals), 0.0);
        found.into_iter().map(|stretch| (stretch.rows.start, stretch.begin)).collect()
    }

    #[test]
    fn a_rush_is_a_stretch_of_its_own() {
        assert_eq!(cut(&[(50, 10.0), (40, 1.0), (60, 10.0)]), [(0, 0.0), (50, 500.0), (90, 540.0)]);
        assert_eq!(cut(&[(30, 0.0)]), [(0, 0.0)]);
    }

    #[test]
    fn a_silence_is_in_no_stretch_wherever_it_falls() {
        assert_eq!(cut(&[(30, 1.0), (1, 900.0), (30, 1.0)]), [(0, 0.0), (30, 930.0)]);
        assert_eq!(cut(&[(1, 900.0), (30, 1.0)]), [(0, 900.0)]);
        assert_eq!(cut(&[(30, 1.0), (1, 900.0)]), [(0, 0.0), (30, 930.0)]);
        // A quiet spell is no silence.
        assert_eq!(cut(&[(90, 1.0), (9, 900.0)]), [(0, 0.0), (90, 90.0)]);
    }
}
