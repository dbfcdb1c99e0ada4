//! What is known of whether the workers of a logged server slowed each other.

use crate::node::SharedCores;

/// What a user has said of the logged machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stated {
    Nothing,
    /// Service times do not change with load.
    NoContention,
    /// It had so many cores, which were perhaps so busy over the log.
    Cores(u32, Option<f64>),
}

/// What a verdict on contention rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The log was put to the test, for any number of cores or for the stated one.
    Tested { is_count_stated: bool },
    /// The user said how many cores there were, and how busy.
    Stated,
    /// The log cannot be put to the test.
    Untested(Obstacle),
}

/// Why a log cannot show contention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    FewJobs,
    CoarseStamps,
    /// Slow responses thin out its arrivals, which the test relies on being independent.
    LoadTest,
    /// It is read as processor sharing.
    NotFcfs,
}

#[derive(Clone, Debug)]
pub(crate) struct Contention {
    pub basis: Basis,
    /// What the workers are taken to share.
    pub cores: Option<SharedCores>,
    /// Whether a log that cannot be tested still looks as if they shared something.
    pub is_hinted: bool,
    /// What else the log leaves open, from the most capacity to the least.
    pub rivals: Vec<Rival>,
    /// It is known once the whole log has been read.
    pub load: Load,
}

/// Other shared cores that would explain a log about as well.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rival {
    pub cores: SharedCores,
    /// The jobs would then have brought so many times the work.
    pub work: f64,
}

/// The work that arrives in a unit of time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    pub mean: f64,
    /// In the busiest stretch.
    pub peak: f64,
}

impl Obstacle {
    /// It completes "the log cannot show it, since".
    pub fn words(self) -> &'static str {
        match self {
            Self::FewJobs => "it has under 1,000 jobs",
            Self::CoarseStamps => "its stamps are too coarse",
            Self::LoadTest => "a load test's arrivals follow its responses",
            Self::NotFcfs => "it is read as ps",
        }
    }
}

impl Contention {
    pub fn new(basis: Basis, cores: Option<SharedCores>) -> Self {
        Self { basis, cores, is_hinted: false, rivals: Vec::new(), load: Load::default() }
    }

    /// The share of time that each of the cores was busy.
    pub fn utilization(&self) -> Option<f64> {
        Some((self.load.mean / self.cores?.capacity()).min(1.0))
    }

    /// The most that the log allows that to be, whether or not any contention was found.
    pub fn utilization_max(&self) -> Option<f64> {
        let rivals =
            self.rivals.iter().map(|rival| rival.work * self.load.mean / rival.cores.capacity());
        let most = rivals.chain(self.utilization()).fold(0.0, f64::max).min(1.0);
        (!matches!(self.basis, Basis::Untested(_))).then_some(most)
    }
}
