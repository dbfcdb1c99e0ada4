//! One station, or a curve of them.

use rayon::prelude::*;

use crate::analytic::{Model, ModelSolution, Wanted};
use crate::error::Result;
use crate::query::{Lists, Rows, Solved};

/// Longer curves leave out the percentiles that take numerical inversion, unless one is the metric.
const MOST_INVERTED_ROWS: usize = 200;

fn solve(model: &Model, percentiles: bool) -> Result<ModelSolution> {
    let discipline = model
        .discipline
        .as_ref()
        .map_or(String::new(), |name| format!(" under {}", name.trim().to_lowercase()));
    Ok(ModelSolution {
        model: format!("{}{discipline}", model.name),
        notation: model.name.clone(),
        ..model.station()?.solve(Wanted { percentiles, ..model.wanted()? })?
    })
}

pub(crate) fn model(model: &Model, lists: &Lists) -> Result<Solved<ModelSolution>> {
    let grid = lists.expand::<Model>(false)?;
    let mut models = grid.combinations(model)?;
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
    let results = models
        .par_iter()
        .map(|model| model.progress.check().and_then(|()| solve(model, percentiles)))
        .collect();
    Rows::new(grid, results, metric, Some(ModelSolution::default()), |solution| &solution.warnings)
        .map(Solved::Many)
}
