//! The threads that hash passwords. Their number caps memory, and their queue is bounded, so a
//! flood of logins gets 503 instead of starving everything else.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    time::Duration,
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::password::{self, Scratch};
use crate::{
    heap,
    model::{AuthError, Password, Result, StoredHash},
};

const QUEUE_PER_WORKER: usize = 256;
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// Turns include the database work around a hash; spare ones keep the workers busy meanwhile.
const TURNS_PER_WORKER: usize = 3;
const KEEP_MEMORY_FOR: Duration = Duration::from_secs(5);

type Job = Box<dyn FnOnce(&mut Scratch) + Send>;

pub struct Hasher {
    jobs: flume::Sender<Job>,
    places: Arc<Semaphore>,
    turns: Arc<Semaphore>,
    capacity: usize,
}

/// The right to use the workers, from the head of the queue until it is dropped.
pub struct Turn {
    jobs: flume::Sender<Job>,
    permits: Arc<[OwnedSemaphorePermit; 2]>,
}

impl Hasher {
    pub fn start() -> Result<Self> {
        let workers = std::thread::available_parallelism().map_or(1, usize::from);
        heap::never_keep_large_blocks();
        let (jobs, queue) = flume::unbounded();
        for _ in 0..workers {
            let queue = queue.clone();
            let thread = std::thread::Builder::new().name("hasher".to_owned());
            thread.spawn(move || work(&queue)).map_err(AuthError::internal)?;
        }
        Ok(Self {
            jobs,
            capacity: workers * QUEUE_PER_WORKER,
            places: Arc::new(Semaphore::new(workers * QUEUE_PER_WORKER)),
            turns: Arc::new(Semaphore::new(workers * TURNS_PER_WORKER)),
        })
    }

    pub async fn turn(&self) -> Result<Turn> {
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(|_| AuthError::Busy)?;
        let turn =
            tokio::time::timeout(LONGEST_WAIT, Arc::clone(&self.turns).acquire_owned()).await;
        let turn = turn.map_err(|_| AuthError::Busy)?.map_err(AuthError::internal)?;
        Ok(Turn { jobs: self.jobs.clone(), permits: Arc::new([place, turn]) })
    }

    pub fn queue_length(&self) -> usize {
        self.capacity - self.places.available_permits()
    }

    #[cfg(test)]
    pub fn fill_queue(&self) -> OwnedSemaphorePermit {
        let all = u32::try_from(self.places.available_permits()).unwrap();
        Arc::clone(&self.places).try_acquire_many_owned(all).unwrap()
    }
}

impl Turn {
    pub async fn hash(&self, password: Password) -> Result<StoredHash> {
        self.run(move |scratch| password::hash(&password, scratch)).await
    }

    pub async fn verify(&self, password: Password, stored: StoredHash) -> Result<bool> {
        self.run(move |scratch| password::verify(&password, &stored, scratch)).await
    }

    async fn run<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Scratch) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (answer, answered) = oneshot::channel();
        // The job keeps the turn, so that clients who hang up cannot pile up work.
        let permits = Arc::clone(&self.permits);
        let job: Job = Box::new(move |scratch| {
            let result = task(scratch);
            drop(permits);
            _ = answer.send(result);
        });
        self.jobs.send(job).map_err(AuthError::internal)?;
        answered.await.map_err(AuthError::internal)?
    }
}

fn work(queue: &flume::Receiver<Job>) {
    while let Ok(first) = queue.recv() {
        // Lives for one busy spell, and goes back to the system after it.
        let mut scratch = Scratch::default();
        let more = std::iter::from_fn(|| queue.recv_timeout(KEEP_MEMORY_FOR).ok());
        for job in std::iter::once(first).chain(more) {
            _ = catch_unwind(AssertUnwindSafe(|| job(&mut scratch)));
        }
        drop(scratch);
        heap::release_free_pages();
    }
}
