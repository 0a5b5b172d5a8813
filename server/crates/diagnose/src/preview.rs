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
        if !ranking.diagnoses.is_empty() {
            tell(&mut self.listener, presenter, &ranking);
        }
    }
}

/// Once it has been told of a diagnosis, the listener is taken.
pub(crate) fn tell(listener: &mut Option<Listener>, presenter: &Presenter, ranking: &Ranking) {
    let report = Report {
        work: Work::of(presenter.problem.counters),
        ..presenter.report(ranking)
    };
    if report.diagnoses.is_empty() {
        listener
            .iter_mut()
            .for_each(|it| it(Progress::Suspected(&report)));
    } else if let Some(listener) = listener.take() {
        listener(Progress::Diagnosed(&report));
    }
}
