//! Statements and rows that are the same on both databases: every column is text or an integer.

use std::sync::Arc;

use serde::{Serialize, de::DeserializeOwned};
use sqlx::{
    AssertSqlSafe, ColumnIndex, Database, Decode, Encode, Postgres, Row as _, SqlSafeStr, SqlStr,
    Sqlite, Type, postgres::PgRow, query::Query, sqlite::SqliteRow,
};

use crate::{
    crypto::{TokenHash, Vault},
    model::{AuthError, Claims, Email, Phone, Provider, Result, Timestamp, wire::from_word},
};

pub struct Statement {
    sql: SqlStr,
    values: Vec<Value>,
}

pub enum Value {
    Text(Option<String>),
    Integer(Option<i64>),
    /// Text that is encrypted on its way in, if the operator has given a key.
    Secret(String),
}

pub fn query(sql: &'static str) -> Statement {
    Statement { sql: sql.into_sql_str(), values: Vec::new() }
}

/// For SQL put together from the store's own constants. Values are always bound.
pub fn composed(sql: String) -> Statement {
    Statement { sql: AssertSqlSafe(sql).into_sql_str(), values: Vec::new() }
}

/// `$first, $first + 1, …`
pub fn placeholders(first: usize, count: usize) -> String {
    (first..first + count).map(|n| format!("${n}")).collect::<Vec<_>>().join(", ")
}

/// For `LIKE … ESCAPE '!'`, so that `text` stands for itself.
pub fn escape_like(text: &str) -> String {
    text.replace('!', "!!").replace('%', "!%").replace('_', "!_")
}

/// A condition that one of these columns holds the pattern in `$1`, in any letter case.
pub fn any_holds(columns: &[&str]) -> String {
    let holds = columns.iter().map(|column| format!("LOWER({column}) LIKE LOWER($1) ESCAPE '!'"));
    format!("({})", holds.collect::<Vec<_>>().join(" OR "))
}

impl Statement {
    pub fn bind(mut self, value: impl Bind) -> Self {
        self.values.push(value.value());
        self
    }

    /// For a column that `secrets.rs` lists.
    pub fn bind_secret(mut self, text: Option<String>) -> Self {
        self.values.push(text.map_or(Value::Text(None), Value::Secret));
        self
    }

    pub(super) fn on<'q, D: Database>(
        self,
        vault: &Vault,
    ) -> sqlx::Result<Query<'q, D, D::Arguments>>
    where
        Option<String>: for<'e> Encode<'e, D> + Type<D>,
        Option<i64>: for<'e> Encode<'e, D> + Type<D>,
    {
        self.values.into_iter().try_fold(sqlx::query(self.sql), |query, value| {
            Ok(match value {
                Value::Text(text) => query.bind(text),
                Value::Integer(number) => query.bind(number),
                Value::Secret(text) => query.bind(Some(
                    vault.seal(text).map_err(|cause| sqlx::Error::Encode(cause.into()))?,
                )),
            })
        })
    }
}

impl super::Db {
    /// `VALUES` for this many rows of this width.
    pub(super) fn values(&self, rows: usize, width: usize) -> String {
        // SQLite finds each numbered parameter by searching through them all.
        let row = |index: usize| match self.is_sqlite() {
            true => vec!["?"; width].join(", "),
            false => placeholders(index * width + 1, width),
        };
        format!("VALUES ({})", (0..rows).map(row).collect::<Vec<_>>().join("), ("))
    }

    /// Puts a row for each item in the place of `{values}`. Rows are repeated up to a power of two, so
    /// that few statements have to stay prepared; `sql` must not mind that.
    pub(super) fn for_each_of<T>(
        &self,
        sql: &str,
        items: &[T],
        bind: impl Fn(Statement, &T) -> Statement,
    ) -> Statement {
        let rows = items.len().next_power_of_two();
        let bound = items.iter().cycle().take(rows).fold(query(""), bind);
        let sql = sql.replace("{values}", &self.values(rows, bound.values.len() / rows));
        Statement { values: bound.values, ..composed(sql) }
    }
}

/// What can be a parameter.
pub trait Bind {
    /// PostgreSQL wants to know the type of a NULL.
    const NULL: Value = Value::Text(None);
    fn value(&self) -> Value;
}

impl<T: Bind + ?Sized> Bind for &T {
    const NULL: Value = T::NULL;
    fn value(&self) -> Value {
        T::value(self)
    }
}

impl<T: Bind> Bind for Option<T> {
    fn value(&self) -> Value {
        self.as_ref().map_or(T::NULL, T::value)
    }
}

/// What can be read from a column.
pub trait Column: Sized {
    type Raw: for<'r> Decode<'r, Sqlite>
        + for<'r> Decode<'r, Postgres>
        + Type<Sqlite>
        + Type<Postgres>;
    fn read(raw: Self::Raw) -> Self;
}

impl<T: Column> Column for Option<T> {
    type Raw = Option<T::Raw>;
    fn read(raw: Self::Raw) -> Self {
        raw.map(T::read)
    }
}

macro_rules! stored_as {
    ($kind:ident($raw:ty): $($type:ty, $write:expr, $read:expr;)*) => {$(
        impl Bind for $type {
            const NULL: Value = Value::$kind(None);
            fn value(&self) -> Value {
                let write: fn(&Self) -> $raw = $write;
                Value::$kind(Some(write(self)))
            }
        }

        impl Column for $type {
            type Raw = $raw;
            fn read(raw: $raw) -> Self {
                let read: fn($raw) -> Self = $read;
                read(raw)
            }
        }
    )*};
}

stored_as! { Integer(i64):
    i64, |number| *number, |number| number;
    bool, |flag| i64::from(*flag), |number| number != 0;
    Timestamp, |time| time.0, Timestamp;
}

stored_as! { Text(String):
    String, String::clone, |text| text;
    Email, Email::to_string, Email::from_stored;
    Phone, |phone| phone.as_str().to_owned(), Phone::from_stored;
    Claims, |claims| claims.as_str().to_owned(), Claims::from_stored;
    Provider, |provider| provider.id().to_owned(), Provider::from_stored;
}

impl Bind for str {
    fn value(&self) -> Value {
        Value::Text(Some(self.to_owned()))
    }
}

impl Bind for TokenHash {
    fn value(&self) -> Value {
        Value::Text(Some(self.clone().into()))
    }
}

pub struct Row {
    pub(super) raw: RawRow,
    pub(super) vault: Arc<Vault>,
}

pub(super) enum RawRow {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl Row {
    pub fn get<T: Column>(
        &self,
        column: impl ColumnIndex<SqliteRow> + ColumnIndex<PgRow>,
    ) -> Result<T> {
        Ok(T::read(match &self.raw {
            RawRow::Sqlite(row) => row.try_get(column)?,
            RawRow::Postgres(row) => row.try_get(column)?,
        }))
    }

    pub fn secret(&self, column: &str) -> Result<Option<String>> {
        self.get::<Option<String>>(column)?.map(|stored| self.vault.open(stored)).transpose()
    }

    /// Also from a secret. NULL reads as JSON's null.
    pub fn json<T: DeserializeOwned>(&self, column: &str) -> Result<T> {
        // serde's message could quote the value, which may hold a code.
        serde_json::from_str(self.secret(column)?.as_deref().unwrap_or("null"))
            .map_err(|_| AuthError::internal("stored JSON is unreadable"))
    }

    /// The variant of an enum, by its serde name.
    pub fn word<T: DeserializeOwned>(&self, column: &str) -> Result<T> {
        from_word(&self.get::<String>(column)?)
            .ok_or_else(|| AuthError::internal("a stored word is unknown"))
    }
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(AuthError::internal)
}

impl From<sqlx::Error> for AuthError {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{ColumnDecode, ColumnIndexOutOfBounds, ColumnNotFound, Decode, Encode};
        match error {
            ColumnDecode { .. }
            | ColumnIndexOutOfBounds { .. }
            | ColumnNotFound(_)
            | Decode(_)
            | Encode(_) => Self::internal(error),
            _ => Self::unavailable("the database", error),
        }
    }
}
