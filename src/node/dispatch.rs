//! The ways to deal jobs among instances, or among servers that each have a queue.

use std::fmt;
use std::str::FromStr;

use crate::distribution::Random;
use crate::error::{Error, Result, named};

/// Which queue an arriving job joins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dispatch {
    /// There is one for all the servers.
    #[default]
    Shared,
    /// Any server's, with equal chances.
    Random,
    /// Each server's in turn.
    RoundRobin,
    /// That with the fewest jobs, the one in service included. A tie goes to the lowest number.
    Shortest,
    /// The shorter of two that are drawn at random.
    TwoChoices,
}

const NAMES: [(&str, Dispatch); 5] = [
    ("shared", Dispatch::Shared),
    ("random", Dispatch::Random),
    ("round-robin", Dispatch::RoundRobin),
    ("shortest", Dispatch::Shortest),
    ("two-choices", Dispatch::TwoChoices),
];

impl FromStr for Dispatch {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named("way to dispatch", name, &NAMES)
    }
}

impl fmt::Display for Dispatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].0)
    }
}

/// The shorter of two different queues out of `count`. A tie goes to the first that was drawn.
#[inline]
pub(super) fn shorter_of_two(
    count: usize,
    random: &mut Random,
    length: impl Fn(usize) -> usize,
) -> usize {
    let first = random.below(count);
    let second = (first + 1 + random.below((count - 1).max(1))) % count;
    if length(second) < length(first) { second } else { first }
}
