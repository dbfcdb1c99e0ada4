//! Aligned columns of text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::words::printable;

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub rows: Vec<Vec<String>>,
    /// How many columns are words, and so set to the left.
    pub labels: usize,
    pub has_heading: bool,
    /// Says where to find the rows that are left out.
    pub footer: Option<&'static str>,
}

impl Table {
    pub fn new<T: AsRef<str>>(labels: usize, heading: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self { labels, has_heading: true, ..Self::default() };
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
        self.footer.iter().try_for_each(|footer| writeln!(f, "{footer}"))
    }
}
