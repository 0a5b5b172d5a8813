//! Turns checked functions into instructions, with the markers of their components.
//!
//! A scalar whose address is never taken lives in a register, and any other local in a slot. A
//! structure, a `long double` or an `__int128` is handled by its address: the callee copies such an
//! argument, and writes such a result through a hidden first parameter.

mod assignment;
mod call;
mod code;
mod declaration;
mod expression;
mod gaps;
mod markers;
mod operations;
mod print;
mod statement;
mod trust;
mod unwinding;

use faultline_ir::{
    AnnotatedProgram, ComponentId, Facts, FunctionId, Home, Instruction, Intrinsic, Label, Loop,
    LoopId, Operand, Origin, Program, Scalar, Slot, Span, Table,
};
use rustc_hash::FxHashMap;

use crate::Request;
use crate::tree::{Body, Expr, LocalId, Module, TargetId, TunableId};
use crate::types::Type;
use crate::watch::Watch;
use code::Code;
use markers::Refinement;
pub(crate) use trust::trusting;

/// The program so far.
#[derive(Default)]
pub(crate) struct Assembly {
    program: Program,
    facts: Facts,
    markers: bool,
    constants: FxHashMap<TunableId, ComponentId>,
    refinement: Refinement,
}

impl Assembly {
    pub(crate) fn of_program(module: &mut Module, request: &Request, watch: &Watch) -> Self {
        let bodies = std::mem::take(&mut module.bodies);
        Self::of_bodies(module, &bodies, request, watch)
    }

    fn of_bodies<'a>(
        module: &mut Module<'a>,
        bodies: &[Body<'a>],
        request: &Request,
        watch: &Watch,
    ) -> Self {
        module.mentions.sort_unstable();
        module.mentions.dedup();
        let mut lowered = |refinement| {
            let mut assembly = Self {
                markers: request.markers,
                refinement,
                ..Self::default()
            };
            assembly.add(module, bodies, watch);
            assembly.add_static_constants(module);
            assembly
        };
        let plain = lowered(Refinement::default());
        if request.refine.is_empty() {
            return plain;
        }
        // What refinement adds is numbered after all else, which takes knowing how much that is.
        let mut refined = lowered(Refinement::after(&plain.program, &request.refine));
        std::mem::take(&mut refined.refinement).append_to(&mut refined.program);
        refined
    }

    /// Lowers the functions that were checked since.
    pub(crate) fn add_pending(&mut self, module: &mut Module, watch: &Watch) {
        let bodies = std::mem::take(&mut module.bodies);
        self.add(module, &bodies, watch);
    }

    fn add<'a>(&mut self, module: &mut Module<'a>, bodies: &[Body<'a>], watch: &Watch) {
        while self.program.functions.len() < module.functions {
            self.program.functions.push(Default::default());
            self.facts.functions.push(Default::default());
        }
        for body in bodies.iter().take_while(|_| watch.step().is_ok()) {
            self.program.functions[body.id] = Lowerer::new(self, module, body, watch).function();
            self.facts.functions[body.id] = body.facts.clone();
        }
    }

    pub(crate) fn finish(
        mut self,
        module: &mut Module,
        main: Option<FunctionId>,
        calls: Vec<FunctionId>,
    ) -> AnnotatedProgram {
        self.facts.initial_numbers = module.initial_numbers.clone();
        let mut program = Program {
            globals: std::mem::take(&mut module.globals.table),
            variables: std::mem::take(&mut module.variables),
            main,
            calls,
            ..self.program
        };
        if let Some(flag) = module.jump_flag {
            unwinding::add_unwinding(&mut program, &self.facts, flag);
        }
        AnnotatedProgram::new(program, self.facts)
    }
}

/// Lowers one function.
struct Lowerer<'a, 'm> {
    assembly: &'m mut Assembly,
    module: &'m mut Module<'a>,
    body: &'m Body<'a>,
    /// Once it has struck, statements and expressions are left out: the result is thrown away.
    watch: &'m Watch<'m>,
    code: Code,
    homes: Table<LocalId, Option<Home>>,
    targets: Table<TargetId, Label>,
    goto_loops: Vec<LoopId>,
    /// Where a result in memory goes.
    result_address: Option<Operand>,
    context: Context,
    /// The target of the compound assignment in hand.
    old: Option<assignment::Spot>,
    /// The locals in scope, in order of declaration.
    visible: Vec<LocalId>,
    /// The calls that are due when those of them go out of scope that have a cleanup.
    cleanups: Vec<&'a Expr<'a>>,
}

/// What the enclosing constructs mean for the code in hand.
#[derive(Clone, Copy, Default)]
struct Context {
    blames: bool,
    allows_gaps: bool,
    /// The nearest condition that governs it.
    parent: Option<ComponentId>,
    /// The innermost loop, with its whole span.
    in_loop: Option<(LoopId, Option<Span>)>,
    /// Each with how many cleanups are still to come there.
    break_to: Option<(Label, usize)>,
    continue_to: Option<(Label, usize)>,
    /// The component that a sub-expression here would be part of.
    refines: Option<ComponentId>,
}

impl<'a, 'm> Lowerer<'a, 'm> {
    fn new(
        assembly: &'m mut Assembly,
        module: &'m mut Module<'a>,
        body: &'m Body<'a>,
        watch: &'m Watch<'m>,
    ) -> Self {
        let mut code = Code::new(body.name);
        let blames = assembly.markers && body.facts.origin == Origin::User;
        Self {
            targets: (0..body.targets).map(|_| code.label()).collect(),
            homes: body.locals.ids().map(|_| None).collect(),
            context: Context {
                blames,
                allows_gaps: blames,
                ..Context::default()
            },
            goto_loops: Vec::new(),
            result_address: None,
            old: None,
            visible: Vec::new(),
            cleanups: Vec::new(),
            assembly,
            module,
            body,
            watch,
            code,
        }
    }

    fn function(mut self) -> faultline_ir::Function {
        self.receive_parameters();
        if self.body.facts.origin == Origin::Entry {
            self.relax_static_constants();
        }
        for &span in &self.body.backward_gotos {
            let id = self.assembly.program.loops.push(Loop { span });
            self.code.emit(Instruction::EnterLoop(id), span);
            self.goto_loops.push(id);
        }
        let block = &self.body.block;
        self.function_block(block);
        let returns_zero = self.body.name == "main" && self.body.returns.is_integer();
        let closing_brace = block.span.filter(|_| !block.in_macro).map(|span| Span {
            start: span.end - 1,
            ..span
        });
        self.code
            .finish(returns_zero.then_some(Operand::Const(0)), closing_brace)
    }

    fn receive_parameters(&mut self) {
        let body = self.body;
        if body.returns.is_in_memory() {
            self.result_address = Some(Operand::Reg(self.code.parameter(Scalar::Pointer)));
        }
        let registers: Vec<_> = body
            .parameters
            .iter()
            .map(|&(_, passed)| self.code.parameter(held_in(passed)))
            .collect();
        for (&(local, passed), register) in body.parameters.iter().zip(registers) {
            let declared = &body.locals[local];
            self.visible.push(local);
            if !declared.address_taken && declared.ty.scalar() == Some(held_in(passed)) {
                self.set_home(local, Home::Reg(register));
                continue;
            }
            let value = self.convert(
                Operand::Reg(register),
                held_in(passed),
                held_in(declared.ty),
                None,
                None,
            );
            let spot = self.local_spot(local);
            self.write(spot, declared.ty, value, None);
        }
    }

    fn home(&mut self, local: LocalId) -> Home {
        if let Some(home) = self.homes[local] {
            return home;
        }
        let declared = self.body.locals[local];
        let home = match declared.ty.scalar() {
            Some(scalar) if !declared.address_taken => Home::Reg(self.code.register(scalar)),
            _ => {
                let bytes = self
                    .module
                    .records
                    .size_of(declared.ty)
                    .map_or(0, |bytes| bytes.max(1) as u32);
                Home::Slot(self.code.slot(Slot {
                    bytes,
                    variable: declared.variable,
                }))
            }
        };
        self.set_home(local, home);
        home
    }

    fn set_home(&mut self, local: LocalId, home: Home) {
        self.homes[local] = Some(home);
        if let Some(variable) = self.body.locals[local].variable {
            self.module.variables[variable].home = home;
        }
    }

    fn size_of(&self, ty: Type) -> u64 {
        self.module.records.size_of(ty).unwrap_or(0)
    }

    /// The address of a new slot for an intermediate result.
    fn scratch_object(&mut self, bytes: u64) -> Operand {
        Operand::Slot(self.code.slot(Slot {
            bytes: bytes.clamp(1, i32::MAX as u64) as u32,
            variable: None,
        }))
    }

    fn bytes_intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        to: Operand,
        source: Operand,
        ty: Type,
        span: Option<Span>,
    ) {
        let args = Box::new([to, source, Operand::Const(self.size_of(ty))]);
        self.code.emit(
            Instruction::Intrinsic {
                to: None,
                intrinsic,
                args,
            },
            span,
        );
    }

    fn within<T>(&mut self, context: Context, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = inside(self);
        self.context = outer;
        result
    }

    /// The temporary registers that `inside` takes are free again after it.
    fn transient(&mut self, inside: impl FnOnce(&mut Self)) {
        if self.watch.step().is_err() {
            return;
        }
        let taken = self.code.temporaries_taken();
        inside(self);
        self.code.release_temporaries(taken);
    }
}

/// The type of the register that holds a value, or else its address.
fn held_in(ty: Type) -> Scalar {
    ty.scalar().unwrap_or(Scalar::Pointer)
}
