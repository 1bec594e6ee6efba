//! Finding users, and the overview's counts.

use super::support::*;
use crate::model::{Listing, Place, TallyKind, User, UserFilter, UserState};

async fn crowd(app: &TestApp, count: usize) {
    let numbers = format!(
        "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})"
    );
    let sql = format!(
        "{numbers} INSERT INTO users (uid, email, email_verified, name, role, disabled, language, credentials_version, created_at) \
        SELECT 'u' || i, 'a.' || i || '@example.com', 1, 'Nama ' || i, 'customer', CASE WHEN i = 7 THEN 1 ELSE 0 END, 'id', 0, i / 3 FROM n"
    );
    let mut db = app.store.write().await.unwrap();
    db.texts(&sql).await;
    db.commit().await.unwrap();
}

async fn find(app: &TestApp, text: &str, place: &Place) -> (Listing<User>, bool) {
    app.auth
        .operator
        .browse_users(UserFilter { text: text.into(), ..UserFilter::default() }, place)
        .await
        .unwrap()
}

async fn walk(app: &TestApp, text: &str, start: Place) -> Vec<String> {
    let (backwards, mut place, mut uids) = (start == Place::Last, Some(start), Vec::new());
    while let Some(here) = place {
        let found = find(app, text, &Place::parse(&here.as_text().unwrap_or_default())).await.0;
        let at = if backwards { 0 } else { uids.len() };
        uids.splice(at..at, found.rows.into_iter().map(|user| user.uid));
        place = if backwards { found.previous } else { found.next };
    }
    uids
}

#[tokio::test]
async fn pages_give_everyone_once_in_either_direction_also_among_equal_times() {
    let app = TestApp::new().await;
    crowd(&app, 130).await;
    let mut all = walk(&app, "", Place::First).await;
    assert_eq!(all, walk(&app, "", Place::Last).await);
    assert_eq!(all[0], "u130");
    all.dedup();
    assert_eq!(all.len(), 130);
    assert_eq!(walk(&app, "NAMA 1", Place::First).await.len(), 42);
    for nobody in ["%", "a_1", "' OR 1=1 --"] {
        assert!(walk(&app, nobody, Place::First).await.is_empty());
    }
    let disabled = UserFilter {
        state: Some(UserState::Disabled),
        role: "customer".into(),
        ..UserFilter::default()
    };
    assert_eq!(
        app.auth.operator.browse_users(disabled, &Place::First).await.unwrap().0.rows[0].uid,
        "u7"
    );

    let mut console = app.console().await;
    for query in [
        "page=after:x",
        "page=before:1:%00",
        "q=%00&role=%00&method=%00",
        "method=github.com&state=factor",
        "page=last&method=phone",
    ] {
        assert_eq!(console.get(&format!("/admin/users?{query}")).await.status, 200, "{query}");
    }
}

#[tokio::test]
async fn among_many_a_search_takes_the_start_of_an_address_first_and_then_looks_everywhere() {
    let app = TestApp::new().await;
    crowd(&app, 20_500).await;
    let by_start = walk(&app, "A.123", Place::First).await;
    assert_eq!((by_start.len(), &by_start), (111, &walk(&app, "a.123", Place::Last).await));
    for (text, uid, everywhere) in
        [("a.20499@", "u20499", false), ("u77", "u77", false), ("nama 20499", "u20499", true)]
    {
        let (found, looked) = find(&app, text, &Place::First).await;
        assert_eq!((found.rows.len(), &*found.rows[0].uid, looked), (1, uid, everywhere), "{text}");
    }
}

#[tokio::test]
async fn users_text_stays_text_on_every_page_and_a_refused_form_keeps_what_was_typed() {
    let app = TestApp::new().await;
    let (mut console, markup) =
        (app.console().await, "</textarea></title><img src=x onerror=alert(1)>");
    app.auth.operator.create_user(Some(markup), Default::default()).await.unwrap();
    let claims = json!({ "note": markup }).to_string();
    console.act("edit_user", &[("uid", markup), ("name", markup)]).await;
    console.act("create_client", &[("name", markup), ("redirect_uris", CALLBACK)]).await;
    let mut pages = vec![console.act("set_claims", &[("uid", markup), ("claims", &claims)]).await];
    pages.push(
        console.act("set_claims", &[("uid", markup), ("claims", &format!("salah {markup}"))]).await,
    );
    pages[1].shows("salah &lt;/textarea");
    let id = serde_urlencoded::to_string([("id", markup), ("q", markup)]).unwrap();
    for path in ["users?", "audit?", "clients?", "confirm?what=delete-user&"] {
        pages.push(console.get(&format!("/admin/{path}{id}")).await);
    }
    for page in pages {
        page.shows("&lt;img src=x");
        assert!(!page.body.contains("<img src=x"), "{}", page.body);
    }
}

#[tokio::test]
async fn overview_adds_up_what_each_instance_has_counted_by_day_and_method() {
    let app = TestApp::with(&ALL_METHODS).await;
    let other = app.sibling(&[]).await;
    app.sari().await;
    app.api("email-link", app.mailed("budi@example.com").await).await.ok();
    app.wait(86_400);
    for instance in [&app, &other] {
        instance.login(EMAIL, PASSWORD).await.ok();
    }
    other.login(EMAIL, "salah").await;
    other.auth.upkeep.close().await;
    let overview = app.auth.operator.overview().await.unwrap();
    let counts: Vec<_> = overview
        .tallies
        .iter()
        .map(|(it, n)| (it.day - overview.first_day, it.kind, &*it.method, *n))
        .collect();
    use TallyKind::*;
    assert!(
        counts
            == [
                (28, SignUp, "email-link", 1),
                (28, SignUp, "password", 1),
                (29, SignIn, "password", 2),
                (29, Failure, "password", 1)
            ]
    );
    assert_eq!((overview.users, overview.queues[0].waiting), (2, 0));
}
