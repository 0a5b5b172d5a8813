//! One check, stage by stage: load, test, survey, localize, repair, rank, explain.

use faultline_interp::DEFAULT_STEPS;
use faultline_ir::source::Files;
use faultline_ir::{ComponentId, Span};
use faultline_localize::{self as localize, Extent, Goal, Problem, Survey};
use faultline_repair::{self as repair, Fixes, Request};
use faultline_suite::LoadedPlan;
use faultline_testing::budget;
use faultline_testing::clock::Clock;
use faultline_testing::counters::Counters;
use faultline_testing::formats::{Proposals, propose};
use faultline_testing::limits::RunLimits;
use faultline_testing::runs::Runner;
use faultline_testing::test_code;
use faultline_testing::tested::TestedProgram;

use crate::analysis::{
    Excerpt, Location, Options, PassingEdit, Progress, Report, Status, Strategy,
};
use crate::cache::{Cache, SearchKey, Searched};
use crate::changes::Changes;
use crate::conclusion::{Conclusion, conclude};
use crate::explain::causes::{self, Cause};
use crate::explain::scene;
use crate::load::CompilerWarning;
use crate::present::Presenter;
use crate::preview::{self, Listener, Preview};
use crate::previous::Previous;
use crate::rank::{Ranked, Ranker};
use crate::search::{Localized, Problems};
use crate::{grade, load, missing_files, mistake, reference, verdicts};

/// How many of the changed components a first look tries to prove.
const FIRST_LOOK_PROOFS: usize = 2;

/// A program whose tests have been run.
pub(crate) struct Failing {
    pub tested: TestedProgram,
    warnings: Vec<CompilerWarning>,
    shows_fixes: bool,
    /// What is trusted is a guess at the test code.
    guesses_trust: bool,
}

/// What refinement needs of a finished check.
pub(crate) struct Checked {
    tested: TestedProgram,
    proposals: Proposals,
    ranked: Vec<Ranked>,
}

pub(crate) struct Pipeline<'a> {
    pub cache: &'a mut Cache,
    pub options: &'a Options,
    pub clock: Clock,
    pub counters: Counters,
    pub report: Report,
}

impl Pipeline<'_> {
    /// All the stages, in order. `None` if there is no failure to explain.
    pub(crate) fn check(
        &mut self,
        files: &dyn Files,
        plan: LoadedPlan,
        mut listener: Option<Listener>,
    ) -> Option<Checked> {
        let failing = self.test(files, plan)?;
        let tested = &failing.tested;
        let passed = self.cache.passed.as_ref();
        let changes = Changes::find(&tested.sources, self.options.since.as_ref(), passed);
        let key = SearchKey::of(tested, &changes.lines, self.options);
        let earlier = self.cache.searched.take().filter(|it| it.key == key);
        let (survey, localized, fixes) = match earlier {
            Some(it) => (Some(it.survey), Some(it.localized), it.fixes),
            None => (None, None, None),
        };
        if let Some(listener) = listener.as_mut().filter(|_| survey.is_none()) {
            listener(Progress::Tested(&self.report));
        }

        // Gather evidence from the failing runs, and order the components by it.
        let clock = self.clock.share(budget::SEARCH_SHARE);
        let (stop, threads) = (|| clock.is_up(), self.options.threads);
        let causes = causes::find(tested, &failing.warnings, &stop);
        let survey = survey.unwrap_or_else(|| {
            self.first_look(&failing, &changes.lines, &causes, &clock, &mut listener);
            localize::survey(tested, Extent::ChangesFirst(&changes.lines), threads, &stop)
        });
        let ranker = Ranker::new(tested, &survey, &changes.lines, &causes);
        let likely = ranker
            .rank(Vec::new(), &[], &Fixes::default(), 0)
            .likely_components(tested);

        // Prove diagnoses.
        let short = tested.shortened();
        let proposals = propose(short.as_ref().unwrap_or(tested), &stop);
        let problems = self.problems(
            tested,
            short.as_ref().filter(|_| !survey.is_large),
            &proposals,
            &clock,
        );
        let goal = goal(self.options, &proposals, &likely);
        let presenter = self.presenter(&failing, &problems.whole, &ranker, &causes);
        let mut preview = Preview {
            listener,
            presenter: &presenter,
            max_diagnoses: goal.max_diagnoses,
        };
        // Without its fix, a diagnosis that is on show already might lose its place for a moment.
        let is_shown = localized.is_some();
        let mut localized = localized.unwrap_or_else(|| {
            problems.localize(&survey, &goal, &self.cache.previous, &mut preview)
        });

        // Search for fixes.
        let fixes = fixes.unwrap_or_else(|| {
            if problems.narrow.is_none() && !is_shown {
                preview.show(&localized.found);
            }
            let fixes = self.fix(tested, &survey, &ranker, &localized);
            problems.last_resort(&survey, &goal, &mut localized, &fixes);
            fixes
        });

        // Rank and explain.
        let is_repeatable = !clock.is_up();
        let conclusion = conclude(&problems, &ranker, &goal, localized.clone(), &fixes);
        let mut report = concluded(presenter.report(&conclusion.ranking), &conclusion);
        report.notes.extend(changes.note(ranker.runs_a_change()));
        if failing.guesses_trust && fixes.found.is_empty() && !tested.harness.has_test_files() {
            report.notes.extend(test_code::note(&tested.build.trust));
        }
        if self.options.evidence && failing.shows_fixes {
            let listed = |it| PassingEdit::of(it, &tested.sources);
            report.passing_edits = fixes.passing.iter().map(listed).collect();
        }
        report.mistake = mistake::name(tested, &causes, &conclusion.ranking);
        self.report = report;

        let ranked = conclusion.ranking.diagnoses;
        self.cache.previous = Previous::of(tested, &ranked);
        self.cache.searched = is_repeatable.then_some(Searched {
            key,
            survey,
            localized,
            fixes: Some(fixes),
        });
        Some(Checked {
            tested: failing.tested,
            proposals,
            ranked,
        })
    }

    /// Loads the program and runs its tests. Returns it if there is a failure to explain.
    pub(crate) fn test(&mut self, files: &dyn Files, plan: LoadedPlan) -> Option<Failing> {
        let clock = self.clock.share(budget::TESTS_SHARE);
        let mut loaded = load::load(files, plan, self.options, &clock, &mut self.report)?;
        let limits = RunLimits {
            steps: loaded.suite.steps.unwrap_or(DEFAULT_STEPS),
            memory_bytes: self.options.memory_bytes() / 2,
            runs_on: loaded.suite.steps.is_none(),
        };
        self.cache.adapt(&loaded, limits);
        let context = reference::Context {
            options: self.options,
            limits,
            clock: &clock,
        };
        let further = reference::prepare(files, &mut loaded, context, &mut self.report)?;

        let runner = Runner {
            program: &loaded.compiled.program,
            limits,
            threads: self.options.threads,
            clock: &clock,
            counters: &self.counters,
        };
        let suite = &loaded.suite;
        let mut tests = self
            .cache
            .runs
            .run_tests(&runner, &further.after(&suite.tests));
        let made_up = tests.split_off(suite.tests.len());
        let mut tested = TestedProgram::new(loaded.compiled, tests, limits, suite.unwind);
        tested.harness = loaded.harness.into();
        verdicts::record(
            &mut self.report,
            &tested,
            &suite.tests,
            &loaded.suite_sources,
        );
        missing_files::tell(&mut self.report, &tested);
        if self.report.status == Status::Fail {
            self.report.notes.extend(suite.notes_on_failure.clone());
        }
        scene::judge_leaks(&mut self.report, &tested, suite.leaks.unwrap_or_default());
        self.report.grade = Some(grade::of(&suite.tests, &self.report.tests));
        let tested = further.join(tested, made_up, &mut self.report);
        if self.report.status == Status::Pass && tested.failing.is_empty() {
            self.cache.passed = Some(tested.sources.clone());
        }
        // A leak has its place already.
        let needs_search = self.report.status != Status::Error && !tested.failing.is_empty();
        needs_search.then_some(Failing {
            tested,
            warnings: loaded.warnings,
            shows_fixes: self.options.fixes && suite.fixes,
            guesses_trust: suite.trust.is_empty(),
        })
    }

    /// Most failures after a save come from the lines that it changed. A caller that is waiting
    /// gets those at once, if they are the likeliest.
    fn first_look(
        &self,
        failing: &Failing,
        changed: &[Span],
        causes: &[Cause],
        clock: &Clock,
        listener: &mut Option<Listener>,
    ) {
        if listener.is_none() || changed.is_empty() {
            return;
        }
        let (tested, stop) = (&failing.tested, || clock.is_up());
        let survey = localize::survey(
            tested,
            Extent::ChangesOnly(changed),
            self.options.threads,
            &stop,
        );
        let ranker = Ranker::new(tested, &survey, changed, causes);
        let mut likely = ranker
            .rank(Vec::new(), &[], &Fixes::default(), 0)
            .likely_components(tested);
        likely.retain(|&id| survey.evidence[id].can_advance > 0.0);
        likely.truncate(FIRST_LOOK_PROOFS);
        let proposals = Proposals::default();
        let problem = self.problems(tested, None, &proposals, clock).whole;
        let goal = goal(self.options, &proposals, &likely);
        let found = localize::prove_likeliest(&problem, &survey, &goal, &mut |_| {});
        let ranking = ranker.rank(found.findings, &[], &Fixes::default(), goal.max_diagnoses);
        if ranker.blames_a_change(&ranking) {
            preview::tell(
                listener,
                &self.presenter(failing, &problem, &ranker, causes),
                &ranking,
            );
        }
    }

    fn presenter<'a>(
        &'a self,
        failing: &Failing,
        problem: &'a Problem,
        ranker: &'a Ranker,
        causes: &'a [Cause],
    ) -> Presenter<'a> {
        Presenter {
            problem,
            ranker,
            causes,
            verdicts: &self.report,
            shows_fixes: failing.shows_fixes,
            shows_evidence: self.options.evidence,
            clock: &self.clock,
        }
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

    fn fix(
        &self,
        tested: &TestedProgram,
        survey: &Survey,
        ranker: &Ranker,
        localized: &Localized,
    ) -> Fixes {
        let clock = self.clock.share(budget::FIXES_SHARE);
        let findings = [&localized.likeliest[..], &localized.found.findings].concat();
        let ranking = ranker.rank(findings.clone(), &[], &Fixes::default(), usize::MAX);
        let request = Request {
            findings: &findings,
            likely: &ranking.likely_statements(tested),
            effort: if survey.is_large {
                budget::FIXES_IN_A_LARGE_PROGRAM
            } else {
                1.0
            },
            stop: &|| clock.is_up(),
            threads: self.options.threads,
        };
        repair::find_fixes(tested, &request)
    }

    /// Fills in the sub-expressions of one diagnosis of the report.
    pub(crate) fn refine(&mut self, checked: &Checked, index: usize) {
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

    pub(crate) fn write_wcnf(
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

fn goal<'a>(options: &Options, proposals: &'a Proposals, likely: &'a [ComponentId]) -> Goal<'a> {
    Goal {
        strategy: options.strategy,
        max_diagnoses: options.max_diagnoses,
        effort: budget::optimum(options.timeout).effort(),
        threads: options.threads,
        is_last_resort: false,
        likely,
        format_solutions: &proposals.solutions,
    }
}

fn concluded(mut report: Report, conclusion: &Conclusion) -> Report {
    let unproved = report
        .places
        .iter()
        .filter(|it| !it.proved && conclusion.needs_suspects);
    report.suspects = unproved.map(|place| place.location.clone()).collect();
    (report.complete, report.optimum) = (conclusion.optimum.is_some(), conclusion.optimum);
    report.notes.extend(conclusion.note.clone());
    report
}
