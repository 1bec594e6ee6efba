//! Who may sign up, and invitations.

use super::support::*;

const WAYS: [Way; 6] = [
    Way::Password,
    Way::Guest,
    Way::Link,
    Way::Phone,
    Way::Provider("google.com"),
    Way::Provider("github.com"),
];

async fn world(settings: &[(&str, &str)]) -> World {
    let mut world = World::new().await;
    world.app = world.app.sibling(settings).await;
    world
}

#[tokio::test]
async fn closed_or_foreign_domain_makes_no_account_at_any_door_but_a_backends() {
    for (setting, code) in [
        (("SIGN_UP", "closed"), "sign_up_closed"),
        (("SIGN_UP_DOMAINS", "Kantor.example, @toko.example"), "domain_not_allowed"),
    ] {
        let (world, email) = (world(&[setting]).await, "sari@gmail.com");
        let app = &world.app;
        for way in WAYS {
            assert_eq!(world.enter(way, email).await.unwrap_err(), code, "{way:?}");
            if way != Way::Password {
                world.through_sdk(way, email).await.await.sdk_refused("ADMIN_ONLY_OPERATION");
                world.through_pages(&mut app.browser(), way, email).await;
            }
        }
        app.sdk("signUp", json!({ "email": email, "password": PASSWORD }))
            .await
            .sdk_refused("ADMIN_ONLY_OPERATION");
        app.browser()
            .post("register", &[("email", email), ("password", PASSWORD), ("name", "Sari")])
            .await;
        app.api("verify", world.token("google.com", "client", "1001", email))
            .await
            .refused(401, "invalid_token");
        for lookalike in
            ["sari@x.kantor.example", "sari@kantor.example.com", "kantor.example@gmail.com"]
        {
            app.register(lookalike, PASSWORD).await.refused(403, code);
        }
        assert_eq!(app.count("users").await, 0);
        world.uid_of(&world.enter(Way::Custom, email).await.unwrap()).await;
    }
}

#[tokio::test]
async fn no_token_is_usable_until_the_address_is_confirmed() {
    let world = world(&[("SIGN_UP_DOMAINS", "example.com")]).await;
    let app = &world.app;
    let registered = app.register(EMAIL, PASSWORD).await.ok();
    app.api("token", registered.clone()).await.refused(403, "email_not_confirmed");
    app.verify(&text(&registered["customToken"])).await.refused(401, "invalid_token");
    app.login(EMAIL, "salah").await.refused(401, "wrong_credentials");
    app.login(EMAIL, PASSWORD).await.refused(403, "email_not_confirmed");
    world.through_sdk(Way::Password, EMAIL).await.await.sdk_refused("UNVERIFIED_EMAIL");
    app.mailed_code().await;
    let unvouched = world.token("google.com", "client", "1001", "budi@example.com");
    app.api("verify", unvouched.clone()).await.refused(401, "invalid_token");
    app.api("google", unvouched).await.refused(403, "email_not_confirmed");
    app.mail().await;

    app.wait(86_400);
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    let next = party.begin(&mut browser, &[]).await;
    browser.post("confirm_email", &[("code", &app.mailed_code().await)]).await;
    party.tokens_from(&browser.get(&next).await).await;
    let session = app.signed(app.login(EMAIL, PASSWORD)).await;
    app.edit_user(EMAIL, |user| user.email_verified = false).await;
    app.refresh(&session.refresh_token).await.refused(403, "email_not_confirmed");
}

#[tokio::test]
async fn newcomers_token_is_not_one_that_a_firebase_project_would_take() {
    let (_project, app) = MockProject::with_app().await;
    let kid = |answer: Value| {
        jsonwebtoken::decode_header(text(&answer["customToken"])).unwrap().kid.unwrap()
    };
    let strict = app.sibling(&[("REQUIRE_CONFIRMED_EMAIL", "true")]).await;
    let own = app.column("SELECT kid FROM signing_keys").await.remove(0);
    assert_eq!(kid(strict.register(EMAIL, PASSWORD).await.ok()), own);
    assert_ne!(kid(app.login(EMAIL, PASSWORD).await.ok()), own);
}

#[tokio::test]
async fn nobody_changes_to_or_adds_an_address_outside_the_domains() {
    let world = world(&[("SIGN_UP_DOMAINS", "example.com")]).await;
    let (app, open) = (&world.app, &world.other);
    let session = open.sari().await;
    open.confirm_address(EMAIL).await;
    open.mail().await;
    let change = json!({ "email": "sari@gmail.com" });
    app.api_as(&session, "change-email", change.clone()).await.refused(403, "domain_not_allowed");
    open.api_as(&session, "change-email", change).await.ok();
    let earlier_link = json!({ "code": open.mailed_code().await });
    app.api_as(&session, "verify-email", earlier_link).await.refused(403, "domain_not_allowed");

    let guest = open.signed(open.api("anonymous", json!({}))).await;
    let with_password = json!({ "email": "tamu@gmail.com", "password": PASSWORD });
    app.api_as(&guest, "link-password", with_password).await.refused(403, "domain_not_allowed");
    app.api_as(&guest, "link-email", app.mailed("tamu@gmail.com").await)
        .await
        .refused(403, "domain_not_allowed");
    app.api_as(
        &guest,
        "link-google",
        world.token("google.com", "client", "1001", "tamu@gmail.com"),
    )
    .await;
    assert_eq!(app.column("SELECT email FROM users WHERE email IS NOT NULL").await, [EMAIL]);
}

#[tokio::test]
async fn invitation_gets_past_a_closed_door_once_by_a_password_or_by_a_provider() {
    let world = world(&[("SIGN_UP", "closed"), ("SIGN_UP_DOMAINS", "kantor.example")]).await;
    let (app, mut console) = (&world.app, world.app.console().await);
    let invitation = [("email", EMAIL), ("name", "<b>Sari</b>"), ("role", "agent")];
    console.act("invite_user", &invitation).await.shows("Undangan sedang dikirim");
    let first = app.mailed_code().await;
    console.act("invite_user", &invitation[..1]).await;
    app.reset(&first, PASSWORD).await.refused(400, "invalid_link");
    let code = app.mailed_code().await;
    app.wait(6 * 86_400);
    app.reset(&code, PASSWORD).await.ok();
    app.reset(&code, "teh manis 8").await.refused(400, "invalid_link");
    assert_eq!(app.login(EMAIL, PASSWORD).await.ok()["user"]["role"], "agent");
    assert!(app.mail().await.is_empty());
    let invite = |email| app.auth.operator.invite(email, Default::default(), Default::default());
    assert_eq!(invite(EMAIL).await.unwrap_err().code(), "email_taken");

    let invited = invite("budi@gmail.com").await.unwrap();
    let code = app.mailed_code().await;
    assert_eq!(
        world.enter(Way::Provider("github.com"), "budi@gmail.com").await.unwrap_err(),
        "email_taken"
    );
    let tokens = world.enter(Way::Provider("google.com"), "budi@gmail.com").await.unwrap();
    assert_eq!(world.uid_of(&tokens).await, invited.uid);
    app.reset(&code, PASSWORD).await.refused(400, "invalid_link");
    assert!(
        app.column("SELECT uid FROM activity WHERE event = 'earlier_access_removed'")
            .await
            .is_empty()
    );
}
