//! A program with some changes made, compiled afresh and run on every test.

use std::sync::Arc;

use faultline_interp::{Executable, Run, Setup, Warning};
use faultline_ir::Program;

use super::blame::Blame;
use super::change::{Change, Edit};
use super::patch::{Patch, files_with};
use super::schema::compile_edited;
use super::trial::step_limit;
use super::work::Work;
use super::{Limits, title};
use crate::rank::Place;
use crate::runs::RunLimits;
use crate::subject::{Case, Subject};

/// For a fix after which a variable is still read before it has a value.
const STILL_UNINITIALIZED: u32 = 12;
/// Prints of passing tests are recorded in suites up to this size.
const SMALL_SUITE: usize = 64;

/// The changes made so far, in terms of the user's text.
#[derive(Clone, Debug, Default)]
pub struct History {
    pub patch: Patch,
    pub cost: u32,
    pub blames: Vec<Blame>,
    pub title: String,
    pub length: usize,
}

impl History {
    /// `change` is to `current`, the program as this history leaves it.
    pub fn then(&self, change: &Change, current: &Subject) -> Self {
        let blames = change.places.iter().map(|blame| Blame {
            span: self.patch.origin(blame.span),
            gap: blame.gap.map(|gap| self.patch.origin(gap)),
            ..*blame
        });
        // What was inserted is blamed already.
        let blames = blames.filter(|blame| blame.span.start < blame.span.end);
        Self {
            patch: self.patch.then(&change.part.edits, &current.sources),
            cost: self.cost + change.cost,
            blames: self.blames.iter().copied().chain(blames).collect(),
            title: title::joined(&self.title, &title::title(change, &current.sources)),
            length: self.length + 1,
        }
    }

    /// Each statement once, in the order of the changes.
    pub fn places(&self, original: &Subject) -> Vec<Place> {
        let mut places: Vec<Place> = Vec::new();
        for place in self.blames.iter().map(|blame| blame.place(original)) {
            if places
                .iter()
                .all(|it| it.statement(original) != place.statement(original))
            {
                places.push(place);
            }
        }
        places
    }
}

/// Compiles and runs edited versions of the user's program.
pub struct Editor<'a> {
    pub original: &'a Subject,
    pub usual_steps: u64,
    pub limits: &'a Limits<'a>,
}

impl Editor<'_> {
    fn run(
        &self,
        program: &Program,
        executable: &Executable,
        case: &Case,
        record_prints: bool,
    ) -> Option<Run> {
        let setup = Setup {
            steps: step_limit(case, self.usual_steps)
                .saturating_mul(4)
                .min(self.original.steps),
            memory_bytes: self.original.memory_bytes,
            stop: self.limits.stop,
            record_prints,
            ..Setup::default()
        };
        Some(executable.run(case.entry(program)?, &case.scenario, &setup))
    }

    /// A surcharge, if every test passes with the edits and none shows new undefined behaviour.
    pub fn verify(&self, edits: &[Edit], work: &mut Work) -> Option<u32> {
        let program = compile_edited(self.original, edits, false, work).program?;
        let executable = Executable::profiled(&program);
        let identity = |warning: &Warning, program: &Program| {
            (
                warning.code,
                warning
                    .variable
                    .map(|id| program.variables[id].name.clone()),
            )
        };
        let mut surcharge = 0;
        for case in self.original.cases.values() {
            let run = self.run(&program, &executable, case, false)?;
            work.ran(&run);
            let is_old = |warning: &Warning| {
                let mut known = case.run.warnings.iter();
                known.any(|it| identity(it, &self.original.program) == identity(warning, &program))
            };
            if !run.passes(&case.scenario) || !run.warnings.iter().all(is_old) {
                return None;
            }
            if run.warnings.iter().any(|it| it.code == "uninitialized") {
                surcharge = STILL_UNINITIALIZED;
            }
        }
        Some(surcharge)
    }

    /// The edited program, as a subject for further changes.
    pub fn subject(&self, edits: &[Edit], work: &mut Work) -> Option<Subject> {
        let compilation = compile_edited(self.original, edits, true, work);
        let program = compilation.program?;
        let executable = Executable::profiled(&program);
        let is_small = self.original.cases.len() <= SMALL_SUITE;
        let rerun = |case: &Case| {
            let run = self.run(&program, &executable, case, is_small || !case.passes)?;
            work.ran(&run);
            Some(Case {
                name: String::new(),
                scenario: case.scenario.clone(),
                key: case.key,
                call: case.call,
                passes: run.passes(&case.scenario),
                run: Arc::new(run),
            })
        };
        let original = self.original;
        let cases = original
            .cases
            .values()
            .iter()
            .map(rerun)
            .collect::<Option<_>>()?;

        let limits = RunLimits {
            steps: original.steps,
            memory_bytes: original.memory_bytes,
        };
        let (request, files) = (original.request.clone(), files_with(original, edits));
        Some(Subject::new(
            program,
            compilation.sources,
            request,
            files,
            cases,
            limits,
            None,
        ))
    }
}
