//! `lindley model`

use lindley::{Model, Result};

use super::output::{MetricArgs, OutputArgs};
use super::scenario::named_flags;
use super::{Context, Status};

/// What do the formulas say of one station?
///
/// Any single number may be a list, a,b,c or from:to:step, which gives a curve.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley model M/M/4 --arrival-rate 3 --service-mean 1 --states 8
  lindley model M/G/1 --arrival-rate 0.1:0.9:0.1 --service-mean 1 --service-cv 0,1,2 --plot pk.png
  lindley model M/G/1 --arrival-rate 0.8 --service lognormal:1,2 --cdf 10
  lindley model birth-death --births 3,2,1 --deaths 2,2,4 --at 0.5")]
pub(super) struct Args {
    /// Kendall's notation (M/M/1, M/M/inf, M/M/4/10, M/M/1//20, M/D/1, M/E2/1, M/H2/1, M/G/1,
    /// G/M/1, G/G/4, …) or birth-death
    name: String,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
}

#[derive(clap::Args)]
struct Settings {
    /// Arrivals per unit of time; per customer in a finite population
    #[arg(long, value_name = "L", allow_hyphen_values = true, help_heading = "Arrivals")]
    arrival_rate: Option<String>,
    /// The coefficient of variation of the gaps
    #[arg(long, value_name = "C", allow_hyphen_values = true, help_heading = "Arrivals")]
    arrival_cv: Option<String>,
    /// Or the distribution of the gaps
    #[arg(long, value_name = "DIST", help_heading = "Arrivals")]
    interarrival: Option<String>,
    /// The mean service time
    #[arg(long, value_name = "S", allow_hyphen_values = true, help_heading = "Service")]
    service_mean: Option<String>,
    /// Or its inverse
    #[arg(long, value_name = "MU", allow_hyphen_values = true, help_heading = "Service")]
    service_rate: Option<String>,
    /// The coefficient of variation of the service times
    #[arg(long, value_name = "C", allow_hyphen_values = true, help_heading = "Service")]
    service_cv: Option<String>,
    /// Or their distribution, which percentiles and states need
    #[arg(long, value_name = "DIST", help_heading = "Service")]
    service: Option<String>,
    /// fcfs, lcfs, siro, ps, sjf, ljf, srpt, lcfs-resume, priority or priority-resume
    #[arg(long, value_name = "D", help_heading = "M/G/1")]
    discipline: Option<String>,
    /// A priority class; repeat it, the lowest first
    #[arg(long, value_name = "RATE,MEAN,CV", allow_hyphen_values = true, help_heading = "M/G/1")]
    class: Vec<String>,
    /// The mean time that a server with no job stays away
    #[arg(long, value_name = "V", allow_hyphen_values = true, help_heading = "M/G/1")]
    vacation_mean: Option<String>,
    /// The coefficient of variation of that time
    #[arg(long, value_name = "C", allow_hyphen_values = true, help_heading = "M/G/1")]
    vacation_cv: Option<String>,
    /// The rates up from states 0, 1, …
    #[arg(long, value_name = "R,R", allow_hyphen_values = true, help_heading = "birth-death")]
    births: Option<String>,
    /// The rates down from states 1, 2, …
    #[arg(long, value_name = "R,R", allow_hyphen_values = true, help_heading = "birth-death")]
    deaths: Option<String>,
    /// Give the probabilities of 0 to N jobs
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = "Output")]
    states: Option<String>,
    /// Give the distributions of delay and response at T
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Output")]
    cdf: Option<String>,
    /// Give the state at T after an empty start, not the steady state
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Output")]
    at: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context<'_>) -> Result<Status> {
        let mut model: Model = self.name.parse()?;
        model.plot = self.output.plot.is_some();
        let outputs = self.output.open(&[])?;
        outputs.finish(
            &lindley::model(&model, &self.metric.lists(named_flags::<Settings>(context)))?,
            context,
        )
    }
}
