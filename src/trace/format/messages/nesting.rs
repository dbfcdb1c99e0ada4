//! Jobs that are timed on several lines each: by a request and its query, or at every layer of a program.

use std::collections::HashMap;

use regex::bytes::Regex;

use super::line::Line;
use crate::time::{DateOrder, Decimal, Stamp, Unit, parse_duration};
use crate::trace::format::cell::decode;
use crate::trace::role::unit_of;
use crate::warning::Warning;
use crate::words::{counted, quoted, shell_word};

/// What the line of a request has, whatever its method.
const REQUEST: &str = r"(?-u)\b(GET|POST|PUT|DELETE|PATCH|HEAD|OPTIONS)\b|HTTP/";
/// How many timed lines may lie between a part and its whole.
const REACH: usize = 8;
/// A whole with more parts than this is more likely a batch of jobs.
const MOST_PARTS: usize = 6;

/// A line with a duration.
struct Timed<'a> {
    text: &'a [u8],
    stamp: &'a [u8],
    /// `None` where the stamp needs a pattern.
    end: Option<f64>,
    length: f64,
    id: Option<&'a [u8]>,
    is_request: bool,
}

/// The lines with a duration, in their order.
pub(super) struct Timings<'a> {
    lines: Vec<Timed<'a>>,
    /// By how much a stamp may be off.
    slack: f64,
}

impl<'a> Timings<'a> {
    pub fn of(key: &[u8], lines: &[Line<'a>], texts: &[&'a [u8]]) -> Self {
        let unit = unit_of(&decode(key));
        let length = |text: &[u8]| match Decimal::parse(text) {
            Some(number) => {
                // Whole numbers with no unit are most often milliseconds.
                let usual = if text.contains(&b'.') { Unit::Second } else { Unit::Millisecond };
                Some(number * unit.unwrap_or(usual).seconds())
            }
            None => Some(parse_duration(text)?.0),
        };
        let timed = |(line, &text): (&Line<'a>, &&'a [u8])| {
            let stamp = line.stamp?;
            let end = Stamp::parse(stamp, Some(DateOrder::DayFirst)).map(|end| end.seconds);
            Some(Timed {
                text,
                stamp,
                end: end.ok().map(|end| end.to_f64()),
                length: length(line.duration(key)?)?.to_f64(),
                id: line.long_identifier(),
                is_request: line.value(b"method").is_some(),
            })
        };
        let lines: Vec<_> = lines.iter().zip(texts).filter_map(timed).collect();
        let has_fractions = lines.iter().any(|line| line.end.is_some_and(|end| end.fract() != 0.0));
        Self { lines, slack: if has_fractions { 0.002 } else { 1.0 } }
    }

    /// What marks the lines that time whole jobs, if the others time their parts, and the warning that says so.
    pub fn wholes(&self) -> Option<(Regex, Warning)> {
        let ((parts, mark), what) =
            (self.outermost().map(|found| (found, "time a part of a later line's job")))
                .or_else(|| Some((self.requests()?, "have a time but are no requests")))?;
        let message = format!(
            "{} among the first {what}, so only those with {} count as jobs; to count all, give --where 'line~.'",
            counted(parts as u64, "line"),
            if mark.as_str() == REQUEST { "a request".into() } else { quoted(mark.as_str()) }
        );
        Some((mark, Warning::new("nested_rows", message)))
    }

    /// The mark of requests and the number of other lines, if a good part are of each kind.
    fn requests(&self) -> Option<(usize, Regex)> {
        let requests = self.lines.iter().filter(|line| line.is_request).count();
        let mark =
            (self.lines.len() / 5..self.lines.len()).contains(&requests).then(request_mark)??;
        let others = self.lines.iter().filter(|line| !mark.is_match(line.text)).count();
        (requests > 0 && others > 0).then_some((others, mark))
    }

    /// The mark that leaves out the most lines as parts, and their number.
    fn outermost(&self) -> Option<(usize, Regex)> {
        // A whole is written after its parts, and is longer.
        let wholes = self.lines.array_windows().filter(|[part, own]| self.encloses(own, part));
        let longest =
            wholes.take(20).map(|pair| &pair[1]).max_by(|a, b| a.length.total_cmp(&b.length))?;
        let nestings = marks(longest).filter_map(|mark| Some((self.parts_by(&mark)?, mark)));
        nestings.rev().max_by_key(|nesting| nesting.0)
    }

    /// How many lines lack `mark`, if those lie within the ones that have it more closely than by chance.
    fn parts_by(&self, mark: &Regex) -> Option<usize> {
        let is_whole: Vec<_> = self.lines.iter().map(|line| mark.is_match(line.text)).collect();
        let places = || 0..self.lines.len();
        let (wholes, parts): (Vec<_>, Vec<_>) = places().partition(|&at| is_whole[at]);
        let holds = |whole: usize, part: usize| {
            is_whole[whole]
                && !is_whole[part]
                && self.encloses(&self.lines[whole], &self.lines[part])
        };
        let is_held = |&&part: &&usize| places().skip(part).take(REACH).any(|at| holds(at, part));
        let spacing = gap(self.lines.first()?, self.lines.last()?).unwrap_or(0.0).abs()
            / places().len() as f64;
        let is_close = |whole: &Timed<'_>, part: &Timed<'_>| {
            is_about_as_long(whole, part)
                || (whole.id.is_some() && whole.id == part.id)
                || (self.slack < 1.0 && gap(part, whole).is_some_and(|gap| 10.0 * gap < spacing))
        };
        let has_part = |&&whole: &&usize| {
            (whole.saturating_sub(REACH)..whole)
                .any(|at| holds(whole, at) && is_close(&self.lines[whole], &self.lines[at]))
        };
        let is_nested = wholes.len() > 2
            && (wholes.len()..=MOST_PARTS * wholes.len())
                .contains(&(parts.len() + wholes.len() / 5))
            && 10 * parts.iter().filter(is_held).count() >= 9 * parts.len()
            && 5 * wholes.iter().filter(has_part).count() >= 4 * wholes.len();
        is_nested.then_some(parts.len())
    }

    /// Whether `whole` began before `part` did, and ended after it.
    fn encloses(&self, whole: &Timed<'_>, part: &Timed<'_>) -> bool {
        whole.length >= part.length
            && gap(part, whole)
                .is_some_and(|gap| gap >= 0.0 && gap + part.length <= whole.length + self.slack)
    }

    /// Warns of signs that lines are parts of one job, where it is not plain which line is the whole.
    pub fn doubt(&self) -> Option<Warning> {
        let (what, word) =
            self.shared_identifiers().or_else(|| Some((self.layers()?, "WORD".into())))?;
        let message = format!(
            "{what}, and each counts as a job; if they time parts of one, keep a line for each job with --where {}",
            shell_word(&format!("line~{word}"))
        );
        Some(Warning::new("repeated_rows", message))
    }

    fn shared_identifiers(&self) -> Option<(String, String)> {
        let last: HashMap<_, _> =
            self.lines.iter().enumerate().filter_map(|(at, line)| Some((line.id?, at))).collect();
        let (lasts, earlier): (Vec<_>, Vec<_>) = (self.lines.iter().enumerate())
            .filter(|(_, line)| line.id.is_some())
            .partition(|(at, line)| line.id.is_some_and(|id| last[id] == *at));
        // The name of a worker or a session is on far more lines.
        if lasts.len() < 3 || !(lasts.len() / 2..=MOST_PARTS * lasts.len()).contains(&earlier.len())
        {
            return None;
        }
        let share = |mark: &Regex, lines: &[(usize, &Timed<'_>)]| {
            100 * lines.iter().filter(|own| mark.is_match(own.1.text)).count() / lines.len()
        };
        let mark = marks(lasts[0].1)
            .find(|mark| share(mark, &lasts) >= 90 && share(mark, &earlier) == 0)?;
        let lines = counted(earlier.len() as u64, "line");
        Some((
            format!("{lines} among the first share an identifier with a later one"),
            mark.to_string(),
        ))
    }

    /// Lines in other words that end together, and took about as long.
    fn layers(&self) -> Option<String> {
        let is_within = |part: &Timed<'_>, whole: &Timed<'_>| {
            part.length < whole.length
                && gap(part, whole).is_some_and(|gap| gap.abs() <= 0.002)
                && whole.length < 1.2 * part.length
                && !(part.is_request && whole.is_request)
                && !words(part.text).eq(words(whole.text))
        };
        let pairs = || self.lines.array_windows();
        let nested = pairs().filter(|[one, next]| is_within(one, next)).count();
        // Jobs that only happen to end together are as often the other way round.
        let reversed = pairs().filter(|[one, next]| is_within(next, one)).count();
        let lines = counted(nested as u64, "line");
        (nested > 3 && 20 * nested > self.lines.len() && 10 * reversed < nested).then(|| {
            format!("{lines} among the first end with the line before and took about as long")
        })
    }
}

/// The time from the end of one to that of the other.
fn gap(earlier: &Timed<'_>, later: &Timed<'_>) -> Option<f64> {
    let by_text = (earlier.stamp == later.stamp).then_some(0.0);
    later.end.zip(earlier.end).map(|(later, earlier)| later - earlier).or(by_text)
}

fn is_about_as_long(whole: &Timed<'_>, part: &Timed<'_>) -> bool {
    whole.length <= 1.2 * part.length + 0.002
}

/// What may tell lines of this one's kind from others: that it is a request, a word, or the end of one as in `UserController`.
fn marks(line: &Timed<'_>) -> impl DoubleEndedIterator<Item = Regex> {
    let ends = words(line.text).filter_map(|word| {
        let at = word.iter().rposition(u8::is_ascii_uppercase)?;
        (at > 0 && at + 3 < word.len()).then(|| &word[at..])
    });
    let mut texts: Vec<_> = words(line.text).take(24).chain(ends.take(8)).collect();
    texts.dedup();
    let literals =
        texts.into_iter().filter_map(|word| Regex::new(&regex::escape(&decode(word))).ok());
    line.is_request.then(request_mark).flatten().into_iter().chain(literals)
}

fn request_mark() -> Option<Regex> {
    Regex::new(REQUEST).ok()
}

/// The runs of three letters or more, or of other scripts and signs.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric())
        .filter(|word| word.len() > 2 && !word.iter().any(u8::is_ascii_digit))
}
