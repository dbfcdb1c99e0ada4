//! The traffic equations: from routes to visits.

/// Where jobs go from one station.
pub(super) struct Routes {
    pub onward: Vec<(usize, f64)>,
    pub leaving: f64,
}

/// The visits that solve V = e + V P, or a station from which there is no way out.
///
/// `entering` is the rate into each station of an open network. Visits are relative to one visit to
/// the outside, or in a closed network to the first station. Stations are eliminated one at a time
/// by the method of Grassmann, Taksar and Heyman, which never subtracts, and so stays accurate
/// however rarely jobs leave.
pub(super) fn visits(routes: &[Routes], entering: Option<&Vec<f64>>) -> Result<Vec<f64>, usize> {
    // Node 0 is the outside, or the first station.
    let shift = usize::from(entering.is_some());
    let count = routes.len() + shift;
    let mut flows = vec![vec![0.0; count]; count];
    for (from, routes) in routes.iter().enumerate() {
        flows[from + shift][0] = routes.leaving;
        routes.onward.iter().for_each(|&(to, share)| flows[from + shift][to + shift] += share);
    }
    if let Some(rates) = entering {
        let total: f64 = rates.iter().sum();
        flows[0][1..].iter_mut().zip(rates).for_each(|(share, rate)| *share = rate / total);
    }
    let reached = connected(count, |from, to| flows[from][to] > 0.0);
    let returning = connected(count, |to, from| flows[from][to] > 0.0);
    if let Some(trap) = (0..count).rfind(|&node| reached[node] && !returning[node]) {
        return Err(trap - shift);
    }
    for node in (1..count).rev().filter(|&node| reached[node]) {
        let (others, rest) = flows.split_at_mut(node);
        let own = &rest[0][..node];
        let out = rest[0][..node].iter().sum::<f64>();
        for row in others.iter_mut().filter(|row| row[node] > 0.0) {
            row[node] /= out;
            let through = row[node];
            row.iter_mut().zip(own).for_each(|(flow, onward)| *flow += through * onward);
        }
    }
    let mut visits = vec![1.0];
    for node in 1..count {
        visits.push(if reached[node] {
            (0..node).map(|from| visits[from] * flows[from][node]).sum()
        } else {
            0.0
        });
    }
    Ok(visits.split_off(shift))
}

/// The nodes that node 0 leads to.
fn connected(count: usize, leads: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut pending = vec![0];
    seen[0] = true;
    while let Some(from) = pending.pop() {
        pending.extend(
            (0..count).filter(|&to| leads(from, to) && !std::mem::replace(&mut seen[to], true)),
        );
    }
    seen
}
