//! One run of a program that needs no tests, with all that can be said about it.

use std::path::Path;

use faultline_interp::{DEFAULT_STEPS, Execution, Termination};
use faultline_ir::source::Files;
use faultline_ir::{Instruction, Intrinsic, Program};
use faultline_suite::{PlannedTest, Scenario, load_build};
use faultline_testing::counters::Counters;
use faultline_testing::limits::RunLimits;
use faultline_testing::runs::{Runner, Runs};
use faultline_testing::tested::TestedProgram;
use serde::Serialize;

use super::Session;
use super::member::Context;
use crate::analysis::{Cancel, Location, Options, Report, Status, Warning};
use crate::explain::causes::{self, CauseKind};
use crate::explain::{scene, step};
use crate::{load, verdicts};

/// A run that asks for files of the disk is made again with them, so many times at most.
const MAX_RUNS: usize = 16;

/// What came of running a program once.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SingleRun {
    /// Its one test fails if the run crashed or did not end, and has the reason.
    #[serde(flatten)]
    pub report: Report,
    #[serde(serialize_with = "as_text")]
    pub stdout: Vec<u8>,
    #[serde(serialize_with = "as_text")]
    pub stderr: Vec<u8>,
    /// The status, if the program came to its end.
    pub exit: Option<i32>,
    /// Whether the program has any code that reads a stream.
    #[serde(skip)]
    pub may_read_input: bool,
}

fn as_text<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&String::from_utf8_lossy(bytes))
}

impl Session {
    /// Runs `main` once, whatever tests the file has. The program may read the files under
    /// `options.root`, and changes none. `None` if cancelled.
    pub fn run_once(
        &mut self,
        files: &dyn Files,
        args: &[String],
        stdin: &[u8],
        options: &Options,
        cancel: &Cancel,
    ) -> Option<SingleRun> {
        let scenario = Scenario {
            args: args.to_vec(),
            stdin: stdin.to_vec(),
            ..Scenario::default()
        };
        let mut tested = None;
        let report = self.run(options, cancel, |session, context| {
            let mut report = Report::new(context.file.to_owned(), Status::Error);
            tested = run(files, &session.path, scenario, context, &mut report);
            report
        })?;
        let run = tested.as_ref().map(|tested| &*tested.tests.values()[0].run);
        Some(SingleRun {
            report,
            stdout: run.map_or(Vec::new(), |run| run.output.clone()),
            stderr: run.map_or(Vec::new(), |run| run.error_output.clone()),
            exit: run.and_then(|run| match run.ending {
                Termination::Exited(status) => Some(status),
                _ => None,
            }),
            may_read_input: tested
                .as_ref()
                .is_some_and(|tested| reads_input(&tested.program)),
        })
    }
}

fn run(
    files: &dyn Files,
    path: &Path,
    scenario: Scenario,
    context: &Context,
    report: &mut Report,
) -> Option<TestedProgram> {
    let (options, clock) = (context.options, &context.clock);
    let mut plan = load_build(files, path, options.root.as_deref());
    if let Some(plan) = &mut plan.plan {
        // With no input at all, `main` could be taken for test code, of which nothing is said.
        let with_input = Scenario {
            stdin: b"\n".into(),
            ..Scenario::default()
        };
        plan.tests = vec![PlannedTest::new("run".into(), with_input.into())];
    }
    let mut loaded = load::load(files, plan, options, clock, report)?;
    loaded.suite.tests[0].scenario.basics = scenario;
    let runner = Runner {
        program: &loaded.compiled.program,
        limits: RunLimits {
            steps: loaded.suite.steps.unwrap_or(DEFAULT_STEPS),
            memory_bytes: options.memory_bytes() / 2,
            runs_on: loaded.suite.steps.is_none(),
        },
        threads: 1,
        clock,
        counters: &Counters::default(),
    };
    let mut tests = Vec::new();
    for _ in 0..MAX_RUNS {
        tests = Runs::default().run_tests(&runner, &loaded.suite.tests);
        let found = wanted_files(files, &tests[0].run, options.root.as_deref());
        if found.is_empty() {
            break;
        }
        loaded.suite.tests[0].scenario.files.extend(found);
    }
    let limits = runner.limits;
    let tested = TestedProgram::new(loaded.compiled, tests, limits, None);
    verdicts::record(report, &tested, &loaded.suite.tests, &loaded.suite_sources);
    scene::judge_leaks(report, &tested, loaded.suite.leaks.unwrap_or_default());
    let test = &tested.tests.values()[0];
    report.notes.extend(scene::slowness(&tested, &test.run));

    let causes = causes::in_tests(&tested, &[test], &loaded.warnings, &|| clock.is_up());
    // The report has these already, as its warnings and as the history of the crash.
    let new = causes
        .into_iter()
        .filter(|it| !matches!(it.kind, CauseKind::Warning(_) | CauseKind::UseAfterFree));
    let warnings = new.map(|cause| Warning {
        related: (cause.related.into_iter())
            .map(|(span, what)| step(&tested, span, what))
            .collect(),
        ..Warning::new(
            Location::of(cause.span, &tested.sources),
            "pitfall",
            cause.message,
        )
    });
    report.warnings.splice(0..0, warnings);
    Some(tested)
}

/// The files under `root` that the run did not find, with their contents.
fn wanted_files(files: &dyn Files, run: &Execution, root: Option<&Path>) -> Vec<(String, Vec<u8>)> {
    let read = |name: &String| {
        let path = files.resolve(&root?.join(name))?;
        let contents = path
            .starts_with(files.resolve(root?)?)
            .then(|| files.read(&path))?;
        Some((name.clone(), contents.ok()?))
    };
    run.missing_files.iter().filter_map(read).collect()
}

fn reads_input(program: &Program) -> bool {
    let mut code = program
        .functions
        .values()
        .iter()
        .flat_map(|function| function.code.values());
    code.any(|it| {
        matches!(
            it,
            Instruction::Intrinsic {
                intrinsic: Intrinsic::Scan | Intrinsic::ReadByte,
                ..
            }
        )
    })
}
