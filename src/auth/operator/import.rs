//! Adding imported users. Nobody is overwritten, so an import can simply be run again.

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
    time::{Duration, Instant},
};

use super::update::Marks;
use crate::{
    auth::{Operator, revocation::keep_deletions_in_force},
    model::{Account, Action, Door, Event, Result},
    providers::label,
    store::{Db, Key},
    transfer::{Batch, Problem, Row},
};

/// Rows to a statement.
const CHUNK: usize = 20;
/// Logins wait while a batch holds SQLite's write lock, so batches start short. They grow with the
/// import, because each commit writes out a larger share of the indexes as those grow.
const SHORTEST_BATCH: Duration = Duration::from_millis(400);
const LONGEST_BATCH: Duration = Duration::from_millis(1500);

#[derive(Clone, Copy, Default)]
pub struct ImportMode {
    pub dry_run: bool,
    /// Bring later changes to users who were imported before.
    pub update: bool,
}

pub struct Import<'a> {
    operator: &'a Operator,
    mode: ImportMode,
    started: Instant,
    batch: Option<(Db, Instant)>,
    /// In the batch that is open.
    added: usize,
    /// For a dry run: hashes of the keys that it would have written, to find doubles within the file.
    seen: (HashSet<u64>, RandomState),
}

impl<'a> Key<'a> {
    pub(super) fn all_of(Account { user, identities }: &'a Account) -> impl Iterator<Item = Self> {
        let own = [
            Some(Self::Uid(&user.uid)),
            user.email.as_ref().map(Self::Email),
            user.phone.as_ref().map(Self::Phone),
        ];
        own.into_iter()
            .flatten()
            .chain(identities.iter().map(|it| Self::Identity(&it.provider, &it.subject)))
    }

    /// The uid of whoever has it.
    pub(super) async fn holder(&self, db: &mut Db) -> Result<Option<String>> {
        Ok(db.record(self).await?.map(|record| record.account.user.uid))
    }

    fn clash(&self) -> Problem {
        Problem::Skipped(match self {
            Self::Uid(_) => "a user with this uid exists".to_owned(),
            Self::Email(_) => "a user with this email exists".to_owned(),
            Self::Phone(_) => "a user with this phone number exists".to_owned(),
            Self::Identity(provider, _) => {
                format!("its {} account belongs to another user", label(provider))
            }
        })
    }
}

impl Operator {
    /// Returns each row, with what became of it.
    pub async fn import_batch(&self, batch: &Batch) -> Result<Vec<Row>> {
        let mut rows = batch.rows(self.clock.now())?;
        let mut import = self.begin_import(ImportMode::default()).await?;
        import.add(&mut rows).await?;
        import.finish().await.map(|()| rows)
    }

    pub async fn begin_import(&self, mode: ImportMode) -> Result<Import<'_>> {
        // A server must not keep the cache that a command takes for itself.
        if self.actor.door == Door::Command {
            self.store.prepare_for_import().await?;
        }
        Ok(Import {
            operator: self,
            mode,
            started: Instant::now(),
            batch: None,
            added: 0,
            seen: Default::default(),
        })
    }
}

impl Import<'_> {
    /// Marks the rows that clash with a user as skipped, and adds the others.
    pub async fn add(&mut self, rows: &mut [Row]) -> Result<()> {
        for chunk in rows.chunks_mut(CHUNK) {
            self.add_chunk(chunk).await?;
        }
        Ok(())
    }

    async fn add_chunk(&mut self, rows: &mut [Row]) -> Result<()> {
        let (store, ImportMode { dry_run, update }) = (&self.operator.store, self.mode);
        let (mut db, began) = match self.batch.take() {
            Some(open) => open,
            None if dry_run => (store.read().await?, Instant::now()),
            None => (store.write().await?.without_webhooks(), Instant::now()),
        };
        if update {
            self.operator.update_known(&mut db, rows, dry_run).await?;
        }
        let mut new: Vec<_> = rows
            .iter_mut()
            .filter(|row| row.content.as_ref().is_ok_and(|entry| entry.update.is_none()))
            .collect();
        if dry_run {
            return self.rehearse(&mut db, new).await;
        }
        insert(&mut db, &mut new).await?;
        self.added += new.iter().flat_map(|row| &row.content).count();
        if let Some(key) = self.operator.key_name() {
            for entry in new.iter().flat_map(|row| &row.content) {
                let (uid, key) = (&entry.account.user.uid, Some(key.clone()));
                self.operator.record_by(&mut db, uid, Event::CreatedByOperator, None, key).await?;
            }
        }
        if began.elapsed() < (self.started.elapsed() / 15).clamp(SHORTEST_BATCH, LONGEST_BATCH) {
            self.batch = Some((db, began));
        } else {
            self.commit(db).await?;
            store.let_others_write().await;
        }
        Ok(())
    }

    async fn commit(&mut self, mut db: Db) -> Result<()> {
        let added = std::mem::take(&mut self.added);
        if added > 0 {
            self.operator.audit(&mut db, Action::UsersImported, "", &added.to_string()).await?;
        }
        db.commit().await
    }

    pub async fn finish(mut self) -> Result<()> {
        match self.batch.take() {
            Some((db, _)) => self.commit(db).await,
            None => Ok(()),
        }
    }

    async fn rehearse(&mut self, db: &mut Db, rows: Vec<&mut Row>) -> Result<()> {
        let (seen, hasher) = &mut self.seen;
        for row in rows {
            let Ok(entry) = &row.content else { continue };
            let earlier = Key::all_of(&entry.account)
                .find(|key| seen.contains(&hasher.hash_one(key)))
                .map(|key| key.clash());
            match stored_clash(db, &entry.account).await?.or(earlier) {
                Some(clash) => row.content = Err(clash),
                None => seen.extend(Key::all_of(&entry.account).map(|key| hasher.hash_one(key))),
            }
        }
        Ok(())
    }
}

async fn insert(db: &mut Db, rows: &mut [&mut Row]) -> Result<()> {
    let entries = rows.iter_mut().flat_map(|row| &mut row.content);
    keep_deletions_in_force(db, entries.map(|entry| &mut entry.account.user).collect()).await?;
    let entries = rows.iter().flat_map(|row| &row.content);
    let users: Vec<_> =
        entries.map(|entry| (&entry.account.user, Some(Marks::of(entry).to_string()))).collect();
    let inserted = db.insert_users(&users).await?;
    for (row, inserted) in rows.iter_mut().zip(inserted) {
        let Ok(entry) = &row.content else { continue };
        let Account { user, identities } = &entry.account;
        let mut whole = inserted;
        for identity in identities {
            whole = whole && db.insert_identity(&user.uid, identity, None).await?;
        }
        if whole {
            continue;
        }
        if inserted {
            db.delete_user(&user.uid).await?;
        }
        let passing = || {
            Problem::Skipped(
                "it clashed with a row that was then skipped; import the file again".to_owned(),
            )
        };
        row.content = Err(stored_clash(db, &entry.account).await?.unwrap_or_else(passing));
    }
    Ok(())
}

async fn stored_clash(db: &mut Db, account: &Account) -> Result<Option<Problem>> {
    for key in Key::all_of(account) {
        if key.holder(db).await?.is_some() {
            return Ok(Some(key.clash()));
        }
    }
    Ok(None)
}
