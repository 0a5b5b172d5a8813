//! The two ways in which solving ends early: a deterministic work budget, and a signal from outside.

use std::fmt;
use std::sync::Arc;

/// A budget of solver work that does not depend on the clock. A unit is about a microsecond.
#[derive(Clone, Debug)]
pub struct Effort {
    limit: u64,
    spent: u64,
}

impl Effort {
    pub fn new(units: u64) -> Effort {
        Effort {
            limit: units,
            spent: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn spend(&mut self, units: u64) {
        self.spent = self.spent.saturating_add(units);
    }

    pub fn exhausted(&self) -> bool {
        self.spent >= self.limit
    }
}

/// Tells long-running work that its result is no longer wanted.
#[derive(Clone)]
pub struct Stop(Option<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Stop {
    pub fn new(requested: impl Fn() -> bool + Send + Sync + 'static) -> Stop {
        Stop(Some(Arc::new(requested)))
    }

    pub fn never() -> Stop {
        Stop(None)
    }

    pub(crate) fn requested(&self) -> bool {
        self.0.as_ref().is_some_and(|requested| requested())
    }
}

impl fmt::Debug for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stop").finish_non_exhaustive()
    }
}
