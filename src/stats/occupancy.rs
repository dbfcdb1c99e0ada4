//! Time averages, from the areas under the node's trajectory.

use crate::job::Window;
use crate::node::{Areas, Steps};

#[derive(Clone, Debug)]
pub(crate) struct Occupancy {
    window: Window,
    /// The last step: its time, the number in the node and the number in the queue.
    time: f64,
    in_node: u32,
    in_queue: u32,
    has_begun: bool,
    /// So many servers, if the steps give no queue length since it is the jobs beyond those.
    queue_beyond: Option<usize>,
    /// The time spent with each number of jobs in the node.
    pub time_with: Vec<f64>,
    queue_area: f64,
    queue_max: u32,
    pub busy_periods: u64,
}

impl Occupancy {
    pub fn new(window: Window, servers: u32) -> Self {
        Self {
            window,
            time: window.from,
            in_node: 0,
            in_queue: 0,
            has_begun: false,
            queue_beyond: Some(servers as usize),
            time_with: vec![0.0],
            queue_area: 0.0,
            queue_max: 0,
            busy_periods: 0,
        }
    }

    pub fn see(&mut self, steps: Steps<'_>) {
        // Steps up to the start of a narrowed window only set the state that it opens with.
        let before = if self.window.from > 0.0 {
            steps.time.partition_point(|&time| time <= self.window.from)
        } else {
            0
        };
        let end = steps.time.partition_point(|&time| time < self.window.to).max(before);
        if let Some(last) = before.checked_sub(1) {
            self.in_node = steps.in_node[last];
            self.in_queue = steps.queued(last);
        }
        if before == steps.time.len() {
            return;
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            // `walk` would miss a busy period that is under way or starts as the window opens.
            self.busy_periods += u64::from(
                self.in_node > 0 || (steps.time[before] == self.time && steps.in_node[before] > 0),
            );
        }
        self.queue_beyond.take_if(|_| !steps.in_queue.is_empty());
        self.walk(Steps {
            time: &steps.time[before..end],
            in_node: &steps.in_node[before..end],
            in_queue: steps.in_queue.get(before..end).unwrap_or_default(),
            ..steps
        });
        if end < steps.time.len() {
            self.walk(Steps::emptied(&{ self.window.to }));
        }
    }

    fn walk(&mut self, steps: Steps<'_>) {
        let mut before = self.time;
        // The step that closes a window has no queue length, but the queue before it still counts.
        let is_closing = steps.in_queue.is_empty() && self.queue_beyond.is_none();
        for (&time, &in_queue) in
            steps.time.iter().zip(if is_closing { &[0] } else { steps.in_queue })
        {
            self.queue_area += f64::from(self.in_queue) * (time - before);
            self.queue_max = self.queue_max.max(self.in_queue * u32::from(time > before));
            before = time;
            self.in_queue = in_queue;
        }
        let most = steps.in_node.iter().copied().fold(self.in_node, u32::max) as usize;
        self.time_with.resize(self.time_with.len().max(most + 1), 0.0);
        let time_with = &mut self.time_with[..];
        let mut before = self.time;
        let mut level = self.in_node;
        let mut periods = 0;
        for (&time, &in_node) in steps.time.iter().zip(steps.in_node) {
            time_with[level as usize] += time - before;
            periods += u64::from((level == 0) & (in_node > 0) & (time > before));
            before = time;
            level = in_node;
        }
        self.time = before;
        self.in_node = level;
        self.busy_periods += periods;
    }

    /// Takes the areas that a fast path added up in place of steps, if it did.
    pub fn adopt(&mut self, areas: Areas) {
        if !areas.time_with.is_empty() {
            self.time_with = areas.time_with;
            self.busy_periods = areas.busy_periods;
        }
    }

    /// The most jobs that were in the node for a positive time.
    pub fn node_max(&self) -> usize {
        self.time_with.iter().rposition(|&time| time > 0.0).unwrap_or(0)
    }

    pub fn queue_max(&self) -> usize {
        self.queue_beyond
            .map_or(self.queue_max as usize, |servers| self.node_max().saturating_sub(servers))
    }

    pub fn node_area(&self) -> f64 {
        self.area_above(0)
    }

    pub fn queue_area(&self) -> f64 {
        self.queue_beyond.map_or(self.queue_area, |servers| self.area_above(servers))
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
