//! Shows the verdicts and then the first proved diagnoses to a caller that is waiting, each once.

use faultline_localize::{self as localize, Found, Goal, Problem};
use faultline_repair::Fixes;

use crate::analysis::{Progress, Report, Work};
use crate::explain::Explainer;
use crate::explain::causes::Cause;
use crate::present;
use crate::previous::Previous;
use crate::rank::{self, Ranked};

pub type Listener<'a> = &'a mut (dyn FnMut(Progress<'_>) + Send);

pub struct Preview<'a, 'l> {
    /// Taken when the diagnoses are shown.
    pub listener: Option<Listener<'l>>,
    pub problem: &'a Problem<'a>,
    pub max_diagnoses: usize,
    /// With the verdicts.
    pub report: &'a Report,
    pub causes: &'a [Cause],
}

impl Preview<'_, '_> {
    /// Searches, and shows what it can meanwhile. What a `narrow` problem yields is not proved yet.
    pub fn search(&mut self, narrow: Option<&Problem>, goal: &Goal, previous: &Previous) -> Found {
        if let Some(listener) = &mut self.listener {
            listener(Progress::Tested(self.report));
        }
        if let Some(narrow) = narrow {
            return localize::search(narrow, goal, &mut |_| {});
        }
        if self.listener.is_some() {
            let candidates = previous.candidates(self.problem.tested);
            self.show_found(&localize::recheck(
                self.problem,
                &candidates,
                &previous.tests,
            ));
        }
        let found = localize::search(self.problem, goal, &mut |found| self.show_found(found));
        self.show_found(&found);
        found
    }

    fn show_found(&mut self, found: &Found) {
        if self.listener.is_some() && !found.findings.is_empty() {
            self.show(&rank::order(
                self.problem.tested,
                found.findings.clone(),
                Fixes::default(),
            ));
        }
    }

    pub fn show(&mut self, ranked: &[Ranked]) {
        let Some(listener) = self.listener.take_if(|_| !ranked.is_empty()) else {
            return;
        };
        let stop = || self.problem.clock.is_up();
        let explainer = Explainer::new(self.problem.tested, &self.report.tests, self.causes, &stop);
        let present = |ranked| present::diagnosis(self.problem, ranked, false, &explainer);
        listener(Progress::Diagnosed(&Report {
            diagnoses: ranked
                .iter()
                .take(self.max_diagnoses)
                .map(present)
                .collect(),
            work: Work::of(self.problem.counters),
            ..self.report.clone()
        }));
    }
}
