//! One check, stage by stage: load, test, search, find fixes, rank, explain.

use std::path::Path;
use std::time::Duration;

use faultline_interp::DEFAULT_STEPS;
use faultline_ir::source::Files;

use crate::cache::{Cache, Hints, SearchKey, Searched};
use crate::clock::Clock;
use crate::fix::formats::{Proposals, propose};
use crate::fix::{self, Limits, Repairs};
use crate::rank::{self, Ranked};
use crate::report::{Excerpt, Location, Report, Status};
use crate::runs::{RunLimits, Runner};
use crate::search::{self, Counters, Found, Goal, Problem};
use crate::subject::Subject;
use crate::{Options, Progress, Strategy, load, present, refine, verdicts};

/// The shares of the time limit by which each stage has to end, so that later ones have some left.
const TESTS_SHARE: f64 = 0.8;
const SEARCH_SHARE: f64 = 0.88;
const FIXES_SHARE: f64 = 0.95;
const MAX_WITNESSED_REPAIRS: usize = 2;
/// Each fix is compiled afresh, which takes too long for more source than this.
const MAX_EDITED_BYTES: usize = 128 << 10;

/// A program whose tests have been run.
pub struct Tested {
    pub subject: Subject,
    shows_fixes: bool,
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
            memory_bytes: self.options.memory_megabytes.saturating_mul(1 << 20) / 2,
        };
        self.cache.adapt(&loaded, limits);

        let runner = Runner {
            program: &loaded.program,
            limits,
            threads: self.options.threads,
            clock: &clock,
            counters: &self.counters,
        };
        let (suite, cases) = (
            &loaded.suite,
            self.cache.runs.cases(&runner, &loaded.suite.tests),
        );
        let subject = Subject::new(
            loaded.program,
            loaded.sources,
            loaded.request,
            loaded.files,
            cases,
            limits,
            suite.unwind,
        );
        verdicts::record(
            &mut self.report,
            &subject,
            &suite.tests,
            &loaded.suite_sources,
        );
        (self.report.status == Status::Fail).then_some(Tested {
            subject,
            shows_fixes: self.options.fixes && suite.fixes,
        })
    }

    pub fn diagnose(
        &mut self,
        tested: Tested,
        progress: Option<&mut (dyn FnMut(Progress<'_>) + Send)>,
    ) -> Checked {
        let (subject, options) = (tested.subject, self.options);
        let proposals = propose(&subject);
        let search_clock = self.clock.share(SEARCH_SHARE);
        let problem = Problem::new(
            &subject,
            &proposals.variants,
            &self.cache.memo,
            &search_clock,
            &self.counters,
        );
        let fixes_clock = self.clock.share(FIXES_SHARE);
        let limits = Limits {
            stop: &|| fixes_clock.is_up(),
            threads: options.threads,
        };
        let mut preview = Preview {
            progress,
            problem: &problem,
            options,
            report: &self.report,
        };

        let key = SearchKey::of(&subject, options);
        let (found, repairs) = match self
            .cache
            .searched
            .take()
            .filter(|searched| searched.key == key)
        {
            Some(searched) => {
                if searched.repairs.is_none() {
                    preview.show(&searched.ranked);
                }
                (searched.found, searched.repairs)
            }
            None => (preview.search(&proposals, &self.cache.hints), None),
        };
        let is_repeatable = !search_clock.is_up();
        let is_worth_editing = subject
            .sources
            .files
            .values()
            .iter()
            .map(|file| file.text.len())
            .sum::<usize>()
            <= MAX_EDITED_BYTES;
        let repairs = repairs.unwrap_or_else(|| match is_worth_editing && !fixes_clock.is_up() {
            true => fix::search(&subject, &found.findings, &limits),
            false => Repairs::default(),
        });
        let kept_repairs = (!fixes_clock.is_up()).then(|| repairs.clone());
        // The other strategies are there to be compared, so their results stay their own.
        let proved = match options.strategy {
            Strategy::Unified => with_repairs(&problem, found.clone(), &repairs),
            _ => found.clone(),
        };
        let optimum = proved.least_cost().filter(|_| {
            proved.complete && subject.failing.len() + subject.passing.len() == subject.cases.len()
        });
        let mut ranked = rank::order(&subject, proved.findings, repairs);
        ranked.truncate(options.max_diagnoses);

        let diagnoses = ranked
            .iter()
            .map(|ranked| present::diagnosis(&problem, ranked, tested.shows_fixes, &self.clock));
        self.report.diagnoses = diagnoses.collect();

        (self.report.complete, self.report.optimum) = (optimum.is_some(), optimum);
        if ranked.is_empty() {
            self.report.suspects = rank::suspects(&subject)
                .into_iter()
                .map(|span| Location::of(span, &subject.sources))
                .collect();
        }
        self.cache.hints = Hints::of(&subject, &ranked);
        self.cache.searched = is_repeatable.then(|| Searched {
            key,
            found,
            ranked: ranked.clone(),
            repairs: kept_repairs,
        });
        Checked {
            subject,
            proposals,
            ranked,
        }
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
        let proposals = propose(subject);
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

/// A fix can show that places suffice where the search gave up, or where its bounds were too tight.
fn with_repairs(problem: &Problem, mut found: Found, repairs: &Repairs) -> Found {
    for repair in repairs.repairs.iter().take(MAX_WITNESSED_REPAIRS) {
        let components: Option<Vec<_>> =
            repair.places.iter().map(|place| place.component).collect();
        if let Some(mut components) =
            components.filter(|all| all.iter().all(|&id| !problem.kind(id).is_output()))
        {
            components.sort();
            search::add_repaired(problem, &mut found, &components);
        }
    }
    found
}

/// With a diagnosis in hand, how much goes into proving the optimum. Few searches that are not done
/// within a second end in time at all, so that is the rule, unless the time limit is short or long.
fn optimum_effort(timeout: Duration) -> u64 {
    const USUAL: u64 = 1_000_000;
    let microseconds = timeout.as_micros().min(1 << 50) as u64;
    USUAL.clamp(microseconds / 10, microseconds / 3)
}

/// Shows the first proved diagnoses to a caller that is waiting for them, once.
struct Preview<'a, 'p> {
    progress: Option<&'p mut (dyn FnMut(Progress<'_>) + Send + 'p)>,
    problem: &'a Problem<'a>,
    options: &'a Options,
    report: &'a Report,
}

impl Preview<'_, '_> {
    fn search(&mut self, proposals: &Proposals, hints: &Hints) -> Found {
        let (problem, options) = (self.problem, self.options);
        if let Some(progress) = &mut self.progress {
            progress(Progress::Tested(self.report));
            self.show_found(&search::recheck(
                problem,
                &hints.candidates(problem.subject),
                &hints.tests,
            ));
        }
        let goal = Goal {
            strategy: options.strategy,
            max_diagnoses: options.max_diagnoses,
            effort: optimum_effort(options.timeout),
            threads: options.threads,
            format_solutions: &proposals.solutions,
        };
        let found = search::search(problem, &goal, &mut |found| self.show_found(found));
        self.show_found(&found);
        found
    }

    fn show_found(&mut self, found: &Found) {
        if self.progress.is_some() && !found.findings.is_empty() {
            self.show(&rank::order(
                self.problem.subject,
                found.findings.clone(),
                Repairs::default(),
            ));
        }
    }

    fn show(&mut self, ranked: &[Ranked]) {
        let Some(progress) = self.progress.take_if(|_| !ranked.is_empty()) else {
            return;
        };
        let shown = ranked.iter().take(self.options.max_diagnoses);
        let diagnoses = shown
            .map(|ranked| present::diagnosis(self.problem, ranked, false, self.problem.clock))
            .collect();
        progress(Progress::Diagnosed(&Report {
            diagnoses,
            work: self.problem.counters.work(),
            ..self.report.clone()
        }));
    }
}
