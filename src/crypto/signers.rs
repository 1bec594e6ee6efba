//! The threads that sign tokens. A signature takes as long as a dozen whole `verify` requests, which
//! would wait behind it on a thread of theirs.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    time::Duration,
};

use tokio::sync::{Notify, oneshot};

use crate::model::{AuthError, Result};

/// Enough to keep a thread busy while a batch of refreshes is read and committed.
const SHORT_QUEUE_PER_WORKER: usize = 8;
/// Other signing could keep the queue long for good.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

type Job = Box<dyn FnOnce() + Send>;

pub struct Signers {
    jobs: flume::Sender<Job>,
    short_queue: usize,
    drained: Arc<Notify>,
}

impl Signers {
    pub fn start() -> Result<Self> {
        let workers = std::thread::available_parallelism().map_or(1, usize::from);
        // It needs no bound: it has one job for each request under way.
        let (jobs, queue) = flume::unbounded::<Job>();
        let (short_queue, drained) = (workers * SHORT_QUEUE_PER_WORKER, Arc::new(Notify::new()));
        for _ in 0..workers {
            let (queue, drained) = (queue.clone(), Arc::clone(&drained));
            let work = move || {
                for job in queue.iter() {
                    if queue.len() <= short_queue {
                        drained.notify_waiters();
                    }
                    _ = catch_unwind(AssertUnwindSafe(job));
                }
            };
            std::thread::Builder::new()
                .name("signer".to_owned())
                .spawn(work)
                .map_err(AuthError::internal)?;
        }
        Ok(Self { jobs, short_queue, drained })
    }

    /// While the queue is long, a request would wait there anyway. Those that wait here instead go on
    /// together, and so share their queries and their commit.
    pub async fn await_short_queue(&self) {
        let drained = self.drained.notified();
        if self.jobs.len() > self.short_queue {
            _ = tokio::time::timeout(LONGEST_PAUSE, drained).await;
        }
    }

    pub async fn run(
        &self,
        sign: impl FnOnce() -> Result<String> + Send + 'static,
    ) -> Result<String> {
        let (answer, answered) = oneshot::channel();
        let job = move || {
            // Clients that hang up must not pile up work.
            if !answer.is_closed() {
                _ = answer.send(sign());
            }
        };
        self.jobs.send(Box::new(job)).map_err(AuthError::internal)?;
        answered.await.map_err(AuthError::internal)?
    }
}
