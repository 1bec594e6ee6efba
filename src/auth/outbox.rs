//! Sending the mail, texts and webhooks that are queued.

use std::time::Duration;

use super::{Core, Upkeep, upkeep::back_off};
use crate::{
    model::{Result, text::single_line},
    store::Queue,
    upstream::{DeliveryError, mail::Mailer, texts, webhook},
};

/// Renewed for as long as the relay takes.
const LEASE: Duration = Duration::from_secs(30);

impl Core {
    /// Those that this instance sends from.
    pub(super) fn queues(&self) -> impl Iterator<Item = Queue> + use<> {
        let texts = self.settings.site.methods.phone.then_some(Queue::Texts);
        let webhooks = self.settings.webhook.as_ref().map(|_| Queue::Webhooks);
        [Some(Queue::Mail), texts, webhooks].into_iter().flatten()
    }
}

impl Upkeep {
    pub async fn send_due(&self, queue: Queue) -> Result<()> {
        let what = queue.noun();
        loop {
            let now = self.clock.now();
            let Some(id) = self.store.read().await?.next_due(queue, now).await? else {
                return Ok(());
            };
            let mut db = self.store.write().await?;
            let Some((letter, tries)) = db.claim_queued(queue, &id, now, now + LEASE).await? else {
                continue;
            };
            db.commit().await?;

            let sent = tokio::select! {
                sent = self.deliver(queue, &id, &letter) => sent,
                never = self.keep_lease(queue, &id) => never,
            };
            let mut db = self.store.write().await?;
            if queue == Queue::Texts {
                db.mark_undelivered(&id, sent.is_err()).await?;
            }
            if let Err(cause) = &sent {
                db.set_last_error(queue, self.clock.now(), &single_line(&cause.to_string(), 500))
                    .await?;
            }
            match sent {
                Ok(()) => db.dequeue(queue, &id).await?,
                Err(DeliveryError::Refused(cause)) => {
                    tracing::error!(id, cause, "a {what} was refused for good");
                    db.dequeue(queue, &id).await?;
                }
                Err(DeliveryError::Passing(cause)) => {
                    tracing::error!(id, tries, cause, "cannot send a {what}; it will be retried");
                    db.put_off(queue, &id, self.clock.now() + back_off(tries)).await?;
                }
            }
            db.commit().await?;
        }
    }

    async fn deliver(&self, queue: Queue, id: &str, json: &str) -> Result<(), DeliveryError> {
        // serde's message could quote a code.
        let unreadable = |_| DeliveryError::passing("it is unreadable");
        if queue == Queue::Mail {
            let letter = serde_json::from_str(json).map_err(unreadable)?;
            return Mailer(&self.settings.mail, &self.settings.site).deliver(id, &letter).await;
        }
        let off = || DeliveryError::passing("this instance sends none");
        let web = self.web.as_ref().ok_or_else(off)?;
        if queue == Queue::Webhooks {
            let receiver = self.settings.webhook.as_ref().ok_or_else(off)?;
            return webhook::deliver(receiver, web, id, json, self.clock.now()).await;
        }
        let text = serde_json::from_str(json).map_err(unreadable)?;
        texts::deliver(&self.settings.texts.gateway, web, id, &text, self.clock.now()).await
    }

    /// Never returns.
    async fn keep_lease<T>(&self, queue: Queue, id: &str) -> T {
        loop {
            tokio::time::sleep(LEASE / 3).await;
            if let Ok(mut db) = self.store.write().await
                && db.put_off(queue, id, self.clock.now() + LEASE).await.is_ok()
            {
                _ = db.commit().await;
            }
        }
    }

    pub async fn mail_backlog(&self) -> Result<i64> {
        self.store.read().await?.backlog(Queue::Mail).await
    }

    pub async fn text_backlog(&self) -> Result<i64> {
        self.store.read().await?.backlog(Queue::Texts).await
    }

    pub async fn webhook_backlog(&self) -> Result<i64> {
        self.store.read().await?.backlog(Queue::Webhooks).await
    }
}
