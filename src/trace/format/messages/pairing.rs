//! Jobs that open on one line and close on another.

use std::collections::{HashMap, HashSet};

use super::line::{Field, Line};

pub(super) const OPENED: &str = "opened";
pub(super) const STARTED: &str = "started";
pub(super) const CLOSED: &str = "closed";

/// So many jobs that never closed are forgotten.
const MOST_OPEN: usize = 1 << 20;

/// What ties a job's lines together.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Identifier {
    /// The value of the so-manyth field with a key.
    Field(Box<[u8]>, usize),
    /// A UUID or the like, wherever it stands.
    Long,
}

impl Identifier {
    fn of<'a>(&self, line: &Line<'a>) -> Option<&'a [u8]> {
        let Self::Field(key, place) = self else { return line.long_identifier() };
        let own = line.fields.iter().filter(|field| field.key.eq_ignore_ascii_case(key));
        own.map(|field| field.value).nth(*place)
    }

    fn all_in(line: &Line<'_>) -> impl Iterator<Item = Self> {
        line.fields.iter().enumerate().take(24).map(|(place, field)| {
            let is_alike = |other: &&Field<'_>| other.key.eq_ignore_ascii_case(field.key);
            Self::Field(field.key.into(), line.fields[..place].iter().filter(is_alike).count())
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pairing {
    /// The key of the duration that a closing line has. With none, words tell the two lines apart.
    duration: Option<Box<[u8]>>,
    /// With none, a line closes the last job that opened.
    identifier: Option<Identifier>,
    /// Whether only a word such as "started" opens a job, and not any line with its identifier.
    needs_word: bool,
    open: HashMap<Box<[u8]>, Box<[u8]>>,
    last: Option<Box<[u8]>>,
}

impl Pairing {
    /// The way that pairs the most of these lines, if that is most of those that close.
    pub fn find(lines: &[Line<'_>], duration: Option<&[u8]>) -> Option<Self> {
        let plain = Self {
            duration: duration.map(Into::into),
            identifier: None,
            needs_word: duration.is_none(),
            open: HashMap::new(),
            last: None,
        };
        let closing: Vec<_> = lines.iter().filter(|line| plain.closes(line)).collect();
        // The first may only say that the program has started up.
        let mut identifiers: Vec<_> = Identifier::all_in(closing.first()?).collect();
        for other in Identifier::all_in(closing[closing.len() / 2]).chain([Identifier::Long]) {
            identifiers.extend((!identifiers.contains(&other)).then_some(other));
        }
        let scored = identifiers.into_iter().map(Some).chain([None]).map(|identifier| {
            let pairing = Self { identifier, ..plain.clone() };
            (pairing.score(lines), pairing)
        });
        let ((pairs, _), best) = scored.max_by_key(|(score, _)| *score)?;
        let are_most = |pairs| pairs > 0 && 5 * (pairs + 1) > 4 * closing.len();
        if are_most(pairs) || (pairs > 0 && duration.is_some()) {
            return Some(best);
        }
        // With no word for it, a job opens on the one other line that has its identifier.
        let wordless = Self { identifier: Some(Identifier::Long), needs_word: false, ..plain };
        let named = lines.iter().filter(|line| wordless.name(line).is_some()).count();
        let (pairs, names) = wordless.score(lines);
        (are_most(pairs) && 10 * named <= 23 * names).then_some(wordless)
    }

    /// The pairs that it finds, and how many identifiers those have.
    fn score(&self, lines: &[Line<'_>]) -> (usize, usize) {
        let (mut open, mut seen, mut pairs) = (HashSet::new(), HashSet::new(), 0);
        for (line, name) in lines.iter().filter_map(|line| Some((line, self.name(line)?))) {
            if self.closes(line) {
                pairs += usize::from(open.remove(name));
                seen.insert(name);
            } else if self.opens(line) {
                open.insert(name);
            }
        }
        (pairs, seen.len())
    }

    /// Whether most jobs have a line for their arrival and a later one for their start.
    pub fn has_starts(&self, lines: &[Line<'_>]) -> bool {
        let (mut waiting, mut starts) = (HashSet::new(), 0);
        for (line, name) in lines.iter().filter_map(|line| Some((line, self.name(line)?))) {
            match self.event(line, true) {
                Some(OPENED) => _ = waiting.insert(name),
                Some(STARTED) => starts += usize::from(waiting.remove(name)),
                _ => {}
            }
        }
        self.identifier.is_some() && 5 * starts >= 4 * self.score(lines).0
    }

    /// What a line says of its job, where words tell the lines apart.
    pub fn event(&self, line: &Line<'_>, has_starts: bool) -> Option<&'static str> {
        match () {
            () if self.closes(line) => Some(CLOSED),
            () if has_starts && self.opens(line) && !line.arrives => Some(STARTED),
            () => self.opens(line).then_some(OPENED),
        }
    }

    pub fn name<'a>(&self, line: &Line<'a>) -> Option<&'a [u8]> {
        self.identifier.as_ref().map_or(Some(b""), |identifier| identifier.of(line))
    }

    fn opens(&self, line: &Line<'_>) -> bool {
        line.stamp.is_some() && (line.opens || !self.needs_word)
    }

    pub fn closes(&self, line: &Line<'_>) -> bool {
        match &self.duration {
            Some(key) => line.duration(key).is_some(),
            None => line.closes && line.stamp.is_some(),
        }
    }

    /// Takes the next line. If it has a duration, this gives the stamp with which that opened.
    pub fn follow(&mut self, line: &Line<'_>) -> Option<Box<[u8]>> {
        let name = self.name(line);
        if self.closes(line) {
            // Where nothing ties lines together that are mixed up, the last stamp is near enough.
            return name.and_then(|name| self.open.remove(name)).or_else(|| self.last.clone());
        }
        if self.open.len() == MOST_OPEN {
            self.open.clear();
        }
        if let Some(stamp) = line.stamp.filter(|_| self.opens(line)) {
            self.open.extend(name.map(|name| (name.into(), stamp.into())));
            self.last = Some(stamp.into());
        }
        None
    }
}
