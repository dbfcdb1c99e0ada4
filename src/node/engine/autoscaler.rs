//! How many instances to have, by the rule of Kubernetes' horizontal autoscaler.

use std::collections::VecDeque;

use crate::error::{Error, Result};
use crate::node::fleet::Autoscale;

const MOST_DECISIONS: f64 = 1e8;
/// A need within this share of the instances that there are changes nothing.
const TOLERANCE: f64 = 0.1;
/// A utilization such as 70% is no exact float, which must not tip a need that is whole.
const ROUNDING: f64 = 1e-9;

pub(super) struct Autoscaler {
    rule: Autoscale,
    servers: u32,
    /// The multiple of the period at which the next decision falls.
    tick: f64,
    /// The area under the number of jobs in service since the last decision, and the time that it runs to.
    area: f64,
    counted_to: f64,
    /// The wishes within the cooldown that no later one reaches, each with its time.
    wishes: VecDeque<(f64, u32)>,
    decisions: f64,
}

impl Autoscaler {
    pub fn new(rule: Autoscale, servers: u32, instances: u32) -> Self {
        Self {
            rule,
            servers,
            tick: 1.0,
            area: 0.0,
            counted_to: 0.0,
            wishes: [(0.0, instances)].into(),
            decisions: 0.0,
        }
    }

    /// When it next decides anything. With nothing to do it would only wish for the least, so it sleeps
    /// until a higher wish runs out.
    #[inline(always)]
    pub fn next_decision(&self, is_empty: bool, instances: u32) -> f64 {
        let Autoscale { least, period, cooldown, .. } = self.rule;
        let tick = match self.wishes.front() {
            _ if !is_empty || self.area > 0.0 || instances < least => self.tick,
            _ if instances == least => f64::INFINITY,
            Some(&(time, wish)) if wish >= instances => {
                self.tick.max(((time + cooldown) / period).ceil())
            }
            _ => self.tick,
        };
        tick * period
    }

    /// Refuses to go on if so many decisions lie before the next other `event`.
    #[inline(always)]
    pub fn check_reach(&self, event: f64) -> Result<()> {
        if event.is_infinite()
            || self.decisions + event / self.rule.period - self.tick <= MOST_DECISIONS
        {
            return Ok(());
        }
        Err(Error::usage(
            "--scale-every is so short that the autoscaler would make over 100 million decisions",
        )
        .hint("a longer one, such as 15s"))
    }

    /// Moves on to `now`, with so many jobs in service meanwhile, and gives the instances to have if it decides then.
    #[inline(always)]
    pub fn advance_to(&mut self, now: f64, in_service: usize, instances: u32) -> Option<u32> {
        self.area += in_service as f64 * (now - std::mem::replace(&mut self.counted_to, now));
        (now >= self.tick * self.rule.period).then(|| self.decide(now, instances))?
    }

    fn decide(&mut self, now: f64, instances: u32) -> Option<u32> {
        let Autoscale { utilization, least, most, period, cooldown, .. } = self.rule;
        let is_late = now > self.tick * period;
        self.tick = self.tick.max((now / period).floor());
        let is_due = !is_late || self.tick * period == now;
        self.tick += 1.0;
        if !is_due {
            return None;
        }
        self.decisions += 1.0;
        let need =
            std::mem::take(&mut self.area) / period / (f64::from(self.servers) * utilization);
        let is_near = (need / f64::from(instances) - 1.0).abs() <= TOLERANCE + ROUNDING;
        let wish =
            if is_near { instances } else { (need - ROUNDING).ceil() as u32 }.clamp(least, most);
        while self.wishes.pop_back_if(|earlier| earlier.1 <= wish).is_some() {}
        while self.wishes.pop_front_if(|earlier| now - earlier.0 >= cooldown).is_some() {}
        self.wishes.push_back((now, wish));
        Some(if wish > instances { wish } else { self.wishes[0].1.min(instances) })
    }
}
