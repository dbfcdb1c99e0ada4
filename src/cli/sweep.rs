//! `lindley sweep`

use lindley::{Result, Scenario};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::output::{MetricArgs, OutputArgs};
use super::trace::TraceArgs;

/// How does that change over a range of what-ifs?
///
/// Any what-if or node flag takes a list, a,b,c or from:to:step, and every combination is replayed;
/// the first list varies slowest. The trace is parsed once. Up to 32 combinations stream; more keep
/// the trace, at 16 to 24 bytes a job on disk.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley sweep data/shop.csv --scale-service 0.9:1.3:0.1
  lindley sweep data/shop.csv --traffic 1:2:0.2 --servers 2,3 --metric delay.p95 --plot a.png
  lindley sweep data/shop.csv --discipline fcfs,sjf,ps --format csv")]
pub(super) struct Args {
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    scenario: Flags<Scenario>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    metric: MetricArgs,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<CommandOutput> {
        // The network is read only once, and before the trace.
        let mut scenario = Scenario::default();
        self.scenario
            .given
            .extract_if(.., |flag| flag.0 == "network")
            .try_for_each(|(name, file)| scenario.set(name, &file))?;
        let lists = self.metric.lists(&self.scenario);
        let outputs = self.output.open(context, &self.trace.paths)?;
        outputs.finish(
            self.trace
                .study(context, &scenario, |trace, _| lindley::sweep(trace, &scenario, &lists))?,
        )
    }
}
