//! The unit of durations that are bare numbers, where a log does not say it.

use super::dates::{clock_pattern, may_be_digits_only};
use super::doubts::{median, numbers, quantile};
use super::last_field;
use super::picked::Picked;
use super::profile::{Profile, ValueKind};
use super::units::{epoch_tick, epoch_unit};
use super::value::by_pattern;
use crate::error::Result;
use crate::time::{DateOrder, Decimal, Stamp, Unit};
use crate::trace::columns::{Choice, Preset};
use crate::trace::format::{Cell, Columns, Position};
use crate::trace::names::Name;
use crate::trace::options::ReadOptions;
use crate::trace::role::{ColumnRole, unit_of};
use crate::warning::Warning;

/// The unit in which such numbers are usually written. Requests are quick, and other jobs need not be.
pub(super) fn by_size(values: &[f64], are_requests: bool) -> Unit {
    let is_whole = values.iter().all(|value| value.fract() == 0.0);
    match median(values) {
        2e6.. if is_whole => Unit::Nanosecond,
        3e4.. if is_whole && are_requests => Unit::Microsecond,
        middle if are_requests && (is_whole || middle > 10.0) => Unit::Millisecond,
        _ => Unit::Second,
    }
}

/// A smaller unit in place of seconds, if in those the stamps and durations of `rows` put more than a `crowd` of
/// jobs in the node at once.
pub(super) fn without_crowd(unit: Unit, rows: &[(f64, f64)], crowd: f64) -> Unit {
    let (stamps, values): (Vec<_>, Vec<_>) = rows.iter().copied().unzip();
    let span = quantile(&stamps, 1.0) - quantile(&stamps, 0.0);
    if unit != Unit::Second || rows.len() < 20 || span == 0.0 {
        return unit;
    }
    match values.iter().sum::<f64>() / span > crowd {
        true if median(&values) > 1e3 * span.max(30.0) => Unit::Microsecond,
        true => Unit::Millisecond,
        false => unit,
    }
}

/// The unit in which the numbers at `at` often are just the time between two of the chosen instants.
fn by_difference(
    picked: &Picked,
    columns: &Columns,
    at: Position,
    clock: Option<&str>,
) -> Option<Unit> {
    let Picked { selection, sample, .. } = picked;
    let seconds = |at| -> Option<Vec<Option<f64>>> {
        let Some(pattern) = clock else {
            let profile = Profile::of(sample, at, columns);
            return (profile.kind == ValueKind::Instant).then_some(profile.values);
        };
        let read =
            |cell: &Cell<'_>| Some(by_pattern(cell.text().as_bytes(), pattern)?.seconds.to_f64());
        Some(sample.cells(at).map(read).collect())
    };
    let chosen: Vec<_> = selection.chosen().filter(|(role, _)| role.is_instant()).collect();
    let instants = chosen.iter().filter(|_| chosen.len() > 1);
    let instants: Vec<_> =
        instants.filter_map(|(_, choice)| seconds(choice.positions().next()?)).collect();
    let lengths = Profile::of(sample, at, columns);
    let fits = |unit: &Unit| {
        let unit = unit.seconds().to_f64();
        let fits_between = |from: &[Option<f64>], to: &[Option<f64>]| {
            let rows = from.iter().zip(to).zip(&lengths.values);
            let rows = rows
                .filter_map(|((from, to), length)| Some(((*to)? - (*from)?, (*length)? * unit)));
            let equal = rows
                .filter(|&(gap, length)| gap > 0.0 && (gap - length).abs() < 0.05 * gap)
                .count();
            // Only a job that did not wait is served for as long as it stays.
            equal > 1 && 5 * equal >= lengths.known().filter(|&length| length > 0.0).count()
        };
        instants.iter().any(|from| instants.iter().any(|to| fits_between(from, to)))
    };
    let units = [Unit::Second, Unit::Minute, Unit::Millisecond, Unit::Hour, Unit::Microsecond];
    units.into_iter().find(fits).filter(|_| lengths.kind == ValueKind::Number)
}

/// Whether the stamps at `at`, which may be spelled as a `clock` pattern says, end at the minute.
fn lacks_seconds(picked: &Picked, at: Position, clock: Option<&str>) -> bool {
    let is_short = |cell: &Cell<'_>| {
        cell.text().contains(':')
            && Stamp::parse(cell.text().as_bytes(), Some(DateOrder::DayFirst))
                .is_ok_and(|stamp| !stamp.has_seconds)
    };
    clock.map_or_else(|| picked.sample.cells(at).all(is_short), |pattern| !pattern.contains("%S"))
}

/// The unit to read by in place of the preset's or of seconds, if there is a reason for one. It is added to
/// what `picked` has to say. `earlier` is the guess for the trace's first file.
pub(super) fn guess(
    picked: &mut Picked,
    columns: &Columns,
    options: &ReadOptions,
    preset: Option<&Preset>,
    earlier: Option<Unit>,
) -> Result<Option<Unit>> {
    let Picked { selection, sample, .. } = &*picked;
    let stamp = selection
        .chosen()
        .filter(|(role, _)| role.is_instant())
        .find_map(|(_, choice)| choice.positions().next());
    let first = stamp
        .and_then(|at| numbers(sample, at).next())
        .filter(|first| !may_be_digits_only(&first.0))
        .and_then(|first| Decimal::from_f64(first.1));
    let is_dated = stamp.is_some()
        && first.is_none_or(|first| {
            epoch_unit(first).is_some_and(|unit| epoch_tick(first) == Some(unit.seconds()))
        });
    let clock = clock_pattern(selection, sample, columns, options);
    let delay = || {
        selection.get(ColumnRole::Delay).filter(|_| {
            selection.needs(ColumnRole::Delay)
                && (clock.is_some() || first.is_none())
                && preset.is_none()
        })
    };
    let choice =
        selection.get(ColumnRole::Service).or(selection.get(ColumnRole::Response)).or_else(delay);
    let Some((at, label)) =
        choice.and_then(|choice| Some((choice.positions().next()?, &choice.label)))
    else {
        // Numbers that were taken for instants by their size have a unit, and so have their differences.
        return Ok((is_dated && (picked.is_by_values || !columns.roles.is_empty()))
            .then_some(Unit::Second));
    };
    let name = columns.name(at).unwrap_or_default();
    // Who multiplies a column has seen to its unit.
    let is_scaled = choice.is_some_and(Choice::is_scaled);
    if options.duration_unit.is_some() || unit_of(name).is_some() || is_scaled {
        return Ok(None);
    }
    let (texts, values): (Vec<_>, Vec<_>) =
        numbers(sample, at).filter(|number| number.1 >= 0.0).unzip();
    let doubt = |unit| {
        last_field::doubt(&values, unit).filter(|_| name == "last" && options.preset.is_none())
    };
    if let Some(preset) = preset.filter(|preset| !preset.is_unit_open) {
        picked.warnings.extend(doubt(preset.duration_unit));
        return Ok(None);
    }
    let rows = || -> Vec<_> {
        let [stamps, lengths] =
            [stamp.unwrap_or(at), at].map(|at| Profile::of(sample, at, columns));
        stamps.beside(&lengths).filter(|_| stamps.kind == ValueKind::Instant).collect()
    };
    let lacks_seconds =
        options.time_unit.is_none() && stamp.is_some_and(|at| lacks_seconds(picked, at, clock));
    let has_point = texts.iter().any(|text| text.contains('.'));
    if preset.is_none()
        && options.time_unit.is_none()
        && !columns.is_per_job()
        && choice.is_some_and(|choice| choice.terms.len() == 1)
        && let Some(unit) = by_difference(picked, columns, at, clock)
        && earlier.is_none_or(|earlier| earlier == unit)
    {
        if unit != Unit::Second {
            let remark = format!("{label} is in {unit}, as the times between the instants show");
            picked.remarks.push(remark);
        }
        return Ok(Some(unit));
    }
    let is_in_seconds = is_dated
        && options.time_unit.is_none()
        && first.is_none_or(|first| epoch_unit(first) == Some(Unit::Second));
    let is_lone = selection.has(ColumnRole::Response)
        && selection.chosen().count() == 2
        && stamp.and_then(|at| columns.name(at)).is_some_and(|name| Name::of(name).is_vague());
    let are_requests = preset.is_some() || columns.has_requests();
    let unit = match preset.map(|preset| preset.duration_unit) {
        _ if values.is_empty() => return Ok(None),
        Some(Unit::Microsecond) if last_field::is_in_milliseconds(&values, &rows())? => {
            Unit::Millisecond
        }
        Some(Unit::Second) if !has_point && median(&values) >= 10.0 => by_size(&values, true),
        Some(unit) => {
            picked.warnings.extend(doubt(unit));
            return Ok(None);
        }
        // Only a file that was told by its values has no usual reading to keep to.
        None if lacks_seconds && picked.is_by_values && median(&values) <= 60.0 => Unit::Minute,
        None if lacks_seconds => Unit::Second,
        // No web server takes so many seconds as a rule.
        None if is_in_seconds
            && !columns.is_log
            && (columns.has_urls() || (is_lone && Name::of(name).has("latenc*")))
            && median(&values) > if has_point { 120.0 } else { 30.0 } =>
        {
            by_size(&values, true)
        }
        // A program that measures itself seldom counts in seconds, though an ambulance service does.
        None if is_in_seconds
            && (is_lone || columns.has_urls())
            && !columns.is_log
            && !picked.is_by_values
            && median(&values) > 30.0 =>
        {
            Unit::Second
        }
        None if !is_dated
            || !(columns.is_log || picked.is_by_values)
            || options.time_unit.is_some() =>
        {
            return Ok(None);
        }
        // What nginx, Node's loggers and Rails write.
        None if has_point && matches!(name, "request_time" | "rt") => {
            return Ok(Some(Unit::Second));
        }
        None if name.ends_with("responseTime")
            || ["controller", "action"]
                .map(String::from)
                .iter()
                .all(|key| columns.names.contains(key)) =>
        {
            Unit::Millisecond
        }
        None if has_point && median(&values) <= 10.0 => Unit::Second,
        None if columns.is_log => without_crowd(by_size(&values, are_requests), &rows(), 20.0),
        None => by_size(&values, are_requests),
    };
    let unit = earlier.unwrap_or(unit);
    let advice = if lacks_seconds && unit == Unit::Second {
        "if it is in minutes, give --duration-unit min"
    } else {
        "if that is wrong, give --duration-unit"
    };
    let message = format!("{label} has no unit, and was read in {unit}; {advice}");
    picked.warnings.push(Warning::new("guessed_unit", message));
    Ok(Some(unit))
}
