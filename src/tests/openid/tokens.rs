//! Codes and tokens: what they say, and whom and where they are good for.

use super::support::*;
use crate::model::Claims;

fn names(claims: &Value) -> String {
    let mut names: Vec<_> = claims.as_object().unwrap().keys().cloned().collect();
    names.sort();
    names.join(" ")
}

#[tokio::test]
async fn tokens_have_the_role_custom_claims_and_those_of_their_scopes_alone() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let custom = r#"{"role":"agent","plan":"gold","scope":"all","client_id":"x","email":"boss@example.com"}"#;
    app.set_claims(EMAIL, Claims::parse(custom).unwrap()).await.unwrap();
    app.edit_user(EMAIL, |user| user.phone = Some(crate::model::Phone::parse(PHONE).unwrap()))
        .await;
    for (scope, seen) in [
        ("openid", "plan role sub"),
        ("openid email", "email email_verified plan role sub"),
        ("openid profile", "locale name plan role sub"),
        ("openid phone", "phone_number phone_number_verified plan role sub"),
    ] {
        let reply = party.redeem(&party.code(&mut browser, &[("scope", scope)]).await, &[]).await;
        assert_eq!(reply.header("cache-control"), "no-store");
        let tokens = reply.ok();
        assert_eq!(names(&tokens), "access_token expires_in id_token scope token_type");
        let user = app.userinfo(&tokens["access_token"]).await.ok();
        assert_eq!(names(&user), seen);
        let [id, access] = ["id_token", "access_token"].map(|name| claims(&text(&tokens[name])));
        user.as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| assert_eq!([&id[name], &access[name]], [value; 2]));
        assert_eq!(
            json!([
                id["aud"],
                id["nonce"],
                id["amr"],
                id["role"],
                id["scope"],
                access["scope"],
                access["client_id"]
            ]),
            json!([party.id, "n-1", ["pwd"], "agent", null, scope, party.id])
        );
        let header = jsonwebtoken::decode_header(text(&tokens["access_token"])).unwrap();
        assert_eq!(header.typ.unwrap(), "at+jwt");
    }
}

#[tokio::test]
async fn demotion_shows_at_the_next_userinfo_introspection_and_refresh() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    app.set_role(EMAIL, "admin").await.unwrap();
    let tokens = party.tokens(&mut browser).await;
    app.set_role(EMAIL, "customer").await.unwrap();
    assert_eq!(app.userinfo(&tokens["access_token"]).await.ok()["role"], "customer");
    let about = party.post("introspect", &[("token", &text(&tokens["access_token"]))]).await.ok();
    assert_eq!(json!([about["active"], about["role"]]), json!([true, "customer"]));
    assert_eq!(claims(&text(&party.refresh(&tokens).await.ok()["id_token"]))["role"], "customer");
}

#[tokio::test]
async fn code_that_is_used_twice_ends_what_it_gave_on_any_instance() {
    let app = TestApp::new().await;
    let (party, mut browser) =
        (app.party("Toko", &["trusted"]).await, app.sari_in_a_browser().await);
    let elsewhere = Party { app: app.sibling(&[]).await, ..party.clone() };
    let (kept, code) = (party.tokens(&mut browser).await, party.code(&mut browser, &[]).await);
    let tokens = elsewhere.redeem(&code, &[]).await.ok();
    app.wait(600);
    party.redeem(&format!("{code}x"), &[]).await.oauth_refused(400, "invalid_grant");
    let stranger = app.party("Publik", &["public"]).await;
    stranger.redeem(&code, &[]).await.oauth_refused(400, "invalid_grant");
    app.userinfo(&tokens["access_token"]).await.ok();
    party.redeem(&code, &[]).await.oauth_refused(400, "invalid_grant");
    elsewhere.assert_ended(&tokens).await;
    party.refresh(&kept).await.ok();

    let code = party.code(&mut browser, &[]).await;
    let replies =
        at_once([&party, &elsewhere].repeat(3).iter().map(|it| it.redeem(&code, &[]))).await;
    assert_eq!((with_status(&replies, 200), with_status(&replies, 400)), (1, 5));
}

#[tokio::test]
async fn code_is_bound_to_its_client_address_verifier_and_minute() {
    let app = TestApp::new().await;
    let party = app.party("Toko", &["https://toko.example/other"]).await;
    let (other, mut browser) = (app.party("Lain", &[]).await, app.sari_in_a_browser().await);
    let wrong_verifier = VERIFIER.replace('d', "e");
    for (by, changes) in [
        (&other, &[][..]),
        (&party, &[("redirect_uri", "https://toko.example/other")]),
        (&party, &[("code_verifier", &wrong_verifier)]),
        (&party, &[("code_verifier", "")]),
    ] {
        let code = party.code(&mut browser, &[]).await;
        by.redeem(&code, changes).await.oauth_refused(400, "invalid_grant");
        party.redeem(&code, &[]).await.oauth_refused(400, "invalid_grant");
    }
    let no_challenge = [("code_challenge", ""), ("code_challenge_method", "")];
    let downgraded = party.code(&mut browser, &no_challenge).await;
    party.redeem(&downgraded, &[]).await.oauth_refused(400, "invalid_grant");
    party
        .redeem(&party.code(&mut browser, &no_challenge).await, &[("code_verifier", "")])
        .await
        .ok();

    let code = party.code(&mut browser, &[]).await;
    party.redeem(&code, &[("redirect_uri", "")]).await.oauth_refused(400, "invalid_request");
    app.wait(61);
    party.redeem(&code, &[]).await.oauth_refused(400, "invalid_grant");
}

#[tokio::test]
async fn client_must_show_its_secret_in_one_way_and_only_two_grant_types_exist() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let (code, secret) = (party.code(&mut browser, &[]).await, party.secret.clone().unwrap());
    let (unnamed, public) =
        (Party { secret: None, ..party.clone() }, app.party("Publik", &["public"]).await);
    for impostor in [
        Party { secret: Some("wrong".into()), ..party.clone() },
        Party { secret: Some(String::new()), ..party.clone() },
        Party { id: "nobody".into(), ..party.clone() },
        Party { secret: Some(secret.clone()), ..public },
        unnamed.clone(),
    ] {
        let reply = impostor.redeem(&code, &[]).await;
        reply.oauth_refused(401, "invalid_client");
        assert!(reply.header("www-authenticate").starts_with("Basic"));
    }
    let in_url =
        app.call("POST", &format!("/oauth/token?client_id={}&client_secret={secret}", party.id));
    in_url.await.oauth_refused(401, "invalid_client");
    party.redeem(&code, &[("client_secret", &secret)]).await.oauth_refused(400, "invalid_request");
    for kind in ["password", "client_credentials", "implicit"] {
        let fields = [("grant_type", kind), ("username", EMAIL), ("password", PASSWORD)];
        party.post("token", &fields).await.oauth_refused(400, "unsupported_grant_type");
    }
    let tokens = unnamed.redeem(&code, &[("client_secret", &secret)]).await.ok();

    let (_, renewed) = app.auth.operator.renew_client_secret("Toko").await.unwrap();
    party.refresh(&tokens).await.oauth_refused(401, "invalid_client");
    Party { secret: Some(renewed.expose().to_owned()), ..party }.refresh(&tokens).await.ok();
    assert!(
        !app.column("SELECT COALESCE(secret_hash, '') FROM openid_clients")
            .await
            .concat()
            .contains(renewed.expose())
    );
}

#[tokio::test]
async fn spent_refresh_token_that_comes_back_ends_its_grant_and_a_public_client_always_rotates() {
    let app = TestApp::with(&[("REFRESH_ROTATION", "false")]).await;
    let mut browser = app.sari_in_a_browser().await;
    let (public, confidential) =
        (app.party("Publik", &["public"]).await, app.party("Toko", &[]).await);
    let (first, steady) =
        (public.tokens(&mut browser).await, confidential.tokens(&mut browser).await);
    let second = public.refresh(&first).await.ok();
    let third = public.refresh(&second).await.ok();
    assert_eq!(public.refresh(&first).await.ok()["refresh_token"], second["refresh_token"]);
    app.wait(61);
    app.auth.upkeep.keep_house().await.unwrap();
    public.refresh(&first).await.oauth_refused(400, "invalid_grant");
    public.assert_ended(&third).await;
    assert_eq!(confidential.refresh(&steady).await.ok()["refresh_token"], steady["refresh_token"]);
    assert!(browser.is_signed_in().await);
}

#[tokio::test]
async fn refresh_can_narrow_the_scope_but_not_widen_it_and_keeps_the_sign_in() {
    let app = TestApp::new().await;
    let party = app.party("Toko", &[]).await;
    let tokens = party.tokens(&mut app.sari_in_a_browser().await).await;
    let token = text(&tokens["refresh_token"]);
    let with = |scope| {
        party.post(
            "token",
            &[("grant_type", "refresh_token"), ("refresh_token", &token), ("scope", scope)],
        )
    };
    with("openid phone").await.oauth_refused(400, "invalid_scope");
    app.wait(20 * 86_400);
    let narrow = with("openid email").await.ok();
    assert_eq!(app.userinfo(&narrow["access_token"]).await.ok().get("name"), None);
    app.wait(20 * 86_400);
    let whole = party.refresh(&narrow).await.ok();
    let [then, now] = [&tokens, &whole].map(|it| claims(&text(&it["id_token"])));
    assert_eq!(
        json!([whole["scope"], now["auth_time"], now["nonce"]]),
        json!([tokens["scope"], then["auth_time"], null])
    );
}

#[tokio::test]
async fn clients_tokens_never_manage_the_account_and_pass_verify_only_when_trusted() {
    let app = TestApp::with(&FIREBASE_ISSUER).await;
    let (mut browser, backend) = (app.sari_in_a_browser().await, &app.auth.operator);
    for trusted in [false, true] {
        let party = app.party(&trusted.to_string(), if trusted { &["trusted"] } else { &[] }).await;
        let tokens = party.tokens(&mut browser).await;
        for kind in ["id_token", "access_token", "refresh_token"] {
            let token = text(&tokens[kind]);
            let passes = trusted && kind != "refresh_token";
            assert_eq!(app.verify(&token).await.status, if passes { 200 } else { 401 }, "{kind}");
            let bearer = format!("Bearer {token}");
            app.call("GET", "/api/auth/account")
                .header("authorization", &bearer)
                .await
                .refused(401, "invalid_token");
            app.api("delete-account", json!({}))
                .header("authorization", &bearer)
                .await
                .refused(401, "invalid_token");
            app.refresh(&token).await.refused(401, "invalid_token");
            app.api("token", json!({ "customToken": token })).await.refused(401, "invalid_token");
            app.api("logout", json!({ "refreshToken": token })).await.ok();
            for method in ["lookup", "update", "delete"] {
                app.sdk(method, json!({ "idToken": token })).await.sdk_refused("INVALID_ID_TOKEN");
            }
            let fields = [("grant_type", "refresh_token"), ("refresh_token", &token)];
            assert_eq!(
                app.call("POST", "/securetoken.googleapis.com/v1/token").form(&fields).await.status,
                400
            );
            assert!(
                backend.session_cookie(&token, std::time::Duration::from_hours(1)).await.is_err()
            );
        }
        party.refresh(&tokens).await.ok();
        app.wait(3601);
        let old = app.verify(&text(&tokens["access_token"])).await;
        old.refused(401, if trusted { "expired_token" } else { "invalid_token" });
        app.userinfo(&tokens["access_token"]).await.oauth_refused(401, "invalid_token");
    }
}

#[tokio::test]
async fn no_token_passes_for_another_client_or_for_another_kind() {
    let app = TestApp::new().await;
    let (own, mut browser) = (app.sari().await, app.sari_in_a_browser().await);
    let (party, other) = (app.party("Toko", &[]).await, app.party("Lain", &[]).await);
    let tokens = party.tokens(&mut browser).await;
    other.refresh(&tokens).await.oauth_refused(400, "invalid_grant");
    for kind in ["access_token", "refresh_token"] {
        let token = [("token", &*text(&tokens[kind]))];
        assert_eq!(other.post("introspect", &token).await.ok(), json!({ "active": false }));
        other.post("revoke", &token).await.oauth_refused(400, "invalid_grant");
        assert_eq!(party.post("introspect", &token).await.ok()["client_id"], party.id);
    }
    for token in
        [&tokens["id_token"], &json!(own.id_token), &json!(own.refresh_token), &json!("a.b.c")]
    {
        let reply = app.userinfo(token).await;
        reply.oauth_refused(401, "invalid_token");
        assert_eq!(reply.header("www-authenticate"), r#"Bearer error="invalid_token""#);
        assert_eq!(
            party.post("introspect", &[("token", &text(token))]).await.ok(),
            json!({ "active": false })
        );
        party.refresh(&json!({ "refresh_token": token })).await.oauth_refused(400, "invalid_grant");
    }
    assert_eq!(party.post("revoke", &[("token", &own.refresh_token)]).await.status, 200);
    app.refresh(&own.refresh_token).await.ok();

    let access = text(&tokens["access_token"]);
    let in_url = app.call("GET", &format!("/oauth/userinfo?access_token={access}")).await;
    assert_eq!((in_url.status, in_url.header("www-authenticate")), (401, "Bearer"));
    app.call("POST", "/oauth/userinfo").form(&[("access_token", &access)]).await.ok();
    let public = app.party("Publik", &["public"]).await;
    public.post("introspect", &[("token", &access)]).await.oauth_refused(401, "invalid_client");
}
