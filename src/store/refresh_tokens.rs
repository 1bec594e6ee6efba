//! The `refresh_tokens` and `openid_refresh_tokens` tables.

use super::{
    Db,
    sql::{Statement, composed},
};
use crate::{
    crypto::TokenHash,
    model::{Chain, ChainKind, Result, Timestamp},
};

/// `$1` is the chain's id.
fn on(chain: Chain, sql: &str) -> Statement {
    let (table, owner) = match chain.kind {
        ChainKind::Session => ("refresh_tokens", "session_id"),
        ChainKind::Grant => ("openid_refresh_tokens", "grant_id"),
    };
    composed(sql.replace("{tokens}", table).replace("{owner}", owner)).bind(chain.id)
}

impl Db {
    pub async fn insert_refresh_token(
        &mut self,
        chain: Chain<'_>,
        generation: i64,
        hash: TokenHash,
    ) -> Result<()> {
        let sql = "INSERT INTO {tokens} ({owner}, generation, token_hash) VALUES ($1, $2, $3) \
            ON CONFLICT DO NOTHING";
        self.run(on(chain, sql).bind(generation).bind(hash)).await
    }

    /// The generation of a refresh token that is still good.
    pub async fn refresh_generation(
        &mut self,
        chain: Chain<'_>,
        hash: TokenHash,
        now: Timestamp,
    ) -> Result<Option<i64>> {
        let sql = "SELECT generation FROM {tokens} WHERE {owner} = $1 AND token_hash = $2 \
            AND (expires_at IS NULL OR expires_at > $3)";
        self.one(on(chain, sql).bind(hash).bind(now), |row| row.get("generation")).await
    }

    pub async fn newest_generation(&mut self, chain: Chain<'_>) -> Result<i64> {
        let sql = "SELECT COALESCE(MAX(generation), 0) FROM {tokens} WHERE {owner} = $1";
        Ok(self.one(on(chain, sql), |row| row.get(0)).await?.unwrap_or_default())
    }

    /// Gives the tokens before this generation their end, unless they have one.
    pub async fn retire_predecessors(
        &mut self,
        chain: Chain<'_>,
        generation: i64,
        end: Timestamp,
    ) -> Result<()> {
        let sql = "UPDATE {tokens} SET expires_at = $3 \
            WHERE {owner} = $1 AND generation < $2 AND expires_at IS NULL";
        self.run(on(chain, sql).bind(generation).bind(end)).await
    }
}
