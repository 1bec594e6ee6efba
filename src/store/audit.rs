//! The `audit_entries` table.

use super::{
    Db,
    paging::{Order, Paged},
    sql::{Row, Statement, any_holds, composed, escape_like},
};
use crate::model::{
    Actor, AuditEntry, AuditFilter, Listing, Place, Result, Timestamp, wire::word_of,
};

const COLUMNS: &str = "id, at, door, actor, address, action, uid, subject, detail";

fn read_entry(row: &Row) -> Result<AuditEntry> {
    Ok(AuditEntry {
        id: row.get("id")?,
        at: row.get("at")?,
        actor: Actor {
            door: row.word("door")?,
            name: row.get("actor")?,
            address: row.get("address")?,
        },
        action: row.word("action")?,
        uid: row.get("uid")?,
        subject: row.get("subject")?,
        detail: row.get("detail")?,
    })
}

impl Db {
    pub async fn insert_audit_entry(
        &mut self,
        entry: &AuditEntry,
        expires_at: Timestamp,
    ) -> Result<()> {
        let sql = format!(
            "INSERT INTO audit_entries ({COLUMNS}, expires_at) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)"
        );
        let statement = composed(sql)
            .bind(&entry.id)
            .bind(entry.at)
            .bind(word_of(&entry.actor.door))
            .bind(&entry.actor.name)
            .bind(&entry.actor.address)
            .bind(word_of(&entry.action))
            .bind(&entry.uid)
            .bind(&entry.subject)
            .bind(&entry.detail);
        self.run(statement.bind(expires_at)).await
    }

    pub async fn audit_entries(
        &mut self,
        filter: &AuditFilter,
        place: &Place,
    ) -> Result<Listing<AuditEntry>> {
        let paged = Paged {
            select: format!(
                "SELECT {COLUMNS} FROM audit_entries WHERE {} \
                AND action = COALESCE($2, action) AND door = COALESCE($3, door) AND at >= $4 AND at < $5",
                any_holds(&["actor", "address", "uid", "subject", "detail"])
            ),
            bound: 5,
            order: Order::NewestFirst("at", "id"),
            read: read_entry,
            key: |entry| (entry.at.0, &entry.id),
        };
        let bind = |it: Statement| {
            it.bind(format!("%{}%", escape_like(&filter.text)))
                .bind(filter.action.as_ref().map(word_of))
                .bind(filter.door.as_ref().map(word_of))
                .bind(filter.from.unwrap_or_default())
                .bind(filter.until.unwrap_or(Timestamp(i64::MAX)))
        };
        self.page(paged, bind, place).await
    }
}
