//! Tells the test code of a program that checks itself from the code that it tests.
//!
//! Skipping a check or flipping the exit status makes any such program pass, so test code is trusted.

use std::path::Path;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::source::Sources;
use faultline_suite::TestPlan;
use rustc_hash::FxHashSet;

use crate::clock::Stop;
use crate::limits::is_editable;

const FRAMEWORKS: [&str; 6] = ["unity", "minunit", "munit", "greatest", "acutest", "utest"];
/// How the names of functions start that make one check.
const HELPERS: [&str; 4] = ["assert", "expect_eq", "expect_true", "check_eq"];
/// A function that does nothing but this many checks is a test, whatever they check.
const MANY_CHECKS: usize = 3;

struct Function<'a> {
    outline: &'a Outline,
    body: NodeId,
    name: &'a str,
    has_parameters: bool,
    is_in_test_file: bool,
}

/// The names of the test functions. There are none if the suite feeds the program anything, or says
/// itself what to trust.
pub fn functions(suite: &TestPlan, sources: &Sources, stop: Stop) -> Vec<String> {
    let scenarios = || suite.tests.iter().map(|test| &test.scenario);
    let is_fed =
        scenarios().any(|it| !it.stdin.is_empty() || !it.args.is_empty() || it.call.is_some());
    if is_fed || !suite.trust.is_empty() || !is_editable(sources) {
        return Vec::new();
    }
    let only_exits = scenarios().all(|it| it.stdout.is_none());
    let outlines: Vec<Outline> = sources
        .files
        .iter()
        .map(|(id, file)| Outline::new(id, file.text.clone(), stop))
        .collect();
    let paths = || {
        sources
            .files
            .values()
            .iter()
            .map(|file| file.path.as_path())
    };
    let has_code_elsewhere =
        paths().any(|path| path.extension().is_some_and(|it| it == "c") && !is_test_file(path));
    let all: Vec<Function> = outlines
        .iter()
        .zip(paths())
        .flat_map(|(outline, path)| defined(outline, has_code_elsewhere && is_test_file(path)))
        .collect();

    select(&all, only_exits)
}

fn select(all: &[Function], only_exits: bool) -> Vec<String> {
    let own: FxHashSet<&str> = all.iter().map(|function| function.name).collect();
    let is_test = |function: &&Function| {
        function.is_in_test_file || function.is_named_as_test() || function.only_checks(&own)
    };
    let (mut tests, mut others): (Vec<&Function>, Vec<&Function>) = all.iter().partition(is_test);
    let runnable: FxHashSet<&str> = tests
        .iter()
        .filter(|test| !test.has_parameters)
        .map(|test| test.name)
        .collect();
    // A runner may name its tests in a macro call, and `main` may also be the only judge.
    let is_runner = |function: &mut &Function| {
        let called = if function.name == "main" && only_exits {
            &own
        } else {
            &runnable
        };
        function.takes_nothing()
            && function
                .names_below(function.body)
                .any(|name| called.contains(name))
            && !function.computes()
    };
    tests.extend(others.extract_if(.., is_runner));
    match others.iter().all(|function| function.name == "main") {
        true => Vec::new(),
        false => tests
            .iter()
            .map(|function| function.name.to_owned())
            .collect(),
    }
}

/// For a report without a fix, which a wrong guess may be the reason for.
pub fn note(functions: &[String]) -> Option<String> {
    let (first, more) = functions.split_first()?;
    let names = match more.len() {
        0 => format!("`{first}` is"),
        more => format!("`{first}` and {more} more are"),
    };
    Some(format!(
        "{names} taken for test code, which is never blamed; `trust` in the sidecar overrides that"
    ))
}

fn is_test_file(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_camel_case = stem.ends_with("Test")
        || stem
            .strip_prefix("Test")
            .is_some_and(|rest| rest.starts_with(char::is_uppercase));
    let is_test_word = |word: &str| matches!(word, "test" | "tests") || FRAMEWORKS.contains(&word);
    is_camel_case || stem.to_lowercase().split(['_', '-', '.']).any(is_test_word)
}

/// `assert`, `mu_assert`, `CHECK`, `EXPECT_EQ` and the like.
fn is_check(callee: &str) -> bool {
    callee.contains("assert")
        || ["ASSERT", "CHECK", "EXPECT", "REQUIRE"]
            .iter()
            .any(|word| callee.contains(word))
}

fn defined(outline: &Outline, is_in_test_file: bool) -> impl Iterator<Item = Function<'_>> {
    let functions = outline
        .ids()
        .filter(|&id| outline[id].kind == NodeKind::Function);
    functions.filter_map(move |node| {
        let declarator = outline.child(node, NodeKind::Declarator)?;
        let has_parameters = outline[declarator]
            .children
            .iter()
            .any(|&it| outline.text(it) != "void");
        Some(Function {
            outline,
            body: outline.child(node, NodeKind::Block)?,
            name: outline.token(declarator),
            has_parameters,
            is_in_test_file,
        })
    })
}

impl Function<'_> {
    fn takes_nothing(&self) -> bool {
        !self.has_parameters || self.name == "main"
    }

    fn of_kind(&self, below: NodeId, kind: NodeKind) -> impl Iterator<Item = NodeId> {
        self.outline
            .descendants(below)
            .filter(move |&id| self.outline[id].kind == kind)
    }

    fn names_below(&self, node: NodeId) -> impl Iterator<Item = &str> {
        self.of_kind(node, NodeKind::Name)
            .map(|id| self.outline.text(id))
    }

    fn checks(&self) -> impl Iterator<Item = NodeId> {
        let outline = self.outline;
        self.of_kind(self.body, NodeKind::Call)
            .filter(move |&call| {
                outline[call]
                    .children
                    .first()
                    .is_some_and(|&callee| is_check(outline.text(callee)))
            })
    }

    /// `test_bit(flags, 3)` is no test: one with parameters has to check something.
    fn is_named_as_test(&self) -> bool {
        let name = self.name;
        let starts_as_test = name
            .strip_prefix("test")
            .is_some_and(|rest| rest.starts_with(|next: char| !next.is_ascii_lowercase()));
        let is_test = starts_as_test
            || name.ends_with("_test")
            || name.ends_with("_tests")
            || matches!(name, "setUp" | "tearDown");
        is_test && (!self.has_parameters || self.checks().next().is_some())
            || HELPERS.iter().any(|start| name.starts_with(start))
    }

    /// Whether it checks what the program's `own` functions give, and works out nothing itself.
    fn only_checks(&self, own: &FxHashSet<&str>) -> bool {
        let checks_own = |check| self.names_below(check).any(|name| own.contains(name));
        self.takes_nothing()
            && (self.checks().any(checks_own) || self.checks().count() >= MANY_CHECKS)
            && !self.computes()
    }

    /// Counting failures under an `if` is no computing.
    fn computes(&self) -> bool {
        let outline = self.outline;
        self.of_kind(self.body, NodeKind::Statement)
            .any(|statement| {
                let Some(&effect) = outline[statement].children.first() else {
                    return false;
                };
                let is_guarded = outline
                    .ancestors(statement)
                    .any(|it| outline[it].kind == NodeKind::If);
                match outline[effect].kind {
                    NodeKind::Update => !is_guarded,
                    NodeKind::Assign => {
                        outline.token(effect) != "="
                            || outline.child(effect, NodeKind::Binary).is_some()
                    }
                    _ => false,
                }
            })
    }
}
