//! Recognises the classic causes of a failure, and words them for a beginner.
//!
//! A cause is something true of a failing run, or of code that it ran, that is seldom what the
//! author meant. It is evidence and no proof: the failure may still have another cause.

mod blocks;
mod clues;
mod expressions;
mod formats;
mod macros;
mod parameters;

use std::collections::{BTreeMap, BTreeSet};

use faultline_frontend::outline::{NodeId, NodeKind, Outline};
use faultline_interp::{Executable, Execution, WarningKind};
use faultline_ir::source::Sources;
use faultline_ir::{AnnotatedProgram, FileId, Span};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::limits::RunLimits;
use faultline_testing::test_run::TestRun;
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::one_line;

use crate::load::CompilerWarning;

/// Of the failing tests, the shortest so many are looked at.
const INSPECTED_TESTS: usize = 3;
/// A file in which nothing has run is read for its macros only up to this size.
const SMALL_HEADER: usize = 8 << 10;
const MAX_OUTLINED_BYTES: usize = 256 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    pub span: Span,
    pub kind: CauseKind,
    /// Complete in itself: what happens, and as a rule what to do about it.
    pub message: String,
    /// The other places that take part, each with what happens there. It may be mended at these too.
    pub related: Vec<(Span, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CauseKind {
    /// Undefined behaviour that the report has a warning for, with its code.
    Warning(&'static str),
    UseAfterFree,
    BlockSize,
    EscapedLocal,
    ParameterCopy,
    SizeOfPointer,
    InputMismatch,
    LeftoverNewline,
    ReadPastEnd,
    KeptNewline,
    ComparedAddresses,
    SharedBuffer,
    Overlap,
    SameOperand,
    IntegerDivision,
    Truncation,
    FloatEquality,
    SignedChar,
    Narrowing,
    BelowZero,
    AssignmentInCondition,
    EmptyBody,
    MisreadCondition,
    MacroParentheses,
}

impl CauseKind {
    /// Whether correct programs seldom do this, so that it is worth showing with no other evidence.
    pub(crate) fn is_strong(self) -> bool {
        !matches!(
            self,
            Self::IntegerDivision
                | Self::LeftoverNewline
                | Self::Narrowing
                | Self::BelowZero
                | Self::SignedChar
        )
    }
}

impl Cause {
    fn new(span: Span, kind: CauseKind, message: String) -> Self {
        Self {
            span,
            kind,
            message,
            related: Vec::new(),
        }
    }

    fn with(mut self, span: Span, what: impl Into<String>) -> Self {
        self.related.push((span, what.into()));
        self
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Span> {
        std::iter::once(self.span).chain(self.related.iter().map(|&(span, _)| span))
    }
}

/// The causes in the shortest failing tests, the most telling first.
pub(crate) fn find(tested: &TestedProgram, warnings: &[CompilerWarning], stop: Stop) -> Vec<Cause> {
    in_tests(tested, &inspected_tests(tested), warnings, stop)
}

pub(crate) fn in_tests(
    tested: &TestedProgram,
    tests: &[&TestRun],
    warnings: &[CompilerWarning],
    stop: Stop,
) -> Vec<Cause> {
    let inspected = inspect(&tested.program, tests, tested.limits, stop);
    // An inspected run may be cut short, so only its clues count.
    let whole = Vec::from_iter(tests.iter().map(|test| &*test.run));
    in_runs(
        &tested.program,
        &tested.sources,
        warnings,
        &whole,
        &inspected,
        stop,
    )
}

pub(super) fn inspected_tests(tested: &TestedProgram) -> Vec<&TestRun> {
    let failing = tested.failing.iter().take(INSPECTED_TESTS);
    failing.map(|&id| &tested.tests[id]).collect()
}

/// Runs the start of each test again, for its clues.
pub(crate) fn inspect(
    program: &AnnotatedProgram,
    tests: &[&TestRun],
    limits: RunLimits,
    stop: Stop,
) -> Vec<Execution> {
    let executable = Executable::inspected(program);
    let mut steps_left = budget::INSPECTION.steps();
    let mut runs = Vec::new();
    for test in tests {
        if let Some(entry) = test.entry(program).filter(|_| steps_left > 0) {
            let run = executable.execute(entry, &test.scenario, &limits.setup(steps_left, stop));
            steps_left = steps_left.saturating_sub(run.steps);
            runs.push(run);
        }
    }
    runs
}

pub(crate) fn in_runs(
    program: &AnnotatedProgram,
    sources: &Sources,
    warnings: &[CompilerWarning],
    runs: &[&Execution],
    inspected: &[Execution],
    stop: Stop,
) -> Vec<Cause> {
    let text = Text::new(program, sources, runs, stop);
    let mut causes = Vec::new();
    for run in runs {
        causes.extend(blocks::causes(&text, run));
    }
    let clues = inspected.iter().flat_map(|run| &run.clues);
    causes.extend(clues.filter_map(|clue| clues::cause(&text, clue)));
    for outline in text.outlines.values() {
        for id in outline.ids().take_while(|_| !stop()) {
            let found = parameters::cause(&text, outline, id)
                .or_else(|| macros::cause(&text, outline, id))
                .or_else(|| expressions::cause(&text, outline, id));
            causes.extend(found.filter(|_| text.has_run(outline[id].span)));
        }
    }
    causes.extend(undefined_behaviour(&text, warnings, runs));
    let mut seen = BTreeSet::new();
    causes.retain(|cause| seen.insert((cause.span, cause.kind)));
    causes.sort_by_key(|cause| !cause.kind.is_strong());
    causes
}

fn undefined_behaviour(
    text: &Text,
    compiled: &[CompilerWarning],
    runs: &[&Execution],
) -> Vec<Cause> {
    let compiled = compiled.iter().filter(|(span, ..)| text.has_run(*span));
    let compiled = compiled
        .map(|(span, code, message)| Cause::new(*span, CauseKind::Warning(code), message.clone()));
    let of_runs = runs.iter().flat_map(|run| {
        let warnings = run.warnings.iter();
        warnings.filter(|it| !formats::is_harmless(text.program, run, it))
    });
    let of_runs = of_runs.map(|warning| {
        // A variable without a value is mended where it is declared, and not where it is used.
        let related = warning
            .related
            .filter(|_| warning.kind != WarningKind::Uninitialized || warning.variable.is_none());
        Cause {
            related: Vec::from_iter(related.map(|(span, what)| (span, what.to_owned()))),
            ..Cause::new(
                warning.span,
                CauseKind::Warning(warning.kind.code()),
                warning.message.clone(),
            )
        }
    });
    compiled.chain(of_runs).collect()
}

/// The program as it is written, and the parts of it that the runs went through.
struct Text<'a> {
    program: &'a AnnotatedProgram,
    sources: &'a Sources,
    /// Of the files in which something that can be blamed has run.
    outlines: BTreeMap<FileId, Outline>,
    ran: Vec<Span>,
    runs: &'a [&'a Execution],
    /// The definitions of macros in those files.
    macros: BTreeMap<String, (FileId, NodeId)>,
}

impl<'a> Text<'a> {
    fn new(
        program: &'a AnnotatedProgram,
        sources: &'a Sources,
        runs: &'a [&'a Execution],
        stop: Stop,
    ) -> Self {
        let ran = program.components.iter().filter(|&(id, component)| {
            !component.kind.is_missing() && runs.iter().any(|run| run.profile.hits[id] > 0)
        });
        let ran = Vec::from_iter(ran.map(|(_, component)| component.statement));
        let mut files = BTreeSet::from_iter(ran.iter().map(|span| span.file));
        let with_macros = sources
            .files
            .iter()
            .filter(|(_, file)| file.text.contains("#define"));
        files.extend(
            with_macros
                .filter(|(_, file)| file.text.len() <= SMALL_HEADER)
                .map(|(id, _)| id),
        );
        files.retain(|&file| sources.files[file].text.len() <= MAX_OUTLINED_BYTES);
        let outline = |file| {
            (
                file,
                Outline::new(file, sources.files[file].text.clone(), stop),
            )
        };
        let outlines: BTreeMap<FileId, Outline> = files.into_iter().map(outline).collect();
        let macros = outlines.iter().flat_map(|(&file, outline)| {
            let defines = outline
                .ids()
                .filter(|&id| outline[id].kind == NodeKind::Define);
            defines.map(move |id| (outline.token(id).to_owned(), (file, id)))
        });
        Self {
            program,
            sources,
            macros: macros.collect(),
            outlines,
            ran,
            runs,
        }
    }

    fn has_run(&self, span: Span) -> bool {
        (self.ran.iter()).any(|&statement| statement.contains(span) || span.contains(statement))
    }

    fn code(&self, span: Span) -> String {
        one_line(self.sources.text(span))
    }

    fn line(&self, span: Span) -> u32 {
        self.sources.files[span.file].position(span.start).line
    }

    /// The node that is written at exactly this span, if it is of this kind.
    fn node(&self, span: Span, kind: NodeKind) -> Option<(&Outline, NodeId)> {
        let outline = self.outlines.get(&span.file)?;
        let mut nodes = outline.ancestors(outline.covering(span)?);
        let id = nodes.find(|&id| outline[id].span == span && outline[id].kind == kind)?;
        Some((outline, id))
    }

    /// The name of the function that is called at this span.
    fn callee(&self, call: Span) -> String {
        let name = self
            .node(call, NodeKind::Call)
            .and_then(|(outline, id)| called(outline, id));
        name.map_or_else(|| self.code(call), |(name, _)| one_line(name))
    }
}

/// The name and the arguments, if the node is a call.
fn called(outline: &Outline, id: NodeId) -> Option<(&str, &[NodeId])> {
    let (callee, arguments) = outline[id].children.split_first()?;
    (outline[id].kind == NodeKind::Call).then(|| (outline.text(*callee), arguments))
}

/// The nearest node above that is neither parentheses nor a cast, and its child on the way there.
fn user_of(outline: &Outline, id: NodeId) -> Option<(NodeId, NodeId)> {
    let mut pairs = outline.ancestors(id).skip(1).zip(outline.ancestors(id));
    pairs.find(|&(above, _)| !matches!(outline[above].kind, NodeKind::Parentheses | NodeKind::Cast))
}
