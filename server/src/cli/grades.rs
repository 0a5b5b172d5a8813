//! `--format csv`: one row of a spreadsheet for each submission.

use std::path::Path;

use faultline_diagnose::analysis::{Report, Status, Verdict};

use super::inert;

pub(super) const HEADER: &str = "file,status,points,possible,passed,tests,line,reason\n";

/// A path as text that no other path has: bytes that are not UTF-8 or not visible are spelt out.
pub(super) fn distinct_name(path: &Path) -> String {
    let spelt = |bytes: &[u8]| String::from_iter(bytes.iter().map(|it| format!("\\x{it:02X}")));
    let mut name = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for letter in chunk.valid().chars().map(String::from) {
            let is_escape = letter == "\\" && std::path::MAIN_SEPARATOR != '\\';
            match is_escape || inert::line(&letter) != letter {
                true => name += &spelt(letter.as_bytes()),
                false => name += &letter,
            }
        }
        name += &spelt(chunk.invalid());
    }
    name
}

/// A spreadsheet would take text that starts with `=` for a formula, unless it has this `prefix`.
fn cell(text: &str, prefix: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let prefix = if is_formula { prefix } else { "" };
    format!("\"{prefix}{}\"", text.replace('"', "\"\""))
}

/// The one sentence that says best what is wrong; empty if nothing is.
pub(super) fn main_reason(report: &Report) -> &str {
    let error = report.errors.first().map(|it| &it.message);
    let failure = report.tests.iter().find(|it| it.verdict == Verdict::Fail);
    let undecided = report.undecided.first().map(|it| &it.reason);
    let reason = error.or(failure.map(|it| &it.reason)).or(undecided);
    reason
        .or(left_out(report).next())
        .map_or("", String::as_str)
}

/// The notes on a grader's tests that could not be followed, and so are missing from the grade.
pub(super) fn left_out(report: &Report) -> impl Iterator<Item = &String> {
    (report.notes.iter()).filter(|note| note.contains("\" is left out: "))
}

pub(super) fn row(report: &Report, path: &Path) -> String {
    let status = match report.status {
        Status::Pass => "pass",
        Status::Fail => "fail",
        Status::Error => "error",
    };
    let grade = report.grade.map_or(",,,".to_owned(), |it| {
        format!("{},{},{},{}", it.points, it.possible, it.passed, it.tests)
    });
    let error = report.errors.first().and_then(|it| it.location.as_ref());
    let fault = report
        .places
        .first()
        .filter(|_| report.status == Status::Fail);
    let place = error.or(fault.map(|it| &it.location));
    let line = place
        .filter(|it| it.file == report.file)
        .map(|it| it.line.to_string());
    format!(
        "{},{status},{grade},{},{}\n",
        cell(&distinct_name(path), "./"),
        line.unwrap_or_default(),
        cell(&inert::line(main_reason(report)), "'"),
    )
}
