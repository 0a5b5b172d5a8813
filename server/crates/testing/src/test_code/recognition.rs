//! Tells the test code of a program that checks itself from the code that it tests.
//!
//! Skipping a check or flipping the exit status makes any such program pass, so test code is
//! trusted. Whole files are recognized first; [`super::mixed_files`] looks into the others.

use std::path::Path;

use faultline_ir::source::Sources;
use faultline_ir::{AnnotatedProgram, FileId, FunctionId, Instruction, Origin, Trap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frameworks::{self, Framework};
use super::survey::{Mention, direct_mentions, mentions_through_tables};
use super::words::{self, Complaint, Tally};
use super::{Expectation, mixed_files};
use crate::clock::Stop;

#[derive(Default)]
pub(super) struct TestCode {
    /// Those that hold nothing else.
    pub files: FxHashSet<FileId>,
    pub functions: Vec<String>,
}

/// A program that was compiled with none of its test code trusted.
struct Untrusted<'a> {
    program: &'a AnnotatedProgram,
    sources: &'a Sources,
    /// The user's functions, each with the file that it belongs to.
    functions: Vec<(FunctionId, FileId)>,
}

/// Unless `guesses`, only a framework and the functions that use it are test code.
pub(super) fn find(
    program: &AnnotatedProgram,
    sources: &Sources,
    expectation: Expectation,
    guesses: bool,
    stop: Stop,
) -> TestCode {
    let framework = frameworks::used_by(program);
    if framework.is_none() && (!guesses || expectation.is_fed) {
        return TestCode::default();
    }
    let untrusted = Untrusted::new(program, sources);
    let mut files: FxHashSet<FileId> = (sources.files.iter())
        .filter(|(_, file)| frameworks::is_framework_file(&file.path))
        .map(|(id, _)| id)
        .collect();
    if framework.is_none() && !untrusted.has_code_outside(&files) {
        files.clear();
    }
    if guesses {
        untrusted.add_test_files(&mut files, expectation);
    }
    let in_files = untrusted
        .functions
        .iter()
        .filter(|it| files.contains(&it.1));
    let mut tests: FxHashSet<FunctionId> = in_files.map(|it| it.0).collect();
    tests.extend(framework.into_iter().flat_map(|it| untrusted.tied_to(it)));
    if guesses {
        untrusted.add_from_mixed_files(&mut tests, &files, expectation, stop);
    }
    let is_tested = |it: &(FunctionId, _)| !tests.contains(&it.0) && untrusted.name(it.0) != "main";
    if framework.is_none() && !untrusted.functions.iter().any(is_tested) {
        return TestCode::default();
    }
    // The first name stands for all in a note, so it should be one of the main file's.
    let mut found = Vec::from_iter(
        untrusted
            .functions
            .iter()
            .filter(|it| tests.contains(&it.0)),
    );
    found.sort_by_key(|it| program.facts.functions[it.0].definition);
    TestCode {
        functions: found
            .iter()
            .map(|it| untrusted.name(it.0).to_owned())
            .collect(),
        files,
    }
}

impl<'a> Untrusted<'a> {
    fn new(program: &'a AnnotatedProgram, sources: &'a Sources) -> Self {
        let mut homes: FxHashMap<&str, Option<FileId>> = FxHashMap::default();
        let functions = program.facts.functions.iter().filter_map(|(id, facts)| {
            let definition = facts.definition.filter(|_| facts.origin == Origin::User)?;
            // What a macro defines from head to foot belongs where that macro is written.
            let text = sources.text(definition);
            let name = words::leading_name(text);
            let home = (!text.ends_with('}')).then(|| {
                *homes
                    .entry(name)
                    .or_insert_with(|| file_defining(sources, name))
            });
            Some((id, home.flatten().unwrap_or(definition.file)))
        });
        Self {
            functions: functions.collect(),
            program,
            sources,
        }
    }

    fn name(&self, id: FunctionId) -> &'a str {
        &self.program.functions[id].name
    }

    fn in_file(&self, file: FileId) -> impl Iterator<Item = FunctionId> {
        self.functions
            .iter()
            .filter(move |it| it.1 == file)
            .map(|it| it.0)
    }

    fn has_code_outside(&self, files: &FxHashSet<FileId>) -> bool {
        let mut outside = self.functions.iter().filter(|it| !files.contains(&it.1));
        outside.any(|it| self.name(it.0) != "main")
    }

    /// A rule that would leave no code under test has taken too much, and gives way to the next.
    fn add_test_files(&self, files: &mut FxHashSet<FileId>, expectation: Expectation) {
        let paths = || {
            self.sources
                .files
                .iter()
                .map(|(id, file)| (id, file.path.as_path()))
        };
        let shared = shared_folders(paths().map(|it| it.1));
        let is_in_test_folder = |path: &Path| {
            let mut folders = path.parent().into_iter().flat_map(Path::iter).skip(shared);
            folders.any(|folder| words::names_a_test_folder(&folder.to_string_lossy()))
        };
        let is_named = |(id, path): (FileId, &Path)| {
            words::names_a_test_file(path)
                || words::may_name_a_test_file(path) && self.holds_tests(id, expectation)
        };
        type Rule<'r> = &'r dyn Fn((FileId, &Path)) -> bool;
        let rules: [Rule; 3] = [
            &|file| is_named(file) || is_in_test_folder(file.1),
            &is_named,
            &|file| words::names_a_test_file(file.1),
        ];
        for rule in rules {
            let mut more = files.clone();
            more.extend(paths().filter(|&file| rule(file)).map(|it| it.0));
            // `test2.c` with a header of helpers may well be an exam.
            let has_other_unit = paths().any(|(id, path)| {
                !more.contains(&id) && path.extension().is_some_and(|it| it == "c")
            });
            let is_convincing = has_other_unit
                || more
                    .iter()
                    .any(|&id| self.holds_tests(id, expectation) || self.asserts(id));
            if is_convincing && self.has_code_outside(&more) {
                *files = more;
                return;
            }
        }
    }

    fn holds_tests(&self, file: FileId, expectation: Expectation) -> bool {
        self.in_file(file).any(|id| {
            let name = self.name(id);
            words::names_a_test(name) && self.program.functions[id].parameters == 0
                || name == "main" && !expectation.checks_output
                || self.makes_a_check(id)
        })
    }

    fn asserts(&self, file: FileId) -> bool {
        let mut code = self
            .in_file(file)
            .flat_map(|id| self.program.functions[id].code.values());
        code.any(|it| matches!(it, Instruction::Trap(Trap::Failure(_))))
    }

    /// Whether it prints `FAIL`, or is named as a check and counts failures.
    fn makes_a_check(&self, id: FunctionId) -> bool {
        let program = self.program;
        let complains = |instruction: &Instruction| match *instruction {
            Instruction::Print { site, .. } => {
                program.sites[site].format.as_ref().is_some_and(|it| {
                    words::complaint_in(&String::from_utf8_lossy(it)) == Some(Complaint::Verdict)
                })
            }
            _ => false,
        };
        let counts = |global: &str| words::tally_named(global) == Some(Tally::Failures);
        program.functions[id].code.values().iter().any(complains)
            || words::names_a_check(self.name(id)) && self.names_in(id).any(counts)
    }

    /// The functions and globals that a function names.
    fn names_in(&self, id: FunctionId) -> impl Iterator<Item = &'a str> {
        let program = self.program;
        direct_mentions(program, id)
            .into_iter()
            .filter_map(move |mention| match mention {
                Mention::Global(id) => Some(
                    program.variables[program.globals[id].variable?]
                        .name
                        .as_str(),
                ),
                Mention::Call(id) | Mention::Address(id) => {
                    Some(program.functions[id].name.as_str())
                }
            })
    }

    /// The framework's own functions, those that use it, and the fixtures that it calls.
    fn tied_to(&self, framework: &Framework) -> Vec<FunctionId> {
        let own = framework.functions(self.program, self.sources);
        let is_tied = |&id: &FunctionId| {
            own.contains(&id)
                || matches!(self.name(id), "setUp" | "tearDown")
                || framework.is_prefix_of(self.name(id))
                || self.names_in(id).any(|name| framework.is_prefix_of(name))
        };
        self.functions
            .iter()
            .map(|it| it.0)
            .filter(is_tied)
            .collect()
    }

    /// Beside test files, only a file with `main` or other test code in it can hold more.
    fn add_from_mixed_files(
        &self,
        tests: &mut FxHashSet<FunctionId>,
        files: &FxHashSet<FileId>,
        expectation: Expectation,
        stop: Stop,
    ) {
        let has_test_files = self.functions.iter().any(|it| files.contains(&it.1));
        let mixed: FxHashSet<FileId> = (self.functions.iter())
            .filter(|it| !has_test_files || self.name(it.0) == "main" || tests.contains(&it.0))
            .map(|it| it.1)
            .filter(|file| !files.contains(file))
            .collect();
        if mixed.is_empty() {
            return;
        }
        let known = self.functions.iter().map(|&(id, _)| mixed_files::Known {
            name: self.name(id),
            is_test: tests.contains(&id),
            has_parameters: self.program.functions[id].parameters > 0,
        });
        let only_exits = !expectation.checks_output;
        let names = mixed_files::tests(self.sources, &mixed, known.collect(), only_exits, stop);
        let in_mixed = || {
            self.functions
                .iter()
                .filter(|it| mixed.contains(&it.1))
                .map(|it| it.0)
        };
        tests.extend(in_mixed().filter(|&id| names.contains(self.name(id))));
        if tests.is_empty() {
            return;
        }
        let mut tables = FxHashMap::default();
        let others = self
            .functions
            .iter()
            .map(|it| it.0)
            .filter(|id| !tests.contains(id));
        let used_by_others: FxHashSet<FunctionId> = others
            .flat_map(|id| mentions_through_tables(self.program, id, &mut tables))
            .filter_map(Mention::function)
            .collect();
        let is_helper = |&id: &FunctionId| {
            self.name(id) != "main" && !used_by_others.contains(&id) && self.makes_a_check(id)
        };
        tests.extend(Vec::from_iter(in_mixed().filter(is_helper)));
    }
}

/// How many leading folders the project's files have in common. Those say nothing about any one.
fn shared_folders<'p>(paths: impl Iterator<Item = &'p Path>) -> usize {
    let mut folders = paths
        .filter(|path| !frameworks::is_built_in(path))
        .filter_map(Path::parent);
    let first = folders.next().unwrap_or(Path::new(""));
    let shared = |other: &Path| first.iter().zip(other).take_while(|(a, b)| a == b).count();
    folders.map(shared).min().unwrap_or(first.iter().count())
}

fn file_defining(sources: &Sources, name: &str) -> Option<FileId> {
    let defines = |text: &str| {
        text.match_indices(name).any(|(at, _)| {
            text[..at].trim_end_matches([' ', '\t']).ends_with("define")
                && words::leading_name(&text[at..]) == name
        })
    };
    let mut files = sources.files.iter().filter(|_| !name.is_empty());
    files
        .find(|(_, file)| defines(&file.text))
        .map(|(id, _)| id)
}
