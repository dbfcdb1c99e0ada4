//! Sorting any number of jobs in bounded memory: sorted runs in a [`Store`], then a merge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::pages::Store;
use crate::error::Result;
use crate::job::{BATCH, Batch, Batches};

type Key = fn(&Batch, usize) -> u128;

/// By default it sorts as [`Batch::sort`] does.
pub(crate) struct Sorter {
    key: Key,
    run_rows: usize,
    unsorted: Batch,
    store: Store,
    runs: Vec<Range<usize>>,
}

impl Default for Sorter {
    fn default() -> Self {
        Self {
            key: Batch::sort_key,
            run_rows: 1 << 19,
            unsorted: Batch::default(),
            store: Store::default(),
            runs: Vec::new(),
        }
    }
}

impl Sorter {
    /// Keeps the rows of each group in their order.
    pub fn by_group() -> Self {
        Self { key: |batch, row| (batch.group_of(row) as u128) << 32, ..Self::default() }
    }

    /// All these rows, sorted.
    pub fn sort(mut self, rows: &mut Batches<'_>) -> Result<Merge> {
        for batch in rows {
            self.push(&batch?)?;
        }
        self.finish()
    }

    pub fn push(&mut self, batch: &Batch) -> Result<()> {
        self.unsorted.append(batch, 0..batch.len());
        if self.unsorted.len() >= self.run_rows { self.close_run() } else { Ok(()) }
    }

    fn close_run(&mut self) -> Result<()> {
        let mut run = std::mem::take(&mut self.unsorted);
        run.sort_by(self.key);
        let first = self.store.len();
        run.pieces().try_for_each(|piece| self.store.push(&piece))?;
        self.runs.push(first..self.store.len());
        Ok(())
    }

    pub fn finish(mut self) -> Result<Merge> {
        self.close_run()?;
        let mut merge =
            Merge { key: self.key, store: self.store, runs: Vec::new(), fronts: BinaryHeap::new() };
        for mut rest in self.runs {
            if let Some(first) = rest.next() {
                let batch = merge.store.get(first)?;
                merge.fronts.push(Reverse((self.key)(&batch, 0) | merge.runs.len() as u128));
                merge.runs.push(SortedRun { batch, row: 0, rest });
            }
        }
        Ok(merge)
    }
}

struct SortedRun {
    batch: Batch,
    row: usize,
    rest: Range<usize>,
}

/// The sorted jobs, in full batches.
pub(crate) struct Merge {
    key: Key,
    store: Store,
    runs: Vec<SortedRun>,
    /// The key of each run's next row, with the run's number as the tie-break.
    fronts: BinaryHeap<Reverse<u128>>,
}

impl Merge {
    fn fill(&mut self) -> Result<Batch> {
        let mut merged = Batch::default();
        while merged.len() < BATCH
            && let Some(Reverse(key)) = self.fronts.pop()
        {
            // This run's rows are next, until another run's first row is earlier.
            let number = key as u32;
            let run = &mut self.runs[number as usize];
            let rival = self.fronts.peek().map_or(u128::MAX, |front| front.0);
            let is_next = |&row: &usize| (self.key)(&run.batch, row) | u128::from(number) < rival;
            let rows = (run.row..run.batch.len()).take(BATCH - merged.len());
            let end = run.row + rows.take_while(is_next).count();
            merged.append(&run.batch, run.row..end);
            run.row = end;
            if run.row == run.batch.len() {
                let Some(next) = run.rest.next() else { continue };
                run.batch = self.store.get(next)?;
                run.row = 0;
            }
            self.fronts.push(Reverse((self.key)(&run.batch, run.row) | u128::from(number)));
        }
        Ok(merged)
    }
}

impl Iterator for Merge {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.fronts.is_empty()).then(|| self.fill())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_runs_on_disk_merge_into_a_stable_sort() {
        let mut rows: Vec<(f64, f64)> =
            (0..30_000).map(|i| (f64::from(i * 7919 % 101 - 50), f64::from(i))).collect();
        let mut sorter = Sorter { run_rows: 5000, ..Sorter::default() };
        // Enough to fill the memory of its store.
        sorter.store.push(&Batch::of(vec![0.0; 1 << 20], vec![0.0; 1 << 20])).unwrap();
        for part in rows.chunks(999) {
            let (arrival, service) = part.iter().copied().unzip();
            sorter.push(&Batch::of(arrival, service)).unwrap();
        }
        let merged: Vec<_> = sorter
            .finish()
            .unwrap()
            .map(Result::unwrap)
            .flat_map(|b| b.arrival.into_iter().zip(b.service))
            .collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert_eq!(merged, rows);
    }
}
