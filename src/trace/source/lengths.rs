//! What columns in memory must have in common.

use crate::error::{Error, Result};
use crate::words::{counted, quoted};

/// Takes the name and the length of each column.
pub(crate) fn check_lengths<'a>(mut columns: impl Iterator<Item = (&'a str, usize)>) -> Result<()> {
    let Some(first) = columns.next() else { return Ok(()) };
    let Some(other) = columns.find(|other| other.1 != first.1) else { return Ok(()) };
    let [first, other] = [first, other]
        .map(|(name, length)| format!("{} has {}", quoted(name), counted(length as u64, "value")));
    Err(Error::input(format!("the columns differ in length: {first}, and {other}")))
}
