//! The `outbox`, `text_outbox` and `webhook_outbox` tables: what has yet to be sent.

use serde::Serialize;

use super::{
    Db,
    sql::{Statement, composed, query, to_json},
};
use crate::model::{Result, Timestamp, time::days};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Queue {
    Mail,
    Texts,
    Webhooks,
}

impl Queue {
    /// What it holds.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Mail => "mail",
            Self::Texts => "text",
            Self::Webhooks => "webhook",
        }
    }

    fn query(self, sql: &str) -> Statement {
        let table = match self {
            Self::Mail => "outbox",
            Self::Texts => "text_outbox",
            Self::Webhooks => "webhook_outbox",
        };
        composed(sql.replace("{}", table))
    }
}

impl Db {
    pub async fn enqueue(
        &mut self,
        queue: Queue,
        id: &str,
        letter: &impl Serialize,
        now: Timestamp,
        give_up_at: Timestamp,
    ) -> Result<()> {
        let sql =
            "INSERT INTO {} (id, letter, tries, run_at, expires_at) VALUES ($1, $2, 0, $3, $4)";
        self.run(
            queue
                .query(sql)
                .bind(id)
                .bind_secret(Some(to_json(letter)?))
                .bind(now)
                .bind(give_up_at),
        )
        .await
    }

    pub async fn next_due(&mut self, queue: Queue, now: Timestamp) -> Result<Option<String>> {
        let sql =
            "SELECT id FROM {} WHERE run_at <= $1 AND expires_at > $1 ORDER BY run_at LIMIT 1";
        self.one(queue.query(sql).bind(now), |row| row.get("id")).await
    }

    /// The letter's JSON and the number of this try. Other instances keep off it until `lease_end`.
    pub async fn claim_queued(
        &mut self,
        queue: Queue,
        id: &str,
        now: Timestamp,
        lease_end: Timestamp,
    ) -> Result<Option<(String, i64)>> {
        let sql = "UPDATE {} SET tries = tries + 1, run_at = $3 WHERE id = $1 AND run_at <= $2 RETURNING letter, tries";
        let statement = queue.query(sql).bind(id).bind(now).bind(lease_end);
        self.one(statement, |row| {
            Ok((row.secret("letter")?.unwrap_or_default(), row.get("tries")?))
        })
        .await
    }

    pub async fn is_queued(&mut self, queue: Queue, id: &str) -> Result<bool> {
        self.exists(queue.query("SELECT 1 FROM {} WHERE id = $1").bind(id)).await
    }

    pub async fn put_off(&mut self, queue: Queue, id: &str, run_at: Timestamp) -> Result<()> {
        self.run(queue.query("UPDATE {} SET run_at = $2 WHERE id = $1").bind(id).bind(run_at)).await
    }

    pub async fn dequeue(&mut self, queue: Queue, id: &str) -> Result<()> {
        let sql = match queue {
            Queue::Webhooks => "UPDATE {} SET run_at = NULL WHERE id = $1",
            Queue::Mail | Queue::Texts => "DELETE FROM {} WHERE id = $1",
        };
        self.run(queue.query(sql).bind(id)).await
    }

    pub async fn backlog(&mut self, queue: Queue) -> Result<i64> {
        let count = self
            .one(queue.query("SELECT COUNT(*) FROM {} WHERE run_at >= 0"), |row| row.get(0))
            .await?;
        Ok(count.unwrap_or_default())
    }

    pub async fn set_last_error(
        &mut self,
        queue: Queue,
        now: Timestamp,
        cause: &str,
    ) -> Result<()> {
        let sql = "INSERT INTO queue_errors (queue, at, cause, expires_at) VALUES ($1, $2, $3, $4) \
            ON CONFLICT (queue) DO UPDATE SET at = $2, cause = $3, expires_at = $4";
        self.run(query(sql).bind(queue.noun()).bind(now).bind(cause).bind(now + days(7))).await
    }

    pub async fn last_error(&mut self, queue: Queue) -> Result<Option<(Timestamp, String)>> {
        let sql = "SELECT at, cause FROM queue_errors WHERE queue = $1";
        self.one(query(sql).bind(queue.noun()), |row| Ok((row.get("at")?, row.get("cause")?))).await
    }
}
