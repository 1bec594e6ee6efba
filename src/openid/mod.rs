//! OpenID Connect's endpoints that programs call. No cookies. Those that a browser is sent to are
//! pages, in `ui`.

mod discovery;
mod tokens;

use axum::{
    Json, Router,
    http::{HeaderValue, header, request, response},
    response::{IntoResponse, Response},
    routing::get,
};
use serde::Serialize;
use utoipa::{
    OpenApi as _, ToSchema,
    openapi::{
        Content, OpenApi, Ref, ResponseBuilder,
        security::{Http, HttpAuthScheme, SecurityScheme},
    },
};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    model::{AuthError, Language, oauth},
    settings::Site,
    web::{App, Wording},
};

fn documented_routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(discovery::configuration))
        .routes(routes!(discovery::keys))
        .routes(routes!(tokens::token))
        .routes(routes!(tokens::userinfo))
        .routes(routes!(tokens::revoke))
        .routes(routes!(tokens::introspect))
}

pub fn routes() -> Router<App> {
    Router::from(documented_routes())
        .route("/.well-known/oauth-authorization-server", get(discovery::configuration))
}

#[derive(utoipa::OpenApi)]
#[openapi(components(schemas(OAuthFailure)))]
struct Base;

pub fn document() -> OpenApi {
    let mut document = Base::openapi().merge_from(documented_routes().into_openapi());
    let components = document.components.get_or_insert_default();
    for (name, scheme) in
        [("accessToken", HttpAuthScheme::Bearer), ("clientSecret", HttpAuthScheme::Basic)]
    {
        components.add_security_scheme(name, SecurityScheme::Http(Http::new(scheme)));
    }
    for item in document.paths.paths.values_mut() {
        for (method, operation) in [("get", &mut item.get), ("post", &mut item.post)] {
            let Some(operation) = operation else { continue };
            operation.tags = Some(vec!["openid".to_owned()]);
            operation.operation_id =
                operation.operation_id.as_ref().map(|id| format!("openid_{method}_{id}"));
            let body = Content::new(Some(Ref::from_schema_name("OAuthFailure")));
            let refusal =
                ResponseBuilder::new().description("Refused").content("application/json", body);
            operation.responses.responses.insert("4XX".to_owned(), refusal.build().into());
        }
    }
    document
}

#[derive(Serialize, ToSchema)]
struct OAuthFailure {
    /// Such as `invalid_grant`.
    error: &'static str,
    error_description: String,
}

pub struct OAuth;

impl Wording for OAuth {
    fn of(_: &request::Parts, _: &Site) -> Self {
        Self
    }

    fn refuse(self, mut response: response::Parts, error: AuthError) -> Response {
        let challenge = match error {
            AuthError::WrongClient => Some(r#"Basic realm="Gapura""#),
            AuthError::InvalidToken => Some(r#"Bearer error="invalid_token""#),
            AuthError::BearerRequired => Some("Bearer"),
            _ => None,
        };
        response.headers.extend(
            challenge.map(|text| (header::WWW_AUTHENTICATE, HeaderValue::from_static(text))),
        );
        let error_description = error.fixed_message(Language::ENGLISH);
        (response, Json(OAuthFailure { error: oauth::error_code(error), error_description }))
            .into_response()
    }
}
