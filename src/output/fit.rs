//! Fits as text and as charts.

use super::Render;
use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::table::{Scale, Table, UNDEFINED, capitalized, number, wrapped};
use crate::error::{Warning, counted, thousands};
use crate::stats::fit::{Fitted, LEVEL, Series};
use crate::study::Fits;

fn p_value(p: Option<f64>) -> String {
    match p {
        Some(..0.001) => "<0.001".into(),
        Some(p) => format!("{p:.3}"),
        None => UNDEFINED.into(),
    }
}

impl Fits {
    pub(super) fn series(&self) -> [(&'static str, &Series); 2] {
        [("gaps", &self.interarrival), ("service times", &self.service)]
    }

    pub(super) fn table(name: &str, series: &Series) -> Table {
        let (ranked, mut table) =
            (series.ranked(), Table::new(1, [name, "AIC − best", "KS", "p", "χ²", "p"]));
        let best = ranked.first().and_then(|best| best.aic).unwrap_or(0.0);
        for (fit, note) in ranked
            .into_iter()
            .map(|fit| (fit, ""))
            .chain(series.test.iter().map(|test| (test, "given ")))
        {
            let figures = [
                fit.aic.map_or(UNDEFINED.into(), |aic| format!("{:.1}", aic - best)),
                number(fit.ks.statistic),
                p_value(fit.ks.p),
                number(fit.chi_square.statistic),
                p_value(fit.chi_square.p),
            ];
            table.row(
                [format!("{note}{}", fit.distribution.as_deref().unwrap_or_default())],
                figures,
            );
        }
        table
    }

    pub(super) fn verdict(name: &str, series: &Series) -> String {
        let (ranked, named) =
            (series.ranked(), |fit: &Fitted| fit.distribution.clone().unwrap_or_default());
        let shape = match (ranked.first(), ranked.iter().find(|fit| fit.passes())) {
            (None, _) if series.best.is_some() => format!("The {name} are all the same."),
            (None, _) => format!("There are too few {name} to fit."),
            (Some(best), _) if series.best_passes => {
                // A second parameter that gains less than 2 is not borne out.
                let is_as_good = |fit: &&Fitted| {
                    fit.parameters.len() < best.parameters.len()
                        && fit.passes()
                        && fit.aic < best.aic.map(|aic| aic + 2.0)
                };
                let simpler =
                    ranked.iter().copied().find(is_as_good).map_or(String::new(), |fit| {
                        format!(", and the simpler {} as well", named(fit))
                    });
                format!("The {name} fit {}{simpler}.", named(best))
            }
            (Some(best), Some(other)) => format!(
                "The {name} are nearest to {} by AIC, but the tests reject it and pass {}.",
                named(best),
                named(other)
            ),
            (Some(best), None) => format!(
                "Nothing fits the {name}: the tests reject every family, the nearest being {}.",
                named(best)
            ),
        };
        let given = series.test.iter().map(|test| {
            format!(
                " The given {} is {}.",
                named(test),
                if test.passes() { "not rejected" } else { "rejected" }
            )
        });
        let rounding = series.rounded_to.map(|step| {
            format!(
                " Their rounding to {} is allowed for.",
                crate::time::Decimal::from_f64(step).unwrap_or_default()
            )
        });
        let tests = &series.independence;
        let order = tests.holds().map(|holds| {
            let (first, [lags, up_down, about_mean]) = (
                number(tests.autocorrelation.first().copied()),
                [tests.autocorrelation_p, tests.runs.up_down.p, tests.runs.about_mean.p]
                    .map(p_value),
            );
            format!(
                " They {} independent (lag-1 autocorrelation {first}; p of all lags {lags}, of \
                 runs up and down {up_down}, of runs about the mean {about_mean}).",
                if holds { "look" } else { "are not" }
            )
        });
        std::iter::once(shape).chain(given).chain(rounding).chain(order).collect()
    }

    pub(super) fn counts_verdict(&self) -> Option<String> {
        let (dispersion, p) = self.counts.dispersion.zip(self.counts.p)?;
        let words = if p >= LEVEL {
            "look Poisson"
        } else if dispersion > 1.0 {
            "are not Poisson, but come in bursts or follow a trend"
        } else {
            "are not Poisson, but more regular"
        };
        let interval = Scale::alone(self.unit.is_some(), self.counts.interval);
        Some(format!(
            "Arrivals {words}: counted over intervals of {interval}, their variance is {} times \
             their mean (p {}).",
            number(Some(dispersion)),
            p_value(Some(p))
        ))
    }

    /// What the imitation is good for, and its command.
    pub(super) fn imitation(&self) -> Option<(&'static str, &str)> {
        let is_faithful = self
            .series()
            .iter()
            .all(|(_, series)| series.best_passes && series.independence.holds() != Some(false));
        Some((
            if is_faithful {
                "To imitate the trace:"
            } else {
                "The nearest imitation, though the trace itself is the better guide:"
            },
            self.generate.as_deref()?,
        ))
    }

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
        let scale = Scale::suiting(self.unit.is_some(), Some(reach));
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
        let (data, fit) =
            (&series.data, series.test.as_ref().or(series.ranked().first().copied())?);
        let (law, scale) = (fit.law.as_ref()?, Scale::suiting(self.unit.is_some(), series.mean));
        let (mut points, mut seen, mut drawn) = (Vec::new(), 0.0, f64::NEG_INFINITY);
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
        let (lags, chance) =
            (&series.independence.autocorrelation, 1.96 / (series.count as f64).sqrt());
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

    pub(super) fn panels(&self) -> Vec<Panel> {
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

impl Render for Fits {
    fn text(&self) -> String {
        let mut text: String = std::iter::once(&self.reading)
            .chain(&self.assumptions)
            .map(|line| format!("{line}\n"))
            .collect();
        text += &format!(
            "{}{}\n",
            counted(self.jobs, "job"),
            self.sampled.map_or(String::new(), |count| format!(
                ", of which {} are sampled",
                thousands(count as u64)
            ))
        );
        for (name, series) in self.series() {
            let table = Self::table(name, series);
            text += &format!(
                "\n{}{}\n",
                if table.rows.len() > 1 { format!("{table}\n") } else { String::new() },
                wrapped(&Self::verdict(name, series))
            );
        }
        text.extend(self.counts_verdict().map(|verdict| format!("\n{}\n", wrapped(&verdict))));
        text.extend(self.imitation().map(|(words, command)| format!("\n{words}\n  {command}\n")));
        text
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn figure(&self) -> Option<Figure> {
        Some(Figure::grid(format!("Fits to {}", counted(self.jobs, "job")), 2, self.panels()))
    }
}
