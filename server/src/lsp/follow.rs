//! Finds where a piece of an older text stands in a newer one.
//!
//! The texts are compared line by line, and changed lines word by word. Unlike a log of edits,
//! this also works after an undo, a reload or a change that was made outside the editor.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// After this the comparison gets coarse: more pieces count as changed, none is misplaced.
const PATIENCE: Duration = Duration::from_millis(100);

pub(super) struct Follow {
    /// The stretches that did not change, in order: each in the old text, and its new start.
    kept: Vec<(Range<usize>, usize)>,
}

impl Follow {
    pub(super) fn new(old: &str, new: &str) -> Self {
        if old == new {
            let kept = vec![(0..old.len(), 0)];
            return Self { kept };
        }
        let mut follow = Self { kept: Vec::new() };
        let deadline = Instant::now() + PATIENCE;
        let lines = |text| str::split_inclusive(text, '\n').collect::<Vec<_>>();
        for (same, was, is) in compare(&lines(old), &lines(new), deadline) {
            if same {
                follow.keep(was, is.start);
                continue;
            }
            let (old_words, new_words) = (words(&old[was.clone()]), words(&new[is.clone()]));
            for (same, word_was, word_is) in compare(&old_words, &new_words, deadline) {
                if same {
                    let stretch = was.start + word_was.start..was.start + word_was.end;
                    follow.keep(stretch, is.start + word_is.start);
                }
            }
        }
        follow
    }

    fn keep(&mut self, old: Range<usize>, new_start: usize) {
        match self.kept.last_mut() {
            Some((last, start)) if last.end == old.start && *start + last.len() == new_start => {
                last.end = old.end;
            }
            _ => self.kept.push((old, new_start)),
        }
    }

    /// The new place of these bytes, unless something in them changed.
    pub(super) fn range(&self, old: Range<usize>) -> Option<Range<usize>> {
        let index = self.kept.partition_point(|(kept, _)| kept.end < old.end);
        let (kept, new_start) = self.kept.get(index)?;
        let start = new_start + old.start.checked_sub(kept.start)?;
        Some(start..start + old.len())
    }
}

/// The stretches of two texts, as byte ranges, and whether each is the same in both.
fn compare(
    old: &[&str],
    new: &[&str],
    deadline: Instant,
) -> Vec<(bool, Range<usize>, Range<usize>)> {
    let advance = |at: &mut usize, pieces: &[&str]| {
        let start = *at;
        *at += pieces.iter().map(|piece| piece.len()).sum::<usize>();
        start..*at
    };
    let (mut old_at, mut new_at) = (0, 0);
    capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline))
        .iter()
        .map(|step| {
            let (tag, was, is) = step.as_tag_tuple();
            let was = advance(&mut old_at, old.get(was).unwrap_or_default());
            let is = advance(&mut new_at, new.get(is).unwrap_or_default());
            (tag == DiffTag::Equal, was, is)
        })
        .collect()
}

/// Names and numbers as wholes, and every other character alone.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = text.find(|next: char| !next.is_alphanumeric() && next != '_');
        let (word, rest) = text.split_at(end.unwrap_or(text.len()).max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The new text, with brackets around where the bracketed piece of the old one went.
    fn follow(marked: &str, new: &str) -> Option<String> {
        let piece = marked.find('«')?..marked.find('»')? - '«'.len_utf8();
        let to = Follow::new(&marked.replace(['«', '»'], ""), new).range(piece)?;
        let (before, after) = (&new[..to.start], &new[to.end..]);
        Some(format!("{before}«{}»{after}", &new[to]))
    }

    #[test]
    fn a_piece_follows_edits_on_both_sides() {
        assert_eq!(
            follow("a;\nif («f < s») x;\nb;\n", "//\na;\n  if (f < s) y;\nc;\n").unwrap(),
            "//\na;\n  if («f < s») y;\nc;\n"
        );
    }

    #[test]
    fn a_similar_line_above_does_not_capture_it() {
        assert_eq!(
            follow("«put(1);»\n", "put(2);\nput(1);\n").unwrap(),
            "put(2);\n«put(1);»\n"
        );
    }

    #[test]
    fn a_changed_piece_is_gone() {
        for new in ["if (f <= s)", "if (f < sum)", "if (s)", ""] {
            assert_eq!(follow("if («f < s»)", new), None, "{new}");
        }
    }

    #[test]
    fn whatever_is_followed_keeps_its_text() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = |length| -> String {
            let pieces = ["a", "é", " ", "\n", "\r\n", ";", "😀"];
            (0..length).map(|_| pieces[random.usize(..7)]).collect()
        };
        for round in 0..2000 {
            let (old, new) = (text(round % 23), text(round % 17));
            for (was, start) in Follow::new(&old, &new).kept {
                assert_eq!(new[start..start + was.len()], old[was]);
            }
        }
    }
}
