//! Weighted sums of columns: `0.0001*prompt + 0.02*output + 0.05`.

use crate::error::{Error, Result};
use crate::time::{Decimal, parse_duration};
use crate::trace::format::{Columns, Position};
use crate::words::quoted;

/// One part of a sum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Term {
    Column { weight: Decimal, at: Position },
    Number(Decimal),
    Seconds(Decimal),
}

/// Parses a weighted sum. Text that is a column's name or position is taken as that column.
pub(super) fn parse(flag: &str, text: &str, columns: &Columns) -> Result<Vec<Term>> {
    if text.trim().parse::<i32>().is_ok() || columns.find(text)?.is_some() {
        return Ok(vec![Term::Column { weight: Decimal::ONE, at: columns.require(flag, text)? }]);
    }
    let mut terms = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() || terms.is_empty() {
        let sign = Decimal::from(if rest.starts_with('-') { -1 } else { 1 });
        rest = rest.strip_prefix(['+', '-']).unwrap_or(rest);
        // A sign may also be part of an exponent or a name, so take the longest term that parses.
        let ends: Vec<usize> =
            rest.match_indices(['+', '-']).map(|(at, _)| at).take(8).chain([rest.len()]).collect();
        let longest = ends
            .iter()
            .rev()
            .find_map(|&end| Some((term(flag, &rest[..end], sign, columns).ok()?, end)));
        let (next, end) = match longest {
            Some(found) => found,
            None => {
                let is_exponent = |end: usize| {
                    end < rest.len()
                        && matches!(rest.as_bytes()[..end], [.., b'0'..=b'9', b'e' | b'E'])
                };
                let end = ends.into_iter().find(|&end| !is_exponent(end)).unwrap_or(rest.len());
                (term(flag, &rest[..end], sign, columns)?, end)
            }
        };
        terms.push(next);
        rest = &rest[end..];
    }
    Ok(terms)
}

/// Numbers multiplied or divided, and at most one column.
fn term(flag: &str, text: &str, sign: Decimal, columns: &Columns) -> Result<Term> {
    let malformed = || {
        Error::usage(format!("{flag}: {} is no term of a weighted sum", quoted(text.trim())))
            .hint("'0.0001*prompt + 0.02*output + 0.05'")
    };
    let number = |text: &str| {
        Decimal::parse(text.trim().as_bytes())
            .filter(|number| number.is_modest() && !text.trim().starts_with('+'))
    };
    let mut weight = sign;
    let mut at = None;
    let mut has_unit = false;
    for factor in text.split('*').map(str::trim) {
        let divided = factor
            .rsplit_once('/')
            .and_then(|(factor, divisor)| Some((factor.trim(), number(divisor)?)));
        let (factor, divisor) = divided.unwrap_or((factor, Decimal::ONE));
        weight = weight * Decimal::from_f64(1.0 / divisor.to_f64()).ok_or_else(malformed)?;
        // Without a header, a whole number after the weight is a position.
        let is_position = columns.names.is_empty()
            && factor.parse::<u32>().is_ok()
            && text.rsplit_once('*').is_some_and(|(_, last)| last.trim() == factor)
            && at.is_none()
            && text.trim() != factor
            && (weight != sign || text.trim_start().starts_with("1*"));
        match (number(factor), parse_duration(factor.as_bytes())) {
            _ if factor.is_empty() => return Err(malformed()),
            (Some(value), _) if !is_position => weight = weight * value,
            (None, Some((seconds, _)))
                if !has_unit && seconds.is_modest() && !factor.contains(['+', '-']) =>
            {
                weight = weight * seconds;
                has_unit = true;
            }
            _ if at.is_none() => at = Some(columns.require(flag, factor)?),
            _ => return Err(malformed()),
        }
    }
    match at {
        Some(_) if has_unit => {
            Err(malformed().hint("plain weights, and --duration-unit for the unit of the sum"))
        }
        Some(at) => Ok(Term::Column { weight, at }),
        None if has_unit => Ok(Term::Seconds(weight)),
        None => Ok(Term::Number(weight)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_in_exponents_and_names_do_not_divide_terms() {
        let columns =
            Columns { names: vec!["in".into(), "out-tokens".into()], ..Columns::default() };
        let column = |digits, exponent, index| Term::Column {
            weight: Decimal::new(digits, exponent),
            at: Position::Index(index),
        };
        assert_eq!(
            parse("--service", "1e-4*in + out-tokens/50 - in*2 + 0.05 + 5ms", &columns).unwrap(),
            [
                column(1, -4, 0),
                column(2, -2, 1),
                column(-2, 0, 0),
                Term::Number(Decimal::new(5, -2)),
                Term::Seconds(Decimal::new(5, -3))
            ]
        );
        for text in ["", "in*out-tokens", "in +", "in/0", "2*typo"] {
            assert!(parse("--service", text, &columns).is_err(), "{text}");
        }
    }
}
