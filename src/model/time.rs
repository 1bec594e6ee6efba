//! Instants, and the clock that tests can move.

use std::{
    ops::{Add, Sub},
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use chrono::{DateTime, NaiveDate, SecondsFormat};
use serde::{Deserialize, Serialize};

pub const fn days(count: u64) -> Duration {
    Duration::from_hours(24 * count)
}

/// Milliseconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub i64);

impl Timestamp {
    pub fn from_seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(1000))
    }

    pub fn seconds(self) -> i64 {
        self.0.div_euclid(1000)
    }

    /// Since 1970, in UTC.
    pub fn day(self) -> i64 {
        self.0.div_euclid(millis(days(1)))
    }

    pub fn of_day(day: i64) -> Self {
        Self(day.saturating_mul(millis(days(1))))
    }

    /// The start of a day such as `2026-01-18`, in UTC.
    pub fn of_date(text: &str) -> Option<Self> {
        let midnight = text.parse::<NaiveDate>().ok()?.and_hms_opt(0, 0, 0)?;
        Some(Self(midnight.and_utc().timestamp_millis()))
    }

    /// As in `2026-01-18T12:00:00.000Z`.
    pub fn to_rfc3339(self) -> String {
        DateTime::from_timestamp_millis(self.0)
            .unwrap_or_default()
            .to_rfc3339_opts(SecondsFormat::Millis, true)
    }
}

fn millis(span: Duration) -> i64 {
    i64::try_from(span.as_millis()).unwrap_or(i64::MAX)
}

impl Add<Duration> for Timestamp {
    type Output = Self;
    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(millis(span)))
    }
}

impl Sub<Duration> for Timestamp {
    type Output = Self;
    fn sub(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(millis(span)))
    }
}

#[derive(Clone, Default)]
pub struct Clock {
    ahead_millis: Arc<AtomicI64>,
}

impl Clock {
    #[expect(clippy::disallowed_methods, reason = "the one place that reads the time")]
    pub fn now(&self) -> Timestamp {
        let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Timestamp(millis(since_epoch) + self.ahead_millis.load(Ordering::Relaxed))
    }

    #[cfg(test)]
    pub fn set(&self, time: Timestamp) {
        self.ahead_millis.fetch_add(time.0 - self.now().0, Ordering::Relaxed);
    }

    #[cfg(test)]
    pub fn advance(&self, span: Duration) {
        self.ahead_millis.fetch_add(millis(span), Ordering::Relaxed);
    }
}
