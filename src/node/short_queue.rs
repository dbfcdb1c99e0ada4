//! The time spent with each number of jobs, found with vectors while those numbers are small.
//!
//! Number the arrivals and the completions, each in its own order. There are more than k jobs in the node
//! from arrival j + k until completion j, so the area of the trajectory above k is the sum over j of
//! max(cⱼ − aⱼ₊ₖ, 0). The time with just k jobs is the second difference of those areas.

use std::hint::black_box;

use crate::numeric::float::later;
use crate::numeric::vector::vectorized;

/// The completions in one vector, and the levels covered in one pass.
const GROUP: usize = 4;
const BAND: usize = 8;
/// The cost grows with the jobs present. A merge is faster if the two ends of a stretch have more
/// than `MOST_PRESENT` between them, or if it has fewer than `FEWEST_JOBS` arrivals.
const MOST_PRESENT: usize = 48;
const FEWEST_JOBS: usize = 256;
/// Give up once the cost reaches this many passes over the completions.
const MOST_PASSES: usize = 6;

/// Scratch buffers.
#[derive(Debug, Default)]
pub(super) struct ShortQueue {
    /// The arrivals, with those before and after a stretch moved to its ends.
    came: Vec<f64>,
    /// The groups that add to the next band.
    groups: Vec<u32>,
    areas: Vec<f64>,
}

impl ShortQueue {
    /// The time with each number of jobs from `start`, when there were `present`, until `end`. It is `None`
    /// if the queue is not short, or the stretch too small to gain.
    pub fn times(
        &mut self,
        [arrivals, completions]: [&[f64]; 2],
        present: usize,
        [start, end]: [f64; 2],
    ) -> Option<impl Iterator<Item = f64>> {
        let staying = (present + arrivals.len()).checked_sub(completions.len())?;
        if arrivals.len() < FEWEST_JOBS || present + staying > MOST_PRESENT {
            return None;
        }
        self.came.clear();
        self.came.resize(present, start);
        self.came.extend_from_slice(arrivals);
        // The last group may begin just past the last arrival, and looks a band ahead.
        self.came.resize(self.came.len() + 2 * GROUP + BAND, end);
        self.areas.clear();
        let (groups, rest) = completions.as_chunks();
        self.add_areas(0, groups)?;
        // The jobs that stay count as leaving at the end.
        let mut last = [end; MOST_PRESENT + 2 * GROUP];
        last[..rest.len()].copy_from_slice(rest);
        self.add_areas(GROUP * groups.len(), last[..rest.len() + staying + GROUP].as_chunks().0)?;

        self.areas.extend([0.0; 2]);
        let mut time_from = end - start;
        Some(self.areas.array_windows().map(move |[area, higher]| {
            let time_above = area - higher;
            later(std::mem::replace(&mut time_from, time_above) - time_above, 0.0)
        }))
    }

    /// Adds what the completions from number `first` on give to the area above each level, a band at a time.
    fn add_areas(&mut self, first: usize, completions: &[[f64; GROUP]]) -> Option<()> {
        self.groups.clear();
        self.groups.extend(0..completions.len() as u32);
        let mut allowance = MOST_PASSES * self.came.len() / GROUP;
        let mut level = 0;
        while !self.groups.is_empty() {
            allowance = allowance.checked_sub(self.groups.len())?;
            let band = band_areas(&self.came[first + level..], completions, &mut self.groups);
            self.areas.resize(self.areas.len().max(level + BAND), 0.0);
            self.areas[level..].iter_mut().zip(band).for_each(|(area, more)| *area += more);
            level += BAND;
        }
        Some(())
    }
}

/// What some groups give to the areas above the levels of one band. Only those that reach higher are kept,
/// which takes no branch: whether a queue is long cannot be predicted.
fn band_areas(came: &[f64], completions: &[[f64; GROUP]], groups: &mut Vec<u32>) -> [f64; BAND] {
    let list = &mut groups[..];
    let (lanes, kept) = vectorized(
        #[inline(always)]
        move || {
            let mut lanes = [[0.0; GROUP]; BAND];
            let mut kept = 0;
            for index in 0..list.len() {
                let group = list[index] as usize;
                let left = completions[group];
                let came = &came[GROUP * group..][..BAND + GROUP];
                list[kept] = group as u32;
                kept += usize::from(completions[group][GROUP - 1] > came[BAND]);
                for (level, areas) in lanes.iter_mut().enumerate() {
                    // Without this, the compiler loads each arrival once and shuffles it about, which is slower.
                    black_box(());
                    for (job, area) in areas.iter_mut().enumerate() {
                        *area += later(left[job] - came[job + level], 0.0);
                    }
                }
            }
            (black_box(lanes), kept)
        },
    );
    groups.truncate(kept);
    lanes.map(|areas| areas.into_iter().sum())
}
