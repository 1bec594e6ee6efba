//! Who may open the console. Only the command line gives that right, by any way round too.

use crate::{
    auth::Operator,
    model::{AuthError, Door, Event, Result, User},
};

impl Operator {
    pub async fn operators(&self) -> Result<Vec<User>> {
        self.store.read().await?.operators().await
    }

    pub async fn set_operator(&self, uid: &str, is_one: bool) -> Result<User> {
        if self.actor.door != Door::Command {
            return Err(AuthError::OperatorProtected);
        }
        let (mut db, mut user) = self.edit(uid).await?;
        if user.operator == is_one {
            return Ok(user);
        }
        user.operator = is_one;
        db.save_user(&user).await?;
        if is_one {
            // A backend may hold one of these, from when it was free to make them.
            db.delete_links(uid, None).await?;
            db.delete_ceremonies_of(uid).await?;
        }
        let event = if is_one { Event::MadeOperator } else { Event::OperatorRightRemoved };
        self.note(&mut db, &user, event, None).await?;
        db.commit().await.map(|()| user)
    }

    /// Whoever can change how an operator signs in can become that operator.
    pub(super) fn check_may_open(&self, user: &User) -> Result<()> {
        let allowed = !user.operator || self.actor.door == Door::Command;
        allowed.then_some(()).ok_or(AuthError::OperatorProtected)
    }
}
