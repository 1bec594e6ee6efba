//! The `users` table.

use super::{
    Db,
    sql::{Row, Statement, composed, placeholders, query},
};
use crate::model::{AuthError, Contact, Email, Language, Phone, Result, StoredHash, User};

/// In the order of [`bind_user`].
pub(super) const COLUMNS: &str = "uid, email, email_verified, name, photo_url, role, disabled, language, \
    password_hash, credentials_version, created_at, last_login_at, upstream_valid_from, phone, claims, evicted_at, uses_email_link, \
    factors, passkey_handle, operator";
pub(super) const COLUMN_COUNT: usize = 20;

pub(super) fn read_user(row: &Row) -> Result<User> {
    Ok(User {
        uid: row.get("uid")?,
        email: row.get("email")?,
        email_verified: row.get("email_verified")?,
        phone: row.get("phone")?,
        claims: row.get("claims")?,
        evicted_at: row.get("evicted_at")?,
        uses_email_link: row.get("uses_email_link")?,
        name: row.get("name")?,
        photo_url: row.get("photo_url")?,
        role: row.get("role")?,
        disabled: row.get("disabled")?,
        operator: row.get("operator")?,
        language: Language::from_stored(&row.get::<String>("language")?),
        password_hash: row.secret("password_hash")?.map(StoredHash),
        factors: row.json::<Option<_>>("factors")?.unwrap_or_default(),
        credentials_version: row.get("credentials_version")?,
        created_at: row.get("created_at")?,
        last_login_at: row.get("last_login_at")?,
        upstream_valid_from: row.get("upstream_valid_from")?,
    })
}

pub(super) fn bind_user(statement: Statement, user: &User) -> Statement {
    let (hash, factors) = (user.password_hash.clone().map(|hash| hash.0), user.factors.if_any());
    let statement = statement
        .bind(&user.uid)
        .bind(&user.email)
        .bind(user.email_verified)
        .bind(&user.name)
        .bind(&user.photo_url)
        .bind(&user.role)
        .bind(user.disabled)
        .bind(user.language.tag());
    let is_own = hash.as_ref().is_some_and(|hash| hash.starts_with(StoredHash::OWN));
    let statement = if is_own { statement.bind(hash) } else { statement.bind_secret(hash) };
    statement
        .bind(user.credentials_version)
        .bind(user.created_at)
        .bind(user.last_login_at)
        .bind(user.upstream_valid_from)
        .bind(&user.phone)
        .bind(&user.claims)
        .bind(user.evicted_at)
        .bind(user.uses_email_link)
        .bind_secret(factors.map(|factors| serde_json::json!(factors).to_string()))
        .bind(factors.and_then(|factors| factors.passkey_handle.as_ref()))
        .bind(user.operator)
}

impl Db {
    /// Returns false when the uid, the address or the phone number is taken.
    pub async fn insert_user(&mut self, user: &User) -> Result<bool> {
        self.before_change(&user.uid).await?;
        Ok(self.insert_users(&[(user, None)]).await? == [true])
    }

    pub async fn user(&mut self, uid: &str) -> Result<Option<User>> {
        self.one(
            composed(format!("SELECT {COLUMNS} FROM users WHERE uid = $1")).bind(uid),
            read_user,
        )
        .await
    }

    pub async fn user_by_email(&mut self, email: &Email) -> Result<Option<User>> {
        let sql = format!("SELECT {COLUMNS} FROM users WHERE email = $1");
        self.one(composed(sql).bind(email.as_str()), read_user).await
    }

    pub async fn user_by_phone(&mut self, phone: &Phone) -> Result<Option<User>> {
        self.one(
            composed(format!("SELECT {COLUMNS} FROM users WHERE phone = $1")).bind(phone),
            read_user,
        )
        .await
    }

    pub async fn user_by_contact(&mut self, contact: &Contact) -> Result<Option<User>> {
        match contact {
            Contact::Email(email) => self.user_by_email(email).await,
            Contact::Phone(phone) => self.user_by_phone(phone).await,
        }
    }

    pub async fn uid_by_passkey_handle(&mut self, handle: &str) -> Result<Option<String>> {
        self.one(query("SELECT uid FROM users WHERE passkey_handle = $1").bind(handle), |row| {
            row.get("uid")
        })
        .await
    }

    pub async fn operators(&mut self) -> Result<Vec<User>> {
        let sql = format!("SELECT {COLUMNS} FROM users WHERE operator = 1 ORDER BY uid");
        self.all(composed(sql), read_user).await
    }

    /// All of them, and those who have no factor.
    pub async fn count_operators(&mut self) -> Result<(i64, i64)> {
        let sql = "SELECT COUNT(*), COUNT(*) - COUNT(factors) FROM users WHERE operator = 1";
        Ok(self.one(query(sql), |row| Ok((row.get(0)?, row.get(1)?))).await?.unwrap_or_default())
    }

    pub async fn uids_after(&mut self, uid: &str, most: i64) -> Result<Vec<String>> {
        let sql = "SELECT uid FROM users WHERE uid > $1 ORDER BY uid LIMIT $2";
        self.all(query(sql).bind(uid).bind(most), |row| row.get("uid")).await
    }

    /// Reads a user and keeps every other change to them waiting until this transaction ends.
    pub async fn lock_user(&mut self, uid: &str) -> Result<Option<User>> {
        let sql =
            format!("UPDATE users SET disabled = disabled WHERE uid = $1 RETURNING {COLUMNS}");
        self.one(composed(sql).bind(uid), read_user).await
    }

    /// Writes back a user that this transaction has locked or inserted.
    pub async fn save_user(&mut self, user: &User) -> Result<()> {
        self.before_change(&user.uid).await?;
        let columns = COLUMNS.trim_start_matches("uid, ");
        let values = placeholders(2, COLUMN_COUNT - 1);
        let sql = format!("UPDATE users SET ({columns}) = ({values}) WHERE uid = $1");
        match self.execute(bind_user(composed(sql), user)).await {
            Err(sqlx::Error::Database(error)) if error.is_unique_violation() => {
                // PostgreSQL names the index, and SQLite the column.
                let about_phone = error.constraint().unwrap_or(error.message()).contains("phone");
                Err(if about_phone { AuthError::PhoneTaken } else { AuthError::EmailTaken })
            }
            other => Ok(other.map(drop)?),
        }
    }

    pub async fn delete_user(&mut self, uid: &str) -> Result<()> {
        self.before_change(uid).await?;
        self.run(query("DELETE FROM users WHERE uid = $1").bind(uid)).await
    }
}
