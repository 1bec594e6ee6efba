//! What the authorization endpoint takes and refuses.

use super::support::*;
use crate::model::Application;

#[tokio::test]
async fn discovery_names_the_public_url_whatever_the_host_or_the_token_issuer() {
    let app = TestApp::with(&FIREBASE_ISSUER).await;
    let call = app.call("GET", "/.well-known/openid-configuration").header("host", "evil.example");
    let reply = call.header("origin", "https://any.example").await;
    assert_eq!(reply.header("access-control-allow-origin"), "https://any.example");
    assert_eq!(reply.ok()["issuer"], ORIGIN);
    for (name, url) in reply.json().as_object().unwrap() {
        if name.ends_with("_endpoint") || name == "jwks_uri" {
            let path = text(url).strip_prefix(ORIGIN).unwrap().to_owned();
            assert_ne!(app.call("GET", &path).await.status, 404, "{name}");
        }
    }
    let tokens = app.party("Toko", &[]).await.tokens(&mut app.sari_in_a_browser().await).await;
    assert_eq!(claims(&text(&tokens["id_token"]))["iss"], ORIGIN);
}

#[tokio::test]
async fn unknown_client_or_unlisted_address_gets_a_page_and_no_redirect() {
    let app = TestApp::new().await;
    let party = app.party("Toko", &["http://127.0.0.1/cb"]).await;
    let mut browser = app.sari_in_a_browser().await;
    let addresses = [
        "",
        "https://evil.example/callback",
        "https://toko.example/callback/",
        "https://toko.example/callback/../x",
        "https://toko.example/callback?x=1",
        "https://toko.example/callback#x",
        "https://toko.example/Callback",
        "https://TOKO.example/callback",
        "https://toko.example:8443/callback",
        "https://toko.example.evil.example/callback",
        "https://toko.example@evil.example/callback",
        "http://toko.example/callback",
        "https://toko.example/bye",
        "http://127.0.0.1:80@evil.example/cb",
        "http://127.0.0.1.evil.example/cb",
        "http://127.0.0.1:5000/cb/x",
        "http://127.0.0.1:99999/cb",
        "http://127.0.0.1:50\n00/cb",
        "http://localhost:5000/cb",
    ];
    let wrong = addresses.map(|address| vec![("redirect_uri", address)]).into_iter().chain([
        vec![("client_id", "")],
        vec![("client_id", "nobody")],
        vec![("client_id", "a\0b")],
        vec![("redirect_uri", CALLBACK), ("redirect_uri", "https://evil.example/")],
        vec![("redirect_uri", "https://evil.example/"), ("response_type", "token")],
    ]);
    for changes in wrong {
        let reply = browser.get(&party.request(&changes)).await;
        assert_eq!(
            (reply.status, reply.header("location"), reply.header("refresh")),
            (400, "", ""),
            "{changes:?}"
        );
        reply.shows("role=\"alert\"");
    }
    assert_eq!(app.count("openid_grants").await, 0);
}

#[tokio::test]
async fn loopback_port_own_scheme_and_a_query_of_the_apps_own_are_returned_to() {
    let app = TestApp::new().await;
    let listed = [
        "public",
        "http://127.0.0.1/cb",
        "http://[::1]:80/cb",
        "id.toko.app:/cb",
        "https://toko.example/?a=b%20c",
    ];
    let (party, mut browser) = (app.party("Toko", &listed).await, app.sari_in_a_browser().await);
    for address in ["http://127.0.0.1:51004/cb", "http://[::1]:7/cb", listed[3], listed[4]] {
        let at = [("redirect_uri", address)];
        let reply = browser.get(&party.request(&at)).await;
        assert!(reply.location().starts_with(address), "{reply:?}");
        party.redeem(&query_of(reply.location())["code"], &at).await.ok();
    }
}

#[test]
fn return_address_that_could_leak_a_code_is_not_registered() {
    for address in [
        "http://toko.example/cb",
        "https://toko.example/cb#x",
        "https://*.toko.example/cb",
        "https://user@toko.example/cb",
        "https:toko.example/cb",
        "https://toko.example/a b",
        "javascript://toko.example/%0Aalert(1)",
        "JavaScript:/x",
        "data:/text",
        "file:///etc/passwd",
        "localhost:3000/cb",
        "/callback",
        "",
    ] {
        assert!(Application::parse_return_address(address).is_err(), "{address}");
    }
}

#[tokio::test]
async fn every_other_refusal_goes_back_to_the_app_with_state_and_issuer() {
    let app = TestApp::new().await;
    let (party, mut browser) =
        (app.party("Toko", &["public"]).await, app.sari_in_a_browser().await);
    let long = "n".repeat(3000);
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[("response_type", "")], "invalid_request"),
        (&[("response_type", "token")], "unsupported_response_type"),
        (&[("response_type", "id_token")], "unsupported_response_type"),
        (&[("response_type", "code id_token")], "unsupported_response_type"),
        (&[("response_mode", "fragment")], "invalid_request"),
        (&[("scope", "email")], "invalid_scope"),
        (&[("scope", "openid"), ("scope", "openid email")], "invalid_request"),
        (&[("code_challenge", ""), ("code_challenge_method", "")], "invalid_request"),
        (&[("code_challenge_method", "plain")], "invalid_request"),
        (&[("code_challenge_method", "")], "invalid_request"),
        (&[("code_challenge", "short")], "invalid_request"),
        (&[("request", "eyJhbGciOiJub25lIn0.e30.")], "request_not_supported"),
        (&[("request_uri", "https://toko.example/request")], "request_uri_not_supported"),
        (&[("prompt", "none login")], "invalid_request"),
        (&[("prompt", "sing")], "invalid_request"),
        (&[("max_age", "-1")], "invalid_request"),
        (&[("id_token_hint", "a.b.c")], "invalid_request"),
        (&[("nonce", &long)], "invalid_request"),
        (&[("prompt", "none"), ("max_age", "0")], "login_required"),
    ];
    for (changes, error) in cases {
        let reply = browser.get(&party.request(changes)).await;
        assert!(reply.location().starts_with(CALLBACK), "{reply:?}");
        let answer = query_of(reply.location());
        assert_eq!(
            [&*answer["error"], &answer["state"], &answer["iss"]],
            [error, "a b&c", ORIGIN],
            "{changes:?}"
        );
        assert!(!answer.contains_key("code"));
    }
    let silent = app.browser().get(&party.request(&[("prompt", "none")])).await;
    assert_eq!(query_of(silent.location())["error"], "login_required");
    let image = app.call("GET", &party.request(&[])).header("sec-fetch-dest", "image").await;
    assert_eq!(query_of(image.location())["error"], "login_required");
    assert_eq!((app.count("openid_grants").await, app.count("ceremonies").await), (0, 0));
}

#[tokio::test]
async fn parameters_that_mean_nothing_here_are_ignored_and_a_post_does_as_a_get() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let extras = [
        ("display", "popup"),
        ("acr_values", "1 2"),
        ("claims", r#"{"userinfo":{"name":{"essential":true}}}"#),
        ("claims_locales", "se"),
        ("ui_locales", "se"),
        ("prompt", "consent"),
        ("scope", "address groups openid"),
        ("nonce", ""),
    ];
    let form = party.request(&extras).split_once('?').unwrap().1.to_owned();
    let posted = app.call("POST", "/oauth/authorize").body(form).await;
    let code = query_of(browser.get(posted.location()).await.location())["code"].clone();
    let tokens = party.redeem(&code, &[]).await.ok();
    assert_eq!(tokens["scope"], "openid");
    assert_eq!(claims(&text(&tokens["id_token"])).get("nonce"), None);
}

#[tokio::test]
async fn prompt_login_and_max_age_cannot_be_skipped_by_going_straight_on() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let auth_time =
        |tokens: &Value| claims(&text(&tokens["id_token"]))["auth_time"].as_i64().unwrap();
    for demand in [("prompt", "login"), ("max_age", "60"), ("prompt", "create")] {
        app.wait(100);
        let code = party.code(&mut browser, &[("max_age", "1000")]).await;
        let before = auth_time(&party.redeem(&code, &[]).await.ok());
        let next = party.begin(&mut browser, &[demand]).await;
        let page = if demand.1 == "create" { "/register?" } else { "/login?" };
        assert!(browser.get(&next).await.location().starts_with(page));
        let back = browser
            .submit("login", &[("email", EMAIL), ("password", PASSWORD), ("next", &next)])
            .await;
        assert!(auth_time(&party.tokens_from(&back).await) >= before + 100);
    }
}

#[tokio::test]
async fn hint_of_another_user_or_client_gives_no_code() {
    let app = TestApp::new().await;
    let (party, other) = (app.party("Toko", &[]).await, app.party("Lain", &[]).await);
    let mut browser = app.sari_in_a_browser().await;
    let saris = text(&party.tokens(&mut browser).await["id_token"]);
    let hint = [("id_token_hint", saris.as_str()), ("prompt", "none")];
    party.code(&mut browser, &hint).await;
    assert_eq!(
        query_of(browser.get(&other.request(&hint)).await.location())["error"],
        "invalid_request"
    );

    app.register("budi@example.com", PASSWORD).await.ok();
    browser.log_in("budi@example.com", PASSWORD).await;
    assert_eq!(
        query_of(browser.get(&party.request(&hint)).await.location())["error"],
        "login_required"
    );
    let next = party.begin(&mut browser, &hint[..1]).await;
    let fields = [("email", "budi@example.com"), ("password", PASSWORD), ("next", &next)];
    assert_eq!(browser.submit("login", &fields).await.onward()["error"], "login_required");
}

#[tokio::test]
async fn login_page_names_the_app_as_text_in_its_language_with_its_hint_and_cannot_be_framed() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("<b>Toko</b>", &[]).await, app.browser());
    let request = party.request(&[("ui_locales", "fr en-GB"), ("login_hint", EMAIL)]);
    let login = browser.get(&request).await.location().to_owned();
    let page = browser.get(&login).await;
    page.shows("Log in to continue to <strong>&lt;b&gt;Toko&lt;/b&gt;</strong>.");
    page.shows(&format!("value=\"{EMAIL}\""));
    assert!(page.header("content-security-policy").contains("frame-ancestors 'none'"));
    assert_eq!(page.header("referrer-policy"), "same-origin");
    browser.get(&login.replace("lang=en", "lang=id")).await.shows("Login untuk melanjutkan ke");
}
