//! Migrating, and the checks before it, which the start and `doctor` share.

use std::sync::LazyLock;

use sqlx::{
    SqlSafeStr,
    migrate::{Migrate, MigrateError, Migration, MigrationType, Migrator},
};

use super::{Db, OpenError, Store, connection::on_either, sql::query};

pub static MIGRATOR: LazyLock<Migrator> = LazyLock::new(|| {
    let read = |(version, description, sql): (i64, &'static str, &'static str)| {
        let no_transaction = sql.starts_with("-- no-transaction");
        Migration::new(
            version,
            description.into(),
            MigrationType::Simple,
            sql.into_sql_str(),
            no_transaction,
        )
    };
    Migrator::with_migrations(include!(concat!(env!("OUT_DIR"), "/migrations.rs")).map(read).into())
});
const HISTORY: &str = "_sqlx_migrations";

/// A table, an index or a type: all share one set of names.
struct Relation {
    name: String,
    owned: bool,
    writable: bool,
}

impl Store {
    /// The number of migrations that the next start will apply. Fails wherever that start would.
    pub async fn pending_migrations(&self) -> Result<usize, OpenError> {
        self.writers.acquire().await?.pending_migrations().await
    }

    pub(super) async fn migrate(&self) -> Result<(), OpenError> {
        let mut db = self.writers.acquire().await?;
        db.lift_deadlines().await?;
        // PostgreSQL's lock goes with the connection.
        on_either!(db.connection()?, connection => connection.lock().await)?;
        let pending = db.pending_migrations().await?;
        // While a migration waits for a table, so does every query of the instances that are serving.
        let setup =
            if db.is_sqlite() { "PRAGMA journal_mode = WAL" } else { "SET lock_timeout = '10s'" };
        db.script(setup).await?;
        if pending > 0 {
            on_either!(db.connection()?, it => MIGRATOR.run_direct(None, &mut **it, false).await)?;
        }
        Ok(())
    }
}

/// The names of the tables and indexes that a migration makes.
fn made_by(migration: &Migration) -> impl Iterator<Item = &str> {
    migration.sql.as_str().lines().filter_map(|line| {
        let made = line.strip_prefix("CREATE ")?.trim_start_matches("UNIQUE ");
        made.split(' ').nth(1)
    })
}

impl Db {
    async fn pending_migrations(&mut self) -> Result<usize, OpenError> {
        let may_create = self.check_writable().await?;
        let relations = self.relations().await?;
        let find = |name: &str| relations.iter().find(|relation| relation.name == name);
        let applied = match find(HISTORY) {
            Some(_) => self.applied_versions().await?,
            None => Vec::new(),
        };
        let (done, pending): (Vec<_>, Vec<_>) =
            MIGRATOR.iter().partition(|migration| applied.contains(&migration.version));
        if let Some(taken) = pending.iter().copied().flat_map(made_by).find_map(find) {
            return Err(OpenError::NameTaken(taken.name.clone()));
        }
        if !pending.is_empty() && !may_create {
            return Err(OpenError::CannotCreate);
        }
        let usable = |table: &Relation| table.writable && (table.owned || pending.is_empty());
        match done.into_iter().flat_map(made_by).filter_map(find).find(|table| !usable(table)) {
            Some(table) => Err(OpenError::CannotChange(table.name.clone())),
            None => Ok(pending.len()),
        }
    }

    async fn applied_versions(&mut self) -> Result<Vec<i64>, OpenError> {
        let applied =
            on_either!(self.connection()?, it => it.list_applied_migrations(HISTORY).await)?;
        let (ours, unknown): (Vec<_>, Vec<_>) = applied.iter().partition(|applied| {
            MIGRATOR.iter().any(|known| {
                (known.version, &known.checksum) == (applied.version, &applied.checksum)
            })
        });
        match unknown.first().map(|migration| migration.version) {
            None => Ok(ours.iter().map(|migration| migration.version).collect()),
            Some(_) if ours.is_empty() => Err(OpenError::NameTaken(HISTORY.to_owned())),
            Some(version) if MIGRATOR.version_exists(version) => {
                Err(MigrateError::VersionMismatch(version).into())
            }
            Some(version) => Err(OpenError::Newer(version)),
        }
    }

    /// Returns whether tables may be made too.
    async fn check_writable(&mut self) -> Result<bool, OpenError> {
        if self.is_sqlite() {
            self.script("BEGIN IMMEDIATE; ROLLBACK").await?;
            return Ok(true);
        }
        if !self
            .rows(query("SELECT 1 WHERE current_setting('transaction_read_only') = 'on'"))
            .await?
            .is_empty()
        {
            return Err(OpenError::ReadOnly);
        }
        Ok(!self
            .rows(query("SELECT 1 WHERE has_schema_privilege(current_schema(), 'CREATE')"))
            .await?
            .is_empty())
    }

    async fn relations(&mut self) -> Result<Vec<Relation>, OpenError> {
        let sql = if self.is_sqlite() {
            "SELECT LOWER(name) AS name, 1 AS owned, 1 AS writable FROM sqlite_master"
        } else {
            "SELECT relname::text AS name, pg_has_role(relowner, 'USAGE')::int::bigint AS owned, \
                (relkind <> 'r' OR (SELECT bool_and(has_table_privilege(c.oid, p)) \
                    FROM unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) p))::int::bigint AS writable \
             FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = current_schema() \
             UNION ALL SELECT typname::text, 0, 0 FROM pg_type t JOIN pg_namespace n ON n.oid = typnamespace \
             WHERE nspname = current_schema() AND typrelid = 0"
        };
        let read = |row: &super::sql::Row| {
            Ok(Relation {
                name: row.get("name")?,
                owned: row.get("owned")?,
                writable: row.get("writable")?,
            })
        };
        self.rows(query(sql)).await?.iter().map(read).collect()
    }
}
