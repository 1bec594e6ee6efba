//! The SDK's calls that read or change an account.

use axum::extract::State;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, SdkBody, answer, factors, with_tokens};
use crate::{
    auth::{Presenter, ProfileChange},
    model::{Account, AuthError, Client, Email, LinkKind, Password, Provider},
    web::{
        App,
        body::{Text, present},
    },
};

pub(super) fn describe(account: &Account) -> Value {
    let Account { user, identities } = account;
    let name = Some(&user.name).filter(|name| !name.is_empty());
    let info = |provider: Provider| match identities
        .iter()
        .find(|identity| identity.provider == provider)
    {
        Some(identity) => json!({
            "providerId": provider, "rawId": identity.subject, "federatedId": identity.subject,
            "email": identity.email, "displayName": identity.name, "photoUrl": identity.photo_url,
        }),
        None if provider == Provider::PHONE => {
            json!({ "providerId": provider, "rawId": user.phone, "phoneNumber": user.phone })
        }
        None => json!({
            "providerId": provider, "rawId": user.email, "federatedId": user.email,
            "email": user.email, "displayName": name, "photoUrl": user.photo_url,
        }),
    };
    json!({
        "localId": user.uid,
        "email": user.email,
        "emailVerified": user.email_verified,
        "phoneNumber": user.phone,
        "displayName": name,
        "photoUrl": user.photo_url,
        // Strings: with numbers the SDK loses its stored user at the next page load.
        "createdAt": user.created_at.0.to_string(),
        "lastLoginAt": user.last_login_at.map(|time| time.0.to_string()),
        // Also when empty, or other tabs would keep their old list.
        "mfaInfo": Vec::from_iter(user.factors.totp.iter().map(|totp| factors::describe(&totp.into()))),
        "providerUserInfo": account.providers().into_iter().map(info).collect::<Vec<_>>(),
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct IdToken {
    id_token: Text,
}

pub async fn lookup(State(app): State<App>, SdkBody(body): SdkBody<IdToken>) -> Answer {
    let holder = app.sessions.holder_by_id_token(&body.id_token).await?;
    answer(
        json!({ "kind": "identitytoolkit#GetAccountInfoResponse", "users": [describe(&holder.account)] }),
    )
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Update {
    id_token: Text,
    #[serde(default, deserialize_with = "present")]
    display_name: Option<Text>,
    #[serde(default, deserialize_with = "present")]
    photo_url: Option<Text>,
    #[serde(default)]
    delete_attribute: Vec<String>,
    #[serde(default)]
    delete_provider: Vec<String>,
    email: Option<String>,
    password: Option<String>,
    oob_code: Option<String>,
}

/// Does one thing a call, so that a refusal never leaves half of a request done.
pub async fn update(
    State(app): State<App>,
    client: Client,
    SdkBody(body): SdkBody<Update>,
) -> Answer {
    if let Some(code) = &body.oob_code {
        let link = match app.accounts.inspect_link(code).await?.0.kind {
            LinkKind::RecoverEmail => app.accounts.recover_email(code, &client).await?,
            _ => app.accounts.confirm_email(code, Presenter::CodeAlone, &client).await?,
        };
        return answer(json!({ "localId": link.uid, "email": link.email, "emailVerified": true }));
    }
    let caller = app.sessions.caller_by_id_token(&body.id_token).await?;
    let cleared =
        |attribute| body.delete_attribute.iter().any(|named| named == attribute).then_some("");
    let profile = ProfileChange {
        name: cleared("DISPLAY_NAME").or(body.display_name.as_deref()),
        photo_url: cleared("PHOTO_URL").or(body.photo_url.as_deref()),
    };
    // The SDK can name an address in calls that set a password. Only a mailed code may change it.
    let named = body.email.as_deref().map(Email::parse).transpose()?;
    if body.password.is_none() && named.is_some_and(|email| !caller.user.has_address(&email)) {
        return Err(AuthError::NotOffered);
    }
    let touches_profile = profile.name.is_some() || profile.photo_url.is_some();
    let user = match (&body.password, body.delete_provider.as_slice(), touches_profile) {
        (None, [], _) => app.accounts.update_profile(&caller, profile).await?,
        (Some(password), [], false) => {
            let owner = app.accounts.owner(caller, "", &client).await?;
            let user = app.accounts.add_password(&owner, body.email.as_deref(), password).await?;
            let account = app.accounts.account(user).await?;
            return with_tokens(&app.accounts.fresh_tokens(&owner).await?, describe(&account));
        }
        (None, [provider], false) => {
            app.accounts.unlink(&app.accounts.owner(caller, "", &client).await?, provider).await?
        }
        _ => return Err(AuthError::NotOffered),
    };
    answer(describe(&app.accounts.account(user).await?))
}

pub async fn delete(
    State(app): State<App>,
    client: Client,
    SdkBody(body): SdkBody<IdToken>,
) -> Answer {
    let caller = app.sessions.caller_by_id_token(&body.id_token).await?;
    app.accounts.delete_account(&app.accounts.owner(caller, "", &client).await?).await?;
    answer(json!({ "kind": "identitytoolkit#DeleteAccountResponse" }))
}

#[derive(Deserialize)]
pub struct Identifier {
    identifier: Text,
}

pub async fn sign_in_methods(
    State(app): State<App>,
    client: Client,
    SdkBody(body): SdkBody<Identifier>,
) -> Answer {
    let methods = app.methods.of_address(&body.identifier, &client).await?;
    answer(
        json!({ "registered": methods.as_ref().map(|methods| !methods.is_empty()), "signinMethods": methods }),
    )
}

pub async fn password_policy(State(app): State<App>) -> Answer {
    answer(json!({
        "schemaVersion": 1,
        "enforcementState": "ENFORCE",
        "customStrengthOptions": {
            "minPasswordLength": app.site.password_policy.min_length,
            "maxPasswordLength": Password::MAX_LENGTH,
        },
    }))
}
