//! The what-if and node flags. They stay text here, since `sweep` takes a list for any of them.

use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use lindley::{Error, Result, Scenario};

use super::Context;

#[derive(Args)]
#[group(skip)]
pub(super) struct ScenarioArgs {
    #[command(flatten)]
    what_ifs: WhatIfs,

    #[command(flatten)]
    node: NodeArgs,

    #[command(flatten)]
    window: Window,
}

#[derive(Args)]
#[command(next_help_heading = "What-ifs (reordering and --intensity keep the trace: 16 to 24 \
                               bytes a job, on disk)")]
struct WhatIfs {
    /// Deal the service times ascending, descending, reverse or shuffle
    #[arg(long, value_name = "ORDER")]
    order_service: Option<String>,
    /// shuffle the gaps between arrivals
    #[arg(long, value_name = "ORDER")]
    order_arrivals: Option<String>,
    /// Multiply the arrival rate
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    scale_rate: Option<String>,
    /// Multiply every service time
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    scale_service: Option<String>,
    /// Or scale the service times to this intensity
    #[arg(long, value_name = "RHO", allow_negative_numbers = true)]
    intensity: Option<String>,
}

#[derive(Args)]
#[command(
    next_help_heading = "The node (T needs a unit, as in 250ms or 5min, if the trace has one)"
)]
pub(super) struct NodeArgs {
    /// fcfs, lcfs, siro, sjf, ljf, priority, ps, srpt, rr, lcfs-resume, lcfs-repeat,
    /// priority-resume or priority-repeat [default: fcfs]
    #[arg(long, value_name = "D")]
    discipline: Option<String>,
    /// The time slice of rr
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    quantum: Option<String>,
    /// Servers on the one queue [default: 1]
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    servers: Option<String>,
    /// Or a speed for each server: 1,0.8
    #[arg(long, value_name = "S,S", allow_negative_numbers = true)]
    speeds: Option<String>,
    /// Room for K jobs, those in service included; others are lost
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    capacity: Option<String>,
    /// A job abandons if its service has not begun after T
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    patience: Option<String>,
    /// A server that finds no job leaves for this long: exp:5, const:2
    #[arg(long, value_name = "DIST")]
    vacation: Option<String>,
    /// Jobs that arrive after T are lost
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    close: Option<String>,
    /// The seed of everything random [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(Args)]
#[command(
    next_help_heading = "The window (T is a duration since the origin, a date or a clock time)"
)]
struct Window {
    /// Measure from T on; earlier jobs are still replayed
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    from: Option<String>,
    /// Measure up to T
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    to: Option<String>,
}

/// The flags of group `A` that were given as text, with their values, in the order they were named.
pub(super) fn named_flags<A: Args>(context: &Context<'_>) -> Vec<(String, String)> {
    let group = A::augment_args(clap::Command::new(""));
    let matches = context.matches;
    let mut given = Vec::new();
    for flag in group.get_arguments() {
        let id = flag.get_id().as_str();
        if let (Some(name), Some(places), Ok(Some(values))) =
            (flag.get_long(), matches.indices_of(id), matches.try_get_many::<String>(id))
        {
            given.extend(
                places.zip(values).map(|(place, value)| (place, name.to_owned(), value.clone())),
            );
        }
    }
    given.sort();
    given.into_iter().map(|(_, name, value)| (name, value)).collect()
}

/// Reads an optional flag, with the library's own message if it is wrong.
pub(super) fn parsed<T: FromStr<Err = Error>>(
    flag: &str,
    text: &Option<String>,
) -> Result<Option<T>> {
    text.as_deref().map(|text| text.parse().map_err(|error: Error| error.about(flag))).transpose()
}

fn scenario(flags: Vec<(String, String)>, seed: Option<u64>) -> Result<Scenario> {
    let mut scenario = Scenario::default();
    scenario.seed = seed;
    flags.iter().try_for_each(|(name, value)| scenario.set(name, value))?;
    Ok(scenario)
}

impl NodeArgs {
    pub fn scenario(&self, context: &Context<'_>) -> Result<Scenario> {
        scenario(named_flags::<Self>(context), self.seed)
    }
}

impl ScenarioArgs {
    pub fn seed(&self) -> Option<u64> {
        self.node.seed
    }

    pub fn scenario(&self, context: &Context<'_>) -> Result<Scenario> {
        scenario(named_flags::<Self>(context), self.node.seed)
    }
}

/// The files that `empirical:FILE` flags read, which are inputs too.
pub(super) fn empirical_files() -> impl Iterator<Item = PathBuf> {
    std::env::args_os().filter_map(|word| Some(word.to_str()?.split_once("empirical:")?.1.into()))
}
