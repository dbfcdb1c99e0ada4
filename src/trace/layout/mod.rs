//! How the rows of one file become jobs: which columns, in which units, spelled how.
//!
//! All of it is settled from the header, the flags and the first rows, before any job is read.

mod block;
mod choose;
mod dates;
mod doubts;
mod names;
mod plan;
mod row;
mod rule;
mod sample;
mod select;
mod sum;
mod units;
mod value;

pub(crate) use block::Block;
pub(crate) use names::{Role, names_a_column};
use rule::Rule;
pub(crate) use rule::{Action, Condition};
use value::{Column, Notation};

use super::Logged;
use super::preset::Preset;
use super::table::Position;
use crate::error::{Error, Result, Warning};
use crate::time::{DateOrder, Decimal, StampKind};

/// How one role is read: a weighted sum of columns, which is nearly always just one.
#[derive(Clone, Debug)]
struct RoleReader {
    terms: Vec<(Decimal, Column)>,
    constant: Decimal,
    /// Such as `service ("runtime")`.
    subject: String,
    /// Whether a row without it is no job.
    is_needed: bool,
    /// Whether a flag named it, so that nonsense in it is an error even if it is not needed.
    is_given: bool,
}

#[derive(Debug)]
pub(super) struct Layout {
    wanted: Vec<Position>,
    fields: [Option<RoleReader>; Role::COUNT],
    rules: Vec<Rule>,
    group_slot: Option<usize>,
    notation: Notation,
    skip_bad_rows: bool,
    /// What is taken off every instant before it becomes ticks.
    pub base: Decimal,
    /// The step of the stamps, and whether it may have made arrivals seem simultaneous.
    pub resolution: Option<(Decimal, bool)>,
    /// The node to recover service from, if the file does not give it.
    pub logged: Option<Logged>,
    /// How the file is read, for the report's first line.
    pub description: String,
    pub preset: Option<&'static Preset>,
    pub warnings: Vec<Warning>,
    /// The order of day and month, if a date has settled it.
    pub date_order: Option<DateOrder>,
    /// Whether the sample held a job.
    pub has_jobs: bool,
}

/// The slot of a column among those that are read.
fn slot(wanted: &mut Vec<Position>, at: Position) -> usize {
    wanted.iter().position(|&known| known == at).unwrap_or_else(|| {
        wanted.push(at);
        wanted.len() - 1
    })
}

impl Layout {
    pub fn kind(&self) -> StampKind {
        self.notation.kind
    }

    pub fn in_seconds(&self) -> bool {
        self.notation.in_seconds
    }

    pub fn has_filters(&self) -> bool {
        !self.rules.is_empty()
    }

    pub fn has(&self, role: Role) -> bool {
        self.fields[role as usize].is_some()
    }

    /// Refuses a later file whose jobs cannot share a replay with the first's.
    pub fn check_like(&self, first: &Self) -> Result<()> {
        let roles =
            |layout: &Self| [Role::Interarrival, Role::Priority].map(|role| layout.has(role));
        if self.kind().matches(first.kind())
            && self.in_seconds() == first.in_seconds()
            && self.logged == first.logged
            && roles(self) == roles(first)
        {
            return Ok(());
        }
        let shown = |layout: &Self| {
            format!("{}; each instant {}", layout.description, layout.kind().name())
        };
        Err(Error::input(format!(
            "this file ({}) is not like the first ({})",
            shown(self),
            shown(first)
        ))
        .hint("replaying them one at a time, or flags that suit both"))
    }
}
