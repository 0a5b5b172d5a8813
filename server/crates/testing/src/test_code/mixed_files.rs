//! Finds the test functions in a file that also holds the code under test, by their names and by
//! what they do.

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_ir::FileId;
use faultline_ir::source::Sources;
use rustc_hash::FxHashSet;

use crate::clock::Stop;
use crate::limits::is_editable;

/// How the names of functions start that make one check.
const HELPERS: [&str; 4] = ["assert", "expect_eq", "expect_true", "check_eq"];
/// A function that does nothing but this many checks is a test, whatever they check.
const MANY_CHECKS: usize = 3;

/// A function of the program, in whatever file.
pub(super) struct Known<'a> {
    pub name: &'a str,
    /// It is already known to be test code.
    pub is_test: bool,
    pub has_parameters: bool,
}

struct Function<'a> {
    outline: &'a Outline,
    body: NodeId,
    name: &'a str,
    has_parameters: bool,
}

/// The names of the test functions in `files`. With `only_exits`, no test looks at the output.
pub(super) fn tests(
    sources: &Sources,
    files: &FxHashSet<FileId>,
    known: Vec<Known>,
    only_exits: bool,
    stop: Stop,
) -> FxHashSet<String> {
    if !is_editable(sources) {
        return FxHashSet::default();
    }
    let outline = |&id: &FileId| Outline::new(id, sources.files[id].text.clone(), stop);
    let outlines: Vec<Outline> = files.iter().map(outline).collect();
    let own: FxHashSet<&str> = known.iter().map(|function| function.name).collect();
    let is_test = |function: &Function| function.is_named_as_test() || function.only_checks(&own);
    let (mut tests, others): (Vec<_>, Vec<_>) =
        outlines.iter().flat_map(defined).partition(is_test);
    let known_tests = known.iter().filter(|it| it.is_test && !it.has_parameters);
    let found_tests = tests.iter().filter(|test| !test.has_parameters);
    let runnable: FxHashSet<&str> = (known_tests.map(|test| test.name))
        .chain(found_tests.map(|test| test.name))
        .collect();
    // A runner may name its tests in a macro call, and `main` may also be the only judge.
    let is_runner = |function: &Function| {
        let called = if function.name == "main" && only_exits {
            &own
        } else {
            &runnable
        };
        function.takes_nothing()
            && function
                .names_below(function.body)
                .any(|name| called.contains(name))
            && !function.computes(&runnable)
    };
    tests.extend(others.into_iter().filter(is_runner));
    tests.iter().map(|test| test.name.to_owned()).collect()
}

/// `assert`, `mu_assert`, `CHECK`, `EXPECT_EQ` and the like.
fn is_check(callee: &str) -> bool {
    callee.contains("assert")
        || ["ASSERT", "CHECK", "EXPECT", "REQUIRE"]
            .iter()
            .any(|word| callee.contains(word))
}

fn defined(outline: &Outline) -> impl Iterator<Item = Function<'_>> {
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
            && !self.computes(&FxHashSet::default())
    }

    /// Counting failures under an `if` is no computing, nor is adding up what `tests` return.
    fn computes(&self, tests: &FxHashSet<&str>) -> bool {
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
                    _ if self.names_below(effect).any(|name| tests.contains(name)) => false,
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
