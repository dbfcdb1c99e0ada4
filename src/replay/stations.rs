//! The figures of a whole network that come from those of its stations.

use std::collections::HashMap;

use super::summary::Summary;
use crate::node::Topology;
use crate::numeric::float::ratio;
use crate::warning::Warning;
use crate::words::quoted;

/// The intensity becomes that of the most loaded station, and the utilization is of all that queue.
pub(super) fn add_stations(summary: &mut Summary, topology: &Topology, stations: Vec<Summary>) {
    for (spec, mut station) in topology.stations.iter().zip(stations) {
        let visits = ratio(station.jobs.completed as f64, summary.jobs.completed as f64);
        let residence =
            visits.zip(station.response.mean).map(|(visits, response)| visits * response);
        station.further.extend(
            [("visits", visits), ("residence", residence), ("blocked", station.detail.blocked)]
                .map(|(key, figure)| (key.into(), figure)),
        );
        let own = station
            .warnings
            .iter()
            .filter(|warning| ["overload", "no_server_left", "no_effect"].contains(&warning.code));
        summary.warnings.extend(own.map(|warning| {
            Warning::new(
                warning.code,
                format!("station {}: {}", quoted(&spec.name), warning.message),
            )
        }));
        station.in_node.distribution = None;
        summary.stations.push((spec.name.clone(), station));
    }
    let each = || summary.stations.iter().map(|station| &station.1);
    let server_time: f64 = each().filter_map(|station| station.server_time).sum();
    let busy = each().filter_map(|station| Some(station.utilization? * station.server_time?)).sum();
    let utilization = ratio(busy, server_time);
    let mut busy_by_class = HashMap::<&str, f64>::new();
    for (_, station) in &summary.stations {
        for (name, class) in &station.classes {
            *busy_by_class.entry(name).or_default() += class
                .utilization
                .zip(station.server_time)
                .map_or(0.0, |(share, time)| share * time);
        }
    }
    for (name, class) in &mut summary.classes {
        class.utilization =
            ratio(busy_by_class.get(name.as_str()).copied().unwrap_or(0.0), server_time);
    }
    summary.intensity = each().filter_map(|station| station.intensity).reduce(f64::max);
    summary.server_time = Some(server_time);
    summary.utilization = utilization;
    summary.bottleneck = longest_queue(summary);
}

pub(super) fn longest_queue(summary: &Summary) -> Option<String> {
    let queues = summary.stations.iter().filter_map(|(name, station)| {
        Some((name, station.in_queue.mean.filter(|&queue| queue > 0.0)?))
    });
    queues.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|longest| longest.0.clone())
}
