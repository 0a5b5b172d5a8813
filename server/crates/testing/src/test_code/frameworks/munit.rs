//! µnit: the cases are the entries of `MunitTest` arrays, and return 0, or 2 to be skipped.

use faultline_ir::{Operand, address};

use super::super::cases::{calls_of, listed_after_names};
use super::super::survey::global_at;
use super::{Case, Convention, Framework, PLAIN, Survey, Wrapper};

pub(super) static MUNIT: Framework = Framework {
    name: "munit",
    landmark: "munit_errorf_ex",
    prefixes: &["munit_"],
    cases,
    failing: &["munit_errorf_ex"],
    convention: Some(Convention::ZeroPasses { ignored: Some(2) }),
    wrapper: Some(Wrapper {
        function: "munit_test_runner_exec",
        parameter: 1,
        offset: 8,
    }),
    defines: &["MUNIT_NO_FORK", "MUNIT_NO_BUFFER", "MUNIT_NO_NL_LANGINFO"],
    forking: Some("munit_test_runner_exec"),
    ..PLAIN
};

/// A `MunitSuite` is a prefix, its tests, its inner suites, and two `int`s.
const SUITE_WORDS: usize = 4;
/// A `MunitTest` is a name, three functions, its options and its parameters.
const TEST_WORDS: usize = 6;
const MAX_DEPTH: usize = 16;

/// Each name starts with the prefixes of its suites, if those are static.
fn cases(survey: &Survey) -> Vec<Case> {
    let mut cases = Vec::new();
    for arguments in ["munit_suite_main", "munit_suite_main_custom"]
        .into_iter()
        .flat_map(|it| calls_of(survey, it))
    {
        if let Some(&Operand::Const(suite)) = arguments.first() {
            add_suite(survey, suite, "", 0, &mut cases);
        }
    }
    let starts =
        |id| survey.calls(id, "munit_suite_main") || survey.calls(id, "munit_suite_main_custom");
    cases.extend(listed_after_names(survey, starts));
    cases
}

fn add_suite(survey: &Survey, suite: u64, outer: &str, depth: usize, cases: &mut Vec<Case>) {
    let text = |pointer| survey.literal(Operand::Const(pointer));
    let prefix = format!(
        "{outer}{}",
        text(word(survey, suite, 0)).unwrap_or_default()
    );
    let (tests, suites) = (word(survey, suite, 1), word(survey, suite, 2));
    let listed = (0..).step_by(TEST_WORDS).map_while(|at| {
        let function =
            address::function_at(word(survey, tests, at + 1), survey.program.functions.len())?;
        let name = format!("{prefix}{}", text(word(survey, tests, at))?);
        Some(Case { function, name })
    });
    cases.extend(listed);
    let inner = (0..)
        .step_by(SUITE_WORDS)
        .take_while(|&at| depth < MAX_DEPTH && word(survey, suites, at) != 0);
    for at in inner {
        let inner = address::moved(suites, 8 * at as u64);
        if inner != suite {
            add_suite(survey, inner, &prefix, depth + 1, cases);
        }
    }
}

/// The initial value of a pointer in a global; 0 where there is none.
fn word(survey: &Survey, pointer: u64, index: usize) -> u64 {
    let initial = global_at(survey.program, pointer).map(|id| &survey.program.globals[id].initial);
    let bytes = initial
        .into_iter()
        .flatten()
        .skip(address::offset(pointer) as usize + 8 * index);
    bytes
        .take(8)
        .enumerate()
        .map(|(at, &byte)| u64::from(byte) << (8 * at))
        .sum()
}
