mod backend;
mod codes;
mod console;
mod database;
mod factors;
mod google;
mod http;
mod import;
mod mail;
mod openid;
mod operator;
mod project;
mod source;
mod ways;

use std::{sync::Arc, time::Duration};

pub use backend::{Backend, FIREBASE_ISSUER};
pub use codes::{ALL_METHODS, PHONE};
pub use console::OPERATOR;
pub use database::{TestDatabase, on_postgres};
pub use factors::{Authenticator, Enrolled};
pub use google::{Fault, MockGoogle};
pub use http::{Browser, Call, Reply};
pub use import::{import_options, outcomes};
pub use mail::code_in;
pub use openid::{CALLBACK, Party, VERIFIER, query_of};
pub use project::MockProject;
pub use serde_json::{Value, json};
pub use source::source_files;
use tempfile::TempDir;
pub use ways::{Way, World};

use crate::{
    auth::Auth,
    model::{Clock, Email, User},
    server::Routes,
    settings::{DatabaseUrl, Gateway, SettingError, Settings, mail::Route},
    store::Store,
};

pub const EMAIL: &str = "sari@example.com";
pub const PASSWORD: &str = "kopi tubruk 7";
pub const ORIGIN: &str = "http://localhost:3000";
pub const FRONTEND: &str = "https://app.example";

#[derive(Clone)]
pub struct TestApp {
    pub auth: Arc<Auth>,
    pub database_url: DatabaseUrl,
    pub store: Store,
    pub clock: Clock,
    pub routes: Routes,
    pub directory: Arc<TempDir>,
    settings: Vec<(String, String)>,
}

/// The tokens of one session.
pub struct Signed {
    pub uid: String,
    pub id_token: String,
    pub refresh_token: String,
}

impl TestApp {
    pub async fn new() -> Self {
        Self::with(&[]).await
    }

    pub async fn with(settings: &[(&str, &str)]) -> Self {
        Self::on(TestDatabase::new().await, settings).await
    }

    pub async fn on(
        TestDatabase { url, directory }: TestDatabase,
        settings: &[(&str, &str)],
    ) -> Self {
        let defaults = [("DATABASE_URL", url.as_str()), ("ALLOWED_ORIGINS", FRONTEND)];
        Self::start(owned(settings.iter().chain(&defaults)), Clock::default(), Arc::new(directory))
            .await
    }

    /// Another instance on the same database, as after a restart or behind a load balancer.
    pub async fn sibling(&self, changes: &[(&str, &str)]) -> Self {
        let settings = [owned(changes.iter()), self.settings.clone()].concat();
        Self::start(settings, self.clock.clone(), self.directory.clone()).await
    }

    /// Why an instance with these changes would not start.
    pub fn refusal_of(&self, changes: &[(&str, &str)]) -> String {
        read(&[owned(changes.iter()), self.settings.clone()].concat()).unwrap_err().to_string()
    }

    async fn start(settings: Vec<(String, String)>, clock: Clock, directory: Arc<TempDir>) -> Self {
        let mut parsed = read(&settings).unwrap();
        if let Gateway::Folder(folder) = &mut parsed.texts.gateway {
            *folder = directory.path().join("texts");
        }
        if let Route::Folder(folder) = &mut parsed.mail.route {
            *folder = directory.path().join("mail");
        }
        let database_url = parsed.database_url.clone();
        let store = Store::open(&database_url)
            .await
            .unwrap()
            .unlock_and_seal(&parsed.secret_keys)
            .await
            .unwrap();
        let auth = Arc::new(Auth::start(parsed, store.clone(), clock.clone()).await.unwrap());
        Self { routes: Routes::of(&auth), auth, database_url, store, clock, directory, settings }
    }

    pub fn wait(&self, seconds: u64) {
        self.clock.advance(Duration::from_secs(seconds));
    }

    pub fn api(&self, route: &str, body: Value) -> Call {
        self.call("POST", &format!("/api/auth/{route}")).body(body.to_string())
    }

    pub fn api_as(&self, session: &Signed, route: &str, body: Value) -> Call {
        self.api(route, body).header("authorization", &format!("Bearer {}", session.id_token))
    }

    pub async fn report(&self, session: &Signed) -> Value {
        self.call("GET", "/api/auth/account")
            .header("authorization", &format!("Bearer {}", session.id_token))
            .await
            .ok()
    }

    pub fn sdk(&self, method: &str, body: Value) -> Call {
        self.call("POST", &format!("/identitytoolkit.googleapis.com/v1/accounts:{method}?key=any"))
            .body(body.to_string())
    }

    pub fn register(&self, email: &str, password: &str) -> Call {
        self.api("register", json!({ "email": email, "password": password, "name": "Sari" }))
    }

    pub fn login(&self, email: &str, password: &str) -> Call {
        self.api("login", json!({ "email": email, "password": password }))
    }

    pub fn verify(&self, token: &str) -> Call {
        self.api("verify", json!({ "idToken": token }))
    }

    pub fn refresh(&self, token: &str) -> Call {
        self.api("refresh", json!({ "refreshToken": token }))
    }

    /// Exchanges the custom token of a sign-in.
    pub async fn signed(&self, sign_in: Call) -> Signed {
        let answer = sign_in.await.ok();
        let tokens = self.api("token", json!({ "customToken": answer["customToken"] })).await.ok();
        Signed {
            uid: text(&answer["user"]["uid"]),
            id_token: text(&tokens["idToken"]),
            refresh_token: text(&tokens["refreshToken"]),
        }
    }

    pub async fn sari(&self) -> Signed {
        self.signed(self.register(EMAIL, PASSWORD)).await
    }

    pub async fn user(&self, email: &str) -> User {
        self.store
            .read()
            .await
            .unwrap()
            .user_by_email(&Email::parse(email).unwrap())
            .await
            .unwrap()
            .unwrap()
    }

    pub async fn edit_user(&self, email: &str, edit: impl FnOnce(&mut User)) {
        let mut user = self.user(email).await;
        edit(&mut user);
        let mut db = self.store.write().await.unwrap();
        db.save_user(&user).await.unwrap();
        db.commit().await.unwrap();
    }

    pub async fn confirm_address(&self, email: &str) {
        self.edit_user(email, |user| user.email_verified = true).await;
    }

    pub async fn column(&self, sql: &str) -> Vec<String> {
        self.store.read().await.unwrap().texts(sql).await
    }

    pub async fn count(&self, table: &str) -> usize {
        self.column(&format!("SELECT 'row' FROM {table}")).await.len()
    }
}

fn read(settings: &[(String, String)]) -> Result<Settings, SettingError> {
    let given: Vec<_> = settings.iter().map(|(name, _)| name.as_str()).collect();
    Settings::read_among(&given, |name| {
        settings.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone())
    })
}

fn owned<'a>(pairs: impl Iterator<Item = &'a (&'a str, &'a str)>) -> Vec<(String, String)> {
    pairs.map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}")).to_owned()
}

pub fn claims(token: &str) -> Value {
    jsonwebtoken::dangerous::insecure_decode_claims(token).unwrap()
}

pub async fn at_once(calls: impl IntoIterator<Item = Call>) -> Vec<Reply> {
    calls.into_iter().map(Call::into_future).collect::<tokio::task::JoinSet<_>>().join_all().await
}

pub fn with_status(replies: &[Reply], status: u16) -> usize {
    replies.iter().filter(|reply| reply.status == status).count()
}
