//! The arrivals that a simulated network makes for itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::routing::LoadSource;
use crate::distribution::{Purpose, Random};
use crate::node::spec::Node;

pub(crate) struct Sources {
    sources: Vec<LoadSource>,
    /// The next arrival of each open class, and the end of each thought, with its class.
    coming: BinaryHeap<Reverse<(OrderedFloat<f64>, u16)>>,
    random: Random,
    /// No job arrives after this.
    pub until: f64,
    ticks_per_unit: f64,
}

impl Sources {
    pub fn new(sources: &[LoadSource], node: &Node) -> Self {
        let mut made = Self {
            sources: sources.into(),
            coming: BinaryHeap::new(),
            random: node.random(Purpose::Arrivals),
            until: node.window.to,
            ticks_per_unit: node.ticks_per_unit,
        };
        for (class, source) in (0..).zip(sources) {
            match *source {
                LoadSource::Poisson { rate } => made.add(class, 0.0, rate.recip()),
                LoadSource::Population { jobs, think_time } => {
                    (0..jobs).for_each(|_| made.add(class, 0.0, think_time))
                }
            }
        }
        made
    }

    fn add(&mut self, class: u16, now: f64, mean: f64) {
        self.coming.push(Reverse((
            (now + mean * self.ticks_per_unit * self.random.exponential()).into(),
            class,
        )));
    }

    #[inline]
    pub fn next(&self) -> f64 {
        self.coming
            .peek()
            .map(|first| first.0.0.0)
            .filter(|&time| time <= self.until)
            .unwrap_or(f64::INFINITY)
    }

    /// The class of a job that arrives now, if one does.
    #[inline]
    pub fn take(&mut self, now: f64) -> Option<u16> {
        let Reverse((_, class)) = (self.next() <= now).then(|| self.coming.pop())??;
        if let LoadSource::Poisson { rate } = self.sources[usize::from(class)] {
            self.add(class, now, rate.recip());
        }
        Some(class)
    }

    /// Whether a job of this class that leaves now is at once a new one.
    #[inline]
    pub fn goes_round(&self, class: u16, now: f64) -> bool {
        now <= self.until
            && matches!(
                self.sources.get(usize::from(class)),
                Some(LoadSource::Population { think_time: 0.0, .. })
            )
    }

    /// A job has left. If its class is closed, it comes back once it has thought.
    #[inline]
    pub fn take_back(&mut self, class: u16, now: f64) {
        if let Some(&LoadSource::Population { think_time, .. }) =
            self.sources.get(usize::from(class))
        {
            self.add(class, now, think_time);
        }
    }
}
