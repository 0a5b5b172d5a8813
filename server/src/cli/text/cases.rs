//! The failing cases of a C suite, each with its failed check.

use annotate_snippets::{AnnotationKind, Group, Level};
use faultline_diagnose::analysis::{CaseResult, CaseVerdict, FailedCheck, Report, TestResult};

use super::{NAMES_LISTED, Page, TESTS_IN_DETAIL, counted, drawn, title};

impl Page<'_> {
    pub(super) fn failed_checks(&mut self, test: &TestResult) {
        let failing = test
            .cases
            .iter()
            .filter(|case| !case.failed_checks.is_empty());
        let failing: Vec<&CaseResult> = failing.collect();
        // Without failed checks, the test's own reason comes first and says this.
        if let Some(path) = self.report.missing_files.get(&test.name)
            && !(failing.is_empty() && test.failed_checks.is_empty())
        {
            let text = format!("test \"{}\" cannot open `{path}`", test.name);
            self.add(Group::with_title(title(Level::WARNING, &text)));
        }
        for (nth, case) in failing.iter().take(TESTS_IN_DETAIL).enumerate() {
            let heading = format!("case \"{}\" fails", case.name);
            match self.is_brief(nth) {
                true => self.add_line(&with_summary(&heading, &case.failed_checks[0])),
                false => self.checks(&heading, &case.failed_checks),
            }
        }
        if let Some(others) = failing.get(TESTS_IN_DETAIL..).filter(|it| !it.is_empty()) {
            let subject = if others.len() == 1 {
                "case fails"
            } else {
                "cases fail"
            };
            let text = format!("{} more {subject}: {}", others.len(), names(others));
            self.add_line(&text);
        }
        if !test.failed_checks.is_empty() {
            self.checks(
                &format!("test \"{}\" fails", test.name),
                &test.failed_checks,
            );
        }
    }

    /// The cases that crash or hang after the first, of which the test's own reason tells.
    pub(super) fn further_stops(&mut self, test: &TestResult) {
        let cut_short = test.cases.iter().filter(|case| is_cut_short(case)).skip(1);
        for cases in by_place(cut_short).iter().take(TESTS_IN_DETAIL) {
            let (subject, reason) = match &cases[..] {
                [only] => ("case", format!(": {}", only.reason)),
                _ => ("cases", String::new()),
            };
            let place = cases[0].stopped_at.as_ref();
            let place = place.map_or(String::new(), |it| format!(" at {}:{}", it.file, it.line));
            let text = format!("{subject} {} also stopped{place}{reason}", names(cases));
            self.add_line(&text);
        }
    }

    fn checks(&mut self, heading: &str, checks: &[FailedCheck]) {
        let [first, others @ ..] = checks else {
            return;
        };
        let heading = with_summary(heading, first);
        let mut places = vec![self.excerpts.marked(&[(
            &first.location,
            AnnotationKind::Primary,
            Some("this check fails"),
        )])];
        if let Some(call) = &first.called_from {
            places.push(self.excerpts.marked(&[(
                call,
                AnnotationKind::Context,
                Some("in this call"),
            )]));
        }
        let line = |check: &FailedCheck| {
            check
                .called_from
                .as_ref()
                .unwrap_or(&check.location)
                .line
                .to_string()
        };
        let mut lines: Vec<String> = others.iter().map(line).collect();
        lines.dedup();
        let more = (!others.is_empty()).then(|| {
            let (checks, at) = if others.len() == 1 {
                ("check fails", "line")
            } else {
                ("checks fail", "lines")
            };
            Level::NOTE.message(format!(
                "{} more {checks}, at {at} {}",
                others.len(),
                lines.join(", ")
            ))
        });
        self.blocks.push(drawn(
            title(Level::ERROR, &heading)
                .elements(places)
                .elements(more),
        ));
    }
}

fn with_summary(heading: &str, check: &FailedCheck) -> String {
    match check.summary().as_str() {
        "" => heading.to_owned(),
        summary => format!("{heading}: {summary}"),
    }
}

/// The case in which the program stopped, or else the test.
pub(super) fn subject(test: &TestResult) -> String {
    match test.cases.iter().find(|case| is_cut_short(case)) {
        Some(case) => format!("case \"{}\"", case.name),
        None => format!("test \"{}\"", test.name),
    }
}

fn is_cut_short(case: &CaseResult) -> bool {
    case.stopped_at.is_some() || case.verdict == CaseVerdict::Fail && case.failed_checks.is_empty()
}

/// The cases that stopped at one place.
fn by_place<'c>(cases: impl Iterator<Item = &'c CaseResult>) -> Vec<Vec<&'c CaseResult>> {
    let mut groups: Vec<Vec<&CaseResult>> = Vec::new();
    for case in cases {
        match groups
            .iter_mut()
            .find(|it| it[0].stopped_at == case.stopped_at)
        {
            Some(group) => group.push(case),
            None => groups.push(vec![case]),
        }
    }
    groups
}

fn names(cases: &[&CaseResult]) -> String {
    let mut names: Vec<String> = cases
        .iter()
        .map(|case| format!("\"{}\"", case.name))
        .collect();
    if names.len() > NAMES_LISTED {
        names.splice(NAMES_LISTED.., ["…".to_owned()]);
    }
    names.join(", ")
}

/// Such as `2 of 31 cases failed, 4 ignored`. `None` unless every test has cases.
pub(super) fn tally(report: &Report) -> Option<String> {
    let cases = || report.tests.iter().flat_map(|test| &test.cases);
    let count = |verdict| cases().filter(|case| case.verdict == verdict).count();
    let (all, failed, passed) = (
        cases().count(),
        count(CaseVerdict::Fail),
        count(CaseVerdict::Pass),
    );
    let has_failure = report.tests.iter().any(|test| !test.reason.is_empty());
    if all == 0
        || report.tests.iter().any(|test| test.cases.is_empty())
        || has_failure && failed == 0
    {
        return None;
    }
    let mut text = match (failed, passed == all) {
        (0, true) => format!("{} passed", counted(all, "case")),
        (0, false) => format!("{passed} of {} passed", counted(all, "case")),
        _ => format!("{failed} of {} failed", counted(all, "case")),
    };
    for (verdict, words) in [
        (CaseVerdict::Ignored, "ignored"),
        (CaseVerdict::NotRun, "not run"),
    ] {
        if count(verdict) > 0 {
            text += &format!(", {} {words}", count(verdict));
        }
    }
    Some(text)
}
