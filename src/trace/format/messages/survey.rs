//! What the first lines of free text show: how its stamps look, and which number is a job's duration.

use std::cmp::Reverse;

use indexmap::IndexMap;
use regex::bytes::Regex;

use super::doubts::{first_doubt, guessed_duration, rival};
use super::line::{BARE, Line, UNNAMED, find_stamp, has_lone_unit, is_number};
use super::nesting::Timings;
use super::pairing::Pairing;
use crate::time::{StampShape, parse_duration};
use crate::trace::format::cell::decode;
use crate::trace::format::lines::numbered;
use crate::trace::names::Name;
use crate::trace::role::ColumnRole;
use crate::warning::Warning;

const SURVEYED_LINES: usize = 2000;
/// A line may be far longer, but this much tells its kind.
const SURVEYED_WIDTH: usize = 4096;
const MOST_KEYS: usize = 200;

/// How a log's lines become rows.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub(super) shape: StampShape,
    /// The key of the duration. It is empty if the number stands alone.
    pub(super) duration: Option<Box<[u8]>>,
    pub(super) pairing: Option<Pairing>,
    /// Whether a job has a line for its start too, where no line has a duration.
    pub(super) has_starts: bool,
    /// Whether a stamp that stands above a duration is on a line that opens the job.
    pub(super) is_stamped_at_opening: bool,
    /// The keys that are worth a column.
    pub(super) keys: Vec<Box<[u8]>>,
    /// What a line must match to be a job, where others time the parts of one.
    pub(super) whole: Option<Regex>,
    pub(super) caveat: Option<Warning>,
}

/// On how many lines a key is found.
#[derive(Default)]
struct Tally {
    /// The key in lower case, unless capitals divide its words.
    spelling: Box<[u8]>,
    pairs: usize,
    timed: usize,
    numbers: usize,
    decimals: usize,
    /// Those where it has a number and an HTTP request ends.
    replies: usize,
    /// Those where it has one and a word says that something has ended.
    endings: usize,
    /// Its last time with a unit, and how often that was shorter than the one before.
    last: f64,
    falls: usize,
}

impl Tally {
    fn is_of_endings(&self) -> bool {
        2 * (self.endings + self.replies) > self.timed
    }

    /// Whether its times go up and down as those of jobs do, and neither stay as a setting does nor add up.
    fn varies(&self) -> bool {
        self.falls >= 3 && 5 * self.falls > self.timed
    }
}

impl Survey {
    /// `None` if the lines hold no jobs. `wanted` is the key of the duration, if the user has named it.
    /// Where the user `picks_lines`, none is left out for being a part of another.
    pub fn of(head: &[u8], wanted: Option<&str>, picks_lines: bool) -> Option<Self> {
        let texts: Vec<_> =
            numbered(head).take(SURVEYED_LINES).map(|(_, text)| clipped(text)).collect();
        let stamped =
            |shape| texts.iter().take(300).filter(|text| find_stamp(text, shape).is_some()).count();
        let counts = StampShape::ALL.map(stamped);
        let most = counts.into_iter().max().filter(|&most| most > 0)?;
        let shape = StampShape::ALL[counts.iter().position(|&count| 2 * count > most)?];
        let lines = read(&texts, Some(shape));
        let tallies = tallies(&lines);
        // A record may run over many lines, of which one has a stamp.
        let records =
            lines.iter().filter(|line| line.stamp.is_some()).count().max(lines.len() / 20);
        let wanted =
            wanted
                .map(|key| {
                    if key == UNNAMED { Vec::new() } else { key.trim().to_lowercase().into_bytes() }
                })
                .filter(|key| tallies.contains_key(key));
        let durations = durations(&tallies, records);
        let is_sure = wanted.is_some()
            || durations.first().is_some_and(|best| 2 * tallies[best.0].replies > best.2);
        let is_guess = |best: &&(&[u8], u8, usize)| {
            best.1 == 1 && tallies[best.0].timed > 0 && !tallies[best.0].is_of_endings()
        };
        let guess = || durations.first().filter(is_guess).map(|best| guessed_duration(best.0));
        let caveat = rival(&durations, &lines).or_else(guess).filter(|_| !is_sure);
        let duration: Option<Box<[u8]>> = wanted
            .as_deref()
            .or_else(|| Some(durations.first()?.0))
            .map(|key| tallies[key].spelling.clone());
        let is_common = |tally: &Tally| tally.pairs + tally.timed > 0;
        let timings = duration
            .as_deref()
            .filter(|_| !picks_lines)
            .map(|key| (key, Timings::of(key, &lines, &texts)));
        let (whole, nested) = timings.as_ref().and_then(|(_, timings)| timings.wholes()).unzip();
        let doubt =
            || timings.and_then(|(key, timings)| first_doubt(key, &lines, &texts, &timings));
        let caveat = nested.or(caveat).or_else(doubt);
        let mut keys: Vec<Box<[u8]>> = tallies
            .iter()
            .filter(|(key, tally)| !key.is_empty() && is_common(tally))
            .map(|(_, tally)| tally.spelling.clone())
            .collect();
        if tallies.contains_key(&b"method"[..])
            && tallies.get(&b"status"[..]).is_some_and(|tally| !is_common(tally))
        {
            keys.push(b"status"[..].into());
        }
        keys.retain(|key| Some(key) != duration.as_ref());
        // Two stamps on a line with few words are more likely columns of a table than a lone number or a word is a job's.
        let has_two_stamps = |text: &&&[u8]| {
            let is_word = |part: &&[u8]| part.len() > 1 && part.iter().all(u8::is_ascii_lowercase);
            find_stamp(text, shape)
                .is_some_and(|first| find_stamp(&text[first.end..], shape).is_some())
                && text.split(|&byte| byte == b' ').filter(is_word).count() < 4
        };
        let is_table = 4 * texts.iter().filter(has_two_stamps).count() > texts.len();
        let pairing = match &duration {
            Some(key) if key.is_empty() && is_table => return None,
            Some(key) => {
                let timed = || lines.iter().filter(|line| line.duration(key).is_some());
                let is_stamped =
                    2 * timed().filter(|line| line.stamp.is_some()).count() > timed().count();
                if is_stamped { None } else { Some(Pairing::find(&lines, Some(key))?) }
            }
            None => Pairing::find(&lines, None).filter(|_| !is_table),
        };
        let pairs = |line: &Line<'_>| {
            line.fields
                .iter()
                .filter(|field| field.is_pair && !matches!(field.key, b"method" | b"path"))
                .count()
        };
        let has_pairs = 2 * lines.iter().filter(|line| pairs(line) > 1).count() > lines.len();
        let has_starts =
            duration.is_none() && pairing.as_ref().is_some_and(|own| own.has_starts(&lines));
        let is_stamped_at_opening =
            duration.as_ref().is_some_and(|key| follows_openings(&lines, key));
        (duration.is_some() || pairing.is_some() || has_pairs).then_some(Self {
            shape,
            duration,
            pairing,
            has_starts,
            is_stamped_at_opening,
            keys,
            whole,
            caveat,
        })
    }
}

/// Whether the last stamp above a duration is mostly on a line that says that something begins.
fn follows_openings(lines: &[Line<'_>], key: &[u8]) -> bool {
    let (mut opens, mut lead) = (false, 0);
    for line in lines {
        if line.stamp.is_some() {
            opens = !line.closes && (line.opens || line.value(b"method").is_some());
        } else if line.duration(key).is_some() {
            lead += if opens { 1 } else { -1 };
        }
    }
    lead > 0
}

fn clipped(text: &[u8]) -> &[u8] {
    &text[..text.len().min(SURVEYED_WIDTH)]
}

fn read<'a>(texts: &[&'a [u8]], shape: Option<StampShape>) -> Vec<Line<'a>> {
    let line = |text: &&'a [u8]| {
        let mut line = Line::default();
        line.read(text, shape);
        line
    };
    texts.iter().map(line).collect()
}

/// Whether a good part of the lines have a duration with a unit or a name.
pub(crate) fn has_durations(head: &[u8]) -> bool {
    let texts: Vec<_> = numbered(head).take(300).map(|(_, text)| clipped(text)).collect();
    let tallies = tallies(&read(&texts, None));
    durations(&tallies, texts.len()).first().is_some_and(|best| 5 * best.2 >= texts.len())
}

/// The key of the duration in these messages, if they have one.
pub(super) fn duration_in(texts: &[&[u8]]) -> Option<Box<[u8]>> {
    let texts: Vec<_> = texts.iter().map(|text| clipped(text)).collect();
    let tallies = tallies(&read(&texts, None));
    durations(&tallies, texts.len()).first().map(|best| tallies[best.0].spelling.clone())
}

fn tallies(lines: &[Line<'_>]) -> IndexMap<Vec<u8>, Tally> {
    let mut tallies = IndexMap::<Vec<u8>, Tally>::new();
    for line in lines {
        let is_reply =
            line.value(b"method").is_some() || (line.closes && line.value(b"status").is_some());
        for field in line.fields.iter().take(100) {
            let key = field.key.to_ascii_lowercase();
            let has_unit = field.has_unit || has_lone_unit(field.value);
            let is_wanted = field.is_pair || has_unit || is_number(field.value);
            if !is_wanted
                || (tallies.len() == MOST_KEYS && !field.has_unit && !tallies.contains_key(&key))
            {
                continue;
            }
            // Ten whole digits make a Unix time.
            let is_epoch = matches!(field.value.split(|&byte| byte == b'.').next(), Some([b'1', rest @ ..]) if rest.len() == 9 && rest[0] > b'1');
            let is_timed = (has_unit || (is_number(field.value) && !is_epoch))
                && line.duration(&key) == Some(field.value);
            let tally = tallies.entry(key).or_insert_with_key(|key| {
                let is_camel = field
                    .key
                    .array_windows()
                    .any(|[one, next]| one.is_ascii_lowercase() && next.is_ascii_uppercase());
                Tally {
                    spelling: if is_camel { field.key } else { key }.into(),
                    ..Tally::default()
                }
            });
            tally.pairs += usize::from(field.is_pair);
            // Only a word that speaks of time makes a duration of `2m`.
            let is_spelled = field.has_unit || (has_unit && line.closes && !field.is_pair);
            tally.timed += usize::from(is_timed && is_spelled);
            if is_timed
                && is_spelled
                && let Some((length, _)) = parse_duration(field.value)
            {
                let length = length.to_f64();
                tally.falls += usize::from(length < std::mem::replace(&mut tally.last, length));
            }
            tally.numbers += usize::from(is_timed && !is_spelled);
            tally.decimals += usize::from(is_timed && field.value.contains(&b'.'));
            tally.endings += usize::from(is_timed && line.closes);
            tally.replies += usize::from(is_timed && is_reply);
        }
    }
    tallies
}

/// How surely a key is that of a job's whole time. 0 rules it out.
fn rank(key: &[u8], tally: &Tally) -> u8 {
    let name = Name::of(&decode(&tally.spelling));
    let has_unit = tally.timed > 0 || name.has_unit;
    match (name.roles().first(), key) {
        _ if name.is_vetoed() || name.is_statistic(false) => 0,
        (Some(ColumnRole::Response), _) => 5 + u8::from(name.has("total request")),
        // A bare `cpu=4` counts processors.
        (Some(ColumnRole::Service), _)
            if has_unit || (tally.pairs + tally.decimals > 0 && key != b"cpu") =>
        {
            4
        }
        (Some(_), _) => 0,
        (_, b"in" | b"after" | b"time") if !has_unit => {
            let is_measured = |count| 2 * count > tally.numbers;
            let is_usual = is_measured(tally.endings + tally.replies);
            match key {
                _ if is_usual && is_measured(tally.decimals) => 2,
                b"time" => u8::from(is_measured(tally.pairs) || is_measured(tally.replies)),
                _ => 0,
            }
        }
        (_, BARE) => 1,
        _ if !has_unit => 0,
        (_, b"in" | b"en" | b"em" | b"time" | b"spent" | b"cost" | b"total" | b"request") => 3,
        _ if name.has_unit && name.has("time dt cost spent") => 2,
        (_, b"after" | b"" | b"ms" | b"seconds" | [0x80..=0xff, ..]) => 2,
        _ => u8::from(tally.is_of_endings() || tally.varies()),
    }
}

/// The keys that could be that of the duration, the likeliest first, each with its rank and its number of lines.
fn durations(tallies: &IndexMap<Vec<u8>, Tally>, lines: usize) -> Vec<(&[u8], u8, usize)> {
    let ranked = tallies
        .iter()
        .map(|(key, tally)| (&key[..], rank(key, tally), tally.timed + tally.numbers));
    // Any long log mentions a time now and then.
    let is_enough = |&(key, rank, count): &(&[u8], u8, usize)| {
        let tally = &tallies[key];
        let is_telling =
            rank >= 3 || tally.varies() || (tally.timed > 2 && 2 * tally.replies > count);
        rank > 0 && count > 0 && count * if is_telling { 200 } else { 5 } >= lines
    };
    let mut ranked: Vec<_> = ranked.filter(is_enough).collect();
    let most = ranked.iter().filter(|own| own.1 > 1).map(|own| own.2).max().unwrap_or(0);
    ranked.retain(|own| 30 * own.2 >= most);
    ranked.sort_by_key(|&(key, rank, count)| {
        let Tally { replies, endings, timed, ref spelling, .. } = tallies[key];
        let is_done_in = 2 * endings > count && matches!(key, b"in" | b"took" | b"after");
        let says_unit = timed > 0 || Name::of(&decode(spelling)).has_unit;
        Reverse((rank > 1 && 2 * replies > count, is_done_in, rank > 2 && says_unit, rank, count))
    });
    ranked
}
