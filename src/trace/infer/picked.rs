//! The outcome of choosing columns.

use super::first_rows::FirstRows;
use crate::trace::columns::{Rule, Selection};
use crate::warning::Warning;

/// The chosen columns, their first rows, and what has to be said of the choice.
pub(super) struct Picked {
    pub selection: Selection,
    pub sample: FirstRows,
    pub rules: Vec<Rule>,
    /// Whether the values had to tell the roles.
    pub is_by_values: bool,
    pub remarks: Vec<String>,
    pub warnings: Vec<Warning>,
}
