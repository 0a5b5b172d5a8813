//! Lets every stage notice soon that the time is up.

use std::cell::Cell;

use faultline_ir::source::Problem;

use crate::Result;

/// How many small steps pass between two questions to the caller.
const STEPS: u32 = 64;

pub(crate) struct Watch<'a> {
    stop: &'a dyn Fn() -> bool,
    steps: Cell<u32>,
    struck: Cell<bool>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            stop,
            steps: Cell::new(0),
            struck: Cell::new(false),
        }
    }

    /// Asks now. Once it has failed, it always does.
    pub(crate) fn look(&self) -> Result<()> {
        self.struck.set(self.struck.get() || (self.stop)());
        self.error().map_or(Ok(()), Err)
    }

    /// Counts a small step, such as a token or a statement, and asks now and then.
    pub(crate) fn step(&self) -> Result<()> {
        self.steps.set((self.steps.get() + 1) % STEPS);
        if self.steps.get() == 0 || self.struck.get() {
            return self.look();
        }
        Ok(())
    }

    /// Present once a stage has been told to give up.
    pub(crate) fn error(&self) -> Option<Problem> {
        self.struck.get().then(|| Problem {
            span: None,
            message: "the time limit struck while the program was being compiled".into(),
        })
    }
}
