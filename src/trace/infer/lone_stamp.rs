//! Whether the one stamp of a row marks the job's arrival or its end.
//!
//! A log is written as jobs end, so its lines are in order of completion. A table may be in any order, and
//! there only the overlap of its jobs gives a sign.

use super::layout::Layout;
use super::misfit::Misfit;
use super::picked::Picked;
use crate::trace::format::{Cell, Columns};
use crate::trace::names::Name;
use crate::trace::role::ColumnRole::{self, Arrival, Completion, Response};
use crate::warning::Warning;
use crate::words::shell_word;

/// So many overlaps under one reading, and none under the other, are no chance.
const TELLING_OVERLAPS: usize = 10;

/// Gives the stamp the other role if the rows call for that, and says so.
/// `first` is the layout of the trace's first file, if this is a later one. A preset that `is_named` has its way.
pub(super) fn settle(
    picked: &mut Picked,
    layout: &Layout,
    columns: &Columns,
    first: Option<&Layout>,
    is_named: bool,
) -> Option<()> {
    let selection = &picked.selection;
    let role = if selection.has(Arrival) { Arrival } else { Completion };
    let stamp = selection.get(role).filter(|stamp| !stamp.is_given)?;
    let at = stamp.positions().next()?;
    let is_open = layout.preset.map_or_else(
        || Name::of(columns.name(at).unwrap_or("time")).is_vague(),
        |preset| preset.is_stamp_open,
    );
    let times = selection.chosen().filter(|(role, _)| *role != ColumnRole::Priority);
    if !is_open || !times.map(|(role, _)| role).eq([role, Response]) {
        return None;
    }
    let value = |role, row: &[Cell<'_>]| layout.value(role, row).ok()?;
    let row = |row: &Vec<Cell<'_>>| {
        Some(((value(role, row)? - layout.base).to_f64(), value(Response, row)?.to_f64()))
    };
    let rows: Vec<_> = picked.sample.rows.iter().filter_map(row).collect();
    // Threads that end together may write in either order.
    let slack = layout.resolution.map_or(0.0, |(step, _)| 0.999 * step.to_f64()).max(0.002);
    let [starts, ends] = [Arrival, Completion].map(|role| Misfit::of(&rows, role, slack));
    let ways = [(Arrival, starts, ends), (Completion, ends, starts)];
    let in_order = ways
        .iter()
        .find(|(_, own, other)| 10 * own.out_of_order < other.out_of_order)
        .map(|way| way.0);
    let apart = ways
        .iter()
        .find(|(_, own, other)| own.overlaps == 0 && other.overlaps > 0)
        .map(|way| way.0);
    let is_log = columns.is_log || layout.preset.is_some();
    let like_first = first.map(|first| if first.has(Arrival) { Arrival } else { Completion });
    let (taken, why) = match (in_order.filter(|_| is_log), apart) {
        (Some(role), _) => (role, "as the order of the lines shows"),
        (_, Some(role)) if starts.overlaps.max(ends.overlaps) >= TELLING_OVERLAPS => {
            (role, "since then no two jobs overlap")
        }
        _ if is_named => return None,
        _ if let Some(role) = like_first => (role, "as in the first file"),
        _ if layout.preset.is_some() => return None,
        _ if is_log => (Completion, "as is usual in a log"),
        _ => (Arrival, "which the file does not say"),
    };
    let name = stamp
        .date
        .into_iter()
        .chain([at])
        .map(|at| columns.argument(at))
        .collect::<Vec<_>>()
        .join("+");
    let flag_for = |role: ColumnRole| format!("{} {}", role.flag(), shell_word(&name));
    if is_named && taken != role {
        let message = format!(
            "the preset takes the stamp as {}, but it may be {}, {why}; if it is, give {}",
            role.phrase(),
            taken.phrase(),
            flag_for(taken)
        );
        picked.warnings.push(Warning::new("suspect_stamp", message));
        return None;
    }
    let instead = if taken == Arrival { Completion } else { Arrival };
    let flag = flag_for(instead);
    if !is_log && taken == Arrival && apart == Some(Completion) {
        let message = format!(
            "{} was read as when jobs came, but no two jobs overlap if it is when they ended; if it is, give {flag}",
            stamp.label
        );
        picked.warnings.push(Warning::new("suspect_stamp", message));
    } else if taken != role
        || (layout.preset.is_none() && (is_log || starts.overlaps > 0 && in_order != Some(Arrival)))
    {
        picked.remarks.push(format!(
            "the stamp is taken as {}, {why}; if it is {}, give {flag}",
            taken.phrase(),
            instead.phrase()
        ));
    }
    let moved = picked.selection.take(role)?;
    picked.selection.set(taken, moved);
    Some(())
}
