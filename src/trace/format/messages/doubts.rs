//! Signs that the lines of free text that are taken for jobs are not just the jobs.

use memchr::memmem;

use super::line::{Line, UNNAMED};
use super::nesting::{Timings, words};
use crate::time::parse_duration;
use crate::trace::format::cell::decode;
use crate::warning::Warning;
use crate::words::{counted, quoted, shell_word};

/// Warns of a key that could as well be the duration, and is on other lines than the one that was taken.
pub(super) fn rival(durations: &[(&[u8], u8, usize)], lines: &[Line<'_>]) -> Option<Warning> {
    let ((taken, _, jobs), others) = durations.split_first()?;
    let apart = |key| {
        lines
            .iter()
            .filter(|line| line.duration(key).is_some() && line.duration(taken).is_none())
            .count()
    };
    let (key, count, _) = others
        .iter()
        .map(|&(key, rank, _)| (key, apart(key), rank))
        // A time with no telling name is a rival only if it is common.
        .find(|&(_, count, rank)| count > 0 && (rank >= 3 || (rank == 2 && 10 * count > *jobs)))?;
    let name = decode(key);
    let place = if key.is_empty() {
        "that has no name".into()
    } else {
        format!("after {}", quoted(&decode(key)))
    };
    let message = format!(
        "{} among the first, with a time {place}, gave no job; if those are the jobs, give --response {}",
        counted(count as u64, "line"),
        shell_word(if key.is_empty() { UNNAMED } else { &name })
    );
    Some(Warning::new("other_durations", message))
}

/// Says that only its values speak for a key.
pub(super) fn guessed_duration(key: &[u8]) -> Warning {
    let message = format!(
        "no word says that a job took the time after {}, but it varies as such times do and was taken for that; if \
         it is, --response {} says so",
        quoted(&decode(key)),
        shell_word(&decode(key))
    );
    Warning::new("other_durations", message)
}

/// What speaks against taking each duration after `key` as a job's.
pub(super) fn first_doubt(
    key: &[u8],
    lines: &[Line<'_>],
    texts: &[&[u8]],
    timings: &Timings<'_>,
) -> Option<Warning> {
    totals(key, lines, texts)
        .or_else(|| echoes(key, lines))
        .or_else(|| timings.doubt())
        .or_else(|| untimed_requests(key, lines))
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

/// Warns if the jobs are a few lines among many requests that have no duration.
fn untimed_requests(key: &[u8], lines: &[Line<'_>]) -> Option<Warning> {
    let (timed, others): (Vec<_>, Vec<_>) =
        lines.iter().partition(|line| line.duration(key).is_some());
    let requests = |lines: &[&Line<'_>]| {
        lines
            .iter()
            .filter(|line| line.value(b"method").and(line.value(b"status")).is_some())
            .count()
    };
    let message = format!(
        "{} among the first have no duration that can be told, and the jobs are just {} of another kind; if the \
         requests are the jobs and have one, give --pattern",
        counted(requests(&others) as u64, "request"),
        counted(timed.len() as u64, "line")
    );
    (requests(&timed) == 0 && requests(&others) > 5 * timed.len())
        .then(|| Warning::new("other_durations", message))
}
