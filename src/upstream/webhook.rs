//! Sending a Standard Webhook.

use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::STANDARD};
use reqwest::{Client, RequestBuilder, header::CONTENT_TYPE};
use secrecy::ExposeSecret;

use super::{DeliveryError, Web};
use crate::{model::Timestamp, settings::Receiver};

/// `id` stays the same across retries, so that a receiver can drop a double.
pub async fn deliver(
    to: &Receiver,
    web: &Web,
    id: &str,
    body: &str,
    now: Timestamp,
) -> Result<(), DeliveryError> {
    // The answer's body means nothing, however large it is.
    let status = web.status_of(|client| signed(client, to, id, body.to_owned(), now)).await;
    let status = status.map_err(DeliveryError::passing)?;
    status
        .is_success()
        .then_some(())
        .ok_or_else(|| DeliveryError::Passing(format!("status {status}")))
}

pub(super) fn signed(
    client: &Client,
    Receiver { url, key }: &Receiver,
    id: &str,
    body: String,
    now: Timestamp,
) -> RequestBuilder {
    let (key, time) = (hmac::Key::new(hmac::HMAC_SHA256, key.expose_secret()), now.seconds());
    let signature = STANDARD.encode(hmac::sign(&key, format!("{id}.{time}.{body}").as_bytes()));
    client
        .post(url.expose_secret())
        .header(CONTENT_TYPE, "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", time)
        .header("webhook-signature", format!("v1,{signature}"))
        .body(body)
}
