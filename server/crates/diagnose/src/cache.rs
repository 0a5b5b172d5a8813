//! What one check leaves for the next one on the same file.

use faultline_ir::Span;
use faultline_ir::source::Sources;
use faultline_localize::{Memo, Survey};
use faultline_repair::Fixes;
use faultline_testing::layout::{Relayout, moved_edit};
use faultline_testing::limits::RunLimits;
use faultline_testing::runs::Runs;
use faultline_testing::test_run::ScenarioKey;
use faultline_testing::tested::TestedProgram;

use crate::analysis::{Options, Strategy};
use crate::load::Loaded;
use crate::previous::Previous;
use crate::search::Localized;

/// Runs and answers hold for as long as this stays the same.
#[derive(PartialEq, Eq)]
struct ProgramKey {
    fingerprint: u128,
    /// A test of one call can bring in more of the library, which renumbers its loops and sites.
    functions: Vec<String>,
    sites: usize,
    limits: RunLimits,
    unwind: Option<u32>,
}

/// The result of a search holds for as long as the program and this stay the same.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct SearchKey {
    scenarios: Vec<ScenarioKey>,
    /// How many lines are tried first for having changed.
    changed: usize,
    strategy: Strategy,
    max_diagnoses: usize,
    timeout: std::time::Duration,
}

#[derive(Default)]
pub(crate) struct Cache {
    program: Option<ProgramKey>,
    tokens: Vec<Span>,
    sources: Sources,
    pub runs: Runs,
    pub memo: Memo,
    pub searched: Option<Searched>,
    pub previous: Previous,
    /// The program as it was when its tests last passed.
    pub passed: Option<Sources>,
}

pub(crate) struct Searched {
    pub key: SearchKey,
    pub survey: Survey,
    pub localized: Localized,
    /// Absent if a line that one of them edits has changed.
    pub fixes: Option<Fixes>,
}

impl Cache {
    /// Forgets what does not hold for the program as it is now, and moves the spans of the rest.
    pub(crate) fn adapt(&mut self, loaded: &Loaded, limits: RunLimits) {
        let program = &loaded.compiled.program;
        let functions = program
            .functions
            .iter()
            .filter(|(id, _)| !program.calls.contains(id));
        let key = Some(ProgramKey {
            fingerprint: loaded.fingerprint,
            functions: functions
                .map(|(_, function)| function.name.clone())
                .collect(),
            sites: program.sites.len(),
            limits,
            unwind: loaded.suite.unwind,
        });
        let relayout = Relayout {
            before: &self.tokens,
            after: &loaded.tokens,
        };
        if self.program != key {
            *self = Self {
                program: key,
                previous: std::mem::take(&mut self.previous),
                passed: self.passed.take(),
                ..Self::default()
            };
        } else if self.sources != loaded.compiled.sources {
            self.runs.relayout(&relayout);
            if let Some(searched) = &mut self.searched {
                searched.relayout(&relayout, &self.sources, &loaded.compiled.sources);
            }
        }
        self.tokens.clone_from(&loaded.tokens);
        self.sources.clone_from(&loaded.compiled.sources);
    }
}

impl Searched {
    fn relayout(&mut self, relayout: &Relayout, before: &Sources, after: &Sources) {
        (self.survey.data.iter_mut()).for_each(|(span, _)| *span = relayout.span(*span));
        let mut places = Vec::new();
        let mut all_moved = true;
        if let Some(fixes) = &mut self.fixes {
            fixes.passing.clear();
            fixes
                .partial_fixes
                .iter_mut()
                .for_each(|partial| partial.span = relayout.span(partial.span));
            for fix in &mut fixes.found {
                places.extend(&mut fix.places);
                for (span, _) in &mut fix.edits {
                    all_moved &= moved_edit(relayout, before, after, *span)
                        .map(|moved| *span = moved)
                        .is_some();
                }
            }
        }
        places
            .into_iter()
            .for_each(|place| place.span = relayout.span(place.span));
        self.fixes.take_if(|_| !all_moved);
    }
}

impl SearchKey {
    pub(crate) fn of(tested: &TestedProgram, changed: &[Span], options: &Options) -> Self {
        Self {
            scenarios: tested.tests.values().iter().map(|test| test.key).collect(),
            changed: changed.len(),
            strategy: options.strategy,
            max_diagnoses: options.max_diagnoses,
            timeout: options.timeout,
        }
    }
}
