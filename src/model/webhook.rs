//! What an app's backend is told about a user.

use serde_json::{Value, json};

use super::{Account, Provider, Timestamp};

/// Never with a hash or a secret.
fn describe(account: &Account) -> Value {
    let user = &account.user;
    json!({
        "uid": user.uid,
        "email": user.email,
        "emailVerified": user.email_verified,
        "phoneNumber": user.phone,
        "name": user.name,
        "photoURL": user.photo_url,
        "role": user.role,
        "customClaims": user.custom_claims(),
        "disabled": user.disabled,
        "providers": account.providers(),
        "createdAt": user.created_at.to_rfc3339(),
    })
}

fn changed_fields(before: &Account, after: &Account) -> Vec<String> {
    let (old, new) = (&before.user, &after.user);
    let passkeys =
        |it: &Account| it.user.factors.passkeys.iter().map(|it| it.id.clone()).collect::<Vec<_>>();
    let totp = |it: &Account| it.user.factors.totp.as_ref().map(|it| it.id.clone());
    // A login may replace the hash of the same password, and leaves the version.
    let password = old.password_hash != new.password_hash
        && (old.credentials_version != new.credentials_version || old.password_hash.is_none());
    let unseen = [
        (password, "password"),
        (totp(before) != totp(after), "secondFactor"),
        (passkeys(before) != passkeys(after), "passkeys"),
        (before.identities != after.identities, "providers"),
    ];
    let (old, new) = (describe(before), describe(after));
    let seen =
        new.as_object().into_iter().flatten().map(|(name, it)| (old[name] != *it, name.as_str()));
    let mut names: Vec<_> =
        seen.chain(unseen).filter(|it| it.0).map(|it| it.1.to_owned()).collect();
    names.sort();
    names.dedup();
    names
}

/// The bodies for what one transaction has done to one user.
pub fn bodies(
    before: Option<&Account>,
    after: Option<&Account>,
    signed_in_by: Option<&Provider>,
    now: Timestamp,
) -> Vec<Value> {
    let body = |kind: &str, account, more: Option<(&str, Value)>| {
        let mut data = describe(account);
        if let Some((name, value)) = more {
            data[name] = value;
        }
        json!({ "type": kind, "timestamp": now.to_rfc3339(), "data": data })
    };
    let change = match (before, after) {
        (None, Some(new)) => Some(body("user.created", new, None)),
        (Some(old), None) => Some(body("user.deleted", old, None)),
        (Some(old), Some(new)) => Some(changed_fields(old, new))
            .filter(|names| !names.is_empty())
            .map(|names| body("user.updated", new, Some(("changed", json!(names))))),
        (None, None) => None,
    };
    let sign_in = after.zip(signed_in_by);
    let sign_in =
        sign_in.map(|(user, by)| body("user.signed_in", user, Some(("provider", json!(by)))));
    change.into_iter().chain(sign_in).collect()
}

/// One of them as the console lists it.
pub struct Delivery {
    pub id: String,
    pub body: Value,
    pub tries: i64,
    /// `None` once it is delivered.
    pub next_try: Option<Timestamp>,
    pub expires_at: Timestamp,
}
