//! The page that can be handed to a submission's author. It links to no other page, and shows only
//! the author's own files.

use std::path::Path;

use faultline_diagnose::analysis::{
    CaseVerdict, Confidence, Diagnosis, Edit, Location, Report, Status, TestResult, Transcript,
    Verdict,
};
use faultline_diagnose::source::SourceFile;

use super::diff::side_by_side;
use super::html::{Html, document, element, element_with, link, section, sentence};
use super::listing::{Mark, Severity, line_count, listing, patch};
use crate::cli::grades::left_out;
use crate::cli::text::counted;

const PLACES_LISTED: usize = 4;
/// With more, the code would be far below the first screen.
const TESTS_OPEN: usize = 1;
/// Further failing tests get their reason only.
const TESTS_IN_DETAIL: usize = 100;
const TEXT_CHARACTERS: usize = 4_000;

/// Whether the submission's author has written a file.
pub(super) type IsOwn<'a> = &'a dyn Fn(&Path) -> bool;

struct Page<'a> {
    report: &'a Report,
    files: Vec<&'a SourceFile>,
}

pub(super) fn page(report: &Report, name: &str, is_own: IsOwn) -> String {
    let is_code = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("c") || extension.eq_ignore_ascii_case("h")
    };
    let files = report.sources.iter();
    let files = files.filter(|it| is_code(&it.path) && !it.text.is_empty() && is_own(&it.path));
    let page = Page {
        report,
        files: files.collect(),
    };
    document(
        name,
        [
            element("header", [element("h1", name), standing(report)]),
            page.findings(),
            section("Failing tests", page.failing_tests()),
            section("Tests without a verdict", page.undecided_tests()),
            section(
                "Tests that are not in the grade",
                Html::from_iter(left_out(report).map(|it| element("p", sentence(it)))),
            ),
            section("Made-up input", page.counterexample()),
            section("Your code", page.code()),
            section("Passing tests", page.passing_tests()),
        ],
    )
}

fn standing(report: &Report) -> Html {
    let verdict = match report.status {
        Status::Pass => element("span.badge.pass", "All tests pass"),
        Status::Fail => element("span.badge.fail", "Some tests fail"),
        Status::Error => element("span.badge.error", "Could not be checked"),
    };
    let grade = report.grade.map(|it| {
        let tests = format!("{} of {} passed", it.passed, counted(it.tests, "test"));
        Html::from(format!(
            " {} of {} points · {tests}",
            it.points, it.possible
        ))
    });
    element("p", [verdict, grade.into()])
}

/// The diagnosis of the likeliest place, if that is proved.
pub(super) fn marked_diagnosis(report: &Report) -> Option<&Diagnosis> {
    let place = report.places.first().filter(|it| it.proved)?;
    let has_it = |it: &&Diagnosis| it.faults.iter().any(|it| it.location == place.location);
    report.diagnoses.iter().find(has_it)
}

/// The errors, or else the places that are most likely at fault.
pub(super) fn main_marks(report: &Report) -> Vec<Mark<'_>> {
    let mark = |location, message| Mark {
        location,
        severity: Severity::Fault,
        message,
    };
    let errors = report.errors.iter();
    let errors = errors.filter_map(|it| Some(mark(it.location.as_ref()?, &it.message)));
    match (report.places.first(), marked_diagnosis(report)) {
        (None, _) => errors.collect(),
        (_, Some(best)) => best
            .faults
            .iter()
            .map(|it| mark(&it.location, &it.message))
            .collect(),
        (Some(place), _) => vec![mark(&place.location, &place.reason)],
    }
}

fn text_block(heading: &str, text: &str) -> Html {
    let shown = match text.char_indices().nth(TEXT_CHARACTERS) {
        _ if text.is_empty() => element("p.quiet", "(nothing)"),
        Some((end, _)) => element("pre", element("samp", format!("{}…", &text[..end]))),
        None => element("pre", element("samp", text)),
    };
    [element("h3", heading), shown].into()
}

fn transcript(transcript: &Transcript, has_difference: bool) -> Html {
    let Transcript {
        args,
        stdin,
        expected,
        actual,
        ..
    } = transcript;
    let outputs = match expected {
        Some(expected) if has_difference || !actual.is_empty() && expected != actual => {
            side_by_side(expected, actual)
        }
        Some(expected) if actual.is_empty() => text_block("Expected output", expected),
        _ => (!actual.is_empty())
            .then(|| text_block("Printed", actual))
            .into(),
    };
    Html::from([
        (!args.is_empty())
            .then(|| text_block("Arguments", &args.join(" ")))
            .into(),
        (!stdin.is_empty())
            .then(|| text_block("Input", stdin))
            .into(),
        outputs,
    ])
}

impl Page<'_> {
    fn file_of(&self, location: &Location) -> Option<usize> {
        (self.files.iter()).position(|it| it.path.to_string_lossy() == location.file)
    }

    /// "Line 7", as a link if the file is on the page.
    fn place(&self, location: &Location) -> Html {
        let name = Path::new(&location.file).file_name().unwrap_or_default();
        let named = format!("{}, line {}", name.to_string_lossy(), location.line);
        match self.file_of(location) {
            Some(0) if self.files.len() == 1 => link(
                &format!("#file0-{}", location.line),
                format!("Line {}", location.line),
            ),
            Some(file) => link(&format!("#file{file}-{}", location.line), named),
            None => named.into(),
        }
    }

    fn placed(&self, location: Option<&Location>, message: &str) -> Html {
        let place = location.map(|it| Html::from([self.place(it), ": ".into()]));
        element("li", [place.into(), sentence(message)])
    }

    /// A reason such as "the wrong result depends on this" needs the code beside it.
    fn pointed_at(&self, location: &Location, reason: &str) -> Html {
        let source = self.file_of(location).map(|file| self.files[file]);
        let line = source
            .filter(|_| !reason.contains('`'))
            .map(|it| it.line(location.line).trim());
        let code = line.map(|line| Html::from([element("code", line), " ".into()]));
        element(
            "li",
            [
                self.place(location),
                ": ".into(),
                code.into(),
                sentence(reason),
            ],
        )
    }

    fn findings(&self) -> Html {
        let report = self.report;
        if report.status == Status::Error {
            let errors = report
                .errors
                .iter()
                .map(|it| self.placed(it.location.as_ref(), &it.message));
            return section(
                "Why it could not be checked",
                element("ul.findings", Html::from_iter(errors)),
            );
        }
        let marks = main_marks(report);
        if marks.is_empty() {
            return Html::default();
        }
        let is_sure = report.confidence == Some(Confidence::High);
        let preface = match (report.status, is_sure) {
            (Status::Pass, _) => {
                Some("Every test passes, but the program fails on the made-up input below.")
            }
            (_, false) => Some("The fault could not be pinned down. This is the best guess."),
            _ => None,
        };
        let main = marks
            .iter()
            .map(|it| self.pointed_at(it.location, it.message));
        let is_marked = |at: &Location| {
            marks
                .iter()
                .any(|it| it.location.line == at.line && it.location.file == at.file)
        };
        let others = report.places.iter().filter(|it| !is_marked(&it.location));
        let others = others
            .take(PLACES_LISTED)
            .map(|it| self.pointed_at(&it.location, &it.reason));
        let others = Vec::from_iter(others);
        let others = (!others.is_empty()).then(|| {
            let parts = [
                element("summary", "Other places to look"),
                element("ul", others),
            ];
            element_with(
                "details",
                if is_sure { &[] } else { &[("open", "")] },
                parts,
            )
        });
        let best = marked_diagnosis(report);
        section(
            "Where to look",
            [
                preface.map(|it| element("p", it)).into(),
                element("ul.findings", Html::from_iter(main)),
                best.and_then(|it| self.chain(it)).into(),
                best.and_then(|it| self.suggestion(it)).into(),
                others.into(),
            ],
        )
    }

    /// A single step would only repeat the failing test.
    fn chain(&self, diagnosis: &Diagnosis) -> Option<Html> {
        let steps = &diagnosis.faults.first()?.chain;
        let are_own = steps.iter().all(|it| self.file_of(&it.location).is_some());
        let items = (steps.iter()).map(|it| self.placed(Some(&it.location), &it.message));
        (are_own && steps.len() > 1).then(|| {
            Html::from([
                element("h3", "How it goes wrong"),
                element("ol", Html::from_iter(items)),
            ])
        })
    }

    /// A guess stays folded, as a student would take it for the answer.
    fn suggestion(&self, diagnosis: &Diagnosis) -> Option<Html> {
        if let Some(fix) = &diagnosis.fix {
            return Some(Html::from([
                element("h3", "A suggestion that passes these tests"),
                element("p", sentence(&fix.title)),
                self.patches(&fix.edits),
            ]));
        }
        let guess = diagnosis.guess.as_ref()?;
        let parts = [
            element(
                "summary",
                "A guess that passes these tests, but may be wrong",
            ),
            element("p", sentence(&guess.title)),
            self.patches(&guess.edits),
            element(
                "p.quiet",
                sentence(&format!("it is doubtful: {}", guess.doubt)),
            ),
        ];
        Some(element("details", parts))
    }

    fn patches(&self, edits: &[Edit]) -> Html {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|edit| &edit.location);
        let by_file = edits.chunk_by(|a, b| a.location.file == b.location.file);
        by_file
            .filter_map(|edits| Some(patch(self.files[self.file_of(&edits[0].location)?], edits)))
            .collect()
    }

    fn failing_tests(&self) -> Html {
        let failing = self
            .report
            .tests
            .iter()
            .filter(|it| it.verdict == Verdict::Fail);
        failing
            .enumerate()
            .map(|(index, test)| self.failing_test(test, index))
            .collect()
    }

    fn failing_test(&self, test: &TestResult, index: usize) -> Html {
        let summary = [
            element("b", &*test.name),
            " ".into(),
            sentence(&test.reason),
        ];
        if index >= TESTS_IN_DETAIL {
            return element("p", summary);
        }
        let stop = test
            .stopped_at
            .iter()
            .map(|at| self.placed(Some(at), "the program stopped here"));
        let related = test
            .related
            .iter()
            .map(|it| self.placed(Some(&it.location), &it.message));
        let cases = test
            .cases
            .iter()
            .filter(|it| it.verdict == CaseVerdict::Fail);
        let cases =
            cases.map(|it| self.placed(None, &format!("`{}` fails: {}", it.name, it.reason)));
        let is_explained =
            (test.related.iter()).any(|it| Some(&it.location) == test.stopped_at.as_ref());
        let details = Vec::from_iter(stop.filter(|_| !is_explained).chain(related).chain(cases));
        let parts = [
            element("summary", summary),
            (!details.is_empty()).then(|| element("ul", details)).into(),
            transcript(&test.transcript, test.difference.is_some()),
        ];
        element_with(
            "details.test",
            if index < TESTS_OPEN {
                &[("open", "")]
            } else {
                &[]
            },
            parts,
        )
    }

    fn undecided_tests(&self) -> Html {
        let line =
            |name: &str, reason| element("p", [element("b", name), " ".into(), sentence(reason)]);
        self.report
            .undecided
            .iter()
            .map(|it| line(&it.name, &it.reason))
            .collect()
    }

    /// The smallest, and those that the page speaks of.
    fn counterexample(&self) -> Html {
        let report = self.report;
        let mut messages = Vec::from_iter(main_marks(report).into_iter().map(|it| it.message));
        let places = report.places.iter().take(messages.len() + PLACES_LISTED);
        messages.extend(places.map(|it| &*it.reason));
        let fault = marked_diagnosis(report).and_then(|it| it.faults.first());
        messages.extend(fault.iter().flat_map(|it| &it.chain).map(|it| &*it.message));
        let mut shown = Vec::new();
        for (index, example) in self.report.counterexamples.iter().enumerate() {
            let name = format!("\"{}\"", example.name);
            if index == 0 || messages.iter().any(|it| it.contains(&name)) {
                let summary = [
                    element("b", &*example.name),
                    " ".into(),
                    sentence(&example.reason),
                ];
                let texts = transcript(&example.transcript, example.difference.is_some());
                shown.push(element_with(
                    "details.test",
                    if index == 0 { &[("open", "")] } else { &[] },
                    [element("summary", summary), texts],
                ));
            }
        }
        let caveat = "faultline made this up to look like the tests. The assignment may not allow such an input, so it costs no points.";
        (!shown.is_empty())
            .then(|| Html::from([element("p", caveat), shown.into()]))
            .into()
    }

    fn code(&self) -> Html {
        let file = |(index, source): (usize, &&SourceFile)| {
            let mut marks = main_marks(self.report);
            let warnings = self.report.warnings.iter().map(|it| Mark {
                location: &it.location,
                severity: Severity::Warning,
                message: &it.message,
            });
            let warnings =
                warnings.filter(|it| marks.iter().all(|mark| mark.message != it.message));
            marks.extend(Vec::from_iter(warnings));
            marks.retain(|mark| self.file_of(mark.location) == Some(index));
            let last = marks
                .iter()
                .map(|it| it.location.end_line)
                .fold(line_count(source), u32::max);
            let name = source
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            Html::from([
                (self.files.len() > 1).then(|| element("h3", &*name)).into(),
                listing(source, 1..=last, &marks, Some(&format!("file{index}"))),
            ])
        };
        self.files.iter().enumerate().map(file).collect()
    }

    fn passing_tests(&self) -> Html {
        let passing = self
            .report
            .tests
            .iter()
            .filter(|it| it.verdict == Verdict::Pass);
        let names = Vec::from_iter(passing.map(|it| it.name.as_str()));
        (!names.is_empty())
            .then(|| element("p.quiet", names.join(", ")))
            .into()
    }
}
