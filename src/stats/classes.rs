//! A tally for each class of jobs.

use std::collections::BTreeMap;

use super::tally::Tally;
use crate::job::{Schema, Window};
use crate::node::{Completions, Job};
use crate::numeric::float::{ordered, ratio};

/// Priorities beyond this many are counted together.
const MOST_PRIORITIES: usize = 10_000;
/// A class gathers so many jobs before they are tallied, since a few at a time would be slow.
const GATHERED: usize = 256;

/// What tells one class from another.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ClassKey {
    /// The number of a named class.
    Named(u16),
    /// NaN for the jobs that have none, and those past the limit.
    Priority(f64),
}

#[derive(Debug)]
struct ClassTotals {
    key: ClassKey,
    tally: Tally,
    /// The time that it had a server inside the window, if the history tells.
    served: f64,
    /// Service times, delays and responses that have yet to be tallied.
    pending: [Vec<f64>; 3],
}

#[derive(Debug)]
pub(crate) struct Classes {
    /// Whether jobs have named classes. Otherwise each priority is one.
    are_named: bool,
    members: Vec<ClassTotals>,
    /// The place in `members` of each priority, in ascending order.
    places: BTreeMap<u64, usize>,
    limit: Option<f64>,
}

impl ClassTotals {
    fn new(key: ClassKey) -> Self {
        Self { key, tally: Tally::default(), served: 0.0, pending: Default::default() }
    }

    fn flush(&mut self, limit: Option<f64>) {
        self.tally.add(self.pending.each_ref().map(Vec::as_slice), limit);
        self.pending.iter_mut().for_each(Vec::clear);
    }
}

impl Classes {
    /// `None` if the jobs have neither classes nor priorities.
    pub fn new(schema: Schema, limit: Option<f64>) -> Option<Self> {
        let classes =
            Self { are_named: schema.class, members: Vec::new(), places: BTreeMap::new(), limit };
        (schema.class || schema.priority).then_some(classes)
    }

    #[inline]
    fn member(&mut self, class: u16, priority: f64) -> &mut ClassTotals {
        if !self.are_named {
            return self.of_priority(priority);
        }
        while self.members.len() <= class.into() {
            self.members.push(ClassTotals::new(ClassKey::Named(self.members.len() as u16)));
        }
        &mut self.members[usize::from(class)]
    }

    fn of_priority(&mut self, priority: f64) -> &mut ClassTotals {
        let has_room =
            self.places.len() < MOST_PRIORITIES || self.places.contains_key(&ordered(priority));
        // The others sort first, as the lowest priority does.
        let (order, priority) = if has_room && !priority.is_nan() {
            (ordered(priority), priority)
        } else {
            (0, f64::NAN)
        };
        let place = *self.places.entry(order).or_insert_with(|| {
            self.members.push(ClassTotals::new(ClassKey::Priority(priority)));
            self.members.len() - 1
        });
        &mut self.members[place]
    }

    /// Takes the completions that arrived inside the window.
    pub(super) fn add(&mut self, done: &Completions, window: Window) {
        let limit = self.limit;
        for (row, &arrival) in done
            .arrival
            .iter()
            .enumerate()
            .filter(|&(row, &arrival)| window.counts(done.number(row), arrival))
        {
            let class = done.class.get(row).copied().unwrap_or(0);
            let member = self.member(class, done.priority.get(row).copied().unwrap_or(0.0));
            let [services, delays, responses] = &mut member.pending;
            services.push(done.service[row]);
            delays.push(done.delay[row]);
            responses.push(done.completion[row] - arrival);
            if services.len() == GATHERED {
                member.flush(limit);
            }
        }
    }

    pub(super) fn add_served(&mut self, class: u16, priority: f64, time: f64) {
        self.member(class, priority).served += time;
    }

    pub(super) fn count(&mut self, job: &Job) {
        self.member(job.class, job.priority).tally.count(job.outcome);
    }

    /// No more jobs will come.
    pub fn close(&mut self) {
        self.members.iter_mut().for_each(|member| member.flush(self.limit));
    }

    /// The classes that had jobs or a server, each with its share of the time served: named ones in order of
    /// appearance, priorities in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (ClassKey, &Tally, f64)> {
        // The history omits the time served when it equals the service of the completed jobs.
        let is_told = self.members.iter().any(|member| member.served > 0.0);
        let served = move |member: &ClassTotals| {
            if is_told { member.served } else { member.tally.service.moments.sum }
        };
        let total = self.members.iter().map(served).sum();
        let named = self.members.iter().filter(|_| self.are_named);
        let all = named.chain(self.places.values().map(|&place| &self.members[place]));
        all.map(move |member| {
            (member.key, &member.tally, ratio(served(member), total).unwrap_or(0.0))
        })
        .filter(|(_, tally, share)| {
            tally.completed() + tally.lost + tally.abandoned > 0 || *share > 0.0
        })
    }
}
