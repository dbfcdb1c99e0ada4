//! Jobs that open on one line and close on another.

use std::collections::{HashMap, HashSet};

use super::line::Line;

pub(super) const OPENED: &str = "opened";
pub(super) const STARTED: &str = "started";
pub(super) const CLOSED: &str = "closed";

/// So many jobs that never closed are forgotten.
const MOST_OPEN: usize = 1 << 20;

/// What ties a job's lines together: the value of the so-manyth field with a key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Identifier(Box<[u8]>, usize);

impl Identifier {
    fn of<'a>(&self, line: &Line<'a>) -> Option<&'a [u8]> {
        let own = line.fields.iter().filter(|field| field.key.eq_ignore_ascii_case(&self.0));
        own.map(|field| field.value).nth(self.1)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pairing {
    /// The key of the duration that a closing line has. With none, words tell the two lines apart.
    duration: Option<Box<[u8]>>,
    /// With none, a line closes the last job that opened.
    identifier: Option<Identifier>,
    open: HashMap<Box<[u8]>, Box<[u8]>>,
    last: Option<Box<[u8]>>,
}

impl Pairing {
    /// The way that pairs the most of these lines, if that is most of those that close.
    pub fn find(lines: &[Line<'_>], duration: Option<&[u8]>) -> Option<Self> {
        let plain = Self {
            duration: duration.map(Into::into),
            identifier: None,
            open: HashMap::new(),
            last: None,
        };
        let closing = lines.iter().filter(|line| plain.closes(line)).count();
        let first = lines.iter().find(|line| plain.closes(line))?;
        let identifiers = first.fields.iter().enumerate().take(24).map(|(place, field)| {
            let before = first.fields[..place]
                .iter()
                .filter(|other| other.key.eq_ignore_ascii_case(field.key));
            Some(Identifier(field.key.into(), before.count()))
        });
        let scored = identifiers.chain([None]).map(|identifier| {
            let pairing = Self { identifier, ..plain.clone() };
            (pairing.score(lines), pairing)
        });
        let ((pairs, _), best) = scored.max_by_key(|(score, _)| *score)?;
        (pairs > 0 && (duration.is_some() || 5 * pairs >= 4 * closing)).then_some(best)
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
        line.stamp.is_some() && (line.opens || self.duration.is_some())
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
