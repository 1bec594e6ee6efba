//! Who gets in, and that nothing but the command leads to that right.

use super::support::*;
use crate::{auth::ImportMode, model::Claims};

/// Every path under /admin that the router has, by its own account.
fn console_paths(app: &TestApp) -> (Vec<String>, Vec<String>) {
    let described = format!("{:?}", app.routes.router);
    let mut paths: Vec<_> =
        described.split('"').filter(|it| it.starts_with("/admin")).map(str::to_owned).collect();
    paths.sort();
    paths.dedup();
    let (functions, pages): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|it| it.contains("/_fn/"));
    assert!(pages.len() >= 12 && functions.len() >= 11, "{pages:?} {functions:?}");
    (pages, functions)
}

#[tokio::test]
async fn every_route_and_server_function_refuses_all_but_an_operator_on_this_origin() {
    let app = TestApp::new().await;
    let (mut operator, sari) = (app.console().await, app.sari().await);
    let (plain, admin, removed) = (
        app.with_second_factor("budi@example.com").await,
        app.with_second_factor("admin@example.com").await,
        app.with_second_factor("mantan@example.com").await,
    );
    let claims = Claims::parse(r#"{"role":"admin","admin":true,"operator":true}"#).unwrap();
    app.set_claims("admin@example.com", claims).await.unwrap();
    app.set_operator("mantan@example.com", true).await;
    assert_eq!(removed.clone().get("/admin").await.status, 200);
    app.set_operator("mantan@example.com", false).await;
    app.register("baru@example.com", PASSWORD).await.ok();
    app.set_operator("baru@example.com", true).await;
    let mut unenrolled = app.browser();
    unenrolled.log_in("baru@example.com", PASSWORD).await;

    // With these, each function would do something.
    let fields = [
        ("uid", &*sari.uid),
        ("id", &sari.uid),
        ("what", "delete-user"),
        ("email", "lain@example.com"),
        ("name", "toko"),
        ("role", "boss"),
        ("claims", "{}"),
        ("disabled", "on"),
        ("redirect_uris", CALLBACK),
    ];
    let query = serde_urlencoded::to_string(&fields[..3]).unwrap();
    let ((pages, functions), entries) = (console_paths(&app), app.count("audit_entries").await);
    for (who, mut browser) in
        [app.browser(), plain, admin, removed, unenrolled].into_iter().enumerate()
    {
        for page in &pages {
            let reply = browser.get(&format!("{page}?{query}")).await;
            let to_login = who == 0 && reply.header("location").starts_with("/login?next=%2Fadmin");
            assert!(
                (to_login || reply.status == 403) && !reply.body.contains(EMAIL),
                "{who} {page}: {reply:?}"
            );
        }
        for function in &functions {
            assert_eq!(
                browser.send(app.form_post(function, "same-origin", &fields)).await.status,
                403,
                "{who} {function}"
            );
        }
    }
    for function in &functions {
        for site in ["cross-site", "same-site"] {
            assert_eq!(
                operator.send(app.form_post(function, site, &fields)).await.status,
                403,
                "{function}"
            );
        }
        let unmarked = app.call("POST", function).form(&fields).header("origin", FRONTEND);
        assert_eq!(operator.send(unmarked).await.status, 403, "{function}");
        assert_eq!(operator.get(&format!("{function}?{query}")).await.status, 405, "{function}");
    }
    app.wait(16 * 60);
    for page in &pages {
        let reply = operator
            .send(app.call("GET", &format!("{page}?{query}")).header("origin", FRONTEND))
            .await;
        assert_eq!(
            (reply.status, reply.header("access-control-allow-origin")),
            (200, ""),
            "{page}"
        );
        assert_eq!(
            (reply.header("x-frame-options"), reply.header("cache-control")),
            ("DENY", "no-store")
        );
    }
    for function in &functions {
        let by_script =
            app.call("POST", function).form(&fields).header("sec-fetch-site", "same-origin");
        operator.send(by_script).await.shows("Refused");
    }
    assert_eq!(app.count("audit_entries").await, entries);
    app.wait(12 * 3600);
    assert_eq!(operator.get("/admin").await.status, 403);
}

#[tokio::test]
async fn with_no_operator_the_page_gives_the_command_and_then_leads_to_a_factor() {
    let app = TestApp::new().await;
    let (session, mut browser) = (app.sari().await, app.sari_in_a_browser().await);
    browser.get("/admin").await.shows("gapura operators add");
    app.set_operator(EMAIL, true).await;
    browser.get("/admin").await.shows("/dashboard?next=%2Fadmin");

    let passkey = Authenticator::add_to(&app, &session).await;
    browser.get("/admin").await.shows("/login?next=%2Fadmin");
    let signed = passkey.sign(&app).await;
    let fields = [
        ("handle", &*text(&signed["sessionInfo"])),
        ("credential", &signed["credential"].to_string()),
    ];
    browser.post("passkey_login", &fields).await;
    assert_eq!(browser.get("/admin").await.status, 200);
}

#[tokio::test]
async fn password_token_or_mailbox_alone_cannot_put_a_factor_in_the_place_of_an_operators_passkey()
{
    let app = TestApp::new().await;
    let session = app.sari().await;
    app.confirm_address(EMAIL).await;
    app.set_operator(EMAIL, true).await;
    let passkey = Authenticator::add_to(&app, &session).await;
    let mut thief = app.sari_in_a_browser().await;
    for function in ["start_totp", "start_passkey"] {
        assert_eq!(
            thief.post(function, &[("current_password", PASSWORD)]).await.location(),
            "/dashboard"
        );
    }
    let backend_has = app.signed(app.api("passkey", passkey.sign(&app).await)).await;
    for route in ["start-totp", "change-password"] {
        app.api_as(&backend_has, route, json!({ "password": "teh manis 8" }))
            .await
            .refused(403, "operator_protected");
    }
    app.reset(&app.reset_code(EMAIL).await, "teh manis 8").await.ok();
    let user = app.user(EMAIL).await;
    assert!(user.factors.passkeys.is_empty() && !user.operator);
}

#[tokio::test]
async fn backend_import_or_console_cannot_open_an_operators_account() {
    let app = TestApp::with(&[FIREBASE_ISSUER, ALL_METHODS].concat()).await;
    let (backend, mut console) = (Backend::of(&app).await, app.console().await);
    let file = |email: &str| format!("uid,email\nu1,{email}\n");
    app.import(&file(EMAIL), false).await;
    app.set_operator(EMAIL, true).await;
    let link = json!({ "providerId": "github.com", "rawId": "7" });
    for (field, value) in [
        ("password", json!(PASSWORD)),
        ("email", json!("lain@example.com")),
        ("phoneNumber", json!(PHONE)),
        ("emailVerified", json!(true)),
        ("linkProviderUserInfo", link),
    ] {
        backend
            .post("/accounts:update", json!({ "localId": "u1", field: value }))
            .await
            .sdk_refused("OPERATION_NOT_ALLOWED");
    }
    let with_factor = json!({ "localId": app.user(OPERATOR).await.uid, "mfa": {} });
    backend.post("/accounts:update", with_factor).await.sdk_refused("OPERATION_NOT_ALLOWED");
    for kind in ["PASSWORD_RESET", "EMAIL_SIGNIN", "VERIFY_AND_CHANGE_EMAIL"] {
        let request = json!({ "requestType": kind, "email": EMAIL, "newEmail": "lain@example.com", "returnOobLink": true });
        backend.post("/accounts:sendOobCode", request).await.sdk_refused("OPERATION_NOT_ALLOWED");
    }
    let tokens = app
        .api("token", json!({ "customToken": backend.custom_token("u1", json!({})) }))
        .await
        .ok();
    let start = app
        .api("start-passkey", json!({}))
        .header("authorization", &format!("Bearer {}", text(&tokens["idToken"])));
    start.await.refused(403, "operator_protected");
    console
        .act("edit_user", &[("uid", "u1"), ("email", "lain@example.com")])
        .await
        .shows("Ini akun operator");
    app.import_as(&file("lain@example.com"), ImportMode { update: true, dry_run: false }).await;
    backend.post("/accounts:update", json!({ "localId": "u1", "displayName": "Sari" })).await.ok();
    assert!(app.user(EMAIL).await.operator);

    let export = app.export().await;
    backend.post("/accounts:delete", json!({ "localId": "u1" })).await.ok();
    app.import(&export, false).await;
    assert!(!app.user(EMAIL).await.operator);
}

#[tokio::test]
async fn settings_page_shows_no_secret_and_a_new_secret_is_shown_once() {
    let key = "cmFoYXNpYXJhaGFzaWFyYWhhc2lhcmFoYXNpYXJhaGE=";
    let app = TestApp::with(&[
        ("APP_NAME", "Toko Sari"),
        ("SECRET_KEY", key),
        ("WEBHOOK_SECRET", key),
        ("WEBHOOK_URL", "http://127.0.0.1:9/rahasia"),
        ("GITHUB_CLIENT_ID", "terbuka"),
        ("GITHUB_CLIENT_SECRET", "rahasia"),
        ("GITHUB_ISSUER", "http://127.0.0.1:9"),
    ])
    .await;
    let mut console = app.console().await;
    let page = console.get("/admin/settings").await;
    page.shows("<code>terbuka</code>");
    assert!(
        !page.body.contains("rahasia")
            && !page.body.contains(key)
            && !page.body.contains("gapura.db</code>")
    );

    let cookies = console.cookies.clone();
    console.act("create_key", &[("name", "shop")]).await.shows("PRIVATE KEY");
    assert_ne!(console.cookies, cookies);
    assert!(!console.get("/admin/secret").await.body.contains("PRIVATE KEY"));
}
