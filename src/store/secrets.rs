//! Encrypting the secrets in the database, and moving them from one key to the next.

use super::{
    Db, OpenError, Store,
    sql::{composed, query},
};
use crate::{
    crypto::{SecretKey, Vault},
    model::{Result, StoredHash},
};

/// Each table with its key, which is text, and its secret column.
const SECRETS: [(&str, &str, &str); 7] = [
    ("signing_keys", "kid", "private_key"),
    ("users", "uid", "factors"),
    ("users", "uid", "password_hash"),
    ("outbox", "id", "letter"),
    ("text_outbox", "id", "letter"),
    ("webhook_outbox", "id", "letter"),
    ("ceremonies", "handle_hash", "state"),
];
const LOOKED_AT_ONCE: i64 = 2000;

impl Db {
    /// Each with whether every secret is under it.
    async fn keys_in_use(&mut self) -> Result<Vec<(String, bool)>> {
        self.all(query("SELECT id, settled FROM secret_keys"), |row| {
            Ok((row.get("id")?, row.get("settled")?))
        })
        .await
    }
}

impl Store {
    /// Changes nothing. It seals only with a key that the servers are known to have.
    pub async fn unlock(self, keys: &[SecretKey]) -> Result<Self, OpenError> {
        let in_use = self.read().await?.keys_in_use().await?;
        if !in_use.iter().all(|(id, _)| keys.iter().any(|key| key.id == *id)) {
            return Err(if keys.is_empty() { OpenError::KeyMissing } else { OpenError::KeyWrong });
        }
        let mut keys = if in_use.is_empty() { Vec::new() } else { keys.to_vec() };
        keys.sort_by_key(|key| in_use.iter().all(|(id, _)| *id != key.id));
        Ok(self.with_vault(Vault(keys)))
    }

    /// For a server: also puts every secret under the first key. It can be stopped at any point.
    pub async fn unlock_and_seal(self, keys: &[SecretKey]) -> Result<Self, OpenError> {
        let store = self.unlock(keys).await?;
        let Some(first) = keys.first() else { return Ok(store) };
        let store = store.with_vault(Vault(keys.to_vec()));
        // Always looked through: another process may have written with another key since, or with none.
        let mut db = store.write().await?;
        db.run(
            query("INSERT INTO secret_keys (id, settled) VALUES ($1, 0) ON CONFLICT DO NOTHING")
                .bind(&first.id),
        )
        .await?;
        db.commit().await?;

        let mut moved = 0;
        for place in SECRETS {
            moved += store.reseal(place, first).await?;
        }
        if store.read().await?.keys_in_use().await? == [(first.id.clone(), true)] {
            return Ok(store);
        }
        let settled = !store.is_sqlite() || store.scrub().await?;
        let mut db = store.write().await?;
        db.run(query("DELETE FROM secret_keys WHERE id <> $1").bind(&first.id)).await?;
        let settle = "INSERT INTO secret_keys (id, settled) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET settled = $2";
        db.run(query(settle).bind(&first.id).bind(settled)).await?;
        db.commit().await?;
        tracing::info!(moved, "every secret is encrypted with the first key of GAPURA_SECRET_KEY");
        Ok(store)
    }

    /// For a command. A database that no server has started on is sealed from its first row.
    pub async fn unlock_or_begin(self, keys: &[SecretKey]) -> Result<Self, OpenError> {
        let is_new = self.read().await?.newest_key_serial().await?.is_none();
        if is_new { self.unlock_and_seal(keys).await } else { self.unlock(keys).await }
    }

    /// SQLite's free pages and its log still hold what stood there before. False if a reader kept the log.
    async fn scrub(&self) -> Result<bool> {
        let mut db = self.acquire(&self.writers).await?;
        db.script("VACUUM").await?;
        let busy = db.one(query("PRAGMA wal_checkpoint(TRUNCATE)"), |row| row.get(0)).await?
            != Some(false);
        if busy {
            tracing::warn!(
                "another process is reading the database, so its log still holds plain secrets; restart without it"
            );
        }
        Ok(!busy)
    }

    /// Returns how many it has changed.
    async fn reseal(
        &self,
        (table, key, column): (&str, &str, &str),
        first: &SecretKey,
    ) -> Result<usize, OpenError> {
        let (mut after, mut moved, mark) = (String::new(), 0, first.mark());
        loop {
            let page = format!(
                "SELECT {key}, {column} FROM {table} WHERE {key} > $1 ORDER BY {key} LIMIT $2"
            );
            let page = composed(page).bind(&after).bind(LOOKED_AT_ONCE);
            let rows: Vec<(String, Option<String>)> =
                self.read().await?.all(page, |row| Ok((row.get(0)?, row.get(1)?))).await?;
            let Some((last, _)) = rows.last() else { return Ok(moved) };
            after.clone_from(last);

            let is_due = |it: &String| !it.starts_with(&mark) && !it.starts_with(StoredHash::OWN);
            let due: Vec<_> =
                rows.into_iter().filter_map(|(id, it)| Some((id, it.filter(is_due)?))).collect();
            if due.is_empty() {
                continue;
            }
            let mut db = self.write().await?;
            db.run(query("UPDATE secret_keys SET settled = 0")).await?;
            for (id, stored) in due {
                let plain = self.vault.open(stored.clone()).map_err(|_| OpenError::KeyWrong)?;
                // An instance that is serving may have written something newer.
                let update = composed(format!(
                    "UPDATE {table} SET {column} = $3 WHERE {key} = $1 AND {column} = $2"
                ));
                db.run(update.bind(id).bind(&stored).bind_secret(Some(plain))).await?;
                moved += 1;
            }
            db.commit().await?;
        }
    }
}
