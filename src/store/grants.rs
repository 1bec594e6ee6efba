//! The `openid_grants` table.

use super::{
    Db,
    sql::{query, to_json},
};
use crate::model::{Grant, GrantedApp, Result, Timestamp};

impl Db {
    /// Returns false when its client is gone.
    pub async fn insert_grant(&mut self, grant: &Grant) -> Result<bool> {
        let sql = "INSERT INTO openid_grants (id, session_id, client_id, code_hash, refresh_salt, terms, expires_at) \
            SELECT $1, $2, id, $4, $5, $6, $7 FROM openid_clients WHERE id = $3";
        let statement = query(sql)
            .bind(&grant.id)
            .bind(&grant.session_id)
            .bind(&grant.client_id)
            .bind(&grant.code_hash)
            .bind(&grant.refresh_salt)
            .bind(to_json(&grant.terms)?)
            .bind(grant.expires_at);
        self.changes(statement).await
    }

    pub async fn grant(&mut self, id: &str, now: Timestamp) -> Result<Option<Grant>> {
        let sql = "SELECT id, session_id, client_id, code_hash, refresh_salt, terms, expires_at \
            FROM openid_grants WHERE id = $1 AND expires_at > $2";
        self.one(query(sql).bind(id).bind(now), |row| {
            Ok(Grant {
                id: row.get("id")?,
                session_id: row.get("session_id")?,
                client_id: row.get("client_id")?,
                code_hash: row.get("code_hash")?,
                refresh_salt: row.get("refresh_salt")?,
                terms: row.json("terms")?,
                expires_at: row.get("expires_at")?,
            })
        })
        .await
    }

    pub async fn has_grant(&mut self, session_id: &str, client_id: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM openid_grants WHERE session_id = $1 AND client_id = $2 LIMIT 1";
        self.exists(query(sql).bind(session_id).bind(client_id)).await
    }

    /// Returns false when its code has been exchanged before.
    pub async fn redeem_grant(&mut self, id: &str, now: Timestamp, end: Timestamp) -> Result<bool> {
        let sql = "UPDATE openid_grants SET last_used_at = $2, expires_at = $3 WHERE id = $1 AND last_used_at IS NULL";
        self.changes(query(sql).bind(id).bind(now).bind(end)).await
    }

    /// Records a use, and holds the grant until this transaction ends. False when it is gone.
    pub async fn touch_grant(&mut self, id: &str, now: Timestamp, end: Timestamp) -> Result<bool> {
        let sql = "UPDATE openid_grants SET last_used_at = $2, expires_at = $3 WHERE id = $1";
        self.changes(query(sql).bind(id).bind(now).bind(end)).await
    }

    pub async fn delete_grant(&mut self, id: &str) -> Result<()> {
        self.run(query("DELETE FROM openid_grants WHERE id = $1").bind(id)).await
    }

    pub async fn delete_unredeemed_grant(&mut self, id: &str) -> Result<()> {
        self.run(query("DELETE FROM openid_grants WHERE id = $1 AND last_used_at IS NULL").bind(id))
            .await
    }

    /// Of one client or of all, on all of the user's devices. Returns whether there were any.
    pub async fn delete_grants(&mut self, uid: &str, client_id: Option<&str>) -> Result<bool> {
        let sql = "DELETE FROM openid_grants WHERE session_id IN (SELECT id FROM sessions WHERE uid = $1) \
            AND client_id = COALESCE($2, client_id)";
        self.changes(query(sql).bind(uid).bind(client_id)).await
    }

    /// The one used last comes first.
    pub async fn granted_apps(&mut self, uid: &str, now: Timestamp) -> Result<Vec<GrantedApp>> {
        let sql = "SELECT c.id, c.name, MAX(g.last_used_at) AS used_at FROM sessions s \
            JOIN openid_grants g ON g.session_id = s.id JOIN openid_clients c ON c.id = g.client_id \
            WHERE s.uid = $1 AND s.expires_at > $2 AND g.expires_at > $2 AND g.last_used_at IS NOT NULL \
            GROUP BY c.id, c.name ORDER BY used_at DESC";
        self.all(query(sql).bind(uid).bind(now), |row| {
            Ok(GrantedApp {
                client_id: row.get("id")?,
                name: row.get("name")?,
                last_used_at: row.get("used_at")?,
            })
        })
        .await
    }
}
