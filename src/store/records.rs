//! Whole accounts in one query each, for the Admin API.

use super::{
    Db,
    identities::{self, read_account},
    sql::{Statement, composed},
    users::COLUMNS,
};
use crate::model::{Email, Phone, Provider, Record, Result};

/// What no two users can share.
#[derive(Hash)]
pub enum Key<'a> {
    Uid(&'a str),
    Email(&'a Email),
    Phone(&'a Phone),
    Identity(&'a Provider, &'a str),
}

/// `chosen` is what follows `FROM users`.
fn select(chosen: &str) -> Statement {
    composed(format!(
        "SELECT u.*, {}, (SELECT MAX(last_used_at) FROM sessions s WHERE s.uid = u.uid) AS last_used_at \
         FROM (SELECT {COLUMNS} FROM users {chosen}) u LEFT JOIN identities i ON i.uid = u.uid ORDER BY u.uid",
        identities::COLUMNS
    ))
}

impl Db {
    pub async fn record(&mut self, key: &Key<'_>) -> Result<Option<Record>> {
        let statement = match *key {
            Key::Uid(uid) => select("WHERE uid = $1").bind(uid),
            Key::Email(email) => select("WHERE email = $1").bind(email),
            Key::Phone(phone) => select("WHERE phone = $1").bind(phone),
            Key::Identity(provider, subject) => select(
                "WHERE uid = (SELECT uid FROM identities WHERE provider = $1 AND subject = $2)",
            )
            .bind(provider)
            .bind(subject),
        };
        Ok(self.records(statement).await?.pop())
    }

    /// By uid, along its index, so that the last page is as quick as the first.
    pub async fn records_after(&mut self, uid: &str, most: i64) -> Result<Vec<Record>> {
        self.records(select("WHERE uid > $1 ORDER BY uid LIMIT $2").bind(uid).bind(most)).await
    }

    async fn records(&mut self, statement: Statement) -> Result<Vec<Record>> {
        let rows = self.rows(statement).await?;
        let of_one_user = rows.chunk_by(|a, b| a.get::<String>("uid") == b.get("uid"));
        let read = |rows: &[super::sql::Row]| {
            Ok(Record { account: read_account(rows)?, last_used_at: rows[0].get("last_used_at")? })
        };
        of_one_user.map(read).collect()
    }
}
