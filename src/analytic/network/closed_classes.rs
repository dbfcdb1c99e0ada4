//! The throughput and the residence times of each of several closed classes.

use super::system::{JobClass, Load, ServiceCentre, Speed};
use crate::analytic::wide::Wide;
use crate::error::{Error, Result};
use crate::words::{figure, thousands};

/// The most combinations of populations, and the most of those times stations and servers.
const MOST_STATES: f64 = 1e7;
const MOST_WORK: f64 = 1e8;

/// For each class, its throughput and its residence at each station.
type Solved = Vec<(f64, Vec<f64>)>;

pub(super) struct ClosedClasses<'a> {
    stations: &'a [ServiceCentre],
    classes: &'a [&'a JobClass],
    /// The share of each station that the open classes leave.
    free: &'a [f64],
    populations: Vec<usize>,
}

impl<'a> ClosedClasses<'a> {
    pub fn new(
        stations: &'a [ServiceCentre],
        classes: &'a [&'a JobClass],
        free: &'a [f64],
    ) -> Self {
        let jobs =
            |class: &&JobClass| if let Load::Population(jobs) = class.load { jobs } else { 0 };
        Self { stations, classes, free, populations: classes.iter().map(jobs).collect() }
    }

    fn demand(&self, class: usize, station: usize) -> f64 {
        self.classes[class].demands[station] / self.free[station]
    }

    /// A state's index has the class populations as mixed-radix digits. Returns each class's
    /// stride, followed by the number of states.
    fn strides(&self, work_per_state: usize) -> Result<Vec<usize>> {
        let states: f64 = self.populations.iter().map(|&jobs| jobs as f64 + 1.0).product();
        let most = MOST_STATES.min(MOST_WORK / work_per_state as f64);
        if states > most {
            let message = format!(
                "an exact solution would go through {} combinations of populations, and the limit for these stations is {}",
                figure(states.min(f64::MAX)),
                thousands(most as u64)
            );
            return Err(Error::input(message).hint("--method approximate"));
        }
        let mut strides = vec![1];
        self.populations
            .iter()
            .for_each(|jobs| strides.push(strides[strides.len() - 1] * (jobs + 1)));
        Ok(strides)
    }

    /// A class's throughput and residences, if each of its arrivals finds so many jobs at each station.
    /// Several servers count as one fast server and a delay, as for one class.
    fn passing(
        &self,
        class: usize,
        jobs: usize,
        found: impl Fn(usize) -> f64,
        residences: &mut [f64],
    ) -> f64 {
        for (number, (residence, station)) in residences.iter_mut().zip(self.stations).enumerate() {
            *residence = self.unqueued(class, number)
                + self.demand(class, number) / station.speed.top() * (1.0 + found(number));
        }
        jobs as f64 / (self.classes[class].think_time + residences.iter().sum::<f64>())
    }

    fn unqueued(&self, class: usize, station: usize) -> f64 {
        let speed = &self.stations[station].speed;
        self.classes[class].demands[station] * (1.0 / speed.at(1) - 1.0 / speed.top())
    }

    /// Exact, for single servers: a job finds the network as it is without that job (Reiser and Lavenberg, 1980).
    pub fn by_mean_values(&self) -> Result<Solved> {
        let width = self.stations.len();
        let strides = self.strides(width)?;
        let count = strides[self.classes.len()];
        let mut queues = vec![0.0; count * width];
        let mut solved = vec![(0.0, vec![0.0; width]); self.classes.len()];
        for state in 1..count {
            for (class, (throughput, residences)) in solved.iter_mut().enumerate() {
                let jobs @ 1.. = state % strides[class + 1] / strides[class] else { continue };
                let before = (state - strides[class]) * width;
                *throughput =
                    self.passing(class, jobs, |station| queues[before + station], residences);
                queues[state * width..]
                    .iter_mut()
                    .zip(&*residences)
                    .for_each(|(queue, residence)| *queue += *throughput * residence);
            }
        }
        Ok(solved)
    }

    /// Schweitzer's: a job finds the mean queues, less its own part of them.
    pub fn approximate(&self) -> Solved {
        let width = self.stations.len();
        let mut queues: Vec<Vec<f64>> =
            self.populations.iter().map(|&jobs| vec![jobs as f64 / width as f64; width]).collect();
        let mut solved = vec![(0.0, vec![0.0; width]); self.classes.len()];
        for _ in 0..(2.0 * MOST_WORK) as usize / (width * self.classes.len()) {
            let all: Vec<f64> =
                (0..width).map(|station| queues.iter().map(|own| own[station]).sum()).collect();
            let mut change = 0.0f64;
            for (class, ((throughput, residences), own)) in
                solved.iter_mut().zip(&mut queues).enumerate()
            {
                let jobs @ 1.. = self.populations[class] else { continue };
                *throughput = self.passing(
                    class,
                    jobs,
                    |station| all[station] - own[station] / jobs as f64,
                    residences,
                );
                for (station, queue) in own.iter_mut().enumerate() {
                    let new = *throughput * (residences[station] - self.unqueued(class, station));
                    change = change.max((std::mem::replace(queue, new) - new).abs() / jobs as f64);
                }
            }
            if change < 1e-13 {
                break;
            }
        }
        solved
    }

    /// Exact, for any speeds. With x = Σ Dᵣ zᵣ, a station multiplies the series G by A(x) = Σ xʲ / Π speed(1 … j).
    /// Then Xᵣ = G(N − eᵣ) / G(N), and the residence is Dᵣ (A′ G₋ₖ)(N − eᵣ) / G(N − eᵣ). No term is negative.
    pub fn by_convolution(&self) -> Result<Solved> {
        let queues: Vec<usize> = (0..self.stations.len())
            .filter(|&number| self.stations[number].speed != Speed::Delay)
            .collect();
        let servers: usize = queues.iter().map(|&number| 2 + self.settled(number)).sum();
        let strides = self.strides(servers * (queues.len() + 1) / 4 + 1)?;
        let last = strides[self.classes.len()] - 1;
        let mut unqueued = vec![Wide::ONE];
        for (number, class) in self.classes.iter().enumerate() {
            let delays = (0..self.stations.len()).filter(|station| !queues.contains(station));
            let time = class.think_time + delays.map(|station| class.demands[station]).sum::<f64>();
            for state in strides[number]..strides[number + 1] {
                unqueued.push(
                    unqueued[state - strides[number]] * (time / (state / strides[number]) as f64),
                );
            }
        }
        let without = |left_out: usize| {
            let others = queues.iter().filter(|&&station| station != left_out);
            others.fold(unqueued.clone(), |series, &station| {
                self.times_station(&series, station, &strides).0
            })
        };
        let all = without(usize::MAX);
        let mut solved: Solved =
            self.classes.iter().map(|_| (0.0, vec![0.0; self.stations.len()])).collect();
        for station in 0..self.stations.len() {
            let slope = queues
                .contains(&station)
                .then(|| self.times_station(&without(station), station, &strides).1);
            for (class, (throughput, residences)) in
                solved.iter_mut().enumerate().filter(|(class, _)| self.populations[*class] > 0)
            {
                let before = last - strides[class];
                *throughput = all[before] / all[last];
                residences[station] = self.demand(class, station)
                    * slope.as_ref().map_or(1.0, |slope| slope[before] / all[before]);
            }
        }
        Ok(solved)
    }

    /// The number of jobs from which a station's speed stays the same.
    fn settled(&self, station: usize) -> usize {
        self.stations[station].speed.settles_at().min(self.populations.iter().sum()).max(1)
    }

    /// A(x) and A′(x) times a series, by Horner's rule from the geometric tail down.
    fn times_station(
        &self,
        series: &[Wide],
        station: usize,
        strides: &[usize],
    ) -> (Vec<Wide>, Vec<Wide>) {
        let speed = &self.stations[station].speed;
        let times_x = |series: &[Wide], state: usize| {
            let present = (0..self.classes.len())
                .filter(|&class| state % strides[class + 1] >= strides[class]);
            present
                .map(|class| series[state - strides[class]] * self.demand(class, station))
                .sum::<Wide>()
        };
        let mut value = series.to_vec();
        let mut slope = vec![Wide::ZERO; series.len()];
        let mut step = |state: usize, jobs: usize| {
            let slowness = 1.0 / speed.at(jobs);
            let next = series[state] + times_x(&value, state) * slowness;
            // The tail refers to itself, and each step above it to the step before.
            let inner = if jobs > self.settled(station) { next } else { value[state] };
            slope[state] = (inner + times_x(&slope, state)) * slowness;
            value[state] = next;
        };
        (0..series.len()).for_each(|state| step(state, self.settled(station) + 1));
        for jobs in (1..=self.settled(station)).rev() {
            (0..series.len()).rev().for_each(|state| step(state, jobs));
        }
        (value, slope)
    }
}
