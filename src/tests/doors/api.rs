//! The three core routes, to the letter.

use axum::{Router, routing::post};

use super::support::*;

#[tokio::test]
async fn register_login_and_verify_answer_with_exactly_these_keys() {
    let app = TestApp::new().await;
    let body = json!({ "email": EMAIL, "password": PASSWORD, "name": "Sari", "role": "admin", "other": [1] });
    let registered = app.api("register", body).await.ok();
    let (uid, created_at) = (&registered["user"]["uid"], text(&registered["user"]["createdAt"]));
    assert_eq!(
        registered,
        json!({
            "message": "User berhasil didaftarkan", "customToken": text(&registered["customToken"]),
            "user": { "uid": uid, "email": EMAIL, "name": "Sari", "role": "customer", "createdAt": created_at },
        })
    );
    assert_eq!(created_at.replace(|c: char| c.is_ascii_digit(), "0"), "0000-00-00T00:00:00.000Z");

    let logged_in = app.login(EMAIL, PASSWORD).await.ok();
    assert_eq!(
        logged_in,
        json!({
            "message": "Login berhasil", "customToken": text(&logged_in["customToken"]),
            "user": { "uid": uid, "email": EMAIL, "name": "Sari", "role": "customer" },
        })
    );

    let session = app.signed(app.login(EMAIL, PASSWORD)).await;
    assert_eq!(
        app.verify(&session.id_token).await.ok(),
        json!({
            "message": "Token valid",
            "user": { "uid": uid, "email": EMAIL, "name": "Sari", "role": "customer", "provider": "password", "photoURL": null },
        })
    );
}

#[tokio::test]
async fn missing_null_and_blank_fields_get_the_fixed_messages() {
    let app = TestApp::new().await;
    for (route, fields, message) in [
        ("register", &["email", "password", "name"][..], "Email, password, dan name wajib diisi"),
        ("login", &["email", "password"], "Email dan password wajib diisi"),
        ("verify", &["idToken"], "Token wajib diisi"),
    ] {
        for &field in fields {
            let mut body =
                json!({ "email": EMAIL, "password": PASSWORD, "name": "Sari", "idToken": "x" });
            for blank in [json!(null), json!(""), json!(" \t\n     ")] {
                body[field] = blank;
                app.api(route, body.clone()).await.says(400, message);
            }
            body.as_object_mut().unwrap().remove(field);
            app.api(route, body).await.says(400, message);
        }
    }
    assert_eq!(app.count("users").await, 0);
}

#[tokio::test]
async fn refusals_have_their_fixed_status_and_text() {
    let app = TestApp::new().await;
    app.register(EMAIL, "12345").await.says(400, "Password minimal 6 karakter");
    app.register(EMAIL, "password123").await.ok();
    app.register(EMAIL, PASSWORD).await.says(400, "Email sudah terdaftar");
    app.login(EMAIL, "salah").await.says(401, "Email atau password salah");
    app.login("siapa@example.com", PASSWORD).await.says(404, "Email tidak terdaftar");
    app.verify("not.a.token").await.says(401, "Token tidak valid");
}

#[tokio::test]
async fn account_without_a_password_answers_like_a_wrong_password() {
    let app = TestApp::new().await;
    app.sari().await;
    app.edit_user(EMAIL, |user| user.password_hash = None).await;
    app.login(EMAIL, PASSWORD).await.says(401, "Email atau password salah");
}

#[tokio::test]
async fn disabled_account_is_named_only_after_the_right_password() {
    let app = TestApp::new().await;
    let session = app.sari().await;
    app.edit_user(EMAIL, |user| user.disabled = true).await;
    app.login(EMAIL, "salah").await.says(401, "Email atau password salah");
    app.login(EMAIL, PASSWORD).await.refused(403, "account_disabled");
    app.verify(&session.id_token).await.says(401, "Token tidak valid");
    app.refresh(&session.refresh_token).await.says(401, "Token tidak valid");
}

#[tokio::test]
async fn stricter_settings_apply_to_new_passwords_and_not_at_login() {
    let app = TestApp::new().await;
    app.register(EMAIL, "qwerty").await.ok();
    let strict = [
        ("PASSWORD_MIN_LENGTH", "10"),
        ("REJECT_COMMON_PASSWORDS", "yes"),
        ("HIDE_UNKNOWN_EMAIL", "TRUE"),
    ];
    let app = app.sibling(&strict).await;
    app.login(EMAIL, "qwerty").await.ok();
    app.register("b@example.com", "123456789").await.says(400, "Password minimal 10 karakter");
    app.register("b@example.com", "Password123").await.refused(400, "password_too_common");
    app.login("b@example.com", PASSWORD).await.says(401, "Email atau password salah");
}

#[tokio::test]
async fn errors_are_indonesian_unless_the_url_asks_for_english() {
    let app = TestApp::new().await;
    let call = app
        .login(EMAIL, PASSWORD)
        .header("accept-language", "en")
        .header("cookie", "gapura_language=en");
    call.await.says(404, "Email tidak terdaftar");
    app.api("login?lang=en", json!({})).await.says(400, "Email and password are required");
}

#[tokio::test]
async fn every_failure_under_the_api_has_the_same_shape() {
    let app = TestApp::new().await;
    for path in ["/api/auth", "/api/auth/", "/api/auth/nothing", "/api/auth/login/more"] {
        app.call("POST", path).await.refused(404, "not_found");
    }
    app.call("GET", "/api/auth/login").await.refused(405, "method_not_allowed");
    let deep = format!(r#"{{"email":{}"#, "[".repeat(30_000));
    for body in [
        "{",
        "null",
        r#"["a@b.co","123456"]"#,
        r#"{"email":5,"password":"x"}"#,
        r#"{"email":"\ud800"}"#,
        &deep,
    ] {
        app.call("POST", "/api/auth/login")
            .body(body.to_owned())
            .await
            .refused(400, "malformed_request");
    }
    app.login(EMAIL, &"x".repeat(65_536)).await.refused(413, "body_too_large");
}

#[tokio::test]
async fn panic_becomes_a_500_with_no_detail() {
    async fn broken() {
        panic!("a secret detail");
    }
    let mut app = TestApp::new().await;
    let routes = Router::new().route("/api/auth/broken", post(broken));
    app.routes.router = crate::web::guarded::<crate::api::Api>(routes, &app.auth.public)
        .with_state(app.auth.public.clone());
    app.api("broken", json!({})).await.says(500, "Terjadi kesalahan pada server");
}

#[tokio::test]
async fn without_the_database_the_answer_is_503() {
    let app = TestApp::new().await;
    let session = app.sari().await;
    assert_eq!(app.call("GET", "/readyz").await.status, 200);
    app.store.close().await;
    let calls = [
        app.verify(&session.id_token),
        app.refresh(&session.refresh_token),
        app.login(EMAIL, PASSWORD),
        app.register("b@example.com", PASSWORD),
    ];
    for reply in at_once(calls).await {
        reply.refused(503, "unavailable");
        assert_eq!(reply.header("retry-after"), "3");
    }
    assert_eq!(app.call("GET", "/readyz").await.status, 503);
    assert_eq!(app.call("GET", "/healthz").await.status, 200);
}

#[tokio::test]
async fn cors_admits_allowed_origins_on_errors_too_and_foreign_ones_are_still_served() {
    let app = TestApp::new().await;
    let preflight =
        app.call("OPTIONS", "/api/auth/login").header("access-control-request-method", "POST");
    let too_large = app.login(EMAIL, &"x".repeat(70_000));
    for call in [preflight, app.login(EMAIL, PASSWORD), app.call("GET", "/api/auth/x"), too_large] {
        assert_eq!(
            call.header("origin", FRONTEND).await.header("access-control-allow-origin"),
            FRONTEND
        );
    }
    let foreign = app
        .register(EMAIL, PASSWORD)
        .header("origin", "https://other.example")
        .header("content-type", "text/plain")
        .await;
    foreign.ok();
    assert_eq!(foreign.header("access-control-allow-origin"), "");
    assert_eq!(foreign.header("set-cookie"), "");
    assert_eq!(foreign.header("cache-control"), "no-store");
    let page = app.call("GET", "/login").header("origin", FRONTEND).await;
    assert_eq!(page.header("access-control-allow-origin"), "");
}

#[tokio::test]
async fn openapi_document_is_as_published_and_its_page_lists_every_route() {
    let app = TestApp::new().await;
    let document = app.call("GET", "/openapi.json").await.ok();
    let page = app.call("GET", "/docs").await;
    let listed: Vec<_> =
        page.body.split("<summary><code>POST /api/auth/").skip(1).take(3).collect();
    assert!(
        listed
            .iter()
            .zip(["register<", "login<", "verify<"])
            .all(|(it, route)| it.starts_with(route))
    );
    let mut shapes = json!({ "schemas": document["components"]["schemas"] });
    for (path, item) in document["paths"].as_object().unwrap() {
        let (method, operation) = item.as_object().unwrap().iter().next().unwrap();
        let route = format!("{} {path}", method.to_uppercase());
        page.shows(&route);
        let schema =
            |message: &Value| message["content"]["application/json"]["schema"]["$ref"].clone();
        shapes[route] =
            json!([schema(&operation["requestBody"]), schema(&operation["responses"]["200"])]);
    }
    insta::assert_json_snapshot!("openapi", shapes);
}

#[tokio::test]
async fn verify_answers_a_backend_as_it_answers_a_browser_but_for_cors() {
    let app = TestApp::new().await;
    let good = json!({ "idToken": app.sari().await.id_token }).to_string();
    let bodies =
        [&good, r#"{"idToken":"a.b.c"}"#, r#"{"idToken":1}"#, "", "[]", &" ".repeat(70_000)];
    let mut statuses = Vec::new();
    for (body, query) in bodies.iter().flat_map(|body| [(body, ""), (body, "?lang=en")]) {
        let call = || app.call("POST", &format!("/api/auth/verify{query}")).body(body.to_string());
        let (backend, browser) = (call().await, call().header("origin", FRONTEND).await);
        assert_eq!(browser.header("access-control-allow-origin"), FRONTEND);
        assert!(backend.headers.contains_key("x-request-id"));
        let [backend, browser] = [backend, browser].map(|reply| {
            let differing = ["access-control-", "vary", "x-request-id", "content-length"];
            let lines = reply.headers.iter().map(|(name, value)| format!("{name}: {value:?}"));
            let mut lines: Vec<_> =
                lines.filter(|line| !differing.iter().any(|name| line.starts_with(name))).collect();
            lines.sort();
            (reply.status, lines, reply.body)
        });
        assert_eq!(backend, browser);
        statuses.push(backend.0);
    }
    statuses.dedup();
    assert_eq!(statuses, [200, 401, 400, 413]);
}
