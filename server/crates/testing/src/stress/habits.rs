//! What the reference does on legal inputs, to tell by its run whether a made-up one is legal too.

use std::collections::BTreeSet;

use faultline_interp::{Execution, RunWarning, Termination, WarningKind};
use faultline_ir::Span;

/// Answers with up to so many different words, such as `YES` and `NO`, are taken to have no others.
const FEW_WORDS: usize = 3;

/// How the reference behaves on legal inputs. A made-up input on which it behaves otherwise is
/// taken to be illegal.
#[derive(Clone, Debug, Default)]
pub struct Habits {
    statuses: BTreeSet<i32>,
    warnings: BTreeSet<(Span, WarningKind)>,
    /// A loop up to the end of the input has one read that fails.
    failed_reads: u32,
    leaves_input: bool,
    prints_nothing: bool,
    pub(super) longest_run: u64,
    /// The first few different words that it prints, and how many it prints in all.
    words: BTreeSet<Vec<u8>>,
    word_count: usize,
    prints_unsorted: bool,
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = text.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty())
}

/// Up or down, as numbers or as words.
fn is_sorted(text: &[u8]) -> bool {
    fn either_way<T: PartialOrd>(items: &[T]) -> bool {
        items.is_sorted() || items.iter().rev().is_sorted()
    }
    let words = Vec::from_iter(words(text));
    let number = |word: &&[u8]| str::from_utf8(word).ok()?.parse::<f64>().ok();
    match Vec::from_iter(words.iter().filter_map(number)) {
        numbers if numbers.is_empty() => either_way(&words),
        numbers => either_way(&numbers),
    }
}

impl Habits {
    pub fn learn(&mut self, run: &Execution) {
        if let Termination::Exited(status) = run.ending {
            self.statuses.insert(status);
        }
        (self.warnings).extend(run.warnings.iter().map(|it| (it.span, it.kind)));
        self.failed_reads = self.failed_reads.max(run.failed_reads);
        self.leaves_input |= run.leaves_input;
        self.prints_nothing |= run.output.trim_ascii().is_empty();
        self.longest_run = self.longest_run.max(run.steps);
        self.prints_unsorted |= !is_sorted(&run.output);
        for word in words(&run.output) {
            self.word_count += 1;
            if self.words.len() <= FEW_WORDS {
                self.words.insert(word.to_vec());
            }
        }
    }

    /// Whether the task looks like sorting, in which only one order is right.
    pub(super) fn sorts(&self) -> bool {
        !self.prints_unsorted
    }

    /// Whether the reference's answers have only a few words, and this one has another.
    pub(super) fn is_new(&self, answer: &[u8]) -> bool {
        let is_new = |word: &[u8]| word[0].is_ascii_alphabetic() && !self.words.contains(word);
        (2..=FEW_WORDS).contains(&self.words.len())
            && self.word_count > FEW_WORDS
            && words(answer).any(is_new)
    }

    /// Whether a run ended, and met no undefined behaviour that could have spoilt its answer.
    pub(super) fn may_be_right(&self, run: &Execution) -> bool {
        let is_harmless = |it: &RunWarning| {
            matches!(it.kind, WarningKind::Format | WarningKind::MissingReturn)
                || self.warnings.contains(&(it.span, it.kind))
        };
        matches!(run.ending, Termination::Exited(_)) && run.warnings.iter().all(is_harmless)
    }

    pub(super) fn allow(&self, run: &Execution) -> bool {
        matches!(run.ending, Termination::Exited(status) if self.statuses.contains(&status))
            && self.may_be_right(run)
            && run.failed_reads <= self.failed_reads
            && (self.leaves_input || !run.leaves_input)
            && (self.prints_nothing || !run.output.trim_ascii().is_empty())
    }
}
