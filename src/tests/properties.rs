//! Seeded property tests: parsers on made-up input, and sessions against a small model.

use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};
use unicode_normalization::UnicodeNormalization;

use super::{
    operator::import::{FIREBASE_CSV, FIREBASE_JSON, HEADED_CSV},
    support::*,
};
use crate::{
    invariants,
    model::{Email, Password},
    transfer,
};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A sample with a few bytes put in or taken out.
fn damaged(samples: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), 0..3usize, select(&b"\",;\n\r\\{}[]$=@/. \0\xe9a9"[..]));
    (select(samples), vec(edit, 0..4)).prop_map(|(sample, edits)| {
        edits.into_iter().fold(sample.as_bytes().to_vec(), |mut bytes, (place, removed, added)| {
            let at = place.index(bytes.len());
            bytes.splice(at..(at + removed).min(bytes.len()), [added]);
            bytes
        })
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn case_and_outer_space_never_make_another_address(local in "[a-z0-9+_]{1,20}", domain in "[a-zäöñ]{1,12}", pad in "[ \t\r\n\u{a0}]{0,3}") {
        let plain = Email::parse(&format!("{local}@{domain}.example")).unwrap();
        let shouted = format!("{pad}{local}@{domain}.example{pad}").to_uppercase();
        prop_assert_eq!(Email::parse(&shouted.nfd().collect::<String>()).unwrap(), plain);
    }

    #[test]
    fn passwords_are_the_same_exactly_when_their_normal_forms_are(typed in "[!-~]\\PC{0,40}", extra in any::<char>()) {
        let bytes = |text: &str| Password::parse(text).unwrap().normalized_bytes().to_vec();
        prop_assert_eq!(bytes(&typed.nfd().collect::<String>()), bytes(&typed));
        prop_assert_ne!(bytes(&format!("{typed}{extra}")), bytes(&typed));
        let password = Password::parse(&typed).unwrap();
        prop_assert_eq!(password.typed_bytes(), typed.as_bytes());
    }

    #[test]
    fn request_text_keeps_its_invariants(any_text in "\\PC*", near in damaged(&["Ani+x@bücher.example", "/a/../b?c=%2f#d", "https://app.example/a"])) {
        invariants::request_text(&any_text);
        invariants::request_text(&String::from_utf8_lossy(&near));
    }

    #[test]
    fn damaged_import_files_keep_their_invariants(file in damaged(&[FIREBASE_JSON, FIREBASE_CSV, HEADED_CSV])) {
        invariants::import_file(&file);
    }

    #[test]
    fn damaged_env_files_keep_their_invariants(file in damaged(&["GAPURA_APP_NAME=\"Toko\"\nGAPURA_ADDR=127.0.0.1:80 # x\nGAPURA_MAIL_FROM='A <a@b.co>'\n"])) {
        invariants::env_file(&file);
    }

    #[test]
    fn damaged_theme_files_keep_their_invariants(file in damaged(&[
        ":root { --accent: rgb(1 2 3); } /* é */\n@media (x) { a[b='}'] { c: d\\; } }\n",
        "login-lead = Hai\nreset-for = { $email ->\n  *[other] { login-lead } é\n}\n",
    ])) {
        invariants::theme_file(&file);
    }

    #[test]
    fn every_row_of_a_well_formed_csv_is_accounted_for(rows in vec(("[a-z]{0,3}@?x\\.co", "[^@\u{1a}]{0,12}"), 0..20)) {
        let mut writer = csv::Writer::from_writer(b"email,name\n".to_vec());
        rows.iter().for_each(|(email, name)| writer.write_record([email, name]).unwrap());
        let read = transfer::read_all(&writer.into_inner().unwrap(), import_options()).unwrap();
        let accepted: Vec<_> = read.iter().map(|row| row.content.is_ok()).collect();
        prop_assert_eq!(accepted, rows.iter().map(|(email, _)| Email::parse(email).is_ok()).collect::<Vec<_>>());
    }
}

#[derive(Clone, Debug)]
enum Step {
    Login,
    /// A session, and how many tokens behind its newest.
    Refresh(Index, usize),
    Logout(Index),
    Reset,
    /// Far from the grace period's 60 s in any sum, so that real time cannot tip a case.
    Wait,
}

struct ModelSession {
    alive: bool,
    id_token: String,
    /// Each refresh token, with the number of waits there had been when it was first used.
    chain: Vec<(String, Option<usize>)>,
}

async fn play(steps: Vec<Step>) {
    let app = TestApp::with(&[("RATE_LIMIT", "false"), ("ID_TOKEN_TTL", "86400")]).await;
    app.register(EMAIL, PASSWORD).await.ok();
    let (mut sessions, mut waits, mut password) =
        (Vec::<ModelSession>::new(), 0, PASSWORD.to_owned());
    for step in std::iter::once(Step::Login).chain(steps) {
        match step {
            Step::Login => {
                let signed = app.signed(app.login(EMAIL, &password)).await;
                sessions.push(ModelSession {
                    alive: true,
                    id_token: signed.id_token,
                    chain: vec![(signed.refresh_token, None)],
                });
            }
            Step::Refresh(which, behind) => {
                let session = which.get_mut(&mut sessions);
                let at = (session.chain.len() - 1).saturating_sub(behind);
                let replayed = session
                    .chain
                    .get(at + 1)
                    .and_then(|next| next.1)
                    .is_some_and(|used| used < waits);
                session.alive &= !replayed;
                let reply = app.refresh(&session.chain[at].0).await;
                assert_eq!(reply.status, if session.alive { 200 } else { 401 });
                if session.alive {
                    let successor = text(&reply.ok()["refreshToken"]);
                    session.chain[at].1.get_or_insert(waits);
                    match session.chain.get(at + 1) {
                        Some((known, _)) => assert_eq!(*known, successor),
                        None => session.chain.push((successor, None)),
                    }
                }
            }
            Step::Logout(which) => {
                let session = which.get_mut(&mut sessions);
                app.api("logout", json!({ "refreshToken": session.chain[0].0 })).await.ok();
                session.alive = false;
            }
            Step::Reset => {
                password.push('x');
                app.reset(&app.reset_code(EMAIL).await, &password).await.ok();
                sessions.iter_mut().for_each(|session| session.alive = false);
            }
            Step::Wait => {
                waits += 1;
                app.wait(100);
                app.auth.upkeep.keep_house().await.unwrap();
            }
        }
        for session in &sessions {
            assert_eq!(
                app.verify(&session.id_token).await.status,
                if session.alive { 200 } else { 401 }
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn sessions_follow_the_model(steps in vec(prop_oneof![
        2 => Just(Step::Login),
        20 => (any::<Index>(), select(&[0, 0, 0, 1, 2, 3][..])).prop_map(|(which, behind)| Step::Refresh(which, behind)),
        1 => any::<Index>().prop_map(Step::Logout),
        1 => Just(Step::Reset),
        4 => Just(Step::Wait),
    ], 20..45)) {
        tokio::runtime::Runtime::new().unwrap().block_on(play(steps));
    }
}
