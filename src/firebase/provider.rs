//! The SDK's sign-in with a provider, and the two calls that our browser module adds to it.

use axum::{
    extract::State,
    http::{HeaderMap, header},
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, SdkBody, answer, form, owner, signed_in, with_tokens};
use crate::{
    auth::{Admission, Claim, PAGES, PAGES_CODE_MARK, Wishes},
    model::{AuthError, Client, Credential, ProviderProof, Result},
    providers,
    web::{App, body::Text},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Assertion {
    post_body: Text,
    /// After a popup or a redirect: the secret that the app's page made.
    session_id: Text,
    /// After a redirect, it ends in the code.
    request_uri: Text,
    /// With it, the identity is linked to this user.
    id_token: Option<String>,
    /// False when a user is signing in again to show who they are.
    auto_create: Option<bool>,
}

fn origin(headers: &HeaderMap) -> &str {
    headers.get(header::ORIGIN).and_then(|origin| origin.to_str().ok()).unwrap_or_default()
}

impl Assertion {
    fn code(&self) -> Option<&str> {
        Some(self.request_uri.split_once("#gapura=")?.1)
    }

    fn claim(&self, headers: &HeaderMap) -> Result<Claim> {
        let claim = Claim::of_frontend(origin(headers), &self.session_id)?;
        Ok(self.code().map(|code| claim.with_code(code)).unwrap_or(claim))
    }
}

async fn proof(
    app: &App,
    body: &Assertion,
    headers: &HeaderMap,
    client: &Client,
) -> Result<ProviderProof> {
    if body.post_body.is_empty() {
        return app
            .methods
            .collect_attempt(body.claim(headers)?)
            .await?
            .ok_or(AuthError::UnknownAttempt);
    }
    let fields = form(body.post_body.as_bytes());
    let field = |name| fields.get(name).map_or("", String::as_str);
    let brand = app.methods.brand(field("providerId"))?;
    let credential = Credential {
        id_token: field("id_token"),
        access_token: field("access_token"),
        nonce: field("nonce"),
    };
    app.methods.provider_proof(brand, credential, client).await.map_err(|error| error.about(brand))
}

/// `credentialFromResult` and `credentialFromError` are made of the last three fields.
fn describe(ProviderProof { brand, said }: &ProviderProof) -> Value {
    let identity = &said.identity;
    let mut profile = json!({
        "id": identity.subject, "sub": identity.subject, "email": said.email,
        "name": identity.name, "picture": identity.photo_url,
    });
    match (providers::is_first_class(brand.id), said.profile.as_object(), profile.as_object_mut()) {
        (false, Some(own), Some(fields)) => fields.extend(own.clone()),
        _ => profile["verified_email"] = json!(said.email.is_some()),
    }
    json!({
        "kind": "identitytoolkit#VerifyAssertionResponse",
        "providerId": identity.provider,
        "federatedId": format!("{}/{}", providers::home(brand), identity.subject),
        "email": said.email,
        "displayName": identity.name,
        "photoUrl": identity.photo_url,
        "rawUserInfo": profile.to_string(),
        "isNewUser": null,
        "oauthIdToken": Some(&said.token).filter(|token| !token.is_empty()),
        "oauthAccessToken": said.access_token,
        "nonce": said.nonce,
    })
}

pub async fn sign_in(
    State(app): State<App>,
    client: Client,
    headers: HeaderMap,
    SdkBody(body): SdkBody<Assertion>,
) -> Answer {
    if body.code().is_some_and(|code| code.starts_with(PAGES_CODE_MARK)) {
        // A session on the pages is nothing to link, and may be too old to show who one is.
        if body.id_token.is_some() || body.auto_create == Some(false) {
            return Err(AuthError::NotOffered);
        }
        let admission = app.methods.login_from_pages(body.claim(&headers)?, &client).await?;
        let about = json!({ "providerId": PAGES.id, "isNewUser": null });
        return signed_in(&app, admission, &client, about).await;
    }
    let proof = proof(&app, &body, &headers, &client).await?;
    let mut about = describe(&proof);
    if let Some(token) = &body.id_token {
        let owner = owner(&app, token, &client).await?;
        // In this form the SDK's error carries the credential, so that an app can sign in with it.
        about["errorMessage"] = json!(match app.accounts.link(&owner, &proof).await {
            Ok(_) => return with_tokens(&app.accounts.fresh_tokens(&owner).await?, about),
            Err(AuthError::IdentityTaken(_)) => "FEDERATED_USER_ID_ALREADY_LINKED",
            Err(AuthError::EmailTaken) => "EMAIL_EXISTS",
            Err(error) => return Err(error),
        });
        return answer(about);
    }
    let outcome = match body.auto_create {
        Some(false) => app.methods.login_with_known_provider(&proof, &client).await,
        _ => app.methods.login_with_provider(&proof, &client).await,
    };
    let admission = outcome.map_err(|error| error.about(proof.brand))?;
    if let Admission::NeedsLinking = admission {
        about["needConfirmation"] = json!(true);
        return answer(about);
    }
    signed_in(&app, admission, &client, about).await
}

#[derive(Deserialize)]
pub struct PopupSecret {
    secret: Text,
}

/// Tells the browser module when the SDK can call [`sign_in`].
pub async fn popup_status(
    State(app): State<App>,
    headers: HeaderMap,
    SdkBody(body): SdkBody<PopupSecret>,
) -> Answer {
    let claim = Claim::of_frontend(origin(&headers), &body.secret)?;
    answer(json!({ "done": app.methods.attempt_outcome(&claim).await?.is_some() }))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Departure {
    provider_id: Text,
    secret: Text,
    return_url: Text,
    scopes: Text,
    custom_parameters: Text,
}

/// Gives the URL that starts a redirect. What would be refused there is refused here, where the app hears of it.
pub async fn redirect(
    State(app): State<App>,
    headers: HeaderMap,
    SdkBody(body): SdkBody<Departure>,
) -> Answer {
    let home = app.methods.homecoming(origin(&headers), &body.secret, &body.return_url)?;
    let brand = if *body.provider_id == *PAGES.id {
        app.openid.check_frontend(&home, &body.custom_parameters).await.map(|()| &PAGES)?
    } else {
        let brand = app.methods.offered(&body.provider_id).ok_or(AuthError::NotOffered)?;
        Wishes::parse(&body.scopes, &body.custom_parameters).map(|_| brand)?
    };
    let query = [
        ("url", &*home.url),
        ("ticket", &home.ticket),
        ("scopes", &body.scopes),
        ("customParameters", &body.custom_parameters),
    ];
    let start = format!("{}{}", app.site.public_url, brand.redirect_path());
    answer(
        json!({ "url": url::Url::parse_with_params(&start, query).map_err(AuthError::internal)?.as_str() }),
    )
}
