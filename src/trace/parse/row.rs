//! The arithmetic that turns any sufficient set of columns into a job.

use crate::error::{Error, Result};
use crate::time::{DAY, Decimal, StampKind};
use crate::trace::format::Cell;
use crate::trace::infer::{Layout, unreadable};
use crate::trace::options::PriorityOrder;
use crate::trace::role::{ColumnRole, rank_of_word};

/// What one row says.
#[derive(Debug)]
pub(super) struct ParsedRow {
    /// Since the base; or the gap, if the file has gaps.
    pub arrival: Decimal,
    pub service: Option<Decimal>,
    pub delay: Option<Decimal>,
    pub response: Option<Decimal>,
}

/// The highest is served first.
pub(super) fn parse_priority(layout: &Layout, cells: &[Cell<'_>]) -> Result<Option<f64>> {
    let field = layout.fields[ColumnRole::Priority as usize].as_ref();
    if let Some(PriorityOrder::Names(names)) = &layout.order {
        let slot = field.map(|field| field.terms[0].1.slot).or(layout.class_slot);
        let place = slot.and_then(|slot| names.iter().position(|name| *name == cells[slot].text()));
        return Ok(Some(place.map_or(0, |place| names.len() - place) as f64));
    }
    let Some(field) = field else { return Ok(None) };
    let column = &field.terms[0].1;
    let sign = if layout.order.is_some() { -1.0 } else { 1.0 };
    match column.number(&cells[column.slot]) {
        Ok(priority) if priority.is_modest() => Ok(Some(sign * priority.to_f64() + 0.0)),
        _ if let Some(rank) = rank_of_word(&cells[column.slot].text()) => Ok(Some(sign * rank)),
        _ => Err(unreadable(&cells[column.slot], "a number")
            .about(&field.subject)
            .hint("--priority-order with its names, mending the row, or --skip-bad-rows")),
    }
}

/// A job that gave up. It stayed for as long as its delay, or else until it left.
pub(super) fn abandoned_row(layout: &Layout, cells: &[Cell<'_>]) -> Result<ParsedRow> {
    let known = |role| layout.value(role, cells).ok().flatten();
    let arrival = layout.value(ColumnRole::Arrival, cells)?;
    let until = |role| between(layout, arrival?, known(role)?, ["", ""], false).ok()?;
    let stay = known(ColumnRole::Delay)
        .or_else(|| until(ColumnRole::Completion))
        .or(known(ColumnRole::Response))
        .or_else(|| until(ColumnRole::Start));
    let stay = stay.ok_or_else(|| {
        Error::input("this job gave up, and the row does not say after how long")
            .hint("--delay COL or --completion COL")
    })?;
    let arrival = arrival
        .or_else(|| Some(known(ColumnRole::Completion)? - stay))
        .map(|arrival| arrival - layout.base);
    let arrival = arrival
        .or(layout.value(ColumnRole::Interarrival, cells)?)
        .ok_or_else(|| Error::input("the row has no arrival"))?;
    Ok(ParsedRow { arrival, service: None, delay: Some(stay), response: None })
}

#[inline]
pub(super) fn parse_row(layout: &Layout, cells: &[Cell<'_>]) -> Result<ParsedRow> {
    let arrival = layout.value(ColumnRole::Arrival, cells)?;
    let gap = layout.value(ColumnRole::Interarrival, cells)?;
    let service = layout.value(ColumnRole::Service, cells)?;
    if let (Some(arrival), Some(_), false) = (arrival, service, layout.shows_outcome()) {
        return Ok(ParsedRow {
            arrival: arrival - layout.base,
            service,
            delay: None,
            response: None,
        });
    }
    let start = layout.value(ColumnRole::Start, cells)?;
    let completion = layout.value(ColumnRole::Completion, cells)?;
    let delay = layout.value(ColumnRole::Delay, cells)?;
    let response = layout.value(ColumnRole::Response, cells)?;
    let arrival = match (arrival, gap) {
        (None, None) => (|| Some(completion? - response?))()
            .or_else(|| Some(start? - delay?))
            .or_else(|| Some(completion? - delay? - service?)),
        (None, Some(_)) => Some(Decimal::ZERO).filter(|_| layout.kind() == StampKind::Number),
        _ => arrival,
    };
    // Two clocks may differ by a tick.
    let on_time = |time: Decimal| match (arrival, layout.resolution) {
        (Some(arrival), Some((tick, _)))
            if time < arrival && arrival - time <= tick && gap.is_none() =>
        {
            arrival
        }
        _ => time,
    };
    let completion = if start.is_some() { completion.map(on_time) } else { completion };
    let start = start.map(on_time);
    let between =
        |first: Option<Decimal>, second: Option<Decimal>, words: [&str; 2]| match (first, second) {
            (Some(first), Some(second)) => between(layout, first, second, words, service.is_none()),
            _ => Ok(None),
        };
    let delay =
        if delay.is_some() { delay } else { between(arrival, start, ["arrival", "start"])? };
    let response = if response.is_some() {
        response
    } else {
        between(arrival, completion, ["arrival", "completion"])?
    };
    let service = match (service, start, completion) {
        (None, Some(_), Some(_)) => between(start, completion, ["start", "completion"])?,
        (None, ..) if layout.logged.is_none() && layout.counts_from_zero() == [false; 2] => {
            between(delay, response, ["start", "completion"])?
        }
        _ => service,
    };
    if service.is_none() && (layout.logged.is_none() || response.is_none()) {
        return Err(Error::input("the gaps and these columns do not give a service time")
            .hint("--service, or --start with --completion"));
    }
    let response =
        response.or_else(|| Some(delay? + service?).filter(|_| !layout.counts_from_zero()[0]));
    Ok(ParsedRow {
        arrival: gap.unwrap_or_else(|| arrival.unwrap_or_default() - layout.base),
        service,
        delay,
        response,
    })
}

/// The time from one instant of a job to a later one.
fn between(
    layout: &Layout,
    first: Decimal,
    second: Decimal,
    words: [&str; 2],
    is_needed: bool,
) -> Result<Option<Decimal>> {
    let mut length = second - first;
    let lacks_a_day = layout.kind() == StampKind::TimeOfDay
        || layout
            .fields
            .iter()
            .flatten()
            .any(|field| field.terms.iter().any(|(_, column)| column.date_slot.is_some()));
    if length.is_negative() && lacks_a_day && length < Decimal::from(-DAY / 2) {
        length = length + Decimal::from(DAY);
    }
    match (length.is_negative(), is_needed) {
        (false, _) => Ok(Some(length)),
        (true, false) => Ok(None),
        (true, true) => Err(Error::input(format!(
            "the {} is {}{} before the {}",
            words[1],
            -length,
            if layout.in_seconds() { " s" } else { "" },
            words[0]
        ))
        .hint("checking which column is which, or --skip-bad-rows")),
    }
}
