//! What Gapura's mails say. Every field is plain text; `upstream::mail` lays it out.

use serde::{Deserialize, Serialize};

use super::{Email, Event, Language, LinkKind};

#[derive(Serialize, Deserialize)]
pub struct Letter {
    pub to: Email,
    pub language: Language,
    pub subject: String,
    pub greeting: String,
    pub body: String,
    /// A button's label and URL.
    pub action: Option<(String, String)>,
    /// A code to type, and the words before it.
    #[serde(default)]
    pub code: Option<(String, String)>,
    pub footnote: String,
}

pub struct Recipient<'a> {
    pub email: &'a Email,
    /// Until it is, the reader may be a stranger, who is shown nothing that the registrant typed.
    pub confirmed: bool,
    pub name: &'a str,
    pub language: Language,
}

impl Recipient<'_> {
    fn letter(
        &self,
        subject: String,
        body: String,
        action: Option<(String, String)>,
        footnote: String,
    ) -> Letter {
        let greeting = match self.name.is_empty() || !self.confirmed {
            true => self.language.text("mail-greeting"),
            false => self.language.text_with("mail-greeting-by-name", &[("name", self.name)]),
        };
        Letter {
            to: self.email.clone(),
            language: self.language,
            subject,
            greeting,
            body,
            action,
            code: None,
            footnote,
        }
    }

    pub fn link(&self, kind: LinkKind, url: String, spare_url: Option<String>) -> Letter {
        let language = self.language;
        let (subject, body) = match kind {
            LinkKind::ResetPassword => ("mail-reset-subject", "mail-reset-body"),
            LinkKind::ConfirmEmail => ("mail-confirm-subject", "mail-confirm-body"),
            LinkKind::ChangeEmail => ("mail-change-subject", "mail-change-body"),
            LinkKind::RecoverEmail => ("recover-button", "mail-undo-footnote"),
        };
        let footnote = match spare_url {
            Some(url) => language.text_with("mail-link-footnote-with-spare", &[("url", &url)]),
            None => language.text("mail-link-footnote"),
        };
        let subject = language.text(subject);
        self.letter(subject.clone(), language.text(body), Some((subject, url)), footnote)
    }

    pub fn sign_in(&self, url: String, code: Option<&str>) -> Letter {
        let text = |id| self.language.text(id);
        let button = Some((text("login-button"), url));
        let letter = self.letter(
            text("mail-sign-in-subject"),
            text("mail-sign-in-body"),
            button,
            text("mail-link-footnote"),
        );
        Letter { code: code.map(|code| (code.to_owned(), text("mail-sign-in-code"))), ..letter }
    }

    /// `url` is where a reset is asked for or, with no passwords, the account page.
    pub fn notice(
        &self,
        event: Event,
        detail: Option<&str>,
        url: String,
        by_reset: bool,
    ) -> Letter {
        let (language, label) = (self.language, event.label(self.language));
        let detail = detail.filter(|_| self.confirmed).map(|detail| format!(" ({detail})"));
        let change = format!("{label}{}", detail.unwrap_or_default());
        let body = language.text_with("mail-notice-body", &[("change", &change)]);
        // A reset no longer reaches the address that the account has left.
        if event == Event::EmailChanged {
            return self.letter(label, body, None, language.text("mail-ask-for-help"));
        }
        let button = Some((language.text("mail-notice-button"), url));
        let footnote =
            if by_reset { "mail-notice-footnote" } else { "mail-notice-footnote-no-password" };
        self.letter(label, body, button, language.text(footnote))
    }

    /// The notice of a changed address, with the link that undoes the change.
    pub fn undo_notice(&self, new_address: &Email, url: String) -> Letter {
        let notice =
            self.notice(Event::EmailChanged, Some(new_address.as_str()), String::new(), false);
        let action = Some((self.language.text("recover-button"), url));
        Letter { action, footnote: self.language.text("mail-undo-footnote"), ..notice }
    }

    /// `url` is where a password is chosen or, with no passwords, the login page.
    pub fn invitation(&self, app_name: &str, url: String, by_password: bool) -> Letter {
        let text = |id| self.language.text(id);
        let body =
            if by_password { "mail-invitation-body" } else { "mail-invitation-body-no-password" };
        self.letter(
            text("mail-invitation-subject"),
            self.language.text_with(body, &[("app", app_name)]),
            Some((text("mail-invitation-button"), url)),
            text("mail-invitation-footnote"),
        )
    }

    pub fn farewell(&self) -> Letter {
        let text = |id| self.language.text(id);
        self.letter(
            text("mail-farewell-subject"),
            text("mail-farewell-body"),
            None,
            text("mail-ask-for-help"),
        )
    }
}
