//! A line of a file's head, divided into cells, and what it looks like.

use std::borrow::Cow;

use crate::time::Unit;
use crate::trace::format::cell::is_value;
use crate::trace::format::number::is_number;

/// A record of the head that is not empty.
pub(super) struct Line<'a> {
    pub next: usize,
    pub text: &'a [u8],
    pub cells: Vec<Cow<'a, [u8]>>,
    pub is_value: Vec<bool>,
    pub is_comment: bool,
}

impl Line<'_> {
    pub fn values(&self) -> usize {
        self.is_value.iter().filter(|&&is| is).count()
    }

    /// Whether the delimiter has cut numbers apart, as commas cut "5 2" out of "1,5 2,5". That leaves no values
    /// but a number at each end, so beside others such a cell is a list.
    pub fn is_torn(&self) -> bool {
        let is_torn = |cell: &[u8]| {
            !is_value(cell) && cell.split(|byte| b" \t;".contains(byte)).all(is_number)
        };
        self.values() <= 2
            && self.cells.iter().all(|cell| is_number(cell) || !is_value(cell))
            && !self.text.contains(&b'"')
            && self.cells.iter().any(|cell| is_torn(cell))
    }

    /// The dashes that terminals and Markdown draw under a header.
    pub fn is_underline(&self) -> bool {
        self.text.iter().all(|byte| b"-=+|: \t".contains(byte))
            && self.text.windows(2).any(|pair| pair == b"--" || pair == b"==")
    }

    /// Whether it is such as `Start Date: 2025-03-01`, which has a value and is no row.
    pub fn is_title(&self) -> bool {
        self.values() == 1 && self.text.windows(2).any(|pair| pair == b": ")
    }

    /// Whether it gives the units of the columns above it.
    pub fn is_units(&self) -> bool {
        let mut cells =
            self.cells.iter().filter(|cell| !matches!(cell[..], [] | [b'-'])).peekable();
        !self.is_comment && cells.peek().is_some() && cells.all(|cell| unit_in(cell).is_some())
    }

    pub fn has_value(&self, column: usize) -> bool {
        self.is_value.get(column) == Some(&true)
    }
}

/// `ms`, `(ms)` or `[ms]`.
pub(super) fn unit_in(cell: &[u8]) -> Option<Unit> {
    Unit::from_word(if let [b'(' | b'[', inner @ .., b')' | b']'] = cell { inner } else { cell })
}
