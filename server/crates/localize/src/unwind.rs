//! Unwinding bounds for one test, from its concrete run.

use faultline_encode::Bounds;
use faultline_interp::Termination;
use faultline_ir::{Instruction, Intrinsic};
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;

/// How often the bounds were raised because nothing was found within them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Depth(pub u32);

const SLACK: u64 = 2;
/// A loop that never ended is assumed to need no more iterations than this, at first.
const MAX_RUNAWAY_ITERATIONS: u64 = 32;
const MAX_RUNAWAY_DEPTH: u32 = 12;
const MAX_GUESSED_ITERATIONS: u64 = 10;
/// The encoder's own stack has room for this many nested calls.
const MAX_CALL_DEPTH: u32 = 5_000;

pub(crate) fn bounds(tested: &TestedProgram, test: &TestRun, depth: Depth) -> Bounds {
    let (profile, scenario) = (&test.run.profile, &test.scenario);

    let input_bytes = scenario.stdin.len() + scenario.files.values().map(Vec::len).sum::<usize>();
    let text_bytes = input_bytes.max(test.expected_text().len()) as u64;
    let ended = matches!(
        test.run.ending,
        Termination::Exited(_) | Termination::Returned { .. }
    );
    let items = items_to_handle(tested, test);
    let most = profile.longest.values().iter().copied().max().unwrap_or(0);
    let needed = |seen: u64| {
        let was_stopped = test.useful_steps().is_none() && seen == most;
        let ran_away = was_stopped || (!ended && seen > 4 * text_bytes + 200 && seen >= most / 64);
        if ran_away {
            items.clamp(6, MAX_RUNAWAY_ITERATIONS)
        } else {
            seen
        }
    };
    let deepened = |bound: u64| (bound + 2 * u64::from(depth.0)) << depth.0;
    let longest = profile
        .longest
        .values()
        .iter()
        .map(|&seen| needed(seen))
        .max()
        .unwrap_or(0);
    // A run that crashed, or a loop that never ran, tells little about how long the loop should be.
    let at_least = |seen: u64| match (ended, seen) {
        (false, _) => seen.max(longest.max(items).min(MAX_GUESSED_ITERATIONS)),
        (true, 0) => longest.max(items).min(MAX_GUESSED_ITERATIONS / 2),
        (true, _) => seen,
    };
    let open_iterations =
        tested
            .program
            .loops
            .iter()
            .map(|(id, each)| match (tested.unwind, each.span) {
                (Some(unwind), Some(_)) => u64::from(unwind),
                // The library's loops go over strings, whatever they did in this run.
                (_, None) => {
                    deepened(needed(profile.longest[id]).max(input_bytes.min(256) as u64) + SLACK)
                }
                (None, Some(_)) => deepened(at_least(needed(profile.longest[id])) * 9 / 8 + SLACK),
            });
    let overflowed = !ended && profile.depth > 1000;
    let calls = if overflowed {
        MAX_RUNAWAY_DEPTH
    } else {
        profile.depth
    } + SLACK as u32;
    Bounds {
        open_iterations: open_iterations.collect(),
        certain_iterations: deepened(2 * longest.max(text_bytes) + 64)
            .max(tested.unwind.map_or(0, u64::from))
            .max(test.steps_still_to_come()),
        open_depth: tested
            .unwind
            .map_or(calls + 4 * depth.0, |unwind| {
                unwind.saturating_add(calls.min(tested.program.functions.len() as u32))
            })
            .min(MAX_CALL_DEPTH),
        certain_depth: (2 * calls + 64).min(MAX_CALL_DEPTH),
    }
}

/// How many things a loop of this test may have to read or print, one in each iteration.
fn items_to_handle(tested: &TestedProgram, test: &TestRun) -> u64 {
    let words = |text: &[u8]| {
        text.split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .count()
    };
    let program = &tested.program;
    let mut code = program
        .functions
        .values()
        .iter()
        .flat_map(|function| function.code.values());
    let has_conversion = |text: &[u8]| text.windows(2).any(|pair| pair == b"%c");
    let reads_characters = code.any(|instruction| {
        matches!(
            instruction,
            Instruction::Intrinsic {
                intrinsic: Intrinsic::ReadByte,
                ..
            }
        )
    }) || program
        .globals
        .values()
        .iter()
        .any(|global| has_conversion(&global.initial));
    let inputs = std::iter::once(&test.scenario.stdin).chain(test.scenario.files.values());
    let read: usize = inputs
        .map(|text| {
            if reads_characters {
                text.len()
            } else {
                words(text)
            }
        })
        .sum();
    let expected = test.expected_text();
    let prints_without_end = matches!(
        test.run.ending,
        Termination::TooMuchOutput | Termination::Mismatch
    );
    read.max(if prints_without_end {
        expected.len()
    } else {
        words(expected)
    }) as u64
}
