//! The audit log.

use super::support::*;
use crate::model::{Action, wire::word_of};

async fn download(console: &mut Browser, query: &str) -> Vec<Vec<String>> {
    let file = console.get(&format!("/admin/audit.csv?{query}")).await.body;
    let mut reader = csv::Reader::from_reader(file.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

#[tokio::test]
async fn changes_through_each_door_say_who_and_from_where_and_outlive_the_user() {
    let app = TestApp::with(&FIREBASE_ISSUER).await;
    let (backend, mut console, sari) =
        (Backend::of(&app).await, app.console().await, app.sari().await);
    app.set_role(EMAIL, "agent").await.unwrap();
    app.wait(1);
    let update = json!({ "localId": sari.uid, "password": "teh manis 8" });
    backend.post("/accounts:update", update).from("203.0.113.9").await.ok();
    app.wait(1);
    console.act("carry_out", &[("what", "delete-user"), ("id", &sari.uid)]).await;
    let rows = download(&mut console, &format!("q={}", sari.uid)).await;
    assert_eq!(
        rows[0][1..],
        ["console", OPERATOR, "192.0.2.1", "user_deleted", &sari.uid, EMAIL, ""]
    );
    assert_eq!(
        rows[1][1..],
        ["admin_api", "shop", "203.0.113.9", "edited_by_operator", &sari.uid, EMAIL, "password"]
    );
    assert_eq!([&rows[2][1], &rows[2][4], &rows[2][7]], ["command", "role_changed", "agent"]);
    let today = &rows[0][0][..10];
    for (query, count) in [
        ("door=admin_api", 1),
        ("action=role_changed", 1),
        (&format!("q=sari&from={today}&to={today}"), 3),
        ("to=2020-01-01", 0),
    ] {
        assert_eq!(download(&mut console, query).await.len(), count, "{query}");
    }
}

#[tokio::test]
async fn every_kind_of_change_is_recorded_and_a_refused_one_is_not() {
    let app = TestApp::with(&[
        ("WEBHOOK_URL", "http://127.0.0.1:9"),
        ("WEBHOOK_SECRET", "cmFoYXNpYXJhaGFzaWFyYWhhc2lh"),
    ])
    .await;
    let (mut console, operator) = (app.console().await, &app.auth.operator);
    let session = app.sari().await;
    app.confirm_address(EMAIL).await;
    Authenticator::add_to(&app, &session).await;
    app.enrol(&session).await;
    let (uid, webhook) =
        (session.uid.as_str(), app.column("SELECT id FROM webhook_outbox").await.remove(0));
    let of_sari = |what| [("what", what), ("id", uid)];
    let steps: [(&str, &[(&str, &str)]); 17] = [
        ("invite_user", &[("email", "budi@example.com")]),
        ("edit_user", &[("uid", uid), ("name", "Sari W")]),
        ("set_role", &[("uid", uid), ("role", "agent")]),
        ("set_claims", &[("uid", uid), ("claims", r#"{"role":"agent"}"#)]),
        ("send_reset", &[("uid", uid)]),
        ("set_disabled", &[("uid", uid), ("disabled", "on")]),
        ("set_disabled", &[("uid", uid)]),
        ("carry_out", &of_sari("remove-totp")),
        ("carry_out", &of_sari("remove-passkeys")),
        ("carry_out", &of_sari("sign-out")),
        ("carry_out", &of_sari("delete-user")),
        ("create_client", &[("name", "Toko"), ("redirect_uris", CALLBACK)]),
        ("carry_out", &[("what", "new-secret"), ("id", "Toko")]),
        ("carry_out", &[("what", "delete-client"), ("id", "Toko")]),
        ("create_key", &[("name", "shop")]),
        ("carry_out", &[("what", "revoke-key"), ("id", "shop")]),
        ("send_webhook_again", &[("id", &webhook)]),
    ];
    for (function, fields) in steps {
        let before = app.count("audit_entries").await;
        console.act(function, fields).await;
        assert_eq!(app.count("audit_entries").await, before + 1, "{function} {fields:?}");
    }
    let before = app.count("audit_entries").await;
    console.act("create_user", &[("email", OPERATOR)]).await.shows("Email sudah terdaftar");
    assert_eq!(app.count("audit_entries").await, before);

    app.import("uid,email,name\nu1,u1@example.com,A\n", false).await;
    app.import_as(
        "uid,email,name\nu1,u1@example.com,B\n",
        crate::auth::ImportMode { update: true, dry_run: false },
    )
    .await;
    operator
        .link_for(crate::model::LinkKind::ResetPassword, "u1@example.com", "", None, false)
        .await
        .unwrap();
    operator.rotate_key().await.unwrap();
    operator.withdraw_key(&operator.key_states().await.unwrap()[1].kid).await.unwrap();
    operator.sign_everyone_out().await.unwrap();
    app.set_operator(OPERATOR, false).await;
    let mut recorded = app.column("SELECT DISTINCT action FROM audit_entries").await;
    let mut offered: Vec<_> = Action::all().map(|it| word_of(&it)).collect();
    recorded.sort();
    offered.sort();
    assert_eq!(recorded, offered);
}

#[tokio::test]
async fn download_is_whole_over_many_pages_and_runs_no_formula() {
    let app = TestApp::new().await;
    let mut console = app.console().await;
    for index in 0..120 {
        let uid = format!("{}SUM({index});=1+1", ["=", "+", "-", "@"][index % 4]);
        app.auth.operator.create_user(Some(&uid), Default::default()).await.unwrap();
    }
    let rows = download(&mut console, "q=SUM").await;
    assert_eq!(rows.len(), 120);
    assert!(rows.iter().all(|row| row[5].starts_with('\'') && row[6].ends_with(";'=1+1")));
}
