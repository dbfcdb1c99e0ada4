//! The fewest servers at which a model meets a target.

use serde::Serialize;

use super::model::solve;

use crate::analytic::{Model, ModelSolution};
use crate::error::{Error, ErrorKind, Result, named};
use crate::figures::{Ending, NoLimit};
use crate::node::MOST_SERVERS;
use crate::query::{Lists, Percentile, Rows, Target};
use crate::study::headroom::{Limit, Vary};
use crate::warning::Warning;

use rayon::prelude::*;

/// The answer of [`fewest_servers`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    /// What was varied.
    pub vary: Vary,
    /// What had to hold.
    pub target: Target,
    /// The answer.
    pub limit: Limit<ModelSolution>,
    /// What its reader should know.
    pub warnings: Vec<Warning>,
    /// The figure at some numbers of servers around the answer.
    #[serde(skip)]
    pub(crate) tried: Vec<(f64, Option<f64>)>,
}

/// Finds the fewest servers at which a model, with a letter for its servers, meets its `target`.
///
/// ```
/// // Erlang C: with a load of 10, 14 servers answer 88.8% within 20.
/// let calls = "M/M/c".parse::<lindley::Model>()?.with_arrival_rate(1.0 / 18.0).with_service_mean(180.0);
/// let calls = calls.with_within(20.0).with_target("delay.within>=80%".parse()?);
/// assert_eq!(lindley::study::fewest_servers(&calls)?.limit.value, Some(14.0));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn fewest_servers(model: &Model) -> Result<Sizing> {
    let target = checked_target(model)?;
    let mut model = model.clone().with_plot(false);
    model.percentiles.extend(Percentile::named_by(&target.path).map(Percentile::percent));
    let warnings = target.check_unit(model.has_units())?.into_iter().collect();
    let solved = |servers: usize| match solve(
        &model.clone().with_servers(servers),
        target.path.contains(".p"),
    ) {
        Err(error) if error.kind() == ErrorKind::NoSolution => Ok(None),
        solution => target.figure(&solution?),
    };
    let most = model.most_servers().min(MOST_SERVERS as usize);
    let mut missed = 0;
    let mut met = 1;
    while met < most && !target.is_met_by(solved(met)?) {
        model.progress.check()?;
        missed = met;
        met = most.min(2 * met);
    }
    let nearest = solved(met)?;
    let mut sizing = Sizing {
        vary: Vary::Servers,
        target: target.clone(),
        limit: Limit::default(),
        warnings,
        tried: Vec::new(),
    };
    if !target.is_met_by(nearest) {
        let ending =
            Ending::NeverMet { most: Some(most as u64), nearest, in_seconds: target.has_unit };
        sizing.limit.reason =
            Some(NoLimit { noun: "number of servers", target: target.to_string(), ending });
        return Ok(sizing);
    }
    while met - missed > 1 {
        let middle = missed.midpoint(met);
        *(if target.is_met_by(solved(middle)?) { &mut met } else { &mut missed }) = middle;
    }
    let around = met.saturating_sub(4).max(1)..=most.min(met + 4);
    sizing.tried =
        around.map(|servers| Ok((servers as f64, solved(servers)?))).collect::<Result<_>>()?;
    let result = solve(&model.clone().with_servers(met), true)?;
    sizing.warnings.extend(result.warnings.iter().cloned());
    sizing.limit = Limit {
        value: Some(met as f64),
        figure: target.figure(&result)?,
        next_value: (missed > 0).then_some(missed as f64),
        next_figure: if missed > 0 { solved(missed)? } else { None },
        monotonic: true,
        result: Some(result),
        ..Limit::default()
    };
    Ok(sizing)
}

/// [`fewest_servers`] for each combination of `lists`.
pub fn fewest_servers_for_each(model: &Model, lists: &Lists) -> Result<Rows<Sizing>> {
    let grid = lists.expand::<Model>(false)?;
    let results = grid.combinations(model)?.par_iter().map(fewest_servers).collect();
    Rows::new(grid, results, lists.metric.as_deref().unwrap_or("limit.value"), None, |sizing| {
        &sizing.warnings
    })
}

fn checked_target(model: &Model) -> Result<&Target> {
    model
        .vary
        .iter()
        .try_for_each(|vary| named("setting to vary in a model", vary, &[("servers", ())]))?;
    let target = model.target.as_ref().ok_or_else(|| Error::usage("--vary needs a --target"))?;
    if model.servers.is_some() {
        return Err(Error::usage("--servers fixes what --vary is to change: leave it out"));
    }
    if target.path.ends_with(".within") && model.within.is_none() {
        return Err(Error::usage(format!(
            "{} needs --within T, the time that counts as in time",
            target.path
        )));
    }
    Ok(target)
}
