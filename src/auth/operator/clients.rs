//! Registering the apps that sign people in with OpenID Connect.

use crate::{
    auth::Operator,
    crypto::{Secret, random_id},
    model::{Action, Application, AuthError, Result},
};

pub struct NewClient<'a> {
    pub name: &'a str,
    pub redirect_uris: &'a [String],
    pub logout_uris: &'a [String],
    pub public: bool,
    pub trusted: bool,
}

impl Operator {
    /// Returns the only copy of its secret too.
    pub async fn create_client(&self, new: NewClient<'_>) -> Result<(Application, Option<Secret>)> {
        let parse = |all: &[String]| -> Result<Vec<_>> {
            all.iter().map(|text| Application::parse_return_address(text)).collect()
        };
        let secret = (!new.public).then(Secret::random);
        let app = Application {
            id: random_id(),
            name: Application::parse_name(new.name)?,
            secret_hash: secret.as_ref().map(|secret| secret.hash().into()),
            redirect_uris: parse(new.redirect_uris)?,
            logout_uris: parse(new.logout_uris)?,
            trusted: new.trusted,
            created_at: self.clock.now(),
        };
        if app.redirect_uris.is_empty() {
            return Err(AuthError::InvalidReturnAddress);
        }
        let mut db = self.store.write().await?;
        if !db.insert_application(&app).await? {
            return Err(AuthError::ClientNameTaken);
        }
        let trust = if app.trusted { ", trusted" } else { "" };
        self.audit(&mut db, Action::ClientCreated, &app.name, &format!("{}{trust}", app.id))
            .await?;
        db.commit().await.map(|()| (app, secret))
    }

    pub async fn clients(&self) -> Result<Vec<Application>> {
        self.store.read().await?.applications().await
    }

    /// By id, or else by name.
    pub async fn find_client(&self, which: &str) -> Result<Application> {
        let all = self.clients().await?;
        let by_id = all.iter().find(|app| app.id == which);
        by_id.or(all.iter().find(|app| app.name == which)).cloned().ok_or(AuthError::UnknownClient)
    }

    /// The earlier one stops at once. Its grants stay.
    pub async fn renew_client_secret(&self, which: &str) -> Result<(Application, Secret)> {
        let (app, secret) = (self.find_client(which).await?, Secret::random());
        if app.is_public() {
            return Err(AuthError::PublicClient);
        }
        let mut db = self.store.write().await?;
        if !db.set_client_secret(&app.id, secret.hash()).await? {
            return Err(AuthError::UnknownClient);
        }
        self.audit(&mut db, Action::ClientSecretRenewed, &app.name, &app.id).await?;
        db.commit().await.map(|()| (app, secret))
    }

    pub async fn delete_client(&self, which: &str) -> Result<()> {
        let app = self.find_client(which).await?;
        let mut db = self.store.write().await?;
        db.delete_application(&app.id).await?;
        self.audit(&mut db, Action::ClientDeleted, &app.name, &app.id).await?;
        db.commit().await
    }
}
