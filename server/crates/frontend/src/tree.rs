//! The checked program: names are resolved, every expression has its type, and conversions,
//! compound assignments and the arithmetic of `long double` and `__int128` are spelled out. Nothing
//! is folded yet, because any literal may become a component.

use std::cell::Cell;

use faultline_ir::ops::{BinaryOp, Comparison};
use faultline_ir::pure::PureFunction;
use faultline_ir::{
    FunctionFacts, FunctionId, Global, GlobalId, Intrinsic, PrintStyle, Scalar, Span, Table,
    Variable, VariableId,
};
use rustc_hash::FxHashMap;

use crate::types::{BitField, Records, Type};

macro_rules! indices {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(usize);

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> usize {
                id.0
            }
        }
    )*};
}

indices!(LocalId, RecordId, TargetId, TunableId);

#[derive(Default)]
pub(crate) struct Module<'a> {
    pub records: Records<'a>,
    /// How many ids have been given to functions.
    pub functions: usize,
    /// Those that are not lowered yet.
    pub bodies: Vec<Body<'a>>,
    pub globals: Globals<'a>,
    pub variables: Table<VariableId, Variable>,
    /// Each place that names a scalar with static storage.
    pub mentions: Vec<(Span, VariableId)>,
    /// The arithmetic globals that can be assigned to.
    pub assignable_globals: Vec<VariableId>,
    pub tunables: Table<TunableId, Tunable>,
    /// The static numbers whose initializers can be blamed.
    pub initialized: Vec<(VariableId, TunableId)>,
    /// Becomes `Facts::initial_numbers`.
    pub initial_numbers: Vec<(GlobalId, u32, Span)>,
    /// For each static object that a function initializes, that function's name.
    pub owners: FxHashMap<GlobalId, &'a str>,
    /// Runs what `atexit` was given, in a program that uses it.
    pub exit_handler: Option<FunctionId>,
    /// Runs the handler of `SIGABRT`, in a program that can set one.
    pub abort_handler: Option<FunctionId>,
    /// Says that a `longjmp` is under way, in a program that uses it.
    pub jump_flag: Option<GlobalId>,
}

#[derive(Clone, Default)]
pub(crate) struct Globals<'a> {
    pub table: Table<GlobalId, Global>,
    literals: FxHashMap<&'a [u8], GlobalId>,
}

impl<'a> Globals<'a> {
    /// The read-only object with these bytes.
    pub(crate) fn literal(&mut self, bytes: &'a [u8]) -> GlobalId {
        *self.literals.entry(bytes).or_insert_with(|| {
            self.table.push(Global {
                bytes: bytes.len() as u32,
                initial: bytes.to_vec(),
                read_only: true,
                variable: None,
            })
        })
    }
}

/// A named constant of the user's, which may be at fault.
pub(crate) struct Tunable {
    pub span: Span,
    /// A case label, a static initializer or a folded value depends on it, so it cannot vary.
    pub pinned: Cell<bool>,
}

impl Tunable {
    pub(crate) fn new(span: Span) -> Self {
        Self {
            span,
            pinned: Cell::new(false),
        }
    }
}

pub(crate) struct Body<'a> {
    pub id: FunctionId,
    pub name: &'a str,
    pub facts: FunctionFacts,
    pub returns: Type<'a>,
    /// Each with the type in which it arrives.
    pub parameters: Vec<(LocalId, Type<'a>)>,
    pub locals: Table<LocalId, Local<'a>>,
    pub targets: usize,
    pub backward_gotos: Vec<Option<Span>>,
    /// For each named label, how many variables with a cleanup are in scope there.
    pub cleanups_at: FxHashMap<TargetId, usize>,
    /// Each place in it that names a scalar variable, in order. A span alone cannot tell whose they
    /// are, as all functions from one use of a macro have the same.
    pub mentions: Vec<(Span, VariableId)>,
    pub block: Statement<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub ty: Type<'a>,
    pub variable: Option<VariableId>,
    pub address_taken: bool,
    /// The call that its `cleanup` attribute asks for.
    pub cleanup: Option<&'a Expr<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Option<Span>,
    /// Without its semicolon or, if it is compound, its body.
    pub head: Option<Span>,
    /// It ends inside a macro, so nothing can be written next to it.
    pub in_macro: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    Empty,
    Expression(&'a Expr<'a>),
    Declaration(&'a [Declared<'a>]),
    Block(&'a [Statement<'a>]),
    If(&'a Expr<'a>, &'a Statement<'a>, Option<&'a Statement<'a>>),
    Loop(&'a Loop<'a>),
    Switch(&'a Switch<'a>),
    Label {
        target: TargetId,
        is_case: bool,
    },
    /// A backward one has its index in [`Body::backward_gotos`].
    Goto(TargetId, Option<usize>),
    Break,
    Continue,
    Return(Option<&'a Expr<'a>>),
}

impl<'a> Statement<'a> {
    /// One that the user did not write.
    pub(crate) fn hidden(kind: StatementKind<'a>) -> Self {
        Self {
            kind,
            span: None,
            head: None,
            in_macro: false,
        }
    }
}

pub(crate) struct Loop<'a> {
    pub keyword: Option<Span>,
    pub start: Option<Statement<'a>>,
    pub condition: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
    pub body: Statement<'a>,
    /// False for `do`.
    pub tests_first: bool,
}

pub(crate) struct Switch<'a> {
    pub value: Expr<'a>,
    pub cases: &'a [Case],
    pub default: Option<TargetId>,
    pub body: Statement<'a>,
}

/// The values from `low` to `high`, as bits of the switch's type.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub low: u64,
    pub high: u64,
    pub target: TargetId,
}

#[derive(Clone, Copy)]
pub(crate) enum Declared<'a> {
    /// Works out the length of an array, or another value that the user did not write.
    Hidden(&'a Expr<'a>),
    /// The span is that of the declarator with its initializer.
    Variable(LocalId, Option<Span>, Start<'a>),
}

/// What an object holds at first.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    Undefined,
    /// Undefined, and of this many bytes.
    Sized(&'a Expr<'a>),
    Value(&'a Expr<'a>),
    /// Zero, except for these.
    Parts(&'a [Part<'a>]),
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub offset: u64,
    pub bits: Option<BitField>,
    pub value: &'a Expr<'a>,
}

impl Part<'_> {
    pub(crate) fn is_scalar(&self) -> bool {
        self.value.ty.scalar().is_some()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub ty: Type<'a>,
    pub span: Option<Span>,
    /// The user wrote it, unlike an implicit conversion; so refinement can blame it.
    pub written: bool,
    pub has_effects: bool,
    /// It has effects, or can crash.
    pub risky: bool,
}

/// An object that stands where a value is needed is read.
#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Const(u64),
    Tunable(TunableId, u64),
    /// A read-only object: a string, or a number of two words.
    Literal {
        bytes: &'a [u8],
        in_macro: bool,
    },
    Local(LocalId),
    Global(GlobalId),
    Function(FunctionId),
    Deref(&'a Expr<'a>),
    Member(&'a Expr<'a>, u64, Option<BitField>),
    CompoundLiteral(LocalId, Start<'a>),
    AddressOf(&'a Expr<'a>),
    Convert(&'a Expr<'a>),
    Negate(&'a Expr<'a>),
    Binary(BinaryOp, &'a Expr<'a>, &'a Expr<'a>),
    /// A pointer, moved by an index times a scale.
    Offset(&'a Expr<'a>, &'a Expr<'a>, i64),
    /// This and the next three are of type `bool`, as are the operands of those three.
    Compare(Comparison, &'a Expr<'a>, &'a Expr<'a>),
    Not(&'a Expr<'a>),
    And(&'a Expr<'a>, &'a Expr<'a>),
    Or(&'a Expr<'a>, &'a Expr<'a>),
    Conditional(&'a Expr<'a>, &'a Expr<'a>, &'a Expr<'a>),
    Comma(&'a Expr<'a>, &'a Expr<'a>),
    Assign(&'a Assignment<'a>),
    /// What the target of the enclosing assignment holds.
    Old,
    /// An `__int128`, which crashes the run if it is zero.
    Divisor(&'a Expr<'a>),
    /// The second function gives the high word of a number of two words.
    Pure(PureFunction, Option<PureFunction>, &'a [Expr<'a>]),
    Call(&'a Call<'a>),
    Print(&'a Print<'a>),
    Assert(&'a Expr<'a>, &'a str),
    Fail(&'a str),
    Unmodelled(&'a str),
    /// GNU's `({ … })`.
    Block(&'a [Statement<'a>], Option<&'a Expr<'a>>),
}

#[derive(Clone, Copy)]
pub(crate) struct Assignment<'a> {
    /// Stores the operand of a compound assignment, where its effects must come first.
    pub first: Option<&'a Expr<'a>>,
    pub target: Expr<'a>,
    pub value: Expr<'a>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    /// The value uses [`ExprKind::Old`].
    Compound,
    /// Compound, and yields the old value.
    Postfix,
}

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub target: Target<'a>,
    pub arguments: &'a [Expr<'a>],
    /// For a function with `...`: how many arguments come before those.
    pub fixed: Option<usize>,
    /// For a call that reads input: where it stores it.
    pub input: Option<&'a [Destination]>,
    /// For a mathematical function: the same as a pure one, which gcc may work out in advance.
    pub folded: Option<&'a Expr<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Function(FunctionId),
    Pointer(&'a Expr<'a>),
    Intrinsic(Intrinsic),
    /// `snprintf`, with its format if that is a literal.
    Format(Option<&'a [u8]>),
}

#[derive(Clone, Copy)]
pub(crate) struct Destination {
    pub argument: usize,
    /// Absent for a string.
    pub ty: Option<Scalar>,
}

pub(crate) struct Print<'a> {
    pub style: PrintStyle,
    pub stream: Expr<'a>,
    pub to_stderr: bool,
    pub format: Format<'a>,
    /// The format, if it stands in the call.
    pub literal: Option<Span>,
    pub arguments: &'a [Expr<'a>],
}

pub(crate) enum Format<'a> {
    Known(&'a [u8]),
    Computed(Expr<'a>),
}

impl<'a> Expr<'a> {
    pub(crate) fn new(kind: ExprKind<'a>, ty: Type<'a>, span: Option<Span>) -> Self {
        use ExprKind::*;
        let of = |parts: &[&Expr]| {
            (
                parts.iter().any(|part| part.has_effects),
                parts.iter().any(|part| part.risky),
            )
        };
        let (has_effects, risky) = match kind {
            Const(_) | Tunable(..) | Literal { .. } | Local(_) | Global(_) | Function(_) | Old => {
                (false, false)
            }
            Deref(only) | Divisor(only) => (only.has_effects, true),
            AddressOf(object) => (object.has_effects, object.address_is_risky()),
            Member(only, ..) | Convert(only) | Negate(only) | Not(only) => of(&[only]),
            Binary(BinaryOp::Div | BinaryOp::Rem, left, right)
                if !ty.is_floating() && !right.is_safe_divisor() =>
            {
                (of(&[left, right]).0, true)
            }
            Binary(_, a, b)
            | Offset(a, b, _)
            | Compare(_, a, b)
            | And(a, b)
            | Or(a, b)
            | Comma(a, b) => of(&[a, b]),
            Conditional(condition, yes, no) => of(&[condition, yes, no]),
            Pure(_, _, arguments) => of(&arguments.iter().collect::<Vec<_>>()),
            CompoundLiteral(..) | Assign(_) | Call(_) | Print(_) | Assert(..) | Fail(_)
            | Unmodelled(_) | Block(..) => (true, true),
        };
        Self {
            kind,
            ty,
            span,
            written: false,
            has_effects,
            risky,
        }
    }

    pub(crate) fn constant(bits: u64, ty: Type<'a>) -> Self {
        Self::new(ExprKind::Const(bits), ty, None)
    }

    fn address_is_risky(&self) -> bool {
        match self.kind {
            ExprKind::Deref(pointer) => pointer.risky,
            ExprKind::Member(record, ..) => record.address_is_risky(),
            _ => self.risky,
        }
    }

    fn is_safe_divisor(&self) -> bool {
        matches!(self.unconverted().kind, ExprKind::Const(1..0x7FFF_FFFF))
            && self.unconverted().ty.is_integer()
    }

    /// Without the conversions that C adds.
    pub(crate) fn unconverted(&self) -> &Self {
        match self.kind {
            ExprKind::Convert(inner) if !self.written => inner.unconverted(),
            _ => self,
        }
    }

    /// The object and the contents of a compound literal that spells out a number or a pointer.
    pub(crate) fn members(&self) -> Option<(LocalId, Start<'a>)> {
        match self.unconverted().kind {
            ExprKind::CompoundLiteral(local, start @ Start::Parts(parts))
                if self.ty.is_in_memory() && parts.iter().any(Part::is_scalar) =>
            {
                Some((local, start))
            }
            _ => None,
        }
    }

    pub(crate) fn is_object(&self) -> bool {
        use ExprKind::*;
        match self.kind {
            Local(_)
            | Global(_)
            | Deref(_)
            | Literal { .. }
            | CompoundLiteral(..)
            | Unmodelled(_) => true,
            Member(record, ..) => record.is_object(),
            _ => false,
        }
    }

    /// The bytes of a string literal up to its first NUL, and whether a macro gave it.
    pub(crate) fn text(&self) -> Option<(&'a [u8], bool)> {
        match self.kind {
            ExprKind::Literal { bytes, in_macro } if self.ty.element()?.is_character() => {
                Some((bytes.split(|&byte| byte == 0).next()?, in_macro))
            }
            ExprKind::AddressOf(inner) | ExprKind::Convert(inner) if self.ty.is_pointer() => {
                inner.text()
            }
            _ => None,
        }
    }
}
