//! Typed columns as they lie in memory, for the fast path that needs no cells.

use std::borrow::Cow;

use crate::time::StampKind;

/// A stretch of a column in which no value is missing.
#[derive(Debug)]
pub(crate) enum Stored<'a> {
    Floats(&'a [f64]),
    /// Each is a count of 10^-`decimals`. A negative one says nothing, and its cell has to be read.
    Counts {
        counts: Cow<'a, [i64]>,
        decimals: i32,
        of: Counted,
    },
}

/// The kind of cell that a stored number stands for.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub(crate) enum Counted {
    Number,
    Seconds,
    Stamp(StampKind),
}

impl Stored<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Counts { counts, .. } => counts.len(),
        }
    }

    pub fn counted(&self) -> Counted {
        match self {
            Self::Floats(_) => Counted::Number,
            Self::Counts { of, .. } => *of,
        }
    }
}
