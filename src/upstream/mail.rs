//! Laying a letter out and delivering it: over SMTP, or into a folder when none is set.

use leptos::prelude::*;
use lettre::{
    Address, Message,
    message::{
        Mailbox, MultiPart,
        header::{HeaderName, HeaderValue},
    },
};

use super::{DeliveryError, drop_off, smtp};
use crate::{
    model::{Letter, text::single_line},
    settings::{
        Site,
        mail::{MailSettings, Route},
    },
};

/// The styles' variables, with the values that they have there.
const COLOURS: [(&str, &str); 6] = [
    ("--accent", "#b4431f"),
    ("--on-accent", "#fff"),
    ("--page", "#f7f3ee"),
    ("--surface", "#fff"),
    ("--text", "#241c17"),
    ("--muted", "#675b53"),
];

pub struct Mailer<'a>(pub &'a MailSettings, pub &'a Site);

impl Mailer<'_> {
    /// `id` stays the same across retries, so that a receiver can drop a double.
    pub async fn deliver(&self, id: &str, letter: &Letter) -> Result<(), DeliveryError> {
        let (MailSettings { route, from }, app_name) = (self.0, &self.1.app_name);
        let to: Address = letter.to.as_str().parse().map_err(DeliveryError::passing)?;
        // So that no holiday notice answers it.
        let automatic = HeaderValue::new(
            HeaderName::new_from_ascii_str("Auto-Submitted"),
            "auto-generated".into(),
        );
        let message = Message::builder()
            .from(from.clone())
            .to(Mailbox::new(None, to.clone()))
            // A theme's text may have several lines.
            .subject(format!("{} - {app_name}", single_line(&letter.subject, 200)))
            .message_id(Some(format!("<{id}@{}>", from.email.domain())))
            .raw_header(automatic)
            .multipart(MultiPart::alternative_plain_html(self.plain(letter), self.html(letter)))
            .map_err(DeliveryError::passing)?;
        let folder = match route {
            Route::Smtp(relay) => return smtp::send(relay, &from.email, &to, &message).await,
            Route::Folder(folder) => folder,
        };
        let path = folder.join(format!("{id}.eml"));
        drop_off(path.clone(), message.formatted()).await?;
        tracing::info!(file = %path.display(), "mail written to a file; set GAPURA_SMTP_URL to send it");
        Ok(())
    }

    fn plain(&self, Letter { greeting, body, action, code, footnote, .. }: &Letter) -> String {
        let url = action.as_ref().map(|(_, url)| format!("{url}\n\n")).unwrap_or_default();
        let code =
            code.as_ref().map(|(code, lead)| format!("{lead}\n\n{code}\n\n")).unwrap_or_default();
        format!("{greeting}\n\n{body}\n\n{url}{code}{footnote}\n\n{}\n", self.1.app_name)
    }

    /// Styles are inline because mail programs drop the others.
    fn html(&self, letter: &Letter) -> String {
        let Site { theme, public_url, .. } = self.1;
        let [accent, on_accent, page, surface, text, muted] =
            COLOURS.map(|(variable, usual)| theme.colour(variable).unwrap_or(usual));
        let style = format!(
            "display:inline-block;padding:12px 20px;border-radius:10px;background:{accent};\
            color:{on_accent};font-weight:600;text-decoration:none"
        );
        // Many mail programs show no SVG.
        let logo = theme.path_of("logo.png").or_else(|| theme.path_of("logo.svg")).map(|path| {
            view! { <img src=format!("{public_url}{path}") alt="" height="36" style="display:block;margin-bottom:8px" /> }
        });
        let button = letter.action.clone().map(|(label, url)| view! { <p style="margin:24px 0"><a href=url style=style>{label}</a></p> });
        let code = letter.code.clone().map(|(code, lead)| view! { <p>{lead}</p><p style="font-size:28px;font-weight:700;letter-spacing:4px">{code}</p> });
        view! {
            <!DOCTYPE html>
            <html lang=letter.language.tag() dir=letter.language.direction()>
                <head><meta name="viewport" content="width=device-width, initial-scale=1" /></head>
                <body style=format!("margin:0;padding:24px 12px;background:{page};color:{text};font:16px/1.5 system-ui,sans-serif")>
                    <div style=format!("max-width:440px;margin:auto;padding:24px;border-radius:16px;background:{surface};overflow-wrap:anywhere")>
                        {logo}
                        <p style=format!("margin:0;color:{accent};font-weight:700")>{self.1.app_name.clone()}</p>
                        <h1 style="font-size:22px;line-height:1.25">{letter.subject.clone()}</h1>
                        <p>{letter.greeting.clone()}</p>
                        <p>{letter.body.clone()}</p>
                        {button}
                        {code}
                        <p style=format!("margin:0;color:{muted};font-size:14px")>{letter.footnote.clone()}</p>
                    </div>
                </body>
            </html>
        }
        .to_html()
    }
}
