//! What the runs and the witnesses say about the changes that are worth trying.

use faultline_interp::{Crash, PointerState, Termination, WarningKind};
use faultline_ir::Span;
use faultline_testing::finding::Finding;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

use super::formats::c_literal;

const MAX_NUMBERS: usize = 60;
const MAX_WORDS: usize = 40;
/// How much of a test's input and output is searched for numbers and words.
const MAX_READ_BYTES: usize = 400;

pub(crate) struct Hints {
    /// The whole numbers that witnesses need at places.
    pub needed: Vec<(Span, i32)>,
    /// The numbers in the failing tests, and their neighbours.
    pub numbers: Vec<i32>,
    /// The words in the expected outputs of the failing tests.
    pub words: Vec<String>,
    /// As a literal, a one-word answer such as `NO` or `-1` that is expected where nothing is printed.
    pub missing_answer: Option<String>,
    /// The declarations of variables that are read too early.
    pub uninitialized: Vec<Span>,
    /// The tests expect several things, so no constant can spell them all out.
    pub varied: bool,

    pub overflows: bool,
    /// Where failing tests were seen to overflow.
    pub overflowing: Vec<Span>,
    /// The letters that stand alone in the failing tests, as the keys of a menu do.
    pub letters: Vec<char>,
    /// A failing test crashes in a way that too small a block or array could explain.
    pub out_of_bounds: bool,
    /// Where failing tests read or write through a null pointer.
    pub null_accesses: Vec<Span>,
    /// A failing test uses memory that was freed, or whose function has returned.
    pub uses_freed: bool,
    /// In a failing test, a function ends without returning its value.
    pub missing_return: bool,
    pub hangs: bool,
    /// A failing test has a byte over 127, which is negative as a `char`.
    pub has_high_bytes: bool,
    /// A failing test has a number with a decimal point.
    pub fractions: bool,
    /// A failing test prints a negative number, and expects none.
    pub prints_negative: bool,
    /// A failing test expects a number first, and one word more than is printed.
    pub lacks_a_number: bool,
}

fn start_of(text: &[u8]) -> String {
    String::from_utf8_lossy(&text[..text.len().min(MAX_READ_BYTES)]).into_owned()
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>, limit: usize) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if kept.len() < limit && !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

fn has_negative(text: &[u8]) -> bool {
    (text.windows(2)).any(|it| it[0] == b'-' && it[1].is_ascii_digit())
}

fn word_count(text: &[u8]) -> usize {
    let words = text.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty()).count()
}

fn is_null_access(crash: &Crash) -> bool {
    use PointerState::{NearNull, Null};
    matches!(
        crash,
        Crash::BadPointer {
            state: Null | NearNull,
            ..
        }
    )
}

fn is_use_of_freed(crash: &Crash) -> bool {
    use PointerState::{Freed, Returned};
    matches!(
        crash,
        Crash::DoubleFree
            | Crash::BadPointer {
                state: Freed | Returned,
                ..
            }
    )
}

impl Hints {
    pub(crate) fn new(tested: &TestedProgram, needed: Vec<(Span, i32)>) -> Self {
        let failing: Vec<&TestRun> = tested
            .failing
            .iter()
            .take(16)
            .map(|&id| &tested.tests[id])
            .collect();
        let texts: Vec<String> = (failing.iter())
            .flat_map(|test| {
                [
                    start_of(test.expected_text()),
                    start_of(&test.scenario.stdin),
                    test.scenario.args.join(" "),
                ]
            })
            .collect();
        let tokens = || texts.iter().flat_map(|text| text.split_whitespace());
        let numbers = tokens().filter_map(|token| token.parse::<i32>().ok());
        let answers = texts
            .iter()
            .step_by(3)
            .flat_map(|text| text.split(|it: char| !it.is_alphabetic()));
        let warnings = || failing.iter().flat_map(|test| &test.run.warnings);
        let crashes = || {
            failing.iter().filter_map(|test| match &test.run.ending {
                Termination::Crashed(crash) => Some((crash, test.run.stopped_at)),
                _ => None,
            })
        };
        let variables = warnings().filter(|it| it.kind == WarningKind::Uninitialized);
        let declaration = |it: &faultline_interp::RunWarning| {
            it.variable
                .map_or(it.span, |id| tested.program.variables[id].span)
        };
        let is_answer = |text: &&[u8]| {
            let word = text.trim_ascii();
            (1..=12).contains(&text.len()) && word.iter().all(u8::is_ascii_alphabetic)
                || matches!(word, b"0" | b"-1")
        };
        let silent = failing.iter().filter(|test| test.run.output.is_empty());
        let wanted = tested.tests.values().iter().map(|test| {
            (
                test.expected_text(),
                &test.scenario.call,
                test.scenario.exit,
            )
        });
        Self {
            needed,
            numbers: distinct(
                numbers.flat_map(|it| [it, it.saturating_add(1), it.saturating_sub(1)]),
                MAX_NUMBERS,
            ),
            words: distinct(
                answers.filter(|it| it.len() > 1).map(String::from),
                MAX_WORDS,
            ),
            missing_answer: silent
                .map(|test| test.expected_text())
                .find(is_answer)
                .map(c_literal),
            uninitialized: distinct(variables.map(declaration), 16),
            varied: distinct(wanted, 2).len() > 1,
            overflows: warnings()
                .any(|it| matches!(it.kind, WarningKind::Overflow | WarningKind::Shift))
                || tokens().any(|it| it.parse::<i64>().is_ok() && it.parse::<i32>().is_err()),
            overflowing: distinct(
                warnings()
                    .filter(|it| it.kind == WarningKind::Overflow)
                    .map(|it| it.span),
                4,
            ),
            letters: distinct(
                tokens()
                    .filter_map(|it| it.parse().ok())
                    .filter(char::is_ascii_alphabetic),
                8,
            ),
            out_of_bounds: crashes().any(|(crash, _)| !matches!(crash, Crash::Aborted(_))),
            null_accesses: distinct(
                crashes()
                    .filter(|(crash, _)| is_null_access(crash))
                    .filter_map(|(_, at)| at),
                4,
            ),
            uses_freed: crashes().any(|(crash, _)| is_use_of_freed(crash)),
            missing_return: warnings().any(|it| it.kind == WarningKind::MissingReturn),
            hangs: failing.iter().any(|test| test.useful_steps().is_none()),
            has_high_bytes: texts.iter().any(|text| !text.is_ascii()),
            fractions: tokens().any(|it| it.contains('.') && it.parse::<f64>().is_ok()),
            prints_negative: (failing.iter())
                .any(|test| has_negative(&test.run.output) && !has_negative(test.expected_text())),
            lacks_a_number: failing.iter().any(|test| {
                test.expected_text().first().is_some_and(u8::is_ascii_digit)
                    && word_count(test.expected_text()) == word_count(&test.run.output) + 1
            }),
        }
    }

    /// The values needed of the places around a span.
    pub(crate) fn needed_at(&self, span: Span) -> Vec<i32> {
        let around = self.needed.iter().filter(|(place, _)| place.contains(span));
        distinct(around.map(|&(_, value)| value), 8)
    }
}

/// The integers that findings put in at places.
pub(crate) fn needed_values(tested: &TestedProgram, findings: &[Finding]) -> Vec<(Span, i32)> {
    let program = &tested.program;
    let mut needed = Vec::new();
    for finding in findings {
        for (&component, &value) in &finding.global.constants {
            needed.push((program.components[component].statement, value as i32));
        }
        for deviation in finding
            .witnesses
            .iter()
            .take(8)
            .flat_map(|it| it.deviations.iter().take(2))
        {
            let point = &program.points[deviation.point];
            let component = &program.components[point.component];
            let ty = point
                .ty
                .filter(|ty| !ty.is_float() && !component.kind.is_condition());
            let value = ty.and_then(|ty| i32::try_from(ty.extend(deviation.value)).ok());
            needed.extend(value.map(|value| (component.statement, value)));
        }
    }
    needed
}
