//! Chooses the best reason that there is for each fault of a diagnosis.
//!
//! The values come from the fix's run where there is a fix, and else from the search's witness.
//! A classic cause at the place speaks for itself, unless the fix leaves it as it is.

use std::cell::Cell;

use faultline_interp::{Printed, Termination};
use faultline_ir::{ComponentId, ComponentKind, Span};
use faultline_testing::budget;
use faultline_testing::clock::Stop;
use faultline_testing::finding::Finding;
use faultline_testing::place::Place;
use faultline_testing::test_run::{TestId, TestRun};
use faultline_testing::tested::TestedProgram;
use faultline_testing::text::visible;

use super::causes::{self, Cause, CauseKind};
use super::chain::Slices;
use super::divergence::{Comparer, Difference, Divergence};
use super::mended::{Edit, Mended};
use super::{Explanation, code, code_at, computing, overlap, printing, side, step, subject};
use crate::analysis::{CaseVerdict, Step, TestResult};

/// So many failing tests are run beside the fix, at most.
const COMPARED_TESTS: usize = 8;

/// Explains the diagnoses of one check, the best first.
pub(crate) struct Explainer<'a> {
    tested: &'a TestedProgram,
    results: &'a [TestResult],
    causes: &'a [Cause],
    stop: Stop<'a>,
    /// The work that compiling and running fixes has taken so far, in steps.
    spent: Cell<u64>,
    slices: Slices<'a>,
}

/// What is known about a diagnosis as a whole.
struct Evidence<'e> {
    finding: Option<&'e Finding>,
    mended: Option<Mended>,
    places: &'e [Place],
    is_alone: bool,
}

impl<'a> Explainer<'a> {
    pub(crate) fn new(
        tested: &'a TestedProgram,
        results: &'a [TestResult],
        causes: &'a [Cause],
        stop: Stop<'a>,
    ) -> Self {
        Self {
            tested,
            results,
            causes,
            stop,
            spent: Cell::new(0),
            slices: Slices::new(tested),
        }
    }

    /// One for each place. `edits` are those of the diagnosis's fix.
    pub(crate) fn explain(
        &self,
        places: &[Place],
        finding: Option<&Finding>,
        edits: Option<&[Edit]>,
    ) -> Vec<Explanation> {
        // What is printed is plain from the expected output, with no need for the fix's run.
        let is_plain = |place: &Place| {
            let component = proved(place, finding);
            component
                .is_some_and(|id| self.kind(id).is_output() && self.causes_at(place).is_empty())
        };
        let evidence = Evidence {
            finding,
            mended: edits
                .filter(|_| !places.iter().all(is_plain))
                .and_then(|edits| self.mend(edits)),
            places,
            is_alone: places.len() == 1,
        };
        let explain = |place| {
            let mut explanation = self.fault(place, &evidence);
            // With a fix at the place, the cause does not lie earlier.
            let caveat = format!("; {}", printing::WEAK);
            if edits.is_some()
                && let Some(plain) = explanation.message.strip_suffix(&caveat)
            {
                explanation.message = plain.to_owned();
            }
            explanation
        };
        places.iter().map(explain).collect()
    }

    fn kind(&self, id: ComponentId) -> ComponentKind {
        self.tested.program.components[id].kind
    }

    fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get() + steps);
    }

    fn mend(&self, edits: &[Edit]) -> Option<Mended> {
        if self.spent.get() > budget::RUNS_OF_FIXES.steps() {
            return None;
        }
        let bytes = self
            .tested
            .sources
            .files
            .values()
            .iter()
            .map(|file| file.text.len() as u64);
        self.spend(bytes.sum::<u64>() * budget::PER_EXPLAINED_BYTE.steps());
        Mended::new(self.tested, edits, self.stop)
    }

    fn fault(&self, place: &Place, evidence: &Evidence) -> Explanation {
        let witnessed = proved(place, evidence.finding)
            .zip(evidence.finding)
            .and_then(|(id, finding)| match self.kind(id).is_output() {
                true => printing::explain(self.tested, finding, id),
                false => computing::explain(self.tested, finding, id, self.stop),
            });
        let is_output =
            witnessed.is_some() && place.component.is_some_and(|id| self.kind(id).is_output());
        let mended = evidence.mended.as_ref().filter(|_| !is_output);
        let own = match (
            mended.and_then(|mended| self.at_the_place(place, mended)),
            witnessed,
        ) {
            (Some(compared), Some(witnessed)) => Some(compared.completed_by(witnessed)),
            (compared, witnessed) => compared.or(witnessed),
        };
        let here = self.cause_of(place, evidence);
        // A place with no value of its own is best explained by a cause that its fix removes.
        let elsewhere = || {
            // A cause at another place of the diagnosis is that place's to tell.
            let is_free = |cause: &&Cause| {
                let mut others = evidence.places.iter().filter(|it| *it != place);
                !others.any(|it| overlap(cause.span, it.statement(self.tested)))
            };
            self.removed(
                self.causes.iter().filter(is_free).collect(),
                mended.filter(|_| own.is_none())?,
            )
        };
        let cause = here.or_else(elsewhere);
        let is_a_format =
            place.component.map(|id| self.kind(id)) == Some(ComponentKind::OutputText);
        let beside_others = || {
            let message = "the text that this prints has to change too".to_owned();
            (is_a_format && !evidence.is_alone).then(|| Explanation::new(message, None))
        };
        let mut explanation = own
            .or_else(beside_others)
            .or_else(|| {
                self.further_on(
                    place,
                    mended.filter(|_| cause.is_none())?,
                    evidence.is_alone,
                )
            })
            .unwrap_or_else(|| self.symptom(place, evidence.is_alone));
        if let Some(cause) = cause {
            let (line, message) = (self.line(cause.span, place.span), &cause.message);
            let placed = match message.strip_prefix("this ") {
                Some(rest) => format!("{line} {rest}"),
                None => format!("on {line} {message}"),
            };
            explanation.message = match here {
                _ if line == self.line(place.span, place.span) => message.clone(),
                Some(_) => placed,
                None => format!("{}, {placed}", self.lead(place, evidence.is_alone)),
            };
        }
        explanation.chain = self.chain(place, &explanation, cause);
        explanation
    }

    fn chain(&self, place: &Place, explanation: &Explanation, cause: Option<&Cause>) -> Vec<Step> {
        let tested = self.tested;
        let Some(id) = explanation.test.or(tested.failing.first().copied()) else {
            return Vec::new();
        };
        let is_output = place.component.is_some_and(|id| self.kind(id).is_output());
        let slice = (!is_output)
            .then(|| self.slices.of(id, self.stop))
            .flatten();
        let mut steps = match (cause.filter(|cause| !cause.related.is_empty()), &slice) {
            (Some(cause), _) => (cause.related.iter())
                .map(|(span, what)| step(tested, *span, what.clone()))
                .collect(),
            (None, Some(slice)) => slice.steps(tested, place.statement(tested), explanation.moment),
            (None, None) => Vec::new(),
        };
        steps.extend(self.failure(&tested.tests[id], slice.and_then(|slice| slice.end())));
        steps
    }

    /// The last step of a chain. `end` is where the recording of the test ends.
    fn failure(&self, test: &TestRun, end: Option<Span>) -> Option<Step> {
        let name = subject::first_failure(self.tested, test);
        let result = self.result(test)?;
        let of_cases = result.cases.iter().flat_map(|case| &case.failed_checks);
        if let Some(check) = of_cases.chain(&result.failed_checks).next() {
            let message = match check.summary().as_str() {
                "" => "this check fails".to_owned(),
                summary => format!("this check fails: {summary}"),
            };
            return Some(Step::new(check.location.clone(), message));
        }
        let print = || self.tested.program.sites[first_wrong_print(test)?.site].call;
        let span = match test.run.ending {
            Termination::Crashed(_) | Termination::Endless { .. } => test.run.stopped_at,
            _ => print().or(end).or(test.run.stopped_at),
        };
        Some(step(
            self.tested,
            span?,
            format!("{name} fails: {}", self.reason_of_first_failure(test)),
        ))
    }

    fn result(&self, test: &TestRun) -> Option<&TestResult> {
        self.results.iter().find(|result| result.name == test.name)
    }

    fn reason_of_first_failure(&self, test: &TestRun) -> &str {
        self.result(test).map_or("", |result| {
            let case = result
                .cases
                .iter()
                .find(|it| it.verdict == CaseVerdict::Fail);
            case.map_or(&result.reason, |case| &case.reason)
        })
    }

    fn failing(&self) -> impl Iterator<Item = (TestId, &'a TestRun)> {
        let tested = self.tested;
        (tested.failing.iter().take(COMPARED_TESTS)).map(|&id| (id, &tested.tests[id]))
    }

    /// The first value that the place itself gets wrong.
    fn at_the_place(&self, place: &Place, mended: &Mended) -> Option<Explanation> {
        let mut comparer = Comparer::new(self.tested, mended, Some(place.statement(self.tested)));
        let mut found: Option<Explanation> = None;
        for (id, test) in self.failing() {
            if comparer.steps > budget::REPLAYS_FOR_A_MESSAGE.steps() {
                break;
            }
            let divergence = comparer.first(test, self.stop);
            let is_of_value =
                |it: &Divergence| matches!(it.kind, Difference::Value(..) | Difference::Crash(..));
            let explained = divergence
                .filter(is_of_value)
                .and_then(|it| computing::diverging(self.tested, id, it, self.stop));
            match (&mut found, explained) {
                (Some(first), Some(more)) => first.witness.extend(more.witness),
                (None, explained) => found = explained,
                (Some(_), None) => {}
            }
        }
        self.spend(comparer.steps);
        found
    }

    /// The first thing that goes wrong anywhere, for a place that has no value of its own.
    fn further_on(&self, place: &Place, mended: &Mended, is_alone: bool) -> Option<Explanation> {
        let (tested, (id, test)) = (self.tested, self.failing().next()?);
        let mut comparer = Comparer::new(tested, mended, None);
        let divergence = comparer.first(test, self.stop);
        self.spend(comparer.steps);
        let divergence = divergence?;
        let mut explanation = computing::diverging(tested, id, divergence, self.stop)?;
        let span =
            tested.program.components[tested.program.points[divergence.point].component].span;
        if self.line(span, place.span) != self.line(place.span, place.span) {
            let (lead, line) = (self.lead(place, is_alone), self.line(span, place.span));
            explanation.message = format!("{lead}, on {line} {}", explanation.message);
            explanation.witness.clear();
        }
        Some(explanation)
    }

    /// How the first failing test fails, where nothing better is known.
    fn symptom(&self, place: &Place, is_alone: bool) -> Explanation {
        let (tested, lead) = (self.tested, self.lead(place, is_alone));
        let Some((id, test)) = self.failing().next() else {
            return Explanation::new(
                format!("`{}` has to change", code_at(tested, place.span)),
                None,
            );
        };
        let name = subject::first_failure(tested, test);
        let reason = self.reason_of_first_failure(test);
        let message = match (
            &test.run.ending,
            test.run.stopped_at,
            self.wrong_print(place, test),
        ) {
            (Termination::Crashed(_), Some(at), _) if overlap(at, place.statement(tested)) => {
                format!("`{}` crashes in {name}: {reason}", code_at(tested, at))
            }
            (Termination::Crashed(_), Some(at), _) => {
                let (code, line) = (code_at(tested, at), self.line(at, place.span));
                format!("{lead}, `{code}` on {line} crashes in {name}: {reason}")
            }
            (.., Some(printed)) => format!("this prints `{printed}` in {name}, so {reason}"),
            _ => format!("{lead}, {name} fails: {reason}"),
        };
        Explanation::new(message, Some(id))
    }

    /// What the place prints, if that is where the output first goes wrong.
    fn wrong_print(&self, place: &Place, test: &TestRun) -> Option<String> {
        let print = first_wrong_print(test)?;
        let call = self.tested.program.sites[print.site].call?;
        let is_here = overlap(call, place.span);
        is_here.then(|| visible(&test.run.output[print.output.clone()]))
    }

    fn lead(&self, place: &Place, is_alone: bool) -> String {
        match place.component {
            Some(id) if self.kind(id).is_missing() => {
                format!("something is missing {}: without it", side(self.tested, id))
            }
            component => {
                let code = component.map_or_else(
                    || code_at(self.tested, place.span),
                    |id| code(self.tested, id),
                );
                // A number or a short name says little without its line.
                let what = if code.len() > 3 {
                    format!("`{code}`")
                } else {
                    "this".to_owned()
                };
                // One of several places may not even have run by the time of the failure.
                match is_alone {
                    true => format!("because of {what}"),
                    false => {
                        format!("{what} changes along with the other places; as the program stands")
                    }
                }
            }
        }
    }

    /// "line 7", with its file if that is not the one of `from`.
    fn line(&self, span: Span, from: Span) -> String {
        let file = &self.tested.sources.files[span.file];
        let line = file.position(span.start).line;
        match file.path.file_name().filter(|_| span.file != from.file) {
            Some(name) => format!("line {line} of {}", name.display()),
            None => format!("line {line}"),
        }
    }

    /// Those that lie at the place come before those that it only takes part in.
    fn causes_at(&self, place: &Place) -> Vec<&'a Cause> {
        let statement = place.statement(self.tested);
        let is_here = |cause: &&Cause| cause.places().any(|span| overlap(span, statement));
        let mut causes = Vec::from_iter(self.causes.iter().filter(is_here));
        causes.sort_by_key(|cause| !overlap(cause.span, statement));
        causes
    }

    fn cause_of(&self, place: &Place, evidence: &Evidence) -> Option<&'a Cause> {
        let kind = proved(place, evidence.finding).map(|id| self.kind(id));
        let mut causes = self.causes_at(place);
        // The witness says that too, and which value the variable should start with.
        causes.retain(|cause| {
            kind != Some(ComponentKind::Declaration)
                || cause.kind != CauseKind::Warning("uninitialized")
        });
        if causes.is_empty() {
            return None;
        }
        let Some(mended) = &evidence.mended else {
            let is_about_text =
                kind.is_some_and(|kind| kind.is_output() && kind != ComponentKind::OutputArgument);
            let is_certain = |cause: &&Cause| {
                cause.kind.is_strong()
                    && (!is_about_text || cause.kind == CauseKind::Warning("format"))
            };
            return causes.into_iter().find(is_certain);
        };
        self.removed(causes, mended)
    }

    /// The first of these causes of whose kind the mended program has fewer.
    fn removed(&self, causes: Vec<&'a Cause>, mended: &Mended) -> Option<&'a Cause> {
        causes.first()?;
        let tests = causes::inspected_tests(self.tested);
        let runs = causes::inspect(&mended.program, &tests, self.tested.limits, self.stop);
        self.spend(runs.iter().map(|run| run.steps).sum());
        let left = causes::in_runs(
            &mended.program,
            &mended.sources,
            &mended.warnings,
            &Vec::from_iter(&runs),
            &runs,
            self.stop,
        );
        let count = |all: &[Cause], kind| all.iter().filter(|cause| cause.kind == kind).count();
        causes
            .into_iter()
            .find(|cause| count(&left, cause.kind) < count(self.causes, cause.kind))
    }
}

/// The call that prints the first wrong byte or, if the output ends too soon, the last right one.
fn first_wrong_print(test: &TestRun) -> Option<&Printed> {
    test.scenario
        .stdout
        .as_ref()?
        .first_difference(&test.run.output)?;
    let at = test
        .agreement(&test.run)
        .printed
        .min(test.run.output.len().checked_sub(1)?);
    test.run
        .prints
        .iter()
        .find(|print| print.output.contains(&at))
}

/// The place's component, if the finding has a witness for it.
fn proved(place: &Place, finding: Option<&Finding>) -> Option<ComponentId> {
    place
        .component
        .filter(|id| finding.is_some_and(|finding| finding.components.contains(id)))
}
