//! Numbers with decimal commas and thousands separators.

use crate::time::Decimal;
use crate::trace::options::DecimalMark;

/// Whether text is a number under either decimal mark.
pub(crate) fn is_number(text: &[u8]) -> bool {
    under(text, DecimalMark::Point).or_else(|| under(text, DecimalMark::Comma)).is_some()
}

/// Tries `read` on the text as it is, then with a point for its comma.
pub(super) fn in_any_mark(text: &[u8], read: impl Fn(&[u8]) -> bool) -> bool {
    read(text) || (text.contains(&b',') && read(&with_point(text)))
}

pub(super) fn with_point(text: &[u8]) -> Vec<u8> {
    text.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect()
}

/// The decimal mark that this number proves: `2,5` and `1,234.5` each prove one, but `1,234` and
/// `12` prove none.
pub(crate) fn evidence(text: &[u8]) -> Option<DecimalMark> {
    match (under(text, DecimalMark::Point), under(text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// Why text is no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberFault {
    Unreadable,
    /// Such as `1,234`, where nothing says which mark the file uses.
    Ambiguous,
}

/// Reads a number. `mark` only decides what could be read either way.
#[inline]
pub(crate) fn parse(text: &[u8], mark: Option<DecimalMark>) -> Result<Decimal, NumberFault> {
    if mark != Some(DecimalMark::Comma)
        && let Some(value) = Decimal::parse(text)
    {
        return Ok(value);
    }
    match (under(text, DecimalMark::Point), under(text, DecimalMark::Comma), mark) {
        (Some(point), Some(comma), None) if point != comma => Err(NumberFault::Ambiguous),
        (_, Some(value), Some(DecimalMark::Comma)) | (Some(value), _, _) | (_, Some(value), _) => {
            Ok(value)
        }
        _ => Err(NumberFault::Unreadable),
    }
}

/// Reads a number whose decimal mark is `mark`, and whose whole part may be grouped in threes.
fn under(text: &[u8], mark: DecimalMark) -> Option<Decimal> {
    let (point, other) = if mark == DecimalMark::Point { (b'.', b',') } else { (b',', b'.') };
    let mut plain = [0; 80];
    if point == b'.'
        && text.len() <= plain.len()
        && text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
    {
        return Decimal::parse(text);
    }
    let mut length = 0;
    let mut run = 0;
    let mut grouped = false;
    let mut in_fraction = false;
    let mut rest = text;
    let separators: [&[u8]; 6] =
        [&[other], b"'", b" ", b"\xa0", "\u{a0}".as_bytes(), "\u{202f}".as_bytes()];
    while let [byte, tail @ ..] = rest {
        if !byte.is_ascii_digit()
            && let Some(tail) =
                separators.iter().find_map(|separator| rest.strip_prefix(*separator))
        {
            let leads = !grouped && (1..=3).contains(&run) && plain[length - run] != b'0';
            if in_fraction || !(leads || (grouped && run == 3)) {
                return None;
            }
            grouped = true;
            run = 0;
            rest = tail;
            continue;
        }
        if byte.is_ascii_digit() {
            run += 1;
        } else if length > 0 || *byte == point {
            if grouped && !in_fraction && run != 3 {
                return None;
            }
            in_fraction = true;
        }
        *plain.get_mut(length)? = if *byte == point { b'.' } else { *byte };
        length += 1;
        rest = tail;
    }
    Decimal::parse(&plain[..length]).filter(|_| !grouped || in_fraction || run == 3)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str, mark: Option<DecimalMark>) -> Result<f64, NumberFault> {
        parse(text.as_bytes(), mark).map(Decimal::to_f64)
    }

    #[test]
    fn what_can_be_read_one_way_needs_no_mark() {
        for (text, expected) in [
            ("2,5", 2.5),
            ("0,125", 0.125),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1 234,5", 1234.5),
            ("-1'234", -1234.0),
            ("1,5E3", 1500.0),
        ] {
            assert_eq!(value(text, None), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_can_be_read_two_ways_follows_the_mark() {
        assert_eq!(value("1,234", None), Err(NumberFault::Ambiguous));
        assert_eq!(value("1,234", Some(DecimalMark::Point)), Ok(1234.0));
        assert_eq!(value("1,234", Some(DecimalMark::Comma)), Ok(1.234));
        assert_eq!(value("1.234", Some(DecimalMark::Comma)), Ok(1234.0));
    }

    #[test]
    fn broken_groups_are_no_number() {
        for text in ["1,23,4", "1 2", "1.2.3", "12,34.5", ",", "1,234,5"] {
            assert_eq!(value(text, None), Err(NumberFault::Unreadable), "{text}");
        }
    }
}
