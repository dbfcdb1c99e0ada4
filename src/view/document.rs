//! A page as data, for a writer to mark up.

use super::table::Table;
use crate::plot::Panel;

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
    Paragraph,
    Warning,
    Command,
}

impl Document {
    pub(super) fn of_charts(panels: impl IntoIterator<Item = Panel>) -> Self {
        let mut document = Self::default();
        document.charts(panels);
        document
    }

    pub(super) fn text(&mut self, style: Style, text: impl Into<String>) {
        self.blocks.push(Passage::Text(style, text.into()));
    }

    pub(super) fn table(&mut self, table: Table) {
        self.blocks.push(Passage::Table(table));
    }

    pub(super) fn charts(&mut self, panels: impl IntoIterator<Item = Panel>) {
        self.blocks.push(Passage::Charts(panels.into_iter().collect()));
    }
}
