//! A Markov chain: where it settles, where it is after a time, and where it ends.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use serde::Serialize;

use crate::analytic::{Rates, chances_after, parse_chain};
use crate::error::{Error, Result, not_negative};
use crate::figures::as_map;
use crate::input_file::read_small_file;
use crate::progress::Progress;
use crate::settings::settings;
use crate::warning::Warning;
use crate::words::{quoted, shortened, thousands};

const MOST_BYTES: u64 = 256 << 20;

settings! {
    /// A Markov chain, read by [`Chain::open`] or parsed from text: a square matrix, with or without the
    /// names of its states, or rows of `from,to,rate`. Rows that sum to 1 are in discrete time, and those
    /// that sum to 0 in continuous time.
    #[derive(Clone, Debug)]
    pub struct Chain from "chain" {
        "From a start" {
            /// The state that it starts in. This gives the time to absorption, if some states absorb.
            start: Option<String> = Text "STATE";
            /// Give the distribution after these times, or numbers of steps.
            at: Vec<f64> = Text "T,T";
        }
        ..
        /// Cancels the work.
        pub progress: Progress,
        rates: Arc<Rates>,
    }
}

impl FromStr for Chain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self {
            start: None,
            at: Vec::new(),
            progress: Progress::default(),
            rates: Arc::new(parse_chain(text)?),
        })
    }
}

impl Chain {
    /// Reads a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let parse = |bytes: Vec<u8>| encoding_rs::UTF_8.decode(&bytes).0.parse();
        read_small_file(path, MOST_BYTES)
            .and_then(parse)
            .map_err(|error| error.in_file(path.display()))
    }
}

/// A chance for each state, by its name.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chances(#[serde(serialize_with = "as_map")] pub Vec<(String, f64)>);

/// What is known of a [`Chain`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChainSolution {
    /// `discrete` or `continuous`.
    pub time: &'static str,
    /// How many states there are.
    pub states: usize,
    /// The long-run share of time in each, unless that depends on the start.
    pub stationary: Option<Chances>,
    /// The sets of states that are never left. With more than one there is no single stationary distribution.
    #[serde(skip)]
    pub closed_classes: Vec<Vec<String>>,
    /// The state that `at` and `absorption` count from.
    pub start: Option<String>,
    /// The distribution at each time that was asked for.
    pub at: Vec<ChainAt>,
    /// How it ends, if it has a start and some states absorb.
    pub absorption: Option<Absorption>,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
}

/// Where a chain is at one time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChainAt {
    /// The time, or the number of steps.
    pub time: f64,
    /// The chance of each state then.
    pub distribution: Chances,
}

/// How a chain ends in a state that it never leaves.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Absorption {
    /// The mean time or number of steps until then. `None` if it may never happen.
    pub time: Option<f64>,
    /// The chance of ending in each such state.
    pub probability: Chances,
}

/// Solves a Markov chain.
///
/// ```
/// let solved = lindley::study::chain(&"0.75,0.25\n0.25,0.75".parse()?)?;
/// assert_eq!(solved.stationary.unwrap().0[1], ("2".to_owned(), 0.5));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn chain(chain: &Chain) -> Result<ChainSolution> {
    let Chain { rates, progress, .. } = chain;
    let start = chain.start_state()?;
    let named = |shares: Vec<f64>| Chances(rates.names.iter().cloned().zip(shares).collect());
    let classes = rates.closed_classes();
    let stationary =
        (classes.len() == 1).then(|| rates.stationary_on(&classes[0], progress)).transpose()?;
    let at = |&time: &f64| {
        Ok(ChainAt {
            time,
            distribution: named(chances_after(
                rates,
                start.unwrap_or(0),
                time,
                stationary.as_deref(),
                progress,
            )?),
        })
    };
    let at = chain.at.iter().map(at).collect::<Result<_>>()?;
    let absorbed = |start| {
        let (time, chances) = rates.absorption(start, &classes, progress)?;
        let ends = || classes.iter().zip(&chances);
        let absorbing = ends()
            .filter(|(class, _)| class.len() == 1)
            .map(|(class, &chance)| (rates.names[class[0]].clone(), chance));
        let is_sure = ends().all(|(class, &chance)| class.len() == 1 || chance == 0.0);
        Ok::<_, Error>(Absorption {
            time: is_sure.then_some(time),
            probability: Chances(absorbing.collect()),
        })
    };
    let absorption =
        start.filter(|_| classes.iter().any(|class| class.len() == 1)).map(absorbed).transpose()?;
    let closed_classes: Vec<Vec<String>> = classes
        .iter()
        .map(|class| class.iter().map(|&state| rates.names[state].clone()).collect())
        .collect();
    Ok(ChainSolution {
        time: if rates.is_discrete { "discrete" } else { "continuous" },
        states: rates.names.len(),
        stationary: stationary.map(named),
        warnings: several_classes(&closed_classes).into_iter().collect(),
        closed_classes,
        start: chain.start.clone(),
        at,
        absorption,
    })
}

impl Chain {
    /// The number of the start, once the times have been checked.
    fn start_state(&self) -> Result<Option<usize>> {
        for &time in &self.at {
            if not_negative("--at", time)?.fract() != 0.0 && self.rates.is_discrete {
                return Err(Error::usage(format!(
                    "--at {time} is no whole number of steps, and the chain is in discrete time"
                )));
            }
        }
        let names = &self.rates.names;
        let known = || {
            shortened(
                &names.iter().take(100).map(|name| quoted(name)).collect::<Vec<_>>().join(", "),
                300,
            )
        };
        match &self.start {
            None if self.at.is_empty() => Ok(None),
            None => Err(Error::usage("--at needs --start, the state at time 0").hint(known())),
            Some(name) => names.get_index_of(name.trim()).map(Some).ok_or_else(|| {
                Error::usage(format!("--start: there is no state {}", quoted(name))).hint(known())
            }),
        }
    }
}

fn several_classes(classes: &[Vec<String>]) -> Option<Warning> {
    let sets: Vec<_> = classes
        .iter()
        .take(20)
        .map(|class| format!("{{{}}}", shortened(&class[..class.len().min(40)].join(", "), 40)))
        .collect();
    let message = format!(
        "there is no single stationary distribution, since the chain stays in whichever of {} closed classes it reaches first: {}",
        thousands(classes.len() as u64),
        shortened(&sets.join(", "), 300)
    );
    (classes.len() > 1).then(|| Warning::new("several_classes", message))
}
