//! The time spent with each number of jobs, found with vectors while those numbers are small.
//!
//! Number the arrivals and the completions, each in its own order. There are more than k jobs in the node
//! from arrival j + k until completion j, so the area of the trajectory above k is the sum over j of
//! max(cⱼ − aⱼ₊ₖ, 0). The time with just k jobs is the second difference of those areas.

use crate::float::later;
use crate::vector::{sum_of, vectorized};

/// The numbers of jobs that it can count, and how many of them are worked on at once.
const LEVELS: usize = 64;
const WIDTH: usize = 16;
/// The work grows with the jobs present. Beyond this mean, or for fewer jobs, a merge is quicker.
const MOST_MEAN: f64 = 8.0;
const FEWEST_JOBS: usize = 256;

/// Room for the arrivals, with those before and after a stretch moved to its ends.
#[derive(Debug, Default)]
pub(super) struct ShortQueue(Vec<f64>);

impl ShortQueue {
    /// The time with each number of jobs from `start`, when there were `present`, until `end`. It is `None`
    /// if the queue is not short, or the stretch too small to gain.
    pub fn times(
        &mut self,
        [arrivals, completions]: [&[f64]; 2],
        present: usize,
        [start, end]: [f64; 2],
    ) -> Option<[f64; LEVELS]> {
        let staying = (present + arrivals.len()).checked_sub(completions.len())?;
        if arrivals.len() < FEWEST_JOBS || present.max(staying) >= LEVELS {
            return None;
        }
        let came = &mut self.0;
        came.clear();
        came.resize(present, start);
        came.extend_from_slice(arrivals);
        came.resize(came.len() + LEVELS, end);
        if sum_of([completions, came], |[left, came]| left - came) > MOST_MEAN * (end - start) {
            return None;
        }
        let mut areas = [0.0; LEVELS + 1];
        add_areas(&mut areas, came, completions)?;
        add_areas(&mut areas, &came[completions.len()..], &[end; LEVELS][..staying])?;
        let mut times = [0.0; LEVELS];
        let mut time_from = end - start;
        for (time, areas) in times.iter_mut().zip(areas.windows(2)) {
            let time_above = areas[0] - areas[1];
            *time = later(time_from - time_above, 0.0);
            time_from = time_above;
        }
        Some(times)
    }
}

/// Adds to the area above each level what these completions give, unless some is above the highest.
fn add_areas(areas: &mut [f64; LEVELS + 1], came: &[f64], completions: &[f64]) -> Option<()> {
    let add = |areas: &mut [f64; WIDTH], came: &[f64; WIDTH], left: f64| {
        areas.iter_mut().zip(came).for_each(|(area, came)| *area += later(left - came, 0.0));
    };
    let (lowest, higher) = areas.as_chunks_mut::<WIDTH>().0.split_first_mut()?;
    vectorized(
        #[inline(always)]
        move || {
            // A copy stays in registers.
            let mut low = *lowest;
            for (came, &left) in came.array_windows::<LEVELS>().zip(completions) {
                let (first, others) = came.as_chunks::<WIDTH>().0.split_first()?;
                add(&mut low, first, left);
                if left > came[WIDTH] {
                    std::hint::cold_path();
                    if left > came[LEVELS - 1] {
                        return None;
                    }
                    for (areas, came) in
                        higher.iter_mut().zip(others).take_while(|(_, came)| left > came[0])
                    {
                        add(areas, came, left);
                    }
                }
            }
            *lowest = low;
            Some(())
        },
    )
}
