//! A result as data, which is then printed as text or marked up as HTML.

use std::fmt;

use super::table::Table;
use crate::plot::Panel;
use crate::time::Unit;
use crate::warning::Warning;

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub title: String,
    pub blocks: Vec<Passage>,
}

#[derive(Debug)]
pub(crate) enum Passage {
    Text(Style, String),
    /// The sentences that a reader should not miss.
    Verdict(Vec<String>),
    Table(Table),
    Charts(Vec<Panel>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Style {
    /// Opens the part about one group.
    Group,
    Heading,
    /// Wrapped, in text.
    Paragraph,
    /// Each stays a line of its own.
    Lines,
    Warning,
    Command,
}

impl Document {
    pub(super) fn of_charts(panels: impl IntoIterator<Item = Panel>) -> Self {
        let mut document = Self::default();
        document.charts(panels);
        document
    }

    /// Adds the text, unless it is empty.
    pub(super) fn text(&mut self, style: Style, text: impl Into<String>) -> &mut Self {
        let text = Some(text.into()).filter(|text| !text.is_empty());
        self.blocks.extend(text.map(|text| Passage::Text(style, text)));
        self
    }

    /// Adds the sentences that a reader should not miss, a line each.
    pub(super) fn verdict(&mut self, sentences: impl IntoIterator<Item = String>) -> &mut Self {
        self.blocks.push(Passage::Verdict(sentences.into_iter().collect()));
        self
    }

    pub(super) fn lines(&mut self, text: impl Into<String>) -> &mut Self {
        self.text(Style::Lines, text)
    }

    pub(super) fn paragraph(&mut self, sentences: impl IntoIterator<Item = String>) -> &mut Self {
        self.text(Style::Paragraph, Vec::from_iter(sentences).join(" "))
    }

    /// Adds the table, unless it has nothing under its heading.
    pub(super) fn table(&mut self, table: impl Into<Option<Table>>) -> &mut Self {
        let table = table.into().filter(|table| table.rows.len() > usize::from(table.has_heading));
        self.blocks.extend(table.map(Passage::Table));
        self
    }

    pub(super) fn warnings(&mut self, warnings: Vec<Warning>) {
        for warning in warnings {
            self.text(Style::Warning, format!("Warning: {}", warning.message));
        }
    }

    pub(super) fn charts(&mut self, panels: impl IntoIterator<Item = Panel>) {
        self.blocks.push(Passage::Charts(panels.into_iter().collect()));
    }
}

/// As text: the passages but the charts, with an empty line between two.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for block in &self.blocks {
            match block {
                Passage::Text(Style::Command, command) => writeln!(f, "  {command}"),
                Passage::Text(Style::Paragraph, text) => writeln!(f, "{gap}{}", wrapped(text)),
                Passage::Text(_, text) => writeln!(f, "{gap}{}", text.trim_end()),
                Passage::Verdict(sentences) => {
                    let lines: Vec<_> =
                        sentences.iter().map(|sentence| wrapped(sentence)).collect();
                    writeln!(f, "{gap}{}", lines.join("\n"))
                }
                Passage::Table(table) => write!(f, "{gap}{table}"),
                Passage::Charts(_) => continue,
            }?;
            gap = if matches!(block, Passage::Text(Style::Group, _)) { "" } else { "\n" };
        }
        Ok(())
    }
}

/// Prose in lines that fit a terminal.
fn wrapped(text: &str) -> String {
    // A distribution or a flag must stay in one piece, to be copied, and a number with its unit.
    const GLUE: &str = "\u{a0}";
    let is_unit = |word: &str| {
        Unit::from_word(word.trim_end_matches([',', '.', ';', ':']).as_bytes()).is_some()
    };
    let words: Vec<_> = text.split(' ').collect();
    let joined = words.chunk_by(|word, next| {
        *word == "×" || word.ends_with(|c: char| c.is_ascii_digit()) && is_unit(next)
    });
    let glued = joined.map(|words| words.join(GLUE)).collect::<Vec<_>>().join(" ");
    let options = textwrap::Options::new(80).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let indent = if text.starts_with(['✓', '✗']) { "  " } else { "" };
    textwrap::fill(&glued, options.break_words(false).subsequent_indent(indent)).replace(GLUE, " ")
}
