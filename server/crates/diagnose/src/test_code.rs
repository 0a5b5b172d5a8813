//! Tells the test code of a program that checks itself from the code that it tests.
//!
//! Skipping a check or flipping the exit status makes any such program pass, so test code is trusted.

use std::path::Path;

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::source::Sources;
use faultline_suite::Suite;

use crate::clock::Stop;
use crate::fix::is_editable;

const FRAMEWORKS: [&str; 6] = ["unity", "minunit", "munit", "greatest", "acutest", "utest"];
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
pub fn functions(suite: &Suite, sources: &Sources, stop: Stop) -> Vec<String> {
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

    let is_own = |name: &str| all.iter().any(|function| function.name == name);
    let is_test = |function: &&Function| {
        function.is_in_test_file || is_test_name(function.name) || function.only_checks(&is_own)
    };
    let (mut tests, mut others): (Vec<&Function>, Vec<&Function>) = all.iter().partition(is_test);
    // A runner may name its tests in a macro call, and `main` may also be the only judge.
    let is_runner = |function: &mut &Function| {
        let is_named = |name: &str| {
            tests
                .iter()
                .any(|test| test.name == name && !test.has_parameters)
        };
        let judges = function.name == "main" && only_exits && function.names().any(is_own);
        function.takes_nothing()
            && !function.computes()
            && (judges || function.names().any(is_named))
    };
    let runners: Vec<&Function> = others.extract_if(.., is_runner).collect();
    tests.extend(runners);
    match others.iter().all(|function| function.name == "main") {
        true => Vec::new(),
        false => tests
            .iter()
            .map(|function| function.name.to_owned())
            .collect(),
    }
}

fn is_test_name(name: &str) -> bool {
    let after = |prefix: &str| {
        name.strip_prefix(prefix)
            .is_some_and(|rest| rest.starts_with(|next: char| !next.is_ascii_lowercase()))
    };
    ["test", "assert", "expect"].into_iter().any(after)
        || name.ends_with("_test")
        || name.ends_with("_tests")
        || matches!(name, "setUp" | "tearDown")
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

    fn names(&self) -> impl Iterator<Item = &str> {
        self.names_below(self.body)
    }

    fn names_below(&self, node: NodeId) -> impl Iterator<Item = &str> {
        self.of_kind(node, NodeKind::Name)
            .map(|id| self.outline.text(id))
    }

    /// Whether it checks what the program's functions give, and works out nothing itself.
    fn only_checks(&self, is_own: &dyn Fn(&str) -> bool) -> bool {
        let outline = self.outline;
        let is_a_check = |&call: &NodeId| {
            outline[call]
                .children
                .first()
                .is_some_and(|&callee| is_check(outline.text(callee)))
        };
        let checks: Vec<NodeId> = self
            .of_kind(self.body, NodeKind::Call)
            .filter(is_a_check)
            .collect();
        let checks_own = checks
            .iter()
            .any(|&check| self.names_below(check).any(is_own));
        self.takes_nothing() && (checks_own || checks.len() >= MANY_CHECKS) && !self.computes()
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
