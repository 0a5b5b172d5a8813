//! Reads a program and its tests, or says what is wrong with them.

use std::path::{Path, PathBuf};

use faultline_frontend::{Build, Call, Request};
use faultline_ir::Span;
use faultline_ir::source::{Files, MemoryFiles, Problem, Sources};
use faultline_suite::{LoadedPlan, PlannedTest, TestPlan};
use faultline_testing::clock::Clock;
use faultline_testing::test_code::{self, Harness};
use faultline_testing::tested::Compiled;

use crate::analysis::{Error, Location, Options, Report, Warning};
use crate::{grade, reference, selection};

/// Its place, its code and its message.
pub(crate) type CompilerWarning = (Span, &'static str, String);

pub(crate) struct Loaded {
    pub suite: TestPlan,
    /// The files that the tests' spans refer to.
    pub suite_sources: Sources,
    pub compiled: Compiled,
    pub harness: Harness,
    /// The compiler's.
    pub warnings: Vec<CompilerWarning>,
    pub tokens: Vec<Span>,
    pub fingerprint: u128,
}

/// Puts what it has to say into `report`: errors, warnings, notes and sources.
pub(crate) fn load(
    files: &dyn Files,
    tests: LoadedPlan,
    options: &Options,
    clock: &Clock,
    report: &mut Report,
) -> Option<Loaded> {
    let path = &tests.program;
    if let Err(error) = files.read(path) {
        report.errors.push(Error {
            location: None,
            message: format!("cannot read {}: {error}", path.display()),
        });
        return None;
    }
    report.notes.extend(tests.notes);
    let mut suite = match tests.plan_without_tests {
        Some(plan) if options.generator.is_some() => plan,
        _ => {
            report.untested = tests.untested;
            add_problems(report, &tests.errors, &tests.sources);
            tests.plan.filter(|_| tests.errors.is_empty())?
        }
    };
    report.grade = Some(grade::of(&suite.tests, &[]));
    let is_given = |it: &PathBuf| {
        options
            .sources
            .iter()
            .any(|given| files.resolve(given) == files.resolve(it))
    };
    if !suite.sources.iter().any(is_given) {
        suite.sources.extend_from_slice(&options.sources);
    }
    let files = &reference::settle_helpers(files, &mut suite, options, path);

    let test_names = selection::keep_tests(&mut suite, options);
    let mut build = Build::from(request(path, &suite, options));
    let stop = || clock.is_up();
    let (compiled, harness) = test_code::compile(files, &mut build, &suite, &options.only, &stop);
    add_problems(report, &compiled.errors, &compiled.sources);
    report.warnings.extend(
        compiled
            .warnings
            .iter()
            .cloned()
            .map(|(span, code, message)| {
                Warning::new(Location::of(span, &compiled.sources), code, message)
            }),
    );
    let (calls, runs_of_main): (Vec<_>, Vec<_>) = suite
        .tests
        .iter()
        .partition(|test| test.scenario.call.is_some());
    let mut misfits: Vec<_> = compiled
        .call_errors
        .into_iter()
        .map(|(index, message)| (calls[index], message))
        .collect();
    if compiled
        .program
        .as_ref()
        .is_some_and(|program| program.main.is_none())
    {
        // Only in a sidecar can a test be at fault for that.
        let in_sidecar = |test: &PlannedTest| {
            test.defined_at.is_some_and(|span| {
                tests.sources.files[span.file]
                    .path
                    .extension()
                    .is_some_and(|it| it == "toml")
            })
        };
        match runs_of_main.first() {
            Some(&test) if in_sidecar(test) => misfits.push((
                test,
                "it runs `main`, but the program has none; give the test a `call`".to_owned(),
            )),
            Some(_) => report.errors.push(Error {
                location: None,
                message: format!("{} has no `main`", path.display()),
            }),
            None => {}
        }
    }
    report
        .errors
        .extend(misfits.into_iter().map(|(test, message)| {
            Error {
                location: test
                    .defined_at
                    .map(|span| Location::of(span, &tests.sources)),
                message: format!("test \"{}\": {message}", test.name),
            }
        }));
    let program = compiled.program.filter(|_| report.errors.is_empty())?;
    selection::check_names(&test_names, &harness, options, report);
    if !report.errors.is_empty() {
        return None;
    }
    let texts = compiled.sources.files.values().iter();
    let files = texts.fold(MemoryFiles::default(), |files, file| {
        files.with(&file.path, file.text.as_bytes())
    });

    Some(Loaded {
        suite,
        suite_sources: tests.sources,
        compiled: Compiled {
            program,
            sources: compiled.sources,
            build,
            files,
        },
        warnings: compiled.warnings,
        harness,
        tokens: compiled.tokens,
        fingerprint: compiled.fingerprint,
    })
}

fn request(path: &Path, suite: &TestPlan, options: &Options) -> Request {
    let calls = suite
        .tests
        .iter()
        .filter_map(|test| test.scenario.call.as_ref())
        .map(|call| Call {
            expression: call.expression.clone(),
            returns: call.returns.clone(),
            tolerance: call.tolerance(),
        });
    Request {
        sources: suite.sources.clone(),
        include: suite.include.clone(),
        define: suite.define.clone(),
        trust: suite.trust.clone(),
        root: options.root.clone(),
        calls: calls.collect(),
        memory: options.memory_bytes().try_into().unwrap_or(usize::MAX),
        ..Request::new(path)
    }
}

fn add_problems(report: &mut Report, problems: &[Problem], sources: &Sources) {
    report
        .sources
        .extend(sources.files.values().iter().cloned());
    report.errors.extend(problems.iter().map(|problem| Error {
        location: problem.span.map(|span| Location::of(span, sources)),
        message: problem.message.clone(),
    }));
}
