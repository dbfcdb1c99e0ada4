//! Rows that are parts of the row above them, as JMeter's sub-samples are.

use super::dialect::Dialect;

/// Where a chunk may end: after a record, and not between a row and its parts.
pub(super) fn whole_jobs(dialect: &Dialect, text: &[u8]) -> usize {
    let splitter = dialect.splitter;
    let mut end = splitter.whole_records(text);
    let Some(column) = dialect.parts_by else { return end };
    while end > 0 {
        let start = splitter.whole_records(&text[..end - 1]);
        let cells = splitter.cells(&text[start..end]);
        if cells.get(column).is_none_or(|label| whole_of(label).is_none()) {
            return start;
        }
        end = start;
    }
    splitter.whole_records(text)
}

/// `A` of a label such as `A-0`.
fn whole_of(label: &[u8]) -> Option<&[u8]> {
    let digits = label.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    label[..label.len() - digits].strip_suffix(b"-").filter(|_| digits > 0)
}

/// The label of the last row that was no part, and whether its first part has come.
#[derive(Default)]
pub(super) struct Parent {
    label: Vec<u8>,
    has_parts: bool,
}

impl Parent {
    pub fn takes(&mut self, label: &[u8]) -> bool {
        let is_first = label.strip_suffix(b"-0") == Some(&self.label);
        let is_further = || {
            std::iter::successors(whole_of(label), |label| whole_of(label))
                .any(|whole| whole == self.label)
        };
        self.has_parts = is_first || (self.has_parts && is_further());
        if !self.has_parts {
            label.clone_into(&mut self.label);
        }
        self.has_parts
    }
}
