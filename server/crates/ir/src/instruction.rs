//! The instruction set.
//!
//! Code is a flat list. Every jump goes forward, except [`Instruction::Repeat`], so that the
//! encoder can merge paths by always advancing the one that is furthest behind.

use crate::ops::{BinaryOp, Comparison};
use crate::pure::PureFunction;
use crate::{FunctionId, Label, LoopId, PointId, Reg, Scalar, SiteId, SlotId, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg),
    /// Bits of the type that the instruction expects. Addresses of globals are constants too.
    Const(u64),
    /// The address of a slot of the current frame.
    Slot(SlotId),
}

/// Where a scalar lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Reg(Reg),
    /// At this address.
    Memory(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FunctionId),
    Pointer(Operand),
}

/// A register operand always has the width of the type that its instruction names; integers and
/// pointers of one width may stand in for each other. A result has the type of its register.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Copies the bits, also between a float and an integer of one width.
    Copy {
        to: Reg,
        from: Operand,
    },
    /// Both operands have the type of `to`.
    Binary {
        to: Reg,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    },
    /// `to` is a `Bool`.
    Compare {
        to: Reg,
        op: Comparison,
        ty: Scalar,
        left: Operand,
        right: Operand,
    },
    Convert {
        to: Reg,
        ty: Scalar,
        from: Operand,
    },
    /// `address::moved(base, index * scale)`, with `index` extended from the integer type `ty`.
    Index {
        to: Reg,
        base: Operand,
        index: Operand,
        ty: Scalar,
        scale: i64,
    },
    Load {
        to: Reg,
        address: Operand,
    },
    Store {
        address: Operand,
        ty: Scalar,
        value: Operand,
    },
    /// A declaration without an initializer: the variable holds the uninitialized pattern again.
    Undefine(VariableId),
    /// Gives a slot of variable length its size in bytes (a `U64`) and the uninitialized pattern.
    Resize {
        slot: SlotId,
        bytes: Operand,
    },

    Jump(Label),
    /// Jumps if the `Bool` equals `when`.
    Branch {
        condition: Operand,
        when: bool,
        target: Label,
    },
    Switch {
        ty: Scalar,
        value: Operand,
        cases: Box<[(u64, Label)]>,
        default: Label,
    },
    /// Starts the count of a loop's iterations. It stands just before the loop's head.
    EnterLoop(LoopId),
    /// The one jump back to a loop's head. A backward `goto` is a loop of its own.
    Repeat {
        id: LoopId,
        head: Label,
    },
    /// Arguments go to the callee's first registers, and the result to `to`, cut or zero-extended
    /// to the receiver's width. A surplus argument is dropped, and a missing one is uninitialized.
    Call {
        to: Option<Reg>,
        callee: Callee,
        args: Box<[Operand]>,
    },
    /// Without a value, a caller that wants one gets the uninitialized pattern.
    Return(Option<Operand>),
    Trap(Trap),

    Intrinsic {
        to: Option<Reg>,
        intrinsic: Intrinsic,
        args: Box<[Operand]>,
    },
    /// `fprintf`; `to` is an `I32`. `format` is an address, and absent where the site has the text.
    /// `args` are promoted, with the types that the site lists.
    Print {
        to: Option<Reg>,
        site: SiteId,
        stream: Operand,
        format: Option<Operand>,
        args: Box<[Operand]>,
    },

    /// Does nothing while the point's component is healthy; otherwise it may jump forward.
    /// `implied` says that the component can achieve the same without this jump.
    Skip {
        point: PointId,
        target: Label,
        implied: bool,
    },
    /// Does nothing while the point's component is healthy; otherwise it may overwrite the place.
    /// A place in memory that cannot be written is left alone.
    Relax {
        point: PointId,
        place: Place,
    },
    /// Does nothing while the site's components are healthy; otherwise it may print.
    Gap(SiteId),
}

/// Ends the run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Trap {
    /// A failed `assert`, `abort` and the like: the test fails, for this reason.
    Failure(Box<str>),
    /// What was reached is not modelled, so the test has no verdict. The text names it.
    Unsupported(Box<str>),
}

/// What cannot be written in C. Sizes are `U64`; streams are `Pointer`; other numbers are `I32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    /// `(status)`
    Exit,
    /// `(to, from, bytes)`, as `memmove`; with no bytes, nothing is checked.
    CopyBytes,
    /// `(to, from, bytes)`, as `CopyBytes` and then `Free` of `from`, into a block that was just
    /// allocated. For `realloc`: it costs little when a block only grows.
    MoveBlock,
    /// `(to, byte, bytes)`, as `memset`; with no bytes, nothing is checked.
    FillBytes,
    /// `(bytes, zeroed) -> pointer`; null, and no object, when over `MAX_OBJECT_BYTES`.
    Allocate,
    /// `(pointer)`; null is allowed.
    Free,
    /// `(pointer) -> bytes` of the live heap object that starts there; anything else is a crash.
    AllocatedBytes,
    /// `(name, mode) -> stream`, as `fopen` on the test's own files.
    Open,
    /// `(stream)`, as `fclose`: reading and writing fail from then on. Closing a file twice is a crash.
    Close,
    /// `(stream) -> byte or -1`, as `fgetc`.
    ReadByte,
    /// `(stream, byte)`, as `ungetc` of one byte.
    UnreadByte,
    /// `(stream) -> flag`, as `feof`.
    AtEnd,
    /// `(stream, offset: I64, whence) -> position: I64`, or -1. It clears the end-of-file flag.
    Seek,
    /// `(stream, format, targets…) -> count`, as `fscanf`.
    Scan,
    /// `(text, format, targets…) -> count`, as `sscanf`.
    ScanText,
    /// `(buffer, bytes, format, args…) -> length`, as `snprintf`, with the types that the site lists.
    FormatText(SiteId),
    /// `(words…) -> U64`; each argument is 64 bits wide.
    Pure(PureFunction),
    /// `(equal: Bool, actual)` ends a test of one call: it passes if `equal`. The type is that of
    /// `actual`, where `Pointer` stands for a string.
    Returned(Scalar),
}

impl Instruction {
    /// The register that this instruction overwrites, whatever it held.
    pub fn result(&self) -> Option<Reg> {
        match *self {
            Self::Copy { to, .. }
            | Self::Binary { to, .. }
            | Self::Compare { to, .. }
            | Self::Convert { to, .. }
            | Self::Index { to, .. }
            | Self::Load { to, .. } => Some(to),
            Self::Call { to, .. } | Self::Intrinsic { to, .. } | Self::Print { to, .. } => to,
            _ => None,
        }
    }

    /// Calls `visit` on each operand that this instruction reads.
    pub fn each_operand(&self, mut visit: impl FnMut(Operand)) {
        let (fixed, rest): ([Option<Operand>; 2], &[Operand]) = match self {
            Self::Copy { from: only, .. }
            | Self::Convert { from: only, .. }
            | Self::Load { address: only, .. }
            | Self::Resize { bytes: only, .. }
            | Self::Branch {
                condition: only, ..
            }
            | Self::Switch { value: only, .. }
            | Self::Return(Some(only))
            | Self::Relax {
                place: Place::Memory(only),
                ..
            } => ([Some(*only), None], &[]),
            Self::Relax {
                place: Place::Reg(reg),
                ..
            } => ([Some(Operand::Reg(*reg)), None], &[]),
            Self::Binary { left, right, .. }
            | Self::Compare { left, right, .. }
            | Self::Index {
                base: left,
                index: right,
                ..
            }
            | Self::Store {
                address: left,
                value: right,
                ..
            } => ([Some(*left), Some(*right)], &[]),
            Self::Call {
                callee: Callee::Pointer(pointer),
                args,
                ..
            } => ([Some(*pointer), None], args),
            Self::Call { args, .. } | Self::Intrinsic { args, .. } => ([None, None], args),
            Self::Print {
                stream,
                format,
                args,
                ..
            } => ([Some(*stream), *format], args),
            _ => return,
        };
        fixed
            .iter()
            .flatten()
            .chain(rest)
            .for_each(|operand| visit(*operand));
    }

    /// Calls `visit` on each label that this instruction can jump to.
    pub fn each_target(&self, mut visit: impl FnMut(Label)) {
        match self {
            Self::Jump(target)
            | Self::Branch { target, .. }
            | Self::Repeat { head: target, .. }
            | Self::Skip { target, .. } => visit(*target),
            Self::Switch { cases, default, .. } => {
                cases.iter().for_each(|(_, target)| visit(*target));
                visit(*default);
            }
            _ => {}
        }
    }

    /// Whether the next instruction can follow this one.
    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_)
                | Self::Switch { .. }
                | Self::Repeat { .. }
                | Self::Return(_)
                | Self::Trap(_)
        )
    }
}
