//! Delivering a text message: to a gateway, to Twilio, or into a folder when none is set.

use reqwest::RequestBuilder;
use secrecy::ExposeSecret;
use serde_json::{Value, json};

use super::{DeliveryError, Failure, Web, drop_off, webhook::signed};
use crate::{
    model::{TextMessage, Timestamp},
    settings::{Gateway, Twilio},
};

/// `id` stays the same across retries, so that a gateway can drop a double.
pub async fn deliver(
    gateway: &Gateway,
    web: &Web,
    id: &str,
    message: &TextMessage,
    now: Timestamp,
) -> Result<(), DeliveryError> {
    let body = json!(message).to_string();
    let answer = match gateway {
        Gateway::Folder(folder) => {
            let path = folder.join(format!("{id}.json"));
            drop_off(path.clone(), body.into()).await?;
            tracing::info!(file = %path.display(), "text written to a file; set GAPURA_SMS_URL to send it");
            return Ok(());
        }
        Gateway::Webhook(receiver) => {
            web.send(|client| signed(client, receiver, id, body, now)).await
        }
        Gateway::Twilio(twilio) => {
            let sender = if twilio.from.starts_with("MG") { "MessagingServiceSid" } else { "From" };
            let form = [("To", &message.to), ("Body", &message.text), (sender, &twilio.from)];
            web.send(|client| twilio.log_in(client.post(twilio.url("/Messages.json"))).form(&form))
                .await
        }
    };
    let answer = answer.map_err(|cause| match gateway {
        // Twilio cannot tell a retry from a new text, and would bill both.
        Gateway::Twilio(_) if cause.was_sent => DeliveryError::Refused(cause.to_string()),
        _ => DeliveryError::Passing(cause.to_string()),
    })?;
    // Only a number is logged of the answer, which may quote the code.
    let detail =
        serde_json::from_slice::<Value>(answer.body()).ok().and_then(|it| it["code"].as_u64());
    let detail = detail
        .filter(|_| matches!(gateway, Gateway::Twilio(_)))
        .map(|it| format!(", Twilio's error {it}"));
    let cause = format!("status {}{}", answer.status(), detail.unwrap_or_default());
    match answer.status().as_u16() {
        200..=299 => Ok(()),
        400 | 422 => Err(DeliveryError::Refused(cause)),
        _ => Err(DeliveryError::Passing(cause)),
    }
}

/// Sends no text. Says what it could find out.
pub async fn probe(gateway: &Gateway) -> Result<String, Failure> {
    match gateway {
        Gateway::Folder(folder) => {
            crate::files::check_writable(&folder.join("text.json"))?;
            Ok(format!("texts are written to {} and reach nobody", folder.display()))
        }
        Gateway::Webhook(receiver) => {
            Web::new()?.send(|client| client.head(receiver.url.expose_secret())).await?;
            Ok("the gateway answers; only a real text shows that it takes the signature".to_owned())
        }
        Gateway::Twilio(twilio) => {
            let answer =
                Web::new()?.send(|client| twilio.log_in(client.get(twilio.url(".json")))).await?;
            match answer.status() {
                status if status.is_success() => {
                    Ok("Twilio takes the account's SID and token".to_owned())
                }
                status => Err(format!("Twilio answers with status {status}").into()),
            }
        }
    }
}

impl Twilio {
    fn url(&self, resource: &str) -> String {
        format!("{}/2010-04-01/Accounts/{}{resource}", self.origin, self.account)
    }

    fn log_in(&self, request: RequestBuilder) -> RequestBuilder {
        request.basic_auth(&self.account, Some(self.token.expose_secret()))
    }
}
