//! The `activity` table.

use super::{Db, sql::query};
use crate::model::{Activity, Event, Result, Timestamp, wire::word_of};

impl Db {
    pub async fn insert_activity(
        &mut self,
        uid: &str,
        activity: Activity,
        expires_at: Timestamp,
    ) -> Result<()> {
        let sql = "INSERT INTO activity (uid, at, event, detail, address, user_agent, expires_at, actor) \
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        let statement = query(sql).bind(uid).bind(activity.at).bind(word_of(&activity.event));
        let statement = statement.bind(activity.detail).bind(activity.address);
        self.run(statement.bind(activity.user_agent).bind(expires_at).bind(activity.actor)).await
    }

    /// Newest first.
    pub async fn activity(&mut self, uid: &str, most: i64) -> Result<Vec<Activity>> {
        let sql = "SELECT at, event, detail, actor, address, user_agent FROM activity WHERE uid = $1 ORDER BY at DESC LIMIT $2";
        self.all(query(sql).bind(uid).bind(most), |row| {
            Ok(Activity {
                at: row.get("at")?,
                event: row.word("event")?,
                detail: row.get("detail")?,
                actor: row.get("actor")?,
                address: row.get("address")?,
                user_agent: row.get("user_agent")?,
            })
        })
        .await
    }

    pub async fn count_events(&mut self, uid: &str, event: Event, since: Timestamp) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM activity WHERE uid = $1 AND event = $2 AND at >= $3";
        let statement = query(sql).bind(uid).bind(word_of(&event)).bind(since);
        Ok(self.one(statement, |row| row.get(0)).await?.unwrap_or_default())
    }
}
