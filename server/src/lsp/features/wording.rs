//! The phrases that several features share.

use std::path::Path;
use std::time::Duration;

use faultline_diagnose::analysis::{
    Diagnosis, Excerpt, Fault, Report, Status, TestResult, Verdict,
};

use crate::lsp::program::Program;

pub fn name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

pub fn failing(report: &Report) -> impl Iterator<Item = &TestResult> {
    let tests = report.tests.iter();
    tests.filter(|test| test.verdict == Verdict::Fail)
}

/// "2 of 5 tests fail".
pub fn verdicts(report: &Report) -> String {
    match (report.status, failing(report).count(), report.tests.len()) {
        (Status::Error, ..) if report.untested => "no tests".into(),
        (Status::Error, ..) => "the tests cannot run".into(),
        (_, 0, 1) => "the test passes".into(),
        (_, 0, all) => format!("all {all} tests pass"),
        (_, _, 1) => "the test fails".into(),
        (_, 1, all) => format!("1 of {all} tests fails"),
        (_, some, all) => format!("{some} of {all} tests fail"),
    }
}

/// "diagnosis 1 of 3".
pub fn rank(program: &Program, index: usize) -> String {
    format!("diagnosis {} of {}", index + 1, program.diagnoses().len())
}

/// "2 of 5 tests fail · diagnosis 1 of 3".
pub fn summary(program: &Program) -> String {
    let activity = program.slow_activity();
    let report = program.report.as_deref();
    let mut parts = Vec::new();
    if let Some(report) = report.filter(|_| activity.is_none() || !program.outdated) {
        parts.push(verdicts(report));
        if !report.diagnoses.is_empty() {
            parts.push(rank(program, program.selected));
        } else if report.status == Status::Fail {
            parts.push("no diagnosis".into());
        }
        if report.status == Status::Fail && !report.complete && program.activity.is_none() {
            parts.push("search incomplete".into());
        }
    }
    let first_run = program.activity.as_ref().filter(|_| report.is_none());
    let activity = activity.or(first_run.map(|activity| &*activity.text));
    parts.extend(activity.map(|text| format!("{text}…")));
    parts.extend(program.cancelled.then(|| "cancelled".into()));
    parts.join(" · ")
}

/// The parts that refining found, unless they are just the fault again.
pub fn narrower(fault: &Fault) -> Option<&[Excerpt]> {
    let parts = fault.refined.as_deref()?;
    let differs = parts.iter().any(|part| part.location != fault.location);
    differs.then_some(parts)
}

pub fn is_refined(diagnosis: &Diagnosis) -> bool {
    diagnosis.faults.iter().all(|fault| fault.refined.is_some())
}

pub fn no_narrower(diagnosis: &Diagnosis) -> String {
    match diagnosis.faults.len() {
        1 => "This fault cannot get narrower.".into(),
        _ => "The faults of this diagnosis cannot get narrower.".into(),
    }
}

/// What to tell the user after refining, when the squiggles do not show it.
pub fn refinement_remark(refined: Option<&Diagnosis>) -> Option<String> {
    match refined {
        None => Some("The diagnoses have changed. Choose one to refine again.".into()),
        Some(it) if it.faults.iter().any(|fault| narrower(fault).is_some()) => None,
        Some(it) if is_refined(it) => Some(no_narrower(it)),
        Some(_) => Some("Refining did not finish. `faultline.timeout` gives it more time.".into()),
    }
}

pub fn log_line(report: &Report, took: Duration) -> String {
    let (file, work) = (&report.file, report.work);
    format!(
        "{file}: {} ({} ms; tests run: {}, solver calls: {})",
        verdicts(report),
        took.as_millis(),
        work.tests_run,
        work.solver_calls,
    )
}

/// Text on one line and of a bounded length, without characters that steer a terminal.
pub fn one_line(text: &str, limit: usize) -> String {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let joined = lines.join(" ");
    let mut line: String = joined.chars().take(limit).map(printable).collect();
    line.extend(joined.chars().nth(limit).map(|_| '…'));
    line
}

pub fn printable(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// With a full stop, so that another sentence can follow.
pub fn sentence(text: &str) -> String {
    let mut sentence: String = text.chars().map(printable).collect();
    let first_word = text.split(' ').next().unwrap_or_default();
    // A file name or a piece of code keeps its case.
    if !text.is_empty() && first_word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        sentence.get_mut(..1).map(str::make_ascii_uppercase);
    }
    sentence.extend((!text.ends_with(['.', '?', '!'])).then_some('.'));
    sentence
}

/// "a", "a and b", "a, b and c".
pub fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
