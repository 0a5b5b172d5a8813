//! Reports as one SARIF 2.1.0 log, for code-scanning services and viewers.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Component, Path, Prefix};

use faultline_diagnose::analysis::{Diagnosis, Edit, Fix, Location, Report, Status, Verdict};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::inert;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The rules other than the codes of warnings: name, level and description.
const RULES: [(&str, &str, &str); 4] = [
    ("failing-test", "error", "A test fails."),
    (
        "fault",
        "warning",
        "A place that explains the failing tests, alone or with its related places.",
    ),
    (
        "suspect",
        "note",
        "A place that may be at fault, but is not proved to explain every failing test.",
    ),
    (
        "unusable-input",
        "error",
        "The program or its tests could not be used.",
    ),
];

#[derive(Default)]
pub struct Log {
    results: Vec<Value>,
    notifications: Vec<Value>,
    rules: BTreeSet<&'static str>,
    has_errors: bool,
}

impl Log {
    pub fn add(&mut self, report: &Report) {
        let program =
            || json!({ "physicalLocation": { "artifactLocation": artifact(&report.file) } });
        let at = |location: Option<&Location>| location.map_or_else(program, place);
        self.has_errors |= report.status == Status::Error;
        for error in &report.errors {
            // The programs of a class share their test files.
            let text = match &error.location {
                Some(place) if place.file != report.file => {
                    format!("{} cannot be checked: {}", report.file, error.message)
                }
                _ => error.message.clone(),
            };
            self.result("unusable-input", &text, at(error.location.as_ref()));
        }
        for test in report
            .tests
            .iter()
            .filter(|test| test.verdict == Verdict::Fail)
        {
            let text = format!(
                "{} fails test \"{}\": {}",
                report.file, test.name, test.reason
            );
            self.result(
                "failing-test",
                &text,
                at(test.stopped_at.as_ref().or(test.defined_at.as_ref())),
            );
        }
        if let [best, others @ ..] = &report.diagnoses[..] {
            self.faults(best, others, report.complete);
        }
        for warning in &report.warnings {
            self.result(warning.code, &warning.message, place(&warning.location));
        }
        for suspect in &report.suspects {
            self.result(
                "suspect",
                "A suspect: this is not proved to explain every failing test.",
                place(suspect),
            );
        }
        let notes = report.notes.iter();
        (self.notifications).extend(notes.map(
            |note| json!({ "level": "note", "message": message(note), "locations": [program()] }),
        ));
    }

    fn result(&mut self, rule: &'static str, text: &str, location: Value) -> &mut Value {
        self.rules.insert(rule);
        self.results.push_mut(json!({
            "ruleId": rule,
            "level": level_and_description(rule).0,
            "message": message(text),
            "locations": [location],
        }))
    }

    /// Each fault of the best diagnosis links to the others; the first also has the fix and the
    /// alternatives.
    fn faults(&mut self, best: &Diagnosis, others: &[Diagnosis], complete: bool) {
        for (index, fault) in best.faults.iter().enumerate() {
            let parts = fault
                .refined
                .iter()
                .flatten()
                .filter(|part| part.location != fault.location);
            let parts =
                parts.map(|part| (&part.location, "The part that has to change.".to_owned()));
            let partners = best.faults.iter().filter(|other| *other != fault);
            let partners = partners
                .map(|other| (&other.location, format!("Together with: {}", other.message)));
            let alternatives =
                others
                    .iter()
                    .zip(2..)
                    .filter(|_| index == 0)
                    .flat_map(|(other, rank)| {
                        (other.faults.iter()).map(move |fault| {
                            (
                                &fault.location,
                                format!("Explanation {rank}: {}", fault.message),
                            )
                        })
                    });
            let related =
                parts
                    .chain(partners)
                    .chain(alternatives)
                    .zip(1..)
                    .map(|((location, text), id)| {
                        let mut related = place(location);
                        related["id"] = json!(id);
                        related["message"] = message(&text);
                        related
                    });
            let result = self.result("fault", &fault.message, place(&fault.location));
            result["relatedLocations"] = related.collect();
            result["properties"] =
                json!({ "kind": fault.kind, "complete": complete, "minimal": best.minimal });
            if let Some(suggestion) = best.fix.as_ref().filter(|_| index == 0) {
                result["fixes"] = json!([fix(suggestion)]);
            }
        }
    }

    pub fn finish(self) -> Value {
        let rules = self.rules.iter().map(|rule| {
            let (level, description) = level_and_description(rule);
            json!({ "id": rule, "shortDescription": { "text": description }, "defaultConfiguration": { "level": level } })
        });
        let driver = json!({ "name": "faultline", "version": env!("CARGO_PKG_VERSION"), "rules": Value::from_iter(rules) });
        json!({
            "$schema": SCHEMA,
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": driver },
                "columnKind": "unicodeCodePoints",
                "invocations": [{ "executionSuccessful": !self.has_errors, "toolExecutionNotifications": self.notifications }],
                "results": self.results,
            }],
        })
    }
}

fn level_and_description(rule: &str) -> (&'static str, &'static str) {
    let known = RULES.iter().find(|(name, ..)| *name == rule);
    known.map_or(
        ("warning", "Code that may behave differently elsewhere."),
        |&(_, level, text)| (level, text),
    )
}

/// In SARIF's plain text `{0}` is a placeholder and `[text](target)` is a link.
fn message(text: &str) -> Value {
    let mut text = inert::line(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]");
    }
    json!({ "text": text })
}

/// A relative path stays relative to the folder in which faultline ran.
fn artifact(file: &str) -> Value {
    let path = Path::new(file);
    let mut root = "file://".to_owned();
    let mut segments = Vec::new();
    for part in path.components() {
        match part {
            Component::RootDir | Component::CurDir => {}
            Component::Prefix(prefix) => root += &windows_root(prefix.kind()),
            _ => segments.push(escaped(part.as_os_str())),
        }
    }
    let uri = segments.join("/");
    match path.has_root() {
        true => json!({ "uri": format!("{root}/{uri}") }),
        false => json!({ "uri": uri, "uriBaseId": "%SRCROOT%" }),
    }
}

fn escaped(name: &OsStr) -> String {
    utf8_percent_encode(&name.to_string_lossy(), ESCAPED_IN_URI).to_string()
}

/// What a URI has after `file://` for a drive or a share.
pub fn windows_root(prefix: Prefix) -> String {
    match prefix {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => format!("/{}:", letter as char),
        Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
            format!("{}/{}", escaped(host), escaped(share))
        }
        Prefix::Verbatim(name) | Prefix::DeviceNS(name) => format!("/{}", escaped(name)),
    }
}

fn region(location: &Location) -> Value {
    json!({
        "startLine": location.line,
        "startColumn": location.column,
        "endLine": location.end_line,
        "endColumn": location.end_column,
    })
}

fn place(location: &Location) -> Value {
    json!({ "physicalLocation": { "artifactLocation": artifact(&location.file), "region": region(location) } })
}

fn fix(fix: &Fix) -> Value {
    let replacement = |edit: &Edit| json!({ "deletedRegion": region(&edit.location), "insertedContent": { "text": edit.new_text } });
    let files = BTreeSet::from_iter(fix.edits.iter().map(|edit| &edit.location.file));
    let changes = files.into_iter().map(|file| {
        let edits = fix.edits.iter().filter(|edit| edit.location.file == *file);
        json!({ "artifactLocation": artifact(file), "replacements": Value::from_iter(edits.map(replacement)) })
    });
    json!({
        "description": message(&format!("A suggestion that passes these tests: {}", fix.title)),
        "artifactChanges": Value::from_iter(changes),
    })
}
