//! All SQL. Each query is written once and runs on SQLite and on PostgreSQL.

mod activity;
mod applications;
mod attempts;
mod audit;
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

use std::sync::{Arc, RwLock};

pub use attempts::AttemptKeys;
pub use challenges::ChallengeKeys;
pub use connection::Db;
use connection::Pool;
pub use counters::{Counter, CounterKey};
pub use keys::KeyRecord;
pub use open::OpenError;
pub use outbox::Queue;
pub use project_copies::PendingCopy;
pub use records::Key;
use sql::{composed, query};

use crate::{
    crypto::Vault,
    model::{Clock, Result, Timestamp, User},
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
    pub standings: standings::Standings,
}

impl Store {
    fn new(url: &DatabaseUrl) -> Self {
        let readers = Pool::new(url, READERS);
        let writers = Pool::new(url, url.sqlite_file().map_or(POSTGRES_WRITERS, |_| 1));
        let standings = standings::Standings::start(readers.clone());
        Self {
            readers,
            writers,
            turns: turns::Turns::default(),
            vault: Arc::default(),
            webhook_clock: Arc::default(),
            long_reads: Arc::default(),
            standings,
        }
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
        let mut db = pool.acquire().await?;
        db.vault = Arc::clone(&self.vault);
        Ok(db)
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
