//! One check, stage by stage: load, test, localize, repair, rank, explain.

use faultline_interp::DEFAULT_STEPS;
use faultline_ir::source::Files;
use faultline_localize::{self as localize, Found, Goal, Problem};
use faultline_repair::{self as repair, Fixes, Limits};
use faultline_suite::LoadedPlan;
use faultline_testing::budget;
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;
use faultline_testing::formats::{Proposals, propose};
use faultline_testing::limits::RunLimits;
use faultline_testing::runs::Runner;
use faultline_testing::test_code;
use faultline_testing::tested::TestedProgram;

use crate::analysis::{Excerpt, Location, Options, Report, Status, Strategy};
use crate::cache::{Cache, SearchKey, Searched};
use crate::conclusion::{Conclusion, conclude};
use crate::explain::causes::{self, Cause};
use crate::explain::{Explainer, scene};
use crate::load::CompilerWarning;
use crate::preview::{Listener, Preview};
use crate::previous::Previous;
use crate::rank::Ranked;
use crate::{load, present, verdicts};

/// A program whose tests have been run.
pub struct Failing {
    pub tested: TestedProgram,
    warnings: Vec<CompilerWarning>,
    shows_fixes: bool,
    /// What is trusted is a guess at the test code.
    guesses_trust: bool,
}

/// What refinement needs of a finished check.
pub struct Checked {
    tested: TestedProgram,
    proposals: Proposals,
    ranked: Vec<Ranked>,
}

pub struct Pipeline<'a> {
    pub cache: &'a mut Cache,
    pub options: &'a Options,
    pub clock: Clock,
    pub counters: Counters,
    pub report: Report,
}

/// The search problem with all tests, and the same without the long ones if there are any.
struct Problems<'a> {
    whole: Problem<'a>,
    narrow: Option<Problem<'a>>,
}

impl Pipeline<'_> {
    /// All the stages, in order. `None` if there is no failure to explain.
    pub fn check(
        &mut self,
        files: &dyn Files,
        plan: LoadedPlan,
        listener: Option<Listener>,
    ) -> Option<Checked> {
        let failing = self.test(files, plan)?;
        let tested = &failing.tested;
        let key = SearchKey::of(tested, self.options);
        let earlier = self.cache.searched.take().filter(|it| it.key == key);

        let clock = self.clock.share(budget::SEARCH_SHARE);
        let causes = causes::find(tested, &failing.warnings, &|| clock.is_up());
        let short = tested.shortened();
        let proposals = propose(short.as_ref().unwrap_or(tested), &|| clock.is_up());
        let problems = self.problems(tested, short.as_ref(), &proposals, &clock);
        let goal = goal(self.options, &proposals);

        let found = self.localize(&problems, &goal, earlier.as_ref(), &causes, listener);
        let (found, fixes) = match earlier.and_then(|it| it.fixes) {
            Some(fixes) => (found, fixes),
            None => {
                let fixes = self.fix(tested, &found);
                (last_resort(&problems, &goal, found, &fixes), fixes)
            }
        };
        let is_repeatable = !clock.is_up();
        let conclusion = conclude(
            &problems.whole,
            problems.narrow.as_ref(),
            &goal,
            found.clone(),
            fixes.clone(),
        );
        self.report = self.explain(&problems.whole, &failing, &causes, &conclusion, &fixes);

        let ranked = conclusion.ranked;
        self.cache.previous = Previous::of(tested, &ranked);
        self.cache.searched = is_repeatable.then(|| Searched {
            key,
            found,
            ranked: ranked.clone(),
            fixes: Some(fixes),
        });
        Some(Checked {
            tested: failing.tested,
            proposals,
            ranked,
        })
    }

    /// Loads the program and runs its tests. Returns it if there is a failure to explain.
    pub fn test(&mut self, files: &dyn Files, plan: LoadedPlan) -> Option<Failing> {
        let clock = self.clock.share(budget::TESTS_SHARE);
        let loaded = load::load(files, plan, self.options, &clock, &mut self.report)?;
        let limits = RunLimits {
            steps: loaded.suite.steps.unwrap_or(DEFAULT_STEPS),
            memory_bytes: self.options.memory_bytes() / 2,
        };
        self.cache.adapt(&loaded, limits);

        let runner = Runner {
            program: &loaded.compiled.program,
            limits,
            threads: self.options.threads,
            clock: &clock,
            counters: &self.counters,
        };
        let suite = &loaded.suite;
        let tests = self.cache.runs.run_tests(&runner, &suite.tests);
        let mut tested = TestedProgram::new(loaded.compiled, tests, limits, suite.unwind);
        tested.harness = loaded.harness.into();
        verdicts::record(
            &mut self.report,
            &tested,
            &suite.tests,
            &loaded.suite_sources,
        );
        scene::judge_leaks(&mut self.report, &tested, suite.leaks.unwrap_or_default());
        // A leak has its place already.
        let needs_search = self.report.status == Status::Fail && !tested.failing.is_empty();
        needs_search.then_some(Failing {
            tested,
            warnings: loaded.warnings,
            shows_fixes: self.options.fixes && suite.fixes,
            guesses_trust: suite.trust.is_empty(),
        })
    }

    fn problems<'a>(
        &'a self,
        tested: &'a TestedProgram,
        short: Option<&'a TestedProgram>,
        proposals: &'a Proposals,
        clock: &'a Clock,
    ) -> Problems<'a> {
        let problem = |tested| {
            Problem::new(
                tested,
                &proposals.variants,
                &self.cache.memo,
                clock,
                &self.counters,
            )
        };
        Problems {
            whole: problem(tested),
            // The other strategies are there to be compared, so they search with all tests.
            narrow: short
                .filter(|_| self.options.strategy == Strategy::Unified)
                .map(problem),
        }
    }

    /// Searches for diagnoses, unless an `earlier` check has done so.
    fn localize(
        &self,
        problems: &Problems,
        goal: &Goal,
        earlier: Option<&Searched>,
        causes: &[Cause],
        listener: Option<Listener>,
    ) -> Found {
        let mut preview = Preview {
            listener,
            problem: &problems.whole,
            max_diagnoses: goal.max_diagnoses,
            report: &self.report,
            causes,
        };
        let Some(earlier) = earlier else {
            return preview.search(problems.narrow.as_ref(), goal, &self.cache.previous);
        };
        if earlier.fixes.is_none() {
            preview.show(&earlier.ranked);
        }
        earlier.found.clone()
    }

    fn fix(&self, tested: &TestedProgram, found: &Found) -> Fixes {
        let clock = self.clock.share(budget::FIXES_SHARE);
        let limits = Limits {
            stop: &|| clock.is_up(),
            threads: self.options.threads,
        };
        repair::search(tested, &found.findings, &limits)
    }

    /// The report so far, with the conclusion put into words.
    fn explain(
        &self,
        problem: &Problem,
        failing: &Failing,
        causes: &[Cause],
        conclusion: &Conclusion,
        fixes: &Fixes,
    ) -> Report {
        let tested = problem.tested;
        let stop = || self.clock.is_up();
        let explainer = Explainer::new(tested, &self.report.tests, causes, &stop);
        let present = |ranked| present::diagnosis(problem, ranked, failing.shows_fixes, &explainer);
        let locate = |&span| Location::of(span, &tested.sources);
        let mut report = Report {
            diagnoses: conclusion.ranked.iter().map(present).collect(),
            suspects: conclusion.suspects.iter().map(locate).collect(),
            complete: conclusion.optimum.is_some(),
            optimum: conclusion.optimum,
            ..self.report.clone()
        };
        report.notes.extend(conclusion.note.clone());
        if failing.guesses_trust && fixes.found.is_empty() && !tested.harness.has_test_files() {
            report.notes.extend(test_code::note(&tested.build.trust));
        }
        report
    }

    /// Fills in the sub-expressions of one diagnosis of the report.
    pub fn refine(&mut self, checked: &Checked, index: usize) {
        let (tested, ranked) = (&checked.tested, &checked.ranked[index]);
        let problem = Problem::new(
            tested,
            &checked.proposals.variants,
            &self.cache.memo,
            &self.clock,
            &self.counters,
        );
        for (fault, spans) in self.report.diagnoses[index]
            .faults
            .iter_mut()
            .zip(localize::refine(
                &problem,
                &ranked.places,
                ranked.finding.as_ref(),
                ranked
                    .fix
                    .as_ref()
                    .map(|fix| fix.edits.iter().map(|&(span, _)| span).collect()),
            ))
        {
            let excerpt = |span| Excerpt {
                location: Location::of(span, &tested.sources),
                text: tested.sources.text(span).to_owned(),
            };
            fault.refined = Some(spans.into_iter().map(excerpt).collect());
        }
    }

    pub fn write_wcnf(
        &self,
        tested: &TestedProgram,
        out: &mut dyn std::io::Write,
    ) -> Result<(), String> {
        let proposals = propose(tested, &|| self.clock.is_up());
        localize::write_wcnf(
            &Problem::new(
                tested,
                &proposals.variants,
                &self.cache.memo,
                &self.clock,
                &self.counters,
            ),
            out,
        )
    }
}

fn goal<'a>(options: &Options, proposals: &'a Proposals) -> Goal<'a> {
    Goal {
        strategy: options.strategy,
        max_diagnoses: options.max_diagnoses,
        effort: budget::optimum(options.timeout).effort(),
        threads: options.threads,
        is_last_resort: false,
        format_solutions: &proposals.solutions,
    }
}

/// Searches again with much more effort, if neither a diagnosis nor a fix has been found.
fn last_resort(problems: &Problems, goal: &Goal, found: Found, fixes: &Fixes) -> Found {
    let is_empty_handed = found.findings.is_empty() && fixes.found.is_empty();
    if !is_empty_handed || goal.strategy != Strategy::Unified {
        return found;
    }
    let goal = Goal {
        is_last_resort: true,
        ..*goal
    };
    let problem = problems.narrow.as_ref().unwrap_or(&problems.whole);
    localize::search(problem, &goal, &mut |_| {})
}
