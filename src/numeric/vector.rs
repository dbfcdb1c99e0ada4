//! Vector instructions, chosen at run time.
//!
//! Loops here add in a fixed order whatever the instruction set, so results are the same on every
//! machine. Calling code compiled for AVX2 is the crate's only use of `unsafe`;
//! `docs/benchmarks.md` says what it gains.

use std::hint::black_box;

#[cfg(target_arch = "x86_64")]
use crate::fast_path::FastPath;
use crate::numeric::float::{earlier, later};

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
        FastPath::Avx2.attempt(|| is_there.then_some(Self(())))
    }

    /// A bit for each byte of `block` that is from `low` to `high`.
    #[inline(always)]
    pub fn places_of(self, block: &[u8; 64], low: u8, high: u8) -> u64 {
        use std::arch::x86_64::*;

        let mut places = 0;
        for (half, bytes) in bytemuck::cast::<_, [__m256i; 2]>(*block).into_iter().enumerate() {
            // SAFETY: `self` proves that the processor has these instructions.
            #[expect(unsafe_code)]
            let bits = unsafe {
                let above = _mm256_sub_epi8(bytes, _mm256_set1_epi8(low as i8));
                let width = _mm256_set1_epi8((high - low) as i8);
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(above, width), width))
            };
            places |= u64::from(bits as u32) << (32 * half);
        }
        places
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

/// Adds up a block by halves, so that no sum waits for all those before it.
#[inline(always)]
pub(crate) fn total(block: [f64; LANES]) -> f64 {
    let eight: [f64; 8] = std::array::from_fn(|lane| block[lane] + block[lane + 8]);
    let four: [f64; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

/// Adds up the `term` of each row.
#[inline(always)]
pub(crate) fn sum_of<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let count = columns[0].len();
            let blocks = columns.map(|column| column[..count].as_chunks::<LANES>().0);
            let mut lanes = [0.0; LANES];
            #[expect(clippy::needless_range_loop, reason = "it indexes every column")]
            for block in 0..count / LANES {
                for (lane, total) in lanes.iter_mut().enumerate() {
                    *total += term(std::array::from_fn(|column| blocks[column][block][lane]));
                }
            }
            let rest =
                (count / LANES * LANES..count).map(|row| term(columns.map(|column| column[row])));
            // Without `black_box`, the compiler keeps the lanes in separate scalar registers.
            rest.fold(total(black_box(lanes)), |sum, value| sum + value)
        },
    )
}

/// In one pass over the `term` of each row: the sum, the sum of squared distances from `centre`, the least and
/// the greatest.
#[inline(always)]
pub(crate) fn sums_and_extremes<const N: usize>(
    columns: [&[f64]; N],
    term: impl Fn([f64; N]) -> f64,
    centre: f64,
) -> [f64; 4] {
    const NONE: [f64; 4] = [0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY];
    const HALF: usize = LANES / 2;
    let of = |row: [f64; N]| {
        let value = term(row);
        [value, (value - centre) * (value - centre), value, value]
    };
    let join = |a: [f64; 4], b: [f64; 4]| {
        [a[0] + b[0], a[1] + b[1], earlier(a[2], b[2]), later(a[3], b[3])]
    };
    let count = columns[0].len();
    let lanes = vectorized(
        #[inline(always)]
        || {
            let blocks = columns.map(|column| &column.as_chunks::<HALF>().0[..count / HALF]);
            let [mut sums, mut squares, mut least, mut greatest] = NONE.map(|none| [none; HALF]);
            for block in 0..count / HALF {
                for lane in 0..HALF {
                    [sums[lane], squares[lane], least[lane], greatest[lane]] = join(
                        [sums[lane], squares[lane], least[lane], greatest[lane]],
                        of(blocks.map(|blocks| blocks[block][lane])),
                    );
                }
            }
            [sums, squares, least, greatest].map(black_box)
        },
    );
    let whole = (0..HALF).map(|lane| lanes.map(|all| all[lane])).fold(NONE, join);
    (count / HALF * HALF..count).map(|row| of(columns.map(|column| column[row]))).fold(whole, join)
}

/// Minus infinity if there are no values.
pub(crate) fn greatest(values: &[f64]) -> f64 {
    sums_and_extremes([values], |[value]| value, 0.0)[3]
}

/// Fills `out` with the `term` of each row. Make `term` a `move` closure: borrowed values are read
/// again for each row, which stops the loop from being vectorised.
#[inline(always)]
pub(crate) fn fill<const N: usize>(
    out: &mut Vec<f64>,
    columns: [&[f64]; N],
    term: impl Fn([f64; N]) -> f64,
) {
    out.clear();
    vectorized(
        #[inline(always)]
        move || {
            // With one or two columns, as every caller has, this needs no bounds checks.
            const { assert!(N == 1 || N == 2) };
            out.extend(columns[0].iter().zip(columns[N - 1]).map(move |(&first, &last)| {
                term(std::array::from_fn(|column| if column == 0 { first } else { last }))
            }));
        },
    );
}

/// Replaces each value by its `term`, which should be a `move` closure as for [`fill`].
#[inline(always)]
pub(crate) fn update(values: &mut [f64], term: impl Fn(f64) -> f64) {
    vectorized(
        #[inline(always)]
        move || values.iter_mut().for_each(|value| *value = term(*value)),
    );
}
