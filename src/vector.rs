//! Vector instructions, chosen at run time.
//!
//! Loops here add in a fixed order whatever the instruction set, so results are the same on every
//! machine. Calling code compiled for AVX2 is the crate's only use of `unsafe`;
//! `docs/benchmarks.md` says what it gains.

use std::hint::black_box;

use crate::job::{earlier, later};

/// Proof that the processor has AVX2 and the bit instructions that came with it.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        is_there.then_some(Self(()))
    }
}

/// Runs `work` compiled for the widest vectors that the processor has. Only what is inlined into it
/// gains.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if Avx2::detect().is_some() {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn wide<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the features that `wide` is compiled for have just been detected.
        #[expect(unsafe_code)]
        return unsafe { wide(work) };
    }
    work()
}

/// How many running values a reduction keeps side by side.
const LANES: usize = 16;

/// Adds up the `term` of each row.
#[inline(always)]
pub(crate) fn sum_of<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let count = columns[0].len();
            let blocks = columns.map(|column| column[..count].as_chunks::<LANES>().0);
            let mut lanes = [0.0; LANES];
            for block in 0..count / LANES {
                for (lane, total) in lanes.iter_mut().enumerate() {
                    *total += term(std::array::from_fn(|column| blocks[column][block][lane]));
                }
            }
            let rest =
                (count / LANES * LANES..count).map(|row| term(columns.map(|column| column[row])));
            // Through memory, or the compiler keeps the lanes apart in scalar registers.
            black_box(lanes).into_iter().chain(rest).fold(0.0, |sum, value| sum + value)
        },
    )
}

/// The sum, the least and the greatest, in one pass.
pub(crate) fn sum_and_extremes(values: &[f64]) -> (f64, f64, f64) {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let (sums, least, greatest) = vectorized(
        #[inline(always)]
        || {
            let (mut sums, mut least, mut greatest) =
                ([0.0; LANES], [f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
            for block in blocks {
                for (lane, &value) in block.iter().enumerate() {
                    (sums[lane], least[lane], greatest[lane]) = (
                        sums[lane] + value,
                        earlier(least[lane], value),
                        later(greatest[lane], value),
                    );
                }
            }
            black_box((sums, least, greatest))
        },
    );
    let join = |lanes: [f64; LANES], with: fn(f64, f64) -> f64| {
        lanes[1..].iter().chain(rest).copied().fold(lanes[0], with)
    };
    (join(sums, |sum, value| sum + value), join(least, earlier), join(greatest, later))
}

/// Makes `out` the `term` of each row.
#[inline(always)]
pub(crate) fn fill<const N: usize, T: Copy + Default>(
    out: &mut Vec<T>,
    columns: [&[f64]; N],
    term: impl Fn([f64; N]) -> T,
) {
    let count = columns[0].len();
    out.resize(count, T::default());
    vectorized(
        #[inline(always)]
        || {
            let (out, columns) = (&mut out[..count], columns.map(|column| &column[..count]));
            for (row, value) in out.iter_mut().enumerate() {
                *value = term(std::array::from_fn(|column| columns[column][row]));
            }
        },
    );
}
