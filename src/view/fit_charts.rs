//! The charts of a fit: histograms with densities, Q-Q plots and autocorrelations.

use super::numbers::Scale;
use super::prose::capitalized;
use crate::plot::{Axis, Colour, Mark, Panel};
use crate::stats::Series;
use crate::study::Fits;

impl Fits {
    fn histogram(&self, name: &str, series: &Series) -> Panel {
        let data = &series.data;
        let mut seen = 0.0;
        let reach = data
            .points
            .iter()
            .find(|point| {
                seen += point.1;
                seen >= 0.99 * data.count
            })
            .map_or(0.0, |point| point.0);
        let scale = Scale::suiting(self.shown, Some(reach));
        let rough = if reach > 0.0 { reach / data.count.sqrt().clamp(6.0, 40.0) } else { 1.0 };
        // Bars of whole cells, or some would hold one value more than others.
        let (width, start) = if data.step > 0.0 {
            ((rough / data.step).round().max(1.0) * data.step, -data.step / 2.0)
        } else {
            (rough, 0.0)
        };
        let mut shares = vec![0.0; ((reach - start) / width) as usize + 1];
        data.points.iter().for_each(|(value, count)| {
            shares
                .get_mut(((value - start) / width) as usize)
                .into_iter()
                .for_each(|share| *share += count / data.count)
        });
        let edge = |bin: usize| scale.of((start + bin as f64 * width).max(0.0));
        let bars: Vec<_> = shares
            .iter()
            .enumerate()
            .map(|(bin, share)| {
                [(edge(bin), 0.0), (edge(bin + 1), share / (edge(bin + 1) - edge(bin)))]
            })
            .collect();
        let top = 1.3 * bars.iter().map(|bar| bar[1].1).fold(0.0, f64::max);
        let mut panel = Panel::new(
            format!("{} and the best fits", capitalized(name)),
            Axis::new(scale.axis(name)),
            Axis::new("density").up_to(top),
        );
        panel.add("the trace", Colour::PALE, Mark::Boxes(bars));
        for (index, fit) in series.ranked().into_iter().take(3).enumerate().rev() {
            let times = (1..=200)
                .map(|step| f64::from(step) / 200.0 * (start + shares.len() as f64 * width));
            let points = times
                .filter_map(|time| {
                    Some((scale.of(time), fit.law.as_ref()?.density(time) / scale.of(1.0)))
                })
                .collect();
            panel.add(
                fit.distribution.clone().unwrap_or_default(),
                Colour::series(index),
                if index == 0 { Mark::Line(points) } else { Mark::Dashed(points) },
            );
        }
        panel
    }

    fn quantiles(&self, name: &str, series: &Series) -> Option<Panel> {
        let data = &series.data;
        let fit = series.test.as_ref().or(series.ranked().first().copied())?;
        let law = fit.law.as_ref()?;
        let scale = Scale::suiting(self.shown, series.mean);
        let mut points = Vec::new();
        let mut seen = 0.0;
        let mut drawn = f64::NEG_INFINITY;
        // Evenly in the log-odds, which keeps both tails and few of the middle.
        for &(value, count) in &data.points {
            let share = (seen + count / 2.0) / data.count;
            seen += count;
            if (share / (1.0 - share)).ln() >= drawn + 0.1 {
                drawn = (share / (1.0 - share)).ln();
                points.push((scale.of(law.quantile(share)), scale.of(value)));
            }
        }
        let mut panel = Panel::new(
            format!("Q-Q plot of the {name}"),
            Axis::new(scale.axis(&format!("quantile of {}", fit.distribution.as_ref()?))),
            Axis::new(scale.axis("the trace")),
        );
        panel.add(
            "a perfect fit",
            Colour::VERMILION,
            Mark::Dashed([points.first()?.0, points.last()?.0].map(|end| (end, end)).into()),
        );
        panel.add("the trace", Colour::BLUE, Mark::Dots(points, 0));
        Some(panel)
    }

    fn correlations(name: &str, series: &Series) -> Option<Panel> {
        let lags = &series.independence.autocorrelation;
        let chance = 1.96 / (series.count as f64).sqrt();
        let mut panel = Panel::new(
            format!("Autocorrelation of the {name}"),
            Axis::new("lag (jobs)").whole(),
            Axis::new("correlation"),
        );
        let band = |level: f64| vec![(0.4, level), (lags.len() as f64 + 0.6, level)];
        panel.add("chance, 19 times in 20", Colour::PALE, Mark::Band(band(-chance), band(chance)));
        panel.add(
            "the trace",
            Colour::BLUE,
            Mark::Boxes(
                lags.iter()
                    .zip(1..)
                    .map(|(&r, lag)| [(f64::from(lag) - 0.25, 0.0), (f64::from(lag) + 0.25, r)])
                    .collect(),
            ),
        );
        (!lags.is_empty()).then_some(panel)
    }

    pub(crate) fn panels(&self) -> Vec<Panel> {
        let both = self.series();
        let histograms = both.map(|(name, series)| Some(self.histogram(name, series)));
        [
            histograms,
            both.map(|(name, series)| self.quantiles(name, series)),
            both.map(|(name, series)| Self::correlations(name, series)),
        ]
        .into_iter()
        .flatten()
        .flatten()
        .collect()
    }
}
