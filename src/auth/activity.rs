//! Recording what happens to an account.

use std::time::Duration;

use super::Core;
use crate::{
    model::{Activity, Client, Event, Result, Session, time::days},
    store::Db,
};

const KEEP_ACTIVITY_FOR: Duration = days(90);

impl Core {
    pub(super) async fn record(
        &self,
        db: &mut Db,
        uid: &str,
        event: Event,
        detail: Option<&str>,
        client: Option<&Client>,
    ) -> Result<()> {
        let (address, user_agent) =
            client.map(|client| (client.address.to_string(), client.user_agent.clone())).unzip();
        keep(db, uid, Activity { address, user_agent, ..self.activity(event, detail) }).await
    }

    /// `actor` is the service key whose custom token opened the session.
    pub(super) async fn record_sign_in(
        &self,
        db: &mut Db,
        uid: &str,
        session: &Session,
        actor: Option<String>,
    ) -> Result<()> {
        let (address, user_agent) =
            (Some(session.address.clone()), Some(session.user_agent.clone()));
        let activity = self.activity(Event::SignedIn, Some(session.provider.id()));
        keep(db, uid, Activity { actor, address, user_agent, ..activity }).await
    }

    pub(super) async fn record_by(
        &self,
        db: &mut Db,
        uid: &str,
        event: Event,
        detail: Option<&str>,
        actor: Option<String>,
    ) -> Result<()> {
        keep(db, uid, Activity { actor, ..self.activity(event, detail) }).await
    }

    fn activity(&self, event: Event, detail: Option<&str>) -> Activity {
        let detail = detail.map(str::to_owned);
        Activity {
            at: self.clock.now(),
            event,
            detail,
            actor: None,
            address: None,
            user_agent: None,
        }
    }
}

async fn keep(db: &mut Db, uid: &str, activity: Activity) -> Result<()> {
    let until = activity.at + KEEP_ACTIVITY_FOR;
    db.insert_activity(uid, activity, until).await
}
