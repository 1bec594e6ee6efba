//! An app that signs people in with OpenID Connect. Stock clients are tried in end2end/.

use std::collections::HashMap;

use base64::{Engine, engine::general_purpose::STANDARD};

use super::{Browser, Call, EMAIL, PASSWORD, Reply, TestApp, Value, text};
use crate::auth::NewClient;

pub const CALLBACK: &str = "https://toko.example/callback";
/// With its challenge, the example of RFC 7636.
pub const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

#[derive(Clone)]
pub struct Party {
    pub app: TestApp,
    pub id: String,
    pub secret: Option<String>,
}

pub fn query_of(url: &str) -> HashMap<String, String> {
    let query = url.split_once('?').map_or("", |(_, query)| query);
    url::form_urlencoded::parse(query.as_bytes()).into_owned().collect()
}

/// A change replaces the field of its name.
fn changed<'a>(
    usual: &[(&'a str, &'a str)],
    changes: &[(&'a str, &'a str)],
) -> Vec<(&'a str, &'a str)> {
    let kept = usual.iter().filter(|(name, _)| changes.iter().all(|(other, _)| other != name));
    kept.chain(changes).copied().collect()
}

impl TestApp {
    /// `traits` may hold `public`, `trusted` and more return addresses.
    pub async fn party(&self, name: &str, traits: &[&str]) -> Party {
        let addresses = traits.iter().filter(|it| it.contains(':')).chain(&[CALLBACK]);
        let new = NewClient {
            name,
            redirect_uris: &addresses.map(|it| it.to_string()).collect::<Vec<_>>(),
            logout_uris: &["https://toko.example/bye".to_owned()],
            public: traits.contains(&"public"),
            trusted: traits.contains(&"trusted"),
        };
        let (made, secret) = self.auth.operator.create_client(new).await.unwrap();
        Party { app: self.clone(), id: made.id, secret: secret.map(|it| it.expose().to_owned()) }
    }

    pub async fn sari_in_a_browser(&self) -> Browser {
        self.register(EMAIL, PASSWORD).await;
        let mut browser = self.browser();
        browser.log_in(EMAIL, PASSWORD).await;
        browser
    }

    pub fn userinfo(&self, token: &Value) -> Call {
        self.call("GET", "/oauth/userinfo")
            .header("authorization", &format!("Bearer {}", text(token)))
    }
}

impl Party {
    pub fn request(&self, changes: &[(&str, &str)]) -> String {
        let usual = [
            ("client_id", self.id.as_str()),
            ("redirect_uri", CALLBACK),
            ("response_type", "code"),
            ("scope", "openid email profile offline_access"),
            ("state", "a b&c"),
            ("nonce", "n-1"),
            ("code_challenge", CHALLENGE),
            ("code_challenge_method", "S256"),
        ];
        format!(
            "/oauth/authorize?{}",
            serde_urlencoded::to_string(changed(&usual, changes)).unwrap()
        )
    }

    /// For a browser that passes straight through.
    pub async fn code(&self, browser: &mut Browser, changes: &[(&str, &str)]) -> String {
        let reply = browser.get(&self.request(changes)).await;
        query_of(reply.location()).remove("code").unwrap_or_else(|| panic!("{reply:?}"))
    }

    /// For a browser that is sent to a page first. Returns that page's `next`.
    pub async fn begin(&self, browser: &mut Browser, changes: &[(&str, &str)]) -> String {
        let reply = browser.get(&self.request(changes)).await;
        query_of(reply.location()).remove("next").unwrap_or_else(|| panic!("{reply:?}"))
    }

    pub fn post(&self, endpoint: &str, fields: &[(&str, &str)]) -> Call {
        let call = self.app.call("POST", &format!("/oauth/{endpoint}"));
        match &self.secret {
            Some(secret) => call
                .header(
                    "authorization",
                    &format!("Basic {}", STANDARD.encode(format!("{}:{secret}", self.id))),
                )
                .form(fields),
            None => call.form(&changed(&[("client_id", &self.id)], fields)),
        }
    }

    pub fn redeem(&self, code: &str, changes: &[(&str, &str)]) -> Call {
        let usual = [
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", CALLBACK),
            ("code_verifier", VERIFIER),
        ];
        self.post("token", &changed(&usual, changes))
    }

    pub async fn tokens(&self, browser: &mut Browser) -> Value {
        self.redeem(&self.code(browser, &[]).await, &[]).await.ok()
    }

    /// Takes the code from the page that leads back to the app.
    pub async fn tokens_from(&self, page: &Reply) -> Value {
        self.redeem(&page.onward()["code"], &[]).await.ok()
    }

    pub fn refresh(&self, tokens: &Value) -> Call {
        self.post(
            "token",
            &[("grant_type", "refresh_token"), ("refresh_token", &text(&tokens["refresh_token"]))],
        )
    }

    pub async fn assert_ended(&self, tokens: &Value) {
        self.app.userinfo(&tokens["access_token"]).await.oauth_refused(401, "invalid_token");
        self.app.verify(&text(&tokens["id_token"])).await.refused(401, "invalid_token");
        assert!([400, 401].contains(&self.refresh(tokens).await.status));
    }
}

impl Reply {
    #[track_caller]
    pub fn oauth_refused(&self, status: u16, code: &str) {
        assert_eq!(
            (self.status, text(&self.json()["error"]).as_str()),
            (status, code),
            "{}",
            self.body
        );
    }

    /// The query of the address that a page leads on to.
    #[track_caller]
    pub fn onward(&self) -> HashMap<String, String> {
        assert!(self.header("refresh").starts_with("0; url=https://toko.example/"), "{self:?}");
        query_of(self.header("refresh"))
    }
}
