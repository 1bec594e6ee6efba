//! What each release stored and offered must still work. `make record-release` adds a release.

use std::{fs, path::PathBuf};

use super::support::*;
use crate::model::Timestamp;

struct Release(PathBuf);

impl Release {
    fn all() -> Vec<Self> {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/tests/releases");
        let all: Vec<_> =
            fs::read_dir(folder).unwrap().map(|entry| Self(entry.unwrap().path())).collect();
        assert!(!all.is_empty());
        all
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// Today's code on the release's database, at the time of the recording, and what people held then.
    async fn open(&self, google: &MockGoogle) -> (TestApp, Value) {
        let database = TestDatabase::new().await;
        let held = if on_postgres() {
            database.execute(&self.text("postgres.sql")).await;
            self.json("postgres.json")
        } else {
            fs::copy(self.0.join("sqlite.db"), database.sqlite_file()).unwrap();
            self.json("sqlite.json")
        };
        let app = TestApp::on(database, &google.settings()).await;
        app.clock.set(Timestamp(held["recordedAt"].as_i64().unwrap()));
        (app, held)
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().filter(|items| !items.is_empty()).unwrap()
}

fn code(link: &Value) -> String {
    code_in(&text(link)).unwrap()
}

/// Later releases may add keys, and nothing else may differ.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value) {
    match (now, then) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().for_each(|(key, then)| assert_keeps(&now[key], then));
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_keeps(now, then));
        }
        _ => assert_eq!(now, then),
    }
}

async fn assert_everyone_signs_in(app: &TestApp, google: &MockGoogle, held: &Value) {
    for (email, password) in held["passwords"].as_object().unwrap() {
        app.login(email, "salah").await.refused(401, "wrong_credentials");
        assert_eq!(app.login(email, &text(password)).await.ok()["user"]["email"], *email);
    }
    for (email, subject) in held["googleSubjects"].as_object().unwrap() {
        let user = google.login(app, json!({ "sub": subject, "email": "baru@gmail.com" })).await;
        assert_eq!(user.ok()["user"]["email"], *email);
    }
    let disabled = &held["disabled"];
    app.api("login", disabled.clone()).await.refused(403, "account_disabled");
    app.verify(&text(&disabled["idToken"])).await.refused(401, "invalid_token");
}

#[tokio::test]
async fn database_of_each_release_keeps_its_users_devices_and_activity() {
    let google = MockGoogle::start().await;
    for release in Release::all() {
        let (app, held) = release.open(&google).await;
        assert_eq!(app.count("users").await, list(&held["users"]).len());
        for then in list(&held["users"]) {
            let report = app.auth.operator.report(&text(&then["uid"])).await.unwrap();
            let mut now = json!(report.user);
            (now["sessions"], now["activity"]) = (json!(report.sessions), json!(report.activity));
            assert_keeps(&now, then);
        }
        assert_everyone_signs_in(&app, &google, &held).await;
    }
}

#[tokio::test]
async fn tokens_cookies_links_and_queued_mail_of_each_release_still_work() {
    let google = MockGoogle::start().await;
    for release in Release::all() {
        let (app, held) = release.open(&google).await;
        for session in list(&held["sessions"]) {
            assert_eq!(app.api("verify", session.clone()).await.ok(), session["verified"]);
            let refreshed = app.api("refresh", session.clone()).await.ok();
            let again = app.api("refresh", refreshed).await.ok();
            assert_eq!(app.api("verify", again).await.ok(), session["verified"]);
        }
        app.api("token", json!({ "customToken": held["customToken"] })).await.ok();

        let mut browser = app.browser();
        browser.cookies.insert("gapura_session".into(), text(&held["cookie"]));
        browser.get(&text(&held["confirmationLink"])).await.shows("Konfirmasi email");
        let confirmation = [("code", &*code(&held["confirmationLink"]))];
        browser.submit("confirm_email", &confirmation).await.shows("sudah dikonfirmasi");

        app.wait(60);
        app.reset(&app.mailed_code().await, PASSWORD).await.ok();
        app.login(&text(&held["queuedResetFor"]), PASSWORD).await.ok();
        app.browser().get(&text(&held["resetLink"])).await.shows("Pilih password baru");
        app.reset(&code(&held["resetLink"]), "teh manis 8").await.ok();
    }
}

#[tokio::test]
async fn export_of_each_release_imports_whole() {
    for release in Release::all() {
        let (google, app) = MockGoogle::with_app().await;
        app.import(&release.text("export.json"), false).await;
        let now: Value = serde_json::from_str(&app.export().await).unwrap();
        assert_keeps(&now["users"], &release.json("export.json")["users"]);
        assert_everyone_signs_in(&app, &google, &release.json("sqlite.json")).await;
    }
}

#[tokio::test]
async fn no_route_of_a_release_has_gone() {
    let (_google, app) = MockGoogle::with_app().await;
    for release in Release::all() {
        for route in list(&release.json("interface.json")["routes"]).iter().map(text) {
            let (method, path) = route.split_once(' ').unwrap();
            // An unreadable body, since the SDK's routes answer some readable ones as unknown routes do.
            let reply = app.call(method, path).body("{").await;
            let gone = [404, 405].contains(&reply.status)
                || reply.header("auth-error-code") == "not_offered";
            assert!(!gone, "{route}: {}", reply.status);
        }
    }
}

#[test]
fn no_command_flag_or_setting_of_a_release_has_gone() {
    let mut root = crate::cli::command();
    root.build();
    for release in Release::all() {
        for line in list(&release.json("interface.json")["commands"]).iter().map(text) {
            let mut words: Vec<_> = line.split(' ').collect();
            let option = words.pop().unwrap();
            let command = words.iter().try_fold(&root, |outer, name| outer.find_subcommand(name));
            let offered = command.into_iter().flat_map(clap::Command::get_arguments).any(|flag| {
                flag.get_long().is_some_and(|long| option == format!("--{long}"))
                    || flag.get_short().is_some_and(|short| option == format!("-{short}"))
                    || flag.get_env().is_some_and(|variable| variable == option)
            });
            assert!(offered, "gapura {line}");
        }
    }
}

/// On PostgreSQL it holds its locks to its end, and requests take those of two tables in either order.
#[test]
fn no_migration_locks_two_tables_that_a_serving_instance_uses() {
    for migration in crate::store::MIGRATOR.iter() {
        let sql = migration.sql.as_str();
        let named_after = |mark| sql.split(mark).skip(1).filter_map(|rest| rest.split(' ').next());
        let mut locked: std::collections::BTreeSet<_> =
            ["ALTER TABLE ", "REFERENCES ", " ON "].into_iter().flat_map(named_after).collect();
        locked.retain(|table| {
            !["DELETE", "CONFLICT"].contains(table)
                && !sql.contains(&format!("CREATE TABLE {table} "))
        });
        assert!(locked.len() <= 1, "{}: {locked:?}", migration.description);
    }
}
