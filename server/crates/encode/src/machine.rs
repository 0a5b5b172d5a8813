//! One symbolic run: its start, its endings, and what it collects on the way.

use faultline_ir::address::{self, FIRST_HEAP};
use faultline_ir::{Function, Operand, Program, Scalar};
use faultline_logic::{Bool, Effort, Terms, Word};

use crate::memory::Memory;
use crate::output::{Cursors, Printer};
use crate::replica::{Choice, Replica};
use crate::state::State;
use crate::streams::{Inputs, Streams};
use crate::window::Progress;
use crate::{Encoder, Task};

/// The effort of one unit pays for this many instructions that fold, or this many terms.
const STEPS_PER_UNIT: u64 = 32;
const LOOKUPS_PER_UNIT: u64 = 10;
const STEPS_BETWEEN_CHARGES: u64 = 512;

/// Why the current path does not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// It has ended, crashed or been left out. The other paths go on.
    Path,
    /// The whole encoding is given up.
    Encoding,
}

pub(crate) type Step<T = ()> = Result<T, Halt>;

/// What an instruction needs to know about the call that it runs in.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub function: &'a Function,
    /// The object number of its first slot.
    pub first_slot: u32,
}

pub(crate) struct Machine<'a> {
    pub encoder: &'a Encoder<'a>,
    pub program: &'a Program,
    pub terms: &'a mut Terms,
    pub task: Task<'a>,
    pub printer: Printer<'a>,
    pub inputs: Inputs<'a>,
    pub choices: Vec<Choice>,
    /// The guard at the start of each call that is under way.
    pub calls: Vec<Bool>,
    pub window: Progress,
    effort: &'a mut Effort,
    steps: u64,
    lookups_charged: u64,
    /// Kept apart from the guards, so that those collapse again where paths meet.
    required: Vec<Bool>,
    good_endings: Vec<Bool>,
    exact: bool,
    cut: bool,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        encoder: &'a Encoder<'a>,
        terms: &'a mut Terms,
        task: Task<'a>,
        effort: &'a mut Effort,
    ) -> Self {
        Self {
            encoder,
            program: encoder.program,
            lookups_charged: terms.lookups(),
            terms,
            task,
            printer: Printer::new(task.scenario.stdout.as_ref()),
            inputs: Inputs::new(task.scenario),
            choices: Vec::new(),
            calls: Vec::new(),
            window: Progress::default(),
            effort,
            steps: 0,
            required: Vec::new(),
            good_endings: Vec::new(),
            exact: task.relaxation.prefix.is_none(),
            cut: false,
        }
    }

    pub(crate) fn run(mut self) -> Option<Replica> {
        let scenario = self.task.scenario;
        let mut state = State {
            guard: Bool::TRUE,
            registers: Vec::new(),
            memory: Memory::new(self.program, &scenario.args),
            output: Cursors::start(scenario.stdout.as_ref()),
            streams: Streams::new(),
        };
        let argc = Word::constant(32, scenario.args.len() as u64 + 1);
        let argv = Word::constant(64, address::start_of(FIRST_HEAP));
        let result = self.call(&mut state, self.task.entry, &[argc, argv], None);
        if result == Err(Halt::Encoding) {
            return None;
        }
        self.charge().ok()?;
        let ends_well = self.terms.any(&self.good_endings);
        self.required.push(ends_well);
        let passes = self.terms.all(&self.required);
        Some(Replica {
            passes,
            exact: self.exact,
            cut: self.cut,
            choices: self.choices,
        })
    }

    #[inline]
    pub(crate) fn count(&mut self, steps: usize) -> Step {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps < STEPS_BETWEEN_CHARGES {
            Ok(())
        } else {
            self.charge()
        }
    }

    fn charge(&mut self) -> Step {
        let lookups = self.terms.lookups() - self.lookups_charged;
        self.lookups_charged = self.terms.lookups();
        let steps = std::mem::take(&mut self.steps);
        self.effort
            .spend(1 + steps / STEPS_PER_UNIT + lookups / LOOKUPS_PER_UNIT);
        if self.effort.exhausted() || (self.task.stop)() {
            Err(Halt::Encoding)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn operand(
        &self,
        state: &State,
        frame: Frame,
        operand: Operand,
        ty: Scalar,
    ) -> Word {
        match operand {
            Operand::Reg(reg) => state.registers[reg.index()],
            Operand::Const(bits) => Word::constant(ty.bits(), bits),
            Operand::Slot(slot) => Word::constant(64, address::start_of(frame.first_slot + slot.0)),
        }
    }

    /// A run that takes this path fails unless `condition` holds.
    #[inline]
    pub(crate) fn require(&mut self, state: &State, condition: Bool) -> Step {
        match condition.known() {
            Some(true) => Ok(()),
            Some(false) => Err(Halt::Path),
            None => {
                let implied = self.terms.or(!state.guard, condition);
                self.required.push(implied);
                if implied == Bool::FALSE {
                    Err(Halt::Path)
                } else {
                    Ok(())
                }
            }
        }
    }

    /// The run ends here, and passes if `as_expected` holds and the output is whole.
    pub(crate) fn end(&mut self, state: &State, as_expected: Bool) -> Halt {
        let output_is_whole = state
            .output
            .accepted(self.terms, self.task.scenario.stdout.as_ref());
        let good = self.terms.all(&[state.guard, as_expected, output_is_whole]);
        self.good_endings.push(good);
        Halt::Path
    }

    /// The path has reached the goal of its window.
    pub(crate) fn end_early(&mut self, state: &State) -> Halt {
        self.good_endings.push(state.guard);
        Halt::Path
    }

    /// Leaves out a path that cannot be put into terms.
    pub(crate) fn unmodelled(&mut self) -> Halt {
        self.exact = false;
        Halt::Path
    }

    /// As [`Self::unmodelled`], for the part of a path on which `when` holds.
    pub(crate) fn leave_out(&mut self, state: &State, when: Bool) -> Step {
        self.exact &= when == Bool::FALSE;
        self.require(state, !when)
    }

    /// Leaves out a path that is too long.
    pub(crate) fn out_of_bounds(&mut self) -> Halt {
        self.cut = true;
        Halt::Path
    }
}
