//! The `refresh_tokens` and `openid_refresh_tokens` tables.

use std::sync::Arc;

use super::{Db, Store, sql::composed};
use crate::{
    crypto::TokenHash,
    model::{Chain, ChainKind, Result, Session, Timestamp},
};

/// A refresh token that has been presented.
pub struct Spending {
    pub token: TokenHash,
    /// `None` when it is to stay in use.
    pub successor: Option<TokenHash>,
    pub now: Timestamp,
    /// Until when the tokens before it still work.
    pub grace_ends: Timestamp,
}

/// With the session as the refresh leaves it.
pub type Refresh = Arc<(Session, Spending)>;

fn for_kind(kind: ChainKind, sql: &str) -> String {
    let (table, owner) = match kind {
        ChainKind::Session => ("refresh_tokens", "session_id"),
        ChainKind::Grant => ("openid_refresh_tokens", "grant_id"),
    };
    sql.replace("{tokens}", table).replace("{owner}", owner)
}

impl Store {
    /// Records the use and spends the token, durably. `None` when the session is gone; otherwise
    /// whether the token was still good.
    pub async fn refresh(&self, uid: &str, refresh: Refresh) -> Result<Option<bool>> {
        if let Some(good) = self.refreshes.ask(Arc::clone(&refresh)).await? {
            return Ok(Some(good));
        }
        // Its row may only be held elsewhere, which a batch must not wait for.
        let alone = self.write_for(uid).await?.commit_refreshes(&[refresh], true).await?;
        Ok(alone.into_iter().flatten().next())
    }
}

impl Db {
    pub(super) async fn commit_refreshes(
        mut self,
        refreshes: &[Refresh],
        waits: bool,
    ) -> Result<Vec<Option<bool>>> {
        let sessions: Vec<_> = refreshes.iter().map(|it| &it.0).collect();
        let held = self.touch_sessions(&sessions, waits).await?;
        let is_held = |it: &&Refresh| held.contains(&it.0.id);
        let spendings: Vec<_> =
            refreshes.iter().filter(is_held).map(|it| (&*it.0.id, &it.1)).collect();
        let mut good = self.spend_refresh_tokens(ChainKind::Session, &spendings).await?.into_iter();
        self.commit().await?;
        Ok(refreshes.iter().map(|it| is_held(&it).then(|| good.next()).flatten()).collect())
    }

    /// For chains that this transaction holds, each by its id. Says of each token whether it was good.
    ///
    /// It takes three statements, with a few parameters for each token, however long anyone has made their chain.
    pub async fn spend_refresh_tokens(
        &mut self,
        kind: ChainKind,
        spendings: &[(&str, &Spending)],
    ) -> Result<Vec<bool>> {
        let shown: Vec<_> = spendings.iter().map(|(id, it)| (*id, &it.token, it.now)).collect();
        let generations = self.refresh_generations(kind, &shown).await?;
        let (mut used, mut added) = (Vec::new(), Vec::new());
        for (&(id, spending), generation) in spendings.iter().zip(&generations) {
            if let Some((generation, successor)) = generation.zip(spending.successor.as_ref()) {
                used.push((id, generation, spending.grace_ends));
                added.push((id, generation + 1, successor));
            }
        }
        self.retire_tokens_before(kind, &used).await?;
        self.insert_refresh_tokens(kind, &added).await?;
        Ok(generations.iter().map(Option::is_some).collect())
    }

    async fn retire_tokens_before(
        &mut self,
        kind: ChainKind,
        used: &[(&str, i64, Timestamp)],
    ) -> Result<()> {
        if used.is_empty() {
            return Ok(());
        }
        // With no statistics, SQLite could take the index by expiry, where all these rows are one run.
        let index = if self.is_sqlite() { "INDEXED BY {tokens}_in_use" } else { "" };
        let sql = [
            "WITH v (chain, used, ends_at) AS ({values}) UPDATE {tokens}",
            index,
            "SET expires_at = ends_at FROM v \
                WHERE {owner} = chain AND generation < used AND expires_at IS NULL",
        ];
        let statement = self.for_each_of(&for_kind(kind, &sql.join(" ")), used, |statement, it| {
            statement.bind(it.0).bind(it.1).bind(it.2)
        });
        self.run(statement).await
    }

    pub async fn insert_refresh_token(
        &mut self,
        chain: Chain<'_>,
        generation: i64,
        hash: TokenHash,
    ) -> Result<()> {
        self.insert_refresh_tokens(chain.kind, &[(chain.id, generation, &hash)]).await
    }

    async fn insert_refresh_tokens(
        &mut self,
        kind: ChainKind,
        tokens: &[(&str, i64, &TokenHash)],
    ) -> Result<()> {
        if tokens.is_empty() {
            return Ok(());
        }
        let sql = for_kind(
            kind,
            "INSERT INTO {tokens} ({owner}, generation, token_hash) {values} ON CONFLICT DO NOTHING",
        );
        self.run(
            self.for_each_of(&sql, tokens, |statement, it| {
                statement.bind(it.0).bind(it.1).bind(it.2)
            }),
        )
        .await
    }

    /// The generation of each token of a chain, if it is still good at the time given.
    pub async fn refresh_generations(
        &mut self,
        kind: ChainKind,
        shown: &[(&str, &TokenHash, Timestamp)],
    ) -> Result<Vec<Option<i64>>> {
        if shown.is_empty() {
            return Ok(Vec::new());
        }
        let sql = "WITH v (chain, shown) AS ({values}) SELECT chain, shown, generation, expires_at \
            FROM v CROSS JOIN {tokens} WHERE {owner} = chain AND token_hash = shown";
        let statement = self.for_each_of(&for_kind(kind, sql), shown, |statement, it| {
            statement.bind(it.0).bind(it.1)
        });
        let found: Vec<(String, String, i64, Option<Timestamp>)> = self
            .all(statement, |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?)))
            .await?;
        let generation = |&(id, token, now): &(&str, &TokenHash, Timestamp)| {
            let good = |row: &&(String, String, i64, Option<Timestamp>)| {
                row.0 == id && token.matches(&row.1) && row.3.is_none_or(|end| end > now)
            };
            found.iter().find(good).map(|row| row.2)
        };
        Ok(shown.iter().map(generation).collect())
    }

    pub async fn newest_generation(&mut self, chain: Chain<'_>) -> Result<i64> {
        let sql = "SELECT COALESCE(MAX(generation), 0) FROM {tokens} WHERE {owner} = $1";
        Ok(self
            .one(composed(for_kind(chain.kind, sql)).bind(chain.id), |row| row.get(0))
            .await?
            .unwrap_or_default())
    }
}
