//! What must still hold when many requests come at once.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use futures_util::{FutureExt, future::join_all};

use super::support::*;
use crate::{crypto::TokenHash, store::Spending};

#[tokio::test(flavor = "multi_thread")]
async fn verifies_that_share_a_query_each_get_their_own_answer() {
    let app = TestApp::new().await;
    let mut sessions = Vec::new();
    for n in 0..7 {
        sessions.push(app.signed(app.register(&format!("n{n}@example.com"), PASSWORD)).await);
    }
    app.end_all_sessions(&sessions[3].uid).await.unwrap();
    let asked = sessions.iter().cycle().take(300);
    let pending: Vec<_> = asked
        .map(|session| (&session.uid, tokio::spawn(app.verify(&session.id_token).into_future())))
        .collect();
    for (uid, reply) in pending {
        match reply.await.unwrap() {
            reply if *uid == sessions[3].uid => reply.refused(401, "invalid_token"),
            reply => assert_eq!(reply.ok()["user"]["uid"], *uid),
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn change_from_elsewhere_holds_at_the_very_next_request_under_load() {
    let app = TestApp::new().await;
    let command = app.sibling(&[]).await;
    let token = app.sari().await.id_token;
    let mut load = tokio::task::JoinSet::new();
    for _ in 0..8 {
        let (app, token) = (app.clone(), token.clone());
        load.spawn(async move { while app.verify(&token).await.status == 200 {} });
    }
    for round in 0..30 {
        let role = format!("role{round}");
        command.set_role(EMAIL, &role).await.unwrap();
        assert_eq!(app.verify(&token).await.ok()["user"]["role"], role);
    }
    command.set_disabled(EMAIL, true).await.unwrap();
    app.verify(&token).await.refused(401, "invalid_token");
    load.join_all().await;
}

#[tokio::test]
async fn flood_of_made_up_addresses_and_key_ids_leaves_bounded_tables_that_are_swept() {
    let app = TestApp::new().await;
    for n in 0..400 {
        let email = format!("n{n}@example.com");
        assert!([404, 429].contains(&app.login(&email, PASSWORD).await.status));
        assert!(
            [200, 429]
                .contains(&app.api("forgot-password", json!({ "email": email })).await.status)
        );
        let part = |value: Value| URL_SAFE_NO_PAD.encode(value.to_string());
        let token = format!(
            "{}.{}.AAAA",
            part(json!({ "alg": "RS256", "kid": email })),
            part(json!({ "iss": ORIGIN }))
        );
        app.verify(&token).await.refused(401, "invalid_token");
    }
    // One for each of the hundred recipients that an address may ask for, and two for the address.
    assert_eq!((app.count("counters").await, app.count("outbox").await), (102, 0));
    app.wait(3601);
    app.auth.upkeep.keep_house().await.unwrap();
    assert_eq!(app.count("counters").await, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn refreshes_that_share_a_commit_each_follow_their_own_chain_and_a_replay_ends_only_its_own()
{
    let app = TestApp::new().await;
    let instances = [app.clone(), app.sibling(&[]).await];
    let mut sessions = Vec::new();
    for n in 0..7 {
        sessions.push(app.signed(app.register(&format!("n{n}@example.com"), PASSWORD)).await);
    }
    let replayed = sessions[3].refresh_token.clone();
    for round in 0..6 {
        let is_replay = |index| round == 4 && index == 3;
        if round == 4 {
            app.wait(61);
            sessions[3].refresh_token.clone_from(&replayed);
        }
        let ask = |session: &Signed| {
            [0, 0, 1]
                .map(|it| tokio::spawn(instances[it].refresh(&session.refresh_token).into_future()))
        };
        let pending: Vec<_> = sessions.iter().map(ask).collect();
        for (index, (session, replies)) in sessions.iter_mut().zip(pending).enumerate() {
            let mut successors = std::collections::HashSet::new();
            for reply in replies {
                let reply = reply.await.unwrap();
                if is_replay(index) || (round == 5 && index == 3) {
                    reply.refused(401, "invalid_token");
                    continue;
                }
                assert_eq!(claims(&text(&reply.ok()["idToken"]))["sub"], session.uid);
                successors.insert(text(&reply.ok()["refreshToken"]));
            }
            assert!(successors.len() <= 1 && !successors.contains(&session.refresh_token));
            session.refresh_token = successors.drain().next().unwrap_or(replayed.clone());
        }
    }
    assert_eq!(app.count("sessions").await, 6);
    assert_eq!(app.count("refresh_tokens WHERE expires_at IS NULL").await, 12);
}

#[tokio::test]
async fn very_long_chain_fails_nobody_who_shares_its_commit() {
    let app = TestApp::new().await;
    let (hoarder, other) =
        (app.sari().await, app.signed(app.register("budi@example.com", PASSWORD)).await);
    let id = text(&claims(&hoarder.id_token)["sid"]);
    let session = app.store.holder(&id).await.unwrap().unwrap().session.clone();
    let mut db = app.store.write().await.unwrap();
    for earlier in 1..=600 {
        let hash = TokenHash::of(&earlier.to_string());
        db.insert_refresh_token(session.chain(), -earlier, hash).await.unwrap();
    }
    db.commit().await.unwrap();

    let sessions = std::iter::repeat_n(&hoarder, 63).chain([&other]);
    let replies = join_all(sessions.map(|it| app.refresh(&it.refresh_token).into_future())).await;
    assert_eq!(replies.iter().map(|reply| reply.status).collect::<Vec<_>>(), [200; 64]);
    assert_eq!(app.count("refresh_tokens WHERE expires_at IS NULL").await, 4);
}

#[tokio::test]
async fn id_that_postgresql_refuses_fails_nobody_who_shares_its_read() {
    let app = TestApp::new().await;
    let id = text(&claims(&app.sari().await.id_token)["sid"]);
    let (odd, plain) = tokio::join!(app.store.holder("a\0b"), app.store.holder(&id));
    assert!(odd.unwrap().is_none() && plain.unwrap().is_some());
}

#[tokio::test]
async fn refresh_whose_client_hung_up_in_the_queue_is_not_stored() {
    let app = TestApp::new().await;
    let (gone, staying) =
        (app.sari().await, app.signed(app.register("budi@example.com", PASSWORD)).await);
    let id = text(&claims(&gone.id_token)["sid"]);
    let session = app.store.holder(&id).await.unwrap().unwrap().session.clone();
    let (token, now) = (TokenHash::of(&gone.refresh_token), app.clock.now());
    let spending = Spending { token, successor: Some(TokenHash::of("next")), now, grace_ends: now };
    // Polled once, so that it is queued, and then dropped.
    assert!(app.store.refresh(&gone.uid, (session, spending).into()).now_or_never().is_none());
    app.refresh(&staying.refresh_token).await.ok();
    assert_eq!(app.count("refresh_tokens").await, 3);
}
