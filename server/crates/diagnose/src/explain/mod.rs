//! Puts failures and faults into words.
//!
//! [`scene`] says how a run ended, and [`causes`] recognises the classic mistakes in it. For each
//! fault, [`reasons`] chooses among a cause, the values of the fix's run and those of the witness.

pub(crate) mod causes;
mod chain;
mod computing;
mod divergence;
mod mended;
mod operands;
mod printing;
mod reasons;
pub(crate) mod scene;
mod subject;
mod watch;

use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_testing::test_run::TestId;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::{one_line, quoted, visible};

use crate::analysis::{Change, Location, Step};
pub(crate) use reasons::Explainer;

/// One test lists at most this many changes at one place.
const MAX_CHANGES_PER_TEST: usize = 8;
const SKIPPED: &str = "skipped";

/// Why one place is a fault.
pub(crate) struct Explanation {
    pub message: String,
    pub witness: Vec<Change>,
    pub chain: Vec<Step>,
    /// The test that the message speaks of.
    test: Option<TestId>,
    /// The component of the first wrong value in that test, and which execution of it, from 0.
    moment: Option<(ComponentId, u32)>,
}

impl Explanation {
    fn new(message: String, test: Option<TestId>) -> Self {
        Self {
            message,
            witness: Vec::new(),
            chain: Vec::new(),
            test,
            moment: None,
        }
    }

    fn with_witness(self, witness: Vec<Change>) -> Self {
        Self { witness, ..self }
    }

    /// A fix's run shows only a test's first change. The search's witness adds the later ones where
    /// it starts alike, and has the tests that were not run beside the fix.
    fn completed_by(mut self, witnessed: Self) -> Self {
        for changes in witnessed.witness.chunk_by(|a, b| a.test == b.test) {
            let first = &changes[0];
            match self
                .witness
                .iter()
                .position(|known| known.test == first.test)
            {
                Some(at)
                    if (self.witness[at].execution, &self.witness[at].needed)
                        == (first.execution, &first.needed) =>
                {
                    self.witness
                        .splice(at + 1..at + 1, changes[1..].iter().cloned());
                }
                Some(_) => {}
                None => self.witness.extend_from_slice(changes),
            }
        }
        self
    }
}

pub(crate) fn step(tested: &TestedProgram, span: Span, message: String) -> Step {
    Step::new(Location::of(span, &tested.sources), message)
}

fn code_at(tested: &TestedProgram, span: Span) -> String {
    one_line(tested.sources.text(span))
}

fn overlap(first: Span, second: Span) -> bool {
    first.file == second.file && first.start < second.end && second.start < first.end
}

/// "1 byte", "2 bytes"
fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn code(tested: &TestedProgram, component: ComponentId) -> String {
    let component = &tested.program.components[component];
    let text = tested.sources.text(component.span);
    // `*p = q` would read as a store through the pointer that it declares.
    let declares = matches!(
        component.kind,
        ComponentKind::Initializer | ComponentKind::Declaration
    );
    one_line(if declares {
        text.trim_start_matches('*')
    } else {
        text
    })
}

/// Where a missing statement belongs, seen from what is underlined.
fn side(tested: &TestedProgram, component: ComponentId) -> String {
    let component = &tested.program.components[component];
    let Some(gap) = component.gap else {
        return "here".to_owned();
    };
    let neighbour = tested.sources.text(gap.neighbour);
    let keyword = neighbour
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .next()
        .unwrap_or("");
    let what = match keyword {
        "for" | "while" | "do" => " loop",
        "if" => " `if`",
        "switch" => " `switch`",
        _ => "",
    };
    format!("{} this{what}", if gap.after { "after" } else { "before" })
}

/// " in iteration 3", " the 2nd time", or nothing where there is only one time.
fn moment(change: &Change) -> String {
    match (change.execution, change.iteration) {
        (None, _) => String::new(),
        (_, Some(iteration)) => format!(" in iteration {iteration}"),
        (Some(1), None) => String::new(),
        (Some(execution), None) => format!(" the {} time", ordinal(execution)),
    }
}

fn ordinal(number: u32) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

/// " (and 2 more times)", if a test needs more than one change at a place.
fn repeats(count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        2 => " (and once more later)".to_owned(),
        _ => format!(" (and {} more times later)", count - 1),
    }
}

/// The same change, once for each failing test.
fn in_every_test(tested: &TestedProgram, actual: Option<String>, needed: &str) -> Vec<Change> {
    let mut failing = tested.failing.clone();
    failing.sort();
    let change = |test: TestId| Change {
        test: tested.tests[test].name.clone(),
        execution: None,
        iteration: None,
        actual: actual.clone(),
        needed: needed.to_owned(),
    };
    failing.into_iter().map(change).collect()
}
