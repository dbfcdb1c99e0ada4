//! One server under a discipline that ranks its jobs, or picks them at random.

use super::single::SingleServer;
use crate::node::discipline::Preemption;
use crate::node::engine::Queue;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::slots::Slots;
use crate::node::spec::Node;

pub(crate) struct Ranked {
    node: Node,
    /// Each job with the service that it still needs. Its `left` is when it last joined the queue
    /// or got the server.
    present: Slots<(Job, f64)>,
    queue: Queue,
    /// The job in service and when it will be done; infinity if there is none.
    serving: (usize, f64),
    /// When the server last fell free.
    freed_at: f64,
}

impl Ranked {
    pub fn new(node: Node) -> Self {
        Self {
            queue: Queue::new(&node),
            node,
            present: Slots::default(),
            serving: (0, f64::INFINITY),
            freed_at: f64::NAN,
        }
    }

    #[inline(always)]
    fn start(&mut self, slot: usize, now: f64) {
        let (job, remaining) = &mut self.present[slot];
        job.delay += now - job.left;
        job.start = now.min(job.start);
        job.left = now;
        self.serving = (slot, now + *remaining);
    }
}

impl SingleServer for Ranked {
    #[inline(always)]
    fn take(&mut self, job: Job) {
        let slot = self.present.insert((job, job.service));
        let job = &self.present[slot].0;
        self.queue.push(slot, self.node.rank(job, job.service), job);
    }

    #[inline(always)]
    fn serve(&mut self, now: f64, next_arrival: f64, history: &mut History) -> f64 {
        let mut busy = 0.0;
        let (slot, until) = self.serving;
        if until == f64::INFINITY {
            let Some(next) = self.queue.pop(now) else { return busy };
            history.totals.switches += f64::from(self.freed_at == now);
            self.start(next, now);
        } else if self.node.discipline.preemption != Preemption::Never
            && let Some((best_rank, best)) = self.queue.best()
        {
            let (job, remaining) = &mut self.present[slot];
            let rank = self.node.rank(job, until - now);
            if best_rank < rank {
                busy += now - job.left;
                *remaining = until - now;
                job.left = now;
                self.queue.pop(now);
                self.queue.push(slot, rank, job);
                history.totals.switches += 1.0;
                self.start(best, now);
            }
        }
        while self.serving.1 <= next_arrival {
            let (slot, until) = self.serving;
            let (job, _) = &self.present[slot];
            busy += until - job.left;
            history.complete(job, until, 1);
            self.present.remove(slot);
            // If a job arrives just as the server falls free, choose only once it has queued.
            match if until < next_arrival { self.queue.pop(until) } else { None } {
                Some(next) => {
                    history.totals.switches += 1.0;
                    self.start(next, until)
                }
                None => {
                    self.serving.1 = f64::INFINITY;
                    self.freed_at = until;
                }
            }
        }
        busy
    }
}
