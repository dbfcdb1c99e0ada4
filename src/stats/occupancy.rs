//! Time averages, from the areas under the path of the node.

use crate::job::Window;
use crate::node::Steps;
use crate::vector::{fill, vectorized};

#[derive(Clone, Debug)]
pub(crate) struct Occupancy {
    window: Window,
    /// The last step: its time, the number in the node and the number in the queue.
    time: f64,
    in_node: u32,
    in_queue: u32,
    has_begun: bool,
    /// Whether the queue is known only as all jobs but one.
    queue_follows: bool,
    /// The time spent with each number of jobs in the node.
    pub time_with: Vec<f64>,
    queue_area: f64,
    queue_max: u32,
    pub busy_periods: u64,
    lengths: Vec<f64>,
}

impl Occupancy {
    pub fn new(window: Window) -> Self {
        Self {
            window,
            time: window.from,
            in_node: 0,
            in_queue: 0,
            has_begun: false,
            queue_follows: true,
            time_with: vec![0.0],
            queue_area: 0.0,
            queue_max: 0,
            busy_periods: 0,
            lengths: Vec::new(),
        }
    }

    pub fn see(&mut self, steps: Steps<'_>) {
        // What happens at the very start of a narrowed window only sets the state that it opens
        // with.
        let before = if self.window.from > 0.0 {
            steps.time.partition_point(|&time| time <= self.window.from)
        } else {
            0
        };
        let end = steps.time.partition_point(|&time| time < self.window.to).max(before);
        if let Some(last) = before.checked_sub(1) {
            (self.in_node, self.in_queue) = (steps.in_node[last], steps.queued(last));
        }
        if before == steps.time.len() {
            return;
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            // A period may be under way, or begin with no idle time before it.
            self.busy_periods += u64::from(
                self.in_node > 0 || (steps.time[before] == self.time && steps.in_node[before] > 0),
            );
        }
        self.queue_follows &= steps.in_queue.is_empty();
        self.walk(Steps {
            time: &steps.time[before..end],
            in_node: &steps.in_node[before..end],
            in_queue: steps.in_queue.get(before..end).unwrap_or_default(),
        });
        if end < steps.time.len() {
            self.walk(Steps { time: &[self.window.to], in_node: &[0], in_queue: &[0] });
        }
    }

    fn walk(&mut self, steps: Steps<'_>) {
        let Some(last) = steps.time.len().checked_sub(1) else { return };
        // The state before the first step is held until it, and each later one until the next.
        let opening = steps.time[0] - self.time;
        fill(&mut self.lengths, [&steps.time[1..], steps.time], |[next, time]| next - time);
        let (lengths, levels) = (&self.lengths[..], &steps.in_node[..last]);
        let (most, periods, longest_queue) = vectorized(
            #[inline(always)]
            || {
                let begins = |((&level, &next), &length): ((&u32, &u32), &f64)| {
                    u32::from((level == 0) & (next > 0) & (length > 0.0))
                };
                let lasting =
                    |(&in_queue, &length): (&u32, &f64)| if length > 0.0 { in_queue } else { 0 };
                (
                    levels.iter().copied().fold(self.in_node, u32::max),
                    levels.iter().zip(&steps.in_node[1..]).zip(lengths).map(begins).fold(
                        begins(((&self.in_node, &steps.in_node[0]), &opening)),
                        u32::wrapping_add,
                    ),
                    steps
                        .in_queue
                        .iter()
                        .zip(lengths)
                        .map(lasting)
                        .fold(lasting((&self.in_queue, &opening)), u32::max),
                )
            },
        );
        self.busy_periods += u64::from(periods);
        self.time_with.resize(self.time_with.len().max(most as usize + 1), 0.0);
        self.time_with[self.in_node as usize] += opening;
        add_by_level(&mut self.time_with[..=most as usize], levels, lengths);
        if let Some(&in_queue) = steps.in_queue.get(last) {
            let area: f64 = steps
                .in_queue
                .iter()
                .zip(lengths)
                .map(|(&jobs, length)| f64::from(jobs) * length)
                .sum();
            self.queue_area += f64::from(self.in_queue) * opening + area;
            (self.queue_max, self.in_queue) = (self.queue_max.max(longest_queue), in_queue);
        }
        (self.time, self.in_node) = (steps.time[last], steps.in_node[last]);
    }

    /// The most jobs that were in the node for a positive time.
    pub fn node_max(&self) -> usize {
        self.time_with.iter().rposition(|&time| time > 0.0).unwrap_or(0)
    }

    pub fn queue_max(&self) -> usize {
        if self.queue_follows { self.node_max().saturating_sub(1) } else { self.queue_max as usize }
    }

    pub fn node_area(&self) -> f64 {
        self.area_above(0)
    }

    pub fn queue_area(&self) -> f64 {
        if self.queue_follows { self.area_above(1) } else { self.queue_area }
    }

    fn area_above(&self, level: usize) -> f64 {
        self.time_with
            .iter()
            .skip(level)
            .enumerate()
            .fold(0.0, |area, (jobs, time)| area + jobs as f64 * time)
    }

    pub fn time_not_empty(&self) -> f64 {
        self.time_with[1..].iter().fold(0.0, |sum, time| sum + time)
    }
}

/// Adds each length to the time with its level.
fn add_by_level(time_with: &mut [f64], levels: &[u32], lengths: &[f64]) {
    // The path keeps returning to the same level, and each sum would wait for the one before. So
    // while levels are few, eight steps in a row add to eight tables.
    let (mut levels, mut lengths) = (levels, lengths);
    if time_with.len() <= 256 && levels.len() >= 1024 {
        let mut tables = [[0.0; 8]; 256];
        let ((level_blocks, rest), (length_blocks, other_rest)) =
            (levels.as_chunks::<8>(), lengths.as_chunks::<8>());
        for (levels, lengths) in level_blocks.iter().zip(length_blocks) {
            (0..8).for_each(|lane| tables[levels[lane] as u8 as usize][lane] += lengths[lane]);
        }
        time_with
            .iter_mut()
            .zip(&tables)
            .for_each(|(time, lanes)| *time += lanes.iter().sum::<f64>());
        (levels, lengths) = (rest, other_rest);
    }
    levels.iter().zip(lengths).for_each(|(&level, length)| time_with[level as usize] += length);
}

/// The number in the node at given instants, once all that happens at each has happened.
#[derive(Clone, Debug)]
pub(crate) struct Probes(pub Vec<(f64, u32)>);

impl Probes {
    pub fn see(&mut self, steps: Steps<'_>) {
        for (instant, in_node) in &mut self.0 {
            if let Some(last) = steps.time.partition_point(|time| time <= instant).checked_sub(1) {
                *in_node = steps.in_node[last];
            }
        }
    }
}
