//! Requests to the router, and a browser that keeps cookies and runs no scripts.

use std::{
    collections::BTreeMap,
    net::{IpAddr, SocketAddr},
    pin::Pin,
};

use axum::{
    body::Body,
    http::{HeaderMap, Request, request::Builder},
};
use cookie::Cookie;
use http_body_util::BodyExt;
use serde_json::{Value, json};

use super::{ORIGIN, TestApp};
use crate::server::Routes;

pub struct Call {
    routes: Routes,
    peer: IpAddr,
    request: Builder,
    body: Body,
}

impl TestApp {
    pub fn call(&self, method: &str, path: &str) -> Call {
        let request = Request::builder().method(method).uri(path);
        let peer = IpAddr::from([192, 0, 2, 1]);
        Call { routes: self.routes.clone(), peer, request, body: Body::empty() }
    }

    pub fn browser(&self) -> Browser {
        Browser { app: self.clone(), cookies: BTreeMap::new() }
    }
}

impl Call {
    pub fn body(self, body: impl Into<Body>) -> Self {
        Self { body: body.into(), ..self }
    }

    pub fn form(self, fields: &[(&str, &str)]) -> Self {
        self.header("content-type", "application/x-www-form-urlencoded")
            .body(serde_urlencoded::to_string(fields).unwrap())
    }

    pub fn header(self, name: &str, value: &str) -> Self {
        Self { request: self.request.header(name, value), ..self }
    }

    pub fn from(self, peer: &str) -> Self {
        Self { peer: peer.parse().unwrap(), ..self }
    }
}

impl IntoFuture for Call {
    type Output = Reply;
    type IntoFuture = Pin<Box<dyn Future<Output = Reply> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let (peer, request) = (SocketAddr::new(self.peer, 50000), self.request.body(self.body));
            let (parts, body) = self.routes.answer(peer, request.unwrap()).await.into_parts();
            let body =
                String::from_utf8_lossy(&body.collect().await.unwrap().to_bytes()).into_owned();
            Reply { status: parts.status.as_u16(), headers: parts.headers, body }
        })
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        self.json()
    }

    #[track_caller]
    pub fn says(&self, status: u16, message: &str) {
        assert_eq!((self.status, self.json()), (status, json!({ "error": message })));
    }

    /// Also checks that the body has the shape of every failure.
    #[track_caller]
    pub fn refused(&self, status: u16, code: &str) {
        assert_eq!((self.status, self.header("auth-error-code")), (status, code), "{}", self.body);
        assert_eq!(self.json(), json!({ "error": self.json()["error"].as_str().unwrap() }));
    }

    #[track_caller]
    pub fn sdk_refused(&self, code: &str) {
        let message = super::text(&self.json()["error"]["message"]);
        assert_eq!((self.status, message.split(" : ").next()), (400, Some(code)));
    }

    #[track_caller]
    pub fn shows(&self, text: &str) {
        assert!(self.body.contains(text), "{text:?} is not in {self:?}");
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn location(&self) -> &str {
        assert_eq!(
            (self.status, self.headers.get_all("location").iter().count()),
            (303, 1),
            "{self:?}"
        );
        self.header("location")
    }
}

#[derive(Clone)]
pub struct Browser {
    pub app: TestApp,
    pub cookies: BTreeMap<String, String>,
}

impl Browser {
    pub async fn send(&mut self, call: Call) -> Reply {
        let line: Vec<_> =
            self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let reply = call.header("cookie", &line.join("; ")).await;
        for line in reply.headers.get_all("set-cookie") {
            let cookie = Cookie::parse(line.to_str().unwrap()).unwrap();
            match cookie.value() {
                "" => self.cookies.remove(cookie.name()),
                value => self.cookies.insert(cookie.name().to_owned(), value.to_owned()),
            };
        }
        reply
    }

    pub async fn get(&mut self, path: &str) -> Reply {
        self.send(self.app.call("GET", path)).await
    }

    pub async fn post(&mut self, function: &str, fields: &[(&str, &str)]) -> Reply {
        let call = self.app.call("POST", &format!("/_fn/{function}")).form(fields);
        let call = call.header("accept", "text/html").header("sec-fetch-site", "same-origin");
        self.send(call.header("referer", &format!("{ORIGIN}/somewhere"))).await
    }

    /// Posts a form and opens the page that it leads to.
    pub async fn submit(&mut self, function: &str, fields: &[(&str, &str)]) -> Reply {
        let posted = self.post(function, fields).await;
        self.get(posted.location()).await
    }

    pub async fn log_in(&mut self, email: &str, password: &str) -> Reply {
        self.submit("login", &[("email", email), ("password", password)]).await
    }

    pub async fn is_signed_in(&mut self) -> bool {
        self.get("/dashboard").await.status == 200
    }
}
