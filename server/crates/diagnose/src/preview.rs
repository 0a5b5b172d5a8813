//! Shows the first proved diagnoses to a caller that is waiting, once.

use faultline_localize::Found;
use faultline_repair::Fixes;

use crate::analysis::{Progress, Report, Work};
use crate::present::Presenter;
use crate::rank::Ranking;

pub(crate) type Listener<'a> = &'a mut (dyn FnMut(Progress<'_>) + Send);

pub(crate) struct Preview<'a, 'l> {
    /// Taken when the diagnoses are shown.
    pub listener: Option<Listener<'l>>,
    pub presenter: &'a Presenter<'a>,
    pub max_diagnoses: usize,
}

impl Preview<'_, '_> {
    pub(crate) fn is_awaited(&self) -> bool {
        self.listener.is_some()
    }

    pub(crate) fn show(&mut self, found: &Found) {
        if !self.is_awaited() || found.findings.is_empty() {
            return;
        }
        let (presenter, findings) = (self.presenter, found.findings.clone());
        let ranking = (presenter.ranker).rank(findings, &[], &Fixes::default(), self.max_diagnoses);
        if let Some(listener) = self.listener.take_if(|_| !ranking.diagnoses.is_empty()) {
            tell(listener, presenter, &ranking);
        }
    }
}

pub(crate) fn tell(listener: Listener, presenter: &Presenter, ranking: &Ranking) {
    listener(Progress::Diagnosed(&Report {
        work: Work::of(presenter.problem.counters),
        ..presenter.report(ranking)
    }));
}
