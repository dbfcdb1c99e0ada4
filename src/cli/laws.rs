//! `lindley laws`

use clap::{Arg, ArgMatches, Command, FromArgMatches, value_parser};
use lindley::Result;

use super::output::FormatArgs;
use super::{Context, Status};

/// What follows from these measurements, by the operational laws?
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley laws --completions 32400 --time 1800 --in-node 9
  lindley laws --population 10 --think-time 5 --response 15
  lindley laws --throughput 2 --visits 20 --service 0.015")]
pub(super) struct Args {
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    format: FormatArgs,
}

/// Each flag's heading, name and help.
const FLAGS: [(&str, &str, &str); 18] = [
    ("Totals", "time", "The length of the observation"),
    ("Totals", "arrivals", "Jobs that arrived in it"),
    ("Totals", "completions", "Jobs that left in it"),
    ("Totals", "busy-time", "Time that the server was busy"),
    ("Totals", "job-time", "Time in the node, summed over jobs"),
    ("The system", "arrival-rate", "Arrivals per unit of time"),
    ("The system", "throughput", "Completions per unit of time"),
    ("The system", "response", "Mean response"),
    ("The system", "delay", "Mean delay"),
    ("The system", "in-node", "Mean number in the node"),
    ("The system", "in-queue", "Mean number in the queue"),
    ("The system", "population", "Users"),
    ("The system", "think-time", "Mean time from a response to the user's next job"),
    ("One server", "utilization", "Share of time that it is busy"),
    ("One server", "service", "Mean service time of one visit"),
    ("One server", "visits", "Visits to it for each job"),
    ("One server", "device-throughput", "Its completions per unit of time"),
    ("One server", "demand", "Service of all a job's visits"),
];

struct Given(Vec<(&'static str, f64)>);

impl clap::Args for Given {
    fn augment_args(command: Command) -> Command {
        let flag = |(heading, name, help)| {
            Arg::new(name)
                .long(name)
                .value_name("X")
                .value_parser(value_parser!(f64))
                .allow_negative_numbers(true)
                .help_heading(heading)
                .help(help)
        };
        command.args(FLAGS.map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        Ok(Self(
            FLAGS
                .iter()
                .filter_map(|&(_, name, _)| Some((name, *matches.get_one(name)?)))
                .collect(),
        ))
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        self.format.open(&[])?.finish(&lindley::laws(&self.given.0)?, context)
    }
}
