//! The bytecode: one flat list of operations for the whole program, specialized by type.
//!
//! Every operand is a register; constants and the addresses of slots are put into registers at
//! each call. Steps are not counted one by one. An instruction's *weight* is the number of steps
//! before it in its function, and each taken jump pays the difference between its two ends.

mod switch;

use std::ops::Range;
use std::sync::OnceLock;

use faultline_ir::format::{Binding, Piece};
use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::{
    FunctionId, Hook, InnerArray, Label, LoopId, PointId, Scalar, SiteId, Span, Table, VariableId,
};
use rustc_hash::FxHashMap;

pub(crate) use switch::Cases;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Plain,
    Profiled,
    /// The live points, in order.
    Relaxed(Vec<PointId>),
    /// No two instructions share an op, and each has a [`Spot`].
    Watched,
}

/// What a run looks at in single instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inspection {
    Clues,
    /// The values that are read from memory or returned by calls, within this code.
    Operands(Span),
}

impl Purpose {
    /// Whether the marker at this point is live.
    pub(crate) fn keeps(&self, point: PointId) -> bool {
        match self {
            Self::Plain | Self::Profiled => false,
            Self::Relaxed(points) => points.binary_search(&point).is_ok(),
            Self::Watched => true,
        }
    }
}

/// A register, counted from the start of its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct R(pub u32);

#[derive(Default)]
pub(crate) struct Code {
    pub ops: Vec<Op>,
    /// One for each op.
    pub origins: Vec<Origin>,
    pub routines: Table<FunctionId, Routine>,
    pub invocations: Vec<Invocation>,
    /// What the invocations' ranges index.
    pub arguments: Vec<R>,
    pub quick_calls: Vec<QuickCall>,
    /// One for each `Switch`.
    pub cases: Vec<Cases>,
    /// In the order of their ops. Empty unless the code is profiled.
    pub shortcuts: Vec<Shortcut>,
    pub markers: Vec<Marker>,
    /// By op, the array that the `last` of its element stands for.
    pub subscripts: FxHashMap<usize, (Span, InnerArray)>,
    pub filled: Vec<Filled>,
    /// Parsed on first use.
    pub formats: Table<SiteId, OnceLock<Format>>,
    /// Empty unless the code is watched.
    pub spots: Table<FunctionId, Table<Label, Spot>>,
    pub is_profiled: bool,
    pub inspection: Option<Inspection>,
    pub records_prints: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub function: FunctionId,
    pub label: Label,
    /// Where the instruction jumps, if it can.
    pub target: Label,
    /// The weight just after the instruction.
    pub weight: u32,
}

/// A jump of the IR that an op makes along with its own, as it is certain to follow.
#[derive(Clone, Copy)]
pub(crate) struct Shortcut {
    pub op: u32,
    pub from: Label,
    pub to: Label,
}

/// Where an instruction of watched code runs. A marker has no op, and lies just before the next.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub op: u32,
    /// The weight just before the instruction.
    pub weight: u32,
    /// Its operands and its result.
    pub invocation: u32,
}

/// A template up to this length is copied without a loop.
pub(crate) const SHORT_TEMPLATE: usize = 4;

/// A frame holds parameters, temporaries, the addresses of slots, and then a copy of `template`.
pub(crate) struct Routine {
    pub entry: u32,
    pub parameters: Box<[Scalar]>,
    pub first_slot: u32,
    pub template: Vec<u64>,
    pub size: u32,
    /// What a call costs beyond its one step.
    pub steps: u32,
    /// The registers that count the repeats of loops, in the order of the loops.
    pub counters: Vec<(LoopId, R)>,
    /// The scalar variables, if it has a live marker. A slot is known by its address.
    pub variables: Vec<(VariableId, R)>,
}

pub(crate) struct Invocation {
    pub arguments: Range<usize>,
    /// Absent if nothing reads the result.
    pub result: Option<(R, Scalar)>,
    /// As in [`Origin`].
    pub weight: u32,
}

/// The most arguments of a quick call.
pub(crate) const QUICK_ARGUMENTS: usize = 6;

/// A call of a function without slots, whose parameters take the arguments as they are. All that
/// the hot loop needs for it is in one place.
#[derive(Clone, Copy)]
pub(crate) struct QuickCall {
    pub function: FunctionId,
    pub invocation: u32,
    /// Filled up with the first register.
    pub arguments: [R; QUICK_ARGUMENTS],
    pub count: u32,
    /// This and the rest are filled in from the routine, once there is one.
    pub entry: u32,
    pub size: u32,
    pub steps: u32,
    pub template_start: u32,
    pub has_short_template: bool,
    pub template: [u64; SHORT_TEMPLATE],
}

pub(crate) struct Marker {
    pub point: PointId,
    /// Absent for a `Skip`, whose jump is the next op.
    pub place: Option<MarkedPlace>,
}

#[derive(Clone, Copy)]
pub(crate) enum MarkedPlace {
    Register(R),
    Memory(R),
}

/// A member or a row that a call writes to.
pub(crate) struct Filled {
    pub start: R,
    pub array: InnerArray,
    pub filling: Filling,
}

#[derive(Clone, Copy)]
pub(crate) enum Filling {
    Text,
    /// As many as the register says.
    Bytes(R),
}

pub(crate) struct Format {
    pub pieces: Vec<Piece>,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Three {
    pub to: R,
    pub left: R,
    pub right: R,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub target: u32,
    pub steps: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Test {
    pub left: R,
    pub right: R,
    pub edge: Edge,
}

/// The address `base + offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub base: R,
    pub offset: i32,
}

/// The address `base + index * scale`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub base: R,
    pub index: R,
    pub scale: i32,
    /// The highest index that deserves no warning; -1 if there is no such bound.
    pub last: i32,
}

/// Where an op has two registers, the first receives a result or holds a value to store.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Op {
    Copy(R, R),
    Binary(BinaryOp, Scalar, Three),
    AddI32(Three),
    SubI32(Three),
    MulI32(Three),
    DivI32(Three),
    RemI32(Three),
    ShlI32(Three),
    ShrI32(Three),
    AddI64(Three),
    SubI64(Three),
    MulI64(Three),
    DivI64(Three),
    RemI64(Three),
    ShlI64(Three),
    ShrI64(Three),
    AddU32(Three),
    SubU32(Three),
    MulU32(Three),
    DivU32(Three),
    RemU32(Three),
    ShlU32(Three),
    ShrU32(Three),
    AddU64(Three),
    SubU64(Three),
    MulU64(Three),
    DivU64(Three),
    RemU64(Three),
    ShlU64(Three),
    ShrU64(Three),
    And(Three),
    Or(Three),
    Xor(Three),
    AddF32(Three),
    SubF32(Three),
    MulF32(Three),
    AddF64(Three),
    SubF64(Three),
    MulF64(Three),
    DivF64(Three),
    Compare(Comparison, Scalar, Three),
    /// These two are for integers and pointers.
    Equal(Three),
    Unequal(Three),
    Convert(Scalar, Scalar, R, R),
    /// Between integers: extends the sign over the first number of bits, then clears the second.
    Recast(u8, u8, R, R),
    Offset(R, Field),
    /// With an `I32` index.
    Index32(R, Element),
    Index64(R, Element),

    Load8(R, Field),
    /// Makes an `I32` of an `I8`, as do the other two that load a `char`.
    LoadChar(R, Field),
    Load16(R, Field),
    Load32(R, Field),
    Load64(R, Field),
    Store8(R, Field),
    Store16(R, Field),
    Store32(R, Field),
    Store64(R, Field),
    /// These seven have an `I32` index.
    LoadElement8(R, Element),
    LoadElementChar(R, Element),
    LoadElement32(R, Element),
    LoadElement64(R, Element),
    StoreElement8(R, Element),
    StoreElement32(R, Element),
    StoreElement64(R, Element),
    /// These seven have an index of 64 bits.
    LoadFar8(R, Element),
    LoadFarChar(R, Element),
    LoadFar32(R, Element),
    LoadFar64(R, Element),
    StoreFar8(R, Element),
    StoreFar32(R, Element),
    StoreFar64(R, Element),

    Jump(Edge),
    JumpIf(R, Edge),
    JumpUnless(R, Edge),
    /// Jumps if the comparison comes out as the flag says.
    JumpOn(Comparison, Scalar, bool, Test),
    JumpEq(Test),
    JumpNe(Test),
    JumpLtI32(Test),
    JumpLeI32(Test),
    JumpLtI64(Test),
    JumpLeI64(Test),
    JumpLtU64(Test),
    JumpLeU64(Test),
    /// A jump for each of the cases follows, and then one for the default.
    Switch(R, u32),
    Repeat(LoopId, Edge),
    CountedRepeat(LoopId, Edge, R),
    Call(FunctionId, u32),
    /// With its index in [`Code::quick_calls`].
    QuickCall(u32),
    /// With the weight after it.
    Return(Option<R>, u32),

    /// Warns if the register says that the variable has no value.
    Check(R, VariableId),
    /// Warns if the call before it has written past the end of this member or row.
    CheckFilled(u32),
    /// Looks for clues in the next op, whose operands are those of this invocation.
    Inspect(u32),
    NoteOperand(R, Scalar),
    Marker(u32),
    Gap(SiteId),
    /// With its arguments as an invocation.
    Hook(Hook, u32),
    /// Any other instruction, with its operands as an invocation.
    Instruction(u32),
}

impl Op {
    pub(crate) fn edge_mut(&mut self) -> Option<&mut Edge> {
        match self {
            Self::Jump(edge)
            | Self::JumpIf(_, edge)
            | Self::JumpUnless(_, edge)
            | Self::Repeat(_, edge)
            | Self::CountedRepeat(_, edge, _) => Some(edge),
            Self::JumpOn(.., test)
            | Self::JumpEq(test)
            | Self::JumpNe(test)
            | Self::JumpLtI32(test)
            | Self::JumpLeI32(test)
            | Self::JumpLtI64(test)
            | Self::JumpLeI64(test)
            | Self::JumpLtU64(test)
            | Self::JumpLeU64(test) => Some(&mut test.edge),
            _ => None,
        }
    }

    /// The loop that this op closes, and the first op in it.
    pub(crate) fn repeats(self) -> Option<(LoopId, u32)> {
        match self {
            Self::Repeat(id, edge) | Self::CountedRepeat(id, edge, _) => Some((id, edge.target)),
            _ => None,
        }
    }
}

impl Code {
    /// The op for a call, which is complete after [`Self::link_quick_calls`].
    pub(crate) fn quick_call(&mut self, function: FunctionId, invocation: u32) -> Op {
        let given = &self.arguments[self.invocations[invocation as usize].arguments.clone()];
        let mut arguments = [R(0); QUICK_ARGUMENTS];
        arguments[..given.len()].copy_from_slice(given);
        self.quick_calls.push(QuickCall {
            function,
            invocation,
            arguments,
            count: given.len() as u32,
            entry: 0,
            size: 0,
            steps: 0,
            template_start: 0,
            has_short_template: false,
            template: [0; _],
        });
        Op::QuickCall(self.quick_calls.len() as u32 - 1)
    }

    pub(crate) fn link_quick_calls(&mut self) {
        for call in &mut self.quick_calls {
            let routine = &self.routines[call.function];
            (call.entry, call.size) = (routine.entry, routine.size);
            call.steps = self.invocations[call.invocation as usize].weight + routine.steps;
            call.template_start = routine.size - routine.template.len() as u32;
            call.has_short_template = routine.template.len() <= SHORT_TEMPLATE;
            if let Some(start) = call.template.get_mut(..routine.template.len()) {
                start.copy_from_slice(&routine.template);
            }
        }
    }
}

impl Routine {
    pub(crate) fn counter(&self, id: LoopId) -> Option<R> {
        let found = self.counters.binary_search_by_key(&id, |&(id, _)| id);
        Some(self.counters[found.ok()?].1)
    }
}
