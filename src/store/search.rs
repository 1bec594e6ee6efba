//! Finding and counting users, for operators.

use super::{
    Db,
    paging::{Order, Paged},
    sql::{Statement, any_holds, composed, escape_like, query},
    users::{COLUMNS, read_user},
};
use crate::model::{Email, Listing, Place, Provider, Result, User, UserFilter, UserState};

const SEARCHED: [&str; 4] = ["email", "name", "phone", "uid"];
/// Above this, counting on PostgreSQL takes longer than a page should.
const MOST_COUNTED: i64 = 100_000;
/// Addresses are ASCII, and this letter sorts after all of that, in bytes as in a locale's order.
const AFTER_ASCII: char = 'ω';

/// With `$2` for the role and `$3` for the method. A condition that is off is left out, so that no
/// plan has to allow for it.
fn conditions(filter: &UserFilter) -> String {
    let state = filter.state.map(|state| match state {
        UserState::Disabled => "disabled = 1",
        UserState::Unconfirmed => "email IS NOT NULL AND email_verified = 0",
        UserState::Factor => "factors IS NOT NULL",
        UserState::Operator => "operator = 1",
    });
    let method = filter.method.as_ref().map(|method| match method {
        it if *it == Provider::PASSWORD => "(password_hash IS NOT NULL OR uses_email_link = 1)",
        it if *it == Provider::PHONE => "phone IS NOT NULL",
        _ => "uid IN (SELECT uid FROM identities WHERE provider = $3)",
    });
    let role = (!filter.role.is_empty()).then_some("role = $2");
    [state, method, role].into_iter().flatten().map(|it| format!(" AND {it}")).collect()
}

impl Db {
    /// Newest first. The text may be anywhere in an address, a name, a phone number or a uid.
    pub async fn users_holding(
        &mut self,
        filter: &UserFilter,
        place: &Place,
    ) -> Result<Listing<User>> {
        let held = if filter.text.is_empty() { "TRUE".to_owned() } else { any_holds(&SEARCHED) };
        let conditions = conditions(filter);
        // Few may match, and reading the table in its own order is far quicker than along the index.
        let is_all = filter.text.is_empty() && conditions.is_empty();
        let paged = Paged {
            select: format!("SELECT {COLUMNS} FROM users WHERE {held}{conditions}"),
            bound: 3,
            order: Order::NewestFirst(if is_all { "created_at" } else { "created_at + 0" }, "uid"),
            read: read_user,
            key: |user| (user.created_at.0, &user.uid),
        };
        let pattern = format!("%{}%", escape_like(&filter.text));
        self.page(paged, |it| bind_filter(it.bind(pattern), filter), place).await
    }

    /// By address, along its index.
    pub async fn users_whose_address_begins(
        &mut self,
        filter: &UserFilter,
        place: &Place,
    ) -> Result<Listing<User>> {
        let paged = Paged {
            select: format!(
                "SELECT {COLUMNS} FROM users WHERE email >= $4 AND email < $5 AND email LIKE $1 ESCAPE '!'{}",
                conditions(filter)
            ),
            bound: 5,
            order: Order::Alphabetical("email"),
            read: read_user,
            key: |user| (0, user.email.as_ref().map_or("", Email::as_str)),
        };
        let start = filter.text.to_ascii_lowercase();
        let bind = |it: Statement| {
            let it = bind_filter(it.bind(format!("{}%", escape_like(&start))), filter);
            it.bind(&start).bind(format!("{start}{AFTER_ASCII}"))
        };
        self.page(paged, bind, place).await
    }

    /// For the command: users whose address, name, phone number or uid holds `needle`, by address.
    pub async fn search_users(&mut self, needle: &str, skip: i64, most: i64) -> Result<Vec<User>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM users WHERE {} ORDER BY email NULLS LAST, uid LIMIT $2 OFFSET $3",
            any_holds(&SEARCHED)
        );
        self.lift_deadlines().await?;
        let pattern = format!("%{}%", escape_like(needle));
        self.all(composed(sql).bind(pattern).bind(most).bind(skip), read_user).await
    }

    pub async fn has_more_users_than(&mut self, count: i64) -> Result<bool> {
        self.exists(query("SELECT 1 FROM users LIMIT 1 OFFSET $1").bind(count)).await
    }

    /// The number, and whether it is only PostgreSQL's estimate.
    pub async fn count_users(&mut self) -> Result<(i64, bool)> {
        if !self.is_sqlite() {
            let sql = "SELECT reltuples::bigint FROM pg_class WHERE oid = 'users'::regclass";
            let estimate = self.one(query(sql), |row| row.get(0)).await?;
            if let Some(estimate) = estimate.filter(|it| *it > MOST_COUNTED) {
                return Ok((estimate, true));
            }
        }
        let count = self.one(query("SELECT COUNT(*) FROM users"), |row| row.get(0)).await?;
        Ok((count.unwrap_or_default(), false))
    }
}

fn bind_filter(statement: Statement, filter: &UserFilter) -> Statement {
    statement.bind(&filter.role).bind(filter.method.as_ref().map_or("", Provider::id))
}
