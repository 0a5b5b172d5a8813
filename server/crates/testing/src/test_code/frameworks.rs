//! What the general rules cannot know about a test framework. Each has a file, and a row in [`ALL`].

mod acutest;
mod built_in;
mod ceedling;
mod check;
mod cmocka;
mod criterion;
mod cunit;
mod greatest;
mod minunit;
mod munit;
mod unity;
mod utest;

use std::path::Path;

use faultline_frontend::{Build, Translation};
use faultline_interp::{Crash, PointerState, Termination};
use faultline_ir::source::Sources;
use faultline_ir::{
    AnnotatedProgram, Facts, FunctionId, Instruction, Label, Operand, Origin, Program,
};
use rustc_hash::FxHashSet;

use super::cases::Case;
use super::checks::Convention;
use super::flow::Flow;
use super::signals::Signal;
use super::survey::{Survey, direct_callee, global_at};
use super::{Details, processes, words};
pub use built_in::is_built_in;
pub(super) use built_in::{FOLDER as BUILT_IN_FOLDER, WithBuiltIns};

static ALL: [&Framework; 11] = [
    &unity::UNITY,
    &greatest::GREATEST,
    &utest::UTEST,
    &minunit::MINUNIT,
    &munit::MUNIT,
    &acutest::ACUTEST,
    &cmocka::CMOCKA,
    &check::CHECK,
    &criterion::CRITERION,
    &cunit::CUNIT,
    &ceedling::BUILT_IN_UNITY,
];

type ComplaintReader = fn(&[u8]) -> Option<Details>;

pub(super) struct Framework {
    /// How the names of its files start, if projects have a copy of them.
    name: &'static str,
    /// A function or a global that it always has.
    landmark: &'static str,
    /// How the names of its functions and globals start.
    prefixes: &'static [&'static str],
    /// If it finds none, the general search is used.
    pub cases: fn(&Survey) -> Vec<Case>,
    /// The functions that are called when a check has failed.
    failing: &'static [&'static str],
    /// Those that are called to ignore a case.
    ignoring: &'static [&'static str],
    /// Any other way in which it fails or ignores a case.
    other_signal: fn(&Survey, &Flow, Label) -> Option<Signal>,
    pub convention: Option<Convention>,
    pub wrapper: Option<Wrapper>,
    /// Reads the output that follows a failed check.
    pub read_complaint: Option<ComplaintReader>,
    /// The exit status does not show a failure.
    pub hides_failures: bool,
    /// Macros that keep it in one process, and away from what is not modelled.
    defines: &'static [&'static str],
    /// Globals that do so when they start as 1.
    switches: &'static [&'static str],
    /// The function that stands for the process in which it would run one case.
    forking: Option<&'static str>,
    /// It has a handler for the signals of a crash, and goes on with the next case.
    catches_crashes: bool,
    /// Those of its built-in version, if it has one.
    files: &'static [built_in::File],
}

/// A function that runs one case with its fixtures, and finds the test function in a structure.
#[derive(Clone, Copy)]
pub(super) struct Wrapper {
    pub function: &'static str,
    /// Which one points at the structure.
    pub parameter: u32,
    pub offset: u64,
}

/// A framework that the general rules understand.
const PLAIN: Framework = Framework {
    name: "",
    landmark: "",
    prefixes: &[],
    cases: |_| Vec::new(),
    failing: &[],
    ignoring: &[],
    other_signal: |_, _, _| None,
    convention: None,
    wrapper: None,
    read_complaint: None,
    hides_failures: false,
    defines: &[],
    switches: &[],
    forking: None,
    catches_crashes: false,
    files: &[],
};

pub(super) fn used_by(program: &AnnotatedProgram) -> Option<&'static Framework> {
    let functions = program.functions.values().iter().map(|it| it.name.as_str());
    let globals = program
        .globals
        .values()
        .iter()
        .filter_map(|it| Some(program.variables[it.variable?].name.as_str()));
    let mut names = functions.chain(globals);
    names.find_map(|name| ALL.into_iter().find(|it| it.landmark == name))
}

/// After which endings of one case the later ones still run.
pub(crate) fn survived_endings(program: &AnnotatedProgram) -> fn(&Termination) -> bool {
    match used_by(program) {
        Some(framework) if framework.forking.is_some() => |ending| {
            matches!(
                ending,
                Termination::Crashed(_)
                    | Termination::Exited(1..)
                    | Termination::Endless { proved: true }
            )
        },
        Some(framework) if framework.catches_crashes => {
            |ending| matches!(ending, Termination::Crashed(it) if !matches!(it, Crash::Aborted(_)))
        }
        _ => |ending| matches!(ending, Termination::Crashed(it) if goes_unnoticed(it)),
    }
}

/// Whether a compiled program mostly runs on after it.
fn goes_unnoticed(crash: &Crash) -> bool {
    match crash {
        Crash::BadPointer { state, .. } => {
            matches!(state, PointerState::Freed | PointerState::Returned)
        }
        _ => matches!(crash, Crash::OutOfBounds(_) | Crash::Unterminated(_)),
    }
}

/// Parts of the names of files whose macros make tests, which are best shown where they are made.
pub(super) fn test_macro_files() -> Vec<String> {
    let names = ALL.iter().map(|it| it.name).filter(|it| !it.is_empty());
    let words = [
        "test",
        "check",
        "unit",
        "spec",
        "suite",
        "mock",
        "criterion",
    ];
    names.chain(words).map(str::to_owned).collect()
}

pub(super) fn is_framework_file(path: &Path) -> bool {
    is_built_in(path) || ALL.iter().any(|it| it.has_file(path))
}

/// Adds to the build what the frameworks need that a compile has met, and says whether it did.
pub(super) fn adapt(build: &mut Build, files: &mut WithBuiltIns, compiled: &Translation) -> bool {
    let paths = || {
        compiled
            .sources
            .files
            .values()
            .iter()
            .map(|file| &file.path)
    };
    let (mut defines, mut units) = (Vec::new(), Vec::new());
    for framework in ALL {
        if paths().any(|path| framework.has_file(path)) {
            defines.extend(framework.defines.iter().map(|&it| it.to_owned()));
        }
        if let [(header, _), (unit, _), ..] = framework.files
            && paths().any(|path| *path == built_in::path_of(header))
        {
            units.extend([built_in::SHARED_UNIT, unit].map(built_in::path_of));
        }
    }
    if let Some(runner) = compiled
        .program
        .as_ref()
        .and_then(|it| ceedling::runner(it, &compiled.sources))
    {
        files.runner = Some(runner);
        units.push(built_in::path_of(built_in::RUNNER));
    }
    defines.extend(
        compiled
            .program
            .iter()
            .flat_map(processes::macros_for_wrapping),
    );
    defines.retain(|it| !build.define.contains(it));
    units.retain(|it| !build.sources.contains(it));
    let has_changed = !defines.is_empty() || !units.is_empty();
    build.request.define.extend(defines);
    build.request.sources.extend(units);
    has_changed
}

/// Makes the framework run in one process, and takes the places out of built-in code, which nobody
/// can open.
pub(super) fn prepare(
    framework: Option<&Framework>,
    program: &mut Program,
    facts: &Facts,
    sources: &Sources,
) {
    processes::wrap(program, facts, sources);
    if let Some(name) = framework.and_then(|it| it.forking) {
        processes::isolate(program, sources, name);
    }
    let switches = framework.map_or(&[][..], |it| it.switches);
    for global in program.globals.values_mut() {
        if global
            .variable
            .is_some_and(|id| switches.contains(&program.variables[id].name.as_str()))
        {
            global.initial = vec![1];
        }
    }
    for (function, facts) in program
        .functions
        .values_mut()
        .iter_mut()
        .zip(facts.functions.values())
    {
        if facts
            .definition
            .is_some_and(|it| is_built_in(&sources.files[it.file].path))
        {
            function.spans.values_mut().fill(None);
        }
    }
}

impl Framework {
    /// `unity.c` and `unity_fixture.h`, but not `unity_demo.c`.
    fn has_file(&self, path: &Path) -> bool {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let rest = stem
            .strip_prefix(self.name)
            .filter(|_| !self.name.is_empty());
        rest.is_some_and(|rest| {
            rest.is_empty()
                || rest.starts_with('_')
                    && words::has_word(rest, &["fixture", "internals", "memory", "config"])
        })
    }

    pub(super) fn is_prefix_of(&self, name: &str) -> bool {
        self.prefixes.iter().any(|prefix| name.starts_with(prefix))
    }

    /// Its own functions: those in its files, and those that its macros define from head to foot.
    pub(super) fn functions(
        &self,
        program: &AnnotatedProgram,
        sources: &Sources,
    ) -> FxHashSet<FunctionId> {
        let defined = program
            .facts
            .functions
            .iter()
            .filter(|it| matches!(it.1.origin, Origin::User | Origin::Trusted));
        let is_own = |&(id, facts): &(FunctionId, &faultline_ir::FunctionFacts)| {
            let name = &program.functions[id].name;
            facts.definition.is_some_and(|span| {
                is_framework_file(&sources.files[span.file].path)
                    && (name != "main" || is_built_in(&sources.files[span.file].path))
                    || !sources.text(span).ends_with('}')
                        && (self.is_prefix_of(name) || name == "main")
            })
        };
        defined.filter(is_own).map(|it| it.0).collect()
    }

    pub(super) fn signal(&self, survey: &Survey, flow: &Flow, label: Label) -> Option<Signal> {
        match direct_callee(flow.at(label)).map(|id| survey.name(id)) {
            Some(name) if self.failing.contains(&name) => Some(Signal::Fails),
            Some(name) if self.ignoring.contains(&name) => Some(Signal::Ignores),
            _ => (self.other_signal)(survey, flow, label),
        }
    }
}

/// The name of the global that an instruction writes.
fn stored_global<'a>(survey: &Survey<'a>, instruction: &Instruction) -> Option<&'a str> {
    let Instruction::Store {
        address: Operand::Const(address),
        ..
    } = *instruction
    else {
        return None;
    };
    let program = survey.program;
    let variable = program.globals[global_at(program, address)?].variable?;
    Some(&program.variables[variable].name)
}

/// `a` and `b` of a definition that starts with `MACRO(a, b`.
fn two_names(definition: &str) -> Option<(&str, &str)> {
    two_of(definition.split_once('(')?.1)
}

/// The first two of a list of names.
fn two_of(arguments: &str) -> Option<(&str, &str)> {
    let (first, rest) = arguments.split_once(',')?;
    Some((first.trim(), words::leading_name(rest.trim_start())))
}
