//! The controls of the page, with ranges that suit the trace.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::node::{Discipline, MOST_SERVERS, built_in};
use crate::replay::{Plan, Summary};
use crate::time::{Decimal, StampKind, Unit, shifted};

const FACTORS: &str = "0.1 0.2 0.25 0.3 0.4 0.5 0.6 0.7 0.75 0.8 0.85 0.9 0.95 1 1.05 1.1 1.15 1.2 1.25 1.3 1.4 1.5 \
    1.6 1.75 2 2.25 2.5 3 3.5 4 5";
/// The number of stops on the sliders for the window's start and end.
const WINDOW_STOPS: u32 = 400;

#[derive(Default, Serialize)]
pub(super) struct Control {
    flag: &'static str,
    label: &'static str,
    /// The values that it offers, in order. An empty one stands for none.
    stops: Vec<String>,
    /// Its value where the flag is not given.
    rest: String,
    /// Whether the stops are words to choose from, not places on a slider.
    is_choice: bool,
    /// Whether it takes `NAME=F`.
    has_classes: bool,
    /// The disciplines that need it, if the others refuse it.
    only_under: Vec<String>,
}

/// 1, 1.2, 1.5, 2 and so on in every decade, from about `low` to `high`.
fn round_numbers(low: f64, high: f64) -> impl Iterator<Item = Decimal> {
    let decades = low.log10().floor() as i32..=high.log10().floor() as i32;
    let all = decades.flat_map(|decade| {
        [10, 12, 15, 20, 25, 30, 40, 50, 60, 80]
            .map(|digits| Decimal::new(digits, decade - 1).trimmed())
    });
    all.filter(move |number| (low..=high).contains(&number.to_f64()))
}

/// Every count within ten of `near`, and round ones from `low` to `high`.
fn counts(low: u32, near: u32, high: u32) -> Vec<String> {
    let round = round_numbers(low.into(), high.into()).map(|number| number.to_f64() as u32);
    let all: BTreeSet<u32> = round.chain(near.saturating_sub(10).max(low)..=near + 10).collect();
    all.iter().map(u32::to_string).collect()
}

/// Round times from `low` to `high`, as a flag takes them.
fn times(summary: &Summary, low: f64, high: f64) -> Vec<String> {
    if summary.unit.is_none() {
        return round_numbers(low, high).map(|number| number.to_string()).collect();
    }
    let in_unit = |unit: Unit| {
        let length = unit.seconds().to_f64();
        let numbers = round_numbers(low / length, high / length);
        let suiting = numbers.filter(move |number| Unit::suiting(number.to_f64() * length) == unit);
        suiting.map(move |number| format!("{number}{unit}"))
    };
    use crate::time::Unit::*;
    [Nanosecond, Microsecond, Millisecond, Second, Minute, Hour, Day]
        .into_iter()
        .flat_map(in_unit)
        .collect()
}

fn near(summary: &Summary, time: Option<f64>) -> String {
    let time = time.filter(|&time| time > 0.0).unwrap_or(1.0);
    times(summary, time, 20.0 * time).into_iter().next().unwrap_or_default()
}

/// `before` is the replay without what-ifs, and `bare` is the plan without any flags.
pub(super) fn controls(before: &Summary, bare: &Plan) -> Vec<Control> {
    let factor = |flag, label| Control {
        flag,
        label,
        stops: FACTORS.split_whitespace().map(String::from).collect(),
        rest: "1".into(),
        has_classes: true,
        ..Control::default()
    };
    let or_none = |stops: Vec<String>| stops.into_iter().chain([String::new()]).collect();
    let servers = Some(before.scenario.servers).filter(|&count| count <= MOST_SERVERS).unwrap_or(1);
    let service = before.detail.mean_asked.filter(|&mean| mean > 0.0).unwrap_or(1.0);
    let disciplines =
        built_in().into_iter().filter(|own| !own.needs_priority || bare.info.schema.priority);
    let disciplines: Vec<_> = disciplines.collect();
    let names = |keeps: fn(&&Discipline) -> bool| {
        disciplines.iter().filter(keeps).map(Discipline::to_string).collect()
    };
    vec![
        factor("traffic", "Traffic ×"),
        factor("scale-service", "Service time ×"),
        Control {
            flag: "servers",
            label: "Servers",
            stops: counts(1, servers, 4 * servers),
            rest: if bare.node.network.is_some()
                || before.scenario.has_schedule()
                || bare.node.servers > MOST_SERVERS
            {
                String::new()
            } else {
                bare.node.servers.to_string()
            },
            ..Control::default()
        },
        Control {
            flag: "discipline",
            label: "Discipline",
            stops: names(|_| true),
            rest: bare.node.discipline.to_string(),
            is_choice: true,
            ..Control::default()
        },
        Control {
            flag: "quantum",
            label: "Quantum",
            stops: times(before, service / 20.0, 5.0 * service),
            rest: near(before, Some(service / 2.0)),
            only_under: names(|own| own.is_sliced),
            ..Control::default()
        },
        Control {
            flag: "capacity",
            label: "Capacity",
            stops: or_none(counts(servers, servers, 100 + 10 * servers)),
            ..Control::default()
        },
        Control {
            flag: "patience",
            label: "Patience",
            stops: or_none(times(before, service / 20.0, 50.0 * service)),
            ..Control::default()
        },
    ]
}

/// A target with some room above what the trace gives today.
pub(super) fn suggested_target(before: &Summary) -> String {
    format!("response.p95<={}", near(before, before.response.p95.map(|time| 2.0 * time)))
}

/// Evenly spaced instants across the window, as `--from` and `--to` take them.
pub(super) fn window_stops(summary: &Summary) -> Vec<String> {
    let clock = summary.detail.clock;
    let gap = summary.window.length / f64::from(WINDOW_STOPS);
    if gap <= 0.0 {
        return Vec::new();
    }
    let place = gap.log10().floor() as i32;
    let stop = |number: u32| {
        let time = clock.units(summary.detail.node.window.from) + gap * f64::from(number);
        let round =
            |time: f64| Decimal::new(shifted(time, -place).round() as i128, place).trimmed();
        match clock.kind {
            StampKind::Date(_) => {
                let since = round(time + clock.origin.to_f64()) - clock.origin;
                clock.instant(clock.ticks(since)).to_string()
            }
            _ => format!("{}{}", round(time), summary.unit.unwrap_or_default()),
        }
    };
    (0..=WINDOW_STOPS).map(stop).collect()
}
