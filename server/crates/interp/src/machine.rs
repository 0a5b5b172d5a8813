//! The state of one run, and the loop that takes it from checkpoint to checkpoint.

mod calls;
mod cases;
mod crashes;
mod detours;
mod execute;
mod files;
mod hotspots;
mod inspection;
mod leaks;
mod leaps;
mod library;
mod long_runs;
mod markers;
mod output;
mod overruns;
mod print;
mod profile;
mod recorder;
mod sequel;
mod stacks;
mod warnings;
mod watched;

use std::mem::take;

use faultline_ir::address::{self, FIRST_HEAP};
use faultline_ir::{FunctionId, Instruction, LoopId, Program, Span};
use faultline_suite::Scenario;

use crate::code::{Code, R};
use crate::memory::{Fault, Memory};
use crate::streams::Streams;
use crate::{Crash, Execution, RunOptions, Setup, Termination};
use calls::Frame;
use cases::Cases;
use hotspots::Samples;
use inspection::Inspector;
use markers::Markers;
use output::Output;
use profile::Counts;
use sequel::Sequel;
use stacks::HeapHistory;
use warnings::Warnings;

/// Steps between two looks at `Setup::stop`.
const POLL_STEPS: u64 = 250_000;
const FIRST_CHECKPOINT: u64 = 10_000;
const CHECKPOINT_GROWTH: u64 = 3;
/// How long a profiled run goes on once it is seen to have printed the wrong thing.
const GRACE_STEPS: u64 = 60_000_000;

/// Why a run cannot go on.
pub(crate) enum Stop {
    Termination(Box<Termination>),
    Fault(Fault),
}

impl From<Termination> for Stop {
    fn from(ending: Termination) -> Self {
        Self::Termination(Box::new(ending))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Crash> for Stop {
    fn from(crash: Crash) -> Self {
        Termination::Crashed(crash).into()
    }
}

#[derive(Clone)]
pub(crate) struct Machine<'a> {
    program: &'a Program,
    code: &'a Code,
    scenario: &'a Scenario,
    setup: &'a Setup<'a>,
    runs_on: bool,
    gives_way: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// The next op.
    next: usize,
    /// The op that ran last, once the run has left the hot loop.
    last: usize,
    registers: Vec<u64>,
    /// The current frame's registers are `base..top`.
    base: usize,
    top: usize,
    callers: Vec<Frame>,
    /// The run pauses once `fuel` is negative, which is when it has taken `granted` steps.
    fuel: i64,
    granted: u64,
    memory: Memory<'a>,
    streams: Streams<'a>,
    output: Output<'a>,
    markers: Markers,
    cases: Cases,
    /// Present while the cases after a crash are run.
    sequel: Option<Sequel<'a>>,
    counts: Counts,
    warnings: Warnings,
    /// The next index that lies outside its member or row has been warned of.
    waives_bound: bool,
    heap: HeapHistory,
    samples: Samples,
    inspector: Inspector,
    /// A watched run does not pause before its next op, even if that is a stop.
    passes_stop: bool,
    /// The loop that was proved endless.
    endless: Option<Span>,
    /// Scratch space for the library.
    buffers: Vec<Vec<u8>>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        program: &'a Program,
        code: &'a Code,
        scenario: &'a Scenario,
        options: &'a RunOptions<'a>,
    ) -> Self {
        let setup = &options.setup;
        Self {
            program,
            code,
            scenario,
            setup,
            runs_on: options.runs_on,
            gives_way: options.gives_way,
            next: 0,
            last: 0,
            registers: Vec::new(),
            base: 0,
            top: 0,
            callers: Vec::new(),
            fuel: 0,
            granted: 0,
            memory: Memory::new(program, &scenario.args, setup, code.is_profiled),
            streams: Streams::new(scenario),
            output: Output::new(scenario, setup, code),
            markers: Markers::new(program, code, setup),
            cases: Cases::new(options),
            sequel: None,
            counts: Counts::new(program, code),
            warnings: Warnings::default(),
            waives_bound: false,
            heap: HeapHistory::default(),
            samples: Samples::default(),
            inspector: Inspector::default(),
            passes_stop: false,
            endless: None,
            buffers: Default::default(),
        }
    }

    pub(crate) fn run(mut self, entry: FunctionId) -> Execution {
        let Err(stop) = self.start(entry).and_then(|()| self.drive());
        let (ending, pointer) = match stop {
            Stop::Termination(ending) => (*ending, None),
            Stop::Fault(fault) => (self.termination_by(fault), fault.pointer()),
        };
        self.conclude(entry, ending, pointer)
    }

    /// Gives up all that the run has gathered. `pointer` is the one that it crashed on.
    pub(crate) fn conclude(
        &mut self,
        entry: FunctionId,
        ending: Termination,
        pointer: Option<u64>,
    ) -> Execution {
        let stopped_at = match ending {
            Termination::Endless { .. } => self.endless.or_else(|| self.busiest_loop()),
            _ => None,
        };
        Execution {
            stack: self.call_stack(),
            storage: (pointer.filter(|_| self.code.is_profiled)).and_then(|it| self.storage_at(it)),
            leaks: match ending {
                Termination::Exited(_) => self.leaks(),
                _ => Vec::new(),
            },
            hotspot: self.hotspot(),
            cases: self.cases.finish(self.steps()),
            sequel: None,
            ending,
            stopped_at: stopped_at.or_else(|| self.span()),
            steps: self.steps(),
            profile: self.profile(entry),
            output: take(&mut self.output.bytes),
            error_output: take(&mut self.streams.error_output),
            error_stretches: take(&mut self.streams.error_stretches),
            missing_files: take(&mut self.streams.missing),
            failed_reads: self.streams.failed_reads,
            leaves_input: self.streams.has_unread_input(),
            prints: take(&mut self.output.prints),
            prints_cut: self.output.prints_cut,
            gaps_cut: take(&mut self.output.gaps_cut),
            warnings: take(&mut self.warnings.found),
            observations: take(&mut self.markers.observations),
            clues: take(&mut self.inspector.clues),
            operands: take(&mut self.inspector.operands),
        }
    }

    fn start(&mut self, entry: FunctionId) -> Result<(), Stop> {
        let routine = &self.code.routines[entry];
        self.last = routine.entry as usize;
        for &(global, value) in self.setup.globals {
            self.memory
                .store(address::of_global(global), 4, value.into())?;
        }
        self.enter(entry)?;
        let count = self.scenario.args.len() as u64 + 1;
        let arguments = [count, address::start_of(FIRST_HEAP)];
        let parameters = &mut self.registers[..routine.parameters.len()];
        parameters
            .iter_mut()
            .zip(arguments)
            .for_each(|(to, value)| *to = value);
        Ok(())
    }

    fn drive(&mut self) -> Result<std::convert::Infallible, Stop> {
        let mut start = self.sequel.as_ref().map_or(0, |_| self.steps());
        let mut checkpoint = start + FIRST_CHECKPOINT;
        let mut doomed_at = None;
        loop {
            let steps = self.steps();
            self.grant((steps + POLL_STEPS).min(checkpoint).min(self.step_limit()));
            if self.code.is_profiled {
                self.execute::<true, false, false>(&[])?;
                self.sample(self.steps());
            } else {
                self.execute::<false, false, false>(&[])?;
            }
            let steps = self.steps();
            if (self.setup.stop)() {
                return Err(Termination::Stopped.into());
            }
            let gives_way = steps >= self.setup.steps && self.gives_way.is_some_and(|it| it());
            if gives_way || steps >= self.step_limit() {
                return Err(Termination::Endless { proved: false }.into());
            }
            if steps >= checkpoint {
                if self.look_ahead(steps.saturating_sub(start))? {
                    start = self.steps();
                }
                let recent = steps
                    .saturating_sub(start)
                    .saturating_mul(CHECKPOINT_GROWTH);
                checkpoint = start.saturating_add(recent.max(FIRST_CHECKPOINT));
                self.output.look_for_doom()?;
            }
            if self.output.is_doomed && steps > *doomed_at.get_or_insert(steps) + GRACE_STEPS {
                return Err(Termination::Mismatch.into());
            }
        }
    }

    /// Lets the run go on until about `steps` in all.
    fn grant(&mut self, steps: u64) {
        let steps = steps.min(i64::MAX as u64);
        self.fuel += steps as i64 - self.granted as i64;
        self.granted = steps;
    }

    /// The steps up to and with the last op.
    pub(crate) fn steps(&self) -> u64 {
        let weight = self.code.origins[self.last].weight;
        (self.granted as i64 - self.fuel + i64::from(weight)).max(0) as u64
    }

    /// Counts the library's work.
    fn spend(&mut self, steps: usize) {
        self.fuel -= steps as i64;
        self.memory.prover.spend(steps);
    }

    /// Of the user's loops that are running, the one that has repeated most, or else the innermost.
    fn busiest_loop(&self) -> Option<Span> {
        let mut busiest: Option<(u64, Span)> = None;
        for (op, base) in self.frames().take(64) {
            let function = self.code.origins[op].function;
            let later = (op..self.code.ops.len())
                .take_while(|&later| self.code.origins[later].function == function);
            for (id, head) in later.filter_map(|later| self.code.ops[later].repeats()) {
                let repeats = self.repeats(op, base, id).unwrap_or(0);
                if let Some(span) = self.program.loops[id].span
                    && head as usize <= op
                    && busiest.is_none_or(|(most, _)| repeats > most)
                {
                    busiest = Some((repeats, span));
                }
            }
        }
        busiest.map(|(_, span)| span)
    }

    fn repeats(&self, op: usize, base: usize, id: LoopId) -> Option<u64> {
        let counter = self.code.routines[self.code.origins[op].function].counter(id)?;
        Some(self.registers[base + counter.0 as usize])
    }

    /// The iteration of a loop of the current function, from 1.
    fn iteration(&self, id: Option<LoopId>) -> Option<u32> {
        Some(self.repeats(self.last, self.base, id?)? as u32 + 1)
    }

    /// The op that each frame is at, with the frame's first register; innermost first.
    fn frames(&self) -> impl Iterator<Item = (usize, usize)> {
        let callers = self.callers.iter().rev();
        let callers = callers.map(|frame| (frame.call as usize, frame.base as usize));
        std::iter::once((self.last, self.base)).chain(callers)
    }

    fn span_of(&self, op: usize) -> Option<Span> {
        let origin = self.code.origins[op];
        self.program.functions[origin.function].spans[origin.label]
    }

    /// Where the run is in the user's code.
    fn span(&self) -> Option<Span> {
        self.frames().find_map(|(op, _)| self.span_of(op))
    }

    fn instruction(&self) -> &'a Instruction {
        let origin = self.code.origins[self.last];
        &self.program.functions[origin.function].code[origin.label]
    }

    /// A value that only flows into results.
    fn datum(&mut self, register: R) -> u64 {
        let index = self.base + register.0 as usize;
        self.memory.prover.read_register(index);
        self.registers[index]
    }

    /// A value that may decide how the run goes on.
    fn decider(&mut self, register: R) -> u64 {
        let index = self.base + register.0 as usize;
        let value = self.registers[index];
        self.memory.prover.depend_on_register(index, value);
        value
    }

    fn set(&mut self, register: R, value: u64) {
        let index = self.base + register.0 as usize;
        self.memory.prover.write_register(index, value);
        self.registers[index] = value;
    }
}
