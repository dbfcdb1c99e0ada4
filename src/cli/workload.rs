//! The flags that describe synthetic jobs.

use lindley::{Error, Result, Workload};

use super::Context;
use super::scenario::parsed;

pub(super) const DISTRIBUTIONS: &str = "\
DIST is one of these; its times may carry units, as in exp:250ms:
  exp:MEAN  const:V  uniform:A,B  erlang:K,MEAN  gamma:MEAN,CV  hyper:MEAN,CV  phases:MEAN=P,…
  lognormal:MEAN,CV  weibull:SHAPE,SCALE  pareto:SHAPE,MIN  normal:MEAN,SD  bernoulli:P
  binomial:N,P  geometric:P  poisson:MEAN  discrete:V=P,…  empirical:FILE";

#[derive(clap::Args)]
#[command(next_help_heading = "The jobs")]
pub(super) struct WorkloadArgs {
    /// The gaps between arrivals
    #[arg(long, value_name = "DIST")]
    interarrival: Option<String>,
    /// Or Poisson arrivals at a changing rate: 0=2,3600=5
    #[arg(long, value_name = "T=RATE,…")]
    rate_profile: Option<String>,
    /// The service times
    #[arg(long, value_name = "DIST")]
    service: String,
    /// How many jobs
    #[arg(short = 'n', long, value_name = "JOBS", allow_negative_numbers = true)]
    jobs: Option<f64>,
    /// Or the time up to which they arrive
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    duration: Option<String>,
    /// A textbook's generator: lehmer48271, lehmer16807 or lcg:A,C,M
    #[arg(long, value_name = "NAME")]
    rng: Option<String>,
}

impl WorkloadArgs {
    pub fn workload(self, seed: Option<u64>, context: &Context<'_>) -> Result<Workload> {
        if self.jobs.is_some_and(|jobs| jobs.fract() != 0.0 || jobs < 1.0) {
            return Err(Error::usage("-n takes a whole number of jobs, 1 at least"));
        }
        let mut workload = Workload::default();
        workload.interarrival = parsed("--interarrival", &self.interarrival)?;
        workload.rate_profile = parsed("--rate-profile", &self.rate_profile)?;
        workload.service = parsed("--service", &Some(self.service))?;
        workload.duration = parsed("--duration", &self.duration)?;
        workload.generator = parsed("--rng", &self.rng)?.unwrap_or_default();
        workload.jobs = self.jobs.map(|jobs| jobs as u64);
        workload.seed = seed;
        workload.progress = context.progress.clone();
        Ok(workload)
    }
}
