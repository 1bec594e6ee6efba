//! Tests through the doors. Each builds the app in process with a database of its own: SQLite, or
//! PostgreSQL when `GAPURA_TEST_POSTGRES_URL` is set.

mod account;
mod admission;
mod console;
mod doors;
mod layers;
mod openid;
mod operator;
mod project;
mod properties;
mod session;
mod settings;
mod support;
mod texts;
mod upgrade;
