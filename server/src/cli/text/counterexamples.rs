//! Shows the inputs that faultline has found itself, as the reader has never seen them.

use annotate_snippets::{AnnotationKind, Level, Message};
use faultline_diagnose::analysis::{Counterexample, Status, Transcript};

use super::{Page, difference, drawn, title};
use crate::cli::inert;

const LINES_SHOWN: usize = 12;
const CHARACTERS_SHOWN: usize = 100;

fn excerpt(text: &str) -> String {
    let cut = |line: &str| match line.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => inert::line(&line[..end]) + "…",
        None => inert::line(line),
    };
    let mut lines = Vec::from_iter(text.lines().take(LINES_SHOWN).map(cut));
    let hidden = text.lines().count() - lines.len();
    lines.extend((hidden > 0).then(|| format!("… and {hidden} more lines")));
    lines.join("\n")
}

pub(super) fn input<'a>(transcript: &Transcript) -> impl Iterator<Item = Message<'a>> + use<'a> {
    let parts = [
        ("    args", transcript.args.join(" ")),
        ("   input", transcript.stdin.clone()),
    ];
    let parts = parts.into_iter().filter(|(_, text)| !text.is_empty());
    parts.map(|(name, text)| Level::NOTE.with_name(name).message(excerpt(&text)))
}

impl Page<'_> {
    /// The smallest, and any other that the best diagnosis speaks of.
    pub(super) fn counterexamples(&mut self) {
        let report = self.report;
        let faults = report.diagnoses.iter().take(1).flat_map(|it| &it.faults);
        let messages = Vec::from_iter(faults.map(|fault| &fault.message));
        for (index, example) in report.counterexamples.iter().enumerate() {
            let name = format!("\"{}\"", example.name);
            if index == 0 || messages.iter().any(|message| message.contains(&name)) {
                self.counterexample(example, index == 0);
            }
        }
    }

    fn counterexample(&mut self, example: &Counterexample, is_first: bool) {
        let heading = format!("test \"{}\" fails: {}", example.name, example.reason);
        let label = Some("the program stopped here");
        let place = example.stopped_at.as_ref();
        let place = place.map(|at| {
            self.excerpts
                .marked(&[(at, AnnotationKind::Primary, label)])
        });
        let caveat = match self.report.status {
            Status::Pass => {
                "faultline made this input up, and took the expected output from the reference.\n\
                 If the problem allows the input, `--keep` adds it to your tests."
            }
            _ => "faultline made this input up, so the problem may not allow it",
        };
        let group = title(Level::WARNING.with_name("counterexample"), &heading)
            .elements(place)
            .elements(input(&example.transcript))
            .elements(example.difference.iter().flat_map(difference))
            .elements(is_first.then(|| Level::NOTE.message(caveat)));
        self.blocks.push(drawn(group));
    }
}
