//! How many jobs were in service at each moment, and so how much work each got done.

use crate::node::{SharedCores, Speedup};
use crate::numeric::float::ordered;

/// The starts and ends of some jobs, in order of time.
pub(super) struct Crowds {
    /// The time before each of those events, and the jobs in service during it.
    spells: Vec<(f64, u32)>,
    /// The places of each job's start and end among them.
    places: Vec<[u32; 2]>,
    /// The time with 0, 1, 2, … jobs in service.
    pub time_with: Vec<f64>,
}

impl Crowds {
    /// The starts must be in order.
    pub fn new(starts: &[f64], lengths: &[f64]) -> Self {
        let mut ends: Vec<_> =
            starts.iter().zip(lengths).map(|(start, length)| start + length).zip(0..).collect();
        ends.sort_by_key(|end| ordered(end.0));
        let mut crowds = Self {
            spells: Vec::with_capacity(2 * starts.len()),
            places: vec![[0; 2]; starts.len()],
            time_with: vec![0.0],
        };
        let (mut now, mut begun) = (starts.first().copied().unwrap_or(0.0), 0);
        for (ended, (end, job)) in ends.into_iter().enumerate() {
            loop {
                let start = starts.get(begun).copied().filter(|&start| start <= end);
                let (time, count) = (start.unwrap_or(end), begun - ended);
                crowds.time_with.resize(crowds.time_with.len().max(count + 1), 0.0);
                crowds.time_with[count] += time - now;
                let place = crowds.spells.len() as u32;
                crowds.spells.push((time - now, count as u32));
                now = time;
                if start.is_none() {
                    crowds.places[job][1] = place;
                    break;
                }
                crowds.places[begun][0] = place;
                begun += 1;
            }
        }
        crowds
    }

    /// For each job, the integral over its service of a `rate` that depends on the number in service.
    pub fn integrals(&self, rate: impl Fn(usize) -> f64) -> Vec<f64> {
        let rates: Vec<_> = (0..self.time_with.len()).map(|count| rate(count.max(1))).collect();
        let mut total = 0.0;
        let add = |&(length, count): &(f64, u32)| {
            total += length * rates[count as usize];
            total
        };
        let totals: Vec<_> = self.spells.iter().map(add).collect();
        self.places
            .iter()
            .map(|&[start, end]| totals[end as usize] - totals[start as usize])
            .collect()
    }

    /// For each job, how many others were in service when it started.
    pub fn met(&self) -> impl Iterator<Item = f64> {
        self.places.iter().map(|&[start, _]| self.spells[start as usize].1.into())
    }

    /// The time that each job would have taken alone.
    pub fn works(&self, cores: SharedCores) -> Vec<f64> {
        let speedup = Speedup::of_cores_up_to(cores, self.time_with.len());
        self.integrals(|count| speedup.with(count) / count as f64)
    }
}

/// The work that was done, given the time with 0, 1, 2, … jobs in service.
pub(super) fn work_done(time_with: &[f64], cores: Option<SharedCores>) -> f64 {
    let speedup = cores.map(|cores| Speedup::of_cores_up_to(cores, time_with.len()));
    let speed = |count| speedup.as_ref().map_or(count as f64, |speedup| speedup.with(count));
    time_with.iter().enumerate().map(|(count, time)| time * speed(count)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_that_overlap_on_one_core_each_get_half() {
        // The two overlap from 1 to 3, and the third takes no time.
        let crowds = Crowds::new(&[0.0, 1.0, 6.0], &[5.0, 2.0, 0.0]);
        let core = SharedCores { count: 1, share: 1.0 };
        assert_eq!(crowds.time_with, [1.0, 3.0, 2.0]);
        assert_eq!(crowds.works(core), [4.0, 1.0, 0.0]);
        assert_eq!([Some(core), None].map(|cores| work_done(&crowds.time_with, cores)), [5.0, 7.0]);
    }
}
