//! Where the jobs of a network come from, what service they get, and where they go.

use crate::distribution::Law;

#[derive(Clone, Debug)]
pub(crate) enum StationService {
    OfTrace,
    /// The place of its column in [`Batch::stations`](crate::job::Batch::stations).
    Column(usize),
    /// For each class, or one for all. In the trace's unit.
    Drawn(Vec<Law>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum LoadSource {
    Poisson { rate: f64 },
    Population { jobs: usize, think_time: f64 },
}

/// Where jobs go next.
#[derive(Clone, Debug)]
pub(crate) enum Routing {
    /// Through the stations in order. For each class, or for all, the mean visits to each: a job skips
    /// a station, or goes round it again, with the chance that gives that mean.
    InOrder(Vec<Vec<f64>>),
    /// Routing probabilities from each station, and from outside. A job leaves the network with the
    /// remaining probability.
    ByChance { onward: Vec<Vec<(usize, f64)>>, entering: Vec<(usize, f64)> },
}

impl Routing {
    pub fn is_random(&self) -> bool {
        match self {
            Self::InOrder(visits) => {
                visits.iter().flatten().any(|&visits| visits != 0.0 && visits != 1.0)
            }
            Self::ByChance { onward, entering } => {
                onward.iter().flatten().chain(entering).any(|route| route.1.fract() > 0.0)
            }
        }
    }

    /// `None` is the outside. `uniform` gives as many numbers from 0 to 1 as it is asked for.
    #[inline]
    pub fn next(
        &self,
        from: Option<usize>,
        class: u16,
        mut uniform: impl FnMut() -> f64,
    ) -> Option<usize> {
        match self {
            Self::InOrder(visits) => {
                let visits = visits.get(usize::from(class)).unwrap_or(&visits[0]);
                let again =
                    from.filter(|&from| visits[from] > 1.0 && uniform() * visits[from] >= 1.0);
                let mut later = from.map_or(0, |from| from + 1)..visits.len();
                again
                    .or_else(|| later.find(|&next| visits[next] >= 1.0 || uniform() < visits[next]))
            }
            Self::ByChance { onward, entering } => {
                let mut left = uniform();
                let passes = |route: &&(usize, f64)| {
                    left -= route.1;
                    left < 0.0
                };
                from.map_or(entering, |from| &onward[from]).iter().find(passes).map(|route| route.0)
            }
        }
    }
}
