//! Which webhooks each change queues. Their signatures and delivery are tried in end2end/.

use super::support::*;
use crate::store::Queue;

const ON: [(&str, &str); 2] = [
    ("WEBHOOK_URL", "http://127.0.0.1:9/hook"),
    ("WEBHOOK_SECRET", "whsec_cmFoYXNpYXJhaGFzaWFyYWhhc2lh"),
];

/// Each as its type and what it says has changed.
async fn take(app: &TestApp) -> Vec<String> {
    let mut db = app.store.write().await.unwrap();
    let bodies = db.texts("DELETE FROM webhook_outbox RETURNING letter").await;
    db.commit().await.unwrap();
    let summary = |body: String| {
        assert!(!body.contains("argon2"));
        let body: Value = serde_json::from_str(&body).unwrap();
        assert!(body["data"]["uid"].is_string());
        let changed = body["data"]["changed"].as_array().into_iter().flatten();
        [&body["type"]].into_iter().chain(changed).map(text).collect::<Vec<_>>().join(" ")
    };
    let mut all: Vec<_> = bodies.into_iter().map(summary).collect();
    all.sort();
    all
}

#[tokio::test]
async fn each_change_queues_one_and_a_refused_change_or_an_import_none() {
    let (google, app) = MockGoogle::with_app().await;
    let app = app.sibling(&ON).await;
    let session = app.sari().await;
    assert_eq!(take(&app).await, ["user.created", "user.signed_in"]);
    app.login(EMAIL, PASSWORD).header("accept-language", "en").await.ok();
    app.refresh(&session.refresh_token).await.ok();
    assert_eq!(take(&app).await, ["user.signed_in"]);

    for (route, body, changed) in [
        ("verify-email", json!({ "code": app.mailed_code().await }), "emailVerified"),
        (
            "update-profile",
            json!({ "name": "Sari W", "photoURL": "https://toko.example/s.png" }),
            "name photoURL",
        ),
        ("change-password", json!({ "password": "teh manis 8" }), "password"),
    ] {
        app.api_as(&session, route, body).await.ok();
        assert_eq!(take(&app).await, [format!("user.updated {changed}")]);
    }
    app.enrol(&session).await;
    app.set_role(EMAIL, "agent").await.unwrap();
    assert_eq!(take(&app).await, ["user.updated customClaims role", "user.updated secondFactor"]);

    app.register(EMAIL, PASSWORD).await.refused(400, "email_taken");
    app.login(EMAIL, "teh manis 8").await.refused(401, "second_factor_required");
    app.import("uid,email,name\nu1,u1@example.com,A\n", false).await;
    app.import_as(
        "uid,email,name\nu1,u1@example.com,B\n",
        crate::auth::ImportMode { update: true, dry_run: false },
    )
    .await;
    assert_eq!(take(&app).await, [""; 0]);

    app.delete_user(EMAIL).await.unwrap();
    app.verify(&google.token(&app, json!({ "email": "budi@gmail.com", "sub": "7" }))).await.ok();
    assert_eq!(take(&app).await, ["user.created", "user.deleted"]);
}

#[tokio::test]
async fn command_queues_them_while_the_server_sends_them_and_a_failure_is_shown() {
    let plain = TestApp::new().await;
    plain.sari().await;
    let server = plain.sibling(&ON).await;
    server.auth.upkeep.publish_features().await.unwrap();
    plain.sibling(&[]).await.set_role(EMAIL, "agent").await.unwrap();
    server.auth.upkeep.send_due(Queue::Webhooks).await.unwrap();
    let queue = server.auth.operator.overview().await.unwrap().queues.pop().unwrap();
    assert_eq!((queue.noun, queue.waiting), ("webhook", 1));
    assert!(!queue.last_error.unwrap().1.contains("/hook"));

    plain.auth.upkeep.publish_features().await.unwrap();
    plain.sibling(&[]).await.set_role(EMAIL, "customer").await.unwrap();
    assert_eq!(take(&server).await.len(), 1);
}
