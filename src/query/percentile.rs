//! Any percentile, and its key: `p80`, or `p975` for 97.5.

use std::collections::BTreeSet;

use crate::error::{Error, Result};

/// The most decimals that a percentile may have.
const PLACES: usize = 7;

/// A percentile, in billionths of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Percentile(pub u64);

impl Percentile {
    /// Those that every result has.
    pub const USUAL: [Self; 5] = [
        Self(500_000_000),
        Self(900_000_000),
        Self(950_000_000),
        Self(990_000_000),
        Self(999_000_000),
    ];

    pub fn new(percent: f64) -> Result<Self> {
        match (percent * 1e7).round() {
            parts @ 1.0..1e9 => Ok(Self(parts as u64)),
            _ => Err(Error::usage(format!(
                "--percentiles must lie between 0 and 100, not {percent}"
            ))
            .hint("min and max for the two ends")),
        }
    }

    /// Those of `percents` that are not there anyway, each once.
    pub fn further(percents: &[f64]) -> Result<Vec<Self>> {
        let mut further = Vec::new();
        for &percent in percents {
            let percentile = Self::new(percent)?;
            if !Self::USUAL.contains(&percentile) && !further.contains(&percentile) {
                further.push(percentile);
            }
        }
        Ok(further)
    }

    /// The keys that a table shows, in order: three that it always has, and those of `percents`.
    pub fn shown(percents: &[f64]) -> Vec<String> {
        let all = [50.0, 95.0, 99.0].iter().chain(percents).flat_map(|&percent| Self::new(percent));
        BTreeSet::from_iter(all).into_iter().map(Self::key).collect()
    }

    /// The one that a path ends in. Digits after the first two are decimals, and `p100` is none.
    pub fn named_by(path: &str) -> Option<Self> {
        let digits = path.rsplit_once(".p")?.1;
        let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit())
            && (digits.len() <= 2 || !digits.ends_with('0'));
        let places = PLACES.checked_sub(digits.len().saturating_sub(2))?;
        let parts = digits.parse::<u64>().ok().filter(|&parts| is_plain && parts > 0)?;
        Some(Self(parts * 10u64.pow(places as u32)))
    }

    pub fn percent(self) -> f64 {
        self.0 as f64 / 1e7
    }

    pub fn key(self) -> String {
        let decimals = format!("{:0PLACES$}", self.0 % 10_000_000);
        match decimals.trim_end_matches('0') {
            "" => format!("p{}", self.0 / 10_000_000),
            decimals => format!("p{:02}{decimals}", self.0 / 10_000_000),
        }
    }

    /// The path with its percentile spelled as results spell it, so that `p05` is `p5`.
    pub fn respelled(path: &str) -> String {
        match Self::named_by(path).zip(path.rsplit_once('.')) {
            Some((percentile, (parent, _))) => format!("{parent}.{}", percentile.key()),
            None => path.into(),
        }
    }
}
