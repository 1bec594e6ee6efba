//! One query, or one commit, for all the requests that are waiting.
//!
//! A batch begins only after its requests have arrived, and nothing is kept between batches, so each
//! request sees every change that was committed before it came.

use std::time::Duration;

use tokio::sync::{mpsc, oneshot};

use crate::model::{AuthError, Result};

const LARGEST_BATCH: usize = 64;

type Waiter<Asked, Answer> = (Asked, oneshot::Sender<Result<Answer>>);

pub struct Batches<Asked, Answer>(mpsc::UnboundedSender<Waiter<Asked, Answer>>);

impl<Asked, Answer> Clone for Batches<Asked, Answer> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<Asked: Send + 'static, Answer: Send + 'static> Batches<Asked, Answer> {
    /// `work` answers in the order in which it is asked. After `patience`, a connection that has gone
    /// silent stops holding up every request behind it.
    pub(super) fn start<F: Future<Output = Result<Vec<Answer>>> + Send>(
        patience: Duration,
        work: impl Fn(Vec<Asked>) -> F + Send + 'static,
    ) -> Self {
        // It needs no bound of its own: it has an entry for each request under way, and those of
        // clients that have hung up cost no work.
        let (queue, mut waiting) = mpsc::unbounded_channel::<Waiter<Asked, Answer>>();
        tokio::spawn(async move {
            let mut batch = Vec::new();
            while waiting.recv_many(&mut batch, LARGEST_BATCH).await > 0 {
                // Requests that are ready to run get to join, or the first would often go alone.
                tokio::task::yield_now().await;
                while batch.len() < LARGEST_BATCH
                    && let Ok(waiter) = waiting.try_recv()
                {
                    batch.push(waiter);
                }
                batch.retain(|(_, waiter)| !waiter.is_closed());
                if batch.is_empty() {
                    continue;
                }
                let (asked, waiters): (_, Vec<_>) = batch.drain(..).unzip();
                let done = tokio::time::timeout(patience, work(asked)).await;
                match done
                    .unwrap_or_else(|cause| Err(AuthError::unavailable("the database", cause)))
                {
                    Ok(answers) => {
                        waiters.into_iter().zip(answers).for_each(|(to, it)| _ = to.send(Ok(it)))
                    }
                    Err(error) => {
                        // Those behind would each wait just as long for the same refusal.
                        let behind = std::iter::from_fn(|| waiting.try_recv().ok().map(|it| it.1));
                        waiters.into_iter().chain(behind).for_each(|to| _ = to.send(Err(error)));
                    }
                }
            }
        });
        Self(queue)
    }

    pub async fn ask(&self, asked: Asked) -> Result<Answer> {
        let (answer, answered) = oneshot::channel();
        self.0.send((asked, answer)).map_err(AuthError::internal)?;
        answered.await.map_err(AuthError::internal)?
    }
}
