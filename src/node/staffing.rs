//! How many servers a node has over time, which is what its load is measured against.

use crate::job::Window;

/// The servers on duty.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Crew {
    pub servers: f64,
    /// The work that they do together in a unit of time.
    pub speed: f64,
}

/// Each crew with the instant from which it is on duty, in order. There is none before the first.
#[derive(Clone, Debug)]
pub(crate) struct Staffing(pub Vec<(f64, Crew)>);

impl Staffing {
    /// The time average over a stretch, or for an empty stretch the crew at that instant.
    pub fn mean(&self, from: f64, to: f64) -> Crew {
        let first = self.0.partition_point(|shift| shift.0 <= from).saturating_sub(1);
        let shifts = &self.0[first..];
        if to <= from {
            return shifts
                .first()
                .filter(|shift| shift.0 <= from)
                .map_or_else(Crew::default, |shift| shift.1);
        }
        let ends = shifts.iter().skip(1).map(|next| next.0).chain([to]);
        let mut mean = Crew::default();
        for (&(begin, crew), end) in shifts.iter().take_while(|shift| shift.0 < to).zip(ends) {
            let share = Window { from, to }.overlap(begin, end) / (to - from);
            mean.servers += share * crew.servers;
            mean.speed += share * crew.speed;
        }
        mean
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_weighs_each_shift_by_its_length() {
        let crew = |servers| Crew { servers, speed: 2.0 * servers };
        let staffing = Staffing(vec![(2.0, crew(1.0)), (4.0, crew(3.0)), (8.0, crew(2.0))]);
        // From 0 to 8 there is no server for 2 units of time, one for 2, and three for 4.
        assert_eq!(staffing.mean(0.0, 8.0), crew(1.75));
        assert_eq!(staffing.mean(7.0, 11.0), crew(2.25));
        assert_eq!([1.0, 4.0].map(|at| staffing.mean(at, at)), [crew(0.0), crew(3.0)]);
    }
}
