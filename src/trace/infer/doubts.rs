//! Numbers that the rules read one way, and that their writer may have meant another.

use super::first_rows::{FirstRows, SAMPLE_ROWS};
use crate::time::{Decimal, Spelling, Unit};
use crate::trace::format::{Cell, Position};
use crate::warning::Warning;
use crate::words::quoted;

/// So many jobs in the node at once suggest a wrong unit.
pub(super) const ABSURD_CROWD: f64 = 200.0;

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

/// Warns of whole numbers that a spreadsheet has cut to a few digits, as in `1.74721E+12`.
pub(super) fn rounded_stamps(sample: &FirstRows, at: Position, label: &str) -> Option<Warning> {
    let (text, _) = numbers(sample, at)
        .find(|(text, value)| text.contains("E+") && text.len() < 14 && *value > 1e9)?;
    let message = format!(
        "a spreadsheet seems to have rounded the instants in {label}, such as {}, so their last digits are lost; read the file as it was before that saved it",
        quoted(&text)
    );
    Some(Warning::new("rounded_stamps", message))
}

/// Warns if durations assumed to be seconds imply an absurd `crowd` of jobs in the node at once.
pub(super) fn absurd_seconds(crowd: f64, label: &str) -> Option<Warning> {
    let message = format!(
        "{label} has no unit and was read as seconds, which puts some {crowd:.0} jobs in the node at once; --duration-unit ms, us or ns says otherwise"
    );
    (crowd > ABSURD_CROWD).then(|| Warning::new("suspect_unit", message))
}

/// Warns if one of a short table's last rows holds the sum of those above it.
pub(super) fn unlabelled_total(sample: &FirstRows, at: Position, label: &str) -> Option<Warning> {
    let number = |cell: &Cell<'_>| Decimal::parse(cell.text().replace(',', ".").as_bytes());
    let values: Vec<Decimal> = sample.cells(at).map(number).collect::<Option<_>>()?;
    // Of three or fewer jobs, the next often takes as long as all of them by chance.
    let mut last = (values.len().saturating_sub(3).max(4)..values.len())
        .filter(|_| values.len() < SAMPLE_ROWS);
    let sum_above =
        |row: usize| values[..row].iter().fold(Decimal::ZERO, |sum, &value| sum + value);
    let row =
        last.find(|&row| values[row] == sum_above(row) && !values[..row].contains(&values[row]))?;
    let message = format!(
        "the {} of job {} in {label} is the sum of all above it; if that row holds totals, delete it or begin it with \"Total\"",
        values[row],
        row + 1
    );
    Some(Warning::new("suspect_total", message))
}

pub(super) fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

pub(super) fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get((sorted.len() as f64 * share) as usize).or(sorted.last()).copied().unwrap_or(0.0)
}
