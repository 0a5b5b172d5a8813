//! Names the kind of mistake that a program makes, so that a class's programs can be grouped by it.
//! The name quotes no code.

use faultline_interp::{Crash, Termination};
use faultline_ir::ComponentKind;
use faultline_repair::Rule;
use faultline_testing::tested::TestedProgram;

use crate::explain::causes::{Cause, CauseKind};
use crate::rank::Ranking;

/// From the most telling evidence that there is: a known cause at the first place, the rule of its
/// fix, the way in which the run ends, or the kind of code that is blamed.
pub(crate) fn name(
    tested: &TestedProgram,
    causes: &[Cause],
    ranking: &Ranking,
) -> Option<&'static str> {
    let first = ranking.candidates.first().filter(|_| ranking.is_sure);
    let statement = first.map(|it| it.place.statement(tested));
    let is_there = |cause: &&Cause| statement.is_some_and(|it| it.contains(cause.span));
    let fix = first.and_then(|it| ranking.diagnoses[it.diagnosis?].fix.as_ref());
    let component = first.and_then(|it| it.place.component);
    (causes
        .iter()
        .filter(is_there)
        .find_map(|it| of_cause(it.kind)))
    .or_else(|| fix?.rules.iter().find_map(|&rule| of_rule(rule)))
    .or_else(|| of_ending(&tested.tests[*tested.failing.first()?].run.ending))
    .or_else(|| Some(of_component(tested.program.components[component?].kind)))
}

const UNINITIALIZED: &str = "A variable is used before it has a value";
const TOO_SMALL_A_TYPE: &str = "A number does not fit in its type";
const TOO_LITTLE_MEMORY: &str = "An array or a block of memory is too small";
const USE_AFTER_FREE: &str = "Memory is used after it is freed";
const INTEGER_DIVISION: &str = "Integer arithmetic loses a fraction";
const WRONG_INPUT: &str = "The input is read wrongly";
const ASSIGNMENT_FOR_COMPARISON: &str = "`=` and `==` are mixed up";
const COMPARED_ADDRESSES: &str = "Strings are compared with `==`";
const STRAY_SEMICOLON: &str = "A stray `;` or missing braces";
const WRONG_CONDITION: &str = "A condition is wrong";
const WRONG_OUTPUT: &str = "The wrong text is printed";
const MISSING_JUMP: &str = "A `break` or a `return` is missing";
const WRONG_FORMAT: &str = "A `printf` conversion does not suit its value";

fn of_cause(kind: CauseKind) -> Option<&'static str> {
    use CauseKind::*;
    Some(match kind {
        Warning("uninitialized") => UNINITIALIZED,
        Warning("overflow") | Narrowing | SignedChar | BelowZero => TOO_SMALL_A_TYPE,
        Warning("format") => WRONG_FORMAT,
        Warning("missing-return") => MISSING_JUMP,
        UseAfterFree => USE_AFTER_FREE,
        BlockSize | SizeOfPointer => TOO_LITTLE_MEMORY,
        EscapedLocal => "The address of a local variable outlives its function",
        ParameterCopy => "A function changes its own copy of a parameter",
        InputMismatch | LeftoverNewline | ReadPastEnd | KeptNewline => WRONG_INPUT,
        ComparedAddresses => COMPARED_ADDRESSES,
        IntegerDivision | Truncation => INTEGER_DIVISION,
        FloatEquality => "Floating-point numbers are compared with `==`",
        AssignmentInCondition => ASSIGNMENT_FOR_COMPARISON,
        EmptyBody => STRAY_SEMICOLON,
        MisreadCondition => WRONG_CONDITION,
        _ => return None,
    })
}

fn of_rule(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        Boundary | AllBoundaries | ShiftLoop | OffByOne | DropOffset | NumberOffByOne => {
            "Off by one"
        }
        AssignToCompare | CompareToAssign => ASSIGNMENT_FOR_COMPARISON,
        CompareStrings => COMPARED_ADDRESSES,
        OtherVariable | OtherMember | OtherElement | SwapArguments => "The wrong variable is used",
        Initialize => UNINITIALIZED,
        ExtremeStart | SolvedInitializer => "A variable starts with the wrong value",
        ResetBeforeLoop | ResetEachRound | ResetInBranch => "A variable is not reset",
        MoveOutOfLoop | MoveIntoLoop | MoveToLoopEnd | MoveOutOfBranch | MoveIntoBranch
        | SwapStatements => "A statement is in the wrong place",
        DivideAsDouble | IntToDouble => INTEGER_DIVISION,
        ComputeAsLong | WidenInteger | FloatToDouble | WidenAll => TOO_SMALL_A_TYPE,
        RoomForTerminator | SizeOfPointee | CountInBytes | OneMoreElement | LargerArray
        | AllocateElements | AllocateOneMore => TOO_LITTLE_MEMORY,
        Terminator => "A string lacks its `'\\0'`",
        AddressForInput | InputConversion | PlainInputFormat | SkipCharacter | CutNewline
        | MissingRead | SkipCount | DiscardLine | OtherEndOfText | ReadInCondition => WRONG_INPUT,
        CastPrinted | PrintAsString | MissingPrintArgument => WRONG_FORMAT,
        StraySemicolon | BraceIndented | BraceNext => STRAY_SEMICOLON,
        BreakAfterCase | LeaveLoop | ReturnAfterOutput | FinalReturn => MISSING_JUMP,
        PrintedText => WRONG_OUTPUT,
        _ => return None,
    })
}

fn of_ending(ending: &Termination) -> Option<&'static str> {
    Some(match ending {
        Termination::Endless { proved: true } | Termination::TooMuchOutput => "A loop never ends",
        Termination::Endless { proved: false } => "The program runs for too long",
        Termination::Crashed(crash) if crash.is_out_of_bounds() => "An index is out of bounds",
        Termination::Crashed(Crash::StackOverflow(_)) => "The stack overflows",
        Termination::Crashed(Crash::DivisionByZero { .. }) => "A division by zero",
        Termination::Crashed(Crash::BadPointer { .. }) => "A pointer that leads nowhere is used",
        Termination::Crashed(Crash::DoubleFree | Crash::InvalidFree(_)) => "A bad call of `free`",
        _ => return None,
    })
}

fn of_component(kind: ComponentKind) -> &'static str {
    use ComponentKind::*;
    match kind {
        Condition | SwitchValue => WRONG_CONDITION,
        LoopCondition => "A loop runs too often or too seldom",
        Assignment | ReturnValue | SubExpression | Call => "A value is computed wrongly",
        Initializer | Constant => "A constant or a starting value is wrong",
        Declaration => UNINITIALIZED,
        Jump => "A `break`, `continue` or `return` is misplaced",
        Input => WRONG_INPUT,
        OutputDropped => "Something is printed that should not be",
        OutputArgument => "The wrong value is printed",
        OutputText | OutputAnything => WRONG_OUTPUT,
        MissingText | MissingOutput => "Some output is missing",
        MissingBreak => MISSING_JUMP,
        MissingAssignment => "An assignment is missing",
    }
}
