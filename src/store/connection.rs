//! Pools and connections of either database, and the deadlines that keep one from hanging the rest.

use std::{io, sync::Arc, time::Duration};

use futures_util::{StreamExt, TryStreamExt, stream::BoxStream};
use sqlx::{
    Executor, PgPool, Postgres, Sqlite, SqlitePool,
    pool::{PoolConnection, PoolOptions},
};
use tokio::{sync::OwnedMutexGuard, time::timeout};

use super::{
    journal::Journal,
    sql::{RawRow, Row, Statement},
};
use crate::{
    crypto::Vault,
    model::{AuthError, Result},
    settings::DatabaseUrl,
};

/// Long enough to wait out a batch of an import that another process is running.
const SQLITE_PATIENCE: Duration = Duration::from_secs(15);
pub(super) const POSTGRES_PATIENCE: Duration = Duration::from_secs(3);
const SQLITE_SETUP: &str = "PRAGMA busy_timeout = 15000; PRAGMA synchronous = FULL; \
    PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 67108864";
/// Set after connecting, because PgBouncer refuses them as start-up parameters.
const POSTGRES_SETUP: &str = "SET lock_timeout = '2s'; SET statement_timeout = '10s'; \
    SET idle_in_transaction_session_timeout = '20s'";
/// Past the statement timeout, silence means that the connection is lost.
const SILENCE: Duration = Duration::from_secs(12);

#[derive(Clone)]
pub(super) enum Pool {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

pub(super) enum Connection {
    Sqlite(PoolConnection<Sqlite>),
    Postgres(PoolConnection<Postgres>),
}

/// Runs the same code on the connection of either database.
macro_rules! on_either {
    ($connection:expr, $name:ident => $code:expr) => {
        match $connection {
            $crate::store::connection::Connection::Sqlite($name) => $code,
            $crate::store::connection::Connection::Postgres($name) => $code,
        }
    };
}
pub(super) use on_either;

impl Pool {
    pub fn new(url: &DatabaseUrl, size: u32) -> Self {
        match url {
            DatabaseUrl::Sqlite(options) => Self::Sqlite(
                PoolOptions::<Sqlite>::new()
                    .max_connections(size)
                    .acquire_timeout(SQLITE_PATIENCE)
                    .test_before_acquire(false)
                    .after_connect(|connection, _| {
                        Box::pin(async { connection.execute(SQLITE_SETUP).await.map(drop) })
                    })
                    .connect_lazy_with((**options).clone()),
            ),
            DatabaseUrl::Postgres { options, .. } => Self::Postgres(
                PoolOptions::<Postgres>::new()
                    .max_connections(size)
                    .acquire_timeout(POSTGRES_PATIENCE)
                    .after_connect(|connection, _| {
                        Box::pin(async { connection.execute(POSTGRES_SETUP).await.map(drop) })
                    })
                    .connect_lazy_with((**options).clone()),
            ),
        }
    }

    pub async fn acquire(&self) -> sqlx::Result<Db> {
        let connection = match self {
            Self::Sqlite(pool) => Connection::Sqlite(pool.acquire().await?),
            Self::Postgres(pool) => Connection::Postgres(pool.acquire().await?),
        };
        Ok(Db {
            connection: Some(connection),
            in_transaction: false,
            unhurried: false,
            turn: None,
            journal: None,
            vault: Arc::default(),
        })
    }

    pub async fn acquire_with(&self, vault: Arc<Vault>) -> Result<Db> {
        let mut db = self.acquire().await?;
        db.vault = vault;
        Ok(db)
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite(pool) => pool.close().await,
            Self::Postgres(pool) => pool.close().await,
        }
    }
}

/// A connection to run queries on. A transaction is undone unless it is committed.
pub struct Db {
    connection: Option<Connection>,
    in_transaction: bool,
    /// It has no deadlines, and so does not go back to its pool.
    unhurried: bool,
    pub(super) turn: Option<OwnedMutexGuard<()>>,
    pub(super) journal: Option<Journal>,
    pub(super) vault: Arc<Vault>,
}

impl Db {
    pub(super) fn is_sqlite(&self) -> bool {
        matches!(self.connection, Some(Connection::Sqlite(_)))
    }

    pub(super) fn connection(&mut self) -> sqlx::Result<&mut Connection> {
        self.connection.as_mut().ok_or(sqlx::Error::PoolClosed)
    }

    pub(super) async fn begin(&mut self) -> sqlx::Result<()> {
        // Before the await: a request that is dropped halfway through must still roll back.
        self.in_transaction = true;
        self.script(if self.is_sqlite() { "BEGIN IMMEDIATE" } else { "BEGIN" }).await
    }

    pub async fn commit(mut self) -> Result<()> {
        if !self.in_transaction {
            return Err(AuthError::internal("commit on a reading connection"));
        }
        if self.journal.is_some() {
            // Boxed, or every future that commits would have room for it.
            Box::pin(self.close_journal()).await?;
        }
        self.script("COMMIT").await?;
        self.in_transaction = false;
        Ok(())
    }

    /// For a migration, or a command that reads every user.
    pub(super) async fn lift_deadlines(&mut self) -> sqlx::Result<()> {
        if self.is_sqlite() {
            return Ok(());
        }
        self.unhurried = true;
        self.script("SET statement_timeout = 0; SET lock_timeout = 0").await
    }

    fn deadline(&self) -> Duration {
        if self.is_sqlite() || self.unhurried { Duration::MAX } else { SILENCE }
    }

    fn give_up<T>(&mut self) -> sqlx::Result<T> {
        self.connection.take().into_iter().for_each(discard);
        Err(io::Error::new(io::ErrorKind::TimedOut, "a query got no answer").into())
    }

    pub(super) async fn script(&mut self, sql: &'static str) -> sqlx::Result<()> {
        let deadline = self.deadline();
        let done = on_either!(self.connection()?, connection => {
            timeout(deadline, connection.execute(sql)).await.map(|done| done.map(drop))
        });
        done.unwrap_or_else(|_| self.give_up())
    }

    /// Returns the number of rows changed.
    pub(super) async fn execute(&mut self, statement: Statement) -> sqlx::Result<u64> {
        let (deadline, vault) = (self.deadline(), Arc::clone(&self.vault));
        let done = on_either!(self.connection()?, connection => {
            let done = timeout(deadline, connection.execute(statement.on(&vault)?)).await;
            done.map(|done| done.map(|done| done.rows_affected()))
        });
        done.unwrap_or_else(|_| self.give_up())
    }

    pub(super) fn stream(
        &mut self,
        statement: Statement,
    ) -> sqlx::Result<BoxStream<'_, sqlx::Result<Row>>> {
        let vault = Arc::clone(&self.vault);
        let rows = match self.connection()? {
            Connection::Sqlite(it) => {
                it.fetch(statement.on(&vault)?).map_ok(RawRow::Sqlite).boxed()
            }
            Connection::Postgres(it) => {
                it.fetch(statement.on(&vault)?).map_ok(RawRow::Postgres).boxed()
            }
        };
        Ok(rows.map_ok(move |raw| Row { raw, vault: Arc::clone(&vault) }).boxed())
    }

    pub(super) async fn rows(&mut self, statement: Statement) -> sqlx::Result<Vec<Row>> {
        let rows = timeout(self.deadline(), self.stream(statement)?.try_collect()).await;
        rows.unwrap_or_else(|_| self.give_up())
    }

    pub(super) async fn run(&mut self, statement: Statement) -> Result<()> {
        Ok(self.execute(statement).await.map(drop)?)
    }

    /// Returns whether any row was changed.
    pub(super) async fn changes(&mut self, statement: Statement) -> Result<bool> {
        Ok(self.execute(statement).await? > 0)
    }

    pub(super) async fn all<T>(
        &mut self,
        statement: Statement,
        read: fn(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.rows(statement).await?.iter().map(read).collect()
    }

    pub(super) async fn one<T>(
        &mut self,
        statement: Statement,
        read: fn(&Row) -> Result<T>,
    ) -> Result<Option<T>> {
        self.rows(statement).await?.first().map(read).transpose()
    }

    pub(super) async fn exists(&mut self, statement: Statement) -> Result<bool> {
        Ok(!self.rows(statement).await?.is_empty())
    }

    #[cfg(test)]
    pub async fn texts(&mut self, sql: &str) -> Vec<String> {
        self.all(super::sql::composed(sql.to_owned()), |row| row.get(0)).await.unwrap()
    }
}

/// Closes the socket without a goodbye, which a silent peer would never answer.
fn discard(connection: Connection) {
    on_either!(connection, connection => drop(connection.detach()));
}

impl Drop for Db {
    fn drop(&mut self) {
        let Some(mut connection) = self.connection.take() else { return };
        let (Ok(runtime), false) = (tokio::runtime::Handle::try_current(), self.unhurried) else {
            return discard(connection);
        };
        let (in_transaction, turn) = (self.in_transaction, self.turn.take());
        // The pool would wait for ever on a silent connection, and so lose its place.
        runtime.spawn(async move {
            let clean = !in_transaction
                || on_either!(&mut connection, connection => {
                    matches!(timeout(SILENCE, connection.execute("ROLLBACK")).await, Ok(Ok(_)))
                });
            drop(turn);
            match clean {
                true => on_either!(connection, it => _ = timeout(SILENCE, { it }.return_to_pool()).await),
                false => discard(connection),
            }
        });
    }
}
