//! Signs that the lines of free text that are taken for jobs are not just the jobs.

use memchr::memmem;

use super::line::Line;
use crate::time::parse_duration;
use crate::trace::format::cell::decode;
use crate::warning::Warning;
use crate::words::{counted, quoted, shell_word};

/// Warns of a key that could as well be the duration, and is on other lines than the one that was taken.
pub(super) fn rival(durations: &[(&[u8], u8, usize)], lines: &[Line<'_>]) -> Option<Warning> {
    let ((taken, ..), others) = durations.split_first()?;
    let apart = |key| {
        lines
            .iter()
            .filter(|line| line.duration(key).is_some() && line.duration(taken).is_none())
            .count()
    };
    let (key, count) = others
        .iter()
        .filter(|own| own.1 >= 3)
        .map(|own| (own.0, apart(own.0)))
        .find(|own| own.1 > 0)?;
    let message = format!(
        "{} among the first, with a time after {}, gave no job; if those are the jobs, give --response {}",
        counted(count as u64, "line"),
        quoted(&decode(key)),
        shell_word(&decode(key))
    );
    Some(Warning::new("other_durations", message))
}

/// What speaks against taking each duration after `key` as a job's.
pub(super) fn first_doubt(key: &[u8], lines: &[Line<'_>], texts: &[&[u8]]) -> Option<Warning> {
    totals(key, lines, texts)
        .or_else(|| echoes(key, lines))
        .or_else(|| layers(key, lines, texts))
        .or_else(|| nameless(key, lines))
}

/// Warns if most lines have several durations, none of which has a name.
fn nameless(key: &[u8], lines: &[Line<'_>]) -> Option<Warning> {
    let count = |line: &Line<'_>| {
        line.fields.iter().filter(|field| field.key.is_empty() && field.has_unit).count()
    };
    let with = |least| lines.iter().filter(|line| count(line) >= least).count();
    let message = "the lines have several durations with no name, and the longest of each was taken as the whole; \
                   if it is not, give --pattern";
    (key.is_empty() && 2 * with(2) > with(1)).then(|| Warning::new("other_durations", message))
}

/// Warns if the longest times are on lines of another kind than the rest, as that of a whole run is beside its steps.
fn totals(key: &[u8], lines: &[Line<'_>], texts: &[&[u8]]) -> Option<Warning> {
    let timed = lines.iter().zip(texts).filter(|(line, _)| line.value(b"method").is_none());
    let mut timed: Vec<_> = timed
        .filter_map(|(line, &text)| Some((parse_duration(line.duration(key)?)?.0.to_f64(), text)))
        .collect();
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let first_without = |word| timed.iter().position(|own| memmem::find(own.1, word).is_none());
    let divides = |word| {
        let (parts, wholes) = timed.split_at(first_without(word)?);
        let is_apart = wholes.iter().all(|own| memmem::find(own.1, word).is_none())
            && wholes[0].0 > 2.0 * parts.last()?.0;
        (is_apart && parts.len() >= 2 * wholes.len()).then_some((word, wholes.len()))
    };
    // One word, such as "succeeded" or a job's name, makes no other kind of line.
    let marks: Vec<_> = words(timed.first()?.1).take(40).filter_map(divides).collect();
    let &(word, count) = marks.iter().min_by_key(|mark| mark.1).filter(|_| marks.len() > 2)?;
    let message = format!(
        "the longest times are on {} unlike the others, and each counts as a job; if those are totals of the others, \
         give --where 'line~{}'",
        counted(count as u64, "line"),
        decode(word)
    );
    Some(Warning::new("suspect_totals", message))
}

/// Warns if jobs seem to be logged twice: by the same stamp and the same time, to three digits or more.
fn echoes(key: &[u8], lines: &[Line<'_>]) -> Option<Warning> {
    let timed: Vec<_> =
        lines.iter().filter_map(|line| Some((line.stamp?, line.duration(key)?))).collect();
    let digits =
        |text: &[u8]| -> Vec<u8> { text.iter().copied().filter(u8::is_ascii_digit).collect() };
    let is_telling = |digits: Vec<u8>| {
        digits.iter().skip_while(|&&digit| digit == b'0').count() > 2 && !digits.ends_with(b"00")
    };
    let is_echo = |[one, next]: &&[(&[u8], &[u8]); 2]| {
        one.0 == next.0 && digits(one.1) == digits(next.1) && is_telling(digits(one.1))
    };
    let count = timed.array_windows().filter(is_echo).count();
    let message = format!(
        "{} among the first have the stamp and the duration of the line before, and each counts as a job; if jobs are \
         logged twice, keep one kind of line with --where 'line~WORD'",
        counted(count as u64, "line")
    );
    (count > 1 && 10 * count > timed.len()).then(|| Warning::new("repeated_rows", message))
}

/// Warns if one job seems to be timed at several layers: lines in other words that end together, and took about as long.
fn layers(key: &[u8], lines: &[Line<'_>], texts: &[&[u8]]) -> Option<Warning> {
    let timed = lines.iter().zip(texts).filter(|(line, _)| line.value(b"method").is_none());
    let timed = timed.filter_map(|(line, &text)| {
        Some((line.stamp?, parse_duration(line.duration(key)?)?.0.to_f64(), text))
    });
    let timed: Vec<_> = timed.collect();
    let is_within = |[inner, outer]: &[(&[u8], f64, &[u8]); 2]| {
        inner.0 == outer.0
            && inner.1 < outer.1
            && outer.1 < 1.2 * inner.1
            && !words(inner.2).eq(words(outer.2))
    };
    let nested: Vec<_> = timed.array_windows().filter(|pair| is_within(pair)).collect();
    // Jobs that only happen to end together are as often the other way round, and are never of the same two kinds.
    let reversed = timed.array_windows().filter(|&&[one, next]| is_within(&[next, one])).count();
    let is_alike = |one: &[u8], other: &[u8]| words(one).eq(words(other));
    let recurs = |[inner, outer]: &[(&[u8], f64, &[u8]); 2]| {
        nested
            .iter()
            .filter(|own| is_alike(own[0].2, inner.2) && is_alike(own[1].2, outer.2))
            .count()
            > 1
    };
    let is_telling = 5 * nested.len() > timed.len()
        && 10 * reversed < nested.len()
        && nested.iter().take(20).any(|pair| recurs(pair));
    let message = format!(
        "{} among the first end with the line before and took about as long, and each counts as a job; if they time \
         layers of one job, keep the outermost with --where 'line~WORD'",
        counted(nested.len() as u64, "line")
    );
    is_telling.then(|| Warning::new("repeated_rows", message))
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric())
        .filter(|word| word.len() > 2 && word.iter().all(u8::is_ascii_alphabetic))
}
