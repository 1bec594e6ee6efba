//! What has happened to an account, as its owner sees it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Email, Language, Provider, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    SignedIn,
    WrongPassword,
    PasswordChanged,
    PasswordReset,
    PasswordRemoved,
    EmailConfirmed,
    EmailChangeRequested,
    EmailChanged,
    GoogleLinked,
    GoogleUnlinked,
    EarlierAccessRemoved,
    SessionEnded,
    OtherSessionsEnded,
    CreatedByOperator,
    RoleChanged,
    Disabled,
    Enabled,
    SignedOutByOperator,
    ProviderLinked,
    ProviderUnlinked,
    ClaimsChanged,
    UpdatedByImport,
    EditedByOperator,
    LinkMadeByOperator,
    PhoneLinked,
    SecondFactorAdded,
    SecondFactorRemoved,
    WrongSecondFactor,
    RecoveryCodeUsed,
    RecoveryCodesRenewed,
    PasskeyAdded,
    PasskeyRemoved,
    EmailRestored,
    SignedInToApp,
    AppSignedOut,
    Invited,
    ResetSentByOperator,
    MadeOperator,
    OperatorRightRemoved,
}

impl Event {
    /// The event and its detail. One provider has events of its own, whose names are released.
    pub fn of_link(
        linked: bool,
        provider: &Provider,
        email: Option<&Email>,
    ) -> (Self, Option<String>) {
        let email = email.map(Email::to_string);
        if *provider == Provider::GOOGLE {
            return (if linked { Self::GoogleLinked } else { Self::GoogleUnlinked }, email);
        }
        let detail = email.map_or_else(
            || provider.id().to_owned(),
            |email| format!("{}, {email}", provider.id()),
        );
        (if linked { Self::ProviderLinked } else { Self::ProviderUnlinked }, Some(detail))
    }

    pub fn label(self, language: Language) -> String {
        language.text(match self {
            Self::SignedIn => "event-signed-in",
            Self::WrongPassword => "event-wrong-password",
            Self::PasswordChanged => "event-password-changed",
            Self::PasswordReset => "event-password-reset",
            Self::PasswordRemoved => "event-password-removed",
            Self::EmailConfirmed => "event-email-confirmed",
            Self::EmailChangeRequested => "event-email-change-requested",
            Self::EmailChanged => "event-email-changed",
            Self::GoogleLinked => "event-google-linked",
            Self::GoogleUnlinked => "event-google-unlinked",
            Self::EarlierAccessRemoved => "event-earlier-access-removed",
            Self::SessionEnded => "event-session-ended",
            Self::OtherSessionsEnded => "event-other-sessions-ended",
            Self::CreatedByOperator => "event-created-by-operator",
            Self::RoleChanged => "event-role-changed",
            Self::Disabled => "event-disabled",
            Self::Enabled => "event-enabled",
            Self::SignedOutByOperator => "event-signed-out-by-operator",
            Self::ProviderLinked => "event-provider-linked",
            Self::ProviderUnlinked => "event-provider-unlinked",
            Self::ClaimsChanged => "event-claims-changed",
            Self::EditedByOperator => "event-edited-by-operator",
            Self::LinkMadeByOperator => "event-link-made-by-operator",
            Self::PhoneLinked => "event-phone-linked",
            Self::SecondFactorAdded => "event-second-factor-added",
            Self::SecondFactorRemoved => "event-second-factor-removed",
            Self::WrongSecondFactor => "event-wrong-second-factor",
            Self::RecoveryCodeUsed => "event-recovery-code-used",
            Self::RecoveryCodesRenewed => "event-recovery-codes-renewed",
            Self::PasskeyAdded => "event-passkey-added",
            Self::PasskeyRemoved => "event-passkey-removed",
            Self::EmailRestored => "event-email-restored",
            Self::SignedInToApp => "event-signed-in-to-app",
            Self::AppSignedOut => "event-app-signed-out",
            Self::Invited => "event-invited",
            Self::ResetSentByOperator => "event-reset-sent-by-operator",
            Self::MadeOperator => "event-made-operator",
            Self::OperatorRightRemoved => "event-operator-right-removed",
            Self::UpdatedByImport => "event-updated-by-import",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Activity {
    pub at: Timestamp,
    pub event: Event,
    pub detail: Option<String>,
    /// The name of the service key that made the change.
    pub actor: Option<String>,
    pub address: Option<String>,
    pub user_agent: Option<String>,
}

/// As in `Firefox, Linux`; `None` for what is no known browser.
pub fn describe_browser(user_agent: &str) -> Option<String> {
    let parsed = woothee::parser::Parser::new().parse(user_agent)?;
    let known: Vec<_> =
        [parsed.name, parsed.os].into_iter().filter(|part| *part != "UNKNOWN").collect();
    Some(known.join(", ")).filter(|description| !description.is_empty())
}
