//! A report for people, in the manner of a compiler: the failing tests, then the faults that
//! explain them, and last the verdict.

mod cases;
mod counterexamples;
mod excerpts;
mod places;
mod trail;

use annotate_snippets::{AnnotationKind, Group, Level, Message, Renderer, Title};
use anstyle::{AnsiColor, Style};
use faultline_diagnose::analysis::{
    Confidence, Diagnosis, Difference, Fault, Fix, Location, Report, Status, TestResult, Verdict,
    Warning,
};
use unicode_width::UnicodeWidthStr;

use super::batch::Task;
use super::inert;
use excerpts::Excerpts;

const TESTS_IN_DETAIL: usize = 3;
const NAMES_LISTED: usize = 8;
const BOLD: Style = Style::new().bold();

/// With styles; the stream strips them where they are not wanted.
pub(super) fn render(report: &Report, task: Task) -> String {
    let mut page = Page {
        report,
        excerpts: Excerpts::new(report),
        blocks: Vec::new(),
        end_of_lines: 0,
    };
    for error in &report.errors {
        page.underlined(title(Level::ERROR, &error.message), error.location.as_ref());
    }
    page.failing_tests();
    page.counterexamples();
    // A leak is seldom why a test fails, and the first place may be one of the other warnings.
    let is_first_place = |warning: &Warning| {
        report
            .places
            .first()
            .is_some_and(|place| place.reason == warning.message)
    };
    let (leaks, others): (Vec<_>, Vec<_>) = report
        .warnings
        .iter()
        .partition(|warning| warning.code == "leak");
    others
        .into_iter()
        .filter(|warning| !is_first_place(warning))
        .for_each(|warning| page.warning(warning));
    page.places();
    leaks.into_iter().for_each(|warning| page.warning(warning));
    for note in search_note(report, task)
        .into_iter()
        .chain(report.notes.iter().map(String::as_str))
    {
        page.add(Group::with_title(title(Level::NOTE, note)));
    }
    page.blocks.push(verdict(report));
    page.blocks.join("\n\n") + "\n"
}

/// What went wrong in a run without tests; empty if nothing did.
pub(super) fn render_run(report: &Report) -> String {
    let mut page = Page {
        report,
        excerpts: Excerpts::new(report),
        blocks: Vec::new(),
        end_of_lines: 0,
    };
    for error in &report.errors {
        page.underlined(title(Level::ERROR, &error.message), error.location.as_ref());
    }
    failing(report).for_each(|run| page.failure(&run.reason, run));
    report
        .warnings
        .iter()
        .for_each(|warning| page.warning(warning));
    for note in &report.notes {
        page.add(Group::with_title(title(Level::NOTE, note)));
    }
    page.blocks
        .iter()
        .map(|block| format!("{block}\n"))
        .collect::<Vec<_>>()
        .join("\n")
}

/// `1 test`, `2 tests`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn title(level: Level<'static>, text: &str) -> Title<'static> {
    level.primary_title(inert::line(text))
}

fn failing(report: &Report) -> impl Iterator<Item = &TestResult> {
    report
        .tests
        .iter()
        .filter(|test| test.verdict == Verdict::Fail)
}

struct Page<'r> {
    report: &'r Report,
    excerpts: Excerpts<'r>,
    blocks: Vec<String>,
    /// How many blocks there were after the latest error of one line.
    end_of_lines: usize,
}

impl Page<'_> {
    fn add(&mut self, group: Group) {
        self.blocks.push(drawn(group));
    }

    fn underlined(&mut self, title: Title, location: Option<&Location>) {
        let excerpt = location.map(|location| {
            self.excerpts
                .marked(&[(location, AnnotationKind::Primary, None)])
        });
        self.blocks.push(drawn(title.elements(excerpt)));
    }

    fn failing_tests(&mut self) {
        let (mut detailed, mut others) = (Vec::<&TestResult>::new(), Vec::new());
        for test in failing(self.report) {
            let stops_alike = |shown: &&TestResult| {
                test.stopped_at.is_some() && shown.stopped_at == test.stopped_at
            };
            match detailed.len() < TESTS_IN_DETAIL && !detailed.iter().any(stops_alike) {
                true => detailed.push(test),
                false => others.push(test),
            }
        }
        for (nth, test) in detailed.into_iter().enumerate() {
            self.failed_checks(test);
            let heading = format!("{} fails: {}", cases::subject(test), test.reason);
            match self.is_brief(nth) && test.stopped_at.is_none() && !test.is_generated {
                _ if test.fails_only_checks => {}
                true => self.add_line(&heading),
                false => self.failure(&heading, test),
            }
            self.further_stops(test);
        }
        let mut names: Vec<String> = others
            .iter()
            .map(|test| format!("\"{}\"", test.name))
            .collect();
        let count = names.len();
        if count > NAMES_LISTED {
            names.splice(NAMES_LISTED.., ["…".to_owned()]);
        }
        if count > 0 {
            let subject = if count == 1 {
                "test fails"
            } else {
                "tests fail"
            };
            let text = format!("{count} more {subject}: {}", names.join(", "));
            self.add_line(&text);
        }
    }

    /// Whether the failure with this index gets one line, so that the places fit on the first screen.
    fn is_brief(&self, nth: usize) -> bool {
        nth > 0 && !self.report.places.is_empty()
    }

    /// An error of one line. Several in a row stand together.
    fn add_line(&mut self, text: &str) {
        let line = drawn(Group::with_title(title(Level::ERROR, text)));
        match self.blocks.len() == self.end_of_lines {
            true if let Some(lines) = self.blocks.last_mut() => *lines += &format!("\n{line}"),
            _ => self.blocks.push(line),
        }
        self.end_of_lines = self.blocks.len();
    }

    fn failure(&mut self, heading: &str, test: &TestResult) {
        let stopped_at = test.stopped_at.as_ref();
        let place = match stopped_at {
            Some(at) => Some(self.excerpts.marked(&[(
                at,
                AnnotationKind::Primary,
                Some("the program stopped here"),
            )])),
            None => test.defined_at.as_ref().map(excerpts::origin),
        };
        let input = counterexamples::input(&test.transcript).filter(|_| test.is_generated);
        let group = (title(Level::ERROR, heading).elements(place))
            .elements(input)
            .elements(test.difference.iter().flat_map(difference))
            .elements(trail::stack(&test.stack, stopped_at))
            .elements(trail::related(&test.related, stopped_at));
        self.blocks.push(drawn(group));
    }

    fn warning(&mut self, warning: &Warning) {
        let place = self
            .excerpts
            .marked(&[(&warning.location, AnnotationKind::Primary, None)]);
        let group = title(Level::WARNING, &warning.message)
            .id(warning.code)
            .element(place);
        self.blocks.push(drawn(
            group.elements(trail::related(&warning.related, Some(&warning.location))),
        ));
    }

    fn diagnosis(&mut self, diagnosis: &Diagnosis) {
        let count = diagnosis.faults.len();
        let failures = if crate::outcomes::failing(self.report).count() == 1 {
            "the failing test"
        } else {
            "every failing test"
        };
        let heading = match (count, diagnosis.minimal) {
            (1, _) => format!("One place explains {failures}:"),
            (_, true) => format!("{count} places together explain {failures}:"),
            (_, false) => {
                format!("{count} places together explain {failures}, though not all may be needed:")
            }
        };
        self.blocks.push(format!("{BOLD}{heading}{BOLD:#}"));
        for (index, fault) in diagnosis.faults.iter().enumerate() {
            let name = match count {
                1 => "fault".to_owned(),
                _ => format!("fault {} of {count}", index + 1),
            };
            let title = title(Level::WARNING.with_name(name), &fault.message);
            let group = title.element(self.excerpts.marked(&marks(fault)));
            self.blocks.push(drawn(
                group.elements(trail::chain(&fault.chain, &fault.location)),
            ));
        }
        if let Some(fix) = &diagnosis.fix {
            let title = title(Level::HELP, &suggestion(fix));
            self.blocks
                .push(drawn(title.elements(self.excerpts.patched(&fix.edits))));
        }
    }

    fn list(&mut self, heading: &str, lines: &[String]) {
        if !lines.is_empty() {
            self.blocks
                .push(format!("{BOLD}{heading}{BOLD:#}\n{}", lines.join("\n")));
        }
    }
}

fn suggestion(fix: &Fix) -> String {
    let mut title = inert::line(&fix.title);
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    format!("a suggestion that passes these tests: {title}")
}

fn drawn(group: Group) -> String {
    Renderer::styled().render(&[group])
}

/// The fault's place, with the parts that it was narrowed to.
fn marks(fault: &Fault) -> Vec<excerpts::Mark<'_>> {
    let whole = &fault.location;
    let Some(refined) = &fault.refined else {
        return vec![(whole, AnnotationKind::Primary, None)];
    };
    let parts = refined.iter().map(|part| &part.location);
    let label = if refined.len() == 1 {
        "changing this part is enough"
    } else {
        "this part has to change"
    };
    let mut marks: Vec<_> = parts
        .filter(|part| *part != whole && part.file == whole.file)
        .map(|part| (part, AnnotationKind::Primary, Some(label)))
        .collect();
    marks.push(match marks.is_empty() {
        true => (
            whole,
            AnnotationKind::Primary,
            Some("this cannot be narrowed further"),
        ),
        false => (whole, AnnotationKind::Context, None),
    });
    marks
}

fn difference(difference: &Difference) -> [Message<'_>; 2] {
    let shown = |text: &str| match text {
        "" => "(nothing more)".to_owned(),
        _ => inert::output(text.chars()),
    };
    let before = inert::output(
        difference
            .actual
            .chars()
            .take(difference.actual_offset as usize),
    );
    let pointer = format!(
        "{}^ line {} of the output",
        " ".repeat(before.width()),
        difference.line
    );
    [
        Level::NOTE
            .with_name("expected")
            .message(shown(&difference.expected)),
        Level::NOTE
            .with_name(" printed")
            .message(format!("{}\n{pointer}", shown(&difference.actual))),
    ]
}

/// What the reader should know about how far the search came.
fn search_note(report: &Report, task: Task) -> Option<&'static str> {
    let is_shown = report.confidence == Some(Confidence::High) && report.places.first()?.proved;
    let could_be_smaller = report.diagnoses.first()?.faults.len() > 1 && !report.complete;
    (task != Task::Test && is_shown && could_be_smaller)
        .then_some("the search did not finish, so there may be a diagnosis with fewer places")
}

fn verdict(report: &Report) -> String {
    let (total, failed) = (report.tests.len(), failing(report).count());
    let (color, text) = match report.status {
        Status::Error => (AnsiColor::Red, "could not be checked".to_owned()),
        Status::Pass => (
            AnsiColor::Green,
            cases::tally(report).unwrap_or_else(|| format!("{} passed", counted(total, "test"))),
        ),
        Status::Fail => (
            AnsiColor::Red,
            cases::tally(report)
                .unwrap_or_else(|| format!("{failed} of {} failed", counted(total, "test"))),
        ),
    };
    let is_doubtful = report.status == Status::Pass && !report.counterexamples.is_empty();
    let (color, text) = match is_doubtful {
        true => (AnsiColor::Yellow, text + ", but a made-up input fails"),
        false => (color, text),
    };
    let style = color.on_default().bold();
    format!("{}: {style}{text}{style:#}", inert::line(&report.file))
}
