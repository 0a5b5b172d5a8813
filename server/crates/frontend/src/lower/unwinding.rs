//! Makes `longjmp` work with ordinary returns, so that the executors need nothing new.
//!
//! The library's `longjmp` sets a flag and returns. This pass tests the flag after each call that
//! may lead there, and returns too. A function with a `setjmp` first asks whether the jump is for
//! its own frame, and if so goes back to that `setjmp` by a loop of its own:
//!
//! ```text
//!         __enter_frame(frame)
//!         result = __set_jump(buffer, frame, 1)
//! again:  …
//!         work(); if __is_jumping goto unwind
//!         …
//! unwind: if __landing_place(frame) == 1 { result = __land(); repeat again }
//!         __leave_frame(frame); return
//! ```
//!
//! It runs last and moves instructions, so nothing made before it may hold a [`Label`].

use faultline_ir::{
    Callee, Facts, Function, FunctionId, GlobalId, Instruction, Label, Loop, LoopId, Operand,
    Origin, Program, Reg, Scalar, Slot, Span, Table, address,
};

use super::code::Code;

/// The next frame, and the function.
const FRAME_BYTES: u32 = 16;

/// The functions of `library/jumps.c` that come with `setjmp`.
#[derive(Clone, Copy)]
struct Helpers {
    setjmp: FunctionId,
    set_jump: FunctionId,
    enter_frame: FunctionId,
    leave_frame: FunctionId,
    landing_place: FunctionId,
    land: FunctionId,
}

/// Where a `setjmp` returns again.
struct Landing {
    id: LoopId,
    head: Label,
    to: Option<Reg>,
    span: Option<Span>,
}

/// `flag` is the library's `__is_jumping`.
pub(super) fn add_unwinding(program: &mut Program, facts: &Facts, flag: GlobalId) {
    let built_in = |name: &str| {
        let mut functions = program.functions.iter();
        let found = functions.find(|(id, function)| {
            function.name == name && facts.functions[*id].origin == Origin::BuiltIn
        });
        found.map(|(id, _)| id)
    };
    // Without a `setjmp`, each `longjmp` ends the run.
    let Some(helpers) = Helpers::find(built_in) else {
        return;
    };
    let jumpers = jumpers(program, built_in("longjmp"));
    for id in program.functions.ids() {
        let function = &mut program.functions[id];
        let sets_jump = callees(function).any(|it| it == Callee::Direct(helpers.setjmp));
        if !sets_jump && !callees(function).any(|callee| jumpers.include(callee)) {
            continue;
        }
        let (mut code, old, spans) = Code::reopened(std::mem::take(function));
        let frame = Slot {
            bytes: FRAME_BYTES,
            variable: None,
        };
        let rewriter = Rewriter {
            frame: sets_jump.then(|| Operand::Slot(code.slot(frame))),
            unwind: code.label(),
            is_jumping: code.register(Scalar::Bool),
            flag: Operand::Const(address::of_global(flag)),
            landings: Vec::new(),
            loops: &mut program.loops,
            jumpers: &jumpers,
            helpers,
            code,
        };
        *function = rewriter.function(id, &old, &spans);
    }
}

impl Helpers {
    fn find(built_in: impl Fn(&str) -> Option<FunctionId>) -> Option<Self> {
        Some(Self {
            setjmp: built_in("setjmp")?,
            set_jump: built_in("__set_jump")?,
            enter_frame: built_in("__enter_frame")?,
            leave_frame: built_in("__leave_frame")?,
            landing_place: built_in("__landing_place")?,
            land: built_in("__land")?,
        })
    }
}

fn callees(function: &Function) -> impl Iterator<Item = Callee> {
    let code = function.code.values().iter();
    code.filter_map(|instruction| match *instruction {
        Instruction::Call { callee, .. } => Some(callee),
        _ => None,
    })
}

/// The functions that may return with a jump under way.
struct Jumpers {
    functions: Table<FunctionId, bool>,
    /// A pointer may name any function, so this holds once there is a `longjmp`.
    pointers: bool,
}

impl Jumpers {
    fn include(&self, callee: Callee) -> bool {
        match callee {
            Callee::Direct(id) => self.functions[id],
            Callee::Pointer(_) => self.pointers,
        }
    }
}

fn jumpers(program: &Program, longjmp: Option<FunctionId>) -> Jumpers {
    let mut callers: Table<FunctionId, Vec<FunctionId>> =
        program.functions.ids().map(|_| Vec::new()).collect();
    let mut pending = Vec::from_iter(longjmp);
    for (caller, function) in program.functions.iter() {
        for callee in callees(function) {
            match callee {
                Callee::Direct(id) => callers[id].push(caller),
                Callee::Pointer(_) => pending.extend(longjmp.map(|_| caller)),
            }
        }
    }
    let mut functions: Table<FunctionId, bool> = callers.ids().map(|_| false).collect();
    while let Some(id) = pending.pop() {
        functions[id] = true;
        pending.append(&mut callers[id]);
    }
    Jumpers {
        functions,
        pointers: longjmp.is_some(),
    }
}

/// Writes one function again.
struct Rewriter<'p> {
    code: Code,
    loops: &'p mut Table<LoopId, Loop>,
    jumpers: &'p Jumpers,
    helpers: Helpers,
    flag: Operand,
    is_jumping: Reg,
    unwind: Label,
    /// Present if it has a `setjmp`.
    frame: Option<Operand>,
    landings: Vec<Landing>,
}

impl Rewriter<'_> {
    fn function(
        mut self,
        id: FunctionId,
        old: &Table<Label, Instruction>,
        spans: &Table<Label, Option<Span>>,
    ) -> Function {
        if let Some(frame) = self.frame {
            let arguments = [frame, Operand::Const(id.0.into())];
            self.call(None, self.helpers.enter_frame, &arguments, None);
        }
        for (label, instruction) in old.iter() {
            let span = spans[label];
            self.code.place(label);
            match *instruction {
                Instruction::Call {
                    to,
                    callee,
                    ref args,
                } if callee == Callee::Direct(self.helpers.setjmp) => {
                    self.set_jump(to, args.first().copied(), span)
                }
                Instruction::Call {
                    to,
                    callee,
                    ref args,
                } if self.jumpers.include(callee) => self.call_and_test(to, callee, args, span),
                Instruction::Return(value) => self.leave(value, span),
                _ => self.code.emit(instruction.clone(), span),
            }
        }
        self.code.place(self.unwind);
        self.land();
        // With a value, lest the caller be warned of a missing one.
        self.leave(Some(Operand::Const(0)), None);
        self.code.finish(None, None)
    }

    fn call(&mut self, to: Option<Reg>, id: FunctionId, args: &[Operand], span: Option<Span>) {
        let (callee, args) = (Callee::Direct(id), args.into());
        self.code.emit(Instruction::Call { to, callee, args }, span);
    }

    fn leave(&mut self, value: Option<Operand>, span: Option<Span>) {
        if let Some(frame) = self.frame {
            self.call(None, self.helpers.leave_frame, &[frame], None);
        }
        self.code.emit(Instruction::Return(value), span);
    }

    fn set_jump(&mut self, to: Option<Reg>, buffer: Option<Operand>, span: Option<Span>) {
        let number = Operand::Const(self.landings.len() as u64 + 1);
        let [buffer, frame] = [buffer, self.frame].map(|it| it.unwrap_or(Operand::Const(0)));
        self.call(to, self.helpers.set_jump, &[buffer, frame, number], span);
        let (id, head) = (self.loops.push(Loop { span }), self.code.label());
        self.code.emit(Instruction::EnterLoop(id), span);
        self.code.place(head);
        self.landings.push(Landing { id, head, to, span });
    }

    fn call_and_test(
        &mut self,
        to: Option<Reg>,
        callee: Callee,
        args: &[Operand],
        span: Option<Span>,
    ) {
        // In `x = work()`, a jump must leave `x` as it was for the code after `setjmp`.
        let kept = to.filter(|_| self.frame.is_some());
        let spare = kept.map(|to| self.code.register_like(to));
        let call = Instruction::Call {
            to: spare.or(to),
            callee,
            args: args.into(),
        };
        self.code.emit(call, span);
        let (to, address) = (self.is_jumping, self.flag);
        self.code.emit(Instruction::Load { to, address }, None);
        self.code.branch(Operand::Reg(to), true, self.unwind, None);
        // The flag is clear already. Saying so spares the encoder a path at each later test.
        let (ty, value) = (Scalar::Bool, Operand::Const(0));
        self.code
            .emit(Instruction::Store { address, ty, value }, None);
        if let Some((to, spare)) = kept.zip(spare) {
            self.code.copy(to, Operand::Reg(spare), span);
        }
    }

    /// Goes on only if the jump is for another frame.
    fn land(&mut self) {
        let Some(frame) = self.frame else {
            return;
        };
        let (number, default) = (self.code.register(Scalar::I64), self.code.label());
        self.call(Some(number), self.helpers.landing_place, &[frame], None);
        let landings = std::mem::take(&mut self.landings);
        let cases: Box<[_]> = (1..=landings.len() as u64)
            .map(|number| (number, self.code.label()))
            .collect();
        let switch = Instruction::Switch {
            ty: Scalar::I64,
            value: Operand::Reg(number),
            cases: cases.clone(),
            default,
        };
        self.code.emit(switch, None);
        for (Landing { id, head, to, span }, (_, label)) in landings.into_iter().zip(cases) {
            self.code.place(label);
            self.call(to, self.helpers.land, &[], span);
            self.code.emit(Instruction::Repeat { id, head }, span);
        }
        self.code.place(default);
    }
}
