//! The endpoints that give and take a client's tokens.

use axum::{
    Json,
    body::Bytes,
    extract::{FromRequest, Request, State},
    http::{HeaderMap, header},
    response::IntoResponse,
};
use headers::{
    Authorization, HeaderMapExt,
    authorization::{Basic, Bearer},
};
use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::{
    model::{Application, AuthError, Result, Scopes, oauth::Parameters},
    web::App,
};

/// A form from a client that has shown who it is. The URL's query is never read: logs keep it.
pub struct ClientCall(Application, Parameters);

impl FromRequest<App> for ClientCall {
    type Rejection = AuthError;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let basic = request.headers().typed_get::<Authorization<Basic>>();
        let body = Bytes::from_request(request, app).await;
        let given = Parameters::parse(&body.map_err(|_| AuthError::MalformedRequest)?);
        let (id, secret) = (given.optional("client_id")?, given.optional("client_secret")?);
        let client = match &basic {
            None => app.openid.authenticate(id.unwrap_or_default(), secret).await?,
            Some(_) if secret.is_some() => {
                return Err(AuthError::InvalidParameter("client_secret"));
            }
            Some(basic) => {
                let [named, secret] = [basic.username(), basic.password()]
                    .map(|part| percent_decode_str(part).decode_utf8_lossy());
                if id.is_some_and(|id| id != named) {
                    return Err(AuthError::WrongClient);
                }
                app.openid.authenticate(&named, Some(&*secret).filter(|it| !it.is_empty())).await?
            }
        };
        Ok(Self(client, given))
    }
}

impl ClientCall {
    fn token(&self) -> Result<&str> {
        self.1.token("token")?.ok_or(AuthError::InvalidParameter("token"))
    }
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct TokenForm {
    /// `authorization_code` or `refresh_token`.
    grant_type: String,
    code: Option<String>,
    redirect_uri: Option<String>,
    code_verifier: Option<String>,
    refresh_token: Option<String>,
    /// For a refresh: fewer scopes than were granted.
    scope: Option<String>,
    /// With `client_secret`, in place of the header.
    client_id: Option<String>,
    client_secret: Option<String>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct HeldToken {
    token: String,
    /// With `client_secret`, in place of the header.
    client_id: Option<String>,
    client_secret: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct GrantedTokens {
    access_token: String,
    token_type: &'static str,
    expires_in: u64,
    #[schema(value_type = String)]
    scope: Scopes,
    id_token: String,
    /// With the scope `offline_access`.
    #[serde(skip_serializing_if = "Option::is_none")]
    refresh_token: Option<String>,
}

/// Exchange a code or a refresh token for a client's tokens
#[utoipa::path(post, path = "/oauth/token", security(("clientSecret" = []), ()),
    request_body(content = TokenForm, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, description = "Done", body = GrantedTokens)))]
pub async fn token(
    State(app): State<App>,
    ClientCall(client, given): ClientCall,
) -> Result<impl IntoResponse> {
    let tokens = app.openid.exchange(&client, &given).await?;
    let granted = GrantedTokens {
        access_token: tokens.access_token,
        token_type: "Bearer",
        expires_in: tokens.expires_in,
        scope: tokens.scopes,
        id_token: tokens.id_token,
        refresh_token: tokens.refresh_token.map(|token| token.expose().to_owned()),
    };
    Ok(([(header::PRAGMA, "no-cache")], Json(granted)))
}

/// Get the user of an access token as stored now, within its scopes
#[utoipa::path(method(get, post), path = "/oauth/userinfo", security(("accessToken" = [])),
    responses((status = 200, description = "Done", body = Object)))]
pub async fn userinfo(
    State(app): State<App>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<Json<Map<String, Value>>> {
    let (bearer, form) = (headers.typed_get::<Authorization<Bearer>>(), Parameters::parse(&body));
    let token = match (&bearer, form.token("access_token")?) {
        (Some(bearer), None) => bearer.token(),
        (None, Some(token)) => token,
        (None, None) => return Err(AuthError::BearerRequired),
        (Some(_), Some(_)) => return Err(AuthError::InvalidParameter("access_token")),
    };
    app.openid.userinfo(token).await.map(Json)
}

/// End the sign-in that a client's token belongs to
#[utoipa::path(post, path = "/oauth/revoke", security(("clientSecret" = []), ()),
    request_body(content = HeldToken, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, description = "Done, also for a token that stands for nothing")))]
pub async fn revoke(State(app): State<App>, call: ClientCall) -> Result<()> {
    app.openid.revoke(&call.0, call.token()?).await
}

/// Ask whether one of a confidential client's own tokens is `active`
#[utoipa::path(post, path = "/oauth/introspect", security(("clientSecret" = [])),
    request_body(content = HeldToken, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, description = "Done", body = Object)))]
pub async fn introspect(
    State(app): State<App>,
    call: ClientCall,
) -> Result<Json<Map<String, Value>>> {
    let found = app.openid.introspect(&call.0, call.token()?).await?;
    let active = found.is_some();
    let mut claims = found.unwrap_or_default();
    claims.insert("active".to_owned(), active.into());
    Ok(Json(claims))
}
