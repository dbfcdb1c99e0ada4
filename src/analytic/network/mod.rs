//! Separable networks with one class of jobs.

mod bounds;
mod convolution;
mod file;
mod mva;
mod open;
mod solution;
mod traffic;

use std::sync::Arc;

pub(crate) use file::File;
pub(crate) use solution::{NetworkLimit, NetworkSolution};

use crate::error::{Error, Result, named, quoted};

pub(crate) const MOST_POPULATION: usize = 10_000_000;
/// Stations times jobs, or the like: some seconds.
const MOST_WORK: f64 = 4e9;

/// A way to solve a closed network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Mean value analysis.
    #[default]
    Exact,
    /// Schweitzer's approximation of it.
    Approximate,
    /// Buzen's algorithm, which also gives the normalizing constant.
    Convolution,
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(
            "method",
            name,
            &[
                ("exact", Self::Exact),
                ("approximate", Self::Approximate),
                ("convolution", Self::Convolution),
            ],
        )
    }
}

/// How fast a station works with 1, 2, … jobs present.
#[derive(Clone, Debug, PartialEq)]
enum Speed {
    Servers(usize),
    /// The last holds for all further jobs.
    Table(Vec<f64>),
    /// Every job has a server.
    Delay,
}

impl Speed {
    fn at(&self, jobs: usize) -> f64 {
        match self {
            Self::Servers(servers) => jobs.min(*servers) as f64,
            Self::Table(speeds) => speeds[jobs.min(speeds.len()) - 1],
            Self::Delay => jobs as f64,
        }
    }

    /// The number of jobs from which it stays the same.
    fn settles_at(&self) -> usize {
        match self {
            Self::Servers(servers) => *servers,
            Self::Table(speeds) => speeds.len(),
            Self::Delay => usize::MAX,
        }
    }

    fn top(&self) -> f64 {
        match self {
            Self::Table(speeds) => speeds.iter().copied().fold(0.0, f64::max),
            Self::Servers(servers) => *servers as f64,
            Self::Delay => f64::INFINITY,
        }
    }
}

#[derive(Clone, Debug)]
struct ServiceCentre {
    name: Arc<str>,
    visits: f64,
    /// The service of all a job's visits.
    demand: f64,
    speed: Speed,
}

impl ServiceCentre {
    fn queues(&self) -> bool {
        self.speed != Speed::Delay && self.demand > 0.0
    }

    fn is_load_dependent(&self) -> bool {
        self.queues() && self.speed != Speed::Servers(1)
    }
}

/// What drives a network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Load {
    Rate(f64),
    Population(usize),
}

/// A network whose routes have been turned into demands.
#[derive(Clone, Debug)]
pub(crate) struct System {
    stations: Vec<ServiceCentre>,
    pub think_time: f64,
    pub load: Load,
    pub warnings: Vec<crate::Warning>,
}

/// What to find beyond the means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NetworkQuery {
    pub method: Method,
    pub states: Option<usize>,
    pub steps: bool,
}

impl System {
    /// The solution for each load. Populations cost one pass up to the largest, not one each.
    pub fn solve(
        &self,
        loads: &[Load],
        wanted: NetworkQuery,
    ) -> Result<Vec<Result<NetworkSolution>>> {
        if (loads.len() * self.stations.len()) as f64
            * wanted.states.map_or(1.0, |states| 1.0 + states as f64 / 8.0)
            > 5e6
        {
            return Err(Error::usage(
                "the result would be past its limit of 5 million stations in all rows, or 40 \
                 million states",
            )
            .hint("a longer step, or fewer --states"));
        }
        let population =
            |load: &Load| if let Load::Population(jobs) = load { Some(*jobs) } else { None };
        let mut populations: Vec<usize> = loads.iter().filter_map(population).collect();
        populations.sort_unstable();
        populations.dedup();
        let closed = match (wanted.method, populations.last()) {
            (Method::Exact, None) => Vec::new(),
            (_, None) => {
                return Err(Error::usage(
                    "--method is for closed networks; an open one is always solved exactly",
                ));
            }
            (Method::Approximate, _) if wanted.states.is_some() => {
                return Err(Error::usage("--states needs an exact --method"));
            }
            (Method::Approximate, _) => {
                populations.iter().map(|&jobs| mva::approximate(self, jobs, wanted.steps)).collect()
            }
            (_, Some(&most)) if most > self.most_population(wanted) => {
                let limit = crate::error::thousands(self.most_population(wanted) as u64);
                return Err(Error::input(format!(
                    "a population of {most} is past the limit of {limit} for these stations and \
                     servers"
                ))
                .hint("--method approximate"));
            }
            (Method::Exact, _) if !self.needs_convolution(wanted) => mva::exact(self, &populations),
            _ => convolution::solve(self, &populations, wanted.states),
        };
        let solved = |load: &Load| match *load {
            Load::Rate(rate) => open::solve(self, rate, wanted.states),
            Load::Population(jobs) => {
                Ok(closed[populations.partition_point(|&known| known < jobs)].clone())
            }
        };
        Ok(loads.iter().map(solved).collect())
    }

    /// Mean value analysis loses its digits on load-dependent stations, and has no distributions.
    fn needs_convolution(&self, wanted: NetworkQuery) -> bool {
        wanted.method == Method::Convolution
            || wanted.states.is_some()
            || self.stations.iter().any(ServiceCentre::is_load_dependent)
    }

    pub fn most_population(&self, wanted: NetworkQuery) -> usize {
        let work = match wanted.method {
            Method::Approximate => 1.0,
            _ if self.needs_convolution(wanted) => {
                convolution::work_per_job(self, wanted.states.is_some())
            }
            _ => self.stations.len() as f64,
        };
        MOST_POPULATION.min((MOST_WORK / work.max(1.0)) as usize)
    }

    /// The station that saturates first, and the throughput at which it does.
    fn bottleneck(&self) -> Option<(&ServiceCentre, f64)> {
        let capacities = self
            .stations
            .iter()
            .filter(|station| station.queues())
            .map(|station| (station, self.full_speed(station) / station.demand));
        capacities.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// An open network must keep up however many jobs there are; a closed one can stay at its best.
    fn full_speed(&self, station: &ServiceCentre) -> f64 {
        match (self.load, &station.speed) {
            (Load::Rate(_), Speed::Table(speeds)) => speeds[speeds.len() - 1],
            (_, speed) => speed.top(),
        }
    }

    pub fn saturation_rate(&self) -> Option<f64> {
        self.bottleneck().map(|(_, rate)| rate)
    }

    /// Think time and the demands of stations with no queue.
    fn unqueued_time(&self) -> f64 {
        self.think_time
            + self
                .stations
                .iter()
                .filter(|station| !station.queues())
                .map(|station| station.demand)
                .sum::<f64>()
    }

    /// Each station whose demand per server is above `most`, with how many times faster it must
    /// get.
    pub fn slower_than(&self, most: f64) -> Vec<(String, f64)> {
        let factors =
            self.stations.iter().filter(|station| station.queues()).map(|station| {
                (station.name.to_string(), station.demand / station.speed.top() / most)
            });
        factors.filter(|(_, factor)| *factor > 1.0 + 1e-12).collect()
    }
}

fn about(name: &str, message: impl std::fmt::Display) -> Error {
    Error::input(format!("station {}: {message}", quoted(name)))
}
