//! The flags that describe synthetic jobs.

use lindley::{Result, Workload};

use super::context::Context;
use super::flags::Flags;

pub(super) const DISTRIBUTIONS: &str = "\
DIST is one of these; its times may carry units, as in exp:250ms:
  exp:MEAN  const:V  uniform:A,B  erlang:K,MEAN  gamma:MEAN,CV  hyper:MEAN,CV  phases:MEAN=P,…
  lognormal:MEAN,CV  weibull:SHAPE,SCALE  pareto:SHAPE,MIN  normal:MEAN,SD  bernoulli:P
  binomial:N,P  geometric:P  poisson:MEAN  discrete:V=P,…  empirical:FILE";

pub(crate) fn workload_of(flags: &Flags<Workload>, context: &Context) -> Result<Workload> {
    let mut workload = flags.settings()?;
    workload.progress = context.progress.clone();
    Ok(workload)
}
