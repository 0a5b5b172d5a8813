//! Reports as one SARIF 2.1.0 log, for code-scanning services and viewers.

mod places;
mod rules;

use std::collections::BTreeSet;
use std::path::Path;

use faultline_diagnose::analysis::{Diagnosis, Edit, Fault, Fix, Location, Report, Status, Step};
use serde_json::{Value, json};

use super::inert;
use crate::outcomes::{self, Test};
use crate::ranking::{self, Candidate};
use places::{SourceRoot, region};
use rules::Rule;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// GitHub rejects a run with more.
const MOST_RESULTS: usize = 25_000;
/// A pull request shows only the results on lines that it changed, so each of this many of the
/// best candidates gets results of its own.
const MOST_CANDIDATES: usize = 5;
const MOST_FRAMES: usize = 10;

#[derive(Default)]
pub(super) struct Log {
    root: SourceRoot,
    results: Vec<Value>,
    notifications: Vec<Value>,
    rules: BTreeSet<&'static str>,
    has_errors: bool,
}

/// A place that a result refers to.
struct Related<'a> {
    /// Introduces its link in the result's message.
    group: &'static str,
    location: &'a Location,
    text: String,
}

impl<'a> Related<'a> {
    fn new(group: &'static str, location: &'a Location, text: impl Into<String>) -> Self {
        let text = text.into();
        Self {
            group,
            location,
            text,
        }
    }

    fn steps(group: &'static str, steps: &'a [Step]) -> impl Iterator<Item = Self> {
        steps
            .iter()
            .map(move |step| Self::new(group, &step.location, &step.message))
    }
}

impl Log {
    #[cfg(test)]
    pub(super) fn outside_any_repository() -> Self {
        Self {
            root: SourceRoot(None),
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, report: &Report) {
        self.has_errors |= report.status == Status::Error;
        for error in &report.errors {
            // The programs of a class share their test files.
            let text = match &error.location {
                Some(place) if place.file != report.file => {
                    format!("{} cannot be checked: {}", report.file, error.message)
                }
                _ => error.message.clone(),
            };
            self.result(
                report,
                "unusable-input",
                &text,
                error.location.as_ref(),
                &[],
            );
        }
        for test in outcomes::failing(report) {
            self.failing_test(report, test);
        }
        for made_up in &report.counterexamples {
            let text = format!(
                "On the made-up input {:?}, which may be illegal, {} differs from the reference: {}",
                made_up.transcript.stdin, report.file, made_up.reason
            );
            self.result(
                report,
                "counterexample",
                &text,
                made_up.stopped_at.as_ref(),
                &[],
            );
        }
        self.candidates(report);
        for warning in &report.warnings {
            let related = Vec::from_iter(Related::steps("See also", &warning.related));
            let place = Some(&warning.location);
            self.result(report, warning.code, &warning.message, place, &related);
        }
        for note in &report.notes {
            let program = self.root.top_of(&report.file);
            let note = json!({ "level": "note", "message": message(note), "locations": [program] });
            self.notifications.push(note);
        }
    }

    fn failing_test(&mut self, report: &Report, test: Test) {
        let text = format!(
            "{} fails test \"{}\": {}",
            report.file, test.name, test.reason
        );
        let mut related = Vec::new();
        if test.stopped_at.is_some() {
            related.extend(Related::steps("See also", &test.run.related));
            let callers = test.run.stack.iter().skip(1).take(MOST_FRAMES);
            related.extend(callers.map(|frame| {
                let text = format!("Called from `{}`.", frame.function);
                Related::new("Called from", &frame.location, text)
            }));
        }
        let place = test.stop().or(test.defined_at);
        self.result(report, "failing-test", &text, place, &related);
    }

    fn candidates(&mut self, report: &Report) {
        let doubt = match ranking::is_unsure(report) {
            true => "The fault was not pinned down; this is only a place to look. ",
            false => "",
        };
        for (rank, (index, candidate)) in ranking::candidates(report).into_iter().enumerate() {
            match candidate {
                Candidate::Diagnosis(best) if index == 0 => self.faults(report, best, doubt),
                _ if rank >= MOST_CANDIDATES => {}
                Candidate::Diagnosis(other) => {
                    for fault in &other.faults {
                        let text = format!("{doubt}Explanation {}: {}", index + 1, fault.message);
                        let related = related_to(fault, other);
                        self.result(
                            report,
                            "alternative",
                            &text,
                            Some(&fault.location),
                            &related,
                        );
                    }
                }
                Candidate::Suspect(place) => {
                    let text = format!("{doubt}A suspect, not proved: {}", place.reason);
                    self.result(report, "suspect", &text, Some(&place.location), &[]);
                }
            }
        }
    }

    /// The first fault of the best diagnosis also has the fix and the alternatives. A guess is
    /// left out, since a viewer would offer it like a fix.
    fn faults(&mut self, report: &Report, best: &Diagnosis, doubt: &str) {
        for (index, fault) in best.faults.iter().enumerate() {
            let mut related = related_to(fault, best);
            let others = report.diagnoses.iter().zip(1..).skip(1);
            for (other, rank) in others.filter(|_| index == 0) {
                related.extend(other.faults.iter().map(|fault| {
                    let text = format!("Explanation {rank}: {}", fault.message);
                    Related::new("Other explanations are at", &fault.location, text)
                }));
            }
            let fix = best
                .fix
                .as_ref()
                .filter(|_| index == 0)
                .map(|it| self.fix(it));
            let text = format!("{doubt}{}", fault.message);
            let result = self.result(report, "fault", &text, Some(&fault.location), &related);
            result["properties"] =
                json!({ "kind": fault.kind, "complete": report.complete, "minimal": best.minimal });
            if let Some(fix) = fix {
                result["fixes"] = json!([fix]);
            }
        }
    }

    /// Without a place of its own, it stands at the top of the program.
    fn result(
        &mut self,
        report: &Report,
        rule: &'static str,
        text: &str,
        place: Option<&Location>,
        related: &[Related],
    ) -> &mut Value {
        let root = &self.root;
        let location = place.map_or_else(|| root.top_of(&report.file), |it| root.place(it));
        let numbered = related.iter().zip(1..).map(|(related, id)| {
            let mut place = root.place(related.location);
            (place["id"], place["message"]) = (json!(id), message(&related.text));
            place
        });
        self.rules.insert(rule);
        self.results.push_mut(json!({
            "ruleId": rule,
            "level": Rule::named(rule).level,
            "message": message_with_links(text, related),
            "locations": [location],
            "relatedLocations": Value::from_iter(numbered),
        }))
    }

    fn fix(&self, fix: &Fix) -> Value {
        let replacement = |edit: &Edit| json!({ "deletedRegion": region(&edit.location), "insertedContent": { "text": edit.new_text } });
        let files = BTreeSet::from_iter(fix.edits.iter().map(|edit| &edit.location.file));
        let changes = files.into_iter().map(|file| {
            let edits = fix.edits.iter().filter(|edit| edit.location.file == *file);
            let replacements = Value::from_iter(edits.map(replacement));
            json!({ "artifactLocation": self.root.artifact(file), "replacements": replacements })
        });
        json!({
            "description": message(&format!("A suggestion that passes these tests: {}", fix.title)),
            "artifactChanges": Value::from_iter(changes),
        })
    }

    /// Notes go first, and failing tests before faults: a program can have thousands of those.
    fn keep_within_limit(&mut self) {
        let excess = self.results.len().saturating_sub(MOST_RESULTS);
        if excess > 0 {
            self.results
                .sort_by_cached_key(|result| match result["ruleId"].as_str() {
                    Some("fault" | "unusable-input") => 0,
                    _ if result["level"] == "note" => 2,
                    _ => 1,
                });
            self.results.truncate(MOST_RESULTS);
            let text =
                format!("{excess} results are left out, as GitHub takes at most {MOST_RESULTS}");
            self.notifications
                .push(json!({ "level": "warning", "message": message(&text) }));
        }
    }

    pub(super) fn finish(mut self) -> Value {
        self.keep_within_limit();
        let rules = self.rules.iter().map(|id| Rule::named(id).to_json());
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

fn related_to<'a>(fault: &'a Fault, diagnosis: &'a Diagnosis) -> Vec<Related<'a>> {
    let parts = fault.refined.iter().flatten().map(|part| &part.location);
    let parts = parts
        .filter(|part| **part != fault.location)
        .map(|part| Related::new("Narrowed to", part, "The part that has to change."));
    let partners = diagnosis.faults.iter().filter(|other| *other != fault);
    let partners = partners.map(|other| {
        let text = format!("Together with: {}", other.message);
        Related::new("Change it together with", &other.location, text)
    });
    let chain = Related::steps("It goes wrong through", &fault.chain);
    parts.chain(partners).chain(chain).collect()
}

/// In SARIF's plain text `{0}` is a placeholder and `[text](target)` is a link.
fn escaped(text: &str, stands_among_links: bool) -> String {
    let text = inert::line(text).replace('{', "{{").replace('}', "}}");
    match stands_among_links || text.contains("](") {
        true => text
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]"),
        false => text,
    }
}

fn message(text: &str) -> Value {
    json!({ "text": escaped(text, false) })
}

/// GitHub shows a related place only if the message links to it.
fn message_with_links(text: &str, related: &[Related]) -> Value {
    let mut text = escaped(text, !related.is_empty());
    let numbered = Vec::from_iter(related.iter().zip(1..));
    for group in numbered.chunk_by(|(a, _), (b, _)| a.group == b.group) {
        let links = group.iter().map(|(Related { location, .. }, id)| {
            let name = Path::new(&location.file).file_name().unwrap_or_default();
            format!(
                "[{}:{}]({id})",
                escaped(&name.to_string_lossy(), true),
                location.line
            )
        });
        text.extend((!text.ends_with('.')).then_some('.'));
        text += &format!(
            " {} {}.",
            group[0].0.group,
            Vec::from_iter(links).join(", ")
        );
    }
    json!({ "text": text })
}
