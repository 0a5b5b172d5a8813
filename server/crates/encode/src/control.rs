//! Branches, loops and calls.
//!
//! Paths wait at the label that they jumped to, and the one furthest behind always goes first. As
//! all jumps but `Repeat` go forward, every path that can reach a label is there when it is run.

use std::collections::BTreeMap;

use faultline_ir::{
    Callee, FunctionId, Instruction, Label, LoopId, Operand, Reg, Scalar, Trap, address,
};
use faultline_logic::{Bool, Cases, IntCmp, Word};
use smallvec::SmallVec;

use crate::machine::{Frame, Halt, Machine, Step};
use crate::state::State;

/// One call under way.
struct Activation<'a> {
    id: FunctionId,
    frame: Frame<'a>,
    waiting: BTreeMap<Label, State<'a>>,
    /// The paths that have returned. Their only register holds the result, if it is wanted.
    returned: Option<State<'a>>,
    result: Option<Scalar>,
    loops: SmallVec<[Unwinding; 4]>,
    /// The furthest target of an undecided branch since the last `Repeat` that lies before it.
    furthest_open: Label,
}

struct Unwinding {
    id: LoopId,
    iterations: u64,
}

impl<'a> Machine<'a> {
    /// Runs a function to its end on all paths, and leaves their union in `state`.
    pub(crate) fn call(
        &mut self,
        state: &mut State<'a>,
        id: FunctionId,
        args: &[Word],
        result: Option<Scalar>,
    ) -> Step<Option<Word>> {
        self.check_depth(state)?;
        self.pass_hook(state, id)?;
        let function = &self.program.functions[id];
        self.count(function.registers.len() / 4 + 4 * function.slots.len())?;
        let registers = function.registers.iter().map(|(reg, &ty)| {
            let passed = args
                .get(reg.index())
                .filter(|_| reg.0 < function.parameters);
            self.received(passed.copied(), ty)
        });
        let callers_registers = std::mem::replace(&mut state.registers, registers.collect());
        let frame = Frame {
            function,
            first_slot: state.memory.push_frame(function),
        };
        let mut activation = Activation {
            id,
            frame,
            waiting: BTreeMap::new(),
            returned: None,
            result,
            loops: SmallVec::new(),
            furthest_open: Label(0),
        };
        self.calls.push(state.guard);
        self.run_paths(&mut activation, state)?;
        self.calls.pop();
        *state = activation.returned.ok_or(Halt::Path)?;
        state.memory.pop_frame(frame.first_slot);
        Ok(std::mem::replace(&mut state.registers, callers_registers).pop())
    }

    fn check_depth(&mut self, state: &State) -> Step {
        let bounds = self.task.bounds;
        let is_certain = self
            .calls
            .iter()
            .rev()
            .take(2)
            .all(|&guard| guard == state.guard);
        let limit = if is_certain {
            bounds.certain_depth
        } else {
            bounds.open_depth
        };
        if self.calls.len() > limit as usize {
            Err(self.out_of_bounds())
        } else {
            Ok(())
        }
    }

    /// An argument or a result, as its receiver sees it.
    fn received(&mut self, value: Option<Word>, ty: Scalar) -> Word {
        match value {
            Some(value) => self.resized(value, ty.bits(), false),
            None => Word::constant(ty.bits(), ty.uninitialized()),
        }
    }

    fn run_paths(&mut self, activation: &mut Activation<'a>, state: &mut State<'a>) -> Step {
        let mut label = Label(0);
        loop {
            match self.run_path(activation, state, label) {
                Err(Halt::Encoding) => return Err(Halt::Encoding),
                Err(Halt::Path) => {}
                Ok(target) => self.park(activation, target, state.take())?,
            }
            match activation.waiting.pop_first() {
                Some(next) => (label, *state) = next,
                None => return Ok(()),
            }
        }
    }

    /// Advances one path until it has to wait for others, and returns where.
    fn run_path(
        &mut self,
        activation: &mut Activation<'a>,
        state: &mut State<'a>,
        mut label: Label,
    ) -> Step<Label> {
        let code = &activation.frame.function.code;
        loop {
            self.count(1)?;
            label = self.execute(activation, state, &code[label], label)?;
            if activation
                .waiting
                .first_key_value()
                .is_some_and(|(first, _)| *first <= label)
            {
                return Ok(label);
            }
        }
    }

    fn park(&mut self, activation: &mut Activation<'a>, target: Label, state: State<'a>) -> Step {
        self.count(8 + state.registers.len() / 4 + state.memory.object_count() / 4)?;
        if let Some(waiting) = activation.waiting.get_mut(&target) {
            let live = self.encoder.liveness(activation.id).at(target);
            waiting.absorb(self.terms, &state, live);
        } else {
            activation.waiting.insert(target, state);
        }
        Ok(())
    }

    /// Returns the label at which this path goes on.
    #[inline]
    fn execute(
        &mut self,
        activation: &mut Activation<'a>,
        state: &mut State<'a>,
        instruction: &'a Instruction,
        label: Label,
    ) -> Step<Label> {
        let (frame, next) = (activation.frame, Label(label.0 + 1));
        match *instruction {
            Instruction::Jump(target) => return Ok(target),
            Instruction::Branch {
                condition,
                when,
                target,
            } => {
                let value = self.operand(state, frame, condition, Scalar::Bool);
                let holds = self.terms.nonzero(value);
                if holds.known().is_none() {
                    activation.furthest_open = activation.furthest_open.max(target);
                }
                let jumps = if when { holds } else { !holds };
                return self.fork(activation, state, jumps, target, next);
            }
            Instruction::Skip {
                point,
                target,
                implied,
            } => {
                let jumps = if implied {
                    Bool::FALSE
                } else {
                    self.skips(state, point)
                };
                return self.fork(activation, state, jumps, target, next);
            }
            Instruction::Switch {
                ty,
                value,
                ref cases,
                default,
            } => {
                let value = self.operand(state, frame, value, ty);
                for &(case, target) in cases {
                    let matches =
                        self.terms
                            .compare(IntCmp::Eq, value, Word::constant(ty.bits(), case));
                    if self.fork(activation, state, matches, target, label)? == target {
                        return Ok(target);
                    }
                }
                return Ok(default);
            }
            Instruction::EnterLoop(id) => *activation.iterations(id) = 0,
            Instruction::Repeat { id, head } => {
                self.count_iteration(activation, id, label)?;
                return Ok(head);
            }
            Instruction::Call {
                to,
                callee,
                ref args,
            } => {
                self.call_instruction(state, frame, to, callee, args)?;
            }
            Instruction::Return(value) => return Err(self.leave(activation, state, value)),
            Instruction::Trap(Trap::Failure(_)) => return Err(Halt::Path),
            Instruction::Trap(Trap::Unsupported(_)) => return Err(self.unmodelled()),
            _ => self.compute(state, frame, instruction)?,
        }
        Ok(next)
    }

    /// Sends the part of the path on which `jumps` holds to `target`, and keeps the rest.
    #[inline]
    fn fork(
        &mut self,
        activation: &mut Activation<'a>,
        state: &mut State<'a>,
        jumps: Bool,
        target: Label,
        next: Label,
    ) -> Step<Label> {
        if let Some(jumps) = jumps.known() {
            return Ok(if jumps { target } else { next });
        }
        let stays = self.terms.and(state.guard, !jumps);
        if stays == Bool::FALSE {
            return Ok(target);
        }
        if let Some(jumping) = state.narrowed(self.terms, jumps) {
            self.park(activation, target, jumping)?;
            state.guard = stays;
        }
        Ok(next)
    }

    fn count_iteration(&mut self, activation: &mut Activation, id: LoopId, repeat: Label) -> Step {
        let is_open = activation.furthest_open > repeat;
        // A branch to just past this loop says nothing about the loops around it.
        if activation.furthest_open.0 <= repeat.0 + 1 {
            activation.furthest_open = Label(0);
        }
        let bounds = self.task.bounds;
        let limit = if is_open {
            bounds.open_iterations[id]
        } else {
            bounds.certain_iterations
        };
        let iterations = activation.iterations(id);
        *iterations += 1;
        if *iterations > limit {
            Err(self.out_of_bounds())
        } else {
            Ok(())
        }
    }

    fn call_instruction(
        &mut self,
        state: &mut State<'a>,
        frame: Frame<'a>,
        to: Option<Reg>,
        callee: Callee,
        args: &[Operand],
    ) -> Step {
        let args: SmallVec<[Word; 6]> = args
            .iter()
            .map(|&arg| self.operand(state, frame, arg, Scalar::U64))
            .collect();
        let result = to.map(|to| frame.function.registers[to]);
        let call = |machine: &mut Self, state: &mut State<'a>, id: FunctionId| {
            if let (Some(value), Some(to)) = (machine.call(state, id, &args, result)?, to) {
                state.registers[to.index()] = value;
            }
            Ok(())
        };
        match callee {
            Callee::Direct(id) => call(self, state, id),
            Callee::Pointer(pointer) => {
                let pointer = self.operand(state, frame, pointer, Scalar::Pointer);
                self.for_each_case(state, &[pointer], &mut |machine, state, values| {
                    let id = address::function_at(values[0], machine.program.functions.len());
                    call(machine, state, id.ok_or(Halt::Path)?)
                })
            }
        }
    }

    fn leave(
        &mut self,
        activation: &mut Activation<'a>,
        state: &mut State<'a>,
        value: Option<Operand>,
    ) -> Halt {
        let value = value.map(|value| self.operand(state, activation.frame, value, Scalar::U64));
        state.registers.clear();
        state
            .registers
            .extend(activation.result.map(|ty| self.received(value, ty)));
        State::join(self.terms, &mut activation.returned, state.take());
        Halt::Path
    }

    /// The values that `word` is known to take. Paths on which it takes another one are left out.
    pub(crate) fn values_of(&mut self, word: Word) -> Cases {
        let known = self.terms.enumerate(word);
        if !known.is_exhaustive {
            self.unmodelled();
        }
        known.cases
    }

    /// Runs `action` once for each combination of the few values that `words` can have.
    pub(crate) fn for_each_case(
        &mut self,
        state: &mut State<'a>,
        words: &[Word],
        action: &mut dyn FnMut(&mut Self, &mut State<'a>, &[u64]) -> Step,
    ) -> Step {
        let Some(open) = words.iter().position(|word| word.known().is_none()) else {
            let values: SmallVec<[u64; 6]> = words.iter().filter_map(|word| word.known()).collect();
            return action(self, state, &values);
        };
        let cases = self.values_of(words[open]);
        let (mut words, mut joined) = (words.to_vec(), None);
        for (when, value) in cases {
            let Some(mut part) = state.narrowed(self.terms, when) else {
                continue;
            };
            self.count(32)?;
            words[open] = Word::constant(words[open].width(), value);
            match self.for_each_case(&mut part, &words, action) {
                Ok(()) => State::join(self.terms, &mut joined, part),
                Err(Halt::Path) => {}
                Err(Halt::Encoding) => return Err(Halt::Encoding),
            }
        }
        *state = joined.ok_or(Halt::Path)?;
        Ok(())
    }
}

impl Activation<'_> {
    fn iterations(&mut self, id: LoopId) -> &mut u64 {
        let index = self
            .loops
            .iter()
            .position(|known| known.id == id)
            .unwrap_or_else(|| {
                self.loops.push(Unwinding { id, iterations: 0 });
                self.loops.len() - 1
            });
        &mut self.loops[index].iterations
    }
}
