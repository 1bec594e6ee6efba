//! Prometheus metrics, on a listener of their own so that they need not be public.

use std::time::Duration;

use axum::{Router, routing::get};
use metrics::{describe_counter, describe_gauge, describe_histogram, gauge};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder};

use crate::auth::Upkeep;

const LATENCY_BUCKETS: &[f64] = &[0.001, 0.005, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0, 30.0];

/// Starts recording, for the whole process.
pub fn router(upkeep: Upkeep) -> Result<Router, BuildError> {
    let recorder = PrometheusBuilder::new().set_buckets(LATENCY_BUCKETS)?.install_recorder()?;
    describe_counter!("gapura_requests_total", "Requests answered");
    describe_histogram!("gapura_request_duration_seconds", "Time to answer a request");
    describe_counter!("gapura_sign_ins_total", "Sign-ins and registrations, by outcome");
    describe_gauge!("gapura_hashing_queue", "Requests that are hashing a password or waiting to");
    describe_gauge!("gapura_mail_backlog", "Mails that have yet to be sent, by any instance");
    describe_gauge!("gapura_text_backlog", "Texts that have yet to be sent, by any instance");
    describe_gauge!(
        "gapura_webhook_backlog",
        "Webhooks that have yet to be delivered, by any instance"
    );

    // Samples pile up until they are folded into the buckets, also when nobody scrapes.
    let folding = recorder.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            folding.run_upkeep();
        }
    });
    let scrape = async move || {
        gauge!("gapura_hashing_queue").set(upkeep.hashing_queue() as f64);
        let (mail, texts, webhooks) = tokio::join!(
            soon(upkeep.mail_backlog()),
            soon(upkeep.text_backlog()),
            soon(upkeep.webhook_backlog())
        );
        gauge!("gapura_mail_backlog").set(mail);
        gauge!("gapura_text_backlog").set(texts);
        gauge!("gapura_webhook_backlog").set(webhooks);
        recorder.render()
    };
    Ok(Router::new().route("/metrics", get(scrape)))
}

/// A scrape must not wait for a database that is down.
async fn soon(count: impl Future<Output = crate::model::Result<i64>>) -> f64 {
    let count = tokio::time::timeout(Duration::from_secs(1), count).await;
    count.ok().and_then(Result::ok).map_or(f64::NAN, |count| count as f64)
}
