//! The time limit and cancellation, as one question.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Stops a run from another thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Whether work should end now.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Debug)]
pub struct Clock {
    start: Instant,
    limit: Duration,
    cancel: Cancel,
}

impl Clock {
    pub fn start(limit: Duration, cancel: &Cancel) -> Self {
        Self {
            start: Instant::now(),
            limit,
            cancel: cancel.clone(),
        }
    }

    /// A clock that is up after this share of the time, which leaves the rest to later stages.
    pub fn share(&self, share: f64) -> Self {
        Self {
            limit: self.limit.mul_f64(share),
            ..self.clone()
        }
    }

    /// A clock that starts now, and is up after this share of the time that is left.
    pub fn share_of_rest(&self, share: f64) -> Self {
        let rest = self.limit.saturating_sub(self.start.elapsed());
        Self::start(rest.mul_f64(share), &self.cancel)
    }

    pub fn is_up(&self) -> bool {
        self.cancel.is_cancelled() || self.start.elapsed() >= self.limit
    }
}
