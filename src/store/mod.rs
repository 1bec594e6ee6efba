//! All SQL. Each query is written once and runs on SQLite and on PostgreSQL.

mod activity;
mod applications;
mod attempts;
mod audit;
mod batches;
mod bulk;
mod ceremonies;
mod challenges;
mod connection;
mod counters;
mod deletions;
mod grants;
mod guests;
mod identities;
mod journal;
mod keys;
mod links;
mod open;
mod outbox;
mod paging;
mod project_copies;
mod records;
mod refresh_tokens;
mod schema;
mod search;
mod secrets;
mod service_keys;
mod sessions;
mod sql;
mod standings;
mod tallies;
mod turns;
mod users;
mod webhooks;

use std::{
    sync::{Arc, RwLock},
    time::Duration,
};

pub use attempts::AttemptKeys;
use batches::Batches;
pub use challenges::ChallengeKeys;
pub use connection::Db;
use connection::Pool;
pub use counters::{Counter, CounterKey};
pub use keys::KeyRecord;
pub use open::OpenError;
pub use outbox::Queue;
pub use project_copies::PendingCopy;
pub use records::Key;
pub use refresh_tokens::Spending;
#[cfg(test)]
pub use schema::MIGRATOR;
use sql::{composed, query};

use crate::{
    crypto::{Vault, is_identifier},
    model::{Clock, Holder, Result, Standing, Timestamp, User},
    settings::DatabaseUrl,
};

const EXPIRING_TABLES: &[&str] = &[
    "sessions",
    "refresh_tokens",
    "openid_grants",
    "openid_refresh_tokens",
    "counters",
    "known_addresses",
    "attempts",
    "links",
    "outbox",
    "text_outbox",
    "webhook_outbox",
    "audit_entries",
    "queue_errors",
    "challenges",
    "ceremonies",
    "activity",
    "deletions",
];
/// Few enough that no statement holds up the writers or meets its timeout.
const SWEPT_AT_ONCE: u64 = 2000;
const READERS: u32 = 4;
const POSTGRES_WRITERS: u32 = 6;

#[derive(Clone)]
pub struct Store {
    /// Apart from the writers, so that waiting for locks never stops a read.
    readers: Pool,
    /// On SQLite one connection, so that writers queue in order instead of polling for the lock.
    writers: Pool,
    turns: turns::Turns,
    vault: Arc<Vault>,
    /// There is one while webhooks are queued.
    webhook_clock: Arc<RwLock<Option<Clock>>>,
    /// Lets one long read run at a time, so that they leave the readers to `verify`.
    long_reads: Arc<tokio::sync::Mutex<()>>,
    /// By the session's id, as is the next.
    pub standings: Batches<Arc<str>, Option<Standing>>,
    holders: Batches<Arc<str>, Option<Result<Arc<Holder>>>>,
    refreshes: Batches<refresh_tokens::Refresh, Option<bool>>,
}

impl Store {
    fn new(url: &DatabaseUrl) -> Self {
        let readers = Pool::new(url, READERS);
        let writers = Pool::new(url, url.sqlite_file().map_or(POSTGRES_WRITERS, |_| 1));
        Self::on(readers, writers, Arc::default())
    }

    /// The batches take the vault along, so they start afresh with each.
    fn on(readers: Pool, writers: Pool, vault: Arc<Vault>) -> Self {
        let connect = |pool: &Pool| {
            let (pool, vault) = (pool.clone(), Arc::clone(&vault));
            move || {
                let (pool, vault) = (pool.clone(), Arc::clone(&vault));
                async move { pool.acquire_with(vault).await }
            }
        };
        let (for_standings, for_holders, for_refreshes) =
            (connect(&readers), connect(&readers), connect(&writers));
        Self {
            standings: Batches::start(standings::PATIENCE, move |ids: Vec<_>| {
                let db = for_standings();
                async move { db.await?.standings(&ids).await }
            }),
            holders: Batches::start(standings::PATIENCE, move |ids: Vec<_>| {
                let db = for_holders();
                async move { db.await?.holders(&ids).await }
            }),
            // A writer's own deadlines are enough, and allow for an import's batch.
            refreshes: Batches::start(Duration::MAX, move |refreshes: Vec<_>| {
                let db = for_refreshes();
                async move {
                    let mut db = db.await?;
                    db.begin().await?;
                    db.commit_refreshes(&refreshes, false).await
                }
            }),
            readers,
            writers,
            turns: turns::Turns::default(),
            vault,
            webhook_clock: Arc::default(),
            long_reads: Arc::default(),
        }
    }

    fn with_vault(self, vault: Vault) -> Self {
        Self::on(self.readers, self.writers, Arc::new(vault))
    }

    /// A session with its whole account, whether or not either may still be used.
    pub async fn holder(&self, session_id: &str) -> Result<Option<Arc<Holder>>> {
        // PostgreSQL would refuse some texts, and with them everyone else's in the batch.
        if !is_identifier(session_id) {
            return Ok(None);
        }
        self.holders.ask(session_id.into()).await?.transpose()
    }

    pub fn is_sqlite(&self) -> bool {
        matches!(self.writers, Pool::Sqlite(_))
    }

    pub async fn read(&self) -> Result<Db> {
        self.acquire(&self.readers).await
    }

    /// For a query that may read every row of a large table.
    pub async fn read_at_length(&self) -> Result<Db> {
        let turn = Arc::clone(&self.long_reads).lock_owned().await;
        let mut db = self.read().await?;
        db.turn = Some(turn);
        Ok(db)
    }

    async fn acquire(&self, pool: &Pool) -> Result<Db> {
        pool.acquire_with(Arc::clone(&self.vault)).await
    }

    pub async fn write(&self) -> Result<Db> {
        let mut db = self.acquire(&self.writers).await?;
        db.begin().await?;
        db.journal = self.new_journal();
        Ok(db)
    }

    /// For a transaction that may have to wait for rows of this user.
    pub async fn write_for(&self, uid: &str) -> Result<Db> {
        let turn = if self.is_sqlite() { None } else { Some(self.turns.wait(uid).await?) };
        let mut db = self.write().await?;
        db.turn = turn;
        Ok(db)
    }

    /// Begins a transaction that keeps every other change to this user waiting.
    pub async fn edit_user(&self, uid: &str) -> Result<(Db, Option<User>)> {
        let mut db = self.write_for(uid).await?;
        let user = db.lock_user(uid).await?;
        Ok((db, user))
    }

    pub async fn ping(&self) -> Result<()> {
        self.read().await?.exists(query("SELECT 1 FROM signing_keys LIMIT 1")).await.map(drop)
    }

    pub async fn sweep(&self, now: Timestamp) -> Result<()> {
        for table in EXPIRING_TABLES {
            let expired = format!("FROM {table} WHERE expires_at <= $1 LIMIT {SWEPT_AT_ONCE}");
            // On PostgreSQL, waiting for a row that a request holds could end in a deadlock.
            let rows = match self.is_sqlite() {
                true => format!("rowid IN (SELECT rowid {expired})"),
                false => {
                    format!("ctid = ANY (ARRAY (SELECT ctid {expired} FOR UPDATE SKIP LOCKED))")
                }
            };
            let mut swept = SWEPT_AT_ONCE;
            while swept == SWEPT_AT_ONCE {
                let mut db = self.write().await?;
                swept = db
                    .execute(composed(format!("DELETE FROM {table} WHERE {rows}")).bind(now))
                    .await?;
                db.commit().await?;
            }
        }
        Ok(())
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }
}
