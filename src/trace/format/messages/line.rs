//! One line of free text as its stamp and its fields.

use std::ops::Range;

use crate::time::{Stamp, StampShape, Unit, parse_duration};
use crate::trace::names::is_han;

/// A value, and its key or else the word before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field<'a> {
    pub key: &'a [u8],
    pub value: &'a [u8],
    /// Whether it is written as `key=value` or the like.
    pub is_pair: bool,
    /// Whether it is a number with a unit of time.
    pub has_unit: bool,
}

#[derive(Debug, Default)]
pub(super) struct Line<'a> {
    pub stamp: Option<&'a [u8]>,
    pub fields: Vec<Field<'a>>,
    /// Whether a word says that something begins.
    pub opens: bool,
    /// Whether that is only the wait, as "queued" says.
    pub arrives: bool,
    /// Whether a word or an HTTP status says that something has ended.
    pub closes: bool,
    /// Whether a word says that "in 5s" is no job's time.
    is_aside: bool,
    /// Whether its time is that of a start-up, or of a step of a query that has a line of its own.
    is_step: bool,
}

/// The key of a decimal that has no name, where programs put a request's time: after its status, or last and in `<…>`.
pub(super) const BARE: &[u8] = b"decimal";

/// What a flag calls a duration that has no word before it.
pub(super) const UNNAMED: &str = "unnamed";

const NO_BREAK: &[u8] = "\u{a0}".as_bytes();
/// What divides words, beyond ASCII.
const BREAKS: [char; 9] = ['\u{a0}', '：', '，', '。', '；', '（', '）', '【', '】'];
const METHODS: [&[u8]; 7] = [b"GET", b"POST", b"PUT", b"DELETE", b"PATCH", b"HEAD", b"OPTIONS"];

/// The bytes that words, numbers and identifiers are made of.
static IN_TOKEN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' | b'-' | b'@' | 0x80..);
        byte += 1;
    }
    table
};

impl<'a> Line<'a> {
    /// Becomes `text`, keeping the room for its fields.
    pub fn read(&mut self, text: &'a [u8], shape: Option<StampShape>) {
        self.fields.clear();
        *self = Self { fields: std::mem::take(&mut self.fields), ..Self::default() };
        match shape.and_then(|shape| find_stamp(text, shape)) {
            Some(stamp) => {
                self.stamp = Some(&text[stamp.clone()]);
                self.scan(&text[..stamp.start]);
                self.scan(&text[stamp.end..]);
            }
            None => self.scan(text),
        }
    }

    /// The value of `key`. A pair wins over a word that happens to stand before a number.
    pub fn value(&self, key: &[u8]) -> Option<&'a [u8]> {
        let own = || self.fields.iter().filter(|field| field.key.eq_ignore_ascii_case(key));
        own()
            .find(|field| field.is_pair || field.has_unit)
            .or_else(|| own().next())
            .map(|field| field.value)
    }

    /// The value of `key`, if it is the time that a job took.
    pub fn duration(&self, key: &[u8]) -> Option<&'a [u8]> {
        let is_prose = [&b"in"[..], b"after", b"for", b""].contains(&key);
        let is_timed = |field: &&Field<'_>| {
            field.has_unit || (!is_prose && (field.is_pair || is_number(field.value)))
        };
        // After "done in" or "took", even `2m` and `0.12` are durations.
        let is_implied = |field: &&Field<'_>| match is_prose {
            true if !self.closes || key == b"for" => false,
            true if is_number(field.value) => !key.is_empty() && field.value.contains(&b'.'),
            _ => has_lone_unit(field.value),
        };
        let own = || self.fields.iter().filter(|field| field.key.eq_ignore_ascii_case(key));
        let mut timed = own().filter(is_timed);
        let mut field = timed.next().or_else(|| own().find(is_implied))?;
        // Of several with no name, the whole is longer than its parts.
        let length = |field: &Field<'_>| parse_duration(field.value).map(|own| own.0);
        for other in timed.take_while(|_| key.is_empty()) {
            field = if length(other) > length(field) { other } else { field };
        }
        (!(self.is_step || (is_prose && self.is_aside && !self.closes))).then_some(field.value)
    }

    /// The first value that is as long as a UUID or a hash, and so names one thing.
    pub fn long_identifier(&self) -> Option<&'a [u8]> {
        self.fields.iter().map(|field| field.value).find(|value| {
            value.len() >= 16 && value.iter().all(|byte| byte.is_ascii_hexdigit() || *byte == b'-')
        })
    }

    fn scan(&mut self, text: &'a [u8]) {
        let mut word: &[u8] = b"";
        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            if !IN_TOKEN[usize::from(byte)] {
                at += match byte {
                    b'/' => self.path(&text[at..], word),
                    // A terminal's colours.
                    0x1b => {
                        text[at..].iter().take(16).position(|&byte| byte == b'm').unwrap_or(0) + 1
                    }
                    _ => 1,
                };
                word = if matches!(byte, b'/' | b'|' | b',' | b']') { b"" } else { word };
                continue;
            }
            let rest = &text[at..];
            let token = first_token(rest);
            if token.is_empty() {
                at += 1 + run(&rest[1..], is_continuation);
                continue;
            }
            if byte.is_ascii_digit() {
                let is_marked = at > 0 && text[at - 1] == b'<' && rest[token.len()..] == *b">";
                at += self.number(
                    if is_marked { BARE } else { std::mem::take(&mut word) },
                    rest,
                    grouped(rest, token, at > 0 && text[at - 1] == b','),
                );
            } else if let Some(length) =
                self.pair(token, &rest[token.len()..], at == 0 || b"\t|".contains(&text[at - 1]))
            {
                (word, at) = (b"", at + token.len() + length);
            } else {
                (word, at) = (self.word(word, token), at + token.len());
            }
        }
    }

    /// Passes over a path whole, so that its query gives no fields.
    fn path(&mut self, text: &'a [u8], word: &'a [u8]) -> usize {
        let length = run(text, |byte| !matches!(byte, b' ' | b'\t' | b'"' | b']' | b'|'));
        if METHODS.contains(&word) {
            self.push(b"method", word, true);
            self.push(b"path", &text[..length], true);
        }
        length
    }

    /// Takes a token that begins with a digit off `text`, and gives its length with its unit.
    fn number(&mut self, key: &'a [u8], text: &'a [u8], token: &'a [u8]) -> usize {
        if let Some(length) = amount(text, token).or_else(|| stopwatch(key, text)) {
            self.fields.push(Field { key, value: &text[..length], is_pair: false, has_unit: true });
            let next = text[length..].trim_ascii_start();
            self.is_step |= next.starts_with(b"parse ") || next.starts_with(b"bind ");
            return length;
        }
        if matches!(token, [b'1'..=b'5', b'0'..=b'2', b'0'..=b'9']) {
            self.push(b"status", token, false);
        }
        // A full stop ends the sentence.
        let value = token.strip_suffix(b".").unwrap_or(token);
        let is_bare = key.is_empty() && self.may_be_reply_time(value, &text[token.len()..]);
        self.push(if is_bare { BARE } else { key }, value, false);
        token.len()
    }

    /// Whether `value` is the first decimal after a request and its status, and stands alone before `rest`.
    fn may_be_reply_time(&self, value: &[u8], rest: &[u8]) -> bool {
        let last = |key: &[u8]| self.fields.iter().rposition(|field| field.key == key);
        is_number(value)
            && value.iter().filter(|&&byte| byte == b'.').count() == 1
            && rest.first().is_none_or(u8::is_ascii_whitespace)
            && last(b"method").is_some_and(|method| last(b"status") > Some(method))
            && last(BARE).is_none()
    }

    /// Takes the value off `text` if it is that of `key=`, `"key":`, `time[`, or `key:` between tabs or bars, and gives its length.
    fn pair(&mut self, key: &'a [u8], text: &'a [u8], follows_divider: bool) -> Option<usize> {
        let (mut start, is_divided) = match text {
            [b'=', ..] => (1, false),
            [b'[', b'0'..=b'9', ..] if key == b"time" => (1, false),
            [b'"' | b'\'', b':', rest @ ..] => (2 + run(rest, |byte| byte == b' '), false),
            [b':', b'!'..=b'~', ..] if follows_divider && !text.starts_with(b"://") => (1, true),
            _ => return None,
        };
        let quote = text.get(start).copied().filter(|byte| b"\"'".contains(byte));
        let is_quoted = quote.is_some();
        start += usize::from(is_quoted);
        let rest = &text[start..];
        let value = &rest[..match (is_quoted, is_divided) {
            (true, _) => run(rest, |byte| Some(byte) != quote),
            (_, true) => run(rest, |byte| !b"\t|".contains(&byte)),
            _ => run(rest, |byte| !b" \t,;{}[])".contains(&byte)),
        }];
        let timed = amount(rest, value);
        let value = timed.map_or(value, |length| &rest[..length]);
        self.fields.push(Field { key, value, is_pair: true, has_unit: timed.is_some() });
        self.note_meaning(value);
        // A message in quotes may have a duration in it.
        Some(
            start
                + if is_quoted && timed.is_none() && value.contains(&b' ') {
                    0
                } else {
                    value.len()
                },
        )
    }

    /// Notes a word or an identifier, and gives the key for what follows.
    fn word(&mut self, before: &'a [u8], token: &'a [u8]) -> &'a [u8] {
        if token.iter().any(u8::is_ascii_digit) {
            self.push(before, token, false);
            return b"";
        }
        if let Some(word) = last_chinese_word(token) {
            return word;
        }
        if before == b"took" && matches!(token, b"too" | b"long" | b"about" | b"only" | b"over") {
            return before;
        }
        if token.eq_ignore_ascii_case(b"time")
            && let Some(key) = kind_of_time(before)
        {
            return key;
        }
        self.closes |= token == b"OK" && before.eq_ignore_ascii_case(b"job");
        let has_meaning = self.note_meaning(token.strip_suffix(b".").unwrap_or(token));
        if has_meaning || !token[0].is_ascii_alphabetic() { b"" } else { token }
    }

    fn note_meaning(&mut self, word: &[u8]) -> bool {
        let mut room = [0; 14];
        let Some(lower) = room.get_mut(..word.len()) else { return false };
        lower.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte | 0x20);
        match &*lower {
            b"start" | b"started" | b"starting" | b"begin" | b"began" => {
                (self.opens, self.is_aside) = (true, true);
            }
            b"received" => (self.opens, self.arrives, self.is_aside) = (true, true, true),
            b"incoming" | b"queued" | b"enqueued" | b"submitted" | b"arrived" => {
                (self.opens, self.arrives) = (true, true);
            }
            // These also stand before a duration, as in "processing took", so the next word keeps them as its key.
            b"running" | b"executing" | b"processing" => {
                self.opens = true;
                return false;
            }
            b"end" | b"ended" | b"done" | b"finish" | b"finished" | b"complete" | b"completed"
            | b"succeeded" | b"failed" | b"successful" | b"handled" | b"processed" | b"served"
            | b"executed" | b"success" | b"successfully" => self.closes = true,
            b"retry" | b"retrying" | b"sleep" | b"sleeping" | b"listening" | b"ready"
            | b"compiled" | b"booted" | b"initialized" | b"expires" | b"every" => {
                self.is_aside = true
            }
            b"initialization" => self.is_step = true,
            // A level is no key.
            b"info" | b"debug" | b"warn" | b"warning" | b"error" | b"trace" => {}
            _ => return false,
        }
        true
    }

    fn push(&mut self, key: &'a [u8], value: &'a [u8], is_pair: bool) {
        self.fields.push(Field { key, value, is_pair, has_unit: false });
    }
}

/// The key for "time" after a word that says which, so that a wait is not taken for the whole.
#[cold]
fn kind_of_time(word: &[u8]) -> Option<&'static [u8]> {
    let keys = "response_time request_time total_time elapsed_time execution_time processing_time run_time \
                service_time inference_time wait_time waiting_time queue_time db_time";
    let mut keys = keys.split(' ').map(str::as_bytes);
    keys.find(|key| key[..key.len() - "_time".len()].eq_ignore_ascii_case(word))
}

/// The word, number or identifier that `text` begins with.
#[inline]
fn first_token(text: &[u8]) -> &[u8] {
    let token = &text[..run(text, |byte| IN_TOKEN[usize::from(byte)])];
    if token.is_ascii() { token } else { up_to_a_break(token) }
}

/// In Chinese a number may follow a word with no blank.
#[cold]
fn up_to_a_break(token: &[u8]) -> &[u8] {
    let text = token.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let mut before = ' ';
    let is_break = |letter: char| {
        let follows_han = is_han(std::mem::replace(&mut before, letter));
        BREAKS.contains(&letter) || (follows_han && letter.is_ascii_digit())
    };
    &token[..text.find(is_break).unwrap_or(token.len())]
}

/// The last two characters of a run of Chinese, which most of its words have.
fn last_chinese_word(token: &[u8]) -> Option<&[u8]> {
    token.last().filter(|last| !last.is_ascii())?;
    let text = std::str::from_utf8(token).ok()?.trim_end_matches(['为', '了', '约']);
    let word = text.get(text.len().checked_sub(6)?..)?;
    word.chars().all(is_han).then_some(word.as_bytes())
}

fn is_continuation(byte: u8) -> bool {
    matches!(byte, 0x80..0xc0)
}

fn run(text: &[u8], holds: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !holds(byte)).unwrap_or(text.len())
}

pub(super) fn is_number(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
        && text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
}

/// Whether it is such as `2m` or `1.5h`, which with no word before it is as likely a size or an identifier.
pub(super) fn has_lone_unit(text: &[u8]) -> bool {
    matches!(text, [number @ .., b'm' | b'h' | b'd'] if is_number(number))
}

/// A number with what its commas set off, as in `1,147.5ms`, unless it stands `between_commas`.
fn grouped<'a>(text: &'a [u8], token: &'a [u8], between_commas: bool) -> &'a [u8] {
    if between_commas || token.len() > 3 || !matches!(text[token.len()..], [b',', b'0'..=b'9', ..])
    {
        return token;
    }
    let whole = &text[..run(text, |byte| IN_TOKEN[usize::from(byte)] || byte == b',')];
    let whole = whole.strip_suffix(b",").unwrap_or(whole);
    if part(text, whole, false).is_some() { whole } else { token }
}

/// The length of a time such as `0:02:44.8`, after a word that makes it a duration.
fn stopwatch(key: &[u8], text: &[u8]) -> Option<usize> {
    let is_timed = || {
        [&b"in"[..], b"took", b"time", b"elapsed", b"duration"]
            .iter()
            .any(|word| key.eq_ignore_ascii_case(word))
            || key.ends_with(b"_time")
    };
    let is_shaped = matches!(text, [b'0', b':', _, _, b':', ..] | [b'0', _, b':', _, _, b':', ..]);
    let time = &text[..run(text, |byte| is_shaped && matches!(byte, b'0'..=b'9' | b':' | b'.'))];
    let time = time.strip_suffix(b".").unwrap_or(time);
    (is_shaped && is_timed() && parse_duration(time).is_some()).then_some(time.len())
}

/// The length of the duration that `text` begins with, given its first `token`: `250ms`, `2m 30s` or `3 minutes, 11 seconds`.
fn amount(text: &[u8], token: &[u8]) -> Option<usize> {
    let mut length = part(text, token, true)?;
    let is_whole = part(text, token, false).is_some();
    let first = length;
    while let Some(rest) =
        [&b" and "[..], b", ", b" "].iter().find_map(|gap| text[length..].strip_prefix(*gap))
        && let Some(more) = part(rest, first_token(rest), true)
        && let longer = text.len() - rest.len() + more
        && !text[..length].ends_with(b"ms")
        && parse_duration(&text[..longer]).is_some()
    {
        length = longer;
    }
    (is_whole || length > first).then_some(length)
}

/// The same for one number with its unit. A lone m, h or d more often stands for something else, unless it `may_go_on`.
fn part(text: &[u8], token: &[u8], may_go_on: bool) -> Option<usize> {
    let token = token.strip_suffix(b".").unwrap_or(token);
    let digits = run(token, |byte| matches!(byte, b'0'..=b'9' | b'.' | b','));
    if !token.first()?.is_ascii_digit() || token.iter().filter(|&&byte| byte == b'.').count() > 1 {
        return None;
    }
    let is_unit = |word: &[u8]| {
        (word == b"s" || word.len() > usize::from(!may_go_on))
            && !word[0].is_ascii_uppercase()
            && Unit::from_word(word).is_some()
    };
    if digits < token.len() {
        let is_compound = || token.ends_with(b"s") && parse_duration(token).is_some();
        return (is_unit(&token[digits..]) || is_compound()).then_some(token.len());
    }
    let rest =
        text[digits..].strip_prefix(b" ").or_else(|| text[digits..].strip_prefix(NO_BREAK))?;
    let word = &rest[..run(rest, |byte| {
        byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'=' | b'-' | 0x80..)
    })];
    let word = if word.is_ascii() { word } else { up_to_a_break(word) };
    is_unit(word).then_some(text.len() - rest.len() + word.len())
}

/// The first stamp of this shape.
pub(super) fn find_stamp(text: &[u8], shape: StampShape) -> Option<Range<usize>> {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        if (byte.is_ascii_digit() || byte.is_ascii_uppercase())
            && let Some(length) = Stamp::length_in(&text[at..], shape)
        {
            return Some(at..at + length);
        }
        at += match byte {
            0x1b => text[at..].iter().take(16).position(|&byte| byte == b'm').unwrap_or(0) + 1,
            // The date in the name of a rotated file, which grep puts before a line, is not the line's.
            b'.' if text[at..].starts_with(b".log") => {
                run(&text[at..], |byte| byte > b' ' && byte != b':')
            }
            _ => run(&text[at..], |byte| byte.is_ascii_alphanumeric()).max(1),
        };
    }
    None
}
