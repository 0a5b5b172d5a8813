//! A program with some changes made, compiled afresh and run on every test.

use std::sync::Arc;

use faultline_interp::{Executable, Run, Setup};
use faultline_ir::{Program, Variable};

use super::blame::Blame;
use super::change::{Change, Edit, after, touch};
use super::patch::{Patch, files_with};
use super::schema::compile_edited;
use super::trial::step_limit;
use super::work::Work;
use super::{Limits, title};
use crate::rank::Place;
use crate::subject::{Case, Compiled, Subject};

/// For a fix after which a variable is still read before it has a value.
const STILL_UNINITIALIZED: u32 = 12;
/// For each variable that a fix also gives a first value.
const ZEROED: u32 = 6;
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

    /// With the scalars among the user's variables starting as 0. Their warnings show the places.
    fn with_zeros(&self, variables: &[&Variable]) -> Self {
        let mut zeroed = self.clone();
        for variable in variables.iter().filter(|it| it.ty.is_some()) {
            let at = after(variable.span);
            if zeroed.patch.0.iter().all(|(span, _)| !touch(*span, at)) {
                zeroed.patch.0.push((at, " = 0".into()));
                zeroed.title = title::joined(&zeroed.title, &title::start(&variable.name, "0"));
                zeroed.cost += ZEROED;
            }
        }
        zeroed.patch.0.sort();
        zeroed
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
        let steps = step_limit(case, self.usual_steps).saturating_mul(4);
        let setup = Setup {
            record_prints,
            ..self.original.limits.setup(steps, self.limits.stop)
        };
        Some(executable.run(case.entry(program)?, &case.scenario, &setup))
    }

    /// The fix as it can be offered, if it holds up.
    pub fn verify(&self, mut fix: History, work: &mut Work) -> Option<History> {
        let unset = self.unset_variables(&fix.patch.0, work)?;
        if unset.is_empty() {
            return Some(fix);
        }
        // What they hold here is not what they hold under another compiler.
        let zeroed = fix.with_zeros(&unset);
        if self
            .unset_variables(&zeroed.patch.0, work)
            .is_some_and(|it| it.is_empty())
        {
            return Some(zeroed);
        }
        fix.cost += STILL_UNINITIALIZED;
        Some(fix)
    }

    /// If every test passes with the edits, and none shows new undefined behaviour: the user's
    /// variables that are still read before they have a value.
    fn unset_variables(&self, edits: &[Edit], work: &mut Work) -> Option<Vec<&Variable>> {
        let program = compile_edited(self.original, edits, false, self.limits.stop, work).program?;
        let executable = Executable::profiled(&program);
        let mut unset = Vec::new();
        for case in self.original.cases.values() {
            let run = self.run(&program, &executable, case, false)?;
            work.ran(&run);
            if !run.passes(&case.scenario) {
                return None;
            }
            for warning in &run.warnings {
                let name = warning.variable.map(|id| &program.variables[id].name);
                let known = case
                    .run
                    .warnings
                    .iter()
                    .filter(|it| it.code == warning.code);
                let mut variables =
                    known.map(|it| it.variable.map(|id| &self.original.program.variables[id]));
                let variable = variables.find(|it| it.map(|it| &it.name) == name)?;
                unset.extend(
                    variable.filter(|it| warning.code == "uninitialized" && !unset.contains(it)),
                );
            }
        }
        Some(unset)
    }

    /// The edited program, as a subject for further changes.
    pub fn subject(&self, edits: &[Edit], work: &mut Work) -> Option<Subject> {
        let compilation = compile_edited(self.original, edits, true, self.limits.stop, work);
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

        let compiled = Compiled {
            program,
            sources: compilation.sources,
            request: original.request.clone(),
            files: files_with(original, edits),
        };
        Some(Subject::new(compiled, cases, original.limits, None))
    }
}
