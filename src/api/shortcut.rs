//! A backend's `verify`, past the router. It comes with every request to an app, and axum's routing,
//! extractors and boxed layers cost more than the check itself.

use axum::{
    extract::Request,
    http::Method,
    response::{IntoResponse, Response},
};

use super::{Api, tokens};
use crate::web::{App, body::JsonBody, guard_alone, wants_cors};

const VERIFY: &str = "/api/auth/verify";

pub fn takes(request: &Request) -> bool {
    request.method() == Method::POST && request.uri().path() == VERIFY && !wants_cors(request)
}

pub fn answer(app: &App, request: Request) -> impl Future<Output = Response> {
    guard_alone::<Api, _>(VERIFY, app, request, move |body| async move {
        match JsonBody::parse(&body) {
            Ok(JsonBody(body)) => tokens::verified(app, &body).await.into_response(),
            Err(error) => error.into_response(),
        }
    })
}
