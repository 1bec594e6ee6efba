//! The `openid_clients` table.

use super::{
    Db,
    sql::{Row, composed, query, to_json},
};
use crate::{
    crypto::TokenHash,
    model::{Application, Result},
};

const COLUMNS: &str = "id, name, secret_hash, redirect_uris, logout_uris, trusted, created_at";

fn read_application(row: &Row) -> Result<Application> {
    Ok(Application {
        id: row.get("id")?,
        name: row.get("name")?,
        secret_hash: row.get("secret_hash")?,
        redirect_uris: row.json("redirect_uris")?,
        logout_uris: row.json("logout_uris")?,
        trusted: row.get("trusted")?,
        created_at: row.get("created_at")?,
    })
}

impl Db {
    /// Returns false when its name is taken.
    pub async fn insert_application(&mut self, app: &Application) -> Result<bool> {
        let sql = format!(
            "INSERT INTO openid_clients ({COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING"
        );
        let statement = composed(sql)
            .bind(&app.id)
            .bind(&app.name)
            .bind(&app.secret_hash)
            .bind(to_json(&app.redirect_uris)?)
            .bind(to_json(&app.logout_uris)?)
            .bind(app.trusted)
            .bind(app.created_at);
        self.changes(statement).await
    }

    pub async fn application(&mut self, id: &str) -> Result<Option<Application>> {
        let sql = format!("SELECT {COLUMNS} FROM openid_clients WHERE id = $1");
        self.one(composed(sql).bind(id), read_application).await
    }

    /// Newest first.
    pub async fn applications(&mut self) -> Result<Vec<Application>> {
        let sql = format!("SELECT {COLUMNS} FROM openid_clients ORDER BY created_at DESC");
        self.all(composed(sql), read_application).await
    }

    pub async fn set_client_secret(&mut self, id: &str, hash: TokenHash) -> Result<bool> {
        let sql = "UPDATE openid_clients SET secret_hash = $2 WHERE id = $1";
        self.changes(query(sql).bind(id).bind(hash)).await
    }

    /// With its grants, of which there may be very many.
    pub async fn delete_application(&mut self, id: &str) -> Result<()> {
        self.lift_deadlines().await?;
        self.run(query("DELETE FROM openid_clients WHERE id = $1").bind(id)).await
    }
}
