//! The fast path for rows that hold just an instant and a duration, as those of most logs do.
//!
//! It turns their text straight into ticks, and reads a stamp only if it differs from the one above. Any
//! other row is left to the general path, and a property test checks that the two agree.

use super::scale::{only_column, plain_column};
use crate::job::Schema;
use crate::numeric::float::ALL_WHOLE;
use crate::time::StampKind;
use crate::trace::format::{Cell, PlainColumn};
use crate::trace::infer::Layout;
use crate::trace::role::ColumnRole;

pub(super) struct TwoTimes {
    /// The arrival or the completion.
    role: ColumnRole,
    instant: (usize, Instants),
    /// The service time, or the response of a log.
    duration: (usize, PlainColumn),
    places: i32,
}

enum Instants {
    Numbers(PlainColumn),
    /// With the last stamp, and its ticks if it was fit for this path.
    Stamps(Vec<u8>, Option<f64>),
}

impl TwoTimes {
    /// `None` if the rows have more to them.
    pub fn new(layout: &Layout, places: i32) -> Option<Self> {
        let is_log = layout.logged.is_some();
        let role = if is_log && layout.has(ColumnRole::Completion) {
            ColumnRole::Completion
        } else {
            ColumnRole::Arrival
        };
        let schema = Schema { source_row: false, class: false, ..layout.schema() };
        if layout.fields.iter().flatten().count() != 2
            || schema != (Schema { logged_response: is_log, ..Schema::default() })
        {
            return None;
        }
        let instant = match layout.kind() {
            StampKind::Number => {
                let (slot, column) = plain_column(layout, role, places)?;
                (slot, Instants::Numbers(column))
            }
            _ => (only_column(layout, role)?.slot, Instants::Stamps(Vec::new(), None)),
        };
        let duration = plain_column(
            layout,
            if is_log { ColumnRole::Response } else { ColumnRole::Service },
            places,
        )?;
        Some(Self { role, instant, duration, places })
    }

    /// The arrival and the duration, in ticks.
    #[inline(always)]
    pub fn read(&mut self, layout: &Layout, cells: &[Cell<'_>]) -> Option<(f64, f64)> {
        let (Cell::Text(instant), Cell::Text(duration)) =
            (&cells[self.instant.0], &cells[self.duration.0])
        else {
            return None;
        };
        let duration = self.duration.1.ticks_of_text(duration)?;
        let instant = match &mut self.instant.1 {
            Instants::Numbers(column) => column.ticks_of_text(instant)?,
            Instants::Stamps(last, ticks) => {
                if **last != **instant {
                    instant[..].clone_into(last);
                    *ticks = exact_ticks(layout, self.role, cells, self.places);
                }
                (*ticks)?
            }
        };
        Some((
            if self.role == ColumnRole::Completion { instant - duration } else { instant },
            duration,
        ))
    }
}

#[inline(never)]
fn exact_ticks(layout: &Layout, role: ColumnRole, cells: &[Cell<'_>], places: i32) -> Option<f64> {
    let time = layout.value(role, cells).ok()?? - layout.base;
    Some(time.ticks(places)).filter(|ticks| -time.exponent <= places && ticks.abs() < ALL_WHOLE)
}
