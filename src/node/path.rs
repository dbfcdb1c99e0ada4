//! The path of the node: how many jobs it holds from each instant on.

/// The state of the node just after each thing that happened.
#[derive(Debug, Default)]
pub(crate) struct Path {
    pub time: Vec<f64>,
    pub in_node: Vec<u32>,
    /// Empty if all jobs but one are always queued.
    pub in_queue: Vec<u32>,
}

/// A stretch of a [`Path`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps<'a> {
    pub time: &'a [f64],
    pub in_node: &'a [u32],
    pub in_queue: &'a [u32],
}

impl Steps<'_> {
    pub fn queued(&self, step: usize) -> u32 {
        self.in_queue.get(step).copied().unwrap_or(self.in_node[step].saturating_sub(1))
    }
}

/// Each step of a merge waits for the one before, so this many parts are merged side by side.
const PARTS: usize = 4;

impl Path {
    /// Adds a step up for each arrival and a step down for each completion, from `present` jobs.
    /// At a tie the arrival goes first, so that a job with no service never leaves before it came.
    pub fn merge(&mut self, arrivals: &[f64], completions: &[f64], present: usize) {
        // Times are not negative, so their bits sort as they do, and compare sooner.
        let (arrivals, completions): (&[u64], &[u64]) =
            (bytemuck::cast_slice(arrivals), bytemuck::cast_slice(completions));
        let (first, total) = (self.time.len(), arrivals.len() + completions.len());
        self.time.resize(first + total, 0.0);
        self.in_node.resize(first + total, 0);
        let (time, in_node) = (
            &mut bytemuck::cast_slice_mut(&mut self.time)[first..][..total],
            &mut self.in_node[first..][..total],
        );
        let mut take = |step: usize, came: &mut usize| {
            let next = |times: &[u64], index: usize| match times.get(index) {
                Some(&time) => time,
                None => {
                    std::hint::cold_path();
                    u64::MAX
                }
            };
            let (arrival, completion) =
                (next(arrivals, *came), next(completions, step.wrapping_sub(*came)));
            *came += usize::from(arrival <= completion);
            time[step] = arrival.min(completion);
            in_node[step] = *came as u32;
        };
        let length = total / PARTS;
        let mut came: [usize; PARTS] =
            std::array::from_fn(|part| arrivals_among(part * length, arrivals, completions));
        for step in 0..length {
            for (part, came) in came.iter_mut().enumerate() {
                take(part * length + step, came);
            }
        }
        (PARTS * length..total).for_each(|step| take(step, &mut came[PARTS - 1]));
        crate::vector::vectorized(
            #[inline(always)]
            || {
                for (step, jobs) in (1u32..).zip(in_node) {
                    *jobs = (present as u32 + 2 * *jobs).saturating_sub(step);
                }
            },
        );
    }
}

/// How many of the first `steps` steps are arrivals.
fn arrivals_among(steps: usize, arrivals: &[u64], completions: &[u64]) -> usize {
    let (mut low, mut high) = (steps.saturating_sub(completions.len()), steps.min(arrivals.len()));
    while low < high {
        let middle = (low + high) / 2;
        if arrivals[middle] <= completions[steps - middle - 1] {
            low = middle + 1
        } else {
            high = middle
        }
    }
    low
}
