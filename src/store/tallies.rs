//! The `daily_tallies` table.

use super::{Db, sql::query};
use crate::model::{Result, TallyKey, wire::word_of};

impl Db {
    pub async fn add_to_tally(&mut self, key: &TallyKey, count: i64) -> Result<()> {
        let sql = "INSERT INTO daily_tallies AS t (day, kind, method, total) VALUES ($1, $2, $3, $4) \
            ON CONFLICT (day, kind, method) DO UPDATE SET total = t.total + $4";
        self.run(query(sql).bind(key.day).bind(word_of(&key.kind)).bind(&key.method).bind(count))
            .await
    }

    pub async fn tallies_since(&mut self, day: i64) -> Result<Vec<(TallyKey, i64)>> {
        let sql = "SELECT day, kind, method, total FROM daily_tallies WHERE day >= $1";
        self.all(query(sql).bind(day), |row| {
            let key = TallyKey {
                day: row.get("day")?,
                kind: row.word("kind")?,
                method: row.get("method")?,
            };
            Ok((key, row.get("total")?))
        })
        .await
    }
}
