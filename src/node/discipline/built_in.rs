//! The disciplines that have names.

use std::str::FromStr;

use super::definition::{Discipline, Preemption};
use super::{fcfs, hrrn, lcfs, ljf, lrpt, priority, ps, rr, siro, sjf, srpt};
use crate::error::{Error, Result, named};

/// What courses call them.
const OTHER_NAMES: [(&str, &str); 8] = [
    ("lrtf", "lrpt"),
    ("fifo", "fcfs"),
    ("lifo", "lcfs"),
    ("random", "siro"),
    ("spn", "sjf"),
    ("srtf", "srpt"),
    ("srt", "srpt"),
    ("round-robin", "rr"),
];

/// Processor sharing.
pub(crate) fn processor_sharing() -> Discipline {
    Discipline { is_built_in: true, ..ps::discipline() }
}

pub(crate) fn built_in() -> Vec<Discipline> {
    let mut all: Vec<_> = [
        fcfs::discipline,
        lcfs::discipline,
        siro::discipline,
        sjf::discipline,
        ljf::discipline,
        priority::discipline,
        ps::discipline,
        srpt::discipline,
        rr::discipline,
        hrrn::discipline,
        lrpt::discipline,
    ]
    .map(|make| Discipline { is_built_in: true, ..make() })
    .into();
    for plain in [lcfs::discipline(), priority::discipline()] {
        for (suffix, preemption) in [("resume", Preemption::Resume), ("repeat", Preemption::Repeat)]
        {
            all.push(Discipline {
                name: format!("{}-{suffix}", plain.name),
                preemption,
                is_built_in: true,
                ..plain.clone()
            });
        }
    }
    all
}

impl Default for Discipline {
    fn default() -> Self {
        Self { is_built_in: true, ..fcfs::discipline() }
    }
}

impl FromStr for Discipline {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = built_in();
        let other = OTHER_NAMES.iter().find(|other| other.0.eq_ignore_ascii_case(name.trim()));
        let name = other.map_or(name, |other| other.1);
        named(
            "discipline",
            name,
            &all.iter().map(|known| (known.name(), known)).collect::<Vec<_>>(),
        )
        .cloned()
    }
}
