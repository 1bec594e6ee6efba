//! The background work, and what monitoring asks.

use std::time::Duration;

use futures_util::future::join_all;

use super::Upkeep;
use crate::model::Result;

const HOUSEKEEPING_INTERVAL: Duration = Duration::from_mins(1);
/// Queues are polled, since commands and other instances fill them too.
const QUEUE_INTERVAL: Duration = Duration::from_millis(500);
/// For each queue, so that a receiver that is slow with one message holds up no other.
const SENDERS: usize = 4;
const TALLY_INTERVAL: Duration = Duration::from_secs(5);
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(5);

impl Upkeep {
    /// For a server as it starts. From now on commands queue webhooks only if it sends them.
    pub async fn publish_features(&self) -> Result<()> {
        let webhooks = self.settings.webhook.is_some();
        self.store.queue_webhooks(webhooks.then(|| self.clock.clone()));
        let mut db = self.store.write().await?;
        db.set_webhooks_served(webhooks).await?;
        db.commit().await
    }

    /// Never returns.
    pub async fn work_in_background(&self) {
        let senders = self.queues().flat_map(|queue| [queue; SENDERS]);
        let senders: Vec<_> =
            senders.map(|queue| repeat(QUEUE_INTERVAL, move || self.send_due(queue))).collect();
        tokio::join!(
            repeat(HOUSEKEEPING_INTERVAL, || self.keep_house()),
            repeat(QUEUE_INTERVAL, || self.copy_due_users()),
            repeat(TALLY_INTERVAL, || self.save_tallies()),
            join_all(senders)
        );
    }

    pub async fn keep_house(&self) -> Result<()> {
        self.keys.current().await?;
        self.forget_unsent_deletions().await?;
        self.store.sweep(self.clock.now()).await?;
        self.sweep_guests().await
    }

    pub async fn check_ready(&self) -> Result<()> {
        self.store.ping().await
    }

    pub fn hashing_queue(&self) -> usize {
        self.hasher.queue_length()
    }

    pub async fn close(&self) {
        _ = self.save_tallies().await;
        self.store.close().await;
    }

    #[cfg(test)]
    pub fn hasher(&self) -> &crate::crypto::Hasher {
        &self.hasher
    }
}

async fn repeat<F: Future<Output = Result<()>>>(interval: Duration, work: impl Fn() -> F) {
    loop {
        // A failure is logged where it arises, and the next round makes up for it.
        let pause = if work().await.is_ok() { interval } else { PAUSE_AFTER_FAILURE };
        tokio::time::sleep(pause).await;
    }
}

/// The wait before the next try: 2 s after the first, doubling up to 5 minutes.
pub(super) fn back_off(tries: i64) -> Duration {
    Duration::from_secs(1 << tries.clamp(1, 10)).min(Duration::from_mins(5))
}
