//! Follows a test suite from case to case, as its hooks are called.

use faultline_ir::{FunctionId, Hook, Scalar, Span, address};
use rustc_hash::FxHashSet;

use super::{Machine, Stop};
use crate::{CaseLog, CaseRun, CheckFailure, Compared, Crash, RunOptions, Termination};

const MAX_RUNS: usize = 4096;
/// In one case, and outside all cases.
const MAX_FAILURES: usize = 20;
const MAX_FRAMES: usize = 32;
const MAX_TEXT_BYTES: u64 = 4096;

#[derive(Clone, Default)]
pub(super) struct Cases {
    log: CaseLog,
    /// The case in hand, and how many callers the frame has that began it.
    open: Option<(CaseRun, usize)>,
    begun: u32,
    /// The functions in the log, each with whether it failed.
    logged: FxHashSet<(FunctionId, bool)>,
    any_check_failed: bool,
    stops_at_failure: bool,
    latest: Option<Operands>,
}

#[derive(Clone, Copy)]
struct Operands {
    comparison: u32,
    bits: [u64; 2],
    /// For strings, how many bytes of them count.
    limit: Option<u64>,
}

impl Cases {
    pub(super) fn new(options: &RunOptions) -> Self {
        Self {
            stops_at_failure: options.stop_at_failed_check,
            ..Self::default()
        }
    }

    pub(super) fn any_check_failed(&self) -> bool {
        self.any_check_failed
    }

    fn close(&mut self, steps: u64) {
        let Some((mut run, _)) = self.open.take() else {
            return;
        };
        (run.steps.end, run.ended) = (steps, true);
        let has_failed = !run.failures.is_empty() || run.cut_short.is_some();
        let is_news = self.logged.insert((run.function, has_failed));
        if is_news || self.log.runs.len() < MAX_RUNS {
            self.log.runs.push(run);
        }
    }

    /// Ends the case in hand if the frame with so many callers began it.
    pub(super) fn end_in_frame(&mut self, depth: usize, steps: u64) {
        if self.open.as_ref().is_some_and(|open| open.1 == depth) {
            self.close(steps);
        }
    }

    /// Notes what ends the case in hand, and says whether there is one that had not crashed yet.
    pub(super) fn cut_short(&mut self, ending: &Termination, place: Option<Span>) -> bool {
        let open = self.open.as_mut().filter(|it| it.0.cut_short.is_none());
        open.map(|(run, _)| run.cut_short = Some((ending.clone(), place)))
            .is_some()
    }

    /// How many cases have begun, whether one is in hand, and the failed checks that count there.
    pub(super) fn standing(&self) -> (u32, bool, &[CheckFailure]) {
        match &self.open {
            Some((run, _)) => (self.begun, true, &run.failures),
            None => (self.begun, false, &self.log.stray_failures),
        }
    }

    /// The log of a run that stopped after `steps`.
    pub(super) fn finish(&mut self, steps: u64) -> CaseLog {
        if let Some((mut run, _)) = self.open.take() {
            run.steps.end = steps;
            self.log.runs.push(run);
        }
        std::mem::take(&mut self.log)
    }
}

impl Machine<'_> {
    pub(super) fn hook(&mut self, hook: Hook, invocation: u32) -> Result<(), Stop> {
        let range = self.code.invocations[invocation as usize].arguments.clone();
        let mut values = [0; 4];
        for (value, register) in values.iter_mut().zip(&self.code.arguments[range]) {
            *value = self.registers[self.base + register.0 as usize];
        }
        let depth = self.callers.len();
        match hook {
            Hook::CaseBegins => self.begin_case(values[0], values[1] != 0, values[2]),
            Hook::CaseEnds => self.cases.end_in_frame(depth, self.steps()),
            Hook::CaseIgnored => {
                if let Some((run, _)) = &mut self.cases.open {
                    run.ignored = true;
                }
            }
            Hook::CheckFails => self.fail_check(values[0] as u32, values[1] != 0),
            Hook::Compares | Hook::ComparesTexts => {
                self.cases.latest = Some(Operands {
                    comparison: values[0] as u32,
                    bits: [values[1], values[2]],
                    limit: (hook == Hook::ComparesTexts).then_some(values[3]),
                });
            }
            _ => {}
        }
        if self.cases.stops_at_failure && self.cases.any_check_failed {
            return Err(Crash::Aborted("a check fails".into()).into());
        }
        Ok(())
    }

    fn begin_case(&mut self, pointer: u64, is_its_entry: bool, passing: u64) {
        let Some(function) = address::function_at(pointer, self.program.functions.len()) else {
            return;
        };
        let (depth, steps) = (self.callers.len(), self.steps());
        if let Some((run, began_at)) = &mut self.cases.open
            && *began_at < depth
        {
            if is_its_entry && run.function == function && !run.entered {
                run.entered = true;
                let ordinal = run.ordinal;
                self.save_run(ordinal, passing);
            }
            return;
        }
        self.cases.close(steps);
        let run = CaseRun {
            function,
            ordinal: self.cases.begun,
            steps: steps..steps,
            first_observation: self.markers.observations.len(),
            entered: is_its_entry,
            ended: false,
            ignored: false,
            failures: Vec::new(),
            cut_short: None,
        };
        let ordinal = run.ordinal;
        self.cases.begun = ordinal.saturating_add(1);
        (self.cases.open, self.cases.latest) = (Some((run, depth)), None);
        match is_its_entry {
            true => self.save_run(ordinal, passing),
            false => self.forget_saved_run(),
        }
    }

    fn fail_check(&mut self, site: u32, may_repeat: bool) {
        let (kept, has_failed) = match &self.cases.open {
            // What is left of a case after its crash means nothing.
            Some((run, _)) if run.cut_short.is_some() => return,
            Some((run, _)) => (run.failures.len(), !run.failures.is_empty()),
            None => (
                self.cases.log.stray_failures.len(),
                self.cases.any_check_failed,
            ),
        };
        if kept >= MAX_FAILURES || may_repeat && has_failed {
            return;
        }
        let origins = self.frames().map(|(op, _)| self.code.origins[op]);
        let stack = origins.map(|origin| (origin.function, origin.label));
        let failure = CheckFailure {
            site,
            steps: self.steps(),
            output_len: self.output.bytes.len(),
            stack: stack.take(MAX_FRAMES).collect(),
            compared: self.cases.latest.map(|operands| self.compared(operands)),
        };
        (self.cases.any_check_failed, self.cases.latest) = (true, None);
        match &mut self.cases.open {
            Some((run, _)) => run.failures.push(failure),
            None => self.cases.log.stray_failures.push(failure),
        }
    }

    fn compared(&self, operands: Operands) -> Compared {
        let text = |pointer| self.peek_text(pointer, operands.limit?);
        Compared {
            comparison: operands.comparison,
            bits: operands.bits,
            texts: operands.bits.map(text),
        }
    }

    fn peek_text(&self, pointer: u64, limit: u64) -> Option<Vec<u8>> {
        let byte_at = |offset| {
            self.memory
                .peek(address::moved(pointer, offset), Scalar::U8)
        };
        byte_at(0)?;
        let bytes = (0..limit.min(MAX_TEXT_BYTES)).map_while(byte_at);
        Some(
            bytes
                .take_while(|&byte| byte != 0)
                .map(|byte| byte as u8)
                .collect(),
        )
    }
}
