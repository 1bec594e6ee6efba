//! What ends a grant, and a logout that an app begins.

use super::support::*;

const BYE: &str = "https://toko.example/bye";

fn logout_url(fields: &[(&str, &str)]) -> String {
    format!("/oauth/logout?{}", serde_urlencoded::to_string(fields).unwrap())
}

#[tokio::test]
async fn each_ending_holds_at_once_on_another_instance_for_tokens_and_waiting_codes() {
    for ending in [
        "logout",
        "reset",
        "new password",
        "disable",
        "delete user",
        "delete client",
        "sign out all",
        "page",
        "api",
    ] {
        let app = TestApp::new().await;
        let mut browser = app.sari_in_a_browser().await;
        let party = Party { app: app.sibling(&[]).await, ..app.party("Toko", &["trusted"]).await };
        let (tokens, code) =
            (party.tokens(&mut browser).await, party.code(&mut browser, &[]).await);
        party.app.verify(&text(&tokens["id_token"])).await.ok();
        match ending {
            "logout" => drop(browser.post("logout", &[]).await),
            "reset" => drop(app.reset(&app.reset_code(EMAIL).await, "teh manis 8").await.ok()),
            "new password" => {
                drop(browser.post("change_password", &[("password", "teh manis 8")]).await)
            }
            "disable" => drop(app.set_disabled(EMAIL, true).await.unwrap()),
            "delete user" => drop(app.delete_user(EMAIL).await.unwrap()),
            "delete client" => app.auth.operator.delete_client("Toko").await.unwrap(),
            "sign out all" => drop(app.end_all_sessions(EMAIL).await.unwrap()),
            "page" => drop(browser.post("sign_out_app", &[("id", &party.id)]).await),
            _ => {
                let session = app.signed(app.login(EMAIL, PASSWORD)).await;
                app.api_as(&session, "sign-out-app", json!({ "clientId": party.id })).await.ok();
            }
        }
        party.assert_ended(&tokens).await;
        assert_ne!(party.redeem(&code, &[]).await.status, 200, "{ending}");
        if ending == "disable" {
            app.set_disabled(EMAIL, false).await.unwrap();
            party.assert_ended(&tokens).await;
        }
    }
}

#[tokio::test]
async fn revoking_either_token_ends_its_grant_alone() {
    let app = TestApp::new().await;
    let (party, mut browser) =
        (app.party("Toko", &["public"]).await, app.sari_in_a_browser().await);
    let kept = party.tokens(&mut browser).await;
    for kind in ["access_token", "refresh_token"] {
        let tokens = party.tokens(&mut browser).await;
        for _ in 0..2 {
            assert_eq!(party.post("revoke", &[("token", &text(&tokens[kind]))]).await.status, 200);
        }
        party.assert_ended(&tokens).await;
    }
    party.refresh(&kept).await.ok();
}

#[tokio::test]
async fn account_lists_each_app_once_and_nobody_signs_out_anothers() {
    let app = TestApp::new().await;
    let (session, mut browser) = (app.sari().await, app.sari_in_a_browser().await);
    let party = app.party("Toko", &[]).await;
    party.tokens(&mut browser).await;
    let tokens = party.tokens(&mut browser).await;
    browser.get("/dashboard").await.shows("Aplikasi yang sedang login");
    let report = app.report(&session).await;
    assert_eq!(
        report["apps"],
        json!([{ "clientId": party.id, "name": "Toko", "lastUsedAt": report["apps"][0]["lastUsedAt"] }])
    );
    assert_eq!(
        app.column("SELECT detail FROM activity WHERE event = 'signed_in_to_app'").await,
        ["Toko"]
    );

    let budi = app.signed(app.register("budi@example.com", PASSWORD)).await;
    app.api_as(&budi, "sign-out-app", json!({ "clientId": party.id })).await.ok();
    party.refresh(&tokens).await.ok();
    app.wait(31 * 86_400);
    app.auth.upkeep.keep_house().await.unwrap();
    assert_eq!(
        (app.count("openid_grants").await, app.count("openid_refresh_tokens").await),
        (0, 0)
    );
}

#[tokio::test]
async fn logout_with_a_hint_of_this_session_asks_nothing_even_if_it_is_old_or_revoked() {
    for revoked in [false, true] {
        let app = TestApp::new().await;
        let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
        let tokens = party.tokens(&mut browser).await;
        if revoked {
            party.post("revoke", &[("token", &text(&tokens["refresh_token"]))]).await;
        }
        app.wait(7200);
        let url = logout_url(&[
            ("id_token_hint", &text(&tokens["id_token"])),
            ("post_logout_redirect_uri", BYE),
            ("state", "s 1"),
        ]);
        let cookies = browser.cookies.clone();
        assert_eq!(browser.get(&url).await.location(), format!("{BYE}?state=s%201"));
        assert!(!Browser { cookies, ..browser }.is_signed_in().await);
        party.assert_ended(&tokens).await;
    }
}

#[tokio::test]
async fn logout_without_such_a_hint_asks_first_and_an_unlisted_address_gets_a_page() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let (other, own) = (app.party("Lain", &[]).await, party.tokens(&mut browser).await);
    let (hint, access) = (text(&own["id_token"]), text(&own["access_token"]));
    for refused in [
        &[("id_token_hint", &*hint), ("post_logout_redirect_uri", "https://evil.example/")][..],
        &[("id_token_hint", &hint), ("client_id", &other.id)],
        &[("id_token_hint", &access)],
        &[("id_token_hint", &format!("{hint}x"))],
    ] {
        let reply = browser.get(&logout_url(refused)).await;
        assert_eq!((reply.status, reply.header("location")), (400, ""), "{refused:?}");
    }
    let elsewhere = text(&party.tokens(&mut app.sari_in_a_browser().await).await["id_token"]);
    let by_id =
        logout_url(&[("client_id", &party.id), ("post_logout_redirect_uri", BYE), ("state", "s")]);
    for asked in [logout_url(&[]), logout_url(&[("id_token_hint", &elsewhere)]), by_id.clone()] {
        browser.get(&asked).await.shows("/_fn/app_logout");
    }
    party.refresh(&own).await.ok();
    let done = browser.submit("app_logout", &[("request", by_id.split_once('?').unwrap().1)]).await;
    assert_eq!(done.onward()["state"], "s");
    party.assert_ended(&own).await;
}

#[tokio::test]
async fn hint_ends_nothing_alone_and_only_asks_once_its_client_or_key_is_gone() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let tokens = party.tokens(&mut browser).await;
    let hint = text(&tokens["id_token"]);
    app.browser().get(&logout_url(&[("id_token_hint", &hint)])).await;
    party.refresh(&tokens).await.ok();

    app.auth.operator.delete_client("Toko").await.unwrap();
    browser.get(&logout_url(&[("id_token_hint", &hint)])).await.shows("/_fn/app_logout");
    let kid = jsonwebtoken::decode_header(&hint).unwrap().kid.unwrap();
    app.auth.operator.withdraw_key(&kid).await.unwrap();
    let url = logout_url(&[("id_token_hint", &hint), ("post_logout_redirect_uri", BYE)]);
    browser.get(&url).await.shows("/_fn/app_logout");
    assert_eq!(app.browser().get(&url).await.location(), "/login");
}
