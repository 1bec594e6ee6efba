//! A request that waits while its user signs in. Browsers walk these in end2end/ too.

use super::support::*;

fn amr(tokens: &Value) -> Value {
    claims(&text(&tokens["id_token"]))["amr"].clone()
}

#[tokio::test]
async fn amr_says_how_each_way_in_went() {
    let world = World::new().await;
    let party = world.app.party("Toko", &[]).await;
    world.app.register(EMAIL, PASSWORD).await.ok();
    let ways = [
        (Way::Password, "pwd"),
        (Way::Link, "email"),
        (Way::Phone, "sms"),
        (Way::Provider("google.com"), "fed"),
    ];
    for (way, word) in ways {
        let (mut browser, email) =
            (world.app.browser(), if word == "fed" { "sari@gmail.com" } else { EMAIL });
        world.through_pages(&mut browser, way, email).await;
        assert_eq!(amr(&party.tokens(&mut browser).await), json!([word]));
    }
}

#[tokio::test]
async fn request_gives_no_code_before_the_second_factor_and_then_says_which_it_was() {
    let app = TestApp::new().await;
    let (party, session) = (app.party("Toko", &[]).await, app.sari().await);
    app.confirm_address(EMAIL).await;
    let (passkey, enrolled) =
        (Authenticator::add_to(&app, &session).await, app.enrol(&session).await);
    let mut browser = app.browser();
    let next = party.begin(&mut browser, &[]).await;
    browser.post("login", &[("email", EMAIL), ("password", PASSWORD), ("next", &next)]).await;
    assert!(browser.get(&next).await.location().starts_with("/login?"));
    let back = browser
        .submit("second_factor", &[("code", &app.next_code(&enrolled.secret)), ("next", &next)])
        .await;
    assert_eq!(amr(&party.tokens_from(&back).await), json!(["pwd", "otp", "mfa"]));

    let signed = passkey.sign(&app).await;
    let fields = [
        ("handle", &*text(&signed["sessionInfo"])),
        ("credential", &signed["credential"].to_string()),
    ];
    browser.post("passkey_login", &fields).await;
    assert_eq!(amr(&party.tokens(&mut browser).await), json!(["pop", "user", "mfa"]));
}

#[tokio::test]
async fn request_outlasts_a_reset_ends_on_another_instance_and_works_once() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.browser());
    app.sari().await;
    app.mail().await;
    let (next, stale) =
        (party.begin(&mut browser, &[]).await, party.begin(&mut browser, &[]).await);
    browser.post("forgot_password", &[("email", EMAIL), ("next", &next)]).await;
    let code = app.mailed_code().await;
    app.wait(3000);
    browser.app = app.sibling(&[]).await;
    let reset =
        browser.post("reset_password", &[("code", &code), ("password", "teh manis 8")]).await;
    assert_eq!(query_of(reset.location())["next"], next);
    let back = browser
        .submit("login", &[("email", EMAIL), ("password", "teh manis 8"), ("next", &next)])
        .await;
    assert_eq!([&back.onward()["state"], &back.onward()["iss"]], ["a b&c", ORIGIN]);
    party.tokens_from(&back).await;
    app.wait(4300);
    for dead in [next, stale] {
        let reply = browser.get(&dead).await;
        assert_eq!((reply.status, reply.header("refresh")), (400, ""));
    }
}

#[tokio::test]
async fn second_login_keeps_the_same_persons_apps_and_ends_anothers() {
    let app = TestApp::new().await;
    let (party, other, mut browser) =
        (app.party("Toko", &[]).await, app.party("Lain", &[]).await, app.browser());
    let (first_tab, second_tab) =
        (party.begin(&mut browser, &[]).await, other.begin(&mut browser, &[]).await);
    let fields = [("email", EMAIL), ("password", PASSWORD), ("name", "Sari"), ("next", &first_tab)];
    let tokens = party.tokens_from(&browser.submit("register", &fields).await).await;
    let reloaded = browser.get(&format!("/login?next={second_tab}")).await;
    assert_eq!(reloaded.location(), second_tab);
    let back = browser
        .submit("login", &[("email", EMAIL), ("password", PASSWORD), ("next", &second_tab)])
        .await;
    other.tokens_from(&back).await;
    let tokens = party.refresh(&tokens).await.ok();

    browser
        .submit(
            "register",
            &[("email", "budi@example.com"), ("password", PASSWORD), ("name", "Budi")],
        )
        .await;
    party.assert_ended(&tokens).await;
}

#[tokio::test]
async fn waiting_request_of_a_deleted_client_goes_nowhere() {
    let app = TestApp::new().await;
    let next = app.party("Toko", &[]).await.begin(&mut app.browser(), &[]).await;
    app.auth.operator.delete_client("Toko").await.unwrap();
    let reply = app.sari_in_a_browser().await.get(&next).await;
    assert_eq!((reply.status, reply.header("refresh"), reply.header("location")), (400, "", ""));
}

#[tokio::test]
async fn where_a_second_factor_is_required_no_code_or_token_is_good_without_one() {
    let lax = TestApp::new().await;
    let (party, mut browser) = (lax.party("Toko", &[]).await, lax.sari_in_a_browser().await);
    let earlier = party.tokens(&mut browser).await;
    let party = Party { app: lax.sibling(&[("STRICT", "second-factor")]).await, ..party };
    browser.app = party.app.clone();
    party.assert_ended(&earlier).await;
    let silent = browser.get(&party.request(&[("prompt", "none")])).await;
    assert_eq!(query_of(silent.location())["error"], "interaction_required");
    let dashboard = browser.get(&party.request(&[])).await.location().to_owned();
    assert!(dashboard.starts_with("/dashboard?next="));
    assert_eq!(browser.get(&query_of(&dashboard)["next"]).await.location(), dashboard);
}

#[tokio::test]
async fn flood_of_sign_ins_from_one_session_is_refused_and_spares_the_others() {
    let app = TestApp::new().await;
    let (party, mut browser) = (app.party("Toko", &[]).await, app.sari_in_a_browser().await);
    for _ in 0..300 {
        party.code(&mut browser, &[]).await;
    }
    let refused = browser.get(&party.request(&[])).await;
    assert_eq!(query_of(refused.location())["error"], "temporarily_unavailable");
    app.party("Lain", &[]).await.tokens(&mut browser).await;
    party.tokens(&mut app.sari_in_a_browser().await).await;
}
