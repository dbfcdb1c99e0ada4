//! Aligned columns of text, and numbers as a reader wants them.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::error::{figure, printable};
use crate::time::Unit;

/// What stands for an undefined figure.
pub(super) const UNDEFINED: &str = "–";

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub rows: Vec<Vec<String>>,
    /// How many columns are words, and so set to the left.
    pub labels: usize,
    pub has_heading: bool,
}

impl Table {
    pub fn new<T: AsRef<str>>(labels: usize, heading: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self { rows: Vec::new(), labels, has_heading: true };
        table.row(heading, []);
        table
    }

    pub fn row<T: AsRef<str>>(
        &mut self,
        labels: impl IntoIterator<Item = T>,
        figures: impl IntoIterator<Item = String>,
    ) {
        self.rows.push(
            labels.into_iter().map(|label| printable(label.as_ref())).chain(figures).collect(),
        );
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let widths: Vec<usize> = (0..count)
            .map(|column| {
                self.rows.iter().filter_map(|row| Some(row.get(column)?.width())).max().unwrap_or(0)
            })
            .collect();
        for row in &self.rows {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.width());
                line += &if column < self.labels {
                    format!("{cell}{padding}  ")
                } else {
                    format!("{padding}{cell}  ")
                };
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

pub(super) fn number(value: Option<f64>) -> String {
    value.map_or(UNDEFINED.into(), figure)
}

/// A time average, with the three decimals that the textbook gives it.
pub(super) fn level(value: Option<f64>) -> String {
    match value {
        Some(value) if (0.9995..10.0).contains(&value) => format!("{value:.3}"),
        _ => number(value),
    }
}

/// Four digits, for what a formula gives.
pub(super) fn precise(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-4..1e9 => {
            format!("{value:.*}", (3.0 - (size * 1.00005).log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.3e}"),
    }
}

/// Prose in lines that fit a terminal.
pub(super) fn wrapped(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += word,
            Some(line) if line.width() + word.width() < 80 => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}

pub(super) fn capitalized(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share != 0.0 && share.abs() < 0.0995), 100.0 * share)
}

/// Shows times in the unit that suits them, if the trace has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(Option<Unit>);

impl Scale {
    pub fn suiting(in_seconds: bool, typical: Option<f64>) -> Self {
        Self(in_seconds.then(|| Unit::suiting(typical.unwrap_or(1.0))))
    }

    /// One time with its own unit.
    pub fn alone(in_seconds: bool, time: Option<f64>) -> String {
        Self::suiting(in_seconds, time).with_unit(time)
    }

    pub fn of(self, time: f64) -> f64 {
        self.0.map_or(time, |unit| time / unit.seconds().to_f64())
    }

    pub fn number(self, time: Option<f64>) -> String {
        number(time.map(|time| self.of(time)))
    }

    pub fn with_unit(self, time: Option<f64>) -> String {
        match (self.0, time) {
            (Some(unit), Some(_)) => format!("{} {unit}", self.number(time)),
            _ => self.number(time),
        }
    }

    /// A heading with the unit, if there is one.
    pub fn heading(self, words: &str) -> String {
        self.0.map_or(words.into(), |unit| format!("{words} ({unit})"))
    }

    /// An axis always says what it is in.
    pub fn axis(self, words: &str) -> String {
        self.0.map_or(format!("{words} (time units)"), |_| self.heading(words))
    }
}
