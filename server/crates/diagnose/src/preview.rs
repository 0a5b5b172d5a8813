//! Shows the verdicts and then the first proved diagnoses to a caller that is waiting, each once.

use crate::fix::Repairs;
use crate::previous::Previous;
use crate::rank::{self, Ranked};
use crate::search::{self, Found, Problem};
use crate::{Progress, Report, present};

pub type Listener<'a> = &'a mut (dyn FnMut(Progress<'_>) + Send);

pub struct Preview<'a, 'l> {
    /// Taken when the diagnoses are shown.
    pub listener: Option<Listener<'l>>,
    pub problem: &'a Problem<'a>,
    pub max_diagnoses: usize,
    /// With the verdicts.
    pub report: &'a Report,
}

impl Preview<'_, '_> {
    /// Before a search: the verdicts, and whatever still holds of the previous diagnoses.
    pub fn start(&mut self, previous: &Previous) {
        if let Some(listener) = &mut self.listener {
            listener(Progress::Tested(self.report));
            let candidates = previous.candidates(self.problem.subject);
            self.show_found(&search::recheck(self.problem, &candidates, &previous.tests));
        }
    }

    pub fn show_found(&mut self, found: &Found) {
        if self.listener.is_some() && !found.findings.is_empty() {
            self.show(&rank::order(
                self.problem.subject,
                found.findings.clone(),
                Repairs::default(),
            ));
        }
    }

    pub fn show(&mut self, ranked: &[Ranked]) {
        let Some(listener) = self.listener.take_if(|_| !ranked.is_empty()) else {
            return;
        };
        let present = |ranked| present::diagnosis(self.problem, ranked, false, self.problem.clock);
        listener(Progress::Diagnosed(&Report {
            diagnoses: ranked
                .iter()
                .take(self.max_diagnoses)
                .map(present)
                .collect(),
            work: self.problem.counters.work(),
            ..self.report.clone()
        }));
    }
}
