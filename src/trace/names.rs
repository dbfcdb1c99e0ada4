//! What the words in a column's name suggest. Unlike a usual name, a word counts only if the values agree.

use std::sync::LazyLock;

use serde::Deserialize;

use super::role::{ColumnRole, unit_of, words};

#[derive(Deserialize)]
struct Lists {
    vetoes: String,
    statistics: String,
    crowds: String,
    times: String,
    singles: String,
    stamps: String,
    logs: String,
    roles: Vec<RoleWords>,
}

#[derive(Deserialize)]
struct RoleWords {
    role: ColumnRole,
    words: String,
    #[serde(default)]
    events: String,
}

static LISTS: LazyLock<Lists> =
    LazyLock::new(|| toml::from_str(include_str!("names.toml")).expect("the lists are tested"));

/// The words of a column's name, in lower case and without accents.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Name {
    words: Vec<String>,
    /// The role that the whole name usually has.
    known: Option<ColumnRole>,
    pub has_unit: bool,
    /// How deep in JSON it lies.
    pub depth: usize,
}

impl Name {
    pub fn of(name: &str) -> Self {
        Self {
            words: words(name).iter().map(|word| word.chars().map(unaccented).collect()).collect(),
            known: ColumnRole::likely_for(name),
            has_unit: unit_of(name).is_some(),
            depth: name.matches('.').count(),
        }
    }

    /// Whether it has one of a list's entries, written as in `names.toml`.
    pub fn has(&self, list: &str) -> bool {
        let has_word = |entry: &str| match entry.strip_suffix('*') {
            Some(stem) => self.words.iter().any(|word| word.starts_with(stem)),
            // From the kana on, scripts put no blanks between the parts of a name.
            None if entry >= "\u{3040}" => self.words.iter().any(|word| word.contains(entry)),
            None => self.words.iter().any(|word| word == entry),
        };
        !self.words.is_empty()
            && list.split_whitespace().any(|entry| entry.split('+').all(has_word))
    }

    /// The roles that it suggests, the likeliest first.
    pub fn roles(&self) -> Vec<ColumnRole> {
        if self.is_vetoed() || self.is_vague() {
            return Vec::new();
        }
        let by_word = LISTS.roles.iter().filter(|own| self.has(&own.words)).map(|own| own.role);
        let is_count = self.has(&LISTS.crowds) && !self.has(&LISTS.times) && !self.has_unit;
        let by_word = by_word.filter(|&role| !(is_count && role == ColumnRole::Delay));
        self.known.into_iter().chain(by_word).collect()
    }

    /// Whether it is of something else than a job's own times, as `due` and `owner_id` are.
    pub fn is_vetoed(&self) -> bool {
        self.known.is_none() && self.has(&LISTS.vetoes) && !self.has("cpu+burst")
    }

    /// Whether it names a time and does not say which, as `ts` and `time_local` do.
    pub fn is_vague(&self) -> bool {
        self.has(&LISTS.stamps)
            && !LISTS.roles.iter().any(|own| self.has(&own.words))
            && self.known.is_none_or(|role| role == ColumnRole::Arrival)
    }

    /// Whether it is of a figure such as a maximum. A last `min` is so only `among_others`, and else minutes.
    pub fn is_statistic(&self, among_others: bool) -> bool {
        let is_minutes =
            !among_others && self.has_unit && self.words.last().is_some_and(|last| last == "min");
        self.has(&LISTS.statistics) && !is_minutes
    }

    /// Whether it is one of the usual names as a whole.
    pub fn is_usual(&self) -> bool {
        self.known.is_some()
    }

    /// Whether it is what tells one job from another.
    pub fn is_of_one_job(&self) -> bool {
        self.has(&LISTS.singles)
    }

    /// Takes "average" for a figure of speech.
    pub fn forget_average(&mut self) {
        self.words.retain(|word| word != "avg" && word != "average");
    }

    /// The instant of a job that it marks, as the name of an event or a state such as `queued` or `service_end`.
    pub fn event(&self) -> Option<ColumnRole> {
        let listed = || LISTS.roles.iter().find(|own| self.has(&own.events)).map(|own| own.role);
        self.instant_role().or_else(listed)
    }

    /// The role that it suggests for instants. "Served at" is a start, and "queued at" an arrival.
    pub fn instant_role(&self) -> Option<ColumnRole> {
        let roles = self.roles();
        roles.iter().copied().find(|role| role.is_instant()).or(match roles.first() {
            Some(ColumnRole::Service | ColumnRole::Response) => Some(ColumnRole::Start),
            Some(ColumnRole::Delay) => Some(ColumnRole::Arrival),
            _ => None,
        })
    }

    pub fn is_of_a_log(&self) -> bool {
        self.has(&LISTS.logs)
    }
}

/// Whether it is a Chinese character.
pub(crate) fn is_han(letter: char) -> bool {
    ('\u{4e00}'..='\u{9fff}').contains(&letter)
}

fn unaccented(letter: char) -> char {
    match letter {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ı' => 'i',
        'ş' => 's',
        'ñ' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        'ё' => 'е',
        other => other,
    }
}
