//! The mean delay and response of one trace at several intensities.

use super::measures::Collect;
use super::pass::play_all;
use super::plan::Plan;
use super::prepare::prepare;
use super::scenario::Scenario;
use crate::error::Result;
use crate::trace::Loaded;

/// Each intensity is reached by scaling the service times.
pub(crate) fn mean_times_at(
    trace: &Loaded,
    scenario: &Scenario,
    intensities: &[f64],
) -> Result<Vec<[Option<f64>; 2]>> {
    let Some(&first) = intensities.first() else { return Ok(Vec::new()) };
    let at_first = Scenario { scale_service: None, intensity: Some(first), ..scenario.clone() };
    let collect = Collect { only_means: true, ..Collect::default() };
    let (trace, plan) = prepare(trace, Plan::collecting(&at_first, &trace.info, collect)?)?;
    let at = |intensity: &f64| {
        let mut plan = plan.clone();
        plan.what_ifs.scaling.service *= intensity / first;
        plan
    };
    let runs = play_all(intensities.iter().map(at).collect(), &mut trace.read(), &trace.progress)?;
    trace.progress.advance(runs.len() as u64);
    runs.into_iter().map(|run| Ok(run?.means())).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::trace::Trace;

    proptest! {
        #![proptest_config(crate::seeded(40))]


        #[test]
        fn each_intensity_gives_what_it_does_alone(
            jobs in prop::collection::vec((0.0..1e3, 0.1..2.0), 3..300),
            intensities in prop::collection::vec(0.1..1.5, 0..6),
            servers in 1..3u32,
            traffic in prop::option::weighted(0.2, 1.0..2.0),
        ) {
            let trace = Trace::from_jobs(jobs).unwrap();
            let scenario = Scenario { servers: Some(servers), traffic, ..Scenario::default() };
            let together = mean_times_at(&trace.loaded().unwrap(), &scenario, &intensities).unwrap();
            prop_assert_eq!(together.len(), intensities.len());
            for (&intensity, [_, response]) in intensities.iter().zip(together) {
                let alone = Scenario { intensity: Some(intensity), ..scenario.clone() };
                let whole = crate::replay(&trace, &alone).unwrap();
                prop_assert!((response.unwrap() / whole.response.mean.unwrap() - 1.0).abs() < 1e-9);
            }
        }
    }
}
