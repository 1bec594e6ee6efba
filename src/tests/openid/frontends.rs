//! A Firebase app that sends its user to the pages.

use super::support::*;

const SECRET: &str = "0123456789abcdef0123456789abcdef";

fn depart(app: &TestApp, origin: &str, wishes: Value) -> Call {
    let body = json!({ "providerId": "gapura", "secret": SECRET, "returnUrl": format!("{origin}/shop"), "customParameters": wishes.to_string() });
    app.call("POST", "/identitytoolkit.googleapis.com/gapura/redirect")
        .header("origin", origin)
        .body(body.to_string())
}

async fn arrive(browser: &mut Browser, referrer: &str) -> Reply {
    let url = text(&depart(&browser.app, FRONTEND, json!({})).await.ok()["url"]);
    browser.send(browser.app.call("GET", &url).header("referer", referrer)).await
}

fn collect(app: &TestApp, url: &str, mut body: Value) -> Call {
    body["requestUri"] = json!(url);
    body["sessionId"] = body.get("sessionId").cloned().unwrap_or(json!(SECRET));
    app.sdk("signInWithIdp", body).header("origin", FRONTEND)
}

async fn sdk_tokens(browser: &mut Browser) -> Value {
    let home = arrive(browser, FRONTEND).await;
    collect(&browser.app, home.location(), json!({})).await.ok()
}

#[tokio::test]
async fn code_works_once_with_its_secret_and_does_not_make_the_sign_in_recent() {
    let app = TestApp::new().await;
    let (own, mut browser) = (app.sari().await, app.sari_in_a_browser().await);
    app.wait(600);
    let home = arrive(&mut browser, FRONTEND).await.location().to_owned();
    assert!(home.starts_with(&format!("{FRONTEND}/shop#gapura=")));
    collect(&app, &home, json!({ "sessionId": SECRET.replace('0', "1") }))
        .await
        .sdk_refused("INVALID_IDP_RESPONSE");
    for misuse in [json!({ "idToken": own.id_token }), json!({ "autoCreate": false })] {
        collect(&app, &home, misuse).await.sdk_refused("OPERATION_NOT_ALLOWED");
    }
    let tokens = collect(&app, &home, json!({})).await.ok();
    collect(&app, &home, json!({})).await.sdk_refused("INVALID_IDP_RESPONSE");
    assert_eq!(app.api("verify", tokens.clone()).await.ok()["user"]["provider"], "password");
    app.sdk("delete", tokens).await.sdk_refused("CREDENTIAL_TOO_OLD_LOGIN_AGAIN");
}

#[tokio::test]
async fn only_a_listed_origin_and_the_browser_that_came_from_it_get_a_code() {
    let app =
        TestApp::with(&[("ALLOWED_ORIGINS", "https://app.example,https://*.toko.example")]).await;
    for origin in ["https://evil.example", "https://a.toko.example"] {
        depart(&app, origin, json!({})).await.sdk_refused("UNAUTHORIZED_DOMAIN");
    }
    depart(&app, FRONTEND, json!({ "prompt": "none" })).await.sdk_refused("INVALID_ARGUMENT");
    let mut victim = app.sari_in_a_browser().await;
    assert_eq!(arrive(&mut victim, "https://evil.example/").await.status, 400);
    let strangers = query_of(arrive(&mut app.browser(), FRONTEND).await.location())["next"].clone();
    let reply = victim.get(&strangers).await;
    assert_eq!((reply.status, reply.header("refresh")), (400, ""));
}

#[tokio::test]
async fn logout_at_either_end_ends_both_also_after_a_second_login() {
    for in_app in [false, true] {
        let app = TestApp::new().await;
        let mut browser = app.sari_in_a_browser().await;
        let (one, another) = (sdk_tokens(&mut browser).await, sdk_tokens(&mut browser).await);
        let waiting = arrive(&mut browser, FRONTEND).await.location().to_owned();
        browser.log_in(EMAIL, PASSWORD).await;
        app.api("refresh", another.clone()).await.ok();
        match in_app {
            true => drop(app.api("logout", one.clone()).await.ok()),
            false => drop(browser.post("logout", &[]).await),
        }
        for tokens in [one, another] {
            app.api("verify", tokens).await.refused(401, "invalid_token");
        }
        assert!(!browser.is_signed_in().await);
        collect(&app, &waiting, json!({})).await.sdk_refused("INVALID_IDP_RESPONSE");
    }
}
