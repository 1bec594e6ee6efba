//! The `identities` table.

use super::{
    Db,
    sql::{Row, composed, query},
    users::{self, read_user},
};
use crate::model::{Account, Identity, Provider, Result, Timestamp, User};

/// Named apart from the user's own, for queries that join the two.
pub(super) const COLUMNS: &str = "i.provider AS their_provider, i.subject, i.email AS their_email, i.name AS their_name, i.photo_url AS their_photo_url";

pub(super) fn read_identity(row: &Row) -> Result<Identity> {
    Ok(Identity {
        provider: row.get("their_provider")?,
        subject: row.get("subject")?,
        email: row.get("their_email")?,
        name: row.get("their_name")?,
        photo_url: row.get("their_photo_url")?,
    })
}

/// From a user's rows in a join: one for each identity, or one with none.
pub(super) fn read_account(rows: &[Row]) -> Result<Account> {
    let linked = rows.iter().filter(|row| row.get::<Option<String>>("subject") != Ok(None));
    Ok(account_of(read_user(&rows[0])?, linked.map(read_identity).collect::<Result<_>>()?))
}

/// Sorts here, since the two databases order text differently.
pub(super) fn account_of(user: User, mut identities: Vec<Identity>) -> Account {
    identities.sort_by(|a, b| a.provider.cmp(&b.provider));
    Account { user, identities }
}

impl Db {
    /// Returns false when the identity is someone's already, or the user has another of that provider.
    pub async fn insert_identity(
        &mut self,
        uid: &str,
        identity: &Identity,
        linked_at: Option<Timestamp>,
    ) -> Result<bool> {
        self.before_change(uid).await?;
        let sql = "INSERT INTO identities (provider, subject, uid, email, name, photo_url, linked_at) \
            VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING";
        let statement = query(sql)
            .bind(&identity.provider)
            .bind(&identity.subject)
            .bind(uid)
            .bind(&identity.email);
        self.changes(statement.bind(&identity.name).bind(&identity.photo_url).bind(linked_at)).await
    }

    pub async fn identities(&mut self, uid: &str) -> Result<Vec<Identity>> {
        self.all(
            composed(format!("SELECT {COLUMNS} FROM identities i WHERE uid = $1")).bind(uid),
            read_identity,
        )
        .await
    }

    pub async fn identity(&mut self, uid: &str, provider: &Provider) -> Result<Option<Identity>> {
        Ok(self.identities(uid).await?.into_iter().find(|identity| identity.provider == *provider))
    }

    pub async fn identities_linked_since(
        &mut self,
        uid: &str,
        since: Timestamp,
    ) -> Result<Vec<Identity>> {
        let sql = format!("SELECT {COLUMNS} FROM identities i WHERE uid = $1 AND linked_at >= $2");
        self.all(composed(sql).bind(uid).bind(since), read_identity).await
    }

    pub async fn account(&mut self, user: User) -> Result<Account> {
        let identities = self.identities(&user.uid).await?;
        Ok(account_of(user, identities))
    }

    pub async fn user_by_identity(
        &mut self,
        provider: &Provider,
        subject: &str,
    ) -> Result<Option<User>> {
        let owner = "SELECT uid FROM identities WHERE provider = $1 AND subject = $2";
        let sql = format!("SELECT {} FROM users WHERE uid = ({owner})", users::COLUMNS);
        self.one(composed(sql).bind(provider).bind(subject), read_user).await
    }

    /// That of one provider, or all.
    pub async fn delete_identities(
        &mut self,
        uid: &str,
        provider: Option<&Provider>,
    ) -> Result<()> {
        self.before_change(uid).await?;
        let sql = "DELETE FROM identities WHERE uid = $1 AND provider = COALESCE($2, provider)";
        self.run(query(sql).bind(uid).bind(provider)).await
    }
}
