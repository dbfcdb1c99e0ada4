//! Service in random order: every waiting job is equally likely, drawn afresh at each choice.
//! There are no ties to break.

use super::definition::{Discipline, Order};

pub(super) fn discipline() -> Discipline {
    Discipline::ordered("siro", Order::Random)
}
