//! Who gets into the console, and what only it shows.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
    time::Duration,
};

use super::{
    Console, Operator,
    ceremony::{CEREMONY_LIFE, Ceremony, end_ceremony},
};
use crate::{
    crypto::{Secret, is_identifier},
    doctor::{self, Check},
    model::{
        Action, Actor, AuthError, Caller, Client, Door, Listing, Place, Result, TallyKey,
        Timestamp, webhook::Delivery,
    },
    settings::ShownSetting,
    store::Queue,
};

pub const DAYS_SHOWN: i64 = 30;
/// A session lasts months, but one left open must not show everyone's data for that long.
const MAY_READ_FOR: Duration = Duration::from_hours(12);
/// Longer than for a change to one's own account: a support call has several steps.
const MAY_CHANGE_FOR: Duration = Duration::from_mins(15);
const FINDINGS_LIFE: Duration = Duration::from_mins(10);
/// Checks that call nobody are done by then. The others are there at the next look.
const FINDINGS_WAIT: Duration = Duration::from_millis(40);

pub enum Access {
    NoOperatorYet,
    Stranger,
    Refused,
    NeedsEnrolment,
    /// An operator who came in without their factor, or too long ago.
    NeedsSignIn,
    Granted(Desk),
}

#[derive(Clone)]
pub struct Desk {
    pub operator: Operator,
    pub name: String,
    pub may_change: bool,
}

impl Console {
    /// `caller` is read afresh for each request, so a removed operator is out at the next.
    pub async fn access(&self, caller: Option<Caller>, client: &Client) -> Result<Access> {
        let Some(Caller { user, session }) = caller.as_ref().filter(|it| it.user.operator) else {
            return Ok(match (self.store.read().await?.count_operators().await?, caller) {
                ((0, _), _) => Access::NoOperatorYet,
                (_, None) => Access::Stranger,
                (_, Some(_)) => Access::Refused,
            });
        };
        let within = |span| self.clock.now() <= session.auth_time + span;
        if user.factors.if_any().is_none() {
            return Ok(Access::NeedsEnrolment);
        }
        if session.second_factor.is_none() || !within(MAY_READ_FOR) {
            return Ok(Access::NeedsSignIn);
        }
        let (name, address) = (user.handle().to_owned(), Some(client.address.to_string()));
        let actor = Actor { door: Door::Console, name: name.clone(), address };
        let operator = Operator { core: self.0.clone(), actor };
        Ok(Access::Granted(Desk { operator, name, may_change: within(MAY_CHANGE_FOR) }))
    }
}

pub struct Overview {
    pub users: i64,
    pub users_are_estimated: bool,
    pub first_day: i64,
    pub tallies: BTreeMap<TallyKey, i64>,
    /// `None` until the first checks are done.
    pub findings: Option<Vec<Check>>,
    pub queues: Vec<QueueState>,
}

pub struct QueueState {
    /// `mail`, `text` or `webhook`.
    pub noun: &'static str,
    pub waiting: i64,
    pub last_error: Option<(Timestamp, String)>,
}

/// When the checks were last begun, and what the last to end found.
#[derive(Default)]
pub(super) struct Findings(Mutex<(Timestamp, Option<Vec<Check>>)>);

impl Findings {
    fn lock(&self) -> std::sync::MutexGuard<'_, (Timestamp, Option<Vec<Check>>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Operator {
    pub async fn overview(&self) -> Result<Overview> {
        let first_day = self.clock.now().day() + 1 - DAYS_SHOWN;
        let stored = async {
            let (mut db, mut queues) = (self.store.read().await?, Vec::new());
            for queue in self.queues() {
                let (waiting, last_error) = (db.backlog(queue).await?, db.last_error(queue).await?);
                queues.push(QueueState { noun: queue.noun(), waiting, last_error });
            }
            Ok((db.count_users().await?, db.tallies_since(first_day).await?, queues))
        };
        let (stored, findings): (Result<_>, _) = tokio::join!(stored, self.findings());
        let ((users, users_are_estimated), saved, queues) = stored?;
        let mut tallies = self.tallies.counts().clone();
        saved.into_iter().for_each(|(key, count)| *tallies.entry(key).or_default() += count);
        Ok(Overview { users, users_are_estimated, first_day, tallies, findings, queues })
    }

    /// Some checks take seconds, so they run in the background.
    async fn findings(&self) -> Option<Vec<Check>> {
        let now = self.clock.now();
        let is_due = {
            let begun_at = &mut self.findings.lock().0;
            (*begun_at + FINDINGS_LIFE < now).then(|| *begun_at = now).is_some()
        };
        if is_due {
            let core = self.core.clone();
            let checking = tokio::spawn(async move {
                let mut checks = doctor::examine(&core.settings, Some(&core.store)).await;
                checks.insert(0, doctor::exposure(&core.settings));
                core.findings.lock().1 = Some(checks);
            });
            _ = tokio::time::timeout(FINDINGS_WAIT, checking).await;
        }
        self.findings.lock().1.clone()
    }

    pub fn shown_settings(&self) -> &[ShownSetting] {
        &self.settings.shown
    }

    /// `None` when they are off.
    pub async fn webhooks(
        &self,
        waiting_only: bool,
        place: &Place,
    ) -> Result<Option<Listing<Delivery>>> {
        if !self.queues().any(|queue| queue == Queue::Webhooks) {
            return Ok(None);
        }
        self.store.read_at_length().await?.webhooks(waiting_only, place).await.map(Some)
    }

    pub async fn send_webhook_again(&self, id: &str) -> Result<()> {
        let mut db = self.store.write().await?;
        if !is_identifier(id) || !db.requeue_webhook(id, self.clock.now()).await? {
            return Err(AuthError::UnknownWebhook);
        }
        self.audit(&mut db, Action::WebhookSentAgain, id, "").await?;
        db.commit().await
    }

    /// Carries a new secret to the next page. The database cannot read it without the handle that this returns.
    pub async fn keep_to_show(&self, text: &str) -> Result<Secret> {
        let handle = Secret::random();
        let ceremony = Ceremony::ToShow { to: self.actor.name.clone(), sealed: handle.seal(text)? };
        let mut db = self.store.write().await?;
        db.insert_ceremony(handle.hash(), None, &ceremony, self.clock.now() + CEREMONY_LIFE)
            .await?;
        db.commit().await.map(|()| handle)
    }

    pub async fn show_once(&self, handle: Secret) -> Result<String> {
        let text = match self.ceremony(handle.expose()).await? {
            Ceremony::ToShow { to, sealed } if to == self.actor.name => handle.open(&sealed),
            _ => None,
        };
        let (text, mut db) = (text.ok_or(AuthError::UnknownCeremony)?, self.store.write().await?);
        end_ceremony(&mut db, handle.expose()).await?;
        db.commit().await.map(|()| text)
    }
}
