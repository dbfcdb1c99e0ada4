//! The charts of a replay.

use super::numbers::{Scale, level};
use super::prediction::before;
use crate::node::{Census, Job, MOST_SPANS, Outcome, Span};
use crate::plot::{Axis, Colour, Days, Mark, Panel, Point, WallClock};
use crate::query::path;
use crate::replay::{CHARTED, MOST_BARS, PlotData, Summary, Verdict};
use crate::stats::{Bucket, JobTime, Statistic};
use crate::time::{Clock, Shown, Stamp, StampKind};
use crate::words::percent;

/// The shortest window, in seconds, that has enough whole seconds to label as clock times.
const SHORTEST_ON_A_CLOCK: f64 = 10.0;
/// More intervals than this are joined, even if they were asked for.
const MOST_DRAWN: usize = 2000;
/// More shifts than this are drawn as their means.
const MOST_SHIFTS: usize = 500;

pub(super) fn time_axis(summary: &Summary) -> (Axis, impl Fn(f64) -> f64) {
    let clock = summary.detail.clock;
    let from = clock.units(summary.detail.node.window.from);
    let length = summary.window.length;
    let (axis, scale) = match wall_clock(&clock, from).filter(|_| length >= SHORTEST_ON_A_CLOCK) {
        Some(axis) => (axis, Scale::suiting(Shown::Bare, None)),
        None => {
            let scale = Scale::suiting(clock.shown(), Some(length));
            let has_origin = clock.in_seconds || clock.starts_at_first;
            let words = if has_origin {
                format!("time since {}", clock.instant(0.0))
            } else {
                "time".into()
            };
            (Axis::new(scale.axis(&words)), scale)
        }
    };
    (axis.from(scale.of(from)).up_to(scale.of(from + length)), move |ticks| {
        scale.of(clock.units(ticks))
    })
}

/// An axis of seconds that tells the time as the trace does, if it has dates or times of day.
pub(super) fn wall_clock(clock: &Clock, from: f64) -> Option<Axis> {
    let kind = if clock.is_unix() { StampKind::Date(Some(0)) } else { clock.kind };
    let start = Stamp { kind, ..clock.instant(clock.ticks_per_unit() * from) }.to_string();
    let (east, label) = match kind {
        StampKind::Number => return None,
        StampKind::TimeOfDay => (None, "time of day".into()),
        StampKind::Date(east) => {
            let zone = east.map_or(String::new(), |east| match start.len().checked_sub(6) {
                Some(offset) if east != 0 => format!(" (UTC{})", &start[offset..]),
                _ => " (UTC)".into(),
            });
            (east, format!("time{zone}, from {}", start.split_once('T')?.0))
        }
    };
    let seconds = clock.origin.to_f64() + f64::from(east.unwrap_or(0));
    let days = if kind == StampKind::TimeOfDay { Days::Unnamed } else { Days::Dates };
    Some(Axis::new(label).on(WallClock { seconds, days }))
}

/// Holds each value until the next.
pub(super) fn staircase(steps: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for (time, value) in steps {
        points.extend(points.last().map(|last| (time, last.1)));
        points.push((time, value));
    }
    points
}

/// A value for each interval of at most `count`, held to the interval's end.
fn by_interval(
    curves: &PlotData,
    count: usize,
    place: &impl Fn(f64) -> f64,
    value: impl Fn(f64, &Bucket) -> f64,
) -> Vec<Point> {
    let buckets: Vec<_> =
        curves.timeline.iter().filter(|(_, bucket)| bucket.length > 0.0).collect();
    let count = if curves.has_given_intervals { MOST_DRAWN } else { count };
    let joined = buckets
        .chunks(buckets.len().div_ceil(count).max(1))
        .map(|run| (run[0].0, run.iter().fold(Bucket::default(), |sum, next| sum.join(next.1))));
    joined
        .flat_map(|(from, bucket)| {
            [from, from + bucket.length].map(|time| (place(time), value(from, &bucket)))
        })
        .collect()
}

pub(crate) fn in_node(summary: &Summary, curves: &PlotData) -> Panel {
    let (axis, place) = time_axis(summary);
    let mut panel = Panel::new("Number in the node", axis, Axis::new("jobs").whole());
    if let Some(steps) = curves.steps.as_ref().filter(|_| !curves.has_given_intervals) {
        let points = staircase(steps.iter().map(|&(time, jobs)| (place(time), jobs.into())));
        panel.add("", Colour::PALE, Mark::Area(points.clone()));
        panel.add("l(t)", Colour::BLUE, Mark::Line(points));
    } else {
        panel.add(
            "peak in each interval",
            Colour::PALE,
            Mark::Area(by_interval(curves, 1024, &place, |_, bucket| bucket.node_max.into())),
        );
        panel.add(
            "mean in each interval",
            Colour::BLUE,
            Mark::Line(by_interval(curves, 256, &place, |_, bucket| {
                bucket.node_area / bucket.length
            })),
        );
    }
    if let Some((baseline, then)) = summary
        .baseline
        .as_ref()
        .and_then(|baseline| Some((baseline, baseline.detail.curves.as_ref()?)))
    {
        // The baseline's tick may have a different length.
        let ratio = summary.detail.clock.ticks_per_unit() / baseline.detail.clock.ticks_per_unit();
        let place = |ticks| place(ticks * ratio);
        let (name, points) = match then
            .steps
            .as_ref()
            .filter(|_| curves.steps.is_some() && !curves.has_given_intervals)
        {
            Some(steps) => {
                ("l(t)", staircase(steps.iter().map(|&(time, jobs)| (place(time), jobs.into()))))
            }
            None => (
                "mean",
                by_interval(then, 256, &place, |_, bucket| bucket.node_area / bucket.length),
            ),
        };
        panel.add(format!("{name} {}", before(summary)), Colour::BLACK, Mark::Line(points));
    }
    if summary.scenario.has_schedule() {
        let staffing = &summary.detail.staffing;
        let end = summary.detail.node.window.from
            + summary.window.length * summary.detail.clock.ticks_per_unit();
        let changes = std::iter::successors(Some(summary.detail.node.window.from), |&time| {
            (time < end).then(|| staffing.at(time).1.min(end))
        });
        let changes: Vec<_> = changes
            .take(MOST_SHIFTS)
            .map(|time| (place(time), staffing.at(time).0.into()))
            .collect();
        let points = match changes.len() < MOST_SHIFTS {
            true => staircase(changes.into_iter()),
            false => by_interval(curves, 256, &place, |from, bucket| {
                staffing.mean(from, from + bucket.length, f64::from)
            }),
        };
        panel.add("servers", Colour::GREEN, Mark::Line(points));
    }
    panel.add(
        format!("time average {}", level(summary.in_node.mean)),
        Colour::VERMILION,
        Mark::Level(summary.in_node.mean.unwrap_or(f64::NAN)),
    );
    panel
}

/// The percentiles of the responses of the jobs that arrive in each interval, with any target on them. A few jobs
/// have none worth drawing.
pub(crate) fn responses(summary: &Summary, curves: &PlotData) -> Option<Panel> {
    let (axis, place) = time_axis(summary);
    let (intervals, clock) = (&curves.percentiles, summary.detail.clock);
    let scale = Scale::suiting(summary.shown(), summary.response.p99);
    let mut panel = Panel::new(
        "Response over time, by when jobs arrive",
        axis,
        Axis::new(scale.axis("response")),
    );
    let end = summary.detail.node.window.from + summary.window.length * clock.ticks_per_unit();
    let indices: Vec<_> = intervals.rows.keys().copied().collect();
    for (percentile, colour) in
        CHARTED.into_iter().zip([Colour::SKY, Colour::BLUE, Colour::BLACK]).rev()
    {
        let figure = |&index: &i64| {
            intervals.figure(index, Statistic::Percentile(JobTime::Response, percentile.0))
        };
        let mut points = Vec::new();
        let mut last = None;
        // Where intervals are joined, their worst stands for them.
        for run in indices.chunks(indices.len().div_ceil(MOST_DRAWN).max(1)) {
            let (first, next) = (run[0], run[run.len() - 1] + 1);
            points.extend(
                last.replace(next).filter(|&last| last != first).map(|_| (f64::NAN, f64::NAN)),
            );
            let value =
                scale.of(clock.units(run.iter().filter_map(figure).fold(f64::NAN, f64::max)));
            points.extend([first, next].map(|edge| {
                (
                    place(
                        intervals.grid.beginning(edge).clamp(summary.detail.node.window.from, end),
                    ),
                    value,
                )
            }));
        }
        panel.add(percentile.key(), colour, Mark::Line(points));
    }
    for bound in summary
        .targets
        .iter()
        .map(Verdict::bound)
        .filter(|bound| bound.path.starts_with("response.") && path::is_time(&bound.path))
    {
        panel.add(
            format!("target: {} {}", bound.words(), bound.written),
            Colour::VERMILION,
            Mark::Level(scale.of(bound.bound)),
        );
    }
    (summary.jobs.completed > MOST_BARS || curves.has_given_intervals).then_some(panel)
}

pub(crate) fn load(summary: &Summary, curves: &PlotData) -> Panel {
    let (axis, place) = time_axis(summary);
    let count = (summary.jobs.arrived as usize / 20).clamp(4, 100);
    let detail = &summary.detail;
    let has_limit = detail.capacity(0.0, 0.0).speed.is_some();
    let mut panel = Panel::new(
        "Load over time",
        axis,
        Axis::new(if has_limit { "share of capacity" } else { "servers needed" }),
    );
    let speed = |from: f64, bucket: &Bucket| detail.capacity(from, bucket.length).speed;
    let busy = |_, bucket: &Bucket| bucket.utilization().unwrap_or(0.0);
    if summary.utilization.is_some() {
        panel.add(
            "utilization",
            Colour::PALE,
            Mark::Area(by_interval(curves, count, &place, busy)),
        );
    }
    panel.add(
        "work arriving",
        Colour::BLUE,
        Mark::Line(by_interval(curves, count, &place, |from, bucket| {
            bucket.work / (bucket.length * speed(from, bucket).unwrap_or(1.0))
        })),
    );
    if has_limit {
        panel.add("capacity", Colour::VERMILION, Mark::Level(1.0));
    }
    panel
}

/// Each job as a bar on the time axis, if there are few.
pub(crate) fn jobs(summary: &Summary, curves: &PlotData) -> Option<Panel> {
    let spans = if curves.spans.len() < MOST_SPANS { &curves.spans[..] } else { &[] };
    (curves.count <= MOST_BARS).then(|| bars(summary, curves, &curves.jobs, spans))
}

pub(super) fn bars(summary: &Summary, curves: &PlotData, jobs: &[Job], slices: &[Span]) -> Panel {
    let (axis, place) = time_axis(summary);
    let bar = |job: u64, from: f64, to: f64| {
        [(place(from), job as f64 + 0.62), (place(to), job as f64 + 1.38)]
    };
    let rows = Axis::new("job")
        .whole()
        .reversed()
        .from(0.4)
        .up_to(jobs.len() as f64 + 0.6)
        .named(curves.names.clone());
    let mut panel = Panel {
        height: (0.45 + jobs.len() as f64 / 30.0).max(0.9),
        ..Panel::new("Each job's delay and service", axis, rows)
    };
    let with = |outcome| jobs.iter().filter(move |job| job.outcome == outcome);
    let stays = |jobs: &mut dyn Iterator<Item = &Job>| {
        Mark::Boxes(jobs.map(|job| bar(job.number, job.arrival, job.left)).collect())
    };
    panel.add(
        "delay",
        Colour::ORANGE,
        stays(&mut with(Outcome::Completed).filter(|job| {
            job.delay > 0.0 && !(curves.is_shared && slices.is_empty() && job.start == job.arrival)
        })),
    );
    let spans = |is_lost| {
        Mark::Boxes(
            slices
                .iter()
                .filter(|span| span.is_lost == is_lost)
                .map(|span| bar(span.job, span.from, span.to))
                .collect(),
        )
    };
    if slices.is_empty() {
        let name = if curves.is_shared { "in service, sharing" } else { "service" };
        panel.add(
            name,
            Colour::BLUE,
            Mark::Boxes(
                with(Outcome::Completed).map(|job| bar(job.number, job.start, job.left)).collect(),
            ),
        );
    }
    panel.add("service", Colour::BLUE, spans(false));
    panel.add("service lost to preemption", Colour::SKY, spans(true));
    panel.add("abandoned", Colour::GREY, stays(&mut with(Outcome::Abandoned)));
    let lost: Vec<Point> =
        with(Outcome::Lost).map(|job| (place(job.arrival), job.number as f64 + 1.0)).collect();
    // Jobs may be turned away after the last completion.
    if let Some(last) = lost.iter().map(|point| point.0).reduce(f64::max).filter(|&last| {
        curves.timeline.window.is_whole()
            && last
                > place(
                    jobs.iter()
                        .filter(|job| job.outcome != Outcome::Lost)
                        .map(|job| job.left)
                        .fold(0.0, f64::max),
                )
    }) {
        panel.x = panel.x.up_to(last);
    }
    panel.add("lost", Colour::BLACK, Mark::Dots(lost, 3));
    panel
}

/// The distribution of a time. The jobs for which it is 0 have a bar of their own.
pub(crate) fn histogram(
    name: &str,
    summary: &Summary,
    counts: &[(f64, u64)],
    mean: Option<f64>,
) -> Panel {
    let clock = summary.detail.clock;
    let total = counts.iter().map(|count| count.1).sum::<u64>() as f64;
    let mut seen = 0.0;
    // A far tail would squeeze the rest into one bar.
    let reach = counts
        .iter()
        .find(|count| {
            seen += count.1 as f64;
            seen >= 0.999 * total
        })
        .map_or(0.0, |count| clock.units(count.0));
    let scale = Scale::suiting(clock.shown(), Some(reach));
    let bins = (2.0 * total.sqrt()).clamp(8.0, 50.0);
    let width = if reach > 0.0 { scale.of(reach) / bins.floor() } else { 0.05 };
    let mut zeros = 0.0;
    let mut beyond = 0.0;
    let mut shares = vec![0.0; bins as usize];
    for &(ticks, count) in counts {
        let place = match (scale.of(clock.units(ticks)) / width * (1.0 - 1e-12)) as usize {
            _ if ticks == 0.0 => &mut zeros,
            bin => shares.get_mut(bin).unwrap_or(&mut beyond),
        };
        *place += count as f64 / total;
    }
    let note = if beyond > 0.0 { " (the longest 0.1% left out)" } else { "" };
    let axis = Axis::new(scale.axis(name));
    let mut panel = Panel::new(
        format!("Distribution of {name}{note}"),
        if reach > 0.0 { axis } else { axis.up_to(1.0) },
        Axis::new("% of jobs"),
    );
    let bar =
        |bin: f64, share: f64| [((bin + 0.04) * width, 0.0), ((bin + 0.96) * width, 100.0 * share)];
    panel.add(
        format!("no {name}: {}", percent(zeros)),
        Colour::GREY,
        Mark::Boxes(
            (zeros > 0.0)
                .then_some([(-0.016 * width * bins, 0.0), (0.0, 100.0 * zeros)])
                .into_iter()
                .collect(),
        ),
    );
    let bars = shares
        .iter()
        .enumerate()
        .filter(|(_, share)| **share > 0.0)
        .map(|(bin, &share)| bar(bin as f64, share));
    panel.add(
        if zeros > 0.0 { format!("some {name}") } else { String::new() },
        Colour::BLUE,
        Mark::Boxes(bars.collect()),
    );
    panel.add(
        format!("mean {}", scale.with_unit(mean)),
        Colour::VERMILION,
        Mark::Upright(mean.map_or(f64::NAN, |mean| scale.of(mean))),
    );
    panel
}

/// The instances over time, if their number changes.
pub(crate) fn instances(summary: &Summary) -> Option<Panel> {
    let detail = &summary.detail;
    detail.node.fleet.as_ref().filter(|fleet| !fleet.is_fixed())?;
    let (axis, place) = time_axis(summary);
    let (from, end) = (
        detail.node.window.from,
        detail.node.window.from + summary.window.length * detail.clock.ticks_per_unit(),
    );
    let inside = &detail.instances[..detail.instances.partition_point(|census| census.time <= end)];
    // Where changes are joined, their highest stands for them.
    let steps = |count: fn(&Census) -> u32| {
        let runs = inside.chunks(inside.len().div_ceil(MOST_DRAWN).max(1));
        let points =
            runs.map(|run| (run[0].time.max(from), run.iter().map(count).max().unwrap_or(0)));
        staircase(
            points
                .chain(inside.last().map(|last| (end, count(last))))
                .map(|(time, count)| (place(time), count.into())),
        )
    };
    let mut panel = Panel::new("Instances", axis, Axis::new("instances").whole());
    let ready = steps(|census| census.ready);
    panel.add("ready", Colour::PALE, Mark::Area(ready.clone()));
    panel.add(
        "starting",
        Colour::ORANGE,
        Mark::Band(ready.clone(), steps(|census| census.ready + census.starting)),
    );
    panel.add("", Colour::BLUE, Mark::Line(ready));
    Some(panel)
}
