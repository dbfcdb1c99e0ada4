//! Choosing the formula for a station.

use super::chain::BirthDeath;
use super::solution::ModelSolution;
use super::spec::{Kind, Policy, Station, Wanted};
use super::{approximate, birth_death, erlang_a, gm1, mg1, priority};
use crate::error::{Error, Result};

impl Station {
    pub fn solve(&self, wanted: Wanted<'_>) -> Result<ModelSolution> {
        let is_poisson = self.gaps.is_exponential() && !matches!(self.kind, Kind::Approximate);
        let is_unlimited = self.capacity.is_none() && self.population.is_none();
        let is_plain = self.classes.is_empty() && self.vacation.is_none();
        // Where nobody queues, or all share, only the mean of the service time matters.
        let is_insensitive =
            self.servers.is_none() || self.servers == self.capacity || self.rule == Policy::Ps;
        let is_chain = is_poisson
            && is_plain
            && (self.rule.is_blind() || self.rule == Policy::Ps)
            && (self.service.is_exponential() || is_insensitive);
        let is_mg1 = is_poisson && is_unlimited && self.servers == Some(1);
        if wanted.at.is_some() && !(is_chain && self.service.is_exponential()) {
            return Err(Error::usage(
                "--at is for birth-death models, in which gaps and service times are exponential",
            ));
        }
        let mut solution = match &self.kind {
            _ if self.is_idle => super::idle::solve(self, wanted),
            _ if let Some(patience) = self.patience => {
                if !(is_chain
                    && self.service.is_exponential()
                    && self.rule == Policy::Fcfs
                    && self.servers.is_some()
                    && wanted.at.is_none())
                {
                    return Err(Error::usage(
                        "patience has a formula only in the steady state of M/M/c+M, under fcfs",
                    )
                    .hint("lindley simulate --patience exp:MEAN"));
                }
                erlang_a::solve(self, patience, wanted)?
            }
            Kind::Rates(births, deaths) => BirthDeath::of_rates(births, deaths).solve(wanted)?,
            _ if is_mg1 && !self.classes.is_empty() => priority::solve(self)?,
            _ if is_chain
                && (wanted.at.is_some()
                    || !is_mg1
                    || (self.rule == Policy::Fcfs && self.service.is_exponential())) =>
            {
                birth_death::solve(self, wanted)?
            }
            _ if is_mg1 => mg1::solve(self, wanted)?,
            _ if !is_plain || !self.rule.is_blind() => {
                return Err(Error::usage(
                    "this --discipline, --class or vacation has a formula only for M/G/1, with \
                     Poisson arrivals, one server and no limits",
                ));
            }
            _ if !is_unlimited || self.servers.is_none() => {
                return Err(Error::usage(
                    "a capacity, a population or infinite servers need Poisson arrivals, and \
                     exponential service if jobs can queue",
                )
                .hint("M/M/c/K, M/M/c//N, M/G/c/c or M/G/inf; or lindley simulate"));
            }
            Kind::Best
                if self.servers == Some(1)
                    && self.service.is_exponential()
                    && let Some(law) = &self.gaps.law =>
            {
                gm1::solve(self, law, wanted)?
            }
            _ => approximate::solve(self)?,
        };
        solution.note_missing(wanted);
        let residual = self.residual_service().filter(|_| !matches!(self.kind, Kind::Rates(..)));
        solution.further.push(("service.residual".into(), residual));
        Ok(solution)
    }
}
