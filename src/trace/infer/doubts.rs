//! Numbers that the rules read one way, and that their writer may have meant another.

use super::first_rows::FirstRows;
use crate::time::{Decimal, Spelling, Unit};
use crate::trace::format::{Cell, Position};
use crate::warning::Warning;
use crate::words::quoted;

/// Warns if the instants, as counts of `unit`, look like a spreadsheet's dates from 2000 to 2049.
pub(super) fn serial_dates(stamps: &[Decimal], unit: Decimal) -> Option<Warning> {
    let is_serial =
        |stamp: &Decimal| (36_526.0..54_789.0).contains(&(stamp.to_f64() / unit.to_f64()));
    let has_fractions = stamps.iter().any(|stamp| !stamp.is_multiple_of(unit));
    let message = "the instants look like a spreadsheet's dates, which count days; if they are, \
                   give --time-unit d";
    (has_fractions && stamps.iter().all(is_serial)).then(|| Warning::new("suspect_unit", message))
}

/// Warns of bare numbers among durations with a unit, such as `4` and `5 min` in one column.
pub(super) fn bare_among_units(sample: &FirstRows, at: Position, label: &str) -> Option<Warning> {
    sample.spellings(at).find(|&spelling| spelling != Spelling::Suffix(Unit::Second))?;
    let (bare, _) = numbers(sample, at).find(|(_, value)| *value != 0.0)?;
    let message = format!(
        "{label} has durations with a unit, and bare ones such as {} that were read as seconds; \
         --duration-unit says what those are in",
        quoted(&bare)
    );
    Some(Warning::new("suspect_unit", message))
}

/// Warns of a `1.200` among whole numbers such as `950`, where the dialect has decimal commas.
pub(super) fn point_for_thousands(
    sample: &FirstRows,
    at: Position,
    label: &str,
) -> Option<Warning> {
    let (text, value) = numbers(sample, at).find(|(text, _)| text.contains('.'))?;
    numbers(sample, at).find(|whole| !whole.0.contains('.') && whole.1 >= 10.0 * value)?;
    let message = format!(
        "the point of {} in {label} was read as a decimal mark; if it sets off thousands, give \
         --decimal-mark comma",
        quoted(&text)
    );
    Some(Warning::new("suspect_mark", message))
}

pub(crate) fn numbers(sample: &FirstRows, at: Position) -> impl Iterator<Item = (String, f64)> {
    let texts = sample.cells(at).filter_map(|cell| match cell {
        Cell::Text(_) => Some(cell.text()),
        _ => None,
    });
    texts.filter_map(|text| Some((text.to_string(), Decimal::parse(text.as_bytes())?.to_f64())))
}
