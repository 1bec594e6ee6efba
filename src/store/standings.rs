//! The reads behind a token, by its session's id, for many requests at once.

use std::{collections::HashMap, sync::Arc, time::Duration};

use super::{
    Db,
    identities::{self, read_account},
    sessions::{caller_columns, read_session},
    sql::Row,
};
use crate::model::{Holder, Profile, Result, Standing};

pub(super) const PATIENCE: Duration = Duration::from_secs(5);
const NEWEST_KEY: &str = "(SELECT MAX(serial) FROM signing_keys) AS newest_key_serial";
const SESSIONS: &str = "sessions s JOIN users u ON u.uid = s.uid";

impl Db {
    async fn rows_for(&mut self, select: &str, ids: &[Arc<str>]) -> Result<Vec<Row>> {
        let mut ids: Vec<_> = ids.iter().collect();
        ids.sort_unstable();
        ids.dedup();
        let sql = format!("{select} WHERE s.id IN ({{values}})");
        let statement = self.for_each_of(&sql, &ids, |statement, id| statement.bind(&***id));
        Ok(self.rows(statement).await?)
    }

    pub(super) async fn standings(&mut self, ids: &[Arc<str>]) -> Result<Vec<Option<Standing>>> {
        let select = format!(
            "SELECT s.id, s.provider, s.expires_at, u.disabled, u.uid, u.email, u.name, u.role, u.photo_url, \
            {NEWEST_KEY} FROM {SESSIONS}"
        );
        let rows = self.rows_for(&select, ids).await?;
        let found: HashMap<_, _> = rows.iter().map(read_standing).collect::<Result<_>>()?;
        Ok(ids.iter().map(|id| found.get(&**id).cloned()).collect())
    }

    /// A row that cannot be read fails its own request alone.
    pub(super) async fn holders(
        &mut self,
        ids: &[Arc<str>],
    ) -> Result<Vec<Option<Result<Arc<Holder>>>>> {
        let select = format!(
            "SELECT {}, {}, {NEWEST_KEY} FROM {SESSIONS} LEFT JOIN identities i ON i.uid = u.uid",
            caller_columns(),
            identities::COLUMNS
        );
        let mut by_session = HashMap::<String, Vec<Row>>::new();
        for row in self.rows_for(&select, ids).await? {
            by_session.entry(row.get("id")?).or_default().push(row);
        }
        let found: HashMap<_, _> =
            by_session.iter().map(|(id, rows)| (id.as_str(), read_holder(rows))).collect();
        Ok(ids.iter().map(|id| found.get(&**id).cloned()).collect())
    }
}

fn read_holder(rows: &[Row]) -> Result<Arc<Holder>> {
    Ok(Arc::new(Holder {
        account: read_account(rows)?,
        session: read_session(&rows[0])?,
        newest_key_serial: rows[0].get("newest_key_serial")?,
    }))
}

/// By position, since this is the hot path.
fn read_standing(row: &Row) -> Result<(String, Standing)> {
    let profile = Profile {
        provider: row.get(1)?,
        uid: row.get(4)?,
        email: row.get(5)?,
        name: row.get(6)?,
        role: row.get(7)?,
        photo_url: row.get(8)?,
    };
    Ok((
        row.get(0)?,
        Standing {
            profile: Arc::new(profile),
            expires_at: row.get(2)?,
            disabled: row.get(3)?,
            newest_key_serial: row.get(9)?,
        },
    ))
}
