//! Noticing what a transaction does to users, and queuing its webhooks as it commits.
//!
//! It is done here, under every write to a user, so that no change can forget to tell of itself.

use std::{collections::BTreeMap, sync::PoisonError};

use super::{Db, Queue, Store, sql::query, webhooks::WEBHOOK_LIFE};
use crate::{
    crypto::random_id,
    model::{Account, Clock, Provider, Result, webhook},
};

const FEATURE: &str = "webhooks";

pub(super) struct Journal {
    clock: Clock,
    /// By uid: the account as it was, and how it has signed in since.
    touched: BTreeMap<String, (Option<Account>, Option<Provider>)>,
}

impl Store {
    /// From now on, with a clock, or no longer.
    pub fn queue_webhooks(&self, clock: Option<Clock>) {
        *self.webhook_clock.write().unwrap_or_else(PoisonError::into_inner) = clock;
    }

    pub(super) fn new_journal(&self) -> Option<Journal> {
        let clock = self.webhook_clock.read().unwrap_or_else(PoisonError::into_inner).clone()?;
        Some(Journal { clock, touched: BTreeMap::new() })
    }
}

impl Db {
    pub async fn webhooks_are_served(&mut self) -> Result<bool> {
        self.exists(query("SELECT 1 FROM served_features WHERE name = $1").bind(FEATURE)).await
    }

    pub async fn set_webhooks_served(&mut self, served: bool) -> Result<()> {
        let sql = match served {
            true => "INSERT INTO served_features (name) VALUES ($1) ON CONFLICT DO NOTHING",
            false => "DELETE FROM served_features WHERE name = $1",
        };
        self.run(query(sql).bind(FEATURE)).await
    }

    /// For an import.
    pub fn without_webhooks(mut self) -> Self {
        self.journal = None;
        self
    }

    async fn account_by_uid(&mut self, uid: &str) -> Result<Option<Account>> {
        match self.user(uid).await? {
            Some(user) => self.account(user).await.map(Some),
            None => Ok(None),
        }
    }

    pub(super) async fn before_change(&mut self, uid: &str) -> Result<()> {
        if self.journal.as_ref().is_some_and(|journal| !journal.touched.contains_key(uid)) {
            let before = self.account_by_uid(uid).await?;
            self.journal
                .iter_mut()
                .for_each(|it| _ = it.touched.insert(uid.to_owned(), (before.clone(), None)));
        }
        Ok(())
    }

    pub async fn tell_of_sign_in(&mut self, uid: &str, method: &Provider) -> Result<()> {
        self.before_change(uid).await?;
        if let Some(touched) = self.journal.as_mut().and_then(|it| it.touched.get_mut(uid)) {
            touched.1 = Some(method.clone());
        }
        Ok(())
    }

    pub(super) async fn close_journal(&mut self) -> Result<()> {
        let Some(Journal { clock, touched }) = self.journal.take() else { return Ok(()) };
        for (uid, (before, signed_in_by)) in touched {
            let (after, now) = (self.account_by_uid(&uid).await?, clock.now());
            for body in webhook::bodies(before.as_ref(), after.as_ref(), signed_in_by.as_ref(), now)
            {
                let id = format!("msg_{}", random_id());
                self.enqueue(Queue::Webhooks, &id, &body, now, now + WEBHOOK_LIFE).await?;
            }
        }
        Ok(())
    }
}
