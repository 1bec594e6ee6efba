//! What operators have changed: who, what, when and from where.

use serde::{Deserialize, Serialize};

use super::{Event, Language, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Door {
    Console,
    Command,
    AdminApi,
}

impl Door {
    pub const ALL: [Self; 3] = [Self::Console, Self::Command, Self::AdminApi];

    pub fn label(self, language: Language) -> String {
        language.text(match self {
            Self::Console => "audit-door-console",
            Self::Command => "audit-door-command",
            Self::AdminApi => "audit-door-admin-api",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub door: Door,
    /// An operator's address, the system's user, or a service key's name.
    pub name: String,
    pub address: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    UserDeleted,
    UsersImported,
    EveryoneSignedOut,
    ClientCreated,
    ClientSecretRenewed,
    ClientDeleted,
    ServiceKeyCreated,
    ServiceKeyRevoked,
    SigningKeyRotated,
    SigningKeyWithdrawn,
    WebhookSentAgain,
    /// What the user's own activity shows too.
    #[serde(untagged)]
    OnUser(Event),
}

impl Action {
    pub fn all() -> impl Iterator<Item = Self> {
        use {Action::*, Event::*};
        let on_users = [
            CreatedByOperator,
            Invited,
            EditedByOperator,
            RoleChanged,
            ClaimsChanged,
            Disabled,
            Enabled,
            ResetSentByOperator,
            LinkMadeByOperator,
            SecondFactorRemoved,
            PasskeyRemoved,
            SignedOutByOperator,
            UpdatedByImport,
            MadeOperator,
            OperatorRightRemoved,
        ];
        on_users.map(OnUser).into_iter().chain([
            UserDeleted,
            UsersImported,
            EveryoneSignedOut,
            ClientCreated,
            ClientSecretRenewed,
            ClientDeleted,
            ServiceKeyCreated,
            ServiceKeyRevoked,
            SigningKeyRotated,
            SigningKeyWithdrawn,
            WebhookSentAgain,
        ])
    }

    pub fn label(self, language: Language) -> String {
        language.text(match self {
            Self::OnUser(event) => return event.label(language),
            Self::UserDeleted => "audit-user-deleted",
            Self::UsersImported => "audit-users-imported",
            Self::EveryoneSignedOut => "audit-everyone-signed-out",
            Self::ClientCreated => "audit-client-created",
            Self::ClientSecretRenewed => "audit-client-secret-renewed",
            Self::ClientDeleted => "audit-client-deleted",
            Self::ServiceKeyCreated => "audit-service-key-created",
            Self::ServiceKeyRevoked => "audit-service-key-revoked",
            Self::SigningKeyRotated => "audit-signing-key-rotated",
            Self::SigningKeyWithdrawn => "audit-signing-key-withdrawn",
            Self::WebhookSentAgain => "audit-webhook-sent-again",
        })
    }
}

#[derive(Debug)]
pub struct AuditEntry {
    pub id: String,
    pub at: Timestamp,
    pub actor: Actor,
    pub action: Action,
    pub uid: Option<String>,
    /// What the user, client or key was called at the time.
    pub subject: String,
    pub detail: String,
}

/// `None` and empty text let everything through.
#[derive(Clone, Default)]
pub struct AuditFilter {
    pub text: String,
    pub action: Option<Action>,
    pub door: Option<Door>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
}
