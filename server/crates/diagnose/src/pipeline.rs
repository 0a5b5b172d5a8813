//! One check, stage by stage: load, test, search, find fixes, rank, explain.

use std::path::Path;
use std::time::Duration;

use faultline_interp::DEFAULT_STEPS;
use faultline_ir::source::Files;

use crate::cache::{Cache, SearchKey, Searched};
use crate::clock::Clock;
use crate::conclusion::{Conclusion, conclude};
use crate::counters::Counters;
use crate::fix::formats::{Proposals, propose};
use crate::fix::{self, Limits, Repairs};
use crate::preview::{Listener, Preview};
use crate::previous::Previous;
use crate::rank::Ranked;
use crate::report::{Excerpt, Location, Report, Status};
use crate::runs::{RunLimits, Runner};
use crate::search::{self, Found, Goal, Problem};
use crate::subject::Subject;
use crate::{Options, Strategy, load, present, refine, test_code, verdicts};

/// The shares of the time limit by which each stage has to end, so that later ones have some left.
const TESTS_SHARE: f64 = 0.8;
const SEARCH_SHARE: f64 = 0.88;
const FIXES_SHARE: f64 = 0.95;

/// A program whose tests have been run.
pub struct Tested {
    pub subject: Subject,
    shows_fixes: bool,
    /// What is trusted is a guess at the test code.
    guesses_trust: bool,
}

/// What refinement needs of a finished check.
pub struct Checked {
    subject: Subject,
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

impl Pipeline<'_> {
    /// Returns the program if there is a failure to explain.
    pub fn test(&mut self, files: &dyn Files, path: &Path) -> Option<Tested> {
        let clock = self.clock.share(TESTS_SHARE);
        let loaded = load::load(files, path, self.options, &clock, &mut self.report)?;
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
        let cases = self.cache.runs.cases(&runner, &suite.tests);
        let subject = Subject::new(loaded.compiled, cases, limits, suite.unwind);
        verdicts::record(
            &mut self.report,
            &subject,
            &suite.tests,
            &loaded.suite_sources,
        );
        (self.report.status == Status::Fail).then_some(Tested {
            subject,
            shows_fixes: self.options.fixes && suite.fixes,
            guesses_trust: suite.trust.is_empty(),
        })
    }

    pub fn diagnose(&mut self, tested: Tested, listener: Option<Listener>) -> Checked {
        let Tested {
            subject,
            shows_fixes,
            guesses_trust,
        } = tested;
        let key = SearchKey::of(&subject, self.options);
        let earlier = self
            .cache
            .searched
            .take()
            .filter(|searched| searched.key == key);
        let clock = self.clock.share(SEARCH_SHARE);
        let short = subject.shortened();
        let proposals = propose(short.as_ref().unwrap_or(&subject), &|| clock.is_up());
        let problem = |subject| {
            Problem::new(
                subject,
                &proposals.variants,
                &self.cache.memo,
                &clock,
                &self.counters,
            )
        };
        let whole = problem(&subject);
        // The other strategies are there to be compared, so they search with all tests.
        let narrow = short
            .as_ref()
            .filter(|_| self.options.strategy == Strategy::Unified)
            .map(problem);
        let goal = goal(self.options, &proposals);

        let preview = Preview {
            listener,
            problem: &whole,
            max_diagnoses: goal.max_diagnoses,
            report: &self.report,
        };
        let (found, repairs) = self.search(preview, narrow.as_ref(), &goal, earlier);
        let is_repeatable = !clock.is_up();
        let Conclusion {
            ranked,
            optimum,
            suspects,
            note,
        } = conclude(
            &whole,
            narrow.as_ref(),
            &goal,
            found.clone(),
            repairs.clone(),
        );

        let present = |ranked| present::diagnosis(&whole, ranked, shows_fixes, &self.clock);
        let locate = |span| Location::of(span, &subject.sources);
        self.report.diagnoses = ranked.iter().map(present).collect();
        self.report.suspects = suspects.into_iter().map(locate).collect();
        (self.report.complete, self.report.optimum) = (optimum.is_some(), optimum);
        self.report.notes.extend(note);
        if guesses_trust && repairs.repairs.is_empty() {
            self.report
                .notes
                .extend(test_code::note(&subject.request.trust));
        }

        self.cache.previous = Previous::of(&subject, &ranked);
        self.cache.searched = is_repeatable.then(|| Searched {
            key,
            found,
            ranked: ranked.clone(),
            repairs: Some(repairs),
        });
        Checked {
            subject,
            proposals,
            ranked,
        }
    }

    /// The search for diagnoses and the one for fixes, unless an `earlier` check has done them.
    fn search(
        &self,
        mut preview: Preview,
        narrow: Option<&Problem>,
        goal: &Goal,
        earlier: Option<Searched>,
    ) -> (Found, Repairs) {
        let (whole, clock) = (preview.problem, self.clock.share(FIXES_SHARE));
        let limits = Limits {
            stop: &|| clock.is_up(),
            threads: goal.threads,
        };
        let found = match earlier {
            Some(Searched {
                found,
                repairs: Some(repairs),
                ..
            }) => return (found, repairs),
            Some(Searched { found, ranked, .. }) => {
                preview.show(&ranked);
                found
            }
            None => preview.search(narrow, goal, &self.cache.previous),
        };
        let repairs = fix::search(whole.subject, &found.findings, &limits);
        if found.findings.is_empty()
            && repairs.repairs.is_empty()
            && goal.strategy == Strategy::Unified
        {
            let goal = Goal {
                is_last_resort: true,
                ..*goal
            };
            return (
                search::search(narrow.unwrap_or(whole), &goal, &mut |_| {}),
                repairs,
            );
        }
        (found, repairs)
    }

    /// Fills in the sub-expressions of one diagnosis of the report.
    pub fn refine(&mut self, checked: &Checked, index: usize) {
        let (subject, ranked) = (&checked.subject, &checked.ranked[index]);
        let problem = Problem::new(
            subject,
            &checked.proposals.variants,
            &self.cache.memo,
            &self.clock,
            &self.counters,
        );
        for (fault, spans) in self.report.diagnoses[index]
            .faults
            .iter_mut()
            .zip(refine::refine(&problem, ranked))
        {
            let excerpt = |span| Excerpt {
                location: Location::of(span, &subject.sources),
                text: subject.sources.text(span).to_owned(),
            };
            fault.refined = Some(spans.into_iter().map(excerpt).collect());
        }
    }

    pub fn write_wcnf(
        &self,
        subject: &Subject,
        out: &mut dyn std::io::Write,
    ) -> Result<(), String> {
        let proposals = propose(subject, &|| self.clock.is_up());
        search::write_wcnf(
            &Problem::new(
                subject,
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
        effort: optimum_effort(options.timeout),
        threads: options.threads,
        is_last_resort: false,
        format_solutions: &proposals.solutions,
    }
}

/// With a diagnosis in hand, how much goes into proving the optimum. Few searches that are not done
/// within a second end in time at all, so that is the rule, unless the time limit is short or long.
fn optimum_effort(timeout: Duration) -> u64 {
    const USUAL: u64 = 1_000_000;
    let microseconds = timeout.as_micros().min(1 << 50) as u64;
    USUAL.clamp(microseconds / 10, microseconds / 3)
}
