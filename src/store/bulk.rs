//! Queries over many users, for the operator's commands.

use std::{
    collections::{HashMap, HashSet},
    time::Duration,
};

use futures_util::TryStreamExt;

use super::{
    Db, Store,
    identities::{self, account_of, read_identity},
    sql::{Row, composed, placeholders, query},
    users::{COLUMN_COUNT, COLUMNS, bind_user, read_user},
};
use crate::model::{Account, AuthError, Identity, Result, User};

/// Longer than the 100 ms between a waiting process's tries for SQLite's write lock.
const PAUSE: Duration = Duration::from_millis(110);

impl Store {
    /// Between the batches of a long job.
    pub async fn let_others_write(&self) {
        if self.is_sqlite() {
            tokio::time::sleep(PAUSE).await;
        }
    }

    /// One statement, and so one moment's state, in an order that both databases agree on.
    pub async fn each_account<E: From<AuthError>>(
        &self,
        mut visit: impl FnMut(Account) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = format!(
            "SELECT u.{}, {} FROM users u LEFT JOIN identities i ON i.uid = u.uid ORDER BY u.uid{}",
            COLUMNS.replace(", ", ", u."),
            identities::COLUMNS,
            if self.is_sqlite() { "" } else { " COLLATE \"C\"" },
        );
        let mut db = self.read().await?;
        db.lift_deadlines().await.map_err(AuthError::from)?;
        let mut rows = db.stream(composed(sql)).map_err(AuthError::from)?;
        let mut open: Option<(User, Vec<Identity>)> = None;
        while let Some(row) = rows.try_next().await.map_err(AuthError::from)? {
            let user = read_user(&row)?;
            if let Some((done, identities)) = open.take_if(|(earlier, _)| earlier.uid != user.uid) {
                visit(account_of(done, identities))?;
            }
            let identity =
                row.get::<Option<String>>("subject")?.map(|_| read_identity(&row)).transpose()?;
            open.get_or_insert((user, Vec::new())).1.extend(identity);
        }
        open.map_or(Ok(()), |(user, identities)| visit(account_of(user, identities)))
    }

    /// An import touches index pages all over; with SQLite's usual 2 MiB it would write each many times.
    pub async fn prepare_for_import(&self) -> Result<()> {
        if self.is_sqlite() {
            self.writers.acquire().await?.script("PRAGMA cache_size = -60000").await?;
        }
        Ok(())
    }
}

impl Db {
    /// Takes each user with the marks of their import, and says whether they were inserted. One whose
    /// uid, address or phone number is taken is not.
    pub async fn insert_users(&mut self, users: &[(&User, Option<String>)]) -> Result<Vec<bool>> {
        if users.is_empty() {
            return Ok(Vec::new());
        }
        let sql = format!(
            "INSERT INTO users ({COLUMNS}, imported) {} ON CONFLICT DO NOTHING RETURNING uid, email, phone",
            self.values(users.len(), COLUMN_COUNT + 1)
        );
        let statement = users
            .iter()
            .fold(composed(sql), |statement, (user, marks)| bind_user(statement, user).bind(marks));
        let keys = |row: &Row| Ok((row.get("uid")?, row.get("email")?, row.get("phone")?));
        let mut inserted: HashSet<_> = self.all(statement, keys).await?.into_iter().collect();
        let was_inserted = |(user, _): &(&User, _)| {
            inserted.remove(&(user.uid.clone(), user.email.clone(), user.phone.clone()))
        };
        Ok(users.iter().map(was_inserted).collect())
    }

    /// By uid, for those of these users who have any.
    pub async fn import_marks(&mut self, uids: &[&str]) -> Result<HashMap<String, String>> {
        if uids.is_empty() {
            return Ok(HashMap::new());
        }
        let list = placeholders(1, uids.len());
        let sql = format!(
            "SELECT uid, imported FROM users WHERE imported IS NOT NULL AND uid IN ({list})"
        );
        let statement = uids.iter().fold(composed(sql), |statement, uid| statement.bind(uid));
        Ok(self
            .all(statement, |row| Ok((row.get("uid")?, row.get("imported")?)))
            .await?
            .into_iter()
            .collect())
    }

    pub async fn set_import_marks(&mut self, uid: &str, marks: &str) -> Result<()> {
        self.run(query("UPDATE users SET imported = $2 WHERE uid = $1").bind(uid).bind(marks)).await
    }
}
