//! The one HTTP client. Every call has a timeout and a size limit, and follows no redirect.

use std::time::Duration;

use reqwest::{Client, RequestBuilder, StatusCode, redirect};

const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_ANSWER_BYTES: usize = 256 * 1024;

pub type Answer = oauth2::HttpResponse;

#[derive(Clone)]
pub struct Web(Client);

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct WebError {
    cause: String,
    /// The other side may have acted on the request.
    pub was_sent: bool,
}

impl From<reqwest::Error> for WebError {
    fn from(error: reqwest::Error) -> Self {
        // A path or a query may hold a secret.
        let host = error.url().map(|url| url.origin().ascii_serialization()).unwrap_or_default();
        let error = error.without_url();
        // reqwest's own text says only that sending failed; the reason is further down.
        let root =
            std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source())
                .last();
        let cause =
            format!("{error} to {host}: {}", root.map(ToString::to_string).unwrap_or_default());
        Self { cause, was_sent: !error.is_connect() }
    }
}

impl Web {
    pub fn new() -> Result<Self, WebError> {
        let builder = Client::builder().timeout(TIMEOUT).redirect(redirect::Policy::none());
        Ok(Self(builder.user_agent(concat!("gapura/", env!("CARGO_PKG_VERSION"))).build()?))
    }

    pub async fn status_of(
        &self,
        request: impl FnOnce(&Client) -> RequestBuilder,
    ) -> Result<StatusCode, WebError> {
        Ok(request(&self.0).send().await?.status())
    }

    pub async fn send(
        &self,
        request: impl FnOnce(&Client) -> RequestBuilder,
    ) -> Result<Answer, WebError> {
        let mut response = request(&self.0).send().await?;
        let mut answer = Answer::default();
        *answer.status_mut() = response.status();
        *answer.headers_mut() = response.headers().clone();
        while let Some(chunk) = response.chunk().await? {
            if answer.body().len() + chunk.len() > MAX_ANSWER_BYTES {
                let host = response.url().origin().ascii_serialization();
                return Err(WebError {
                    cause: format!("the answer from {host} is too large"),
                    was_sent: true,
                });
            }
            answer.body_mut().extend_from_slice(&chunk);
        }
        Ok(answer)
    }
}
