//! How many servers a node has over time, which is what its load is measured against.

/// Times are in ticks.
#[derive(Clone, Debug)]
pub(crate) struct Staffing {
    /// Each shift's start time and number of servers, in order.
    pub shifts: Vec<(f64, u32)>,
    /// The period with which the shifts repeat. It exceeds the span of their start times.
    pub cycle: Option<f64>,
    /// There are no servers before this. It is not after the first shift.
    pub begins: f64,
}

impl Staffing {
    pub fn fixed(servers: u32) -> Self {
        Self { shifts: vec![(0.0, servers)], cycle: None, begins: 0.0 }
    }

    /// The place in `shifts` of the one that is on at `time`, and when it ends.
    fn shift_at(&self, time: f64) -> (Option<usize>, f64) {
        let first = self.shifts[0].0;
        let cycle = self.cycle.filter(|_| time >= self.begins);
        let offset = cycle.map_or(0.0, |cycle| cycle * ((time - first) / cycle).floor());
        let begun = self.shifts.partition_point(|shift| shift.0 + offset <= time);
        let again = cycle.map_or(f64::INFINITY, |cycle| first + cycle);
        let until = self.shifts.get(begun).map_or(again, |next| next.0) + offset;
        (begun.checked_sub(1), until.max(time.next_up()))
    }

    /// The servers at `time`, and when their number may next change.
    pub fn at(&self, time: f64) -> (u32, f64) {
        let (place, until) = self.shift_at(time);
        (place.map_or(0, |place| self.shifts[place].1), until)
    }

    /// From when on no server is ever on duty again.
    pub fn end(&self) -> f64 {
        match self.shifts.iter().rposition(|shift| shift.1 > 0) {
            None => f64::NEG_INFINITY,
            Some(last) => self
                .shifts
                .get(last + 1)
                .filter(|_| self.cycle.is_none())
                .map_or(f64::INFINITY, |next| next.0),
        }
    }

    /// The integral over a stretch of the servers on duty, or of `busy` where that is more.
    pub fn server_time(&self, from: f64, to: f64, busy: u32) -> f64 {
        self.integral(from, to, &|servers| servers.max(busy).into())
    }

    fn integral(&self, from: f64, to: f64, of: &impl Fn(u32) -> f64) -> f64 {
        let mut time = from.max(self.begins).min(to);
        let mut sum = of(0) * (time - from);
        if let Some(cycle) = self.cycle.filter(|cycle| to - time > 2.0 * cycle) {
            let first = self.shifts[0].0;
            let cycles = ((to - time) / cycle).floor();
            sum += cycles * self.integral(first, first + cycle, of);
            time += cycles * cycle;
        }
        while time < to {
            let (servers, until) = self.at(time);
            sum += of(servers) * (until.min(to) - time);
            time = until;
        }
        sum
    }

    /// The time average of a function of the servers on duty, or its value at `from` if the
    /// interval is empty.
    pub fn mean(&self, from: f64, to: f64, of: impl Fn(u32) -> f64) -> f64 {
        let (servers, until) = self.at(from);
        if until >= to { of(servers) } else { self.integral(from, to, &of) / (to - from) }
    }
}
