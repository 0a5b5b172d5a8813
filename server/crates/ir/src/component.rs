//! The places that can be blamed, and what each may do when it is at fault.

use crate::{ComponentId, LoopId, PointId, Scalar, Span, VariableId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub kind: ComponentKind,
    /// What is underlined: a condition alone, a statement without its semicolon, a declarator with
    /// its initializer, a macro's name and body. For something missing, the neighbouring statement
    /// or, if that is compound, its head.
    pub span: Span,
    /// The whole statement or call that it is part of. Components that share it are one place.
    pub statement: Span,
    /// The condition of the nearest `if`, loop or `switch` around it. For a sub-expression, the
    /// expression or statement around it.
    pub parent: Option<ComponentId>,
    /// The innermost loop that it runs in; a loop's condition and step run in that loop.
    pub in_loop: Option<LoopId>,
    /// The scalar variables that its text names, in order.
    pub mentions: Vec<VariableId>,
    /// Where a missing statement would go.
    pub gap: Option<Gap>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ComponentKind {
    /// Of an `if` or a `?:`.
    Condition,
    LoopCondition,
    SwitchValue,
    /// Also `++`, `--` and the start and step of a `for`.
    Assignment,
    Initializer,
    ReturnValue,
    Call,
    /// `break`, `continue`, `goto`, and a `return` without a value.
    Jump,
    /// A declaration without an initializer.
    Declaration,
    /// A constant macro, an enum constant or a global initializer: one value for all uses and tests.
    Constant,
    Input,
    /// An output call that should not run, at least at times.
    OutputDropped,
    /// An output call whose format should be one other, in all tests.
    OutputText,
    OutputArgument,
    /// An output call that should print something else altogether.
    OutputAnything,
    /// Output is missing, and is the same text in all tests.
    MissingText,
    MissingOutput,
    MissingBreak,
    MissingAssignment,
    /// Only in a program that was compiled for refinement.
    SubExpression,
}

impl ComponentKind {
    /// Whether one change has to serve all executions in all tests.
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Constant | Self::OutputText | Self::MissingText)
    }

    pub fn is_condition(self) -> bool {
        matches!(
            self,
            Self::Condition | Self::LoopCondition | Self::SwitchValue
        )
    }

    /// Whether it changes what is printed, rather than what is computed.
    pub fn is_output(self) -> bool {
        matches!(
            self,
            Self::OutputDropped
                | Self::OutputText
                | Self::OutputArgument
                | Self::OutputAnything
                | Self::MissingText
                | Self::MissingOutput
        )
    }

    pub fn is_missing(self) -> bool {
        matches!(
            self,
            Self::MissingText | Self::MissingOutput | Self::MissingBreak | Self::MissingAssignment
        )
    }
}

/// A position between statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    /// The whole statement next to it, with its semicolon or closing brace.
    pub neighbour: Span,
    /// Whether the gap comes after the neighbour, rather than before.
    pub after: bool,
    /// The neighbour is the body of an `if` or a loop, without braces.
    pub needs_braces: bool,
}

/// One `Skip` or `Relax` marker. No two markers share a point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub component: ComponentId,
    /// The type of the place that a `Relax` overwrites; absent for a `Skip`.
    pub ty: Option<Scalar>,
    /// For a pointer, the size of what it points at (at least 1).
    pub stride: u32,
    /// The source text that names the place: an assignment's left side, an argument, a variable.
    pub subject: Option<Span>,
}

/// What an unhealthy component does at one point, instead of nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Deviation {
    pub point: PointId,
    /// Which arrival at the point in this run, from 0; absent for all of them.
    pub execution: Option<u32>,
    /// What a `Relax` stores; a `Skip` jumps and ignores it.
    pub value: u64,
}

/// A call that prints, or a gap where one may be missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PrintSite {
    pub style: PrintStyle,
    /// The call as a `printf` format: `%c` for `putchar(c)`, `hi\n` for `puts("hi")`, and empty for
    /// a gap. Absent when only known at run time.
    pub format: Option<Vec<u8>>,
    /// A `long double` takes two entries, `U64` each: the significand, then sign and exponent.
    pub arguments: Vec<PrintArgument>,
    /// The whole call, if it is the user's.
    pub call: Option<Span>,
    /// The string or character literals that give the format, if they stand in the call itself.
    pub literal: Option<Span>,
    /// Its `OutputDropped`.
    pub dropped: Option<ComponentId>,
    /// Its `OutputText` or `MissingText`; needs a known format.
    pub text: Option<ComponentId>,
    /// Its `OutputAnything` or `MissingOutput`.
    pub anything: Option<ComponentId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PrintStyle {
    /// `printf` and `fprintf`.
    #[default]
    Printf,
    Puts,
    Fputs,
    /// `putchar`, `putc` and `fputc`.
    Putchar,
    Gap,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintArgument {
    pub ty: Scalar,
    /// Half of a `long double`.
    pub extended: bool,
    pub span: Option<Span>,
    /// Its `OutputArgument`.
    pub component: Option<ComponentId>,
}
