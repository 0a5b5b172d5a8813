//! The released items of `faultline-ir`.

mod modules;

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;
use std::io;
use std::ops::{Index, IndexMut, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_ir::format::{
    Amount, Binding, Class, Conversion, Flags, Length, Piece, Scanned, Value,
};
use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::pure::PureFunction;
use faultline_ir::source::{
    Disk, Entry, Files, MemoryFiles, Position, Problem, SourceFile, Sources, Span,
};
use faultline_ir::stream::Mode;
use faultline_ir::{
    Callee, Component, ComponentId, ComponentKind, Deviation, FileId, Function, FunctionId, Gap,
    Global, GlobalId, Home, Instruction, Intrinsic, Label, Loop, LoopId, Operand, Place, Point,
    PointId, PrintArgument, PrintSite, PrintStyle, Program, Reg, Scalar, SiteId, Slot, SlotId,
    Table, Trap, Variable, VariableId, address, format, ops, source, stream,
};

use super::any;

fn component() {
    builds!(Component {
        kind: ComponentKind,
        span: Span,
        statement: Span,
        parent: Option<ComponentId>,
        in_loop: Option<LoopId>,
        mentions: Vec<VariableId>,
        gap: Option<Gap>,
    });
    implements!(Component: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn component_kind() {
    matches_in_full!(ComponentKind {
        Condition,
        LoopCondition,
        SwitchValue,
        Assignment,
        Initializer,
        ReturnValue,
        Call,
        Jump,
        Declaration,
        Constant,
        Input,
        OutputDropped,
        OutputText,
        OutputArgument,
        OutputAnything,
        MissingText,
        MissingOutput,
        MissingBreak,
        MissingAssignment,
        SubExpression,
    });
    implements!(ComponentKind: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Send);
    implements!(ComponentKind: Sync);
    let _: fn(ComponentKind) -> bool = ComponentKind::is_uniform;
    let _: fn(ComponentKind) -> bool = ComponentKind::is_condition;
    let _: fn(ComponentKind) -> bool = ComponentKind::is_output;
    let _: fn(ComponentKind) -> bool = ComponentKind::is_missing;
}

fn deviation() {
    builds!(Deviation { point: PointId, execution: Option<u32>, value: u64 });
    implements!(Deviation: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Send, Sync);
}

fn gap() {
    builds!(Gap {
        neighbour: Span,
        after: bool,
        needs_braces: bool
    });
    implements!(Gap: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
}

fn point() {
    builds!(Point {
        component: ComponentId,
        ty: Option<Scalar>,
        stride: u32,
        subject: Option<Span>,
    });
    implements!(Point: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn print_argument() {
    builds!(PrintArgument {
        ty: Scalar,
        extended: bool,
        span: Option<Span>,
        component: Option<ComponentId>,
    });
    implements!(PrintArgument: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn print_site() {
    builds!(PrintSite {
        style: PrintStyle,
        format: Option<Vec<u8>>,
        arguments: Vec<PrintArgument>,
        call: Option<Span>,
        literal: Option<Span>,
        dropped: Option<ComponentId>,
        text: Option<ComponentId>,
        anything: Option<ComponentId>,
    });
    implements!(PrintSite: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn print_style() {
    matches_in_full!(PrintStyle {
        Printf,
        Puts,
        Fputs,
        Putchar,
        Gap
    });
    implements!(PrintStyle: Clone, Copy, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn component_id() {
    builds!(ComponentId { 0: u32 });
    implements!(ComponentId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(ComponentId: Send, Sync);
    let _: fn(ComponentId) -> usize = ComponentId::index;
    implements!(usize: From<ComponentId>);
}

fn file_id() {
    builds!(FileId { 0: u32 });
    implements!(FileId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(FileId: Send, Sync);
    let _: fn(FileId) -> usize = FileId::index;
    implements!(usize: From<FileId>);
}

fn function_id() {
    builds!(FunctionId { 0: u32 });
    implements!(FunctionId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(FunctionId: Send, Sync);
    let _: fn(FunctionId) -> usize = FunctionId::index;
    implements!(usize: From<FunctionId>);
}

fn global_id() {
    builds!(GlobalId { 0: u32 });
    implements!(GlobalId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(GlobalId: Send, Sync);
    let _: fn(GlobalId) -> usize = GlobalId::index;
    implements!(usize: From<GlobalId>);
}

fn label() {
    builds!(Label { 0: u32 });
    implements!(Label: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>, Send);
    implements!(Label: Sync);
    let _: fn(Label) -> usize = Label::index;
    implements!(usize: From<Label>);
}

fn loop_id() {
    builds!(LoopId { 0: u32 });
    implements!(LoopId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(LoopId: Send, Sync);
    let _: fn(LoopId) -> usize = LoopId::index;
    implements!(usize: From<LoopId>);
}

fn point_id() {
    builds!(PointId { 0: u32 });
    implements!(PointId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(PointId: Send, Sync);
    let _: fn(PointId) -> usize = PointId::index;
    implements!(usize: From<PointId>);
}

fn reg() {
    builds!(Reg { 0: u32 });
    implements!(Reg: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>, Send);
    implements!(Reg: Sync);
    let _: fn(Reg) -> usize = Reg::index;
    implements!(usize: From<Reg>);
}

fn site_id() {
    builds!(SiteId { 0: u32 });
    implements!(SiteId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(SiteId: Send, Sync);
    let _: fn(SiteId) -> usize = SiteId::index;
    implements!(usize: From<SiteId>);
}

fn slot_id() {
    builds!(SlotId { 0: u32 });
    implements!(SlotId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(SlotId: Send, Sync);
    let _: fn(SlotId) -> usize = SlotId::index;
    implements!(usize: From<SlotId>);
}

fn table<I: From<usize> + Into<usize>, T>() {
    implements!(Table<Reg, u8>: Clone, Debug, PartialEq, Eq, Hash, Default, From<Vec<u8>>);
    implements!(Table<Reg, u8>: FromIterator<u8>, Index<Reg>, IndexMut<Reg>, Send, Sync);
    let _: fn(&mut Table<I, T>, T) -> I = Table::push;
    let _: fn(&Table<I, T>) -> usize = Table::len;
    let _: fn(&Table<I, T>) -> bool = Table::is_empty;
    let _: fn(&Table<I, T>, I) -> Option<&T> = Table::get;
    fn ids<I: From<usize> + Into<usize>, T>(
        this: &Table<I, T>,
    ) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        Table::ids(this)
    }
    fn iter<I: From<usize> + Into<usize>, T>(
        this: &Table<I, T>,
    ) -> impl DoubleEndedIterator<Item = (I, &T)> {
        Table::iter(this)
    }
    let _: fn(&Table<I, T>) -> &[T] = Table::values;
    let _: fn(&mut Table<I, T>) -> &mut [T] = Table::values_mut;
}

fn variable_id() {
    builds!(VariableId { 0: u32 });
    implements!(VariableId: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, From<usize>);
    implements!(VariableId: Send, Sync);
    let _: fn(VariableId) -> usize = VariableId::index;
    implements!(usize: From<VariableId>);
}

fn callee() {
    matches_in_full!(Callee { Direct(FunctionId), Pointer(Operand) });
    implements!(Callee: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn instruction() {
    matches_in_full!(Instruction {
        Copy { to: Reg, from: Operand },
        Binary { to: Reg, op: BinaryOp, left: Operand, right: Operand },
        Compare { to: Reg, op: Comparison, ty: Scalar, left: Operand, right: Operand },
        Convert { to: Reg, ty: Scalar, from: Operand },
        Index { to: Reg, base: Operand, index: Operand, ty: Scalar, scale: i64 },
        Load { to: Reg, address: Operand },
        Store { address: Operand, ty: Scalar, value: Operand },
        Undefine(VariableId),
        Resize { slot: SlotId, bytes: Operand },
        Jump(Label),
        Branch { condition: Operand, when: bool, target: Label },
        Switch { ty: Scalar, value: Operand, cases: Box<[(u64, Label)]>, default: Label },
        EnterLoop(LoopId),
        Repeat { id: LoopId, head: Label },
        Call { to: Option<Reg>, callee: Callee, args: Box<[Operand]> },
        Return(Option<Operand>),
        Trap(Trap),
        Intrinsic { to: Option<Reg>, intrinsic: Intrinsic, args: Box<[Operand]> },
        Print { to: Option<Reg>, site: SiteId, stream: Operand, format: Option<Operand>, args: Box<[Operand]> },
        Skip { point: PointId, target: Label, implied: bool },
        Relax { point: PointId, place: Place },
        Gap(SiteId),
    });
    implements!(Instruction: Clone, Debug, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(&Instruction) -> Option<Reg> = Instruction::result;
    fn each_operand(this: &Instruction, visit: impl FnMut(Operand)) {
        Instruction::each_operand(this, visit)
    }
    fn each_target(this: &Instruction, visit: impl FnMut(Label)) {
        Instruction::each_target(this, visit)
    }
    let _: fn(&Instruction) -> bool = Instruction::falls_through;
}

fn intrinsic() {
    matches_in_full!(Intrinsic {
        Exit,
        CopyBytes,
        MoveBlock,
        FillBytes,
        Allocate,
        Free,
        AllocatedBytes,
        Open,
        Close,
        ReadByte,
        UnreadByte,
        AtEnd,
        Seek,
        Scan,
        ScanText,
        FormatText(SiteId),
        Pure(PureFunction),
        Returned(Scalar),
    });
    implements!(Intrinsic: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn operand() {
    matches_in_full!(Operand { Reg(Reg), Const(u64), Slot(SlotId) });
    implements!(Operand: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn place() {
    matches_in_full!(Place { Reg(Reg), Memory(Operand) });
    implements!(Place: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn trap() {
    matches_in_full!(Trap { Failure(Box<str>), Unsupported(Box<str>) });
    implements!(Trap: Clone, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn function() {
    builds!(Function {
        name: String,
        parameters: u32,
        registers: Table<Reg, Scalar>,
        slots: Table<SlotId, Slot>,
        code: Table<Label, Instruction>,
        spans: Table<Label, Option<Span>>,
    });
    implements!(Function: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn global() {
    builds!(Global {
        bytes: u32,
        initial: Vec<u8>,
        read_only: bool,
        variable: Option<VariableId>,
    });
    implements!(Global: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn home() {
    matches_in_full!(Home { Reg(Reg), Slot(SlotId), Global(GlobalId) });
    implements!(Home: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
}

fn loop_() {
    builds!(Loop { span: Option<Span> });
    implements!(Loop: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn program() {
    builds!(Program {
        functions: Table<FunctionId, Function>,
        globals: Table<GlobalId, Global>,
        variables: Table<VariableId, Variable>,
        loops: Table<LoopId, Loop>,
        components: Table<ComponentId, Component>,
        points: Table<PointId, Point>,
        sites: Table<SiteId, PrintSite>,
        main: Option<FunctionId>,
        calls: Vec<FunctionId>,
    });
    implements!(Program: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn slot() {
    builds!(Slot { bytes: u32, variable: Option<VariableId> });
    implements!(Slot: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn variable() {
    builds!(Variable {
        name: String,
        span: Span,
        ty: Option<Scalar>,
        element_bytes: Option<u32>,
        home: Home,
    });
    implements!(Variable: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn scalar() {
    matches_in_full!(Scalar {
        Bool,
        I8,
        U8,
        I16,
        U16,
        I32,
        U32,
        I64,
        U64,
        F32,
        F64,
        Pointer
    });
    implements!(Scalar: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(Scalar) -> u32 = Scalar::bytes;
    let _: fn(Scalar) -> u32 = Scalar::bits;
    let _: fn(Scalar) -> bool = Scalar::is_float;
    let _: fn(Scalar) -> bool = Scalar::is_signed;
    let _: fn(Scalar, u64) -> u64 = Scalar::wrap;
    let _: fn(Scalar, u64) -> i64 = Scalar::extend;
    let _: fn(Scalar, u64) -> f64 = Scalar::to_f64;
    let _: fn(Scalar) -> u64 = Scalar::uninitialized;
}

fn span_at_the_root(span: Span) -> faultline_ir::Span {
    span
}
