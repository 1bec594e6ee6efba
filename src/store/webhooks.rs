//! What `webhook_outbox` has beyond the other queues: its rows stay, and can be sent again.

use std::time::Duration;

use super::{
    Db,
    paging::{Order, Paged},
    sql::query,
};
use crate::model::{Listing, Place, Result, Timestamp, time::days, webhook::Delivery};

/// For this long one is tried, and kept.
pub(super) const WEBHOOK_LIFE: Duration = days(7);

impl Db {
    pub async fn webhooks(
        &mut self,
        waiting_only: bool,
        place: &Place,
    ) -> Result<Listing<Delivery>> {
        let chosen = if waiting_only { "run_at IS NOT NULL" } else { "TRUE" };
        let paged = Paged {
            select: format!(
                "SELECT id, letter, tries, run_at, expires_at FROM webhook_outbox WHERE {chosen}"
            ),
            bound: 0,
            order: Order::NewestFirst("expires_at", "id"),
            read: |row| {
                Ok(Delivery {
                    id: row.get("id")?,
                    body: row.json("letter")?,
                    tries: row.get("tries")?,
                    next_try: row.get("run_at")?,
                    expires_at: row.get("expires_at")?,
                })
            },
            key: |it| (it.expires_at.0, &it.id),
        };
        self.page(paged, |statement| statement, place).await
    }

    /// Returns false when there is none of this id.
    pub async fn requeue_webhook(&mut self, id: &str, now: Timestamp) -> Result<bool> {
        let sql = "UPDATE webhook_outbox SET tries = 0, run_at = $2, expires_at = $3 WHERE id = $1";
        self.changes(query(sql).bind(id).bind(now).bind(now + WEBHOOK_LIFE)).await
    }
}
