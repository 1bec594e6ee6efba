//! Refusals in the SDK's words.

use axum::{
    Json,
    http::{StatusCode, request, response},
    response::{IntoResponse, Response},
};
use serde_json::json;

use crate::{
    model::{AuthError, Language},
    settings::Site,
    web::Wording,
};

/// The calls that have their own names for some refusals.
#[derive(Clone, Copy)]
enum Call {
    Custom,
    Refresh,
    Password,
    SignInMethods,
    Admin,
    Other,
}

impl Call {
    fn at(path: &str) -> Self {
        if path.contains("/projects/") {
            Self::Admin
        } else if path.starts_with(super::SECURE_TOKEN) {
            Self::Refresh
        } else if path.ends_with(":signInWithCustomToken") {
            Self::Custom
        } else if path.ends_with(":signInWithPassword") {
            Self::Password
        } else if path.ends_with(":createAuthUri") {
            Self::SignInMethods
        } else {
            Self::Other
        }
    }
}

fn code(error: AuthError, call: Call, hide_unknown_email: bool) -> &'static str {
    use AuthError::*;
    match (error, call) {
        (InvalidServiceKey, _) => "INSUFFICIENT_PERMISSION",
        (OtherProject, _) => "PROJECT_NOT_FOUND",
        (UnknownUser, Call::Admin) => "USER_NOT_FOUND",
        (PasswordRequired, Call::Admin) => "WEAK_PASSWORD",
        (InvalidName | NameTooLong, Call::Admin) => "INVALID_DISPLAY_NAME",
        (UidTaken, _) => "DUPLICATE_LOCAL_ID",
        (InvalidUid, _) => "INVALID_LOCAL_ID",
        (PhoneTaken, _) => "PHONE_NUMBER_EXISTS",
        (InvalidPhone, _) => "INVALID_PHONE_NUMBER",
        (CodeRequired, _) => "MISSING_CODE",
        (WrongCode | WrongSecondFactor, _) => "INVALID_CODE",
        (UnknownCeremony, _) => "INVALID_MFA_PENDING_CREDENTIAL",
        (SignUpClosed | DomainNotAllowed, _) => "ADMIN_ONLY_OPERATION",
        (EmailNotConfirmed | ConfirmationRequired, _) => "UNVERIFIED_EMAIL",
        (SecondFactorExists, _) => "SECOND_FACTOR_LIMIT_EXCEEDED",
        (NoSecondFactor, _) => "MFA_ENROLLMENT_NOT_FOUND",
        // The SDK has no way to send the current password.
        (SecondFactorNotEnrolled | WrongCurrentPassword | OperatorProtected, _) => {
            "OPERATION_NOT_ALLOWED"
        }
        (ExpiredCode, _) => "SESSION_EXPIRED",
        (UnknownChallenge, _) => "INVALID_SESSION_INFO",
        (ChallengeRequired, _) => "MISSING_SESSION_INFO",
        (InvalidTemporaryProof, _) => "INVALID_TEMPORARY_PROOF",
        (TextsUsedUp(_), _) => "QUOTA_EXCEEDED",
        (InvalidNonce, _) => "MISSING_OR_INVALID_NONCE",
        (InvalidClaims | InvalidRole, _) => "INVALID_CLAIMS",
        (ClaimsTooLarge, _) => "CLAIMS_TOO_LARGE",
        (ReservedClaim(_), _) => "FORBIDDEN_CLAIM",
        (InvalidIdentity, _) => "INVALID_PROVIDER_ID",
        (TooManyUsers(_), _) => "MAXIMUM_USER_COUNT_EXCEEDED",
        (InvalidPage, _) => "INVALID_PAGE_SELECTION",
        (InvalidDuration, _) => "INVALID_DURATION",
        (UnknownHash, _) => "INVALID_HASH_ALGORITHM",
        (TokenRequired, Call::Custom) => "MISSING_CUSTOM_TOKEN",
        (InvalidToken | SessionEnded | ExpiredToken, Call::Custom) => "INVALID_CUSTOM_TOKEN",
        (TokenRequired, Call::Refresh) => "MISSING_REFRESH_TOKEN",
        (InvalidToken, Call::Refresh) => "INVALID_REFRESH_TOKEN",
        (TokenRequired | InvalidToken, _) => "INVALID_ID_TOKEN",
        // The one code, beside USER_DISABLED, that makes the SDK sign the user out.
        (SessionEnded | ExpiredToken, _) => "TOKEN_EXPIRED",
        (AccountDisabled | SessionDisabled, _) => "USER_DISABLED",
        (WrongCredentials, _) if hide_unknown_email => "INVALID_LOGIN_CREDENTIALS",
        (WrongCredentials, _) => "INVALID_PASSWORD",
        // For an unknown user too: USER_NOT_FOUND would make the SDK sign the present one out.
        (UnknownEmail | UnknownUser, _) => "EMAIL_NOT_FOUND",
        (EmailTaken, _) => "EMAIL_EXISTS",
        (InvalidEmail | NonAsciiEmail | LinkOfAnotherAddress, _)
        | (EmailRequired, Call::Password) => "INVALID_EMAIL",
        (EmailRequired, Call::SignInMethods) => "MISSING_IDENTIFIER",
        (EmailRequired | NoEmail, _) => "MISSING_EMAIL",
        (PasswordRequired | LoginFieldsRequired, _) => "MISSING_PASSWORD",
        (PasswordTooShort(_) | PasswordTooLong | PasswordTooCommon, _) => "WEAK_PASSWORD",
        (InvalidName | NameTooLong | InvalidPhotoUrl, _) => "INVALID_PROFILE_ATTRIBUTE",
        (ProviderFailed(_) | ProviderEmailUnverified(_) | UnknownAttempt, _) => {
            "INVALID_IDP_RESPONSE"
        }
        (LoginCancelled, _) => "USER_CANCELLED",
        (TooManyAttempts(_), _) => "TOO_MANY_ATTEMPTS_TRY_LATER",
        (InvalidLink, _) => "INVALID_OOB_CODE",
        (ExpiredLink, _) => "EXPIRED_OOB_CODE",
        (RecentLoginRequired | RecentFactorRequired, _) => "CREDENTIAL_TOO_OLD_LOGIN_AGAIN",
        (IdentityTaken(_) | IdentityOfAnother, _) => "FEDERATED_USER_ID_ALREADY_LINKED",
        (AlreadyLinked(_), _) => "PROVIDER_ALREADY_LINKED",
        (NotLinked, _) => "NO_SUCH_PROVIDER",
        (InvalidContinueUrl, _) => "INVALID_CONTINUE_URI",
        (NotOffered | ProviderNotConfigured(_) | LastSignInMethod | CountryNotServed, _) => {
            "OPERATION_NOT_ALLOWED"
        }
        (ForeignOrigin, _) => "UNAUTHORIZED_DOMAIN",
        _ => "INVALID_ARGUMENT",
    }
}

pub struct Sdk {
    call: Call,
    hide_unknown_email: bool,
}

impl Wording for Sdk {
    fn of(request: &request::Parts, site: &Site) -> Self {
        Self { call: Call::at(request.uri.path()), hide_unknown_email: site.hide_unknown_email }
    }

    fn refuse(self, mut parts: response::Parts, error: AuthError) -> Response {
        let detail = error.fixed_message(Language::ENGLISH);
        // At page load any JSON error signs the user out. Plain text counts as a network failure.
        if error.is_outage() || error == AuthError::RequestTimeout {
            return (parts, detail).into_response();
        }
        use AuthError::{BodyTooLarge, InvalidServiceKey, MethodNotAllowed, OtherProject};
        if !matches!(error, BodyTooLarge | MethodNotAllowed | InvalidServiceKey | OtherProject) {
            parts.status = StatusCode::BAD_REQUEST;
        }
        let message = format!("{} : {detail}", code(error, self.call, self.hide_unknown_email));
        let body = json!({ "error": { "code": parts.status.as_u16(), "message": message } });
        (parts, Json(body)).into_response()
    }
}
