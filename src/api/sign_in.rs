//! The routes that open a session.

use axum::{
    Json,
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use headers::{Authorization, HeaderMapExt, authorization::Bearer};
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Done,
    credentials::{
        CodeSent, CodeWanted, Credentials, GoogleToken, LinkSignIn, LinkWanted, PasskeyOptions,
        PasskeySignIn, PhoneSignIn, ProviderSignIn, Registration,
    },
    done,
};
use crate::{
    auth::{Admission, SignIn},
    model::{AuthError, Client, Credential, Result, User},
    providers::GOOGLE,
    web::{App, body::JsonBody},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignedIn {
    message: &'static str,
    custom_token: String,
    user: SignedInUser,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SignedInUser {
    uid: String,
    #[schema(required)]
    email: Option<String>,
    name: String,
    role: String,
    /// Only from `register`.
    #[serde(skip_serializing_if = "Option::is_none")]
    created_at: Option<String>,
}

/// Someone who is signing in, perhaps with the ID token of their earlier session.
pub struct Entrant {
    client: Client,
    earlier: Option<Authorization<Bearer>>,
}

impl FromRequestParts<App> for Entrant {
    type Rejection = AuthError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        Ok(Self {
            client: Client::from_request_parts(request, app).await?,
            earlier: request.headers.typed_get(),
        })
    }
}

/// `code` is the second factor, if one came.
async fn admitted(
    app: &App,
    admission: Admission,
    code: &str,
    who: Entrant,
) -> Result<Json<SignedIn>> {
    let sign_in =
        app.methods.with_second_factor(admission, code, &who.client).await?.signed_in()?;
    let answer = signed_in(app, sign_in).await?;
    if let Some(earlier) = who.earlier {
        app.sessions.end_replaced(earlier.token()).await?;
    }
    Ok(Json(answer))
}

async fn signed_in(app: &App, SignIn { caller, .. }: SignIn) -> Result<SignedIn> {
    Ok(answer(app.sessions.custom_token(&caller).await?, caller.user))
}

fn answer(custom_token: String, user: User) -> SignedIn {
    let user = SignedInUser {
        uid: user.uid,
        email: user.email.map(|email| email.to_string()),
        name: user.name,
        role: user.role,
        created_at: None,
    };
    SignedIn { message: "Login berhasil", custom_token, user }
}

/// Make an account and sign in to it
#[utoipa::path(post, path = "/api/auth/register", request_body = Registration,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn register(
    State(app): State<App>,
    client: Client,
    JsonBody(body): JsonBody<Registration>,
) -> Result<Json<SignedIn>> {
    let sign_in = app
        .methods
        .register(&body.email, &body.password, &body.name, &client)
        .await?
        .signed_in()?;
    let created_at = Some(sign_in.caller.user.created_at.to_rfc3339());
    let answer =
        answer(app.sessions.custom_token_of_newcomer(&sign_in.caller).await?, sign_in.caller.user);
    Ok(Json(SignedIn {
        message: "User berhasil didaftarkan",
        user: SignedInUser { created_at, ..answer.user },
        ..answer
    }))
}

/// Sign in with a password
#[utoipa::path(post, path = "/api/auth/login", request_body = Credentials,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn login(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<Credentials>,
) -> Result<Json<SignedIn>> {
    let admission = app.methods.login(&body.email, &body.password, &who.client).await?;
    admitted(&app, admission, &body.code, who).await
}

/// Sign in with an ID token from Google, registering the user if they are new
#[utoipa::path(post, path = "/api/auth/google", request_body = GoogleToken,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn google(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<GoogleToken>,
) -> Result<Json<SignedIn>> {
    let credential = Credential { id_token: &body.id_token, ..Credential::default() };
    let proof = app.methods.provider_proof(&GOOGLE.brand, credential, &who.client).await?;
    admitted(&app, app.methods.login_with_provider(&proof, &who.client).await?, &body.code, who)
        .await
}

/// Sign in with any provider's token, registering the user if they are new
#[utoipa::path(post, path = "/api/auth/provider", request_body = ProviderSignIn,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn provider(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<ProviderSignIn>,
) -> Result<Json<SignedIn>> {
    let proof = body.first.proof(&app, &who.client).await?;
    let admission = app
        .methods
        .login_with_provider(&proof, &who.client)
        .await
        .map_err(|error| error.about(proof.brand))?;
    admitted(&app, admission, &body.code, who).await
}

/// Sign in as a new guest
#[utoipa::path(post, path = "/api/auth/anonymous",
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn anonymous(State(app): State<App>, client: Client) -> Result<Json<SignedIn>> {
    signed_in(&app, app.methods.admit_guest(&client).await?.signed_in()?).await.map(Json)
}

/// Mail a link that signs in; the answer is the same for an unknown address
#[utoipa::path(post, path = "/api/auth/send-sign-in-link", request_body = LinkWanted,
    responses((status = 200, description = "Done", body = Done)))]
pub async fn send_sign_in_link(
    State(app): State<App>,
    client: Client,
    JsonBody(body): JsonBody<LinkWanted>,
) -> Result<Json<Done>> {
    app.methods.send_link_for_app(&body.email, body.continue_url.as_deref(), &client).await?;
    done("Tautan login telah dikirim")
}

/// Sign in with a mailed link, registering the user if they are new
#[utoipa::path(post, path = "/api/auth/email-link", request_body = LinkSignIn,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn email_link(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<LinkSignIn>,
) -> Result<Json<SignedIn>> {
    let answered = app.methods.answer_link(&body.first.code, &body.first.email).await?;
    admitted(
        &app,
        app.methods.login_with_answer(&answered, &who.client).await?,
        &body.second_factor_code,
        who,
    )
    .await
}

/// Text a code; the answer is the same for an unknown number
#[utoipa::path(post, path = "/api/auth/send-phone-code", request_body = CodeWanted,
    responses((status = 200, description = "Done", body = CodeSent)))]
pub async fn send_phone_code(
    State(app): State<App>,
    client: Client,
    JsonBody(body): JsonBody<CodeWanted>,
) -> Result<Json<CodeSent>> {
    let handle = app.methods.send_code_for_app(&body.phone, &client).await?;
    Ok(Json(CodeSent { message: "Kode telah dikirim", session_info: handle.expose().to_owned() }))
}

/// Sign in with a texted code, registering the user if they are new
#[utoipa::path(post, path = "/api/auth/phone", request_body = PhoneSignIn,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn phone(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<PhoneSignIn>,
) -> Result<Json<SignedIn>> {
    let answered =
        app.methods.answer_code(&body.first.session_info, &body.first.code, &who.client).await?;
    admitted(
        &app,
        app.methods.login_with_answer(&answered, &who.client).await?,
        &body.second_factor_code,
        who,
    )
    .await
}

/// Get a challenge to sign in with a passkey
#[utoipa::path(post, path = "/api/auth/passkey-options",
    responses((status = 200, description = "Done", body = PasskeyOptions)))]
pub async fn passkey_options(
    State(app): State<App>,
    client: Client,
) -> Result<Json<PasskeyOptions>> {
    let (handle, options) = app.methods.begin_passkey_sign_in(&client).await?;
    Ok(Json(PasskeyOptions { session_info: handle.expose().to_owned(), options }))
}

/// Sign in with a passkey
#[utoipa::path(post, path = "/api/auth/passkey", request_body = PasskeySignIn,
    responses((status = 200, description = "Done", body = SignedIn)))]
pub async fn passkey(
    State(app): State<App>,
    who: Entrant,
    JsonBody(body): JsonBody<PasskeySignIn>,
) -> Result<Json<SignedIn>> {
    let admission =
        app.methods.login_with_passkey(&body.session_info, &body.credential, &who.client).await?;
    admitted(&app, admission, "", who).await
}
