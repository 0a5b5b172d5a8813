//! Edits to the user's files, to which edits of the edited text can be added.

use faultline_ir::Span;
use faultline_ir::source::{MemoryFiles, Sources};
use faultline_testing::tested::TestedProgram;

use super::change::{Edit, edited, touch};

/// In order; no two of its edits touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Patch(pub Vec<Edit>);

/// The program's files with edits made.
pub fn files_with(tested: &TestedProgram, edits: &[Edit]) -> MemoryFiles {
    let mut files = tested.files.clone();
    for (id, file) in tested.sources.files.iter() {
        if edits.iter().any(|(span, _)| span.file == id) {
            let whole = Span {
                file: id,
                start: 0,
                end: file.text.len() as u32,
            };
            files = files.with(&file.path, edited(&file.text, whole, edits));
        }
    }
    files
}

impl Patch {
    /// Each edit's span in the original, and that of its text in the result.
    fn regions(&self) -> impl Iterator<Item = (Span, Span)> {
        self.0
            .iter()
            .scan((None, 0), |(file, growth), (span, text)| {
                if file.replace(span.file) != Some(span.file) {
                    *growth = 0;
                }
                let start = span.start.saturating_add_signed(*growth);
                *growth += text.len() as i32 - span.range().len() as i32;
                Some((
                    *span,
                    Span {
                        start,
                        end: start + text.len() as u32,
                        ..*span
                    },
                ))
            })
    }

    /// What a span of the result came from; it grows to hold the edits that it touches.
    pub(crate) fn origin(&self, span: Span) -> Span {
        let mut origin = span;
        for (old, new) in self.regions().filter(|(old, _)| old.file == span.file) {
            if span.start > new.end {
                origin.start = old.end + (span.start - new.end);
            } else if span.start >= new.start {
                origin.start = old.start;
            }
            if span.end >= new.start {
                origin.end = old.end + span.end.saturating_sub(new.end);
            }
        }
        origin
    }

    /// This and then `edits`, which are to `result`, the sources as this leaves them.
    pub(crate) fn then(&self, edits: &[Edit], result: &Sources) -> Self {
        let earlier = self.regions().map(|(_, new)| new);
        let mut spans: Vec<Span> = earlier.chain(edits.iter().map(|(span, _)| *span)).collect();
        spans.sort();
        spans.dedup_by(|next, merged| {
            let touches = touch(*next, *merged);
            if touches {
                merged.end = merged.end.max(next.end);
            }
            touches
        });
        let edit = |span: Span| {
            (
                self.origin(span),
                edited(&result.files[span.file].text, span, edits),
            )
        };
        Self(spans.into_iter().map(edit).collect())
    }
}

#[cfg(test)]
mod tests {
    use faultline_ir::FileId;
    use faultline_ir::source::SourceFile;

    use super::*;

    fn span(start: usize, end: usize) -> Span {
        Span {
            file: FileId(0),
            start: start as u32,
            end: end as u32,
        }
    }

    #[test]
    fn a_patch_does_what_its_rounds_of_edits_did() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let original = "abcdefghijklmnopqrstuvwxyz";
            let (mut text, mut patch) = (original.to_owned(), Patch::default());
            for _ in 0..4 {
                let mut cuts: Vec<usize> = (0..4).map(|_| random.usize(..=text.len())).collect();
                cuts.sort();
                let edits: Vec<Edit> = (cuts.chunks(2))
                    .map(|cut| {
                        (
                            span(cut[0], cut[1].min(cut[0] + 3)),
                            "XYZ"[random.usize(..4)..].into(),
                        )
                    })
                    .collect();
                let files = vec![SourceFile::new("a.c", text.as_str())].into();
                patch = patch.then(&edits, &Sources { files });
                text = edited(&text, span(0, text.len()), &edits);
                assert_eq!(edited(original, span(0, original.len()), &patch.0), text);
            }
        }
    }
}
