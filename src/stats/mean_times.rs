//! The mean delay and response, and nothing else.

use super::moments::Moments;
use crate::job::Window;
use crate::node::Completions;
use crate::numeric::vector::fill;

#[derive(Default)]
pub(crate) struct MeanTimes {
    /// Of the delays and of the responses.
    pub times: [Moments; 2],
    responses: Vec<f64>,
}

impl MeanTimes {
    pub fn see(&mut self, done: &Completions, window: Window) {
        fill(&mut self.responses, [&done.completion, &done.arrival], |[left, came]| left - came);
        for (times, column) in self.times.iter_mut().zip([&done.delay, &self.responses]) {
            times.join(Moments::of(&done.inside(window, column)));
        }
    }
}
