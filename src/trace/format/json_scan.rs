//! The fast path for a line of JSON: one pass that checks it and picks out the wanted values.
//!
//! It gives up on whatever is invalid or unusual, such as an escape in a key or in a wanted value. The
//! general reader then takes that line, and a property test checks that the two agree.

use super::cell::Cell;
use super::scan::{leading_digits, next_mark};

const MOST_DEPTH: usize = 32;

/// A wanted value: its slot among the cells, and the keys that lead to it.
pub(super) type WantedValue<'a> = (usize, &'a [String]);

/// Puts the value at each path in its slot. `line` must be UTF-8.
pub(super) fn scan<'a>(
    line: &'a [u8],
    paths: &[WantedValue<'_>],
    cells: &mut [Cell<'a>],
) -> Option<()> {
    let all = 1u64.checked_shl(paths.len() as u32)? - 1;
    let end = Scanner { line, paths, cells }.object(0, 0, all)?;
    (end == line.len()).then_some(())
}

/// Each method takes the place where something starts, and gives the place after it.
struct Scanner<'a, 'b> {
    line: &'a [u8],
    paths: &'b [WantedValue<'b>],
    cells: &'b mut [Cell<'a>],
}

impl Scanner<'_, '_> {
    /// `open` has a bit for each path that leads into this object.
    fn object(&mut self, at: usize, depth: usize, open: u64) -> Option<usize> {
        let mut at = self.after_blanks(self.past(at, b'{').filter(|_| depth < MOST_DEPTH)?);
        if let Some(end) = self.past(at, b'}') {
            return Some(end);
        }
        loop {
            let end = self.plain_string(at)?;
            let (ending, deeper) = self.leading_on(open, depth, &self.line[at + 1..end - 1]);
            let start = self.after_blanks(self.past(self.after_blanks(end), b':')?);
            let end = self.value(start, depth, deeper)?;
            for path in bits(ending) {
                let text = match &self.line[start..end] {
                    [b'"', text @ .., b'"'] if self.plain_string(start).is_some() => text,
                    [b'"', ..] => return None,
                    text => text,
                };
                self.cells[self.paths[path].0] = Cell::of(text);
            }
            at = self.after_blanks(end);
            match self.past(at, b',') {
                Some(next) => at = self.after_blanks(next),
                None => return self.past(at, b'}'),
            }
        }
    }

    /// Of the `open` paths, those that end in this key and those that go on below it.
    #[inline(always)]
    fn leading_on(&self, open: u64, depth: usize, key: &[u8]) -> (u64, u64) {
        let mut found = [0; 2];
        for path in bits(open) {
            let keys = self.paths[path].1;
            let own = keys[depth].as_bytes();
            if own.len() == key.len() && own.iter().eq(key) {
                found[usize::from(keys.len() > depth + 1)] |= 1 << path;
            }
        }
        found.into()
    }

    #[inline(always)]
    fn value(&mut self, at: usize, depth: usize, open: u64) -> Option<usize> {
        match self.line.get(at)? {
            b'"' => self.string(at),
            b'0'..=b'9' => self.number(at),
            b'-' => self.number(at + 1),
            b'{' => self.object(at, depth + 1, open),
            b'[' => self.array(at, depth + 1),
            _ => {
                let is_here = |word: &&str| self.line[at..].starts_with(word.as_bytes());
                ["true", "false", "null"].into_iter().find(is_here).map(|word| at + word.len())
            }
        }
    }

    fn array(&mut self, at: usize, depth: usize) -> Option<usize> {
        let mut at = self.after_blanks(self.past(at, b'[').filter(|_| depth < MOST_DEPTH)?);
        if let Some(end) = self.past(at, b']') {
            return Some(end);
        }
        loop {
            let end = self.value(at, depth, 0)?;
            at = self.after_blanks(end);
            match self.past(at, b',') {
                Some(next) => at = self.after_blanks(next),
                None => return self.past(at, b']'),
            }
        }
    }

    /// One with no escape.
    #[inline(always)]
    fn plain_string(&self, at: usize) -> Option<usize> {
        self.past(self.end_of_plain(self.past(at, b'"')?), b'"')
    }

    #[inline(always)]
    fn string(&self, at: usize) -> Option<usize> {
        let mut at = at + 1;
        loop {
            at = self.end_of_plain(at);
            at += match &self.line[at..] {
                [b'"', ..] => return Some(at + 1),
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', code @ ..] if code.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
    }

    #[inline(always)]
    fn end_of_plain(&self, at: usize) -> usize {
        next_mark(self.line, at, [b'"', b'\\'], b' ')
    }

    /// Without its sign.
    #[inline(always)]
    fn number(&self, at: usize) -> Option<usize> {
        let mut at = self.past(at, b'0').or_else(|| self.digits(at))?;
        if let Some(fraction) = self.past(at, b'.') {
            at = self.digits(fraction)?;
        }
        match self.line[at..] {
            [b'e' | b'E', b'+' | b'-', ..] => self.digits(at + 2),
            [b'e' | b'E', ..] => self.digits(at + 1),
            _ => Some(at),
        }
    }

    #[inline(always)]
    fn digits(&self, at: usize) -> Option<usize> {
        let word = self.line[at..].first_chunk().map(|&bytes| u64::from_le_bytes(bytes));
        let mut end = at + word.map_or(0, leading_digits);
        while self.line.get(end).is_some_and(u8::is_ascii_digit) {
            end += 1;
        }
        (end > at).then_some(end)
    }

    #[inline(always)]
    fn past(&self, at: usize, byte: u8) -> Option<usize> {
        (self.line.get(at) == Some(&byte)).then_some(at + 1)
    }

    #[inline(always)]
    fn after_blanks(&self, mut at: usize) -> usize {
        while let Some(next) = self.past(at, b' ') {
            at = next;
        }
        at
    }
}

/// The places of the bits that are set.
#[inline(always)]
fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
