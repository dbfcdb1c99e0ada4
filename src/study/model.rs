//! One station, or a curve of them.

use rayon::prelude::*;

use crate::analytic::{Model, ModelClass, ModelSolution, Wanted};
use crate::error::{Error, Result, quoted};
use crate::query::{Lists, Rows, Solved};
use crate::replay::{count, number, numbers, parsed};

/// Longer curves leave out the percentiles that take numerical inversion, unless one is the metric.
const MOST_INVERTED_ROWS: usize = 200;

fn set(model: &mut Model, name: &str, value: &str) -> Result<()> {
    let field = match name {
        "arrival-rate" => &mut model.arrival_rate,
        "arrival-cv" => &mut model.arrival_cv,
        "service-mean" => &mut model.service_mean,
        "service-rate" => &mut model.service_rate,
        "service-cv" => &mut model.service_cv,
        "vacation-mean" => &mut model.vacation_mean,
        "vacation-cv" => &mut model.vacation_cv,
        "cdf" => &mut model.cdf,
        "at" => &mut model.at,
        _ => {
            match name {
                "interarrival" => model.interarrival = Some(parsed(name, value)?),
                "service" => model.service = Some(parsed(name, value)?),
                "discipline" => model.discipline = Some(value.into()),
                "states" => model.states = Some(count(name, value)?),
                "births" => model.births = numbers(name, value)?,
                "deaths" => model.deaths = numbers(name, value)?,
                "class" => match numbers(name, value)?[..] {
                    [rate, mean, cv] => model.classes.push(ModelClass::new(rate, mean, cv)?),
                    _ => {
                        return Err(Error::usage(format!(
                            "--class takes RATE,MEAN,CV, not {}",
                            quoted(value)
                        )));
                    }
                },
                _ => {
                    return Err(Error::usage(format!("{} is no setting of a model", quoted(name))));
                }
            }
            return Ok(());
        }
    };
    *field = Some(number(name, value)?);
    Ok(())
}

fn solve(model: &Model, percentiles: bool) -> Result<ModelSolution> {
    let discipline = model
        .discipline
        .as_ref()
        .map_or(String::new(), |name| format!(" under {}", name.trim().to_lowercase()));
    Ok(ModelSolution {
        model: format!("{}{discipline}", model.name),
        ..model.station()?.solve(Wanted { percentiles, ..model.wanted()? })?
    })
}

pub(crate) fn model(model: &Model, lists: &Lists) -> Result<Solved<ModelSolution>> {
    let grid = lists.expand(false)?;
    let mut models = grid.combinations(model, set)?;
    if grid.axes.is_empty() {
        return Ok(Solved::One(Box::new(solve(&models[0], true)?)));
    }
    for model in &mut models {
        // A mistake in the last row should not wait for the first to be solved.
        model.plot = false;
        model.station().map(drop).or_else(|error| {
            if error.kind() == crate::ErrorKind::Usage { Err(error) } else { Ok(()) }
        })?;
    }
    let usual = if models[0].at.is_some() {
        "in_node.mean"
    } else if grid.axes[0].name == "cdf" {
        "response.cdf"
    } else {
        "response.mean"
    };
    let metric = lists.metric.as_deref().unwrap_or(usual);
    let percentiles = models.len() <= MOST_INVERTED_ROWS || metric.contains(".p");
    let results = models.par_iter().map(|model| solve(model, percentiles)).collect();
    Rows::new(grid, results, metric, Some(ModelSolution::default()), |solution| &solution.warnings)
        .map(Solved::Many)
}
