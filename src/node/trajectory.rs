//! The trajectory of the node: how many jobs it holds from each instant on.

use super::short_queue::ShortQueue;
use crate::numeric::float::earlier;
use crate::numeric::vector::{sum_of, vectorized};

/// The state of the node just after each thing that happened.
#[derive(Debug, Default)]
pub(crate) struct Trajectory {
    pub time: Vec<f64>,
    pub in_node: Vec<u32>,
    /// Left empty when the queue is always the jobs in the node beyond the `servers`.
    pub in_queue: Vec<u32>,
    pub servers: u32,
    /// If set, [`Self::merge`] adds to these areas instead of writing steps.
    pub areas: Option<Areas>,
}

/// The areas under the whole trajectory, for when nobody needs its steps.
#[derive(Debug, Default)]
pub(crate) struct Areas {
    /// The time spent with each number of jobs in the node.
    pub time_with: Vec<f64>,
    pub busy_periods: u64,
    /// The time of the last step.
    latest: f64,
    short_queue: ShortQueue,
}

/// A stretch of a [`Trajectory`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps<'a> {
    pub time: &'a [f64],
    pub in_node: &'a [u32],
    pub in_queue: &'a [u32],
    pub servers: u32,
}

impl<'a> Steps<'a> {
    /// The one step that leaves a node empty.
    pub fn emptied(time: &'a f64) -> Self {
        Self { time: std::slice::from_ref(time), in_node: &[0], in_queue: &[], servers: 0 }
    }

    pub fn queued(&self, step: usize) -> u32 {
        self.in_queue.get(step).copied().unwrap_or(self.in_node[step].saturating_sub(self.servers))
    }
}

/// A merge is cut into this many interleaved parts, since within one each step waits for the last.
const PARTS: usize = 4;

impl Trajectory {
    /// The first `count` steps.
    pub fn steps(&self, count: usize) -> Steps<'_> {
        let Self { time, in_node, in_queue, .. } = self;
        Steps {
            time: &time[..count],
            in_node: &in_node[..count],
            in_queue: in_queue.get(..count).unwrap_or_default(),
            servers: self.servers,
        }
    }

    /// Adds a step up for each arrival and a step down for each completion, from `present` jobs.
    pub fn merge(&mut self, arrivals: &[f64], completions: &[f64], present: usize) {
        if let Some(areas) = &mut self.areas {
            return areas.merge(arrivals, completions, present);
        }
        let first = self.time.len();
        let total = arrivals.len() + completions.len();
        self.time.resize(first + total, 0.0);
        self.in_node.resize(first + total, 0);
        let times = &mut self.time[first..];
        let levels = &mut self.in_node[first..];
        merge(arrivals, completions, 0.0, |step| {
            let number = step.came + step.left;
            times[number] = step.time;
            levels[number] = (present + step.came + 2 * usize::from(step.is_arrival))
                .saturating_sub(step.left + 1) as u32;
        });
    }
}

impl Areas {
    /// Adds in the areas of a trajectory that was busy only while this one was idle.
    pub fn join(&mut self, other: Self) {
        self.time_with.resize(self.time_with.len().max(other.time_with.len()), 0.0);
        self.time_with.iter_mut().zip(other.time_with).for_each(|(time, more)| *time += more);
        self.latest = self.latest.max(other.latest);
        self.time_with[0] = (self.latest - self.time_with[1..].iter().sum::<f64>()).max(0.0);
        self.busy_periods += other.busy_periods;
    }

    fn merge(&mut self, arrivals: &[f64], completions: &[f64], present: usize) {
        // An arrival begins a busy period if all earlier jobs have left: that is, if it has n jobs
        // before it and comes after the nth completion.
        let opens = present == 0
            && arrivals.first().is_some_and(|&first| first > self.latest || self.busy_periods == 0);
        let later = arrivals.get(usize::from(present == 0)..).unwrap_or_default();
        let earlier = completions.get(present.max(1) - 1..).unwrap_or_default();
        let begun =
            sum_of([&later[..later.len().min(earlier.len())], earlier], |[arrival, completion]| {
                if arrival > completion { 1.0 } else { 0.0 }
            });
        self.busy_periods += u64::from(opens) + begun as u64;

        self.time_with.resize(self.time_with.len().max(present + arrivals.len() + 1), 0.0);
        let start = self.latest;
        self.latest =
            arrivals.last().into_iter().chain(completions.last()).copied().fold(start, f64::max);
        let time_with = &mut self.time_with[..];
        match self.short_queue.times([arrivals, completions], present, [start, self.latest]) {
            Some(times) => time_with.iter_mut().zip(times).for_each(|(time, more)| *time += more),
            // The loop is scalar, but the instructions that come with AVX2 save register moves.
            None => vectorized(
                #[inline(always)]
                move || add_times(time_with, [arrivals, completions], present, start),
            ),
        }
    }
}

/// Adds the time spent with each number of jobs, from `present` jobs at `start`.
#[inline(always)]
fn add_times(
    time_with: &mut [f64],
    [arrivals, completions]: [&[f64]; 2],
    present: usize,
    start: f64,
) {
    // Most steps are at a few low levels, where the parts would stall on one shared sum. So each
    // part has its own sums for those levels.
    let mut low = [[0.0; 48]; PARTS];
    merge(arrivals, completions, start, |step| {
        let level = (present + step.came).wrapping_sub(step.left);
        if let Some(time) = low[step.part].get_mut(level) {
            *time += step.time - step.before;
        } else if let Some(time) = time_with.get_mut(level) {
            std::hint::cold_path();
            *time += step.time - step.before;
            // This keeps the compiler from joining the two arms, which would cost registers.
            std::hint::black_box(());
        }
    });
    for times in &low {
        time_with.iter_mut().zip(times).for_each(|(time, more)| *time += more);
    }
}

/// One arrival or completion, in their joint order.
struct MergeStep {
    part: usize,
    /// The arrivals and the completions among the steps before it.
    came: usize,
    left: usize,
    is_arrival: bool,
    time: f64,
    /// The time of the step before it.
    before: f64,
}

/// Calls `visit` once for every step, in no set order. At a tie the arrival goes first, so that a
/// job with no service never leaves before it came.
#[inline(always)]
fn merge(arrivals: &[f64], completions: &[f64], start: f64, mut visit: impl FnMut(MergeStep)) {
    let mut take = |part: usize, (came, left, before): &mut (usize, usize, f64)| {
        let next = |times: &[f64], index: usize| match times.get(index) {
            Some(&time) => time,
            None => {
                std::hint::cold_path();
                f64::INFINITY
            }
        };
        let arrival = next(arrivals, *came);
        let completion = next(completions, *left);
        let is_arrival = arrival <= completion;
        let time = earlier(arrival, completion);
        visit(MergeStep { part, came: *came, left: *left, is_arrival, time, before: *before });
        *came += usize::from(is_arrival);
        *left += usize::from(!is_arrival);
        *before = time;
    };
    let total = arrivals.len() + completions.len();
    let length = total / PARTS;
    let mut parts: [(usize, usize, f64); PARTS] = std::array::from_fn(|part| {
        let came = arrivals_among(part * length, arrivals, completions);
        let left = part * length - came;
        let passed = [arrivals[..came].last(), completions[..left].last()];
        (came, left, passed.into_iter().flatten().copied().fold(start, f64::max))
    });
    for _ in 0..length {
        for (part, state) in parts.iter_mut().enumerate() {
            take(part, state);
        }
    }
    (PARTS * length..total).for_each(|_| take(PARTS - 1, &mut parts[PARTS - 1]));
}

/// How many of the first `steps` steps are arrivals.
fn arrivals_among(steps: usize, arrivals: &[f64], completions: &[f64]) -> usize {
    let mut low = steps.saturating_sub(completions.len());
    let mut high = steps.min(arrivals.len());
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        /// The loads lie on both sides of what counts as a short queue, and a crowd may come and go in one stretch.
        #[test]
        fn areas_are_what_a_count_at_each_tick_gives(
            jobs in prop::collection::vec((0..5usize, 0..100usize), 600..900),
            longest_stay in 1..60usize,
            crowd in (0..600usize, 0..280usize).prop_map(|(first, size)| first..first + size),
        ) {
            let mut now = 0;
            let mut present_at = vec![0; 4000];
            let (mut arrivals, mut completions) = (Vec::new(), Vec::new());
            for (number, (gap, stay)) in jobs.into_iter().enumerate() {
                now += if crowd.contains(&number) { 0 } else { gap };
                let left = now + stay % longest_stay;
                present_at[now..left].iter_mut().for_each(|present| *present += 1);
                arrivals.push(now as f64);
                completions.push(left as f64);
            }
            completions.sort_by(f64::total_cmp);
            let mut expected = vec![0.0; 1000];
            let end = completions[completions.len() - 1] as usize;
            present_at[..end].iter().for_each(|&present| expected[present] += 1.0);

            let mut areas = Areas::default();
            let (mut came, mut left) = (0, 0);
            for coming in arrivals.chunks(300) {
                let gone = completions.partition_point(|&time| time < coming[coming.len() - 1]);
                areas.merge(coming, &completions[left..gone], came - left);
                (came, left) = (came + coming.len(), gone);
            }
            areas.merge(&[], &completions[left..], came - left);
            areas.time_with.resize(expected.len(), 0.0);
            prop_assert_eq!(areas.time_with, expected);
        }
    }
}
