//! Calls that leave the process.

pub mod breaches;
mod document;
mod keys;
pub mod mail;
pub mod project;
pub mod provider;
pub mod smtp;
pub mod texts;
mod web;
pub mod webhook;

use std::{io::Write, path::PathBuf};

pub use web::Web;

use crate::{crypto::random_id, files};

/// The cause of a failure, for an operator to read.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Why a mail, a text or a webhook was not sent.
#[derive(Debug, thiserror::Error)]
pub enum DeliveryError {
    /// This recipient or this message is refused, and would be again.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Passing(String),
}

/// In place of sending. The file has another name until it is whole.
async fn drop_off(path: PathBuf, bytes: Vec<u8>) -> Result<(), DeliveryError> {
    let partial = path.with_file_name(format!(".{}", random_id()));
    let written = tokio::task::spawn_blocking(move || {
        files::create_private(&partial)?.write_all(&bytes)?;
        std::fs::rename(partial, path)
    });
    written.await.map_err(DeliveryError::passing)?.map_err(DeliveryError::passing)
}
