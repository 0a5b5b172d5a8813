//! The places of a report in their one order: the first in full, and the next few in a list.

use annotate_snippets::Level;
use faultline_diagnose::analysis::{Confidence, Diagnosis, Location, RankedPlace};

use super::{BOLD, Page, drawn, suggestion, title};
use crate::cli::inert;

/// The first and those after it.
const PLACES_SHOWN: usize = 5;

impl<'r> Page<'r> {
    pub(super) fn places(&mut self) {
        let report = self.report;
        let mut entries = self.entries().into_iter();
        let is_sure = report.confidence == Some(Confidence::High);
        let heading = match is_sure.then(|| entries.next()).flatten() {
            Some((_, Some(diagnosis))) => {
                self.diagnosis(diagnosis);
                self.guess(diagnosis);
                "Other places, the likelier first:"
            }
            Some((place, None)) => {
                let heading = "The likeliest place, though not proved to explain every failure:";
                self.blocks.push(format!("{BOLD}{heading}{BOLD:#}"));
                let title = title(Level::WARNING.with_name("suspect"), &place.reason);
                self.underlined(title, Some(&place.location));
                "Other places, the likelier first:"
            }
            None if report.confidence.is_some() && report.places.is_empty() => {
                let heading = "The fault was not pinned down: the failing tests run no code that can be blamed.";
                return self.blocks.push(format!("{BOLD}{heading}{BOLD:#}"));
            }
            None => "The fault was not pinned down. These are the best places to look:",
        };
        let first = usize::from(is_sure) + 1;
        let mut lines = Vec::new();
        for (number, (place, diagnosis)) in (first..=PLACES_SHOWN).zip(entries.by_ref()) {
            lines.extend(self.entry(number, place, diagnosis, !is_sure));
        }
        let hidden = entries.filter(|(_, diagnosis)| diagnosis.is_some()).count();
        lines.extend((hidden > 0).then(|| format!("      {hidden} more with `--format json`")));
        self.list(heading, &lines);
    }

    fn guess(&mut self, diagnosis: &Diagnosis) {
        if let Some(guess) = &diagnosis.guess {
            let [heading, doubt] = guessed(&guess.title, &guess.doubt);
            let patch = title(Level::NOTE, &heading).elements(self.excerpts.patched(&guess.edits));
            self.blocks.push(format!("{}\n{doubt}", drawn(patch)));
        }
    }

    /// Each place with its diagnosis. A diagnosis of several places comes once, at its first.
    fn entries(&self) -> Vec<(&'r RankedPlace, Option<&'r Diagnosis>)> {
        let has = |diagnosis: &Diagnosis, at: &Location| {
            diagnosis.faults.iter().any(|it| it.location == *at)
        };
        let mut entries: Vec<(&RankedPlace, Option<&Diagnosis>)> = Vec::new();
        for place in &self.report.places {
            let mut shown = entries.iter().filter_map(|&(_, diagnosis)| diagnosis);
            if !shown.any(|it| has(it, &place.location)) {
                let mut all = self.report.diagnoses.iter();
                entries.push((
                    place,
                    all.find(|it| place.proved && has(it, &place.location)),
                ));
            }
        }
        entries
    }

    fn entry(
        &self,
        number: usize,
        place: &RankedPlace,
        diagnosis: Option<&Diagnosis>,
        with_reason: bool,
    ) -> Vec<String> {
        let lead = |nth: usize| {
            if nth == 0 {
                format!("{number}.")
            } else {
                "and".to_owned()
            }
        };
        let indented = |text: &str| format!("      {}", inert::line(text));
        let Some(diagnosis) = diagnosis else {
            let mut lines = vec![format!(
                "{:>5} {}  (not proved)",
                lead(0),
                self.excerpts.brief(&place.location)
            )];
            lines.extend(with_reason.then(|| indented(&place.reason)));
            return lines;
        };
        let mut lines = Vec::new();
        for (nth, fault) in diagnosis.faults.iter().enumerate() {
            let is_gap = fault.kind.starts_with("missing");
            let gap = if is_gap {
                "  (something is missing here)"
            } else {
                ""
            };
            lines.push(format!(
                "{:>5} {}{gap}",
                lead(nth),
                self.excerpts.brief(&fault.location)
            ));
            lines.extend(with_reason.then(|| indented(&fault.message)));
        }
        lines.extend(diagnosis.fix.iter().map(|fix| indented(&suggestion(fix))));
        if let Some(guess) = &diagnosis.guess {
            lines.extend(guessed(&guess.title, &guess.doubt).map(|line| indented(&line)));
        }
        lines
    }
}

/// A guess, and on a line of its own why it is one.
fn guessed(title: &str, doubt: &str) -> [String; 2] {
    let mut title = inert::line(title);
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    [
        format!("only a guess, though it passes these tests: {title}"),
        format!("it may be wrong: {}", inert::line(doubt)),
    ]
}
