//! The arithmetic that turns any sufficient set of columns into a job.

use super::names::Role;
use super::value::unreadable;
use super::{Layout, RoleReader};
use crate::error::{Error, Result};
use crate::time::{DAY, Decimal, StampKind};
use crate::trace::table::Cell;

/// What one row says.
#[derive(Debug)]
pub(super) struct JobRow {
    /// Since the base; or the gap, if the file has gaps.
    pub arrival: Decimal,
    pub service: Option<Decimal>,
    pub delay: Option<Decimal>,
    pub response: Option<Decimal>,
}

impl Layout {
    /// The value of one role, if the row has it.
    #[inline]
    pub(super) fn value(&self, role: Role, cells: &[Cell<'_>]) -> Result<Option<Decimal>> {
        let Some(field) = &self.fields[role as usize] else { return Ok(None) };
        match self.read(role, field, cells) {
            Ok(value) => Ok(Some(value)),
            Err(_)
                if !field.is_needed
                    && (!field.is_given || cells[field.terms[0].1.slot].is_missing()) =>
            {
                Ok(None)
            }
            Err(error) => Err(error.about(&field.subject)),
        }
    }

    #[inline]
    fn read(&self, role: Role, field: &RoleReader, cells: &[Cell<'_>]) -> Result<Decimal> {
        let value = match &field.terms[..] {
            [(_, column)] if role.is_instant() => column.instant(cells, &self.notation)?,
            [(Decimal { digits: 1, exponent: 0 }, column)] if field.constant.digits == 0 => {
                column.duration(cells, &self.notation)?
            }
            terms => terms.iter().try_fold(field.constant, |sum, (weight, column)| {
                Ok::<_, Error>(sum + *weight * column.duration(cells, &self.notation)?)
            })?,
        };
        // Dates with no year are read as of a leap year. One that is far behind is of the next.
        let is_next_year = self.notation.lacks_year
            && role.is_instant()
            && value < self.base - Decimal::from(183 * DAY);
        let value = if is_next_year { value + Decimal::from(366 * DAY) } else { value };
        if !value.is_modest() {
            return Err(Error::input(format!("{value} is too large: the limit is 1e30")));
        }
        if value.is_negative() && !role.is_instant() {
            let shown = if let [(_, column)] = &field.terms[..]
                && field.constant.digits == 0
            {
                column.shown(cells)
            } else {
                value.to_string()
            };
            return Err(Error::input(format!("{shown} is negative"))
                .hint("mending the row, or --skip-bad-rows"));
        }
        Ok(value)
    }

    pub(super) fn priority(&self, cells: &[Cell<'_>]) -> Result<Option<f64>> {
        let Some(field) = &self.fields[Role::Priority as usize] else { return Ok(None) };
        let column = &field.terms[0].1;
        match column.number(&cells[column.slot]) {
            Ok(priority) if priority.is_modest() => Ok(Some(priority.to_f64() + 0.0)),
            _ => Err(unreadable(&cells[column.slot], "a number").about(&field.subject)),
        }
    }

    /// Whether the delay and the response are read as instants, because gaps hide the arrival that
    /// they count from. It is taken off them when the gaps have been added up.
    pub fn counts_from_zero(&self) -> [bool; 2] {
        [(Role::Delay, Role::Start), (Role::Response, Role::Completion)].map(
            |(duration, instant)| {
                self.has(Role::Interarrival)
                    && self.has(instant)
                    && !self.has(duration)
                    && self.kind() == StampKind::Number
            },
        )
    }

    #[inline]
    pub(super) fn row(&self, cells: &[Cell<'_>]) -> Result<JobRow> {
        let arrival = self.value(Role::Arrival, cells)?;
        let gap = self.value(Role::Interarrival, cells)?;
        let service = self.value(Role::Service, cells)?;
        if let (Some(arrival), Some(_), false) = (arrival, service, self.shows_outcome()) {
            return Ok(JobRow {
                arrival: arrival - self.base,
                service,
                delay: None,
                response: None,
            });
        }
        let start = self.value(Role::Start, cells)?;
        let completion = self.value(Role::Completion, cells)?;
        let delay = self.value(Role::Delay, cells)?;
        let response = self.value(Role::Response, cells)?;
        let arrival = match (arrival, gap) {
            (None, None) => (|| Some(completion? - response?))()
                .or_else(|| Some(start? - delay?))
                .or_else(|| Some(completion? - delay? - service?)),
            (None, Some(_)) => Some(Decimal::ZERO).filter(|_| self.kind() == StampKind::Number),
            _ => arrival,
        };
        let between = |first: Option<Decimal>, second: Option<Decimal>, words: [&str; 2]| match (
            first, second,
        ) {
            (Some(first), Some(second)) => self.between(first, second, words, service.is_none()),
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
            (None, ..) if self.logged.is_none() && self.counts_from_zero() == [false; 2] => {
                between(delay, response, ["start", "completion"])?
            }
            _ => service,
        };
        if service.is_none() && (self.logged.is_none() || response.is_none()) {
            return Err(Error::input("the gaps and these columns do not give a service time")
                .hint("--service, or --start with --completion"));
        }
        let response =
            response.or_else(|| Some(delay? + service?).filter(|_| !self.counts_from_zero()[0]));
        Ok(JobRow {
            arrival: gap.unwrap_or_else(|| arrival.unwrap_or_default() - self.base),
            service,
            delay,
            response,
        })
    }

    /// Whether the file says anything of how its jobs fared.
    #[inline]
    pub fn shows_outcome(&self) -> bool {
        self.has(Role::Start)
            || self.has(Role::Delay)
            || self.has(Role::Completion)
            || self.has(Role::Response)
    }

    /// The time from one instant of a job to a later one.
    fn between(
        &self,
        first: Decimal,
        second: Decimal,
        words: [&str; 2],
        is_needed: bool,
    ) -> Result<Option<Decimal>> {
        let mut length = second - first;
        let lacks_a_day = self.kind() == StampKind::TimeOfDay
            || self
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
                if self.in_seconds() { " s" } else { "" },
                words[0]
            ))
            .hint("checking which column is which, or --skip-bad-rows")),
        }
    }
}
