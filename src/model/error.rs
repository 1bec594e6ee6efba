//! Every way in which Gapura says no, with its status, stable code and message.

use super::{Brand, Claims, Language, Name, Password, Provider};

pub type Result<T, E = AuthError> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AuthError {
    RegisterFieldsRequired,
    LoginFieldsRequired,
    PasswordRequired,
    TokenRequired,
    InvalidEmail,
    NonAsciiEmail,
    InvalidName,
    NameTooLong,
    PasswordTooShort(usize),
    PasswordTooLong,
    PasswordTooCommon,
    EmailTaken,
    UnknownEmail,
    WrongCredentials,
    AccountDisabled,
    InvalidToken,
    /// A real token whose session is over. Only the Firebase protocol tells it from a forged one.
    SessionEnded,
    /// A real token of a disabled user; likewise.
    SessionDisabled,
    ExpiredToken,
    InvalidPhotoUrl,
    ProviderNotConfigured(&'static Brand),
    ProviderEmailUnverified(&'static Brand),
    ProviderFailed(&'static Brand),
    ProviderUnavailable(&'static Brand),
    LoginCancelled,
    UnknownAttempt,
    NotOffered,
    ForeignOrigin,
    EmailRequired,
    NameRequired,
    InvalidLink,
    ExpiredLink,
    LinkOfAnotherAccount,
    RecentLoginRequired,
    WrongCurrentPassword,
    AlreadyLinked(&'static Brand),
    IdentityTaken(&'static Brand),
    NotLinked,
    LastSignInMethod,
    UnknownSession,
    UnknownUser,
    InvalidRole,
    InvalidContinueUrl,
    NoEmail,
    InvalidPhone,
    PhoneTaken,
    InvalidClaims,
    ClaimsTooLarge,
    ReservedClaim(&'static str),
    InvalidServiceKey,
    OtherProject,
    UnknownKey,
    InvalidKeyName,
    KeyNameTaken,
    InvalidUid,
    UidTaken,
    InvalidIdentity,
    IdentityOfAnother,
    TooManyUsers(usize),
    InvalidPage,
    InvalidDuration,
    UnknownHash,
    NotDisabled,
    LinkOfAnotherAddress,
    CountryNotServed,
    CodeRequired,
    WrongCode,
    ExpiredCode,
    UnknownChallenge,
    /// Only the Firebase protocol tells these two from it.
    ChallengeRequired,
    InvalidTemporaryProof,
    /// With the seconds until the day's count starts afresh.
    TextsUsedUp(u64),
    TextsUnavailable,
    InvalidNonce,
    SecondFactorRequired,
    WrongSecondFactor,
    SecondFactorNotEnrolled,
    RecentFactorRequired,
    EmailNotConfirmed,
    SecondFactorExists,
    NoSecondFactor,
    UnknownCeremony,
    PasskeyRefused,
    UnknownPasskey,
    TooManyPasskeys,
    UnknownClient,
    UnlistedReturnAddress,
    UnknownAppRequest,
    InvalidClientName,
    ClientNameTaken,
    InvalidReturnAddress,
    PublicClient,
    InvalidParameter(&'static str),
    /// With OAuth's code for what is not.
    Unsupported(&'static str),
    WrongClient,
    InvalidGrant,
    InvalidScope,
    LoginRequired,
    BearerRequired,
    SignUpClosed,
    DomainNotAllowed,
    ConfirmationRequired,
    NotOperator,
    OperatorProtected,
    UnknownWebhook,
    MalformedRequest,
    CrossSite,
    NotFound,
    MethodNotAllowed,
    RequestTimeout,
    BodyTooLarge,
    /// With the seconds until the limit lifts.
    TooManyAttempts(u64),
    Busy,
    Unavailable,
    Internal,
}

struct Wording {
    status: u16,
    code: &'static str,
    message: &'static str,
}

impl AuthError {
    /// Logs the cause, which the caller never sees.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(cause = cause.to_string(), "internal error");
        Self::Internal
    }

    /// Logs why something that Gapura depends on failed.
    pub fn unavailable(dependency: &str, cause: impl std::fmt::Display) -> Self {
        tracing::error!(cause = cause.to_string(), "{dependency} is unavailable");
        Self::Unavailable
    }

    /// Logs why a token of a provider or of Firebase is refused, which its holder is not told.
    pub fn because(self, cause: impl std::fmt::Display) -> Self {
        tracing::warn!(cause = cause.to_string(), "an upstream token is refused");
        self
    }

    /// For a failure of a provider's token where it could be taken for one of the user's own session.
    pub fn about(self, provider: &'static Brand) -> Self {
        match self {
            Self::TokenRequired | Self::InvalidToken | Self::ExpiredToken | Self::SessionEnded => {
                Self::ProviderFailed(provider)
            }
            other => other,
        }
    }

    pub fn status(self) -> u16 {
        self.wording().status
    }

    pub fn code(self) -> &'static str {
        self.wording().code
    }

    /// Whether the fault is on our side, so that the same request may pass later.
    pub fn is_outage(self) -> bool {
        self.status() >= 500
    }

    pub fn retry_after(self) -> Option<u64> {
        match self {
            Self::TooManyAttempts(seconds) | Self::TextsUsedUp(seconds) => Some(seconds),
            Self::TextsUnavailable => Some(60),
            Self::Busy | Self::Unavailable | Self::ProviderUnavailable(_) => Some(3),
            _ => None,
        }
    }

    /// For a person, in a theme's words if it has any.
    pub fn message(self, language: Language) -> String {
        let (name, value) = self.variable();
        language.text_with(self.wording().message, &[(name, &value)])
    }

    /// For a program.
    pub fn fixed_message(self, language: Language) -> String {
        let (name, value) = self.variable();
        language.fixed_text(self.wording().message, &[(name, &value)])
    }

    fn variable(self) -> (&'static str, String) {
        match self {
            Self::PasswordTooShort(limit) | Self::TooManyUsers(limit) => ("n", limit.to_string()),
            Self::PasswordTooLong => ("n", Password::MAX_LENGTH.to_string()),
            Self::NameTooLong => ("n", Name::MAX_LENGTH.to_string()),
            Self::ClaimsTooLarge => ("n", Claims::MAX_BYTES.to_string()),
            Self::ReservedClaim(name) | Self::InvalidParameter(name) => ("name", name.to_owned()),
            Self::ProviderNotConfigured(brand)
            | Self::ProviderEmailUnverified(brand)
            | Self::ProviderFailed(brand)
            | Self::ProviderUnavailable(brand)
            | Self::AlreadyLinked(brand)
            | Self::IdentityTaken(brand) => ("provider", brand.label.to_owned()),
            _ => Default::default(),
        }
    }

    #[rustfmt::skip]
    fn wording(self) -> Wording {
        let released = |brand: &Brand, code, general| if Provider::GOOGLE == *brand { code } else { general };
        let (status, code, message) = match self {
            Self::RegisterFieldsRequired => (400, "missing_fields", "error-register-fields-required"),
            Self::LoginFieldsRequired => (400, "missing_fields", "error-login-fields-required"),
            Self::PasswordRequired => (400, "missing_password", "error-password-required"),
            Self::TokenRequired => (400, "missing_token", "error-token-required"),
            Self::InvalidEmail => (400, "invalid_email", "error-invalid-email"),
            Self::NonAsciiEmail => (400, "invalid_email", "error-non-ascii-email"),
            Self::InvalidName => (400, "invalid_name", "error-invalid-name"),
            Self::NameTooLong => (400, "invalid_name", "error-name-too-long"),
            Self::PasswordTooShort(_) => (400, "password_too_short", "error-password-too-short"),
            Self::PasswordTooLong => (400, "password_too_long", "error-password-too-long"),
            Self::PasswordTooCommon => (400, "password_too_common", "error-password-too-common"),
            Self::EmailTaken => (400, "email_taken", "error-email-taken"),
            Self::UnknownEmail => (404, "unknown_email", "error-unknown-email"),
            Self::WrongCredentials => (401, "wrong_credentials", "error-wrong-credentials"),
            Self::AccountDisabled => (403, "account_disabled", "error-account-disabled"),
            Self::InvalidToken | Self::SessionEnded | Self::SessionDisabled => (401, "invalid_token", "error-invalid-token"),
            Self::ExpiredToken => (401, "expired_token", "error-expired-token"),
            Self::InvalidPhotoUrl => (400, "invalid_photo_url", "error-invalid-photo-url"),
            Self::ProviderNotConfigured(brand) => (400, released(brand, "google_not_configured", "provider_not_configured"), "error-provider-not-configured"),
            Self::ProviderEmailUnverified(brand) => (401, released(brand, "google_email_unverified", "provider_email_unverified"), "error-provider-email-unverified"),
            Self::ProviderFailed(brand) => (401, released(brand, "google_failed", "provider_failed"), "error-provider-failed"),
            Self::ProviderUnavailable(brand) => (503, released(brand, "google_unavailable", "provider_unavailable"), "error-provider-unavailable"),
            Self::LoginCancelled => (400, "login_cancelled", "error-login-cancelled"),
            Self::UnknownAttempt => (400, "unknown_attempt", "error-unknown-attempt"),
            Self::NotOffered => (400, "not_offered", "error-not-offered"),
            Self::ForeignOrigin => (403, "foreign_origin", "error-foreign-origin"),
            Self::EmailRequired => (400, "invalid_email", "error-email-required"),
            Self::NameRequired => (400, "invalid_name", "error-name-required"),
            Self::InvalidLink => (400, "invalid_link", "error-invalid-link"),
            Self::ExpiredLink => (400, "expired_link", "error-expired-link"),
            Self::LinkOfAnotherAccount => (403, "link_of_another_account", "error-link-of-another-account"),
            Self::RecentLoginRequired => (403, "recent_login_required", "error-recent-login-required"),
            Self::WrongCurrentPassword => (403, "wrong_current_password", "error-wrong-current-password"),
            Self::AlreadyLinked(_) => (400, "already_linked", "error-already-linked"),
            Self::IdentityTaken(_) => (400, "identity_taken", "error-identity-taken"),
            Self::NotLinked => (400, "not_linked", "error-not-linked"),
            Self::LastSignInMethod => (400, "last_sign_in_method", "error-last-sign-in-method"),
            Self::UnknownSession => (404, "unknown_session", "error-unknown-session"),
            Self::UnknownUser => (404, "unknown_user", "error-unknown-user"),
            Self::InvalidRole => (400, "invalid_role", "error-invalid-role"),
            Self::InvalidContinueUrl => (400, "invalid_continue_url", "error-invalid-continue-url"),
            Self::InvalidServiceKey => (401, "invalid_service_key", "error-invalid-service-key"),
            Self::OtherProject => (403, "other_project", "error-other-project"),
            Self::UnknownKey => (404, "unknown_key", "error-unknown-key"),
            Self::InvalidKeyName => (400, "invalid_key_name", "error-invalid-key-name"),
            Self::KeyNameTaken => (400, "key_name_taken", "error-key-name-taken"),
            Self::InvalidUid => (400, "invalid_uid", "error-invalid-uid"),
            Self::UidTaken => (400, "uid_taken", "error-uid-taken"),
            Self::InvalidIdentity => (400, "invalid_identity", "error-invalid-identity"),
            Self::IdentityOfAnother => (400, "identity_of_another", "error-identity-of-another"),
            Self::TooManyUsers(_) => (400, "too_many_users", "error-too-many-users"),
            Self::InvalidPage => (400, "invalid_page", "error-invalid-page"),
            Self::InvalidDuration => (400, "invalid_duration", "error-invalid-duration"),
            Self::UnknownHash => (400, "unknown_hash", "error-unknown-hash"),
            Self::NotDisabled => (400, "not_disabled", "error-not-disabled"),
            Self::LinkOfAnotherAddress => (400, "link_of_another_address", "error-link-of-another-address"),
            Self::CountryNotServed => (400, "country_not_served", "error-country-not-served"),
            Self::CodeRequired => (400, "missing_code", "error-code-required"),
            Self::WrongCode => (400, "wrong_code", "error-wrong-code"),
            Self::ExpiredCode => (400, "expired_code", "error-expired-code"),
            Self::UnknownChallenge | Self::ChallengeRequired | Self::InvalidTemporaryProof => (400, "unknown_challenge", "error-unknown-challenge"),
            Self::TextsUsedUp(_) => (429, "texts_used_up", "error-texts-used-up"),
            Self::TextsUnavailable => (503, "texts_unavailable", "error-texts-unavailable"),
            Self::InvalidNonce => (401, "invalid_nonce", "error-invalid-nonce"),
            Self::SecondFactorRequired => (401, "second_factor_required", "error-second-factor-required"),
            Self::WrongSecondFactor => (401, "wrong_second_factor", "error-wrong-second-factor"),
            Self::SecondFactorNotEnrolled => (403, "second_factor_not_enrolled", "error-second-factor-not-enrolled"),
            Self::RecentFactorRequired => (403, "recent_login_required", "error-recent-factor-required"),
            Self::EmailNotConfirmed => (400, "email_not_confirmed", "error-email-not-confirmed"),
            Self::SecondFactorExists => (400, "second_factor_exists", "error-second-factor-exists"),
            Self::NoSecondFactor => (400, "no_second_factor", "error-no-second-factor"),
            Self::UnknownCeremony => (400, "unknown_ceremony", "error-unknown-ceremony"),
            Self::PasskeyRefused => (401, "passkey_refused", "error-passkey-refused"),
            Self::UnknownPasskey => (404, "unknown_passkey", "error-unknown-passkey"),
            Self::TooManyPasskeys => (400, "too_many_passkeys", "error-too-many-passkeys"),
            Self::UnknownClient => (400, "unknown_client", "error-unknown-client"),
            Self::UnlistedReturnAddress => (400, "unlisted_return_address", "error-unlisted-return-address"),
            Self::UnknownAppRequest => (400, "unknown_app_request", "error-unknown-app-request"),
            Self::InvalidClientName => (400, "invalid_client_name", "error-invalid-client-name"),
            Self::ClientNameTaken => (400, "client_name_taken", "error-client-name-taken"),
            Self::InvalidReturnAddress => (400, "invalid_return_address", "error-invalid-return-address"),
            Self::PublicClient => (400, "public_client", "error-public-client"),
            Self::InvalidParameter(_) => (400, "invalid_request", "error-invalid-parameter"),
            Self::Unsupported(_) => (400, "unsupported", "error-unsupported"),
            Self::WrongClient => (401, "invalid_client", "error-wrong-client"),
            Self::InvalidGrant => (400, "invalid_grant", "error-invalid-grant"),
            Self::InvalidScope => (400, "invalid_scope", "error-invalid-scope"),
            Self::LoginRequired => (400, "login_required", "error-login-required"),
            Self::BearerRequired => (401, "missing_token", "error-bearer-required"),
            Self::SignUpClosed => (403, "sign_up_closed", "error-sign-up-closed"),
            Self::DomainNotAllowed => (403, "domain_not_allowed", "error-domain-not-allowed"),
            Self::ConfirmationRequired => (403, "email_not_confirmed", "error-confirmation-required"),
            Self::NotOperator => (403, "not_operator", "error-not-operator"),
            Self::OperatorProtected => (403, "operator_protected", "error-operator-protected"),
            Self::UnknownWebhook => (404, "unknown_webhook", "error-unknown-webhook"),
            Self::MalformedRequest => (400, "malformed_request", "error-malformed-request"),
            Self::CrossSite => (403, "cross_site", "error-cross-site"),
            Self::NotFound => (404, "not_found", "error-not-found"),
            Self::MethodNotAllowed => (405, "method_not_allowed", "error-method-not-allowed"),
            Self::RequestTimeout => (408, "request_timeout", "error-request-timeout"),
            Self::BodyTooLarge => (413, "body_too_large", "error-body-too-large"),
            Self::TooManyAttempts(_) => (429, "too_many_attempts", "error-too-many-attempts"),
            Self::Busy => (503, "busy", "error-busy"),
            Self::Unavailable => (503, "unavailable", "error-unavailable"),
            Self::Internal => (500, "internal", "error-internal"),
            Self::NoEmail => (400, "no_email", "error-no-email"),
            Self::InvalidPhone => (400, "invalid_phone", "error-invalid-phone"),
            Self::PhoneTaken => (400, "phone_taken", "error-phone-taken"),
            Self::InvalidClaims => (400, "invalid_claims", "error-invalid-claims"),
            Self::ClaimsTooLarge => (400, "claims_too_large", "error-claims-too-large"),
            Self::ReservedClaim(_) => (400, "reserved_claim", "error-reserved-claim"),
        };
        Wording { status, code, message }
    }
}

impl std::fmt::Display for AuthError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.fixed_message(Language::ENGLISH))
    }
}

impl std::error::Error for AuthError {}

/// Puts `refusal` in the place of any other, so that none says why. An outage stays one.
pub fn unless_outage(refusal: AuthError) -> impl Fn(AuthError) -> AuthError {
    move |error| if error.is_outage() { error } else { refusal }
}

/// A refusal becomes `None`. An outage stays an error.
pub fn if_good<T>(checked: Result<T>) -> Result<Option<T>> {
    match checked {
        Err(error) if error.is_outage() => Err(error),
        other => Ok(other.ok()),
    }
}
