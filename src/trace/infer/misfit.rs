//! What the order of a log's lines, which are written as jobs end, says against a reading of them.

use crate::trace::role::ColumnRole::{self, Arrival};

/// How badly the first rows suit one reading of their stamps and durations.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    /// Rows that end before the row above.
    pub out_of_order: usize,
    /// Jobs that begin before an earlier one has ended.
    pub overlaps: usize,
}

impl Misfit {
    /// `rows` are pairs of a stamp and a duration. Times may be off by `slack`.
    pub fn of(rows: &[(f64, f64)], role: ColumnRole, slack: f64) -> Self {
        let stay = |&(stamp, length): &(f64, f64)| {
            if role == Arrival { (stamp, stamp + length) } else { (stamp - length, stamp) }
        };
        let mut stays: Vec<_> = rows.iter().map(stay).collect();
        let out_of_order = stays.windows(2).filter(|pair| pair[1].1 + slack < pair[0].1).count();
        stays.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut latest, mut overlaps) = (f64::MIN, 0);
        for (start, end) in stays {
            overlaps += usize::from(start + slack < latest);
            latest = latest.max(end);
        }
        Self { out_of_order, overlaps }
    }
}
