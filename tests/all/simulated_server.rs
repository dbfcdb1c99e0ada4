//! Logs of a server whose requests go through a core or a lock and then wait on their own. It follows each
//! request, and so shares nothing with the curve that a replay uses.

use std::collections::VecDeque;

/// A share of the requests and their mean work in ms, for each route. The mean of all is 20.
const ROUTES: [(f64, f64); 3] = [(0.6, 10.0), (0.3, 25.0), (0.1, 65.0)];

#[derive(Clone, Copy)]
pub struct Server {
    pub workers: usize,
    /// The share of the work that needs the one core or lock.
    pub shared: f64,
    pub is_lock: bool,
    pub seconds: f64,
    /// The requests a second, and a factor on their work, at each part of the log from 0 to 1.
    pub rate: fn(f64) -> f64,
    pub weight: fn(f64) -> f64,
}

pub struct Request {
    arrival: f64,
    route: usize,
    work: f64,
    pub response: f64,
}

impl Server {
    fn requests(&self, traffic: f64, seed: usize) -> Vec<Request> {
        let mut state = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut uniform = move || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            ((state >> 11) as f64 + 0.5) / (1u64 << 53) as f64
        };
        let (mut arrival, mut requests) = (0.0, Vec::new());
        loop {
            let part = arrival / (1000.0 * self.seconds);
            arrival -= 1000.0 * uniform().ln() / (traffic * (self.rate)(part));
            if arrival > 1000.0 * self.seconds {
                return requests;
            }
            let pick = uniform();
            let route = usize::from(pick > ROUTES[0].0) + usize::from(pick > 1.0 - ROUTES[2].0);
            // Erlang with three stages.
            let work = -(uniform() * uniform() * uniform()).ln() / 3.0
                * ROUTES[route].1
                * (self.weight)(part);
            requests.push(Request { arrival, route, work, response: 0.0 });
        }
    }

    pub fn day(&self, traffic: f64, seed: usize) -> Vec<Request> {
        let mut requests = self.requests(traffic, seed);
        let (mut now, mut came, mut queue) = (0.0, 0, VecDeque::new());
        // Each request at the core with the work that it has left there, and each other with its end.
        let (mut inside, mut waiting) = (Vec::<(usize, f64)>::new(), Vec::<(usize, f64)>::new());
        while came < requests.len() || !inside.is_empty() || !waiting.is_empty() {
            let running = if self.is_lock { inside.len().min(1) } else { inside.len() };
            let leaves = inside[..running].iter().map(|own| now + own.1 * running as f64);
            let arrival = requests.get(came).map_or(f64::INFINITY, |next| next.arrival);
            let time = leaves.chain(waiting.iter().map(|own| own.1)).fold(arrival, f64::min);
            inside[..running].iter_mut().for_each(|own| own.1 -= (time - now) / running as f64);
            now = time;
            for (job, _) in inside.extract_if(.., |own| own.1 < 1e-6) {
                waiting.push((job, now + (1.0 - self.shared) * requests[job].work));
            }
            for (job, _) in waiting.extract_if(.., |own| own.1 <= now) {
                requests[job].response = now - requests[job].arrival;
            }
            if now == arrival {
                queue.push_back(came);
                came += 1;
            }
            while inside.len() + waiting.len() < self.workers
                && let Some(job) = queue.pop_front()
            {
                inside.push((job, self.shared * requests[job].work));
            }
        }
        requests
    }

    /// How busy the core was with these requests.
    pub fn busy(&self, day: &[Request]) -> f64 {
        self.shared * day.iter().map(|request| request.work).sum::<f64>() / (1000.0 * self.seconds)
    }
}

/// As nginx writes it, with stamps in ms or in whole seconds.
pub fn log(day: &[Request], has_msec: bool) -> String {
    let mut ends: Vec<_> =
        day.iter().map(|own| ((own.arrival + own.response) as u64, own)).collect();
    ends.sort_by_key(|end| end.0);
    let line = |&(end, own): &(u64, &Request)| {
        let (second, took) = (end / 1000, (end - own.arrival as u64) as f64 / 1000.0);
        let clock = format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
        let msec = if has_msec {
            format!(" {}.{:03}", 1_740_787_200 + second, end % 1000)
        } else {
            String::new()
        };
        let path = ["items/7", "search", "checkout"][own.route];
        format!(
            "::1 - - [01/Mar/2025:{clock} +0000] \"GET /{path} HTTP/1.1\" 200 5 \"-\" \"x\"{msec} {took:.3}\n"
        )
    };
    ends.iter().map(line).collect()
}
