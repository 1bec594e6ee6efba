//! The console, and what came with it: the audit log, the sign-up policy and webhooks.

mod access;
mod audit;
mod sign_up;
mod users;
mod webhooks;

use super::support;
