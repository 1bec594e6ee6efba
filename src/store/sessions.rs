//! The `sessions` table.

use std::sync::LazyLock;

use super::{
    Db,
    sql::{Row, composed, query, to_json},
    users::{self, read_user},
};
use crate::model::{Caller, Provider, Result, SecondFactor, Session, Timestamp};

const COLUMNS: &str = "s.id, s.provider, s.cookie_hash, s.refresh_salt, s.auth_time, \
    s.created_at AS opened_at, s.last_used_at, s.expires_at, s.address, s.user_agent, s.second_factor, s.service_key, s.claims AS session_claims, \
    s.by_mail, s.parent";

/// Of `users u` and `sessions s`.
pub(super) fn caller_columns() -> &'static str {
    static BOTH: LazyLock<String> =
        LazyLock::new(|| format!("u.{}, {COLUMNS}", users::COLUMNS.replace(", ", ", u.")));
    &BOTH
}

pub(super) fn read_session(row: &Row) -> Result<Session> {
    Ok(Session {
        id: row.get("id")?,
        provider: row.get("provider")?,
        second_factor: row.json("second_factor")?,
        cookie_hash: row.get("cookie_hash")?,
        refresh_salt: row.get("refresh_salt")?,
        auth_time: row.get("auth_time")?,
        created_at: row.get("opened_at")?,
        last_used_at: row.get("last_used_at")?,
        expires_at: row.get("expires_at")?,
        address: row.get("address")?,
        user_agent: row.get("user_agent")?,
        service_key: row.get("service_key")?,
        claims: row.get("session_claims")?,
        by_mail: row.get("by_mail")?,
        parent: row.get("parent")?,
        cookie_shown: false,
    })
}

impl Db {
    pub async fn insert_session(&mut self, uid: &str, session: &Session) -> Result<()> {
        let sql = "INSERT INTO sessions (uid, id, provider, cookie_hash, refresh_salt, auth_time, created_at, \
            last_used_at, expires_at, address, user_agent, service_key, claims, by_mail, parent, second_factor) \
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)";
        let statement = query(sql)
            .bind(uid)
            .bind(&session.id)
            .bind(session.provider.id())
            .bind(&session.cookie_hash)
            .bind(&session.refresh_salt)
            .bind(session.auth_time)
            .bind(session.created_at)
            .bind(session.last_used_at)
            .bind(session.expires_at)
            .bind(&session.address)
            .bind(&session.user_agent)
            .bind(&session.service_key)
            .bind(&session.claims)
            .bind(session.by_mail)
            .bind(&session.parent)
            .bind(session.second_factor.as_ref().map(to_json).transpose()?);
        self.run(statement).await
    }

    /// A session and its user, whether or not either may still be used.
    pub async fn caller(&mut self, session_id: &str) -> Result<Option<Caller>> {
        let read = |row: &Row| Ok(Caller { user: read_user(row)?, session: read_session(row)? });
        let sql = format!(
            "SELECT {} FROM sessions s JOIN users u ON u.uid = s.uid WHERE s.id = $1",
            caller_columns()
        );
        self.one(composed(sql).bind(session_id), read).await
    }

    pub async fn live_sessions(
        &mut self,
        uid: &str,
        now: Timestamp,
        most: i64,
    ) -> Result<Vec<Session>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM sessions s WHERE uid = $1 AND expires_at > $2 ORDER BY last_used_at DESC LIMIT $3"
        );
        self.all(composed(sql).bind(uid).bind(now).bind(most), read_session).await
    }

    /// Records a use, and holds the session until this transaction ends. False when it is gone.
    pub async fn touch_session(&mut self, session: &Session) -> Result<bool> {
        Ok(!self.touch_sessions(&[session], true).await?.is_empty())
    }

    /// Returns the ids of those that it holds. Unless it `waits`, it leaves out those that are held elsewhere.
    pub(super) async fn touch_sessions(
        &mut self,
        sessions: &[&Session],
        waits: bool,
    ) -> Result<Vec<String>> {
        let free = match waits || self.is_sqlite() {
            true => "",
            false => {
                "AND id IN (SELECT id FROM sessions WHERE id IN (SELECT used FROM v) FOR NO KEY UPDATE SKIP LOCKED)"
            }
        };
        let sql = format!(
            "WITH v (used, used_at, ends_at, used_from) AS ({{values}}) \
            UPDATE sessions SET last_used_at = used_at, expires_at = ends_at, address = used_from \
            FROM v WHERE id = used {free} RETURNING id"
        );
        let statement = self.for_each_of(&sql, sessions, |statement, it| {
            statement.bind(&it.id).bind(it.last_used_at).bind(it.expires_at).bind(&it.address)
        });
        self.all(statement, |row| row.get(0)).await
    }

    /// Makes a session one that has just signed in by `provider`.
    pub async fn renew_session(
        &mut self,
        id: &str,
        provider: &Provider,
        now: Timestamp,
    ) -> Result<()> {
        let sql =
            "UPDATE sessions SET provider = $2, auth_time = $3, created_at = $3 WHERE id = $1";
        self.run(query(sql).bind(id).bind(provider).bind(now)).await
    }

    pub async fn set_second_factor(
        &mut self,
        id: &str,
        factor: Option<&SecondFactor>,
    ) -> Result<()> {
        let sql = "UPDATE sessions SET second_factor = $2 WHERE id = $1";
        self.run(query(sql).bind(id).bind(factor.map(to_json).transpose()?)).await
    }

    /// When the session's custom token was first exchanged, which is now if it never was.
    pub async fn first_exchange(
        &mut self,
        session_id: &str,
        now: Timestamp,
    ) -> Result<Option<Timestamp>> {
        let sql = "UPDATE sessions SET exchanged_at = COALESCE(exchanged_at, $2) WHERE id = $1 RETURNING exchanged_at";
        self.one(query(sql).bind(session_id).bind(now), |row| row.get("exchanged_at")).await
    }

    /// With those that were opened from it.
    pub async fn delete_session(&mut self, uid: &str, session_id: &str) -> Result<bool> {
        let sql = "DELETE FROM sessions WHERE uid = $1 AND id = $2";
        let existed = self.changes(query(sql).bind(uid).bind(session_id)).await?;
        // Apart, so that it sees one that was opened while the first waited.
        let sql = "DELETE FROM sessions WHERE uid = $1 AND parent = $2";
        self.run(query(sql).bind(uid).bind(session_id)).await.map(|()| existed)
    }

    /// Gives one session's grants, and the sessions opened from it, to another.
    pub async fn pass_on_apps(&mut self, uid: &str, from: &str, to: &str) -> Result<()> {
        let sql = "UPDATE sessions SET parent = $3 WHERE uid = $1 AND parent = $2";
        self.run(query(sql).bind(uid).bind(from).bind(to)).await?;
        let sql = "UPDATE openid_grants SET session_id = $2 WHERE session_id = $1";
        self.run(query(sql).bind(from).bind(to)).await
    }

    pub async fn delete_sessions(&mut self, uid: &str, except: Option<&str>) -> Result<()> {
        let sql = "DELETE FROM sessions WHERE uid = $1 AND id <> $2";
        self.run(query(sql).bind(uid).bind(except.unwrap_or_default())).await
    }
}
