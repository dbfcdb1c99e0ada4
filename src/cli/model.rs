//! `lindley model`

use lindley::{Model, Result};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::{MetricArgs, OutputArgs};

/// What do the formulas say of one station?
///
/// Any single number may be a list, a,b,c or from:to:step, which gives a curve.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley model M/M/4 --arrival-rate 3 --service-mean 1 --states 8
  lindley model M/G/1 --arrival-rate 0.1:0.9:0.1 --service-mean 1 --service-cv 0,1,2 --plot pk.png
  lindley model M/G/1 --arrival-rate 0.8 --service lognormal:1,2 --cdf 10
  lindley model M/M/c+M --servers 12:15 --intensity 0.9 --service-mean 3min --patience-mean 5min
  lindley model M/M/c --arrival-rate 10 --service-mean 3 --vary servers --target 'delay.p80<=1'
  lindley model birth-death --births 3,2,1 --deaths 2,2,4 --at 0.5")]
pub(super) struct Args {
    /// Kendall's notation (M/M/1, M/M/inf, M/M/4/10, M/M/1//20, M/D/1, M/E2/1, M/H2/1, M/G/1,
    /// M/M/c, M/M/c+M, G/M/1, G/G/4, …) or birth-death
    name: String,
    #[command(flatten)]
    settings: Flags<Model>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        let mut model = self.name.parse::<Model>()?.with_plot(self.output.plot.is_some());
        model.progress = context.progress.clone();
        let outputs = self.output.open(context, &[])?;
        outputs.finish(lindley::model(&model, &self.metric.lists(&self.settings))?)
    }
}
