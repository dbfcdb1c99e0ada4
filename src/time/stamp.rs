//! Dates and clock times as logs and spreadsheets spell them.
//!
//! The usual spellings are read here in one pass over the bytes. The `jiff` crate supplies the
//! calendar, and reads the patterns that users give.

use std::fmt;

use jiff::civil;
use jiff::civil::Date;
use jiff::fmt::strtime::{BrokenDownTime, Meridiem};

use super::cursor::{Cursor, DateOrder};
use super::decimal::Decimal;
use super::zone::Zone;

/// Seconds in a day.
pub(crate) const DAY: i64 = 86_400;

/// What a trace's instants look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StampKind {
    Number,
    TimeOfDay,
    /// With its offset from UTC in seconds, if it has one.
    Date(Option<i32>),
}

impl StampKind {
    /// Whether instants of these two kinds of stamp can be set on one clock.
    pub fn matches(self, other: Self) -> bool {
        self == other || matches!((self, other), (Self::Date(Some(_)), Self::Date(Some(_))))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::TimeOfDay => "a clock time",
            Self::Date(None) => "a date with no zone",
            Self::Date(Some(_)) => "a date with a zone",
        }
    }
}

/// Why text is no [`Stamp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StampFault {
    Unreadable,
    /// It is a date, but needs a [`DateOrder`].
    Unordered,
}

/// The ways in which a line of free text may tell the time, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StampShape {
    Dated,
    /// `Apr  2 10:00:00`, as syslog writes, or `04-02 10:00:00`.
    Yearless,
    /// Seconds or milliseconds since 1970.
    Epoch,
    Clock,
}

impl StampShape {
    pub const ALL: [Self; 4] = [Self::Dated, Self::Yearless, Self::Epoch, Self::Clock];
}

/// An instant on a trace's own clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp {
    /// Seconds since midnight for a clock time, or since 1970 for a date (in UTC if it has a zone).
    pub seconds: Decimal,
    pub kind: StampKind,
    pub has_seconds: bool,
}

impl Stamp {
    #[inline]
    pub fn parse(text: &[u8], order: Option<DateOrder>) -> Result<Self, StampFault> {
        let text = text.strip_prefix(b"[").and_then(|t| t.strip_suffix(b"]")).unwrap_or(text);
        let mut cursor = Cursor(text);
        let Some((date, needs_order)) = cursor.date(order) else {
            let other =
                time_of_day(text).or_else(|| compact_iso(text)).or_else(|| whole_ctime(text));
            return other.map_or_else(|| time_before_date(text, order), Ok);
        };
        let stamp = after_date(&mut cursor, date).ok_or(StampFault::Unreadable)?;
        match (needs_order && order.is_none(), stamp) {
            (true, _) => Err(StampFault::Unordered),
            (false, stamp) => Ok(stamp),
        }
    }

    /// The length of the stamp that `text` begins with, if it has this shape.
    pub fn length_in(text: &[u8], shape: StampShape) -> Option<usize> {
        let mut cursor = Cursor(text);
        let mut may_have_zone = false;
        match shape {
            StampShape::Dated if cursor.date(None).is_some() => {
                cursor.date_gap()?;
                may_have_zone = cursor.time(b":.").is_some().then_some(true)?;
            }
            StampShape::Dated => {
                cursor = Cursor(text);
                ctime(&mut cursor)?;
            }
            StampShape::Yearless
                if let [b'0'..=b'3', _, b'-', b'0'..=b'3', _, b' ', time @ ..] = text =>
            {
                cursor = Cursor(time);
                cursor.time(b":").filter(|time| time.1)?;
                // Only the plainest spelling has a pattern.
                let time = &time[..time.len() - cursor.0.len()];
                time.iter()
                    .all(|byte| byte.is_ascii_digit() || b":. ".contains(byte))
                    .then_some(())?;
            }
            StampShape::Yearless => _ = cursor.yearless()?,
            StampShape::Epoch => {
                cursor
                    .digits(14)
                    .filter(|&(_, count)| matches!(count, 10 | 13) && text[0] == b'1')?;
                if let [b'.', b'0'..=b'9', ..] = cursor.0 {
                    cursor.eat(b".");
                    cursor.digits(9);
                }
            }
            StampShape::Clock => {
                // `14:03:2025` is a date.
                let is_date = text.get(8).is_some_and(u8::is_ascii_digit);
                cursor.time(b":").filter(|time| time.1 && text[2] == b':' && !is_date)?;
            }
        }
        let bare = text[..text.len() - cursor.0.len()].trim_ascii_end();
        // Between commas, what looks like a fraction is the next field.
        let is_field = |comma: &usize| {
            text.get(bare.len()).is_some_and(|&byte| byte == b',' || byte.is_ascii_lowercase())
                && bare[comma + 1..].iter().all(u8::is_ascii_digit)
        };
        if let Some(comma) = bare.iter().rposition(|&byte| byte == b',').filter(is_field) {
            return Some(comma);
        }
        let has_zone = may_have_zone && cursor.zone_in_text().is_some();
        Some(if has_zone { text.len() - cursor.0.len() } else { bare.len() })
    }

    /// Reads by a strftime pattern. A missing year is taken as 2000, so that 29 February is valid.
    pub fn parse_as(text: &[u8], pattern: &str) -> Option<Self> {
        let mut parts = BrokenDownTime::parse(pattern, text).ok()?;
        if let Some(instant) = parts.timestamp() {
            let seconds = Decimal::new(instant.as_nanosecond(), -9).trimmed();
            return Some(Self { seconds, kind: StampKind::Date(Some(0)), has_seconds: true });
        }
        let hour = match (i64::from(parts.hour().unwrap_or(0)), parts.meridiem()) {
            (hour, Some(half)) => hour % 12 + if half == Meridiem::PM { 12 } else { 0 },
            (hour, None) => hour,
        };
        let whole = hour * 3600
            + i64::from(parts.minute().unwrap_or(0)) * 60
            + i64::from(parts.second().unwrap_or(0));
        let time = Decimal::from(whole)
            + Decimal::new(parts.subsec_nanosecond().unwrap_or(0).into(), -9).trimmed();
        let has_seconds = parts.second().is_some();
        if parts.day().is_none()
            && parts.day_of_year().is_none()
            && parts.year().is_none()
            && parts.iso_week().is_none()
        {
            return Some(Self { seconds: time, kind: StampKind::TimeOfDay, has_seconds });
        }
        parts.set_year(parts.year().or(Some(2000))).ok()?;
        let date = parts.to_date().ok()?;
        let offset = match (parts.offset(), parts.iana_time_zone()) {
            (None, Some(zone)) => {
                let local = date
                    .to_datetime(civil::Time::midnight())
                    .checked_add(jiff::SignedDuration::from_secs(whole))
                    .ok()?;
                let seconds =
                    local.duration_since(civil::date(1970, 1, 1).at(0, 0, 0, 0)).as_secs();
                Some(
                    jiff::tz::Offset::from_seconds(
                        Zone::named(zone)?.offset_of_local(seconds.into()),
                    )
                    .ok()?,
                )
            }
            (offset, _) => offset,
        };
        Some(Self::dated(date, time, offset.map(|offset| offset.seconds()), has_seconds))
    }

    /// Whether a strftime pattern has no year.
    pub fn lacks_year(pattern: &str) -> bool {
        let mut fields = pattern
            .split('%')
            .skip(1)
            .filter_map(|field| field.chars().find(char::is_ascii_alphabetic));
        !fields.any(|letter| "YyCGgFDsc".contains(letter))
    }

    #[inline]
    pub fn dated(date: Date, time: Decimal, offset: Option<i32>, has_seconds: bool) -> Self {
        let midnight = date.duration_since(civil::date(1970, 1, 1)).as_secs();
        let seconds = Decimal::from(midnight - i64::from(offset.unwrap_or(0))) + time;
        Self { seconds, kind: StampKind::Date(offset), has_seconds }
    }
}

/// Spells an instant so that reading it gives it back.
impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seconds: value, kind, .. } = *self;
        let whole = value.whole(Decimal::ONE).and_then(|whole| i64::try_from(whole).ok());
        let Some(whole) = whole.filter(|_| kind != StampKind::Number) else { return value.fmt(f) };
        let fraction =
            Decimal::new((value - whole.into()).digits_at(-18).unwrap_or(0), -18).to_string();
        let fraction = &fraction[1..];
        let StampKind::Date(offset) = kind else {
            // An arrival worked out from a completion may fall before the first midnight.
            let whole = if whole < 0 { whole.rem_euclid(DAY) } else { whole };
            return write!(
                f,
                "{:02}:{:02}:{:02}{fraction}",
                whole / 3600,
                whole / 60 % 60,
                whole % 60
            );
        };
        let Ok(local) =
            jiff::Timestamp::from_second(whole.saturating_add(offset.unwrap_or(0).into()))
        else {
            return value.fmt(f);
        };
        write!(f, "{}{fraction}", jiff::tz::Offset::UTC.to_datetime(local))?;
        match offset {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(east) => write!(
                f,
                "{}{:02}:{:02}",
                if east < 0 { '-' } else { '+' },
                east.abs() / 3600,
                east.abs() / 60 % 60
            ),
        }
    }
}

/// Hours may pass 24, as in timetables and in per-job files that run over midnight.
fn time_of_day(text: &[u8]) -> Option<Stamp> {
    let mut cursor = Cursor(text);
    let (seconds, has_seconds) = cursor.time(b":")?;
    cursor.0.is_empty().then_some(Stamp { seconds, kind: StampKind::TimeOfDay, has_seconds })
}

/// `10:00 17/04/2025`, or with a zone between the two.
#[cold]
fn time_before_date(text: &[u8], order: Option<DateOrder>) -> Result<Stamp, StampFault> {
    let gap = text.iter().rposition(|&byte| byte == b' ').ok_or(StampFault::Unreadable)?;
    let (time, date) = (&text[..gap], &text[gap + 1..]);
    let mut cursor = Cursor(date);
    if Cursor(time).time(b":").is_none() || cursor.date(order).is_none() || !cursor.0.is_empty() {
        return Err(StampFault::Unreadable);
    }
    Stamp::parse(&[date, b" ", time.strip_suffix(b",").unwrap_or(time)].concat(), order)
}

fn whole_ctime(text: &[u8]) -> Option<Stamp> {
    let mut cursor = Cursor(text);
    ctime(&mut cursor).filter(|_| cursor.0.is_empty())
}

/// `20240301T100000Z`. Without its `T` that would be a number.
fn compact_iso(text: &[u8]) -> Option<Stamp> {
    let pieces =
        jiff::fmt::temporal::Pieces::parse(text).ok().filter(|_| text.get(8) == Some(&b'T'))?;
    let time = Decimal::new(pieces.time()?.duration_since(civil::Time::midnight()).as_nanos(), -9);
    Some(Stamp::dated(
        pieces.date(),
        time.trimmed(),
        pieces.to_numeric_offset().map(|o| o.seconds()),
        true,
    ))
}

#[inline]
fn after_date(cursor: &mut Cursor<'_>, date: Date) -> Option<Stamp> {
    if cursor.0.is_empty() {
        return Some(Stamp::dated(date, Decimal::ZERO, None, false));
    }
    cursor.date_gap()?;
    let (time, has_seconds) =
        cursor.time(b":.").filter(|(time, _)| time.ticks(0) <= DAY as f64 + 1.0)?;
    let offset = match cursor.zone() {
        Some(offset) => offset,
        None => cursor.offset()?,
    };
    // Text after an offset only names the zone: `+01:00[Europe/Paris]`, `+0000 UTC`.
    let named = offset.is_some() && matches!(cursor.0, [b'[', .., b']'] | [b' ', b'A'..=b'Z', ..]);
    (cursor.0.is_empty() || named).then(|| Stamp::dated(date, time, offset, has_seconds))
}

/// `Wed Apr  2 10:00:00 2025`, perhaps with a zone before the year.
fn ctime(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let (month, day, (time, has_seconds)) = cursor.yearless()?;
    let offset = cursor.zone_in_text().flatten();
    cursor.blanks();
    let (year, _) = cursor.digits(5).filter(|&(year, _)| (1970..2100).contains(&year))?;
    Some(Stamp::dated(
        Date::new(year as i16, month as i8, day as i8).ok()?,
        time,
        offset,
        has_seconds,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(text: &str, order: Option<DateOrder>) -> Result<f64, StampFault> {
        Stamp::parse(text.as_bytes(), order).map(|stamp| stamp.seconds.to_f64())
    }

    /// 1,700,000,000 is 14 November 2023, 22:13:20 UTC.
    #[test]
    fn one_instant_in_many_spellings() {
        for text in [
            "2023-11-14T22:13:20Z",
            "2023-11-14 22:13:20",
            "2023-11-15T00:13:20+02:00",
            "2023/11/14 10:13:20 PM",
            "[14/Nov/2023:17:13:20 -0500]",
            "Tue, 14 Nov 2023 22:13:20 GMT",
            "Nov 14, 2023 22:13:20",
            "20231114T221320Z",
            "2023-11-14 22:13:20.000 +0000 UTC",
            "2023-11-14T23:13:20+01:00[Europe/Paris]",
            "14-Nov-23 22:13:20",
        ] {
            assert_eq!(seconds(text, None), Ok(1.7e9), "{text}");
        }
        assert_eq!(seconds("14.11.2023 22:13:20", Some(DateOrder::DayFirst)), Ok(1.7e9));
        assert_eq!(seconds("11/14/23 22:13:20", Some(DateOrder::MonthFirst)), Ok(1.7e9));
    }

    #[test]
    fn twelve_hour_clocks() {
        assert_eq!(seconds("12:05 AM", None), Ok(300.0));
        assert_eq!(seconds("12:05 pm", None), Ok(43_500.0));
        assert_eq!(seconds("13:05 PM", None), Err(StampFault::Unreadable));
    }

    #[test]
    fn what_is_no_date_is_not_guessed() {
        assert_eq!(seconds("03/04/2024 09:00", None), Err(StampFault::Unordered));
        for text in
            ["2023-02-30", "2023-11-14 25:00", "2023-11-14 10:00 XYZ", "9:5", "10:61", "20231114"]
        {
            assert_eq!(seconds(text, None), Err(StampFault::Unreadable), "{text}");
        }
    }
}
