//! How long jobs are willing to wait, when most are served before that shows.

use crate::numeric::float::ratio;

/// The estimate of Kaplan and Meier (1958). Beyond the longest wait, jobs give up at the log's mean rate.
pub(crate) struct Survival {
    /// Each time at which jobs gave up, and the share that is willing to wait beyond it.
    steps: Vec<(f64, f64)>,
    longest: f64,
    /// All the waiting, over the jobs that gave up. It is the mean of an exponential patience.
    pub mean: f64,
}

impl Survival {
    /// From each job's wait, and whether it ended by giving up.
    pub fn estimate(mut waits: Vec<(f64, bool)>) -> Self {
        waits.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut steps = Vec::new();
        let mut share = 1.0;
        let mut waiting = waits.len();
        for same in waits.chunk_by(|a, b| a.0 == b.0) {
            let gave_up = same.iter().filter(|wait| wait.1).count();
            share *= 1.0 - gave_up as f64 / waiting as f64;
            steps.extend((gave_up > 0).then_some((same[0].0, share)));
            waiting -= same.len();
        }
        let total: f64 = waits.iter().map(|wait| wait.0).sum();
        let mean = ratio(total, waits.iter().filter(|wait| wait.1).count() as f64)
            .unwrap_or(f64::INFINITY);
        Self { steps, longest: waits.last().map_or(0.0, |wait| wait.0), mean }
    }

    /// A patience above `wait`, from a uniform number.
    pub fn above(&self, wait: f64, uniform: f64) -> f64 {
        let passed = self.steps.partition_point(|step| step.0 <= wait);
        let share_after =
            |steps: usize| steps.checked_sub(1).map_or(1.0, |last| self.steps[last].1);
        let share = uniform * share_after(passed);
        let later = &self.steps[passed..];
        match later.get(later.partition_point(|step| step.1 > share)) {
            Some(step) => step.0,
            None => {
                let beyond = ratio(share, share_after(self.steps.len())).unwrap_or(uniform);
                self.longest.max(wait) + (-self.mean * beyond.ln()).ceil()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The shares willing to wait are 4/5 beyond 1 and 8/15 beyond 3. The rate is 2 in 15.
    #[test]
    fn five_waits_by_hand() {
        let survival = Survival::estimate(vec![
            (1.0, true),
            (2.0, false),
            (3.0, true),
            (4.0, false),
            (5.0, false),
        ]);
        assert_eq!([0.81, 0.79, 0.54].map(|uniform| survival.above(0.0, uniform)), [1.0, 3.0, 3.0]);
        assert_eq!([0.67, 0.66].map(|uniform| survival.above(2.0, uniform)), [3.0, 6.0]);
        assert_eq!(survival.above(4.0, (-2.0f64).exp() * 1.001), 20.0);
    }
}
