//! The `links` table.

use super::{
    Db,
    sql::{Row, query},
};
use crate::{
    crypto::TokenHash,
    model::{Email, Link, LinkKind, Result, Timestamp, time::days, wire::word_of},
};

fn read_link(row: &Row) -> Result<Link> {
    Ok(Link {
        kind: row.word("kind")?,
        uid: row.get("uid")?,
        email: row.get("email")?,
        continue_url: row.get("continue_url")?,
        valid_until: row.get("valid_until")?,
    })
}

impl Db {
    pub async fn insert_link(&mut self, code: TokenHash, link: &Link) -> Result<()> {
        let sql = "INSERT INTO links (code_hash, uid, kind, email, continue_url, valid_until, expires_at) \
            VALUES ($1, $2, $3, $4, $5, $6, $7)";
        let statement = query(sql).bind(code).bind(&link.uid).bind(word_of(&link.kind));
        let statement = statement.bind(&link.email).bind(&link.continue_url);
        self.run(statement.bind(link.valid_until).bind(link.valid_until + days(7))).await
    }

    pub async fn link(&mut self, code: TokenHash) -> Result<Option<Link>> {
        let sql =
            "SELECT kind, uid, email, continue_url, valid_until FROM links WHERE code_hash = $1";
        self.one(query(sql).bind(code), read_link).await
    }

    pub async fn has_link(
        &mut self,
        uid: &str,
        kind: LinkKind,
        valid_at: Timestamp,
    ) -> Result<bool> {
        let sql = "SELECT 1 FROM links WHERE uid = $1 AND kind = $2 AND valid_until > $3 LIMIT 1";
        self.exists(query(sql).bind(uid).bind(word_of(&kind)).bind(valid_at)).await
    }

    /// Those of one kind; or all, and with them every sign-in link and code. "All" spares those that
    /// undo a change of address, or whoever made the change could be rid of them.
    pub async fn delete_links(&mut self, uid: &str, kind: Option<LinkKind>) -> Result<()> {
        if kind.is_none() {
            self.delete_challenges_of(uid).await?;
        }
        let sql = "DELETE FROM links WHERE uid = $1 AND kind = COALESCE($2, NULLIF(kind, $3))";
        let kind = kind.as_ref().map(word_of);
        self.run(query(sql).bind(uid).bind(kind).bind(word_of(&LinkKind::RecoverEmail))).await
    }

    /// The oldest link that would give the user this address back.
    pub async fn undo_link_to(
        &mut self,
        uid: &str,
        email: &Email,
        now: Timestamp,
    ) -> Result<Option<Link>> {
        let sql = "SELECT kind, uid, email, continue_url, valid_until FROM links \
            WHERE uid = $1 AND email = $2 AND kind = $3 AND valid_until > $4 ORDER BY valid_until LIMIT 1";
        self.one(
            query(sql).bind(uid).bind(email).bind(word_of(&LinkKind::RecoverEmail)).bind(now),
            read_link,
        )
        .await
    }

    /// This link, and those of its kind that were made after it.
    pub async fn delete_links_from(&mut self, link: &Link) -> Result<()> {
        let sql = "DELETE FROM links WHERE uid = $1 AND kind = $2 AND valid_until >= $3";
        self.run(query(sql).bind(&link.uid).bind(word_of(&link.kind)).bind(link.valid_until)).await
    }
}
