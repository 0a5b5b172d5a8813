//! Runs the cases of a suite that a crash kept from running.
//!
//! The program runs once more, and is copied whenever a test function is entered. If the case
//! crashes, the run goes on from that copy, in which the function returns at once. So a crashed case
//! leaves no trace in memory, just as one that had a process of its own.

use std::mem::take;

use faultline_ir::FunctionId;

use super::{Machine, Stop};
use crate::code::R;
use crate::{Execution, Survival};

#[derive(Clone)]
pub(super) struct Sequel<'a> {
    /// The ordinal of the first case that crashes.
    first: u32,
    /// The run as it entered the test function in hand, and the result with which that passes.
    saved: Option<(Box<Machine<'a>>, u64)>,
}

impl<'a> Machine<'a> {
    pub(crate) fn run_sequel(
        mut self,
        entry: FunctionId,
        survival: Survival,
        first: u32,
    ) -> Execution {
        self.sequel = Some(Sequel { first, saved: None });
        let mut started = self.start(entry);
        loop {
            let Err(stop) = started.and_then(|()| self.drive());
            let ending = match stop {
                Stop::Termination(ending) => *ending,
                Stop::Fault(fault) => self.termination_by(fault),
            };
            let is_survived = (survival.survives)(&ending);
            let saved = self.sequel.as_mut().and_then(|it| it.saved.take());
            let place = self.endless.or_else(|| self.span());
            let is_in_case = self.cases.cut_short(&ending, place);
            match saved.filter(|_| is_survived && is_in_case) {
                Some((saved, passing)) => started = self.go_back(*saved, passing),
                None => return self.conclude(entry, ending, None),
            }
        }
    }

    /// A case begins, and is not in its test function yet.
    pub(super) fn forget_saved_run(&mut self) {
        if let Some(sequel) = &mut self.sequel {
            sequel.saved = None;
        }
    }

    pub(super) fn save_run(&mut self, ordinal: u32, passing: u64) {
        let Some(mut sequel) = self.sequel.take_if(|it| ordinal >= it.first) else {
            return;
        };
        // These go on whatever happens, and would only make the copy larger.
        let (cases, output) = (take(&mut self.cases), take(&mut self.output.bytes));
        sequel.saved = Some((Box::new(self.clone()), passing));
        (self.cases, self.output.bytes, self.sequel) = (cases, output, Some(sequel));
        self.spend_on_bytes(self.bytes() - self.output.bytes.len() as u64);
    }

    fn go_back(&mut self, saved: Self, passing: u64) -> Result<(), Stop> {
        let steps = self.steps();
        let crashed = std::mem::replace(self, saved);
        (self.cases, self.output.bytes) = (crashed.cases, crashed.output.bytes);
        self.sequel = crashed.sequel;
        self.fuel -= steps.saturating_sub(self.steps()) as i64;
        self.cases.end_in_frame(self.callers.len(), steps);
        // The frame is given up, so any of its registers can carry the value.
        self.registers[self.base] = passing;
        self.leave::<false>(Some(R(0)), self.code.origins[self.last].weight)?;
        self.last = self.next;
        Ok(())
    }
}

impl Survival {
    /// The ordinal of the case that the run ended in, if the later ones should still run.
    pub(crate) fn crashed_case(&self, run: &Execution) -> Option<u32> {
        let last = run.cases.runs.last().filter(|it| it.entered && !it.ended)?;
        (self.survives)(&run.ending).then_some(last.ordinal)
    }
}
